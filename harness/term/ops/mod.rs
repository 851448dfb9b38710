//! The built-in operators. All that is known of one stands in its [`Definition`], and the rest of the crate asks that.
//!
//! To add an operator, give it a row at the end of the table here, and a definition in the file of its kind.

mod bits;
mod cells;
mod definition;
mod lists;
mod logic;
mod numbers;
mod typing;
mod words;

pub use cells::CellOrder;
pub use definition::{ArraySmt, Smt, SmtWords, Syntax};
pub use lists::MAX_LENGTH;
pub use typing::{Class, Operand, Typing};

use super::{Arena, Id, Sort, Val};
use definition::{Definition, Domain, Standing};

macro_rules! operators {
    ($($variant:ident $name:literal $definition:path,)*) => {
        /// A built-in operator. `docs/spec-language.md` gives the meaning of each.
        ///
        /// Widths and counts, such as the bounds of `extract`, are arguments too: integer literals that come last.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Op {
            $(#[doc = concat!("`", $name, "`")] $variant,)*
        }

        impl Op {
            pub(crate) const ALL: &[Op] = &[$(Op::$variant,)*];

            /// The name that specs and the engine protocol use.
            pub fn name(self) -> &'static str {
                match self { $(Op::$variant => $name,)* }
            }

            pub(crate) fn named(name: &str) -> Option<Op> {
                match name { $($name => Some(Op::$variant),)* _ => None }
            }

            #[inline]
            fn definition(self) -> &'static Definition {
                match self { $(Op::$variant => &$definition,)* }
            }

            /// Whether the operator is newer than version 1 of specs and of the protocol. A spec's own name then wins
            /// over it, and an engine is sent it only if it lists it.
            #[inline]
            pub(crate) fn is_added(self) -> bool {
                match self { $(Op::$variant => const { matches!($definition.standing, Standing::Added) },)* }
            }

            /// How many arguments are expressions. The rest are counts.
            #[inline]
            pub(crate) fn operands(self) -> usize {
                match self { $(Op::$variant => const { $definition.typing.operands() },)* }
            }

            #[inline]
            pub(crate) fn arity(self) -> usize {
                match self { $(Op::$variant => const { $definition.typing.operands() + $definition.typing.counts() },)* }
            }
        }
    };
}

// The order is public, through `Ord`.
operators! {
    Add "+" numbers::ADD,
    Sub "-" numbers::SUB,
    Mul "*" numbers::MUL,
    Div "/" numbers::DIV,
    Rem "%" numbers::REM,
    Neg "neg" numbers::NEG,
    Lt "<" numbers::LT,
    Le "<=" numbers::LE,
    Gt ">" numbers::GT,
    Ge ">=" numbers::GE,
    Eq "=" logic::EQ,
    Ne "!=" logic::NE,
    Not "!" logic::NOT,
    And "&&" logic::AND,
    Or "||" logic::OR,
    Ite "ite" logic::ITE,
    ToRat "to_rat" numbers::TO_RAT,
    Floor "floor" numbers::FLOOR,
    BvAnd "bvand" bits::AND,
    BvOr "bvor" bits::OR,
    BvXor "bvxor" bits::XOR,
    BvNot "bvnot" bits::NOT,
    BvShl "bvshl" bits::SHL,
    BvLshr "bvlshr" bits::LSHR,
    BvAshr "bvashr" bits::ASHR,
    BvUdiv "bvudiv" bits::UDIV,
    BvUrem "bvurem" bits::UREM,
    BvSdiv "bvsdiv" bits::SDIV,
    BvSrem "bvsrem" bits::SREM,
    BvUlt "bvult" bits::ULT,
    BvUle "bvule" bits::ULE,
    BvSlt "bvslt" bits::SLT,
    BvSle "bvsle" bits::SLE,
    Concat "concat" bits::CONCAT,
    Extract "extract" bits::EXTRACT,
    ZeroExtend "zero_extend" bits::ZERO_EXTEND,
    SignExtend "sign_extend" bits::SIGN_EXTEND,
    ToNat "to_nat" bits::TO_NAT,
    ToBv "to_bv" bits::TO_BV,
    Len "len" lists::LEN,
    Select "select" lists::SELECT,
    Store "store" lists::STORE,
    Push "push" lists::PUSH,
    Pop "pop" lists::POP,
    Head "head" lists::HEAD,
    Tail "tail" lists::TAIL,
    Nth "nth" lists::NTH,
    Drop "drop" lists::DROP,
    Pow "pow" numbers::POW,
    Sized "sized" lists::SIZED,
    BvSmod "bvsmod" bits::SMOD,
    BvRotl "bvrotl" words::ROTL,
    BvRotr "bvrotr" words::ROTR,
    Clz "clz" words::CLZ,
    Ctz "ctz" words::CTZ,
    Popcnt "popcnt" words::POPCNT,
    BvPow "bvpow" words::POW,
    LoadLe "load_le" cells::LOAD_LE,
    LoadBe "load_be" cells::LOAD_BE,
    StoreLe "store_le" cells::STORE_LE,
    StoreBe "store_be" cells::STORE_BE,
}

impl Op {
    #[inline]
    pub(crate) fn typing(self) -> Typing {
        self.definition().typing
    }

    pub(crate) fn syntax(self) -> Syntax {
        self.definition().syntax
    }

    pub(crate) fn smt(self) -> Smt {
        self.definition().smt
    }

    /// Whether specs and programs can name the operator. The others occur only in an engine's replies.
    pub(crate) fn in_specs(self) -> bool {
        self.definition().standing != Standing::RepliesOnly
    }

    /// The operator that no spec can take the name of.
    pub(crate) fn original_named(name: &str) -> Option<Op> {
        Op::named(name).filter(|op| !op.is_added())
    }

    /// Whether some arguments leave the operator undefined.
    #[inline]
    pub(crate) fn is_partial(self) -> bool {
        self.definition().domain != Domain::Total
    }

    /// Whether it gives what an array or a map holds somewhere.
    pub(crate) fn reads_entry(self) -> bool {
        matches!(self.typing(), Typing::Select | Typing::LoadCells)
    }

    /// The order of a load or a store of several cells.
    pub(crate) fn cell_order(self) -> Option<CellOrder> {
        if let Smt::Cells(order) = self.smt() { Some(order) } else { None }
    }

    #[inline]
    pub(crate) fn is_comparison(self) -> bool {
        matches!(self.typing(), Typing::Comparison(_))
    }

    /// Whether it reads an element of a stream.
    #[inline]
    pub(crate) fn draws(self) -> bool {
        matches!(self.typing(), Typing::Draw { .. })
    }

    /// Whether its first operand can only be a stream.
    pub(crate) fn takes_stream(self) -> bool {
        self.typing().first() == Class::Stream
    }

    /// How tightly an infix operator binds.
    pub(crate) fn precedence(self) -> Option<u8> {
        match self.syntax() {
            Syntax::Infix(level) => Some(level),
            Syntax::Call | Syntax::Prefix(_) | Syntax::Index => None,
        }
    }

    /// The sort of an application, or `None` if it is ill-sorted.
    pub(crate) fn sort(self, args: &[Operand]) -> Option<Sort> {
        if args.len() == self.arity() { self.typing().result(args) } else { None }
    }

    /// Why [`Op::sort`] refuses these arguments.
    pub(crate) fn mismatch(self, args: &[Operand]) -> String {
        let for_bit_vectors = match self {
            Op::Div => " (for bit vectors, use `bvudiv` or `bvsdiv`)",
            Op::Rem => " (for bit vectors, use `bvurem` or `bvsrem`)",
            Op::Lt | Op::Le | Op::Gt | Op::Ge => " (for bit vectors, use `bvult` or `bvslt`)",
            _ => "",
        };
        let sorts: Vec<String> = args.iter().map(|(sort, _)| sort.to_string()).collect();
        let takes = self.typing().in_words(args.first().is_some_and(|(sort, _)| sort.is_map()));
        format!("`{}` takes {takes}{for_bit_vectors}, but is given ({})", self.name(), sorts.join(", "))
    }

    /// The condition under which the operator is defined on `args`, given that they are.
    pub(super) fn domain(self, arena: &mut Arena, args: &[Id]) -> Id {
        self.definition().domain.condition(arena, args)
    }
}

/// Applies `op` to well-sorted arguments, and says whether it is defined there. Evaluation is total: an undefined
/// operation still has a value. Gives `None` if the result would hold a number of over `max_bits` bits.
///
/// This is the one meaning of each operator. The packed fast path is tested against it.
pub fn apply(op: Op, args: &[&Val], max_bits: usize) -> Option<(Val, bool)> {
    let definition = op.definition();
    let value = (definition.value)(args, max_bits)?;
    let reads_array = matches!(definition.typing, Typing::Select);
    if matches!(value, Val::Int(_) | Val::Rat(_)) && !reads_array && value.bits() > max_bits {
        return None;
    }
    Some((value, definition.domain.contains(args)))
}

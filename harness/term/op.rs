//! The built-in operators: their names and their sorts.

use super::Sort;

macro_rules! operators {
    ($($variant:ident $name:literal $operands:literal $counts:literal,)*) => {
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

            /// How many arguments are expressions. The rest are counts.
            pub(crate) fn operands(self) -> usize {
                match self { $(Op::$variant => $operands,)* }
            }

            pub(crate) fn arity(self) -> usize {
                match self { $(Op::$variant => $operands + $counts,)* }
            }
        }
    };
}

operators! {
    Add "+" 2 0, Sub "-" 2 0, Mul "*" 2 0, Div "/" 2 0, Rem "%" 2 0, Neg "neg" 1 0,
    Lt "<" 2 0, Le "<=" 2 0, Gt ">" 2 0, Ge ">=" 2 0, Eq "=" 2 0, Ne "!=" 2 0,
    Not "!" 1 0, And "&&" 2 0, Or "||" 2 0, Ite "ite" 3 0,
    ToRat "to_rat" 1 0, Floor "floor" 1 0,
    BvAnd "bvand" 2 0, BvOr "bvor" 2 0, BvXor "bvxor" 2 0, BvNot "bvnot" 1 0,
    BvShl "bvshl" 2 0, BvLshr "bvlshr" 2 0, BvAshr "bvashr" 2 0,
    BvUdiv "bvudiv" 2 0, BvUrem "bvurem" 2 0, BvSdiv "bvsdiv" 2 0, BvSrem "bvsrem" 2 0,
    BvUlt "bvult" 2 0, BvUle "bvule" 2 0, BvSlt "bvslt" 2 0, BvSle "bvsle" 2 0,
    Concat "concat" 2 0, Extract "extract" 1 2, ZeroExtend "zero_extend" 1 1, SignExtend "sign_extend" 1 1,
    ToNat "to_nat" 1 0, ToBv "to_bv" 1 1,
    Len "len" 1 0, Select "select" 2 0, Store "store" 3 0, Push "push" 2 0, Pop "pop" 1 0,
    Head "head" 1 0, Tail "tail" 1 0, Nth "nth" 1 1, Drop "drop" 1 1,
    Pow "pow" 1 1, Sized "sized" 3 0,
}

/// An argument as the sort checker sees it: its sort, and its value if it is a literal that can be a count.
pub type Operand = (Sort, Option<u32>);

impl Op {
    /// Whether specs and programs can name the operator. The others occur only in an engine's replies:
    /// `pow(t, k)`, and `sized(a, n, fill)`, which cuts or pads an array to length `n`.
    pub(crate) fn in_specs(self) -> bool {
        !matches!(self, Op::Pow | Op::Sized)
    }

    /// Whether some arguments leave the operator undefined.
    pub(crate) fn is_partial(self) -> bool {
        matches!(self, Op::Div | Op::Rem | Op::Select | Op::Store | Op::Pop)
    }

    /// Whether it reads an element of a stream.
    pub(crate) fn draws(self) -> bool {
        matches!(self, Op::Head | Op::Nth)
    }

    pub(crate) fn is_comparison(self) -> bool {
        use Op::*;
        matches!(self, Lt | Le | Gt | Ge | Eq | Ne | BvUlt | BvUle | BvSlt | BvSle)
    }

    /// How tightly an infix operator binds. Prefix operators are at 6, and indexing at 7.
    pub(crate) fn precedence(self) -> Option<u8> {
        use Op::*;
        match self {
            Or => Some(1),
            And => Some(2),
            Lt | Le | Gt | Ge | Eq | Ne => Some(3),
            Add | Sub => Some(4),
            Mul | Div | Rem => Some(5),
            _ => None,
        }
    }

    /// The sort of an application, or `None` if it is ill-sorted.
    pub(crate) fn sort(self, args: &[Operand]) -> Option<Sort> {
        use Op::*;
        use Sort::{Array, Bool, Bv, Int, Rat, Stream};
        if args.len() != self.arity() {
            return None;
        }
        let count = |index: usize| args[index].1.filter(|_| args[index].0 == Int).map(u64::from);
        let (first, second) = (args[0].0, args.get(1).map(|arg| arg.0));
        let same = second == Some(first);
        match (self, first) {
            (Add | Sub | Mul, Int | Rat | Bv(_)) | (Div, Int | Rat) | (Rem, Int) | (And | Or, Bool) if same => {
                Some(first)
            }
            (Lt | Le | Gt | Ge, Int | Rat) | (Eq | Ne, _) | (BvUlt | BvUle | BvSlt | BvSle, Bv(_)) if same => {
                Some(Bool)
            }
            (BvAnd | BvOr | BvXor | BvShl | BvLshr | BvAshr | BvUdiv | BvUrem | BvSdiv | BvSrem, Bv(_)) if same => {
                Some(first)
            }
            (Neg, Int | Rat | Bv(_)) | (Not, Bool) | (BvNot, Bv(_)) | (Pop, Array(_)) | (Tail, Stream(_)) => {
                Some(first)
            }
            (Ite, Bool) if args[1].0 == args[2].0 => second,
            (ToRat, Int) => Some(Rat),
            (Floor, Rat) | (ToNat, Bv(_)) | (Len, Array(_)) => Some(Int),
            (Concat, Bv(high)) => match second {
                Some(Bv(low)) => Sort::bv(u64::from(high + low)),
                _ => None,
            },
            (Extract, Bv(width)) => {
                let (high, low) = (count(1)?, count(2)?);
                Sort::bv(high.checked_sub(low)? + 1).filter(|_| high < u64::from(width))
            }
            (ZeroExtend | SignExtend, Bv(width)) => Sort::bv(u64::from(width) + count(1)?),
            (ToBv, Int) => Sort::bv(count(1)?),
            (Select, Array(element)) if second == Some(Int) => Some(element.into()),
            (Store | Sized, Array(element)) if second == Some(Int) && args[2].0 == element.into() => Some(first),
            (Push, Array(element)) if second == Some(element.into()) => Some(first),
            (Head, Stream(element)) => Some(element.into()),
            (Nth, Stream(element)) => count(1).map(|_| element.into()),
            (Drop, Stream(_)) | (Pow, Int | Rat | Bv(_)) => count(1).map(|_| first),
            _ => None,
        }
    }

    /// Why [`Op::sort`] refuses these arguments.
    pub(crate) fn mismatch(self, args: &[Operand]) -> String {
        use Op::*;
        let takes = match self {
            Add | Sub | Mul => "two numbers of one sort",
            Div => "two `Int`s or two `Rat`s (for bit vectors, use `bvudiv` or `bvsdiv`)",
            Rem => "two `Int`s (for bit vectors, use `bvurem` or `bvsrem`)",
            Lt | Le | Gt | Ge => "two `Int`s or two `Rat`s (for bit vectors, use `bvult` or `bvslt`)",
            Neg => "a number",
            Eq | Ne => "two values of one sort",
            Not => "a `Bool`",
            And | Or => "two `Bool`s",
            Ite => "a `Bool` and two values of one sort",
            ToRat => "an `Int`",
            Floor => "a `Rat`",
            BvNot | ToNat => "a bit vector",
            Concat => "two bit vectors of at most 256 bits together",
            Extract => "a bit vector and literal bounds with low <= high < width",
            ZeroExtend | SignExtend => "a bit vector and a literal count, to at most 256 bits",
            ToBv => "an `Int` and a literal width from 1 to 256",
            Len | Pop => "an array",
            Select => "an array and an `Int`",
            Store | Sized => "an array, an `Int` and an element",
            Push => "an array and an element",
            Head | Tail => "a stream",
            Nth | Drop => "a stream and a literal count",
            Pow => "a number and a literal exponent of at least 0",
            _ => "two bit vectors of one width",
        };
        let sorts: Vec<String> = args.iter().map(|(sort, _)| sort.to_string()).collect();
        format!("`{}` takes {takes}, but is given ({})", self.name(), sorts.join(", "))
    }
}

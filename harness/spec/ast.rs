//! What the parsers build, before names are resolved.

use super::Span;
use crate::term::{Binding, CHECK_BITS, Op, OperatorId, Says, Sort, Val, apply, grow};
use dashu_int::IBig;
use smallvec::SmallVec;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(pub u32);

#[derive(Clone, Debug)]
pub enum Shape {
    Name(Arc<str>),
    Call(Arc<str>),
    Op(Op),
    /// An integer literal, whose sort its context decides.
    Integer(IBig),
    Lit(Box<Val>),
    List,
    /// `[item; count]`.
    Repeated(usize),
    /// Keys and values in turn, and then the default if one is given.
    Map,
    /// A statement in its notation; the arguments are in the operator's order.
    Stmt(OperatorId),
    /// Statements joined by one infix operator. The arguments are its `Stmt` nodes, each without its last hole,
    /// and then the last statement. Being flat, a sequence of any length needs no recursion.
    Chain(OperatorId),
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub shape: Shape,
    pub args: SmallVec<[ExprId; 4]>,
    pub span: Span,
    pub depth: u32,
}

/// Expressions and terms, in one table so that dropping them does not recurse.
#[derive(Default)]
pub struct Exprs(pub Vec<Expr>);

impl std::ops::Index<ExprId> for Exprs {
    type Output = Expr;
    fn index(&self, id: ExprId) -> &Expr {
        &self.0[id.0 as usize]
    }
}

impl Exprs {
    /// The value of `+`, `-`, `*`, `/` and `%` on plain integers, which may stand where a count or a width is needed.
    pub fn constant(&self, id: ExprId) -> Option<IBig> {
        let Expr { shape, args, .. } = &self[id];
        match shape {
            Shape::Integer(value) => Some(value.clone()),
            Shape::Op(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Rem | Op::Neg)) => {
                let operand = |&arg: &ExprId| grow(|| self.constant(arg)).map(Val::Int);
                let operands: Vec<Val> = args.iter().map(operand).collect::<Option<_>>()?;
                match apply(*op, &Vec::from_iter(&operands), CHECK_BITS)? {
                    (Val::Int(value), true) => Some(value),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct ParamDecl {
    pub name: Name,
    pub hole: super::Hole,
    pub range: Option<super::Range>,
    pub is_relative: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct StateExpr {
    pub name: Name,
    pub updates: Vec<(Name, ExprId)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct StepDecl {
    pub source: ExprId,
    pub input: StateExpr,
    /// `None` for `done`, written `=>`.
    pub target: Option<ExprId>,
    pub output: StateExpr,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum Trigger {
    Always,
    When(ExprId),
    Otherwise(Span),
}

#[derive(Clone, Debug)]
pub struct RuleDecl {
    pub label: Name,
    pub premises: Vec<StepDecl>,
    pub conclusion: StepDecl,
    pub trigger: Trigger,
    /// Each `let`, in order.
    pub lets: Values,
    /// What follows `for any`.
    pub any: Vec<ParamDecl>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct FunDecl {
    pub name: Name,
    pub params: Vec<ParamDecl>,
    pub result: Sort,
    pub notation: Option<NotationDecl>,
    pub body: ExprId,
    pub requires: Option<ExprId>,
}

#[derive(Clone, Copy, Debug)]
pub struct NotationDecl {
    /// The inside of the string.
    pub text: Span,
    pub binding: Option<Binding>,
}

#[derive(Clone, Debug)]
pub struct OperatorDecl {
    pub name: Name,
    pub internal: bool,
    pub nondet: bool,
    pub params: Vec<ParamDecl>,
    pub notation: Option<NotationDecl>,
    /// Its encoding, from the highest bits down.
    pub bits: Option<Vec<FieldDecl>>,
    pub span: Span,
}

/// Some bits of a number, or of a parameter with that number added.
#[derive(Clone, Debug)]
pub struct FieldDecl {
    pub param: Option<Name>,
    pub number: IBig,
    /// The lowest of them, and how many. `None` for a whole word.
    pub bits: Option<(u16, u16)>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct CodeDecl {
    /// The first address, and the width of an address unless it is an `Int`.
    pub address: (IBig, Option<u16>),
    pub is_little_endian: bool,
    pub landings: Option<Vec<Name>>,
    /// That of a jump to any other address, and the variable that gets the address.
    pub outcome: Name,
    pub address_in: Option<Name>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct MacroDecl {
    pub label: Name,
    pub params: Vec<ParamDecl>,
    /// The inside of the string.
    pub notation: Span,
    pub body: ExprId,
}

pub type Values = Vec<(Name, ExprId)>;

#[derive(Clone, Debug)]
pub struct ExampleDecl {
    pub label: Name,
    /// The inside of the string.
    pub program: Span,
    pub from: Values,
    /// Each outcome, with what is said of the last state.
    pub endings: Vec<(Name, Values)>,
}

#[derive(Clone, Debug)]
pub struct ClaimDecl {
    pub label: Name,
    pub params: Vec<ParamDecl>,
    pub sides: [ExprId; 2],
    pub refines: bool,
    pub condition: Option<ExprId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VarsKind {
    Plain,
    Hidden,
    Output,
    Fixed,
}

#[derive(Clone, Debug)]
pub struct VarsDecl {
    pub names: Vec<Name>,
    pub sort: Sort,
    pub kind: VarsKind,
    pub distribution: Option<ExprId>,
    pub initial: Option<ExprId>,
}

#[derive(Clone, Debug)]
pub struct FinalDecl {
    pub name: Name,
    pub says: Says<Name>,
}

#[derive(Clone, Debug)]
pub enum Item {
    Vars(VarsDecl),
    Uses(Vec<Name>),
    Final(Vec<FinalDecl>),
    /// A `const` or a `type`, which the parser has applied already.
    Definition,
    Fun(FunDecl),
    Op(OperatorDecl),
    /// Each new name, and its variable.
    Alias(Vec<(Name, Name)>),
    Code(CodeDecl),
    Macro(MacroDecl),
    Rule(RuleDecl),
    Propagate {
        outcomes: Vec<Name>,
        operators: Vec<Name>,
        span: Span,
    },
    Example(ExampleDecl),
    Claim(ClaimDecl),
    /// An item with a syntax error, and the names in it. It is kept so that one fault gives one error.
    Broken {
        keyword: Arc<str>,
        names: Vec<Arc<str>>,
    },
}

impl Item {
    pub fn label(&self) -> Option<&Name> {
        match self {
            Item::Rule(RuleDecl { label, .. })
            | Item::Example(ExampleDecl { label, .. })
            | Item::Macro(MacroDecl { label, .. })
            | Item::Claim(ClaimDecl { label, .. }) => Some(label),
            _ => None,
        }
    }
}

/// What an entry of `without` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DropKind {
    /// A rule, an example or a claim.
    Label,
    Operator,
    Variable,
    /// An entry of `uses`.
    Use,
}

#[derive(Clone, Debug)]
pub struct DropDecl {
    pub kind: DropKind,
    pub name: Name,
}

#[derive(Default)]
pub struct File {
    pub name: Option<Name>,
    pub extends: Option<Name>,
    pub without: Vec<DropDecl>,
    pub items: Vec<Item>,
}

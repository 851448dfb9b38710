//! What an operator must supply. No part has a default, so a definition that leaves one out does not compile.

use super::{CellOrder, Op, Typing};
use crate::term::{Arena, Id, Sort, Val};
use dashu_int::UBig;

pub struct Definition {
    pub standing: Standing,
    pub syntax: Syntax,
    pub typing: Typing,
    /// The result on well-sorted arguments, also outside the domain. It is given the most bits that a number may have,
    /// and gives `None` for a result that is past a limit.
    pub value: fn(&[&Val], usize) -> Option<Val>,
    pub domain: Domain,
    pub smt: Smt,
}

/// Who may use an operator.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    /// It is in version 1 of specs and of the protocol, so every engine reads it.
    Original,
    /// As `Original`, but specs cannot name it.
    RepliesOnly,
    /// It came later.
    Added,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    /// `name(a, b)`.
    Call,
    /// `a name b`, with how tightly it binds.
    Infix(u8),
    /// This symbol before its operand.
    Prefix(&'static str),
    /// `a[i]`.
    Index,
}

impl Syntax {
    pub const DISJUNCTION: Syntax = Syntax::Infix(10);
    pub const CONJUNCTION: Syntax = Syntax::Infix(20);
    pub const COMPARISON: Syntax = Syntax::Infix(30);
    pub const SUM: Syntax = Syntax::Infix(40);
    pub const PRODUCT: Syntax = Syntax::Infix(50);
    pub const PREFIX_LEVEL: u8 = 60;
    pub const INDEX_LEVEL: u8 = 70;

    /// How tightly it binds.
    pub fn level(self) -> u8 {
        match self {
            Syntax::Infix(level) => level,
            Syntax::Prefix(_) => Syntax::PREFIX_LEVEL,
            Syntax::Index => Syntax::INDEX_LEVEL,
            Syntax::Call => u8::MAX,
        }
    }
}

/// Where an operator is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Domain {
    Total,
    /// The second argument is not zero.
    NonZeroDivisor,
    /// The second argument is an index of the first. Every key is one of a map.
    IndexInBounds,
    /// The first argument has an element.
    NotEmpty,
}

impl Domain {
    pub fn contains(self, args: &[&Val]) -> bool {
        match self {
            Domain::Total => true,
            Domain::NonZeroDivisor => *args[1] != Val::zero(args[1].sort()),
            Domain::IndexInBounds => matches!(args[0], Val::Map(_)) || super::lists::place(args[0], args[1]).is_some(),
            Domain::NotEmpty => matches!(args[0], Val::Array(_, items) if !items.is_empty()),
        }
    }

    /// The same test as a term, which is itself always defined.
    pub fn condition(self, arena: &mut Arena, args: &[Id]) -> Id {
        match self {
            Domain::Total => Id::TRUE,
            Domain::NonZeroDivisor => {
                let zero = arena.zero(arena.sort(args[1]));
                arena.op(Op::Ne, &[args[1], zero])
            }
            Domain::IndexInBounds if arena.sort(args[0]).is_map() => Id::TRUE,
            Domain::IndexInBounds => {
                let zero = arena.zero(Sort::Int);
                let length = arena.op(Op::Len, &args[..1]);
                let above = arena.op(Op::Le, &[zero, args[1]]);
                let below = arena.op(Op::Lt, &[args[1], length]);
                arena.and(above, below)
            }
            Domain::NotEmpty => {
                let zero = arena.zero(Sort::Int);
                let length = arena.op(Op::Len, &args[..1]);
                arena.op(Op::Lt, &[zero, length])
            }
        }
    }
}

/// An operator in SMT-LIB, with the total meaning that `value` gives it.
///
/// In a text, `{a}`, `{b}` and `{c}` are the arguments, and `{zero}` is the zero of the result's sort. An array is a
/// function of the index, whose length is `{a}_len`; a stream is such a function alone. Where the result is one of
/// those, the text gives its element at the index `i`.
#[derive(Clone, Copy)]
pub enum Smt {
    /// The function of this name, applied to all arguments.
    Named(&'static str),
    Text(&'static str),
    /// One text for `Int` and `Rat`, and one for bit vectors.
    Arithmetic {
        ordered: &'static str,
        bits: &'static str,
    },
    /// One text for `Int`, and one for `Rat`.
    Ordered {
        int: &'static str,
        rat: &'static str,
    },
    /// On a map, a read or a write of one key stands in its place.
    Array(ArraySmt),
    /// A read or a write of several keys of a map.
    Cells(CellOrder),
    /// The element of a stream after as many as the count says. With no count it is the first.
    Element,
    /// A stream without this many elements, or without as many as the count says.
    Rest {
        skips: u32,
    },
    Equality {
        negated: bool,
    },
    Conditional,
    Power,
    /// A text that depends on the width. There is none if it would be too large for a solver.
    Words(fn(&SmtWords<'_>) -> Option<String>),
}

/// The operands of an operator on words of one width.
pub struct SmtWords<'a> {
    pub width: u16,
    /// Each is a name or a literal, so a text may repeat it.
    pub args: &'a [String],
    /// The value of the last, if it is a literal.
    pub last_value: Option<&'a UBig>,
}

/// An operator on arrays in SMT-LIB.
#[derive(Clone, Copy)]
pub struct ArraySmt {
    pub text: &'static str,
    /// The length of the result, if that is an array.
    pub length: Option<&'static str>,
    /// The index that is read or written, at which equalities of arrays must then be stated.
    pub index: Option<&'static str>,
    /// Whether the length is a number of the query's own, which should be small in a model.
    pub is_resized: bool,
}

//! The operators on arrays and streams. `select` and `store` also take a map.
//!
//! In SMT-LIB, what an array's function gives outside its length is never read, so a write needs no test of bounds.

use super::definition::{ArraySmt, Definition, Domain, Smt, Standing, Syntax};
use super::{Class, Typing};
use crate::term::{Sort, Stream, Val};
use dashu_int::IBig;

/// The longest array that an operator builds.
pub const MAX_LENGTH: usize = 1 << 16;

pub const LEN: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Conversion(Class::Array, Sort::Int),
    value: |args, _| Some(Val::int(items(args[0]).len())),
    domain: Domain::Total,
    smt: Smt::Text("{a}_len"),
};

/// Out of bounds it gives zero.
pub const SELECT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Index,
    typing: Typing::Select,
    value: |args, _| match (args[0], place(args[0], args[1])) {
        (Val::Map(map), _) => Some(map.get(args[1])),
        (_, Some(place)) => Some(items(args[0])[place].clone()),
        (_, None) => args[0].sort().element().map(Val::zero),
    },
    domain: Domain::IndexInBounds,
    smt: Smt::Array(ArraySmt {
        text: "(ite (and (<= 0 {b}) (< {b} {a}_len)) ({a} {b}) {zero})",
        length: None,
        index: Some("{b}"),
        is_resized: false,
    }),
};

/// Out of bounds it changes nothing.
pub const STORE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Store,
    value: |args, _| {
        if let Val::Map(map) = args[0] {
            return map.clone().with(args[1].clone(), args[2].clone()).map(Val::Map);
        }
        let old = items(args[0]);
        match place(args[0], args[1]) {
            Some(place) => rebuilt(args[0], old.len(), |at| if at == place { args[2] } else { &old[at] }),
            None => Some(args[0].clone()),
        }
    },
    domain: Domain::IndexInBounds,
    smt: Smt::Array(ArraySmt {
        text: "(ite (= i {b}) {c} ({a} i))",
        length: Some("{a}_len"),
        index: Some("{b}"),
        is_resized: false,
    }),
};

pub const PUSH: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Push,
    value: |args, _| resized(args[0], items(args[0]).len() + 1, args[1]),
    domain: Domain::Total,
    smt: Smt::Array(ArraySmt {
        text: "(ite (= i {a}_len) {b} ({a} i))",
        length: Some("(+ {a}_len 1)"),
        index: Some("{a}_len"),
        is_resized: false,
    }),
};

/// The empty array stays empty.
pub const POP: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Array),
    value: |args, _| {
        let old = items(args[0]);
        rebuilt(args[0], old.len().saturating_sub(1), |at| &old[at])
    },
    domain: Domain::NotEmpty,
    smt: Smt::Array(ArraySmt {
        text: "({a} i)",
        length: Some("(ite (= {a}_len 0) 0 (- {a}_len 1))"),
        index: None,
        is_resized: false,
    }),
};

/// `sized(a, n, fill)` cuts or pads an array to the length `n`.
pub const SIZED: Definition = Definition {
    standing: Standing::RepliesOnly,
    syntax: Syntax::Call,
    typing: Typing::Resize,
    value: |args, _| resized(args[0], usize::try_from(args[1].integer()?.max(IBig::ZERO)).ok()?, args[2]),
    domain: Domain::Total,
    smt: Smt::Array(ArraySmt {
        text: "(ite (< i {a}_len) ({a} i) {c})",
        length: Some("(ite (< {b} 0) 0 {b})"),
        index: None,
        is_resized: true,
    }),
};

pub const HEAD: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Draw { counted: false },
    value: |args, _| element(args[0], 0),
    domain: Domain::Total,
    smt: Smt::Element,
};

pub const NTH: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Draw { counted: true },
    value: |args, _| element(args[0], args[1].count()?),
    domain: Domain::Total,
    smt: Smt::Element,
};

pub const TAIL: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Stream),
    value: |args, _| rest(args[0], 1),
    domain: Domain::Total,
    smt: Smt::Rest { skips: 1 },
};

pub const DROP: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Counted(Class::Stream),
    value: |args, _| rest(args[0], args[1].count()?),
    domain: Domain::Total,
    smt: Smt::Rest { skips: 0 },
};

fn items(array: &Val) -> &[Val] {
    match array {
        Val::Array(_, items) => items,
        _ => &[],
    }
}

/// An index as a place in the array, if it is one.
pub(super) fn place(array: &Val, index: &Val) -> Option<usize> {
    index.count().filter(|&place| place < items(array).len())
}

/// An array of the sort of `old`, unless it would grow past the limit.
fn rebuilt<'v>(old: &Val, length: usize, item: impl Fn(usize) -> &'v Val) -> Option<Val> {
    match old {
        Val::Array(element, items) if length <= MAX_LENGTH.max(items.len()) => {
            Some(Val::Array(*element, (0..length).map(|at| item(at).clone()).collect()))
        }
        _ => None,
    }
}

fn resized(array: &Val, length: usize, fill: &Val) -> Option<Val> {
    rebuilt(array, length, |at| items(array).get(at).unwrap_or(fill))
}

fn element(stream: &Val, skipped: usize) -> Option<Val> {
    let Val::Stream(_, stream) = stream else { return None };
    Some(stream.nth(skipped as u64).clone())
}

fn rest(stream: &Val, skipped: usize) -> Option<Val> {
    let Val::Stream(element, stream) = stream else { return None };
    let offset = stream.offset.checked_add(skipped as u64)?;
    Some(Val::Stream(*element, Stream { offset, ..stream.clone() }))
}

//! Memory as a list of writes of single bytes, the newest outermost, over what it held at first.

use super::Parts;
use super::words::{apply, extract, plus, width};
use syncrete::{Op, Term, View};

/// Which byte of a word has the lowest address.
#[derive(Clone, Copy)]
pub enum Order {
    LowFirst,
    HighFirst,
}

/// What is known of two addresses without a solver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Alias {
    Same,
    Distinct,
    Unknown,
}

pub type Relate = fn(&Term, &Term) -> Alias;

/// An address as a symbolic base and a literal offset. `None` stands for zero.
pub fn split(address: &Term) -> (Option<&Term>, Option<&Term>) {
    match address.view() {
        View::Lit(_) => (None, Some(address)),
        View::Op(Op::Add, [base, offset]) if offset.value().is_some() && base.value().is_none() => {
            (Some(base), Some(offset))
        }
        _ => (Some(address), None),
    }
}

pub fn relate(a: &Term, b: &Term) -> Alias {
    let (base, offset) = split(a);
    let (other_base, other_offset) = split(b);
    if base != other_base {
        return Alias::Unknown;
    }
    let same = match (offset, other_offset) {
        (Some(offset), None) | (None, Some(offset)) => crate::simplify::is(offset, 0),
        _ => offset == other_offset,
    };
    if same { Alias::Same } else { Alias::Distinct }
}

/// A map without those of its newest writes that cannot be to `key`.
pub fn skip_distinct<'m>(relate: Relate, mut map: &'m Term, key: &Term) -> &'m Term {
    while let View::Op(Op::Store, [older, written, _]) = map.view()
        && relate(written, key) == Alias::Distinct
    {
        map = older;
    }
    map
}

/// One cell of a map.
pub fn read(relate: Relate, map: &Term, key: &Term) -> Term {
    let map = skip_distinct(relate, map, key);
    match map.view() {
        View::Op(Op::Store, [_, written, value]) if relate(written, key) == Alias::Same => value.clone(),
        _ => apply(Op::Select, [map, key]),
    }
}

pub fn write(map: &Term, key: &Term, value: &Term) -> Term {
    Term::op(Op::Store, [map.clone(), key.clone(), value.clone()])
}

pub fn load(parts: &Parts, memory: &Term, address: &Term, size: u16) -> Term {
    let byte = |index: u16| read(parts.relate, memory, &plus(address, index.into()));
    (1..size).fold(byte(0), |so_far, index| match parts.order {
        Order::LowFirst => apply(Op::Concat, [&byte(index), &so_far]),
        Order::HighFirst => apply(Op::Concat, [&so_far, &byte(index)]),
    })
}

pub fn store(parts: &Parts, memory: &Term, address: &Term, value: &Term) -> Term {
    let size = width(value) / 8;
    let mut memory = memory.clone();
    for index in 0..size {
        let low = match parts.order {
            Order::LowFirst => 8 * index,
            Order::HighFirst => 8 * (size - 1 - index),
        };
        memory = write(&memory, &plus(address, index.into()), &extract(value, low + 7, low));
    }
    memory
}

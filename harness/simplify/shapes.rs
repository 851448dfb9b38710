//! Recognising and building the few shapes of term that the simplifier and the facts reason about.

use crate::term::{Arena, Head, Id, Op, Sort, Word};
use smallvec::SmallVec;

pub fn is_literal(arena: &Arena, id: Id) -> bool {
    arena.head(id) == Head::Lit
}

pub fn truth(holds: bool) -> Id {
    if holds { Id::TRUE } else { Id::FALSE }
}

/// The arguments of `id`, if it applies `op`.
pub fn applied(arena: &Arena, id: Id, op: Op) -> Option<[Id; 3]> {
    (arena.head(id) == Head::Op(op)).then(|| arena.operands(id))
}

/// An operator on literals, unless the value is past the limit on its size.
pub fn fold(arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
    let word = if let [a, b] = *args
        && arena.sort(a) == arena.sort(b)
    {
        calculate(arena, op, arena.sort(a), arena.word(a), arena.word(b))?
    } else {
        let values: SmallVec<[_; 3]> = args.iter().map(|&arg| (arena.word(arg), arena.sort(arg))).collect();
        arena.heap.apply(op, &values).0
    };
    (word != Word::LIMIT).then(|| arena.word_lit(word, sort))
}

/// An operator on two values of one sort, unless the result is past the limit on its size.
pub fn calculate(arena: &mut Arena, op: Op, sort: Sort, a: Word, b: Word) -> Option<Word> {
    let word = arena.heap.binary(op, sort, a, b).unwrap_or_else(|| arena.heap.apply(op, &[(a, sort), (b, sort)]).0);
    (word != Word::LIMIT).then_some(word)
}

/// A number as a term plus a constant. A literal has no term.
#[derive(Clone, Copy)]
pub struct Offset {
    pub term: Option<Id>,
    pub constant: Word,
}

impl Offset {
    /// For a number that has been simplified, and so has its constant last.
    pub fn of(arena: &mut Arena, id: Id) -> Offset {
        let [term, last, _] = arena.operands(id);
        let constant = match arena.head(id) {
            Head::Lit => return Offset { term: None, constant: arena.word(id) },
            Head::Op(Op::Add | Op::Sub) if is_literal(arena, term) || !is_literal(arena, last) => None,
            Head::Op(Op::Add) => Some(arena.word(last)),
            Head::Op(Op::Sub) => calculate(arena, Op::Sub, arena.sort(id), Word::ZERO, arena.word(last)),
            _ => None,
        };
        match constant {
            Some(constant) => Offset { term: Some(term), constant },
            None => Offset { term: Some(id), constant: Word::ZERO },
        }
    }
}

/// `!id` without the `!`, if it can be written so.
pub fn negation(arena: &mut Arena, id: Id) -> Option<Id> {
    let Head::Op(op) = arena.head(id) else { return None };
    let [a, b, _] = arena.operands(id);
    let (opposite, sides) = match op {
        Op::Not => return Some(a),
        Op::Lt => (Op::Ge, [a, b]),
        Op::Ge => (Op::Lt, [a, b]),
        Op::Le => (Op::Gt, [a, b]),
        Op::Gt => (Op::Le, [a, b]),
        Op::Eq => (Op::Ne, [a, b]),
        Op::Ne => (Op::Eq, [a, b]),
        Op::BvUlt => (Op::BvUle, [b, a]),
        Op::BvUle => (Op::BvUlt, [b, a]),
        Op::BvSlt => (Op::BvSle, [b, a]),
        Op::BvSle => (Op::BvSlt, [b, a]),
        _ => return None,
    };
    Some(arena.op(opposite, &sides))
}

/// The stream that `id` reads or shifts, and by how many places.
pub fn shift(arena: &Arena, id: Id) -> Option<(Id, u32)> {
    let [stream, count, _] = arena.operands(id);
    match arena.head(id) {
        Head::Op(Op::Head) => Some((stream, 0)),
        Head::Op(Op::Tail) => Some((stream, 1)),
        Head::Op(Op::Nth | Op::Drop) => Some((stream, arena.count(count)?)),
        _ => None,
    }
}

//! Rewrites that gather the constants of sums, products and comparisons.

use super::shapes::{Offset, applied, calculate, fold, is_literal, truth};
use super::{Simplifier, literal_first};
use crate::term::{Arena, Id, Op, Sort, Word};
use dashu_int::ops::BitTest;

impl Simplifier {
    /// Gathers the constants of a sum or a difference at its end.
    pub(super) fn sum(&mut self, arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
        let sort = arena.sort(a);
        let left = Offset::of(arena, a);
        let right = Offset::of(arena, b);
        let constant = calculate(arena, op, sort, left.constant, right.constant)?;
        match (left.term, right.term) {
            (None, None) => Some(arena.word_lit(constant, sort)),
            (Some(only), None) => shifted(arena, only, constant),
            (None, Some(only)) if op == Op::Add => shifted(arena, only, constant),
            (None, Some(taken)) => taken_from(arena, constant, taken),
            (Some(left), Some(right)) if op == Op::Sub && left == right => Some(arena.word_lit(constant, sort)),
            (Some(left), Some(right)) => match cancelled(arena, op, left, right) {
                Some(kept) => {
                    let constant = arena.word_lit(constant, sort);
                    Some(self.build(arena, Op::Add, &[kept, constant]))
                }
                None => {
                    let both = arena.op(op, &[left, right]);
                    shifted(arena, both, constant)
                }
            },
        }
    }

    /// Joins the two constants of `2 * (3 * x)`.
    pub(super) fn product(&mut self, arena: &mut Arena, a: Id, b: Id) -> Option<Id> {
        let [outer, rest] = literal_first(arena, a, b)?;
        let [a, b, _] = applied(arena, rest, Op::Mul)?;
        let [inner, rest] = literal_first(arena, a, b)?;
        let factor = fold(arena, Op::Mul, &[outer, inner], arena.sort(rest))?;
        Some(self.build(arena, Op::Mul, &[factor, rest]))
    }
}

/// `constant - taken`, where `taken` may itself be `k - x`.
fn taken_from(arena: &mut Arena, constant: Word, taken: Id) -> Option<Id> {
    let sort = arena.sort(taken);
    if let Some([start, inner, _]) = applied(arena, taken, Op::Sub)
        && is_literal(arena, start)
    {
        let constant = calculate(arena, Op::Sub, sort, constant, arena.word(start))?;
        return shifted(arena, inner, constant);
    }
    let from = arena.word_lit(constant, sort);
    Some(arena.op(Op::Sub, &[from, taken]))
}

/// The `x` of `x - y + y`, `x + y - y` or `y + x - y`.
fn cancelled(arena: &Arena, op: Op, left: Id, right: Id) -> Option<Id> {
    let inverse = if op == Op::Add { Op::Sub } else { Op::Add };
    match applied(arena, left, inverse)? {
        [kept, gone, _] if gone == right => Some(kept),
        [gone, kept, _] if gone == right && op == Op::Sub => Some(kept),
        _ => None,
    }
}

/// `term + constant`, written with `-` if the constant is negative.
fn shifted(arena: &mut Arena, term: Id, constant: Word) -> Option<Id> {
    if constant == Word::ZERO {
        return Some(term);
    }
    let sort = arena.sort(term);
    let is_negative = if let Sort::Bv(width) = sort {
        width > 1 && arena.heap.view(constant, sort)?.integer()?.bit(usize::from(width) - 1)
    } else {
        calculate(arena, Op::Lt, sort, constant, Word::ZERO)? == Word::TRUE
    };
    let amount = if is_negative { calculate(arena, Op::Sub, sort, Word::ZERO, constant)? } else { constant };
    let amount = arena.word_lit(amount, sort);
    Some(arena.op(if is_negative { Op::Sub } else { Op::Add }, &[term, amount]))
}

/// Decides `x + 1 < x + 2`, and moves the constant of `x + 1 < 3` across.
pub(super) fn comparison(arena: &mut Arena, op: Op, a: Id, b: Id) -> Option<Id> {
    let sort = arena.sort(a);
    let left = Offset::of(arena, a);
    let right = Offset::of(arena, b);
    if left.term == right.term {
        return Some(truth(calculate(arena, op, sort, left.constant, right.constant)? == Word::TRUE));
    }
    let [varying, bound] = if left.term.is_none() { [right, left] } else { [left, right] };
    if bound.term.is_some() || varying.constant == Word::ZERO {
        return None;
    }
    let term = varying.term?;
    let bound = calculate(arena, Op::Sub, sort, bound.constant, varying.constant)?;
    let bound = arena.word_lit(bound, sort);
    let sides = if left.term.is_none() { [bound, term] } else { [term, bound] };
    Some(arena.op(op, &sides))
}

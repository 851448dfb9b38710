//! The bounds on numbers that facts give.

use super::Facts;
use crate::interval::Interval;
use crate::simplify::shapes::Offset;
use crate::simplify::shapes::shift;
use crate::term::{Arena, Head, Id, Op, Sort};
use dashu_ratio::RBig;

/// How many operators deep bounds are worked out from those of the arguments.
const DEPTH: u32 = 4;

/// A term, less another if there is one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TermDifference {
    pub term: Id,
    pub less: Option<Id>,
}

/// A comparison of `Int`s or `Rat`s, as `difference op bound`.
pub struct BoundTest {
    pub difference: TermDifference,
    pub op: Op,
    pub bound: RBig,
}

impl BoundTest {
    pub fn of(arena: &mut Arena, id: Id) -> Option<BoundTest> {
        let Head::Op(op) = arena.head(id) else { return None };
        let mirrored = mirrored(op)?;
        let [a, b, _] = arena.operands(id);
        let sort = arena.sort(a);
        if !matches!(sort, Sort::Int | Sort::Rat) {
            return None;
        }
        let left = Offset::of(arena, a);
        let right = Offset::of(arena, b);
        let bound = match right.constant.as_small().zip(left.constant.as_small()) {
            Some((right, left)) => RBig::from(right - left),
            None => arena.heap.view(right.constant, sort)?.ratio()? - arena.heap.view(left.constant, sort)?.ratio()?,
        };
        // The order of ids only picks one of two equivalent forms, so no result depends on it.
        if let Some(term) = left.term
            && right.term.is_none_or(|other| term.index() < other.index())
        {
            return Some(BoundTest { difference: TermDifference { term, less: right.term }, op, bound });
        }
        let difference = TermDifference { term: right.term?, less: left.term };
        Some(BoundTest { difference, op: mirrored, bound: -bound })
    }

    /// The values of the difference that stand in the relation `op` to the bound.
    pub fn satisfying(&self, arena: &Arena, op: Op) -> Interval {
        let interval = Interval::satisfying(op, &self.bound);
        if arena.sort(self.difference.term) == Sort::Int { interval.integers() } else { interval }
    }
}

/// The comparison of numbers that says the same with its sides swapped.
fn mirrored(op: Op) -> Option<Op> {
    match op {
        Op::Lt => Some(Op::Gt),
        Op::Gt => Some(Op::Lt),
        Op::Le => Some(Op::Ge),
        Op::Ge => Some(Op::Le),
        Op::Eq | Op::Ne => Some(op),
        _ => None,
    }
}

/// What the distribution of `variable` allows, if it is a variable and has one.
fn support(arena: &Arena, variable: Id) -> Interval {
    let Head::Var(var) = arena.head(variable) else { return Interval::ALL };
    arena.vars()[var as usize].distribution.as_ref().map_or(Interval::ALL, Interval::support)
}

impl Facts {
    /// Bounds on a number that hold wherever the conditions do.
    pub fn interval(&self, arena: &Arena, id: Id) -> Interval {
        self.interval_to(arena, id, DEPTH)
    }

    pub(super) fn interval_of_difference(&self, arena: &Arena, difference: TermDifference) -> Interval {
        let whole = self.interval(arena, difference.term);
        let Some(less) = difference.less else { return whole };
        self.tightened(whole.plus(self.interval(arena, less).negated()), difference)
    }

    fn tightened(&self, mut interval: Interval, difference: TermDifference) -> Interval {
        if let Some(known) = self.bounds.get(&difference) {
            interval.meet(&known.interval);
        }
        interval
    }

    fn interval_to(&self, arena: &Arena, id: Id, depth: u32) -> Interval {
        let own = match arena.head(id) {
            Head::Lit => return arena.value(id).and_then(|value| value.ratio()).map_or(Interval::ALL, Interval::point),
            Head::Var(_) => support(arena, id),
            Head::Op(op) if op.draws() => shift(arena, id).map_or(Interval::ALL, |(stream, _)| support(arena, stream)),
            // Arithmetic on bit vectors wraps.
            Head::Op(op) if depth > 0 && matches!(arena.sort(id), Sort::Int | Sort::Rat) => {
                self.interval_of_operation(arena, op, arena.operands(id), depth - 1)
            }
            _ => Interval::ALL,
        };
        self.tightened(own, TermDifference { term: id, less: None })
    }

    fn interval_of_operation(&self, arena: &Arena, op: Op, [a, b, _]: [Id; 3], depth: u32) -> Interval {
        let of = |arg: Id| self.interval_to(arena, arg, depth);
        match op {
            Op::Len | Op::ToNat | Op::Rem => Interval::not_negative(),
            Op::ToRat => of(a),
            Op::Neg => of(a).negated(),
            Op::Add => of(a).plus(of(b)),
            Op::Sub => of(a).plus(of(b).negated()),
            Op::Mul if a == b => {
                let factor = of(a);
                let mut square = factor.times(&factor);
                square.meet(&Interval::not_negative());
                square
            }
            Op::Mul => of(a).times(&of(b)),
            _ => Interval::ALL,
        }
    }
}

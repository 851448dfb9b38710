//! Pruning without a solver: intervals for integers and for bit vectors read as unsigned.

use crate::executor::Executor;
use crate::simplify::{number, truth};
use syncrete::{Op, Sort, Term, View};

/// Larger terms are not looked into, and of a long path condition only the newest conjuncts are.
const LARGEST_TERM: u32 = 48;
const CONJUNCTS: usize = 24;

/// The numbers from `low` to `high`. `None` is no bound.
#[derive(Clone, Copy, Default)]
pub struct Range {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Range {
    pub fn new(low: i128, high: i128) -> Range {
        Range { low: Some(low), high: Some(high) }
    }

    pub fn ends(self) -> Option<(i128, i128)> {
        self.low.zip(self.high)
    }

    fn meet(self, other: Range) -> Range {
        let high = self.high.zip(other.high).map(|(a, b)| a.min(b)).or(self.high).or(other.high);
        Range { low: self.low.max(other.low), high }
    }

    fn is_empty(self) -> bool {
        self.ends().is_some_and(|(low, high)| low > high)
    }

    pub fn nearest_zero(self) -> i128 {
        0.max(self.low.unwrap_or(0)).min(self.high.unwrap_or(i128::MAX))
    }
}

/// The bounds that a path condition states outright.
pub struct Facts {
    stated: Vec<(Term, Range)>,
    range: fn(&Facts, &Term) -> Range,
}

/// The atoms of a conjunction, newest first, each with the truth value that it must have.
pub fn conjuncts(terms: &[&Term]) -> Vec<(Term, bool)> {
    let mut open: Vec<_> = terms.iter().map(|&term| (term, true)).collect();
    let mut found = Vec::new();
    while found.len() < CONJUNCTS
        && let Some((term, wanted)) = open.pop()
    {
        match term.view() {
            View::Op(Op::And, [left, right]) if wanted => open.extend([(left, true), (right, true)]),
            View::Op(Op::Not, [inner]) => open.push((inner, !wanted)),
            _ => found.push((term.clone(), wanted)),
        }
    }
    found
}

/// An atom as `left + gap <= right`, if it is an order.
fn order(atom: &Term, wanted: bool) -> Option<(&Term, i128, &Term)> {
    let View::Op(op @ (Op::Lt | Op::BvUlt | Op::BvUle), [left, right]) = atom.view() else { return None };
    let gap = i128::from(op != Op::BvUle);
    Some(if wanted { (left, gap, right) } else { (right, 1 - gap, left) })
}

impl Facts {
    pub fn new(executor: &Executor, atoms: &[(Term, bool)]) -> Facts {
        let mut stated = Vec::new();
        for (atom, wanted) in atoms {
            if let Some((left, gap, right)) = order(atom, *wanted) {
                let high = number(right).and_then(|bound| bound.checked_sub(gap));
                let low = number(left).and_then(|bound| bound.checked_add(gap));
                stated.extend([(left.clone(), Range { low: None, high }), (right.clone(), Range { low, high: None })]);
            } else if let (View::Op(Op::Eq, [left, right]), true) = (atom.view(), wanted) {
                let exactly = |term| Range { low: number(term), high: number(term) };
                stated.extend([(left.clone(), exactly(right)), (right.clone(), exactly(left))]);
            }
        }
        Facts { stated, range: executor.parts.range }
    }

    pub fn of(&self, term: &Term) -> Range {
        let computed = if term.size() <= LARGEST_TERM { (self.range)(self, term) } else { Range::default() };
        self.stated.iter().filter(|(about, _)| about == term).fold(computed, |range, (_, more)| range.meet(*more))
    }

    fn refutes(&self, atom: &Term, wanted: bool) -> bool {
        if let Some((left, gap, right)) = order(atom, wanted) {
            let least = self.of(left).low.and_then(|low| low.checked_add(gap));
            return Range { low: least, high: self.of(right).high }.is_empty();
        }
        match atom.view() {
            View::Op(Op::Eq, [left, right]) if wanted => self.of(left).meet(self.of(right)).is_empty(),
            _ => truth(atom) == Some(!wanted),
        }
    }
}

pub fn feasible(executor: &Executor, pc: &Term, guard: &Term) -> bool {
    let atoms = conjuncts(&[pc, guard]);
    let facts = Facts::new(executor, &atoms);
    let denied = |atom: &Term, wanted: bool| atoms.iter().any(|(other, truth)| *truth != wanted && other == atom);
    !atoms.iter().any(|(atom, wanted)| denied(atom, *wanted) || facts.refutes(atom, *wanted))
}

/// All values of a term's sort.
pub fn whole(term: &Term) -> Range {
    match term.sort() {
        Some(Sort::Bv(width)) if width < 127 => Range::new(0, (1 << width) - 1),
        _ => Range::default(),
    }
}

pub fn range(facts: &Facts, term: &Term) -> Range {
    let exact = match term.view() {
        View::Op(op, [left, right]) if op != Op::Nth => operation(op, facts.of(left), facts.of(right)),
        View::Op(Op::Nth, [stream, _]) if stream.value().is_none() => Some(Range::new(0, 9)),
        View::Op(Op::Len, _) => Some(Range { low: Some(0), high: None }),
        _ => number(term).map(|value| Range::new(value, value)),
    };
    // A bit vector's bounds hold only if it cannot wrap.
    let fits = |exact: &Range| match whole(term).high {
        Some(most) => exact.ends().is_some_and(|(low, high)| low >= 0 && high <= most),
        None => term.sort() == Some(Sort::Int),
    };
    exact.filter(fits).unwrap_or(whole(term))
}

fn operation(op: Op, left: Range, right: Range) -> Option<Range> {
    let both = |a: Option<i128>, b: Option<i128>, combine: fn(i128, i128) -> Option<i128>| combine(a?, b?);
    let divisor = right.ends().filter(|(low, high)| low == high && *low > 0).map(|(divisor, _)| divisor);
    Some(match op {
        Op::Add => Range {
            low: both(left.low, right.low, i128::checked_add),
            high: both(left.high, right.high, i128::checked_add),
        },
        Op::Sub => Range {
            low: both(left.low, right.high, i128::checked_sub),
            high: both(left.high, right.low, i128::checked_sub),
        },
        Op::Mul => {
            let ((a, b), (c, d)) = (left.ends()?, right.ends()?);
            let corners = [a.checked_mul(c)?, a.checked_mul(d)?, b.checked_mul(c)?, b.checked_mul(d)?];
            Range { low: corners.into_iter().min(), high: corners.into_iter().max() }
        }
        Op::Div | Op::BvUdiv => {
            let quotient = |end| both(end, divisor, i128::checked_div_euclid);
            Range { low: quotient(left.low), high: quotient(left.high) }
        }
        Op::Rem | Op::BvUrem => Range::new(0, divisor? - 1),
        Op::BvAnd => Range::new(0, left.high?.min(right.high?)),
        Op::BvLshr => Range::new(0, left.high?),
        _ => return None,
    })
}

//! Reported faults in simplifying, bounding and evaluating numbers.

use super::Source::Report;
use super::peers::outer_and_first;
use super::{Fault, also, edited, fault};
use crate::defined;
use crate::languages::Language::{Division, Machine, While};
use crate::prune::{Facts, Range, range, whole};
use crate::simplify::{equal, fold, is, like, number, window};
use syncrete::{Op, Sort, Term, View};

pub const FAULTS: &[Fault] = &[
    // `0 - e` becomes `e`.
    fault("zero-minus", While, Report("https://github.com/dapphub/dapptools/pull/956"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::Sub, [zero, e]) if is(zero, 0) && e.value().is_none() => Some(e.clone()),
                _ => None,
            })
        };
    }),
    // `!(e < k) && f < k + 1` becomes `e = k` whatever `f` is.
    fault("singleton-two-terms", While, Report("https://github.com/diffblue/cbmc/issues/7953"), |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::And, Op::Not, [below], [above]) => window(below, above).map(|([e, k], _)| equal(e, k)),
                _ => None,
            })
        };
    }),
    // Two negative lower bounds give the product's upper bound.
    fault("product-bound", While, Report("https://github.com/boogie-org/boogie/pull/1144"), |parts| {
        parts.range = |facts, term| {
            let open_above = |factor| {
                let Range { low, high } = shallow(facts, factor);
                low.filter(|low| *low < 0 && high.is_none())
            };
            let View::Op(Op::Mul, [a, b]) = term.view() else { return range(facts, term) };
            let bounds = open_above(a).zip(open_above(b));
            bounds.map_or_else(|| range(facts, term), |(a, b)| Range { low: None, high: a.checked_mul(b) })
        };
    }),
    // A divisor that is not a literal is never checked.
    fault("no-zero-branch", Division, Report("https://github.com/OCamlPro/owi/issues/128"), |parts| {
        parts.defined = |executor, expression| match expression.view() {
            View::Op(Op::Div, [a, b]) if b.value().is_none() => defined::condition(executor, &(a.clone() + b.clone())),
            _ => defined::condition(executor, expression),
        };
    }),
    fault(
        "simplify-before-check",
        Division,
        Report("https://github.com/runtimeverification/haskell-backend/issues/3124"),
        |parts| {
            parts.defined = |executor, expression| {
                // A division by a literal zero is not folded away, so only a rewrite can hide a check.
                let keep = |node: &Term| matches!(node.view(), View::Op(Op::Div | Op::Rem, _));
                let simple = edited(expression, |node| (!keep(node)).then(|| crate::simplify::rewrite(node)));
                defined::condition(executor, &simple)
            };
        },
    ),
    // Pruning takes the remainder of a negative number to be negative or zero.
    fault("solver-truncates", Division, Report("https://github.com/runtimeverification/k/issues/238"), |parts| {
        parts.range = |facts, term| match (term.view(), range(facts, term)) {
            (View::Op(Op::Rem, [a, _]), right) if shallow(facts, a).high.is_some_and(|high| high < 0) => {
                Range { low: right.high.map(|high| -high), high: Some(0) }
            }
            (_, right) => right,
        };
    }),
    fault("interpreter-floors", Division, Report("https://github.com/apalache-mc/apalache/issues/331"), |parts| {
        parts.evaluate = |term| match term.view() {
            View::Op(Op::Div, [a, b]) if number(b).is_some_and(|b| b < 0) => {
                fold(&Term::op(Op::Div, [fold(&-a.clone()), fold(&-b.clone())]))
            }
            _ => fold(term),
        };
    }),
    // Pruning takes an arithmetic shift by the width or more to give zero.
    fault("ashr-overshift-zero", Machine, Report("https://github.com/klee/klee/issues/1671"), |parts| {
        parts.range = |facts, term| match term.view() {
            View::Op(Op::BvAshr, [_, by]) if shallow(facts, by).low >= Some(width(term)) => Range::new(0, 0),
            _ => range(facts, term),
        };
    }),
    // A product's range is taken from its two ends after wrapping.
    fault("wrapped-range-ends", Machine, Report("https://github.com/GaloisInc/crucible/issues/35"), |parts| {
        parts.range = |facts, term| {
            let View::Op(Op::Mul, [a, k]) = term.view() else { return range(facts, term) };
            let Some(((low, high), k)) = shallow(facts, a).ends().zip(number(k)) else { return range(facts, term) };
            let [low, high] = [low, high].map(|end| (end * k) & whole(term).high.unwrap_or(-1));
            Range::new(low.min(high), low.max(high))
        };
    }),
    // A folded shift keeps its high bits, which shows when it is compared with another literal.
    fault("shift-fold-unwrapped", Machine, Report("https://github.com/esbmc/esbmc/issues/578"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::BvShl, _) => (unwrapped(term)? >> width(term) != 0).then(|| term.clone()),
                View::Op(Op::Eq, [a, b]) => Some((unwrapped(a)? == unwrapped(b)?).into()),
                _ => None,
            })
        };
    }),
    fault("extract-loses-top-bit", Machine, Report("https://github.com/trailofbits/manticore/pull/2524"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::Extract, _) => Some(like(term, number(&fold(term))? & ((1 << (width(term) - 1)) - 1))),
                _ => None,
            })
        };
    }),
    fault("signed-fold-unsigned", Machine, Report("https://github.com/trailofbits/manticore/pull/1706"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::BvSlt, [a, b]) => Some((number(a)? < number(b)?).into()),
                View::Op(Op::BvSle, [a, b]) => Some((number(a)? <= number(b)?).into()),
                _ => None,
            })
        };
    }),
    // An unsigned division by zero gives zero, as on another machine.
    fault("udiv-zero-convention", Machine, Report("https://github.com/a16z/halmos/pull/271"), |parts| {
        parts.value = |executor, expression, state| {
            let guarded = edited(expression, |node| match node.view() {
                View::Op(Op::BvUdiv, [_, by]) => {
                    Some(Term::op(Op::Ite, [equal(by, &like(by, 0)), like(by, 0), node.clone()]))
                }
                _ => None,
            });
            executor.substitute_and_simplify(&guarded, state)
        };
    }),
];

/// The range of a small operand. Asking again for that of a large one would take exponential time.
fn shallow(facts: &Facts, operand: &Term) -> Range {
    if operand.size() <= 7 { facts.of(operand) } else { whole(operand) }
}

pub fn width(term: &Term) -> i128 {
    if let Some(Sort::Bv(width)) = term.sort() { width.into() } else { 0 }
}

/// The value of a literal word of fewer than 127 bits, read as signed.
pub fn signed(term: &Term) -> Option<i128> {
    let spare = 128 - width(term);
    number(term).map(|value| value << spare >> spare)
}

/// A literal, or a left shift of one literal by another in an integer of 128 bits.
fn unwrapped(term: &Term) -> Option<i128> {
    match term.view() {
        View::Op(Op::BvShl, [value, by]) => Some(number(value)? << number(by).filter(|by| *by < width(term))?),
        _ => number(term),
    }
}

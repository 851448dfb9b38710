//! Faults that were written after the generators, with no thought of what those make.

use super::Source::Blind;
use super::numbers::width;
use super::peers::outer_and_first;
use super::{Fault, also, fault};
use crate::executor::Config;
use crate::explore;
use crate::languages::Language::{Arrays, Control, Division, Machine, Sampling, While};
use crate::simplify::{self, fold, number};
use syncrete::{Op, Term, View};

pub const FAULTS: &[Fault] = &[
    // `a * k < b * k` becomes `a < b` for any literal `k`, though a negative one turns the order round.
    fault("order-cancels-any-factor", While, Blind, |parts| {
        parts.rewrite = |term| also(term, || cancelled(term, Op::Lt, Op::Mul));
    }),
    // A guard that was infeasible once is so for ever, whatever the path condition. Only a history shows it.
    fault("verdict-cached-without-pc", While, Blind, |parts| {
        parts.fork = |executor, config, test| {
            let guard = executor.value(test, &config.state);
            [guard.clone(), !guard].map(|guard| {
                let key = Term::stmt("infeasible", [guard.clone()]);
                let assumed = executor.assume(config, guard);
                let side = if executor.cache.contains_key(&key) { None } else { assumed };
                if side.is_none() {
                    executor.cache.insert(key, true.into());
                }
                side
            })
        };
    }),
    // Within one term, a difference is looked up under its operands in either order.
    fault("differences-share-a-key", While, Blind, |parts| {
        parts.simplify = |executor, term| {
            let mut seen: Vec<Term> = Vec::new();
            let shared = super::edited(term, |node| {
                let View::Op(Op::Sub, [a, b]) = node.view() else { return None };
                seen.push(node.clone());
                Some(b.clone() - a.clone()).filter(|mirror| seen.contains(mirror))
            });
            simplify::cached(executor, &shared)
        };
    }),
    // `a / m / n` becomes `a / (m * n)`, which is wrong if `m` is negative.
    fault("quotients-fused", Division, Blind, |parts| {
        parts.rewrite = |term| also(term, || fused(term, Op::Div, Op::Mul));
    }),
    // `bvult(a + k, b + k)` becomes `bvult(a, b)`, as if neither sum could wrap.
    fault("order-cancels-a-wrapping-sum", Machine, Blind, |parts| {
        parts.rewrite = |term| also(term, || cancelled(term, Op::BvUlt, Op::Add));
    }),
    // Two shifts become one, by a sum that may wrap.
    fault("shift-counts-wrap", Machine, Blind, |parts| {
        parts.rewrite = |term| also(term, || fused(term, Op::BvShl, Op::Add));
    }),
    // Bits that lie wholly above the operand of an extension are zero, even if it is a signed one.
    fault("extension-always-zero", Machine, Blind, |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::Extract, Op::SignExtend, [byte, _], [_, low]) if number(low)? >= width(byte) => {
                    Some(simplify::like(term, 0))
                }
                _ => None,
            })
        };
    }),
    // Writes are sorted so that literal indices come first, though a symbolic one may be equal to them.
    fault("writes-reordered", Arrays, Blind, |parts| {
        parts.rewrite = |term| {
            also(term, || match outer_and_first(term)? {
                (Op::Store, Op::Store, [array, i, v], [j, w]) if i.value().is_none() && j.value().is_some() => {
                    let first = Term::op(Op::Store, [array, j, w].map(Term::clone));
                    Some(Term::op(Op::Store, [first, i.clone(), v.clone()]))
                }
                _ => None,
            })
        };
    }),
    // In `explore`, the upper bound of a `for` is read once, as most languages do.
    fault("bound-read-once", Control, Blind, |parts| {
        parts.advance = |executor, config| {
            let ("for", [counter, from, to, body]) = config.statement() else {
                return explore::advance(executor, config);
            };
            let name = format!("bound of {}", config.program);
            let started = executor.assign(config.clone(), counter, from);
            let bound = Term::var(&name, syncrete::Sort::Int);
            let program = Term::stmt("for", [counter, counter, &bound, body].map(Term::clone));
            let fixed = executor.assign(started, &bound, to).then(&program);
            executor.next(&fixed)
        };
    }),
    // Arms that took different numbers of draws are merged, and go on with the first arm's index.
    fault("merge-forgets-the-index", Sampling, Blind, |parts| {
        parts.advance = |executor, config| {
            let mut next = explore::advance(executor, config);
            if let ("if", [first, second]) = (config.statement().0, &mut next[..]) {
                *second = Config { drawn: first.drawn, ..second.clone() };
            }
            next
        };
    }),
];

/// `order(a, b)`, if the term is `order(op(a, k), op(b, k))` for a literal `k`.
fn cancelled(term: &Term, order: Op, op: Op) -> Option<Term> {
    let (outer, inner, [a, k], [right]) = outer_and_first(term)? else { return None };
    let View::Op(other, [b, same]) = right.view() else { return None };
    ((outer, inner, other) == (order, op, op) && k == same && k.value().is_some())
        .then(|| Term::op(order, [a.clone(), b.clone()]))
}

/// `op(a, join(m, n))`, if the term is `op(op(a, m), n)` for literals `m` and `n`.
fn fused(term: &Term, op: Op, join: Op) -> Option<Term> {
    let (outer, inner, [a, m], [n]) = outer_and_first(term)? else { return None };
    ((outer, inner) == (op, op) && m.value().and(n.value()).is_some())
        .then(|| Term::op(op, [a.clone(), fold(&Term::op(join, [m.clone(), n.clone()]))]))
}

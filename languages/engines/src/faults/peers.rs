//! The twelve bugs of the peers, as `benches/peers/README.md` defines them.

use super::Source::Peers;
use super::{Fault, fault};
use crate::executor::Config;
use crate::languages::Language::Plain;
use crate::languages::basic;
use crate::plain::{is_ground, rewrite};
use crate::simplify::{equal, fold};
use syncrete::{Op, Sort, Term, Value, View};

pub const FAULTS: &[Fault] = &[
    fault("assign-stale", Plain, Peers, |parts| parts.value = |executor, value, _| executor.simple(value)),
    fault("guard-stale", Plain, Peers, |parts| {
        parts.fork = |executor, config, test| [test.clone(), !test.clone()].map(|guard| executor.assume(config, guard));
    }),
    fault("else-unnegated", Plain, Peers, |parts| {
        parts.fork = |executor, config, test| [(); 2].map(|()| executor.assume(config, test.substitute(&config.state)));
    }),
    fault("pc-dropped", Plain, Peers, |parts| {
        parts.fork = |executor, config, test| executor.split(&Config { pc: true.into(), ..config.clone() }, test);
    }),
    fault("seq-drops-state", Plain, Peers, |parts| {
        parts.statement = |executor, config| match config.statement() {
            ("seq", [first, rest]) => basic::inside(executor, config, first, |next| match next.outcome() {
                Some(_) => Config { state: config.state.clone(), ..next }.then(rest),
                None => basic::wrap(next, config, 0),
            }),
            _ => basic::statement(executor, config),
        };
    }),
    fault("not-lt-flipped", Plain, Peers, |parts| {
        parts.rewrite = |term| match outer_and_first(term) {
            Some((Op::Not, Op::Lt, [a, b], _)) => Term::op(Op::Lt, [b.clone(), a.clone()]),
            _ => rewrite(term),
        };
    }),
    fault("sub-self-one", Plain, Peers, |parts| {
        parts.rewrite = |term| match term.view() {
            View::Op(Op::Sub, [e, f]) if e == f && !is_ground(term) => 1.into(),
            _ => rewrite(term),
        };
    }),
    fault("sub-assoc", Plain, Peers, |parts| {
        parts.rewrite = |term| match outer_and_first(term) {
            Some((Op::Sub, Op::Sub, [a, b], [c])) if term.args()[0] != *c => a.clone() - (b.clone() - c.clone()),
            _ => rewrite(term),
        };
    }),
    fault("mul-cancel", Plain, Peers, |parts| {
        parts.rewrite = |term| match outer_and_first(term) {
            Some((Op::Eq, Op::Mul, [a, c], [right])) => match right.view() {
                View::Op(Op::Mul, [b, d]) if c == d => equal(a, b),
                _ => rewrite(term),
            },
            _ => rewrite(term),
        };
    }),
    fault("fold-wraps-32", Plain, Peers, |parts| parts.rewrite = |term| wrapping(term, 32)),
    fault("fold-wraps-64", Plain, Peers, |parts| parts.rewrite = |term| wrapping(term, 64)),
    fault("eq-const-miss", Plain, Peers, |parts| {
        parts.rewrite = |term| match outer_and_first(term) {
            Some((Op::Eq, Op::Add, [e, m], [n])) if m.value().and(n.value()).is_some() => {
                equal(e, &fold(&(n.clone() + m.clone())))
            }
            _ => rewrite(term),
        };
    }),
];

/// A term's operator, that of its first operand, the operands of that, and the term's other operands.
pub fn outer_and_first(term: &Term) -> Option<(Op, Op, &[Term], &[Term])> {
    let View::Op(outer, [first, rest @ ..]) = term.view() else { return None };
    let View::Op(inner, inside) = first.view() else { return None };
    Some((outer, inner, inside, rest))
}

fn wrapping(term: &Term, bits: u32) -> Term {
    let simple = rewrite(term);
    let Some(value) = simple.value().filter(|value| is_ground(term) && value.sort() == Sort::Int) else {
        return simple;
    };
    let small =
        value.as_i128().or_else(|| Op::Rem.apply(&[value.clone(), Value::number(Sort::Int, 1 << bits)])?.as_i128());
    small.map_or(simple.clone(), |small| Value::number(Sort::Int, small << (128 - bits) >> (128 - bits)).into())
}

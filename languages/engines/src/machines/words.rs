//! Builds terms over words, and folds them as they are built. A sum is kept as a base plus a literal.

use crate::simplify::{is, like, truth};
use syncrete::{Op, Sort, Term, Value, View};

pub fn word(width: u16, value: i128) -> Term {
    Value::number(Sort::Bv(width), value).into()
}

/// The value of a literal that fits 64 bits.
pub fn small(term: &Term) -> Option<u64> {
    term.value()?.as_u64()
}

pub fn width(term: &Term) -> u16 {
    match term.sort() {
        Some(Sort::Bv(width)) => width,
        _ => 0,
    }
}

pub fn apply<const N: usize>(op: Op, args: [&Term; N]) -> Term {
    folded(op, &args).or_else(|| rewritten(op, &args)).unwrap_or_else(|| Term::op(op, args.map(Term::clone)))
}

fn folded(op: Op, args: &[&Term]) -> Option<Term> {
    let values: Vec<Value> = args.iter().map(|arg| arg.value().cloned()).collect::<Option<_>>()?;
    op.apply(&values).map(Term::from)
}

fn rewritten(op: Op, args: &[&Term]) -> Option<Term> {
    match (op, args) {
        (Op::Add | Op::Eq, [a, b]) if a.value().is_some() && b.value().is_none() => Some(apply(op, [b, a])),
        (Op::Add | Op::BvOr | Op::BvXor | Op::BvShl | Op::BvLshr, &[a, zero]) if is(zero, 0) => Some(a.clone()),
        (Op::ZeroExtend | Op::SignExtend, &[a, zero]) if is(zero, 0) => Some(a.clone()),
        (Op::Add, [a, n]) if n.value().is_some() => match a.view() {
            View::Op(Op::Add, [base, m]) if m.value().is_some() => Some(add(base, &add(m, n))),
            _ => None,
        },
        (Op::Sub, [a, n]) if n.value().is_some() => Some(add(a, &apply(Op::Neg, [n]))),
        (Op::Sub | Op::BvXor, [a, b]) if a == b => Some(like(a, 0)),
        (Op::Eq, [a, b]) if a == b => Some(true.into()),
        (Op::Eq, [a, zero]) if is(zero, 0) => match a.view() {
            View::Op(Op::Ite, [test, yes, no]) if is(yes, 1) && is(no, 0) => Some(not(test)),
            _ => None,
        },
        (Op::Not, [test]) => match test.view() {
            View::Op(Op::Not, [opposite]) => Some(opposite.clone()),
            _ => None,
        },
        (Op::And, &[known, test]) if truth(known) == Some(true) => Some(test.clone()),
        (Op::Ite, &[test, yes, no]) => Some(if truth(test)? { yes } else { no }.clone()),
        (Op::Concat, [high, low]) => rejoined(high, low),
        _ => None,
    }
}

/// Two neighbouring slices of one word as a single slice, so that a load gives back the word that was stored.
fn rejoined(high: &Term, low: &Term) -> Option<Term> {
    let View::Op(Op::Extract, [whole, top, above]) = high.view() else { return None };
    let View::Op(Op::Extract, [same, below, bottom]) = low.view() else { return None };
    if whole != same || small(above)? != small(below)? + 1 {
        return None;
    }
    Some(extract(whole, small(top)? as u16, small(bottom)? as u16))
}

pub fn add(a: &Term, b: &Term) -> Term {
    apply(Op::Add, [a, b])
}

pub fn plus(term: &Term, offset: i128) -> Term {
    add(term, &like(term, offset))
}

pub fn equal(a: &Term, b: &Term) -> Term {
    apply(Op::Eq, [a, b])
}

pub fn is_zero(term: &Term) -> Term {
    equal(term, &like(term, 0))
}

pub fn not(test: &Term) -> Term {
    apply(Op::Not, [test])
}

pub fn ite(test: &Term, yes: &Term, no: &Term) -> Term {
    apply(Op::Ite, [test, yes, no])
}

/// One where `test` holds, and else zero.
pub fn flag(width: u16, test: &Term) -> Term {
    ite(test, &word(width, 1), &word(width, 0))
}

pub fn extract(term: &Term, high: u16, low: u16) -> Term {
    if low == 0 && high + 1 == width(term) {
        return term.clone();
    }
    apply(Op::Extract, [term, &i64::from(high).into(), &i64::from(low).into()])
}

/// A word made `to` bits wide by `extension`, which is `ZeroExtend` or `SignExtend`.
pub fn widen(extension: Op, term: &Term, to: u16) -> Term {
    apply(extension, [term, &i64::from(to - width(term)).into()])
}

//! The simplifier: constant folding, identities, and reading over writes.
//!
//! A rewrite has to keep a term's value only where the term is defined, so `0 * (1 / y)` may become `0`.

use crate::executor::Executor;
use crate::plain::is_ground;
use syncrete::{Op, Sort, Term, Value, View};

const CACHED_TERMS: usize = 512;

pub fn number(term: &Term) -> Option<i128> {
    term.value()?.as_i128()
}

pub fn is(term: &Term, expected: i128) -> bool {
    number(term) == Some(expected)
}

pub fn truth(term: &Term) -> Option<bool> {
    term.value()?.as_bool()
}

/// A literal of the sort that `term` has.
pub fn like(term: &Term, value: i128) -> Term {
    Value::number(term.sort().unwrap_or(Sort::Int), value).into()
}

pub fn equal(left: &Term, right: &Term) -> Term {
    Term::op(Op::Eq, [left.clone(), right.clone()])
}

pub fn select(array: &Term, index: &Term) -> Term {
    Term::op(Op::Select, [array.clone(), index.clone()])
}

/// Simplifies from the leaves up. The cache keeps a long path from being walked again at every step.
pub fn cached(executor: &mut Executor, term: &Term) -> Term {
    if executor.cache.len() > CACHED_TERMS + 4 * term.size().min(1 << 14) as usize {
        executor.cache.clear();
    }
    walk(executor, term)
}

fn walk(executor: &mut Executor, term: &Term) -> Term {
    if term.args().is_empty() {
        return term.clone();
    }
    let worth_keeping = term.size() >= 8;
    if worth_keeping && let Some(known) = executor.cache.get(term) {
        return known.clone();
    }
    let node = term.with_args(term.args().iter().map(|arg| walk(executor, arg)));
    let simple = (executor.parts.rewrite)(&node);
    if worth_keeping {
        executor.cache.insert(term.clone(), simple.clone());
    }
    simple
}

/// The value of an operator over literals.
pub fn fold(term: &Term) -> Term {
    let value = match (term.view(), term.args().iter().map(|arg| arg.value().cloned()).collect::<Option<Vec<_>>>()) {
        (View::Op(op, _), Some(values)) => op.apply(&values),
        _ => None,
    };
    value.map_or_else(|| term.clone(), Term::from)
}

pub fn rewrite(term: &Term) -> Term {
    let View::Op(op, args) = term.view() else { return term.clone() };
    // Folding the square of a huge number in every round of a loop would never end.
    let huge = |arg: &Term| arg.sort() == Some(Sort::Int) && number(arg).is_none();
    if is_ground(term) && !(op == Op::Mul && args.iter().all(huge)) {
        return fold(term);
    }
    identity(op, args).or_else(|| nested(op, args)).unwrap_or_else(|| term.clone())
}

fn identity(op: Op, args: &[Term]) -> Option<Term> {
    use Op::*;
    Some(match (op, args) {
        (Add | BvOr | BvXor, [e, zero] | [zero, e]) | (Sub | BvShl | BvLshr | BvAshr, [e, zero]) if is(zero, 0) => {
            e.clone()
        }
        (Mul, [e, one] | [one, e]) | (Div | BvUdiv, [e, one]) if is(one, 1) => e.clone(),
        (Mul | BvAnd, [_, zero] | [zero, _]) if is(zero, 0) => zero.clone(),
        (Sub | BvXor | Rem, [e, f]) if e == f => like(e, 0),
        (And | Or | BvAnd | BvOr, [e, f]) | (Ite, [_, e, f]) if e == f => e.clone(),
        (Eq | BvUle | BvSle, [e, f]) if e == f => true.into(),
        (Lt | BvUlt | BvSlt, [e, f]) if e == f => false.into(),
        (And | Or, [known, b] | [b, known]) if truth(known).is_some() => {
            if truth(known) == Some(op == And) {
                b.clone()
            } else {
                known.clone()
            }
        }
        (Ite, [known, e, f]) => (if truth(known)? { e } else { f }).clone(),
        _ => return None,
    })
}

/// Rewrites that look into the first operand.
fn nested(op: Op, args: &[Term]) -> Option<Term> {
    use Op::*;
    let View::Op(inner, inside) = args.first()?.view() else { return None };
    let literals = |m: &Term, n: &Term| m.value().and(n.value()).is_some();
    Some(match (op, inner, inside, &args[1..]) {
        (Not, Not, [e], []) | (Neg, Neg, [e], []) | (BvNot, BvNot, [e], []) => e.clone(),
        (Add, Add, [e, m], [n]) if literals(m, n) => rewrite(&(e.clone() + fold(&(m.clone() + n.clone())))),
        (Eq, Add, [e, m], [n]) if literals(m, n) => equal(e, &fold(&(n.clone() - m.clone()))),
        (And, Not, [below], [above]) => {
            let ([e, k], f) = window(below, above)?;
            (e == f).then(|| equal(e, k))?
        }
        (Len, Store, [array, ..], []) => rewrite(&Term::op(Len, [array.clone()])),
        (Select, Store, [array, written, value], [index]) => {
            let older = rewrite(&select(array, index));
            rewrite(&Term::op(Ite, [rewrite(&equal(written, index)), value.clone(), older]))
        }
        (Nth | Drop, Drop, [stream, m], [n]) => Term::op(op, [stream.clone(), fold(&(m.clone() + n.clone()))]),
        _ => return None,
    })
}

/// `e`, `k` and `f`, if the two terms are `e < k` and `f < k + 1` for a literal `k`.
pub fn window<'a>(below: &'a Term, above: &'a Term) -> Option<([&'a Term; 2], &'a Term)> {
    let (View::Op(Op::Lt, [e, k]), View::Op(Op::Lt, [f, next])) = (below.view(), above.view()) else { return None };
    (number(k)?.checked_add(1)? == number(next)?).then_some(([e, k], f))
}

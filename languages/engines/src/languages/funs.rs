//! The `fun`s that programs can call. A call is replaced by its body.

use crate::parts::{Next, Parts};
use crate::simplify;
use syncrete::{Op, Sort, Term, Value, View};

/// The least amount that is free of the fee.
pub const FREE_FROM: i64 = 1000;

pub fn parts(statement: Next) -> Parts {
    Parts { rewrite, evaluate, ..Parts::new(statement) }
}

pub fn rewrite(term: &Term) -> Term {
    body(term).unwrap_or_else(|| simplify::rewrite(term))
}

fn evaluate(term: &Term) -> Term {
    body(term).unwrap_or_else(|| simplify::fold(term))
}

fn body(call: &Term) -> Option<Term> {
    match call.view() {
        View::Call("fee", [amount]) => Some(fee(amount, FREE_FROM)),
        View::Call("underflows", [m, n]) => Some(underflows(m, n)),
        _ => None,
    }
}

pub fn fee(amount: &Term, free_from: i64) -> Term {
    let is_charged = simple(Op::Lt, [amount.clone(), free_from.into()]);
    simple(Op::Ite, [is_charged, 5.into(), 0.into()])
}

fn underflows(m: &Term, n: &Term) -> Term {
    let factors = [m, n].map(|byte| simple(Op::SignExtend, [byte.clone(), 8.into()]));
    simple(Op::BvSlt, [simple(Op::Mul, factors), Value::number(Sort::Bv(16), -128).into()])
}

fn simple<const N: usize>(op: Op, args: [Term; N]) -> Term {
    simplify::rewrite(&Term::op(op, args))
}

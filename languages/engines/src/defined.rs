//! When an expression has a value.

use crate::executor::Executor;
use syncrete::{Op, Term, View};

/// The check is built from the expression as the program has it, since a simplifier may erase a division.
pub fn condition(executor: &mut Executor, expression: &Term) -> Term {
    let inner: Vec<Term> = expression.args().iter().map(|arg| (executor.parts.defined)(executor, arg)).collect();
    let own = match (expression.view(), &inner[..]) {
        (View::Op(Op::And, [left, _]), [first, second]) => return first.clone() & !(left.clone() & !second.clone()),
        (View::Op(Op::Div | Op::Rem, [_, divisor]), _) => !Term::op(Op::Eq, [divisor.clone(), 0.into()]),
        (View::Op(Op::Select | Op::Store, [array, index, ..]), _) => not_negative(index) & below_length(array, index),
        _ => true.into(),
    };
    let trivial = Term::from(true);
    inner.into_iter().chain([own]).filter(|part| *part != trivial).reduce(|all, part| all & part).unwrap_or(trivial)
}

pub fn not_negative(index: &Term) -> Term {
    !Term::op(Op::Lt, [index.clone(), 0.into()])
}

pub fn below_length(array: &Term, index: &Term) -> Term {
    Term::op(Op::Lt, [index.clone(), Term::op(Op::Len, [array.clone()])])
}

//! The small While engine that the peers have too: one pass of a few rewrites, and no pruning.

use crate::executor::Executor;
use crate::languages::basic;
use crate::parts::Parts;
use crate::simplify::{fold, is, truth};
use syncrete::{Op, Operation, Term, View};

pub fn parts() -> Parts {
    Parts {
        offered: &[Operation::Step],
        // The whole condition is simplified at once, with the guard in it.
        fork: |executor, config, test| {
            let guard = test.substitute(&config.state);
            [executor.assume(config, guard.clone()), executor.assume(config, !guard)]
        },
        simplify,
        rewrite,
        feasible: |_, _, _| true,
        ..Parts::new(basic::statement)
    }
}

/// Rewrites each node once, from the leaves up.
pub fn simplify(executor: &mut Executor, term: &Term) -> Term {
    let rewrite = executor.parts.rewrite;
    term.fold(|node, args: &[Term]| match args {
        [] => node.clone(),
        _ => rewrite(&node.with_args(args.iter().cloned())),
    })
}

pub fn is_ground(term: &Term) -> bool {
    term.args().iter().all(|arg| arg.value().is_some())
}

pub fn rewrite(term: &Term) -> Term {
    let View::Op(op, args) = term.view() else { return term.clone() };
    match (op, args) {
        _ if is_ground(term) => fold(term),
        (Op::Add, [e, zero]) if is(zero, 0) => e.clone(),
        (Op::Mul, [e, one]) if is(one, 1) => e.clone(),
        (Op::Mul, [_, zero]) if is(zero, 0) => zero.clone(),
        (Op::Sub, [e, f]) if e == f => 0.into(),
        (Op::And, [known, b] | [b, known]) if truth(known) == Some(true) => b.clone(),
        (Op::And, [known, _] | [_, known]) if truth(known) == Some(false) => known.clone(),
        (_, [first, rest @ ..]) => match (op, first.view(), rest) {
            (Op::Sub, View::Op(Op::Sub, [a, b]), [c]) => a.clone() - (b.clone() + c.clone()),
            (Op::Eq, View::Op(Op::Add, [e, m]), [n]) if m.value().and(n.value()).is_some() => {
                Term::op(Op::Eq, [e.clone(), fold(&(n.clone() - m.clone()))])
            }
            (Op::Not, View::Op(Op::Not, [b]), []) => b.clone(),
            _ => term.clone(),
        },
        _ => term.clone(),
    }
}

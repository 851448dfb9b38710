//! A fault for each law that tests an engine. That law alone, with all others off, must find it.

use super::Source::Law;
use super::{Fault, also, fault};
use crate::executor::Config;
use crate::languages::Language::{Sampling, While};
use crate::languages::{basic, sampling};
use crate::simplify::{fold, is};
use crate::{explore, model};
use syncrete::{Op, Sort, State, Term, View};

pub const FAULTS: &[Fault] = &[
    fault("self-update-lost", While, Law("step-complete"), |parts| {
        parts.statement = |executor, config| match config.statement() {
            ("assign", [variable, value]) if value.args().contains(variable) => vec![config.clone().end("done")],
            _ => basic::statement(executor, config),
        };
    }),
    fault("arms-swapped", While, Law("step-correct"), |parts| {
        parts.statement = |executor, config| match config.statement() {
            ("if", [test, yes, no]) => executor.branch(config, test, |next| next.then(no), |next| next.then(yes)),
            _ => basic::statement(executor, config),
        };
    }),
    // The other side of `a < b` is taken to be `b < a`.
    fault("equal-case-lost", While, Law("pc-coverage"), |parts| {
        parts.fork = |executor, config, test| other_side(executor, config, test, |a, b| Term::op(Op::Lt, [b, a]))
    }),
    fault("skip-forgets-pc", While, Law("pc-refinement"), |parts| {
        parts.statement = |executor, config| match config.statement() {
            ("skip", _) => vec![Config { pc: true.into(), ..config.clone() }.end("done")],
            _ => basic::statement(executor, config),
        };
    }),
    fault("successor-twice", While, Law("pc-disjoint"), |parts| {
        parts.statement = |executor, config| {
            let next = basic::statement(executor, config);
            if config.statement().0 == "if" && next.len() == 1 { [next.clone(), next].concat() } else { next }
        };
    }),
    fault("cut-paths-dropped", While, Law("run-complete"), |parts| {
        parts.explore = |executor, program| {
            explore::paths(executor, program).into_iter().filter(|path| path.outcome != "cut").collect()
        };
    }),
    // A path that reaches the bound is reported as if its loop had ended.
    fault("cut-taken-for-done", While, Law("run-correct"), |parts| {
        parts.explore = |executor, program| {
            let mut paths = explore::paths(executor, program);
            paths.iter_mut().for_each(|path| path.outcome = "done".into());
            paths
        };
    }),
    fault("merge-keeps-an-arm", While, Law("run-disjoint"), |parts| {
        parts.advance = |executor, config| {
            let mut next = explore::advance(executor, config);
            if config.statement().0 == "if" && next.len() == 1 {
                next.extend(executor.next(config).into_iter().skip(1));
            }
            next
        };
    }),
    // A model is sought for the newest conjunct alone.
    fault("model-of-last-guard", While, Law("path-model"), |parts| {
        parts.model = |executor, pc| match pc.view() {
            View::Op(Op::And, [_, newest]) => model::find(executor, newest),
            _ => model::find(executor, pc),
        };
    }),
    fault("interpreter-compares-loosely", While, Law("concrete-agreement"), |parts| {
        parts.evaluate = |term| match term.view() {
            View::Op(Op::Lt, args) => fold(&Term::op(Op::Le, args.iter().cloned())),
            _ => fold(term),
        };
    }),
    fault("right-factor-unsubstituted", While, Law("subst-expr"), |parts| {
        parts.substitute = |term, state| sparing(term, state, Op::Mul)
    }),
    fault("right-conjunct-unsubstituted", While, Law("subst-bool"), |parts| {
        parts.substitute = |term, state| sparing(term, state, Op::And)
    }),
    fault("square-is-positive", While, Law("simplify-sound"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::Lt, [zero, square]) if is(zero, 0) => {
                    matches!(square.view(), View::Op(Op::Mul, [a, b]) if a == b).then(|| true.into())
                }
                _ => None,
            })
        };
    }),
    fault("zero-of-the-wrong-sort", While, Law("engine-fault"), |parts| {
        parts.rewrite = |term| {
            also(term, || match term.view() {
                View::Op(Op::Lt, [a, b]) if a == b => Some(syncrete::Value::zero(Sort::Int).into()),
                _ => None,
            })
        };
    }),
    fault("draw-used-twice", Sampling, Law("path-mass"), |parts| {
        parts.statement = |executor, config| {
            sampling::statement(executor, config).into_iter().map(|next| Config { drawn: 0, ..next }).collect()
        };
    }),
    fault("last-path-dropped", Sampling, Law("path-mass"), |parts| {
        parts.explore = |executor, program| {
            let mut paths = explore::paths(executor, program);
            paths.truncate(paths.len().max(2) - 1);
            paths
        };
    }),
];

fn other_side(
    executor: &mut crate::executor::Executor,
    config: &Config,
    test: &Term,
    negate: fn(Term, Term) -> Term,
) -> [Option<Config>; 2] {
    let [holds, fails] = executor.split(config, test);
    let View::Op(Op::Lt, [a, b]) = test.view() else { return [holds, fails] };
    [holds, executor.assume(config, negate(a.clone(), b.clone()).substitute(&config.state))]
}

/// Substitutes everywhere but in the right operand of `op`.
fn sparing(term: &Term, state: &State, op: Op) -> Term {
    term.fold(|node, args: &[Term]| match node.view() {
        View::Op(found, [_, right]) if found == op => node.with_args([args[0].clone(), right.clone()]),
        View::Var(_) => node.substitute(state),
        _ => node.with_args(args.iter().cloned()),
    })
}

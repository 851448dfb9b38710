//! While with `break`, exceptions and assertions.

use super::basic::{self, inside, wrap};
use crate::executor::{Config, Executor};
use syncrete::{Op, Sort, Term};

pub fn payload() -> Term {
    Term::var("payload", Sort::Int)
}

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    let pass = |body: &Term, rest: Term| Term::stmt("pass", [body.clone(), rest]);
    match config.statement() {
        ("break", []) => vec![config.clone().end("broke")],
        ("throw", [value]) => vec![executor.assign(config.clone(), &payload(), value).end("thrown")],
        ("assert", [test]) => executor.branch(config, test, |next| next.end("done"), |next| next.end("failed")),
        ("while", [test, body]) => basic::repeat(executor, config, test, pass(body, config.program.clone())),
        ("repeat", [body, test]) => {
            let rest = Term::stmt("if", [test.clone(), Term::stmt("skip", []), config.program.clone()]);
            vec![config.clone().again(pass(body, rest))]
        }
        ("for", [counter, from, to, body]) => {
            let count = Term::stmt("assign", [counter.clone(), counter.clone() + 1.into()]);
            let test = Term::op(Op::Lt, [counter.clone(), to.clone()]);
            let rounds = Term::stmt("while", [test, Term::stmt("seq", [body.clone(), count])]);
            vec![executor.assign(config.clone(), counter, from).then(&rounds)]
        }
        ("pass", [body, rest]) => inside(executor, config, body, |next| match next.outcome() {
            Some("done") => next.then(rest),
            Some("broke") => next.end("done"),
            Some(_) => next,
            None => wrap(next, config, 0),
        }),
        ("try", [body, variable, handler]) => inside(executor, config, body, |next| match next.outcome() {
            Some("thrown") => caught(next, variable).then(handler),
            Some(_) => next,
            None => wrap(next, config, 0),
        }),
        ("keep", [invariant, body]) => {
            let stepped = executor.next(&config.clone().then(body));
            let after = |next: Config| match next.outcome() {
                Some("done") => executor.branch(&next, invariant, |kept| kept, |broken| broken.end("failed")),
                Some(_) => vec![next],
                None => executor.branch(&next, invariant, |kept| wrap(kept, config, 1), |broken| broken.end("failed")),
            };
            stepped.into_iter().flat_map(after).collect()
        }
        _ => basic::statement(executor, config),
    }
}

/// The handler's variable gets what was thrown.
pub fn caught(config: Config, variable: &Term) -> Config {
    let thrown = payload().substitute(&config.state);
    config.set(variable, thrown)
}

//! While.

use crate::executor::{Config, Executor};
use syncrete::Term;

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("skip", []) => vec![config.clone().end("done")],
        ("assign", [variable, value]) => vec![executor.assign(config.clone(), variable, value).end("done")],
        ("seq", [first, rest]) => inside(executor, config, first, |next| match next.outcome() {
            Some("done") => next.then(rest),
            Some(_) => next,
            None => wrap(next, config, 0),
        }),
        ("if", [test, yes, no]) => executor.branch(config, test, |next| next.then(yes), |next| next.then(no)),
        ("while", [test, body]) => {
            repeat(executor, config, test, Term::stmt("seq", [body, &config.program].map(Term::clone)))
        }
        _ => unreachable!("`{}` is not a statement of this language", config.program),
    }
}

/// Goes round a loop again as `round` where `test` holds, and ends elsewhere.
pub fn repeat(executor: &mut Executor, config: &Config, test: &Term, round: Term) -> Vec<Config> {
    executor.branch(config, test, |next| next.again(round), |next| next.end("done"))
}

/// Steps a part of the statement, and lets `after` say what follows from each result.
pub fn inside(
    executor: &mut Executor,
    config: &Config,
    part: &Term,
    after: impl FnMut(Config) -> Config,
) -> Vec<Config> {
    executor.next(&config.clone().then(part)).into_iter().map(after).collect()
}

/// Puts what is left of a part back in its place among the arguments of `whole`.
pub fn wrap(left: Config, whole: &Config, place: usize) -> Config {
    let args = whole.program.args().iter().enumerate();
    let program =
        whole.program.with_args(args.map(|(at, arg)| (if at == place { &left.program } else { arg }).clone()));
    Config { program, ..left }
}

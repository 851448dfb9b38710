//! While with choice and guarded commands. It lists each choice in the other order than the spec does.

use super::basic::{self, inside};
use crate::executor::{Config, Executor};
use crate::parts::Parts;
use syncrete::{Sort, Term};

/// Two ends of a branch may both admit a state, so they are not merged.
pub fn parts() -> Parts {
    Parts { advance: Executor::next, ..Parts::new(statement) }
}

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    // A guard that is blocked has changed nothing.
    let at_start = |next: Config| Config { state: config.state.clone(), ..next };
    match config.statement() {
        ("or", [first, second]) => vec![config.clone().then(second), config.clone().then(first)],
        ("havoc", [variable]) => {
            let (next, value) = (executor.parts.havoc)(config);
            vec![next.set(variable, value).end("done")]
        }
        ("assume", [test]) => executor.branch(config, test, |next| next.end("done"), |next| next.end("blocked")),
        ("assert", [test]) => executor.branch(config, test, |next| next.end("done"), |next| next.end("failed")),
        ("guard", [test, body]) => executor.branch(config, test, |next| next.then(body), |next| next.end("blocked")),
        ("alt", [first, second]) => alternatives(executor, config, [first, second]),
        ("choose", [guards]) => {
            inside(executor, config, guards, |next| if is_blocked(&next) { at_start(next).end("failed") } else { next })
        }
        ("repeat", [guards]) => inside(executor, config, guards, |next| match next.outcome() {
            Some("blocked") => at_start(next).end("done"),
            Some("done") => next.again(config.program.clone()),
            Some(_) => next,
            None => {
                let round = Term::stmt("seq", [next.program.clone(), config.program.clone()]);
                next.again(round)
            }
        }),
        _ => basic::statement(executor, config),
    }
}

pub fn is_blocked(config: &Config) -> bool {
    config.outcome() == Some("blocked")
}

/// The steps of each side that are not blocked, and then the paths on which both are.
fn alternatives(executor: &mut Executor, config: &Config, [first, second]: [&Term; 2]) -> Vec<Config> {
    let mut next = executor.next(&config.clone().then(second));
    next.retain(|step| !is_blocked(step));
    for step in executor.next(&config.clone().then(first)) {
        if is_blocked(&step) {
            next.extend(executor.next(&step.then(second)).into_iter().filter(is_blocked));
        } else {
            next.push(step);
        }
    }
    next
}

/// A symbol that the path has not had yet.
pub fn new_symbol(config: &Config) -> (Config, Term) {
    let symbol = Term::var(&format!("havoc{}", config.any.len()), Sort::Int);
    let mut next = config.clone();
    next.any.push(symbol.clone());
    (next, symbol)
}

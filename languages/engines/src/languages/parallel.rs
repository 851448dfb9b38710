//! While with threads. The second thread's steps come first, and `explore` leaves out orders that make no difference.

use super::basic::{inside, wrap};
use super::guarded;
use crate::executor::{Config, Executor};
use crate::parts::Parts;
use syncrete::{Term, View};

pub fn parts() -> Parts {
    Parts { advance: |executor, config| reduced(executor, config, are_independent), ..Parts::new(statement) }
}

pub fn statement(executor: &mut Executor, config: &Config) -> Vec<Config> {
    match config.statement() {
        ("par", _) => [1, 0].into_iter().flat_map(|thread| step_thread(executor, config, thread)).collect(),
        // `or` and `assert` are as they are there.
        _ => guarded::statement(executor, config),
    }
}

fn step_thread(executor: &mut Executor, config: &Config, thread: usize) -> Vec<Config> {
    let threads = config.program.args();
    inside(executor, config, &threads[thread], |next| match next.outcome() {
        Some("done") => next.then(&threads[1 - thread]),
        Some(_) => next,
        None => wrap(next, config, thread),
    })
}

/// A partial-order reduction: if the whole program is two threads, and the next step of the first is an assignment
/// that is `independent` of all of the second, then that step alone is taken.
pub fn reduced(executor: &mut Executor, config: &Config, independent: fn(&Term, &Term) -> bool) -> Vec<Config> {
    if let ("par", [first, second]) = config.statement()
        && let assignment = next_statement(first)
        && matches!(assignment.view(), View::Stmt("assign", _))
        && independent(assignment, second)
    {
        return step_thread(executor, config, 0);
    }
    executor.next(config)
}

fn next_statement(thread: &Term) -> &Term {
    match thread.view() {
        View::Stmt("seq", [first, _]) => next_statement(first),
        _ => thread,
    }
}

/// A thread that fails shows whether the assignment came before, so it must have no assertion.
fn are_independent(assignment: &Term, thread: &Term) -> bool {
    !holds(thread, |part| *part == assignment.args()[0]) && is_undisturbed(assignment, thread)
}

/// Whether the thread neither fails, nor writes to a variable of the assignment.
pub fn is_undisturbed(assignment: &Term, thread: &Term) -> bool {
    !holds(thread, |part| match part.view() {
        View::Stmt("assign", [variable, _]) => holds(assignment, |own| own == variable),
        view => matches!(view, View::Stmt("assert", _)),
    })
}

fn holds(term: &Term, test: impl Fn(&Term) -> bool) -> bool {
    term.fold(|part, inner: &[bool]| inner.contains(&true) || test(part))
}

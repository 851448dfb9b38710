//! Faults that only an engine for a language with choice can have.

use super::Source::Choice;
use super::{Fault, fault};
use crate::languages::Language::{Guarded, Parallel};
use crate::languages::guarded::{self, is_blocked};
use crate::languages::parallel;

pub const FAULTS: &[Fault] = &[
    // The reduction looks at what the other thread writes, and not at what it reads.
    fault("reduction-ignores-reads", Parallel, Choice, |parts| {
        parts.advance = |executor, config| parallel::reduced(executor, config, parallel::is_undisturbed);
    }),
    fault("one-symbol-for-two-havocs", Guarded, Choice, |parts| {
        parts.havoc = |config| match config.any.first() {
            Some(symbol) => (config.clone(), symbol.clone()),
            None => guarded::new_symbol(config),
        };
    }),
    // The second side is tried only where the first is blocked.
    fault("first-true-guard", Guarded, Choice, |parts| {
        parts.statement = |executor, config| {
            let ("alt", [first, second]) = config.statement() else { return guarded::statement(executor, config) };
            let steps = executor.next(&config.clone().then(first)).into_iter();
            steps
                .flat_map(|step| if is_blocked(&step) { executor.next(&step.then(second)) } else { vec![step] })
                .collect()
        };
    }),
];

//! The initial state of a run, with streams that are long enough for it.

use super::Setup;
use crate::semantics::{Concrete, Halt, Limit};
use crate::spec::LanguageDef;
use crate::term::{Choices, Val, Variable, Word};
use std::ops::ControlFlow;

/// The draws that are made for a stream. A run that takes more is started again with the next number.
const DRAWS: [usize; 3] = [1 << 10, 1 << 14, 1 << 18];
const MOST_DRAWS: usize = 1 << 22;
/// Where all runs are followed, streams are compared at each step, so they are kept short.
pub(super) const FOR_ALL_RUNS: usize = DRAWS[0];

/// A random value of a variable that has a distribution. A stream repeats after so many `draws`.
pub fn drawn_value(variable: &Variable, choices: &mut Choices, draws: usize) -> Option<Val> {
    let distribution = variable.distribution.as_ref()?;
    Some(if variable.sort.is_stream() {
        Val::list(variable.sort, (0..draws).map(|_| choices.sample(distribution)).collect())
    } else {
        choices.sample(distribution)
    })
}

/// Each variable has choices of its own, so a longer stream from one seed begins as the shorter one does.
pub(super) fn initial_state(setup: &mut Setup, seed: u64, draws: usize) -> Vec<Word> {
    let initial = |(var, variable): (u64, &Variable)| {
        drawn_value(variable, &mut Choices::seeded(seed, var), draws).unwrap_or_else(|| variable.default_value())
    };
    let mut values: Vec<Val> = (0..).zip(setup.arena.vars()).map(initial).collect();
    for (var, value) in &setup.set {
        values[*var] = value.clone();
    }
    values.into_iter().map(|value| setup.arena.heap.pack(value)).collect()
}

/// How many draws the run needs so that no stream that was drawn for it repeats.
pub(super) fn needed(language: &LanguageDef, setup: &mut Setup, seed: u64, fuel: u64) -> usize {
    // A trial would not make the choices that the run does.
    if language.chooses(&setup.arena, setup.program) {
        return DRAWS[2];
    }
    DRAWS.into_iter().find(|&draws| suffice(language, setup, seed, fuel, draws)).unwrap_or(MOST_DRAWS)
}

fn suffice(language: &LanguageDef, setup: &mut Setup, seed: u64, fuel: u64, draws: usize) -> bool {
    let mark = setup.arena.mark();
    let state = initial_state(setup, seed, draws);
    let mut are_enough = true;
    Concrete::new(language).run_observed(&mut setup.arena, setup.program, &state, fuel, &mut |step, _, _| {
        are_enough = step.takes().iter().all(|take| take.position < draws as u64);
        if are_enough { ControlFlow::Continue(()) } else { ControlFlow::Break(Halt::Limit(Limit::Fuel)) }
    });
    setup.arena.rollback(mark);
    are_enough
}

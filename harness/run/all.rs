//! Every run of a program from one state.

use super::{Execution, Setup, draws, ending, gap, run};
use crate::Error;
use crate::semantics::{AnyValues, Concrete, Limit, MOST_CONFIGURATIONS, Reach, schedule_of};
use crate::spec::LanguageDef;
use crate::term::Value;
use std::ops::ControlFlow;

/// The steps that are taken again to write the schedules. The results after that have none.
const SCHEDULED_STEPS: u64 = 1 << 20;

/// The distinct results of a program, from [`Spec::run_all`](crate::Spec::run_all). It displays as `syncrete run --all`
/// prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct AllRuns {
    pub(crate) results: Vec<Execution>,
    pub(crate) may_never_end: bool,
    /// How many runs were given up, and the first reason.
    pub(crate) cut: Option<(usize, String)>,
    /// Those that were tried for `for any`, if a run took one.
    pub(crate) values: Vec<Value>,
    /// If anything was drawn.
    pub(crate) seed: Option<u64>,
}

impl AllRuns {
    /// One run for each outcome and last state.
    pub fn results(&self) -> &[Execution] {
        &self.results
    }

    /// Whether some run was seen to come back to a configuration, so that it can go on for ever.
    pub fn may_never_end(&self) -> bool {
        self.may_never_end
    }

    /// How many runs were given up at a limit.
    pub fn cut(&self) -> usize {
        self.cut.as_ref().map_or(0, |(runs, _)| *runs)
    }

    /// Whether these are all the results: no run was cut, and none took a value of `for any`, of which only some are tried.
    pub fn is_complete(&self) -> bool {
        self.cut.is_none() && self.values.iter().all(|value| value.sort() == crate::Sort::Bool)
    }
}

/// Comes to at most `fuel` configurations. What has a distribution and is not set is drawn from `seed`.
pub fn run_all(language: &LanguageDef, mut setup: Setup, fuel: u64, seed: u64) -> Result<AllRuns, Error> {
    if !language.chooses(&setup.arena, setup.program) {
        return run(language, setup, fuel, (seed, ""), &mut |_, _, _, _| ControlFlow::Continue(())).map(only);
    }
    let drawn = setup.drawn_variables();
    let state = draws::initial_state(&mut setup, seed, draws::FOR_ALL_RUNS);
    let Setup { mut arena, program, .. } = setup;
    let named = AnyValues::named_in(&arena, program, &state);
    let start = Reach::starting(program, &state, AnyValues::around(language, &mut arena, &named));
    let mut concrete = Concrete::new(language);
    let most = fuel.min(MOST_CONFIGURATIONS as u64) as usize;
    let reach = start.run(&mut concrete, &mut arena, most, |_| {});
    let reach = reach.map_err(|statement| gap(language, &arena, statement, concrete.state()))?;
    let mut results = Vec::new();
    let mut replayed = 0;
    for end in reach.ends() {
        replayed += end.steps;
        let schedule = (replayed <= SCHEDULED_STEPS).then(|| {
            let steps = reach.steps_to(&mut concrete, &mut arena, end.by);
            schedule_of(language, &arena, &steps)
        });
        let execution = ending(&arena, program, (Ok(end.program), end.steps), &end.state, &drawn);
        results.push(Execution { schedule: schedule.filter(|text| !text.is_empty()), ..execution });
    }
    let tried = reach.values.lists().iter().filter(|_| reach.took_any);
    let tried = tried.flat_map(|(sort, words)| words.iter().filter_map(|&word| arena.heap.unpack(word, *sort)));
    Ok(AllRuns {
        results,
        may_never_end: reach.has_cycle,
        cut: reach.limit.map(|limit| (reach.cut, limit.to_string())),
        values: tried.map(Value).collect(),
        seed: (!drawn.is_empty()).then_some(seed),
    })
}

/// Those of a program that makes no choice.
fn only(execution: Execution) -> AllRuns {
    let mut all =
        AllRuns { results: Vec::new(), may_never_end: false, cut: None, values: Vec::new(), seed: execution.seed };
    match execution.cut_reason() {
        None => all.results.push(Execution { seed: None, ..execution }),
        Some(reason) if reason == Limit::Cycle.to_string() => all.may_never_end = true,
        Some(reason) => all.cut = Some((1, reason.into())),
    }
    all
}

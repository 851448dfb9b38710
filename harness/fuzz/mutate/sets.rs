//! The results of a program that chooses, as sets that two versions of a spec can be compared by.

use super::versions::{Finish, Version};
use super::written::show_state;
use crate::semantics::{AnyValues, Applied, Reach};
use crate::term::{Arena, Id, Word};

/// The configurations of one state of a case.
const MOST_CONFIGURATIONS: usize = 64;
/// Of the results that the values of `for any` lead to, this many are written out.
const SAMPLES: usize = 3;

pub struct Results {
    pub finishes: Vec<Finish>,
    took_any: bool,
}

impl Version<'_> {
    /// `None` unless all runs have been followed. `see` is shown the rules of each step.
    pub(super) fn results(&mut self, program: Id, state: &[Word], mut see: impl FnMut(&[Applied])) -> Option<Results> {
        let values = AnyValues::pool(self.concrete.language, &mut self.arena, 0, program, state);
        let start = Reach::starting(program, state, values);
        let runs =
            start.run(&mut self.concrete, &mut self.arena, MOST_CONFIGURATIONS, |step| see(&step.applied)).ok()?;
        let mut finishes = Vec::new();
        for finish in runs.ends().map(|end| self.finish_at(end.program, &end.state)) {
            if !finishes.contains(&finish) {
                finishes.push(finish);
            }
        }
        (runs.cut == 0).then_some(Results { finishes, took_any: runs.took_any })
    }

    /// The results with many values for `for any`.
    pub(super) fn varied_results(&mut self, program: Id, state: &[Word]) -> Vec<Finish> {
        let named = AnyValues::named_in(&self.arena, program, state);
        let start = Reach::starting(program, state, AnyValues::around(self.concrete.language, &mut self.arena, &named));
        let runs = start.run(&mut self.concrete, &mut self.arena, 64 * MOST_CONFIGURATIONS, |_| {}).unwrap_or_default();
        runs.ends().map(|end| self.finish_at(end.program, &end.state)).collect()
    }
}

impl Results {
    pub fn is_like(&self, other: &Results) -> bool {
        self.finishes.len() == other.finishes.len() && self.finishes.iter().all(|own| other.finishes.contains(own))
    }

    /// What follows `ends` in an example that these results pass, and that `other` may not. No list holds all that the
    /// values of `for any` lead to, so there each outcome also stands with only the variables that `steady` shows to be so.
    pub fn endings(&self, arena: &Arena, other: &Results, steady: &[Finish]) -> String {
        let ending = |finish: &Finish, is_shown: &dyn Fn(usize) -> bool| {
            let state = show_state(arena, &finish.values, is_shown).map_or(String::new(), |state| format!(" {state}"));
            format!("{}{state}", arena.name(finish.outcome))
        };
        let is_written = |finish: &&Finish| !self.took_any || !other.finishes.contains(finish);
        let written = self.finishes.iter().filter(is_written).take(if self.took_any { SAMPLES } else { usize::MAX });
        let mut endings: Vec<String> = written.map(|finish| ending(finish, &|_| true)).collect();
        for finish in steady.iter().filter(|_| self.took_any) {
            let alike = || steady.iter().filter(|own| own.outcome == finish.outcome);
            let general = ending(finish, &|var| alike().all(|own| own.values[var] == finish.values[var]));
            if !endings.contains(&general) {
                endings.push(general);
            }
        }
        endings.join(" or ")
    }
}

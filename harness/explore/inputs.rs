//! Finding an input that takes a path: by changing the input of the path that it forked from, and else by a solver.

use super::facts::Facts;
use crate::search::{Effort, Goal, Search, SearchEnd};
use crate::solver::{Solution, Solver};
use crate::term::{Arena, CHECK_BITS, Id, Mark, PRINTED_NODES, Word};
use std::time::{Duration, Instant};

/// How many values one repair may change.
const CHANGES: u32 = 4;
/// What questions take beyond this may add up to [`PATIENCE`] time-outs, and then the solver is asked no more. Else a
/// loop over nonlinear arithmetic would wait for it at each of a thousand forks.
const EASY: Duration = Duration::from_millis(50);
const PATIENCE: u32 = 2;

pub enum Found {
    Input(Vec<Word>),
    Infeasible,
    Unknown,
}

/// What the solver was asked and where it failed.
#[derive(Clone, Debug, Default)]
pub struct SolverUse {
    pub name: Option<String>,
    pub calls: u64,
    /// Why it last gave no answer, or was not asked.
    pub trouble: Option<String>,
}

pub struct Finder {
    solver: Option<Solver>,
    pub used: SolverUse,
    /// What is left of the time for hard questions.
    patience: Duration,
    search: Search,
}

/// Rolls the arena back, but for the values of `state`.
fn keep_only(arena: &mut Arena, mark: Mark, state: &mut [Word], old: &[Word]) {
    let changed = (0..state.len()).filter(|&var| state[var] != old[var] && state[var].as_small().is_none());
    let values: Vec<_> =
        changed.filter_map(|var| Some((var, arena.heap.unpack(state[var], arena.vars()[var].sort)?))).collect();
    arena.rollback(mark);
    values.into_iter().for_each(|(var, value)| state[var] = arena.heap.pack(value));
}

impl Finder {
    pub fn new(solver: Option<Solver>) -> Finder {
        let used = SolverUse { name: solver.as_ref().map(|solver| solver.name().into()), ..SolverUse::default() };
        let patience = solver.as_ref().map_or(Duration::ZERO, |solver| solver.timeout * PATIENCE);
        Finder { solver, used, patience, search: Search::default() }
    }

    /// Whether evaluation finds that `condition` holds in `state`.
    pub fn holds(&mut self, arena: &mut Arena, condition: Id, state: &[Word]) -> bool {
        self.briefly(arena, |finder, arena| {
            let mark = arena.mark();
            let holds = finder.search.value(arena, condition, state) == Word::TRUE;
            arena.rollback(mark);
            holds
        })
    }

    /// A guess that makes huge numbers is given up early: there are many guesses, and each would be slow.
    fn briefly<T>(&mut self, arena: &mut Arena, work: impl FnOnce(&mut Finder, &mut Arena) -> T) -> T {
        let bits = std::mem::replace(&mut arena.heap.max_bits, CHECK_BITS);
        let result = work(self, arena);
        arena.heap.max_bits = bits;
        result
    }

    /// An input that satisfies the conditions, as near to `start` as is easy. `tries` bounds the guesses.
    pub fn find(&mut self, arena: &mut Arena, facts: &Facts, start: &[Word], tries: u32) -> Found {
        let (mark, mut state) = (arena.mark(), start.to_vec());
        let conditions: Vec<Id> = facts.conditions().collect();
        let goal = Goal { conditions: &conditions, bounds: &|arena, id| facts.range(arena, id) };
        let mut effort = Effort { batches: 0, moves: tries, depth: CHANGES };
        let end = self.briefly(arena, |finder, arena| finder.search.repair(arena, &goal, &mut state, &mut effort));
        let found = if end == SearchEnd::Found { Found::Input(state) } else { self.solve(arena, facts) };
        let Found::Input(mut state) = found else {
            arena.rollback(mark);
            return found;
        };
        keep_only(arena, mark, &mut state, start);
        Found::Input(state)
    }

    fn solve(&mut self, arena: &mut Arena, facts: &Facts) -> Found {
        let Some(solver) = &mut self.solver else { return Found::Unknown };
        // What is left out can only make the rest easier to satisfy, so `Unsat` still holds for the whole.
        let (small, large): (Vec<Id>, Vec<Id>) = facts.conditions().partition(|&id| arena.size(id) <= PRINTED_NODES);
        if self.patience.is_zero() {
            self.used.trouble = Some("the solver used up its time on hard conditions (see --timeout)".into());
            return Found::Unknown;
        }
        self.used.calls += 1;
        solver.timeout = solver.timeout.min(self.patience + EASY);
        let (start, answer) = (Instant::now(), solver.solve(arena, &small));
        self.patience = self.patience.saturating_sub(start.elapsed().saturating_sub(EASY));
        self.used.trouble = Some(match answer {
            Solution::Unsat => return Found::Infeasible,
            Solution::Sat(state) if large.iter().all(|&id| self.holds(arena, id, &state)) => {
                return Found::Input(state);
            }
            Solution::Sat(_) => "a condition is too large to send to the solver".into(),
            Solution::Unknown(why) => why,
        });
        Found::Unknown
    }
}

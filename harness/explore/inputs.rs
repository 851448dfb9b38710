//! Finding an input that takes a path: by repairing the input of the path that it forked from, and else by a solver.

use super::facts::Facts;
use crate::search::{Effort, Goal, Search, SearchEnd};
use crate::solver::{Solution, Solver};
use crate::term::{Arena, CHECK_BITS, Id, Mark, PRINTED_NODES, Val, Word};
use serde::Serialize;
use std::time::{Duration, Instant};

/// How many values one repair may change.
const REPAIR_DEPTH: u32 = 4;
/// A move costs about as much as its path has steps, and this many more. A repair may spend [`REPAIR_WORK`].
const MOVE_OVERHEAD: u64 = 128;
const REPAIR_WORK: u64 = 1 << 15;
const FEWEST_MOVES: u64 = 16;
/// What questions take beyond this may add up to [`PATIENCE`] time-outs, and then the solver is asked no more. Else a
/// loop over nonlinear arithmetic would wait for it at each of a thousand forks.
const EASY: Duration = Duration::from_millis(50);
const PATIENCE: u32 = 2;

pub enum Feasibility {
    ShownBy(Vec<Word>),
    Infeasible,
    Unknown,
}

/// What the solver was asked and where it failed.
#[derive(Clone, Debug, Default, Serialize)]
pub struct SolverUse {
    pub name: Option<String>,
    pub calls: u64,
    /// Why it last gave no answer, or was not asked.
    pub trouble: Option<String>,
}

pub struct InputFinder {
    search: Search,
    solver: Option<Solver>,
    pub used: SolverUse,
    /// What is left of the time for hard questions.
    patience: Duration,
}

/// Does `work` with numbers of at most `bits` bits.
pub fn with_bits<T>(arena: &mut Arena, bits: usize, work: impl FnOnce(&mut Arena) -> T) -> T {
    let usual = std::mem::replace(&mut arena.heap.max_bits, bits);
    let result = work(arena);
    arena.heap.max_bits = usual;
    result
}

/// Rolls the arena back, but for the values in which `state` differs from `old`.
fn roll_back_around(arena: &mut Arena, mark: Mark, state: &mut [Word], old: &[Word]) {
    let on_heap = (0..state.len()).filter(|&var| state[var] != old[var] && state[var].as_small().is_none());
    let unpack = |var: usize| Some((var, arena.heap.unpack(state[var], arena.vars()[var].sort)?));
    let values: Vec<(usize, Val)> = on_heap.filter_map(unpack).collect();
    arena.rollback(mark);
    for (var, value) in values {
        state[var] = arena.heap.pack(value);
    }
}

impl InputFinder {
    pub fn new(solver: Option<Solver>) -> InputFinder {
        let name = solver.as_ref().map(|solver| solver.name().into());
        let trouble = solver.as_ref().and_then(Solver::why_given_up).map(String::from);
        let used = SolverUse { name, calls: 0, trouble };
        let patience = solver.as_ref().map_or(Duration::ZERO, |solver| solver.timeout * PATIENCE);
        InputFinder { search: Search::default(), solver, used, patience }
    }

    /// Whether evaluation finds that `condition` holds in `state`. Like a repair, it gives up early on huge numbers:
    /// there are many such questions, and each would be slow.
    pub fn holds(&mut self, arena: &mut Arena, condition: Id, state: &[Word]) -> bool {
        let mark = arena.mark();
        let value = with_bits(arena, CHECK_BITS, |arena| self.search.value(arena, condition, state));
        arena.rollback(mark);
        value == Word::TRUE
    }

    /// An input that satisfies the conditions of a path of so many `steps`, as near to `start` as is easy.
    pub fn find(&mut self, arena: &mut Arena, facts: &Facts, start: &[Word], steps: u64) -> Feasibility {
        let mark = arena.mark();
        let conditions: Vec<Id> = facts.conditions().collect();
        let goal = Goal { conditions: &conditions, bounds: &|arena, id| facts.interval(arena, id) };
        let moves = (REPAIR_WORK / (steps + MOVE_OVERHEAD)).max(FEWEST_MOVES) as u32;
        let mut effort = Effort { batches: 0, moves, depth: REPAIR_DEPTH };
        let mut state = start.to_vec();
        let mut found =
            match with_bits(arena, CHECK_BITS, |arena| self.search.repair(arena, &goal, &mut state, &mut effort)) {
                SearchEnd::Found => Feasibility::ShownBy(state),
                SearchEnd::Impossible => Feasibility::Infeasible,
                SearchEnd::GaveUp => self.solve(arena, &conditions),
            };
        match &mut found {
            Feasibility::ShownBy(state) => roll_back_around(arena, mark, state, start),
            Feasibility::Infeasible | Feasibility::Unknown => arena.rollback(mark),
        }
        found
    }

    fn solve(&mut self, arena: &mut Arena, conditions: &[Id]) -> Feasibility {
        let Some(solver) = &mut self.solver else { return Feasibility::Unknown };
        if let Some(why) = solver.why_given_up().map(String::from) {
            return self.give_up(why);
        }
        if self.patience.is_zero() {
            return self.give_up("the solver used up its time on hard conditions (see --timeout)".into());
        }
        // What is left out can only make the rest easier to satisfy, so `Unsat` still holds for the whole.
        let (small, large): (Vec<Id>, Vec<Id>) = conditions.iter().partition(|&&id| arena.size(id) <= PRINTED_NODES);
        self.used.calls += 1;
        solver.timeout = solver.timeout.min(self.patience + EASY);
        let asked = Instant::now();
        let solution = solver.solve(arena, &small);
        self.patience = self.patience.saturating_sub(asked.elapsed().saturating_sub(EASY));
        match solution {
            Solution::Unsat => Feasibility::Infeasible,
            Solution::Sat(state) if large.iter().all(|&id| self.holds(arena, id, &state)) => {
                Feasibility::ShownBy(state)
            }
            Solution::Sat(_) => self.give_up("a condition is too large to send to the solver".into()),
            Solution::Unknown(why) => self.give_up(why),
        }
    }

    fn give_up(&mut self, why: String) -> Feasibility {
        self.used.trouble = Some(why);
        Feasibility::Unknown
    }
}

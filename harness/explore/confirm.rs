//! Checking a path against a concrete run from its input.

use super::inputs::with_bits;
use crate::semantics::{AnyValues, Branch, Concrete, Config, Halt, Limit, RUN_FUEL, schedule_of};
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, CHECK_BITS, Id, Word};
use std::ops::ControlFlow;

/// Runs that may grow a number to the full limit, which is slow. Later ones get the limit of `check`.
const LONG_RUNS: u32 = 4;
/// The rule applications that a run is given for each step of a very long path.
const FUEL_PER_STEP: u64 = 64;

pub struct Confirmer<'a> {
    concrete: Concrete<'a>,
    batch: Batch,
    program: Id,
    long_runs: u32,
}

impl<'a> Confirmer<'a> {
    pub fn new(language: &'a LanguageDef, program: Id) -> Confirmer<'a> {
        Confirmer { concrete: Concrete::new(language), batch: Batch::default(), program, long_runs: 0 }
    }

    /// Whether the run from `input` comes to the program and the state of `end` in as many steps.
    pub fn confirms(&mut self, arena: &mut Arena, input: &[Word], end: &Config, steps: u64) -> bool {
        if steps == 0 {
            return true;
        }
        let mark = arena.mark();
        let bits = if self.long_runs < LONG_RUNS { arena.heap.max_bits } else { CHECK_BITS };
        let agrees = with_bits(arena, bits, |arena| self.run_agrees(arena, input, end, steps));
        arena.rollback(mark);
        agrees
    }

    /// The schedule of a run from `input` that goes through these configurations, if there is one.
    pub fn schedule(
        &mut self,
        arena: &mut Arena,
        input: &[Word],
        way: &[&Config],
        values: &AnyValues,
    ) -> Option<String> {
        let mark = arena.mark();
        let steps = self.steps_along(arena, input, way, values);
        let schedule = steps.map(|steps| schedule_of(self.concrete.language, arena, &steps));
        arena.rollback(mark);
        schedule
    }

    fn steps_along(
        &mut self,
        arena: &mut Arena,
        input: &[Word],
        way: &[&Config],
        values: &AnyValues,
    ) -> Option<Vec<Branch>> {
        self.batch.load(input, 1);
        let mut steps: Vec<Branch> = Vec::new();
        for (from, to) in way.iter().zip(&way[1..]) {
            let state = steps.last().map_or(&input[..from.sigma.len()], |step| &step.state);
            let branches = self.concrete.branches(arena, (from.program, state), from.taken.into(), values).ok()?;
            let expected: Vec<Word> = to.sigma.iter().map(|&term| self.batch.value(arena, term, 0)).collect();
            let agrees = |branch: &Branch| {
                branch.target == to.program
                    && branch.values.len() == usize::from(to.taken - from.taken)
                    && branch.state.iter().zip(&expected).all(|(&own, &other)| arena.heap.same(own, other))
            };
            steps.push(branches.into_iter().find(agrees)?);
        }
        Some(steps)
    }

    fn run_agrees(&mut self, arena: &mut Arena, input: &[Word], end: &Config, steps: u64) -> bool {
        let fuel = RUN_FUEL.max(steps.saturating_mul(FUEL_PER_STEP));
        let mut steps_left = steps;
        let mut reached = None;
        let run = self.concrete.run_observed(arena, self.program, input, fuel, &mut |_, _, target| {
            steps_left -= 1;
            if steps_left > 0 {
                return ControlFlow::Continue(());
            }
            reached = Some(target);
            ControlFlow::Break(Halt::Limit(Limit::Fuel))
        });
        if let Err(Halt::Limit(Limit::Value | Limit::Work)) = run.end {
            self.long_runs += 1;
        }
        // A run that repeats itself stops early, and agrees with a path that was cut.
        if run.end == Err(Halt::Limit(Limit::Cycle)) && !arena.is_outcome(end.program) {
            return true;
        }
        reached == Some(end.program) && self.state_agrees(arena, input, &end.sigma)
    }

    fn state_agrees(&mut self, arena: &mut Arena, input: &[Word], sigma: &[Id]) -> bool {
        self.batch.load(input, 1);
        sigma.iter().zip(self.concrete.state()).all(|(&term, &actual)| {
            let expected = self.batch.value(arena, term, 0);
            arena.heap.same(expected, actual)
        })
    }
}

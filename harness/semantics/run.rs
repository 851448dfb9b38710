//! Concrete runs: steps until an outcome or a limit.

use super::{Concrete, Halt, Limit, MAX_NODES};
use crate::term::{Arena, Id, Val, Word};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// For each unit of fuel, a run may evaluate this many nodes of large expressions, and build 16 times as many bytes.
const WORK_PER_FUEL: u64 = 32;
/// Values that the run no longer needs are dropped after this many bytes.
const COLLECT_AFTER: u64 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// The outcome. [`Concrete::state`] is the last state either way.
    pub end: Result<Id, Halt>,
    pub steps: u64,
    /// How often a loop went round; see [`Rule::loops`](crate::spec::Rule::loops).
    pub rounds: u64,
}

/// Is shown each step and its target. To stop the run, it gives the reason.
pub type Observer<'o, 'a> = &'o mut dyn FnMut(&Concrete<'a>, &Arena, Id) -> ControlFlow<Halt>;

impl<'a> Concrete<'a> {
    /// Runs `program` from `state` for at most `fuel` rule applications.
    pub fn run(&mut self, arena: &mut Arena, program: Id, state: &[Word], fuel: u64) -> Run {
        self.run_observed(arena, program, state, fuel, &mut |_, _, _| ControlFlow::Continue(()))
    }

    /// As [`Concrete::run`]. The words of a state are valid only until the next step.
    pub fn run_observed(
        &mut self,
        arena: &mut Arena,
        mut program: Id,
        state: &[Word],
        fuel: u64,
        observe: Observer<'_, 'a>,
    ) -> Run {
        self.load(state);
        self.fuel = fuel;
        self.work = fuel.saturating_add(1 << 12).saturating_mul(WORK_PER_FUEL);
        let (nodes, values, mut collected) = (arena.node_count(), arena.heap.count(), arena.heap.traffic);
        let most_traffic = collected.saturating_add(self.work.saturating_mul(16));
        let (mut steps, mut rounds) = (0u64, 0);
        // Brent's method: compare with the configuration after the last power of two of steps.
        let mut seen: (Id, SmallVec<[Word; 8]>) = (Id::DONE, SmallVec::new());
        let end = loop {
            if arena.is_outcome(program) {
                break Ok(program);
            }
            if program == seen.0 && seen.1.iter().zip(self.state()).all(|(&a, &b)| arena.heap.same(a, b)) {
                break Err(Halt::Limit(Limit::Cycle));
            }
            if arena.heap.traffic > most_traffic || arena.node_count() - nodes > MAX_NODES {
                break Err(Halt::Limit(if arena.heap.traffic > most_traffic { Limit::Work } else { Limit::Nodes }));
            }
            if arena.heap.traffic - collected > COLLECT_AFTER {
                self.collect(arena, values);
                (collected, seen.0) = (arena.heap.traffic, Id::DONE);
            }
            if steps >= 2 && steps.is_power_of_two() {
                seen = (program, SmallVec::from_slice(self.state()));
            }
            program = match self.advance(arena, program) {
                Ok(target) => target,
                Err(halt) => break Err(halt),
            };
            steps += 1;
            rounds += self.applied.iter().filter(|applied| self.language.rules[applied.rule].loops).count() as u64;
            if let ControlFlow::Break(halt) = observe(self, arena, program) {
                break Err(halt);
            }
        };
        Run { end, steps, rounds }
    }

    /// Drops every value made since the run began, but those of the current state. A step makes no literal, so no
    /// term refers to them.
    #[cold]
    fn collect(&mut self, arena: &mut Arena, values: usize) {
        let live: Vec<Option<Val>> =
            self.state().iter().zip(arena.vars()).map(|(&word, var)| arena.heap.unpack(word, var.sort)).collect();
        arena.heap.truncate(values);
        for (word, value) in self.state_mut().iter_mut().zip(live) {
            *word = value.map_or(Word::LIMIT, |value| arena.heap.pack(value));
        }
    }
}

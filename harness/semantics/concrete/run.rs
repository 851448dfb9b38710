//! Concrete runs: steps until an outcome or a limit.

use super::Concrete;
use crate::semantics::{Halt, Limit, MAX_NODES};
use crate::term::{Arena, HeapMark, Id, Val, Word};
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// For each unit of fuel, a run may evaluate this many nodes of large expressions.
const WORK_PER_FUEL: u64 = 32;
/// Every run may do the work of this much more fuel than it has.
const SPARE_WORK_FUEL: u64 = 1 << 12;
/// The bytes of values that a run may build for each node that it may evaluate.
const BYTES_PER_WORK: u64 = 16;
/// Values that the run no longer needs are dropped after this many bytes.
const COLLECT_AFTER: u64 = 1 << 20;

#[derive(Clone, Copy, Debug)]
pub struct Run {
    /// The outcome. [`Concrete::state`] is the last state either way.
    pub end: Result<Id, Halt>,
    pub steps: u64,
    /// How often a loop went round; see [`Concrete::rounds`].
    pub rounds: u64,
}

/// Is shown each step and its target. To stop the run, it gives the reason.
pub type Observer<'o, 'a> = &'o mut dyn FnMut(&Concrete<'a>, &Arena, Id) -> ControlFlow<Halt>;

/// What the arena held when a run began, and how far it may grow.
struct Room {
    most_nodes: usize,
    most_traffic: u64,
    values_before: HeapMark,
    /// The traffic at the last collection.
    collected: u64,
}

/// Brent's method for cycles: the configuration after the last power of two of steps.
struct Checkpoint {
    program: Id,
    state: SmallVec<[Word; 8]>,
}

impl Checkpoint {
    /// Is like no configuration that is still running.
    fn none() -> Checkpoint {
        Checkpoint { program: Id::DONE, state: SmallVec::new() }
    }

    #[inline(always)]
    fn is_at(&self, arena: &Arena, program: Id, state: &[Word]) -> bool {
        program == self.program && self.state.iter().zip(state).all(|(&then, &now)| arena.heap.same(then, now))
    }
}

impl<'a> Concrete<'a> {
    /// Runs `program` from `state` for at most `fuel` rule applications.
    pub fn run(&mut self, arena: &mut Arena, program: Id, state: &[Word], fuel: u64) -> Run {
        self.run_observed(arena, program, state, fuel, &mut |_, _, _| ControlFlow::Continue(()))
    }

    /// As [`Concrete::run`]. The words of a state are valid only until the next step.
    pub fn run_observed(
        &mut self,
        arena: &mut Arena,
        program: Id,
        state: &[Word],
        fuel: u64,
        observe: Observer<'_, 'a>,
    ) -> Run {
        let advance = |this: &mut Self, arena: &mut Arena, program| Ok((this.advance(arena, program)?, false));
        self.run_by(arena, (program, state), fuel, advance, observe)
    }

    /// A run in which `advance` takes each step, and gives its target and whether that was a choice.
    #[inline(always)]
    pub fn run_by(
        &mut self,
        arena: &mut Arena,
        (mut program, state): (Id, &[Word]),
        fuel: u64,
        mut advance: impl FnMut(&mut Self, &mut Arena, Id) -> Result<(Id, bool), Halt>,
        observe: Observer<'_, 'a>,
    ) -> Run {
        self.load(state);
        self.fuel = fuel;
        self.work = fuel.saturating_add(SPARE_WORK_FUEL).saturating_mul(WORK_PER_FUEL);
        let mut room = Room {
            most_nodes: arena.node_count() + MAX_NODES,
            most_traffic: arena.heap.traffic.saturating_add(self.work.saturating_mul(BYTES_PER_WORK)),
            values_before: arena.heap.mark(),
            collected: arena.heap.traffic,
        };
        let mut checkpoint = Checkpoint::none();
        let mut steps = 0u64;
        let mut rounds = 0;
        let end = loop {
            if arena.is_outcome(program) {
                break Ok(program);
            }
            if checkpoint.is_at(arena, program, self.state()) {
                break Err(Halt::Limit(Limit::Cycle));
            }
            if arena.heap.traffic > room.most_traffic {
                break Err(Halt::Limit(Limit::Work));
            }
            if arena.node_count() > room.most_nodes {
                break Err(Halt::Limit(Limit::Nodes));
            }
            if arena.heap.traffic - room.collected > COLLECT_AFTER {
                self.collect(arena, &mut room);
                checkpoint = Checkpoint::none();
            }
            if steps >= 2 && steps.is_power_of_two() {
                checkpoint = Checkpoint { program, state: SmallVec::from_slice(self.state()) };
            }
            program = match advance(self, arena, program) {
                Ok((target, false)) => target,
                // Another choice might leave a cycle that this one is on.
                Ok((target, true)) => {
                    checkpoint = Checkpoint::none();
                    target
                }
                Err(halt) => break Err(halt),
            };
            steps += 1;
            rounds += self.rounds();
            if let ControlFlow::Break(halt) = observe(self, arena, program) {
                break Err(halt);
            }
        };
        Run { end, steps, rounds }
    }

    /// Drops every value made since the run began, but those of the current state. A step makes no literal but
    /// an address, which is not on the heap, so no term refers to them.
    #[cold]
    fn collect(&mut self, arena: &mut Arena, room: &mut Room) {
        let live: Vec<Option<Val>> =
            self.state().iter().zip(arena.vars()).map(|(&word, var)| arena.heap.unpack(word, var.sort)).collect();
        arena.heap.rollback(room.values_before);
        for (word, value) in self.eval.words.iter_mut().zip(live) {
            *word = value.map_or(Word::LIMIT, |value| arena.heap.pack(value));
        }
        room.collected = arena.heap.traffic;
    }
}

//! The truth that a configuration of the engine's is compared with.

use super::court::{Checked, Court};
use super::ruling::Admitted;
use crate::engine::Answer;
use crate::semantics::Halt;
use crate::term::{Arena, Batch, Head, Id, Lanes, Word, lanes, lanes_where};

/// For each state of a batch, a program or an outcome, and a state. Only those that have been set have meaning.
#[derive(Clone, Default)]
pub struct Expected {
    programs: Vec<Id>,
    states: Vec<Word>,
    width: usize,
}

/// What became of the states from which a concrete step was tried. The rest met a limit.
#[derive(Clone, Copy, Default)]
pub struct Steps {
    pub taken: Lanes,
    pub undefined: Lanes,
}

impl Expected {
    /// Makes room for a batch of states of `width` variables.
    #[inline]
    pub fn reserve(&mut self, width: usize) {
        self.width = width;
        self.programs.resize(Batch::MAX, Id::DONE);
        self.states.resize(Batch::MAX * width, Word::ZERO);
    }

    #[inline(always)]
    pub fn program(&self, lane: usize) -> Id {
        self.programs[lane]
    }

    #[inline(always)]
    pub fn state(&self, lane: usize) -> &[Word] {
        &self.states[lane * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn state_mut(&mut self, lane: usize) -> &mut [Word] {
        &mut self.states[lane * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn set_program(&mut self, lane: usize, program: Id) {
        self.programs[lane] = program;
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, program: Id, state: &[Word]) {
        self.set_program(lane, program);
        // A state is a few words, for which a loop is quicker than a call to copy memory.
        for (to, word) in self.state_mut(lane).iter_mut().zip(state) {
            *to = *word;
        }
    }

    /// Takes the concrete step of `program` from each of the states `wanted` of `from`.
    #[inline]
    pub fn step_all(&mut self, court: &mut Court<'_>, program: Id, from: &[Word], wanted: Lanes) -> Checked<Steps> {
        let width = court.arena.vars().len();
        self.reserve(width);
        let mut steps = Steps::default();
        for lane in lanes(wanted) {
            match court.concrete.step(&mut court.arena, program, &from[lane * width..][..width]) {
                Ok(_) if court.concrete.undefined().is_some() => steps.undefined |= 1 << lane,
                Ok(target) if court.arena.is_discarded(target) => {
                    steps.undefined |= 1 << lane;
                    court.stats.count_rules(&court.concrete.applied);
                }
                Ok(target) => {
                    steps.taken |= 1 << lane;
                    self.set(lane, target, court.concrete.state());
                    if let Head::Outcome(outcome) = court.arena.head(target) {
                        court.stats.last_steps[outcome.index()] += 1;
                    }
                    court.stats.count_rules(&court.concrete.applied);
                }
                Err(Halt::Stuck(statement)) => return Err(court.stuck(statement, lane)),
                Err(Halt::Limit(_)) => {}
            }
        }
        Ok(steps)
    }

    /// Notes in `seen` whether `(program, sigma)` is as expected, in each of the states `wanted`.
    #[inline]
    pub fn compare(
        &self,
        arena: &mut Arena,
        batch: &mut Batch,
        program: Id,
        sigma: &[Id],
        wanted: Lanes,
        seen: &mut Admitted,
    ) {
        let mut wrong = lanes_where(wanted, |lane| self.programs[lane] != program);
        let mut unknown = 0;
        let same_program = wanted & !wrong;
        for (var, &term) in sigma.iter().enumerate() {
            if same_program == 0 || term == Answer::UNSTATED || !arena.compares(program, var) {
                continue;
            }
            let values = batch.values(arena, term, same_program);
            for lane in lanes(same_program) {
                if arena.heap.same(values[lane], self.states[lane * self.width + var]) {
                    continue;
                }
                if values[lane] == Word::LIMIT {
                    unknown |= 1 << lane;
                } else {
                    wrong |= 1 << lane;
                }
            }
        }
        seen.wrong |= wrong;
        seen.unknown |= unknown & !wrong;
        seen.right |= wanted & !wrong & !unknown;
    }
}

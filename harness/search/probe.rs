//! Evaluating terms in the states that a search tries.

use super::Search;
use crate::term::{Arena, Batch, Evaluator, Id, Lanes, Val, Word, lanes};
use dashu_ratio::RBig;

/// A term of more nodes than this may share subterms many times over, and is evaluated with a memo.
const MEMO_FROM: u32 = 64;

/// Evaluates totally, in one state at a time.
#[derive(Debug, Default)]
pub(super) struct Prober {
    evaluator: Evaluator,
    batch: Batch,
    /// Whether the batch holds the evaluator's state. Most searches meet no term that needs it.
    batch_is_current: bool,
}

impl Prober {
    #[inline]
    pub fn load(&mut self, state: &[Word]) {
        self.evaluator.load(state);
        self.batch_is_current = false;
    }

    #[inline]
    pub fn value(&mut self, arena: &mut Arena, id: Id) -> Word {
        if arena.size(id) < MEMO_FROM {
            return self.evaluator.eval(arena, id, 0);
        }
        if !self.batch_is_current {
            self.batch.load(&self.evaluator.words, 1);
            self.batch_is_current = true;
        }
        self.batch.value(arena, id, 0)
    }

    #[inline]
    pub fn holds(&mut self, arena: &mut Arena, condition: Id) -> bool {
        self.value(arena, condition) == Word::TRUE
    }

    #[inline]
    pub fn number(&mut self, arena: &mut Arena, id: Id) -> Option<RBig> {
        let word = self.value(arena, id);
        match word.as_small() {
            Some(small) if arena.sort(id).is_numeric() => Some(small.into()),
            _ => arena.heap.view(word, arena.sort(id))?.ratio(),
        }
    }
}

/// What a condition comes to in a batch of states.
pub(super) struct Tested {
    pub holds: Lanes,
    /// Where a number grows too long to tell.
    pub unknown: Lanes,
}

impl Search {
    /// The total value of a term in a state.
    pub fn value(&mut self, arena: &mut Arena, id: Id, state: &[Word]) -> Word {
        self.prober.load(state);
        self.prober.value(arena, id)
    }

    /// The first of `states` that satisfies `condition`.
    pub fn first<'s>(&mut self, arena: &mut Arena, condition: Id, states: &'s [Vec<Val>]) -> Option<&'s Vec<Val>> {
        states.chunks(Batch::MAX).find_map(|batch| {
            let lane = lanes(self.test(arena, condition, batch).holds).next()?;
            Some(&batch[lane])
        })
    }

    /// The places of those `conditions` that `state` satisfies.
    pub fn holding(&mut self, arena: &mut Arena, conditions: &[Id], state: &[Val]) -> Vec<usize> {
        let mark = arena.mark();
        let words: Vec<Word> = state.iter().map(|value| arena.heap.pack(value.clone())).collect();
        self.prober.load(&words);
        let holding = (0..conditions.len()).filter(|&place| self.prober.holds(arena, conditions[place])).collect();
        arena.rollback(mark);
        holding
    }

    /// Tests up to [`Batch::MAX`] states at once, and leaves the arena as it was.
    pub(super) fn test(&mut self, arena: &mut Arena, condition: Id, states: &[Vec<Val>]) -> Tested {
        let mark = arena.mark();
        let words: Vec<Word> = states.iter().flatten().map(|value| arena.heap.pack(value.clone())).collect();
        let batch = &mut self.prober.batch;
        batch.load(&words, states.len());
        let (holds, unknown) = batch.test(arena, condition, batch.all());
        self.prober.batch_is_current = false;
        arena.rollback(mark);
        Tested { holds, unknown }
    }
}

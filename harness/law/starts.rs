//! `s∘σ` for each initial state of a case, and what φ says of it.

use crate::case::Input;
use crate::term::{Arena, Evaluator, Lanes, Word};
use smallvec::SmallVec;

#[derive(Default)]
pub struct Starts {
    /// The states, one after another.
    pub words: Vec<Word>,
    /// σ is defined and within the limits.
    pub defined: Lanes,
    /// So is φ, and it holds; or it does not.
    pub inside: Lanes,
    pub outside: Lanes,
    /// σ or φ is undefined.
    pub discarded: Lanes,
    eval: Evaluator,
}

impl Starts {
    /// Evaluates σ and φ in each state, with the concrete side's evaluator.
    pub fn evaluate(&mut self, arena: &mut Arena, input: &Input) {
        let width = input.sigma.len();
        let changed: SmallVec<[usize; 8]> = input.changed(arena).collect();
        self.words.clone_from(&input.states);
        self.defined = 0;
        self.inside = 0;
        self.outside = 0;
        self.discarded = 0;
        self.eval.load(&input.states);
        for lane in 0..input.lanes {
            let start = lane * width;
            let mut too_large = false;
            self.eval.undefined = false;
            for &var in &changed {
                self.words[start + var] = self.eval.eval(arena, input.sigma[var], start as u32);
                too_large |= self.words[start + var] == Word::LIMIT;
            }
            if !self.eval.undefined && !too_large {
                self.defined |= 1 << lane;
            }
            match self.eval.eval(arena, input.pc, start as u32) {
                _ if self.eval.undefined => self.discarded |= 1 << lane,
                Word::TRUE if !too_large => self.inside |= 1 << lane,
                Word::FALSE if !too_large => self.outside |= 1 << lane,
                _ => {}
            }
        }
    }

    pub fn state(&self, input: &Input, lane: usize) -> &[Word] {
        &self.words[lane * input.sigma.len()..][..input.sigma.len()]
    }
}

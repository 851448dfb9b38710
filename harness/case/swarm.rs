//! Swarm testing: each case switches some operators and statements off, which makes the rest dense.

use super::odds::Weighted;
use super::weights::{self, SwarmDensity};
use crate::term::Choices;
use smallvec::SmallVec;

/// Each word of a swarm holds the switches of this many operators, and then those of this many forms. So one draw
/// serves most languages, and a larger one takes more words.
const OPERATORS_IN_WORD: usize = 40;
const FORMS_IN_WORD: usize = u64::BITS as usize - OPERATORS_IN_WORD;

/// The bit of a swarm that switches one operator or one form. No two share a bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Switch {
    word: usize,
    mask: u64,
}

impl Switch {
    pub fn of_operator(number: usize) -> Switch {
        Switch { word: number / OPERATORS_IN_WORD, mask: 1 << (number % OPERATORS_IN_WORD) }
    }

    pub fn of_form(number: usize) -> Switch {
        Switch { word: number / FORMS_IN_WORD, mask: 1 << (OPERATORS_IN_WORD + number % FORMS_IN_WORD) }
    }

    /// How many words hold the switches of so many operators and forms.
    pub fn words(operators: usize, forms: usize) -> usize {
        operators.div_ceil(OPERATORS_IN_WORD).max(forms.div_ceil(FORMS_IN_WORD))
    }
}

/// The operators and forms that are switched on. By default all are.
#[derive(Clone, Debug, Default)]
pub struct Swarm {
    words: SmallVec<[u64; 4]>,
}

impl Swarm {
    pub fn draw(choices: &mut Choices, words: usize) -> Swarm {
        let words = match weights::SWARM.draw(choices) {
            SwarmDensity::All => SmallVec::new(),
            SwarmDensity::ThreeQuarters => (0..words).map(|_| choices.bits() | choices.bits()).collect(),
            SwarmDensity::Half => (0..words).map(|_| choices.bits()).collect(),
        };
        Swarm { words }
    }

    #[inline]
    pub fn is_on(&self, switch: Switch) -> bool {
        self.words.get(switch.word).is_none_or(|word| word & switch.mask != 0)
    }
}

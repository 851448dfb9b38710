//! Values from quickcheck's `Arbitrary`.
//!
//! An input is the seed and the size of a `Gen`, and then the place of each value that is taken from those that `shrink`
//! gives for the one before.

use super::source::{Answer, Input, MakeSource, Source};
use super::{OwnCheck, ProgramCheck, Sample, Semantics};
use crate::term::Choices;
use quickcheck::{Arbitrary, Gen};

/// The size of the values goes round this many, from the least on.
const SIZES: u64 = 30;
const LEAST_SIZE: u64 = 2;
/// `shrink` need not ever end.
const MOST_CANDIDATES: usize = 50_000;
/// A simple value comes from up to this many random moves, each to one of the first few candidates.
const MOST_RANDOM_MOVES: usize = 8;
const RANDOM_CANDIDATES: [usize; 3] = [1, 4, 128];

impl<S: Semantics> OwnCheck<'_, S> {
    /// Draws cases from the quickcheck `Arbitrary` of the four types, and shrinks them as it does.
    pub fn quickcheck(mut self) -> Self
    where
        Sample<S>: Arbitrary,
    {
        self.samples.source = Some(source());
        self
    }
}

impl<P: Arbitrary, S: Arbitrary> ProgramCheck<'_, P, S> {
    /// Draws programs and states from their quickcheck `Arbitrary`, and shrinks them as it does.
    pub fn quickcheck(mut self) -> Self {
        self.plan.programs.source = Some(source());
        self.plan.states.source = Some(source());
        self
    }
}

fn source<'a, T: Arbitrary>() -> MakeSource<'a, T> {
    Box::new(|| Box::new(FromQuickcheck))
}

struct FromQuickcheck;

impl<T: Arbitrary> Source<T> for FromQuickcheck {
    fn library(&self) -> &'static str {
        "quickcheck"
    }

    fn draw(&self, seed: u64, number: u64) -> Option<(T, Input)> {
        let input = vec![seed, LEAST_SIZE + number % SIZES];
        Some((self.build(&input)?, input))
    }

    fn draw_simple(&self, seed: u64, number: u64) -> Option<(T, Input)> {
        let (mut value, mut input): (T, _) = self.draw(seed, number)?;
        let mut choices = Choices::seeded(seed, 0);
        for _ in 0..=choices.below(MOST_RANDOM_MOVES) {
            let among = RANDOM_CANDIDATES[choices.below(RANDOM_CANDIDATES.len())];
            let Some((place, simpler)) = value.shrink().take(choices.below(among) + 1).enumerate().last() else {
                break;
            };
            value = simpler;
            input.push(place as u64);
        }
        Some((value, input))
    }

    fn build(&self, input: &[u64]) -> Option<T> {
        let [seed, size, places @ ..] = input else { return None };
        if !(LEAST_SIZE..LEAST_SIZE + SIZES).contains(size) {
            return None;
        }
        let drawn = T::arbitrary(&mut Gen::from_size_and_seed(*size as usize, *seed));
        places.iter().try_fold(drawn, |value, &place| value.shrink().take(MOST_CANDIDATES).nth(place.try_into().ok()?))
    }

    fn shrink(&self, input: &[u64], offer: &mut dyn FnMut(T, Input) -> Answer) {
        let Some(best): Option<T> = self.build(input) else { return };
        let mut input = input.to_vec();
        let mut candidates = best.shrink().take(MOST_CANDIDATES).zip(0..);
        while let Some((candidate, place)) = candidates.next() {
            match offer(candidate.clone(), [&input[..], &[place]].concat()) {
                Answer::Kept => {
                    input.push(place);
                    candidates = candidate.shrink().take(MOST_CANDIDATES).zip(0..);
                }
                Answer::Refused => {}
                Answer::Enough => return,
            }
        }
    }
}

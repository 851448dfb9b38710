//! Cases from quickcheck's `Arbitrary`.

use super::{CaseSource, OwnCheck, SHRINK_TRIALS, Sample, Semantics};
use quickcheck::{Arbitrary, Gen};

/// The size of the cases goes round this many values, from the least on.
const SIZES: u64 = 30;
const LEAST_SIZE: usize = 2;

impl<S: Semantics> OwnCheck<'_, S> {
    /// Draws cases from the quickcheck `Arbitrary` of the four types, and shrinks them as it does.
    pub fn quickcheck(mut self) -> Self
    where
        Sample<S>: Arbitrary,
    {
        self.source = Some(Box::new(|| Box::new(FromQuickcheck)));
        self
    }
}

struct FromQuickcheck;

impl<T: Arbitrary> CaseSource<T> for FromQuickcheck {
    fn draw(&self, seed: u64, number: u64) -> Option<T> {
        let size = LEAST_SIZE + (number % SIZES) as usize;
        Some(T::arbitrary(&mut Gen::from_size_and_seed(size, seed)))
    }

    fn shrink(&self, seed: u64, number: u64, fails: &mut dyn FnMut(&T) -> bool) -> Option<T> {
        let mut best: T = self.draw(seed, number)?;
        while let Some(simpler) = best.shrink().take(SHRINK_TRIALS).find(|sample| fails(sample)) {
            best = simpler;
        }
        Some(best)
    }
}

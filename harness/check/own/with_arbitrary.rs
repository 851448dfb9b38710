//! Cases from `arbitrary::Arbitrary`, which builds a value from bytes.

use super::{CaseSource, OwnCheck, Sample, Semantics};
use crate::term::Choices;
use arbitrary::{Arbitrary, Unstructured};
use std::ops::Range;

/// The cases get these many bytes in turn.
const LENGTHS: [usize; 5] = [32, 64, 128, 256, 512];
/// The lengths of the runs of bytes that shrinking changes at once: these, and then each up to `SHORT_RUNS`.
const LONG_RUNS: [usize; 3] = [256, 64, 32];
const SHORT_RUNS: usize = 20;
/// A long run moves on by one byte more for every so many that it has.
const BYTES_PER_STRIDE: usize = 24;

impl<S: Semantics> OwnCheck<'_, S> {
    /// Draws cases from the `arbitrary::Arbitrary` of the four types. That has no shrinker, so the bytes are shrunk.
    pub fn arbitrary(mut self) -> Self
    where
        Sample<S>: for<'b> Arbitrary<'b>,
    {
        self.source = Some(Box::new(|| Box::new(FromBytes)));
        self
    }
}

struct FromBytes;

impl<T: for<'b> Arbitrary<'b>> CaseSource<T> for FromBytes {
    fn draw(&self, seed: u64, number: u64) -> Option<T> {
        build(&random_bytes(seed, number))
    }

    fn shrink(&self, seed: u64, number: u64, fails: &mut dyn FnMut(&T) -> bool) -> Option<T> {
        let mut bytes_fail = |bytes: &[u8]| build(bytes).is_some_and(|sample| fails(&sample));
        build(&shrink_bytes(random_bytes(seed, number), &mut bytes_fail))
    }
}

fn build<T: for<'b> Arbitrary<'b>>(bytes: &[u8]) -> Option<T> {
    Unstructured::new(bytes).arbitrary().ok()
}

fn random_bytes(seed: u64, number: u64) -> Vec<u8> {
    let mut choices = Choices::seeded(seed, 0);
    let length = LENGTHS[(number % LENGTHS.len() as u64) as usize];
    (0..length).map(|_| choices.below(1 << u8::BITS) as u8).collect()
}

/// Deletes, zeroes and lowers runs of bytes for as long as the result still fails.
fn shrink_bytes(mut best: Vec<u8>, fails: &mut dyn FnMut(&[u8]) -> bool) -> Vec<u8> {
    loop {
        let before = best.clone();
        for length in LONG_RUNS.into_iter().chain((1..=SHORT_RUNS).rev()) {
            shrink_runs(&mut best, length, fails);
        }
        if best == before {
            return best;
        }
    }
}

fn shrink_runs(best: &mut Vec<u8>, length: usize, fails: &mut dyn FnMut(&[u8]) -> bool) {
    let mut start = 0;
    while start < best.len() {
        let is_simpler = |candidate: &Vec<u8>| (candidate.len(), candidate) < (best.len(), &*best);
        let candidates = changes(best, start..start + length);
        match candidates.into_iter().find(|candidate| is_simpler(candidate) && fails(candidate)) {
            Some(simpler) => *best = simpler,
            None => start += 1 + length / BYTES_PER_STRIDE,
        }
    }
}

/// The bytes with a run of them deleted or zeroed, and with a single one lowered. The run may go past their end.
fn changes(bytes: &[u8], run: Range<usize>) -> Vec<Vec<u8>> {
    let end = run.end.min(bytes.len());
    let with = |middle: &[u8]| [&bytes[..run.start], middle, &bytes[end..]].concat();
    let mut changed = vec![with(&[]), with(&vec![0; end - run.start])];
    if run.len() == 1 {
        let byte = bytes[run.start];
        changed.extend([1, byte / 2, byte.saturating_sub(1)].map(|lower| with(&[lower])));
    }
    changed
}

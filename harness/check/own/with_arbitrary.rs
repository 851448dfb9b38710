//! Values from `arbitrary::Arbitrary`, which builds one from bytes. An input is those bytes.

use super::source::{Answer, Input, MakeSource, Source};
use super::{OwnCheck, ProgramCheck, Sample, Semantics};
use crate::term::Choices;
use arbitrary::{Arbitrary, Unstructured};
use std::ops::Range;

/// The values get these many bytes in turn.
const LENGTHS: [usize; 5] = [32, 64, 128, 256, 512];
/// The bytes of a simple value are a few words of one of these lengths, in any order.
const WORD_LENGTHS: [usize; 4] = [1, 2, 4, 8];
const SMALL_NUMBERS: Range<i64> = -4..5;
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
        self.samples.source = Some(source());
        self
    }
}

impl<P: for<'b> Arbitrary<'b>, S: for<'b> Arbitrary<'b>> ProgramCheck<'_, P, S> {
    /// Draws programs and states from their `arbitrary::Arbitrary`. That has no shrinker, so the bytes are shrunk.
    pub fn arbitrary(mut self) -> Self {
        self.plan.programs.source = Some(source());
        self.plan.states.source = Some(source());
        self
    }
}

fn source<'a, T: for<'b> Arbitrary<'b>>() -> MakeSource<'a, T> {
    Box::new(|| Box::new(FromBytes))
}

struct FromBytes;

impl<T: for<'b> Arbitrary<'b>> Source<T> for FromBytes {
    fn library(&self) -> &'static str {
        "arbitrary"
    }

    fn draw(&self, seed: u64, number: u64) -> Option<(T, Input)> {
        build(&random_bytes(seed, number))
    }

    fn draw_simple(&self, seed: u64, number: u64) -> Option<(T, Input)> {
        build(&simple_bytes(seed, number))
    }

    fn build(&self, input: &[u64]) -> Option<T> {
        Some(build(&bytes_of(input)?)?.0)
    }

    fn shrink(&self, input: &[u64], offer: &mut dyn FnMut(T, Input) -> Answer) {
        let Some(bytes) = bytes_of(input) else { return };
        shrink_bytes(bytes, &mut |bytes| {
            build(bytes).is_some_and(|(value, input)| offer(value, input) == Answer::Kept)
        });
    }
}

fn build<T: for<'b> Arbitrary<'b>>(bytes: &[u8]) -> Option<(T, Input)> {
    Some((Unstructured::new(bytes).arbitrary().ok()?, bytes.iter().map(|&byte| byte.into()).collect()))
}

fn bytes_of(input: &[u64]) -> Option<Vec<u8>> {
    input.iter().map(|&number| number.try_into().ok()).collect()
}

fn length(number: u64) -> usize {
    LENGTHS[(number % LENGTHS.len() as u64) as usize]
}

fn random_bytes(seed: u64, number: u64) -> Vec<u8> {
    let mut choices = Choices::seeded(seed, 0);
    (0..length(number)).map(|_| choices.below(1 << u8::BITS) as u8).collect()
}

/// Zero, two small numbers and a random one, again and again, so that fields of the words' length are often equal.
fn simple_bytes(seed: u64, number: u64) -> Vec<u8> {
    let mut choices = Choices::seeded(seed, 0);
    let word_length = WORD_LENGTHS[choices.below(WORD_LENGTHS.len())];
    let mut small = || SMALL_NUMBERS.start + choices.below(SMALL_NUMBERS.count()) as i64;
    let words = [0, small(), small(), choices.bits() as i64];
    let word = |_| words[choices.below(words.len())].to_le_bytes().into_iter().take(word_length);
    (0..length(number) / word_length).flat_map(word).collect()
}

/// Deletes, zeroes and lowers runs of bytes for as long as the result still fails.
fn shrink_bytes(mut best: Vec<u8>, fails: &mut dyn FnMut(&[u8]) -> bool) {
    loop {
        let before = best.clone();
        for length in LONG_RUNS.into_iter().chain((1..=SHORT_RUNS).rev()) {
            shrink_runs(&mut best, length, fails);
        }
        if best == before {
            return;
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

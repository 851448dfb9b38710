//! The one source of randomness: a sequence of bounded choices, which can be recorded and replayed.

use super::{Distribution, Val};
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// Generators ask for choices so that zero gives the simplest thing. Smaller recordings then give simpler values.
#[derive(Clone, Debug)]
pub struct Choices {
    random: Xoshiro256PlusPlus,
    /// `None` when choices are only drawn. Otherwise those made so far, and those still to replay.
    tape: Option<Box<Tape>>,
}

#[derive(Clone, Debug)]
struct Tape {
    choices: Vec<u64>,
    at: usize,
    /// Whether a choice past the end is drawn and recorded. If not, it is zero.
    grows: bool,
}

impl Choices {
    /// A seed that differs from run to run, and is short enough to type.
    pub fn fresh_seed() -> u64 {
        std::hash::BuildHasher::hash_one(&std::hash::RandomState::new(), 0u8) % 1_000_000_000
    }

    /// The stream numbered `stream` of `seed`. Streams are independent of each other.
    pub fn seeded(seed: u64, stream: u64) -> Choices {
        let mixed =
            seed.wrapping_mul(0xd134_2543_de82_ef95).rotate_left(29) ^ stream.wrapping_mul(0xa076_1d64_78bd_642f);
        Choices { random: Xoshiro256PlusPlus::seed_from_u64(mixed), tape: None }
    }

    /// As [`Choices::seeded`], and keeps the choices for [`Choices::recorded`].
    pub fn recording(seed: u64, stream: u64) -> Choices {
        Choices {
            tape: Some(Box::new(Tape { choices: Vec::new(), at: 0, grows: true })),
            ..Choices::seeded(seed, stream)
        }
    }

    /// Makes these choices, and zeros after them. Any sequence will do.
    pub fn replay(choices: Vec<u64>) -> Choices {
        Choices { tape: Some(Box::new(Tape { choices, at: 0, grows: false })), ..Choices::seeded(0, 0) }
    }

    /// The choices made so far.
    pub fn recorded(&self) -> &[u64] {
        self.tape.as_ref().map_or(&[], |tape| &tape.choices[..tape.at.min(tape.choices.len())])
    }

    /// A number below `bound`, or any if that is zero. The reduction is done here so that seeds survive upgrades.
    #[inline(always)]
    fn draw(&mut self, bound: u64) -> u64 {
        let bits = self.random.next_u64();
        let drawn = if bound == 0 { bits } else { ((u128::from(bits) * u128::from(bound)) >> 64) as u64 };
        match &mut self.tape {
            None => drawn,
            Some(tape) => tape.next(drawn, bound),
        }
    }

    /// A number from 0 to `bound - 1`.
    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        self.draw(bound.max(1) as u64) as usize
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.draw(0)
    }

    /// True in `times` of `out_of` cases.
    #[inline(always)]
    pub fn chance(&mut self, times: usize, out_of: usize) -> bool {
        self.below(out_of) + times >= out_of
    }

    #[inline(always)]
    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// A number below `bound`, of any size.
    pub fn big_below(&mut self, bound: &UBig) -> UBig {
        match u64::try_from(bound) {
            Ok(small) => self.draw(small.max(1)).into(),
            Err(_) => {
                (0..bound.bit_len() / 64 + 2).fold(UBig::ZERO, |high, _| (high << 64) | UBig::from(self.bits())) % bound
            }
        }
    }

    /// One draw from a distribution. A rational is one of 2^32 evenly spaced points.
    pub fn sample(&mut self, distribution: &Distribution) -> Val {
        match distribution {
            Distribution::Bernoulli(p) => Val::Bool(IBig::from(self.big_below(p.denominator())) < *p.numerator()),
            Distribution::Uniform(Val::Rat(low), Val::Rat(high)) => {
                Val::Rat(low + (high - low) * RBig::from_parts(self.draw(1 << 32).into(), UBig::ONE << 32))
            }
            Distribution::Uniform(low, high) => {
                let sort = low.sort();
                let [low, high] = [low, high].map(|end| end.integer().unwrap_or_default());
                let count = UBig::try_from(high - &low + 1).unwrap_or(UBig::ONE);
                Val::number(sort, low + self.big_below(&count))
            }
        }
    }
}

impl Tape {
    #[inline(never)]
    fn next(&mut self, drawn: u64, bound: u64) -> u64 {
        if self.grows && self.at == self.choices.len() {
            self.choices.push(drawn);
        }
        self.at += 1;
        let choice = self.choices.get(self.at - 1).copied().unwrap_or(0);
        choice.checked_rem(bound).unwrap_or(choice)
    }
}

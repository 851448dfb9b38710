//! Values packed into one machine word, and the operators on them, for the hot path.
//!
//! Each file has quick forms of some operators, which give `None` where they do not apply. What is left goes to
//! [`apply`], which is the one meaning of every operator.

mod arrays;
mod bits;
mod heap;
mod memory;
#[cfg(test)]
mod tests;
mod word;

pub use bits::{WIDEST, mask};
pub use heap::{Heap, HeapMark, Touch};
pub use word::Word;

use super::{Op, Sort, Val, apply};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The longest number in `check`, in bits.
pub const CHECK_BITS: usize = 4096;
/// The longest number in `run` and `explore`, and the longest literal.
pub const RUN_BITS: usize = 1 << 20;

impl Heap {
    /// An operator of two arguments whose first is of `sort`, where machine arithmetic is enough and the result is
    /// defined.
    #[inline(always)]
    pub fn binary(&mut self, op: Op, sort: Sort, a: Word, b: Word) -> Option<Word> {
        match sort {
            Sort::Bv(width) => self.binary_on_bits(op, width, a, b),
            _ => Word::fast(op, sort, a, b),
        }
    }

    /// [`apply`] on words: the result, and whether the operation is defined.
    #[inline]
    pub fn apply(&mut self, op: Op, args: &[(Word, Sort)]) -> (Word, bool) {
        if args.iter().any(|&(word, _)| word == Word::LIMIT) {
            return (Word::LIMIT, true);
        }
        match self.quick(op, args) {
            Some(word) => (word, true),
            None => self.plain(op, args),
        }
    }

    /// As [`Heap::apply`] on arguments within the limit, if the result is defined and within it too.
    pub fn defined_value(&mut self, op: Op, args: &[(Word, Sort)]) -> Option<Word> {
        self.quick(op, args).or_else(|| match self.plain(op, args) {
            (Word::LIMIT, _) | (_, false) => None,
            (word, true) => Some(word),
        })
    }

    /// `word + delta`, for a number that stays within the limit. Any other value stays as it is.
    #[inline]
    pub fn nudge(&mut self, word: Word, sort: Sort, delta: i64) -> Word {
        if !sort.is_numeric() || delta == 0 {
            return word;
        }
        let Some(step) = Word::small(delta.abs()) else { return word };
        let step = if sort == Sort::Bv(1) { Word::TRUE } else { step };
        let op = if delta < 0 { Op::Sub } else { Op::Add };
        let moved =
            self.binary(op, sort, word, step).unwrap_or_else(|| self.apply(op, &[(word, sort), (step, sort)]).0);
        if moved == Word::LIMIT { word } else { moved }
    }

    /// No argument is [`Word::LIMIT`].
    #[inline(always)]
    fn quick(&mut self, op: Op, args: &[(Word, Sort)]) -> Option<Word> {
        match args[0].1 {
            Sort::Int => self.on_integers(op, args),
            Sort::Bv(width) => self.on_bits(op, width, args),
            Sort::Array(_) => {
                self.on_array(op, std::array::from_fn(|place| args.get(place).map_or(Word::ZERO, |arg| arg.0)))
            }
            Sort::Map(..) => self.on_map(op, args),
            Sort::Bool | Sort::Rat | Sort::Stream(_) => None,
        }
    }

    /// The common operators on integers of up to 128 bits, which is where most that leave a word stay.
    fn on_integers(&mut self, op: Op, args: &[(Word, Sort)]) -> Option<Word> {
        let number = |word: Word| match (word.as_small(), self.boxed(word)) {
            (Some(small), _) => Some(i128::from(small)),
            (_, Some(Val::Int(large))) => large.try_into().ok(),
            _ => None,
        };
        let a = number(args[0].0)?;
        let b = number(args.get(1)?.0)?;
        let exact = match op {
            Op::Add => a.checked_add(b)?,
            Op::Sub => a.checked_sub(b)?,
            Op::Mul => a.checked_mul(b)?,
            Op::Lt => return Some(Word::bool(a < b)),
            Op::Eq => return Some(Word::bool(a == b)),
            _ => return None,
        };
        Some(i64::try_from(exact).ok().and_then(Word::small).unwrap_or_else(|| self.store(Val::int(exact), 16)))
    }

    #[inline(never)]
    fn plain(&mut self, op: Op, args: &[(Word, Sort)]) -> (Word, bool) {
        let view = |index: usize| self.view(args[index].0, args[index].1);
        let result = match args.len() {
            1 => view(0).and_then(|a| apply(op, &[&a], self.max_bits)),
            2 => match (&view(0), &view(1)) {
                (Some(a), Some(b)) => apply(op, &[a, b], self.max_bits),
                _ => None,
            },
            _ => (0..args.len()).map(view).collect::<Option<SmallVec<[Cow<'_, Val>; 3]>>>().and_then(|all| {
                apply(op, &all.iter().map(Cow::as_ref).collect::<SmallVec<[&Val; 3]>>(), self.max_bits)
            }),
        };
        result.map_or((Word::LIMIT, true), |(value, defined)| (self.pack(value), defined))
    }
}

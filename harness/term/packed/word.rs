//! The packed form of a value, and the arithmetic that needs nothing else.

use crate::term::{Op, Sort};
use std::ops::Range;

/// The low bits of an odd word, which say in which part of the heap its value is.
const TAG_BITS: u32 = 3;
const TAG_MASK: i64 = (1 << TAG_BITS) - 1;
const BOXED: i64 = 0b001;
const WIDE: i64 = 0b011;
const ARRAY: i64 = 0b101;
/// An array's word holds where its items start in these top bits, and their number below them.
const START_SHIFT: u32 = 32;

/// A value whose sort is known from elsewhere.
///
/// An even word holds a truth value or a whole number of 63 bits. An odd one names a place in a
/// [`Heap`](super::Heap). A value that fits in an even word is never on the heap, so two words of which one is even are
/// equal only if identical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub(in crate::term) i64);

impl Word {
    pub const ZERO: Word = Word(0);
    pub const FALSE: Word = Word(0);
    pub const TRUE: Word = Word(2);
    /// A value past the limit on size. It spreads to whatever is computed from it.
    pub const LIMIT: Word = Word(-1);

    #[inline(always)]
    pub fn bool(value: bool) -> Word {
        Word(i64::from(value) << 1)
    }

    #[inline(always)]
    pub fn small(value: i64) -> Option<Word> {
        value.checked_mul(2).map(Word)
    }

    #[inline(always)]
    pub fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 0).then_some(self.0 >> 1)
    }

    /// A small number that can be an index or a count.
    #[inline(always)]
    pub fn as_count(self) -> Option<usize> {
        self.as_small()?.try_into().ok()
    }

    #[inline(always)]
    pub(super) fn boxed(index: usize) -> Word {
        Word((index as i64) << TAG_BITS | BOXED)
    }

    #[inline(always)]
    pub(super) fn as_boxed(self) -> Option<usize> {
        (self.0 & TAG_MASK == BOXED).then_some((self.0 >> TAG_BITS) as usize)
    }

    #[inline(always)]
    pub(super) fn wide(index: usize) -> Word {
        Word((index as i64) << TAG_BITS | WIDE)
    }

    #[inline(always)]
    pub(super) fn as_wide(self) -> Option<usize> {
        (self.0 & TAG_MASK == WIDE).then_some((self.0 >> TAG_BITS) as usize)
    }

    /// The limits on a run's work end it long before its items need more bits than there are.
    #[inline(always)]
    pub(super) fn array(items: Range<usize>) -> Word {
        Word((items.start as i64) << START_SHIFT | (items.len() as i64) << TAG_BITS | ARRAY)
    }

    #[inline(always)]
    pub(super) fn as_array(self) -> Option<Range<usize>> {
        let start = (self.0 as u64 >> START_SHIFT) as usize;
        let length = (self.0 as u32 >> TAG_BITS) as usize;
        (self.0 & TAG_MASK == ARRAY).then_some(start..start + length)
    }

    /// A binary operator on operands of `sort`, which is no bit vector, where both are small and so is the result.
    #[inline(always)]
    pub fn fast(op: Op, sort: Sort, a: Word, b: Word) -> Option<Word> {
        if (a.0 | b.0) & 1 == 1 {
            return None;
        }
        Some(match op {
            Op::Add => Word(a.0.checked_add(b.0)?),
            Op::Sub => Word(a.0.checked_sub(b.0)?),
            Op::Mul => Word((a.0 >> 1).checked_mul(b.0)?),
            Op::Lt => Word::bool(a.0 < b.0),
            Op::Le => Word::bool(a.0 <= b.0),
            Op::Gt => Word::bool(a.0 > b.0),
            Op::Ge => Word::bool(a.0 >= b.0),
            Op::Eq => Word::bool(a == b),
            Op::Ne => Word::bool(a != b),
            Op::Div if sort == Sort::Int => Word::small((a.0 >> 1).checked_div_euclid(b.0 >> 1)?)?,
            Op::Rem => Word::small((a.0 >> 1).checked_rem_euclid(b.0 >> 1)?)?,
            _ => return None,
        })
    }
}

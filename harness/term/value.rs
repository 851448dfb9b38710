//! Values in their plain form. The hot path packs them into [`Word`](super::Word)s.

use super::{Map, Scalar, Sort};
use dashu_int::ops::{BitTest, RemEuclid, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use ethnum::U256;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// The longest number that the generator takes up from a spec or a state, unless it is a word.
const MACHINE_BITS: usize = 256;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Val {
    Bool(bool),
    Int(IBig),
    Rat(RBig),
    /// The width, and the unsigned value, which is below `2^width`.
    Bv(u16, UBig),
    Array(Scalar, Arc<[Val]>),
    Stream(Scalar, Stream),
    Map(Map),
}

/// A non-empty list that repeats for ever, read from `offset` on.
#[derive(Clone, Debug)]
pub struct Stream {
    pub items: Arc<[Val]>,
    /// Does not wrap, so that it tells which draw comes next.
    pub offset: u64,
}

impl Stream {
    pub fn nth(&self, index: u64) -> &Val {
        let period = self.items.len() as u64;
        &self.items[((self.offset % period + index % period) % period) as usize]
    }

    /// One period, from the next draw on.
    pub fn period(&self) -> impl Iterator<Item = &Val> {
        (0..self.items.len() as u64).map(|index| self.nth(index))
    }
}

impl PartialEq for Stream {
    fn eq(&self, other: &Stream) -> bool {
        // Fine and Wilf: sequences of periods m and n that agree on m + n places are equal.
        (Arc::ptr_eq(&self.items, &other.items) && self.offset == other.offset)
            || (0..(self.items.len() + other.items.len()) as u64).all(|index| self.nth(index) == other.nth(index))
    }
}

impl Eq for Stream {}

impl Hash for Stream {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.nth(0).hash(state);
    }
}

impl Val {
    pub fn int(value: impl Into<IBig>) -> Val {
        Val::Int(value.into())
    }

    /// The bit vector that is congruent to `value`.
    pub fn bv(width: u16, value: impl Into<IBig>) -> Val {
        let value: IBig = value.into();
        match i128::try_from(&value) {
            Ok(small) if width < 127 => Val::Bv(width, (small & ((1 << width) - 1)).unsigned_abs().into()),
            _ if value >= IBig::ZERO => {
                let mut word = value.unsigned_abs();
                word.clear_high_bits(width.into());
                Val::Bv(width, word)
            }
            _ => Val::Bv(width, value.rem_euclid(IBig::ONE << usize::from(width))),
        }
    }

    /// An integer as a value of a numeric sort. Any other sort gives an `Int`.
    pub fn number(sort: Sort, value: impl Into<IBig>) -> Val {
        match sort {
            Sort::Rat => Val::Rat(RBig::from(value.into())),
            Sort::Bv(width) => Val::bv(width, value),
            Sort::Int | Sort::Bool | Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => Val::Int(value.into()),
        }
    }

    /// An array or a stream of `items`. An empty stream repeats zero.
    pub fn list(sort: Sort, items: Vec<Val>) -> Val {
        match sort {
            Sort::Stream(element) if !items.is_empty() => {
                Val::Stream(element, Stream { items: items.into(), offset: 0 })
            }
            Sort::Array(element) => Val::Array(element, items.into()),
            Sort::Stream(_) | Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) | Sort::Map(..) => Val::zero(sort),
        }
    }

    pub fn sort(&self) -> Sort {
        match self {
            Val::Bool(_) => Sort::Bool,
            Val::Int(_) => Sort::Int,
            Val::Rat(_) => Sort::Rat,
            Val::Bv(width, _) => Sort::Bv(*width),
            Val::Array(element, _) => Sort::Array(*element),
            Val::Stream(element, _) => Sort::Stream(*element),
            Val::Map(map) => map.sort(),
        }
    }

    /// An integer, a whole rational, or a bit vector read as unsigned.
    pub fn integer(&self) -> Option<IBig> {
        match self {
            Val::Int(value) => Some(value.clone()),
            Val::Rat(value) if value.is_int() => Some(value.numerator().clone()),
            Val::Bv(_, value) => Some(value.clone().into()),
            _ => None,
        }
    }

    /// An `Int` that can be an index or a count.
    pub fn count(&self) -> Option<usize> {
        if let Val::Int(value) = self { usize::try_from(value).ok() } else { None }
    }

    /// Any number as a rational.
    pub fn ratio(&self) -> Option<RBig> {
        match self {
            Val::Rat(value) => Some(value.clone()),
            _ => self.integer().map(RBig::from),
        }
    }

    /// The elements of an array, or one period of a stream.
    pub fn items(&self) -> Option<Vec<Val>> {
        match self {
            Val::Array(_, items) => Some(items.to_vec()),
            Val::Stream(_, stream) => Some(stream.period().cloned().collect()),
            _ => None,
        }
    }

    /// Whether it is a word, or holds no number longer than a machine's. A longer one only slows a case down.
    pub fn is_machine_sized(&self) -> bool {
        matches!(self, Val::Bv(..)) || self.bits() <= MACHINE_BITS
    }

    /// The length of the longest number in the value.
    pub fn bits(&self) -> usize {
        match self {
            Val::Bool(_) => 1,
            Val::Int(value) => value.bit_len(),
            Val::Rat(value) => value.numerator().bit_len().max(value.denominator().bit_len()),
            Val::Bv(_, value) => value.bit_len(),
            Val::Array(_, items) | Val::Stream(_, Stream { items, .. }) => {
                items.iter().map(Val::bits).max().unwrap_or(0)
            }
            Val::Map(map) => {
                let entries = map.entries().map(|(key, value)| key.bits().max(value.bits()));
                entries.fold(map.default_value().bits(), usize::max)
            }
        }
    }
}

/// A bit vector's value in two's complement.
pub fn signed(width: u16, value: &UBig) -> IBig {
    let width = usize::from(width);
    if value.bit(width - 1) { IBig::from(value.clone()) - (IBig::ONE << width) } else { value.clone().into() }
}

/// A number that is known to have at most 256 bits.
#[inline]
pub(super) fn to_fixed(number: &UBig) -> U256 {
    if let Ok(low) = u128::try_from(number) {
        return low.into();
    }
    let from_the_top = number.as_words().iter().rev();
    from_the_top.fold(U256::ZERO, |fixed, &word| fixed << dashu_int::Word::BITS | U256::from(word))
}

#[inline]
pub(super) fn from_fixed(number: U256) -> UBig {
    match number.into_words() {
        (0, low) => low.into(),
        _ => UBig::from_le_bytes(&number.to_le_bytes()),
    }
}

//! The values that do not fit in a word.

use super::{CHECK_BITS, WIDEST, Word};
use crate::term::value::{from_fixed, to_fixed};
use crate::term::{Sort, Val};
use ethnum::U256;
use rustc_hash::FxHasher;
use std::borrow::Cow;
use std::hash::{Hash, Hasher};

/// It only grows, until it is cut back to a [`HeapMark`]. So a word keeps its value, and arrays can share their items.
#[derive(Clone, Debug)]
pub struct Heap {
    /// Bit vectors of up to [`WIDEST`] bits.
    wides: Vec<U256>,
    /// The items of arrays.
    pub(super) items: Vec<Word>,
    /// Every other value.
    values: Vec<Val>,
    /// Operators give [`Word::LIMIT`] in place of a longer number.
    pub max_bits: usize,
    /// Roughly the bytes of all values ever stored. Runs use its growth to bound their work.
    pub traffic: u64,
    /// If it is set, each read or write of a map is added.
    pub touched: Option<Vec<Touch>>,
}

/// A read or a write of `count` keys from `first` on, in a map of the sort `map`.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub map: Sort,
    pub first: Word,
    pub count: usize,
}

/// How much a [`Heap`] held at some time.
#[derive(Clone, Copy, Debug)]
pub struct HeapMark {
    wides: usize,
    items: usize,
    values: usize,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            wides: Vec::new(),
            items: Vec::new(),
            values: Vec::new(),
            max_bits: CHECK_BITS,
            traffic: 0,
            touched: None,
        }
    }
}

impl Heap {
    pub fn mark(&self) -> HeapMark {
        HeapMark { wides: self.wides.len(), items: self.items.len(), values: self.values.len() }
    }

    /// Forgets every value made since `mark`.
    pub fn rollback(&mut self, mark: HeapMark) {
        self.wides.truncate(mark.wides);
        self.items.truncate(mark.items);
        self.values.truncate(mark.values);
    }

    pub fn pack(&mut self, value: Val) -> Word {
        let bytes = match &value {
            Val::Int(_) => value.bits() / 8,
            Val::Rat(_) => value.bits(),
            Val::Map(map) => map.bytes_of_a_write(),
            Val::Bool(_) | Val::Bv(..) | Val::Array(..) | Val::Stream(..) => 0,
        };
        self.pack_unboxed(&value).unwrap_or_else(|| self.store(value, bytes))
    }

    /// The word of a value, unless that has to be kept as it is.
    #[inline]
    fn pack_unboxed(&mut self, value: &Val) -> Option<Word> {
        match value {
            Val::Bool(truth) => Some(Word::bool(*truth)),
            Val::Int(number) => Word::small(number.try_into().ok()?),
            Val::Bv(width, number) if *width <= WIDEST => Some(self.pack_bits(to_fixed(number))),
            Val::Bv(_, number) => Word::small(number.try_into().ok()?),
            Val::Rat(number) if number.is_int() => Word::small(number.numerator().try_into().ok()?),
            Val::Array(_, items) => Some(self.pack_items(items)),
            Val::Rat(_) | Val::Stream(..) | Val::Map(_) => None,
        }
    }

    /// An item is a scalar, so packing it adds no item.
    fn pack_items(&mut self, items: &[Val]) -> Word {
        let start = self.items.len();
        for item in items {
            let word = self.pack_unboxed(item).unwrap_or_else(|| self.pack(item.clone()));
            self.items.push(word);
        }
        self.array_from(start, start)
    }

    /// The array of these scalars.
    pub fn pack_array(&mut self, items: &[Word]) -> Word {
        let start = self.items.len();
        self.items.extend_from_slice(items);
        self.array_from(start, start)
    }

    /// The array of all items from `start` on, of which those from `new` on have just been added.
    #[inline(always)]
    pub(super) fn array_from(&mut self, start: usize, new: usize) -> Word {
        self.traffic += ((1 + self.items.len() - new) * size_of::<Word>()) as u64;
        Word::array(start..self.items.len())
    }

    /// A bit vector of up to [`WIDEST`] bits.
    #[inline(always)]
    pub fn pack_bits(&mut self, number: U256) -> Word {
        if number < 1 << 62 {
            return Word(number.as_i64() << 1);
        }
        self.traffic += size_of::<U256>() as u64;
        self.wides.push(number);
        Word::wide(self.wides.len() - 1)
    }

    #[inline]
    pub(super) fn store(&mut self, value: Val, bytes: usize) -> Word {
        self.traffic += (size_of::<Val>() + bytes) as u64;
        self.values.push(value);
        Word::boxed(self.values.len() - 1)
    }

    /// The number in a bit vector of up to [`WIDEST`] bits.
    #[inline(always)]
    pub fn bits(&self, word: Word) -> Option<U256> {
        match word.as_small() {
            Some(small) => Some(U256::from(small as u64)),
            None => self.wides.get(word.as_wide()?).copied(),
        }
    }

    /// The items of an array.
    #[inline(always)]
    pub fn items(&self, word: Word) -> Option<&[Word]> {
        self.items.get(word.as_array()?)
    }

    #[inline(always)]
    pub(super) fn boxed(&self, word: Word) -> Option<&Val> {
        self.values.get(word.as_boxed()?)
    }

    /// The value behind a word, unless it is [`Word::LIMIT`].
    #[inline]
    pub fn view(&self, word: Word, sort: Sort) -> Option<Cow<'_, Val>> {
        if let Some(value) = self.boxed(word) {
            return Some(Cow::Borrowed(value));
        }
        Some(Cow::Owned(match (word.as_small(), sort) {
            (Some(number), Sort::Bool) => Val::Bool(number != 0),
            (Some(number), Sort::Bv(width)) => Val::Bv(width, number.unsigned_abs().into()),
            (Some(number), Sort::Int | Sort::Rat) => Val::number(sort, number),
            (Some(_), Sort::Array(_) | Sort::Stream(_) | Sort::Map(..)) => Val::zero(sort),
            (None, _) => self.unpack_unboxed(word, sort)?,
        }))
    }

    fn unpack_unboxed(&self, word: Word, sort: Sort) -> Option<Val> {
        match sort {
            Sort::Bv(width) => Some(Val::Bv(width, from_fixed(self.bits(word)?))),
            Sort::Array(element) => {
                let item =
                    |&item: &Word| self.unpack(item, element.into()).unwrap_or_else(|| Val::zero(element.into()));
                Some(Val::Array(element, self.items(word)?.iter().map(item).collect()))
            }
            Sort::Bool | Sort::Int | Sort::Rat | Sort::Stream(_) | Sort::Map(..) => None,
        }
    }

    pub fn unpack(&self, word: Word, sort: Sort) -> Option<Val> {
        self.view(word, sort).map(Cow::into_owned)
    }

    /// Whether two words of one sort hold one value.
    #[inline]
    pub fn same(&self, a: Word, b: Word) -> bool {
        a == b || (a.0 & b.0 & 1 == 1 && self.same_entries(a, b))
    }

    fn same_entries(&self, a: Word, b: Word) -> bool {
        if let (Some(a), Some(b)) = (self.items(a), self.items(b)) {
            return a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| self.same(a, b));
        }
        match self.bits(a) {
            Some(number) => self.bits(b) == Some(number),
            None => self.boxed(a).is_some_and(|value| self.boxed(b) == Some(value)),
        }
    }

    /// Words that are the [same](Heap::same) have one hash.
    pub fn hash_of(&self, words: &[Word]) -> u64 {
        let mut hasher = FxHasher::default();
        for &word in words {
            match (self.boxed(word), self.items(word)) {
                (Some(value), _) => value.hash(&mut hasher),
                (_, Some(items)) => self.hash_of(items).hash(&mut hasher),
                _ => self.bits(word).hash(&mut hasher),
            }
        }
        hasher.finish()
    }
}

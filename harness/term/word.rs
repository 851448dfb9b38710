//! Values packed into one machine word, for the hot path.

use super::{Op, Sort, Val, apply, touched_keys};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The longest number in `check`, in bits.
pub const CHECK_BITS: usize = 4096;
/// The longest number in `run` and `explore`, and the longest literal.
pub const RUN_BITS: usize = 1 << 20;

/// The widest bit vector whose every value fits in a word.
const WIDEST_FAST: u16 = 62;

/// A value whose sort is known from elsewhere.
///
/// An even word holds a truth value or a whole number of 63 bits. An odd one names an entry of a [`Heap`]. A value
/// that fits in an even word is never on the heap, so two words of which one is even are equal only if identical.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub(super) i64);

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

    /// A binary operator on operands of `sort`, where machine arithmetic is enough and the result is defined.
    #[inline(always)]
    pub fn fast(op: Op, sort: Sort, a: Word, b: Word) -> Option<Word> {
        if (a.0 | b.0) & 1 == 1 {
            return None;
        }
        if let Sort::Bv(width) = sort {
            return Word::fast_bits(op, width, a.0 >> 1, b.0 >> 1);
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

    fn fast_bits(op: Op, width: u16, a: i64, b: i64) -> Option<Word> {
        if width > WIDEST_FAST {
            return None;
        }
        let signed = |value: i64| (value << (64 - width)) >> (64 - width);
        let shift = b.min(width.into());
        let exact = match op {
            Op::Eq => return Some(Word::bool(a == b)),
            Op::Ne => return Some(Word::bool(a != b)),
            Op::BvUlt => return Some(Word::bool(a < b)),
            Op::BvUle => return Some(Word::bool(a <= b)),
            Op::BvSlt => return Some(Word::bool(signed(a) < signed(b))),
            Op::BvSle => return Some(Word::bool(signed(a) <= signed(b))),
            Op::ZeroExtend => return Word::small(a),
            Op::Add => a + b,
            Op::Sub => a - b,
            Op::Mul => a.wrapping_mul(b),
            Op::BvAnd => a & b,
            Op::BvOr => a | b,
            Op::BvXor => a ^ b,
            Op::BvShl => a << shift,
            Op::BvLshr => a >> shift,
            Op::BvAshr => signed(a) >> shift,
            Op::BvUdiv => a.checked_div(b)?,
            Op::BvUrem => a.checked_rem(b)?,
            Op::BvSdiv => signed(a).checked_div(signed(b))?,
            Op::BvSrem => signed(a).checked_rem(signed(b))?,
            _ => return None,
        };
        Word::small(exact & ((1 << width) - 1))
    }
}

/// The values that do not fit in a word.
#[derive(Clone, Debug)]
pub struct Heap {
    values: Vec<Val>,
    /// Operators give [`Word::LIMIT`] in place of a longer number.
    pub max_bits: usize,
    /// Roughly the bytes of all values ever stored. Runs use its growth to bound their work.
    pub traffic: u64,
    /// If it is set, each key at which a map is read or written is added, with the sort of that map.
    pub touched: Option<Vec<(Sort, Val)>>,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap { values: Vec::new(), max_bits: CHECK_BITS, traffic: 0, touched: None }
    }
}

impl Heap {
    pub fn count(&self) -> usize {
        self.values.len()
    }

    /// Forgets all but the first `count` values.
    pub fn truncate(&mut self, count: usize) {
        self.values.truncate(count);
    }

    pub fn pack(&mut self, value: Val) -> Word {
        let (small, bytes) = match &value {
            Val::Bool(truth) => return Word::bool(*truth),
            Val::Int(number) => (i64::try_from(number).ok(), value.bits() / 8),
            Val::Bv(_, number) => (i64::try_from(number).ok(), 0),
            Val::Rat(number) if number.is_int() => (i64::try_from(number.numerator()).ok(), value.bits()),
            Val::Rat(_) => (None, value.bits()),
            Val::Array(_, items) => (None, size_of_val(&**items)),
            Val::Stream(..) => (None, 0),
            Val::Map(map) => (None, map.bytes_of_a_write()),
        };
        small.and_then(Word::small).unwrap_or_else(|| self.store(value, bytes))
    }

    #[inline]
    fn store(&mut self, value: Val, bytes: usize) -> Word {
        self.traffic += (size_of::<Val>() + bytes) as u64;
        self.values.push(value);
        Word((self.values.len() as i64) * 2 - 1)
    }

    /// The value behind a word, unless it is [`Word::LIMIT`].
    #[inline]
    pub fn view(&self, word: Word, sort: Sort) -> Option<Cow<'_, Val>> {
        Some(match (word.as_small(), sort) {
            (None, _) => Cow::Borrowed(self.values.get(usize::try_from(word.0 >> 1).ok()?)?),
            (Some(number), Sort::Bool) => Cow::Owned(Val::Bool(number != 0)),
            (Some(number), Sort::Bv(width)) => Cow::Owned(Val::Bv(width, number.unsigned_abs().into())),
            (Some(number), Sort::Int | Sort::Rat) => Cow::Owned(Val::number(sort, number)),
            (Some(_), Sort::Array(_) | Sort::Stream(_) | Sort::Map(..)) => Cow::Owned(Val::zero(sort)),
        })
    }

    pub fn unpack(&self, word: Word, sort: Sort) -> Option<Val> {
        self.view(word, sort).map(Cow::into_owned)
    }

    /// Whether two words of one sort hold one value.
    #[inline]
    pub fn same(&self, a: Word, b: Word) -> bool {
        let entry = |word: Word| self.values.get((word.0 >> 1) as usize);
        a == b || (a.0 & b.0 & 1 == 1 && entry(a) == entry(b))
    }

    /// [`apply`] on words: the result, and whether the operation is defined.
    pub fn apply(&mut self, op: Op, args: &[(Word, Sort)]) -> (Word, bool) {
        if let [(a, Sort::Int), (b, Sort::Int)] = *args
            && let Some(word) = self.wide(op, a, b)
        {
            return (word, true);
        }
        if self.touched.is_some() {
            self.note_touched(op, args);
        }
        self.plain(op, args)
    }

    #[cold]
    fn note_touched(&mut self, op: Op, args: &[(Word, Sort)]) {
        let (_, sort) = args[0];
        if !sort.is_map() {
            return;
        }
        let values: Option<Vec<Val>> = args.iter().map(|&(word, sort)| self.unpack(word, sort)).collect();
        if let (Some(values), Some(touched)) = (values, &mut self.touched) {
            touched.extend(touched_keys(op, &values).into_iter().map(|key| (sort, key)));
        }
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
        let moved = Word::fast(op, sort, word, step).unwrap_or_else(|| self.apply(op, &[(word, sort), (step, sort)]).0);
        if moved == Word::LIMIT { word } else { moved }
    }

    /// The common operators on integers of up to 128 bits, which is where most that leave a word stay.
    #[inline]
    fn wide(&mut self, op: Op, a: Word, b: Word) -> Option<Word> {
        let number = |word: Word| match (word.as_small(), self.values.get((word.0 >> 1) as usize)) {
            (Some(small), _) => Some(i128::from(small)),
            (_, Some(Val::Int(large))) => large.try_into().ok(),
            _ => None,
        };
        let a = number(a)?;
        let b = number(b)?;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn machine_arithmetic_agrees_with_the_plain_operators() {
        let edges = [0, 1, 2, 3, 7, 8, 9, 31, 32, 61, 62, 63, 127, 128, 255, 1 << 31, (1 << 32) - 1, 1 << 61, 1 << 62];
        let numbers: Vec<i64> = edges.iter().flat_map(|&n| [n, -n, n - 1, 1 - n]).collect();
        let mut heap = Heap::default();
        let mut compared = 0;
        for sort in [Sort::Int, Sort::Rat, Sort::Bv(1), Sort::Bv(8), Sort::Bv(32), Sort::Bv(62), Sort::Bv(63)] {
            for &op in Op::ALL.iter().filter(|op| op.sort(&[(sort, None); 2]).is_some()) {
                for (&a, &b) in numbers.iter().flat_map(|a| numbers.iter().map(move |b| (a, b))) {
                    let a = heap.pack(Val::number(sort, a));
                    let b = heap.pack(Val::number(sort, b));
                    if let Some(fast) = Word::fast(op, sort, a, b) {
                        assert_eq!((fast, true), heap.plain(op, &[(a, sort), (b, sort)]), "{op:?} {sort} {a:?} {b:?}");
                        compared += 1;
                    }
                    heap.truncate(0);
                }
            }
        }
        assert!(compared > 100_000);
    }

    #[test]
    fn wide_arithmetic_agrees_with_the_plain_operators() {
        let edges = [0, 1, 1 << 61, 1 << 62, 1 << 63, 1 << 64, 1 << 126, i128::MAX]
            .into_iter()
            .flat_map(|n| [n, -n, n - 1, -n - 1]);
        let mut heap = Heap::default();
        let mut compared = 0;
        let words: Vec<Word> = edges.map(|number| heap.pack(Val::int(number))).chain([Word::LIMIT]).collect();
        for op in [Op::Add, Op::Sub, Op::Mul, Op::Lt, Op::Eq] {
            for (&a, &b) in words.iter().flat_map(|a| words.iter().map(move |b| (a, b))) {
                let (plain, _) = heap.plain(op, &[(a, Sort::Int), (b, Sort::Int)]);
                if let Some(wide) = heap.wide(op, a, b) {
                    assert!(heap.same(wide, plain), "{op:?} {a:?} {b:?}");
                    compared += 1;
                }
            }
        }
        assert!(compared > 3000);
    }
}

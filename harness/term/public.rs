//! Values as the library's users see them, with the big-number crate kept out of sight.

use super::{Map, Op, Operand, RUN_BITS, Scalar, Sort, Val, apply};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::fmt;

/// A value of any [`Sort`]. It displays as a literal of the spec language.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) Val);

impl Value {
    /// `0`, `false`, `[]`, `{}`, or the stream of zeros.
    pub fn zero(sort: Sort) -> Value {
        Value(Val::zero(sort))
    }

    /// An integer as an `Int`, a `Rat`, or a `Bv` modulo its width. Any other sort gives an `Int`.
    pub fn number(sort: Sort, value: i128) -> Value {
        Value(Val::number(sort, value))
    }

    /// As [`Value::number`], for a `u64`.
    pub fn from_u64(sort: Sort, value: u64) -> Value {
        Value(Val::number(sort, value))
    }

    /// As [`Value::number`], for a `u128`.
    pub fn from_u128(sort: Sort, value: u128) -> Value {
        Value(Val::number(sort, value))
    }

    /// As [`Value::number`], for an unsigned integer of any size with its lowest byte first.
    ///
    /// ```
    /// use syncrete::{Sort, Value};
    ///
    /// let word = Value::from_le_bytes(Sort::Bv(24), &[0x34, 0x12]);
    /// assert_eq!(word.as_u64(), Some(0x1234));
    /// assert_eq!(word.to_be_bytes(), Some(vec![0x00, 0x12, 0x34]));
    /// ```
    pub fn from_le_bytes(sort: Sort, bytes: &[u8]) -> Value {
        Value(Val::number(sort, UBig::from_le_bytes(bytes)))
    }

    /// As [`Value::from_le_bytes`], with the highest byte first.
    pub fn from_be_bytes(sort: Sort, bytes: &[u8]) -> Value {
        Value(Val::number(sort, UBig::from_be_bytes(bytes)))
    }

    /// Reads `-42` as a value of a numeric sort, or `1/3` as a `Rat`, at any size.
    pub fn from_decimal(sort: Sort, text: &str) -> Option<Value> {
        let integer = |text: &str| {
            let digits = text.strip_prefix('-').unwrap_or(text);
            // A decimal digit is over three bits, so a longer text is past the limit whatever it says.
            let fits = digits.len() <= RUN_BITS / 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
            if fits { text.parse::<IBig>().ok() } else { None }
        };
        Some(Value(match text.split_once('/') {
            Some((above, below)) if sort == Sort::Rat => {
                Val::Rat(RBig::from_parts_signed(integer(above)?, integer(below).filter(|below| !below.is_zero())?))
            }
            _ if sort.is_numeric() => Val::number(sort, integer(text)?),
            _ => return None,
        }))
    }

    /// A number as [`Value::from_decimal`] reads it. A bit vector is unsigned.
    pub fn to_decimal(&self) -> Option<String> {
        self.0.ratio().map(|ratio| ratio.to_string())
    }

    /// An array, unless an item is of another sort.
    pub fn array(element: Scalar, items: impl IntoIterator<Item = Value>) -> Option<Value> {
        Value::list(Sort::Array(element), items.into_iter().map(|item| item.0).collect())
    }

    /// The stream that repeats `items`, unless there is none or one is of another sort.
    pub fn stream(element: Scalar, items: impl IntoIterator<Item = Value>) -> Option<Value> {
        Value::list(Sort::Stream(element), items.into_iter().map(|item| item.0).collect())
    }

    /// The map that holds `default` at every key but those of `entries`. Of two entries for one key, the later counts.
    /// `None` if a key or a value is of another sort, or if over 2^18 keys do not hold the default.
    ///
    /// ```
    /// use syncrete::{Op, Scalar, Value};
    ///
    /// let map = Value::map(Scalar::Int, 9.into(), [(1.into(), 5.into()), (2.into(), 9.into())]).unwrap();
    /// assert_eq!(map.to_string(), "{1: 5, else: 9}");
    /// assert_eq!(map.entries(), Some(vec![(1.into(), 5.into())]));
    /// assert_eq!(Op::Select.apply(&[map.clone(), 7.into()]), map.map_default());
    /// ```
    pub fn map(key: Scalar, default: Value, entries: impl IntoIterator<Item = (Value, Value)>) -> Option<Value> {
        let entries = entries.into_iter().map(|(key, value)| (key.0, value.0));
        Map::new(key, default.0, entries).map(|map| Value(Val::Map(map)))
    }

    pub(crate) fn list(sort: Sort, items: Vec<Val>) -> Option<Value> {
        let fits = items.iter().all(|item| Some(item.sort()) == sort.element());
        (fits && !(sort.is_stream() && items.is_empty())).then(|| Value(Val::list(sort, items)))
    }

    /// The value's sort.
    pub fn sort(&self) -> Sort {
        self.0.sort()
    }

    /// The truth value, if this is a `Bool`.
    pub fn as_bool(&self) -> Option<bool> {
        if let Val::Bool(truth) = self.0 { Some(truth) } else { None }
    }

    /// A whole number that fits. A bit vector is unsigned.
    pub fn as_i128(&self) -> Option<i128> {
        self.0.integer()?.try_into().ok()
    }

    /// A whole number that fits. A bit vector is unsigned.
    pub fn as_u64(&self) -> Option<u64> {
        self.0.integer()?.try_into().ok()
    }

    /// A whole number that fits. A bit vector is unsigned.
    pub fn as_u128(&self) -> Option<u128> {
        self.0.integer()?.try_into().ok()
    }

    /// A whole number that is not negative, with its lowest byte first. A bit vector is unsigned, and has as many
    /// bytes as its width needs. Any other number has as many as its value needs, and at least one.
    pub fn to_le_bytes(&self) -> Option<Vec<u8>> {
        let mut bytes = UBig::try_from(self.0.integer()?).ok()?.to_le_bytes().into_vec();
        let least = self.sort().width().map_or(1, |width| width.div_ceil(8) as usize);
        bytes.resize(bytes.len().max(least), 0);
        Some(bytes)
    }

    /// As [`Value::to_le_bytes`], with the highest byte first.
    pub fn to_be_bytes(&self) -> Option<Vec<u8>> {
        let mut bytes = self.to_le_bytes()?;
        bytes.reverse();
        Some(bytes)
    }

    /// The elements of an array, or one period of a stream.
    pub fn items(&self) -> Option<Vec<Value>> {
        self.0.items().map(|items| items.into_iter().map(Value).collect())
    }

    /// The keys of a map that do not hold its default, in order, with what they hold.
    pub fn entries(&self) -> Option<Vec<(Value, Value)>> {
        let Val::Map(map) = &self.0 else { return None };
        Some(map.entries().map(|(key, value)| (Value(key), Value(value))).collect())
    }

    /// What a map holds at every key that is not among its [`entries`](Value::entries).
    pub fn map_default(&self) -> Option<Value> {
        let Val::Map(map) = &self.0 else { return None };
        Some(Value(map.default_value()))
    }

    pub(crate) fn operand(&self) -> Operand {
        (self.sort(), if let Val::Int(count) = &self.0 { count.try_into().ok() } else { None })
    }
}

impl Op {
    /// The operator's value, which is total: an undefined operation gives what the spec language says it does.
    /// `None` if the arguments are ill-sorted, or the result holds a number of over 2^20 bits, or is a list or
    /// a map past its limit.
    pub fn apply(self, args: &[Value]) -> Option<Value> {
        self.sort(&args.iter().map(Value::operand).collect::<smallvec::SmallVec<[Operand; 3]>>())?;
        let args: smallvec::SmallVec<[&Val; 3]> = args.iter().map(|arg| &arg.0).collect();
        apply(self, &args, RUN_BITS).map(|(value, _)| Value(value))
    }
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value(Val::Bool(truth))
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Value {
        Value(Val::int(number))
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Choices;

    #[test]
    fn a_bit_vector_takes_the_low_bits_of_a_word_and_gives_them_back() {
        let mut choices = Choices::seeded(1, 0);
        for width in 1..=128u16 {
            let sort = Sort::Bv(width);
            let random = u128::from(choices.bits()) << 64 | u128::from(choices.bits());
            for word in [0, 1, u128::MAX, random] {
                let low = word & (u128::MAX >> (128 - width));
                let value = Value::from_u128(sort, word);
                assert_eq!((value.sort(), value.as_u128()), (sort, Some(low)));
                assert_eq!(value.as_u64(), u64::try_from(low).ok());
                assert_eq!(Value::from_u64(sort, word as u64).as_u64(), Some(low as u64));
                assert_eq!(Value::from_le_bytes(sort, &word.to_le_bytes()), value);
                assert_eq!(Value::from_be_bytes(sort, &word.to_be_bytes()), value);
                let length = usize::from(width).div_ceil(8);
                assert_eq!(value.to_le_bytes().unwrap(), low.to_le_bytes()[..length]);
                assert_eq!(value.to_be_bytes().unwrap(), low.to_be_bytes()[16 - length..]);
            }
        }
    }

    #[test]
    fn bytes_hold_a_number_of_any_size() {
        let ones = Value::number(Sort::Bv(256), -1);
        assert_eq!((ones.to_le_bytes(), ones.as_u128()), (Some(vec![255; 32]), None));
        assert_eq!(Value::from_be_bytes(Sort::Bv(256), &[255; 40]), ones);
        assert_eq!(Value::from_le_bytes(Sort::Int, &[]).to_le_bytes(), Some(vec![0]));
        assert_eq!(Value::from_be_bytes(Sort::Int, &[0, 1, 0]), Value::from(256));
    }

    #[test]
    fn only_a_whole_number_that_is_not_negative_is_unsigned() {
        for value in [Value::from(-1), Value::from(true), Value::from_decimal(Sort::Rat, "1/3").unwrap()] {
            assert_eq!((value.as_u64(), value.as_u128(), value.to_le_bytes()), (None, None, None), "{value}");
        }
    }
}

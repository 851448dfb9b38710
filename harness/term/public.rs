//! Values as the library's users see them, with the big-number crate kept out of sight.

use super::{Op, Operand, RUN_BITS, Scalar, Sort, Val, apply};
use dashu_int::IBig;
use dashu_ratio::RBig;
use std::fmt;

/// A value of any [`Sort`]. It displays as a literal of the spec language.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(pub(crate) Val);

impl Value {
    /// `0`, `false`, `[]`, or the stream of zeros.
    pub fn zero(sort: Sort) -> Value {
        Value(Val::zero(sort))
    }

    /// An integer as an `Int`, a `Rat`, or a `Bv` modulo its width. Any other sort gives an `Int`.
    pub fn number(sort: Sort, value: i128) -> Value {
        Value(Val::number(sort, value))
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

    /// The elements of an array, or one period of a stream.
    pub fn items(&self) -> Option<Vec<Value>> {
        self.0.items().map(|items| items.into_iter().map(Value).collect())
    }

    pub(crate) fn operand(&self) -> Operand {
        (self.sort(), if let Val::Int(count) = &self.0 { count.try_into().ok() } else { None })
    }
}

impl Op {
    /// The operator's value, which is total: an undefined operation gives what the spec language says it does.
    /// `None` if the arguments are ill-sorted, or the result holds a number of over 2^20 bits.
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

//! The sorts of the spec language. What a sort must supply is asked for by [`Carrier`], and each has a file that does.

mod bits;
mod carrier;
mod lists;
mod maps;
mod numbers;
mod truth;

pub use carrier::Samples;
pub use lists::FEW_ITEMS;

use super::{Choices, Val};
use carrier::Carrier;
use dashu_int::UBig;
use std::fmt;

/// The widest bit vector.
pub const MAX_WIDTH: u16 = 1024;

/// A sort that an array, a stream or a map can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scalar {
    /// Unbounded integers.
    Int,
    /// Truth values.
    Bool,
    /// Exact rationals.
    Rat,
    /// Bit vectors of this width, from 1 to 1,024.
    Bv(u16),
}

/// The sort of a variable or an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Sort {
    /// Unbounded integers.
    Int,
    /// Truth values.
    Bool,
    /// Exact rationals.
    Rat,
    /// Bit vectors of this width, from 1 to 1,024.
    Bv(u16),
    /// Finite arrays, indexed from zero.
    Array(Scalar),
    /// Infinite sequences of draws.
    Stream(Scalar),
    /// Total maps from the first sort to the second.
    Map(Scalar, Scalar),
}

impl Scalar {
    /// How many values it has, if they are few enough to count.
    pub(crate) fn value_count(self) -> Option<usize> {
        match self {
            Scalar::Bool => Some(2),
            Scalar::Bv(width) => 1usize.checked_shl(width.into()),
            Scalar::Int | Scalar::Rat => None,
        }
    }
}

impl From<Scalar> for Sort {
    fn from(scalar: Scalar) -> Sort {
        match scalar {
            Scalar::Int => Sort::Int,
            Scalar::Bool => Sort::Bool,
            Scalar::Rat => Sort::Rat,
            Scalar::Bv(width) => Sort::Bv(width),
        }
    }
}

impl Sort {
    pub(crate) fn scalar(self) -> Option<Scalar> {
        match self {
            Sort::Int => Some(Scalar::Int),
            Sort::Bool => Some(Scalar::Bool),
            Sort::Rat => Some(Scalar::Rat),
            Sort::Bv(width) => Some(Scalar::Bv(width)),
            Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => None,
        }
    }

    /// What an array or a stream holds.
    pub(crate) fn element(self) -> Option<Sort> {
        match self {
            Sort::Array(element) | Sort::Stream(element) => Some(element.into()),
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) | Sort::Map(..) => None,
        }
    }

    /// The sorts of the `i` and the `v` in `store(a, i, v)`, for an array or a map.
    pub(crate) fn entry(self) -> Option<[Sort; 2]> {
        match self {
            Sort::Array(element) => Some([Sort::Int, element.into()]),
            Sort::Map(key, value) => Some([key.into(), value.into()]),
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) | Sort::Stream(_) => None,
        }
    }

    /// The width of the cells of a map from words to words.
    pub(crate) fn cell_width(self) -> Option<u64> {
        if let Sort::Map(Scalar::Bv(_), Scalar::Bv(width)) = self { Some(width.into()) } else { None }
    }

    pub(crate) fn is_map(self) -> bool {
        matches!(self, Sort::Map(..))
    }

    /// The width of a bit vector.
    pub(crate) fn width(self) -> Option<u64> {
        if let Sort::Bv(width) = self { Some(width.into()) } else { None }
    }

    pub(crate) fn is_numeric(self) -> bool {
        super::Class::Number.contains(self)
    }

    pub(crate) fn is_stream(self) -> bool {
        matches!(self, Sort::Stream(_))
    }

    pub(crate) fn bv(width: u64) -> Option<Sort> {
        u16::try_from(width).ok().filter(|width| (1..=MAX_WIDTH).contains(width)).map(Sort::Bv)
    }
}

/// Evaluates `$body` with the [`Carrier`] of a sort.
macro_rules! with_carrier {
    ($sort:expr, |$carrier:ident| $body:expr) => {
        match $sort {
            Sort::Bool => with!($carrier = truth::Truths => $body),
            Sort::Int => with!($carrier = numbers::Integers => $body),
            Sort::Rat => with!($carrier = numbers::Rationals => $body),
            Sort::Bv(width) => with!($carrier = bits::BitVectors(width) => $body),
            Sort::Array(element) => with!($carrier = lists::Arrays(element) => $body),
            Sort::Stream(element) => with!($carrier = lists::Streams(element) => $body),
            Sort::Map(key, value) => with!($carrier = maps::Maps(key, value) => $body),
        }
    };
}

/// Evaluates `$body` with the [`Carrier`] of a value's sort, and the value as that holds it.
macro_rules! with_value {
    ($value:expr, |$carrier:ident, $own:ident| $body:expr) => {
        match $value {
            Val::Bool($own) => with!($carrier = truth::Truths => $body),
            Val::Int($own) => with!($carrier = numbers::Integers => $body),
            Val::Rat($own) => with!($carrier = numbers::Rationals => $body),
            Val::Bv(width, $own) => with!($carrier = bits::BitVectors(*width) => $body),
            Val::Array(element, $own) => with!($carrier = lists::Arrays(*element) => $body),
            Val::Stream(element, $own) => with!($carrier = lists::Streams(*element) => $body),
            Val::Map($own) => with!($carrier = maps::Maps($own.key_sort(), $own.value_sort()) => $body),
        }
    };
}

macro_rules! with {
    ($name:ident = $value:expr => $body:expr) => {{
        let $name = $value;
        $body
    }};
}

impl Sort {
    /// The values that are worth trying.
    pub(crate) fn samples(self) -> Samples {
        with_carrier!(self, |carrier| carrier.samples())
    }

    /// A value of no particular form.
    pub(crate) fn arbitrary(self, choices: &mut Choices) -> Val {
        with_carrier!(self, |carrier| carrier.arbitrary(choices))
    }

    /// The sort in SMT-LIB. A list or a map is a function there, and this is the sort of its results.
    pub(crate) fn smt(self) -> String {
        with_carrier!(self, |carrier| carrier.smt_sort())
    }
}

impl Val {
    #[inline]
    pub fn zero(sort: Sort) -> Val {
        with_carrier!(sort, |carrier| carrier.zero())
    }

    /// The order of size among the values of a sort: the lighter is the simpler, and zero is the lightest.
    pub fn weight(&self) -> UBig {
        with_value!(self, |carrier, value| carrier.weight(value))
    }

    /// Some lighter values of the same sort, the boldest steps first.
    pub fn simpler(&self) -> Vec<Val> {
        let own = self.weight();
        let mut simpler = with_value!(self, |carrier, value| carrier.candidates(value));
        simpler.retain(|other| other.weight() < own);
        simpler.dedup();
        simpler
    }

    /// The value in SMT-LIB. For a list or a map it is what that holds at `i`.
    pub fn smt(&self) -> String {
        with_value!(self, |carrier, value| carrier.smt_value(value))
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_carrier!(*self, |carrier| carrier.write_sort(f))
    }
}

/// The literal of the spec language.
impl fmt::Display for Val {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_value!(self, |carrier, value| carrier.write_value(value, f))
    }
}

//! The sorts of the spec language.

use std::fmt;

/// The widest bit vector.
pub const MAX_WIDTH: u16 = 256;

/// A sort that an array or a stream can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scalar {
    /// Unbounded integers.
    Int,
    /// Truth values.
    Bool,
    /// Exact rationals.
    Rat,
    /// Bit vectors of this width, from 1 to 256.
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
    /// Bit vectors of this width, from 1 to 256.
    Bv(u16),
    /// Finite arrays, indexed from zero.
    Array(Scalar),
    /// Infinite sequences of draws.
    Stream(Scalar),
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
            Sort::Array(_) | Sort::Stream(_) => None,
        }
    }

    /// What an array or a stream holds.
    pub(crate) fn element(self) -> Option<Sort> {
        match self {
            Sort::Array(element) | Sort::Stream(element) => Some(element.into()),
            _ => None,
        }
    }

    pub(crate) fn is_numeric(self) -> bool {
        matches!(self, Sort::Int | Sort::Rat | Sort::Bv(_))
    }

    pub(crate) fn is_stream(self) -> bool {
        matches!(self, Sort::Stream(_))
    }

    pub(crate) fn bv(width: u64) -> Option<Sort> {
        u16::try_from(width).ok().filter(|width| (1..=MAX_WIDTH).contains(width)).map(Sort::Bv)
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Sort::Int => f.write_str("Int"),
            Sort::Bool => f.write_str("Bool"),
            Sort::Rat => f.write_str("Rat"),
            Sort::Bv(width) => write!(f, "Bv<{width}>"),
            Sort::Array(element) => write!(f, "Array<{}>", Sort::from(element)),
            Sort::Stream(element) => write!(f, "Stream<{}>", Sort::from(element)),
        }
    }
}

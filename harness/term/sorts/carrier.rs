//! What a sort must supply. No method has a default, so a sort that leaves one out does not compile.

use crate::term::{Choices, Scalar, Sort, Val};
use dashu_int::UBig;
use std::fmt;

/// The values of one sort.
pub trait Carrier {
    /// How [`Val`] holds one.
    type Value;

    /// What a variable holds when nothing sets it, and what an undefined operation gives.
    fn zero(&self) -> Val;

    fn samples(&self) -> Samples;

    fn arbitrary(&self, choices: &mut Choices) -> Val;

    /// See [`Val::weight`].
    fn weight(&self, value: &Self::Value) -> UBig;

    /// Values that may be simpler. Those that are not lighter are dropped.
    fn candidates(&self, value: &Self::Value) -> Vec<Val>;

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    /// Writes a literal that reads back as the value.
    fn write_value(&self, value: &Self::Value, f: &mut fmt::Formatter<'_>) -> fmt::Result;

    /// See [`Sort::smt`].
    fn smt_sort(&self) -> String;

    /// See [`Val::smt`].
    fn smt_value(&self, value: &Self::Value) -> String;
}

/// The values of a sort that are worth trying.
pub enum Samples {
    /// Each value stands as often as it should be drawn.
    Scalars {
        /// Zero, the next simplest value, and then other common ones.
        small: Vec<Val>,
        /// Those at which machine arithmetic changes. A sort may have none.
        edges: Vec<Val>,
    },
    /// Lists of the samples of `element`, of at least `shortest` items.
    Lists { element: Sort, shortest: usize },
    /// Maps from the samples of `key` to those of `value`.
    Maps { key: Scalar, value: Scalar },
}

//! `Bv<N>`.

use super::carrier::{Carrier, Samples};
use super::numbers::{EDGE_BITS, arbitrary_integer, integer_candidates, small, with_neighbours};
use crate::term::{Choices, Sort, Val};
use dashu_int::{IBig, UBig};
use std::fmt;

/// Those of this width.
pub struct BitVectors(pub u16);

impl Carrier for BitVectors {
    type Value = UBig;

    fn zero(&self) -> Val {
        Val::Bv(self.0, UBig::ZERO)
    }

    /// Besides the usual numbers: the signed ends, and shift counts around the width.
    fn samples(&self) -> Samples {
        let BitVectors(width) = *self;
        let sign_bit = IBig::ONE << usize::from(width - 1);
        let mut small = small(Sort::Bv(width));
        small.extend([sign_bit.clone(), &sign_bit - 1, width.into(), (width - 1).into()].map(|n| Val::bv(width, n)));
        let own = [sign_bit.clone(), sign_bit, IBig::NEG_ONE, width.into()];
        let narrower = EDGE_BITS.iter().filter(|&&bits| bits < usize::from(width)).map(|&bits| IBig::ONE << bits);
        Samples::Scalars { small, edges: with_neighbours(Sort::Bv(width), own.into_iter().chain(narrower)) }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        Val::bv(self.0, arbitrary_integer(choices, Some(self.0.into())))
    }

    fn weight(&self, bits: &UBig) -> UBig {
        bits.clone()
    }

    fn candidates(&self, bits: &UBig) -> Vec<Val> {
        integer_candidates(Sort::Bv(self.0), bits.as_ibig())
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Bv<{}>", self.0)
    }

    fn write_value(&self, bits: &UBig, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{bits}#{}", self.0)
    }

    fn smt_sort(&self) -> String {
        format!("(_ BitVec {})", self.0)
    }

    fn smt_value(&self, bits: &UBig) -> String {
        format!("(_ bv{bits} {})", self.0)
    }
}

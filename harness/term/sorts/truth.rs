//! `Bool`.

use super::carrier::{Carrier, Samples};
use crate::term::{Choices, Val};
use dashu_int::UBig;
use std::fmt;

pub struct Truths;

impl Carrier for Truths {
    type Value = bool;

    fn zero(&self) -> Val {
        Val::Bool(false)
    }

    fn samples(&self) -> Samples {
        Samples::Scalars { small: vec![Val::Bool(false), Val::Bool(true)], edges: Vec::new() }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        Val::Bool(choices.chance(1, 2))
    }

    fn weight(&self, truth: &bool) -> UBig {
        u8::from(*truth).into()
    }

    fn candidates(&self, _: &bool) -> Vec<Val> {
        vec![self.zero()]
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Bool")
    }

    fn write_value(&self, truth: &bool, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{truth}")
    }

    fn smt_sort(&self) -> String {
        "Bool".into()
    }

    fn smt_value(&self, truth: &bool) -> String {
        truth.to_string()
    }
}

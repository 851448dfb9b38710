//! Faults that were written after the generators.

use super::Fault;

pub const FAULTS: &[Fault] = &[];

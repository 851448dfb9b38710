//! Syncrete.

#![allow(dead_code, unused_imports)]

mod error;
mod lint;
mod semantics;
mod solver;
mod spec;
mod term;

mod case;
mod explore;
mod report;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

pub use error::Error;
pub use spec::{Diagnostic, Severity, Spec};
pub use term::{Op, Scalar, Sort, State, Term, Value, View};

//! Syncrete.

#![allow(dead_code, unused_imports)]

mod error;
mod lint;
mod semantics;
mod solver;
mod spec;
mod term;

mod bench;
mod case;
mod check;
mod engine;
mod explore;
mod fuzz;
mod law;
mod report;
#[cfg(feature = "suite")]
mod suite;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "internals")]
#[doc(hidden)]
#[allow(missing_docs)]
pub mod internals;

pub use case::{Case, Cases};
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use case::{CaseOf, Language};
pub use check::{Check, Finding, LawReport, OwnCheck, Report, Sample, Semantics, Status, check, check_semantics};
pub use engine::{Engine, Mode, Offer, Operation, Path, Refusal, Reply, Successor};
pub use error::Error;
pub use spec::{Diagnostic, Severity, Spec};
#[cfg(feature = "suite")]
pub use suite::*;
pub use term::{Op, Scalar, Sort, State, Term, Value, View};
pub use {bench::public::*, fuzz::public::*};

//! Running a check: its settings, the runner, what turns a failing case into a finding, and the report.

mod budget;
mod bugs;
mod builder;
mod caller;
mod conclude;
mod count;
mod deadlines;
mod diagnose;
mod execute;
#[cfg(feature = "cli")]
mod for_commands;
#[cfg(feature = "suite")]
mod for_suite;
mod isolation;
mod known;
mod ledger;
mod lessons;
#[cfg(feature = "cli")]
pub mod merge;
mod observe;
mod outcome;
mod own;
mod runner;
mod schedule;
mod scope;
mod session;
mod settings;
mod stored;
#[cfg(test)]
mod tests;
mod versioned;
mod wire;
mod worker;

pub use budget::Budget;
pub(crate) use budget::budget_methods;
pub use builder::{Check, DEFAULT_TIMEOUT, check};
pub use caller::Caller;
pub use outcome::{
    CaseKind, Count, DiagnosticRecord, Finding, ItemKind, KnownCase, LawReport, Report, RunProblem, Status, Untested,
    Verdict, Why,
};
pub use own::{Executor, Explorer, ProgramCheck, Substitution, check_executor, check_explorer, check_substitution};
pub use own::{OwnCheck, Sample, Semantics, check_semantics};
pub use versioned::read_versioned;
#[cfg(feature = "cli")]
pub use {
    budget::Shard,
    outcome::{HasName, REPORT_VERSION, RuleCount},
};

//! Running a check: its settings, the runner, what turns a failing case into a finding, and the report.

mod budget;
mod builder;
mod conclude;
mod count;
mod diagnose;
mod execute;
#[cfg(feature = "cli")]
mod for_commands;
#[cfg(feature = "suite")]
mod for_suite;
#[cfg(feature = "cli")]
pub mod merge;
mod observe;
mod outcome;
mod own;
mod runner;
mod schedule;
mod session;
mod settings;
mod stored;
#[cfg(test)]
mod tests;
mod wire;
mod worker;

pub use builder::{Check, check};
pub use outcome::{CaseKind, Count, DiagnosticRecord, Finding, LawReport, Report, RunProblem, Status};
pub use own::{OwnCheck, Sample, Semantics, check_semantics};
#[cfg(feature = "cli")]
pub use {
    budget::{Budget, Shard},
    outcome::{REPORT_VERSION, RuleCount},
};

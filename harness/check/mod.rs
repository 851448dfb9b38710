//! Running a check: the builder, the threads, and what turns a failing case into a finding.

mod builder;
mod conclude;
mod diagnose;
mod group;
mod history;
pub mod merge;
mod observe;
mod outcome;
mod own;
mod runner;
mod schedule;
mod stored;
#[cfg(test)]
mod tests;

pub use builder::{Check, check};
pub use outcome::{Count, Finding, LawReport, REPORT_VERSION, Report, RuleCount, Status};
pub use own::{OwnCheck, Sample, Semantics, check_semantics};

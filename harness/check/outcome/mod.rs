//! What a check found, as plain data. How it is stored is the business of [`wire`](super::wire).

mod coverage;
mod diagnostic;
mod finding;
mod known;
mod law;
mod named;
mod problem;
mod untested;

pub use coverage::{Count, Coverage, ProofCount, Role, RuleCount, SweepProgress};
pub use diagnostic::{DiagnosticRecord, WitnessText};
pub use finding::{Binding, CaseKind, Finding};
pub use known::{KnownCase, KnownStatus};
pub use law::{LawPart, LawReport, Reason, Shortfall, Status};
pub use named::{HasName, Named};
pub use problem::RunProblem;
pub use untested::{ItemKind, Missed, Reach, Untested, Why};

use super::budget::Shard;
use crate::{Diagnostic, Error, Severity, Spec};

/// The version of the stored form. New keys do not change it.
pub const REPORT_VERSION: u64 = 1;

/// How a run ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing went wrong, and all that the run could reach was tested or has an excuse.
    Passed,
    /// Nothing went wrong, but something is [untested](Report::untested), or the run is too thin to trust.
    Partial,
    /// There is a finding, or the run could not do its work.
    #[default]
    Failed,
}

/// The result of a check. It displays as the table that the command line prints.
#[must_use = "a report does not fail a test by itself: use `assert`, or look at `ok`"]
#[derive(Clone, Default)]
pub struct Report {
    pub(crate) version: u64,
    pub(crate) ok: bool,
    pub(crate) verdict: Verdict,
    pub(crate) untested: Vec<Untested>,
    pub(crate) known: Vec<KnownCase>,
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    pub(crate) checks: u64,
    pub(crate) seconds: f64,
    pub(crate) diagnostics: Vec<DiagnosticRecord>,
    pub(crate) laws: Vec<LawReport>,
    pub(crate) findings: Vec<Finding>,
    pub(crate) problems: Vec<RunProblem>,
    pub(crate) warnings: Vec<String>,
    pub(crate) coverage: Coverage,
    pub(crate) language: String,
    /// The SPEC of the command line.
    pub(crate) spec: String,
    /// A hash of the text of all the spec's files.
    pub(crate) fingerprint: String,
    /// The name of the engine under test; `None` for the derived one.
    pub(crate) engine: Option<String>,
    /// The release that made the report.
    pub(crate) syncrete: String,
    /// What besides the seed and the spec decides the cases and their verdicts. Shards must agree on it.
    pub(crate) settings: String,
    pub(crate) min_decided: f64,
    pub(crate) shard: Option<Shard>,
    /// Saved cases that were checked first.
    pub(crate) replayed: u64,
    /// The run was bounded by time.
    pub(crate) timed: bool,
    pub(crate) interrupted: bool,
    pub(crate) keep_going: bool,
    pub(crate) fail_partial: bool,
    /// Only given cases were checked, and none was generated.
    pub(crate) is_replay: bool,
    /// The spec itself, for a report that typesets its rules. A stored report has none.
    pub(crate) source: Option<Spec>,
    /// What `diagnostics` were made from, only to be handed out by [`Report::diagnostics`]. A stored report has none.
    pub(super) linted: Vec<Diagnostic>,
}

impl Report {
    /// Whether the run passed, wholly or in part. One that checked nothing never does, and nor does a partial one
    /// under [`Check::fail_partial`](crate::Check::fail_partial).
    pub fn ok(&self) -> bool {
        self.ok
    }

    /// Whether the run passed, passed in part, or failed.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The rules, outcomes and operators of which the engine decided no state, also those with an excuse.
    pub fn untested(&self) -> &[Untested] {
        &self.untested
    }

    /// The cases of [`Check::known`](crate::Check::known).
    pub fn known(&self) -> &[KnownCase] {
        &self.known
    }

    /// The seed, which with the number of cases repeats the run.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// The cases that were generated, up to the first that failed.
    pub fn cases(&self) -> u64 {
        self.cases
    }

    /// The pairs of a case and an initial state.
    pub fn checks(&self) -> u64 {
        self.checks
    }

    /// The mean size of the generated cases, counted as [`Finding::nodes`] does, over their programs, σ and φ.
    pub fn mean_nodes(&self) -> f64 {
        self.coverage.nodes as f64 / self.cases.max(1) as f64
    }

    /// Every law, with how it ended.
    pub fn laws(&self) -> &[LawReport] {
        &self.laws
    }

    /// The shrunk cases that break a law.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// What the lint said of the spec.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.linted
    }

    /// Panics with the whole report unless the run passed. A pass of generated cases is printed to standard error,
    /// where `cargo test -- --nocapture` shows it.
    #[track_caller]
    pub fn assert(&self) {
        assert!(self.ok, "syncrete: the check failed\n\n{self}");
        if !self.is_replay {
            eprintln!("{self}");
        }
    }
}

impl Report {
    /// A report of nothing yet, which does not pass.
    pub(super) fn start(spec: &str, seed: u64) -> Report {
        let syncrete = env!("CARGO_PKG_VERSION").into();
        Report { version: REPORT_VERSION, spec: spec.into(), seed, syncrete, ..Report::default() }
    }

    /// A report of what the lint said of a spec, and nothing more yet.
    pub(crate) fn of_diagnostics(spec: &str, seed: u64, linted: Vec<Diagnostic>) -> Report {
        let diagnostics = linted.iter().map(DiagnosticRecord::from).collect();
        Report { diagnostics, linted, ..Report::start(spec, seed) }
    }

    /// The report of a check that could not run.
    pub(crate) fn unable(error: &Error) -> Report {
        Report { problems: vec![RunProblem::Other(error.to_string())], ..Report::default() }
    }

    /// Adds a warning, unless the report has it already.
    pub(super) fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The diagnostics that fail the run.
    pub(crate) fn errors(&self) -> impl Iterator<Item = &DiagnosticRecord> {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

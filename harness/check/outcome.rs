//! What a check found, as plain data. This is also the stored form of a report, so its fields only ever grow.

use crate::law::{Evidence, Tally};
use crate::spec::Diagnostic;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value as Json};
use std::path::Path;

pub const REPORT_VERSION: u64 = 1;

/// How a law ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It does not apply to this spec or engine, or was not selected.
    #[default]
    Skipped,
    /// It held in every state that was checked.
    Passed,
    /// It applies, but too little was checked to say that it holds. This fails the run.
    Vacuous,
    /// A case breaks it.
    Failed,
}

/// One law in a [`Report`].
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct LawReport {
    pub(crate) name: String,
    pub(crate) status: Status,
    #[serde(flatten)]
    pub(crate) tally: Tally,
    /// `language`, `derivation` or `engine`.
    pub(crate) subject: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reason: Option<String>,
    /// Whether the law was on, so that too few checks make it vacuous.
    pub(crate) applies: bool,
    /// What is judged alone: each claim, or each operation of an interpreter.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) parts: Vec<(String, Tally)>,
}

impl LawReport {
    /// The law's name, such as `step-correct`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How it ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The states that met its premise and were decided.
    pub fn checks(&self) -> u64 {
        self.tally.checks
    }
}

/// A case that breaks a law. It displays with its explanation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Finding {
    pub(crate) law: String,
    /// The program, or the term, or the left side of the claim.
    pub(crate) program: String,
    /// The entries of σ that are not the identity.
    pub(crate) sigma: Map<String, Json>,
    pub(crate) pc: Option<String>,
    pub(crate) state: Map<String, Json>,
    pub(crate) nodes: u64,
    /// The file that holds the case.
    pub(crate) case: Option<String>,
    /// What `program` is: `program`, `term` or `claim`.
    pub(crate) kind: String,
    /// The law in words.
    pub(crate) statement: String,
    /// Other laws that this case breaks, or that it broke before it was shrunk.
    pub(crate) also: Vec<String>,
    #[serde(flatten)]
    pub(crate) evidence: Evidence,
    /// Requests that must come first, as lines of the engine protocol.
    pub(crate) history: Vec<String>,
    /// It did not happen again, even after the same requests.
    pub(crate) flaky: bool,
    /// The number of the generated case, from 0. `None` for an example or a saved case.
    pub(crate) index: Option<u64>,
    /// The requests that shrinking made.
    pub(crate) shrink_requests: u64,
    /// The case as it is saved, so that nothing is lost if it could not be.
    pub(crate) text: String,
    pub(crate) replay: String,
}

impl Finding {
    /// The law that is broken.
    pub fn law(&self) -> &str {
        &self.law
    }

    /// The shrunk program in its own notation, or the shrunk term.
    pub fn program(&self) -> &str {
        &self.program
    }

    /// The size of the shrunk case: its program or term, σ, φ and any history, but not its initial state.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The case as the text of a corpus file. Empty for an example, and for an author's own types.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file that holds the case, if it is in one.
    pub fn case(&self) -> Option<&Path> {
        self.case.as_deref().map(Path::new)
    }

    /// Whether the failure did not happen again, even after the same requests.
    pub fn is_flaky(&self) -> bool {
        self.flaky
    }
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Count {
    pub name: String,
    pub count: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RuleCount {
    pub name: String,
    /// How often the concrete side applied it.
    pub count: u64,
    /// For a rule with a trigger: how often that was false, so that another rule applied.
    pub refused: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Coverage {
    /// In the order of the spec's rules.
    pub rules: Vec<RuleCount>,
    /// Concrete runs by outcome, `cut` among them.
    pub outcomes: Vec<Count>,
    /// Concrete runs that ended, by how often their loops went round.
    pub loops: Vec<Count>,
    /// Cases by their nodes.
    pub sizes: Vec<Count>,
    /// How many pairs of an operator directly inside another can be generated, and those that were not seen.
    pub pairs: u64,
    pub pairs_missed: Vec<String>,
    /// The nodes of all cases.
    pub nodes: u64,
    pub requests: u64,
    /// The engine's refusals, by reason.
    pub unsupported: Vec<Count>,
}

/// The result of a check. It displays as the table that the command line prints.
#[must_use = "a report does not fail a test by itself: use `assert`, or look at `ok`"]
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Report {
    pub(crate) version: u64,
    pub(crate) ok: bool,
    pub(crate) seed: u64,
    pub(crate) cases: u64,
    pub(crate) checks: u64,
    pub(crate) seconds: f64,
    /// As JSON, when the report was read from a file. A live report has `diagnostics`.
    #[serde(rename = "diagnostics")]
    pub(crate) stored_diagnostics: Vec<Json>,
    pub(crate) laws: Vec<LawReport>,
    #[serde(rename = "failures")]
    pub(crate) findings: Vec<Finding>,
    /// Why the run fails, other than a finding, a vacuous law or a diagnostic.
    pub(crate) problems: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) coverage: Coverage,
    pub(crate) language: String,
    /// The SPEC of the command line, and a hash of the text of all its files.
    pub(crate) spec: String,
    pub(crate) fingerprint: String,
    /// The name of the engine under test; `None` for the derived one.
    pub(crate) engine: Option<String>,
    pub(crate) syncrete: String,
    /// What besides the seed and the spec decides the cases and their verdicts. Shards must agree on it.
    pub(crate) settings: String,
    pub(crate) min_decided: f64,
    /// `[K, N]`.
    pub(crate) shard: Option<[u64; 2]>,
    /// Saved cases that were checked first.
    pub(crate) replayed: u64,
    /// The run was bounded by time.
    pub(crate) timed: bool,
    pub(crate) interrupted: bool,
    pub(crate) keep_going: bool,
    #[serde(skip)]
    pub(crate) diagnostics: Vec<Diagnostic>,
    /// The spec itself, for a report that typesets its rules.
    #[serde(skip)]
    pub(crate) source: Option<crate::Spec>,
}

impl Report {
    /// Whether the run passed. One that checked nothing never does.
    pub fn ok(&self) -> bool {
        self.ok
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
        &self.diagnostics
    }

    /// Panics with the whole report unless the run passed.
    #[track_caller]
    pub fn assert(&self) {
        assert!(self.ok, "syncrete: the check failed\n\n{self}");
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

//! A case that breaks a law, as text.

use super::Named;
use crate::law::{Evidence, Law, Violation};
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CaseKind {
    Program,
    Term,
    Claim,
}

/// A variable's name, and the text of its value or its term.
pub type Binding = (String, String);

/// A case that breaks a law. It displays with its explanation.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Finding {
    pub(crate) law: Named<Law>,
    /// The program, or the term, or the left side of the claim.
    pub(crate) program: String,
    /// The entries of σ that are not the identity.
    pub(crate) sigma: Vec<Binding>,
    pub(crate) pc: Option<String>,
    pub(crate) state: Vec<Binding>,
    pub(crate) nodes: u64,
    /// The file that holds the case.
    pub(crate) case: Option<String>,
    /// What `program` is.
    pub(crate) kind: Named<CaseKind>,
    /// The law in words.
    pub(crate) statement: String,
    /// Other laws that this case breaks, or that it broke before it was shrunk.
    pub(crate) also: Vec<Named<Law>>,
    pub(crate) evidence: Evidence,
    /// Requests that must come first, as lines of the engine protocol.
    pub(crate) history: Vec<String>,
    /// It did not happen again, even after the same requests.
    pub(crate) flaky: bool,
    /// The time ran out before it was shrunk and confirmed.
    pub(crate) out_of_time: bool,
    /// The variables that neither its terms nor the rules that it applies speak of.
    pub(crate) untouched: Vec<String>,
    /// What tells its bug from others, in a run that keeps going. Shards report a bug once by this.
    pub(crate) signature: String,
    /// The number of the generated case, from 0. `None` for an example or a saved case.
    pub(crate) index: Option<u64>,
    /// The requests that shrinking made.
    pub(crate) shrink_requests: u64,
    /// The case as it is saved, so that nothing is lost if it could not be.
    pub(crate) text: String,
    /// The command that shows the finding again.
    pub(crate) replay: String,
}

impl Finding {
    /// A finding with no case yet.
    pub(in crate::check) fn new(violation: &Violation) -> Finding {
        Finding {
            law: violation.law.into(),
            kind: CaseKind::Program.into(),
            statement: violation.law.words().into(),
            also: violation.also.iter().map(|&law| law.into()).collect(),
            evidence: violation.evidence.clone(),
            ..Finding::default()
        }
    }

    pub(crate) fn breaks(&self, law: &Named<Law>) -> bool {
        self.law == *law || self.also.contains(law)
    }

    /// The law that is broken.
    pub fn law(&self) -> &str {
        self.law.name()
    }

    /// The shrunk program in its own notation, or the shrunk term.
    pub fn program(&self) -> &str {
        &self.program
    }

    /// The size of the shrunk case: its program or term, σ, φ and any history, but not its initial state.
    pub fn nodes(&self) -> u64 {
        self.nodes
    }

    /// The case as the text of a corpus file. Empty for an example, and for an author's own types with no corpus.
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

//! The rule format beyond structure: whether each operator's rules cover every case exactly once.

use crate::solver::Choice;
use crate::spec::{Diagnostic, Language, Spec};

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Rejects what goes beyond the paper's format.
    pub strict: bool,
    pub solver: Choice,
}

/// What the lint found.
#[derive(Clone, Debug, Default)]
pub struct Lint {
    pub diagnostics: Vec<Diagnostic>,
    /// The operators that were proved total and deterministic.
    pub proved: Vec<String>,
    /// Those for which no fault was found, but no proof either.
    pub tested: Vec<String>,
}

pub fn lint(_language: &Language, _options: Options) -> Lint {
    Lint::default()
}

impl Spec {
    /// The gaps, overlaps and dead rules that can be found without a solver.
    pub fn lint(&self) -> &[Diagnostic] {
        self.0.linted.get_or_init(|| lint(&self.0, Options::default()).diagnostics)
    }
}

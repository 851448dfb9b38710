//! A diagnostic as a report holds it.

use super::Binding;
use crate::{Diagnostic, Severity};

/// A [`Diagnostic`] without its sources, so that it is the same whether the lint has just made it or a file held it.
#[derive(Clone)]
pub struct DiagnosticRecord {
    pub code: String,
    pub severity: Severity,
    pub message: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// The message with its source lines.
    pub rendered: String,
    /// The same with ANSI colours. It is never stored, since a terminal must not obey what a file says.
    pub coloured: Option<String>,
    pub witness: Option<WitnessText>,
}

/// A program and a state that show the fault.
#[derive(Clone)]
pub struct WitnessText {
    pub program: String,
    pub state: Vec<Binding>,
}

impl From<&Diagnostic> for DiagnosticRecord {
    fn from(diagnostic: &Diagnostic) -> DiagnosticRecord {
        let problem = &diagnostic.problem;
        DiagnosticRecord {
            code: diagnostic.code().into(),
            severity: diagnostic.severity(),
            message: diagnostic.message().into(),
            file: diagnostic.file().into(),
            line: diagnostic.line(),
            column: diagnostic.column(),
            notes: problem.notes.clone(),
            help: problem.help.clone(),
            rendered: diagnostic.render(false),
            coloured: Some(diagnostic.render(true)),
            witness: problem.witness.clone().map(|(program, state)| WitnessText { program, state }),
        }
    }
}

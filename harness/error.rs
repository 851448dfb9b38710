//! The library's one error type.

use crate::spec::Diagnostic;
use std::path::PathBuf;

/// Why syncrete could not do what was asked. A failed law is not an error: it is in the [`Report`](crate::Report).
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    #[error("cannot {action} `{}`: {source}", path.display())]
    #[non_exhaustive]
    File {
        /// What was tried.
        action: &'static str,
        /// The file.
        path: PathBuf,
        /// The cause.
        source: std::io::Error,
    },
    /// A spec breaks the rule format.
    #[error("{}", join(.0))]
    Spec(Vec<Diagnostic>),
    /// A program, an expression, a value or a saved case does not parse or does not fit its spec.
    #[error("{0}")]
    Input(Diagnostic),
    /// An engine or a solver did not start.
    #[error("{0}")]
    Start(String),
    /// An argument or a setting is wrong.
    #[error("{0}")]
    Usage(String),
}

fn join(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n\n")
}

impl Error {
    pub(crate) fn file(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(std::io::Error) -> Error {
        move |source| Error::File { action, path: path.into(), source }
    }
}

/// As `Display`, since this is what a test that returns the error prints.
impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

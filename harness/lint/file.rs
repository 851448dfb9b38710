//! The lint of a spec that a command names.

use super::{Lint, LintOptions, lint};
use crate::spec::{Diagnostic, Source, load};
use crate::{Error, Spec};
use std::path::Path;
use std::sync::Arc;

/// Reads a spec and finds all its faults at once. There is a spec unless one of them is an error.
pub fn lint_spec(name: &Path, options: LintOptions) -> Result<(Option<Spec>, Lint), Error> {
    let loaded = load(Source::spec(name)?);
    let mut lint = loaded.language.as_ref().map(|language| lint(language, options)).unwrap_or_default();
    lint.diagnostics.splice(0..0, loaded.diagnostics);
    if lint.diagnostics.iter().any(Diagnostic::is_error) {
        return Ok((None, lint));
    }
    let spec = loaded.language.map(|language| {
        // A check of the spec then reports this lint, and does not run another.
        language.linted.get_or_init(|| lint.diagnostics.clone());
        Spec(Arc::new(language))
    });
    Ok((spec, lint))
}

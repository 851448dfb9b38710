//! What the lint found in files, as text and as JSON.

use super::{annotation, clip, count, diagnostic_json};
use crate::lint::Lint;
use crate::spec::Diagnostic;
use serde_json::{Value, json};
use std::path::Path;

/// The most characters of a list of operators.
const WIDTH: usize = 200;

pub struct LintedFile<'a> {
    pub path: &'a Path,
    pub lint: Lint,
}

impl LintedFile<'_> {
    pub fn is_ok(&self) -> bool {
        !self.lint.diagnostics.iter().any(Diagnostic::is_error)
    }

    pub fn text(&self) -> String {
        let diagnostics: String = self.lint.diagnostics.iter().map(|own| format!("{}\n\n", own.render(true))).collect();
        diagnostics + &self.summary()
    }

    /// The text, with an annotation for GitHub Actions before each diagnostic.
    pub fn annotated(&self) -> String {
        let mut text = String::new();
        for diagnostic in &self.lint.diagnostics {
            text += &format!("{}\n{}\n\n", annotation(diagnostic).trim_end_matches('\n'), diagnostic.render(true));
        }
        text + &self.summary()
    }

    fn summary(&self) -> String {
        let Lint { diagnostics, proved, choosing, tested } = &self.lint;
        let deterministic: Vec<String> = proved.iter().filter(|name| !choosing.contains(name)).cloned().collect();
        let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() as u64;
        let warnings = diagnostics.len() as u64 - errors;
        let mut text =
            format!("{}: {}", self.path.display(), if errors == 0 { "ok".into() } else { count(errors, "error") });
        if warnings > 0 {
            text += &format!(", {}", count(warnings, "warning"));
        }
        let groups = [
            (&deterministic, "proved total and deterministic"),
            (choosing, "proved total, with a choice"),
            (tested, "only tested"),
        ];
        for (names, verdict) in groups {
            if !names.is_empty() {
                let operators = count(names.len() as u64, "operator");
                text += &format!("\n  {operators} {verdict}: {}", clip(&names.join(", "), WIDTH));
            }
        }
        text
    }
}

/// `ok` says that every file could be read, and has no error.
pub fn linted_json(files: &[LintedFile<'_>], ok: bool) -> Value {
    let diagnostics: Vec<Value> = files.iter().flat_map(|file| &file.lint.diagnostics).map(diagnostic_json).collect();
    let spec = |file: &LintedFile<'_>| {
        let Lint { proved, tested, .. } = &file.lint;
        json!({"file": file.path.to_string_lossy(), "ok": file.is_ok(), "proved": proved, "tested": tested})
    };
    json!({"ok": ok, "diagnostics": diagnostics, "specs": files.iter().map(spec).collect::<Value>()})
}

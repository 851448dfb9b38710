//! Diagnostics for other programs to read.

use crate::spec::Diagnostic;
use serde_json::{Map, Value, json};

/// One entry of a JSON report's `diagnostics`.
pub fn diagnostic_json(diagnostic: &Diagnostic) -> Value {
    let mut object = json!({
        "code": diagnostic.code(),
        "severity": if diagnostic.is_error() { "error" } else { "warning" },
        "message": diagnostic.message(),
        "file": diagnostic.file(),
        "line": diagnostic.line(),
        "column": diagnostic.column(),
        "notes": diagnostic.problem.notes,
        "help": diagnostic.problem.help,
        "rendered": diagnostic.to_string(),
    });
    if let Some((program, state)) = &diagnostic.problem.witness {
        let state: Map<String, Value> =
            state.iter().map(|(name, value)| (name.clone(), value.clone().into())).collect();
        object["witness"] = json!({"program": program, "state": state});
    }
    object
}

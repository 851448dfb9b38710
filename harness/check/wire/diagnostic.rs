//! An entry of `diagnostics`.

use super::{StateJson, read_state, write_state};
use crate::Severity;
use crate::check::outcome::{DiagnosticRecord, WitnessText};
use serde::{Deserialize, Serialize};

#[derive(Default, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum SeverityJson {
    Error,
    /// Only an error fails a run, so a severity that a later release adds is read as this.
    #[default]
    #[serde(other)]
    Warning,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct WitnessJson {
    program: String,
    state: StateJson,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DiagnosticJson {
    code: String,
    severity: SeverityJson,
    message: String,
    file: String,
    line: usize,
    column: usize,
    notes: Vec<String>,
    help: Option<String>,
    rendered: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<WitnessJson>,
}

impl From<DiagnosticRecord> for DiagnosticJson {
    fn from(diagnostic: DiagnosticRecord) -> DiagnosticJson {
        let witness = |WitnessText { program, state }| WitnessJson { program, state: write_state(state) };
        DiagnosticJson {
            code: diagnostic.code,
            severity: match diagnostic.severity {
                Severity::Error => SeverityJson::Error,
                Severity::Warning => SeverityJson::Warning,
            },
            message: diagnostic.message,
            file: diagnostic.file,
            line: diagnostic.line,
            column: diagnostic.column,
            notes: diagnostic.notes,
            help: diagnostic.help,
            rendered: Some(diagnostic.rendered),
            witness: diagnostic.witness.map(witness),
        }
    }
}

impl From<DiagnosticJson> for DiagnosticRecord {
    fn from(stored: DiagnosticJson) -> DiagnosticRecord {
        let witness = |WitnessJson { program, state }| WitnessText { program, state: read_state(state) };
        DiagnosticRecord {
            code: stored.code,
            severity: match stored.severity {
                SeverityJson::Error => Severity::Error,
                SeverityJson::Warning => Severity::Warning,
            },
            rendered: stored.rendered.unwrap_or_else(|| stored.message.clone()),
            coloured: None,
            message: stored.message,
            file: stored.file,
            line: stored.line,
            column: stored.column,
            notes: stored.notes,
            help: stored.help,
            witness: stored.witness.map(witness),
        }
    }
}

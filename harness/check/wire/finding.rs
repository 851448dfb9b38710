//! An entry of `failures`.

use super::{StateJson, convert, read_state, write_state};
use crate::check::outcome::{Finding, Named};
use crate::law::{Evidence, Row, TraceRow};
use serde::{Deserialize, Serialize};

mirror!(RowJson of Row { name: String, concrete: String, symbolic: String, differs: bool });
mirror!(TraceRowJson of TraceRow { rule: String, program: String, state: String });

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct EvidenceJson {
    message: String,
    rule: Option<String>,
    headings: [String; 2],
    rows: Vec<RowJson>,
    details: Vec<String>,
    traces: [Vec<TraceRowJson>; 2],
    parted: Option<usize>,
    request: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
    stderr: Option<String>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct FindingJson {
    law: String,
    program: String,
    sigma: StateJson,
    pc: Option<String>,
    state: StateJson,
    nodes: u64,
    case: Option<String>,
    kind: String,
    statement: String,
    also: Vec<String>,
    #[serde(flatten)]
    evidence: EvidenceJson,
    history: Vec<String>,
    flaky: bool,
    out_of_time: bool,
    untouched: Vec<String>,
    signature: String,
    index: Option<u64>,
    shrink_requests: u64,
    text: String,
    replay: String,
}

impl From<Evidence> for EvidenceJson {
    fn from(evidence: Evidence) -> EvidenceJson {
        EvidenceJson {
            message: evidence.message,
            rule: evidence.rule,
            headings: evidence.headings,
            rows: convert(evidence.rows),
            details: evidence.details,
            traces: evidence.traces.map(convert),
            parted: evidence.parted,
            request: evidence.request,
            note: evidence.note,
            stderr: evidence.stderr,
        }
    }
}

impl From<EvidenceJson> for Evidence {
    fn from(stored: EvidenceJson) -> Evidence {
        Evidence {
            message: stored.message,
            rule: stored.rule,
            headings: stored.headings,
            rows: convert(stored.rows),
            details: stored.details,
            traces: stored.traces.map(convert),
            parted: stored.parted,
            request: stored.request,
            note: stored.note,
            stderr: stored.stderr,
        }
    }
}

impl From<Finding> for FindingJson {
    fn from(finding: Finding) -> FindingJson {
        FindingJson {
            law: finding.law.name().into(),
            program: finding.program,
            sigma: write_state(finding.sigma),
            pc: finding.pc,
            state: write_state(finding.state),
            nodes: finding.nodes,
            case: finding.case,
            kind: finding.kind.name().into(),
            statement: finding.statement,
            also: finding.also.iter().map(|law| law.name().into()).collect(),
            evidence: finding.evidence.into(),
            history: finding.history,
            flaky: finding.flaky,
            out_of_time: finding.out_of_time,
            untouched: finding.untouched,
            signature: finding.signature,
            index: finding.index,
            shrink_requests: finding.shrink_requests,
            text: finding.text,
            replay: finding.replay,
        }
    }
}

impl From<FindingJson> for Finding {
    fn from(stored: FindingJson) -> Finding {
        Finding {
            law: Named::read(stored.law),
            program: stored.program,
            sigma: read_state(stored.sigma),
            pc: stored.pc,
            state: read_state(stored.state),
            nodes: stored.nodes,
            case: stored.case,
            kind: Named::read(stored.kind),
            statement: stored.statement,
            also: stored.also.into_iter().map(Named::read).collect(),
            evidence: stored.evidence.into(),
            history: stored.history,
            flaky: stored.flaky,
            out_of_time: stored.out_of_time,
            untouched: stored.untouched,
            signature: stored.signature,
            index: stored.index,
            shrink_requests: stored.shrink_requests,
            text: stored.text,
            replay: stored.replay,
        }
    }
}

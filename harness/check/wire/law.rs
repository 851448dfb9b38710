//! An entry of `laws`.

use crate::check::outcome::{LawPart, LawReport, Named, Reason, Status};
use crate::law::{Skip, Tally};
use serde::{Deserialize, Serialize};

mirror!(TallyJson of Tally { checks: u64, discarded: u64, undecided: u64, excused: u64, #[serde(default)] replies: u64 });

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum StatusJson {
    Skipped,
    Passed,
    Vacuous,
    Failed,
}

#[derive(Serialize, Deserialize)]
pub struct LawJson {
    name: String,
    status: StatusJson,
    #[serde(flatten)]
    tally: TallyJson,
    subject: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    applies: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    parts: Vec<(String, TallyJson)>,
}

impl From<Status> for StatusJson {
    fn from(status: Status) -> StatusJson {
        match status {
            Status::Skipped => StatusJson::Skipped,
            Status::Passed => StatusJson::Passed,
            Status::Vacuous => StatusJson::Vacuous,
            Status::Failed => StatusJson::Failed,
        }
    }
}

impl From<StatusJson> for Status {
    fn from(stored: StatusJson) -> Status {
        match stored {
            StatusJson::Skipped => Status::Skipped,
            StatusJson::Passed => Status::Passed,
            StatusJson::Vacuous => Status::Vacuous,
            StatusJson::Failed => Status::Failed,
        }
    }
}

impl From<LawReport> for LawJson {
    fn from(law: LawReport) -> LawJson {
        LawJson {
            name: law.law.name().into(),
            status: law.status.into(),
            tally: law.tally.into(),
            subject: law.subject.name().into(),
            reason: law.reason.map(|reason| reason.to_string()),
            applies: law.applies,
            parts: law.parts.into_iter().map(|part| (part.name, part.tally.into())).collect(),
        }
    }
}

impl From<LawJson> for LawReport {
    fn from(stored: LawJson) -> LawReport {
        LawReport {
            law: Named::read(stored.name),
            status: stored.status.into(),
            tally: stored.tally.into(),
            subject: Named::read(stored.subject),
            reason: stored.reason.map(read_reason),
            applies: stored.applies,
            parts: stored.parts.into_iter().map(|(name, tally)| LawPart { name, tally: tally.into() }).collect(),
        }
    }
}

/// A reason is stored only as words. One of them changes how a report is shown, and the rest are only repeated.
fn read_reason(words: String) -> Reason {
    if words == Skip::NotSelected.to_string() { Reason::Skip(Skip::NotSelected) } else { Reason::Stored(words) }
}

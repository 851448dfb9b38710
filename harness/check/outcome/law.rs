//! How one law ended.

use super::Named;
use crate::law::{Law, Skip, Subject, Tally};
use std::fmt;

/// How a law ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Status {
    /// It does not apply to this spec or engine, or was not selected.
    #[default]
    Skipped,
    /// It held in every state that was checked.
    Passed,
    /// It applies, but too little was checked to say that it holds. This fails the run.
    Vacuous,
    /// A case breaks it.
    Failed,
}

/// One law in a [`Report`](super::Report).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LawReport {
    pub(crate) law: Named<Law>,
    pub(crate) status: Status,
    pub(crate) tally: Tally,
    /// What it tested in this run. With no engine, a law about engines tests the derivation.
    pub(crate) subject: Named<Subject>,
    pub(crate) reason: Option<Reason>,
    /// Whether the law was on, so that too few checks make it vacuous.
    pub(crate) applies: bool,
    pub(crate) parts: Vec<LawPart>,
}

impl LawReport {
    /// The law's name, such as `step-correct`.
    pub fn name(&self) -> &str {
        self.law.name()
    }

    /// How it ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The states that met its premise and were decided.
    pub fn checks(&self) -> u64 {
        self.tally.checks
    }

    pub(crate) fn is_selected(&self) -> bool {
        !matches!(self.reason, Some(Reason::Skip(Skip::NotSelected)))
    }
}

/// What is judged alone within a law: a claim, or an operation of an interpreter.
#[derive(Clone, Debug, PartialEq)]
pub struct LawPart {
    /// As a sentence names it.
    pub name: String,
    pub tally: Tally,
}

/// Why a law is skipped or vacuous.
#[derive(Clone, Debug)]
pub enum Reason {
    /// This was known before the run.
    Skip(Skip),
    NoModels,
    NoExactMass,
    PremiseNeverMet,
    StoppedFirst,
    SteeredRound,
    /// Too little was checked of the law, or of the part of it that is named.
    Vacuous {
        part: Option<String>,
        shortfall: Shortfall,
    },
    /// The words of a stored report, which another release may have written.
    Stored(String),
}

#[derive(Clone, Copy, Debug)]
pub enum Shortfall {
    NothingDecided,
    /// Both are in percent of the states that the engine was asked about.
    TooFewDecided {
        percent: f64,
        required: f64,
    },
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Skip(skip) => write!(f, "{skip}"),
            Reason::NoModels => write!(f, "the engine gave no models"),
            Reason::NoExactMass => write!(f, "no exact mass was in reach for most cases that draw"),
            Reason::PremiseNeverMet => write!(f, "no case met its premise"),
            Reason::SteeredRound => write!(f, "each case for it meets a known bug"),
            Reason::StoppedFirst => write!(f, "the run stopped first"),
            Reason::Vacuous { part: Some(part), shortfall } => write!(f, "for {part}, {shortfall}"),
            Reason::Vacuous { part: None, shortfall } => write!(f, "{shortfall}"),
            Reason::Stored(words) => write!(f, "{words}"),
        }
    }
}

impl fmt::Display for Shortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Shortfall::NothingDecided => write!(f, "no state met the premise and was decided"),
            Shortfall::TooFewDecided { percent, required } => {
                write!(f, "the engine decided only {percent:.0}% of the states, and must decide {required:.0}%")
            }
        }
    }
}

/// By their words, so that a law which is written and read again equals itself.
impl PartialEq for Reason {
    fn eq(&self, other: &Reason) -> bool {
        self.to_string() == other.to_string()
    }
}

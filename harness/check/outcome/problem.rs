//! Why a run fails, other than by a finding, a vacuous law or a diagnostic.

use crate::law::Law;
use std::fmt;
use std::path::PathBuf;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RunProblem {
    Interrupted,
    NothingChecked,
    /// A shard got no block of cases.
    IdleShard,
    /// Only laws about the language or the derivation were checked.
    EngineUnchecked,
    NoPrograms,
    /// The run is partial, and was asked to fail for that.
    Partial,
    /// A case of the corpus does not read.
    StaleCase {
        path: PathBuf,
        error: String,
    },
    /// A case that was named for a replay gave no law anything to check.
    UncheckedCase(PathBuf),
    /// An author's own source did not give a failing case a second time.
    LostCase {
        number: u64,
        law: Law,
    },
    /// The words of an error that kept the check from running, or of a stored report.
    Other(String),
}

impl RunProblem {
    /// Those which say that too little was checked. They may hold of a shard and not of the whole run.
    pub const TOO_LITTLE_CHECKED: [RunProblem; 3] =
        [RunProblem::NothingChecked, RunProblem::IdleShard, RunProblem::EngineUnchecked];
}

impl fmt::Display for RunProblem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RunProblem::Interrupted => write!(f, "the run was interrupted"),
            RunProblem::NothingChecked => write!(f, "nothing was checked"),
            RunProblem::IdleShard => {
                write!(f, "nothing was checked: this shard has no case; use more cases or fewer shards")
            }
            RunProblem::EngineUnchecked => write!(f, "no law of the engine was checked"),
            RunProblem::Partial => write!(f, "the run is partial, and was asked to fail for that"),
            RunProblem::NoPrograms => write!(
                f,
                "no program can be generated: every operator is internal, holds a statement, \
                 or needs a variable of a sort that has none"
            ),
            RunProblem::StaleCase { path, error } => write!(
                f,
                "the saved case `{}` is stale or damaged, so it was not replayed; edit it or delete it\n{error}",
                path.display()
            ),
            RunProblem::UncheckedCase(path) => write!(
                f,
                "nothing could be checked on `{}`: its state is discarded or undecided, or no law for it applies",
                path.display()
            ),
            RunProblem::LostCase { number, law } => {
                write!(f, "case {number} broke `{}`, but could not be drawn again", law.name())
            }
            RunProblem::Other(words) => write!(f, "{words}"),
        }
    }
}

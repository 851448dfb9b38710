//! What an exploration finds.

use super::choosing::MOST_VALUES;
use super::inputs::SolverUse;
use super::{Chances, ExploreSettings, PathLimits, UndefinedAssumption};
use crate::Spec;
use crate::semantics::Limit;
use crate::term::{Arena, Exporter, Id, Op, Term, Word};

/// Why a path stops before its outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cutoff {
    Steps,
    /// It would fork into more paths than are allowed.
    Paths,
    /// It would take too many values of `for any`.
    Values,
    Limit(Limit),
    /// The spec has a gap.
    Stuck,
}

impl Cutoff {
    pub fn reason(self, limits: PathLimits) -> String {
        match self {
            Cutoff::Steps => format!("it reached the limit on steps, {}", limits.steps),
            Cutoff::Paths => format!("it would fork past the limit on paths, {}", limits.paths),
            Cutoff::Values => format!("it would take more than {MOST_VALUES} values of `any`"),
            Cutoff::Limit(limit) => limit.to_string(),
            Cutoff::Stuck => "no rule applies, so the spec has a gap".into(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct FollowedPath {
    pub end: Result<Id, Cutoff>,
    pub steps: u64,
    /// The path condition is their conjunction.
    pub conditions: Vec<Id>,
    pub sigma: Vec<Id>,
    /// An initial state that satisfies the conditions. Without one, the path may be infeasible.
    pub input: Option<Vec<Word>>,
    /// Whether the concrete run from the input ends as the path does.
    pub confirmed: bool,
    /// The choices of that run, if it has made any.
    pub schedule: Option<String>,
}

impl FollowedPath {
    pub fn pc(&self, arena: &Arena, exporter: &mut Exporter) -> Term {
        let conditions = self.conditions.iter().map(|&condition| exporter.term(arena, condition));
        conditions.reduce(|all, next| Term::op(Op::And, [all, next])).unwrap_or_else(|| Term::from(true))
    }
}

/// The paths of a program, from [`Spec::explore`]. It displays as `syncrete explore` prints it.
#[non_exhaustive]
pub struct Exploration {
    pub(crate) spec: Spec,
    pub(crate) arena: Arena,
    pub(crate) settings: ExploreSettings,
    /// The outcome that was to be found.
    pub(crate) sought: Option<Id>,
    /// Whether anything was set or assumed.
    pub(crate) is_narrowed: bool,
    pub(crate) undefined_assumption: Option<UndefinedAssumption>,
    /// The symbolic state at the root.
    pub(crate) start: Vec<Id>,
    /// Unless it stopped at what it was to find, each initial state that is assumed takes exactly one of these. Under
    /// choice, each of its runs that ends or is cut does so as one of these.
    pub(crate) paths: Vec<FollowedPath>,
    pub(crate) stopped_early: bool,
    /// Branches that were shown to be infeasible.
    pub(crate) pruned: u64,
    /// If the program chooses: the steps that led to a configuration which had been seen.
    pub(crate) joined: Option<u64>,
    pub(crate) solver: SolverUse,
    pub(crate) chances: Chances,
}

/// The answer to whether some input reaches an outcome.
#[derive(Clone, Copy, Debug)]
pub enum Reachability<'a> {
    Found {
        path: &'a FollowedPath,
        input: &'a [Word],
    },
    /// Every path was followed to its end or shown infeasible.
    Never,
    /// None was found, but this many paths were cut, and this many with the outcome have no confirmed input.
    Unknown {
        cut: usize,
        unconfirmed: usize,
    },
}

impl Exploration {
    pub(crate) fn reachability(&self, outcome: Id) -> Reachability<'_> {
        let mut unconfirmed = 0;
        for path in self.paths.iter().filter(|path| path.end == Ok(outcome)) {
            match &path.input {
                Some(input) if path.confirmed => return Reachability::Found { path, input },
                _ => unconfirmed += 1,
            }
        }
        let cut = self.cutoffs().count();
        if cut == 0 && unconfirmed == 0 { Reachability::Never } else { Reachability::Unknown { cut, unconfirmed } }
    }

    pub(crate) fn cutoffs(&self) -> impl Iterator<Item = Cutoff> {
        self.paths.iter().filter_map(|path| path.end.err())
    }

    pub(crate) fn outcome_name(&self, outcome: Id) -> &str {
        self.arena.name(self.arena.head(outcome))
    }
}

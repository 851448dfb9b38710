//! What an exploration is asked, and what it finds.

use super::inputs::SolverUse;
use crate::semantics::Limit;
use crate::spec::RuleId;
use crate::term::{Id, Val, Word};
use smallvec::SmallVec;

pub const DEFAULT_STEPS: u64 = 10_000;
pub const DEFAULT_PATHS: usize = 1024;

#[derive(Clone, Debug)]
pub struct Options {
    /// The most steps of one path.
    pub steps: u64,
    /// The most paths, cut ones included.
    pub paths: usize,
    pub breadth_first: bool,
    /// Variables with a fixed initial value.
    pub set: Vec<(usize, Val)>,
    /// What the initial state satisfies.
    pub assume: Id,
    /// Stop at the first path that a concrete run shows to have this outcome.
    pub find: Option<Id>,
    /// Whether to record the execution tree.
    pub tree: bool,
}

/// Why a path stops before its outcome.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cut {
    Steps,
    /// It would fork into more paths than are allowed.
    Paths,
    Limit(Limit),
    /// The spec has a gap.
    Stuck,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub end: Result<Id, Cut>,
    pub steps: u64,
    /// The path condition is their conjunction.
    pub conditions: Vec<Id>,
    pub sigma: Vec<Id>,
    /// An initial state that satisfies the conditions. Without one, the path may be infeasible.
    pub input: Option<Vec<Word>>,
    /// Whether the concrete run from the input ends as the path does.
    pub confirmed: bool,
    /// Where it ends in the tree.
    pub node: usize,
}

/// A configuration of the execution tree, with the steps that lead to it from its parent.
#[derive(Clone, Debug, Default)]
pub struct Node {
    /// The root is its own parent. Any other node comes after its parent.
    pub parent: usize,
    /// The rules of the first few steps. A long stretch with no fork is one edge.
    pub rules: SmallVec<[RuleId; 4]>,
    pub steps: u64,
    /// What the first step asks of the initial state.
    pub guard: Id,
    pub program: Id,
}

#[derive(Clone, Debug, Default)]
pub struct Exploration {
    /// Unless it stopped at what it was to find, each initial state that is assumed takes exactly one of these.
    pub paths: Vec<Path>,
    pub stopped_early: bool,
    /// The symbolic state and the conditions at the root.
    pub start: Vec<Id>,
    pub assumed: Vec<Id>,
    /// Branches that were shown to be infeasible.
    pub pruned: u64,
    pub solver: SolverUse,
    pub tree: Vec<Node>,
}

/// The answer to whether some input reaches an outcome.
#[derive(Clone, Copy, Debug)]
pub enum Reach<'a> {
    Found(&'a Path),
    /// Every path was followed to its end or shown infeasible.
    Never,
    /// None was found, but this many paths were cut, and this many with the outcome have no confirmed input.
    Unknown {
        cut: usize,
        unconfirmed: usize,
    },
}

impl Exploration {
    pub fn reach(&self, outcome: Id) -> Reach<'_> {
        let reaching = || self.paths.iter().filter(|path| path.end == Ok(outcome));
        match (reaching().find(|path| path.confirmed), self.cut().count(), reaching().count()) {
            (Some(path), ..) => Reach::Found(path),
            (None, 0, 0) => Reach::Never,
            (None, cut, unconfirmed) => Reach::Unknown { cut, unconfirmed },
        }
    }

    pub fn cut(&self) -> impl Iterator<Item = Cut> {
        self.paths.iter().filter_map(|path| path.end.err())
    }
}

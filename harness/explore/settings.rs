//! What an exploration is asked.

use crate::semantics::Order;
use crate::solver::Choice;
use crate::term::Id;
use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub struct PathLimits {
    /// The most steps of one path.
    pub steps: u64,
    /// The most paths, cut ones included.
    pub paths: usize,
}

impl PathLimits {
    pub const DEFAULT: PathLimits = PathLimits { steps: 10_000, paths: 1024 };
}

/// A condition on the final state, whose probability is wanted given that the run ends `done`.
#[derive(Clone, Debug)]
pub struct PosteriorQuery {
    pub condition: Id,
    /// As it was typed.
    pub text: String,
}

/// Its terms are those of the arena that the program is in.
#[derive(Clone, Debug)]
pub struct ExploreSettings {
    pub limits: PathLimits,
    /// By default depth first, but breadth first if there is an outcome to find.
    pub order: Option<Order>,
    /// What the initial state satisfies.
    pub assume: Vec<Id>,
    /// Stop at the first path that a concrete run shows to have the outcome of this name.
    pub find: Option<String>,
    pub query: Option<PosteriorQuery>,
    pub solver: Choice,
    /// For one question to the solver.
    pub timeout: Duration,
    /// For the samples behind an estimate.
    pub seed: u64,
}

impl Default for ExploreSettings {
    fn default() -> ExploreSettings {
        ExploreSettings {
            limits: PathLimits::DEFAULT,
            order: None,
            assume: Vec::new(),
            find: None,
            query: None,
            solver: Choice::None,
            timeout: Duration::from_secs(2),
            seed: 0,
        }
    }
}

impl ExploreSettings {
    pub fn order(&self) -> Order {
        self.order.unwrap_or(if self.find.is_some() { Order::BreadthFirst } else { Order::DepthFirst })
    }
}

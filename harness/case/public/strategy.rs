//! [`Cases`] as a strategy of proptest.

use super::{Case, Cases};
use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// The last case that is known to fail, and the simpler one on trial.
pub struct CaseTree {
    failing: Case,
    trial: Option<Case>,
    rest: Option<Box<dyn Iterator<Item = Case>>>,
}

impl Strategy for Cases {
    type Tree = CaseTree;
    type Value = Case;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        Ok(CaseTree { failing: self.sample(runner.rng().next_u64()), trial: None, rest: None })
    }
}

impl ValueTree for CaseTree {
    type Value = Case;

    fn current(&self) -> Case {
        self.trial.as_ref().unwrap_or(&self.failing).clone()
    }

    fn simplify(&mut self) -> bool {
        if let Some(trial) = self.trial.take() {
            self.failing = trial;
            self.rest = None;
        }
        self.trial = self.rest.get_or_insert_with(|| Box::new(self.failing.shrink())).next();
        self.trial.is_some()
    }

    fn complicate(&mut self) -> bool {
        if self.trial.is_none() {
            return false;
        }
        self.trial = self.rest.as_mut().and_then(Iterator::next);
        true
    }
}

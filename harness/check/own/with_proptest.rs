//! Cases from a proptest strategy.

use super::{CaseSource, OwnCheck, SHRINK_TRIALS, Sample, Semantics};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

impl<'a, S: Semantics> OwnCheck<'a, S> {
    /// Draws cases from a proptest strategy, and shrinks them as it does. `strategy` makes one for each thread.
    pub fn proptest<T>(mut self, strategy: impl Fn() -> T + Sync + 'a) -> Self
    where
        T: Strategy<Value = Sample<S>> + 'a,
    {
        self.source = Some(Box::new(move || {
            let config = Config { failure_persistence: None, ..Config::default() };
            Box::new(FromStrategy { strategy: strategy(), config })
        }));
        self
    }
}

struct FromStrategy<T> {
    strategy: T,
    config: Config,
}

impl<T: Strategy> FromStrategy<T> {
    fn tree(&self, seed: u64) -> Option<T::Tree> {
        // ChaCha takes 32 bytes.
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        self.strategy.new_tree(&mut TestRunner::new_with_rng(self.config.clone(), random)).ok()
    }
}

impl<T: Strategy> CaseSource<T::Value> for FromStrategy<T> {
    fn draw(&self, seed: u64, _number: u64) -> Option<T::Value> {
        Some(self.tree(seed)?.current())
    }

    fn shrink(&self, seed: u64, _number: u64, fails: &mut dyn FnMut(&T::Value) -> bool) -> Option<T::Value> {
        let mut tree = self.tree(seed)?;
        let mut best = tree.current();
        let mut has_failed = true;
        for _ in 0..SHRINK_TRIALS {
            let has_moved = if has_failed { tree.simplify() } else { tree.complicate() };
            if !has_moved {
                break;
            }
            let current = tree.current();
            has_failed = fails(&current);
            if has_failed {
                best = current;
            }
        }
        Some(best)
    }
}

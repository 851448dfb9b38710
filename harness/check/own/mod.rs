//! The laws for an author's own types, with no spec.

mod judge;
mod testbed;
#[cfg(feature = "arbitrary")]
mod with_arbitrary;
#[cfg(feature = "proptest")]
mod with_proptest;
#[cfg(feature = "quickcheck")]
mod with_quickcheck;

use super::Report;
use super::budget::{Budget, budget_methods};
use super::runner::{Runner, Testbed};
use crate::Error;
use std::fmt::Debug;
use std::time::Instant;
use testbed::OwnTestbed;

/// The cases that shrinking may try.
const SHRINK_TRIALS: usize = 50_000;

/// An interpreter and a symbolic executor over their author's own types.
///
/// Both step by small steps, and each symbolic step must match one concrete step. `examples/own_types.rs` is a whole
/// example.
pub trait Semantics {
    /// A program, or what is left of one. One that has ended is a program too.
    type Program: Clone + Debug + PartialEq;
    /// A concrete state.
    type State: Clone + Debug + PartialEq;
    /// A symbolic state, σ.
    type SymbolicState: Clone + Debug;
    /// A path condition, φ.
    type PathCondition: Clone + Debug;

    /// One concrete step, or `None` if the program has ended or is stuck. Only asked of states that satisfy φ.
    fn step(&self, program: &Self::Program, state: &Self::State) -> Option<(Self::Program, Self::State)>;

    /// The successors of one symbolic step, each with its whole path condition. A program that has ended has none.
    fn symbolic_step(
        &self,
        program: &Self::Program,
        sigma: &Self::SymbolicState,
        pc: &Self::PathCondition,
    ) -> Vec<(Self::Program, Self::SymbolicState, Self::PathCondition)>;

    /// `s∘σ`: each variable with the value that its term has in `state`.
    fn after(&self, state: &Self::State, sigma: &Self::SymbolicState) -> Self::State;

    /// Whether `state` satisfies `pc`.
    fn holds(&self, state: &Self::State, pc: &Self::PathCondition) -> bool;

    /// The form of a program that the symbolic side starts from. By default, the program itself.
    fn translate(&self, program: &Self::Program) -> Self::Program {
        program.clone()
    }

    /// The relation R of Definition 8, between a concrete and a symbolic program. By default, the symbolic one is the
    /// translation of the concrete one.
    fn related(&self, concrete: &Self::Program, symbolic: &Self::Program) -> bool {
        self.translate(concrete) == *symbolic
    }
}

/// One case for a [`Semantics`]: a program, σ, φ and an initial state.
pub type Sample<S> = (
    <S as Semantics>::Program,
    <S as Semantics>::SymbolicState,
    <S as Semantics>::PathCondition,
    <S as Semantics>::State,
);

/// Where cases come from: a library's generator and its shrinker.
///
/// A case depends only on `seed`, which is new for each, and on `number`, its place in the run, by which a source may
/// vary the size of its cases.
trait CaseSource<T> {
    /// `None` if the author's generator rejects what it has drawn.
    fn draw(&self, seed: u64, number: u64) -> Option<T>;

    /// A simplest case that `fails`, starting from the one that `draw` gives.
    fn shrink(&self, seed: u64, number: u64, fails: &mut dyn FnMut(&T) -> bool) -> Option<T>;
}

/// Makes the source for one thread, since a proptest strategy need not be `Sync`.
type MakeSource<'a, T> = dyn Fn() -> Box<dyn CaseSource<T> + 'a> + Sync + 'a;

/// A check of a [`Semantics`] that has not run yet. [`check_semantics`] makes one.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct OwnCheck<'a, S: Semantics> {
    factory: Box<dyn Fn() -> S + Sync + 'a>,
    source: Option<Box<MakeSource<'a, Sample<S>>>>,
    budget: Budget,
    fail_partial: bool,
}

/// Starts a check of an author's own interpreter and symbolic executor. `factory` makes one for each thread.
///
/// The cases come from the author's proptest strategy, quickcheck `Arbitrary` or `arbitrary::Arbitrary`; each needs
/// the cargo feature of that name.
pub fn check_semantics<'a, S: Semantics>(factory: impl Fn() -> S + Sync + 'a) -> OwnCheck<'a, S> {
    OwnCheck { factory: Box::new(factory), source: None, budget: Budget::default(), fail_partial: false }
}

impl<S: Semantics> OwnCheck<'_, S> {
    budget_methods!();

    fn may_abort(&self) -> bool {
        true
    }

    fn execute_for(self, _: &super::Caller) -> Result<Report, Error> {
        let runner = Runner::new(self.budget, Instant::now());
        let Some(source) = &self.source else {
            return Err(Error::Usage(
                "the check has no cases: call `proptest`, `quickcheck` or `arbitrary` on it".into(),
            ));
        };
        let seed = self.budget.seed_or_default(None);
        let report = Report {
            language: short_name::<S>().into(),
            engine: Some(short_name::<S>().into()),
            fail_partial: self.fail_partial,
            timed: self.budget.time.is_some(),
            ..Report::start("", seed)
        };
        let testbed = OwnTestbed::new(&*self.factory, &**source, seed, runner.deadlines.shrinking);
        runner.run(&testbed, testbed.new_worker()?, report)
    }
}

/// The name of a type, without its module and its parameters.
fn short_name<T>() -> &'static str {
    let path = std::any::type_name::<T>().split('<').next().unwrap_or_default();
    path.rsplit("::").next().unwrap_or_default()
}

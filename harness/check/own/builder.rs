//! The entry points for an author who generates only programs and states.

use super::lemmas::{Lemmas, WithTerms};
use super::paths::Paths;
use super::plan::{Plan, Settings, Way, settings_methods, short_name};
use super::source::{Json, Supply};
use super::subject::{Factory, Steps};
use super::{Executor, Explorer, Substitution, testbed};
use crate::Error;
use crate::check::budget::{Budget, budget_methods};
use crate::check::{Caller, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fmt::Debug;

/// A check on generated programs `P` and states `S` that has not run yet. [`check_executor`], [`check_explorer`] and
/// [`check_substitution`] make one.
///
/// It needs a source of cases: `proptest`, `quickcheck` or `arbitrary`, each under the cargo feature of that name.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct ProgramCheck<'a, P, S> {
    pub(super) plan: Plan<'a, P, S>,
    settings: Settings,
    budget: Budget,
    fail_partial: bool,
}

/// Starts a check of the laws about steps and runs. `factory` makes an executor for each thread, and again after a
/// panic.
pub fn check_executor<'a, E: Executor + 'a>(
    factory: impl Fn() -> E + Sync + 'a,
) -> ProgramCheck<'a, E::Program, E::State> {
    let factory: Factory<'a, _, _> = Box::new(move || Box::new(Steps(factory())));
    ProgramCheck::new(Way::Executor, short_name::<E>(), factory, |program| format!("{program:?}"))
}

/// Starts a check of the laws about runs, for an engine that has no symbolic step.
pub fn check_explorer<'a, E: Explorer + 'a>(
    factory: impl Fn() -> E + Sync + 'a,
) -> ProgramCheck<'a, E::Program, E::State> {
    let factory: Factory<'a, _, _> = Box::new(move || Box::new(Paths(factory())));
    ProgramCheck::new(Way::Explorer, short_name::<E>(), factory, |program| format!("{program:?}"))
}

/// Starts a check of the substitution lemmas. Each program is generated together with an expression and a condition,
/// and these are given every σ that the program reaches.
pub fn check_substitution<'a, E: Substitution + 'a>(
    factory: impl Fn() -> E + Sync + 'a,
) -> ProgramCheck<'a, WithTerms<E>, E::State> {
    let factory: Factory<'a, _, _> = Box::new(move || Box::new(Lemmas(factory())));
    ProgramCheck::new(Way::Substitution, short_name::<E>(), factory, |(program, ..)| format!("{program:?}"))
}

impl<'a, P: Debug, S: Debug> ProgramCheck<'a, P, S> {
    fn new(way: Way, name: &'static str, factory: Factory<'a, P, S>, show: fn(&P) -> String) -> Self {
        let (programs, states) = (Supply::default(), Supply::default());
        let plan = Plan { way, name, factory, programs, states, show, details: |_| Vec::new() };
        ProgramCheck { plan, settings: Settings::default(), budget: Budget::default(), fail_partial: false }
    }

    budget_methods!();
    settings_methods!();

    /// Saves findings in the [`corpus`](Self::corpus) as values, which mean the same after the generators have changed.
    pub fn serde(mut self) -> Self
    where
        P: Serialize + DeserializeOwned,
        S: Serialize + DeserializeOwned,
    {
        self.plan.programs.json = Some(Json::new());
        self.plan.states.json = Some(Json::new());
        self
    }

    fn may_abort(&self) -> bool {
        true
    }

    fn execute_for(self, _: &Caller) -> Result<Report, Error> {
        testbed::execute(&self.plan, &self.settings, self.budget, self.fail_partial)
    }
}

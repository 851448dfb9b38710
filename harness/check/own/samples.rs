//! The entry point for an author who generates σ and φ too. A whole [`Sample`] takes the place of a program.

use super::plan::{Plan, Settings, Way, settings_methods, short_name};
use super::source::{Json, MakeSource, Supply};
use super::subject::Samples;
use super::{Sample, Semantics, testbed};
use crate::Error;
use crate::check::budget::{Budget, budget_methods};
use crate::check::{Caller, Report};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A check of a [`Semantics`] that has not run yet. [`check_semantics`] makes one.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct OwnCheck<'a, S: Semantics> {
    factory: Box<dyn Fn() -> S + Sync + 'a>,
    pub(super) samples: Supply<'a, Sample<S>>,
    settings: Settings,
    budget: Budget,
    fail_partial: bool,
}

/// Starts a check of an author's own interpreter and symbolic executor. `factory` makes one for each thread.
///
/// The cases come from the author's proptest strategy, quickcheck `Arbitrary` or `arbitrary::Arbitrary`; each needs
/// the cargo feature of that name. A case is a [`Sample`], with one state. [`check_executor`](crate::check_executor)
/// needs no generator for σ and φ, and tries each case in many states.
pub fn check_semantics<'a, S: Semantics>(factory: impl Fn() -> S + Sync + 'a) -> OwnCheck<'a, S> {
    OwnCheck {
        factory: Box::new(factory),
        samples: Supply::default(),
        settings: Settings::default(),
        budget: Budget::default(),
        fail_partial: false,
    }
}

impl<S: Semantics> OwnCheck<'_, S> {
    budget_methods!();
    settings_methods!();

    /// Saves findings in the [`corpus`](Self::corpus) as values, which mean the same after the generators have changed.
    pub fn serde(mut self) -> Self
    where
        Sample<S>: Serialize + DeserializeOwned,
    {
        self.samples.json = Some(Json::new());
        self
    }

    fn may_abort(&self) -> bool {
        true
    }

    fn execute_for(self, _: &Caller) -> Result<Report, Error> {
        // `S` need not live as long as the factory does, so the plan is made here, for the length of the run.
        let source = self.samples.source.as_ref().map(|make| Box::new(|| make() as Box<_>) as MakeSource<'_, _>);
        let plan = Plan {
            way: Way::Samples,
            name: short_name::<S>(),
            factory: Box::new(|| Box::new(Samples((self.factory)()))),
            programs: Supply { source, json: self.samples.json },
            states: Supply::default(),
            show: |(program, ..)| format!("{program:?}"),
            details: |(_, sigma, pc, state)| {
                vec![format!("σ: {sigma:?}"), format!("φ: {pc:?}"), format!("state: {state:?}")]
            },
        };
        testbed::execute(&plan, &self.settings, self.budget, self.fail_partial)
    }
}

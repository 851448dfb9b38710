//! Many random specs, up to the first that shows a fault.

use super::RandomSpec;
use super::shrink::shrink;
use super::trial::Trial;
pub use super::trial::{Failure, Fault};
use crate::cancel::Cancel;
use crate::check::Report;
use crate::fuzz::threads::in_order;
use crate::term::Choices;
use crate::{Error, Spec};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// The cases that each spec is checked on.
const CASES: u64 = 48;

pub struct Campaign {
    pub seed: u64,
    pub specs: u64,
    pub time: Option<Duration>,
    pub jobs: Option<usize>,
    pub cancel: Cancel,
}

#[derive(Default)]
pub struct Summary {
    /// Those that were tried, up to the first that failed.
    pub specs: u64,
    pub cases: u64,
    pub checks: u64,
    /// Specs with an operator that the lint tested but could not prove.
    pub unproved: u64,
    /// Each law with its checks.
    pub laws: Vec<(String, u64)>,
    /// Each code, with the violations that it rejected.
    pub codes: std::collections::BTreeMap<&'static str, u64>,
    pub failure: Option<Failure>,
    pub interrupted: bool,
}

impl Summary {
    pub fn ok(&self) -> bool {
        self.failure.is_none() && !self.interrupted && self.checks > 0
    }

    fn add(&mut self, report: &Report, code: &'static str) {
        self.cases += report.cases();
        self.checks += report.checks();
        self.unproved += u64::from(!report.diagnostics().is_empty());
        *self.codes.entry(code).or_default() += 1;
        for law in report.laws().iter().filter(|law| law.checks() > 0) {
            match self.laws.iter_mut().find(|(name, _)| name == law.name()) {
                Some((_, checks)) => *checks += law.checks(),
                None => self.laws.push((law.name().into(), law.checks())),
            }
        }
    }
}

impl Campaign {
    /// `progress` is told how many specs are done.
    pub fn run(&self, progress: &dyn Fn(u64)) -> Result<Summary, Error> {
        self.run_derived(Spec::clone, progress)
    }

    pub(super) fn run_derived(&self, derivation: fn(&Spec) -> Spec, progress: &dyn Fn(u64)) -> Result<Summary, Error> {
        let (start, mut summary, mut failed) = (Instant::now(), Summary::default(), None);
        let try_one = |number: u64| {
            let random = RandomSpec::draw(Choices::recording(self.seed, number));
            let trial = Trial { seed: self.seed.wrapping_add(number), cases: CASES, shrink: false, derivation };
            (trial.run(&random), random, trial)
        };
        in_order(self.specs, self.jobs, &self.cancel, try_one, |(result, random, trial)| {
            summary.specs += 1;
            progress(summary.specs);
            match result {
                Ok(report) => summary.add(&report, random.code.name()),
                Err(failure) => failed = Some((random, failure, trial)),
            }
            let late = self.time.is_some_and(|time| start.elapsed() >= time);
            if late || failed.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        summary.interrupted = self.cancel.is_set();
        summary.failure = failed.map(|(random, failure, trial)| shrink(random, failure, trial, &self.cancel));
        summary.laws.sort_by_key(|(name, _)| crate::law::Law::named(name));
        Ok(summary)
    }
}

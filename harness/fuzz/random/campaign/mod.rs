//! Testing the harness on many random specs, up to the first that shows a fault.

mod shrink;
#[cfg(test)]
mod tests;
mod trial;

use super::RandomSpec;
use crate::cancel::Cancel;
use crate::check::{Budget, Report};
use crate::fuzz::ordered::in_order;
use crate::law::Law;
use crate::spec::Code;
use crate::term::Choices;
use crate::{Error, Spec};
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::time::Instant;
use trial::SpecTrial;
pub use trial::{FaultySpec, HarnessFault};

/// The cases that each spec is checked on.
const CASES: u64 = 48;

pub struct Campaign {
    /// Its cases are random specs. With no number of them, only time ends the campaign.
    pub budget: Budget,
    pub cancel: Cancel,
}

#[derive(Default)]
pub struct CampaignReport {
    pub seed: u64,
    pub seconds: f64,
    /// Those that were tried, up to the first that failed.
    pub specs: u64,
    pub cases: u64,
    pub checks: u64,
    /// Specs with an operator that the lint tested but could not prove.
    pub unproved: u64,
    /// Each law with its checks.
    pub laws: BTreeMap<Law, u64>,
    /// The name of each code, with the violations that it rejected.
    pub codes: BTreeMap<&'static str, u64>,
    pub failure: Option<FaultySpec>,
    interrupted: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CampaignVerdict {
    Passed,
    FoundFault,
    Interrupted,
    NothingChecked,
}

impl CampaignReport {
    pub fn verdict(&self) -> CampaignVerdict {
        if self.failure.is_some() {
            CampaignVerdict::FoundFault
        } else if self.interrupted {
            CampaignVerdict::Interrupted
        } else if self.checks == 0 {
            CampaignVerdict::NothingChecked
        } else {
            CampaignVerdict::Passed
        }
    }

    pub fn ok(&self) -> bool {
        self.verdict() == CampaignVerdict::Passed
    }

    /// Counts a spec that passed its check, and whose violation was rejected with `code`.
    fn add(&mut self, check: &Report, code: Code) {
        self.cases += check.cases();
        self.checks += check.checks();
        self.unproved += u64::from(!check.diagnostics().is_empty());
        *self.codes.entry(code.name()).or_default() += 1;
        for checked in check.laws().iter().filter(|law| law.checks() > 0) {
            if let Some(law) = checked.law.known() {
                *self.laws.entry(law).or_default() += checked.checks();
            }
        }
    }
}

/// One random spec, and how the harness did on it.
struct Attempt {
    random: RandomSpec,
    trial: SpecTrial,
    result: Result<Report, FaultySpec>,
}

impl Campaign {
    /// `progress` is told how many specs are done.
    pub fn run(&self, progress: impl Fn(u64)) -> Result<CampaignReport, Error> {
        self.run_derived(Spec::clone, progress)
    }

    fn run_derived(&self, derivation: fn(&Spec) -> Spec, progress: impl Fn(u64)) -> Result<CampaignReport, Error> {
        let start = Instant::now();
        let seed = self.budget.seed_or_default(None);
        let attempt = |number: u64| {
            let random = RandomSpec::draw(Choices::recording(seed, number));
            let trial = SpecTrial { seed: seed.wrapping_add(number), cases: CASES, shrink: false, derivation };
            Attempt { result: trial.run(&random), random, trial }
        };
        let mut report = CampaignReport { seed, ..CampaignReport::default() };
        let mut failed = None;
        in_order(self.budget.cases.unwrap_or(u64::MAX), self.budget.jobs, &self.cancel, attempt, |attempt| {
            report.specs += 1;
            progress(report.specs);
            match &attempt.result {
                Ok(check) => report.add(check, attempt.random.code),
                Err(_) => failed = Some(attempt),
            }
            let is_late = self.budget.time.is_some_and(|time| start.elapsed() >= time);
            if is_late || failed.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        report.interrupted = self.cancel.is_set();
        if let Some(Attempt { random, trial, result: Err(failure) }) = failed {
            report.failure = Some(shrink::shrink(random, failure, trial, &self.cancel));
        }
        report.seconds = start.elapsed().as_secs_f64();
        Ok(report)
    }
}

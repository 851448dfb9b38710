//! An author's own types, as the runner sees them.

use super::deck::Deck;
use super::instance::Instance;
use super::plan::{Plan, Rules, Settings, Way};
use super::referee::RunEnd;
use super::worker::OwnWorker;
use crate::Error;
use crate::check::Report;
use crate::check::budget::Budget;
use crate::check::runner::{Runner, Testbed};
use crate::law::{Agenda, Law, Stats};
use std::fmt::Debug;
use std::time::Instant;

pub fn execute<P: Debug, S: Debug>(
    plan: &Plan<'_, P, S>,
    settings: &Settings,
    budget: Budget,
    fail_partial: bool,
) -> Result<Report, Error> {
    let runner = Runner::new(budget, Instant::now());
    let seed = budget.seed_or_default(None);
    let agenda = settings.agenda(plan.way)?;
    let testbed = OwnTestbed { plan, settings, agenda, seed, shrinking_ends: runner.deadlines.shrinking };
    let report = Report {
        language: plan.name.into(),
        engine: Some(plan.name.into()),
        fail_partial,
        min_decided: settings.min_decided,
        timed: budget.time.is_some(),
        ..Report::start("", seed)
    };
    runner.run(&testbed, testbed.new_worker()?, report)
}

struct OwnTestbed<'c, 'a, P, S> {
    plan: &'c Plan<'a, P, S>,
    settings: &'c Settings,
    agenda: Agenda,
    seed: u64,
    shrinking_ends: Option<Instant>,
}

impl<'c, 'a, P: Debug, S: Debug> Testbed for OwnTestbed<'c, 'a, P, S> {
    type Worker = OwnWorker<'c, 'a, P, S>;

    fn agenda(&self) -> &Agenda {
        &self.agenda
    }

    fn new_worker(&self) -> Result<Self::Worker, Error> {
        let OwnTestbed { plan, settings, seed, shrinking_ends, .. } = *self;
        let Some(deck) = Deck::new(plan, seed) else {
            let help = "the check has no cases: call `proptest`, `quickcheck` or `arbitrary` on it";
            return Err(Error::Usage(help.into()));
        };
        let rules = Rules { way: plan.way, laws: self.agenda.laws, mode: settings.mode, steps: settings.steps };
        let instance = Instance::new(&plan.factory, rules);
        Ok(OwnWorker {
            plan,
            settings,
            seed,
            shrinking_ends,
            deck,
            instance,
            stats: RunEnd::blank_stats(),
            failed: None,
        })
    }

    fn check_stored(&self, worker: &mut Self::Worker, report: &mut Report) -> Result<(), Error> {
        worker.replay_corpus(report)
    }

    fn finish(&self, stats: &Stats, report: &mut Report) {
        report.coverage.decided = stats.decided;
        if report.findings.is_empty() {
            report.warnings.extend(what_was_left_out(self.plan.way, &self.agenda, self.settings.steps, stats));
        }
    }
}

fn what_was_left_out(way: Way, agenda: &Agenda, steps: usize, stats: &Stats) -> Vec<String> {
    let runs: u64 = stats.outcomes.iter().sum();
    let share = |end: RunEnd| match stats.outcomes[end as usize] {
        0 => None,
        count if count * 100 < runs => Some("under 1%".into()),
        count => Some(format!("{}%", count * 100 / runs)),
    };
    let mut warnings = Vec::new();
    if let Some(share) = share(RunEnd::OutOfSteps) {
        warnings.push(format!("{share} of the runs were not followed beyond step {steps}; `steps` sets that limit"));
    }
    if let Some(share) = share(RunEnd::TooLarge) {
        warnings.push(format!("{share} of the runs were not followed to their end, since σ and φ grew too large"));
    }
    if let Some(share) = share(RunEnd::Lost) {
        warnings.push(format!("{share} of the runs were not followed to their end, since no successor matched a step"));
    }
    let never_forked = agenda.laws.contains(Law::PcRefinement) && stats.tallies[Law::PcRefinement as usize].checks == 0;
    if way == Way::Executor && runs > 0 && never_forked {
        let help = "if the language has no branches, leave `pc-refinement` out with `laws`";
        warnings.push(format!("no state violated a φ that was stepped from; {help}"));
    }
    warnings
}

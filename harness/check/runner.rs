//! From a budget to a concluded report. A spec's check and a check of an author's own types both run here.

use super::Report;
use super::budget::{Budget, Shard};
use super::deadlines::Deadlines;
use super::schedule::{Schedule, Worker};
use crate::Error;
use crate::cancel::Cancel;
use crate::law::{Agenda, Stats};
use std::time::Instant;

/// What is checked, as all threads of a run see it.
pub trait Testbed: Sync {
    type Worker: Worker;

    fn agenda(&self) -> &Agenda;

    /// A worker for the calling thread.
    fn new_worker(&self) -> Result<Self::Worker, Error>;

    /// Checks the cases that are there before any is generated.
    fn check_stored(&self, _worker: &mut Self::Worker, _report: &mut Report) -> Result<(), Error> {
        Ok(())
    }

    /// Whether there are cases to generate.
    fn generates(&self) -> bool {
        true
    }

    /// How many cases it has yet to [learn](Testbed::learn) from, before it can make the one with this number.
    fn awaits(&self, _number: u64) -> Option<u64> {
        None
    }

    /// Is given the counts of exactly the first `cases`.
    fn learn(&self, _cases: u64, _stats: &Stats) {}

    /// Is given the counts so far, each time that they grow.
    fn progress(&self, _stats: &mut Stats) {}

    /// Adds what else it knows of the run, before the verdict is given.
    fn finish(&self, _stats: &Stats, _report: &mut Report) {}
}

pub struct Runner {
    pub started: Instant,
    pub budget: Budget,
    pub deadlines: Deadlines,
    pub shard: Option<Shard>,
    pub cancel: Cancel,
}

impl Runner {
    /// A whole run that began at `started`, and is ready for its first case now.
    pub fn new(budget: Budget, started: Instant) -> Runner {
        let deadlines = Deadlines::of(budget.time, started);
        Runner { started, budget, deadlines, shard: None, cancel: Cancel::default() }
    }

    /// Completes `report`, which says what is checked. `worker` is the one for this thread.
    pub fn run<T: Testbed>(&self, testbed: &T, mut worker: T::Worker, mut report: Report) -> Result<Report, Error> {
        testbed.check_stored(&mut worker, &mut report)?;
        let goes_on = report.findings.is_empty() || report.keep_going;
        let stats = if goes_on && testbed.generates() {
            Schedule::new(self, testbed, &mut report).run(&mut worker)?
        } else {
            worker.stats().clone()
        };
        drop(worker);
        report.interrupted = self.cancel.is_set();
        conclude(testbed, &stats, &mut report);
        report.seconds = self.started.elapsed().as_secs_f64();
        Ok(report)
    }
}

/// Gives a report its counts and its verdict.
pub fn conclude<T: Testbed>(testbed: &T, stats: &Stats, report: &mut Report) {
    report.count(testbed.agenda(), stats);
    if let Some(last) = report.findings.first().and_then(|finding| finding.index)
        && !report.keep_going
        && report.shard.is_none()
    {
        report.cases = last + 1;
    }
    testbed.finish(stats, report);
    report.conclude();
}

//! From a budget to a concluded report. A spec's check and a check of an author's own types both run here.

use super::Report;
use super::budget::{Budget, Shard};
use super::schedule::{Completed, FailedCase, Schedule, Worker};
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

    /// Is given the counts so far, each time that they grow.
    fn progress(&self, _stats: &mut Stats) {}

    /// Turns the failing cases, which come in order, into findings.
    fn diagnose(&self, worker: &mut Self::Worker, failures: Vec<FailedCase>, report: &mut Report);

    /// Adds what else it knows of the run, before the verdict is given.
    fn finish(&self, _stats: &Stats, _report: &mut Report) {}
}

pub struct Runner {
    pub started: Instant,
    pub budget: Budget,
    pub shard: Option<Shard>,
    pub keep_going: bool,
    pub cancel: Cancel,
}

impl Runner {
    /// A run that starts now, is whole, and stops at its first failure.
    pub fn new(budget: Budget) -> Runner {
        Runner { started: Instant::now(), budget, shard: None, keep_going: false, cancel: Cancel::default() }
    }

    /// Completes `report`, which says what is checked. `worker` is the one for this thread.
    pub fn run<T: Testbed>(&self, testbed: &T, mut worker: T::Worker, mut report: Report) -> Result<Report, Error> {
        if self.shard.is_none_or(|shard| shard.number == 1) {
            testbed.check_stored(&mut worker, &mut report)?;
        }
        let goes_on = report.findings.is_empty() || self.keep_going;
        let Completed { stats, failures } = if goes_on && testbed.generates() {
            self.generate(testbed, &mut worker)?
        } else {
            Completed { stats: worker.stats().clone(), failures: Vec::new() }
        };
        report.count(testbed.agenda(), &stats);
        if let Some(first) = failures.first()
            && !self.keep_going
            && self.shard.is_none()
        {
            report.cases = first.number + 1;
        }
        testbed.diagnose(&mut worker, failures, &mut report);
        testbed.finish(&stats, &mut report);
        report.interrupted = self.cancel.is_set();
        report.conclude();
        report.seconds = self.started.elapsed().as_secs_f64();
        Ok(report)
    }

    fn generate<T: Testbed>(&self, testbed: &T, worker: &mut T::Worker) -> Result<Completed, Error> {
        Schedule::new(self, &|stats| testbed.progress(stats)).run(worker, &|work| {
            work(&mut testbed.new_worker()?);
            Ok(())
        })
    }
}

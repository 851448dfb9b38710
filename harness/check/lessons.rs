//! What a run learns of its engine's rewrites, and when.
//!
//! It learns at the ends of a few fixed stages, each time from all the cases so far. No case of a stage begins before
//! that, so what it is does not depend on the number of threads. A shard goes through those stages by itself first.

use super::worker::SpecWorker;
use crate::law::Stats;
use crate::term::Term;
use std::sync::{Arc, OnceLock};

/// The number of cases at the end of each stage. Each is a whole number of blocks.
pub const STAGES: [u64; 3] = [128, 512, 2048];

#[derive(Default)]
pub struct Lessons([OnceLock<Arc<[Term]>>; STAGES.len()]);

/// The last stage that ends before the case with this number begins.
fn stage_before(number: u64) -> Option<usize> {
    STAGES.iter().rposition(|&end| end <= number)
}

impl Lessons {
    /// Whether what the case with this number shows is learnt from.
    pub fn come_from(number: u64) -> bool {
        STAGES.iter().any(|&end| number < end)
    }

    /// How many cases must have been counted before the one with this number can be made, unless they have been.
    pub fn awaited_by(&self, number: u64) -> Option<u64> {
        stage_before(number).filter(|&stage| self.0[stage].get().is_none()).map(|stage| STAGES[stage])
    }

    /// `stats` are those of the first `cases`.
    pub fn learn(&self, cases: u64, stats: &Stats) {
        if let Some(stage) = stage_before(cases) {
            self.0[stage].get_or_init(|| stats.sightings.lessons().into());
        }
    }

    pub fn for_case(&self, number: u64) -> Option<&Arc<[Term]>> {
        self.0[stage_before(number)?].get()
    }

    /// How many the last case has had.
    pub fn count(&self) -> u64 {
        self.0.iter().rev().find_map(OnceLock::get).map_or(0, |lessons| lessons.len() as u64)
    }
}

impl SpecWorker<'_, '_> {
    /// Learns what one run of `cases` would. That ends at its first failure, so nothing is learnt after one.
    pub fn learn_as_one_run(&mut self, cases: u64) {
        let Some(lessons) = &self.session.lessons else { return };
        // Each case is proved by the shard that it belongs to.
        let solver = self.judge.closer.solver.take();
        self.uncounted(|worker| {
            let mut number = 0;
            let mut has_failed = false;
            for end in STAGES.into_iter().filter(|&end| end < cases) {
                while number < end && !has_failed && !worker.session.is_cancelled() {
                    has_failed = worker.generate_and_check(number).is_some();
                    number += 1;
                }
                lessons.learn(end, &worker.judge.court.stats);
            }
        });
        self.judge.closer.solver = solver;
        self.judge.backend().restart();
    }
}

//! Failures that depend on earlier requests, as those of a bad cache do.

use super::retrial::fails_like;
use super::together::Ensemble;
use super::{FailingCase, Provenance};
use crate::case::Saved;
use crate::check::deadlines::has_passed;
use crate::check::schedule::BlockId;
use crate::check::worker::SpecWorker;
use crate::engine::Stored;
use crate::law::{Family, Violation};

/// The longest history that is rebuilt.
const MOST_REQUESTS: usize = 100_000;
/// How many of the last blocks are run again, before all of them are.
const WINDOWS: [usize; 3] = [1, 8, 64];
/// Halving a history sends a few times its length. An engine that wears out needs all of it, in every trial.
const REQUESTS_PER_LOGGED: usize = 12;
/// The terms of a longer history are not simplified.
const MOST_SIMPLIFIED: usize = 4;
/// A failure that is merely frequent would pass for one that the history causes, so it must repeat this often.
const CONFIRMATIONS: usize = 5;
/// A longer history is too slow for that.
const MOST_RECONFIRMED: usize = 100;

/// A failure that has come again on a fresh engine, with all that was sent to that.
struct Recurrence {
    violation: Box<Violation>,
    log: Vec<Stored>,
}

impl SpecWorker<'_, '_> {
    /// Finds the shortest history after which a generated case fails as `first` did.
    pub(super) fn with_history(&mut self, provenance: Provenance<'_>, first: &Violation) -> Option<FailingCase> {
        self.begin_trials(first);
        let Recurrence { violation, log } = self.recur(provenance, first)?;
        let before_family = self.judge.court.engine.logged_before;
        let alone = self.isolate(&violation);
        let mut search = HistorySearch::new(self, alone.clone(), &violation, first, log.len());
        // The requests that the failing family made for other states of the batch may be part of the cause.
        let mut lengths = [before_family, log.len().saturating_sub(1)].into_iter();
        if !lengths.any(|length| search.attempt(Saved { history: log[..length].to_vec(), ..alone.clone() })) {
            return None;
        }
        search.drop_requests();
        let unsimplified = search.best.clone();
        while search.best.history.len() <= MOST_SIMPLIFIED && search.simplify() {}
        if search.best.history.len() > 1 {
            search.drop_requests();
        }
        let saved = search.best;
        self.end_trials();
        let confirmed = self.confirm_repeatedly(&saved, &violation, first);
        if self.must_end() {
            return Some(FailingCase { saved: unsimplified, violation });
        }
        Some(FailingCase { saved, violation: confirmed? })
    }

    /// Runs more and more of the blocks before the case again, until it fails.
    fn recur(&mut self, provenance: Provenance<'_>, first: &Violation) -> Option<Recurrence> {
        let Provenance { number, blocks } = provenance;
        let mut windows = WINDOWS.into_iter().filter(|&window| window < blocks.len()).chain([blocks.len()]);
        windows.find_map(|window| {
            self.judge.backend().restart();
            self.judge.court.engine.log = Some(Vec::new());
            self.judge.court.thorough = false;
            let violation = self.rerun(&blocks[blocks.len() - window..], number, first);
            self.judge.court.thorough = true;
            self.judge.court.explains = false;
            let log = self.judge.court.engine.log.take()?;
            Some(Recurrence { violation: violation?, log })
        })
    }

    /// Runs the cases of `blocks` up to the number `last`, and gives the first failure that can stand for `first`.
    fn rerun(&mut self, blocks: &[BlockId], last: u64, first: &Violation) -> Option<Box<Violation>> {
        for number in blocks.iter().flat_map(|block| block.cases()).take_while(|&number| number <= last) {
            let logged = self.judge.court.engine.log.as_ref().map_or(0, Vec::len);
            if logged > MOST_REQUESTS || self.has_no_time() {
                return None;
            }
            // In a run that tells bugs apart, an earlier failure is a case of its own.
            let counts = number == last || !self.session.steers();
            self.judge.court.explains = counts;
            if let Some(violation) = self.check_again(number)
                && counts
                && fails_like(first, &violation)
            {
                return Some(violation);
            }
        }
        None
    }

    fn has_no_time(&self) -> bool {
        self.session.is_cancelled() || has_passed(self.session.deadlines.shrinking)
    }

    fn confirm_repeatedly(&mut self, saved: &Saved, like: &Violation, first: &Violation) -> Option<Box<Violation>> {
        if saved.history.len() <= MOST_RECONFIRMED {
            for _ in 1..CONFIRMATIONS {
                self.confirm(saved, like.family, first)?;
            }
        }
        self.confirm(saved, like.family, first)
    }
}

/// A failure with its history, and what may still be spent on shrinking it.
struct HistorySearch<'w, 's, 'a> {
    worker: &'w mut SpecWorker<'s, 'a>,
    best: Saved,
    family: Family,
    first: &'w Violation,
    /// Each trial starts an engine, and sends the whole history.
    trials: usize,
    requests: usize,
}

/// What shrinking a history may spend, besides the requests in proportion to its length.
struct HistoryAllowance {
    trials: usize,
    requests: usize,
}

const IN_PROCESS: HistoryAllowance = HistoryAllowance { trials: 4000, requests: MOST_REQUESTS };
const IN_CHILD: HistoryAllowance = HistoryAllowance { trials: 150, requests: 2000 };

impl<'w, 's, 'a> HistorySearch<'w, 's, 'a> {
    fn new(
        worker: &'w mut SpecWorker<'s, 'a>,
        best: Saved,
        violation: &Violation,
        first: &'w Violation,
        logged: usize,
    ) -> Self {
        let allowance = if worker.session.check.has_child() { IN_CHILD } else { IN_PROCESS };
        let requests = allowance.requests + REQUESTS_PER_LOGGED * logged;
        HistorySearch { worker, best, family: violation.family, first, trials: allowance.trials, requests }
    }

    /// Whether `candidate` fails, and so is now the best.
    fn attempt(&mut self, candidate: Saved) -> bool {
        if self.trials == 0 || self.requests <= candidate.history.len() || self.worker.has_no_time() {
            self.trials = 0;
            return false;
        }
        self.trials -= 1;
        self.requests -= candidate.history.len();
        let mark = self.worker.arena().mark();
        let fails = self.worker.confirm(&candidate, self.family, self.first).is_some();
        self.worker.judge.rollback(mark);
        if fails {
            self.best = candidate;
        }
        fails
    }

    /// Drops the whole history, then halves of it, then quarters, and so on down to single requests.
    fn drop_requests(&mut self) {
        let mut chunk = self.best.history.len();
        while chunk > 1 {
            self.drop_chunks(chunk);
            chunk = chunk.div_ceil(2);
        }
        self.drop_chunks(1);
    }

    fn drop_chunks(&mut self, chunk: usize) {
        let mut start = 0;
        while start < self.best.history.len() && self.trials > 0 {
            let mut shorter = self.best.clone();
            shorter.history.drain(start..(start + chunk).min(shorter.history.len()));
            if !self.attempt(shorter) {
                start += chunk;
            }
        }
    }

    /// Whether some change to the terms of the case and its history has kept it failing.
    fn simplify(&mut self) -> bool {
        let session = self.worker.session;
        let Some(ensemble) = Ensemble::new(session, self.worker.arena(), &self.best) else { return false };
        ensemble.simplifications(self.worker.arena()).into_iter().any(|inputs| {
            let candidate = ensemble.saved(self.worker.arena(), inputs);
            self.attempt(candidate)
        })
    }
}

//! Cases in fixed blocks on several threads, with a result that does not depend on how many there are.
//!
//! A failing case is looked at once all cases before it are done. If that ends the run, the blocks beyond it are dropped.
//! If it changes how cases are steered, they are called back and checked again. A run that time bounds cannot be
//! repeated exactly in any case, so it waits only a little, and checks nothing twice.

use super::Report;
use super::budget::Shard;
use super::deadlines::has_passed;
use super::ledger::{BlockEnd, Ledger, Turn};
use super::runner::{Runner, Testbed, conclude};
use crate::law::{Stats, Violation};
use crate::{Error, pool};
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

const BLOCK_SIZE: u64 = 32;
/// The blocks before its current one that a thread remembers having run, to rebuild the history of its engine.
const REMEMBERED: usize = 1 << 11;

/// Checks cases on one thread.
pub trait Worker {
    /// Checks the case with this number, and counts it.
    fn case(&mut self, number: u64) -> Option<Box<Violation>>;

    /// Looks into the case that has just failed, and adds what it shows to the report.
    fn triage(&mut self, failed: FailedCase<'_>, report: &mut Report) -> Triage;

    fn stats(&mut self) -> &mut Stats;

    /// Some of its earlier cases do not count after all.
    fn start_over(&mut self) {}
}

/// What a failing case means for the rest of the run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Triage {
    GoOn,
    /// Later cases are steered otherwise.
    Steered,
    Stop,
}

/// A run of consecutive cases, by its number among those of all shards.
#[derive(Clone, Copy)]
pub struct BlockId(u64);

impl BlockId {
    pub fn cases(self) -> Range<u64> {
        self.0.saturating_mul(BLOCK_SIZE)..self.0.saturating_add(1).saturating_mul(BLOCK_SIZE)
    }
}

pub struct FailedCase<'b> {
    pub number: u64,
    pub violation: Box<Violation>,
    /// The blocks that the same engine had been through, the case's own last.
    pub blocks: &'b [BlockId],
}

pub struct Schedule<'a, T> {
    runner: &'a Runner,
    testbed: &'a T,
    cases: u64,
    ledger: Mutex<Ledger>,
    /// Is told whenever the ledger changes, or the run stops.
    moved: Condvar,
    /// Whoever holds this looks into a failure.
    report: Mutex<&'a mut Report>,
    /// The report as it was before any case was generated, if the run may be extended.
    outline: Option<Report>,
    /// A copy of the ledger's, to be read before each case.
    epoch: AtomicU64,
    is_stopped: AtomicBool,
    is_thin: AtomicBool,
    has_findings: AtomicBool,
}

/// Stops the run if its thread panics, so that no other waits for it.
struct StopOnPanic<'s, 'a, T: Testbed>(&'s Schedule<'a, T>);

impl<T: Testbed> Drop for StopOnPanic<'_, '_, T> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.stop();
        }
    }
}

impl<'a, T: Testbed> Schedule<'a, T> {
    pub fn new(runner: &'a Runner, testbed: &'a T, report: &'a mut Report) -> Schedule<'a, T> {
        Schedule {
            runner,
            testbed,
            cases: runner.budget.most_cases().unwrap_or(u64::MAX),
            ledger: Mutex::new(Ledger::new(Stats::default())),
            moved: Condvar::new(),
            outline: runner.deadlines.extension.map(|_| report.clone()),
            has_findings: AtomicBool::new(!report.findings.is_empty()),
            report: Mutex::new(report),
            epoch: AtomicU64::new(0),
            is_stopped: AtomicBool::new(false),
            is_thin: AtomicBool::new(true),
        }
    }

    /// Runs `first` on this thread, and a new worker on each other. Gives the counts of the blocks that count.
    pub fn run(self, first: &mut T::Worker) -> Result<Stats, Error> {
        lock(&self.ledger).stats = first.stats().take();
        let unstarted = Mutex::new(None);
        let other = || match self.testbed.new_worker() {
            Ok(mut worker) => self.work(&mut worker),
            // A cancellation or the time also keeps an engine from starting, which is then no error.
            Err(_) if self.runner.cancel.is_set() || has_passed(self.runner.deadlines.cases) => {}
            Err(error) => {
                lock(&unstarted).get_or_insert(error);
                self.stop();
            }
        };
        let blocks = self.cases.div_ceil(BLOCK_SIZE).try_into().unwrap_or(usize::MAX);
        let jobs = pool::jobs(self.runner.budget.jobs).min(blocks);
        pool::run_beside(vec![other; jobs.saturating_sub(1)], || self.work(first))?;
        match lock(&unstarted).take() {
            Some(error) => Err(error),
            None => Ok(lock(&self.ledger).stats.take()),
        }
    }

    fn stop(&self) {
        let _ledger = lock(&self.ledger);
        self.is_stopped.store(true, Relaxed);
        self.moved.notify_all();
    }

    /// Takes one block after another, until there is none left or one is cut short.
    fn work(&self, worker: &mut T::Worker) {
        let _guard = StopOnPanic(self);
        let shard = self.runner.shard.unwrap_or(Shard::WHOLE);
        let mut history = VecDeque::new();
        let mut epoch = 0;
        loop {
            let mut turn = lock(&self.ledger).claim();
            let block = BlockId(turn.number.saturating_mul(shard.of).saturating_add(shard.number - 1));
            if block.cases().start >= self.cases {
                return;
            }
            self.await_lessons(turn, block);
            if turn.epoch != epoch {
                worker.start_over();
            }
            if history.len() > REMEMBERED {
                history.pop_front();
            }
            history.push_back(block);
            let end = self.run_block(worker, &mut turn, block, &mut history);
            epoch = turn.epoch;
            let mut ledger = lock(&self.ledger);
            if ledger.is_called_back(turn) {
                worker.stats().take();
                continue;
            }
            if ledger.enter(turn, worker.stats(), end) {
                self.note_progress(&mut ledger.stats);
                self.moved.notify_all();
            }
            if end == BlockEnd::CutShort {
                return;
            }
        }
    }

    /// Waits until the cases that a block learns from have been counted. No later one has been by then, since each waits.
    fn await_lessons(&self, turn: Turn, block: BlockId) {
        let Some(cases) = self.testbed.awaits(block.cases().start) else { return };
        let first_after = Turn { number: cases / BLOCK_SIZE, ..turn };
        let is_lost = |ledger: &Ledger| self.is_stopped.load(Relaxed) || ledger.is_called_back(turn);
        let must_wait = |ledger: &mut Ledger| ledger.is_ahead(first_after) && !is_lost(ledger);
        let ledger = self.moved.wait_while(lock(&self.ledger), must_wait).unwrap_or_else(PoisonError::into_inner);
        if !is_lost(&ledger) {
            self.testbed.learn(cases, &ledger.stats);
        }
    }

    fn note_progress(&self, stats: &mut Stats) {
        self.testbed.progress(stats);
        if let Some(mut report) = self.outline.clone()
            && self.is_thin.load(Relaxed)
        {
            conclude(self.testbed, stats, &mut report);
            self.is_thin.store(report.needs_more_cases(), Relaxed);
        }
    }

    fn run_block(
        &self,
        worker: &mut T::Worker,
        turn: &mut Turn,
        block: BlockId,
        history: &mut VecDeque<BlockId>,
    ) -> BlockEnd {
        for number in block.cases().take_while(|&number| number < self.cases) {
            if self.is_over(*turn) {
                return BlockEnd::CutShort;
            }
            if let Some(violation) = worker.case(number) {
                let failed = FailedCase { number, violation, blocks: history.make_contiguous() };
                if self.look_into(worker, turn, failed) == Triage::Stop {
                    return BlockEnd::CutShort;
                }
            }
        }
        BlockEnd::Whole
    }

    #[inline]
    fn is_over(&self, turn: Turn) -> bool {
        let deadlines = &self.runner.deadlines;
        let is_extended = || {
            let wants_more = self.is_thin.load(Relaxed) && !self.has_findings.load(Relaxed);
            wants_more && deadlines.extension.is_some() && !has_passed(deadlines.extension)
        };
        self.is_stopped.load(Relaxed)
            || self.epoch.load(Relaxed) != turn.epoch
            || self.runner.cancel.is_set()
            || (has_passed(deadlines.cases) && !is_extended())
    }

    /// `Stop` also says that the block has been called back, or that another has ended the run.
    fn look_into(&self, worker: &mut T::Worker, turn: &mut Turn, failed: FailedCase<'_>) -> Triage {
        let patience = self.runner.deadlines.patience;
        let is_lost = |ledger: &Ledger, turn: Turn| self.is_stopped.load(Relaxed) || ledger.is_called_back(turn);
        let must_wait = |ledger: &mut Ledger| ledger.is_ahead(*turn) && !is_lost(ledger, *turn);
        drop(self.moved.wait_timeout_while(lock(&self.ledger), patience.unwrap_or(Duration::MAX), must_wait));

        let mut report = lock(&self.report);
        if is_lost(&lock(&self.ledger), *turn) {
            return Triage::Stop;
        }
        let triage = worker.triage(failed, &mut report);
        self.has_findings.store(!report.findings.is_empty(), Relaxed);
        match triage {
            Triage::Stop => self.stop(),
            Triage::Steered if patience.is_none() => {
                let mut ledger = lock(&self.ledger);
                ledger.call_back_after(turn);
                self.epoch.store(turn.epoch, Relaxed);
                self.moved.notify_all();
            }
            Triage::Steered | Triage::GoOn => {}
        }
        triage
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

//! Cases in fixed blocks on several threads, with a result that does not depend on how many there are.
//!
//! Blocks are handed out by an atomic counter and their counts are added in order, so what lies beyond the lowest
//! failing case is dropped.

use super::budget::Shard;
use super::runner::Runner;
use crate::law::{Stats, Violation};
use crate::{Error, pool};
use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Instant;

const BLOCK_SIZE: u64 = 32;
/// The blocks before its current one that a thread remembers having run, to rebuild the history of its engine.
const REMEMBERED: usize = 1 << 11;
/// A run that keeps going keeps this many failing cases, and this many blocks for each.
const MOST_FAILURES: usize = 4000;
const REMEMBERED_IN_MANY: usize = 8;

/// Checks cases on one thread.
pub trait Worker {
    /// Checks the case with this number, and counts it.
    fn case(&mut self, number: u64) -> Option<Box<Violation>>;
    fn stats(&mut self) -> &mut Stats;
}

/// Makes a worker on the calling thread, and lends it to its argument.
type WithWorker<'a> = dyn Fn(&mut dyn FnMut(&mut dyn Worker)) -> Result<(), Error> + Sync + 'a;

/// A run of consecutive cases, by its number among those of all shards.
#[derive(Clone, Copy)]
pub struct BlockId(u64);

impl BlockId {
    pub fn cases(self) -> Range<u64> {
        self.0.saturating_mul(BLOCK_SIZE)..self.0.saturating_add(1).saturating_mul(BLOCK_SIZE)
    }
}

pub struct FailedCase {
    pub number: u64,
    pub violation: Box<Violation>,
    /// The blocks that the same engine had been through, the case's own last.
    pub blocks: Vec<BlockId>,
}

/// What has been run, from the first block on without a gap.
pub struct Completed {
    pub stats: Stats,
    pub failures: Vec<FailedCase>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum BlockEnd {
    Whole,
    /// By a failure, the time or a cancellation. No later block counts.
    CutShort,
}

struct BlockResult {
    failures: Vec<FailedCase>,
    end: BlockEnd,
}

pub struct Schedule<'a> {
    runner: &'a Runner,
    cases: u64,
    deadline: Option<Instant>,
    on_progress: &'a (dyn Fn(&mut Stats) + Sync),
    /// How many of this shard's blocks have been handed out.
    turns: AtomicU64,
    /// The lowest failing case so far, or `NO_FAILURE`.
    stop: AtomicU64,
}

const NO_FAILURE: u64 = u64::MAX;

impl<'a> Schedule<'a> {
    /// The time of the budget starts now.
    pub fn new(runner: &'a Runner, on_progress: &'a (dyn Fn(&mut Stats) + Sync)) -> Schedule<'a> {
        Schedule {
            runner,
            cases: runner.budget.most_cases().unwrap_or(u64::MAX),
            deadline: runner.budget.time.and_then(|time| Instant::now().checked_add(time)),
            on_progress,
            turns: AtomicU64::new(0),
            stop: AtomicU64::new(NO_FAILURE),
        }
    }

    /// Runs `first` on this thread, and on each other thread a worker that `with_worker` makes there.
    pub fn run(&self, first: &mut dyn Worker, with_worker: &WithWorker<'_>) -> Result<Completed, Error> {
        let ledger = Mutex::new(Ledger::new(take_counts(first.stats())));
        let other = || {
            if let Err(error) = with_worker(&mut |worker| self.work(worker, &ledger)) {
                self.stop.store(0, Relaxed);
                lock(&ledger).error.get_or_insert(error);
            }
        };
        let blocks = self.cases.div_ceil(BLOCK_SIZE).try_into().unwrap_or(usize::MAX);
        let jobs = pool::jobs(self.runner.budget.jobs).min(blocks);
        pool::run_beside(vec![other; jobs.saturating_sub(1)], || self.work(first, &ledger))?;

        let Ledger { mut completed, early, error, .. } = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
        // A cancellation also keeps an engine from starting, which is then no error.
        if let Some(error) = error
            && !self.runner.cancel.is_set()
        {
            return Err(error);
        }
        // A failure beyond a block that time cut short is a failure all the same.
        completed.failures.extend(early.into_values().flat_map(|(_, result)| result.failures));
        completed.failures.truncate(if self.runner.keep_going { MOST_FAILURES } else { 1 });
        Ok(completed)
    }

    /// Takes one block after another, until there is none left or one is cut short.
    fn work(&self, worker: &mut dyn Worker, ledger: &Mutex<Ledger>) {
        let shard = self.runner.shard.unwrap_or(Shard::WHOLE);
        let mut history = VecDeque::new();
        loop {
            let turn = self.turns.fetch_add(1, Relaxed);
            let block = BlockId(turn.saturating_mul(shard.of).saturating_add(shard.number - 1));
            if block.cases().start >= self.cases {
                return;
            }
            if history.len() > REMEMBERED {
                history.pop_front();
            }
            history.push_back(block);
            let result = self.run_block(worker, block, &history);
            let end = result.end;
            lock(ledger).enter(turn, worker.stats(), result, self.on_progress);
            if end == BlockEnd::CutShort {
                return;
            }
        }
    }

    fn run_block(&self, worker: &mut dyn Worker, block: BlockId, history: &VecDeque<BlockId>) -> BlockResult {
        let keep_going = self.runner.keep_going;
        let mut failures = Vec::new();
        for number in block.cases().take_while(|&number| number < self.cases) {
            if self.stops_before(number) {
                return BlockResult { failures, end: BlockEnd::CutShort };
            }
            let Some(violation) = worker.case(number) else { continue };
            // A hang is too slow to meet again and again.
            let is_last = !keep_going || violation.timed_out;
            let forgotten = if keep_going { history.len().saturating_sub(REMEMBERED_IN_MANY) } else { 0 };
            failures.push(FailedCase { number, violation, blocks: history.range(forgotten..).copied().collect() });
            if is_last {
                self.stop.fetch_min(number, Relaxed);
                return BlockResult { failures, end: BlockEnd::CutShort };
            }
        }
        BlockResult { failures, end: BlockEnd::Whole }
    }

    #[inline]
    fn stops_before(&self, number: u64) -> bool {
        let stop = self.stop.load(Relaxed);
        // Once a case has failed, those before it are finished whatever the time, so that it is the lowest.
        let is_late = stop == NO_FAILURE && self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        number >= stop || is_late || self.runner.cancel.is_set()
    }
}

/// Adds up the blocks in the order in which they were handed out.
struct Ledger {
    completed: Completed,
    /// The turn of the block to add next, or `None` once one that was cut short has been added.
    next: Option<u64>,
    /// The blocks that have come before their turn.
    early: BTreeMap<u64, (Stats, BlockResult)>,
    /// Why some thread has no worker.
    error: Option<Error>,
}

impl Ledger {
    fn new(stats: Stats) -> Ledger {
        let completed = Completed { stats, failures: Vec::new() };
        Ledger { completed, next: Some(0), early: BTreeMap::new(), error: None }
    }

    /// Takes a block, and leaves `stats` empty.
    fn enter(&mut self, turn: u64, stats: &mut Stats, result: BlockResult, on_progress: &dyn Fn(&mut Stats)) {
        if self.next != Some(turn) {
            self.early.insert(turn, (take_counts(stats), result));
            return;
        }
        self.add(turn, stats, result);
        while let Some(turn) = self.next
            && let Some((mut stats, result)) = self.early.remove(&turn)
        {
            self.add(turn, &mut stats, result);
        }
        on_progress(&mut self.completed.stats);
    }

    fn add(&mut self, turn: u64, stats: &mut Stats, result: BlockResult) {
        self.completed.stats.absorb(stats);
        let room = MOST_FAILURES.saturating_sub(self.completed.failures.len());
        self.completed.failures.extend(result.failures.into_iter().take(room));
        self.next = match result.end {
            BlockEnd::Whole => Some(turn + 1),
            BlockEnd::CutShort => None,
        };
    }
}

fn take_counts(stats: &mut Stats) -> Stats {
    let counts = stats.clone();
    stats.clear();
    counts
}

fn lock(ledger: &Mutex<Ledger>) -> MutexGuard<'_, Ledger> {
    ledger.lock().unwrap_or_else(PoisonError::into_inner)
}

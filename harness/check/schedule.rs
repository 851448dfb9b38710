//! Cases in fixed blocks on several threads, with a result that does not depend on how many there are.
//!
//! Blocks are handed out by an atomic counter and their counts are added in order, so what lies beyond the lowest
//! failing case is dropped.

use super::builder::{Budget, DEFAULT_CASES};
use crate::Error;
use crate::cancel::Cancel;
use crate::law::{Stats, Violation};
use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::time::Instant;

pub const BLOCK: u64 = 32;
/// The blocks that a thread remembers having run, to rebuild the history of its engine.
const REMEMBERED: usize = 1 << 11;
/// A run that keeps going keeps this many failing cases.
const MOST_FAILURES: usize = 4000;
const MOST_JOBS: usize = 1024;

pub trait Worker {
    /// Checks the case with this number, and counts it.
    fn case(&mut self, number: u64) -> Option<Box<Violation>>;
    fn stats(&mut self) -> &mut Stats;
}

/// Makes a worker on the calling thread, and lends it to its argument.
type WithWorker<'a> = dyn Fn(&mut dyn FnMut(&mut dyn Worker)) -> Result<(), Error> + Sync + 'a;

pub struct Failed {
    pub number: u64,
    pub violation: Box<Violation>,
    /// The blocks that the same engine had been through, the case's own last.
    pub blocks: Vec<u64>,
}

/// What has been run, from the first block on without a gap.
pub struct Done {
    pub stats: Stats,
    pub failures: Vec<Failed>,
}

struct Block {
    stats: Stats,
    failures: Vec<Failed>,
    whole: bool,
}

struct Ledger {
    done: Done,
    /// The place of the next block to add, and those that have come early.
    next: u64,
    early: BTreeMap<u64, Block>,
    closed: bool,
    error: Option<Error>,
}

pub struct Schedule<'a> {
    cases: u64,
    deadline: Option<Instant>,
    jobs: usize,
    pub shard: [u64; 2],
    pub keep_going: bool,
    pub cancel: Cancel,
    /// Is given the counts so far, each time that they grow.
    pub on_progress: &'a (dyn Fn(&mut Stats) + Sync),
    counter: AtomicU64,
    /// The lowest failing case so far.
    stop: AtomicU64,
}

impl<'a> Schedule<'a> {
    pub fn new(budget: &Budget) -> Schedule<'a> {
        let cases = budget.cases.unwrap_or(if budget.time.is_some() { u64::MAX } else { DEFAULT_CASES });
        let jobs = budget.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        Schedule {
            cases,
            deadline: budget.time.and_then(|time| Instant::now().checked_add(time)),
            jobs: jobs.min(cases.div_ceil(BLOCK).try_into().unwrap_or(usize::MAX)).clamp(1, MOST_JOBS),
            shard: [1, 1],
            keep_going: false,
            cancel: Cancel::default(),
            on_progress: &|_| {},
            counter: AtomicU64::new(0),
            stop: AtomicU64::new(u64::MAX),
        }
    }

    /// Runs `first` on this thread, and on each other thread a worker that `with_worker` makes there.
    pub fn run(&self, first: &mut dyn Worker, with_worker: &WithWorker<'_>) -> Result<Done, Error> {
        let stats = first.stats().clone();
        first.stats().clear();
        let done = Done { stats, failures: Vec::new() };
        let ledger = Mutex::new(Ledger { done, next: 0, early: BTreeMap::new(), closed: false, error: None });
        if self.jobs == 1 {
            self.work(first, &ledger);
        } else {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs - 1).build();
            pool.map_err(|error| Error::Start(format!("cannot start {} threads: {error}", self.jobs)))?.in_place_scope(
                |scope| {
                    scope.spawn_broadcast(|_, _| {
                        if let Err(error) = with_worker(&mut |worker| self.work(worker, &ledger)) {
                            self.stop.store(0, Relaxed);
                            ledger.lock().unwrap_or_else(PoisonError::into_inner).error.get_or_insert(error);
                        }
                    });
                    self.work(first, &ledger);
                },
            );
        }
        let Ledger { mut done, early, error, .. } = ledger.into_inner().unwrap_or_else(PoisonError::into_inner);
        // A failure beyond a block that time cut short is a failure all the same.
        done.failures.extend(early.into_values().flat_map(|block| block.failures));
        done.failures.truncate(if self.keep_going { MOST_FAILURES } else { 1 });
        error.filter(|_| !self.cancel.is_set()).map_or(Ok(done), Err)
    }

    fn work(&self, worker: &mut dyn Worker, ledger: &Mutex<Ledger>) {
        let mut blocks = VecDeque::new();
        loop {
            let place = self.counter.fetch_add(1, Relaxed);
            let block = place.saturating_mul(self.shard[1]).saturating_add(self.shard[0] - 1);
            let numbers = block.saturating_mul(BLOCK)..block.saturating_add(1).saturating_mul(BLOCK).min(self.cases);
            if numbers.is_empty() {
                return;
            }
            blocks.drain(..blocks.len().saturating_sub(REMEMBERED));
            blocks.push_back(block);
            let (mut failures, mut whole) = (Vec::new(), true);
            for number in numbers {
                // Once a case has failed, those before it are finished whatever the time, so that it is the lowest.
                let stop = self.stop.load(Relaxed);
                let late = stop == u64::MAX && self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
                if number >= stop || late || self.cancel.is_set() {
                    whole = false;
                    break;
                }
                if let Some(violation) = worker.case(number) {
                    let kept = if self.keep_going { 8 } else { REMEMBERED + 1 };
                    let blocks = blocks.iter().skip(blocks.len().saturating_sub(kept)).copied().collect();
                    // A hang is too slow to meet again and again.
                    if !self.keep_going || violation.timed_out {
                        self.stop.fetch_min(number, Relaxed);
                        whole = false;
                    }
                    failures.push(Failed { number, violation, blocks });
                }
            }
            self.enter(
                &mut ledger.lock().unwrap_or_else(PoisonError::into_inner),
                place,
                worker.stats(),
                failures,
                whole,
            );
            if !whole {
                return;
            }
        }
    }

    fn enter(&self, ledger: &mut Ledger, place: u64, stats: &mut Stats, mut failures: Vec<Failed>, whole: bool) {
        if place != ledger.next || ledger.closed {
            let copy = stats.clone();
            stats.clear();
            ledger.early.insert(place, Block { stats: copy, failures, whole });
            return;
        }
        let add = |ledger: &mut Ledger, stats: &mut Stats, failures: &mut Vec<Failed>, whole: bool| {
            ledger.done.stats.absorb(stats);
            ledger
                .done
                .failures
                .extend(failures.drain(..).take(MOST_FAILURES.saturating_sub(ledger.done.failures.len())));
            (ledger.next, ledger.closed) = (ledger.next + 1, !whole);
        };
        add(ledger, stats, &mut failures, whole);
        while !ledger.closed
            && let Some(mut block) = ledger.early.remove(&ledger.next)
        {
            add(ledger, &mut block.stats, &mut block.failures, block.whole);
        }
        (self.on_progress)(&mut ledger.done.stats);
    }
}

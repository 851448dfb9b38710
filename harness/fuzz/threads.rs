//! Numbered pieces of work on several threads, with results that do not depend on how many there are.

use crate::Error;
use crate::solver::process::interrupted;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Gives `take` the result of `work` for each number below `count`, in order, until it breaks or Ctrl-C is pressed.
pub fn in_order<T: Send>(
    count: u64,
    jobs: Option<usize>,
    work: impl Fn(u64) -> T + Sync,
    mut take: impl FnMut(T) -> ControlFlow<()>,
) -> Result<(), Error> {
    let jobs = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let (counter, work) = (&AtomicU64::new(0), &work);
    std::thread::scope(|scope| {
        // A thread ends when its result finds nobody to take it.
        let (sender, results) = std::sync::mpsc::sync_channel(jobs);
        for sender in std::iter::repeat_n(sender, jobs) {
            let numbers = std::iter::repeat_with(|| counter.fetch_add(1, Relaxed)).take_while(move |&at| at < count);
            let thread = move || numbers.into_iter().try_for_each(|at| sender.send((at, work(at))).ok());
            let started = std::thread::Builder::new().spawn_scoped(scope, thread);
            started.map_err(|error| Error::Start(format!("cannot start {jobs} threads: {error}")))?;
        }
        let (mut early, mut next) = (BTreeMap::new(), 0);
        for (number, result) in results {
            early.insert(number, result);
            while let Some(result) = early.remove(&next) {
                // A check that Ctrl-C cut short fails, and that must not pass for a result.
                if interrupted() || take(result).is_break() {
                    return Ok(());
                }
                next += 1;
            }
        }
        Ok(())
    })
}

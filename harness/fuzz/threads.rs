//! Numbered pieces of work on several threads, with results that do not depend on how many there are.

use crate::Error;
use crate::cancel::Cancel;
use std::ops::ControlFlow;

/// How far a thread may get ahead of a slow one. Its results wait in memory.
const AHEAD: usize = 64;

/// Gives `take` the result of `work` for each number below `count`, in order, until it breaks or Ctrl-C is pressed.
pub fn in_order<T: Send>(
    count: u64,
    jobs: Option<usize>,
    cancel: &Cancel,
    work: impl Fn(u64) -> T + Sync,
    take: impl FnMut(T) -> ControlFlow<()>,
) -> Result<(), Error> {
    let jobs = jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let work = &work;
    std::thread::scope(|scope| {
        let mut queues = Vec::new();
        for first in 0..jobs as u64 {
            // A thread ends when its result finds nobody to take it.
            let (sender, queue) = std::sync::mpsc::sync_channel(AHEAD);
            let thread = move || (first..count).step_by(jobs).try_for_each(|number| sender.send(work(number)).ok());
            let started = std::thread::Builder::new().spawn_scoped(scope, thread);
            started.map_err(|error| Error::Start(format!("cannot start {jobs} threads: {error}")))?;
            queues.push(queue);
        }
        // A check that Ctrl-C cut short fails, and that must not pass for a result.
        let mut results = queues.iter().cycle().map_while(|queue| queue.recv().ok().filter(|_| !cancel.is_set()));
        let _ = results.try_for_each(take);
        Ok(())
    })
}

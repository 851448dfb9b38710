//! The threads on which work is done side by side. Every command that takes `--jobs` gets them here.

use crate::Error;
use std::sync::OnceLock;

const MOST_JOBS: usize = 1024;

/// How many threads to use: as many as were asked for, or else one for each core.
pub fn jobs(asked: Option<usize>) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    asked.unwrap_or_else(cores).clamp(1, MOST_JOBS)
}

/// Runs `own` on this thread and each of `others` on a thread of its own, and waits for them all.
///
/// A task may block on an engine or on another task. So if a thread cannot be started, no task is run.
pub fn run_beside(others: Vec<impl FnOnce() + Send>, own: impl FnOnce()) -> Result<(), Error> {
    let count = others.len();
    let all_started = &OnceLock::new();
    std::thread::scope(|scope| {
        let started = others.into_iter().try_for_each(|task| {
            let when_all_are_there = move || {
                if *all_started.wait() {
                    task();
                }
            };
            std::thread::Builder::new().spawn_scoped(scope, when_all_are_there).map(drop)
        });
        all_started.get_or_init(|| started.is_ok());
        started.map_err(|error| Error::Start(format!("cannot start {count} threads: {error}")))?;
        own();
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;
    use std::sync::Mutex;

    #[test]
    fn even_a_quick_task_has_a_thread_of_its_own() {
        for _ in 0..50 {
            let threads = Mutex::new(HashSet::new());
            let task = || {
                threads.lock().unwrap().insert(std::thread::current().id());
            };
            run_beside(vec![task; 4], task).unwrap();
            assert_eq!(threads.lock().unwrap().len(), 5);
        }
    }
}

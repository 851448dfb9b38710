//! The threads on which work is done side by side. Every command that takes `--jobs` gets them here.

use crate::Error;
use std::sync::{Mutex, PoisonError};

const MOST_JOBS: usize = 1024;

/// How many threads to use: as many as were asked for, or else one for each core.
pub fn jobs(asked: Option<usize>) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    asked.unwrap_or_else(cores).clamp(1, MOST_JOBS)
}

/// Runs `own` on this thread and each of `others` on a thread of its own, and waits for them all.
///
/// The pool is made for the call, with a thread for each task. So a task may block on an engine or on another task,
/// and it never takes a thread from an engine that uses rayon's global pool.
pub fn run_beside(others: Vec<impl FnOnce() + Send>, own: impl FnOnce()) -> Result<(), Error> {
    if others.is_empty() {
        own();
        return Ok(());
    }
    let threads = others.len();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    let pool = pool.map_err(|error| Error::Start(format!("cannot start {threads} threads: {error}")))?;
    // A broadcast reaches each thread once, where one quick thread could take two spawned tasks.
    let tasks = Mutex::new(others);
    let take_task = || tasks.lock().unwrap_or_else(PoisonError::into_inner).pop();
    pool.in_place_scope(|scope| {
        scope.spawn_broadcast(|_, _| {
            if let Some(task) = take_task() {
                task();
            }
        });
        own();
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::HashSet;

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

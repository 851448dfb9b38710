//! Numbered pieces of work whose results are taken in order, so that they do not depend on the number of threads.

use crate::cancel::Cancel;
use crate::{Error, pool};
use std::ops::ControlFlow;
use std::sync::mpsc::sync_channel;

/// How far a thread may get ahead of a slow one. Its results wait in memory.
const AHEAD: usize = 64;

/// Gives `take` the result of `work` for each number below `count`, in order, until it breaks or `cancel` is set.
pub fn in_order<T: Send>(
    count: u64,
    jobs: Option<usize>,
    cancel: &Cancel,
    work: impl Fn(u64) -> T + Sync,
    mut take: impl FnMut(T) -> ControlFlow<()>,
) -> Result<(), Error> {
    let jobs = pool::jobs(jobs);
    let work = &work;
    let mut tasks = Vec::new();
    let mut queues = Vec::new();
    for first in 0..jobs as u64 {
        let (sender, queue) = sync_channel(AHEAD);
        queues.push(queue);
        tasks.push(move || {
            for number in (first..count).step_by(jobs) {
                if sender.send(work(number)).is_err() {
                    break;
                }
            }
        });
    }
    // The queues are dropped when the taking ends, which is what stops the tasks.
    pool::run_beside(tasks, move || {
        for queue in queues.iter().cycle() {
            let Ok(result) = queue.recv() else { break };
            // A check that was cut short fails, and that must not pass for a result.
            if cancel.is_set() || take(result).is_break() {
                break;
            }
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_a_break_ends_endless_work() {
        for (count, jobs, taken) in [(5, 8, 5), (300, 1, 300), (u64::MAX, 3, 1000)] {
            let mut seen = Vec::new();
            let take = |number| {
                seen.push(number);
                if seen.len() < 1000 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            in_order(count, Some(jobs), &Cancel::default(), |number| number, take).unwrap();
            assert_eq!(seen, Vec::from_iter(0..taken));
        }
    }
}

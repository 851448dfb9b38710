//! All paths through flat code, depth first and with no merging.

use super::Machine;
use super::thread::Thread;
use syncrete::{Refusal, Reply};

/// Each symbolic jump multiplies the paths by the number of landings.
const MOST_STEPS: usize = 1 << 12;

pub fn ends(machine: &Machine, start: Thread) -> Reply<Vec<Thread>> {
    ends_by(machine, start, |thread| machine.next(thread))
}

/// Follows a thread with `advance` until each of its paths has ended or been cut.
pub fn ends_by(machine: &Machine, start: Thread, mut advance: impl FnMut(Thread) -> Vec<Thread>) -> Reply<Vec<Thread>> {
    let mut open = vec![start];
    let mut ends = Vec::new();
    let mut steps = 0;
    while let Some(thread) = open.pop() {
        if thread.outcome.is_some() {
            ends.push(thread);
        } else if thread.rounds > machine.unroll {
            ends.push(thread.end("cut"));
        } else if steps == MOST_STEPS {
            return Err(Refusal::Unsupported("there are too many paths".into()));
        } else {
            steps += 1;
            open.extend(advance(thread).into_iter().rev());
        }
    }
    Ok(ends)
}

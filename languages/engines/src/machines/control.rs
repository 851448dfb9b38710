//! Where a thread goes after an instruction.

use super::Machine;
use super::thread::Thread;
use super::words::{equal, small};
use syncrete::Term;

/// Goes on after an instruction of `length` bytes.
pub fn fall_through(machine: &Machine, thread: Thread, length: u64) -> Thread {
    let address = thread.address + length;
    arrive(machine, thread, address)
}

/// A symbolic target forks once for each landing, and once for every other address.
pub fn jump(machine: &Machine, thread: Thread, target: &Term) -> Vec<Thread> {
    if target.value().is_some() {
        return vec![match small(target).filter(|address| machine.landings.contains(address)) {
            Some(address) => land(machine, thread, address),
            None => (machine.parts.stray)(thread, target),
        }];
    }
    let mut next = Vec::new();
    let mut rest = thread;
    for &address in &machine.landings {
        let [here, elsewhere] = rest.fork(&equal(target, &machine.word(address)));
        next.extend(here.map(|thread| land(machine, thread, address)));
        let Some(elsewhere) = elsewhere else { return next };
        rest = elsewhere;
    }
    next.push((machine.parts.stray)(rest, target));
    next
}

/// Jumps where `test` holds, and elsewhere goes on after an instruction of `length` bytes.
pub fn branch(machine: &Machine, thread: Thread, test: &Term, target: &Term, length: u64) -> Vec<Thread> {
    let [taken, untaken] = thread.fork(test);
    let mut next = taken.map_or(Vec::new(), |thread| (machine.parts.jump)(machine, thread, target));
    next.extend(untaken.map(|thread| fall_through(machine, thread, length)));
    next
}

fn land(machine: &Machine, mut thread: Thread, address: u64) -> Thread {
    if address <= thread.address {
        thread.rounds += 1;
    }
    arrive(machine, thread, address)
}

fn arrive(machine: &Machine, thread: Thread, address: u64) -> Thread {
    if machine.bytes_at(address).is_empty() { thread.end("done") } else { Thread { address, ..thread } }
}

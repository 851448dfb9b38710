//! Wrong parts that faults of both machines are made of.

use crate::machines::memory::{self, Alias};
use crate::machines::thread::Thread;
use crate::machines::words::plus;
use crate::machines::{Machine, Parts, explore};
use syncrete::{Op, Reply, Term, View};

/// A load takes the whole value of an earlier store to the same bytes, if no later one has touched the first of them.
pub fn load_forwarded(parts: &Parts, memory: &Term, address: &Term, size: u16) -> Term {
    let mut earlier = memory;
    while let View::Op(Op::Store, [older, written, _]) = earlier.view() {
        if ends_with_store(earlier, address, size) {
            return memory::load(parts, earlier, address, size);
        }
        if memory::relate(written, address) != Alias::Distinct {
            break;
        }
        earlier = older;
    }
    memory::load(parts, memory, address, size)
}

/// Whether the newest writes are to the `size` bytes from `address` on.
fn ends_with_store(mut memory: &Term, address: &Term, size: u16) -> bool {
    for index in (0..size).rev() {
        match memory.view() {
            View::Op(Op::Store, [older, written, _]) if *written == plus(address, index.into()) => memory = older,
            _ => return false,
        }
    }
    true
}

/// A fork does not copy the map `name`, so the side that runs second sees what the first has written.
pub fn explore_sharing(name: &str, machine: &Machine, start: Thread) -> Reply<Vec<Thread>> {
    let mut shared = start.get(name).clone();
    explore::ends_by(machine, start, |thread| {
        let next = machine.next(thread.with(name, shared.clone()));
        if let Some(first) = next.first() {
            shared = first.get(name).clone();
        }
        next
    })
}

//! Faults of the engine for the EVM.

use super::{Fault, flat, machine_fault};
use crate::languages::Language::Evm;
use crate::machines::control;
use crate::machines::evm::arithmetic::bits;
use crate::machines::evm::opcodes::{self, DUP1, DUP16, MLOAD, PUSH0, PUSH32, SLOAD};
use crate::machines::evm::{self, calldata, fetch, stack, word};
use crate::machines::memory::{self, Alias, Order};
use crate::machines::thread::Thread;
use crate::machines::words::{add, apply, ite, width};
use crate::machines::{Machine, Parts, explore};
use rustc_hash::FxHashMap;
use syncrete::{Op, Reply, Term, View};

pub const FAULTS: &[Fault] = &[
    machine_fault("word-outlives-inner-write", Evm, |parts| parts.load = flat::load_forwarded),
    // A load whose first byte has never been written is taken to meet no write at all.
    machine_fault("load-checks-first-byte", Evm, |parts| {
        parts.load = |parts, memory, address, size| {
            let older = memory::skip_distinct(parts.relate, memory, address);
            let is_untouched = !matches!(older.view(), View::Op(Op::Store, _));
            memory::load(parts, if is_untouched { older } else { memory }, address, size)
        };
    }),
    // Only a symbolic word is sliced the wrong way round, so no concrete run shows it.
    machine_fault("symbolic-word-stored-low-first", Evm, |parts| {
        parts.store = |parts, memory, address, value| {
            let order = if width(value) == 256 && value.value().is_none() { Order::LowFirst } else { parts.order };
            memory::store(&Parts { order, ..*parts }, memory, address, value)
        };
    }),
    // The offset of each byte is a sum of words, so one past 2^256 is at the start of the data.
    machine_fault("calldata-offset-wraps", Evm, |parts| {
        parts.calldata = |thread, offset| {
            let before_start = bits(&apply(Op::Neg, [offset]));
            let wrapped = apply(Op::BvLshr, [&calldata::load(thread, &word(0)), &before_start]);
            ite(&apply(Op::BvUlt, [&word(-32), offset]), &wrapped, &calldata::load(thread, offset))
        };
    }),
    // A load that starts inside the data goes on to the end of its last word.
    machine_fault("calldata-tail-unpadded", Evm, |parts| {
        parts.calldata = |thread, offset| {
            ite(&apply(Op::BvUlt, [offset, &calldata::size(thread)]), &calldata::window(thread, offset), &word(0))
        };
    }),
    machine_fault("storage-keys-by-syntax", Evm, |parts| {
        parts.relate_keys = |a, b| if a == b { Alias::Same } else { Alias::Distinct };
    }),
    // A symbolic jump is tried at the first `JUMPDEST` that it can reach, and at no other.
    machine_fault("first-target-only", Evm, |parts| {
        parts.jump = |machine, thread, target| {
            let next = control::jump(machine, thread, target);
            let (landed, failed): (Vec<Thread>, _) = next.into_iter().partition(|next| next.outcome.is_none());
            landed.into_iter().take(1).chain(failed).collect()
        };
    }),
    machine_fault("jumpdest-in-push-data", Evm, |parts| parts.landings = |code| evm::scan(code, |_| 1)),
    // The range of the pushes leaves out its end.
    machine_fault("jumpdest-in-push32-data", Evm, |parts| {
        parts.landings = |code| evm::scan(code, |opcode| if opcode == PUSH32 { 1 } else { opcodes::length(opcode) });
    }),
    machine_fault("push0-hides-jumpdest", Evm, |parts| {
        parts.landings = |code| evm::scan(code, |opcode| if opcode == PUSH0 { 2 } else { opcodes::length(opcode) });
    }),
    machine_fault("mload-leaves-msize", Evm, |parts| {
        parts.instruction = |machine, thread| match fetch(machine, &thread) {
            MLOAD => {
                let size = thread.get("msize").clone();
                evm::instruction(machine, thread).into_iter().map(|next| next.with("msize", size.clone())).collect()
            }
            _ => evm::instruction(machine, thread),
        };
    }),
    // The offset is rounded down before the length is added.
    machine_fault("msize-misses-second-word", Evm, |parts| {
        parts.expand = |size, offset, length| evm::expand(size, &apply(Op::BvAnd, [offset, &word(-32)]), length);
    }),
    machine_fault("empty-access-grows-memory", Evm, |parts| {
        parts.expand = |size, offset, length| evm::expand(size, &word(0), &add(offset, length));
    }),
    machine_fault("dup-overfills-stack", Evm, |parts| {
        parts.instruction = |machine, thread| match fetch(machine, &thread) {
            DUP1..=DUP16 => evm::within(stack::LIMIT + 1, machine, thread),
            _ => evm::instruction(machine, thread),
        };
    }),
    machine_fault("fork-shares-storage", Evm, |parts| {
        parts.explore = |machine, start| flat::explore_sharing("storage", machine, start);
    }),
    machine_fault("sload-hoisted", Evm, |parts| parts.explore = explore_with_hoisted_loads),
];

/// In a later round of a loop, an `SLOAD` of the same key reads the storage as it was in the first.
fn explore_with_hoisted_loads(machine: &Machine, start: Thread) -> Reply<Vec<Thread>> {
    let mut first_reads: FxHashMap<(u64, Term), (u32, Term)> = FxHashMap::default();
    explore::ends_by(machine, start, |thread| {
        let (SLOAD, View::Op(Op::Push, [_, key])) = (fetch(machine, &thread), thread.get("stack").view()) else {
            return machine.next(thread);
        };
        let storage = thread.get("storage").clone();
        let (round, old) = first_reads.entry((thread.address, key.clone())).or_insert((thread.rounds, storage.clone()));
        if *round >= thread.rounds {
            return machine.next(thread);
        }
        let next = machine.next(thread.with("storage", old.clone()));
        next.into_iter().map(|next| next.with("storage", storage.clone())).collect()
    })
}

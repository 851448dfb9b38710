//! Faults of the engine for RV32IM.

use super::{Fault, flat, machine_fault};
use crate::languages::Language::Rv32im;
use crate::machines::control::{self, fall_through};
use crate::machines::memory::{self, Alias, Order};
use crate::machines::riscv::{self, Instruction, LENGTH, REGISTERS, address, decode, fetch, link};
use crate::machines::thread::Thread;
use crate::machines::words::{extract, plus, small, width};
use crate::machines::{Machine, Parts, explore};
use rustc_hash::FxHashMap;
use syncrete::{Reply, Term};

pub const FAULTS: &[Fault] = &[
    machine_fault("inner-write-ignored", Rv32im, |parts| parts.load = flat::load_forwarded),
    // `sp + 4` and `a0 + 8` are taken for parts of two objects.
    machine_fault("bases-never-alias", Rv32im, |parts| {
        parts.relate = |a, b| match (memory::split(a), memory::split(b)) {
            ((Some(base), _), (Some(other), _)) if base != other => Alias::Distinct,
            _ => memory::relate(a, b),
        };
    }),
    machine_fault("halfword-stored-high-first", Rv32im, |parts| {
        parts.store = |parts, memory, address, value| {
            let order = if width(value) == 16 { Order::HighFirst } else { parts.order };
            memory::store(&Parts { order, ..*parts }, memory, address, value)
        };
    }),
    // A concrete address is counted up in 64 bits, so the bytes past the top go where no load finds them.
    machine_fault("store-does-not-wrap", Rv32im, |parts| {
        parts.store = |parts, memory, address, value| {
            let room = small(address).map_or(u64::MAX, |address| 8 * ((1 << 32) - address));
            let kept = room.min(width(value).into()) as u16;
            memory::store(parts, memory, address, &extract(value, kept - 1, 0))
        };
    }),
    machine_fault("halfword-loaded-unsigned", Rv32im, |parts| {
        parts.decode = |bits| match decode(bits)? {
            Instruction::Load { rd, base, offset, size: 2, .. } => {
                Some(Instruction::Load { rd, base, offset, size: 2, signed: false })
            }
            other => Some(other),
        };
    }),
    machine_fault("load-writes-x0", Rv32im, |parts| {
        parts.instruction = |machine, thread| match fetch(machine, &thread) {
            Some(Instruction::Load { rd, base, offset, size, signed }) => {
                let value = riscv::loaded(machine, &thread, &address(&thread, base, offset), size, signed);
                vec![fall_through(machine, thread.with(REGISTERS[rd], value), LENGTH)]
            }
            _ => riscv::instruction(machine, thread),
        };
    }),
    machine_fault("jalr-keeps-bit-0", Rv32im, |parts| {
        parts.instruction = |machine, thread| match fetch(machine, &thread) {
            Some(Instruction::Jalr { rd, base, offset }) => {
                let target = address(&thread, base, offset);
                control::jump(machine, link(thread, rd), &target)
            }
            _ => riscv::instruction(machine, thread),
        };
    }),
    machine_fault("jalr-links-first", Rv32im, |parts| {
        parts.instruction = |machine, thread| match fetch(machine, &thread) {
            Some(Instruction::Jalr { rd, .. }) => riscv::instruction(machine, link(thread, rd)),
            _ => riscv::instruction(machine, thread),
        };
    }),
    // A symbolic jump is not tried at its own address.
    machine_fault("own-address-no-target", Rv32im, |parts| {
        parts.jump = |machine, thread, target| {
            let own = thread.address;
            let mut next = control::jump(machine, thread, target);
            if target.value().is_none() {
                next.retain(|next| next.outcome.is_some() || next.address != own);
            }
            next
        };
    }),
    // Bit 11 of an offset is a copy of the sign in the format of a store, but not in those of a branch and a jump.
    machine_fault("branch-bit-11-from-sign", Rv32im, |parts| {
        parts.decode = |bits| match decode(bits)? {
            Instruction::Branch { .. } => decode(with_sign_at(bits, 7)),
            other => Some(other),
        };
    }),
    machine_fault("jal-bit-11-from-sign", Rv32im, |parts| {
        parts.decode = |bits| match decode(bits)? {
            Instruction::Jal { .. } => decode(with_sign_at(bits, 20)),
            other => Some(other),
        };
    }),
    // The sign is taken from bit 10.
    machine_fault("store-offset-of-11-bits", Rv32im, |parts| {
        parts.decode = |bits| match decode(bits)? {
            Instruction::Store { source, base, offset, size } => {
                Some(Instruction::Store { source, base, offset: offset << 21 >> 21, size })
            }
            other => Some(other),
        };
    }),
    machine_fault("fork-shares-memory", Rv32im, |parts| {
        parts.explore = |machine, start| flat::explore_sharing("mem", machine, start);
    }),
    machine_fault("first-round-constant-kept", Rv32im, |parts| parts.explore = explore_with_translations),
    // Concrete memory is kept in words, and a load that spans two of them is rounded down to its size.
    machine_fault("misaligned-load-stays-in-word", Rv32im, |parts| {
        parts.load = |parts, memory, address, size| match small(address) {
            Some(at) if at % 4 + u64::from(size) > 4 => {
                memory::load(parts, memory, &plus(address, -i128::from(at % u64::from(size))), size)
            }
            _ => memory::load(parts, memory, address, size),
        };
    }),
];

/// An instruction with its top bit copied to `bit`.
fn with_sign_at(bits: u32, bit: u32) -> u32 {
    bits & !(1 << bit) | (bits >> 31) << bit
}

/// An instruction with an immediate operand that folds to a literal is translated to that literal, and a later round
/// of a loop runs the translation.
fn explore_with_translations(machine: &Machine, start: Thread) -> Reply<Vec<Thread>> {
    let mut translations: FxHashMap<u64, (u32, Term)> = FxHashMap::default();
    explore::ends_by(machine, start, |thread| {
        let Some(Instruction::Immediate { rd, .. }) = fetch(machine, &thread) else { return machine.next(thread) };
        let site = thread.address;
        if let Some((round, result)) = translations.get(&site)
            && *round < thread.rounds
        {
            return vec![fall_through(machine, riscv::write(thread, rd, result.clone()), LENGTH)];
        }
        let next = machine.next(thread);
        let result = riscv::read(&next[0], rd);
        if result.value().is_some() {
            translations.insert(site, (next[0].rounds, result.clone()));
        }
        next
    })
}

//! One instruction of RV32IM. Code and data are apart, so a store never changes an instruction.

mod alu;
mod decode;

pub use decode::{Alu, Instruction, Register, decode};

use super::Machine;
use super::control::{branch, fall_through};
use super::thread::Thread;
use super::words::{apply, extract, plus, widen, word};
use syncrete::{Op, Spec, State, Term};

/// The bytes of an instruction.
pub const LENGTH: u64 = 4;

pub const REGISTERS: [&str; 32] = [
    "x0", "x1", "x2", "x3", "x4", "x5", "x6", "x7", "x8", "x9", "x10", "x11", "x12", "x13", "x14", "x15", "x16", "x17",
    "x18", "x19", "x20", "x21", "x22", "x23", "x24", "x25", "x26", "x27", "x28", "x29", "x30", "x31",
];

pub fn initial(spec: &Spec) -> State {
    let symbolic: State = spec.variables().map(|(name, sort)| (name, Term::var(name, sort))).collect();
    symbolic.with("x0", word(32, 0)).with("pc", word(32, 0))
}

/// Every instruction, and the end of the code.
pub fn landings(code: &[u8]) -> Vec<u64> {
    (0..=code.len() as u64).step_by(LENGTH as usize).collect()
}

pub fn leave(thread: Thread, target: &Term) -> Thread {
    thread.with("pc", target.clone()).end("left")
}

pub fn fetch(machine: &Machine, thread: &Thread) -> Option<Instruction> {
    let bytes = machine.bytes_at(thread.address).first_chunk()?;
    (machine.parts.decode)(u32::from_le_bytes(*bytes))
}

pub fn read(thread: &Thread, register: Register) -> &Term {
    thread.get(REGISTERS[register])
}

pub fn write(thread: Thread, register: Register, value: Term) -> Thread {
    if register == 0 { thread } else { thread.with(REGISTERS[register], value) }
}

/// The thread with the address of the next instruction in `rd`.
pub fn link(thread: Thread, rd: Register) -> Thread {
    let next = word(32, (thread.address + LENGTH).into());
    write(thread, rd, next)
}

/// A register plus an offset.
pub fn address(thread: &Thread, base: Register, offset: i32) -> Term {
    plus(read(thread, base), offset.into())
}

pub fn without_bit_0(address: &Term) -> Term {
    apply(Op::BvAnd, [address, &word(32, !1)])
}

pub fn loaded(machine: &Machine, thread: &Thread, address: &Term, size: u16, signed: bool) -> Term {
    let value = (machine.parts.load)(&machine.parts, thread.get("mem"), address, size);
    widen(if signed { Op::SignExtend } else { Op::ZeroExtend }, &value, 32)
}

pub fn instruction(machine: &Machine, thread: Thread) -> Vec<Thread> {
    let Some(instruction) = fetch(machine, &thread) else { return vec![thread.end("trap")] };
    let parts = &machine.parts;
    let here = i128::from(thread.address);
    let relative = |offset: i32| word(32, here + i128::from(offset));
    let (rd, result) = match instruction {
        Instruction::Lui { rd, upper } => (rd, word(32, upper.into())),
        Instruction::Auipc { rd, upper } => (rd, relative(upper)),
        Instruction::Immediate { alu, rd, rs1, operand } => {
            (rd, alu::compute(alu, read(&thread, rs1), &word(32, operand.into())))
        }
        Instruction::Registers { alu, rd, rs1, rs2 } => (rd, alu::compute(alu, read(&thread, rs1), read(&thread, rs2))),
        Instruction::Load { rd, base, offset, size, signed } => {
            (rd, loaded(machine, &thread, &address(&thread, base, offset), size, signed))
        }
        Instruction::Store { source, base, offset, size } => {
            let value = extract(read(&thread, source), 8 * size - 1, 0);
            let memory = (parts.store)(parts, thread.get("mem"), &address(&thread, base, offset), &value);
            return vec![fall_through(machine, thread.with("mem", memory), LENGTH)];
        }
        Instruction::Branch { test, rs1, rs2, offset } => {
            let test = alu::compare(test, read(&thread, rs1), read(&thread, rs2));
            return branch(machine, thread, &test, &relative(offset), LENGTH);
        }
        Instruction::Jal { rd, offset } => return (parts.jump)(machine, link(thread, rd), &relative(offset)),
        Instruction::Jalr { rd, base, offset } => {
            let target = without_bit_0(&address(&thread, base, offset));
            return (parts.jump)(machine, link(thread, rd), &target);
        }
        Instruction::Ebreak => return vec![thread.end("trap")],
    };
    vec![fall_through(machine, write(thread, rd, result), LENGTH)]
}

//! One instruction of the EVM. There is no gas, so memory has no bound.

pub mod arithmetic;
pub mod calldata;
pub mod opcodes;
pub mod stack;

use super::control::{branch, fall_through};
use super::thread::Thread;
use super::words::{self, add, apply, extract, is_zero, ite, not, plus};
use super::{Machine, memory};
use opcodes::*;
use syncrete::{Op, Sort, Spec, State, Term, Value};

pub fn word(value: i128) -> Term {
    words::word(256, value)
}

/// A call starts with only its data and the storage unknown.
pub fn initial(spec: &Spec) -> State {
    let start = |name, sort| match name {
        "calldata" | "missing" | "storage" => Term::var(name, sort),
        _ => Value::zero(sort).into(),
    };
    spec.variables().map(|(name, sort)| (name, start(name, sort))).collect()
}

pub fn jump_destinations(code: &[u8]) -> Vec<u64> {
    scan(code, length)
}

/// The offsets of the `JUMPDEST`s in code whose instructions have these lengths.
pub fn scan(code: &[u8], length: fn(u8) -> usize) -> Vec<u64> {
    let mut found = Vec::new();
    let mut offset = 0;
    while let Some(&opcode) = code.get(offset) {
        if opcode == JUMPDEST {
            found.push(offset as u64);
        }
        offset += length(opcode);
    }
    found
}

/// Memory grows by whole words, and not at all for an access of no bytes.
pub fn expand(size: &Term, offset: &Term, length: &Term) -> Term {
    let words = apply(Op::BvLshr, [&plus(&add(offset, length), 31), &word(5)]);
    let needed = apply(Op::BvShl, [&words, &word(5)]);
    ite(&is_zero(length), size, &ite(&apply(Op::BvUlt, [size, &needed]), &needed, size))
}

pub fn fetch(machine: &Machine, thread: &Thread) -> u8 {
    machine.bytes_at(thread.address).first().copied().unwrap_or(STOP)
}

pub fn instruction(machine: &Machine, thread: Thread) -> Vec<Thread> {
    within(stack::LIMIT, machine, thread)
}

/// Runs an instruction where the stack has its operands and will hold at most `limit` words, and fails elsewhere.
pub fn within(limit: i64, machine: &Machine, thread: Thread) -> Vec<Thread> {
    let opcode = fetch(machine, &thread);
    let Some((removed, added)) = arity(opcode) else { return vec![thread.end("invalid")] };
    let height = stack::height(thread.get("stack"));
    let mut demands = Vec::new();
    if removed > 0 {
        demands.push(apply(Op::Le, [&(removed as i64).into(), &height]));
    }
    if added > removed {
        demands.push(apply(Op::Lt, [&height, &limit.into()]));
    }
    let fits = demands.iter().fold(true.into(), |all, demand| apply(Op::And, [&all, demand]));
    let [sound, faulty] = thread.fork(&fits);
    let mut next = Vec::new();
    if let Some(thread) = sound {
        let mut rest = thread.get("stack").clone();
        let operands: Vec<Term> = (0..removed).map(|_| stack::pop(&mut rest)).collect();
        next = execute(machine, thread.with("stack", rest), opcode, &operands);
    }
    next.extend(faulty.map(|thread| thread.end("invalid")));
    next
}

/// `operands` are off the stack already, and its former top is first.
fn execute(machine: &Machine, thread: Thread, opcode: u8, operands: &[Term]) -> Vec<Thread> {
    let parts = &machine.parts;
    let thread = match (opcode, operands) {
        (STOP, _) => return vec![thread.end("done")],
        (REVERT, _) => return vec![thread.end("revert")],
        (RETURN, [offset, size]) => return vec![give_back(machine, thread, offset, size)],
        (JUMP, [target]) => return (parts.jump)(machine, thread, target),
        (JUMPI, [target, condition]) => return branch(machine, thread, &not(&is_zero(condition)), target, 1),
        (JUMPDEST | POP, _) => thread,
        (PUSH0..=PUSH32, _) => pushed([&push_data(machine, &thread)], thread),
        (DUP1..=DUP16, [.., deepest]) => pushed(operands.iter().rev().chain([deepest]), thread),
        (SWAP1..=SWAP16, [top, between @ .., deepest]) => {
            pushed([top].into_iter().chain(between.iter().rev()).chain([deepest]), thread)
        }
        (PC, _) => pushed([&machine.word(thread.address)], thread),
        (MSIZE, _) => pushed([&thread.get("msize").clone()], thread),
        (CALLDATASIZE, _) => pushed([&calldata::size(&thread)], thread),
        (CALLDATALOAD, [offset]) => pushed([&(parts.calldata)(&thread, offset)], thread),
        (SLOAD, [key]) => pushed([&memory::read(parts.relate_keys, thread.get("storage"), key)], thread),
        (SSTORE, [key, value]) => {
            let storage = memory::write(thread.get("storage"), key, value);
            thread.with("storage", storage)
        }
        (MLOAD, [offset]) => {
            let value = (parts.load)(parts, thread.get("mem"), offset, 32);
            pushed([&value], touched(machine, thread, offset, &word(32)))
        }
        (MSTORE, [offset, value]) => stored(machine, thread, offset, value),
        (MSTORE8, [offset, value]) => stored(machine, thread, offset, &extract(value, 7, 0)),
        _ => match arithmetic::compute(opcode, operands) {
            Some(result) => pushed([&result], thread),
            None => return vec![thread.end("invalid")],
        },
    };
    vec![fall_through(machine, thread, length(opcode) as u64)]
}

/// The data of a `PUSH`. Bytes past the end of the code are zero.
fn push_data(machine: &Machine, thread: &Thread) -> Term {
    let code = machine.bytes_at(thread.address);
    let data: Vec<u8> = (1..length(code[0])).map(|index| code.get(index).copied().unwrap_or(0)).collect();
    Value::from_be_bytes(Sort::Bv(256), &data).into()
}

fn pushed<'w>(words: impl IntoIterator<Item = &'w Term>, thread: Thread) -> Thread {
    let stack = words.into_iter().cloned().fold(thread.get("stack").clone(), stack::push);
    thread.with("stack", stack)
}

fn touched(machine: &Machine, thread: Thread, offset: &Term, length: &Term) -> Thread {
    let size = (machine.parts.expand)(thread.get("msize"), offset, length);
    thread.with("msize", size)
}

fn stored(machine: &Machine, thread: Thread, offset: &Term, value: &Term) -> Thread {
    let memory = (machine.parts.store)(&machine.parts, thread.get("mem"), offset, value);
    touched(machine, thread.with("mem", memory), offset, &word((words::width(value) / 8).into()))
}

fn give_back(machine: &Machine, thread: Thread, offset: &Term, size: &Term) -> Thread {
    let first = (machine.parts.load)(&machine.parts, thread.get("mem"), offset, 32);
    let thread = thread.with("returned", arithmetic::truncated(&first, size)).with("returned_size", size.clone());
    touched(machine, thread, offset, size).end("done")
}

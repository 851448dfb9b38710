//! The opcodes of the EVM, and what each takes from the stack and from the code.

pub const STOP: u8 = 0x00;
pub const ADD: u8 = 0x01;
pub const MUL: u8 = 0x02;
pub const SUB: u8 = 0x03;
pub const DIV: u8 = 0x04;
pub const SDIV: u8 = 0x05;
pub const MOD: u8 = 0x06;
pub const SMOD: u8 = 0x07;
pub const ADDMOD: u8 = 0x08;
pub const MULMOD: u8 = 0x09;
pub const EXP: u8 = 0x0a;
pub const SIGNEXTEND: u8 = 0x0b;
pub const LT: u8 = 0x10;
pub const GT: u8 = 0x11;
pub const SLT: u8 = 0x12;
pub const SGT: u8 = 0x13;
pub const EQ: u8 = 0x14;
pub const ISZERO: u8 = 0x15;
pub const AND: u8 = 0x16;
pub const OR: u8 = 0x17;
pub const XOR: u8 = 0x18;
pub const NOT: u8 = 0x19;
pub const BYTE: u8 = 0x1a;
pub const SHL: u8 = 0x1b;
pub const SHR: u8 = 0x1c;
pub const SAR: u8 = 0x1d;
pub const CALLDATALOAD: u8 = 0x35;
pub const CALLDATASIZE: u8 = 0x36;
pub const POP: u8 = 0x50;
pub const MLOAD: u8 = 0x51;
pub const MSTORE: u8 = 0x52;
pub const MSTORE8: u8 = 0x53;
pub const SLOAD: u8 = 0x54;
pub const SSTORE: u8 = 0x55;
pub const JUMP: u8 = 0x56;
pub const JUMPI: u8 = 0x57;
pub const PC: u8 = 0x58;
pub const MSIZE: u8 = 0x59;
pub const JUMPDEST: u8 = 0x5b;
pub const PUSH0: u8 = 0x5f;
pub const PUSH32: u8 = 0x7f;
pub const DUP1: u8 = 0x80;
pub const DUP16: u8 = 0x8f;
pub const SWAP1: u8 = 0x90;
pub const SWAP16: u8 = 0x9f;
pub const RETURN: u8 = 0xf3;
pub const REVERT: u8 = 0xfd;

/// The Yellow Paper's δ and α: the words that an instruction removes and adds. `None` if it is invalid.
pub fn arity(opcode: u8) -> Option<(usize, usize)> {
    Some(match opcode {
        STOP | JUMPDEST => (0, 0),
        CALLDATASIZE | PC | MSIZE | PUSH0..=PUSH32 => (0, 1),
        POP | JUMP => (1, 0),
        ISZERO | NOT | CALLDATALOAD | MLOAD | SLOAD => (1, 1),
        MSTORE | MSTORE8 | SSTORE | JUMPI | RETURN | REVERT => (2, 0),
        ADD..=SMOD | EXP | SIGNEXTEND | LT..=EQ | AND..=XOR | BYTE..=SAR => (2, 1),
        ADDMOD | MULMOD => (3, 1),
        DUP1..=DUP16 => {
            let depth = usize::from(opcode - DUP1) + 1;
            (depth, depth + 1)
        }
        SWAP1..=SWAP16 => {
            let depth = usize::from(opcode - SWAP1) + 2;
            (depth, depth)
        }
        _ => return None,
    })
}

/// The bytes of an instruction, with its data.
pub fn length(opcode: u8) -> usize {
    match opcode {
        PUSH0..=PUSH32 => 1 + usize::from(opcode - PUSH0),
        _ => 1,
    }
}

//! The instruction formats of RV32IM.

/// The number of a register.
pub type Register = usize;

#[derive(Clone, Copy)]
pub enum Instruction {
    Lui { rd: Register, upper: i32 },
    Auipc { rd: Register, upper: i32 },
    Jal { rd: Register, offset: i32 },
    Jalr { rd: Register, base: Register, offset: i32 },
    Branch { test: Test, rs1: Register, rs2: Register, offset: i32 },
    Load { rd: Register, base: Register, offset: i32, size: u16, signed: bool },
    Store { source: Register, base: Register, offset: i32, size: u16 },
    Immediate { alu: Alu, rd: Register, rs1: Register, operand: i32 },
    Registers { alu: Alu, rd: Register, rs1: Register, rs2: Register },
    Ebreak,
}

#[derive(Clone, Copy)]
pub enum Test {
    Eq,
    Ne,
    Lt,
    Ge,
    Ltu,
    Geu,
}

#[derive(Clone, Copy)]
pub enum Alu {
    Add,
    Sub,
    Sll,
    Slt,
    Sltu,
    Xor,
    Srl,
    Sra,
    Or,
    And,
    Mul,
    Mulh,
    Mulhsu,
    Mulhu,
    Div,
    Divu,
    Rem,
    Remu,
}

/// By `funct3`.
const BASE: [Alu; 8] = [Alu::Add, Alu::Sll, Alu::Slt, Alu::Sltu, Alu::Xor, Alu::Srl, Alu::Or, Alu::And];
const MULTIPLY: [Alu; 8] = [Alu::Mul, Alu::Mulh, Alu::Mulhsu, Alu::Mulhu, Alu::Div, Alu::Divu, Alu::Rem, Alu::Remu];
const TESTS: [Option<Test>; 8] =
    [Some(Test::Eq), Some(Test::Ne), None, None, Some(Test::Lt), Some(Test::Ge), Some(Test::Ltu), Some(Test::Geu)];

/// Bits `high` down to `low`.
fn field(bits: u32, high: u32, low: u32) -> i32 {
    (bits << (31 - high) >> (31 - high + low)) as i32
}

/// The instruction's top bit, copied to bit `from` and every bit above.
fn sign(bits: u32, from: u32) -> i32 {
    (bits as i32 >> 31) << from
}

fn store_offset(bits: u32) -> i32 {
    sign(bits, 11) | field(bits, 30, 25) << 5 | field(bits, 11, 7)
}

fn branch_offset(bits: u32) -> i32 {
    sign(bits, 12) | field(bits, 7, 7) << 11 | field(bits, 30, 25) << 5 | field(bits, 11, 8) << 1
}

fn jump_offset(bits: u32) -> i32 {
    sign(bits, 20) | field(bits, 19, 12) << 12 | field(bits, 20, 20) << 11 | field(bits, 30, 21) << 1
}

pub fn decode(bits: u32) -> Option<Instruction> {
    use Instruction::*;
    let rd = field(bits, 11, 7) as Register;
    let rs1 = field(bits, 19, 15) as Register;
    let rs2 = field(bits, 24, 20) as Register;
    let funct3 = field(bits, 14, 12) as usize;
    let funct7 = field(bits, 31, 25);
    let immediate = bits as i32 >> 20;
    let upper = field(bits, 31, 12) << 12;
    let size = 1 << (funct3 & 3);
    Some(match (field(bits, 6, 0), funct3, funct7) {
        (0b011_0111, _, _) => Lui { rd, upper },
        (0b001_0111, _, _) => Auipc { rd, upper },
        (0b110_1111, _, _) => Jal { rd, offset: jump_offset(bits) },
        (0b110_0111, 0, _) => Jalr { rd, base: rs1, offset: immediate },
        (0b110_0011, _, _) => Branch { test: TESTS[funct3]?, rs1, rs2, offset: branch_offset(bits) },
        (0b000_0011, 0 | 1 | 2 | 4 | 5, _) => Load { rd, base: rs1, offset: immediate, size, signed: funct3 < 4 },
        (0b010_0011, 0..=2, _) => Store { source: rs2, base: rs1, offset: store_offset(bits), size },
        (0b001_0011, 5, 0x20) => Immediate { alu: Alu::Sra, rd, rs1, operand: field(bits, 24, 20) },
        (0b001_0011, 1 | 5, 1..) => return None,
        (0b001_0011, _, _) => Immediate { alu: BASE[funct3], rd, rs1, operand: immediate },
        (0b011_0011, _, 0) => Registers { alu: BASE[funct3], rd, rs1, rs2 },
        (0b011_0011, _, 1) => Registers { alu: MULTIPLY[funct3], rd, rs1, rs2 },
        (0b011_0011, 0, 0x20) => Registers { alu: Alu::Sub, rd, rs1, rs2 },
        (0b011_0011, 5, 0x20) => Registers { alu: Alu::Sra, rd, rs1, rs2 },
        _ if bits == 0x0010_0073 => Ebreak,
        _ => return None,
    })
}

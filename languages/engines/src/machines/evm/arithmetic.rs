//! The instructions of the EVM whose result depends on their operands alone.

use super::opcodes::*;
use super::word;
use crate::machines::words::{add, apply, equal, extract, flag, is_zero, ite, plus, small, widen};
use syncrete::{Op, Term};

/// `operands` has the top of the stack first.
pub fn compute(opcode: u8, operands: &[Term]) -> Option<Term> {
    let unless_zero = |divisor: &Term, result: Term| ite(&is_zero(divisor), &word(0), &result);
    Some(match (opcode, operands) {
        (ADD, [a, b]) => add(a, b),
        (MUL, [a, b]) => apply(Op::Mul, [a, b]),
        (SUB, [a, b]) => apply(Op::Sub, [a, b]),
        (DIV, [a, b]) => unless_zero(b, apply(Op::BvUdiv, [a, b])),
        (SDIV, [a, b]) => unless_zero(b, apply(Op::BvSdiv, [a, b])),
        (MOD, [a, b]) => unless_zero(b, apply(Op::BvUrem, [a, b])),
        (SMOD, [a, b]) => unless_zero(b, apply(Op::BvSrem, [a, b])),
        (ADDMOD, [a, b, modulus]) => unless_zero(modulus, modular(Op::Add, 257, [a, b, modulus])),
        (MULMOD, [a, b, modulus]) => unless_zero(modulus, modular(Op::Mul, 512, [a, b, modulus])),
        (EXP, [base, exponent]) => apply(Op::BvPow, [base, exponent]),
        (SIGNEXTEND, [index, value]) => sign_extend(index, value),
        (LT, [a, b]) => flag(256, &apply(Op::BvUlt, [a, b])),
        (GT, [a, b]) => flag(256, &apply(Op::BvUlt, [b, a])),
        (SLT, [a, b]) => flag(256, &apply(Op::BvSlt, [a, b])),
        (SGT, [a, b]) => flag(256, &apply(Op::BvSlt, [b, a])),
        (EQ, [a, b]) => flag(256, &equal(a, b)),
        (ISZERO, [a]) => flag(256, &is_zero(a)),
        (AND, [a, b]) => apply(Op::BvAnd, [a, b]),
        (OR, [a, b]) => apply(Op::BvOr, [a, b]),
        (XOR, [a, b]) => apply(Op::BvXor, [a, b]),
        (NOT, [a]) => apply(Op::BvNot, [a]),
        (BYTE, [index, value]) => byte(index, value),
        (SHL, [count, value]) => apply(Op::BvShl, [value, count]),
        (SHR, [count, value]) => apply(Op::BvLshr, [value, count]),
        (SAR, [count, value]) => apply(Op::BvAshr, [value, count]),
        _ => return None,
    })
}

/// A number of bytes as one of bits.
pub fn bits(bytes: &Term) -> Term {
    apply(Op::BvShl, [bytes, &word(3)])
}

/// A word with zeros after its first `count` bytes.
pub fn truncated(value: &Term, count: &Term) -> Term {
    let spare = bits(&apply(Op::Sub, [&word(32), count]));
    let cleared = apply(Op::BvShl, [&apply(Op::BvLshr, [value, &spare]), &spare]);
    ite(&apply(Op::BvUlt, [count, &word(32)]), &cleared, value)
}

/// `width` is enough bits for the result of `op` not to wrap.
fn modular(op: Op, width: u16, operands: [&Term; 3]) -> Term {
    let [a, b, modulus] = operands.map(|operand| widen(Op::ZeroExtend, operand, width));
    extract(&apply(Op::BvUrem, [&apply(op, [&a, &b]), &modulus]), 255, 0)
}

fn sign_extend(index: &Term, value: &Term) -> Term {
    if let Some(index @ 0..32) = small(index) {
        return widen(Op::SignExtend, &extract(value, 8 * index as u16 + 7, 0), 256);
    }
    let sign = apply(Op::BvShl, [&word(0x80), &bits(index)]);
    let below = plus(&sign, -1);
    let positive = apply(Op::BvAnd, [value, &below]);
    let negative = apply(Op::BvOr, [value, &apply(Op::BvNot, [&below])]);
    let extended = ite(&is_zero(&apply(Op::BvAnd, [value, &sign])), &positive, &negative);
    ite(&apply(Op::BvUlt, [index, &word(32)]), &extended, value)
}

fn byte(index: &Term, value: &Term) -> Term {
    let first = extract(&apply(Op::BvShl, [value, &bits(index)]), 255, 248);
    ite(&apply(Op::BvUlt, [index, &word(32)]), &widen(Op::ZeroExtend, &first, 256), &word(0))
}

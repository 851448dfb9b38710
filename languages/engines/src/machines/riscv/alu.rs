//! The arithmetic and the comparisons of RV32IM.

use super::decode::{Alu, Test};
use crate::machines::words::{add, apply, equal, extract, flag, is_zero, ite, not, widen, word};
use syncrete::{Op, Term};

pub fn compare(test: Test, a: &Term, b: &Term) -> Term {
    match test {
        Test::Eq => equal(a, b),
        Test::Ne => not(&equal(a, b)),
        Test::Lt => apply(Op::BvSlt, [a, b]),
        Test::Ge => not(&apply(Op::BvSlt, [a, b])),
        Test::Ltu => apply(Op::BvUlt, [a, b]),
        Test::Geu => not(&apply(Op::BvUlt, [a, b])),
    }
}

pub fn compute(alu: Alu, a: &Term, b: &Term) -> Term {
    let shift = |op| apply(op, [a, &widen(Op::ZeroExtend, &extract(b, 4, 0), 32)]);
    let upper_half = |left, right| extract(&apply(Op::Mul, [&widen(left, a, 64), &widen(right, b, 64)]), 63, 32);
    // The manual's results for the overflow of a signed division are those of arithmetic that wraps.
    let divide = |op, by_zero: &Term| ite(&is_zero(b), by_zero, &apply(op, [a, b]));
    match alu {
        Alu::Add => add(a, b),
        Alu::Sub => apply(Op::Sub, [a, b]),
        Alu::Sll => shift(Op::BvShl),
        Alu::Srl => shift(Op::BvLshr),
        Alu::Sra => shift(Op::BvAshr),
        Alu::Slt => flag(32, &compare(Test::Lt, a, b)),
        Alu::Sltu => flag(32, &compare(Test::Ltu, a, b)),
        Alu::Xor => apply(Op::BvXor, [a, b]),
        Alu::Or => apply(Op::BvOr, [a, b]),
        Alu::And => apply(Op::BvAnd, [a, b]),
        Alu::Mul => apply(Op::Mul, [a, b]),
        Alu::Mulh => upper_half(Op::SignExtend, Op::SignExtend),
        Alu::Mulhsu => upper_half(Op::SignExtend, Op::ZeroExtend),
        Alu::Mulhu => upper_half(Op::ZeroExtend, Op::ZeroExtend),
        Alu::Div => divide(Op::BvSdiv, &word(32, -1)),
        Alu::Divu => divide(Op::BvUdiv, &word(32, -1)),
        Alu::Rem => divide(Op::BvSrem, a),
        Alu::Remu => divide(Op::BvUrem, a),
    }
}

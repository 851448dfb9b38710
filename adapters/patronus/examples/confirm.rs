//! Patronus and baa against Rust's integers, without syncrete. It fails unless all is as docs/findings.md says.

use baa::{BitVecOps, BitVecValue};
use patronus::expr::{Context, ExprRef, eval_bv_expr, simplify_single_expression};
use std::{panic::catch_unwind, process::ExitCode};

/// A bug's name, or none for a control, on which the two must agree; the question; the right answer; the engine's.
type Witness = (Option<&'static str>, &'static str, u128, fn() -> u128);

fn word(value: u128, width: u32) -> BitVecValue {
    BitVecValue::from_u128(value, width)
}

fn number(word: &BitVecValue) -> u128 {
    word.to_bytes_le().iter().rev().fold(0, |high, &byte| (high << 8) | u128::from(byte))
}

/// The value of `operator(m, constant)` where `m` is `value`, as patronus simplifies and then evaluates it.
fn apply(operator: fn(&mut Context, ExprRef, ExprRef) -> ExprRef, value: u128, constant: u128, width: u32) -> u128 {
    let mut ctx = Context::default();
    let (m, constant) = (ctx.bv_symbol("m", width), ctx.bv_lit(&word(constant, width)));
    let term = operator(&mut ctx, m, constant);
    let simplified = simplify_single_expression(&mut ctx, term);
    number(&eval_bv_expr(&ctx, &[(m, word(value, width))][..], simplified))
}

/// `value << count` at 65 bits in baa, with what it holds above them brought to light.
fn wide_shift(value: u128, count: u128) -> u128 {
    number(&word(value, 65).shift_left(&word(count, 65)).zero_extend(63))
}

fn main() -> ExitCode {
    let witnesses: [Witness; 8] = [
        (None, "m << 5 at m = 1", 1 << 5, || apply(Context::shift_left, 1, 5, 64)),
        (None, "m >=u 7 at m = 7, 64 bits", 1, || apply(Context::greater_or_equal, 7, 7, 64)),
        (None, "64 << 3 at 65 bits", 64 << 3, || wide_shift(64, 3)),
        (None, "m & 6 at m = 3, 128 bits", 3 & 6, || apply(Context::and, 3, 6, 128)),
        (Some("patronus-1"), "m << 2^32 at m = 1", 0, || apply(Context::shift_left, 1, 1 << 32, 64)),
        (Some("patronus-2"), "m >=u 7 at m = 7, 65 bits", 1, || apply(Context::greater_or_equal, 7, 7, 65)),
        (Some("patronus-3"), "64 << 64 at 65 bits", (64 << 64) % (1 << 65), || wide_shift(64, 64)),
        (Some("patronus-4"), "m & -2 at m = 3, 128 bits", 3 & !1, || apply(Context::and, 3, !1, 128)),
    ];
    let mut status = ExitCode::SUCCESS;
    for (bug, question, right, ask) in witnesses {
        let given = catch_unwind(ask).map_or("panics".to_string(), |answer| answer.to_string());
        let verdict = match (bug, right.to_string() == given) {
            (None, true) => "agrees",
            (Some(_), false) => "confirmed",
            _ => {
                status = ExitCode::FAILURE;
                "SURPRISE"
            }
        };
        println!("{verdict:9}  {:12}  {question}: {right}; the engine: {given}", bug.unwrap_or("control"));
    }
    status
}

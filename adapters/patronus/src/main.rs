//! The simplifier of patronus, with its values from baa (both BSD-3-Clause). For `words`.

use baa::{BitVecOps, BitVecValue};
use patronus::expr::{Context, ExprRef, eval_bv_expr, simplify_single_expression};
use syncrete::{Engine, Offer, Op, Operation, Reply, Sort, State, Term, Value, View};

/// Patronus cannot evaluate a division, and has no rotations or counts of bits.
const OPERATORS: &str = "+ - * neg = ! && || ite bvand bvor bvxor bvnot bvshl bvlshr bvashr
    bvult bvule bvslt bvsle concat extract zero_extend sign_extend";

/// A Boolean is one bit in patronus.
fn width(sort: Option<Sort>) -> u32 {
    if let Some(Sort::Bv(width)) = sort { width.into() } else { 1 }
}

fn bits(value: &Value) -> BitVecValue {
    match value.to_le_bytes() {
        Some(bytes) => BitVecValue::from_bytes_le(&bytes, width(Some(value.sort()))),
        None => BitVecValue::from_bool(value.as_bool() == Some(true)),
    }
}

fn word(sort: Sort, result: &BitVecValue) -> Value {
    let value = Value::from_le_bytes(sort, &result.to_bytes_le());
    assert!(bits(&value) == *result, "the result has bits above its width, or another width");
    value
}

fn translate(ctx: &mut Context, term: &Term) -> ExprRef {
    let operands: Vec<ExprRef> = term.operands().iter().map(|operand| translate(ctx, operand)).collect();
    match (term.view(), &operands[..], &term.counts()[..]) {
        (View::Lit(value), ..) => ctx.bv_lit(&bits(value)),
        (View::Var(name), ..) => ctx.bv_symbol(name, width(term.sort())),
        (View::Op(Op::Add, _), &[a, b], _) => ctx.add(a, b),
        (View::Op(Op::Sub, _), &[a, b], _) => ctx.sub(a, b),
        (View::Op(Op::Mul, _), &[a, b], _) => ctx.mul(a, b),
        (View::Op(Op::Neg, _), &[a], _) => ctx.negate(a),
        (View::Op(Op::Not | Op::BvNot, _), &[a], _) => ctx.not(a),
        (View::Op(Op::And | Op::BvAnd, _), &[a, b], _) => ctx.and(a, b),
        (View::Op(Op::Or | Op::BvOr, _), &[a, b], _) => ctx.or(a, b),
        (View::Op(Op::BvXor, _), &[a, b], _) => ctx.xor(a, b),
        (View::Op(Op::BvShl, _), &[a, b], _) => ctx.shift_left(a, b),
        (View::Op(Op::BvLshr, _), &[a, b], _) => ctx.shift_right(a, b),
        (View::Op(Op::BvAshr, _), &[a, b], _) => ctx.arithmetic_shift_right(a, b),
        (View::Op(Op::Eq, _), &[a, b], _) => ctx.equal(a, b),
        (View::Op(Op::BvUlt, _), &[a, b], _) => ctx.greater(b, a),
        (View::Op(Op::BvUle, _), &[a, b], _) => ctx.greater_or_equal(b, a),
        (View::Op(Op::BvSlt, _), &[a, b], _) => ctx.greater_signed(b, a),
        (View::Op(Op::BvSle, _), &[a, b], _) => ctx.greater_or_equal_signed(b, a),
        (View::Op(Op::Ite, _), &[condition, a, b], _) => ctx.ite(condition, a, b),
        (View::Op(Op::Concat, _), &[high, low], _) => ctx.concat(high, low),
        (View::Op(Op::Extract, _), &[a], &[high, low]) => ctx.slice(a, high, low),
        (View::Op(Op::ZeroExtend, _), &[a], &[by]) => ctx.zero_extend(a, by),
        (View::Op(Op::SignExtend, _), &[a], &[by]) => ctx.sign_extend(a, by),
        _ => unreachable!("`{term}` has an operator that is not offered"),
    }
}

struct Patronus;

impl Engine for Patronus {
    fn offer(&self) -> Offer {
        Offer::new("patronus 0.39.6", [Operation::Evaluate]).operators(OPERATORS.split_whitespace())
    }

    fn evaluate(&mut self, term: &Term, states: &[State<Value>]) -> Reply<Vec<Option<Value>>> {
        let mut ctx = Context::default();
        let original = translate(&mut ctx, term);
        let simplified = simplify_single_expression(&mut ctx, original);
        let value_in = |state: &State<Value>| {
            let bind = |(name, value): (&str, &Value)| (ctx.bv_symbol(name, width(Some(value.sort()))), bits(value));
            let symbols: Vec<_> = state.iter().map(bind).collect();
            let result = eval_bv_expr(&ctx, &symbols[..], simplified);
            match term.sort()? {
                Sort::Bool => result.to_bool().map(Value::from),
                sort => Some(word(sort, &result)),
            }
        };
        Ok(states.iter().map(value_in).collect())
    }
}

fn main() {
    syncrete::serve(|| Patronus)
}

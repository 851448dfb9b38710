//! Arithmetic. On bit vectors it wraps.

use super::definition::{Definition, Domain, Smt, Standing, Syntax};
use super::{Class, Typing};
use crate::term::{Sort, Val};
use dashu_int::IBig;
use dashu_int::ops::{DivEuclid, RemEuclid};
use dashu_ratio::RBig;
use std::cmp::Ordering;

pub const ADD: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::SUM,
    typing: Typing::Binary(Class::Number),
    value: |args, _| arithmetic(args, |a, b| a + b, |a, b| a + b),
    domain: Domain::Total,
    smt: Smt::Arithmetic { ordered: "(+ {a} {b})", bits: "(bvadd {a} {b})" },
};

pub const SUB: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::SUM,
    typing: Typing::Binary(Class::Number),
    value: |args, _| arithmetic(args, |a, b| a - b, |a, b| a - b),
    domain: Domain::Total,
    smt: Smt::Arithmetic { ordered: "(- {a} {b})", bits: "(bvsub {a} {b})" },
};

pub const MUL: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::PRODUCT,
    typing: Typing::Binary(Class::Number),
    value: |args, max_bits| product(args[0], args[1], max_bits),
    domain: Domain::Total,
    smt: Smt::Arithmetic { ordered: "(* {a} {b})", bits: "(bvmul {a} {b})" },
};

/// On integers it is Euclidean, as in SMT-LIB.
pub const DIV: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::PRODUCT,
    typing: Typing::Binary(Class::Ordered),
    value: |args, _| division(args, |a, b| a.div_euclid(b), |a, b| a / b),
    domain: Domain::NonZeroDivisor,
    smt: Smt::Ordered {
        int: "(ite (= {b} {zero}) {zero} (div {a} {b}))",
        rat: "(ite (= {b} {zero}) {zero} (/ {a} {b}))",
    },
};

pub const REM: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::PRODUCT,
    typing: Typing::Binary(Class::Int),
    value: |args, _| match args {
        [Val::Int(_), Val::Int(b)] if b.is_zero() => Some(Val::zero(Sort::Int)),
        [Val::Int(a), Val::Int(b)] => Some(Val::int(a.rem_euclid(b))),
        _ => None,
    },
    domain: Domain::NonZeroDivisor,
    smt: Smt::Text("(ite (= {b} {zero}) {zero} (mod {a} {b}))"),
};

pub const NEG: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Prefix("-"),
    typing: Typing::Unary(Class::Number),
    value: |args, _| arithmetic(&[&Val::zero(args[0].sort()), args[0]], |a, b| a - b, |a, b| a - b),
    domain: Domain::Total,
    smt: Smt::Arithmetic { ordered: "(- {a})", bits: "(bvneg {a})" },
};

pub const LT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Ordered),
    value: |args, _| comparison(args, Ordering::is_lt),
    domain: Domain::Total,
    smt: Smt::Named("<"),
};

pub const LE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Ordered),
    value: |args, _| comparison(args, Ordering::is_le),
    domain: Domain::Total,
    smt: Smt::Named("<="),
};

pub const GT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Ordered),
    value: |args, _| comparison(args, Ordering::is_gt),
    domain: Domain::Total,
    smt: Smt::Named(">"),
};

pub const GE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::COMPARISON,
    typing: Typing::Comparison(Class::Ordered),
    value: |args, _| comparison(args, Ordering::is_ge),
    domain: Domain::Total,
    smt: Smt::Named(">="),
};

pub const TO_RAT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Conversion(Class::Int, Sort::Rat),
    value: |args, _| args[0].ratio().map(Val::Rat),
    domain: Domain::Total,
    smt: Smt::Named("to_real"),
};

pub const FLOOR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Conversion(Class::Rat, Sort::Int),
    value: |args, _| Some(Val::Int(args[0].ratio()?.floor())),
    domain: Domain::Total,
    smt: Smt::Named("to_int"),
};

pub const POW: Definition = Definition {
    standing: Standing::RepliesOnly,
    syntax: Syntax::Call,
    typing: Typing::Counted(Class::Number),
    value: |args, max_bits| power(args[0], args[1].count()?, max_bits),
    domain: Domain::Total,
    smt: Smt::Power,
};

fn arithmetic(
    args: &[&Val],
    on_integers: fn(&IBig, &IBig) -> IBig,
    on_ratios: fn(&RBig, &RBig) -> RBig,
) -> Option<Val> {
    match args {
        [Val::Int(a), Val::Int(b)] => Some(Val::Int(on_integers(a, b))),
        [Val::Rat(a), Val::Rat(b)] => Some(Val::Rat(on_ratios(a, b))),
        [Val::Bv(width, a), Val::Bv(_, b)] => Some(Val::bv(*width, on_integers(a.as_ibig(), b.as_ibig()))),
        _ => None,
    }
}

/// Division by zero gives zero.
fn division(args: &[&Val], on_integers: fn(&IBig, &IBig) -> IBig, on_ratios: fn(&RBig, &RBig) -> RBig) -> Option<Val> {
    let zero = Val::zero(args[0].sort());
    if *args[1] == zero { Some(zero) } else { arithmetic(args, on_integers, on_ratios) }
}

fn comparison(args: &[&Val], holds: fn(Ordering) -> bool) -> Option<Val> {
    match args {
        [Val::Int(a), Val::Int(b)] => Some(Val::Bool(holds(a.cmp(b)))),
        [Val::Rat(a), Val::Rat(b)] => Some(Val::Bool(holds(a.cmp(b)))),
        _ => None,
    }
}

/// A product of integers that must be past the limit is not even computed.
fn product(a: &Val, b: &Val, max_bits: usize) -> Option<Val> {
    if matches!(a, Val::Int(_)) && a.bits() + b.bits() > max_bits + 1 {
        return None;
    }
    arithmetic(&[a, b], |a, b| a * b, |a, b| a * b)
}

/// By squaring, with the limit checked on the way.
fn power(base: &Val, exponent: usize, max_bits: usize) -> Option<Val> {
    let times = |a: &Val, b: &Val| Some(super::apply(super::Op::Mul, &[a, b], max_bits)?.0);
    let mut result = Val::number(base.sort(), 1);
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        result = times(&result, &result)?;
        if exponent >> bit & 1 == 1 {
            result = times(&result, base)?;
        }
    }
    Some(result)
}

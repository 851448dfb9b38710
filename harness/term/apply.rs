//! What each operator computes. This is the one definition; the packed fast path is tested against it.

use super::value::signed;
use super::{Op, Stream, Val};
use dashu_int::ops::{DivEuclid, RemEuclid};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The longest array that an operator builds.
const MAX_LENGTH: usize = 1 << 16;

/// Applies `op` to well-sorted arguments, and says whether it is defined there. Evaluation is total: an undefined
/// operation still has a value. Gives `None` if the result would hold a number of over `max_bits` bits.
pub fn apply(op: Op, args: &[&Val], max_bits: usize) -> Option<(Val, bool)> {
    let value = match (op, args) {
        (Op::Eq, [a, b]) => Val::Bool(a == b),
        (Op::Ne, [a, b]) => Val::Bool(a != b),
        (Op::Not, [Val::Bool(a)]) => Val::Bool(!a),
        (Op::And, [Val::Bool(a), Val::Bool(b)]) => Val::Bool(*a && *b),
        (Op::Or, [Val::Bool(a), Val::Bool(b)]) => Val::Bool(*a || *b),
        (Op::Ite, [Val::Bool(test), yes, no]) => Val::clone(if *test { yes } else { no }),
        (Op::Div | Op::Rem, [a, b]) if **b == Val::zero(b.sort()) => return Some((Val::zero(a.sort()), false)),
        (Op::Pow, [base, exponent]) => power(base, count(exponent)?, max_bits)?,
        (Op::Mul, [Val::Int(_), Val::Int(_)]) if args[0].bits() + args[1].bits() > max_bits + 1 => return None,
        (_, [Val::Int(a), rest @ ..]) => integer(op, a, rest)?,
        (_, [Val::Rat(a), rest @ ..]) => rational(op, a, rest)?,
        (_, [Val::Bv(width, a), rest @ ..]) => bit_vector(op, *width, a, rest)?,
        (_, [whole @ Val::Array(_, items), rest @ ..]) => return array(op, whole, items, rest),
        (_, [Val::Stream(element, stream), rest @ ..]) => {
            let skip = rest.first().map_or(Some(usize::from(op == Op::Tail)), |skip| count(skip))? as u64;
            match op {
                Op::Head | Op::Nth => stream.nth(skip).clone(),
                _ => Val::Stream(*element, Stream { offset: stream.offset.checked_add(skip)?, ..stream.clone() }),
            }
        }
        _ => return None,
    };
    (!matches!(value, Val::Int(_) | Val::Rat(_)) || value.bits() <= max_bits).then_some((value, true))
}

fn count(value: &Val) -> Option<usize> {
    match value {
        Val::Int(value) => usize::try_from(value).ok(),
        _ => None,
    }
}

fn power(base: &Val, exponent: usize, max_bits: usize) -> Option<Val> {
    let mut result = Val::number(base.sort(), 1);
    for bit in (0..usize::BITS - exponent.leading_zeros()).rev() {
        result = apply(Op::Mul, &[&result, &result], max_bits)?.0;
        if exponent >> bit & 1 == 1 {
            result = apply(Op::Mul, &[&result, base], max_bits)?.0;
        }
    }
    Some(result)
}

fn compare<T: Ord>(op: Op, a: &T, b: &T) -> Option<Val> {
    Some(Val::Bool(match op {
        Op::Lt | Op::BvUlt | Op::BvSlt => a < b,
        Op::Le | Op::BvUle | Op::BvSle => a <= b,
        Op::Gt => a > b,
        Op::Ge => a >= b,
        _ => return None,
    }))
}

fn integer(op: Op, a: &IBig, rest: &[&Val]) -> Option<Val> {
    Some(match (op, rest) {
        (Op::Neg, []) => Val::Int(-a),
        (Op::ToRat, []) => Val::Rat(a.clone().into()),
        (Op::ToBv, [width]) => Val::bv(u16::try_from(count(width)?).ok()?, a.clone()),
        (Op::Add, [Val::Int(b)]) => Val::Int(a + b),
        (Op::Sub, [Val::Int(b)]) => Val::Int(a - b),
        (Op::Mul, [Val::Int(b)]) => Val::Int(a * b),
        (Op::Div, [Val::Int(b)]) => Val::Int(a.div_euclid(b)),
        (Op::Rem, [Val::Int(b)]) => Val::int(a.rem_euclid(b)),
        (_, [Val::Int(b)]) => compare(op, a, b)?,
        _ => return None,
    })
}

fn rational(op: Op, a: &RBig, rest: &[&Val]) -> Option<Val> {
    Some(match (op, rest) {
        (Op::Neg, []) => Val::Rat(-a),
        (Op::Floor, []) => Val::Int(a.floor()),
        (Op::Add, [Val::Rat(b)]) => Val::Rat(a + b),
        (Op::Sub, [Val::Rat(b)]) => Val::Rat(a - b),
        (Op::Mul, [Val::Rat(b)]) => Val::Rat(a * b),
        (Op::Div, [Val::Rat(b)]) => Val::Rat(a / b),
        (_, [Val::Rat(b)]) => compare(op, a, b)?,
        _ => return None,
    })
}

fn bit_vector(op: Op, width: u16, a: &UBig, rest: &[&Val]) -> Option<Val> {
    let narrow = |value: &Val| u16::try_from(count(value)?).ok();
    let unsigned = IBig::from(a.clone());
    Some(match (op, rest) {
        (Op::Neg, []) => Val::bv(width, -unsigned),
        (Op::BvNot, []) => Val::bv(width, -unsigned - 1),
        (Op::ToNat, []) => Val::Int(unsigned),
        (Op::ZeroExtend, [extra]) => Val::Bv(width + narrow(extra)?, a.clone()),
        (Op::SignExtend, [extra]) => Val::bv(width + narrow(extra)?, signed(width, a)),
        (Op::Extract, [high, low]) => Val::bv(narrow(high)? - narrow(low)? + 1, a >> count(low)?),
        (Op::Concat, [Val::Bv(low, b)]) => Val::Bv(width + low, (a << usize::from(*low)) | b),
        (Op::BvUlt | Op::BvUle, [Val::Bv(_, b)]) => compare(op, a, b)?,
        (Op::BvSlt | Op::BvSle, [Val::Bv(_, b)]) => compare(op, &signed(width, a), &signed(width, b))?,
        (_, [Val::Bv(_, b)]) => {
            let shift = usize::try_from(b).unwrap_or(usize::MAX).min(width.into());
            let exact: IBig = match op {
                Op::Add => unsigned + b,
                Op::Sub => unsigned - b,
                Op::Mul => unsigned * b,
                Op::BvAnd => (a & b).into(),
                Op::BvOr => (a | b).into(),
                Op::BvXor => (a ^ b).into(),
                Op::BvShl => unsigned << shift,
                Op::BvLshr => unsigned >> shift,
                Op::BvAshr => signed(width, a).div_euclid(IBig::ONE << shift),
                Op::BvUdiv if b.is_zero() => IBig::NEG_ONE,
                Op::BvSdiv if b.is_zero() => IBig::from(if signed(width, a) < IBig::ZERO { 1 } else { -1 }),
                Op::BvUrem | Op::BvSrem if b.is_zero() => unsigned,
                Op::BvUdiv => (a / b).into(),
                Op::BvUrem => (a % b).into(),
                Op::BvSdiv => signed(width, a) / signed(width, b),
                Op::BvSrem => signed(width, a) % signed(width, b),
                _ => return None,
            };
            Val::bv(width, exact)
        }
        _ => return None,
    })
}

fn array(op: Op, whole: &Val, items: &[Val], rest: &[&Val]) -> Option<(Val, bool)> {
    let Val::Array(element, _) = *whole else { return None };
    let place = |index: &Val| count(index).filter(|index| *index < items.len());
    let build = |length: usize, item: &dyn Fn(usize) -> Val| {
        (length <= MAX_LENGTH.max(items.len())).then(|| (Val::Array(element, (0..length).map(item).collect()), true))
    };
    match (op, rest) {
        (Op::Len, []) => Some((Val::int(items.len()), true)),
        (Op::Select, [index]) => {
            Some(place(index).map_or_else(|| (Val::zero(element.into()), false), |at| (items[at].clone(), true)))
        }
        (Op::Store, [index, value]) => match place(index) {
            Some(at) => build(items.len(), &|other| Val::clone(if other == at { value } else { &items[other] })),
            None => Some((whole.clone(), false)),
        },
        (Op::Push, [value]) => build(items.len() + 1, &|at| items.get(at).unwrap_or(value).clone()),
        (Op::Pop, []) if items.is_empty() => Some((whole.clone(), false)),
        (Op::Pop, []) => build(items.len() - 1, &|at| items[at].clone()),
        (Op::Sized, [Val::Int(length), fill]) => {
            build(usize::try_from(length.max(&IBig::ZERO)).ok()?, &|at| items.get(at).unwrap_or(fill).clone())
        }
        _ => None,
    }
}

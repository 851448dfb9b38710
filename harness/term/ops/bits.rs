//! The operators on bit vectors alone. Each is total, as SMT-LIB defines it.

use super::definition::{Definition, Domain, Smt, Standing, Syntax};
use super::{Class, Typing};
use crate::term::value::signed;
use crate::term::{Sort, Val};
use dashu_int::ops::DivEuclid;
use dashu_int::{IBig, UBig};

pub const AND: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.unsigned() & b.unsigned()),
    domain: Domain::Total,
    smt: Smt::Named("bvand"),
};

pub const OR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.unsigned() | b.unsigned()),
    domain: Domain::Total,
    smt: Smt::Named("bvor"),
};

pub const XOR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.unsigned() ^ b.unsigned()),
    domain: Domain::Total,
    smt: Smt::Named("bvxor"),
};

pub const NOT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Bits),
    value: |args, _| Bits::of(args[0]).map(|a| Val::bv(a.width, -a.unsigned() - 1)),
    domain: Domain::Total,
    smt: Smt::Named("bvnot"),
};

pub const SHL: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.unsigned() << b.as_shift()),
    domain: Domain::Total,
    smt: Smt::Named("bvshl"),
};

pub const LSHR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.unsigned() >> b.as_shift()),
    domain: Domain::Total,
    smt: Smt::Named("bvlshr"),
};

pub const ASHR: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| a.signed().div_euclid(IBig::ONE << b.as_shift())),
    domain: Domain::Total,
    smt: Smt::Named("bvashr"),
};

pub const UDIV: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| if b.is_zero() { IBig::NEG_ONE } else { a.unsigned() / b.unsigned() }),
    domain: Domain::Total,
    smt: Smt::Named("bvudiv"),
};

pub const UREM: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| if b.is_zero() { a.unsigned().clone() } else { a.unsigned() % b.unsigned() }),
    domain: Domain::Total,
    smt: Smt::Named("bvurem"),
};

/// Rounds towards zero.
pub const SDIV: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, signed_quotient),
    domain: Domain::Total,
    smt: Smt::Named("bvsdiv"),
};

/// The remainder with the dividend's sign.
pub const SREM: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| if b.is_zero() { a.signed() } else { a.signed() % b.signed() }),
    domain: Domain::Total,
    smt: Smt::Named("bvsrem"),
};

/// The remainder with the divisor's sign.
pub const SMOD: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, signed_modulo),
    domain: Domain::Total,
    smt: Smt::Named("bvsmod"),
};

pub const ULT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Comparison(Class::Bits),
    value: |args, _| comparison(args, |a, b| a.unsigned() < b.unsigned()),
    domain: Domain::Total,
    smt: Smt::Named("bvult"),
};

pub const ULE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Comparison(Class::Bits),
    value: |args, _| comparison(args, |a, b| a.unsigned() <= b.unsigned()),
    domain: Domain::Total,
    smt: Smt::Named("bvule"),
};

pub const SLT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Comparison(Class::Bits),
    value: |args, _| comparison(args, |a, b| a.signed() < b.signed()),
    domain: Domain::Total,
    smt: Smt::Named("bvslt"),
};

pub const SLE: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Comparison(Class::Bits),
    value: |args, _| comparison(args, |a, b| a.signed() <= b.signed()),
    domain: Domain::Total,
    smt: Smt::Named("bvsle"),
};

pub const CONCAT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Concat,
    value: |args, _| {
        let high = Bits::of(args[0])?;
        let low = Bits::of(args[1])?;
        Some(Val::Bv(high.width + low.width, (high.value << usize::from(low.width)) | low.value))
    },
    domain: Domain::Total,
    smt: Smt::Named("concat"),
};

pub const EXTRACT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Extract,
    value: |args, _| {
        let high = width(args[1])?;
        let low = width(args[2])?;
        Some(Val::bv(high - low + 1, Bits::of(args[0])?.value >> usize::from(low)))
    },
    domain: Domain::Total,
    smt: Smt::Text("((_ extract {b} {c}) {a})"),
};

pub const ZERO_EXTEND: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Extend,
    value: |args, _| {
        let a = Bits::of(args[0])?;
        Some(Val::Bv(a.width + width(args[1])?, a.value.clone()))
    },
    domain: Domain::Total,
    smt: Smt::Text("((_ zero_extend {b}) {a})"),
};

pub const SIGN_EXTEND: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Extend,
    value: |args, _| {
        let a = Bits::of(args[0])?;
        Some(Val::bv(a.width + width(args[1])?, a.signed()))
    },
    domain: Domain::Total,
    smt: Smt::Text("((_ sign_extend {b}) {a})"),
};

pub const TO_NAT: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::Conversion(Class::Bits, Sort::Int),
    value: |args, _| args[0].integer().map(Val::Int),
    domain: Domain::Total,
    smt: Smt::Named("bv2nat"),
};

pub const TO_BV: Definition = Definition {
    standing: Standing::Original,
    syntax: Syntax::Call,
    typing: Typing::ToBits,
    value: |args, _| Some(Val::bv(width(args[1])?, args[0].integer()?)),
    domain: Domain::Total,
    smt: Smt::Text("((_ int2bv {b}) {a})"),
};

/// A bit vector, to be read as a number either way.
#[derive(Clone, Copy)]
pub(super) struct Bits<'v> {
    pub width: u16,
    pub value: &'v UBig,
}

impl<'v> Bits<'v> {
    pub fn of(value: &'v Val) -> Option<Bits<'v>> {
        match value {
            Val::Bv(width, value) => Some(Bits { width: *width, value }),
            _ => None,
        }
    }

    fn is_zero(self) -> bool {
        self.value.is_zero()
    }

    pub fn unsigned(self) -> &'v IBig {
        self.value.as_ibig()
    }

    fn signed(self) -> IBig {
        signed(self.width, self.value)
    }

    /// A shift by the width already leaves only fill.
    fn as_shift(self) -> usize {
        usize::try_from(self.value).unwrap_or(usize::MAX).min(self.width.into())
    }
}

/// The bit vector that is congruent to what `exact` gives.
pub(super) fn binary(args: &[&Val], exact: fn(Bits<'_>, Bits<'_>) -> IBig) -> Option<Val> {
    let a = Bits::of(args[0])?;
    Some(Val::bv(a.width, exact(a, Bits::of(args[1])?)))
}

fn comparison(args: &[&Val], holds: fn(Bits<'_>, Bits<'_>) -> bool) -> Option<Val> {
    Some(Val::Bool(holds(Bits::of(args[0])?, Bits::of(args[1])?)))
}

fn width(count: &Val) -> Option<u16> {
    u16::try_from(count.count()?).ok()
}

fn signed_modulo(a: Bits<'_>, b: Bits<'_>) -> IBig {
    if b.is_zero() { a.signed() } else { (a.signed() % b.signed() + b.signed()) % b.signed() }
}

fn signed_quotient(a: Bits<'_>, b: Bits<'_>) -> IBig {
    if !b.is_zero() {
        a.signed() / b.signed()
    } else if a.signed() < IBig::ZERO {
        IBig::ONE
    } else {
        IBig::NEG_ONE
    }
}

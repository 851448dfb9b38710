//! The operators on bit vectors, in integers of 64 or of 256 bits.

use super::{Heap, Word};
use crate::term::{Op, Sort};
use ethnum::U256;

/// The widest bit vector that is computed in an integer of a fixed width.
pub const WIDEST: u16 = 256;

pub use in_256_bits::mask;

/// Defines the operators for bit vectors that fit in the unsigned type `$number`. A truth value is 0 or 1.
macro_rules! operators_in {
    ($module:ident, $number:ty, $zero:expr, $one:expr) => {
        mod $module {
            use super::*;

            const ZERO: $number = $zero;
            const ONE: $number = $one;

            /// The bit vector of this width whose bits are all set.
            #[inline(always)]
            pub fn mask(width: u32) -> $number {
                <$number>::MAX >> (<$number>::BITS - width)
            }

            #[inline(always)]
            fn sign_bit(width: u32) -> $number {
                ONE << (width - 1)
            }

            #[inline(always)]
            fn is_negative(width: u32, a: $number) -> bool {
                a >= sign_bit(width)
            }

            #[inline(always)]
            fn negated_if(negates: bool, width: u32, a: $number) -> $number {
                if negates { a.wrapping_neg() & mask(width) } else { a }
            }

            #[inline(always)]
            fn magnitude(width: u32, a: $number) -> $number {
                negated_if(is_negative(width, a), width, a)
            }

            /// A shift's amount, unless it leaves only fill.
            #[inline(always)]
            fn amount(width: u32, b: $number) -> Option<u32> {
                u32::try_from(b).ok().filter(|&amount| amount < width)
            }

            #[inline(always)]
            fn shifted_right(width: u32, a: $number, b: $number) -> $number {
                amount(width, b).map_or(ZERO, |amount| a >> amount)
            }

            /// Squaring brings any base to zero or one within `width` rounds.
            fn power(mut base: $number, mut exponent: $number) -> $number {
                let mut result = ONE;
                while exponent != ZERO && base != ONE {
                    if base == ZERO {
                        return ZERO;
                    }
                    if exponent & ONE == ONE {
                        result = result.wrapping_mul(base);
                    }
                    base = base.wrapping_mul(base);
                    exponent >>= 1;
                }
                result
            }

            /// `b` is a bit vector of the same width, or the count of an extension.
            #[inline(always)]
            pub fn binary(op: Op, width: u32, a: $number, b: $number) -> Option<$number> {
                let exact = match op {
                    Op::Eq => return Some((a == b).into()),
                    Op::Ne => return Some((a != b).into()),
                    Op::BvUlt => return Some((a < b).into()),
                    Op::BvUle => return Some((a <= b).into()),
                    Op::BvSlt => return Some((a ^ sign_bit(width) < b ^ sign_bit(width)).into()),
                    Op::BvSle => return Some((a ^ sign_bit(width) <= b ^ sign_bit(width)).into()),
                    Op::BvAnd => return Some(a & b),
                    Op::BvOr => return Some(a | b),
                    Op::BvXor => return Some(a ^ b),
                    Op::BvLshr => return Some(shifted_right(width, a, b)),
                    Op::ZeroExtend | Op::SignExtend => return extended(op, width, a, b),
                    Op::Add => a.wrapping_add(b),
                    Op::Sub => a.wrapping_sub(b),
                    Op::Mul => a.wrapping_mul(b),
                    Op::BvShl => amount(width, b).map_or(ZERO, |amount| a << amount),
                    Op::BvAshr if is_negative(width, a) => !shifted_right(width, a ^ mask(width), b),
                    Op::BvAshr => shifted_right(width, a, b),
                    Op::BvPow => power(a, b),
                    Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem => divided(op, width, a, b),
                    _ => return None,
                };
                Some(exact & mask(width))
            }

            #[inline(always)]
            fn extended(op: Op, width: u32, a: $number, added: $number) -> Option<$number> {
                let new_width = width + amount(<$number>::BITS - width + 1, added)?;
                let fills = op == Op::SignExtend && is_negative(width, a);
                Some(if fills { a | (mask(new_width) ^ mask(width)) } else { a })
            }

            fn divided(op: Op, width: u32, a: $number, b: $number) -> $number {
                let quotient = |a: $number, b| a.checked_div(b).unwrap_or(<$number>::MAX);
                let remainder = |a: $number, b| a.checked_rem(b).unwrap_or(a);
                match op {
                    Op::BvUdiv => quotient(a, b),
                    Op::BvUrem => remainder(a, b),
                    Op::BvSdiv => {
                        let signs_differ = is_negative(width, a) != is_negative(width, b);
                        negated_if(signs_differ, width, quotient(magnitude(width, a), magnitude(width, b)))
                    }
                    _ => negated_if(is_negative(width, a), width, remainder(magnitude(width, a), magnitude(width, b))),
                }
            }
        }
    };
}

operators_in!(in_64_bits, u64, 0, 1);
operators_in!(in_256_bits, U256, U256::ZERO, U256::ONE);

impl Heap {
    #[inline(never)]
    pub(super) fn binary_on_bits(&mut self, op: Op, width: u16, a: Word, b: Word) -> Option<Word> {
        if u32::from(width) > u64::BITS {
            return self.binary_in_256_bits(op, width, a, b);
        }
        let number = in_64_bits::binary(op, width.into(), self.bits(a)?.as_u64(), self.bits(b)?.as_u64())?;
        Some(self.pack_bits(number.into()))
    }

    #[inline(never)]
    fn binary_in_256_bits(&mut self, op: Op, width: u16, a: Word, b: Word) -> Option<Word> {
        if width > WIDEST {
            return None;
        }
        let number = in_256_bits::binary(op, width.into(), self.bits(a)?, self.bits(b)?)?;
        Some(self.pack_bits(number))
    }

    /// Any operator whose first argument is a bit vector of this width.
    pub(super) fn on_bits(&mut self, op: Op, width: u16, args: &[(Word, Sort)]) -> Option<Word> {
        if width > WIDEST {
            return None;
        }
        let first = args[0].0;
        let a = self.bits(first)?;
        let number = match (op, &args[1..]) {
            (Op::ToNat, []) => return first.as_small().map(|_| first),
            (Op::BvNot, []) => a ^ mask(width.into()),
            (Op::Neg, []) => a.wrapping_neg() & mask(width.into()),
            (Op::Concat, &[(low, Sort::Bv(low_width))]) if width + low_width <= WIDEST => {
                a << u32::from(low_width) | self.bits(low)?
            }
            (Op::Extract, &[(high, _), (low, _)]) => {
                let low = low.as_count()? as u32;
                a >> low & mask(high.as_count()? as u32 - low + 1)
            }
            (_, &[(second, _)]) => return self.binary_in_256_bits(op, width, first, second),
            _ => return None,
        };
        Some(self.pack_bits(number))
    }
}

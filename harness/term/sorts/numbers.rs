//! `Int` and `Rat`, and what bit vectors share with them.

use super::carrier::{Carrier, Samples};
use crate::term::{Choices, Sort, Val};
use dashu_int::ops::{Abs, BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use std::fmt;

const SMALL: [i64; 16] = [0, 1, -1, 2, 0, 1, -2, 3, 0, 1, -1, 2, -3, 4, 5, 7];
const FRACTIONS: [(i64, u8); 10] = [(1, 2), (1, 2), (1, 2), (1, 3), (2, 3), (1, 4), (3, 4), (1, 10), (-1, 2), (3, 2)];
/// The widths of machine integers, signed and unsigned, and of a double's mantissa.
pub(super) const EDGE_BITS: [usize; 12] = [7, 8, 15, 16, 31, 31, 32, 32, 53, 63, 63, 64];
/// The lengths of arbitrary numbers.
const ARBITRARY_BITS: [usize; 8] = [4, 5, 7, 10, 16, 32, 64, 100];
const LARGEST_DENOMINATOR: usize = 12;
/// What any number is first tried as, when it is made simpler.
const SIMPLEST: [i64; 6] = [0, 1, -1, 2, -2, 3];
/// A number is also lowered by a half of itself, a quarter, and so on, this many times.
const HALVINGS: usize = 5;
/// A rational is written as a decimal if that takes at most this many places.
const DECIMAL_PLACES: usize = 6;

pub(super) fn small(sort: Sort) -> Vec<Val> {
    SMALL.iter().map(|&number| Val::number(sort, number)).collect()
}

/// Each number between its two neighbours.
pub(super) fn with_neighbours(sort: Sort, numbers: impl Iterator<Item = IBig>) -> Vec<Val> {
    numbers.flat_map(|number| [&number - 1, number.clone(), number + 1]).map(|near| Val::number(sort, near)).collect()
}

/// The ends of machine types. The upper ends come twice as often.
fn edges(sort: Sort) -> Vec<Val> {
    let powers = EDGE_BITS.iter().map(|&bits| IBig::ONE << bits);
    with_neighbours(sort, powers.flat_map(|power| [power.clone(), power.clone(), -power]))
}

/// A number of `width` bits, or else of some length. One in three is negative.
pub(super) fn arbitrary_integer(choices: &mut Choices, width: Option<usize>) -> IBig {
    let some_length = ARBITRARY_BITS[choices.below(ARBITRARY_BITS.len())];
    let number = IBig::from(choices.big_below(&(UBig::ONE << width.unwrap_or(some_length))));
    if choices.chance(1, 3) { -number } else { number }
}

/// The place of a number in 0, 1, -1, 2, -2, …
fn integer_weight(number: &IBig) -> UBig {
    number.unsigned_abs() * 2u8 - u8::from(*number > IBig::ZERO)
}

/// The simplest numbers, the number without its sign, the ends of bytes below it, and steps from it towards zero.
pub(super) fn integer_candidates(sort: Sort, number: &IBig) -> Vec<Val> {
    let size = number.clone().abs();
    let sign = number.signum();
    let length = size.bit_len();
    let mut candidates: Vec<IBig> = SIMPLEST.map(IBig::from).into();
    candidates.push(size.clone());
    for bits in 2..length {
        if bits % 8 == 7 || bits % 8 == 0 || bits == length - 1 {
            let power = IBig::ONE << bits;
            candidates.extend([(&power - 1) * &sign, power * &sign]);
        }
    }
    for halvings in 1..length.min(HALVINGS + 1) {
        candidates.push(number - (&size >> halvings) * &sign);
    }
    candidates.push(number - &sign);
    candidates.into_iter().map(|candidate| Val::number(sort, candidate)).collect()
}

/// SMT-LIB has no negative literals.
fn smt_signed(sign_of: &IBig, size: String) -> String {
    if *sign_of < IBig::ZERO { format!("(- {size})") } else { size }
}

pub struct Integers;

impl Carrier for Integers {
    type Value = IBig;

    fn zero(&self) -> Val {
        Val::Int(IBig::ZERO)
    }

    fn samples(&self) -> Samples {
        Samples::Scalars { small: small(Sort::Int), edges: edges(Sort::Int) }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        Val::Int(arbitrary_integer(choices, None))
    }

    fn weight(&self, number: &IBig) -> UBig {
        integer_weight(number)
    }

    fn candidates(&self, number: &IBig) -> Vec<Val> {
        integer_candidates(Sort::Int, number)
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Int")
    }

    fn write_value(&self, number: &IBig, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{number}")
    }

    fn smt_sort(&self) -> String {
        "Int".into()
    }

    fn smt_value(&self, number: &IBig) -> String {
        smt_signed(number, number.unsigned_abs().to_string())
    }
}

pub struct Rationals;

fn fraction(above: i64, below: u8) -> Val {
    Val::Rat(RBig::from_parts(above.into(), below.into()))
}

impl Carrier for Rationals {
    type Value = RBig;

    fn zero(&self) -> Val {
        Val::Rat(RBig::ZERO)
    }

    fn samples(&self) -> Samples {
        let mut small = small(Sort::Rat);
        small.extend(FRACTIONS.map(|(above, below)| fraction(above, below)));
        Samples::Scalars { small, edges: edges(Sort::Rat) }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        let above = arbitrary_integer(choices, None);
        Val::Rat(RBig::from_parts(above, (1 + choices.below(LARGEST_DENOMINATOR)).into()))
    }

    /// One more in the denominator weighs as much as two more in the numerator.
    fn weight(&self, number: &RBig) -> UBig {
        integer_weight(number.numerator()) + (number.denominator() - 1u8) * 4u8
    }

    fn candidates(&self, number: &RBig) -> Vec<Val> {
        if number.is_int() {
            integer_candidates(Sort::Rat, number.numerator())
        } else {
            vec![self.zero(), fraction(1, 1), fraction(1, 2)]
        }
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Rat")
    }

    fn write_value(&self, number: &RBig, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for places in 1..=DECIMAL_PLACES {
            let scale = UBig::from(10u8).pow(places);
            if (&scale % number.denominator()).is_zero() {
                let digits = number.numerator().unsigned_abs() * (&scale / number.denominator());
                let sign = if *number < RBig::ZERO { "-" } else { "" };
                return write!(f, "{sign}{}.{:0>places$}", &digits / &scale, (&digits % &scale).to_string());
            }
        }
        write!(f, "rat({}, {})", number.numerator(), number.denominator())
    }

    fn smt_sort(&self) -> String {
        "Real".into()
    }

    fn smt_value(&self, number: &RBig) -> String {
        let above = number.numerator().unsigned_abs();
        let below = number.denominator();
        let size = if below.is_one() { format!("{above}.0") } else { format!("(/ {above}.0 {below}.0)") };
        smt_signed(number.numerator(), size)
    }
}

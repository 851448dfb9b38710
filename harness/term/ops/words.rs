//! The operators on bit vectors that SMT-LIB lacks: rotations by a word, counts of bits, and powers.

use super::bits::{Bits, binary};
use super::definition::{Definition, Domain, Smt, SmtWords, Standing, Syntax};
use super::{Class, Typing};
use crate::term::Val;
use dashu_int::ops::BitTest;
use dashu_int::{IBig, UBig};

/// The largest power that a solver is given, as its products times the square of their width.
const MOST_GATES: usize = 1 << 20;

pub const ROTL: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| rotated_left(a, turns(b))),
    domain: Domain::Total,
    smt: Smt::Words(|words| Some(smt_rotation(words, "bvshl", "bvlshr"))),
};

pub const ROTR: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, |a, b| rotated_left(a, usize::from(a.width) - turns(b))),
    domain: Domain::Total,
    smt: Smt::Words(|words| Some(smt_rotation(words, "bvlshr", "bvshl"))),
};

/// Of zero it is the width.
pub const CLZ: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Bits),
    value: |args, _| count(args[0], |a| usize::from(a.width) - a.value.bit_len()),
    domain: Domain::Total,
    smt: Smt::Words(|words| Some(smt_zeros_before_a_one(words, (0..words.width).rev()))),
};

/// Of zero it is the width.
pub const CTZ: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Bits),
    value: |args, _| count(args[0], |a| a.value.trailing_zeros().unwrap_or(a.width.into())),
    domain: Domain::Total,
    smt: Smt::Words(|words| Some(smt_zeros_before_a_one(words, 0..words.width))),
};

pub const POPCNT: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Unary(Class::Bits),
    value: |args, _| count(args[0], |a| a.value.count_ones()),
    domain: Domain::Total,
    smt: Smt::Words(|words| Some(smt_ones(words))),
};

/// The exponent is unsigned, and any word to the power of zero is one.
pub const POW: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::Binary(Class::Bits),
    value: |args, _| binary(args, power),
    domain: Domain::Total,
    smt: Smt::Words(smt_power),
};

fn turns(amount: Bits<'_>) -> usize {
    amount.value % usize::from(amount.width)
}

fn rotated_left(a: Bits<'_>, turns: usize) -> IBig {
    (a.unsigned() << turns) | (a.unsigned() >> (usize::from(a.width) - turns))
}

fn count(word: &Val, counted: fn(Bits<'_>) -> usize) -> Option<Val> {
    Bits::of(word).map(|a| Val::bv(a.width, counted(a)))
}

/// By squaring, from the exponent's highest bit down.
fn power(base: Bits<'_>, exponent: Bits<'_>) -> IBig {
    let mut result = UBig::ONE;
    for bit in (0..exponent.value.bit_len()).rev() {
        result = result.sqr();
        if exponent.value.bit(bit) {
            result *= base.value;
        }
        result.clear_high_bits(base.width.into());
    }
    result.into()
}

fn smt_word(number: u16, width: u16) -> String {
    Val::bv(width, number).smt()
}

fn smt_bit(word: &str, place: impl std::fmt::Display) -> String {
    format!("((_ extract {place} {place}) {word})")
}

fn smt_rotation(words: &SmtWords<'_>, towards: &str, back: &str) -> String {
    let word = &words.args[0];
    let width = smt_word(words.width, words.width);
    let turns = format!("(bvurem {} {width})", words.args[1]);
    format!("(bvor ({towards} {word} {turns}) ({back} {word} (bvsub {width} {turns})))")
}

/// The least width that holds any count of a word's bits. A solver is quicker for counting at that.
fn count_width(words: &SmtWords<'_>) -> u16 {
    words.width.ilog2() as u16 + 1
}

fn smt_widened(words: &SmtWords<'_>, count: &str) -> String {
    format!("((_ zero_extend {}) {count})", words.width - count_width(words))
}

fn smt_zeros_before_a_one(words: &SmtWords<'_>, places: impl Iterator<Item = u16>) -> String {
    let first_one = smt_first_one(words, &places.collect::<Vec<u16>>(), 0);
    let all = smt_word(words.width, count_width(words));
    smt_widened(words, &format!("(ite (= {} {}) {all} {first_one})", words.args[0], smt_word(0, words.width)))
}

/// The zeros before the first one among these adjacent places, by halving. `passed` zeros come before them all.
fn smt_first_one(words: &SmtWords<'_>, places: &[u16], passed: u16) -> String {
    let (near, far) = places.split_at(places.len() / 2);
    let (Some(&one_end), Some(&other_end)) = (near.first(), near.last()) else {
        return smt_word(passed, count_width(words));
    };
    let length = near.len() as u16;
    let bits = format!("((_ extract {} {}) {})", one_end.max(other_end), one_end.min(other_end), words.args[0]);
    let in_far = smt_first_one(words, far, passed + length);
    format!("(ite (= {bits} {}) {in_far} {})", smt_word(0, length), smt_first_one(words, near, passed))
}

fn smt_ones(words: &SmtWords<'_>) -> String {
    let mut sum = format!("(bvadd {}", smt_word(0, count_width(words)));
    for place in 0..words.width {
        sum += &format!(" ((_ zero_extend {}) {})", count_width(words) - 1, smt_bit(&words.args[0], place));
    }
    smt_widened(words, &(sum + ")"))
}

/// As [`power`], with the result so far bound to `p`.
fn smt_power(words: &SmtWords<'_>) -> Option<String> {
    let width = usize::from(words.width);
    let bits = words.last_value.map_or(width, UBig::bit_len);
    if 2 * bits * width * width > MOST_GATES {
        return None;
    }
    let base = &words.args[0];
    let one = smt_word(1, words.width);
    let mut text = format!("(let ((p {one})) ");
    for bit in (0..bits).rev() {
        let factor = match words.last_value {
            Some(exponent) if exponent.bit(bit) => base.clone(),
            Some(_) => one.clone(),
            None => format!("(ite (= {} #b1) {base} {one})", smt_bit(&words.args[1], bit)),
        };
        text += &format!("(let ((p (bvmul p p {factor}))) ");
    }
    Some(text + "p" + &")".repeat(bits + 1))
}

#[cfg(test)]
mod tests {
    use crate::term::{Choices, Op, Sort, Value};

    fn applied(op: Op, width: u16, args: &[u64]) -> Option<u64> {
        let args: Vec<Value> = args.iter().map(|&arg| Value::from_u64(Sort::Bv(width), arg)).collect();
        op.apply(&args)?.as_u64()
    }

    #[test]
    fn they_agree_with_the_machine_on_its_words() {
        let mut choices = Choices::seeded(1, 0);
        for _ in 0..2000 {
            let [a, b] = [(); 2].map(|()| (choices.bits() as u32).unbounded_shr(choices.below(34) as u32));
            for (op, wanted) in
                [(Op::BvRotl, a.rotate_left(b)), (Op::BvRotr, a.rotate_right(b)), (Op::BvPow, a.wrapping_pow(b))]
            {
                assert_eq!(applied(op, 32, &[a.into(), b.into()]), Some(wanted.into()), "{op:?} {a} {b}");
            }
            for (op, wanted) in
                [(Op::Clz, a.leading_zeros()), (Op::Ctz, a.trailing_zeros()), (Op::Popcnt, a.count_ones())]
            {
                assert_eq!(applied(op, 32, &[a.into()]), Some(wanted.into()), "{op:?} {a}");
            }
        }
    }

    #[test]
    fn they_work_at_the_narrowest_and_the_widest() {
        assert_eq!(applied(Op::BvRotl, 1, &[1, 1]), Some(1));
        assert_eq!(applied(Op::Clz, 1, &[0]), Some(1));
        assert_eq!(applied(Op::BvRotl, 3, &[0b110, 4]), Some(0b101));
        assert_eq!(applied(Op::Ctz, 1024, &[0]), Some(1024));
        assert_eq!(applied(Op::BvRotr, 1024, &[1, 1023]), Some(2));
        // The order of an odd word divides 2^1024, so this power is its inverse.
        let [three, all_ones, one] = [3, -1, 1].map(|number| Value::number(Sort::Bv(1024), number));
        let inverse = Op::BvPow.apply(&[three.clone(), all_ones]).unwrap();
        assert_eq!(Op::Mul.apply(&[inverse, three]), Some(one));
    }
}

//! Wide words, as people write them.
//!
//! A word is spelled `4294967295#32` in values, terms and programs alike, so its text tells its width. The width is
//! kept, which tells a word from an `Int`, and a form with an operator is bracketed. So the result reads the same
//! wherever it stands, and two words are never shown alike.

use crate::term::MAX_WIDTH;
use dashu_int::UBig;
use dashu_int::ops::BitTest;

/// Words up to this width stay in decimal.
const NARROW: usize = 16;
/// So do numbers below this, unless they are better read as negative.
const SMALL: u32 = 1_000_000;
/// A number that is less than this away from a power of two is shown by it.
const NEAR: u32 = 1000;
/// A number with no pattern stays in decimal up to this many bits.
const DECIMAL_BITS: usize = 64;
const HEX_GROUP: usize = 4;

/// `text` with each wide word in its most natural form: `-1#32`, `(2^128 - 1)#256`, `0xffff_0000#32`.
///
/// Only the first of these can be parsed, so this is not for what is to be pasted or read by a program.
pub(crate) fn readable(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut copied = 0;
    for (mark, _) in text.match_indices('#') {
        if let Some(word) = WordText::around(text, mark) {
            out.push_str(&text[copied..word.start]);
            out.push_str(&natural(&word.value, word.width));
            copied = mark;
        }
    }
    out + &text[copied..]
}

/// A wide word in a text.
struct WordText {
    /// Where its digits start.
    start: usize,
    value: UBig,
    width: usize,
}

impl WordText {
    /// The word whose `#` is at `mark`. What is signed, clipped or a part of something longer is none.
    fn around(text: &str, mark: usize) -> Option<WordText> {
        let before = text[..mark].trim_end_matches(|letter: char| letter.is_ascii_digit());
        let after = text[mark + 1..].trim_start_matches(|letter: char| letter.is_ascii_digit());
        let joins = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | '#' | '…');
        if before.ends_with(joins) || before.ends_with(['-', '.', '^']) || after.starts_with(joins) {
            return None;
        }
        let digits = &text[before.len()..mark];
        let width: usize = text[mark + 1..text.len() - after.len()].parse().ok()?;
        if width <= NARROW || width > usize::from(MAX_WIDTH) || digits.len() > width {
            return None;
        }
        let value: UBig = digits.parse().ok()?;
        (value.bit_len() <= width).then_some(WordText { start: before.len(), value, width })
    }
}

/// What stands before the `#`.
fn natural(value: &UBig, width: usize) -> String {
    let decimal = value.to_string();
    let negative = negative(value, width);
    if negative.is_none() && (*value < UBig::from(SMALL) || is_round(&decimal)) {
        return decimal;
    }
    let power = near_power(value).filter(|form| form.len() <= decimal.len());
    let mask = is_pattern(value).then(|| hexadecimal(value));
    match [negative, mask, power].into_iter().flatten().min_by_key(String::len) {
        Some(form) if form.contains('^') => format!("({form})"),
        Some(form) => form,
        None if value.bit_len() <= DECIMAL_BITS => decimal,
        None => hexadecimal(value),
    }
}

/// Whether at least half of the digits are zeros at the end.
fn is_round(decimal: &str) -> bool {
    decimal.trim_end_matches('0').len() * 2 <= decimal.len()
}

/// The value in two's complement, if the upper half of the word is only its sign.
fn negative(value: &UBig, width: usize) -> Option<String> {
    let size = (UBig::ONE << width) - value;
    (size.bit_len() <= width / 2).then(|| format!("-{size}"))
}

/// `2^k`, with a small number or another power of two added or taken away.
fn near_power(value: &UBig) -> Option<String> {
    let exponent = value.bit_len().checked_sub(1)?;
    let excess = value - (UBig::ONE << exponent);
    if excess.is_zero() {
        return Some(format!("2^{exponent}"));
    }
    let lack = (UBig::ONE << (exponent + 1)) - value;
    let above = offset(&excess).map(|offset| format!("2^{exponent} + {offset}"));
    let below = offset(&lack).map(|offset| format!("2^{} - {offset}", exponent + 1));
    above.into_iter().chain(below).min_by_key(String::len)
}

fn offset(distance: &UBig) -> Option<String> {
    if *distance < UBig::from(NEAR) {
        return Some(distance.to_string());
    }
    let exponent = distance.bit_len() - 1;
    (*distance == UBig::ONE << exponent).then(|| format!("2^{exponent}"))
}

/// Whether hexadecimal shows what decimal hides: most digits are `0` or `f`, or one byte repeats.
fn is_pattern(value: &UBig) -> bool {
    let digits = format!("{value:x}").into_bytes();
    let plain = digits.iter().filter(|digit| matches!(digit, b'0' | b'f')).count();
    let repeats = digits.iter().zip(digits.iter().skip(2)).all(|(digit, later)| digit == later);
    plain * 2 > digits.len() || repeats
}

fn hexadecimal(value: &UBig) -> String {
    let digits = format!("{value:x}");
    let groups: Vec<_> = digits.as_bytes().rchunks(HEX_GROUP).rev().map(String::from_utf8_lossy).collect();
    format!("0x{}", groups.join("_"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Choices;
    use dashu_int::IBig;

    fn power(exponent: usize) -> UBig {
        UBig::ONE << exponent
    }

    #[test]
    fn each_word_gets_its_natural_form() {
        for (value, width, shown) in [
            (UBig::ZERO, 256, "0"),
            (65_536u32.into(), 32, "65536"),
            (123_456_789u32.into(), 32, "123456789"),
            (4_000_000_000u32.into(), 32, "4000000000"),
            (UBig::from(10u8).pow(24), 256, "1000000000000000000000000"),
            (power(17) - 1u8, 17, "-1"),
            (power(32) - 256u16, 32, "-256"),
            (power(256) - 1u8, 256, "-1"),
            (power(256) - 1_000_000u32, 256, "-1000000"),
            (power(31), 32, "(2^31)"),
            (power(31) - 1u8, 32, "(2^31 - 1)"),
            (power(255), 256, "(2^255)"),
            (power(255) + 1u8, 256, "(2^255 + 1)"),
            (power(128) - 1u8, 256, "(2^128 - 1)"),
            (power(256) - power(128), 256, "(2^256 - 2^128)"),
            (0xffff_0000u32.into(), 32, "0xffff_0000"),
            (0x00ff_00ffu32.into(), 32, "0xff_00ff"),
            (0x5555_5555u32.into(), 32, "0x5555_5555"),
            (0x1_2345_6789_abcd_e123u128.into(), 128, "0x1_2345_6789_abcd_e123"),
        ] {
            assert_eq!(readable(&format!("{value}#{width}")), format!("{shown}#{width}"));
        }
    }

    #[test]
    fn words_are_found_in_states_terms_and_programs() {
        assert_eq!(
            readable("{σ ↦ [4294967295#32, 7#32]}; y := x * 2147483647#32 - -(4294967294#32)"),
            "{σ ↦ [-1#32, 7#32]}; y := x * (2^31 - 1)#32 - -(-2#32)"
        );
    }

    #[test]
    fn what_is_no_whole_wide_word_is_left() {
        let others = "65535#16 255#8 4294967295 #32 4294967295# 4294967296#32 4294967295#9999 x4294967295#32 \
            -2147483648#32 0.4294967295#32 33554431#25… …4294967295#32 4294967295#32x 1#4294967295#32 # ##";
        assert_eq!(readable(others), others);
    }

    /// The number that a form stands for.
    fn meaning(form: &str) -> IBig {
        let form = form.trim_matches(['(', ')']);
        if let Some((left, right)) = form.split_once(" + ") {
            meaning(left) + meaning(right)
        } else if let Some((left, right)) = form.split_once(" - ") {
            meaning(left) - meaning(right)
        } else if let Some(exponent) = form.strip_prefix("2^") {
            power(exponent.parse().unwrap()).into()
        } else if let Some(digits) = form.strip_prefix("0x") {
            IBig::from_str_radix(&digits.replace('_', ""), 16).unwrap()
        } else {
            form.parse().unwrap()
        }
    }

    #[test]
    fn every_form_means_its_word_and_is_not_rewritten_again() {
        let mut choices = Choices::seeded(1, 0);
        for _ in 0..20_000 {
            let width = 17 + choices.below(240);
            let mut part = || IBig::from(choices.below(4).pow(7)) << choices.below(width);
            let number = part() - part() + choices.below(5) - 2;
            let word = crate::term::Val::bv(width as u16, number);
            let shown = readable(&word.to_string());
            let (form, _) = shown.split_once('#').unwrap();
            assert_eq!(crate::term::Val::bv(width as u16, meaning(form)), word, "{shown}");
            assert_eq!(readable(&shown), shown);
        }
    }
}

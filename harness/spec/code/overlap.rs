//! Finding bytes that two instructions share. It shows such bytes, so it raises no false alarm.

use super::{Encoding, hex};
use crate::spec::{Code, LanguageDef, MAX_ERRORS, Problem};
use dashu_int::IBig;

/// Where ranges rule some bits out, every choice of this many open bits is tried.
const MOST_TRIED_BITS: usize = 12;

pub(super) fn overlaps(language: &LanguageDef) -> Vec<Problem> {
    let encoded: Vec<(&str, &Encoding)> =
        language.operators.iter().filter_map(|operator| Some((&*operator.name, operator.encoding.as_ref()?))).collect();
    let overlap = |(place, &(name, own)): (usize, &(&str, &Encoding))| {
        encoded[..place].iter().find_map(|&(other_name, other)| {
            let bytes = hex(&shared_bytes(own, other)?);
            let message = format!("the bytes `{bytes}` start both a `{other_name}` and a `{name}`");
            let problem = Problem::new(Code::EncodingOverlap, own.span, message);
            Some(problem.related(other.span, format!("the encoding of `{other_name}`")))
        })
    };
    encoded.iter().enumerate().filter_map(overlap).take(MAX_ERRORS).collect()
}

fn shared_bytes(first: &Encoding, second: &Encoding) -> Option<Vec<u8>> {
    let (short, long) = if first.length() <= second.length() { (first, second) } else { (second, first) };
    let differ_at = |byte: usize| (short.fixed[byte] ^ long.fixed[byte]) & short.mask[byte] & long.mask[byte] != 0;
    if (0..short.length()).any(differ_at) {
        return None;
    }
    let is_open = |bit: &usize| (short.mask[bit / 8] | long.mask[bit / 8]) >> (bit % 8) & 1 == 0;
    let open_bits: Vec<usize> = (0..8 * short.length()).filter(is_open).take(MOST_TRIED_BITS).collect();
    for sample in [samples(short), samples(long)].concat() {
        let mut bytes = samples(long)[0].clone();
        bytes[..sample.len()].copy_from_slice(&sample);
        for encoding in [short, long] {
            for (byte, (mask, fixed)) in bytes.iter_mut().zip(encoding.mask.iter().zip(&encoding.fixed)) {
                *byte = *byte & !mask | fixed;
            }
        }
        for choice in 0..1usize << open_bits.len() {
            let mut tried = bytes.clone();
            for (place, bit) in open_bits.iter().enumerate() {
                tried[bit / 8] ^= u8::from(choice >> place & 1 == 1) << (bit % 8);
            }
            if short.read_numbers(&tried).is_some() && long.read_numbers(&tried).is_some() {
                return Some(tried);
            }
        }
    }
    None
}

/// The bytes with every argument at its least, and with every one at its greatest.
fn samples(encoding: &Encoding) -> [Vec<u8>; 2] {
    let least: Vec<IBig> = encoding.operands.iter().map(|operand| operand.range.low.clone()).collect();
    let greatest: Vec<IBig> = encoding.operands.iter().map(|operand| operand.range.high.clone()).collect();
    [least, greatest].map(|numbers| encoding.write_numbers(&numbers))
}

//! The calldata, which the spec keeps as an array of words and the number of bytes that the last one lacks.

use super::arithmetic::{bits, truncated};
use super::word;
use crate::machines::thread::Thread;
use crate::machines::words::{apply, extract, is_zero, ite, plus, widen};
use syncrete::{Op, Term};

pub fn size(thread: &Thread) -> Term {
    let words = apply(Op::ToBv, [&apply(Op::Len, [thread.get("calldata")]), &256.into()]);
    let missing = widen(Op::ZeroExtend, thread.get("missing"), 256);
    ite(&is_zero(&words), &word(0), &apply(Op::Sub, [&apply(Op::Mul, [&words, &word(32)]), &missing]))
}

/// The 32 bytes from `offset` on, with zeros for those past the end.
pub fn load(thread: &Thread, offset: &Term) -> Term {
    let size = size(thread);
    let left = apply(Op::Sub, [&size, offset]);
    ite(&apply(Op::BvUlt, [offset, &size]), &truncated(&window(thread, offset), &left), &word(0))
}

/// The 32 bytes of the array from `offset` on, which lie in two of its words.
pub fn window(thread: &Thread, offset: &Term) -> Term {
    let data = thread.get("calldata");
    let element = |index: &Term| {
        let inside = apply(Op::Lt, [index, &apply(Op::Len, [data])]);
        ite(&inside, &apply(Op::Select, [data, index]), &word(0))
    };
    let index = apply(Op::ToNat, [&extract(offset, 255, 5)]);
    let both = apply(Op::Concat, [&element(&index), &element(&plus(&index, 1))]);
    let skipped = bits(&apply(Op::BvAnd, [offset, &word(31)]));
    extract(&apply(Op::BvShl, [&both, &widen(Op::ZeroExtend, &skipped, 512)]), 511, 256)
}

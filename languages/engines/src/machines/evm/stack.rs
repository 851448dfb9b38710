//! The stack as words pushed on an array, which is symbolic if a step starts in the middle of a run.

use crate::machines::words::{apply, plus};
use syncrete::{Op, Term, View};

pub const LIMIT: i64 = 1024;

/// The number of words, as an `Int`.
pub fn height(mut stack: &Term) -> Term {
    let mut added = 0;
    loop {
        match stack.view() {
            View::Op(Op::Push, _) => added += 1,
            View::Op(Op::Pop, _) => added -= 1,
            _ => return plus(&apply(Op::Len, [stack]), added),
        }
        stack = &stack.args()[0];
    }
}

/// Takes the top word off a stack that has one.
pub fn pop(stack: &mut Term) -> Term {
    let (rest, top) = match stack.view() {
        View::Op(Op::Push, [rest, top]) => (rest.clone(), top.clone()),
        _ => (apply(Op::Pop, [stack]), apply(Op::Select, [stack, &plus(&height(stack), -1)])),
    };
    *stack = rest;
    top
}

pub fn push(stack: Term, word: Term) -> Term {
    Term::op(Op::Push, [stack, word])
}

//! Rewrites of arrays and streams.

use super::Simplifier;
use super::shapes::{applied, shift};
use crate::term::{Arena, Head, Id, Op, Sort};

/// How many writes a read looks past, so that its cost does not grow with the array's history.
const LOOK_BACK: usize = 32;

impl Simplifier {
    /// An operator on an array that has just been written.
    pub(super) fn array(&mut self, arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
        let Head::Op(inner) = arena.head(args[0]) else { return None };
        let [before, second, third] = arena.operands(args[0]);
        match (op, inner) {
            (Op::Len, Op::Store) => Some(self.build(arena, Op::Len, &[before])),
            (Op::Len, Op::Push) => {
                let length = self.build(arena, Op::Len, &[before]);
                let one = arena.int(1);
                Some(self.build(arena, Op::Add, &[length, one]))
            }
            (Op::Pop, Op::Push) => Some(before),
            (Op::Store, Op::Store) if second == args[1] => Some(self.build(arena, op, &[before, second, args[2]])),
            (Op::Select, Op::Push) => Some(match self.is_length(arena, args[1], before, 0)? {
                true => second,
                false => self.build(arena, op, &[before, args[1]]),
            }),
            (Op::Store, Op::Push) => Some(match self.is_length(arena, args[1], before, 0)? {
                true => self.build(arena, Op::Push, &[before, args[2]]),
                false => {
                    let below = self.build(arena, op, &[before, args[1], args[2]]);
                    self.build(arena, Op::Push, &[below, second])
                }
            }),
            (Op::Pop, Op::Store) => {
                let is_last = self.is_length(arena, second, before, -1)?;
                let rest = self.build(arena, op, &[before]);
                Some(if is_last { rest } else { self.build(arena, Op::Store, &[rest, second, third]) })
            }
            (Op::Select, Op::Store) => Some(self.read(arena, args[0], args[1], sort)),
            _ => None,
        }
    }

    /// Whether `index` is `len(array) + more`, if that is known.
    fn is_length(&mut self, arena: &mut Arena, index: Id, array: Id, more: i64) -> Option<bool> {
        let length = self.build(arena, Op::Len, &[array]);
        let more = arena.int(more);
        let place = self.build(arena, Op::Add, &[length, more]);
        match self.build(arena, Op::Eq, &[index, place]) {
            Id::TRUE => Some(true),
            Id::FALSE => Some(false),
            _ => None,
        }
    }

    /// `array[index]`, past the writes that are known to be elsewhere.
    fn read(&mut self, arena: &mut Arena, mut array: Id, index: Id, sort: Sort) -> Id {
        for _ in 0..LOOK_BACK {
            let Some([before, place, value]) = applied(arena, array, Op::Store) else {
                return self.build(arena, Op::Select, &[array, index]);
            };
            match self.build(arena, Op::Eq, &[place, index]) {
                Id::FALSE => array = before,
                Id::TRUE => {
                    let inside = in_bounds(arena, before, index);
                    let outside = arena.zero(sort);
                    return self.build(arena, Op::Ite, &[inside, value, outside]);
                }
                _ => break,
            }
        }
        arena.op(Op::Select, &[array, index])
    }
}

fn in_bounds(arena: &mut Arena, array: Id, index: Id) -> Id {
    let zero = arena.zero(Sort::Int);
    let length = arena.op(Op::Len, &[array]);
    let not_before = arena.op(Op::Le, &[zero, index]);
    let not_past = arena.op(Op::Lt, &[index, length]);
    arena.and(not_before, not_past)
}

/// A read or a shift of a shifted stream, as one operation on the stream itself.
pub(super) fn stream(arena: &mut Arena, op: Op, args: &[Id]) -> Option<Id> {
    let own = match args.get(1) {
        Some(&count) => arena.count(count)?,
        None => u32::from(op == Op::Tail),
    };
    let (stream, before) = shift(arena, args[0]).unwrap_or((args[0], 0));
    Some(match before.checked_add(own)? {
        0 if op.draws() => arena.op(Op::Head, &[stream]),
        0 => stream,
        1 if !op.draws() => arena.op(Op::Tail, &[stream]),
        places => {
            let places = arena.int(places.into());
            arena.op(if op.draws() { Op::Nth } else { Op::Drop }, &[stream, places])
        }
    })
}

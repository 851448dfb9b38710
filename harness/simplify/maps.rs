//! Rewrites of maps: a read looks past the writes that are known to be elsewhere, and takes what the others wrote.

use super::Simplifier;
use super::shapes::{Offset, calculate, is_literal};
use crate::term::{Arena, CellOrder, Head, Id, Op, Sort, Val};
use dashu_int::UBig;

/// How many writes a read looks past, so that its cost does not grow with the map's history.
const LOOK_BACK: usize = 256;

/// The cells that one operation reads or writes.
#[derive(Clone, Copy)]
struct Access {
    address: Id,
    count: usize,
    /// `None` for `select` and `store`.
    order: Option<CellOrder>,
}

#[derive(Clone, Copy)]
struct Write {
    before: Id,
    access: Access,
    value: Id,
}

/// How the cells of a read lie to those of a write.
enum Overlap {
    Apart,
    /// All are among them, from this one on.
    Within(usize),
    Partial,
    Unknown,
}

impl Access {
    /// That of `op` on a map and an address, where `word` is the sort of what is read or written.
    fn of(arena: &Arena, op: Op, args: &[Id], word: Sort) -> Access {
        let cells = word.width().zip(arena.sort(args[0]).cell_width()).map(|(word, cell)| word / cell);
        Access { address: args[1], count: cells.unwrap_or(1) as usize, order: op.cell_order() }
    }

    fn overlap(self, arena: &mut Arena, written: Access) -> Overlap {
        let own = Offset::of(arena, self.address);
        let other = Offset::of(arena, written.address);
        if own.term != other.term {
            return Overlap::Unknown;
        }
        if self.count == 1 && written.count == 1 {
            return if arena.heap.same(own.constant, other.constant) { Overlap::Within(0) } else { Overlap::Apart };
        }
        let sort = arena.sort(self.address);
        let distance = calculate(arena, Op::Sub, sort, own.constant, other.constant);
        let Some(Val::Bv(width, distance)) = distance.and_then(|word| arena.heap.unpack(word, sort)) else {
            return Overlap::Unknown;
        };
        let addresses = UBig::ONE << usize::from(width);
        let end = &distance + self.count;
        if UBig::from(self.count.max(written.count)) > addresses {
            // One of them wraps round onto itself.
            Overlap::Unknown
        } else if end <= UBig::from(written.count) {
            usize::try_from(distance).map_or(Overlap::Unknown, Overlap::Within)
        } else if distance >= UBig::from(written.count) && end <= addresses {
            Overlap::Apart
        } else {
            Overlap::Partial
        }
    }
}

impl Write {
    /// The outermost write of a map.
    fn of(arena: &Arena, map: Id) -> Option<Write> {
        let Head::Op(op @ (Op::Store | Op::StoreLe | Op::StoreBe)) = arena.head(map) else { return None };
        let args @ [before, _, value] = arena.operands(map);
        Some(Write { before, access: Access::of(arena, op, &args, arena.sort(value)), value })
    }
}

impl Simplifier {
    pub(super) fn read_of_map(&mut self, arena: &mut Arena, op: Op, args: &[Id], sort: Sort) -> Option<Id> {
        let read = Access::of(arena, op, args, sort);
        let mut map = args[0];
        for _ in 0..LOOK_BACK {
            let Some(write) = Write::of(arena, map) else { break };
            match read.overlap(arena, write.access) {
                Overlap::Apart => map = write.before,
                Overlap::Within(first) if read.count == 1 || read.order == write.access.order => {
                    return Some(self.part_of(arena, write, first, read.count));
                }
                Overlap::Within(_) | Overlap::Partial => match self.cell_by_cell(arena, map, read) {
                    Some(word) => return Some(word),
                    None => break,
                },
                Overlap::Unknown => break,
            }
        }
        let mut args = args.to_vec();
        args[0] = map;
        // A map with no entries holds the same at any address.
        if matches!(arena.value(map), Some(Val::Map(literal)) if literal.entry_count() == 0) {
            args[1] = arena.zero(arena.sort(read.address));
        }
        let is_closed = args.iter().all(|&arg| is_literal(arena, arg));
        Some(if is_closed { self.build(arena, op, &args) } else { arena.op(op, &args) })
    }

    /// What a write has put in `count` of its cells, from the one at `first` on.
    fn part_of(&mut self, arena: &mut Arena, write: Write, first: usize, count: usize) -> Id {
        let (Some(order), Some(width)) = (write.access.order, arena.sort(write.before).cell_width()) else {
            return write.value;
        };
        let [one_end, other_end] = [first, first + count - 1].map(|offset| order.place(offset, write.access.count));
        let low = one_end.min(other_end) as i64 * width as i64;
        let bounds = [low + count as i64 * width as i64 - 1, low].map(|bit| arena.int(bit));
        self.build(arena, Op::Extract, &[write.value, bounds[0], bounds[1]])
    }

    /// A load as the concatenation of its cells, unless one of them would still have to be read from a map.
    fn cell_by_cell(&mut self, arena: &mut Arena, map: Id, load: Access) -> Option<Id> {
        let order = load.order?;
        let mut word = None;
        for place in (0..load.count).rev() {
            let offset = arena.lit(Val::number(arena.sort(load.address), order.place(place, load.count)));
            let address = self.build(arena, Op::Add, &[load.address, offset]);
            let cell = self.build(arena, Op::Select, &[map, address]);
            if arena.head(cell) == Head::Op(Op::Select) && is_under(arena, arena.operands(cell)[0], map) {
                return None;
            }
            word = Some(word.map_or(cell, |high| self.build(arena, Op::Concat, &[high, cell])));
        }
        word
    }

    /// Drops a write that the next one covers, and one that puts back what is there.
    pub(super) fn write_to_map(&mut self, arena: &mut Arena, op: Op, args: &[Id]) -> Option<Id> {
        let &[map, address, value] = args else { return None };
        let access = Access::of(arena, op, args, arena.sort(value));
        if let Head::Op(read) = arena.head(value)
            && read.reads_entry()
            && read.cell_order() == access.order
            && arena.operands(value)[..2] == [map, address]
        {
            return Some(map);
        }
        let earlier = Write::of(arena, map)?;
        let is_covered = matches!(earlier.access.overlap(arena, access), Overlap::Within(_));
        is_covered.then(|| self.build(arena, op, &[earlier.before, address, value]))
    }
}

/// Whether `inner` is `map` as it is, or as it was before some of its last writes.
fn is_under(arena: &Arena, inner: Id, map: Id) -> bool {
    let history = std::iter::successors(Some(map), |&map| Write::of(arena, map).map(|write| write.before));
    history.take(LOOK_BACK + 1).any(|earlier| earlier == inner)
}

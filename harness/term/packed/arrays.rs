//! The operators on arrays. An array is a range of the heap's items, so `pop` copies nothing, and nor does a `push`
//! onto the newest one.

use super::{Heap, Word};
use crate::term::ops::MAX_LENGTH;
use crate::term::{Op, Sort};
use std::ops::Range;

impl Heap {
    #[inline(always)]
    pub(super) fn on_array(&mut self, op: Op, args: &[(Word, Sort)]) -> Option<Word> {
        let items = args[0].0.as_array()?;
        let place = |index: Word| index.as_count().filter(|&place| place < items.len());
        match (op, &args[1..]) {
            (Op::Len, []) => Word::small(items.len() as i64),
            (Op::Pop, []) if !items.is_empty() => Some(Word::array(items.start..items.end - 1)),
            (Op::Select, &[(index, _)]) => self.items.get(items.start + place(index)?).copied(),
            (Op::Store, &[(index, _), (item, _)]) => Some(self.stored(items.clone(), place(index)?, item)),
            (Op::Push, &[(item, _)]) if items.len() < MAX_LENGTH => Some(self.pushed(items, item)),
            (Op::Eq, &[(other, _)]) => Some(Word::bool(self.same(args[0].0, other))),
            (Op::Ne, &[(other, _)]) => Some(Word::bool(!self.same(args[0].0, other))),
            _ => None,
        }
    }

    fn stored(&mut self, items: Range<usize>, place: usize, item: Word) -> Word {
        let start = self.items.len();
        self.items.extend_from_within(items);
        self.items[start + place] = item;
        self.array_from(start, start)
    }

    fn pushed(&mut self, items: Range<usize>, item: Word) -> Word {
        let end = self.items.len();
        let mut start = items.start;
        if items.end != end {
            start = end;
            self.items.extend_from_within(items);
        }
        self.items.push(item);
        self.array_from(start, end)
    }
}

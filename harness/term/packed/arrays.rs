//! The operators on arrays. An array is a range of the heap's items, so `pop` copies nothing, and nor does a `push`
//! onto the newest one.

use super::{Heap, Word};
use crate::term::Op;
use crate::term::ops::MAX_LENGTH;
use std::ops::Range;

impl Heap {
    /// Only as many of the words after the array count as the operator takes.
    #[inline(always)]
    pub fn on_array(&mut self, op: Op, [array, second, third]: [Word; 3]) -> Option<Word> {
        let items = array.as_array()?;
        let place = |index: Word| index.as_count().filter(|&place| place < items.len());
        match op {
            Op::Len => Word::small(items.len() as i64),
            Op::Pop if !items.is_empty() => Some(Word::array(items.start..items.end - 1)),
            Op::Select => self.items.get(items.start + place(second)?).copied(),
            Op::Store => Some(self.stored(items.clone(), place(second)?, third)),
            Op::Push if items.len() < MAX_LENGTH => Some(self.pushed(items, second)),
            Op::Eq => Some(Word::bool(self.same(array, second))),
            Op::Ne => Some(Word::bool(!self.same(array, second))),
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

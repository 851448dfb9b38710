//! The operators on maps, which are quick on a [memory](crate::term::Memory), and the record of what they touch.

use super::{Heap, Touch, Word};
use crate::term::{CellOrder, Map, Memory, Op, Sort, Typing, Val};
use ethnum::U256;

/// The most bytes of a quick load or store.
const MOST_BYTES: usize = size_of::<U256>();

impl Heap {
    pub(super) fn on_map(&mut self, op: Op, args: &[(Word, Sort)]) -> Option<Word> {
        let (map, sort) = args[0];
        let count = match op.typing() {
            Typing::Select | Typing::Store => 1,
            Typing::LoadCells => args[2].0.as_count()?,
            Typing::StoreCells => usize::try_from(args[2].1.width()? / sort.cell_width()?).ok()?,
            _ => return None,
        };
        let first = args[1].0;
        if let Some(touched) = &mut self.touched {
            touched.push(Touch { map: sort, first, count });
        }
        if count > MOST_BYTES {
            return None;
        }
        let order = op.cell_order().unwrap_or(CellOrder::LowFirst);
        let address = self.bits(first)?;
        let memory = self.memory(map)?;
        if op.reads_entry() {
            return Some(self.pack_bits(load(memory, address, count, order)));
        }
        let mut written = memory.clone();
        store(&mut written, address, self.bits(args[2].0)?, count, order);
        Some(self.pack(Val::Map(Map::from(written).within_limit()?)))
    }

    /// The map behind a word, if it is a memory.
    fn memory(&self, map: Word) -> Option<&Memory> {
        match self.boxed(map)? {
            Val::Map(map) => map.as_memory(),
            _ => None,
        }
    }
}

fn load(memory: &Memory, address: U256, count: usize, order: CellOrder) -> U256 {
    let mut bytes = [0; MOST_BYTES];
    match order {
        CellOrder::LowFirst => {
            memory.read(address, &mut bytes[..count]);
            U256::from_le_bytes(bytes)
        }
        CellOrder::HighFirst => {
            memory.read(address, &mut bytes[MOST_BYTES - count..]);
            U256::from_be_bytes(bytes)
        }
    }
}

fn store(memory: &mut Memory, address: U256, number: U256, count: usize, order: CellOrder) {
    match order {
        CellOrder::LowFirst => memory.write(address, &number.to_le_bytes()[..count]),
        CellOrder::HighFirst => memory.write(address, &number.to_be_bytes()[MOST_BYTES - count..]),
    }
}

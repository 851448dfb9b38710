//! Handing out blocks of cases, and adding up their counts in the same order.

use crate::law::Stats;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockEnd {
    Whole,
    /// By a finding, the time or a cancellation. No later block counts.
    CutShort,
}

/// A thread's claim on one block.
#[derive(Clone, Copy)]
pub struct Turn {
    /// How many of this shard's blocks come before it.
    pub number: u64,
    /// How often blocks had been called back when it was handed out.
    pub epoch: u64,
}

pub struct Ledger {
    /// Of the blocks from the first on, without a gap.
    pub stats: Stats,
    /// The turn to add next, or `None` once one that was cut short has been added.
    next: Option<u64>,
    /// The blocks that have come before their turn.
    early: BTreeMap<u64, (Stats, BlockEnd)>,
    /// The turn to hand out next.
    unclaimed: Turn,
}

impl Ledger {
    pub fn new(stats: Stats) -> Ledger {
        Ledger { stats, next: Some(0), early: BTreeMap::new(), unclaimed: Turn { number: 0, epoch: 0 } }
    }

    pub fn claim(&mut self) -> Turn {
        let turn = self.unclaimed;
        self.unclaimed.number += 1;
        turn
    }

    pub fn is_called_back(&self, turn: Turn) -> bool {
        turn.epoch != self.unclaimed.epoch
    }

    /// Whether some block before this one is still being checked, and will count.
    pub fn is_ahead(&self, turn: Turn) -> bool {
        self.next.is_some_and(|next| next < turn.number)
    }

    /// Calls back all blocks after `turn`, to be handed out again.
    pub fn call_back_after(&mut self, turn: &mut Turn) {
        turn.epoch += 1;
        self.early.clear();
        self.unclaimed = Turn { number: turn.number + 1, epoch: turn.epoch };
    }

    /// Takes a block, and leaves `stats` empty. Says whether the counts have grown.
    pub fn enter(&mut self, turn: Turn, stats: &mut Stats, end: BlockEnd) -> bool {
        if self.next != Some(turn.number) {
            self.early.insert(turn.number, (stats.take(), end));
            return false;
        }
        self.add(turn.number, stats, end);
        while let Some(number) = self.next
            && let Some((mut stats, end)) = self.early.remove(&number)
        {
            self.add(number, &mut stats, end);
        }
        true
    }

    fn add(&mut self, number: u64, stats: &mut Stats, end: BlockEnd) {
        self.stats.absorb(stats);
        self.next = match end {
            BlockEnd::Whole => Some(number + 1),
            BlockEnd::CutShort => None,
        };
    }
}

//! The symbolic side's evaluator: each term once, in a whole batch of states.
//!
//! Evaluation here is total, as it must be for the terms of an engine.

use super::{Arena, Head, Id, Op, Sort, Word, deep};

/// A set of the states of a batch, one bit each.
pub type Lanes = u64;

/// The members of a set of states, in order.
#[inline(always)]
pub fn lanes(mut set: Lanes) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if set == 0 {
            return None;
        }
        let lane = set.trailing_zeros() as usize;
        set &= set - 1;
        Some(lane)
    })
}

/// The members of `set` that pass `test`.
#[inline(always)]
pub fn lanes_where(set: Lanes, mut test: impl FnMut(usize) -> bool) -> Lanes {
    let mut passed = 0;
    for lane in lanes(set) {
        passed |= Lanes::from(test(lane)) << lane;
    }
    passed
}

#[inline(always)]
pub fn has_lane(set: Lanes, lane: usize) -> bool {
    set >> lane & 1 == 1
}

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    epoch: u32,
    column: u32,
    known: Lanes,
}

/// Valid from [`Batch::load`] until the arena is rolled back past a term or value that it has seen.
#[derive(Debug, Default)]
pub struct Batch {
    width: usize,
    epoch: u32,
    slots: Vec<Slot>,
    /// Columns of `width` words. The first hold the variables; those from `used` on are free.
    cells: Vec<Word>,
    used: usize,
    /// The values of symbols, which are the same in all states. Any other symbol is zero.
    symbols: Vec<(Id, Word)>,
}

impl Batch {
    /// The most states in a batch.
    pub const MAX: usize = Lanes::BITS as usize;

    /// Starts on `width` states, given one after another.
    pub fn load(&mut self, states: &[Word], width: usize) {
        self.width = width;
        self.symbols.clear();
        self.epoch = self.epoch.checked_add(1).unwrap_or_else(|| {
            self.slots.clear();
            1
        });
        self.used = states.len();
        self.cells.resize(self.cells.len().max(self.used), Word::ZERO);
        for (lane, state) in states.chunks((states.len() / width.max(1)).max(1)).enumerate() {
            for (var, &word) in state.iter().enumerate() {
                self.cells[var * width + lane] = word;
            }
        }
    }

    /// Starts on one state, and a value for each of some symbols.
    pub fn load_with_symbols(&mut self, state: &[Word], symbols: &[(Id, Word)]) {
        self.load(state, 1);
        self.symbols.extend_from_slice(symbols);
    }

    /// The set of all states.
    pub fn all(&self) -> Lanes {
        Lanes::MAX.checked_shr((Batch::MAX - self.width) as u32).unwrap_or(0)
    }

    /// The values of `id`, by state. Only those in `wanted` have meaning.
    #[inline]
    pub fn values(&mut self, arena: &mut Arena, id: Id, wanted: Lanes) -> &[Word] {
        let column = self.column(arena, id, wanted);
        &self.cells[column..][..self.width]
    }

    pub fn value(&mut self, arena: &mut Arena, id: Id, lane: usize) -> Word {
        self.values(arena, id, 1 << lane)[lane]
    }

    /// Of the states in `wanted`: those that satisfy `id`, and those where it meets the limit on values.
    #[inline]
    pub fn test(&mut self, arena: &mut Arena, id: Id, wanted: Lanes) -> (Lanes, Lanes) {
        if id == Id::TRUE {
            return (wanted, 0);
        }
        let column = self.column(arena, id, wanted);
        (self.holding(column, Word::TRUE) & wanted, self.holding(column, Word::LIMIT) & wanted)
    }

    #[inline(always)]
    fn holding(&self, column: usize, word: Word) -> Lanes {
        self.cells[column..][..self.width].iter().rev().fold(0, |set, &cell| (set << 1) | Lanes::from(cell == word))
    }

    #[inline(always)]
    fn column(&mut self, arena: &mut Arena, id: Id, wanted: Lanes) -> usize {
        match (arena.head(id), self.slots.get(id.index())) {
            (Head::Var(index), _) => index as usize * self.width,
            (_, Some(slot)) if slot.epoch == self.epoch && wanted & !slot.known == 0 => slot.column as usize,
            _ => self.extend(arena, id, wanted),
        }
    }

    fn extend(&mut self, arena: &mut Arena, id: Id, wanted: Lanes) -> usize {
        if self.slots.len() <= id.index() {
            self.slots.resize(arena.node_count(), Slot::default());
        }
        let mut slot = self.slots[id.index()];
        if slot.epoch != self.epoch {
            slot = Slot { epoch: self.epoch, column: self.used as u32, known: 0 };
            self.used += self.width;
            if self.cells.len() < self.used {
                self.cells.resize(self.used, Word::ZERO);
            }
        }
        let out = slot.column as usize;
        let missing = wanted & !slot.known;
        slot.known |= wanted;
        match arena.head(id) {
            Head::Op(op) => deep(arena.size(id), || self.compute(arena, id, op, out, missing)),
            Head::Call(_) => {
                let body = arena.inline(id);
                let from = super::grow(|| self.column(arena, body, missing));
                self.copy(from, out, missing);
            }
            Head::Symbol(_) => {
                let bound = self.symbols.iter().find(|(symbol, _)| *symbol == id);
                self.cells[out..][..self.width].fill(bound.map_or(Word::ZERO, |(_, value)| *value));
            }
            _ => {
                self.cells[out..][..self.width].fill(arena.word(id));
                slot.known = Lanes::MAX;
            }
        }
        self.slots[id.index()] = slot;
        out
    }

    #[inline(always)]
    fn copy(&mut self, from: usize, out: usize, states: Lanes) {
        for lane in lanes(states) {
            self.cells[out + lane] = self.cells[from + lane];
        }
    }

    fn compute(&mut self, arena: &mut Arena, id: Id, op: Op, out: usize, missing: Lanes) {
        let args = arena.operands(id);
        let first = self.column(arena, args[0], missing);
        let branches = match op {
            Op::And => [args[1], Id::FALSE],
            Op::Or => [Id::TRUE, args[1]],
            Op::Not => [Id::FALSE, Id::TRUE],
            Op::Ite => [args[1], args[2]],
            _ => return self.strict(arena, op, args, first, out, missing),
        };
        self.branch(arena, first, branches, out, missing);
    }

    /// Evaluates each branch only in the states where the column `test` picks it.
    #[inline(always)]
    fn branch(&mut self, arena: &mut Arena, test: usize, [then, otherwise]: [Id; 2], out: usize, missing: Lanes) {
        let yes = self.holding(test, Word::TRUE) & missing;
        let no = self.holding(test, Word::FALSE) & missing;
        for (branch, taken) in [(then, yes), (otherwise, no)] {
            if taken != 0 {
                let from = self.column(arena, branch, taken);
                self.copy(from, out, taken);
            }
        }
        for lane in lanes(missing & !yes & !no) {
            self.cells[out + lane] = Word::LIMIT;
        }
    }

    /// An operator that needs all its arguments. The first is in the column `first` already.
    #[inline(always)]
    fn strict(&mut self, arena: &mut Arena, op: Op, args: [Id; 3], first: usize, out: usize, missing: Lanes) {
        let arity = op.arity();
        let sort = arena.sort(args[0]);
        let mut columns = [first; 3];
        for place in 1..arity {
            columns[place] = self.column(arena, args[place], missing);
        }
        let operands = [first, columns[1], out];
        // One copy of the loop for each common operator, so that it holds no dispatch.
        let hard = match (op, sort) {
            (Op::Add, Sort::Int) => self.kernel(operands, missing, |a, b| Word::fast(Op::Add, Sort::Int, a, b)),
            (Op::Sub, Sort::Int) => self.kernel(operands, missing, |a, b| Word::fast(Op::Sub, Sort::Int, a, b)),
            (Op::Mul, Sort::Int) => self.kernel(operands, missing, |a, b| Word::fast(Op::Mul, Sort::Int, a, b)),
            (Op::Lt, Sort::Int) => self.kernel(operands, missing, |a, b| Word::fast(Op::Lt, Sort::Int, a, b)),
            (Op::Eq, Sort::Int) => self.kernel(operands, missing, |a, b| Word::fast(Op::Eq, Sort::Int, a, b)),
            _ if arity == 2 => self.kernel(operands, missing, |a, b| arena.heap.binary(op, sort, a, b)),
            _ => missing,
        };
        for lane in lanes(hard) {
            let values: [(Word, Sort); 3] =
                std::array::from_fn(|place| (self.cells[columns[place] + lane], arena.sort(args[place])));
            self.cells[out + lane] = arena.heap.apply(op, &values[..arity]).0;
        }
    }

    /// Applies `fast` in each state of `missing`, and returns those in which it gave up.
    #[inline(always)]
    fn kernel(
        &mut self,
        [a, b, out]: [usize; 3],
        missing: Lanes,
        mut fast: impl FnMut(Word, Word) -> Option<Word>,
    ) -> Lanes {
        let mut hard = 0;
        for lane in lanes(missing) {
            match fast(self.cells[a + lane], self.cells[b + lane]) {
                Some(word) => self.cells[out + lane] = word,
                None => hard |= 1 << lane,
            }
        }
        hard
    }
}

//! The parts of a state that one move can change.

use super::Search;
use crate::simplify::shapes::shift;
use crate::term::{Arena, Head, Id, Op, Sort, Val, Word};
use dashu_ratio::RBig;

/// A variable, or a length, an element, a draw or some cells of one.
#[derive(Clone, Copy, Debug)]
pub struct Location {
    /// The term that reads it.
    pub term: Id,
    pub var: usize,
}

impl Location {
    /// The scalar of the state that `term` reads, if it does no more than that. What has been written to an array or a
    /// map is looked past, so setting the location may leave the term as it was.
    pub fn read_by(arena: &Arena, term: Id) -> Option<Location> {
        arena.sort(term).scalar()?;
        let mut holder = match arena.head(term) {
            Head::Op(Op::Len | Op::Select | Op::Head | Op::Nth | Op::LoadLe | Op::LoadBe) => arena.operands(term)[0],
            _ => term,
        };
        while let Head::Op(Op::Store | Op::StoreLe | Op::StoreBe | Op::Push | Op::Pop) = arena.head(holder) {
            holder = arena.operands(holder)[0];
        }
        let Head::Var(var) = arena.head(holder) else { return None };
        Some(Location { term, var: var as usize })
    }
}

/// A number as a value of a scalar sort, rounded down or wrapped to fit. Zero is false.
pub fn of_number(sort: Sort, number: RBig) -> Val {
    match sort {
        Sort::Bool => Val::Bool(!number.is_zero()),
        Sort::Rat => Val::Rat(number),
        Sort::Int | Sort::Bv(_) => Val::number(sort, number.floor()),
        Sort::Array(_) | Sort::Stream(_) | Sort::Map(..) => Val::zero(sort),
    }
}

impl Search {
    /// Puts `value` at a location. Says `false`, and changes nothing, if the variable's distribution rules it out
    /// or a list would grow too long.
    #[inline]
    pub fn set(&mut self, arena: &mut Arena, location: Location, value: Word, state: &mut [Word]) -> bool {
        if let Some(distribution) = &arena.vars()[location.var].distribution
            && !arena.heap.view(value, arena.sort(location.term)).is_some_and(|value| distribution.supports(&value))
        {
            return false;
        }
        self.force(arena, location, value, state).is_some()
    }

    /// As [`Search::set`], whatever the distribution.
    #[inline]
    pub(super) fn force(
        &mut self,
        arena: &mut Arena,
        location: Location,
        value: Word,
        state: &mut [Word],
    ) -> Option<()> {
        state[location.var] = match arena.vars()[location.var].sort {
            _ if matches!(arena.head(location.term), Head::Var(_)) => value,
            Sort::Int | Sort::Bool | Sort::Rat | Sort::Bv(_) => return None,
            Sort::Map(..) => self.map_with(arena, location, value, state)?,
            Sort::Array(_) => self.array_with(arena, location, value, state)?,
            Sort::Stream(_) => self.stream_with(arena, location, value, state)?,
        };
        Some(())
    }

    /// The map of `location`, with `value` where that reads it.
    fn map_with(&mut self, arena: &mut Arena, location: Location, value: Word, state: &[Word]) -> Option<Word> {
        let write = match arena.head(location.term) {
            Head::Op(Op::LoadLe) => Op::StoreLe,
            Head::Op(Op::LoadBe) => Op::StoreBe,
            _ => Op::Store,
        };
        let [map, key, _] = arena.operands(location.term);
        let at = self.value(arena, key, state);
        let args = [(state[location.var], arena.sort(map)), (at, arena.sort(key)), (value, arena.sort(location.term))];
        Some(arena.heap.apply(write, &args).0).filter(|&written| written != Word::LIMIT)
    }

    /// The array of `location`, with `value` as its length or as one of its items. What it gains besides is zero.
    fn array_with(&mut self, arena: &mut Arena, location: Location, value: Word, state: &[Word]) -> Option<Word> {
        let mut items = arena.heap.items(state[location.var])?.to_vec();
        if arena.head(location.term) == Head::Op(Op::Len) {
            items.resize(value.as_count().filter(|&length| length <= self.longest_list)?, Word::ZERO);
        } else {
            let index = self.index_of(arena, location, state)?;
            items.resize(items.len().max(index + 1), Word::ZERO);
            items[index] = Some(value).filter(|&value| value != Word::LIMIT)?;
        }
        Some(arena.heap.pack_array(&items))
    }

    /// The stream of `location`, with `value` as one of its draws and all its other draws as they were.
    fn stream_with(&mut self, arena: &mut Arena, location: Location, value: Word, state: &[Word]) -> Option<Word> {
        let sort = arena.vars()[location.var].sort;
        let value = arena.heap.unpack(value, arena.sort(location.term))?;
        let mut items = arena.heap.view(state[location.var], sort)?.items()?;
        let index = self.index_of(arena, location, state)?;
        let period = items.len();
        for at in period..=index {
            items.push(items[at % period].clone());
        }
        items[index] = value;
        Some(arena.heap.pack(Val::list(sort, items)))
    }

    fn index_of(&mut self, arena: &mut Arena, item: Location, state: &[Word]) -> Option<usize> {
        let index = match shift(arena, item.term) {
            Some((_, position)) => position.into(),
            None => {
                self.prober.load(state);
                self.prober.number(arena, arena.operands(item.term)[1])?
            }
        };
        list_index(&index, self.longest_list)
    }
}

/// A number as a length or an index of at most `most`.
pub(super) fn list_index(number: &RBig, most: usize) -> Option<usize> {
    usize::try_from(number.floor()).ok().filter(|&index| index <= most)
}

//! Loads and stores of several cells, in a map from words to words.
//!
//! The cells of an access lie at its address and the ones after it, which wrap. A store writes them in that order.

use super::Typing;
use super::definition::{Definition, Domain, Smt, Standing, Syntax};
use crate::term::Val;
use dashu_int::UBig;

/// Which end of a word lies at the address of its access.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CellOrder {
    LowFirst,
    HighFirst,
}

impl CellOrder {
    /// Where the cell at `offset` stands in a word of `count` cells, counted from its low end.
    pub fn place(self, offset: usize, count: usize) -> usize {
        match self {
            CellOrder::LowFirst => offset,
            CellOrder::HighFirst => count - 1 - offset,
        }
    }
}

pub const LOAD_LE: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::LoadCells,
    value: |args, _| load(args, CellOrder::LowFirst),
    domain: Domain::Total,
    smt: Smt::Cells(CellOrder::LowFirst),
};

pub const LOAD_BE: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::LoadCells,
    value: |args, _| load(args, CellOrder::HighFirst),
    domain: Domain::Total,
    smt: Smt::Cells(CellOrder::HighFirst),
};

pub const STORE_LE: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::StoreCells,
    value: |args, _| store(args, CellOrder::LowFirst),
    domain: Domain::Total,
    smt: Smt::Cells(CellOrder::LowFirst),
};

pub const STORE_BE: Definition = Definition {
    standing: Standing::Added,
    syntax: Syntax::Call,
    typing: Typing::StoreCells,
    value: |args, _| store(args, CellOrder::HighFirst),
    domain: Domain::Total,
    smt: Smt::Cells(CellOrder::HighFirst),
};

fn cells_in(map: &Val, word: &Val) -> Option<usize> {
    usize::try_from(word.sort().width()? / map.sort().cell_width()?).ok()
}

fn address(first: &Val, offset: usize) -> Option<Val> {
    let Val::Bv(width, first) = first else { return None };
    Some(Val::bv(*width, first + offset))
}

fn load(args: &[&Val], order: CellOrder) -> Option<Val> {
    let Val::Map(map) = args[0] else { return None };
    let cell_width = map.sort().cell_width()? as usize;
    let count = args[2].count()?;
    let mut word = UBig::ZERO;
    for offset in 0..count {
        let Val::Bv(_, cell) = map.get(&address(args[1], offset)?) else { return None };
        word |= cell << (order.place(offset, count) * cell_width);
    }
    Some(Val::Bv(u16::try_from(count * cell_width).ok()?, word))
}

fn store(args: &[&Val], order: CellOrder) -> Option<Val> {
    let (Val::Map(map), Val::Bv(_, word)) = (args[0], args[2]) else { return None };
    let cell_width = map.sort().cell_width()? as u16;
    let count = cells_in(args[0], args[2])?;
    let mut map = map.clone();
    for offset in 0..count {
        let cell = Val::bv(cell_width, word >> (order.place(offset, count) * usize::from(cell_width)));
        map = map.with(address(args[1], offset)?, cell)?;
    }
    Some(Val::Map(map))
}

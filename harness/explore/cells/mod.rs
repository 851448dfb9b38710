//! The exact measure: splitting the space of the draws into boxes on which given terms are constant.
//!
//! Terms are evaluated over a whole box at once. Where a value would differ within it, the box is cut in two and each
//! half starts again, so only the draws that matter are ever split. Single points of a `Rat` draw have no mass and
//! belong to no box.

mod evaluate;
mod lines;
#[cfg(test)]
mod tests;

use crate::interval::{Border, Interval, midway};
use crate::search::of_number;
use crate::term::{Arena, Distribution, Id, Sort, Val, Word};
use dashu_ratio::RBig;
use evaluate::CellValue;
use rustc_hash::FxHashMap;

/// Nodes that may be evaluated for each cell that is allowed, and for this many cells more.
const WORK_PER_CELL: usize = 256;
const SPARE_CELLS: usize = 256;

/// A variable that has a distribution, and a position if it is a stream.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct RandomDraw {
    pub var: usize,
    pub position: u32,
}

/// The spans of the draws that have been split. Any other draw ranges over its whole support.
///
/// A span excludes its upper end. A whole number `n` stands for all from `n` up to `n + 1`, so that for every sort the
/// length of a span is its size. Truth values are 0 and 1.
type DrawCell = Vec<(RandomDraw, Interval)>;

/// Why a term has no one value in a cell.
enum Unsettled {
    /// The value differs on the two sides of this point.
    Split(RandomDraw, RBig),
    OutOfReach,
}

struct Splitter<'a> {
    arena: &'a mut Arena,
    /// Gives the variables that are not drawn. With none, every variable that has a distribution is drawn.
    state: Option<&'a [Word]>,
    most_cells: usize,
    /// Nodes that may still be evaluated.
    work: usize,
    cell: DrawCell,
    memo: FxHashMap<Id, CellValue>,
    /// The last position of any stream that has been read.
    furthest: u32,
}

/// Splits the draws that `terms` read into cells on which each term is constant, with every variable but the streams
/// that have a distribution as in `state`. Gives the probability of each cell, and a state within it. A term that is a
/// stream counts as constant where it is one shift of one stream.
///
/// `None` if there would be over `limit` cells, or if no finite split is in reach.
pub fn cells(arena: &mut Arena, state: &[Word], terms: &[Id], limit: usize) -> Option<Vec<(RBig, Vec<Word>)>> {
    let mut splitter = Splitter::new(arena, Some(state), limit);
    let cells = splitter.split(|splitter| {
        for &term in terms {
            splitter.constant(term)?;
        }
        Ok(true)
    })?;
    cells.iter().map(|cell| Some((splitter.mass(cell)?, splitter.inside(cell, state)?))).collect()
}

/// The probability that all of `conditions` hold. They may read only variables that have a distribution.
pub(super) fn probability(arena: &mut Arena, conditions: &[Id], limit: usize, work: &mut usize) -> Option<RBig> {
    let mut splitter = Splitter::new(arena, None, limit);
    let allowed = splitter.work.min(*work);
    splitter.work = allowed;
    let cells = splitter.split(|splitter| {
        for &condition in conditions {
            if !splitter.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    });
    *work -= allowed - splitter.work;
    cells?.iter().try_fold(RBig::ZERO, |sum, cell| Some(sum + splitter.mass(cell)?))
}

/// The span of a draw that has not been split.
fn whole_span(distribution: &Distribution, sort: Sort) -> Interval {
    let support = Interval::support(distribution);
    if sort == Sort::Rat { support } else { support.plus(Interval::half_open(RBig::ZERO, RBig::ONE)) }
}

/// A point of a span, and for a `Rat` not one of its ends.
fn point(sort: Sort, span: &Interval) -> Option<RBig> {
    let [low, high] = span.ends()?;
    Some(if sort == Sort::Rat { midway(low, high) } else { low.clone() })
}

impl<'a> Splitter<'a> {
    fn new(arena: &'a mut Arena, state: Option<&'a [Word]>, most_cells: usize) -> Splitter<'a> {
        let work = most_cells.saturating_add(SPARE_CELLS).saturating_mul(WORK_PER_CELL);
        Splitter { arena, state, most_cells, work, cell: DrawCell::new(), memo: FxHashMap::default(), furthest: 0 }
    }

    /// The cells for which `keep` says so. It is asked again for both halves of a cell that it cannot judge whole.
    fn split(&mut self, mut keep: impl FnMut(&mut Self) -> Result<bool, Unsettled>) -> Option<Vec<DrawCell>> {
        let mut open = vec![DrawCell::new()];
        let mut kept = Vec::new();
        let mut count = 1;
        while let Some(cell) = open.pop() {
            if count > self.most_cells {
                return None;
            }
            self.cell = cell;
            self.memo.clear();
            match keep(self) {
                Ok(true) => kept.push(std::mem::take(&mut self.cell)),
                Ok(false) => {}
                Err(Unsettled::OutOfReach) => return None,
                Err(Unsettled::Split(draw, at)) => {
                    let [lower, upper] = self.span(draw).split(Border::below(at));
                    open.push(self.cell_with(draw, upper));
                    open.push(self.cell_with(draw, lower));
                    count += 1;
                }
            }
        }
        Some(kept)
    }

    fn cell_with(&self, draw: RandomDraw, span: Interval) -> DrawCell {
        self.cell.iter().filter(|(other, _)| *other != draw).cloned().chain([(draw, span)]).collect()
    }

    /// That of a variable which is drawn.
    fn distribution(&self, var: usize) -> Option<&Distribution> {
        let variable = &self.arena.vars()[var];
        if variable.sort.is_stream() || self.state.is_none() { variable.distribution.as_ref() } else { None }
    }

    /// The sort of one draw of a variable.
    fn sort(&self, var: usize) -> Sort {
        let sort = self.arena.vars()[var].sort;
        sort.element().unwrap_or(sort)
    }

    fn span(&self, draw: RandomDraw) -> Interval {
        match self.cell.iter().find(|(other, _)| *other == draw) {
            Some((_, span)) => span.clone(),
            None => self.distribution(draw.var).map_or(Interval::ALL, |own| whole_span(own, self.sort(draw.var))),
        }
    }

    fn mass(&self, cell: &DrawCell) -> Option<RBig> {
        let mut mass = RBig::ONE;
        for (draw, span) in cell {
            mass *= match self.distribution(draw.var)? {
                Distribution::Bernoulli(p) if span.contains(&RBig::ZERO) => RBig::ONE - p,
                Distribution::Bernoulli(p) => p.clone(),
                uniform @ Distribution::Uniform(..) => {
                    span.length()? / whole_span(uniform, self.sort(draw.var)).length()?
                }
            };
        }
        Some(mass)
    }

    /// `state`, with streams whose draws are in the cell.
    fn inside(&mut self, cell: &DrawCell, state: &[Word]) -> Option<Vec<Word>> {
        let mut state = state.to_vec();
        for (var, word) in state.iter_mut().enumerate() {
            let Some(distribution) = self.distribution(var) else { continue };
            let sort = self.sort(var);
            let within = |span: &Interval| Some(of_number(sort, point(sort, span)?));
            let mut items = vec![within(&whole_span(distribution, sort))?; self.furthest as usize + 1];
            for (draw, span) in cell.iter().filter(|(draw, _)| draw.var == var) {
                items[draw.position as usize] = within(span)?;
            }
            *word = self.arena.heap.pack(Val::list(self.arena.vars()[var].sort, items));
        }
        Some(state)
    }
}

//! The value of a term over a whole cell.

use super::lines::DrawLine;
use super::{RandomDraw, Splitter, Unsettled};
use crate::search::of_number;
use crate::simplify::shapes::shift;
use crate::term::{Args, Head, Id, Op, Sort, Val, apply, deep, grow};
use dashu_ratio::RBig;
use smallvec::SmallVec;
use std::rc::Rc;

/// The furthest draw of a stream that is measured.
const MAX_POSITION: u32 = 1 << 16;

#[derive(Clone)]
pub(super) enum CellValue {
    Constant(Val),
    /// Its slope is not zero.
    Line(Rc<DrawLine>),
    /// A stream that has a distribution, from this draw on.
    Stream(RandomDraw),
}

impl CellValue {
    fn constant(&self) -> Option<&Val> {
        if let CellValue::Constant(value) = self { Some(value) } else { None }
    }

    /// The draw that a line varies with.
    pub fn varies_with(&self) -> Option<RandomDraw> {
        if let CellValue::Line(line) = self { Some(line.draw) } else { None }
    }
}

impl Splitter<'_> {
    pub(super) fn holds(&mut self, id: Id) -> Result<bool, Unsettled> {
        Ok(self.constant(id)?.constant() == Some(&Val::Bool(true)))
    }

    /// A value that is no line.
    pub(super) fn constant(&mut self, id: Id) -> Result<CellValue, Unsettled> {
        let value = self.eval(id)?;
        if let CellValue::Line(_) = value { Err(self.enumerate(&[value])) } else { Ok(value) }
    }

    /// Takes the next value off the discrete draw that has the fewest, of those behind `args`.
    fn enumerate(&self, args: &[CellValue]) -> Unsettled {
        let discrete = args.iter().filter_map(CellValue::varies_with).filter(|draw| self.sort(draw.var) != Sort::Rat);
        let Some(draw) = discrete.min_by_key(|&draw| self.span(draw).length()) else { return Unsettled::OutOfReach };
        match self.span(draw).ends() {
            Some([low, high]) if high - low <= self.most_cells.into() => Unsettled::Split(draw, low + RBig::ONE),
            _ => Unsettled::OutOfReach,
        }
    }

    fn eval(&mut self, id: Id) -> Result<CellValue, Unsettled> {
        if let Some(known) = self.memo.get(&id) {
            return Ok(known.clone());
        }
        self.work = self.work.checked_sub(1).ok_or(Unsettled::OutOfReach)?;
        let sort = self.arena.sort(id);
        let fixed = |value: Option<Val>| value.map(CellValue::Constant).ok_or(Unsettled::OutOfReach);
        let value = match self.arena.head(id) {
            Head::Var(var) => {
                let first = RandomDraw { var: var as usize, position: 0 };
                if self.distribution(first.var).is_none() {
                    return fixed(self.state.and_then(|state| self.arena.heap.unpack(state[first.var], sort)));
                }
                if sort.is_stream() {
                    return Ok(CellValue::Stream(first));
                }
                self.draw(first)?
            }
            Head::Op(op) => deep(self.arena.size(id), || self.operation(id, op))?,
            Head::Call(_) => {
                let body = self.arena.inline(id);
                grow(|| self.eval(body))?
            }
            _ => return fixed(self.arena.value(id)),
        };
        self.memo.insert(id, value.clone());
        Ok(value)
    }

    fn draw(&self, draw: RandomDraw) -> Result<CellValue, Unsettled> {
        let sort = self.sort(draw.var);
        let span = self.span(draw);
        let [low, high] = span.ends().ok_or(Unsettled::OutOfReach)?;
        if sort != Sort::Rat && (high - low).is_one() {
            Ok(CellValue::Constant(of_number(sort, low.clone())))
        } else if sort == Sort::Bool {
            Err(Unsettled::Split(draw, RBig::ONE))
        } else {
            Ok(DrawLine { draw, slope: RBig::ONE, offset: RBig::ZERO }.into_value(sort))
        }
    }

    fn operation(&mut self, id: Id, op: Op) -> Result<CellValue, Unsettled> {
        let args = Args::from_slice(self.arena.args(id));
        if let Some(taken) = self.branch_taken(op, &args)? {
            return self.eval(taken);
        }
        let args: SmallVec<[CellValue; 3]> = args.iter().map(|&arg| self.eval(arg)).collect::<Result<_, _>>()?;
        if let Some(constants) = args.iter().map(CellValue::constant).collect::<Option<SmallVec<[&Val; 3]>>>() {
            let (value, _) = apply(op, &constants, self.arena.heap.max_bits).ok_or(Unsettled::OutOfReach)?;
            return Ok(CellValue::Constant(value));
        }
        let sort = self.arena.sort(id);
        match (&args[..], shift(self.arena, id)) {
            ([CellValue::Stream(start), ..], Some((_, places))) => self.shifted(*start, places, sort),
            ([CellValue::Stream(a), CellValue::Stream(b)], _) if a == b && matches!(op, Op::Eq | Op::Ne) => {
                Ok(CellValue::Constant(Val::Bool(op == Op::Eq)))
            }
            _ => self.linear(op, &args, sort).unwrap_or_else(|| Err(self.enumerate(&args))),
        }
    }

    /// For an operator that may leave an argument unread, the term whose value it has.
    fn branch_taken(&mut self, op: Op, args: &[Id]) -> Result<Option<Id>, Unsettled> {
        let [if_true, if_false] = match op {
            Op::And => [args[1], Id::FALSE],
            Op::Or => [Id::TRUE, args[1]],
            Op::Ite => [args[1], args[2]],
            _ => return Ok(None),
        };
        Ok(Some(if self.holds(args[0])? { if_true } else { if_false }))
    }

    /// The stream that starts so many `places` further on, or if `sort` is no stream's, its first draw.
    fn shifted(&mut self, start: RandomDraw, places: u32, sort: Sort) -> Result<CellValue, Unsettled> {
        let position = start.position.saturating_add(places);
        if position >= MAX_POSITION {
            return Err(Unsettled::OutOfReach);
        }
        self.furthest = self.furthest.max(position);
        let draw = RandomDraw { position, ..start };
        if sort.is_stream() { Ok(CellValue::Stream(draw)) } else { self.draw(draw) }
    }
}

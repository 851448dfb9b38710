//! Numbers that are linear in one draw. They let a cell be split where a comparison turns, and not at every value.

use super::evaluate::CellValue;
use super::{RandomDraw, Splitter, Unsettled, point};
use crate::search::of_number;
use crate::term::{Op, Sort, Val};
use dashu_ratio::RBig;
use std::cmp::Ordering;
use std::rc::Rc;

/// `slope * draw + offset`.
#[derive(Clone)]
pub(super) struct DrawLine {
    pub draw: RandomDraw,
    pub slope: RBig,
    pub offset: RBig,
}

impl DrawLine {
    /// A number as a line over `draw`, if it is one.
    fn over(draw: RandomDraw, value: &CellValue) -> Option<DrawLine> {
        match value {
            CellValue::Constant(value) => Some(DrawLine { draw, slope: RBig::ZERO, offset: value.ratio()? }),
            CellValue::Line(line) if line.draw == draw => Some(DrawLine::clone(line)),
            CellValue::Line(_) | CellValue::Stream(_) => None,
        }
    }

    pub fn into_value(self, sort: Sort) -> CellValue {
        if self.slope.is_zero() {
            CellValue::Constant(of_number(sort, self.offset))
        } else {
            CellValue::Line(Rc::new(self))
        }
    }

    fn at(&self, point: &RBig) -> RBig {
        &self.slope * point + &self.offset
    }

    /// Where it has this value. The slope must not be zero.
    fn reaches(&self, value: RBig) -> RBig {
        (value - &self.offset) / &self.slope
    }

    fn plus(&self, other: &DrawLine) -> DrawLine {
        DrawLine { draw: self.draw, slope: &self.slope + &other.slope, offset: &self.offset + &other.offset }
    }

    fn minus(&self, other: &DrawLine) -> DrawLine {
        DrawLine { draw: self.draw, slope: &self.slope - &other.slope, offset: &self.offset - &other.offset }
    }

    fn times(&self, factor: &RBig) -> DrawLine {
        DrawLine { draw: self.draw, slope: &self.slope * factor, offset: &self.offset * factor }
    }

    fn bits(&self) -> usize {
        Val::Rat(self.slope.clone()).bits().max(Val::Rat(self.offset.clone()).bits())
    }
}

/// For a comparison of numbers as they are, with bit vectors unsigned: whether it holds of sides in some order.
fn accepted_orders(op: Op) -> Option<fn(Ordering) -> bool> {
    Some(match op {
        Op::Lt | Op::BvUlt => Ordering::is_lt,
        Op::Le | Op::BvUle => Ordering::is_le,
        Op::Gt => Ordering::is_gt,
        Op::Ge => Ordering::is_ge,
        Op::Eq => Ordering::is_eq,
        Op::Ne => Ordering::is_ne,
        _ => return None,
    })
}

impl Splitter<'_> {
    /// An operator on constants and lines over one draw, if the result is a line or changes at only a few points.
    pub(super) fn linear(&self, op: Op, args: &[CellValue], sort: Sort) -> Option<Result<CellValue, Unsettled>> {
        // Bit vectors wrap, so the only line among them is a draw itself, read as unsigned.
        if let Sort::Bv(_) = sort {
            return None;
        }
        let draw = args.iter().find_map(CellValue::varies_with)?;
        let lines: Vec<DrawLine> = args.iter().map(|arg| DrawLine::over(draw, arg)).collect::<Option<_>>()?;
        let line = match (op, &lines[..]) {
            (Op::Floor, [a]) if self.sort(draw.var) == Sort::Rat => return Some(self.floor(a)),
            (Op::ToRat | Op::ToNat, [a]) => a.clone(),
            (Op::Neg, [a]) => a.times(&RBig::NEG_ONE),
            (Op::Add, [a, b]) => a.plus(b),
            (Op::Sub, [a, b]) => a.minus(b),
            (Op::Mul, [line, factor] | [factor, line]) if factor.slope.is_zero() => line.times(&factor.offset),
            (Op::Div, [a, b]) if sort == Sort::Rat && b.slope.is_zero() && !b.offset.is_zero() => {
                a.times(&(RBig::ONE / &b.offset))
            }
            (_, [a, b]) => return Some(self.sign(accepted_orders(op)?, &a.minus(b))),
            _ => return None,
        };
        Some(if line.bits() <= self.arena.heap.max_bits {
            Ok(line.into_value(sort))
        } else {
            Err(Unsettled::OutOfReach)
        })
    }

    /// Compares a line with zero.
    fn sign(&self, accepts: fn(Ordering) -> bool, line: &DrawLine) -> Result<CellValue, Unsettled> {
        let holds = |at: &RBig| accepts(line.at(at).cmp(&RBig::ZERO));
        let sort = self.sort(line.draw.var);
        let span = self.span(line.draw);
        let [low, high] = span.ends().ok_or(Unsettled::OutOfReach)?;
        if !line.slope.is_zero() {
            let root = line.reaches(RBig::ZERO);
            let is_inside = |at: &RBig| low < at && at < high;
            let turn = if sort == Sort::Rat {
                Some(root).filter(is_inside)
            } else {
                let turns = |at: &RBig| is_inside(at) && holds(at) != holds(&(at - RBig::ONE));
                [root.ceil(), root.floor() + 1].into_iter().map(RBig::from).find(turns)
            };
            if let Some(at) = turn {
                return Err(Unsettled::Split(line.draw, at));
            }
        }
        let anywhere = point(sort, &span).ok_or(Unsettled::OutOfReach)?;
        Ok(CellValue::Constant(Val::Bool(holds(&anywhere))))
    }

    fn floor(&self, line: &DrawLine) -> Result<CellValue, Unsettled> {
        let [first, last] = self.span(line.draw).ends().ok_or(Unsettled::OutOfReach)?.map(|end| line.at(end));
        let least = (&first).min(&last).floor();
        let next = RBig::from(&least + 1);
        if next < first.max(last) {
            Err(Unsettled::Split(line.draw, line.reaches(next)))
        } else {
            Ok(CellValue::Constant(Val::Int(least)))
        }
    }
}

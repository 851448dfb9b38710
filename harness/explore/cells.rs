//! The exact measure: splitting the space of the draws into boxes on which given terms are constant.
//!
//! Terms are evaluated over a whole box at once. Where a value would differ within it, the box is cut in two and each
//! half starts again, so only the draws that matter are ever split. Single points of a `Rat` draw have no mass and
//! belong to no box.

use crate::search::{of_number, shift};
use crate::term::{Arena, Args, Distribution, Head, Id, Op, Sort, Val, Word, apply, deep, grow};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The furthest draw of a stream that is measured.
const MAX_POSITION: u32 = 1 << 16;
/// Nodes that may be evaluated for each cell that is allowed.
const WORK_PER_CELL: usize = 256;

/// A variable that has a law, and a position if it is a stream.
pub(super) type Draw = (u32, u32);

/// From the first bound up to the second, which is excluded. Truth values are 0 and 1.
type Span = (RBig, RBig);

/// The spans of the draws that have been split. Any other draw ranges over its whole support.
type Cell = Vec<(Draw, Span)>;

/// `slope * draw + offset`, with a slope that is not zero.
struct Line {
    draw: Draw,
    slope: RBig,
    offset: RBig,
}

#[derive(Clone)]
enum Known {
    Value(Val),
    Line(Rc<Line>),
    /// A stream that has a law, from this draw on.
    Stream(Draw),
}

enum Stop {
    /// The value differs on the two sides of this point.
    Split(Draw, RBig),
    OutOfReach,
}

struct Splitter<'a> {
    arena: &'a mut Arena,
    /// Gives the variables that are not drawn. With none, every variable that has a law is drawn.
    state: Option<&'a [Word]>,
    limit: usize,
    work: usize,
    cell: Cell,
    memo: FxHashMap<Id, Known>,
    furthest: u32,
}

/// Splits the draws that `terms` read into cells on which each term is constant, with every variable but the streams
/// that have a law as in `state`. Gives the probability of each cell, and a state within it. A term that is a stream
/// counts as constant where it is one shift of one stream.
///
/// `None` if there would be over `limit` cells, or if no finite split is in reach.
pub fn cells(arena: &mut Arena, state: &[Word], terms: &[Id], limit: usize) -> Option<Vec<(RBig, Vec<Word>)>> {
    let mut splitter = Splitter::new(arena, Some(state), limit);
    let found = splitter
        .split(|splitter| terms.iter().try_for_each(|&term| splitter.constant(term).map(drop)).map(|()| true))?;
    Some(found.iter().map(|cell| (splitter.mass(cell), splitter.inside(cell, state))).collect())
}

/// The probability that all of `conditions` hold. They may read only variables that have a law.
pub(super) fn probability(arena: &mut Arena, conditions: &[Id], limit: usize, work: &mut usize) -> Option<RBig> {
    let mut splitter = Splitter::new(arena, None, limit);
    splitter.work = splitter.work.min(*work);
    let allowed = splitter.work;
    let found = splitter.split(|splitter| {
        for &condition in conditions {
            if !splitter.holds(condition)? {
                return Ok(false);
            }
        }
        Ok(true)
    });
    *work -= allowed - splitter.work;
    Some(found?.iter().fold(RBig::ZERO, |sum, cell| sum + splitter.mass(cell)))
}

fn support(law: &Distribution) -> Span {
    match law {
        Distribution::Bernoulli(p) => (u8::from(p.is_one()).into(), (2 - u8::from(p.is_zero())).into()),
        Distribution::Uniform(Val::Rat(low), Val::Rat(high)) => (low.clone(), high.clone()),
        Distribution::Uniform(low, high) => {
            (low.ratio().unwrap_or_default(), high.ratio().unwrap_or_default() + RBig::ONE)
        }
    }
}

/// A point of a span, and for a `Rat` not one of its ends.
fn point(sort: Sort, (low, high): &Span) -> RBig {
    if sort == Sort::Rat { (low + high) / RBig::from(2u8) } else { low.clone() }
}

fn line(draw: Draw, slope: RBig, offset: RBig, sort: Sort) -> Known {
    if slope.is_zero() {
        Known::Value(of_number(sort, offset))
    } else {
        Known::Line(Rc::new(Line { draw, slope, offset }))
    }
}

impl<'a> Splitter<'a> {
    fn new(arena: &'a mut Arena, state: Option<&'a [Word]>, limit: usize) -> Splitter<'a> {
        let work = limit.saturating_add(256).saturating_mul(WORK_PER_CELL);
        Splitter { arena, state, limit, work, cell: Cell::new(), memo: FxHashMap::default(), furthest: 0 }
    }

    /// The cells for which `keep` says so. It is asked again for both halves of a cell that it cannot judge whole.
    fn split(&mut self, mut keep: impl FnMut(&mut Self) -> Result<bool, Stop>) -> Option<Vec<Cell>> {
        let (mut open, mut kept, mut count) = (vec![Cell::new()], Vec::new(), 1);
        while let Some(cell) = open.pop() {
            if count > self.limit {
                return None;
            }
            self.cell = cell;
            self.memo.clear();
            match keep(self) {
                Ok(wanted) => kept.extend(wanted.then(|| std::mem::take(&mut self.cell))),
                Err(Stop::OutOfReach) => return None,
                Err(Stop::Split(draw, at)) => {
                    let (low, high) = self.span(draw);
                    self.cell.retain(|(other, _)| *other != draw);
                    for half in [(at.clone(), high), (low, at)] {
                        open.push(self.cell.iter().cloned().chain([(draw, half)]).collect());
                    }
                    count += 1;
                }
            }
        }
        Some(kept)
    }

    fn law(&self, var: u32) -> Option<&Distribution> {
        let variable = &self.arena.vars()[var as usize];
        variable.distribution.as_ref().filter(|_| variable.sort.is_stream() || self.state.is_none())
    }

    fn sort(&self, (var, _): Draw) -> Sort {
        let sort = self.arena.vars()[var as usize].sort;
        sort.element().unwrap_or(sort)
    }

    fn span(&self, draw: Draw) -> Span {
        let split = self.cell.iter().find(|(other, _)| *other == draw).map(|(_, span)| span.clone());
        split.or_else(|| self.law(draw.0).map(support)).unwrap_or_default()
    }

    fn mass(&self, cell: &Cell) -> RBig {
        let share = |((var, _), (low, high)): &(Draw, Span)| match self.law(*var)? {
            Distribution::Bernoulli(p) => Some(if low.is_zero() { RBig::ONE - p } else { p.clone() }),
            law => Some(support(law)).map(|(least, most)| (high - low) / (most - least)),
        };
        cell.iter().filter_map(share).fold(RBig::ONE, |product, share| product * share)
    }

    fn inside(&mut self, cell: &Cell, state: &[Word]) -> Vec<Word> {
        let mut state = state.to_vec();
        for (var, word) in (0..).zip(&mut state) {
            let (Some(law), sort) = (self.law(var), self.sort((var, 0))) else { continue };
            let mut items = vec![of_number(sort, point(sort, &support(law))); self.furthest as usize + 1];
            for ((_, position), span) in cell.iter().filter(|((other, _), _)| *other == var) {
                items[*position as usize] = of_number(sort, point(sort, span));
            }
            *word = self.arena.heap.pack(Val::list(self.arena.vars()[var as usize].sort, items));
        }
        state
    }

    fn holds(&mut self, id: Id) -> Result<bool, Stop> {
        Ok(matches!(self.constant(id)?, Known::Value(Val::Bool(true))))
    }

    fn constant(&mut self, id: Id) -> Result<Known, Stop> {
        let known = self.eval(id)?;
        if let Known::Line(_) = known { Err(self.enumerate(&[known])) } else { Ok(known) }
    }

    /// Takes the next value off the discrete draw that has the fewest, of those behind `args`.
    fn enumerate(&self, args: &[Known]) -> Stop {
        let draws = args.iter().filter_map(|arg| if let Known::Line(line) = arg { Some(line.draw) } else { None });
        let spans = draws.filter(|&draw| self.sort(draw) != Sort::Rat).map(|draw| (draw, self.span(draw)));
        match spans.min_by_key(|(_, (low, high))| high - low) {
            Some((draw, (low, high))) if &high - &low <= self.limit.into() => Stop::Split(draw, low + RBig::ONE),
            _ => Stop::OutOfReach,
        }
    }

    fn draw(&self, draw: Draw) -> Result<Known, Stop> {
        match (self.sort(draw), self.span(draw)) {
            (sort, (low, high)) if sort != Sort::Rat && (&high - &low).is_one() => {
                Ok(Known::Value(of_number(sort, low)))
            }
            (Sort::Bool, _) => Err(Stop::Split(draw, RBig::ONE)),
            (sort, _) => Ok(line(draw, RBig::ONE, RBig::ZERO, sort)),
        }
    }

    fn eval(&mut self, id: Id) -> Result<Known, Stop> {
        if let Some(known) = self.memo.get(&id) {
            return Ok(known.clone());
        }
        self.work = self.work.checked_sub(1).ok_or(Stop::OutOfReach)?;
        let fixed = |value: Option<Val>| value.map(Known::Value).ok_or(Stop::OutOfReach);
        let known = match self.arena.head(id) {
            Head::Var(var) if self.law(var).is_none() => {
                return fixed(
                    self.state.and_then(|state| self.arena.heap.unpack(state[var as usize], self.arena.sort(id))),
                );
            }
            Head::Var(var) if self.arena.sort(id).is_stream() => return Ok(Known::Stream((var, 0))),
            Head::Var(var) => self.draw((var, 0))?,
            Head::Op(op) => deep(self.arena.size(id), || self.operator(id, op))?,
            Head::Call(_) => {
                let body = self.arena.inline(id);
                grow(|| self.eval(body))?
            }
            _ => return fixed(self.arena.value(id)),
        };
        self.memo.insert(id, known.clone());
        Ok(known)
    }

    fn operator(&mut self, id: Id, op: Op) -> Result<Known, Stop> {
        let (args, sort) = (Args::from_slice(self.arena.args(id)), self.arena.sort(id));
        if let Op::And | Op::Or | Op::Ite = op {
            let branch = match (op, self.holds(args[0])?) {
                (Op::And, false) => Id::FALSE,
                (Op::Or, true) => Id::TRUE,
                (Op::Ite, false) => args[2],
                _ => args[1],
            };
            return self.eval(branch);
        }
        let known: SmallVec<[Known; 3]> = args.iter().map(|&arg| self.eval(arg)).collect::<Result<_, _>>()?;
        let values: Option<SmallVec<[&Val; 3]>> =
            known.iter().map(|arg| if let Known::Value(value) = arg { Some(value) } else { None }).collect();
        if let Some(values) = values {
            let (value, _) = apply(op, &values, self.arena.heap.max_bits).ok_or(Stop::OutOfReach)?;
            return Ok(Known::Value(value));
        }
        match (&known[..], shift(self.arena, id)) {
            ([Known::Stream((var, start)), ..], Some((_, places))) => {
                let position = start.checked_add(places).filter(|&at| at < MAX_POSITION).ok_or(Stop::OutOfReach)?;
                self.furthest = self.furthest.max(position);
                if sort.is_stream() { Ok(Known::Stream((*var, position))) } else { self.draw((*var, position)) }
            }
            ([Known::Stream(a), Known::Stream(b)], _) if a == b => Ok(Known::Value(Val::Bool(op == Op::Eq))),
            _ => self.linear(op, &known, sort).unwrap_or_else(|| Err(self.enumerate(&known))),
        }
    }

    /// An operator on constants and lines over one draw, if the result is a line or changes at only a few points.
    fn linear(&self, op: Op, args: &[Known], sort: Sort) -> Option<Result<Known, Stop>> {
        let draw = args.iter().find_map(|arg| if let Known::Line(line) = arg { Some(line.draw) } else { None })?;
        let parts = |arg: &Known| match arg {
            Known::Value(value) => Some((RBig::ZERO, value.ratio()?)),
            Known::Line(line) if line.draw == draw => Some((line.slope.clone(), line.offset.clone())),
            _ => None,
        };
        let ((a, b), (c, d)) = (parts(&args[0])?, args.get(1).map_or(Some(Span::default()), parts)?);
        let (slope, offset) = match op {
            // Bit vectors wrap, so the only line among them is a draw itself, read as unsigned.
            _ if matches!(sort, Sort::Bv(_)) || matches!(op, Op::BvSlt | Op::BvSle) => return None,
            _ if op.is_comparison() => return Some(self.sign(op, draw, a - c, b - d)),
            Op::Floor if self.sort(draw) == Sort::Rat => return Some(self.floor(draw, a, b)),
            Op::ToRat | Op::ToNat => (a, b),
            Op::Neg => (-a, -b),
            Op::Add => (a + c, b + d),
            Op::Sub => (a - c, b - d),
            Op::Mul if a.is_zero() || c.is_zero() => (a * &d + c * &b, b * d),
            Op::Div if sort == Sort::Rat && c.is_zero() && !d.is_zero() => (a / &d, b / d),
            _ => return None,
        };
        let fits = [&slope, &offset].into_iter().all(|part| Val::Rat(part.clone()).bits() <= self.arena.heap.max_bits);
        Some(if fits { Ok(line(draw, slope, offset, sort)) } else { Err(Stop::OutOfReach) })
    }

    /// Compares `slope * draw + offset` with zero.
    fn sign(&self, op: Op, draw: Draw, slope: RBig, offset: RBig) -> Result<Known, Stop> {
        let holds = |at: &RBig| {
            let order = (&slope * at + &offset).cmp(&RBig::ZERO);
            match op {
                Op::Lt | Op::BvUlt => order.is_lt(),
                Op::Le | Op::BvUle => order.is_le(),
                Op::Gt => order.is_gt(),
                Op::Ge => order.is_ge(),
                _ => order.is_eq() == (op == Op::Eq),
            }
        };
        let (span, sort) = (self.span(draw), self.sort(draw));
        if !slope.is_zero() {
            let (root, within) = (-&offset / &slope, |at: &RBig| span.0 < *at && *at < span.1);
            let cut = if sort == Sort::Rat {
                Some(root).filter(within)
            } else {
                let changes = |at: &RBig| within(at) && holds(at) != holds(&(at - RBig::ONE));
                [root.ceil(), root.floor() + 1].into_iter().map(RBig::from).find(changes)
            };
            if let Some(at) = cut {
                return Err(Stop::Split(draw, at));
            }
        }
        Ok(Known::Value(Val::Bool(holds(&point(sort, &span)))))
    }

    fn floor(&self, draw: Draw, slope: RBig, offset: RBig) -> Result<Known, Stop> {
        let (low, high) = self.span(draw);
        let (first, last) = (&slope * low + &offset, &slope * high + &offset);
        let least = (&first).min(&last).floor();
        let next = RBig::from(&least + 1);
        if next < first.max(last) {
            Err(Stop::Split(draw, (next - offset) / slope))
        } else {
            Ok(Known::Value(Val::Int(least)))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{Bench, value};
    use super::*;

    /// The probability of `condition` by its cells, as text.
    fn measure(bench: &mut Bench, condition: Id, state: &[Word]) -> Option<String> {
        let found = cells(&mut bench.arena, state, &[condition], 1000)?;
        assert_eq!(found.iter().fold(RBig::ZERO, |sum, (mass, _)| sum + mass), RBig::ONE);
        let holding = found.iter().filter(|(_, state)| value(&mut bench.arena, condition, state) == Val::Bool(true));
        Some(holding.fold(RBig::ZERO, |sum, (mass, _)| sum + mass).to_string())
    }

    #[test]
    fn each_kind_of_draw_has_its_exact_measure_or_none() {
        let mut bench = Bench::new(0);
        for (text, expected) in [
            ("head(t) + nth(t, 1) = 2", Some("1/3")),
            ("head(t) = head(t)", Some("1")),
            ("head(coins) && !head(tail(coins))", Some("2/9")),
            ("head(unit) <= 0.25 || head(unit) = 0.5", Some("1/4")),
            ("1.0 - 3.0 * head(unit) > head(unit)", Some("1/4")),
            ("floor(6.0 * head(unit)) % 3 = 1", Some("1/3")),
            ("head(unit) * 2.0 < to_rat(head(t))", Some("1/2")),
            ("head(ite(head(coins), tail(t), t)) = nth(t, 1)", Some("5/9")),
            ("bvult(head(wide), 1073741824#32)", Some("1/4")),
            ("head(wide) = 7#32", Some("1/4294967296")),
            ("head(wide) * head(wide) = 1#32", None),
            ("head(unit) < nth(unit, 1)", None),
            ("head(unit) * head(unit) < 0.5", None),
        ] {
            let (condition, state) = (bench.read(text), bench.state());
            assert_eq!(measure(&mut bench, condition, &state).as_deref(), expected, "{text}");
        }
    }

    #[test]
    fn cells_agree_with_counting_every_sequence_of_draws() {
        let (mut bench, mut split) = (Bench::new(2), 0);
        let stream = bench.arena.var_named("t").unwrap();
        let [x, y] = ["nth(t, 1)", "2 * head(t) - 1"].map(|text| bench.read(text));
        let mut sigma = bench.arena.identity();
        sigma[..2].copy_from_slice(&[x, y]);
        for _ in 0..1500 {
            let (term, mut state) = (bench.term(Sort::Bool, 3), bench.state());
            let condition = bench.arena.substitute(term, &sigma);
            let Some(found) = cells(&mut bench.arena, &state, &[condition], 1000) else { continue };
            let length =
                bench.arena.heap.unpack(found[0].1[stream], Bench::SORTS[5]).unwrap().items().unwrap().len() as u32;
            let count = (0..3u32.pow(length)).filter(|number| {
                let draws = (0..length).map(|place| Val::int(number / 3u32.pow(place) % 3)).collect();
                state[stream] = bench.arena.heap.pack(Val::list(Bench::SORTS[5], draws));
                value(&mut bench.arena, condition, &state) == Val::Bool(true)
            });
            let counted = (RBig::from(count.count()) / RBig::from(3u32.pow(length))).to_string();
            assert_eq!(measure(&mut bench, condition, &state), Some(counted), "{}", bench.arena.show(condition));
            split += usize::from(found.len() > 1);
        }
        assert!(split > 100, "{split}");
    }
}

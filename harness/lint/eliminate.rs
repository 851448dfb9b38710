//! Fourier–Motzkin elimination: whether some inequalities contradict each other, and else a point that may fit them.

use super::linear::{Inequality, Quantities, QuantityId, are_short, is_short, sum};
use crate::interval::{Border, Interval, midway};
use crate::term::grow;
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// The most rows that eliminating one quantity may add.
const MOST_ADDED: usize = 256;
/// How many values are tried for one quantity, and for all together, before settling for a point that does not fit.
const TRIES_FOR_ONE: usize = 12;
const TRIES_FOR_ALL: usize = 128;

/// Values of some quantities, in their order.
pub type Point = BTreeMap<QuantityId, RBig>;

/// A quantity that was eliminated, and the rows that it stood in.
struct Elimination {
    quantity: QuantityId,
    rows: Vec<Inequality>,
}

/// `None` if the rows cannot hold together. A point is only a guess: it may miss them, or not be what terms can be.
/// Adds the rows that it handles to `work`.
pub fn solve(mut rows: Vec<Inequality>, quantities: &Quantities, work: &mut usize) -> Option<Point> {
    let mut mentioned: Vec<QuantityId> =
        rows.iter().flat_map(|row| &row.terms).map(|(quantity, _)| *quantity).collect();
    mentioned.sort_unstable();
    mentioned.dedup();
    rows.extend(mentioned.iter().flat_map(|&quantity| quantities[quantity].bounds.clone()));
    let mut eliminations = eliminate(rows, quantities, work)?;
    // A quantity that cancelled out is free, but an equation over the integers may need it to be other than zero.
    for quantity in mentioned {
        if eliminations.iter().all(|elimination| elimination.quantity != quantity) {
            eliminations.push(Elimination { quantity, rows: Vec::new() });
        }
    }
    let mut point = Point::new();
    let mut tries = TRIES_FOR_ALL;
    assign(&eliminations, quantities, &mut point, &mut tries);
    Some(point)
}

/// `None` if a contradiction turns up.
fn eliminate(mut rows: Vec<Inequality>, quantities: &Quantities, work: &mut usize) -> Option<Vec<Elimination>> {
    let mut eliminations = Vec::new();
    loop {
        *work += rows.len();
        if rows.iter().any(|row| row.constant_truth() == Some(false)) {
            return None;
        }
        rows.sort();
        rows.dedup_by(|weaker, stronger| stronger.implies(weaker));
        let Some((added, quantity)) = cheapest(&rows) else { return Some(eliminations) };
        let own: Vec<Inequality> = rows.extract_if(.., |row| row.coefficient(quantity).is_some()).collect();
        // Leaving rows out only loses contradictions.
        if added <= MOST_ADDED {
            for upper in &own {
                let combined = own.iter().filter_map(|lower| combine(upper, lower, quantity));
                rows.extend(combined.map(|row| row.normal(quantities)));
            }
        }
        eliminations.push(Elimination { quantity, rows: own });
    }
}

/// The fewest rows that eliminating one quantity adds, and that quantity.
fn cheapest(rows: &[Inequality]) -> Option<(usize, QuantityId)> {
    #[derive(Default)]
    struct BoundCounts {
        upper: usize,
        lower: usize,
    }
    let mut counts: BTreeMap<QuantityId, BoundCounts> = BTreeMap::new();
    for (quantity, coefficient) in rows.iter().flat_map(|row| &row.terms) {
        let count = counts.entry(*quantity).or_default();
        if *coefficient < RBig::ZERO {
            count.lower += 1;
        } else {
            count.upper += 1;
        }
    }
    counts.into_iter().map(|(quantity, count)| (count.upper * count.lower, quantity)).min()
}

/// What an upper and a lower bound on a quantity say without it.
fn combine(upper: &Inequality, lower: &Inequality, quantity: QuantityId) -> Option<Inequality> {
    let positive = upper.coefficient(quantity).filter(|own| **own > RBig::ZERO)?;
    let negative = lower.coefficient(quantity).filter(|own| **own < RBig::ZERO)?;
    let factor = -(positive / negative);
    let terms = sum(&upper.terms, &factor, &lower.terms);
    let at = &upper.border.at + &factor * &lower.border.at;
    // The sum is strict if either part is.
    let beside = upper.border.beside.min(lower.border.beside);
    (is_short(&at) && are_short(&terms)).then_some(Inequality { terms, border: Border { at, beside } })
}

/// Chooses values from the last elimination back, each as near to zero as the others allow. Says whether all fit.
fn assign(eliminations: &[Elimination], quantities: &Quantities, point: &mut Point, tries: &mut usize) -> bool {
    let Some((last, earlier)) = eliminations.split_last() else { return true };
    let room = last.room(point);
    let nearest = integer_towards_zero(&room);
    let mut values: Vec<RBig> = offsets().map(|offset| &nearest + RBig::from(offset)).collect();
    if let (Some(low), Some(high)) = (&room.low, &room.high)
        && !quantities[last.quantity].whole
    {
        values.push(midway(&low.at, &high.at));
    }
    for value in values.into_iter().filter(|value| room.contains(value)).take(TRIES_FOR_ONE) {
        point.insert(last.quantity, value);
        if grow(|| assign(earlier, quantities, point, tries)) {
            return true;
        }
        if *tries == 0 {
            return false;
        }
        *tries -= 1;
    }
    point.entry(last.quantity).or_insert(nearest);
    false
}

/// 0, 1, -1, 2, and so on, with enough on either side for all tries.
fn offsets() -> impl Iterator<Item = i64> {
    (0..TRIES_FOR_ONE as i64).flat_map(|distance| [-distance, distance + 1])
}

/// Zero, or else the integer at the end that faces it.
fn integer_towards_zero(room: &Interval) -> RBig {
    match (&room.low, &room.high) {
        (Some(low), _) if low.is_above(&RBig::ZERO) => low.at.ceil().into(),
        (_, Some(high)) if !high.is_above(&RBig::ZERO) => high.at.floor().into(),
        _ => RBig::ZERO,
    }
}

impl Elimination {
    /// Where the rows let the quantity lie, with the others as in `point`. One that has no value yet is given zero.
    fn room(&self, point: &mut Point) -> Interval {
        let mut room = Interval::ALL;
        for row in &self.rows {
            let Some(own) = row.coefficient(self.quantity) else { continue };
            let mut left = row.border.at.clone();
            for (other, coefficient) in row.terms.iter().filter(|(other, _)| *other != self.quantity) {
                left -= coefficient * &*point.entry(*other).or_default();
            }
            let below = |at: RBig| Interval { low: None, high: Some(Border { at, beside: row.border.beside }) };
            room.meet(&if *own > RBig::ZERO { below(left / own) } else { below(left / -own).negated() });
        }
        room
    }
}

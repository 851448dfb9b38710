//! Fourier–Motzkin elimination: whether some inequalities contradict each other, and else a point that may fit them.

use super::linear::{Cut, Quantity, Row, is_short, sum};
use dashu_ratio::RBig;
use std::collections::BTreeMap;

/// The most rows that eliminating one quantity may add.
const MAX_ROWS: usize = 256;
/// How many values are tried for a whole quantity, and for all together, before settling for a point that does not fit.
const TRIES: (usize, usize) = (12, 128);

/// Values of some quantities, in their order.
pub type Point = BTreeMap<usize, RBig>;

/// `None` if the rows cannot hold together. A point is only a guess: it may miss them, or not be what terms can be.
/// Adds the rows that it handles to `work`.
pub fn solve(mut rows: Vec<Row>, quantities: &[Quantity], work: &mut usize) -> Option<Point> {
    let mut open: Vec<usize> = rows.iter().flat_map(|row| &row.terms).map(|(quantity, _)| *quantity).collect();
    open.sort_unstable();
    open.dedup();
    rows.extend(open.iter().flat_map(|&quantity| quantities[quantity].bounds.clone()));
    let mut stages: Vec<(usize, Vec<Row>)> = Vec::new();
    loop {
        *work += rows.len();
        if rows.iter().any(|row| row.terms.is_empty() && !row.cut.admits(&RBig::ZERO)) {
            return None;
        }
        rows.sort_by(|a, b| (&a.terms, &a.cut).cmp(&(&b.terms, &b.cut)));
        rows.dedup_by(|weaker, stronger| weaker.terms == stronger.terms);
        let mut signs: BTreeMap<usize, [usize; 2]> = BTreeMap::new();
        for (quantity, coefficient) in rows.iter().flat_map(|row| &row.terms) {
            signs.entry(*quantity).or_default()[usize::from(*coefficient < RBig::ZERO)] += 1;
        }
        let cheapest = signs.into_iter().map(|(quantity, [upper, lower])| (upper * lower, quantity)).min();
        let Some((added, quantity)) = cheapest else { break };
        let (own, others): (Vec<Row>, _) = rows.into_iter().partition(|row| coefficient(row, quantity).is_some());
        rows = others;
        // Leaving rows out only loses contradictions.
        if added <= MAX_ROWS {
            let pairs = own.iter().flat_map(|upper| own.iter().map(move |lower| (upper, lower)));
            rows.extend(
                pairs.filter_map(|(upper, lower)| combine(upper, lower, quantity)).map(|r| r.normal(quantities)),
            );
        }
        stages.push((quantity, own));
    }
    // A quantity that cancelled out is free, but an equation over the integers may need it to be other than zero.
    open.retain(|quantity| stages.iter().all(|(eliminated, _)| eliminated != quantity));
    stages.extend(open.into_iter().map(|quantity| (quantity, Vec::new())));
    let (mut point, mut tries) = (Point::new(), TRIES.1);
    assign(&stages, quantities, &mut point, &mut tries);
    Some(point)
}

fn coefficient(row: &Row, quantity: usize) -> Option<&RBig> {
    row.terms.iter().find(|(own, _)| *own == quantity).map(|(_, coefficient)| coefficient)
}

/// What an upper and a lower bound on a quantity say without it.
fn combine(upper: &Row, lower: &Row, quantity: usize) -> Option<Row> {
    let above = coefficient(upper, quantity).filter(|above| **above > RBig::ZERO)?;
    let factor = -(above / coefficient(lower, quantity).filter(|below| **below < RBig::ZERO)?);
    let limit = &upper.cut.limit + &factor * &lower.cut.limit;
    let terms = sum(&upper.terms, &factor, &lower.terms);
    (is_short(&limit) && terms.iter().all(|(_, coefficient)| is_short(coefficient)))
        .then_some(Row { terms, cut: Cut { limit, inclusive: upper.cut.inclusive && lower.cut.inclusive } })
}

/// Chooses values from the last stage back, each as near to zero as the others allow. Says whether all fit.
fn assign(stages: &[(usize, Vec<Row>)], quantities: &[Quantity], point: &mut Point, tries: &mut usize) -> bool {
    let Some(((quantity, rows), earlier)) = stages.split_last() else { return true };
    // The value must lie above the first cut and below the second.
    let (mut low, mut high) = (None::<Cut>, None::<Cut>);
    for row in rows {
        let known = row.terms.iter().filter(|(other, _)| other != quantity);
        let rest = known.fold(RBig::ZERO, |rest, (other, factor)| rest + factor * &*point.entry(*other).or_default());
        let Some(own) = coefficient(row, *quantity) else { continue };
        let limit = (&row.cut.limit - rest) / own;
        if *own > RBig::ZERO {
            high = high.into_iter().chain([Cut { limit, inclusive: row.cut.inclusive }]).min();
        } else {
            low = low.max(Some(Cut { limit, inclusive: !row.cut.inclusive }));
        }
    }
    let fits = |value: &RBig| {
        low.as_ref().is_none_or(|low| !low.admits(value)) && high.as_ref().is_none_or(|high| high.admits(value))
    };
    let nearest = match (&low, &high) {
        (Some(low), _) if low.admits(&RBig::ZERO) => RBig::from(low.limit.ceil()),
        (_, Some(high)) if !high.admits(&RBig::ZERO) => RBig::from(high.limit.floor()),
        _ => RBig::ZERO,
    };
    let around =
        (0..2 * TRIES.0 as i64).map(|step| &nearest + RBig::from(if step % 2 == 0 { -step / 2 } else { step / 2 + 1 }));
    let between = low.as_ref().zip(high.as_ref()).filter(|_| !quantities[*quantity].whole);
    let middle = between.into_iter().map(|(low, high)| (&low.limit + &high.limit) / RBig::from(2u8));
    for value in around.chain(middle).filter(fits).take(TRIES.0) {
        point.insert(*quantity, value);
        if crate::term::grow(|| assign(earlier, quantities, point, tries)) {
            return true;
        }
        if *tries == 0 {
            return false;
        }
        *tries -= 1;
    }
    point.entry(*quantity).or_insert(nearest);
    false
}

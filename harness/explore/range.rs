//! Intervals of rationals.

use crate::term::{Distribution, Op, Val};
use dashu_ratio::RBig;

/// A number, moved up (1) or down (-1) by less than any other number. So an open end compares as a closed one does.
pub type End = (RBig, i8);

/// Longer numbers are not multiplied, since repeated squaring would make them huge.
const PRODUCT_BITS: usize = 128;

/// A missing end is infinite.
#[derive(Clone, Debug, Default)]
pub struct Range {
    pub low: Option<End>,
    pub high: Option<End>,
}

impl Range {
    pub fn point(value: RBig) -> Range {
        Range { low: Some((value.clone(), 0)), high: Some((value, 0)) }
    }

    pub fn from(low: RBig) -> Range {
        Range { low: Some((low, 0)), high: None }
    }

    pub fn of_law(law: &Distribution) -> Range {
        let Distribution::Uniform(low, high) = law else { return Range::default() };
        let excluded = i8::from(matches!(high, Val::Rat(_)));
        Range { low: low.ratio().map(|low| (low, 0)), high: high.ratio().map(|high| (high, -excluded)) }
    }

    /// The numbers `n` with `n op bound`, as far as they are an interval. `whole` says that only integers count.
    pub fn satisfying(op: Op, bound: &RBig, whole: bool) -> Range {
        let end =
            |nudge: i8| Some(if whole && nudge != 0 { (bound + RBig::from(nudge), 0) } else { (bound.clone(), nudge) });
        match op {
            Op::Lt => Range { low: None, high: end(-1) },
            Op::Le => Range { low: None, high: end(0) },
            Op::Gt => Range { low: end(1), high: None },
            Op::Ge => Range { low: end(0), high: None },
            Op::Eq => Range::point(bound.clone()),
            _ => Range::default(),
        }
    }

    pub fn meet(&mut self, other: &Range) {
        if other.low > self.low {
            self.low.clone_from(&other.low);
        }
        if other.high.is_some() && (self.high.is_none() || other.high < self.high) {
            self.high.clone_from(&other.high);
        }
    }

    pub fn negated(self) -> Range {
        let negate = |(value, nudge): End| (-value, -nudge);
        Range { low: self.high.map(negate), high: self.low.map(negate) }
    }

    pub fn plus(self, other: Range) -> Range {
        let add = |(a, b): (End, End)| (a.0 + b.0, (a.1 + b.1).signum());
        Range { low: self.low.zip(other.low).map(add), high: self.high.zip(other.high).map(add) }
    }

    /// The product if each factor keeps one sign, and otherwise every number.
    pub fn times(self, other: Range) -> Range {
        let positive = |range: Range| match (range.holds(Op::Ge, &RBig::ZERO), range.holds(Op::Le, &RBig::ZERO)) {
            (Some(true), _) => Some((range, false)),
            (_, Some(true)) => Some((range.negated(), true)),
            _ => None,
        };
        let Some(((a, first), (b, second))) = positive(self).zip(positive(other)) else { return Range::default() };
        let multiply = |(a, b): (End, End)| {
            let short = [&a.0, &b.0].into_iter().all(|factor| Val::Rat(factor.clone()).bits() <= PRODUCT_BITS);
            short.then(|| (a.0 * b.0, 0))
        };
        let low = a.low.zip(b.low).and_then(multiply).or(Some((RBig::ZERO, 0)));
        let product = Range { low, high: a.high.zip(b.high).and_then(multiply) };
        if first == second { product } else { product.negated() }
    }

    /// Whether `n op bound` holds, if that is the same for every `n` of the range.
    pub fn holds(&self, op: Op, bound: &RBig) -> Option<bool> {
        let side = |end: &Option<End>| end.as_ref().map(|(value, nudge)| value.cmp(bound).then(nudge.cmp(&0)));
        let (low, high) = (side(&self.low), side(&self.high));
        let (above, at_least) = (low.is_some_and(|low| low.is_gt()), low.is_some_and(|low| low.is_ge()));
        let (below, at_most) = (high.is_some_and(|high| high.is_lt()), high.is_some_and(|high| high.is_le()));
        let (always, never) = match op {
            Op::Lt => (below, at_least),
            Op::Le => (at_most, above),
            Op::Gt => (above, at_most),
            Op::Ge => (at_least, below),
            Op::Eq => (at_least && at_most, above || below),
            _ => (above || below, at_least && at_most),
        };
        (always || never).then_some(always)
    }

    /// The nearer end if `value` lies past it, and else `value`.
    pub fn clamp(&self, value: RBig) -> RBig {
        let past = self.low.iter().find(|low| value < low.0).or(self.high.iter().find(|high| high.0 < value));
        past.map_or(value, |(end, _)| end.clone())
    }

    /// A member near zero.
    pub fn simplest(&self) -> RBig {
        let zero = (RBig::ZERO, 0);
        let (near, far) = match (&self.low, &self.high) {
            (Some(low), far) if *low > zero => (low, far),
            (far, Some(high)) if *high < zero => (high, far),
            _ => return zero.0,
        };
        match far {
            Some((far, _)) if near.1 != 0 => (&near.0 + far) / RBig::from(2u8),
            _ if near.1 == 0 => near.0.clone(),
            _ => &near.0 + RBig::from(near.1),
        }
    }
}

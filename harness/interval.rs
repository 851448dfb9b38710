//! Intervals of rationals.

use crate::term::{Distribution, Op, Val};
use dashu_ratio::RBig;

/// Longer numbers are not multiplied, since repeated squaring would make them huge.
const PRODUCT_BITS: usize = 128;

/// A place between numbers: just below `at`, or just above it. Borders are ordered as those places, so open and closed
/// ends need no cases of their own.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Border {
    pub at: RBig,
    pub beside: Beside,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Beside {
    Below,
    Above,
}

impl Border {
    pub fn below(at: RBig) -> Border {
        Border { at, beside: Beside::Below }
    }

    pub fn above(at: RBig) -> Border {
        Border { at, beside: Beside::Above }
    }

    pub fn is_above(&self, number: &RBig) -> bool {
        *number < self.at || (*number == self.at && self.beside == Beside::Above)
    }

    /// Its mirror image in zero.
    pub fn negated(&self) -> Border {
        match self.beside {
            Beside::Below => Border::above(-&self.at),
            Beside::Above => Border::below(-&self.at),
        }
    }

    /// The greatest integer below the border.
    pub fn integer_below(&self) -> RBig {
        match self.beside {
            Beside::Below => (self.at.ceil() - 1u8).into(),
            Beside::Above => self.at.floor().into(),
        }
    }

    /// The least integer above the border.
    pub fn integer_above(&self) -> RBig {
        self.integer_below() + RBig::ONE
    }
}

/// The numbers between two borders. A missing one is infinitely far.
#[derive(Clone, Debug, Default)]
pub struct Interval {
    pub low: Option<Border>,
    pub high: Option<Border>,
}

impl Interval {
    pub const ALL: Interval = Interval { low: None, high: None };

    pub fn closed(low: RBig, high: RBig) -> Interval {
        Interval { low: Some(Border::below(low)), high: Some(Border::above(high)) }
    }

    /// From `low` up to `high`, which is excluded.
    pub fn half_open(low: RBig, high: RBig) -> Interval {
        Interval { low: Some(Border::below(low)), high: Some(Border::below(high)) }
    }

    pub fn point(number: RBig) -> Interval {
        Interval::closed(number.clone(), number)
    }

    pub fn not_negative() -> Interval {
        Interval { low: Some(Border::below(RBig::ZERO)), high: None }
    }

    /// The numbers that can be drawn. Truth values count as 0 and 1.
    pub fn support(distribution: &Distribution) -> Interval {
        match distribution {
            Distribution::Bernoulli(p) => Interval::closed(u8::from(p.is_one()).into(), u8::from(!p.is_zero()).into()),
            Distribution::Uniform(Val::Rat(low), Val::Rat(high)) => Interval::half_open(low.clone(), high.clone()),
            Distribution::Uniform(low, high) => {
                Interval { low: low.ratio().map(Border::below), high: high.ratio().map(Border::above) }
            }
        }
    }

    /// The numbers `n` with `n op bound`, or all if those are no interval.
    pub fn satisfying(op: Op, bound: &RBig) -> Interval {
        let bound = bound.clone();
        match op {
            Op::Lt => Interval { low: None, high: Some(Border::below(bound)) },
            Op::Le => Interval { low: None, high: Some(Border::above(bound)) },
            Op::Gt => Interval { low: Some(Border::above(bound)), high: None },
            Op::Ge => Interval { low: Some(Border::below(bound)), high: None },
            Op::Eq => Interval::point(bound),
            _ => Interval::ALL,
        }
    }

    /// The closed interval that has the same integers.
    pub fn integers(&self) -> Interval {
        Interval {
            low: self.low.as_ref().map(|low| Border::below(low.integer_above())),
            high: self.high.as_ref().map(|high| Border::above(high.integer_below())),
        }
    }

    /// Where it begins and ends, if it is bounded.
    pub fn ends(&self) -> Option<[&RBig; 2]> {
        Some([&self.low.as_ref()?.at, &self.high.as_ref()?.at])
    }

    pub fn length(&self) -> Option<RBig> {
        self.ends().map(|[low, high]| high - low)
    }

    /// The part below `border`, and the part above it.
    pub fn split(self, border: Border) -> [Interval; 2] {
        [Interval { low: self.low, high: Some(border.clone()) }, Interval { low: Some(border), high: self.high }]
    }

    pub fn contains(&self, number: &RBig) -> bool {
        self.low.as_ref().is_none_or(|low| !low.is_above(number))
            && self.high.as_ref().is_none_or(|high| high.is_above(number))
    }

    /// Keeps what is in `other` too.
    pub fn meet(&mut self, other: &Interval) {
        if other.low > self.low {
            self.low.clone_from(&other.low);
        }
        if other.high.is_some() && (self.high.is_none() || other.high < self.high) {
            self.high.clone_from(&other.high);
        }
    }

    pub fn negated(&self) -> Interval {
        Interval { low: self.high.as_ref().map(Border::negated), high: self.low.as_ref().map(Border::negated) }
    }

    /// Holds each sum of a member of each. An end is open if that of either part is.
    pub fn plus(self, other: Interval) -> Interval {
        let low = self.low.zip(other.low).map(|(a, b)| Border { at: a.at + b.at, beside: a.beside.max(b.beside) });
        let high = self.high.zip(other.high).map(|(a, b)| Border { at: a.at + b.at, beside: a.beside.min(b.beside) });
        Interval { low, high }
    }

    /// Holds each product of a member of each. It says nothing unless both factors have a known sign.
    pub fn times(&self, other: &Interval) -> Interval {
        let is = |factor: &Interval, op: Op| factor.holds(op, &RBig::ZERO) == Some(true);
        if is(self, Op::Ge) && is(other, Op::Ge) {
            let low = product(&self.low, &other.low).unwrap_or(RBig::ZERO);
            Interval { low: Some(Border::below(low)), high: product(&self.high, &other.high).map(Border::above) }
        } else if !is(self, Op::Ge) && is(self, Op::Le) {
            self.negated().times(other).negated()
        } else if !is(other, Op::Ge) && is(other, Op::Le) {
            self.times(&other.negated()).negated()
        } else {
            Interval::ALL
        }
    }

    /// Whether `n op bound` holds, if that is the same for every member `n`.
    pub fn holds(&self, op: Op, bound: &RBig) -> Option<bool> {
        let above = self.low.as_ref().is_some_and(|low| low.is_above(bound));
        let at_least = self.low.as_ref().is_some_and(|low| low.at >= *bound);
        let below = self.high.as_ref().is_some_and(|high| !high.is_above(bound));
        let at_most = self.high.as_ref().is_some_and(|high| high.at <= *bound);
        let verdict = |always: bool, never: bool| (always || never).then_some(always);
        match op {
            Op::Lt => verdict(below, at_least),
            Op::Le => verdict(at_most, above),
            Op::Gt => verdict(above, at_most),
            Op::Ge => verdict(at_least, below),
            Op::Eq => verdict(at_least && at_most, above || below),
            Op::Ne => verdict(above || below, at_least && at_most),
            _ => None,
        }
    }

    /// The nearer end if `number` lies past it, and else `number`.
    pub fn clamp(&self, number: RBig) -> RBig {
        match (&self.low, &self.high) {
            (Some(low), _) if number < low.at => low.at.clone(),
            (_, Some(high)) if high.at < number => high.at.clone(),
            _ => number,
        }
    }

    /// A member near zero.
    pub fn simplest(&self) -> RBig {
        let zero = RBig::ZERO;
        match (&self.low, &self.high) {
            (Some(low), high) if low.is_above(&zero) => match (low.beside, high) {
                (Beside::Below, _) => low.at.clone(),
                (Beside::Above, Some(high)) => midway(&low.at, &high.at),
                (Beside::Above, None) => &low.at + RBig::ONE,
            },
            (_, Some(high)) if !high.is_above(&zero) => -self.negated().simplest(),
            _ => zero,
        }
    }
}

pub fn midway(a: &RBig, b: &RBig) -> RBig {
    (a + b) / RBig::from(2u8)
}

/// `None` if a factor is infinite or long.
fn product(a: &Option<Border>, b: &Option<Border>) -> Option<RBig> {
    let (a, b) = a.as_ref().zip(b.as_ref())?;
    let is_short = |factor: &Border| Val::Rat(factor.at.clone()).bits() <= PRODUCT_BITS;
    (is_short(a) && is_short(b)).then(|| &a.at * &b.at)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Those whose ends are open, closed or missing, at -2, 0 or 1.
    fn intervals() -> Vec<Interval> {
        let borders =
            [-2, 0, 1].map(RBig::from).into_iter().flat_map(|at| [Border::below(at.clone()), Border::above(at)]);
        let ends: Vec<Option<Border>> = borders.map(Some).chain([None]).collect();
        ends.iter().flat_map(|low| ends.iter().map(|high| Interval { low: low.clone(), high: high.clone() })).collect()
    }

    fn members(interval: &Interval) -> Vec<RBig> {
        (-6..=6).map(|halves| RBig::from(halves) / RBig::from(2)).filter(|number| interval.contains(number)).collect()
    }

    #[test]
    fn arithmetic_holds_the_results_of_all_members() {
        for first in intervals() {
            for second in intervals() {
                let sum = first.clone().plus(second.clone());
                let product = first.times(&second);
                for a in members(&first) {
                    assert!(first.negated().contains(&-&a));
                    assert!(members(&second).iter().all(|b| sum.contains(&(&a + b)) && product.contains(&(&a * b))));
                }
            }
        }
    }

    #[test]
    fn what_is_said_of_an_interval_is_true_of_its_members() {
        for interval in intervals() {
            for member in members(&interval) {
                assert!(interval.contains(&interval.simplest()), "{interval:?}");
                assert!(!member.is_int() || interval.integers().contains(&member), "{interval:?}");
                for op in [Op::Lt, Op::Le, Op::Gt, Op::Ge, Op::Eq] {
                    let actual = Interval::satisfying(op, &RBig::ZERO).contains(&member);
                    assert_ne!(interval.holds(op, &RBig::ZERO), Some(!actual), "{op:?} {interval:?}");
                }
            }
        }
    }
}

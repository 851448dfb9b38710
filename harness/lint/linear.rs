//! Linear forms and inequalities over *quantities*: numbers about which nothing else is known but their bounds.

use crate::term::Id;
use dashu_int::ops::{Abs, BitTest};
use dashu_ratio::RBig;

/// Quantities by their number, in order, each with a coefficient that is not zero.
pub type Terms = Vec<(usize, RBig)>;

#[derive(Clone, Debug)]
pub struct Quantity {
    /// The term that it is the value of, unless it is a product. A truth value counts as 0 or 1.
    pub term: Option<Id>,
    /// The quantities that it is the product of, in order; or itself alone.
    pub factors: Vec<usize>,
    pub whole: bool,
    /// What its sort, its operator or its law says about it.
    pub bounds: Vec<Row>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    pub terms: Terms,
    pub constant: RBig,
}

impl Linear {
    pub fn constant(constant: impl Into<RBig>) -> Linear {
        Linear { terms: Vec::new(), constant: constant.into() }
    }

    pub fn quantity(quantity: usize) -> Linear {
        Linear { terms: vec![(quantity, RBig::ONE)], constant: RBig::ZERO }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: &RBig, other: &Linear) -> Linear {
        Linear { terms: sum(&self.terms, factor, &other.terms), constant: &self.constant + factor * &other.constant }
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus(&RBig::NEG_ONE, other)
    }

    /// Whether further arithmetic on it stays cheap.
    pub fn is_small(&self) -> bool {
        self.terms.len() <= 64 && self.terms.iter().map(|(_, factor)| factor).chain([&self.constant]).all(is_short)
    }
}

pub fn is_short(number: &RBig) -> bool {
    number.numerator().bit_len() + number.denominator().bit_len() <= 2048
}

pub fn sum(left: &Terms, factor: &RBig, right: &Terms) -> Terms {
    let mut terms = left.clone();
    for (quantity, coefficient) in right {
        match terms.binary_search_by_key(quantity, |(own, _)| *own) {
            Ok(at) => terms[at].1 += factor * coefficient,
            Err(at) => terms.insert(at, (*quantity, factor * coefficient)),
        }
    }
    terms.retain(|(_, coefficient)| !coefficient.is_zero());
    terms
}

/// A place between numbers: just below `limit`, or just above it if `inclusive`. Cuts are ordered as those places.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cut {
    pub limit: RBig,
    pub inclusive: bool,
}

impl Cut {
    pub fn admits(&self, value: &RBig) -> bool {
        *value < self.limit || (self.inclusive && *value == self.limit)
    }
}

/// The statement that the sum of `terms` lies below `cut`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    pub terms: Terms,
    pub cut: Cut,
}

impl Row {
    /// `form < 0`, or `form <= 0`.
    pub fn negative(form: Linear, inclusive: bool) -> Row {
        Row { terms: form.terms, cut: Cut { limit: -form.constant, inclusive } }
    }

    pub fn negated(&self) -> Row {
        let terms = self.terms.iter().map(|(quantity, coefficient)| (*quantity, -coefficient)).collect();
        Row { terms, cut: Cut { limit: -&self.cut.limit, inclusive: !self.cut.inclusive } }
    }

    /// The same statement with coprime whole coefficients, and over whole quantities with a whole, inclusive limit.
    /// Multiples of one form then have equal or opposite terms, and no cut falls between two integers.
    pub fn normal(mut self, quantities: &[Quantity]) -> Row {
        let Some((_, first)) = self.terms.first() else { return self };
        let mut scale = RBig::ONE / first.clone().abs();
        for (_, coefficient) in &self.terms[1..] {
            scale *= RBig::from((coefficient * &scale).denominator().clone());
        }
        if !scale.is_one() {
            self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient *= &scale);
            self.cut.limit *= scale;
        }
        if self.terms.iter().all(|(quantity, _)| quantities[*quantity].whole) {
            let Cut { limit, inclusive } = self.cut;
            let limit = if inclusive { limit.floor() } else { limit.ceil() - 1u8 };
            self.cut = Cut { limit: limit.into(), inclusive: true };
        }
        self
    }
}

//! Linear forms and inequalities over *quantities*: numbers about which nothing else is known but their bounds.

use crate::interval::{Beside, Border};
use crate::term::{Id, id_type};
use dashu_int::ops::{Abs, BitTest};
use dashu_ratio::RBig;
use typed_index_collections::TiVec;

/// Arithmetic on a form of more terms, or on a number of more bits, would not stay cheap.
const MOST_TERMS: usize = 64;
const MOST_BITS: usize = 2048;

id_type! {
    QuantityId
}

#[derive(Clone, Debug)]
pub struct Quantity {
    /// The term that it is the value of, unless it is a product. A truth value counts as 0 or 1.
    pub term: Option<Id>,
    /// The quantities that it is the product of, in order; or itself alone.
    pub factors: Vec<QuantityId>,
    pub whole: bool,
    /// What its sort, its operator or its distribution says about it.
    pub bounds: Vec<Inequality>,
}

pub type Quantities = TiVec<QuantityId, Quantity>;

/// Quantities in order, each with a coefficient that is not zero.
pub type Summands = Vec<(QuantityId, RBig)>;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    pub terms: Summands,
    pub constant: RBig,
}

impl Linear {
    pub fn constant(constant: impl Into<RBig>) -> Linear {
        Linear { terms: Vec::new(), constant: constant.into() }
    }

    pub fn quantity(quantity: QuantityId) -> Linear {
        Linear { terms: vec![(quantity, RBig::ONE)], constant: RBig::ZERO }
    }

    /// `self + factor * other`.
    pub fn plus_times(&self, factor: &RBig, other: &Linear) -> Linear {
        Linear { terms: sum(&self.terms, factor, &other.terms), constant: &self.constant + factor * &other.constant }
    }

    pub fn plus(&self, other: &Linear) -> Linear {
        self.plus_times(&RBig::ONE, other)
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus_times(&RBig::NEG_ONE, other)
    }

    /// Whether further arithmetic on it stays cheap.
    pub fn is_small(&self) -> bool {
        self.terms.len() <= MOST_TERMS && are_short(&self.terms) && is_short(&self.constant)
    }
}

pub fn is_short(number: &RBig) -> bool {
    number.numerator().bit_len() + number.denominator().bit_len() <= MOST_BITS
}

pub fn are_short(terms: &Summands) -> bool {
    terms.iter().all(|(_, coefficient)| is_short(coefficient))
}

/// `left + factor * right`.
pub fn sum(left: &Summands, factor: &RBig, right: &Summands) -> Summands {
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

/// The statement that the sum of `terms` lies below `border`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Inequality {
    pub terms: Summands,
    pub border: Border,
}

impl Inequality {
    /// That `form` lies below the border on this side of zero: `form < 0` or `form <= 0`.
    pub fn below_zero(form: Linear, beside: Beside) -> Inequality {
        Inequality { terms: form.terms, border: Border { at: -form.constant, beside } }
    }

    pub fn negated(&self) -> Inequality {
        let terms = self.terms.iter().map(|(quantity, coefficient)| (*quantity, -coefficient)).collect();
        Inequality { terms, border: self.border.negated() }
    }

    pub fn coefficient(&self, quantity: QuantityId) -> Option<&RBig> {
        self.terms.iter().find(|(own, _)| *own == quantity).map(|(_, coefficient)| coefficient)
    }

    /// Whether it holds, if it has no terms.
    pub fn constant_truth(&self) -> Option<bool> {
        self.terms.is_empty().then(|| self.border.is_above(&RBig::ZERO))
    }

    pub fn implies(&self, other: &Inequality) -> bool {
        self.terms == other.terms && self.border <= other.border
    }

    /// The same statement with coprime whole coefficients, and over whole quantities as `sum <= integer`. Multiples of
    /// one form then have equal or opposite terms, and two borders differ only if an integer lies between them.
    pub fn normal(mut self, quantities: &Quantities) -> Inequality {
        let Some((_, first)) = self.terms.first() else { return self };
        let mut scale = RBig::ONE / first.clone().abs();
        for (_, coefficient) in &self.terms[1..] {
            scale *= RBig::from((coefficient * &scale).denominator().clone());
        }
        if !scale.is_one() {
            for (_, coefficient) in &mut self.terms {
                *coefficient *= &scale;
            }
            self.border.at *= scale;
        }
        if self.terms.iter().all(|(quantity, _)| quantities[*quantity].whole) {
            self.border = Border::above(self.border.integer_below());
        }
        self
    }
}

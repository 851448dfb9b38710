//! Triggers as formulas.
//!
//! Whatever is not linear becomes a quantity of its own. That forgets facts and invents none, so a formula can hold
//! wherever its term can. It is also what becomes of any operator that this file does not name.

use super::formula::{FALSE, FormulaBuilder, FormulaId, Formulas, Measured, TRUE, constant};
use super::linear::{Linear, QuantityId};
use crate::interval::{Border, Interval};
use crate::term::{Arena, Distribution, Head, Id, Op, Sort, grow};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most pieces of one number, and the most terms of one product.
const MOST_PIECES: usize = 16;
const HIGHEST_DEGREE: usize = 8;

/// A number's value where a condition holds.
#[derive(Clone)]
struct LinearPiece {
    when: FormulaId,
    value: Linear,
}

/// A number, in pieces of which exactly one applies.
type Piecewise = Rc<[LinearPiece]>;

fn everywhere(value: Linear) -> Piecewise {
    [LinearPiece { when: TRUE, value }].into()
}

/// Each item of `left` with each of `right`.
fn pairs<'a, T>(left: &'a [T], right: &'a [T]) -> impl Iterator<Item = (&'a T, &'a T)> {
    left.iter().flat_map(move |first| right.iter().map(move |second| (first, second)))
}

fn power_of_two(exponent: u16) -> RBig {
    (IBig::ONE << usize::from(exponent)).into()
}

/// How a difference is compared with zero.
type SignTest = fn(&mut FormulaBuilder, Linear) -> FormulaId;

pub struct Abstraction<'a> {
    arena: &'a Arena,
    /// Boolean terms not to look into.
    opaque: &'a FxHashSet<Id>,
    builder: FormulaBuilder,
    truths: FxHashMap<Id, FormulaId>,
    numbers: FxHashMap<Id, Piecewise>,
}

impl<'a> Abstraction<'a> {
    pub fn new(arena: &'a Arena, opaque: &'a FxHashSet<Id>) -> Abstraction<'a> {
        Abstraction {
            arena,
            opaque,
            builder: FormulaBuilder::new(),
            truths: FxHashMap::default(),
            numbers: FxHashMap::default(),
        }
    }

    pub fn into_formulas(self) -> Formulas {
        self.builder.formulas
    }

    pub fn truth(&mut self, id: Id) -> FormulaId {
        if let Some(&known) = self.truths.get(&id) {
            return known;
        }
        let formula = grow(|| self.connective(id)).unwrap_or_else(|| {
            let flag = self.unknown(id);
            self.builder.is_negative(Linear::default().minus(&flag))
        });
        self.truths.insert(id, formula);
        formula
    }

    fn connective(&mut self, id: Id) -> Option<FormulaId> {
        let op = match self.arena.head(id) {
            Head::Lit => return Some(constant(id == Id::TRUE)),
            Head::Op(op) if !self.opaque.contains(&id) => op,
            _ => return None,
        };
        let [a, b, c] = self.arena.operands(id);
        let [test, yes, no] = match op {
            Op::Not => [self.truth(a), FALSE, TRUE],
            Op::And => [self.truth(a), self.truth(b), FALSE],
            Op::Or => [self.truth(a), TRUE, self.truth(b)],
            Op::Ite => [self.truth(a), self.truth(b), self.truth(c)],
            Op::Eq if self.arena.sort(a) == Sort::Bool => {
                let [left, right] = [a, b].map(|side| self.truth(side));
                [left, right, self.builder.not(right)]
            }
            _ => return self.comparison(op, a, b),
        };
        Some(self.builder.ite(test, yes, no))
    }

    fn comparison(&mut self, op: Op, a: Id, b: Id) -> Option<FormulaId> {
        let test: SignTest = match op {
            Op::Gt => return self.comparison(Op::Lt, b, a),
            Op::Ge => return self.comparison(Op::Le, b, a),
            Op::Lt | Op::BvUlt | Op::BvSlt => FormulaBuilder::is_negative,
            Op::Le | Op::BvUle | Op::BvSle => FormulaBuilder::is_at_most_zero,
            Op::Eq if self.arena.sort(a).is_numeric() => FormulaBuilder::is_zero,
            _ => return None,
        };
        let is_signed = matches!(op, Op::BvSlt | Op::BvSle);
        let [left, right] = [a, b].map(|side| if is_signed { self.signed(side) } else { self.number(side) });
        let mut result = FALSE;
        for (left, right) in pairs(&left, &right) {
            let holds = test(&mut self.builder, left.value.minus(&right.value));
            let when = self.builder.and(left.when, right.when);
            result = self.builder.ite(when, holds, result);
        }
        Some(result)
    }

    fn signed(&mut self, id: Id) -> Piecewise {
        let unsigned = self.number(id);
        let Sort::Bv(width) = self.arena.sort(id) else { return unsigned };
        self.wrap(&unsigned, power_of_two(width - 1), -power_of_two(width))
    }

    /// Adds `shift` to a number wherever it is below `limit`, or for a shift downwards wherever it is not.
    fn wrap(&mut self, pieces: &[LinearPiece], limit: RBig, shift: RBig) -> Piecewise {
        let is_upwards = shift > RBig::ZERO;
        let limit = Linear::constant(limit);
        let shift = Linear::constant(shift);
        let mut wrapped = Vec::new();
        for piece in pieces {
            let is_below = self.builder.is_negative(piece.value.minus(&limit));
            let below = self.builder.and(piece.when, is_below);
            let not_below = self.builder.ite(is_below, FALSE, piece.when);
            let [kept, shifted] = if is_upwards { [not_below, below] } else { [below, not_below] };
            wrapped.push(LinearPiece { when: kept, value: piece.value.clone() });
            wrapped.push(LinearPiece { when: shifted, value: piece.value.plus(&shift) });
        }
        wrapped.retain(|piece| piece.when != FALSE);
        wrapped.into()
    }

    /// A bit vector counts as unsigned.
    fn number(&mut self, id: Id) -> Piecewise {
        if let Some(known) = self.numbers.get(&id) {
            return known.clone();
        }
        let is_small = |all: &Piecewise| all.len() <= MOST_PIECES && all.iter().all(|piece| piece.value.is_small());
        let pieces = grow(|| self.arithmetic(id)).filter(is_small).unwrap_or_else(|| everywhere(self.unknown(id)));
        self.numbers.insert(id, pieces.clone());
        pieces
    }

    fn arithmetic(&mut self, id: Id) -> Option<Piecewise> {
        let fixed = |number: RBig| everywhere(Linear::constant(number));
        let Head::Op(op) = self.arena.head(id) else { return Some(fixed(self.arena.value(id)?.ratio()?)) };
        let [a, b, c] = self.arena.operands(id);
        let sort = self.arena.sort(id);
        let exact = match (op, sort) {
            (Op::ToRat | Op::ToNat | Op::ZeroExtend, _) => return Some(self.number(a)),
            (Op::Ite, _) => return Some(self.choice(a, b, c)),
            (Op::Len, _) => return self.length(a).map(everywhere),
            (Op::Add | Op::Sub, _) | (Op::Mul, Sort::Int | Sort::Rat) => {
                let [left, right] = [a, b].map(|operand| self.number(operand));
                self.combine(op, &left, &right)?
            }
            (Op::Neg, _) => {
                let negated = self.number(a);
                self.combine(Op::Sub, &fixed(RBig::ZERO), &negated)?
            }
            (Op::BvNot, Sort::Bv(width)) => {
                let flipped = self.number(a);
                self.combine(Op::Sub, &fixed(power_of_two(width) - RBig::ONE), &flipped)?
            }
            (Op::Div, Sort::Rat) => {
                let inverse = RBig::ONE / self.nonzero_literal(b)?;
                let dividend = self.number(a);
                self.combine(Op::Mul, &dividend, &fixed(inverse))?
            }
            _ => return None,
        };
        Some(match (op, sort) {
            (Op::Add, Sort::Bv(width)) => self.wrap(&exact, power_of_two(width), -power_of_two(width)),
            (Op::Sub | Op::Neg, Sort::Bv(width)) => self.wrap(&exact, RBig::ZERO, power_of_two(width)),
            _ => exact.into(),
        })
    }

    fn nonzero_literal(&self, id: Id) -> Option<RBig> {
        self.arena.value(id)?.ratio().filter(|number| !number.is_zero())
    }

    /// The sum, difference or product of two numbers, with no wrapping.
    fn combine(&mut self, op: Op, left: &[LinearPiece], right: &[LinearPiece]) -> Option<Vec<LinearPiece>> {
        if left.len() * right.len() > MOST_PIECES {
            return None;
        }
        let mut pieces = Vec::new();
        for (left, right) in pairs(left, right) {
            let value = match op {
                Op::Add => left.value.plus(&right.value),
                Op::Sub => left.value.minus(&right.value),
                Op::Mul => self.product(&left.value, &right.value)?,
                _ => return None,
            };
            pieces.push(LinearPiece { when: self.builder.and(left.when, right.when), value });
        }
        Some(pieces)
    }

    fn choice(&mut self, test: Id, yes: Id, no: Id) -> Piecewise {
        let holds = self.truth(test);
        let [yes, no] = [yes, no].map(|branch| self.number(branch));
        let fails = self.builder.not(holds);
        let mut pieces = Vec::new();
        for (taken, branch) in [(holds, yes), (fails, no)] {
            for piece in branch.iter() {
                pieces.push(LinearPiece { when: self.builder.and(taken, piece.when), value: piece.value.clone() });
            }
        }
        pieces.into()
    }

    /// An array's length, in terms of the array that it was made from.
    fn length(&mut self, mut array: Id) -> Option<Linear> {
        let mut pushed = 0u32;
        while let Head::Op(op @ (Op::Store | Op::Push)) = self.arena.head(array) {
            pushed += u32::from(op == Op::Push);
            array = self.arena.operands(array)[0];
        }
        let base = match self.arena.value(array) {
            Some(value) => Linear::constant(value.items()?.len()),
            None => self.unknown(array),
        };
        Some(base.plus(&Linear::constant(pushed)))
    }

    fn product(&mut self, left: &Linear, right: &Linear) -> Option<Linear> {
        if left.terms.len() * right.terms.len() > MOST_PIECES {
            return None;
        }
        let varying = Linear { terms: left.terms.clone(), constant: RBig::ZERO };
        let mut product = Linear::default().plus_times(&left.constant, right).plus_times(&right.constant, &varying);
        for ((first, a), (second, b)) in pairs(&left.terms, &right.terms) {
            product = product.plus_times(&(a * b), &Linear::quantity(self.monomial(*first, *second)?));
        }
        Some(product)
    }

    /// The quantity that is the product of two others.
    fn monomial(&mut self, first: QuantityId, second: QuantityId) -> Option<QuantityId> {
        let quantities = &self.builder.formulas.quantities;
        let mut factors = [&quantities[first].factors[..], &quantities[second].factors].concat();
        if factors.len() > HIGHEST_DEGREE {
            return None;
        }
        factors.sort_unstable();
        let whole = factors.iter().all(|&factor| quantities[factor].whole);
        let is_square = factors.chunks(2).all(|pair| matches!(pair, [a, b] if a == b));
        let within = if is_square { Interval::not_negative() } else { Interval::ALL };
        Some(self.builder.quantity(Measured::Product(factors), whole, within))
    }

    /// The quantity for a term that is not looked into. That of an array is its length.
    fn unknown(&mut self, id: Id) -> Linear {
        let whole = self.arena.sort(id) != Sort::Rat;
        let within = self.distribution(id).map_or_else(|| self.bounds(id), Interval::support);
        Linear::quantity(self.builder.quantity(Measured::Term(id), whole, within))
    }

    /// That of a variable, or of a draw from one.
    fn distribution(&self, id: Id) -> Option<&Distribution> {
        let variable = if self.arena.head(id) == Head::Op(Op::Nth) { self.arena.operands(id)[0] } else { id };
        let Head::Var(var) = self.arena.head(variable) else { return None };
        self.arena.vars()[var as usize].distribution.as_ref()
    }

    /// What the sort or the operator of a term says about its quantity.
    fn bounds(&self, id: Id) -> Interval {
        match self.arena.sort(id) {
            Sort::Bool => Interval::closed(RBig::ZERO, RBig::ONE),
            Sort::Bv(width) => Interval::half_open(RBig::ZERO, power_of_two(width)),
            Sort::Array(_) => Interval::not_negative(),
            Sort::Int if self.arena.head(id) == Head::Op(Op::Rem) => {
                let divisor = self.nonzero_literal(self.arena.operands(id)[1]);
                Interval { high: divisor.map(|divisor| Border::below(divisor.abs())), ..Interval::not_negative() }
            }
            Sort::Int | Sort::Rat | Sort::Stream(_) | Sort::Map(..) => Interval::ALL,
        }
    }
}

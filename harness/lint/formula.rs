//! Triggers as Boolean formulas with one kind of atom: a linear form lies below a cut.
//!
//! Whatever is not linear becomes a quantity of its own. That forgets facts and invents none, so a formula can hold
//! wherever its term can.

use super::linear::{Cut, Linear, Quantity, Row, Terms, is_short};
use crate::term::{Arena, Distribution, Head, Id, Op, Sort, Val, grow};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// The most branches of one number, and the most terms of one product.
const MAX_BRANCHES: usize = 16;
const MAX_DEGREE: usize = 8;

/// An index of [`Formulas::nodes`].
pub type Formula = usize;
pub const FALSE: Formula = 0;
pub const TRUE: Formula = 1;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Constant,
    /// An index of [`Formulas::forms`], and the cut that the form lies below.
    Below(usize, Cut),
    Ite(Formula, Formula, Formula),
}

/// A number's value under each of some conditions, of which exactly one holds.
type Branches = Rc<[(Formula, Linear)]>;

#[derive(Default)]
pub struct Formulas {
    pub nodes: Vec<Node>,
    /// Each in normal form, with a positive first coefficient.
    pub forms: Vec<Terms>,
    pub quantities: Vec<Quantity>,
}

pub struct Builder<'a> {
    arena: &'a Arena,
    /// Boolean terms not to look into.
    opaque: &'a FxHashSet<Id>,
    pub formulas: Formulas,
    nodes: FxHashMap<Node, Formula>,
    forms: FxHashMap<Terms, usize>,
    quantities: FxHashMap<Result<Id, Vec<usize>>, usize>,
    truths: FxHashMap<Id, Formula>,
    numbers: FxHashMap<Id, Branches>,
}

fn power_of_two(exponent: u16) -> RBig {
    (IBig::ONE << usize::from(exponent)).into()
}

impl<'a> Builder<'a> {
    pub fn new(arena: &'a Arena, opaque: &'a FxHashSet<Id>) -> Builder<'a> {
        let formulas = Formulas { nodes: vec![Node::Constant; 2], ..Formulas::default() };
        let (nodes, forms, quantities, truths, numbers) = Default::default();
        Builder { arena, opaque, formulas, nodes, forms, quantities, truths, numbers }
    }

    fn node(&mut self, node: Node) -> Formula {
        *self.nodes.entry(node).or_insert_with_key(|node| {
            self.formulas.nodes.push(node.clone());
            self.formulas.nodes.len() - 1
        })
    }

    fn ite(&mut self, test: Formula, yes: Formula, no: Formula) -> Formula {
        match (test, &self.formulas.nodes[test]) {
            (FALSE, _) => no,
            _ if test == TRUE || yes == no => yes,
            _ if (yes, no) == (TRUE, FALSE) => test,
            (_, &Node::Ite(negated, FALSE, TRUE)) => self.ite(negated, no, yes),
            _ => self.node(Node::Ite(test, yes, no)),
        }
    }

    fn not(&mut self, formula: Formula) -> Formula {
        self.ite(formula, FALSE, TRUE)
    }

    fn and(&mut self, left: Formula, right: Formula) -> Formula {
        self.ite(left, right, FALSE)
    }

    /// `form < 0`, or `form <= 0`.
    fn negative(&mut self, form: Linear, inclusive: bool) -> Formula {
        let quantities = &self.formulas.quantities;
        let row = Row::negative(form, inclusive).normal(quantities);
        let Some((first, coefficient)) = row.terms.first() else { return usize::from(row.cut.admits(&RBig::ZERO)) };
        let opposite = row.negated().normal(quantities);
        let follows = |row: &Row| quantities[*first].bounds.iter().any(|b| b.terms == row.terms && b.cut <= row.cut);
        if follows(&row) || follows(&opposite) {
            return usize::from(follows(&row));
        }
        let flipped = *coefficient < RBig::ZERO;
        let Row { terms, cut } = if flipped { opposite } else { row };
        let form = *self.forms.entry(terms).or_insert_with_key(|terms| {
            self.formulas.forms.push(terms.clone());
            self.formulas.forms.len() - 1
        });
        let atom = self.node(Node::Below(form, cut));
        if flipped { self.not(atom) } else { atom }
    }

    pub fn truth(&mut self, id: Id) -> Formula {
        if let Some(&known) = self.truths.get(&id) {
            return known;
        }
        let formula = grow(|| self.connective(id)).unwrap_or_else(|| {
            let flag = self.unknown(id);
            self.negative(Linear::default().minus(&flag), false)
        });
        self.truths.insert(id, formula);
        formula
    }

    fn connective(&mut self, id: Id) -> Option<Formula> {
        let ([a, b, c], Head::Op(op)) = (self.arena.operands(id), self.arena.head(id)) else {
            return (self.arena.head(id) == Head::Lit).then_some(usize::from(id == Id::TRUE));
        };
        let [test, yes, no] = match (op, self.arena.sort(a)) {
            _ if self.opaque.contains(&id) => return None,
            (Op::Not, _) => [self.truth(a), FALSE, TRUE],
            (Op::And, _) => [self.truth(a), self.truth(b), FALSE],
            (Op::Or, _) => [self.truth(a), TRUE, self.truth(b)],
            (Op::Ite, _) => [self.truth(a), self.truth(b), self.truth(c)],
            (Op::Eq, Sort::Bool) => {
                let (left, right) = (self.truth(a), self.truth(b));
                [left, right, self.not(right)]
            }
            (Op::Gt, _) => return Some(self.compare(Op::Lt, b, a)),
            (Op::Ge, _) => return Some(self.compare(Op::Le, b, a)),
            (_, sort) if op.is_comparison() && op != Op::Ne && sort.is_numeric() => {
                return Some(self.compare(op, a, b));
            }
            _ => return None,
        };
        Some(self.ite(test, yes, no))
    }

    fn compare(&mut self, op: Op, left: Id, right: Id) -> Formula {
        let signed = matches!(op, Op::BvSlt | Op::BvSle);
        let [left, right] = [left, right].map(|side| if signed { self.signed(side) } else { self.number(side) });
        let mut result = FALSE;
        for ((first, left), (second, right)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r))) {
            let difference = left.minus(right);
            let holds = if op == Op::Eq {
                let (at_most, below) = (self.negative(difference.clone(), true), self.negative(difference, false));
                if at_most == below { FALSE } else { self.ite(below, FALSE, at_most) }
            } else {
                self.negative(difference, matches!(op, Op::Le | Op::BvUle | Op::BvSle))
            };
            let branch = self.and(*first, *second);
            result = self.ite(branch, holds, result);
        }
        result
    }

    /// Adds `shift` wherever a number is below `limit`, or wherever it is not.
    fn wrap(&mut self, branches: &[(Formula, Linear)], limit: RBig, below: bool, shift: RBig) -> Branches {
        let (limit, shift, mut result) = (Linear::constant(limit), Linear::constant(shift), Vec::new());
        for (condition, form) in branches {
            let is_below = self.negative(form.minus(&limit), false);
            let sides = [self.and(*condition, is_below), self.ite(is_below, FALSE, *condition)];
            result.push((sides[usize::from(below)], form.clone()));
            result.push((sides[usize::from(!below)], form.plus(&RBig::ONE, &shift)));
        }
        result.into_iter().filter(|(condition, _)| *condition != FALSE).collect()
    }

    fn signed(&mut self, id: Id) -> Branches {
        let (unsigned, Sort::Bv(width)) = (self.number(id), self.arena.sort(id)) else { return self.number(id) };
        self.wrap(&unsigned, power_of_two(width - 1), false, -power_of_two(width))
    }

    /// A bit vector counts as unsigned.
    fn number(&mut self, id: Id) -> Branches {
        if let Some(known) = self.numbers.get(&id) {
            return known.clone();
        }
        let small = |all: &Branches| all.len() <= MAX_BRANCHES && all.iter().all(|(_, form)| form.is_small());
        let branches = grow(|| self.arithmetic(id)).filter(small).unwrap_or_else(|| [(TRUE, self.unknown(id))].into());
        self.numbers.insert(id, branches.clone());
        branches
    }

    fn arithmetic(&mut self, id: Id) -> Option<Branches> {
        let (arena, sort) = (self.arena, self.arena.sort(id));
        let ([a, b, c], Head::Op(op)) = (arena.operands(id), arena.head(id)) else {
            return Some([(TRUE, Linear::constant(arena.value(id)?.ratio()?))].into());
        };
        let constant = |value: RBig| -> Branches { [(TRUE, Linear::constant(value))].into() };
        let (left, right) = match (op, sort) {
            (Op::ToRat | Op::ToNat | Op::ZeroExtend, _) => return Some(self.number(a)),
            (Op::Ite, _) => {
                let (test, yes, no) = (self.truth(a), self.number(b), self.number(c));
                let sides = [(test, yes), (self.not(test), no)];
                let all = sides.iter().flat_map(|(test, side)| side.iter().map(move |branch| (*test, branch)));
                return Some(all.map(|(test, (own, form))| (self.and(test, *own), form.clone())).collect());
            }
            (Op::Len, _) => return self.length(a),
            (Op::Neg, _) => (constant(RBig::ZERO), self.number(a)),
            (Op::BvNot, Sort::Bv(width)) => (constant(power_of_two(width) - RBig::ONE), self.number(a)),
            (Op::Div, Sort::Rat) => {
                let divisor = arena.value(b)?.ratio().filter(|divisor| !divisor.is_zero())?;
                (self.number(a), constant(RBig::ONE / divisor))
            }
            (Op::Add | Op::Sub, _) | (Op::Mul, Sort::Int | Sort::Rat) => (self.number(a), self.number(b)),
            _ => return None,
        };
        if left.len() * right.len() > MAX_BRANCHES {
            return None;
        }
        let mut exact = Vec::new();
        for ((first, left), (second, right)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r))) {
            let form = match op {
                Op::Add => left.plus(&RBig::ONE, right),
                Op::Mul | Op::Div => self.product(left, right)?,
                _ => left.minus(right),
            };
            exact.push((self.and(*first, *second), form));
        }
        Some(match (op, sort) {
            (Op::Add, Sort::Bv(width)) => self.wrap(&exact, power_of_two(width), false, -power_of_two(width)),
            (Op::Sub | Op::Neg, Sort::Bv(width)) => self.wrap(&exact, RBig::ZERO, true, power_of_two(width)),
            _ => exact.into(),
        })
    }

    /// An array's length, in terms of the array that it was made from.
    fn length(&mut self, mut array: Id) -> Option<Branches> {
        let mut pushed = 0u32;
        while let Head::Op(op @ (Op::Store | Op::Push)) = self.arena.head(array) {
            (array, pushed) = (self.arena.operands(array)[0], pushed + u32::from(op == Op::Push));
        }
        let base = match self.arena.value(array) {
            Some(value) => Linear::constant(value.items()?.len()),
            None => self.unknown(array),
        };
        Some([(TRUE, base.plus(&RBig::ONE, &Linear::constant(pushed)))].into())
    }

    fn product(&mut self, left: &Linear, right: &Linear) -> Option<Linear> {
        if left.terms.len() * right.terms.len() > MAX_BRANCHES {
            return None;
        }
        let varying = Linear { terms: left.terms.clone(), constant: RBig::ZERO };
        let mut result = Linear::default().plus(&left.constant, right).plus(&right.constant, &varying);
        for ((first, a), (second, b)) in left.terms.iter().flat_map(|l| right.terms.iter().map(move |r| (l, r))) {
            let quantities = &self.formulas.quantities;
            let mut factors = [&quantities[*first].factors[..], &quantities[*second].factors].concat();
            if factors.len() > MAX_DEGREE {
                return None;
            }
            factors.sort_unstable();
            let whole = factors.iter().all(|&factor| quantities[factor].whole);
            let is_square = factors.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]);
            let monomial = self.quantity(Err(factors), whole, is_square.then_some(RBig::ZERO), None);
            result = result.plus(&(a * b), &monomial);
        }
        Some(result)
    }

    /// The quantity for a term that is not looked into. That of an array is its length.
    fn unknown(&mut self, id: Id) -> Linear {
        let (arena, sort) = (self.arena, self.arena.sort(id));
        let ([a, b, _], head) = (arena.operands(id), arena.head(id));
        let law = match if head == Head::Op(Op::Nth) { arena.head(a) } else { head } {
            Head::Var(var) => arena.vars()[var as usize].distribution.as_ref(),
            _ => None,
        };
        let below = |limit: RBig| Some(Cut { limit, inclusive: false });
        let (low, high) = match (law, sort) {
            (Some(Distribution::Uniform(low, high)), _) => {
                (low.ratio(), high.ratio().map(|limit| Cut { limit, inclusive: sort != Sort::Rat }))
            }
            (_, Sort::Bool) => {
                let allows = |truth: bool| law.is_none_or(|law| law.supports(&Val::Bool(truth)));
                (Some(u8::from(!allows(false)).into()), below((1 + u8::from(allows(true))).into()))
            }
            (_, Sort::Bv(width)) => (Some(RBig::ZERO), below(power_of_two(width))),
            (_, Sort::Array(_)) => (Some(RBig::ZERO), None),
            _ if head == Head::Op(Op::Rem) => {
                let divisor = arena.value(b).and_then(|divisor| divisor.ratio()).filter(|divisor| !divisor.is_zero());
                (Some(RBig::ZERO), divisor.and_then(|divisor| below(divisor.abs())))
            }
            _ => (None, None),
        };
        self.quantity(Ok(id), sort != Sort::Rat, low, high)
    }

    /// The quantity of a term, or of a product of others.
    fn quantity(&mut self, of: Result<Id, Vec<usize>>, whole: bool, low: Option<RBig>, high: Option<Cut>) -> Linear {
        let quantities = &mut self.formulas.quantities;
        Linear::quantity(*self.quantities.entry(of).or_insert_with_key(|of| {
            let index = quantities.len();
            let factors = of.clone().err().unwrap_or(vec![index]);
            quantities.push(Quantity { term: of.clone().ok(), factors, whole, bounds: Vec::new() });
            let row = |cut: Cut| is_short(&cut.limit).then(|| Row { terms: Linear::quantity(index).terms, cut });
            let low = low.and_then(|limit| row(Cut { limit, inclusive: false })).map(|too_low| too_low.negated());
            let bounds = low.into_iter().chain(high.and_then(row)).map(|bound| bound.normal(quantities)).collect();
            quantities[index].bounds = bounds;
            index
        }))
    }
}

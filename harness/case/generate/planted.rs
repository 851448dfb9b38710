//! The planted state, and conditions that hold in it.
//!
//! A pruner is wrong only about a path that some state takes. So many conditions are built around a state that is
//! chosen first, the planted one, and hold there as narrowly as they can.

use super::conditions::{compare, order};
use super::patterns::{flat, pattern};
use super::values;
use super::{Sketch, TermContext};
use crate::case::grammar::{BOOL, CategoryId, Production};
use crate::case::odds::Weighted;
use crate::case::weights::{self, PlantedValue, Spread};
use crate::term::{Args, Evaluator, Head, Id, Op, Variable, Word};

/// A planted array has this many items or more, so that reads can be defined.
const LEAST_ITEMS: usize = 3;
const LEAST_DIGIT: i64 = -9;
/// A condition has up to one more fact for each two operators of its category, of at most this many.
const MOST_OPERATORS: usize = 20;

#[derive(Default)]
pub struct Planted {
    /// It is empty until a term needs it.
    state: Vec<Word>,
    evaluator: Evaluator,
}

impl Planted {
    pub fn clear(&mut self) {
        self.state.clear();
    }

    /// The planted state, if the case has one.
    pub fn state(&self) -> Option<&[Word]> {
        if self.state.is_empty() { None } else { Some(&self.state) }
    }
}

/// The value of a term in the planted state, if it is defined there. This plants one if the case has none.
pub fn value(sketch: &mut Sketch<'_>, term: Id) -> Option<Word> {
    if sketch.planted.state.is_empty() {
        for (variable, &category) in sketch.language.arena.vars().iter().zip(&sketch.grammar.var_categories) {
            let word = plant(sketch, variable, category);
            sketch.planted.state.push(word);
        }
    }
    sketch.planted.evaluator.defined_value(sketch.arena, term, &sketch.planted.state)
}

/// Whether a term is defined in the planted state. A language whose terms always are needs none planted for this.
pub fn is_defined(sketch: &mut Sketch<'_>, term: Id) -> bool {
    !sketch.grammar.partial || value(sketch, term).is_some()
}

/// Whether the states near the planted one take this variable's value from it.
pub fn is_planted(variable: &Variable) -> bool {
    variable.distribution.is_none() && !variable.sort.is_stream()
}

fn plant(sketch: &mut Sketch<'_>, variable: &Variable, category: CategoryId) -> Word {
    let ticket = sketch.ticket(weights::PLANTED_VALUE);
    if !is_planted(variable) {
        return sketch.arena.heap.pack(variable.default_value());
    }
    let spread = match weights::PLANTED_VALUE.locate(ticket) {
        _ if variable.sort.scalar().is_none() => Spread::Small,
        (PlantedValue::Digit, digit) => {
            return sketch.arena.heap.nudge(Word::ZERO, variable.sort, LEAST_DIGIT + digit as i64);
        }
        (PlantedValue::Tiny, _) => Spread::Tiny,
        (PlantedValue::TinyIfPartial, _) if sketch.grammar.partial => Spread::Tiny,
        (PlantedValue::TinyIfPartial | PlantedValue::Mixed, _) => Spread::Mixed,
    };
    values::value(sketch, category, spread, LEAST_ITEMS)
}

/// A comparison that gives the value of a small term in the planted state, or nearly.
#[derive(Clone, Copy)]
struct PlantedFact {
    subject: Id,
    category: CategoryId,
    condition: Id,
}

/// A conjunction of facts about the planted state. All hold there, so each is tested with none hiding another, and a
/// language with many operators gets more at once.
pub fn condition(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let grammar = sketch.grammar;
    // The first comes with bounds on its operands, so it should have some that are not literals.
    let first = match fact(sketch, context) {
        Some(first) if sketch.arena.args(first.subject).iter().any(|&arg| sketch.arena.head(arg) != Head::Lit) => first,
        _ => fact(sketch, context)?,
    };
    let mut whole = first.condition;
    let mut operands = Args::from_slice(sketch.arena.args(first.subject));
    operands.dedup();
    for &operand in operands.iter().rev() {
        for _ in 0..sketch.one_of(weights::BOUNDS_ON_OPERAND) {
            if let Some(bound) = bound(sketch, operand) {
                whole = grammar.and(sketch.arena, bound, whole).unwrap_or(whole);
            }
        }
    }
    let operators = grammar.categories[first.category].productions.len();
    for _ in 0..sketch.below(1 + operators.min(MOST_OPERATORS) / 2) {
        if let Some(more) = fact(sketch, context) {
            whole = grammar.and(sketch.arena, whole, more.condition).unwrap_or(whole);
        }
    }
    Some(whole)
}

fn fact(sketch: &mut Sketch<'_>, context: TermContext) -> Option<PlantedFact> {
    let mut comparison = sketch.pick_comparison()?;
    let category = comparison.operands[0];
    let sort = sketch.grammar.sort(category);
    if sketch.chance(weights::FACT_IS_EQUATION) {
        comparison = sketch.grammar.production(Op::Eq, category, BOOL).unwrap_or(comparison);
    }
    let subject = if sketch.chance(weights::FACT_IS_ABOUT_PATTERN) {
        pattern(sketch, context.source(), category)?
    } else {
        flat(sketch, context.source(), category)?
    };
    let own = value(sketch, subject)?;
    if !sketch.arena.heap.view(own, sort)?.is_machine_sized() {
        return None;
    }
    let miss = if comparison.head == Head::Op(Op::Eq) { 0 } else { sketch.one_of(weights::FACT_MISS) };
    let limit = sketch.arena.heap.nudge(own, sort, miss);
    Some(PlantedFact { subject, category, condition: holding(sketch, comparison, subject, limit)? })
}

/// A bound on a term that is no literal: near zero, or near its value.
fn bound(sketch: &mut Sketch<'_>, term: Id) -> Option<Id> {
    if sketch.arena.head(term) == Head::Lit {
        return None;
    }
    let sort = sketch.arena.sort(term);
    let order = order(sketch, sketch.grammar.category(sort)?)?;
    let own = value(sketch, term)?;
    let centre = if sketch.chance(weights::BOUND_IS_NEAR_VALUE) { own } else { Word::ZERO };
    let miss = sketch.one_of(weights::BOUND_MISS);
    let limit = sketch.arena.heap.nudge(centre, sort, miss);
    holding(sketch, order, term, limit)
}

/// A comparison of `subject` with `limit`, negated if that makes it hold in the planted state.
fn holding(sketch: &mut Sketch<'_>, comparison: &Production, subject: Id, limit: Word) -> Option<Id> {
    let limit = sketch.arena.word_lit(limit, sketch.arena.sort(subject));
    let atom = compare(sketch, comparison, subject, limit);
    if value(sketch, atom)? == Word::TRUE { Some(atom) } else { sketch.grammar.not(sketch.arena, atom) }
}

//! Terms of two levels over very few leaves: the left sides of rewrite rules, and their near misses.

use super::expressions::{
    apply, expression, index, leaf, literal, production, variable, variable_or_literal, with_room_for_conditions,
};
use super::tweaks::{place_to_change, tweak};
use super::{Sketch, TermContext, planted};
use crate::case::grammar::{BOOL, CategoryId, Production};
use crate::case::weights::{self, LeafMix};
use crate::term::{Args, Head, Id};

/// The size of a binary operator over two others.
const TWO_LEVELS: usize = 7;
/// A bundle has one more part for each two operators of the language, which are taken to be within these numbers.
const FEWEST_OPERATORS: usize = 4;
const MOST_OPERATORS: usize = 20;

pub fn pattern(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Id> {
    let compares = category == BOOL && sketch.chance(weights::PATTERN_COMPARES);
    let comparison = if compares { sketch.pick_comparison() } else { None };
    let outer = comparison.or_else(|| production(sketch, context, category, TWO_LEVELS))?;
    let has_twins = if compares { weights::COMPARISON_OF_TWINS } else { weights::OPERATION_ON_TWINS };
    let operands = match outer.pair() {
        Some(inner) if sketch.chance(has_twins) => twins(sketch, context, inner)?,
        Some(inner) if inner != BOOL && sketch.chance(weights::PATTERN_JOINS_CONSTANTS) => {
            constants(sketch, context, outer)?
        }
        _ => one_nested(sketch, context, outer)?,
    };
    let term = apply(sketch, outer, &operands);
    sketch.earlier.compounds[category].push(term);
    Some(term)
}

/// One operator over leaves.
pub fn flat(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Id> {
    let production = production(sketch, context, category, TermContext::SMALL_EXPRESSION)?;
    let operands = leaves(sketch, context, production);
    Some(apply(sketch, production, &operands))
}

/// Several patterns joined by an operator that cancels, so that a wrong value of any one shows in the whole.
/// One request then tests them all, and a language with many operators gets more at once.
pub fn bundle(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Id> {
    let grammar = sketch.grammar;
    let join = grammar.join(category)?;
    let operators = grammar.categories.iter().map(|category| category.productions.len()).max()?;
    let mut whole = pattern(sketch, context, category)?;
    for _ in 0..=sketch.below(operators.clamp(FEWEST_OPERATORS, MOST_OPERATORS) / 2) {
        let Some(part) = pattern(sketch, context, category) else { continue };
        // A part that is undefined would have the whole discarded.
        if planted::is_defined(sketch, part) {
            whole = join.apply(sketch.arena, &[part, whole]);
        }
    }
    Some(whole)
}

/// Leaves for an operator: each mix of variables and literals, and one variable twice.
fn leaves(sketch: &mut Sketch<'_>, context: TermContext, production: &Production) -> Args {
    let mix = sketch.draw(&weights::leaf_mixes(sketch.style.literal_leaves.is_mostly()));
    let mut args = Args::new();
    for (place, &category) in production.operands.iter().enumerate() {
        let is_scalar = sketch.grammar.sort(category).scalar().is_some();
        args.push(match (mix, place) {
            _ if category == BOOL => match with_room_for_conditions(sketch, context, production) {
                Some(grown) => expression(sketch, grown, BOOL, Production::LEAST_CONDITION),
                None => leaf(sketch, context, BOOL),
            },
            _ if production.has_index_at(place) => index(sketch, context, category, 1),
            (LeafMix::OneVariableTwice, 1) if category == production.operands[0] => args[0],
            (LeafMix::LiteralFirst, 0) | (LeafMix::LiteralSecond, 1) | (LeafMix::Literals, _) if is_scalar => {
                telling_literal(sketch, context, category)
            }
            _ => variable_or_literal(sketch, context, category),
        });
    }
    args
}

/// A literal, less often 0 or 1, which the first rule of any simplifier takes out of the pattern.
fn telling_literal(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Id {
    let first = literal(sketch, context, category);
    let is_plain = matches!(sketch.arena.word(first).as_small(), Some(0 | 1));
    if is_plain && sketch.chance(weights::ZERO_OR_ONE_IS_REDRAWN) { literal(sketch, context, category) } else { first }
}

/// A production, and often one that can be undefined, since a rewrite of what is around it may erase it.
fn hazard<'a>(sketch: &mut Sketch<'a>, context: TermContext, category: CategoryId) -> Option<&'a Production> {
    let first = production(sketch, context, category, TermContext::SMALL_EXPRESSION)?;
    let is_safe = matches!(first.head, Head::Op(op) if !op.is_partial());
    if sketch.grammar.partial && is_safe {
        return production(sketch, context, category, TermContext::SMALL_EXPRESSION);
    }
    Some(first)
}

/// Two applications of one operator that share all operands, or all but one, as cancelling and factoring need.
fn twins(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Args> {
    let production = hazard(sketch, context, category)?;
    let first = leaves(sketch, context, production);
    let mut second = first.clone();
    let changed = second.get_mut(place_to_change(sketch, &first))?;
    if !sketch.chance(weights::TWINS_ARE_EQUAL) {
        *changed = tweak(sketch, context, *changed);
    }
    if production.pair().is_some() && sketch.chance(weights::TWIN_IS_SWAPPED) {
        second.swap(0, 1);
    }
    Some(Args::from_slice(&[apply(sketch, production, &first), apply(sketch, production, &second)]))
}

/// The operands of `outer` in `outer(inner(x, m), n)`, with literals that a simplifier would like to join.
fn constants<'a>(sketch: &mut Sketch<'a>, context: TermContext, outer: &'a Production) -> Option<Args> {
    let category = outer.operands[0];
    let repeats = outer.result == category && sketch.chance(weights::CONSTANTS_SHARE_OPERATOR);
    let inner = if repeats { outer } else { hazard(sketch, context, category)? };
    let mut operands = leaves(sketch, context, inner);
    if inner.pair() == Some(category) && sketch.grammar.sort(category).is_numeric() {
        let subject = variable(sketch, context, category).unwrap_or(operands[0]);
        let constant = telling_literal(sketch, context, category);
        operands = beside_constant(sketch, subject, constant);
    }
    let subject = apply(sketch, inner, &operands);
    let constant = literal(sketch, context, category);
    Some(beside_constant(sketch, subject, constant))
}

fn beside_constant(sketch: &mut Sketch<'_>, subject: Id, constant: Id) -> Args {
    let pair = if sketch.chance(weights::CONSTANT_COMES_FIRST) { [constant, subject] } else { [subject, constant] };
    Args::from_slice(&pair)
}

/// Leaves for `outer`, of which one is an operator over leaves. The one beside that is often one of its own.
fn one_nested(sketch: &mut Sketch<'_>, context: TermContext, outer: &Production) -> Option<Args> {
    let mut operands = leaves(sketch, context, outer);
    let place = sketch.below(operands.len());
    let inner = hazard(sketch, context, *outer.operands.get(place)?)?;
    let inner_leaves = leaves(sketch, context, inner);
    operands[place] = apply(sketch, inner, &inner_leaves);

    let beside = (place + 1) % operands.len();
    let own = *sketch.choices.pick(sketch.arena.args(operands[place]))?;
    let fits = beside != place && sketch.arena.kind(own) == sketch.arena.kind(operands[beside]);
    if fits && sketch.chance(weights::PATTERN_REPEATS_OPERAND) {
        operands[beside] = own;
    }
    Some(operands)
}

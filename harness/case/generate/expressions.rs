//! Expressions of any shape, with the repetitions that simplifiers and pruners get wrong.

use super::patterns::pattern;
use super::tweaks::{tweak, tweak_times};
use super::values::value;
use super::{Sketch, TermContext};
use crate::case::grammar::{BOOL, CategoryId, Production};
use crate::case::odds::Weighted;
use crate::case::weights::{self, CompoundOrigin, OperandPair, Spread};
use crate::term::{Args, Id, Sort};

/// How often a production is drawn, in search of one that is switched on and fits.
const PRODUCTION_ATTEMPTS: usize = 6;
/// The least size that has room for a pattern.
const LEAST_PATTERN: usize = 4;
/// Two literals are a poor use of more room than this.
const MOST_FOR_TWO_LITERALS: usize = 4;
/// The choices among the counts of an operator.
const COUNT_CHOICES: usize = 1 << 10;
/// Past this [`TermContext::overgrowth`], a condition gets no more than its share. So every expression ends.
const MOST_OVERGROWTH: usize = 100;
/// The same, in a language that compares no numbers. There the room would go to nothing but connectives.
const MOST_IDLE_OVERGROWTH: usize = 3;

pub fn variable(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Id> {
    let category = &sketch.grammar.categories[category];
    let may_be_hidden = context.symbolic && !category.hidden.is_empty();
    if may_be_hidden && (category.vars.is_empty() || sketch.chance(weights::HIDDEN_VARIABLE)) {
        return sketch.pick(&category.hidden);
    }
    if let Some(written) = sketch.earlier.written
        && category.vars.contains(&written)
        && sketch.chance(weights::WRITTEN_VARIABLE)
    {
        return Some(written);
    }
    let used = category.vars.len().min(sketch.style.variables);
    sketch.pick(&category.vars[..used])
}

/// A list or a map is never empty, since its text would not tell its sort.
pub fn literal(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Id {
    let sort = sketch.grammar.sort(category);
    let spread = if sort.scalar().is_some() { context.literals } else { Spread::Small };
    let word = value(sketch, category, spread, 1);
    sketch.earlier.literals[category].push(word);
    sketch.arena.word_lit(word, sort)
}

pub fn variable_or_literal(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Id {
    variable(sketch, context, category).unwrap_or_else(|| literal(sketch, context, category))
}

pub fn leaf(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Id {
    let is_literal = match sketch.grammar.sort(category) {
        Sort::Bool | Sort::Int | Sort::Rat | Sort::Bv(_) => sketch.style.literal_leaves,
        Sort::Array(_) | Sort::Map(..) => weights::LITERAL_ARRAY,
        Sort::Stream(_) => weights::LITERAL_STREAM,
    };
    if sketch.chance(is_literal) {
        literal(sketch, context, category)
    } else {
        variable_or_literal(sketch, context, category)
    }
}

/// Mostly a production that the swarm has switched on, and that `size` has room for.
pub fn production<'a>(
    sketch: &mut Sketch<'a>,
    context: TermContext,
    category: CategoryId,
    size: usize,
) -> Option<&'a Production> {
    let grammar = sketch.grammar;
    let mut fallback = None;
    for attempt in 1..=PRODUCTION_ATTEMPTS {
        let production = &grammar.productions[sketch.pick(&grammar.categories[category].lottery)?];
        if !production.in_programs && !context.symbolic {
            continue;
        }
        let fits = has_room(production, size) || attempt == PRODUCTION_ATTEMPTS;
        if fits && sketch.style.swarm.is_on(production.switch) {
            return Some(production);
        }
        if fits || fallback.is_none() {
            fallback = Some(production);
        }
    }
    fallback
}

fn has_room(production: &Production, size: usize) -> bool {
    production.least_size <= size + 1
}

/// Applies a production, with random counts if it takes any. Only an operator of one operand has a choice of them.
pub fn apply(sketch: &mut Sketch<'_>, production: &Production, operands: &[Id]) -> Id {
    let choice = if operands.len() == 1 { sketch.below(COUNT_CHOICES) } else { 0 };
    production.apply_with(sketch.arena, operands, choice)
}

/// An expression of about `size` nodes.
pub fn expression(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId, size: usize) -> Id {
    if size >= LEAST_PATTERN
        && sketch.chance(weights::EXPRESSION_IS_PATTERN)
        && let Some(pattern) = pattern(sketch, context, category)
    {
        return pattern;
    }
    operand(sketch, context, category, size, None)
}

/// An expression of about `size` nodes, to stand directly under `parent`.
fn operand<'a>(
    sketch: &mut Sketch<'a>,
    context: TermContext,
    category: CategoryId,
    size: usize,
    parent: Option<&'a Production>,
) -> Id {
    if size < 2 {
        return leaf(sketch, context, category);
    }
    let origin = sketch.draw(weights::COMPOUND);
    if let CompoundOrigin::Earlier | CompoundOrigin::EarlierChanged = origin
        && let Some(&earlier) = sketch.choices.pick(&sketch.earlier.compounds[category])
        && sketch.arena.size(earlier) as usize <= 2 * size
    {
        return if origin == CompoundOrigin::Earlier { earlier } else { tweak(sketch, context, earlier) };
    }
    let production = match parent {
        Some(own) if origin == CompoundOrigin::Chained && own.result == category && has_room(own, size) => Some(own),
        _ => production(sketch, context, category, size),
    };
    let Some(production) = production else { return leaf(sketch, context, category) };
    let operands = match production.pair() {
        Some(_) => Args::from_slice(&operand_pair(sketch, context, production, size - 1)),
        None => mixed_operands(sketch, context, production, size - 1),
    };
    let term = apply(sketch, production, &operands);
    sketch.earlier.compounds[category].push(term);
    term
}

/// The operands of a production that takes two of one category, with about `size` nodes in all.
fn operand_pair<'a>(sketch: &mut Sketch<'a>, context: TermContext, production: &'a Production, size: usize) -> [Id; 2] {
    let category = production.operands[0];
    let sized = |sketch: &mut Sketch<'a>, size: usize| operand(sketch, context, category, size, Some(production));
    let ticket = sketch.ticket(weights::OPERAND_PAIR);
    let [first, second] = match weights::OPERAND_PAIR.at(ticket) {
        OperandPair::Copies => {
            let first = sized(sketch, size.div_ceil(2));
            [first, tweak_times(sketch, context, first, ticket.entry(weights::CHANGES_TO_COPY))]
        }
        OperandPair::TwoLiterals if category != BOOL && size <= MOST_FOR_TWO_LITERALS => {
            [literal(sketch, context, category), literal(sketch, context, category)]
        }
        OperandPair::OneLiteral if category != BOOL => [sized(sketch, size - 1), literal(sketch, context, category)],
        OperandPair::Unrelated | OperandPair::OneLiteral | OperandPair::TwoLiterals => {
            let left = if category == BOOL { size.div_ceil(2) } else { 1 + sketch.below(size - 1) };
            [sized(sketch, left), sized(sketch, size - left)]
        }
    };
    if sketch.chance(weights::PAIR_IS_SWAPPED) { [second, first] } else { [first, second] }
}

/// The operands of any other production, each with an equal share of `size`. A condition may get more than that, to
/// have room for a comparison.
fn mixed_operands<'a>(sketch: &mut Sketch<'a>, context: TermContext, production: &'a Production, size: usize) -> Args {
    let share = size.div_ceil(production.operands.len().max(1));
    let grown =
        if share < Production::LEAST_CONDITION { with_room_for_conditions(sketch, context, production) } else { None };
    let mut operands = Args::new();
    for (place, &category) in production.operands.iter().enumerate() {
        let (context, size) = match grown {
            Some(grown) if category == BOOL => (grown, Production::LEAST_CONDITION),
            _ => (context, share),
        };
        operands.push(if production.has_index_at(place) {
            index(sketch, context, category, share)
        } else {
            operand(sketch, context, category, size, Some(production))
        });
    }
    operands
}

/// The context of the conditions under `production`, if each may still have room for a comparison.
pub fn with_room_for_conditions(
    sketch: &Sketch<'_>,
    context: TermContext,
    production: &Production,
) -> Option<TermContext> {
    let conditions = production.operands.iter().filter(|&&operand| operand == BOOL).count();
    let overgrowth = (context.overgrowth + 1) * conditions;
    let most = if sketch.grammar.lotteries.comparisons.is_empty() { MOST_IDLE_OVERGROWTH } else { MOST_OVERGROWTH };
    (overgrowth <= most).then_some(TermContext { overgrowth, ..context })
}

/// An index that is mostly in bounds, and often equal to another in value though not in syntax.
pub fn index(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId, size: usize) -> Id {
    let literals = if sketch.chance(weights::INDEX_IS_TINY) { Spread::Tiny } else { context.literals };
    let size = if sketch.chance(weights::INDEX_IS_COMPOUND) { size.max(TermContext::SMALL_EXPRESSION) } else { 1 };
    expression(sketch, TermContext { literals, ..context }, category, size)
}

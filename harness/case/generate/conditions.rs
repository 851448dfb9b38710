//! Conditions: what pruners and range analyses reason about.

use super::expressions::{expression, leaf, literal, variable};
use super::patterns::{bundle, flat, pattern};
use super::tweaks::{tweak, tweak_times};
use super::{Sketch, TermContext, planted};
use crate::case::grammar::{BOOL, CategoryId, Form, Production};
use crate::case::odds::Weighted;
use crate::case::weights::{self, ConditionOrigin, ConditionShape, NegatedEnds};
use crate::term::{Head, Id, Op};

/// The least size that has room for a bundle.
const LEAST_BUNDLE: usize = 5;

/// A condition of about `size` nodes.
pub fn condition(sketch: &mut Sketch<'_>, context: TermContext, size: usize) -> Id {
    match sketch.draw(&weights::condition_origins(sketch.style.correlated_conditions)) {
        ConditionOrigin::Leaf => leaf(sketch, context, BOOL),
        ConditionOrigin::Correlated if !sketch.earlier.conditions.is_empty() => {
            let place = sketch.below(sketch.earlier.conditions.len());
            let earlier = sketch.earlier.conditions[place];
            let changes = sketch.one_of(weights::CHANGES_TO_CORRELATED);
            tweak_times(sketch, context, earlier, changes)
        }
        ConditionOrigin::New | ConditionOrigin::Correlated => {
            let condition = shaped(sketch, context, size)
                .unwrap_or_else(|| expression(sketch, context, BOOL, size.max(Production::LEAST_CONDITION)));
            sketch.earlier.conditions.push(condition);
            condition
        }
    }
}

/// Where a form tests a number, often the difference of a variable and a leaf. That is zero, negative and positive in
/// some states each, which few other expressions are.
pub fn numeric_test(sketch: &mut Sketch<'_>, context: TermContext, form: &Form, place: usize) -> Option<Id> {
    let grammar = sketch.grammar;
    if !grammar.roles.numeric_tests.contains(&(form.operator, place)) || !sketch.chance(weights::TEST_IS_DIFFERENCE) {
        return None;
    }
    let category = form.blanks[place].category()?;
    let difference =
        [Op::Sub, Op::BvXor, Op::Add].into_iter().find_map(|op| grammar.production(op, category, category))?;
    let subject = variable(sketch, context, category)?;
    let limit = leaf(sketch, context, category);
    Some(compare(sketch, difference, subject, limit))
}

/// Mostly a condition of one of the special shapes.
fn shaped(sketch: &mut Sketch<'_>, context: TermContext, size: usize) -> Option<Id> {
    let ticket = sketch.ticket(weights::NEW_CONDITION);
    if sketch.style.planted_conditions.at(ticket) {
        return planted::condition(sketch, context);
    }
    match weights::NEW_CONDITION.at(ticket) {
        ConditionShape::Any => None,
        ConditionShape::Bundle if size >= LEAST_BUNDLE => bundle(sketch, context, BOOL),
        ConditionShape::Bundle | ConditionShape::Pattern => pattern(sketch, context, BOOL),
        ConditionShape::Window => window(sketch, context),
        ConditionShape::Bound => bound(sketch, context),
    }
}

/// An order on one category of numbers, or failing that any comparison of it.
pub fn order<'a>(sketch: &mut Sketch<'a>, category: CategoryId) -> Option<&'a Production> {
    let grammar = sketch.grammar;
    let lottery = &grammar.lotteries.comparisons;
    let (before, after) = lottery.split_at(sketch.below(lottery.len()));
    let all = after.iter().chain(before).map(|&id| &grammar.productions[id]);
    let mut own = all.filter(|comparison| comparison.operands[0] == category);
    own.clone().find(|comparison| !matches!(comparison.head, Head::Op(Op::Eq | Op::Ne))).or_else(|| own.next())
}

/// A comparison of the two, in either order.
pub fn compare(sketch: &mut Sketch<'_>, comparison: &Production, subject: Id, limit: Id) -> Id {
    let sides = if sketch.chance(weights::LIMIT_COMES_FIRST) { [limit, subject] } else { [subject, limit] };
    comparison.apply(sketch.arena, &sides)
}

/// A variable, or now and then a small term.
fn subject(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Option<Id> {
    if sketch.chance(weights::SUBJECT_IS_COMPOUND) {
        flat(sketch, context, category)
    } else {
        variable(sketch, context, category)
    }
}

/// One comparison with a literal.
pub fn bound(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let comparison = sketch.pick_comparison()?;
    let subject = subject(sketch, context, comparison.operands[0])?;
    let limit = literal(sketch, context, comparison.operands[0]);
    let atom = compare(sketch, comparison, subject, limit);
    if sketch.chance(weights::BOUND_IS_NEGATED) { sketch.grammar.not(sketch.arena, atom) } else { Some(atom) }
}

/// A comparison of this variable with a literal.
pub fn bound_on(sketch: &mut Sketch<'_>, context: TermContext, variable: Id) -> Option<Id> {
    let comparison = sketch.pick_comparison()?;
    if sketch.grammar.sort(comparison.operands[0]) != sketch.arena.sort(variable) {
        return None;
    }
    let limit = literal(sketch, context, comparison.operands[0]);
    Some(compare(sketch, comparison, variable, limit))
}

/// Two bounds that lie close together, on one term or on two that are nearly the same.
fn window(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let grammar = sketch.grammar;
    let category = sketch.pick_comparison()?.operands[0];
    let subject = subject(sketch, context, category)?;
    let [low, high] = close_literals(sketch, context, category);
    let order = order(sketch, category)?;
    let other = if sketch.chance(weights::WINDOW_SUBJECTS_DIFFER) { tweak(sketch, context, subject) } else { subject };

    let negated = sketch.draw(weights::NEGATED_ENDS);
    let upper_first = sketch.chance(weights::UPPER_END_COMES_FIRST);
    let mut end = |own: NegatedEnds, lesser: Id, greater: Id| {
        if negated != own && negated != NegatedEnds::Both {
            return Some(order.apply(sketch.arena, &[lesser, greater]));
        }
        let opposite = order.apply(sketch.arena, &[greater, lesser]);
        grammar.not(sketch.arena, opposite)
    };
    let lower = end(NegatedEnds::Lower, low, subject)?;
    let upper = end(NegatedEnds::Upper, other, high)?;
    if upper_first { grammar.and(sketch.arena, upper, lower) } else { grammar.and(sketch.arena, lower, upper) }
}

/// Two numbers, of which the second is mostly a little greater.
fn close_literals(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> [Id; 2] {
    let sort = sketch.grammar.sort(category);
    let first = literal(sketch, context, category);
    let word = sketch.arena.word(first);
    let width = sketch.one_of(weights::WINDOW_WIDTH);
    let second = sketch.arena.heap.nudge(word, sort, width);
    [first, sketch.arena.word_lit(second, sort)]
}

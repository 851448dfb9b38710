//! Programs that are deep, for an engine that gives up or runs out of stack at some depth.

use super::{brief, with_arms};
use crate::case::generate::expressions::{leaf, production, variable};
use crate::case::generate::statements::MOST_NESTING;
use crate::case::generate::{Sketch, TermContext};
use crate::case::weights;
use crate::term::Id;

/// One operator, or one statement, nested in itself `depth` times.
pub fn tower(sketch: &mut Sketch<'_>, context: TermContext, depth: usize) -> Option<Id> {
    if sketch.chance(weights::TOWER_OF_STATEMENTS) {
        of_statements(sketch, context, depth.min(MOST_NESTING))
    } else {
        of_operators(sketch, context, depth)
    }
}

fn of_statements(sketch: &mut Sketch<'_>, context: TermContext, depth: usize) -> Option<Id> {
    let form = sketch.pick_form(&sketch.grammar.lotteries.compounds)?;
    let deep_arm = sketch.below(form.arms);
    let mut tower = brief(sketch, context);
    for _ in 0..depth {
        let fill = |sketch: &mut Sketch<'_>, arm: usize| if arm == deep_arm { tower } else { brief(sketch, context) };
        tower = with_arms(sketch, context, form, None, fill);
    }
    Some(tower)
}

fn of_operators(sketch: &mut Sketch<'_>, context: TermContext, depth: usize) -> Option<Id> {
    let role = sketch.pick(&sketch.grammar.roles.assignments)?;
    let deep_side = sketch.below(2);
    let production = production(sketch, context, role.category, TermContext::SMALL_EXPRESSION)?;
    if production.pair() != Some(role.category) {
        return None;
    }
    let variable = variable(sketch, context, role.category)?;
    let mut tower = leaf(sketch, context, role.category);
    for _ in 0..depth {
        let mut operands = [leaf(sketch, context, role.category); 2];
        operands[deep_side] = tower;
        tower = production.apply(sketch.arena, &operands);
    }
    Some(sketch.grammar.assign(sketch.arena, role, variable, tower))
}

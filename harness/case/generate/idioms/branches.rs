//! Programs that are about their tests.

use super::exits::exit;
use super::{brief, with_args, with_arms, with_brief_arms};
use crate::case::generate::conditions::bound;
use crate::case::generate::expressions::leaf;
use crate::case::generate::statements::chain;
use crate::case::generate::tweaks::tweak_leaf;
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::BOOL;
use crate::case::weights;
use crate::term::{Args, Id};

/// How many variables are set before a ladder.
const LADDER_VARIABLES: usize = 3;

/// One branch with next to nothing in it, so that its condition is what a step is about.
pub fn decision(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let roles = &sketch.grammar.roles;
    let form = sketch.pick_form(&roles.branches)?;
    Some(with_arms(sketch, context, form, None, |sketch, _| match sketch.choices.pick(&roles.exits) {
        Some(role) if sketch.chance(weights::ARM_EXITS) => exit(sketch, context, role.form),
        _ => brief(sketch, context),
    }))
}

/// Branches in and after each other, with statements before and after them.
pub fn branching(sketch: &mut Sketch<'_>, context: TermContext, depth: usize) -> Id {
    let grammar = sketch.grammar;
    let form = match sketch.pick_form(&grammar.roles.branches) {
        Some(form) if depth > 0 => form,
        _ => {
            let count = sketch.one_of(weights::STATEMENTS_IN_ARM);
            return chain(sketch, context, count);
        }
    };
    let mut statements = Args::new();
    let before = sketch.one_of(weights::STATEMENTS_BEFORE_BRANCH);
    if before > 0 {
        statements.push(chain(sketch, context, before));
    }
    // The further branches are in this arm, or with none in what follows.
    let deep_arm = sketch.below(form.arms + 1).checked_sub(1);
    let depth_of = |arm: Option<usize>| if arm == deep_arm { depth - 1 } else { 0 };
    statements
        .push(with_arms(sketch, context, form, None, |sketch, arm| branching(sketch, context, depth_of(Some(arm)))));
    if sketch.chance(weights::MORE_AFTER_BRANCH) {
        statements.push(branching(sketch, context, depth_of(None)));
    }
    grammar.sequence(sketch.arena, &statements)
}

/// One statement done to several variables, and then a test of one with nearly the same test in its arms.
pub fn ladder(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    // The rest of the case should speak of all those variables too.
    sketch.style.variables = usize::MAX;
    let mut statements = setters(sketch, context);
    let form = sketch.pick_form(&sketch.grammar.roles.branches)?;
    let test = bound(sketch, context).unwrap_or_else(|| leaf(sketch, context, BOOL));
    sketch.earlier.conditions.push(test);
    statements.push(with_arms(sketch, context, form, Some(test), |sketch, _| {
        if sketch.chance(weights::LADDER_ARM_IS_BRIEF) {
            return brief(sketch, context);
        }
        let near = tweak_leaf(sketch, context, test);
        with_brief_arms(sketch, context, form, Some(near))
    }));
    Some(sketch.grammar.sequence(sketch.arena, &statements))
}

/// Often one form of statement for each of several variables, and mostly a draw if the language has one.
fn setters(sketch: &mut Sketch<'_>, context: TermContext) -> Args {
    let grammar = sketch.grammar;
    let mut statements = Args::new();
    let draws = !grammar.roles.drawing.is_empty() && sketch.chance(weights::LADDER_DRAWS);
    if let Some(form) = sketch.pick_form(if draws { &grammar.roles.drawing } else { &grammar.roles.straight })
        && (draws || sketch.chance(weights::LADDER_SETS))
        && let Some((target, category)) = form.variable()
    {
        for &var in grammar.categories[category].vars.iter().take(LADDER_VARIABLES) {
            statements.push(with_args(sketch, context, form, |_, place| (place == target).then_some(var)));
        }
    }
    statements
}

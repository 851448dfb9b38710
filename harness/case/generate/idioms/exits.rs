//! Programs that end abruptly, and those that go on after that.

use super::{brief, effect, with_arms, with_brief_arms};
use crate::case::generate::conditions::{bound, bound_on};
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{Blank, FormId};
use crate::case::odds::Weighted;
use crate::case::weights::{self, ExitUse};
use crate::term::{Args, Id};

/// A statement around others that end abruptly, always or under a condition, with effects before and after.
pub fn exits(sketch: &mut Sketch<'_>, context: TermContext, depth: usize) -> Option<Id> {
    let grammar = sketch.grammar;
    let role = sketch.choices.pick(&grammar.roles.exits)?;
    let host = match sketch.pick_form(&role.handlers) {
        Some(handler) if sketch.chance(weights::EXIT_IS_HANDLED) => handler,
        _ => sketch.pick_form(&grammar.lotteries.compounds)?,
    };
    let program = with_arms(sketch, context, host, None, |sketch, _| {
        if depth > 0
            && sketch.chance(weights::EXITS_NEST)
            && let Some(nested) = exits(sketch, context, depth - 1)
        {
            return nested;
        }
        leaving(sketch, context, role.form).unwrap_or_else(|| brief(sketch, context))
    });
    if !sketch.chance(weights::MORE_AFTER_HANDLER) {
        return Some(program);
    }
    let after = brief(sketch, context);
    Some(grammar.then(sketch.arena, program, after))
}

/// A statement that can end abruptly, and often one that is sure to.
pub fn exit(sketch: &mut Sketch<'_>, context: TermContext, form: FormId) -> Id {
    let is_fixed = sketch.chance(weights::EXIT_CONDITION_IS_FIXED);
    let condition = is_fixed.then(|| sketch.one_of(weights::FIXED_EXIT_CONDITION));
    with_brief_arms(sketch, context, &sketch.grammar.forms[form], condition)
}

/// Mostly a block that a statement of `form` may leave early.
fn leaving(sketch: &mut Sketch<'_>, context: TermContext, form: FormId) -> Option<Id> {
    let grammar = sketch.grammar;
    let ticket = sketch.ticket(weights::EXIT_USE);
    let mut statements = Args::new();
    if weights::EFFECT_BEFORE_EXIT.at(ticket) {
        statements.push(effect(sketch, context));
    }
    let written = sketch.earlier.written;
    statements.push(exit(sketch, context, form));
    if sketch.chance(weights::EFFECT_AFTER_EXIT) {
        statements.push(effect(sketch, context));
    }
    let block = grammar.sequence(sketch.arena, &statements);

    let used = weights::EXIT_USE.at(ticket);
    if used == ExitUse::Never {
        return None;
    }
    let branch = match sketch.pick_form(&grammar.roles.branches) {
        Some(branch) if used == ExitUse::UnderBranch => branch,
        _ => return Some(block),
    };
    // A test of what the block writes goes the other way if the block is entered again.
    let test = written.and_then(|var| bound_on(sketch, context, var)).or_else(|| bound(sketch, context));
    let taken = sketch.below(branch.arms);
    Some(with_arms(sketch, context, branch, test, |sketch, arm| {
        if arm == taken { block } else { grammar.least(sketch.arena, Blank::Stmt) }
    }))
}

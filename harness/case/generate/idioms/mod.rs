//! Programs of the shapes that engines get wrong, built from the roles that a language's statements have.
//! Each gives `None` if the language lacks what it needs.

mod arrays;
mod branches;
mod exits;
mod loops;
mod towers;

pub use arrays::accesses;
pub use branches::{branching, decision, ladder};
pub use exits::exits;
pub use loops::counted_loop;
pub use towers::tower;

use super::conditions::numeric_test;
use super::expressions::leaf;
use super::statements::{argument, leaf_statement};
use super::{Sketch, TermContext};
use crate::case::grammar::{BOOL, Blank, Form};
use crate::term::{Args, Id};

/// An unusual form is about its arms, so its expressions are no larger than this.
const UNUSUAL_EXPRESSIONS: usize = 2;

/// A statement of a form that has none of the known roles, with an effect in each arm.
pub fn unusual_form(sketch: &mut Sketch<'_>, context: TermContext) -> Option<Id> {
    let context = context.with_expression_size(UNUSUAL_EXPRESSIONS);
    let form = sketch.pick_form(&sketch.grammar.roles.others)?;
    Some(with_arms(sketch, context, form, None, |sketch, _| effect(sketch, context)))
}

/// A statement with no statement in it, whose expressions are leaves.
pub fn brief(sketch: &mut Sketch<'_>, context: TermContext) -> Id {
    leaf_statement(sketch, context.with_expression_size(1))
}

/// A statement that leaves a mark on the state.
fn effect(sketch: &mut Sketch<'_>, context: TermContext) -> Id {
    let Some(role) = sketch.pick(&sketch.grammar.roles.assignments) else { return brief(sketch, context) };
    let variable = argument(sketch, context, Blank::Var(role.category));
    let value = leaf(sketch, context, role.category);
    sketch.earlier.written = Some(variable);
    sketch.grammar.assign(sketch.arena, role, variable, value)
}

/// A statement of `form`, with what `given` gives for each place, and anything where it gives nothing.
pub fn with_args<'a>(
    sketch: &mut Sketch<'a>,
    context: TermContext,
    form: &Form,
    mut given: impl FnMut(&mut Sketch<'a>, usize) -> Option<Id>,
) -> Id {
    let mut args = Args::new();
    for (place, &blank) in form.blanks.iter().enumerate() {
        let chosen = given(sketch, place).or_else(|| numeric_test(sketch, context, form, place));
        args.push(chosen.unwrap_or_else(|| argument(sketch, context, blank)));
    }
    sketch.arena.stmt(form.operator, &args)
}

/// A statement of `form` with this condition or any, and what `arm` gives for each of its statements by number.
fn with_arms<'a>(
    sketch: &mut Sketch<'a>,
    context: TermContext,
    form: &Form,
    condition: Option<Id>,
    mut arm: impl FnMut(&mut Sketch<'a>, usize) -> Id,
) -> Id {
    let mut numbers = 0..;
    with_args(sketch, context, form, |sketch, place| match form.blanks[place] {
        Blank::Stmt => Some(arm(sketch, numbers.next()?)),
        Blank::Expr(BOOL) => condition,
        Blank::Expr(_) | Blank::Var(_) | Blank::Const(_) => None,
    })
}

fn with_brief_arms(sketch: &mut Sketch<'_>, context: TermContext, form: &Form, condition: Option<Id>) -> Id {
    with_arms(sketch, context, form, condition, |sketch, _| brief(sketch, context))
}

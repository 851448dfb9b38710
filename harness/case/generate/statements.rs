//! Statements of any form that the language has.

use super::conditions::{condition, numeric_test};
use super::expressions::{expression, index, literal, variable};
use super::idioms::counted_loop;
use super::patterns::pattern;
use super::tweaks::tweak;
use super::{Sketch, TermContext};
use crate::case::grammar::{BOOL, Blank, CategoryId, Form, FormId};
use crate::case::weights::{self, LeafStatement, StatementLayout};
use crate::term::{Args, Id, Sort};

/// How often a form is drawn, in search of one that is switched on.
const FORM_ATTEMPTS: usize = 3;
pub const MOST_NESTING: usize = 12;
/// Each arm may be compound in turn, so a statement uses up one level of nesting for this many of them.
const ARMS_PER_LEVEL: usize = 4;
/// A condition gets this many more nodes than another expression, for its comparison and its other side.
pub const CONDITION_EXTRA: usize = 2;

/// A statement that holds about `count` statements with none in them.
pub fn statement(sketch: &mut Sketch<'_>, context: TermContext, count: usize) -> Id {
    let most_in_first = match sketch.draw(&weights::statement_layouts(count)) {
        StatementLayout::Leaf => return leaf_statement(sketch, context),
        StatementLayout::Compound => return compound(sketch, context, count),
        _ if sketch.grammar.roles.sequence.is_none() => return compound(sketch, context, count),
        StatementLayout::Halves => count - 1,
        StatementLayout::FirstAndRest => 1,
    };
    let in_first = 1 + sketch.below(most_in_first);
    let first = statement(sketch, context, in_first);
    let rest = statement(sketch, context, count - in_first);
    sketch.grammar.then(sketch.arena, first, rest)
}

fn compound(sketch: &mut Sketch<'_>, context: TermContext, count: usize) -> Id {
    let grammar = sketch.grammar;
    let form = match form(sketch, &grammar.lotteries.compounds) {
        Some(form) if context.nesting < MOST_NESTING => form,
        _ => return leaf_statement(sketch, context),
    };
    let inside = TermContext { nesting: context.nesting + form.arms.div_ceil(ARMS_PER_LEVEL), ..context };
    let rounds = sketch.within(weights::NESTED_LOOP_ROUNDS);
    // Few loops with a random condition go round and then end.
    let is_loop = grammar.roles.loops.iter().any(|role| grammar.forms[role.test.form].operator == form.operator);
    if is_loop
        && sketch.chance(weights::LOOP_IS_COUNTED)
        && let Some(counted) = counted_loop(sketch, inside, rounds, count / 2)
    {
        return counted;
    }
    instance(sketch, inside, form, count)
}

/// A statement with none in it.
pub fn leaf_statement(sketch: &mut Sketch<'_>, context: TermContext) -> Id {
    // An earlier statement might write to the counter of a loop.
    let earlier = if context.counter.is_none() { sketch.earlier.statement } else { None };
    let statement = match (sketch.draw(weights::LEAF_STATEMENT), earlier) {
        (LeafStatement::Earlier, Some(earlier)) => earlier,
        (LeafStatement::EarlierChanged, Some(earlier)) => tweak(sketch, context, earlier),
        (LeafStatement::New, _) | (_, None) => match form(sketch, &sketch.grammar.lotteries.leaves) {
            Some(form) => instance(sketch, context, form, 0),
            None => Id::DONE,
        },
    };
    if sketch.earlier.statement.is_none() || sketch.chance(weights::STATEMENT_IS_REMEMBERED) {
        sketch.earlier.statement = Some(statement);
    }
    statement
}

/// `count` statements with none in them, one after another.
pub fn chain(sketch: &mut Sketch<'_>, context: TermContext, count: usize) -> Id {
    let statements: Args = (0..count).map(|_| leaf_statement(sketch, context)).collect();
    sketch.grammar.sequence(sketch.arena, &statements)
}

/// Mostly a form that the swarm has switched on.
fn form<'a>(sketch: &mut Sketch<'a>, lottery: &[FormId]) -> Option<&'a Form> {
    for _ in 1..FORM_ATTEMPTS {
        let form = sketch.pick_form(lottery)?;
        if sketch.style.swarm.is_on(form.switch) {
            return Some(form);
        }
    }
    sketch.pick_form(lottery)
}

/// A statement of `form`, with about `count` statements in its arms.
pub fn instance(sketch: &mut Sketch<'_>, context: TermContext, form: &Form, mut count: usize) -> Id {
    let mut args = Args::new();
    let mut arms_left = form.arms;
    for (place, &blank) in form.blanks.iter().enumerate() {
        args.push(match blank {
            Blank::Stmt => {
                // Uneven shares make lopsided branches.
                arms_left -= 1;
                let share = if arms_left == 0 { count } else { sketch.below(count + 1) };
                count -= share;
                statement(sketch, context, share)
            }
            Blank::Expr(category) if indexed_array(sketch, form, place).is_some() => {
                index(sketch, context, category, TermContext::SMALL_EXPRESSION)
            }
            Blank::Expr(_) | Blank::Var(_) | Blank::Const(_) => {
                numeric_test(sketch, context, form, place).unwrap_or_else(|| argument(sketch, context, blank))
            }
        });
    }
    if let Some((place, _)) = form.variable() {
        sketch.earlier.written = Some(args[place]);
    }
    let statement = sketch.arena.stmt(form.operator, &args);
    sketch.grammar.nested_at_top(sketch.arena, statement)
}

/// An integer that follows an array is taken for an index into it. This gives that array's category.
pub fn indexed_array(sketch: &Sketch<'_>, form: &Form, place: usize) -> Option<CategoryId> {
    let Blank::Expr(own) = form.blanks[place] else { return None };
    let before = form.blanks[place.checked_sub(1)?].category()?;
    let is_index = sketch.grammar.sort(own) == Sort::Int && matches!(sketch.grammar.sort(before), Sort::Array(_));
    is_index.then_some(before)
}

/// Anything that can fill a blank.
pub fn argument(sketch: &mut Sketch<'_>, context: TermContext, blank: Blank) -> Id {
    let size = sketch.expression_size(context);
    match blank {
        Blank::Stmt => leaf_statement(sketch, context),
        Blank::Var(category) => target(sketch, context, category),
        Blank::Const(category) => literal(sketch, context, category),
        Blank::Expr(BOOL) => condition(sketch, context, size + CONDITION_EXTRA),
        Blank::Expr(category) => {
            if sketch.grammar.partial
                && sketch.chance(weights::ARGUMENT_IS_PATTERN)
                && let Some(pattern) = pattern(sketch, context, category)
            {
                return pattern;
            }
            expression(sketch, context, category, size)
        }
    }
}

/// A variable to write to. It is the counter of the loop around it only if there is no other.
fn target(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId) -> Id {
    let chosen = variable(sketch, context.source(), category);
    let mut candidates = chosen.into_iter().chain(sketch.grammar.categories[category].vars.iter().copied());
    candidates.find(|&var| Some(var) != context.counter).or(chosen).unwrap_or(Id::FALSE)
}

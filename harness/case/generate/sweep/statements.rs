//! One statement with every kind of operand, two of which one feeds the other, and long runs.

use super::leaves::{self, leaf};
use crate::case::generate::conditions::bound_on;
use crate::case::generate::idioms::{brief, counted_loop, with_args};
use crate::case::generate::shapes::Shaped;
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{BOOL, Blank, CategoryId, Feed, Form, Layout};
use crate::case::weights::sweep::{self as weights, Leaf};
use crate::semantics::CHECK_FUEL;
use crate::term::{Args, Id};

/// How many times the usual fuel a long loop gets.
const LONG_LOOP_FUEL: u64 = 16;
/// A long sequence is made of blocks of this many statements, so that it is not deep as well.
const BLOCK: usize = 8;

/// The statement with operands that can be undefined, with distinct variables, with one variable throughout, and with
/// special values.
pub fn single(sketch: &mut Sketch<'_>, form: &Form) -> Id {
    let kinds: [fn(usize) -> Leaf; 3] = [Leaf::Variable, |_| Leaf::Variable(0), |_| Leaf::Special];
    let mut statements: Args = kinds.into_iter().map(|leaf_at| instance(sketch, form, leaf_at)).collect();
    if sketch.grammar.partial {
        let first = with_partial_operands(sketch, form, statements[0]);
        statements.insert(0, first);
    }
    if sketch.grammar.roles.sequence.is_none() {
        return sketch.one_of(&statements);
    }
    sketch.grammar.sequence(sketch.arena, &statements)
}

fn with_partial_operands(sketch: &mut Sketch<'_>, form: &Form, statement: Id) -> Id {
    let mut args = Args::from_slice(sketch.arena.args(statement));
    for (arg, &blank) in args.iter_mut().zip(&form.blanks) {
        if let Blank::Expr(category) = blank {
            *arg = leaves::partial(sketch, category).unwrap_or(*arg);
        }
    }
    sketch.arena.with_args(statement, &args)
}

fn instance(sketch: &mut Sketch<'_>, form: &Form, leaf_at: impl Fn(usize) -> Leaf) -> Id {
    let context = TermContext::program(&sketch.style);
    with_args(sketch, context, form, |sketch, place| match (form.blanks[place], leaf_at(place)) {
        (Blank::Stmt, _) => mark(sketch, place),
        (Blank::Var(category), kind @ Leaf::Variable(_)) | (Blank::Expr(category), kind) => {
            Some(leaf(sketch, category, kind))
        }
        (Blank::Var(_), _) => None,
        (Blank::Const(category), _) => leaves::special(sketch, category),
    })
}

/// An assignment that shows which arm has run.
pub fn mark(sketch: &mut Sketch<'_>, arm: usize) -> Option<Id> {
    let grammar = sketch.grammar;
    let role = *grammar.roles.assignments.iter().find(|role| grammar.sort(role.category).is_numeric())?;
    let variable = *grammar.categories[role.category].vars.last()?;
    let value = leaves::number(sketch, role.category, &[arm as i64 + 1])?;
    Some(grammar.assign(sketch.arena, role, variable, value))
}

pub fn feeding(sketch: &mut Sketch<'_>, Feed { writer, reader, layout }: Feed, round: u64) -> Option<Id> {
    let grammar = sketch.grammar;
    let (writer, reader) = (&grammar.forms[writer], &grammar.forms[reader]);
    let (_, category) = writer.variable()?;
    let variable = grammar.categories[category].vars[0];
    let parity = (round % 2) as usize;
    let write = numbered(sketch, writer, parity);
    let read = reading(sketch, reader, variable, category);
    match layout {
        Layout::InSequence => Some(grammar.then(sketch.arena, write, read)),
        Layout::ReadAgain => {
            let again = grammar.then(sketch.arena, write, read);
            Some(with_arms_of(sketch, reader, read, |_| again))
        }
        Layout::InArms => {
            let [first, second] = [0, 1].map(|number| numbered(sketch, writer, number));
            let twice = grammar.then(sketch.arena, first, second);
            let once = with_last_of(sketch, first, second);
            Some(with_arms_of(sketch, reader, read, |arm| if arm == parity { twice } else { once }))
        }
    }
}

/// A write to the first variable of its sort, in which each other operand is the literal with this number. So it goes
/// to another cell for each number, if it can.
fn numbered(sketch: &mut Sketch<'_>, form: &Form, number: usize) -> Id {
    let grammar = sketch.grammar;
    let context = TermContext::program(&sketch.style);
    with_args(sketch, context, form, |sketch, place| {
        let category = &grammar.categories[form.blanks[place].category()?];
        Some(match form.blanks[place] {
            Blank::Var(_) => category.vars[0],
            _ => category.simplest_literals(sketch.arena)[number],
        })
    })
}

/// A statement with the last operand of another.
fn with_last_of(sketch: &mut Sketch<'_>, statement: Id, other: Id) -> Id {
    let mut args = Args::from_slice(sketch.arena.args(statement));
    args.pop();
    args.extend(sketch.arena.args(other).last().copied());
    sketch.arena.with_args(statement, &args)
}

/// A statement whose operands depend on `variable` where they can.
fn reading(sketch: &mut Sketch<'_>, form: &Form, variable: Id, category: CategoryId) -> Id {
    let context = TermContext::program(&sketch.style).with_expression_size(TermContext::SMALL_EXPRESSION);
    with_args(sketch, context, form, |sketch, place| match form.blanks[place] {
        Blank::Stmt => Some(mark(sketch, place).unwrap_or_else(|| brief(sketch, context))),
        Blank::Expr(own) if own == category => Some(variable),
        Blank::Expr(BOOL) => {
            bound_on(sketch, context, variable).or_else(|| Some(leaf(sketch, BOOL, Leaf::Variable(0))))
        }
        Blank::Expr(_) | Blank::Var(_) | Blank::Const(_) => None,
    })
}

/// `statement`, which is of `form`, with other arms.
fn with_arms_of(sketch: &mut Sketch<'_>, form: &Form, statement: Id, arm: impl Fn(usize) -> Id) -> Id {
    let mut args = Args::from_slice(sketch.arena.args(statement));
    let arms = args.iter_mut().zip(&form.blanks).filter(|(_, blank)| **blank == Blank::Stmt);
    for (number, (arg, _)) in arms.enumerate() {
        *arg = arm(number);
    }
    sketch.arena.with_args(statement, &args)
}

/// Loops take turns with each straight statement, which is repeated.
pub fn long(sketch: &mut Sketch<'_>, round: u64) -> Option<Shaped> {
    let grammar = sketch.grammar;
    let context = TermContext::program(&sketch.style).with_expression_size(TermContext::SMALL_EXPRESSION);
    if round.is_multiple_of(2) {
        let rounds = sketch.one_of(weights::LONG_ROUNDS);
        let program = counted_loop(sketch, context, rounds, 1)?;
        return Some(Shaped { unroll: rounds as u32 + 2, fuel: LONG_LOOP_FUEL * CHECK_FUEL, ..program.into() });
    }
    let forms = grammar.roles.straight.iter().map(|&form| &grammar.forms[form]);
    let forms: Vec<&Form> = forms.filter(|form| !form.blanks.is_empty()).collect();
    let form = *forms.get((round / 2) as usize % forms.len().max(1))?;
    let repeats = sketch.one_of(weights::LONG_REPEATS);
    let statements: Vec<Id> =
        (0..repeats).map(|number| instance(sketch, form, |place| Leaf::Variable(number + place))).collect();
    let blocks: Vec<Id> = statements.chunks(BLOCK).map(|block| grammar.sequence(sketch.arena, block)).collect();
    // As one row, it would be too deep for a request.
    blocks.into_iter().rev().reduce(|rest, block| grammar.pair(sketch.arena, block, rest)).map(Shaped::from)
}

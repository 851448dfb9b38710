//! The program of a case. A new kind of program is a row of [`weights::PROGRAM`], and a function that is called here.

use super::statements::{chain, statement};
use super::{Sketch, TermContext, idioms};
use crate::case::input::UNROLL;
use crate::case::odds::{Ticket, Weighted};
use crate::case::weights::{self, ProgramShape};
use crate::semantics::CHECK_FUEL;
use crate::term::Id;

/// How many more nodes the expressions of a large statement may have.
const LARGE_EXTRA: usize = 4;
/// The levels of a tower, for each statement that another program would have.
const TOWER_LEVELS: usize = 4;
/// How many handlers may stand in another.
const EXIT_DEPTH: usize = 1;

/// A program, and what it needs of the rest of its case.
#[derive(Clone, Copy)]
pub struct Shaped {
    pub program: Id,
    pub unroll: u32,
    pub fuel: u64,
    /// Whether states should be sent down each of its paths.
    pub follows_paths: bool,
}

impl From<Id> for Shaped {
    fn from(program: Id) -> Shaped {
        Shaped { program, unroll: UNROLL, fuel: CHECK_FUEL, follows_paths: false }
    }
}

/// A program of a random shape, or any program if the language lacks what that shape needs.
pub fn program(sketch: &mut Sketch<'_>, scale: usize) -> Shaped {
    let ticket = sketch.ticket(weights::PROGRAM);
    let shape = weights::PROGRAM.at(ticket);
    let count = sketch.within(weights::statement_counts(scale));
    let shaped = of_shape(sketch, shape, ticket, count).unwrap_or_else(|| any(sketch, count).into());
    let has_many_paths = matches!(shape, ProgramShape::Branching | ProgramShape::Ladder);
    Shaped { follows_paths: has_many_paths && weights::FOLLOWS_PATHS.at(ticket), ..shaped }
}

/// A program of this shape, with about `count` statements where it has a choice.
fn of_shape(sketch: &mut Sketch<'_>, shape: ProgramShape, ticket: Ticket, count: usize) -> Option<Shaped> {
    let usual = TermContext::program(&sketch.style);
    let large = usual.with_expression_size(usual.expression_size + LARGE_EXTRA);
    // For a shape that is about its statements.
    let small = usual.with_expression_size(TermContext::SMALL_EXPRESSION);
    let program = match shape {
        ProgramShape::OneLargeStatement => statement(sketch, large, 1),
        ProgramShape::TwoLargeStatements => statement(sketch, large, 2),
        ProgramShape::Decision => idioms::decision(sketch, usual)?,
        ProgramShape::UnusualForm => idioms::unusual_form(sketch, usual)?,
        ProgramShape::Any => any(sketch, count),
        ProgramShape::Chain => chain(sketch, small, 1 + count),
        ProgramShape::Branching => idioms::branching(sketch, small, ticket.entry(weights::BRANCHING_DEPTH)),
        ProgramShape::Ladder => idioms::ladder(sketch, small)?,
        ProgramShape::Exits => idioms::exits(sketch, small, EXIT_DEPTH).or_else(|| idioms::decision(sketch, small))?,
        ProgramShape::Accesses => idioms::accesses(sketch, small)?,
        ProgramShape::Tower => idioms::tower(sketch, small, TOWER_LEVELS * (count + 1))?,
        ProgramShape::ShortLoop => return short_loop(sketch, small, ticket.entry(weights::SHORT_LOOP_ROUNDS), count),
    };
    Some(program.into())
}

fn any(sketch: &mut Sketch<'_>, count: usize) -> Id {
    let context = TermContext::program(&sketch.style);
    statement(sketch, context, count)
}

fn short_loop(sketch: &mut Sketch<'_>, context: TermContext, rounds: usize, count: usize) -> Option<Shaped> {
    let program = idioms::counted_loop(sketch, context, rounds, count - 1)?;
    Some(Shaped { unroll: UNROLL.max(rounds as u32 + 1), ..program.into() })
}

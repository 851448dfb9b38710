//! Programs of flat code. Each is built by running what it has so far, so that it seldom ends before its time.

mod aims;
mod builder;
mod control;
mod jumps;
mod operations;
mod overlaps;
#[cfg(test)]
mod tests;

pub use aims::CodeAimer;

use super::shapes::Shaped;
use super::tweaks::tweak;
use super::{Sketch, TermContext};
use crate::case::grammar::FormId;
use crate::case::input::UNROLL;
use crate::case::weights::code::{self as weights, CodeShape};
use crate::semantics::Concrete;
use crate::term::Id;
use builder::Builder;

/// The instruction that a case is about, where each takes its turn.
#[derive(Clone, Copy)]
pub struct Turn {
    pub form: FormId,
    /// Whether it stands alone, with no operands.
    pub is_bare: bool,
}

/// `None` unless the language has flat code.
pub fn program(
    sketch: &mut Sketch<'_>,
    concrete: &mut Concrete<'_>,
    turn: Option<Turn>,
    scale: usize,
) -> Option<Shaped> {
    let count = sketch.within(weights::piece_counts(scale));
    let shape = sketch.draw(weights::CODE);
    let mut builder = Builder::new(sketch, concrete)?;
    match (turn, shape) {
        (Some(Turn { form, is_bare: true }), _) => builder.bare(form),
        (Some(Turn { form, .. }), _) => builder.any(form),
        (None, CodeShape::Straight) => builder.repeat(1 + count, Builder::operation),
        (None, CodeShape::Accesses) => builder.repeat(1 + count, Builder::access),
        (None, CodeShape::Overlapping) => builder.overlapping_accesses(),
        (None, CodeShape::Skipping) => builder.repeat(1 + 2 * count, Builder::skipped_instruction),
        (None, CodeShape::Branching) => builder.around(Builder::branch),
        (None, CodeShape::Loop) => builder.around(Builder::counted_loop),
        (None, CodeShape::Mixed) => builder.repeat(1 + count, Builder::piece),
        (None, CodeShape::Unguided) => builder.repeat(count, Builder::unguided),
        (None, CodeShape::Long) => builder.repeat(weights::LONG_CODE * count, Builder::operation),
    }
    let unroll = UNROLL.max(builder.rounds + 1);
    let control = if turn.is_some() { builder.place_of_interest } else { builder.any_place() };
    Some(Shaped { unroll, ..builder.finish(control).into() })
}

/// The program with an operand of one instruction changed.
pub fn tweak_code(sketch: &mut Sketch<'_>, context: TermContext, address: Id, code: Id) -> Id {
    let mut instructions = sketch.arena.args(code).to_vec();
    let place = sketch.below(instructions.len());
    instructions[place] = tweak(sketch, context, instructions[place]);
    let code = sketch.arena.with_args(code, &instructions);
    sketch.arena.at(address, code)
}

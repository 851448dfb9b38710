//! Programs of flat code. Each is built by running what it has so far, so that it seldom ends before its time.

mod builder;
mod control;
mod jumps;
mod operations;
mod overlaps;
#[cfg(test)]
mod tests;

use super::shapes::Shaped;
use super::tweaks::tweak;
use super::{Sketch, TermContext};
use crate::case::grammar::FormId;
use crate::case::input::UNROLL;
use crate::case::odds::Ticket;
use crate::case::weights::code::{self as weights, CodeShape};
use crate::case::weights::sweep;
use crate::semantics::Concrete;
use crate::term::Id;
use builder::Builder;

/// The instruction that a case is about, where each takes its turn.
#[derive(Clone, Copy)]
pub struct Turn {
    pub form: FormId,
    pub round: u64,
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
        (Some(turn), _) => builder.take_turn(turn),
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

impl Builder<'_, '_, '_> {
    /// The instruction several times, with symbolic, mixed and constant operands. Control is at the first.
    fn take_turn(&mut self, Turn { form, round }: Turn) {
        if round.is_multiple_of(2) {
            self.use_all_registers();
        }
        if sweep::BARE_ROUNDS.has(round as usize) {
            return self.bare(form);
        }
        let goes_on = self.machine.operations.iter().flatten().any(|&own| own == form);
        let mut first = None;
        for repeat in 0..if goes_on { sweep::INSTRUCTION_REPEATS } else { 1 } {
            self.sketch.style.literal_leaves = Ticket(round as usize + repeat).entry(sweep::INSTRUCTION_LITERALS);
            self.any(form);
            first.get_or_insert(self.place_of_interest);
        }
        self.place_of_interest = first.unwrap_or(0);
    }
}

/// The program with an operand of one instruction changed.
pub fn tweak_code(sketch: &mut Sketch<'_>, context: TermContext, address: Id, code: Id) -> Id {
    let mut instructions = sketch.arena.args(code).to_vec();
    let place = sketch.below(instructions.len());
    instructions[place] = tweak(sketch, context, instructions[place]);
    let code = sketch.arena.with_args(code, &instructions);
    sketch.arena.at(address, code)
}

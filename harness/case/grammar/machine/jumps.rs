//! Where a jump takes its address from. Each thing that might count is moved, to see whether the address follows.

use super::bench::{Bench, Course, MARK_STEP, TRIED_DEPTH};
use super::pattern::{Pattern, Slot, number_places};
use crate::case::grammar::{Blank, FormId};
use crate::term::{Flat, Id, Word};
use dashu_int::IBig;

/// How deep in the stack an address is looked for.
const DEEPEST: usize = 3;

/// The value that a computed jump adds to its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Via {
    /// That of the register at this place.
    Operand(usize),
    Variable(usize),
    /// The word of the stack that has this many above it.
    Stack(usize),
}

/// Its address is `bias`, plus `scale` times its literal, plus what it goes `via`, plus its own if it `is_relative`.
#[derive(Clone, Debug)]
pub struct JumpRole {
    pub form: FormId,
    pub is_conditional: bool,
    /// The place of the literal, and its scale.
    pub literal: Option<(usize, IBig)>,
    pub via: Option<Via>,
    pub is_relative: bool,
    pub bias: IBig,
}

/// An instruction and a state in which it jumps.
struct Taken {
    pattern: Pattern,
    instruction: Id,
    state: Vec<Word>,
    address: IBig,
}

fn address(bench: &mut Bench<'_>, instruction: Id, place: usize, state: &[Word]) -> Option<IBig> {
    match bench.step_at(instruction, place, state)?.0.course {
        Course::JumpsTo(address) => Some(address),
        Course::GoesOn | Course::Ends => None,
    }
}

fn taken(bench: &mut Bench<'_>, form: FormId) -> Option<Taken> {
    let states = [
        bench.marked_state(TRIED_DEPTH),
        bench.state_of(TRIED_DEPTH, |_| 0),
        bench.state_of(TRIED_DEPTH, |_| -MARK_STEP),
    ];
    let patterns: Vec<Pattern> =
        [Pattern::all_subject(form)].into_iter().chain(Pattern::each(bench.grammar, form)).collect();
    for state in states {
        for &pattern in &patterns {
            let instruction = bench.build(pattern, 0);
            if let Some(address) = address(bench, instruction, 0, &state) {
                return Some(Taken { pattern, instruction, state, address });
            }
        }
    }
    None
}

pub(super) fn role(bench: &mut Bench<'_>, form: FormId) -> Option<JumpRole> {
    let taken = taken(bench, form)?;
    let is_relative = address(bench, taken.instruction, 1, &taken.state).is_some_and(|moved| moved != taken.address);
    let via = via(bench, &taken);
    let mut bias = taken.address.clone() - via.as_ref().map_or(IBig::ZERO, |(_, value)| value.clone());
    if is_relative {
        bias -= bench.arena.code_shape()?.start;
    }
    Some(JumpRole {
        form,
        is_conditional: bench.has_target(form, Flat::Next),
        literal: literal(bench, &taken),
        via: via.map(|(via, _)| via),
        is_relative,
        bias,
    })
}

fn literal(bench: &mut Bench<'_>, taken: &Taken) -> Option<(usize, IBig)> {
    let all_moved = bench.build(taken.pattern, MARK_STEP);
    number_places(bench.grammar, taken.pattern.form).into_iter().find_map(|place| {
        let mut args = bench.arena.args(taken.instruction).to_vec();
        args[place] = bench.arena.args(all_moved)[place];
        let moved = bench.arena.with_args(taken.instruction, &args);
        let scale = (address(bench, moved, 0, &taken.state)? - &taken.address) / MARK_STEP;
        (!scale.is_zero()).then_some((place, scale))
    })
}

/// Also gives the value that it has in the trial.
fn via(bench: &mut Bench<'_>, taken: &Taken) -> Option<(Via, IBig)> {
    let mut items = bench.items(&taken.state);
    items.reverse();
    for (depth, item) in items.iter().enumerate().take(DEEPEST) {
        let value = item.integer()?;
        let mut moved = taken.state.clone();
        bench.set_item(&mut moved, depth, &value + MARK_STEP);
        if follows(bench, taken, taken.instruction, &moved) {
            return Some((Via::Stack(depth), value));
        }
    }
    let slots = bench.slots().into_iter().filter(|&slot| slot != Slot::Stack);
    for slot in slots {
        let value = bench.get(&taken.state, slot)?.integer()?;
        let mut moved = taken.state.clone();
        bench.set(&mut moved, slot, &value + MARK_STEP);
        if follows(bench, taken, taken.instruction, &moved) {
            let via = if let Slot::Variable(var) = slot { Via::Variable(var) } else { operand(bench, taken, &moved)? };
            return Some((via, value));
        }
    }
    None
}

/// Whether the address moves as far as something of the state has been moved.
fn follows(bench: &mut Bench<'_>, taken: &Taken, instruction: Id, moved: &[Word]) -> bool {
    address(bench, instruction, 0, moved) == Some(&taken.address + MARK_STEP)
}

/// The place of the subject without which the address would not follow it.
fn operand(bench: &mut Bench<'_>, taken: &Taken, moved: &[Word]) -> Option<Via> {
    let grammar = bench.grammar;
    grammar.forms[taken.pattern.form].blanks.iter().enumerate().find_map(|(place, &blank)| {
        let Blank::Var(category) = blank else { return None };
        let mut args = bench.arena.args(taken.instruction).to_vec();
        let other = grammar.categories[category].vars.iter().copied().find(|&var| Some(var) != bench.subject);
        args[place] = other.unwrap_or(args[place]);
        let without = bench.arena.with_args(taken.instruction, &args);
        (other.is_none() || !follows(bench, taken, without, moved)).then_some(Via::Operand(place))
    })
}

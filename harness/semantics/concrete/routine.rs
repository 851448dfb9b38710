//! The rules of one instruction as a list of operations on registers. `fun`s are written out, and no value is worked
//! out twice.
//!
//! A routine covers the usual step only. Where an operation is undefined or past a limit, it gives up before it has
//! changed the state, and the step reads the rules' terms.

use crate::spec::RuleId;
use crate::term::{Arena, Head, Id, Op, Sort, Word};

pub type Register = u16;

/// Where a value comes from.
#[derive(Clone, Copy, PartialEq)]
pub enum Source {
    Variable(u32),
    /// The instruction's operand at this place, which is a variable or a literal.
    Operand(u32),
    /// By its place in [`Layout::around`](crate::term::Layout::around).
    Address(u32),
    Register(Register),
    Binary(Op, [(Register, Sort); 2]),
    /// Only as many arguments count as the operator takes.
    Apply(Op, [(Register, Sort); 3]),
}

#[derive(Clone, Copy)]
pub enum Action {
    Set(Register, Source),
    SkipTo(u32),
    SkipUnless(Register, u32),
    /// By its place in [`Routine::effects`].
    Finish(u32),
    GiveUp,
}

/// What a rule does, once the registers hold its values.
pub struct Effect {
    pub rule: RuleId,
    pub jump: Option<Register>,
    /// A variable or an operand, and its new value.
    pub writes: Vec<(Source, Register)>,
}

#[derive(Default)]
pub struct Routine {
    pub actions: Vec<Action>,
    pub effects: Vec<Effect>,
    /// Those that no action sets hold the literals.
    pub registers: Vec<Word>,
}

impl Routine {
    /// Changes `state` by the rule that applies to `instruction`, and gives that rule and the address of its jump.
    #[inline]
    pub fn run(
        &mut self,
        arena: &mut Arena,
        instruction: Id,
        addresses: &[Id; 3],
        state: &mut [Word],
    ) -> Option<(RuleId, Option<Word>)> {
        let registers = &mut self.registers[..];
        let mut next = 0;
        let effect = loop {
            let action = &self.actions[next];
            next += 1;
            match action {
                Action::Set(register, source) => {
                    registers[usize::from(*register)] =
                        value(source, arena, (instruction, addresses), state, registers)?;
                }
                Action::SkipUnless(test, _) if registers[usize::from(*test)] == Word::TRUE => {}
                Action::SkipUnless(_, to) | Action::SkipTo(to) => next = *to as usize,
                Action::Finish(effect) => break &self.effects[*effect as usize],
                Action::GiveUp => return None,
            }
        };
        if effect.writes.iter().any(|(target, _)| variable(target, arena, instruction).is_none()) {
            return None;
        }
        for (target, register) in &effect.writes {
            state[variable(target, arena, instruction)? as usize] = registers[usize::from(*register)];
        }
        Some((effect.rule, effect.jump.map(|register| registers[usize::from(register)])))
    }
}

#[inline(always)]
fn value(
    source: &Source,
    arena: &mut Arena,
    (instruction, addresses): (Id, &[Id; 3]),
    state: &[Word],
    registers: &[Word],
) -> Option<Word> {
    let argument = |(register, sort): (Register, Sort)| (registers[usize::from(register)], sort);
    match *source {
        Source::Variable(var) => Some(state[var as usize]).filter(|&word| word != Word::LIMIT),
        Source::Operand(place) => {
            let operand = arena.args(instruction)[place as usize];
            match arena.head(operand) {
                Head::Var(var) => Some(state[var as usize]).filter(|&word| word != Word::LIMIT),
                Head::Lit => Some(arena.word(operand)),
                _ => None,
            }
        }
        Source::Address(place) => Some(arena.word(addresses[place as usize])),
        Source::Register(register) => Some(registers[usize::from(register)]),
        Source::Binary(op, [a, b]) => {
            let [a, b] = [argument(a), argument(b)];
            arena.heap.binary(op, a.1, a.0, b.0).or_else(|| arena.heap.defined_value(op, &[a, b]))
        }
        Source::Apply(op, [a, b, c]) => {
            arena.heap.defined_value(op, &[argument(a), argument(b), argument(c)][..op.arity()])
        }
    }
}

#[inline(always)]
fn variable(target: &Source, arena: &Arena, instruction: Id) -> Option<u32> {
    let operand = match *target {
        Source::Variable(var) => return Some(var),
        Source::Operand(place) => arena.args(instruction)[place as usize],
        _ => return None,
    };
    if let Head::Var(var) = arena.head(operand) { Some(var) } else { None }
}

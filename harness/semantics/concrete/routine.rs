//! The rules of one instruction as a list of operations on registers. `fun`s are written out, and no value is worked
//! out twice.
//!
//! A routine covers the usual step only. Where an operation is undefined or past a limit, it gives up before it has
//! changed the state, and the step reads the rules' terms.

use crate::spec::RuleId;
use crate::term::{Arena, Head, Id, Op, Sort, Word};

pub type Register = u16;

/// Most give a value. It is one flat list, and the commonest operators have a variant each, since choosing among
/// variants is what takes a routine's time.
#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Read(Place),
    /// By its place in [`Layout::around`](crate::term::Layout::around).
    Address(u32),
    Copy(Register),
    Len(Register),
    Pop(Register),
    Select([Register; 2]),
    Push([Register; 2]),
    Store([Register; 3]),
    IntSub([Register; 2]),
    IntLt([Register; 2]),
    IntLe([Register; 2]),
    OnScalars(Op, [(Register, Sort); 2]),
    /// Only as many arguments count as the operator takes.
    Apply(Op, [(Register, Sort); 3]),
    SkipTo(u32),
    SkipUnless(Register, u32),
    /// By its place in [`Routine::effects`].
    Finish(u32),
    GiveUp,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Variable(u32),
    /// The instruction's operand at this place, which is a variable or a literal.
    Operand(u32),
}

/// What a rule does, once the registers hold its values.
pub struct Effect {
    pub rule: RuleId,
    pub jump: Option<Register>,
    pub writes: Vec<(Place, Register)>,
}

#[derive(Default)]
pub struct Routine {
    /// Each with the register that gets its value, if it gives one.
    pub actions: Vec<(Action, Register)>,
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
        let effect = self.work_out(arena, instruction, addresses, state)?;
        let Effect { rule, jump, writes } = &self.effects[effect];
        if writes.iter().any(|(place, _)| place.variable(arena, instruction).is_none()) {
            return None;
        }
        for (place, register) in writes {
            state[place.variable(arena, instruction)?] = self.registers[usize::from(*register)];
        }
        Some((*rule, jump.map(|register| self.registers[usize::from(register)])))
    }

    /// Fills the registers, and gives the effect that is to follow.
    #[inline(always)]
    fn work_out(&mut self, arena: &mut Arena, instruction: Id, addresses: &[Id; 3], state: &[Word]) -> Option<usize> {
        let registers = &mut self.registers[..];
        let mut next = 0;
        loop {
            let (action, target) = &self.actions[next];
            next += 1;
            let word = |register: Register| registers[usize::from(register)];
            let argument = |(register, sort): (Register, Sort)| (word(register), sort);
            let value = match *action {
                Action::Read(place) => place.value(arena, instruction, state)?,
                Action::Address(place) => arena.word(addresses[place as usize]),
                Action::Copy(a) => word(a),
                Action::Len(a) => arena.heap.on_array(Op::Len, [word(a); 3])?,
                Action::Pop(a) => arena.heap.on_array(Op::Pop, [word(a); 3])?,
                Action::Select([a, b]) => arena.heap.on_array(Op::Select, [word(a), word(b), Word::ZERO])?,
                Action::Push([a, b]) => arena.heap.on_array(Op::Push, [word(a), word(b), Word::ZERO])?,
                Action::Store([a, b, c]) => arena.heap.on_array(Op::Store, [word(a), word(b), word(c)])?,
                Action::IntSub([a, b]) => Word::fast(Op::Sub, Sort::Int, word(a), word(b))?,
                Action::IntLt([a, b]) => Word::fast(Op::Lt, Sort::Int, word(a), word(b))?,
                Action::IntLe([a, b]) => Word::fast(Op::Le, Sort::Int, word(a), word(b))?,
                Action::OnScalars(op, [a, b]) => match arena.heap.binary(op, a.1, word(a.0), word(b.0)) {
                    Some(value) => value,
                    None => arena.heap.defined_value(op, &[argument(a), argument(b)])?,
                },
                Action::Apply(op, [a, b, c]) => {
                    arena.heap.defined_value(op, &[argument(a), argument(b), argument(c)][..op.arity()])?
                }
                Action::SkipUnless(test, _) if word(test) == Word::TRUE => continue,
                Action::SkipUnless(_, to) | Action::SkipTo(to) => {
                    next = to as usize;
                    continue;
                }
                Action::Finish(effect) => return Some(effect as usize),
                Action::GiveUp => return None,
            };
            registers[usize::from(*target)] = value;
        }
    }
}

impl Action {
    /// The one that applies an operator to as many of `args` as it takes.
    pub fn applying(op: Op, args: [(Register, Sort); 3]) -> Action {
        let [(a, sort), (b, _), (c, _)] = args;
        match (op, sort) {
            (Op::Len, Sort::Array(_)) => Action::Len(a),
            (Op::Pop, Sort::Array(_)) => Action::Pop(a),
            (Op::Select, Sort::Array(_)) => Action::Select([a, b]),
            (Op::Push, Sort::Array(_)) => Action::Push([a, b]),
            (Op::Store, Sort::Array(_)) => Action::Store([a, b, c]),
            (Op::Sub, Sort::Int) => Action::IntSub([a, b]),
            (Op::Lt, Sort::Int) => Action::IntLt([a, b]),
            (Op::Le, Sort::Int) => Action::IntLe([a, b]),
            _ if op.arity() == 2 && sort.scalar().is_some() => Action::OnScalars(op, [args[0], args[1]]),
            _ => Action::Apply(op, args),
        }
    }
}

impl Place {
    #[inline(always)]
    fn variable(self, arena: &Arena, instruction: Id) -> Option<usize> {
        match self {
            Place::Variable(var) => Some(var as usize),
            Place::Operand(place) => match arena.head(arena.args(instruction)[place as usize]) {
                Head::Var(var) => Some(var as usize),
                _ => None,
            },
        }
    }

    #[inline(always)]
    fn value(self, arena: &Arena, instruction: Id, state: &[Word]) -> Option<Word> {
        if let Place::Operand(place) = self
            && let operand = arena.args(instruction)[place as usize]
            && arena.head(operand) == Head::Lit
        {
            return Some(arena.word(operand));
        }
        Some(state[self.variable(arena, instruction)?]).filter(|&word| word != Word::LIMIT)
    }
}

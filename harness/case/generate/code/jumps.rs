//! One jump to a label, by whatever way the machine has of getting an address to it.

use super::builder::{Builder, Fixup, Label};
use super::control::MARK;
use crate::case::grammar::machine::{JumpRole, Pattern, Slot, Via};
use crate::case::grammar::{Blank, FormId};
use crate::case::weights::Spread;
use crate::case::weights::code as weights;
use crate::term::{Id, Val};
use dashu_int::IBig;

/// A loader of addresses must reach this far past the start.
const LONGEST_CODE: u64 = 4096;
/// How many operations are tried for one that leaves an address as it is.
const DISGUISE_ATTEMPTS: usize = 12;

impl Builder<'_, '_, '_> {
    /// Puts a label here, with what a jump needs to land on it. Now and then that is missing, or is only the data
    /// of another instruction.
    pub fn land(&mut self, label: Label) {
        self.bind(label, 0);
        let Some(landing) = self.machine.landing else { return };
        if !self.sketch.chance(weights::LANDING_IS_FALSE) {
            let instruction = self.instruction(landing, Spread::Tiny);
            self.append(instruction);
        } else if self.sketch.chance(weights::FALSE_LANDING_IS_DATA)
            && let Some(value) = self.code_as_data(Some(landing))
            && let Some((loader, literal)) = self.loader(Slot::Stack, &value)
        {
            self.bind(label, loader.pattern.length(self.sketch.grammar) - 1);
            let instruction = self.build(loader.pattern, None, &literal);
            self.append(instruction);
        }
    }

    /// A jump to a label, or now and then beside it. A `test` has its other operands ready.
    pub fn jump(&mut self, jump: &JumpRole, label: Label, test: Option<Id>) {
        let miss = if self.sketch.chance(weights::JUMP_MISSES) { self.sketch.one_of(weights::JUMP_MISS) } else { 0 };
        let aim = Aim { label, bias: &jump.bias - miss };
        let mut instruction = test.unwrap_or_else(|| self.instruction(jump.form, self.sketch.style.literals));
        let above = if let Some(Via::Stack(depth)) = jump.via { depth + 1 } else { 0 };
        if test.is_none() {
            self.push_conditions(self.machine.needs[jump.form].saturating_sub(above));
        }
        let base = jump.via.and_then(|via| self.load_address(jump, via, &aim, &mut instruction));
        self.push_conditions(above.saturating_sub(1));
        let place = self.instructions.len();
        let own = jump.is_relative.then_some(place);
        match (base, &jump.literal) {
            (Some(Base::Loaded { place, operand }), _) => self.fixups.push(aim.fixup(place, operand, own, IBig::ONE)),
            (Some(Base::Anchored(anchor)), Some((operand, scale))) => {
                self.fixups.push(aim.fixup(place, *operand, Some(anchor), scale.clone()))
            }
            (None, Some((operand, scale))) if jump.via.is_none() => {
                self.fixups.push(aim.fixup(place, *operand, own, scale.clone()))
            }
            _ => {}
        }
        self.place_of_interest = place;
        self.append(instruction);
    }

    /// What the last instruction has left is as good as a new operand.
    fn push_conditions(&mut self, count: usize) {
        let reuses = count > 0 && self.depth() > self.floor && self.sketch.chance(weights::CONDITION_IS_LAST_RESULT);
        for _ in usize::from(reuses)..count {
            if !self.push_input() {
                self.push_operand();
            }
        }
    }

    /// Puts the label's address, or one near it, where a computed jump takes it from.
    fn load_address(&mut self, jump: &JumpRole, via: Via, aim: &Aim, instruction: &mut Id) -> Option<Base> {
        let (slot, register) = match via {
            Via::Operand(_) => (Slot::Register, self.subject(Pattern::all_subject(jump.form))),
            Via::Variable(var) => (Slot::Variable(var), None),
            Via::Stack(_) => (Slot::Stack, None),
        };
        let shape = self.sketch.grammar.arena.code_shape()?;
        let farthest =
            Val::number(self.sort_of(slot, register), (shape.start + LONGEST_CODE).min(shape.last_address()));
        let place = self.instructions.len();
        let (pattern, base) = match self.loader(slot, &farthest) {
            Some((loader, _)) => (loader.pattern, Base::Loaded { place, operand: loader.place }),
            None if slot == Slot::Register => (self.machine.anchor?, Base::Anchored(place)),
            None => {
                self.push_operand();
                return None;
            }
        };
        let number = if matches!(base, Base::Anchored(_)) { 0 } else { MARK };
        let loading = self.build(pattern, register, &number.into());
        self.append(loading);
        if self.sketch.chance(weights::ADDRESS_IS_COMPUTED) && aim.bias == jump.bias {
            self.disguise(slot, register);
        }
        *instruction = self.with_base(jump, *instruction, register);
        Some(base)
    }

    /// A jump that goes by this register, and adds no literal to it.
    fn with_base(&mut self, jump: &JumpRole, instruction: Id, register: Option<Id>) -> Id {
        let arena = &mut *self.sketch.arena;
        let mut args = arena.args(instruction).to_vec();
        if let (Some(Via::Operand(place)), Some(register)) = (jump.via, register) {
            args[place] = register;
        }
        if let Some((place, _)) = jump.literal {
            args[place] = arena.zero(arena.sort(args[place]));
        }
        let instruction = arena.with_args(instruction, &args);
        self.sketch.language.confine(arena, instruction)
    }

    fn value_in(&self, slot: Slot, register: Option<Id>) -> (Option<Val>, usize) {
        let variable = self.variable_of(slot, register);
        let value =
            variable.and_then(|var| self.sketch.arena.heap.unpack(self.state[var], self.sort_of(slot, register)));
        (value.or_else(|| self.items().pop()), self.depth())
    }

    /// Combines an address with an input, in a way that leaves it as it is for the guide's input.
    fn disguise(&mut self, slot: Slot, register: Option<Id>) {
        let checkpoint = self.checkpoint();
        let address = self.value_in(slot, register);
        for _ in 0..DISGUISE_ATTEMPTS {
            let Some(&[form, ..]) = self.sketch.choices.pick(&self.machine.operations).map(Vec::as_slice) else {
                return;
            };
            let has_operand =
                if slot == Slot::Stack { self.machine.needs[form] == 2 && self.push_input() } else { true };
            let instruction = self.on_register(form, register);
            if has_operand && self.append(instruction) && self.value_in(slot, register) == address {
                return;
            }
            self.go_back(&checkpoint);
        }
    }

    /// An instruction that has `register` for each of its registers but the last.
    fn on_register(&mut self, form: FormId, register: Option<Id>) -> Id {
        let instruction = self.instruction(form, Spread::Tiny);
        let arena = &mut *self.sketch.arena;
        let mut args = arena.args(instruction).to_vec();
        let blanks = &self.sketch.grammar.forms[form].blanks;
        for (arg, blank) in args.iter_mut().zip(blanks).rev().skip(1) {
            if let (Blank::Var(_), Some(register)) =
                (blank, register.filter(|&own| arena.sort(own) == arena.sort(*arg)))
            {
                *arg = register;
            }
        }
        arena.with_args(instruction, &args)
    }
}

/// Where a jump is to go.
struct Aim {
    label: Label,
    bias: IBig,
}

/// How a computed jump comes by its address.
#[derive(Clone, Copy)]
enum Base {
    /// It is this operand of the instruction at this place.
    Loaded { place: usize, operand: usize },
    /// The instruction at this place gives its own, and the jump adds the rest.
    Anchored(usize),
}

impl Aim {
    fn fixup(&self, place: usize, operand: usize, origin: Option<usize>, scale: IBig) -> Fixup {
        Fixup { place, operand, label: self.label, origin, bias: self.bias.clone(), scale }
    }
}

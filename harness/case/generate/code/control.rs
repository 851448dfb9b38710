//! What is made of jumps: branches that join, loops that end, and detours.

use super::builder::Builder;
use crate::case::grammar::FormId;
use crate::case::grammar::machine::{Countdown, JumpRole, Slot};
use crate::case::weights::Spread;
use crate::case::weights::code::{self as weights, Piece};
use crate::term::{Id, Sort, Val};
use dashu_int::IBig;

/// How many branches and loops may stand in another.
const MOST_NESTING: usize = 2;
/// What stands in the guide for a count or an address. No operation is likely to give it by chance.
pub const MARK: i64 = 77;

impl<'s> Builder<'_, 's, '_> {
    pub fn piece(&mut self) {
        match self.sketch.draw(weights::PIECE) {
            Piece::Access => self.access(),
            _ if self.nesting >= MOST_NESTING => self.operation(),
            Piece::Operation => self.operation(),
            Piece::Branch => self.branch(),
            Piece::Loop => self.counted_loop(),
            Piece::Detour => self.detour(),
            Piece::WildJump => {
                if let Some(jump) = self.sketch.choices.pick(&self.machine.jumps) {
                    self.wild_jump(jump);
                }
            }
        }
    }

    /// Something with a few pieces before and after it.
    pub fn around(&mut self, add: fn(&mut Self)) {
        let before = self.sketch.one_of(weights::PIECES_BESIDE);
        self.repeat(before, Builder::operation);
        add(self);
        let after = self.sketch.one_of(weights::PIECES_BESIDE);
        self.repeat(after, Builder::piece);
    }

    /// An instruction of any kind, with what makes it worth running.
    pub fn any(&mut self, form: FormId) {
        match self.machine.jumps.iter().find(|jump| jump.form == form) {
            Some(jump) if self.sketch.chance(weights::SINGLE_JUMP_IS_WILD) => self.wild_jump(jump),
            Some(jump) => {
                let label = self.new_label();
                self.jump(jump, label, None);
                let place = self.place_of_interest;
                self.body();
                self.land(label);
                self.place_of_interest = place;
            }
            None => self.with_operands(form),
        }
    }

    fn body(&mut self) {
        self.nesting += 1;
        let pieces = self.sketch.one_of(weights::PIECES_IN_BODY);
        self.repeat(pieces, Builder::piece);
        self.nesting -= 1;
    }

    fn pick_jump(&mut self, is_conditional: bool) -> Option<&'s JumpRole> {
        let jumps: Vec<&JumpRole> =
            self.machine.jumps.iter().filter(|jump| jump.is_conditional == is_conditional).collect();
        self.sketch.pick(&jumps)
    }

    /// A jump over one arm. That may end the run, or jump over a second arm in turn.
    pub fn branch(&mut self) {
        let Some(test) = self.pick_jump(true) else { return self.detour() };
        let mut join = self.new_label();
        self.jump(test, join, None);
        let at_fork = self.state.clone();
        let mut depth = self.depth();
        self.body();
        if self.sketch.chance(weights::ARM_EXITS)
            && let Some(exit) = self.sketch.pick(&self.machine.exits)
        {
            self.nesting += 1;
            self.with_operands(exit);
            self.nesting -= 1;
            self.state = at_fork;
        } else if self.sketch.chance(weights::BRANCH_HAS_TWO_ARMS)
            && let Some(jump) = self.pick_jump(false)
        {
            let second_arm = std::mem::replace(&mut join, self.new_label());
            self.jump(jump, join, None);
            depth = self.depth();
            self.state = at_fork;
            self.land(second_arm);
            self.body();
        }
        self.cut_stack(depth);
        self.land(join);
    }

    /// A jump ahead, one back to what was passed over, and one out again, as a call and its return make.
    pub fn detour(&mut self) {
        let [Some(ahead), Some(back), Some(out)] = [(); 3].map(|()| self.pick_jump(false)) else {
            return self.operation();
        };
        let [turn, passed_over, end] = [(); 3].map(|()| self.new_label());
        self.jump(ahead, turn, None);
        self.land(passed_over);
        self.body();
        self.jump(out, end, None);
        self.land(turn);
        self.jump(back, passed_over, None);
        self.land(end);
        self.rounds += 1;
    }

    /// A jump over any one instruction. An engine must know its length to find the landing, though it never runs.
    pub fn skipped_instruction(&mut self) {
        let Some(jump) = self.pick_jump(false) else { return self.operation() };
        let label = self.new_label();
        self.jump(jump, label, None);
        let form = self.sketch.below(self.sketch.grammar.forms.len());
        let skipped = self.instruction(form.into(), self.sketch.style.literals);
        self.instructions.push(skipped);
        self.land(label);
    }

    pub fn counted_loop(&mut self) {
        let Some(countdown) = self.sketch.choices.pick(&self.machine.countdowns) else { return self.open_loop() };
        let register = countdown.steps.iter().map(|(pattern, _)| *pattern).find_map(|pattern| self.subject(pattern));
        let count = self.sketch.one_of(weights::LOOP_COUNTS);
        self.rounds += (count as u32 - 1) * (1 + self.nesting as u32);
        self.set_count(countdown, register, count);
        let outer = (self.counters.len(), self.floor);
        self.protect_count(countdown.slot, register);
        let head = self.new_label();
        self.land(head);
        self.body();
        self.drop_results();
        self.counters.truncate(outer.0);
        for (pattern, number) in &countdown.steps {
            let instruction = self.build(*pattern, register, number);
            self.append(instruction);
        }
        let test = self.build(countdown.test, register, &IBig::ZERO);
        self.jump(&countdown.jump, head, Some(test));
        self.floor = outer.1;
    }

    /// Now and then the count is an input.
    fn set_count(&mut self, countdown: &Countdown, register: Option<Id>, count: i64) {
        let is_input =
            self.sketch.chance(weights::COUNT_IS_INPUT) && (countdown.slot != Slot::Stack || self.push_input());
        if !is_input {
            self.load(countdown.slot, register, &Val::number(self.sort_of(countdown.slot, register), count));
        }
    }

    pub fn variable_of(&self, slot: Slot, register: Option<Id>) -> Option<usize> {
        match slot {
            Slot::Register => self.sketch.grammar.index_of(register?),
            Slot::Variable(var) => Some(var),
            Slot::Stack => None,
        }
    }

    pub fn sort_of(&self, slot: Slot, register: Option<Id>) -> Sort {
        self.variable_of(slot, register).map_or(self.word_sort(), |var| self.sketch.arena.vars()[var].sort)
    }

    fn protect_count(&mut self, slot: Slot, register: Option<Id>) {
        match self.variable_of(slot, register) {
            Some(var) => {
                self.state[var] = self.sketch.arena.heap.pack(Val::number(self.sort_of(slot, register), MARK));
                self.counters.push(var);
            }
            None => self.floor = self.depth(),
        }
    }

    /// Takes off the stack what a round has left there, mostly by storing it so that it shows.
    fn drop_results(&mut self) {
        for _ in self.floor..self.depth() {
            let checkpoint = self.checkpoint();
            let depth = self.depth();
            if let Some(store) = self.sketch.pick(&self.machine.stores).filter(|&store| self.machine.needs[store] == 2)
            {
                self.push_literal(Spread::Tiny);
                self.bare(store);
            }
            if self.depth() + 1 != depth {
                self.go_back(&checkpoint);
                self.machine.drop.into_iter().for_each(|drop| self.bare(drop));
            }
        }
    }

    /// For a machine in which no way to count was found.
    fn open_loop(&mut self) {
        let Some(test) = self.pick_jump(true) else { return self.detour() };
        let head = self.new_label();
        self.land(head);
        self.body();
        self.jump(test, head, None);
    }

    /// A jump with any operands, and some place to land on.
    fn wild_jump(&mut self, jump: &JumpRole) {
        for _ in 0..self.machine.needs[jump.form] {
            self.push_operand();
        }
        self.bare(jump.form);
        let place = self.place_of_interest;
        self.operation();
        let label = self.new_label();
        self.land(label);
        self.place_of_interest = place;
    }
}

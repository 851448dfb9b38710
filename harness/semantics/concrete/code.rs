//! The fast concrete step of flat code.

use super::general::Frame;
use super::{Applied, Concrete, Jump, compile};
use crate::semantics::plan::{Plan, Plans};
use crate::semantics::{Halt, Limit};
use crate::spec::RuleId;
use crate::term::{Arena, Flat, Head, Id, OperatorId, Word};

impl Concrete<'_> {
    /// Applies the rule of the instruction at which control is, and gives the program at the place that follows.
    #[inline(never)]
    pub(super) fn step_code(&mut self, plans: &Plans, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        let stuck = Halt::Stuck(program);
        let (address, code) = arena.as_code(program).ok_or(stuck)?;
        let address = arena.word(address);
        let layout = arena.borrow_layout(code);
        let place = layout.place_after(self.place, address).filter(|&place| place < layout.end()).ok_or(stuck)?;
        self.place = place;
        self.addresses = layout.around(place);
        let source = arena.args(code)[place];
        let Head::Stmt(operator) = arena.head(source) else { return Err(stuck) };
        self.charge(arena, source)?;

        let routine = self.routines[operator].get_or_insert_with(|| compile::routine(self.language, operator));
        self.eval.undefined = false;
        let (rule, jump) = match routine.run(arena, source, &self.addresses, &mut self.eval.words) {
            Some(applied) => applied,
            None => self.apply_by_terms(plans, arena, operator, source, program)?,
        };
        self.jump = jump.map(|address| Jump { address, goes_back: false });
        let target = self.language.rules[rule].target;
        let [_, next, end] = self.addresses;
        let target = match jump {
            None if arena.is_outcome(target) => target,
            None if next == end => Id::DONE,
            None => self.program_at(arena, place + 1, [next, code]),
            Some(Word::LIMIT) => return Err(Halt::Limit(Limit::Value)),
            Some(address) => self.land(arena, code, address).ok_or(stuck)?,
        };
        self.applied.push(Applied { rule, source, target, undefined: self.eval.undefined });
        Ok(target)
    }

    /// What a [routine](super::routine::Routine::run) does, for any instruction and state.
    #[inline(never)]
    fn apply_by_terms(
        &mut self,
        plans: &Plans,
        arena: &mut Arena,
        operator: OperatorId,
        source: Id,
        program: Id,
    ) -> Result<(RuleId, Option<Word>), Halt> {
        let Plan::Axioms(axioms) = &plans[operator] else { return Err(Halt::Stuck(program)) };
        let id = self.choose(axioms, arena, source)?.rule;
        let rule = &self.language.rules[id];
        let frame = Frame::new(source, self.addresses);
        let jump = match arena.head(rule.target) {
            Head::Flat(Flat::Goto) => Some(self.eval.eval_in(&frame, arena, arena.operands(rule.target)[0], 0)),
            _ => None,
        };
        let output = self.output(arena, rule, &frame)?;
        self.adopt(output);
        Ok((id, jump))
    }

    /// `at(address, code)` for a place. A loop comes to it again, and to check the last one is quicker than to look it up.
    #[inline(always)]
    fn program_at(&mut self, arena: &mut Arena, place: usize, [address, code]: [Id; 2]) -> Id {
        let last = &mut self.programs[place % super::REMEMBERED_PLACES];
        if last.index() >= arena.node_count() || arena.as_code(*last) != Some((address, code)) {
            *last = arena.at(address, code);
        }
        *last
    }

    /// The program after a jump, or the outcome if none may land at `address`.
    fn land(&mut self, arena: &mut Arena, code: Id, address: Word) -> Option<Id> {
        let layout = arena.layout(code);
        if let Some(landing) = layout.landing_of(address) {
            self.jump = Some(Jump { address, goes_back: landing <= self.place });
            return Some(layout.program_at(arena, landing));
        }
        let astray = self.language.code.as_ref()?.astray;
        if let Some(var) = astray.address_in {
            self.eval.words[var] = address;
        }
        Some(astray.outcome)
    }
}

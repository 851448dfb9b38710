//! The fast concrete step of flat code.

use super::general::Frame;
use super::{Applied, Concrete, Jump};
use crate::semantics::plan::{Plan, Plans};
use crate::semantics::{Halt, Limit};
use crate::term::{Arena, Flat, Head, Id, Word};

impl Concrete<'_> {
    /// Applies the rule of the instruction at which control is, and gives the program at the place that follows.
    #[inline(never)]
    pub(super) fn step_code(&mut self, plans: &Plans, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        let stuck = Halt::Stuck(program);
        let (address, code) = arena.as_code(program).ok_or(stuck)?;
        let layout = arena.layout(code);
        let place = layout.place_of(arena.word(address)).ok_or(stuck)?;
        let &source = arena.args(code).get(place).ok_or(stuck)?;
        let Head::Stmt(operator) = arena.head(source) else { return Err(stuck) };
        let Plan::Axioms(axioms) = &plans[operator] else { return Err(stuck) };
        self.addresses = layout.around(place);
        self.charge(arena, source)?;
        let id = self.choose(axioms, arena, source)?.rule;
        let rule = &self.language.rules[id];
        let frame = Frame::new(source, self.addresses);
        let jump = match arena.head(rule.target) {
            Head::Flat(Flat::Goto) => Some(self.eval.eval_in(&frame, arena, arena.operands(rule.target)[0], 0)),
            _ => None,
        };
        let output = self.output(arena, rule, &frame)?;
        self.adopt(output);
        self.jump = jump.map(|address| Jump { address, goes_back: false });
        let target = match jump {
            None if arena.is_outcome(rule.target) => rule.target,
            None => layout.program_at(arena, place + 1),
            Some(Word::LIMIT) => return Err(Halt::Limit(Limit::Value)),
            Some(address) => match layout.landing_of(address) {
                Some(landing) => {
                    self.jump = Some(Jump { address, goes_back: landing <= place });
                    layout.program_at(arena, landing)
                }
                None => self.go_astray(address).ok_or(stuck)?,
            },
        };
        self.applied.push(Applied { rule: id, source, target, undefined: self.eval.undefined });
        Ok(target)
    }

    /// The outcome of a jump to where none may land.
    fn go_astray(&mut self, address: Word) -> Option<Id> {
        let astray = self.language.code.as_ref()?.astray;
        if let Some(var) = astray.address_in {
            self.eval.words[var] = address;
        }
        Some(astray.outcome)
    }
}

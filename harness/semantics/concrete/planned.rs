//! The fast concrete step by [`Plan`], with the state changed in place.

use super::general::Frame;
use super::{Applied, Concrete};
use crate::semantics::plan::{Assignment, Axiom, Plan, Plans, Test, Wrapper};
use crate::semantics::{Halt, Limit};
use crate::term::{Arena, Head, Id, Word, deep};

impl Concrete<'_> {
    /// The target. The state at 0 is the input, and becomes the output.
    pub(super) fn step_by_plan(&mut self, plans: &Plans, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        let Head::Stmt(operator) = arena.head(program) else { return self.step_code(plans, arena, program) };
        let applied = match plans.get(operator) {
            Some(Plan::Wrapper(wrapper)) => self.wrap(plans, wrapper, arena, program)?,
            Some(Plan::Axioms(axioms)) => self.axiom(axioms, arena, program)?,
            Some(Plan::General) | None => return self.step_without_plan(arena, program),
        };
        self.applied.push(applied);
        Ok(applied.target)
    }

    #[inline(always)]
    fn wrap(&mut self, plans: &Plans, wrapper: &Wrapper, arena: &mut Arena, program: Id) -> Result<Applied, Halt> {
        self.charge(arena, program)?;
        let argument = arena.args(program)[wrapper.param];
        let next = deep(arena.size(argument), || self.step_by_plan(plans, arena, argument))?;
        let wrap = wrapper.accepting(arena, next).ok_or(Halt::Stuck(program))?;
        let target = wrap.target.build(arena, program, next).ok_or(Halt::Stuck(program))?;
        Ok(Applied { rule: wrap.rule, source: program, target, undefined: false })
    }

    #[inline(always)]
    fn axiom(&mut self, axioms: &[Axiom], arena: &mut Arena, program: Id) -> Result<Applied, Halt> {
        self.charge(arena, program)?;
        let axiom = self.choose(axioms, arena, program)?;
        let rule = &self.language.rules[axiom.rule];
        if let Some(assignment) = axiom.assigns {
            self.assign(assignment, arena, program)?;
        } else if !rule.updates.is_empty() {
            let output = self.output(arena, rule, &Frame::new(program, self.addresses))?;
            self.adopt(output);
        }
        let target = match axiom.target.build(arena, program, program) {
            Some(target) => target,
            None => Frame::new(program, self.addresses).instantiate(arena, rule.target),
        };
        Ok(Applied { rule: axiom.rule, source: program, target, undefined: self.eval.undefined })
    }

    /// The first axiom whose trigger holds.
    #[inline(always)]
    pub(super) fn choose<'p>(
        &mut self,
        axioms: &'p [Axiom],
        arena: &mut Arena,
        program: Id,
    ) -> Result<&'p Axiom, Halt> {
        let mut last_one_drew = false;
        for axiom in axioms {
            // The trigger before was false, and this one is undefined if that was.
            if matches!(axiom.test, Test::Opposite) && !last_one_drew {
                return Ok(axiom);
            }
            match self.test(axiom, arena, program) {
                Word::TRUE => return Ok(axiom),
                Word::FALSE => {
                    last_one_drew = !self.eval.takes.is_empty();
                    self.eval.takes.clear();
                }
                _ => return Err(Halt::Limit(Limit::Value)),
            }
        }
        Err(Halt::Stuck(program))
    }

    #[inline(always)]
    fn test(&mut self, axiom: &Axiom, arena: &mut Arena, program: Id) -> Word {
        self.eval.undefined = false;
        match axiom.test {
            Test::Always => Word::TRUE,
            Test::Param(place) => self.eval.eval(arena, arena.args(program)[place], 0),
            Test::Opposite | Test::General => {
                let rule = &self.language.rules[axiom.rule];
                let holds = self.eval.eval_in(&Frame::new(program, self.addresses), arena, rule.trigger, 0);
                if rule.otherwise {
                    self.eval.takes.clear();
                }
                holds
            }
        }
    }

    #[inline(always)]
    fn assign(&mut self, assignment: Assignment, arena: &mut Arena, program: Id) -> Result<(), Halt> {
        let value = self.eval.eval(arena, arena.args(program)[assignment.value], 0);
        if value == Word::LIMIT {
            return Err(Halt::Limit(Limit::Value));
        }
        let Head::Var(variable) = arena.head(arena.args(program)[assignment.variable]) else {
            return Err(Halt::Stuck(program));
        };
        self.eval.words[variable as usize] = value;
        Ok(())
    }
}

//! The fast symbolic step by [`Plan`].

use super::Symbolic;
use super::instance::Instance;
use crate::semantics::plan::{Axiom, Plan, Plans, Test, Wrapper};
use crate::semantics::{Limit, MAX_SUCCESSORS, Successors, Transition};
use crate::term::{Arena, Head, Id, deep};

impl Symbolic<'_> {
    /// Appends the successors of `program` from the state at 0, each with its guard.
    pub(super) fn derive(
        &mut self,
        plans: &Plans,
        arena: &mut Arena,
        program: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        let Head::Stmt(operator) = arena.head(program) else { return Ok(()) };
        match plans.get(operator) {
            Some(Plan::Axioms(axioms)) if axioms.len() <= MAX_SUCCESSORS => {
                self.axioms(arena, axioms, program, out);
                Ok(())
            }
            Some(Plan::Wrapper(wrapper)) => self.wrap(plans, wrapper, arena, program, out),
            _ => self.general(plans, arena, operator, program, out),
        }
    }

    /// Each successor of the wrapped argument is replaced by the one that it gives.
    #[inline(always)]
    fn wrap(
        &mut self,
        plans: &Plans,
        wrapper: &Wrapper,
        arena: &mut Arena,
        program: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        let start = out.list.len();
        let argument = arena.args(program)[wrapper.param];
        deep(arena.size(argument), || self.derive(plans, arena, argument, out))?;
        let mut kept = start;
        for at in start..out.list.len() {
            let next = out.list[at];
            let Some(wrap) = wrapper.accepting(arena, next.program) else { continue };
            let target = wrap.target.build(arena, program, next.program).unwrap_or(program);
            let loops = next.loops || self.language.rules[wrap.rule].loops;
            out.list[kept] = Transition { program: target, loops, ..next };
            kept += 1;
        }
        out.list.truncate(kept);
        Ok(())
    }

    #[inline(always)]
    fn axioms(&mut self, arena: &mut Arena, axioms: &[Axiom], program: Id, out: &mut Successors) {
        let mut guard = Id::TRUE;
        for axiom in axioms {
            let rule = &self.language.rules[axiom.rule];
            guard = match axiom.test {
                Test::Always => Id::TRUE,
                Test::Param(place) => arena.substitute(arena.args(program)[place], out.state(0)),
                Test::Opposite => arena.not(guard),
                Test::General => self.read(arena, rule.guard, &Instance::new(rule, program, self.addresses), 0, out),
            };
            if guard == Id::FALSE {
                continue;
            }
            let target = match axiom.target.build(arena, program, program) {
                Some(target) => target,
                None => Instance::new(rule, program, self.addresses).syntax(arena, rule.target),
            };
            let sigma = self.axiom_output(arena, axiom, program, out);
            let (taken, loops) = (self.taken, rule.loops);
            out.list.push(Transition { program: target, sigma, pc: guard, taken, guard, rule: axiom.rule, loops });
        }
    }

    #[inline(always)]
    fn axiom_output(&mut self, arena: &mut Arena, axiom: &Axiom, program: Id, out: &mut Successors) -> u32 {
        if let Some(assignment) = axiom.assigns
            && let Head::Var(variable) = arena.head(arena.args(program)[assignment.variable])
        {
            let value = arena.substitute(arena.args(program)[assignment.value], out.state(0));
            let output = out.copy_state(0);
            out.sigmas[output + variable as usize] = value;
            return output as u32;
        }
        let rule = &self.language.rules[axiom.rule];
        if rule.updates.is_empty() { 0 } else { self.output(arena, &Instance::new(rule, program, self.addresses), out) }
    }
}

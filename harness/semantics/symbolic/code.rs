//! The fast symbolic step of flat code.

use super::Symbolic;
use crate::semantics::plan::Plans;
use crate::semantics::{Limit, MAX_SUCCESSORS, Successors, Transition};
use crate::simplify::Simplifier;
use crate::term::{Arena, Flat, Head, Id, Layout, Op};

/// A successor of an instruction whose target is `goto`.
struct Jump<'l> {
    layout: &'l Layout,
    from: usize,
    step: Transition,
    /// Over the initial values.
    address: Id,
}

impl Symbolic<'_> {
    /// Fills `out` with the successors of a program, each with its guard. An address that `simplifier` finds to be a
    /// literal costs one successor, however many places there are to land on.
    pub(super) fn derive_code(
        &mut self,
        plans: &Plans,
        arena: &mut Arena,
        simplifier: &mut Simplifier,
        (address, code): (Id, Id),
        out: &mut Successors,
    ) -> Result<(), Limit> {
        let layout = arena.layout(code);
        let Some(from) = layout.place_of(arena.word(address)).filter(|&place| place < layout.end()) else {
            return Ok(());
        };
        self.addresses = layout.around(from);
        self.derive(plans, arena, arena.args(code)[from], out)?;
        let steps = out.list.len();
        for at in 0..steps {
            let step = out.list[at];
            match arena.head(step.program) {
                Head::Flat(Flat::Next) => {
                    out.list.push(Transition { program: layout.program_at(arena, from + 1), ..step });
                }
                Head::Flat(Flat::Goto) => {
                    let address = arena.substitute(arena.operands(step.program)[0], out.state(0));
                    let address = simplifier.simplify(arena, address);
                    self.jump(arena, &Jump { layout: &layout, from, step, address }, out)?;
                }
                _ => out.list.push(step),
            }
        }
        out.list.drain(..steps);
        Ok(())
    }

    fn jump(&self, arena: &mut Arena, jump: &Jump<'_>, out: &mut Successors) -> Result<(), Limit> {
        let Jump { layout, address, .. } = *jump;
        if arena.head(address) == Head::Lit {
            match layout.landing_of(arena.word(address)) {
                Some(landing) => jump.land(arena, landing, Id::TRUE, out),
                None => self.go_astray(arena, jump, Id::TRUE, out),
            }
            return Ok(());
        }
        if layout.landings.len() >= MAX_SUCCESSORS {
            return Err(Limit::Landings);
        }
        let mut misses = Vec::new();
        for &landing in &layout.landings {
            let hits = arena.op(Op::Eq, &[address, layout.literals[landing]]);
            jump.land(arena, landing, hits, out);
            misses.push(arena.not(hits));
        }
        let misses_all = all_of(arena, &misses);
        self.go_astray(arena, jump, misses_all, out);
        Ok(())
    }

    fn go_astray(&self, arena: &mut Arena, jump: &Jump<'_>, condition: Id, out: &mut Successors) {
        let Some(code) = &self.language.code else { return };
        let mut sigma = jump.step.sigma;
        if let Some(var) = code.astray.address_in {
            sigma = out.copy_state(sigma) as u32;
            out.sigmas[sigma as usize + var] = jump.address;
        }
        let guard = arena.and(jump.step.guard, condition);
        out.list.push(Transition { program: code.astray.outcome, sigma, guard, ..jump.step });
    }
}

impl Jump<'_> {
    fn land(&self, arena: &mut Arena, landing: usize, condition: Id, out: &mut Successors) {
        let program = self.layout.program_at(arena, landing);
        let guard = arena.and(self.step.guard, condition);
        out.list.push(Transition { program, guard, loops: landing <= self.from, ..self.step });
    }
}

/// A balanced conjunction, since a request may not be deep.
fn all_of(arena: &mut Arena, conditions: &[Id]) -> Id {
    match conditions {
        [] => Id::TRUE,
        [only] => *only,
        _ => {
            let (first, second) = conditions.split_at(conditions.len() / 2);
            let first = all_of(arena, first);
            let second = all_of(arena, second);
            arena.and(first, second)
        }
    }
}

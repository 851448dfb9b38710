//! The fast symbolic step for an operator that has no plan: each premise is stepped once, and each rule is tried on
//! each combination of their successors.

use super::Symbolic;
use super::instance::Instance;
use crate::semantics::plan::Plans;
use crate::semantics::{Limit, MAX_SUCCESSORS, Successors, Transition};
use crate::spec::RuleId;
use crate::term::{Arena, Id, OperatorId, deep};
use smallvec::SmallVec;
use std::ops::Range;

/// The symbols of one path. It leaves room for those of one more premise, and of a rule.
const MOST_SYMBOLS: u16 = 1 << 14;

/// Where the successors of each stepped parameter stand in the list that is being filled.
#[derive(Default)]
struct Premises {
    ranges: SmallVec<[(usize, Range<usize>); 2]>,
    /// The operator's own successors come after all of them, from here on.
    end: usize,
}

impl Premises {
    fn of(&self, param: usize) -> Option<Range<usize>> {
        self.ranges.iter().find(|(own, _)| *own == param).map(|(_, range)| range.clone())
    }
}

impl Symbolic<'_> {
    #[inline(never)]
    pub(super) fn general(
        &mut self,
        plans: &Plans,
        arena: &mut Arena,
        operator: OperatorId,
        program: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        let language = self.language;
        let start = out.list.len();
        let mut premises = Premises::default();
        for premise in language.rules_of(operator).flat_map(|rule| &rule.premises) {
            if premises.of(premise.param).is_none() {
                let argument = arena.args(program)[premise.param];
                let first = out.list.len();
                deep(arena.size(argument), || self.derive(plans, arena, argument, out))?;
                premises.ranges.push((premise.param, first..out.list.len()));
            }
        }
        premises.end = out.list.len();
        for &id in &language.operators[operator].rules {
            self.combine(arena, &mut Instance::new(&language.rules[id], program, self.addresses), id, &premises, out)?;
        }
        out.list.drain(start..premises.end);
        Ok(())
    }

    /// Concludes once for each way to choose successors for the premises that have none yet.
    fn combine(
        &mut self,
        arena: &mut Arena,
        instance: &mut Instance<'_>,
        id: RuleId,
        premises: &Premises,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        self.combinations_left = self.combinations_left.checked_sub(1).ok_or(Limit::Successors)?;
        if self.taken_by(instance) > MOST_SYMBOLS {
            return Err(Limit::Successors);
        }
        let Some(premise) = instance.rule.premises.get(instance.chosen.len()) else {
            self.conclude(arena, instance, id, out);
            return if out.list.len() - premises.end > MAX_SUCCESSORS { Err(Limit::Successors) } else { Ok(()) };
        };
        for at in premises.of(premise.param).unwrap_or_default() {
            if premise.accepts(arena, out.list[at].program) {
                let earlier = self.taken_by(instance) - self.taken;
                let step = if earlier == 0 { out.list[at] } else { self.renumbered(arena, out.list[at], earlier, out) };
                instance.chosen.push(step);
                self.combine(arena, instance, id, premises, out)?;
                instance.chosen.pop();
            }
        }
        Ok(())
    }

    /// The step of a premise, with its symbols after those that `earlier` premises have taken.
    #[cold]
    fn renumbered(&self, arena: &mut Arena, step: Transition, earlier: u16, out: &mut Successors) -> Transition {
        let mut renumber = |term: Id| {
            arena.replace_symbols(term, &mut |arena, number, sort| {
                let is_new = number >= usize::from(self.taken);
                arena.symbol(if is_new { number + usize::from(earlier) } else { number }, sort)
            })
        };
        let sigma = out.copy_state(step.sigma);
        for term in &mut out.sigmas[sigma..] {
            *term = renumber(*term);
        }
        Transition { sigma: sigma as u32, guard: renumber(step.guard), taken: step.taken + earlier, ..step }
    }

    #[inline(always)]
    fn conclude(&mut self, arena: &mut Arena, instance: &Instance<'_>, id: RuleId, out: &mut Successors) {
        let rule = instance.rule;
        let has_trigger = rule.guard != Id::TRUE;
        let trigger = if has_trigger { self.read(arena, rule.guard, instance, 0, out) } else { Id::TRUE };
        let premises = instance.chosen.iter().fold(Id::TRUE, |all, premise| arena.and(all, premise.guard));
        let guard = arena.and(premises, trigger);
        if guard == Id::FALSE {
            return;
        }
        let program = instance.syntax(arena, rule.target);
        let sigma = self.output(arena, instance, out);
        let loops = rule.loops || instance.chosen.iter().any(|premise| premise.loops);
        let telling = match instance.chosen.first() {
            Some(inner) if !has_trigger && !self.language.operators[rule.operator].nondet => inner.rule,
            _ => id,
        };
        let taken = self.taken_by(instance) + rule.any.len() as u16;
        out.list.push(Transition { program, sigma, pc: guard, taken, guard, rule: telling, loops });
    }
}

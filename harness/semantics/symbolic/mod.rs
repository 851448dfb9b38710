//! The symbolic step of Definition 7, made fast: it steps only the premises that the rules name, each once for
//! its operator, and conjoins the old path condition once.

mod general;
mod instance;
mod planned;

use super::plan::{Plans, plans};
use super::{Limit, MAX_SUCCESSORS, Successors, Transition};
use crate::spec::{LanguageDef, Rule, RuleState};
use crate::term::{Arena, Id};
use instance::{Instance, Substituted};

/// The combinations of premises that one step may try. A program whose arguments share their parts is exponential as
/// a tree, so a bound for each operator would not do.
const MOST_COMBINATIONS: usize = 16 * MAX_SUCCESSORS;

pub struct Symbolic<'a> {
    pub language: &'a LanguageDef,
    plans: Plans,
    /// `b` and `!b` cost one walk, since the last argument that a state was applied to is remembered.
    last: Substituted,
    combinations_left: usize,
}

impl<'a> Symbolic<'a> {
    pub fn new(language: &'a LanguageDef) -> Symbolic<'a> {
        Symbolic { language, plans: plans(language), last: Substituted::default(), combinations_left: 0 }
    }

    /// Takes the general path for every operator.
    #[cfg(test)]
    pub fn without_plans(language: &'a LanguageDef) -> Symbolic<'a> {
        Symbolic { plans: Plans::default(), ..Symbolic::new(language) }
    }

    /// Fills `out` with the successors of `(program, sigma, pc)`, but for those whose trigger is `false` as written.
    pub fn step(
        &mut self,
        arena: &mut Arena,
        program: Id,
        sigma: &[Id],
        pc: Id,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        self.begin(&[sigma], out);
        self.combinations_left = MOST_COMBINATIONS;
        let plans = std::mem::take(&mut self.plans);
        let derived = self.derive(&plans, arena, program, out);
        self.plans = plans;
        derived?;
        for transition in &mut out.list {
            transition.pc = arena.and(pc, transition.guard);
        }
        Ok(())
    }

    /// Lemma 2's symbolic side: a rule's output for `program`, from a state for each [slot](RuleState::slot).
    pub fn output_of(&mut self, arena: &mut Arena, rule: &Rule, program: Id, states: &[&[Id]]) -> Vec<Id> {
        let mut out = Successors::default();
        self.begin(states, &mut out);
        let mut instance = Instance::new(rule, program);
        for premise in &rule.premises {
            let start = RuleState::Output(premise.param).slot() * out.width;
            instance.chosen.push(Transition { sigma: start as u32, ..Transition::default() });
        }
        let output = self.output(arena, &instance, &mut out);
        out.state(output).to_vec()
    }

    #[inline(always)]
    fn begin(&mut self, states: &[&[Id]], out: &mut Successors) {
        out.clear();
        out.width = states[0].len();
        for state in states {
            out.sigmas.extend_from_slice(state);
        }
        self.last = Substituted::default();
    }
}

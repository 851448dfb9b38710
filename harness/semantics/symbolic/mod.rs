//! The symbolic step of Definition 7, made fast: it steps only the premises that the rules name, each once for
//! its operator, and conjoins the old path condition once.

mod code;
mod general;
mod instance;
mod planned;

use super::plan::{Plans, plans};
use super::{Config, Limit, MAX_SUCCESSORS, Successors, Transition};
use crate::simplify::Simplifier;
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
    /// The [symbols](Config::taken) of the configuration that is being stepped.
    taken: u16,
    /// In flat code: the [addresses](crate::spec::Address) of the instruction, and what works out those of jumps.
    addresses: [Id; 3],
    simplifier: Simplifier,
}

impl<'a> Symbolic<'a> {
    pub fn new(language: &'a LanguageDef) -> Symbolic<'a> {
        Symbolic {
            language,
            plans: plans(language),
            last: Substituted::default(),
            combinations_left: 0,
            taken: 0,
            addresses: language.first_addresses(),
            simplifier: Simplifier::inlining(),
        }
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
        self.taken = 0;
        if arena.as_code(program).is_some() {
            let mut simplifier = std::mem::take(&mut self.simplifier);
            simplifier.forget();
            let stepped = self.step_with(arena, &mut simplifier, &Config::new(program, sigma, pc), out);
            self.simplifier = simplifier;
            return stepped;
        }
        self.guarded(arena, sigma, pc, out, |this, plans, arena, out| this.derive(plans, arena, program, out))
    }

    /// As [`Symbolic::step`], for a caller that simplifies along a path, and so knows most of a jump's address.
    pub fn step_with(
        &mut self,
        arena: &mut Arena,
        simplifier: &mut Simplifier,
        config: &Config,
        out: &mut Successors,
    ) -> Result<(), Limit> {
        self.taken = config.taken;
        self.guarded(arena, &config.sigma, config.pc, out, |this, plans, arena, out| {
            match arena.as_code(config.program) {
                Some(code) => this.derive_code(plans, arena, simplifier, code, out),
                None => this.derive(plans, arena, config.program, out),
            }
        })
    }

    /// Has `derive` fill `out` with successors from `sigma`, and conjoins `pc` to the guard of each.
    #[inline(always)]
    fn guarded(
        &mut self,
        arena: &mut Arena,
        sigma: &[Id],
        pc: Id,
        out: &mut Successors,
        derive: impl FnOnce(&mut Self, &Plans, &mut Arena, &mut Successors) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        self.begin(&[sigma], out);
        self.combinations_left = MOST_COMBINATIONS;
        let plans = std::mem::take(&mut self.plans);
        let derived = derive(self, &plans, arena, out);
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
        self.taken = 0;
        let mut instance = Instance::new(rule, program, self.language.first_addresses());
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

//! The concrete step as Definition 4 has it, to be read beside that. It is plain and slow on purpose.
//!
//! It reads the rules as they were written, and computes with unpacked values. So it shares no plan, no evaluator
//! and no machine arithmetic with the fast steps. It confirms every finding, and a share of all cases is run on it.

mod choices;
mod reading;

pub use reading::Reading;

use super::listing::Listing;
use super::{Halt, Limit};
use crate::spec::{LanguageDef, Meta, Rule, RuleId, RuleState};
use crate::term::{Arena, Flat, Head, Id, Take, Val, grow};
use reading::Reader;
use std::collections::BTreeMap;

/// The conclusion `(source, s) -> (target, output)` of a derivation, and what its rules did on the way.
#[derive(Clone, Debug)]
pub struct Step {
    pub target: Id,
    pub output: Vec<Val>,
    /// Each rule after those of its premises.
    pub rules: Vec<RuleId>,
    /// Whether a trigger or an output of those rules met an undefined operation.
    pub undefined: bool,
    pub takes: Vec<Take>,
}

pub struct Oracle<'a> {
    language: &'a LanguageDef,
    /// The statements and the nodes of expressions that may still be looked at.
    work: u64,
}

/// The meta-substitution of Definition 3: what the meta-variables of a rule stand for.
#[derive(Clone)]
struct MetaSubstitution<'a> {
    source: Id,
    addresses: [Id; 3],
    input: &'a [Val],
    /// The steps from `input` of those arguments of `source` that a premise has asked about, by their places.
    steps: BTreeMap<usize, Step>,
    /// The values of the rule's `for any`. One that is left out is zero.
    symbols: Vec<Val>,
}

impl<'a> Oracle<'a> {
    pub fn new(language: &'a LanguageDef, work: u64) -> Oracle<'a> {
        Oracle { language, work }
    }

    /// The step of `source` from `input`. The rule format leaves exactly one rule whose premises and trigger hold,
    /// or in a `nondet` operator several, of which this takes the first.
    pub fn step(&mut self, arena: &mut Arena, source: Id, input: &[Val]) -> Result<Step, Halt> {
        match Listing::of(arena, source) {
            Some(listing) => self.step_code(arena, &listing, input),
            None => self.step_statement(arena, MetaSubstitution::new(source, self.language.first_addresses(), input)),
        }
    }

    /// The step of an instruction, and then of control.
    fn step_code(&mut self, arena: &mut Arena, listing: &Listing, input: &[Val]) -> Result<Step, Halt> {
        self.work = self.work.saturating_sub(listing.landings.len() as u64);
        let mut step =
            self.step_statement(arena, MetaSubstitution::new(listing.instruction, listing.addresses, input))?;
        match (arena.head(step.target), &self.language.code) {
            (Head::Flat(Flat::Next), _) => step.target = listing.following,
            (Head::Flat(Flat::Goto), Some(code)) => {
                let address = self.evaluate(arena, arena.operands(step.target)[0], input)?;
                step.undefined |= address.undefined;
                step.takes.extend(address.takes);
                let landing = listing.landing(arena, &address.value);
                step.target = landing.unwrap_or(code.astray.outcome);
                if let (None, Some(var)) = (landing, code.astray.address_in) {
                    step.output[var] = address.value;
                }
            }
            _ => {}
        }
        Ok(step)
    }

    fn step_statement(&mut self, arena: &mut Arena, mut meta: MetaSubstitution<'_>) -> Result<Step, Halt> {
        let language = self.language;
        let source = meta.source;
        let Head::Stmt(operator) = arena.head(source) else { return Err(Halt::Stuck(source)) };
        spend(&mut self.work)?;
        for &id in &language.operators[operator].rules {
            let rule = &language.rules[id];
            if !self.premises_hold(arena, rule, &mut meta)? {
                continue;
            }
            let trigger = self.read(arena, rule.trigger, &meta)?;
            if trigger.is_true() {
                return self.conclude(arena, id, &meta, trigger);
            }
        }
        Err(Halt::Stuck(source))
    }

    /// Every rule whose premises and trigger hold of `source` in `input`. In a spec that is in the format there is one.
    pub fn applicable(&mut self, arena: &mut Arena, source: Id, input: &[Val]) -> Result<Vec<RuleId>, Halt> {
        let language = self.language;
        let mut meta = match Listing::of(arena, source) {
            Some(listing) => MetaSubstitution::new(listing.instruction, listing.addresses, input),
            None => MetaSubstitution::new(source, language.first_addresses(), input),
        };
        let Head::Stmt(operator) = arena.head(meta.source) else { return Err(Halt::Stuck(source)) };
        let mut applicable = Vec::new();
        for &id in &language.operators[operator].rules {
            let rule = &language.rules[id];
            if self.premises_hold(arena, rule, &mut meta)? && self.read(arena, rule.trigger, &meta)?.is_true() {
                applicable.push(id);
            }
        }
        Ok(applicable)
    }

    /// What an expression with no meta-variable gives in `state`.
    pub fn evaluate(&mut self, arena: &Arena, expression: Id, state: &[Val]) -> Result<Reading, Halt> {
        self.read(arena, expression, &MetaSubstitution::new(Id::DONE, self.language.first_addresses(), state))
    }

    /// Whether each argument that the rule steps goes on, or ends, as its premise says.
    fn premises_hold(&mut self, arena: &mut Arena, rule: &Rule, meta: &mut MetaSubstitution<'_>) -> Result<bool, Halt> {
        for premise in &rule.premises {
            if !meta.steps.contains_key(&premise.param) {
                let argument = arena.args(meta.source)[premise.param];
                let step = grow(|| self.step(arena, argument, meta.input))?;
                meta.steps.insert(premise.param, step);
            }
            let target = meta.steps[&premise.param].target;
            let fits = match premise.ending {
                Some(outcome) => target == outcome,
                None => !arena.is_outcome(target),
            };
            if !fits {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The rule's target and output, with the meta-substitution applied.
    fn conclude(
        &mut self,
        arena: &mut Arena,
        id: RuleId,
        meta: &MetaSubstitution<'_>,
        trigger: Reading,
    ) -> Result<Step, Halt> {
        let rule = &self.language.rules[id];
        let mut step = Step {
            target: meta.syntax(arena, rule.target),
            output: meta.state(rule.base).to_vec(),
            rules: Vec::new(),
            undefined: trigger.undefined,
            takes: Vec::new(),
        };
        for premise in &rule.premises {
            let premise = &meta.steps[&premise.param];
            step.rules.extend(&premise.rules);
            step.undefined |= premise.undefined;
            step.takes.extend(&premise.takes);
        }
        step.rules.push(id);
        // `otherwise` only asks whether the other rules apply.
        if !rule.otherwise {
            step.takes.extend(trigger.takes);
        }
        // The updates are simultaneous: none of them reads `step.output`.
        for update in &rule.updates {
            let reading = self.read(arena, update.value, meta)?;
            let variable = meta.syntax(arena, update.variable);
            let Head::Var(variable) = arena.head(variable) else { return Err(Halt::Stuck(meta.source)) };
            step.output[variable as usize] = reading.value;
            step.undefined |= reading.undefined;
            step.takes.extend(reading.takes);
        }
        Ok(step)
    }

    fn read(&mut self, arena: &Arena, expression: Id, meta: &MetaSubstitution<'_>) -> Result<Reading, Halt> {
        Reader::new(arena, meta, &mut self.work).read(expression, meta.input)
    }
}

impl<'a> MetaSubstitution<'a> {
    fn new(source: Id, addresses: [Id; 3], input: &'a [Val]) -> MetaSubstitution<'a> {
        MetaSubstitution { source, addresses, input, steps: BTreeMap::new(), symbols: Vec::new() }
    }

    fn state(&self, state: RuleState) -> &[Val] {
        match state {
            RuleState::Input => self.input,
            RuleState::Output(param) => &self.steps[&param].output,
        }
    }

    /// Syntax of a rule, with the source's arguments and the premises' targets put in.
    fn syntax(&self, arena: &mut Arena, template: Id) -> Id {
        match Meta::at_root(arena, template) {
            Some(Meta::Param(place)) => arena.args(self.source)[place],
            Some(Meta::Next(place)) => self.steps[&place].target,
            Some(Meta::Address(address)) => self.addresses[address as usize],
            Some(Meta::At(_)) | None => {
                let mut args = arena.args(template).to_vec();
                for arg in &mut args {
                    *arg = grow(|| self.syntax(arena, *arg));
                }
                match arena.head(template) {
                    Head::Defined => arena.defined(args[0]),
                    _ => arena.with_args(template, &args),
                }
            }
        }
    }
}

fn spend(work: &mut u64) -> Result<(), Halt> {
    *work = work.checked_sub(1).ok_or(Halt::Limit(Limit::Work))?;
    Ok(())
}

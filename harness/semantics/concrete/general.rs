//! The fast concrete step for an operator that has no plan. States are packed, and each premise is stepped once.

use super::{Applied, Concrete};
use crate::semantics::{Halt, Limit};
use crate::spec::{Meta, Rule, RuleState};
use crate::term::{Arena, Args, Head, Id, Placeholder, Scope, Word, deep};
use smallvec::SmallVec;

/// What the meta-variables of a rule stand for while it is applied to `program`.
#[derive(Clone)]
pub(super) struct Frame {
    program: Id,
    addresses: [Id; 3],
    /// Where the output of each parameter's premise starts. The input starts at 0.
    outputs: SmallVec<[u32; 4]>,
    stepped: SmallVec<[Stepped; 2]>,
}

/// A premise that has been stepped, and where its records start.
#[derive(Clone, Copy)]
struct Stepped {
    param: usize,
    target: Id,
    first_applied: usize,
    first_take: usize,
}

impl Frame {
    #[inline(always)]
    pub(super) fn new(program: Id, addresses: [Id; 3]) -> Frame {
        Frame { program, addresses, outputs: SmallVec::new(), stepped: SmallVec::new() }
    }

    pub(super) fn set_output(&mut self, param: usize, start: u32) {
        if self.outputs.len() <= param {
            self.outputs.resize(param + 1, 0);
        }
        self.outputs[param] = start;
    }

    /// The frame with a step of the parameter at `param`, whose output starts at `output`.
    pub(super) fn with_premise(&self, param: usize, target: Id, output: u32) -> Frame {
        let mut frame = self.clone();
        frame.set_output(param, output);
        frame.stepped.push(Stepped { param, target, first_applied: 0, first_take: 0 });
        frame
    }

    #[inline(always)]
    fn start_of(&self, state: RuleState) -> u32 {
        match state {
            RuleState::Input => 0,
            RuleState::Output(param) => self.outputs[param],
        }
    }

    #[inline(always)]
    fn target_of(&self, param: usize) -> Option<Id> {
        self.stepped.iter().find(|stepped| stepped.param == param).map(|stepped| stepped.target)
    }

    /// A rule's target with the source's arguments and the premises' targets put in.
    #[inline(always)]
    pub(super) fn instantiate(&self, arena: &mut Arena, template: Id) -> Id {
        match Meta::at_root(arena, template) {
            Some(Meta::Param(place)) => arena.args(self.program)[place],
            Some(Meta::Next(place)) => self.target_of(place).unwrap_or(self.program),
            Some(Meta::Address(address)) => self.addresses[address as usize],
            _ if arena.size(template) == 1 => template,
            _ => deep(arena.size(template), || self.rebuild(arena, template)),
        }
    }

    fn rebuild(&self, arena: &mut Arena, template: Id) -> Id {
        let mut args = Args::new();
        for place in 0..arena.args(template).len() {
            args.push(self.instantiate(arena, arena.args(template)[place]));
        }
        if arena.head(template) == Head::Defined { arena.defined(args[0]) } else { arena.with_args(template, &args) }
    }
}

impl Scope for Frame {
    #[inline(always)]
    fn resolve(&self, arena: &Arena, id: Id, placeholder: Placeholder, state: u32) -> (Id, u32) {
        match placeholder.into() {
            Meta::Param(place) | Meta::Next(place) => (arena.args(self.program)[place], state),
            Meta::At(named) => (arena.operands(id)[0], self.start_of(named)),
            Meta::Address(address) => (self.addresses[address as usize], state),
        }
    }
}

impl Concrete<'_> {
    /// Steps `program` from the current state, which becomes the output.
    #[inline(never)]
    pub(super) fn step_without_plan(&mut self, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        let (target, output) = self.derive(arena, program)?;
        self.adopt(output);
        Ok(target)
    }

    /// The target, and where the output starts. Every premise starts from the input, which is the state at 0.
    fn derive(&mut self, arena: &mut Arena, program: Id) -> Result<(Id, u32), Halt> {
        let language = self.language;
        let Head::Stmt(operator) = arena.head(program) else { return Err(Halt::Stuck(program)) };
        self.charge(arena, program)?;
        let mut frame = Frame::new(program, self.addresses);
        for &id in &language.operators[operator].rules {
            let rule = &language.rules[id];
            if !self.premises_hold(arena, rule, &mut frame)? {
                continue;
            }
            let taken_by_premises = self.eval.takes.len();
            if !self.trigger_holds(arena, rule, &frame)? {
                continue;
            }
            if frame.stepped.len() > rule.premises.len() {
                self.forget_unnamed(rule, &frame, taken_by_premises);
            }
            let output = self.output(arena, rule, &frame)?;
            let target = frame.instantiate(arena, rule.target);
            self.applied.push(Applied { rule: id, source: program, target, undefined: self.eval.undefined });
            return Ok((target, output));
        }
        Err(Halt::Stuck(program))
    }

    #[inline(always)]
    fn premises_hold(&mut self, arena: &mut Arena, rule: &Rule, frame: &mut Frame) -> Result<bool, Halt> {
        for premise in &rule.premises {
            let target = match frame.target_of(premise.param) {
                Some(target) => target,
                None => self.step_premise(arena, premise.param, frame)?,
            };
            if !premise.accepts(arena, target) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    #[inline(always)]
    fn step_premise(&mut self, arena: &mut Arena, param: usize, frame: &mut Frame) -> Result<Id, Halt> {
        let argument = arena.args(frame.program)[param];
        let first_applied = self.applied.len();
        let first_take = self.eval.takes.len();
        let (target, output) = deep(arena.size(argument), || self.derive(arena, argument))?;
        frame.set_output(param, output);
        frame.stepped.push(Stepped { param, target, first_applied, first_take });
        Ok(target)
    }

    #[inline(always)]
    pub(super) fn trigger_holds(&mut self, arena: &mut Arena, rule: &Rule, frame: &Frame) -> Result<bool, Halt> {
        self.eval.undefined = false;
        let taken = self.eval.takes.len();
        let holds = self.eval.eval_in(frame, arena, rule.trigger, 0);
        // Rules that do not apply take nothing, and `otherwise` only asks whether they do.
        if holds != Word::TRUE || rule.otherwise {
            self.eval.takes.truncate(taken);
        }
        match holds {
            Word::TRUE => Ok(true),
            Word::FALSE => Ok(false),
            _ => Err(Halt::Limit(Limit::Value)),
        }
    }

    /// Removes the records of premises that were stepped for other rules than the one that applies.
    #[cold]
    fn forget_unnamed(&mut self, rule: &Rule, frame: &Frame, taken_by_premises: usize) {
        let mut applied_end = self.applied.len();
        let mut takes_end = taken_by_premises;
        for stepped in frame.stepped.iter().rev() {
            if rule.premise(stepped.param).is_none() {
                self.applied.drain(stepped.first_applied..applied_end);
                self.eval.takes.drain(stepped.first_take..takes_end);
            }
            applied_end = stepped.first_applied;
            takes_end = stepped.first_take;
        }
    }

    /// Where the output starts. It is a copy, so every update reads the old values, and the later of two wins.
    #[inline(always)]
    pub(super) fn output(&mut self, arena: &mut Arena, rule: &Rule, frame: &Frame) -> Result<u32, Halt> {
        let base = frame.start_of(rule.base);
        if rule.updates.is_empty() {
            return Ok(base);
        }
        let output = self.eval.words.len();
        self.eval.words.extend_from_within(base as usize..base as usize + self.width);
        for update in &rule.updates {
            let value = self.eval.eval_in(frame, arena, update.value, 0);
            if value == Word::LIMIT {
                return Err(Halt::Limit(Limit::Value));
            }
            let variable = frame.instantiate(arena, update.variable);
            let Head::Var(variable) = arena.head(variable) else { return Err(Halt::Stuck(frame.program)) };
            self.eval.words[output + variable as usize] = value;
        }
        Ok(output as u32)
    }
}

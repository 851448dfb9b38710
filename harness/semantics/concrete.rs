//! The concrete step, Definition 4. This is the oracle: it uses nothing of the symbolic side.

use super::plan::{Plan, plans};
use super::{Halt, Limit};
use crate::spec::{Language, Rule};
use crate::term::{Arena, Args, Evaluator, Head, Id, Take, Word, deep};
use smallvec::SmallVec;

/// One rule application of a step's derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied {
    /// Indexes the language's rules.
    pub rule: usize,
    pub source: Id,
    pub target: Id,
    /// Whether its trigger or its output met an undefined operation.
    pub undefined: bool,
}

/// A premise that has been stepped, and where its records start.
#[derive(Clone, Copy)]
pub(super) struct Stepped {
    param: usize,
    target: Id,
    applied: usize,
    takes: usize,
}

pub struct Concrete<'a> {
    pub language: &'a Language,
    pub(super) eval: Evaluator,
    /// The derivation of the last step: each rule after those of its premises.
    pub applied: Vec<Applied>,
    pub(super) plans: Box<[Plan]>,
    /// The current state is this many words at the start of `eval.words`.
    pub(super) width: usize,
    /// Rule applications left.
    pub(super) fuel: u64,
    /// Nodes of large expressions that may still be evaluated.
    pub(super) work: u64,
}

/// The work that one step outside a run may do.
const STEP_WORK: u64 = 1 << 20;

impl<'a> Concrete<'a> {
    pub fn new(language: &'a Language) -> Concrete<'a> {
        let (plans, eval) = (plans(language), Evaluator::default());
        Concrete { language, eval, applied: Vec::new(), plans, width: 0, fuel: 0, work: 0 }
    }

    /// Steps a statement from `state`, and returns the target. [`Concrete::state`] is then the output.
    #[inline]
    pub fn step(&mut self, arena: &mut Arena, program: Id, state: &[Word]) -> Result<Id, Halt> {
        self.load(state);
        (self.fuel, self.work) = (u64::MAX, STEP_WORK);
        self.advance(arena, program)
    }

    #[inline]
    pub(super) fn load(&mut self, state: &[Word]) {
        self.eval.load(state);
        self.width = state.len();
    }

    /// Steps a statement from the current state.
    #[inline]
    pub(super) fn advance(&mut self, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        self.eval.takes.clear();
        self.applied.clear();
        let plans = std::mem::take(&mut self.plans);
        let target = self.in_place(&plans, arena, program);
        self.plans = plans;
        target
    }

    /// The step as Definition 4 has it, for any operator.
    #[inline(never)]
    pub(super) fn plain(&mut self, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        self.eval.rule_states.clear();
        let (target, output) = self.derive(arena, program)?;
        self.adopt(output);
        Ok(target)
    }

    /// Makes the state that starts at `output` the current one, and forgets the others.
    #[inline(always)]
    pub(super) fn adopt(&mut self, output: u32) {
        self.eval.words.copy_within(output as usize..output as usize + self.width, 0);
        self.eval.words.truncate(self.width);
    }

    #[inline]
    pub fn state(&self) -> &[Word] {
        &self.eval.words[..self.width]
    }

    pub(super) fn state_mut(&mut self) -> &mut [Word] {
        &mut self.eval.words[..self.width]
    }

    /// The stream elements that the last step took.
    pub fn takes(&self) -> &[Take] {
        &self.eval.takes
    }

    /// The first rule of the last step whose trigger or output was undefined.
    #[inline]
    pub fn undefined(&self) -> Option<&Applied> {
        self.applied.iter().find(|applied| applied.undefined)
    }

    /// Lemma 2's concrete side: a rule's output for `program`, from states numbered as in [`Head::At`].
    /// `None` if it is undefined or meets a limit.
    pub fn output_of(&mut self, arena: &mut Arena, rule: &Rule, program: Id, states: &[&[Word]]) -> Option<&[Word]> {
        self.load(states[0]);
        states[1..].iter().for_each(|state| self.eval.words.extend_from_slice(state));
        self.eval.rule_states.clear();
        self.eval.rule_states.extend((0..states.len()).map(|state| (state * self.width) as u32));
        (self.eval.program, self.eval.frame) = (program, 0);
        let output = self.update(arena, rule, program, 0).ok()?;
        self.adopt(output);
        (!self.eval.undefined).then(|| self.state())
    }

    /// The target and the output state. Every premise starts from the input state, which is the one at 0.
    pub(super) fn derive(&mut self, arena: &mut Arena, program: Id) -> Result<(Id, u32), Halt> {
        let (language, Head::Stmt(operator)) = (self.language, arena.head(program)) else {
            return Err(Halt::Stuck(program));
        };
        self.charge(arena, program)?;
        let frame = self.eval.rule_states.len();
        self.eval.rule_states.push(0);
        let mut stepped: SmallVec<[Stepped; 2]> = SmallVec::new();
        'rules: for &index in &language.operators[operator as usize].rules {
            let rule = &language.rules[index];
            for premise in &rule.premises {
                let target = match stepped.iter().find(|known| known.param == premise.param) {
                    Some(known) => known.target,
                    None => {
                        stepped.push(self.premise(arena, program, premise.param, frame)?);
                        stepped[stepped.len() - 1].target
                    }
                };
                if !premise.accepts(arena, target) {
                    continue 'rules;
                }
            }
            (self.eval.program, self.eval.frame, self.eval.undefined) = (program, frame, false);
            let taken = self.eval.takes.len();
            let holds = if rule.trigger == Id::TRUE { Word::TRUE } else { self.eval.eval(arena, rule.trigger, 0) };
            // Rules that do not apply take nothing, and `otherwise` only asks whether they do.
            if holds != Word::TRUE || rule.otherwise {
                self.eval.takes.truncate(taken);
            }
            match holds {
                Word::FALSE => continue,
                Word::TRUE if stepped.len() > rule.premises.len() => self.forget_unnamed(rule, &stepped, taken),
                Word::TRUE => {}
                _ => return Err(Halt::Limit(Limit::Value)),
            }
            let output = self.update(arena, rule, program, frame)?;
            let target = instantiate(arena, rule.target, program, &stepped);
            self.applied.push(Applied { rule: index, source: program, target, undefined: self.eval.undefined });
            self.eval.rule_states.truncate(frame);
            return Ok((target, output));
        }
        Err(Halt::Stuck(program))
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, arena: &Arena, program: Id) -> Result<(), Halt> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::Limit(Limit::Fuel))?;
        if arena.size(program) > 256 {
            let expressions = arena.args(program).iter().filter(|&&arg| arena.kind(arg).is_some());
            let nodes = expressions.map(|&arg| u64::from(arena.size(arg))).sum();
            self.work = self.work.checked_sub(nodes).ok_or(Halt::Limit(Limit::Work))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn premise(&mut self, arena: &mut Arena, program: Id, param: usize, frame: usize) -> Result<Stepped, Halt> {
        let (argument, applied, takes) = (arena.args(program)[param], self.applied.len(), self.eval.takes.len());
        let (target, output) = deep(arena.size(argument), || self.derive(arena, argument))?;
        while self.eval.rule_states.len() < frame + param + 2 {
            self.eval.rule_states.push(0);
        }
        self.eval.rule_states[frame + param + 1] = output;
        Ok(Stepped { param, target, applied, takes })
    }

    /// Removes the records of premises that were stepped for other rules than the one that applies.
    #[cold]
    fn forget_unnamed(&mut self, rule: &Rule, stepped: &[Stepped], takes: usize) {
        let mut end = (self.applied.len(), takes);
        for premise in stepped.iter().rev() {
            if rule.premise(premise.param).is_none() {
                self.applied.drain(premise.applied..end.0);
                self.eval.takes.drain(premise.takes..end.1);
            }
            end = (premise.applied, premise.takes);
        }
    }

    /// The output state. It is a copy, so every update reads the old values, and the later of two wins.
    #[inline(always)]
    pub(super) fn update(&mut self, arena: &mut Arena, rule: &Rule, program: Id, frame: usize) -> Result<u32, Halt> {
        let base = self.eval.rule_states[frame + rule.base];
        if rule.updates.is_empty() {
            return Ok(base);
        }
        let output = self.eval.words.len();
        self.eval.words.extend_from_within(base as usize..base as usize + self.width);
        for update in &rule.updates {
            let value = self.eval.eval(arena, update.value, 0);
            if value == Word::LIMIT {
                return Err(Halt::Limit(Limit::Value));
            }
            let variable = instantiate(arena, update.variable, program, &[]);
            let Head::Var(variable) = arena.head(variable) else {
                return Err(Halt::Stuck(program));
            };
            self.eval.words[output + variable as usize] = value;
        }
        Ok(output as u32)
    }
}

/// A rule's target with the source's arguments and the premises' targets put in.
#[inline(always)]
pub(super) fn instantiate(arena: &mut Arena, template: Id, program: Id, stepped: &[Stepped]) -> Id {
    match arena.head(template) {
        Head::Param(index) => arena.args(program)[index as usize],
        Head::Next(index) => stepped.iter().find(|known| known.param == index as usize).map_or(program, |p| p.target),
        _ if arena.size(template) == 1 => template,
        _ => deep(arena.size(template), || rebuild(arena, template, program, stepped)),
    }
}

fn rebuild(arena: &mut Arena, template: Id, program: Id, stepped: &[Stepped]) -> Id {
    let mut args = Args::new();
    for place in 0..arena.args(template).len() {
        args.push(instantiate(arena, arena.args(template)[place], program, stepped));
    }
    if arena.head(template) == Head::Defined { arena.defined(args[0]) } else { arena.with_args(template, &args) }
}

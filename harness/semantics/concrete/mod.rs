//! The concrete step, made fast. It uses no substitution or evaluator of the symbolic side, and is itself compared
//! with the [`oracle`](super::oracle).

mod branches;
mod code;
mod compile;
mod general;
mod planned;
mod routine;
mod run;

pub use branches::{Branch, schedule_of};
pub use run::Run;

use super::plan::{Plans, plans};
use super::{Halt, Limit};
use crate::spec::{LanguageDef, Rule, RuleId};
use crate::term::{Arena, Evaluator, Id, OperatorId, Take, Word};
use general::Frame;
use routine::Routine;
use typed_index_collections::TiVec;

/// The work that one step outside a run may do.
const STEP_WORK: u64 = 1 << 20;
/// The expressions of a program of up to this many nodes are paid for by its fuel alone.
const FREE_NODES: u32 = 256;
const REMEMBERED_PLACES: usize = 128;

/// One rule application of a step's derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Applied {
    pub rule: RuleId,
    pub source: Id,
    pub target: Id,
    /// Whether its trigger or its output met an undefined operation.
    pub undefined: bool,
}

/// A jump that an instruction has taken.
#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub address: Word,
    /// Whether it has landed on that instruction or an earlier one, which begins a round.
    goes_back: bool,
}

pub struct Concrete<'a> {
    pub language: &'a LanguageDef,
    /// The derivation of the last step: each rule after those of its premises.
    pub applied: Vec<Applied>,
    eval: Evaluator,
    plans: Plans,
    /// The current state is this many words at the start of `eval.words`.
    width: usize,
    /// Rule applications left.
    fuel: u64,
    /// Nodes of large expressions that may still be evaluated.
    work: u64,
    /// Those of the step whose branches are being listed.
    derivations: Vec<branches::Derivation>,
    /// In flat code: the routine of each instruction that has been met.
    routines: TiVec<OperatorId, Option<Routine>>,
    /// The program that was last made for each of some places. It may have been rolled back since.
    programs: [Id; REMEMBERED_PLACES],
    /// The place of the last instruction, its [addresses](crate::spec::Address), and its jump.
    place: usize,
    addresses: [Id; 3],
    pub jump: Option<Jump>,
}

impl<'a> Concrete<'a> {
    pub fn new(language: &'a LanguageDef) -> Concrete<'a> {
        Concrete {
            language,
            applied: Vec::new(),
            eval: Evaluator::default(),
            plans: plans(language),
            width: 0,
            fuel: 0,
            work: 0,
            derivations: Vec::new(),
            routines: language.operators.iter().map(|_| None).collect(),
            programs: [Id::DONE; REMEMBERED_PLACES],
            place: 0,
            addresses: language.first_addresses(),
            jump: None,
        }
    }

    /// Steps a statement from `state`, and returns the target. [`Concrete::state`] is then the output. Where there is
    /// a choice, it takes the first rule that applies, and zero for each `any`.
    #[inline]
    pub fn step(&mut self, arena: &mut Arena, program: Id, state: &[Word]) -> Result<Id, Halt> {
        self.load(state);
        self.fuel = u64::MAX;
        self.work = STEP_WORK;
        self.advance(arena, program)
    }

    #[inline]
    pub fn state(&self) -> &[Word] {
        &self.eval.words[..self.width]
    }

    /// How many rounds of loops the last step began.
    #[inline]
    pub fn rounds(&self) -> u64 {
        let by_rules = self.applied.iter().filter(|applied| self.language.rules[applied.rule].loops).count();
        by_rules as u64 + u64::from(self.jump.is_some_and(|jump| jump.goes_back))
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

    /// Lemma 2's concrete side: a rule's output for `program`, from a state for each
    /// [slot](crate::spec::RuleState::slot). `None` if it is undefined or meets a limit.
    pub fn output_of(&mut self, arena: &mut Arena, rule: &Rule, program: Id, states: &[&[Word]]) -> Option<&[Word]> {
        self.load(states[0]);
        let mut frame = Frame::new(program, self.language.first_addresses());
        for (param, state) in states[1..].iter().enumerate() {
            frame.set_output(param, self.eval.words.len() as u32);
            self.eval.words.extend_from_slice(state);
        }
        let output = self.output(arena, rule, &frame).ok()?;
        self.adopt(output);
        if self.eval.undefined { None } else { Some(self.state()) }
    }

    #[inline]
    fn load(&mut self, state: &[Word]) {
        self.eval.load(state);
        self.width = state.len();
    }

    /// Steps a statement from the current state.
    #[inline]
    fn advance(&mut self, arena: &mut Arena, program: Id) -> Result<Id, Halt> {
        self.eval.takes.clear();
        self.applied.clear();
        let plans = std::mem::take(&mut self.plans);
        let target = self.step_by_plan(&plans, arena, program);
        self.plans = plans;
        target
    }

    /// Makes the state that starts at `output` the current one, and forgets the others.
    #[inline(always)]
    fn adopt(&mut self, output: u32) {
        self.eval.words.copy_within(output as usize..output as usize + self.width, 0);
        self.eval.words.truncate(self.width);
    }

    /// Pays for one rule application to `program`.
    #[inline(always)]
    fn charge(&mut self, arena: &Arena, program: Id) -> Result<(), Halt> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Halt::Limit(Limit::Fuel))?;
        if arena.size(program) > FREE_NODES {
            let expressions = arena.args(program).iter().filter(|&&arg| arena.kind(arg).is_some());
            let nodes = expressions.map(|&arg| u64::from(arena.size(arg))).sum();
            self.work = self.work.checked_sub(nodes).ok_or(Halt::Limit(Limit::Work))?;
        }
        Ok(())
    }
}

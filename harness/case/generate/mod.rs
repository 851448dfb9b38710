//! The one generator of cases. A case is a function of a sequence of choices, or of a seed and its own number.
//!
//! Each file makes one kind of thing, as functions of a [`Sketch`], which is the case so far, and of a [`TermContext`],
//! which is the place being filled. How often each thing is made is in [`weights`].

mod code;
mod conditions;
mod earlier;
mod expressions;
mod idioms;
mod maps;
mod patterns;
mod planted;
mod rule_aims;
mod shapes;
mod sketch;
mod statements;
mod states;
mod surroundings;
mod sweep;
mod tweaks;
mod values;

pub(super) use conditions::condition;
pub(super) use expressions::expression;
pub(super) use sketch::{Sketch, TermContext};
pub(super) use statements::{argument, statement};
pub(super) use tweaks::tweak;

use super::input::can_start_concrete;
use super::{Enumeration, Grammar, Input, Parts, Start, Task, weights};
use crate::semantics::Concrete;
use crate::spec::LanguageDef;
use crate::term::{Arena, Choices, Id, Term};
use code::Turn;
use shapes::Shaped;
use sketch::{Memory, Style};
use states::Aimer;
use std::sync::Arc;
use sweep::Swept;
use weights::sweep::FAMILY;

/// The first cases are the smallest programs in order. After them one case in `ENUMERATE_EVERY` goes on with that.
const ENUMERATED_FIRST: u64 = 12;
const ENUMERATE_EVERY: u64 = 16;
const ENUMERATED_MOST: u64 = 1 << 12;
/// Random cases reach their full growth after this many.
const GROWN_AFTER: u64 = 1 << 13;
const FULL_GROWTH: u64 = 256;
/// Of each `FAMILY` cases, the last `VARIATIONS` are the one before them with a small change.
const VARIATIONS: u64 = 2;
const CLAIM_EVERY: u64 = 8;
/// How often a claim's arguments are drawn, until its condition can hold.
const CLAIM_ATTEMPTS: usize = 8;
/// A case does not start at a program that a run has made this large.
const LARGE_PROGRAM: u32 = 400;

const ALL_BUT_CLAIM: Parts = Parts { program: true, sigma: true, pc: true, term: true, claim: false, concrete: false };

/// What the number of a case settles of its program.
#[derive(Clone, Copy)]
enum Given<'l> {
    Nothing,
    Program(Id),
    Task(Task, &'l [Term]),
}

pub struct Generator<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub enumeration: Enumeration<'a>,
    /// The terms and programs that the engine has been seen to rewrite. Some cases are variations of them.
    pub lessons: Arc<[Term]>,
    memory: Memory,
    aimer: Aimer<'a>,
    /// Runs programs for some steps, if they are flat code or can come to internal operators, which arise in no other
    /// way.
    concrete: Option<Concrete<'a>>,
}

impl<'a> Generator<'a> {
    /// Cases are made in clones of the grammar's arena. If that has no programs, the program of each is `done`.
    pub fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> Generator<'a> {
        let has_internal = language.operators.iter().any(|operator| operator.internal);
        Generator {
            language,
            grammar,
            enumeration: Enumeration::new(grammar),
            lessons: Arc::default(),
            memory: Memory::new(grammar),
            aimer: Aimer::new(language),
            concrete: (has_internal || language.code.is_some()).then(|| Concrete::new(language)),
        }
    }

    /// Has the states of flat code made for its next step alone, since no law will run it from its start.
    pub fn spare_runs(&mut self) {
        self.aimer.serves_runs = false;
    }

    /// Makes `input` the case with this number, with `lanes` states.
    pub fn case(&mut self, arena: &mut Arena, seed: u64, number: u64, lanes: usize, input: &mut Input) {
        let task = self.grammar.sweep.task(number).map(|(task, _)| task);
        let original = if task.is_some() { number } else { original_of(number) };
        let given = match task {
            Some(task) => Given::Task(task, &self.lessons),
            None => self.enumerated(arena, number).map_or(Given::Nothing, Given::Program),
        };
        let growth = original.min(GROWN_AFTER) * FULL_GROWTH / GROWN_AFTER;
        let choices = Choices::seeded(seed, original);
        let sketch = &mut Sketch::new(self.language, self.grammar, arena, choices, &mut self.memory);
        let shaped = draw_terms(sketch, self.concrete.as_mut(), given, growth as usize, input);
        if number != original {
            sketch.choices = Choices::seeded(seed, number);
            surroundings::vary(sketch, input);
        }
        let claims = self.language.claims.len();
        if number % CLAIM_EVERY == 1 && claims > 0 && self.grammar.has_programs() {
            for _ in 0..CLAIM_ATTEMPTS {
                surroundings::add_claim(sketch, ((number / CLAIM_EVERY) as usize % claims).into(), input);
                if self.aimer.can_meet_claim(sketch, input) {
                    break;
                }
            }
        }
        draw_states(sketch, &mut self.aimer, shaped, lanes, input);
        start_some_steps_in(sketch, self.concrete.as_mut(), input);
    }

    fn enumerated(&self, arena: &mut Arena, number: u64) -> Option<Id> {
        let place = enumerated_at(number).filter(|_| self.grammar.machine.is_none())?;
        self.enumeration.program(arena, place)
    }

    /// Makes `input` a case from any choices. `growth` is from 0, for small cases, to 256.
    pub fn case_from(&mut self, arena: &mut Arena, choices: Choices, growth: usize, lanes: usize, input: &mut Input) {
        let sketch = &mut Sketch::new(self.language, self.grammar, arena, choices, &mut self.memory);
        let shaped = draw_terms(sketch, self.concrete.as_mut(), Given::Nothing, growth, input);
        draw_states(sketch, &mut self.aimer, shaped, lanes, input);
        start_some_steps_in(sketch, self.concrete.as_mut(), input);
    }

    /// Now and then, has `explore` start the case with this number with some variables concrete. That draws on choices
    /// of its own, so the rest of the case is as for an engine that does not ask for it.
    pub fn add_concrete_start(&self, arena: &Arena, seed: u64, number: u64, input: &mut Input) {
        let choices = &mut Choices::seeded(seed, !number);
        if input.lanes == 0 || !weights::STARTS_CONCRETE.draw(choices) {
            return;
        }
        let are_all = weights::ALL_START_CONCRETE.draw(choices);
        for (var, variable) in arena.vars().iter().enumerate() {
            if can_start_concrete(variable) && (are_all || weights::VARIABLE_STARTS_CONCRETE.draw(choices)) {
                input.concrete.push(var);
            }
        }
        input.share_concrete_values(choices.below(input.lanes));
    }

    /// An empty sketch in the plainest style.
    pub(super) fn sketch<'s>(&'s mut self, arena: &'s mut Arena, choices: Choices) -> Sketch<'s> {
        Sketch::new(self.language, self.grammar, arena, choices, &mut self.memory)
    }

    /// Adds states until a case has `lanes`, some of them near its `literals`. The same case gets the same states.
    pub(super) fn add_states(
        &mut self,
        arena: &mut Arena,
        input: &mut Input,
        parts: Parts,
        literals: &[Id],
        lanes: usize,
    ) {
        let sketch = &mut Sketch::new(self.language, self.grammar, arena, Choices::seeded(0, 0), &mut self.memory);
        for &literal in literals {
            if let Some(category) = self.grammar.category(sketch.arena.sort(literal)) {
                sketch.earlier.literals[category].push(sketch.arena.word(literal));
            }
        }
        self.aimer.add_states(sketch, input, parts, lanes);
        if parts.concrete {
            input.share_concrete_values(0);
        }
    }
}

/// The number of the case that this one is a variation of, or else its own.
fn original_of(number: u64) -> u64 {
    let last_original = FAMILY - VARIATIONS - 1;
    number - (number % FAMILY).saturating_sub(last_original)
}

/// The place in the enumeration of this case's program, unless that is random.
fn enumerated_at(number: u64) -> Option<u64> {
    let Some(later) = number.checked_sub(ENUMERATED_FIRST) else { return Some(number) };
    let place = ENUMERATED_FIRST + later / ENUMERATE_EVERY;
    (number.is_multiple_of(ENUMERATE_EVERY) && place < ENUMERATED_MOST).then_some(place)
}

/// Draws a style, and then the program unless it is given, σ, φ and the term.
fn draw_terms(
    sketch: &mut Sketch<'_>,
    mut concrete: Option<&mut Concrete<'_>>,
    given: Given<'_>,
    growth: usize,
    input: &mut Input,
) -> Shaped {
    let scale = sketch.within(weights::scales(growth));
    sketch.style = Style::draw(sketch, scale);
    let swept = match given {
        Given::Task(task, lessons) => swept(sketch, concrete.as_deref_mut(), task, lessons),
        Given::Program(_) | Given::Nothing => Swept::default(),
    };
    let shaped = match (given, swept.program, concrete) {
        (_, Some(shaped), _) => shaped,
        (Given::Program(program), ..) => Shaped::from(program),
        _ if !sketch.grammar.has_programs() => Shaped::from(Id::DONE),
        (.., Some(concrete)) if sketch.grammar.machine.is_some() => {
            code::program(sketch, concrete, None, scale).unwrap_or(Id::DONE.into())
        }
        _ => shapes::program(sketch, scale),
    };
    input.program = shaped.program;
    input.unroll = shaped.unroll;
    input.fuel = shaped.fuel;
    input.claim = None;
    input.arguments.clear();
    input.concrete.clear();
    surroundings::add_symbolic_terms(sketch, input);
    input.term = swept.term.unwrap_or(input.term);
    sketch.style.has_special_states = swept.program.is_some() || swept.term.is_some();
    // The special values are to reach the operators as they are.
    if sketch.style.has_special_states {
        input.sigma.clone_from(&sketch.grammar.identity);
        if !sketch.chance(weights::sweep::KEEPS_PC) {
            input.pc = Id::TRUE;
        }
    }
    shaped
}

fn swept(sketch: &mut Sketch<'_>, concrete: Option<&mut Concrete<'_>>, task: Task, lessons: &[Term]) -> Swept {
    let is_about_terms = matches!(task, Task::Operator(_) | Task::Pairs { .. } | Task::Lesson);
    match (task, concrete) {
        _ if !is_about_terms && !sketch.grammar.has_programs() => Swept::default(),
        (Task::Form { form, round }, Some(concrete)) if sketch.grammar.machine.is_some() => {
            Swept { program: code::program(sketch, concrete, Some(Turn { form, round }), 0), term: None }
        }
        _ => sweep::case(sketch, task, lessons),
    }
}

fn draw_states(sketch: &mut Sketch<'_>, aimer: &mut Aimer<'_>, shaped: Shaped, lanes: usize, input: &mut Input) {
    if sketch.grammar.has_ranges {
        input.program = sketch.language.confine(sketch.arena, input.program);
    }
    input.states.clear();
    input.lanes = 0;
    aimer.add_states(sketch, input, ALL_BUT_CLAIM, lanes);
    if shaped.follows_paths {
        aimer.follow_paths(sketch, input);
    }
    input.start(sketch.arena, Start::Step);
}

/// Now and then, replaces the program by one with an internal operator that a run from the first state soon reaches.
fn start_some_steps_in(sketch: &mut Sketch<'_>, concrete: Option<&mut Concrete<'_>>, input: &mut Input) {
    let Some(concrete) = concrete else { return };
    if input.lanes == 0 || sketch.grammar.machine.is_some() || !sketch.chance(weights::STARTS_SOME_STEPS_IN) {
        return;
    }
    let mut state = input.state(0).to_vec();
    let mut program = input.program;
    for _ in 0..sketch.within(weights::STEPS_IN) {
        let Ok(next) = concrete.step(sketch.arena, program, &state) else { return };
        if sketch.arena.is_outcome(next) || sketch.arena.size(next) >= LARGE_PROGRAM {
            return;
        }
        program = next;
        state.copy_from_slice(concrete.state());
        if !sketch.language.is_source(sketch.arena, program) {
            input.program = program;
        }
    }
}

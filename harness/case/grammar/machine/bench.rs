//! Running single instructions from states in which every number can be told from the others.

use super::pattern::{Pattern, Slot};
use super::{Stack, is_whole_number};
use crate::case::grammar::{Blank, FormId, Grammar};
use crate::semantics::Concrete;
use crate::spec::{LanguageDef, RuleId};
use crate::term::{Arena, Flat, Head, Id, Map, Sort, Val, Word};
use dashu_int::IBig;

/// The words on the stack of a trial. An instruction that needs more is taken for an exit.
pub(super) const TRIED_DEPTH: usize = 24;
/// Marks are this far apart, so that each is an aligned address.
pub(super) const MARK_STEP: i64 = 4;
/// What a variable that may be an input is filled with.
const INPUT_MARK: i64 = 7;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Course {
    GoesOn,
    JumpsTo(IBig),
    Ends,
}

pub(super) struct TrialStep {
    pub rule: RuleId,
    pub course: Course,
    pub state: Vec<Word>,
    pub touches_map: bool,
}

pub(super) struct Bench<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub arena: Arena,
    concrete: Concrete<'a>,
    stack: Option<Stack>,
    /// The register that the patterns of a trial are about.
    pub subject: Option<Id>,
}

impl<'a> Bench<'a> {
    pub fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> Bench<'a> {
        let blanks = grammar.forms.iter().flat_map(|form| &form.blanks);
        let mut registers = blanks.filter(|blank| matches!(blank, Blank::Var(_))).filter_map(|blank| blank.category());
        let category = registers.find(|&category| is_whole_number(grammar.sort(category)));
        let subject =
            category.and_then(|own| grammar.categories[own].vars.iter().copied().find(|&var| !grammar.is_fixed(var)));
        Bench {
            language,
            grammar,
            arena: grammar.arena.clone(),
            concrete: Concrete::new(language),
            stack: None,
            subject,
        }
    }

    /// The array that the most instructions make shorter.
    pub fn find_stack(&mut self) -> Option<Stack> {
        let mut best = (0, None);
        for var in 0..self.arena.vars().len() {
            let sort @ Sort::Array(_) = self.arena.vars()[var].sort else { continue };
            let category =
                self.grammar.category(sort.element()?).filter(|&own| is_whole_number(self.grammar.sort(own)));
            self.stack = category.map(|category| Stack { var, category });
            let before = self.marked_state(TRIED_DEPTH);
            let grammar = self.grammar;
            let pops = |&form: &FormId| {
                let step = self.step_plainly(form, &before);
                self.stack.is_some() && step.is_some_and(|step| self.items(&step.state).len() < TRIED_DEPTH)
            };
            let count = grammar.forms.keys().filter(pops).count();
            if count > best.0 {
                best = (count, self.stack);
            }
        }
        self.stack = best.1;
        self.stack
    }

    /// Every number that may start anywhere has a mark of its own, and so have `depth` words of the stack.
    pub fn marked_state(&mut self, depth: usize) -> Vec<Word> {
        self.state_of(depth, |number| MARK_STEP * (number as i64 + 1))
    }

    /// `mark` gives each word of the stack, from the top down, and then each variable its value.
    pub fn state_of(&mut self, depth: usize, mark: impl Fn(usize) -> i64) -> Vec<Word> {
        let mut state = self.arena.default_state();
        for (var, word) in state.iter_mut().enumerate() {
            let variable = &self.arena.vars()[var];
            if is_whole_number(variable.sort) && variable.initial.is_none() && variable.distribution.is_none() {
                *word = self.arena.heap.pack(Val::number(variable.sort, mark(TRIED_DEPTH + var)));
            }
        }
        if let Some(stack) = self.stack {
            let items = (0..depth).rev().map(|number| Val::number(self.grammar.sort(stack.category), mark(number)));
            self.set_items(&mut state, items.collect());
        }
        state
    }

    /// Those of the stack, the top last.
    pub fn items(&self, state: &[Word]) -> Vec<Val> {
        self.stack.map_or(Vec::new(), |stack| stack.items(&self.arena, state))
    }

    fn set_items(&mut self, state: &mut [Word], items: Vec<Val>) {
        if let Some(stack) = self.stack {
            state[stack.var] = self.arena.heap.pack(Val::list(self.arena.vars()[stack.var].sort, items));
        }
    }

    pub fn differs(&self, first: &[Word], second: &[Word], var: usize) -> bool {
        !self.arena.heap.same(first[var], second[var])
    }

    /// The places that can hold a number.
    pub fn slots(&self) -> Vec<Slot> {
        let is_number = |&var: &usize| is_whole_number(self.arena.vars()[var].sort);
        let variables = (0..self.arena.vars().len()).filter(is_number).map(Slot::Variable);
        self.subject
            .map(|_| Slot::Register)
            .into_iter()
            .chain(self.stack.map(|_| Slot::Stack))
            .chain(variables)
            .collect()
    }

    fn variable_of(&self, slot: Slot) -> Option<usize> {
        match slot {
            Slot::Register => self.grammar.index_of(self.subject?),
            Slot::Variable(var) => Some(var),
            Slot::Stack => None,
        }
    }

    pub fn get(&self, state: &[Word], slot: Slot) -> Option<Val> {
        match self.variable_of(slot) {
            Some(var) => self.arena.heap.unpack(state[var], self.arena.vars()[var].sort),
            None => self.items(state).pop(),
        }
    }

    pub fn holds(&self, state: &[Word], slot: Slot, number: impl Into<IBig>) -> bool {
        self.get(state, slot).is_some_and(|value| value == Val::number(value.sort(), number))
    }

    pub fn set(&mut self, state: &mut [Word], slot: Slot, number: impl Into<IBig>) {
        match self.variable_of(slot) {
            Some(var) => state[var] = self.arena.heap.pack(Val::number(self.arena.vars()[var].sort, number)),
            None => self.set_item(state, 0, number),
        }
    }

    /// Sets the word of the stack that has `depth` words above it.
    pub fn set_item(&mut self, state: &mut [Word], depth: usize, number: impl Into<IBig>) {
        let mut items = self.items(state);
        if let Some(item) = items.iter_mut().rev().nth(depth) {
            *item = Val::number(item.sort(), number);
        }
        self.set_items(state, items);
    }

    pub fn build(&mut self, pattern: Pattern, number: impl Into<IBig>) -> Id {
        pattern.build(self.language, self.grammar, &mut self.arena, self.subject, &number.into())
    }

    /// Steps a form with the subject for each register, and zero for each number.
    pub fn step_plainly(&mut self, form: FormId, state: &[Word]) -> Option<TrialStep> {
        let instruction = self.build(Pattern::all_subject(form), 0);
        self.step(instruction, state)
    }

    pub fn step(&mut self, instruction: Id, state: &[Word]) -> Option<TrialStep> {
        self.step_at(instruction, 0, state).map(|(step, _)| step)
    }

    /// Steps an instruction that stands after `place` copies of itself. Also gives its address.
    pub fn step_at(&mut self, instruction: Id, place: usize, state: &[Word]) -> Option<(TrialStep, u64)> {
        let first = self.arena.try_program(&vec![instruction; place + 1]).ok()?;
        let layout = self.arena.layout(self.arena.as_code(first)?.1);
        let program = layout.program_at(&mut self.arena, place);
        self.arena.heap.touched = Some(Vec::new());
        let stepped = self.concrete.step(&mut self.arena, program, state);
        let touches_map = self.arena.heap.touched.take().is_some_and(|keys| !keys.is_empty());
        stepped.ok()?;
        let rule = self.concrete.applied.first()?.rule;
        let course = match self.concrete.jump {
            Some(jump) => {
                Course::JumpsTo(self.arena.heap.unpack(jump.address, self.arena.code_shape()?.sort)?.integer()?)
            }
            None if self.arena.is_outcome(self.language.rules[rule].target) => Course::Ends,
            None => Course::GoesOn,
        };
        Some((TrialStep { rule, course, state: self.concrete.state().to_vec(), touches_map }, layout.addresses[place]))
    }

    /// The state after some instructions, if each goes on.
    pub fn after(&mut self, instructions: &[Id], state: &[Word]) -> Option<Vec<Word>> {
        instructions.iter().try_fold(state.to_vec(), |state, &instruction| {
            self.step(instruction, &state).filter(|step| step.course == Course::GoesOn).map(|step| step.state)
        })
    }

    pub fn has_target(&self, form: FormId, target: Flat) -> bool {
        self.language
            .rules_of(self.grammar.forms[form].operator)
            .any(|rule| self.arena.head(rule.target) == Head::Flat(target))
    }

    pub fn can_jump(&self, form: FormId) -> bool {
        self.has_target(form, Flat::Goto)
    }

    /// The least depth of the stack at which an instruction does as it does on a deep one.
    pub fn needs(&mut self, form: FormId) -> usize {
        let mut rule_at = |depth: usize| {
            let state = self.marked_state(depth);
            let step = self.step_plainly(form, &state)?;
            self.concrete.undefined().is_none().then_some(step.rule)
        };
        let usual = rule_at(TRIED_DEPTH);
        (0..TRIED_DEPTH).find(|&depth| rule_at(depth) == usual).unwrap_or(TRIED_DEPTH)
    }

    /// Whether what an instruction pushes for the operand zero depends on a variable that has no initial value.
    pub fn reads_input(&mut self, form: FormId) -> bool {
        let plain = self.state_of(TRIED_DEPTH, |_| 0);
        let mut filled = plain.clone();
        for (var, word) in filled.iter_mut().enumerate() {
            let variable = &self.arena.vars()[var];
            let is_stack = self.stack.is_some_and(|stack| stack.var == var);
            if let Some(value) = marked_input(variable.sort).filter(|_| variable.initial.is_none() && !is_stack) {
                *word = self.arena.heap.pack(value);
            }
        }
        let [plain, filled] = [plain, filled].map(|state| {
            let step = self.step_plainly(form, &state)?;
            self.get(&step.state, Slot::Stack)
        });
        plain != filled
    }
}

fn marked_input(sort: Sort) -> Option<Val> {
    let mark = |sort: Sort| is_whole_number(sort).then(|| Val::number(sort, INPUT_MARK));
    match sort {
        Sort::Array(item) | Sort::Stream(item) => Some(Val::list(sort, vec![mark(item.into())?])),
        Sort::Map(key, value) => Map::new(key, mark(value.into())?, []).map(Val::Map),
        Sort::Int | Sort::Bv(_) | Sort::Bool | Sort::Rat => mark(sort),
    }
}

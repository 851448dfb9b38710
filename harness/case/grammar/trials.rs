//! Telling loops from branches by running them. Any scalar that a form takes may be its test, whatever its sort.

use super::roles::{MOST_TRIED, Test};
use super::{BOOL, Blank, Form, FormId, Grammar};
use crate::semantics::{Concrete, Halt, Run};
use crate::spec::{LanguageDef, RuleId};
use crate::term::{Arena, Head, Id, Sort, Val, Word};
use std::ops::ControlFlow;

/// A trial run that applies more rules than this is taken never to end.
const TRIAL_FUEL: u64 = 256;
const MOST_COUNTINGS: usize = 1 << 12;
/// How many blanks of one form are tried as its test.
const MOST_TESTS: usize = 8;
/// What a number that may be a test is tried at. Bit vectors wrap.
const TRIED_NUMBERS: [i64; 3] = [0, 1, -1];

/// What a form does with its statements.
pub enum Control {
    /// Which rules apply depends on the test, and nothing goes round.
    Branch(Test),
    Loop {
        test: Test,
        repeats_on: Val,
        ends_on: Val,
    },
    /// It goes round, but no test decides whether it ends.
    Repeats,
    None,
}

pub struct Trial {
    pub run: Run,
    /// Those that were applied, in order.
    rules: Vec<RuleId>,
}

impl Trial {
    fn is_endless(&self) -> bool {
        matches!(self.run.end, Err(Halt::Limit(_)))
    }

    fn goes_round(&self) -> bool {
        self.run.rounds > 0
    }
}

/// Runs small programs from the default state.
pub struct TrialRuns<'a> {
    grammar: &'a Grammar,
    pub arena: Arena,
    concrete: Concrete<'a>,
    state: Vec<Word>,
    /// A statement that ends with `done`, if the language has one.
    body: Option<Id>,
    /// How many more ways of counting may be tried, for all loops together.
    pub countings_left: usize,
}

impl<'a> TrialRuns<'a> {
    pub fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> TrialRuns<'a> {
        let mut arena = grammar.arena.clone();
        let state = arena.default_state();
        let mut runs = TrialRuns {
            grammar,
            arena,
            concrete: Concrete::new(language),
            state,
            body: None,
            countings_left: MOST_COUNTINGS,
        };
        runs.body = grammar.leaf_forms().take(MOST_TRIED).find_map(|form| {
            let leaf = grammar.fill(&mut runs.arena, form, &[]);
            (runs.run(leaf, None).run.end == Ok(Id::DONE)).then_some(leaf)
        });
        runs
    }

    /// `setting` is a variable, and the literal that it starts at.
    pub fn run(&mut self, program: Id, setting: Option<(Id, Id)>) -> Trial {
        let mut state = self.state.clone();
        if let Some((variable, literal)) = setting
            && let Head::Var(var) = self.arena.head(variable)
        {
            state[var as usize] = self.arena.word(literal);
        }
        let mut rules = Vec::new();
        let run = self.concrete.run_observed(&mut self.arena, program, &state, TRIAL_FUEL, &mut |step, _, _| {
            rules.extend(step.applied.iter().map(|applied| applied.rule));
            ControlFlow::Continue(())
        });
        Trial { run, rules }
    }

    pub fn control(&mut self, id: FormId) -> Control {
        let form = &self.grammar.forms[id];
        let Some(body) = self.body else { return Control::None };
        let arms = form.blanks.iter().enumerate().filter(|&(_, &blank)| blank == Blank::Stmt);
        let arms: Vec<(usize, Id)> = arms.map(|(place, _)| (place, body)).collect();
        let plain = self.grammar.fill_with_zeros(&mut self.arena, form, &arms);
        let mut goes_round = self.run(plain, None).goes_round();
        let mut branch = None;
        for test in self.possible_tests(id) {
            let values = tried_values(self.grammar.sort(test.category));
            let trials: Vec<Trial> = values.iter().map(|value| self.run_at(form, &arms, test, value)).collect();
            goes_round |= trials.iter().any(Trial::goes_round);
            // A constant cannot change, and so decides nothing that an engine must follow.
            if form.is_leaf() || matches!(form.blanks[test.place], Blank::Const(_)) {
                continue;
            }
            let endless = trials.iter().position(Trial::is_endless);
            let ending = trials.iter().position(|trial| trial.run.end.is_ok());
            if let (Some(endless), Some(ending)) = (endless, ending) {
                return Control::Loop { test, repeats_on: values[endless].clone(), ends_on: values[ending].clone() };
            }
            if branch.is_none() && trials.iter().any(|trial| trial.rules != trials[0].rules) {
                branch = Some(test);
            }
        }
        if goes_round { Control::Repeats } else { branch.map_or(Control::None, Control::Branch) }
    }

    /// The scalar blanks of a form, conditions first.
    fn possible_tests(&self, form: FormId) -> Vec<Test> {
        let mut tests = Vec::new();
        for (place, blank) in self.grammar.forms[form].blanks.iter().enumerate() {
            if let Some(category) = blank.category().filter(|&category| self.grammar.sort(category).scalar().is_some())
            {
                tests.push(Test { form, place, category });
            }
        }
        tests.sort_by_key(|test| test.category != BOOL);
        tests.truncate(MOST_TESTS);
        tests
    }

    /// Runs a form with these arms, and with its test at `value`.
    fn run_at(&mut self, form: &Form, arms: &[(usize, Id)], test: Test, value: &Val) -> Trial {
        let literal = self.arena.lit(value.clone());
        let (argument, setting) = match form.blanks[test.place] {
            Blank::Var(_) => {
                let variable = self.grammar.least(&mut self.arena, form.blanks[test.place]);
                (variable, Some((variable, literal)))
            }
            Blank::Stmt | Blank::Expr(_) | Blank::Const(_) => (literal, None),
        };
        let program = self.grammar.fill_with_zeros(&mut self.arena, form, &[arms, &[(test.place, argument)]].concat());
        self.run(program, setting)
    }
}

fn tried_values(scalar: Sort) -> Vec<Val> {
    if scalar == Sort::Bool {
        return vec![Val::Bool(false), Val::Bool(true)];
    }
    TRIED_NUMBERS.iter().map(|&number| Val::number(scalar, number)).collect()
}

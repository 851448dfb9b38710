//! Which statements act as a sequence, an assignment or a loop. This is read off the rules or found by running
//! them, so it holds for any spec, whatever it calls them.

use super::{BOOL, Blank, CategoryId, Form, FormId, Grammar};
use crate::case::weights;
use crate::semantics::Concrete;
use crate::spec::{LanguageDef, Meta, Rule, RuleState};
use crate::term::{Arena, Id, Sort, Word};

/// A trial run that takes more steps than this is taken never to end.
const TRIAL_FUEL: u64 = 64;
/// How many forms are tried as the body of a loop, or as the handler of one exit.
const MOST_TRIED: usize = 64;

/// Writes its expression to its variable.
#[derive(Clone, Copy, Debug)]
pub struct AssignmentRole {
    pub form: FormId,
    pub category: CategoryId,
    /// The places of its two blanks.
    pub variable: usize,
    pub value: usize,
}

/// Runs its statement again while its condition has the value `repeats_on`.
#[derive(Clone, Copy, Debug)]
pub struct LoopRole {
    pub form: FormId,
    /// The places of its two blanks.
    pub condition: usize,
    pub body: usize,
    pub repeats_on: bool,
}

/// Can end with another outcome than `done`, and writes to no variable of the program's.
#[derive(Clone, Debug)]
pub struct ExitRole {
    pub form: FormId,
    /// Go on, or end otherwise, when a statement in them ends with that outcome.
    pub handlers: Vec<FormId>,
}

#[derive(Clone, Debug, Default)]
pub struct Roles {
    /// Runs its first statement and then its second.
    pub sequence: Option<FormId>,
    pub assignments: Vec<AssignmentRole>,
    pub loops: Vec<LoopRole>,
    /// Hold statements and a condition, and do not loop. Each is listed as often as it should be chosen.
    pub branches: Vec<FormId>,
    /// End in one step, and in only one way with `done`.
    pub straight: Vec<FormId>,
    /// Are straight, set a variable and move a stream on.
    pub drawing: Vec<FormId>,
    /// Are straight, and write to an array.
    pub array_writes: Vec<FormId>,
    pub exits: Vec<ExitRole>,
    /// Hold statements, and are neither a sequence, a branch nor a loop.
    pub others: Vec<FormId>,
}

impl Roles {
    pub(super) fn find(language: &LanguageDef, grammar: &Grammar) -> Roles {
        let all = || grammar.forms.keys().map(|id| Candidate { language, grammar, id, form: &grammar.forms[id] });
        let ids = |has_role: fn(&Candidate<'_>) -> bool| all().filter(has_role).map(|found| found.id).collect();
        let mut roles = Roles {
            sequence: all().find(Candidate::is_sequence).map(|found| found.id),
            assignments: all().filter_map(|candidate| candidate.as_assignment()).collect(),
            exits: all().filter_map(|candidate| candidate.as_exit()).collect(),
            straight: ids(|candidate| candidate.is_straight()),
            drawing: ids(|candidate| candidate.is_drawing()),
            array_writes: ids(|candidate| candidate.is_array_write()),
            ..Roles::default()
        };
        let mut runs = TrialRuns::new(language, grammar);
        for (id, form) in grammar.forms.iter_enumerated() {
            match runs.control(id) {
                Some(Control::Loop(role)) => roles.loops.push(role),
                Some(Control::Branch) => {
                    let weight = if form.arms > 1 { weights::BRANCH } else { weights::ONE_ARMED_BRANCH };
                    roles.branches.extend(std::iter::repeat_n(id, weight));
                }
                None if form.is_leaf() || roles.sequence == Some(id) => {}
                None => roles.others.push(id),
            }
        }
        roles
    }
}

/// A form whose rules are read to see whether it has a role.
struct Candidate<'a> {
    language: &'a LanguageDef,
    grammar: &'a Grammar,
    id: FormId,
    form: &'a Form,
}

impl Candidate<'_> {
    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.language.rules_of(self.form.operator)
    }

    fn is_param(&self, term: Id, place: usize) -> bool {
        Meta::at_root(&self.language.arena, term) == Some(Meta::Param(place))
    }

    fn is_sequence(&self) -> bool {
        self.form.blanks == [Blank::Stmt, Blank::Stmt]
            && self.rules().any(|rule| rule.premise(0).is_some() && self.is_param(rule.target, 1))
    }

    fn is_straight(&self) -> bool {
        self.form.is_leaf()
            && self.rules().all(|rule| self.language.arena.is_outcome(rule.target) && rule.premises.is_empty())
            && self.rules().filter(|rule| rule.target == Id::DONE).count() == 1
    }

    fn is_drawing(&self) -> bool {
        let mut updates = self.rules().flat_map(|rule| &rule.updates);
        self.is_straight()
            && self.form.variable().is_some()
            && updates.any(|update| self.language.arena.sort(update.variable).is_stream())
    }

    fn is_array_write(&self) -> bool {
        self.is_straight() && self.grammar.array_written_by(self.form).is_some()
    }

    fn as_assignment(&self) -> Option<AssignmentRole> {
        let (variable, value, category) = match self.form.blanks[..] {
            [Blank::Var(_), Blank::Expr(category)] => (0, 1, category),
            [Blank::Expr(category), Blank::Var(_)] => (1, 0, category),
            _ => return None,
        };
        let arena = &self.language.arena;
        let reads_value = |term: Id| {
            Meta::at_root(arena, term) == Some(Meta::At(RuleState::Input))
                && self.is_param(arena.operands(term)[0], value)
        };
        let mut updates = self.rules().flat_map(|rule| &rule.updates);
        let assigns = updates.any(|update| self.is_param(update.variable, variable) && reads_value(update.value));
        assigns.then_some(AssignmentRole { form: self.id, category, variable, value })
    }

    fn as_exit(&self) -> Option<ExitRole> {
        if !self.form.is_leaf() || self.form.variable().is_some() {
            return None;
        }
        let mut targets = self.rules().map(|rule| rule.target);
        let outcome = targets.find(|&target| self.language.arena.is_outcome(target) && target != Id::DONE)?;
        let handles =
            |rule: &Rule| rule.target != outcome && rule.premises.iter().any(|premise| premise.ending == Some(outcome));
        let compounds = self.grammar.forms.iter_enumerated().filter(|(_, form)| !form.is_leaf()).take(MOST_TRIED);
        let handlers = compounds.filter(|(_, form)| self.language.rules_of(form.operator).any(handles));
        Some(ExitRole { form: self.id, handlers: handlers.map(|(id, _)| id).collect() })
    }
}

impl Grammar {
    /// The category of the first array that a form takes as a variable.
    pub(in crate::case) fn array_written_by(&self, form: &Form) -> Option<CategoryId> {
        form.blanks.iter().find_map(|&blank| match blank {
            Blank::Var(category) if matches!(self.sort(category), Sort::Array(_)) => Some(category),
            _ => None,
        })
    }
}

/// What a form with a condition and a statement does with them.
enum Control {
    Branch,
    Loop(LoopRole),
}

/// Runs small programs from the default state, to tell loops from branches.
struct TrialRuns<'a> {
    grammar: &'a Grammar,
    arena: Arena,
    concrete: Concrete<'a>,
    state: Vec<Word>,
    /// A statement that ends with `done`, if the language has one.
    body: Option<Id>,
}

impl<'a> TrialRuns<'a> {
    fn new(language: &'a LanguageDef, grammar: &'a Grammar) -> TrialRuns<'a> {
        let mut arena = grammar.arena.clone();
        let state = arena.default_state();
        let mut runs = TrialRuns { grammar, arena, concrete: Concrete::new(language), state, body: None };
        runs.body = grammar.leaf_forms().take(MOST_TRIED).find_map(|form| {
            let leaf = grammar.fill(&mut runs.arena, form, &[]);
            (runs.outcome(leaf) == Some(Id::DONE)).then_some(leaf)
        });
        runs
    }

    fn outcome(&mut self, program: Id) -> Option<Id> {
        self.concrete.run(&mut self.arena, program, &self.state, TRIAL_FUEL).end.ok()
    }

    /// A loop ends for one value of its condition and not for the other.
    fn control(&mut self, id: FormId) -> Option<Control> {
        let form = &self.grammar.forms[id];
        let condition = form.blanks.iter().position(|&blank| blank == Blank::Expr(BOOL))?;
        let body = form.blanks.iter().position(|&blank| blank == Blank::Stmt)?;
        let leaf = self.body?;
        let [ends_on_true, ends_on_false] = [Id::TRUE, Id::FALSE].map(|truth| {
            let program = self.grammar.fill(&mut self.arena, form, &[(condition, truth), (body, leaf)]);
            self.outcome(program).is_some()
        });
        if ends_on_true == ends_on_false {
            return Some(Control::Branch);
        }
        Some(Control::Loop(LoopRole { form: id, condition, body, repeats_on: ends_on_false }))
    }
}

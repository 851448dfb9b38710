//! Which statements act as a sequence, an assignment or a loop. This is read off the rules or found by running
//! them, so it holds for any spec, whatever it calls them.

use super::counting::Counting;
use super::counting_search::CountingSearch;
use super::machine::Machine;
use super::trials::{Control, TrialRuns};
use super::{BOOL, Blank, CategoryId, Form, FormId, Grammar};
use crate::case::weights;
use crate::spec::{LanguageDef, Meta, Rule, RuleState};
use crate::term::{Head, Id, OperatorId, Sort};

/// How many forms are tried as the body of a loop, or as the handler of one exit.
pub(super) const MOST_TRIED: usize = 64;

/// What reports call the role of a statement that goes round.
pub const LOOP_ROLE: &str = "loop";

/// Writes its expression to its variable.
#[derive(Clone, Copy, Debug)]
pub struct AssignmentRole {
    pub form: FormId,
    pub category: CategoryId,
    /// The places of its two blanks.
    pub variable: usize,
    pub value: usize,
}

/// The blank by whose value a branch or a loop decides.
#[derive(Clone, Copy, Debug)]
pub struct Test {
    pub form: FormId,
    pub place: usize,
    pub category: CategoryId,
}

/// Runs a statement again and again for some values of its test, and ends for others.
#[derive(Clone, Debug)]
pub struct LoopRole {
    pub test: Test,
    /// The ways that have been found to make it go round a chosen number of times.
    pub countings: Vec<Counting>,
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
    /// Go round, but have no test that keeps them going: a `for` with its bounds, or a loop that only an exit ends.
    pub repeating: Vec<FormId>,
    /// Hold statements and a test, and do not loop. Each is listed as often as it should be chosen.
    pub branches: Vec<FormId>,
    /// The places at which a branch or a loop tests a number.
    pub numeric_tests: Vec<(OperatorId, usize)>,
    /// End in one step, and in only one way with `done`.
    pub straight: Vec<FormId>,
    /// Are straight, set a variable and move a stream on.
    pub drawing: Vec<FormId>,
    /// Are straight, and write to an array.
    pub array_writes: Vec<FormId>,
    pub exits: Vec<ExitRole>,
    /// Hold statements, and are neither a sequence, a branch nor a loop with a test.
    pub others: Vec<FormId>,
}

impl Roles {
    /// The roles that are read off the rules.
    pub(super) fn read(language: &LanguageDef, grammar: &Grammar) -> Roles {
        let all = || grammar.forms.keys().map(|id| Candidate { language, grammar, id, form: &grammar.forms[id] });
        let ids = |has_role: fn(&Candidate<'_>) -> bool| all().filter(has_role).map(|found| found.id).collect();
        Roles {
            sequence: all().find(Candidate::is_sequence).map(|found| found.id),
            assignments: all().filter_map(|candidate| candidate.as_assignment()).collect(),
            exits: all().filter_map(|candidate| candidate.as_exit()).collect(),
            straight: ids(|candidate| candidate.is_straight()),
            drawing: ids(|candidate| candidate.is_drawing()),
            array_writes: ids(|candidate| candidate.is_array_write()),
            ..Roles::default()
        }
    }

    /// Adds the roles that only running a form shows. The grammar has those that were read.
    pub(super) fn with_control(mut self, language: &LanguageDef, grammar: &Grammar) -> Roles {
        let mut runs = TrialRuns::new(language, grammar);
        let mut branches = Vec::new();
        let mut loops = Vec::new();
        for (id, form) in grammar.forms.iter_enumerated() {
            let control = runs.control(id);
            match control {
                Control::Branch(test) => branches.push(test),
                Control::Loop { test, repeats_on, ends_on } => loops.push((test, [repeats_on, ends_on])),
                Control::Repeats | Control::None => {
                    if matches!(control, Control::Repeats) {
                        self.repeating.push(id);
                    }
                    if !form.is_leaf() && self.sequence != Some(id) {
                        self.others.push(id);
                    }
                }
            }
        }
        for test in &branches {
            let weight = if grammar.forms[test.form].arms > 1 { weights::BRANCH } else { weights::ONE_ARMED_BRANCH };
            self.branches.extend(std::iter::repeat_n(test.form, weight));
        }
        for (test, values) in loops {
            let search = CountingSearch { grammar, branches: &branches, test, values };
            let countings = search.countings(&mut runs);
            self.loops.push(LoopRole { test, countings });
        }
        for test in branches.into_iter().chain(self.loops.iter().map(|role| role.test)) {
            let form = &grammar.forms[test.form];
            if test.category != BOOL && form.blanks[test.place] == Blank::Expr(test.category) {
                self.numeric_tests.push((form.operator, test.place));
            }
        }
        self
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
    /// Each role that some statement has, with the names of those statements.
    pub fn named_roles(&self) -> Vec<(&'static str, Vec<String>)> {
        let roles = &self.roles;
        let table: [(&str, Vec<FormId>); 8] = [
            ("sequence", roles.sequence.into_iter().collect()),
            ("assignment", roles.assignments.iter().map(|role| role.form).collect()),
            ("branch", roles.branches.clone()),
            (LOOP_ROLE, roles.loops.iter().map(|role| role.test.form).chain(roles.repeating.iter().copied()).collect()),
            ("draw", roles.drawing.clone()),
            ("array write", roles.array_writes.clone()),
            ("exit", roles.exits.iter().map(|role| role.form).collect()),
            ("handler", roles.exits.iter().flat_map(|role| role.handlers.iter().copied()).collect()),
        ];
        let mut named = Vec::new();
        for (role, forms) in
            table.into_iter().chain(self.machine.iter().flat_map(Machine::roles)).filter(|(_, forms)| !forms.is_empty())
        {
            let in_order = self.forms.iter_enumerated().filter(|(id, _)| forms.contains(id));
            named.push((role, in_order.map(|(_, form)| self.arena.name(Head::Stmt(form.operator)).into()).collect()));
        }
        named
    }

    /// The category of the first array that a form takes as a variable.
    pub(in crate::case) fn array_written_by(&self, form: &Form) -> Option<CategoryId> {
        form.blanks.iter().find_map(|&blank| match blank {
            Blank::Var(category) if matches!(self.sort(category), Sort::Array(_)) => Some(category),
            _ => None,
        })
    }
}

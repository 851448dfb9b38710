//! Which statements act as a sequence, an assignment or a loop. This is read off the rules or found by running
//! them, so it holds for any spec, whatever it calls them.

use super::grammar::{BOOL, Form, Grammar};
use crate::semantics::Concrete;
use crate::spec::{Hole, LanguageDef, Meta, Rule, RuleState};
use crate::term::{Id, Sort};

/// Writes its expression to its variable.
#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub form: usize,
    pub kind: usize,
    /// The places of its two holes.
    pub variable: usize,
    pub value: usize,
}

/// Runs its statement again while its condition has the value `repeats_on`.
#[derive(Clone, Copy, Debug)]
pub struct Loop {
    pub form: usize,
    pub condition: usize,
    pub body: usize,
    pub repeats_on: bool,
}

/// Can end with another outcome than `done`, and writes to no variable of the program's.
#[derive(Clone, Debug)]
pub struct Exit {
    pub form: usize,
    /// Go on, or end otherwise, when a statement in them ends with that outcome.
    pub handlers: Vec<usize>,
}

/// Each role holds indexes of [`Grammar::forms`].
#[derive(Clone, Debug, Default)]
pub struct Roles {
    /// Runs its first statement and then its second.
    pub sequence: Option<usize>,
    pub assignments: Vec<Assignment>,
    pub loops: Vec<Loop>,
    /// Hold statements and a condition, and do not loop. One with several arms is listed more often.
    pub branches: Vec<usize>,
    /// End in one step, and in only one way with `done`.
    pub straight: Vec<usize>,
    /// Of those: the ones that set a variable and move a stream on, and the ones that write to an array.
    pub drawing: Vec<usize>,
    pub array_writes: Vec<usize>,
    pub exits: Vec<Exit>,
    /// Hold statements, and are neither a sequence, a branch nor a loop.
    pub others: Vec<usize>,
}

fn place(form: &Form, test: impl Fn(Hole, usize) -> bool) -> Option<usize> {
    form.holes.iter().position(|&(hole, kind)| test(hole, kind))
}

impl Roles {
    pub fn find(language: &LanguageDef, grammar: &Grammar) -> Roles {
        let (mut roles, mut arena, mut concrete) = (Roles::default(), grammar.arena.clone(), Concrete::new(language));
        let state = arena.default_state();
        let mut end = |arena: &mut _, program: Id| concrete.run(arena, program, &state, 64).end;
        let leaves = grammar.forms.iter().filter(|form| form.statements == 0);
        let body = leaves.take(64).find_map(|form| {
            let leaf = grammar.fill(&mut arena, form, &[]);
            (end(&mut arena, leaf) == Ok(Id::DONE)).then_some(leaf)
        });
        for (index, form) in grammar.forms.iter().enumerate() {
            let rules = || language.rules_of(form.operator);
            let is_param = |id: Id, place: usize| Meta::at_root(&language.arena, id) == Some(Meta::Param(place));
            let passes_on = rules().any(|rule| rule.premise(0).is_some() && is_param(rule.target, 1));
            if form.holes.len() == 2 && form.statements == 2 && passes_on {
                roles.sequence.get_or_insert(index);
            }
            if rules().all(|rule| arena.is_outcome(rule.target) && rule.premises.is_empty())
                && rules().filter(|rule| rule.target == Id::DONE).count() == 1
                && form.statements == 0
            {
                roles.straight.push(index);
                let sets = |wanted: fn(Sort) -> bool| {
                    place(form, |hole, _| matches!(hole, Hole::Var(sort) if wanted(sort))).is_some()
                };
                let draws =
                    rules().flat_map(|rule| &rule.updates).any(|update| arena.sort(update.variable).is_stream());
                roles.drawing.extend((draws && sets(|_| true)).then_some(index));
                roles.array_writes.extend(sets(|sort| matches!(sort, Sort::Array(_))).then_some(index));
            }
            let abrupt = rules().map(|rule| rule.target).find(|&target| arena.is_outcome(target) && target != Id::DONE);
            if let Some(outcome) =
                abrupt.filter(|_| form.statements == 0 && place(form, |hole, _| matches!(hole, Hole::Var(_))).is_none())
            {
                let stops = |rule: &Rule| {
                    rule.target != outcome && rule.premises.iter().any(|premise| premise.ending == Some(outcome))
                };
                let handles = |&other: &usize| language.rules_of(grammar.forms[other].operator).any(stops);
                roles
                    .exits
                    .push(Exit { form: index, handlers: (0..grammar.forms.len().min(64)).filter(handles).collect() });
            }
            let holes = place(form, |hole, _| matches!(hole, Hole::Var(_)))
                .zip(place(form, |hole, _| matches!(hole, Hole::Expr(_))));
            if let Some((variable, value)) = holes.filter(|_| form.holes.len() == 2) {
                let reads = |id: Id| {
                    Meta::at_root(&arena, id) == Some(Meta::At(RuleState::Input))
                        && is_param(arena.operands(id)[0], value)
                };
                if rules().flat_map(|rule| &rule.updates).any(|u| is_param(u.variable, variable) && reads(u.value)) {
                    roles.assignments.push(Assignment { form: index, kind: form.holes[value].1, variable, value });
                }
            }
            let condition = place(form, |hole, kind| matches!(hole, Hole::Expr(_)) && kind == BOOL);
            if let (Some(condition), Some(inner), Some(leaf)) =
                (condition, place(form, |hole, _| hole == Hole::Stmt), body)
            {
                let [on_true, on_false] = [Id::TRUE, Id::FALSE].map(|truth| {
                    let program = grammar.fill(&mut arena, form, &[(condition, truth), (inner, leaf)]);
                    end(&mut arena, program).is_ok()
                });
                if on_true == on_false {
                    roles.branches.extend(std::iter::repeat_n(index, if form.statements > 1 { 3 } else { 1 }));
                } else {
                    roles.loops.push(Loop { form: index, condition, body: inner, repeats_on: on_false });
                }
            } else if form.statements > 0 && roles.sequence != Some(index) {
                roles.others.push(index);
            }
        }
        roles
    }
}

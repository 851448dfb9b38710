//! The cases of the [sweep](crate::case::grammar::Sweep). Each packs many small tests into one request.

mod leaves;
mod lessons;
mod operators;
mod statements;
mod states;

pub use states::make_special;

use super::idioms::{brief, with_args};
use super::shapes::Shaped;
use super::{Sketch, TermContext};
use crate::case::grammar::{Blank, CategoryId, Task};
use crate::term::{Id, Term};

/// What a task gives a case. The rest of it is random.
#[derive(Default)]
pub struct Swept {
    pub program: Option<Shaped>,
    pub term: Option<Id>,
}

/// `lessons` are what the engine has been seen to rewrite.
pub fn case(sketch: &mut Sketch<'_>, task: Task, lessons: &[Term]) -> Swept {
    let program = |program: Option<Shaped>| Swept { program, term: None };
    match task {
        Task::Operator(production) => operators::single(sketch, &sketch.grammar.productions[production]),
        Task::Pairs { group, filling } => operators::pairs(sketch, &sketch.grammar.sweep.groups[group], filling),
        Task::Form { form, .. } => program(Some(statements::single(sketch, &sketch.grammar.forms[form]).into())),
        Task::Feeding { feed, round } => program(statements::feeding(sketch, feed, round).map(Shaped::from)),
        Task::Long { round } => program(statements::long(sketch, round)),
        Task::Lesson => lessons::varied(sketch, lessons),
    }
}

/// The parts as one term, and a program that holds it if `fit_programs`.
fn packed(sketch: &mut Sketch<'_>, category: CategoryId, mut parts: Vec<Id>, fit_programs: bool) -> Swept {
    // A part that is undefined would have the whole discarded.
    let first = parts.first().copied();
    parts.retain(|&part| super::planted::is_defined(sketch, part));
    let term = joined(sketch, category, &parts).or(first);
    let program =
        term.filter(|_| fit_programs && sketch.grammar.has_programs()).and_then(|term| holding(sketch, category, term));
    Swept { program: program.map(Shaped::from), term }
}

/// A balanced tree, so that it is not too deep for an engine. With no operator to join them, it is any one part.
fn joined(sketch: &mut Sketch<'_>, category: CategoryId, parts: &[Id]) -> Option<Id> {
    let Some(join) = sketch.grammar.join(category).filter(|_| parts.len() > 1) else { return sketch.pick(parts) };
    let (left, right) = parts.split_at(parts.len() / 2);
    let halves = [joined(sketch, category, left)?, joined(sketch, category, right)?];
    Some(join.apply(sketch.arena, &halves))
}

/// A statement whose effect shows the value of `term`: an assignment, a branch, or else any that takes it.
fn holding(sketch: &mut Sketch<'_>, category: CategoryId, term: Id) -> Option<Id> {
    let grammar = sketch.grammar;
    let assignments = grammar.roles.assignments.iter().map(|role| role.form);
    let mut forms = assignments.chain(grammar.roles.branches.iter().copied()).chain(grammar.forms.keys());
    let (form, place) = forms.find_map(|form| {
        let form = &grammar.forms[form];
        Some((form, form.blanks.iter().rposition(|&blank| blank == Blank::Expr(category))?))
    })?;
    let context = TermContext::program(&sketch.style);
    Some(with_args(sketch, context, form, |sketch, at| match form.blanks[at] {
        _ if at == place => Some(term),
        Blank::Stmt => Some(statements::mark(sketch, at).unwrap_or_else(|| brief(sketch, context))),
        Blank::Expr(_) | Blank::Var(_) | Blank::Const(_) => None,
    }))
}

//! The same failure as another family of laws might see it: its expressions as terms, its term in a program, σ as
//! assignments, or each configuration that the engine reaches along the way.

use crate::case::{Editor, Input, Parts};
use crate::engine::Operation;
use crate::law::{Family, Judge};
use crate::semantics::{Successors, Symbolic};
use crate::term::{Arena, Id, Sort};

/// The programs that are tried round one term.
const MOST_HOSTS: usize = 4;
/// No more steps are taken once there are this many configurations.
const ENOUGH_CONFIGURATIONS: usize = 16;
const MOST_SUCCESSORS: usize = 4;
/// The expressions that are taken from one configuration.
const MOST_TERMS: usize = 16;

/// Cases with the parts `to` that may fail as `input` does. `editor` has the parts of `input`. They hold nothing
/// that neither the grammar nor `input` has.
pub fn translations(editor: &Editor<'_>, judge: &mut Judge<'_>, input: &Input, to: Parts) -> Vec<Input> {
    let from = editor.parts;
    let configurations = if from.term {
        hosted(editor, &mut judge.court.arena, input)
    } else if from.program && !from.sigma && judge.offer().has(Operation::Step) {
        along_the_run(editor, judge, input)
    } else {
        vec![input.clone()]
    };
    let arena = &mut judge.court.arena;
    let bare = Input { sigma: editor.grammar.identity.clone(), pc: Id::TRUE, ..input.clone() };
    let mut cases = Vec::new();
    for configuration in configurations {
        if to.term {
            let subject = if from.term { input.term } else { configuration.program };
            for term in expressions(arena, subject, configuration.pc) {
                cases.extend(
                    as_sent(arena, term, &configuration).into_iter().map(|term| Input { term, ..bare.clone() }),
                );
                if to.sigma {
                    cases.push(Input { term, pc: Id::TRUE, ..configuration.clone() });
                }
            }
            if from.sigma && from.program {
                let outputs = outputs(editor, arena, &configuration);
                cases.extend(outputs.into_iter().map(|term| Input { term, ..bare.clone() }));
            }
        } else if to.sigma {
            cases.extend(in_language(editor, arena, configuration, input, to));
        } else {
            cases.push(Input { program: after_assignments(editor, arena, &configuration), ..bare.clone() });
            cases.push(Input { program: configuration.program, ..bare.clone() });
        }
    }
    cases.retain(|case| editor.keeps_to_language(arena, case, to, input));
    cases
}

/// A configuration that may be sent to the engine, if need be without its φ. The engine may write what it does not read.
fn in_language(editor: &Editor<'_>, arena: &Arena, configuration: Input, before: &Input, to: Parts) -> Option<Input> {
    let without_pc = Input { pc: Id::TRUE, ..configuration.clone() };
    [configuration, without_pc].into_iter().find(|case| editor.keeps_to_language(arena, case, to, before))
}

/// Programs that hold the case's term, as it is and with σ applied.
fn hosted(editor: &Editor<'_>, arena: &mut Arena, input: &Input) -> Vec<Input> {
    let mut programs = Vec::new();
    for term in [input.term, arena.substitute(input.term, &input.sigma)] {
        programs.extend(editor.hosts(arena, term).into_iter().take(MOST_HOSTS));
    }
    programs.into_iter().map(|program| Input { program, ..input.clone() }).collect()
}

/// The case, and the configurations that the engine steps to from it, depth first.
fn along_the_run(editor: &Editor<'_>, judge: &mut Judge<'_>, input: &Input) -> Vec<Input> {
    let mut configurations = vec![input.clone()];
    let mut open = vec![input.clone()];
    let stepped = Family::Step.parts();
    while configurations.len() < ENOUGH_CONFIGURATIONS
        && let Some(configuration) = open.pop()
    {
        let Some(configuration) = in_language(editor, &judge.court.arena, configuration, input, stepped) else {
            continue;
        };
        let successors = judge.unfinished(&configuration);
        open.extend(successors.iter().rev().cloned());
        configurations.extend(successors.into_iter().take(MOST_SUCCESSORS));
    }
    configurations
}

/// The expressions in a program or a term and in its path condition, the outer ones first.
fn expressions(arena: &Arena, subject: Id, pc: Id) -> Vec<Id> {
    let is_expression = |&id: &Id| arena.kind(id).is_some_and(|sort| !sort.is_stream());
    arena.subterms(&[subject, pc]).into_iter().rev().filter(is_expression).take(MOST_TERMS).collect()
}

/// The terms that the spec's own step writes. A rule may apply an operator that the program does not hold.
fn outputs(editor: &Editor<'_>, arena: &mut Arena, configuration: &Input) -> Vec<Id> {
    let mut next = Successors::default();
    let Input { program, sigma, pc, .. } = configuration;
    if arena.is_outcome(*program)
        || Symbolic::new(editor.language).step(arena, *program, sigma, *pc, &mut next).is_err()
    {
        return Vec::new();
    }
    next.drop_symbols(arena);
    let written = next.list.iter().flat_map(|successor| next.sigma(successor)).filter(|term| !sigma.contains(term));
    written.copied().take(MOST_TERMS).collect()
}

/// The terms that an engine builds from an expression in a step: with σ applied, and a condition also negated and
/// joined to φ.
fn as_sent(arena: &mut Arena, term: Id, configuration: &Input) -> Vec<Id> {
    let applied = arena.substitute(term, &configuration.sigma);
    if arena.kind(term) != Some(Sort::Bool) {
        return vec![applied];
    }
    let guards = [applied, arena.not(applied)];
    let mut terms = guards.to_vec();
    if configuration.pc != Id::TRUE {
        terms.extend(guards.map(|guard| arena.and(configuration.pc, guard)));
    }
    terms
}

/// The program, after an assignment for each entry of σ that the language can write as one.
fn after_assignments(editor: &Editor<'_>, arena: &mut Arena, configuration: &Input) -> Id {
    let changed: Vec<usize> = configuration.changed(arena).collect();
    let mut program = configuration.program;
    for var in changed {
        if let Some(assignment) = editor.assignment(arena, var, configuration.sigma[var]) {
            program = editor.grammar.then(arena, assignment, program);
        }
    }
    program
}

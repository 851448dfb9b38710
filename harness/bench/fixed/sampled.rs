//! The calls for a spec that has no recording.

use super::Call;
use super::sampler::Sampler;
use super::vocabulary::Vocabulary;
use crate::engine::Operation;
use crate::semantics::Concrete;
use crate::spec::LanguageDef;
use crate::term::{Exporter, Importer, Sort, State, Term, Word};
use std::ops::ControlFlow;

const CALLS: usize = 64;
/// The calls that are drawn to find those.
const MOST_DRAWS: u64 = 4096;
/// The rule applications within which a program must end to be run.
const FUEL: u64 = 1024;
/// The work of `explore` grows exponentially with these, and one call must not outweigh all others.
const EXPLORED_NODES: u32 = 32;
const EXPLORED_ROUNDS: u32 = 2;
/// Those of a program of flat code.
const INSTRUCTIONS: usize = 4;

pub fn calls(language: &LanguageDef, vocabulary: &Vocabulary, operation: Operation) -> Vec<Call> {
    let mut calls = Vec::new();
    for seed in 0..MOST_DRAWS {
        let Some(call) = draw(language, &mut Sampler::new(vocabulary, seed), operation) else { break };
        if !calls.contains(&call) && suits(language, &call, operation) {
            calls.push(call);
        }
        if calls.len() == CALLS {
            break;
        }
    }
    calls
}

/// Fills in only what the operation takes, so that calls which differ do so for the engine.
fn draw(language: &LanguageDef, sampler: &mut Sampler<'_>, operation: Operation) -> Option<Call> {
    let mut call = Call {
        subject: if operation.takes_term() { sampler.term() } else { program(language, sampler)? },
        sigma: State::new(),
        values: State::new(),
        pc: Term::from(true),
        unroll: EXPLORED_ROUNDS,
    };
    match operation {
        Operation::Step => {
            call.sigma = sampler.sigma();
            call.pc = sampler.expression(Sort::Bool);
        }
        Operation::Substitute => call.sigma = sampler.sigma(),
        Operation::ConcreteStep | Operation::Run => call.values = sampler.values(operation == Operation::Run),
        Operation::Explore | Operation::Simplify => {}
        Operation::Evaluate => return None,
    }
    Some(call)
}

/// With each literal in its range.
fn program(language: &LanguageDef, sampler: &mut Sampler<'_>) -> Option<Term> {
    let mut arena = language.arena.clone();
    let mut statements = Vec::new();
    for _ in 0..if language.code.is_some() { INSTRUCTIONS } else { 1 } {
        let statement = Importer::default().term(&mut arena, &sampler.program()?).ok()?;
        statements.push(language.confine(&mut arena, statement));
    }
    let program = if language.code.is_some() { arena.try_program(&statements).ok()? } else { statements[0] };
    Some(Exporter::default().term(&arena, program))
}

fn suits(language: &LanguageDef, call: &Call, operation: Operation) -> bool {
    match operation {
        Operation::Explore => call.subject.size() <= EXPLORED_NODES,
        Operation::ConcreteStep | Operation::Run => ends_well(language, call),
        Operation::Step | Operation::Substitute | Operation::Simplify | Operation::Evaluate => true,
    }
}

/// Whether the concrete run ends, and applies no rule that is undefined.
fn ends_well(language: &LanguageDef, call: &Call) -> bool {
    let mut arena = language.arena.clone();
    let Ok(program) = Importer::default().term(&mut arena, &call.subject) else { return false };
    let state: Vec<Word> = call.values.iter().map(|(_, value)| arena.heap.pack(value.0.clone())).collect();
    let mut defined = true;
    let run = Concrete::new(language).run_observed(&mut arena, program, &state, FUEL, &mut |step, _, _| {
        defined &= step.undefined().is_none();
        ControlFlow::Continue(())
    });
    run.end.is_ok() && defined
}

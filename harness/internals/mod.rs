//! What this repository's benchmarks time, and its tests that need a solver. It is no part of the API.

mod by_hand;
mod mutants;

pub use crate::solver::agreement as solver_agreement;
pub use mutants::{MutantFiles, mutants};

use crate::case::{Generator, Grammar, Input};
use crate::semantics::{Concrete, Successors, Symbolic};
use crate::semantics::{Config, literal};
use crate::spec::{Dialect, LanguageDef, Source, Typed};
use crate::term::{Arena, Batch, Evaluator, Id, Word};
use crate::{Error, Spec};
use std::hint::black_box;

const STATES: usize = 16;

/// What is done once for each case of a [`Workload`].
#[derive(Clone, Copy, Debug)]
pub enum Task {
    /// From each state.
    ConcreteStep,
    SymbolicStep,
    LiteralStep,
    /// Of the case's term, by its σ.
    Substitution,
    /// Of the case's term in each state, one by one and as a batch.
    Evaluation,
    BatchEvaluation,
    /// The two steps of While, with its rules compiled in.
    ConcreteStepByHand,
    SymbolicStepByHand,
}

pub struct Workload<'a> {
    language: &'a LanguageDef,
    arena: Arena,
    cases: Vec<Input>,
    concrete: Concrete<'a>,
    symbolic: Symbolic<'a>,
    by_hand: by_hand::While,
    successors: Successors,
    eval: Evaluator,
    batch: Batch,
}

impl<'a> Workload<'a> {
    fn of(language: &'a LanguageDef, arena: Arena, cases: Vec<Input>) -> Workload<'a> {
        let concrete = Concrete::new(language);
        let symbolic = Symbolic::new(language);
        let by_hand = by_hand::While::new(&arena);
        let (successors, eval, batch) = Default::default();
        Workload { language, arena, cases, concrete, symbolic, by_hand, successors, eval, batch }
    }

    /// The cases with these numbers, as `check` generates them.
    pub fn generated(spec: &'a Spec, numbers: std::ops::Range<u64>) -> Workload<'a> {
        let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
        let mut arena = grammar.arena.clone();
        let mut generator = Generator::new(&spec.0, &grammar);
        let case = |number| {
            let mut input = Input::default();
            generator.case(&mut arena, 1, number, STATES, &mut input);
            input
        };
        let cases = numbers.map(case).collect();
        Workload::of(&spec.0, arena, cases)
    }

    /// A case for each program, of a language that extends While. `term` is its term, and what σ maps `x` to.
    pub fn fixed(spec: &'a Spec, programs: &[String], term: &str) -> Result<Workload<'a>, Error> {
        let mut arena = spec.0.arena.clone();
        let read = |arena: &mut Arena, text: &str| {
            Typed::new(&spec.0, Source::text("<workload>", text), Dialect::Source).program(arena)
        };
        let assignment = read(&mut arena, &format!("x := {term}"))?;
        let term = arena.args(assignment)[1];
        let default = arena.default_state();
        let mut cases = Vec::new();
        for program in programs {
            let program = read(&mut arena, program)?;
            let mut input =
                Input { term, lanes: STATES, states: default.repeat(STATES), ..Input::new(&mut arena, program) };
            input.sigma[0] = term;
            for (lane, var) in (0..STATES).flat_map(|lane| [0, 1, 2].map(|var| (lane, var))) {
                input.state_mut(lane)[var] = Word::small(((lane * (var + 2)) % 7) as i64 - 3).unwrap_or_default();
            }
            cases.push(input);
        }
        Ok(Workload::of(&spec.0, arena, cases))
    }

    /// Does a task for every case, and then forgets the terms that it built.
    pub fn run(&mut self, task: Task) {
        let Workload { arena, concrete, symbolic, by_hand, successors, eval, batch, .. } = self;
        let mark = arena.mark();
        for case in &self.cases {
            let states = case.states.chunks(case.sigma.len());
            match task {
                Task::ConcreteStep => states.for_each(|state| keep(concrete.step(arena, case.program, state))),
                Task::ConcreteStepByHand => states.for_each(|state| keep(by_hand.step(arena, case.program, state))),
                Task::SymbolicStep => keep(symbolic.step(arena, case.program, &case.sigma, case.pc, successors)),
                Task::SymbolicStepByHand => keep(by_hand.symbolic_step(arena, case.program, &case.sigma, case.pc)),
                Task::LiteralStep => {
                    let source = Config::new(case.program, &case.sigma, case.pc);
                    keep(literal::step(self.language, arena, &source));
                }
                Task::Substitution => keep::<Id>(arena.substitute(case.term, &case.sigma)),
                Task::Evaluation => states.for_each(|state| keep(eval.defined_value(arena, case.term, state))),
                Task::BatchEvaluation => {
                    batch.load(&case.states, case.lanes);
                    keep(batch.values(arena, case.term, batch.all()));
                }
            }
            arena.rollback(mark);
        }
    }
}

#[inline(always)]
fn keep<T>(result: T) {
    black_box(result);
}

/// Calls `measure` with a function that generates the case with a given number.
pub fn with_generator(spec: &Spec, measure: impl FnOnce(&mut dyn FnMut(u64))) {
    let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
    let mut arena = grammar.arena.clone();
    let mut generator = Generator::new(&spec.0, &grammar);
    let mut input = Input::default();
    let mark = arena.mark();
    measure(&mut |number| {
        arena.rollback(mark);
        generator.case(&mut arena, 1, number, STATES, &mut input);
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A yardstick that did less than the derived step would make the ratio meaningless.
    #[test]
    fn the_steps_by_hand_agree_with_the_derived_ones() {
        let spec = Spec::bundled("while").unwrap();
        let Workload { mut arena, cases, mut concrete, mut symbolic, mut by_hand, mut successors, .. } =
            Workload::generated(&spec, 8000..10_000);
        for case in cases {
            for state in case.states.chunks(3) {
                let target = concrete.step(&mut arena, case.program, state).ok();
                assert_eq!(by_hand.step(&mut arena, case.program, state), target);
                assert!(
                    target.is_none() || (0..3).all(|var| arena.heap.same(by_hand.state[var], concrete.state()[var]))
                );
            }
            symbolic.step(&mut arena, case.program, &case.sigma, case.pc, &mut successors).unwrap();
            let derived = successors.list.iter().map(|next| (next.program, successors.sigma(next).to_vec(), next.pc));
            let own = by_hand.symbolic_step(&mut arena, case.program, &case.sigma, case.pc);
            assert_eq!(
                derived.collect::<Vec<_>>(),
                Vec::from_iter(own.iter().map(|(p, sigma, pc)| (*p, sigma.to_vec(), *pc)))
            );
        }
    }
}

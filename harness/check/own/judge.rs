//! Following one sample through an author's two step functions.
//!
//! The laws are those of [`ruling`], for a batch of one state. Only the comparing of the two sides is done here, since
//! that goes through the author's own methods.

use super::{Sample, Semantics};
use crate::engine::Mode;
use crate::law::ruling::{self, Admitted, Ruling, RunStates};
use crate::law::{Evidence, Family, Law, Row, Stats, Violation};
use crate::term::Lanes;

/// The steps for which a run is followed.
const RUN_STEPS: usize = 12;
/// The first step counts for the step laws and the second for the run laws, so a sample counts once for each.
const COUNTED_STEPS: usize = 2;
/// The batch with the sample's state, and the one without.
const THE_STATE: Lanes = 1;
const NO_STATE: Lanes = 0;

type ConcreteOf<S> = (<S as Semantics>::Program, <S as Semantics>::State);
type SymbolicOf<S> = (<S as Semantics>::Program, <S as Semantics>::SymbolicState, <S as Semantics>::PathCondition);

/// Follows a sample through the step laws, and then along its run. Adds what it checked to `stats`.
pub fn judge<S: Semantics>(semantics: &S, sample: &Sample<S>, stats: &mut Stats) -> Option<Box<Violation>> {
    let (program, sigma, pc, state) = sample;
    let mut concrete = semantics.holds(state, pc).then(|| (program.clone(), semantics.after(state, sigma)));
    if concrete.is_none() {
        discard(stats, [Law::PcCoverage, Law::StepCorrect, Law::StepComplete]);
    } else {
        stats.decided += 1;
    }
    let mut symbolic = (semantics.translate(program), sigma.clone(), pc.clone());
    for number in 0..RUN_STEPS {
        let mut step = BothSteps::take(semantics, state, concrete.as_ref(), &symbolic);
        let rulings = step.rulings(number == 0);
        if number < COUNTED_STEPS {
            for ruling in &rulings {
                stats.tallies[ruling.law as usize].checks += u64::from(ruling.checked.count_ones());
            }
        }
        let mut broken = rulings.iter().filter(|ruling| ruling.failed != NO_STATE).map(|ruling| ruling.law);
        if let Some(law) = broken.next() {
            return Some(violation(law, broken.collect(), step.evidence(number)));
        }
        symbolic = step.admitting.pop()?;
        concrete = match step.concrete {
            ConcreteMove::To(next) => Some(next),
            ConcreteMove::Outside | ConcreteMove::Ended => None,
        };
    }
    None
}

/// Counts a sample that gave these laws nothing to check.
pub fn discard(stats: &mut Stats, laws: impl IntoIterator<Item = Law>) {
    for law in laws {
        stats.tallies[law as usize].discarded += 1;
    }
}

pub fn violation(law: Law, also: Vec<Law>, evidence: Evidence) -> Box<Violation> {
    Box::new(Violation { also, ..*Violation::new(law, Family::Step, 0, evidence) })
}

/// What the interpreter does in one step.
enum ConcreteMove<S: Semantics> {
    /// The state violates φ, so the interpreter is not asked.
    Outside,
    Ended,
    To(ConcreteOf<S>),
}

/// One step of each side.
struct BothSteps<S: Semantics> {
    concrete: ConcreteMove<S>,
    /// How many successors the symbolic side gave.
    given: usize,
    /// Those of them that admit the state.
    admitting: Vec<SymbolicOf<S>>,
    seen: Admitted,
    /// The first that does not match the concrete step, beside that.
    mismatch: Vec<Row>,
}

impl<S: Semantics> BothSteps<S> {
    /// `initial` is the state that σ and φ speak of. There is no `concrete` if it violates φ.
    fn take(semantics: &S, initial: &S::State, concrete: Option<&ConcreteOf<S>>, symbolic: &SymbolicOf<S>) -> Self {
        let concrete = match concrete {
            Some((program, state)) => semantics.step(program, state).map_or(ConcreteMove::Ended, ConcreteMove::To),
            None => ConcreteMove::Outside,
        };
        let (program, sigma, pc) = symbolic;
        let successors = semantics.symbolic_step(program, sigma, pc);
        let mut step = BothSteps {
            concrete,
            given: successors.len(),
            admitting: Vec::new(),
            seen: Admitted::default(),
            mismatch: Vec::new(),
        };
        for successor in successors.into_iter().filter(|(_, _, pc)| semantics.holds(initial, pc)) {
            step.seen.admit(THE_STATE);
            step.compare(semantics, initial, &successor);
            step.admitting.push(successor);
        }
        step
    }

    fn compare(&mut self, semantics: &S, initial: &S::State, successor: &SymbolicOf<S>) {
        let ConcreteMove::To((expected_program, expected_state)) = &self.concrete else { return };
        let (program, sigma, _) = successor;
        let is_related = semantics.related(expected_program, program);
        let state = semantics.after(initial, sigma);
        if is_related && state == *expected_state {
            self.seen.right = THE_STATE;
        } else if self.seen.wrong == NO_STATE {
            self.seen.wrong = THE_STATE;
            let programs = Row::new("program", format!("{expected_program:?}"), format!("{program:?}"));
            let states = Row::new("state", format!("{expected_state:?}"), format!("{state:?}"));
            self.mismatch =
                vec![Row { differs: !is_related, ..programs }, Row { differs: state != *expected_state, ..states }];
        }
    }

    fn rulings(&self, is_first: bool) -> Vec<Ruling> {
        match self.concrete {
            ConcreteMove::Outside => ruling::step(Mode::Exact, NO_STATE, THE_STATE, &self.seen).into(),
            ConcreteMove::To(_) if is_first => ruling::step(Mode::Exact, THE_STATE, NO_STATE, &self.seen).into(),
            ConcreteMove::To(_) => {
                let states = RunStates { ended: THE_STATE, within: THE_STATE, ..RunStates::default() };
                ruling::run(Mode::Exact, false, states, &self.seen).into()
            }
            // Where the concrete side has no step, no law asks for a successor, and correctness forbids one.
            ConcreteMove::Ended if self.admitting.is_empty() => Vec::new(),
            ConcreteMove::Ended => {
                let law = if is_first { Law::StepCorrect } else { Law::RunCorrect };
                vec![Ruling::new(law, THE_STATE, NO_STATE, THE_STATE)]
            }
        }
    }

    fn evidence(self, number: usize) -> Evidence {
        let counts =
            format!("in step {}, {} of {} successors admit the state", number + 1, self.admitting.len(), self.given);
        let flaw = match self.concrete {
            ConcreteMove::Outside => ", which violates φ",
            ConcreteMove::Ended => ", and there is no concrete step",
            ConcreteMove::To(_) if self.mismatch.is_empty() => "",
            ConcreteMove::To(_) => ", and one does not match the concrete step",
        };
        Evidence { rows: self.mismatch, ..Evidence::new(counts + flaw) }
    }
}

//! Asking the solver a question about a case, and counting what that has proved.

use super::question::Question;
use crate::case::Input;
use crate::law::{Court, Family};
use crate::solver::{Solution, Solver};
use crate::spec::ClaimId;
use crate::term::{Head, Id, OperatorId, Word};
use std::collections::BTreeMap;

/// What a proof is counted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ProofSubject {
    Statement(OperatorId),
    Terms,
    Claim(ClaimId),
    Definedness,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ProofTally {
    /// Programs that are right in all states.
    pub proved: u64,
    /// Those that are right in the states that were tried, and of which the solver could say no more.
    pub tested: u64,
}

impl std::ops::AddAssign for ProofTally {
    fn add_assign(&mut self, other: ProofTally) {
        self.proved += other.proved;
        self.tested += other.tested;
    }
}

pub type Proofs = BTreeMap<ProofSubject, ProofTally>;

/// A step counts for the statements whose rules it applies, and a run for all those of its program.
pub fn subjects_of_reply(court: &mut Court<'_>, input: &Input, family: Family) -> Vec<ProofSubject> {
    if family.parts().term {
        return vec![ProofSubject::Terms];
    }
    let mut operators: Vec<OperatorId> = Vec::new();
    if family == Family::Step {
        if court.concrete.step(&mut court.arena, input.program, input.state(0)).is_ok() {
            operators.extend(court.concrete.applied.iter().map(|applied| court.language.rules[applied.rule].operator));
        }
    } else {
        let heads = court.arena.subterms(&[input.program]).into_iter().map(|id| court.arena.head(id));
        operators.extend(heads.filter_map(|head| if let Head::Stmt(operator) = head { Some(operator) } else { None }));
    }
    operators.sort();
    operators.dedup();
    operators.into_iter().map(ProofSubject::Statement).collect()
}

/// Counts the case as proved or as tested, and gives the state that the solver says breaks a law, if there is one.
pub fn attempt(
    solver: &mut Solver,
    court: &mut Court<'_>,
    (input, family): (&Input, Family),
    question: Option<Question>,
    subjects: Vec<ProofSubject>,
) -> Option<Vec<Word>> {
    let pinned = input.pinned(&mut court.arena, family.start(), family.parts());
    let mut solve = |court: &mut Court<'_>, condition: Id| match court.arena.substitute(condition, &pinned) {
        Id::FALSE => Solution::Unsat,
        _ if court.is_late() => Solution::Unknown("the time is up".into()),
        condition => {
            if let Some(deadline) = court.deadline {
                solver.end_by(deadline);
            }
            solver.solve(&mut court.arena, &[condition])
        }
    };
    let mut model = None;
    let mut is_proved = false;
    if let Some(Question { broken, open }) = question {
        match solve(court, broken) {
            Solution::Sat(state) => model = Some(state),
            Solution::Unsat => is_proved = !holds_somewhere(court, open) && solve(court, open) == Solution::Unsat,
            Solution::Unknown(_) => {}
        }
    }
    for subject in subjects {
        *court.stats.proofs.entry(subject).or_default() +=
            ProofTally { proved: is_proved.into(), tested: (!is_proved).into() };
    }
    model
}

/// Whether a condition holds in one of the case's own states, which spares the solver a question.
fn holds_somewhere(court: &mut Court<'_>, condition: Id) -> bool {
    let all = court.batch.all();
    court.batch.test(&mut court.arena, condition, all).0 != 0
}

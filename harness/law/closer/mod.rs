//! A closer look at a case that has passed: for states in which it would not, and for what the engine has rewritten.
//!
//! Nothing here rules on a law. It only finds more states, which are then judged like any, against the same reply.

mod literals;
mod proof;
mod question;
mod rewrites;
mod truth;
mod undefined;

pub use proof::{ProofSubject, ProofTally, Proofs};
pub use rewrites::Sightings;

use super::families::claim;
use super::{Court, Family};
use crate::case::Input;
use crate::search::Search;
use crate::solver::Solver;
use crate::spec::LanguageDef;
use crate::term::{Id, Word};
use question::Question;
use truth::Truth;

/// How long a list may be made, to reach a length that a reply compares with.
const LONGEST_LIST: usize = 1100;

pub struct Closer<'a> {
    /// Whether the replies come from an engine under test. The derived one has nothing to hide.
    pub has_engine: bool,
    /// Whether the engine's rewrites are noted in the case at hand.
    pub learns: bool,
    pub solver: Option<Solver>,
    search: Search,
    truth: Truth<'a>,
}

impl<'a> Closer<'a> {
    pub fn new(language: &'a LanguageDef) -> Closer<'a> {
        Closer {
            has_engine: false,
            learns: false,
            solver: None,
            search: Search::moving_in_lists_up_to(LONGEST_LIST),
            truth: Truth::new(language),
        }
    }

    /// More states for a family that has just passed, one after another. The arena had `older` nodes before it began.
    pub fn states(&mut self, court: &mut Court<'_>, input: &Input, family: Family, older: usize) -> Vec<Word> {
        match family {
            Family::Simplify | Family::Substitute | Family::Step | Family::Explore => {
                if !self.has_engine || !court.engine.is_answered {
                    return Vec::new();
                }
                let mut states = literals::aimed_states(&mut self.search, court, input, older);
                states.extend(self.compare_with_truth(court, input, family).into_iter().flatten());
                states
            }
            Family::Claim | Family::Audit => self.prove_of_language(court, input, family).unwrap_or_default(),
            _ => Vec::new(),
        }
    }

    fn compare_with_truth(&mut self, court: &mut Court<'_>, input: &Input, family: Family) -> Option<Vec<Word>> {
        let learns = self.learns && family != Family::Substitute;
        if !learns && self.solver.is_none() {
            return None;
        }
        let chooses = family.parts().program && court.language.chooses(&court.arena, input.program);
        let truth = if chooses { None } else { self.truth.of_request(court, input, family) };
        if learns && let Some(truth) = &truth {
            rewrites::note(court, input, family, truth);
        }
        let solver = self.solver.as_mut()?;
        let question = truth.and_then(|truth| question::of_reply(court, input, family, &truth));
        let subjects = proof::subjects_of_reply(court, input, family);
        proof::attempt(solver, court, (input, family), question, subjects)
    }

    fn prove_of_language(&mut self, court: &mut Court<'_>, input: &Input, family: Family) -> Option<Vec<Word>> {
        let solver = self.solver.as_mut()?;
        let (question, subject) = if family == Family::Claim {
            let sides = claim::sides(court, input)?;
            (of_claim(&mut self.truth, court, input, sides), ProofSubject::Claim(input.claim?))
        } else if court.laws.contains(super::Law::Definedness) {
            let chooses = court.language.chooses(&court.arena, input.program);
            ((!chooses).then(|| undefined::question(court, input)), ProofSubject::Definedness)
        } else {
            return None;
        };
        proof::attempt(solver, court, (input, family), question, vec![subject])
    }
}

/// What a program that chooses may do is only tested.
fn of_claim(truth: &mut Truth<'_>, court: &mut Court<'_>, input: &Input, sides: [Id; 2]) -> Option<Question> {
    if sides.iter().any(|&side| court.language.chooses(&court.arena, side)) {
        return None;
    }
    let ends = sides.map(|side| truth.of_side(&mut court.arena, input, side));
    let Question { broken, open } = question::of_claim(&mut court.arena, &ends)?;
    let condition = claim::condition(court, input, input.claim?);
    let arena = &mut court.arena;
    let defined = arena.defined(condition);
    let holds = arena.and(defined, condition);
    Some(Question { broken: arena.and(holds, broken), open: arena.and(holds, open) })
}

//! What the spec's own rules reply to a request, in all states at once.

use crate::case::{Input, Start};
use crate::engine::Answer;
use crate::law::families::spec_paths::MOST_STEPS;
use crate::law::{Court, Family};
use crate::semantics::{Bounds, Successors, Symbolic, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, Id};

/// What is past this is cut.
const OF_CLAIM: Bounds = Bounds { unroll: 2, steps: 200 };

pub struct Truth<'a> {
    symbolic: Symbolic<'a>,
    unfolder: Unfolder<'a>,
}

impl<'a> Truth<'a> {
    pub fn new(language: &'a LanguageDef) -> Truth<'a> {
        Truth { symbolic: Symbolic::new(language), unfolder: Unfolder::new(language) }
    }

    /// For the request that the engine has just answered. A term stands as the program of one successor, as in a reply.
    pub fn of_request(&mut self, court: &mut Court<'_>, input: &Input, family: Family) -> Option<Successors> {
        let unroll = court.engine.last_request()?.unroll;
        let arena = &mut court.arena;
        let mut truth = Successors::default();
        match family {
            Family::Step => self.symbolic.step(arena, input.program, &input.sigma, input.pc, &mut truth).ok()?,
            Family::Explore => {
                let start = input.pinned(arena, family.start(), family.parts());
                self.unfolder.unfold(arena, input.program, &start, Bounds { unroll, steps: MOST_STEPS }, &mut truth);
            }
            Family::Substitute => {
                let defined = arena.defined(input.term);
                let [term, defined] = [input.term, defined].map(|own| arena.substitute(own, &input.sigma));
                truth.push(term, &[], defined);
            }
            _ => truth.push(input.term, &[], arena.defined(input.term)),
        }
        Some(truth)
    }

    /// The paths of one side of a claim.
    pub fn of_side(&mut self, arena: &mut Arena, input: &Input, side: Id) -> Successors {
        let start = input.pinned(arena, Start::Claim, Family::Claim.parts());
        let mut paths = Successors::default();
        self.unfolder.unfold(arena, side, &start, OF_CLAIM, &mut paths);
        paths
    }
}

/// The conditions and the states of some successors, and their programs.
pub fn terms_of(successors: &Successors) -> Vec<Id> {
    let mut terms = Vec::new();
    for successor in &successors.list {
        terms.extend([successor.program, successor.pc]);
        terms.extend(successors.sigma(successor).iter().filter(|&&term| term != Answer::UNSTATED));
    }
    terms
}

//! One thread of a spec's check.

use super::schedule::Worker;
use super::session::Session;
use crate::case::{Generator, Input, Saved};
use crate::engine::{Backend, Request};
use crate::law::{Family, Judge, Stats, Violation};
use crate::semantics::CHECK_FUEL;
use crate::term::{Arena, Head, Id, Mark};

/// Early on every case is searched for new pairs of nested operators. Later few are new, and one case in so many is.
const PAIRS_OF_ALL_BELOW: u64 = 1 << 13;
const PAIRS_OF_ONE_IN: u64 = 16;
const PAIRS_SAMPLED: u64 = 3;
/// A term of this many nodes is not searched.
const PAIRS_MAX_NODES: u32 = 1000;

/// An engine, a judge and a generator, with the case at hand.
pub struct SpecWorker<'s, 'a> {
    pub session: &'s Session<'s, 'a>,
    pub judge: Judge<'s>,
    pub generator: Generator<'s>,
    pub input: Input,
    /// The arena with no case in it.
    base: Mark,
}

impl<'s, 'a> SpecWorker<'s, 'a> {
    pub fn new(session: &'s Session<'s, 'a>, backend: Box<dyn Backend + 's>) -> Self {
        let arena = session.grammar.arena.clone();
        let judge = Judge::new(session.language, session.check.derived_from(), arena, backend, session.agenda.laws);
        SpecWorker {
            session,
            base: judge.court.arena.mark(),
            judge,
            generator: Generator::new(session.language, &session.grammar),
            input: Input::default(),
        }
    }

    pub fn arena(&mut self) -> &mut Arena {
        &mut self.judge.court.arena
    }

    /// Forgets the terms of every case so far.
    #[inline]
    pub fn clear(&mut self) {
        self.judge.rollback(self.base);
    }

    /// Makes `self.input` the case with this number, in place of all that the arena has gained.
    #[inline]
    pub fn generate(&mut self, number: u64) {
        let session = self.session;
        self.clear();
        self.generator.case(&mut self.judge.court.arena, session.seed, number, session.lanes, &mut self.input);
        if let Some(fuel) = session.check.fuel {
            // The generator gives a multiple of the usual fuel.
            self.input.fuel = (self.input.fuel / CHECK_FUEL).saturating_mul(fuel);
        }
    }

    /// Checks one family on a case. If the case has a history, that goes to a fresh engine first.
    pub fn check_saved(&mut self, saved: &Saved, family: Family) -> Option<Box<Violation>> {
        if !saved.history.is_empty() {
            self.judge.backend().restart();
        }
        for stored in &saved.history {
            let detach =
                |_: &mut Arena, request: &Request<'_>| (Request { sigma: &[], ..*request }, request.sigma.to_vec());
            if let Some((request, sigma)) = stored.with(self.arena(), detach)
                && self.judge.offer().has(request.operation)
            {
                // Only what the request does to the engine matters.
                let _ = self.judge.court.send(&Request { sigma: &sigma, ..request });
            }
        }
        self.judge.check(&saved.input, family.into())
    }
}

impl Worker for SpecWorker<'_, '_> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        self.generate(number);
        let input = &self.input;
        let court = &mut self.judge.court;
        court.stats.count_case(input.nodes(&court.arena, Family::Step.parts()), input.lanes);
        if number < PAIRS_OF_ALL_BELOW || number % PAIRS_OF_ONE_IN == PAIRS_SAMPLED {
            note_pairs(&court.arena, input.program, &mut court.stats);
        }
        let families = self.session.families_for(number);
        match self.session.observations {
            Some(observations) => observations.check(&mut self.judge, input, families, number),
            None => self.judge.check(input, families),
        }
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.judge.court.stats
    }
}

fn note_pairs(arena: &Arena, id: Id, stats: &mut Stats) {
    if arena.size(id) >= PAIRS_MAX_NODES {
        return;
    }
    for &arg in arena.args(id) {
        if let Head::Op(_) | Head::Call(_) | Head::Stmt(_) = arena.head(arg) {
            stats.pairs.insert((arena.head(id), arena.head(arg)));
            note_pairs(arena, arg, stats);
        }
    }
}

//! One thread of a spec's check.

use super::Report;
use super::bugs::{Bugs, Scene, Steering, Tracer};
use super::count::total;
use super::lessons::Lessons;
use super::schedule::{FailedCase, Triage, Worker};
use super::session::Session;
use crate::case::{Generator, Input, Saved};
use crate::engine::{Backend, Request};
use crate::law::{Family, Judge, Law, Stats, Violation};
use crate::semantics::CHECK_FUEL;
use crate::solver::Solver;
use crate::term::{Arena, Head, Id, Mark};
use std::sync::Arc;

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
    pub tracer: Tracer<'s>,
    /// After a failure, as the failing family saw it.
    pub input: Input,
    /// The bugs that the case at hand is steered round.
    bugs: Arc<Bugs>,
    /// The arena with no case in it.
    base: Mark,
}

impl<'s, 'a> SpecWorker<'s, 'a> {
    pub fn new(session: &'s Session<'s, 'a>, backend: Box<dyn Backend + 's>) -> Self {
        let arena = session.grammar.arena.clone();
        let mut judge = Judge::new(session.language, session.check.derived_from(), arena, backend, session.agenda.laws);
        judge.undecided = session.scope.undecided.clone();
        // The derived engine answers too quickly to be worth a look at the clock.
        if !session.check.under_test.is_derived() {
            judge.closer.has_engine = true;
            judge.court.deadline = session.deadlines.requests;
            judge.backend().start_by(session.deadlines.requests);
        }
        judge.closer.solver = session.prover.map(|kind| Solver::for_proofs(kind, &session.check.cancel));
        let mut generator = Generator::new(session.language, &session.grammar);
        if !session.agenda.families.iter().any(Family::is_about_runs) {
            generator.spare_runs();
        }
        SpecWorker {
            session,
            base: judge.court.arena.mark(),
            judge,
            generator,
            tracer: Tracer::new(session.language, &session.grammar),
            input: Input::default(),
            bugs: session.bugs(),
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
        if let Some(lessons) = &session.lessons {
            self.generator.lessons = lessons.for_case(number).cloned().unwrap_or_default();
            self.judge.closer.learns = Lessons::come_from(number);
        }
        self.generator.case(&mut self.judge.court.arena, session.seed, number, session.lanes, &mut self.input);
        if session.has_concrete_starts {
            self.generator.add_concrete_start(&self.judge.court.arena, session.seed, number, &mut self.input);
        }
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

impl SpecWorker<'_, '_> {
    /// What `work` checks counts for nothing.
    pub fn uncounted<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let counted = self.judge.court.stats.clone();
        let undecided = std::mem::take(&mut self.judge.undecided);
        let result = work(self);
        self.judge.court.stats = counted;
        self.judge.undecided = undecided;
        result
    }

    /// Says whether the run has learnt something since this thread last asked.
    pub fn take_latest_bugs(&mut self) -> bool {
        let latest = self.session.bugs();
        !Arc::ptr_eq(&std::mem::replace(&mut self.bugs, latest), &self.bugs)
    }

    /// Makes a case that has been counted once more, and checks it.
    pub fn check_again(&mut self, number: u64) -> Option<Box<Violation>> {
        self.generate(number);
        self.uncounted(|worker| worker.check_generated(number, Steering::WithGuesses))
    }

    /// Checks a case as its run does, without counting it as one.
    pub fn generate_and_check(&mut self, number: u64) -> Option<Box<Violation>> {
        self.take_latest_bugs();
        self.generate(number);
        self.check_generated(number, Steering::of_case(number))
    }

    #[inline]
    fn check_generated(&mut self, number: u64, steering: Steering) -> Option<Box<Violation>> {
        let families = self.session.families_for(number);
        if self.bugs.is_empty() {
            return self.judge.check_closely(&mut self.input, families);
        }
        let laws = self.judge.court.laws;
        if self.bugs.spoil_models() {
            self.judge.court.laws -= Law::PathModel;
        }
        let violation = families.into_iter().find_map(|family| self.check_steered(family, steering));
        self.judge.court.laws = laws;
        violation
    }

    fn check_steered(&mut self, family: Family, steering: Steering) -> Option<Box<Violation>> {
        let scene = &mut Scene::new(&mut self.tracer, &mut self.judge.court.arena, &self.input, family);
        let steered = self.bugs.steer(scene, steering);
        if steered.as_ref() != Some(&self.input) {
            self.judge.note_steered(&self.input, family);
        }
        let Some(mut steered) = steered else {
            self.judge.count_discarded(&self.input, family);
            return None;
        };
        let violation = self.judge.check_closely(&mut steered, family.into())?;
        self.input = steered;
        Some(violation)
    }
}

impl Drop for SpecWorker<'_, '_> {
    fn drop(&mut self) {
        if let Some(panic) = self.judge.backend().retire() {
            self.session.drop_panic.get_or_init(|| panic);
        }
    }
}

impl Worker for SpecWorker<'_, '_> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        if self.session.steers() {
            self.take_latest_bugs();
        }
        self.generate(number);
        let input = &self.input;
        let court = &mut self.judge.court;
        court.stats.count_case(input.nodes(&court.arena, Family::Step.parts()), input.lanes);
        if let Some((_, Some(stage))) = self.session.grammar.sweep.task(number) {
            court.stats.swept[stage as usize] += 1;
        }
        court.stats.brief_cases += u64::from(self.session.is_brief(number));
        if number < PAIRS_OF_ALL_BELOW || number % PAIRS_OF_ONE_IN == PAIRS_SAMPLED {
            note_pairs(&court.arena, input.program, &mut court.stats);
        }
        let steering = Steering::of_case(number);
        let Some(observations) = self.session.observations else { return self.check_generated(number, steering) };
        let before = total(&court.stats);
        let violation = self.check_generated(number, steering);
        observations.add(&mut self.judge.court, &self.input, number, before, violation.as_deref());
        violation
    }

    fn triage(&mut self, failed: FailedCase<'_>, report: &mut Report) -> Triage {
        self.look_into(failed, report)
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.judge.court.stats
    }

    fn start_over(&mut self) {
        self.judge.undecided = self.session.scope.undecided.clone();
    }
}

fn note_pairs(arena: &Arena, id: Id, stats: &mut Stats) {
    if arena.size(id) >= PAIRS_MAX_NODES {
        return;
    }
    for &instruction in arena.instructions(id) {
        note_pairs(arena, instruction, stats);
    }
    for &arg in arena.args(id) {
        if let Head::Op(_) | Head::Call(_) | Head::Stmt(_) = arena.head(arg) {
            stats.pairs.insert((arena.head(id), arena.head(arg)));
            note_pairs(arena, arg, stats);
        }
    }
}

//! Shrinking a case so that it keeps its bug, and finding out whether that is one of the known ones.

use super::retrial::Tried;
use super::shrink::{Shrinking, Shrunk};
use crate::case::{General, Probe};
use crate::check::bugs::{BugId, Pattern, Scene, Work, blamed_turns, depends_on_state};
use crate::law::{Family, Subject};

/// The requests for finding a case's pattern, beyond the allowance for shrinking it.
const GENERALISING_REQUESTS: u64 = 200;

pub enum Identity {
    /// The case shows this bug, and the pattern says in what way.
    Known(BugId, Pattern),
    New(Shrunk, Pattern),
}

impl Shrinking<'_, '_, '_> {
    /// Also says whether the time was enough to reach a minimum.
    pub fn identify(&mut self, start: Shrunk) -> (Identity, bool) {
        let bugs = self.retrial.bugs;
        let reduced = self.take_away_in_one_state(start);
        let reduced = self.take_away(reduced);
        let reduced = self.move_to_smallest_unit(reduced);
        let work = self.work(&reduced);
        if let Some(identity) = self.explain(&reduced, &work) {
            return (identity, true);
        }
        self.retrial.operators = Some(work.heads(&self.retrial.judge.court.arena));
        let lowered = self.descend(reduced);
        self.retrial.operators = None;
        let was_in_time = !self.retrial.is_late();
        let pattern = self.pattern(&lowered);
        match bugs.same_as(self.retrial.tracer, &pattern) {
            Some(bug) => (Identity::Known(bug, pattern), true),
            None => (Identity::New(self.settle(lowered), pattern), was_in_time),
        }
    }

    /// The families that ask the engine for less than `family` does: a step in place of a run, and then a term.
    fn smaller_units(&self, family: Family) -> Vec<Family> {
        let is_smaller = |&other: &Family| {
            let is_of_engine = other.subject() == Subject::Engine && family.subject() == Subject::Engine;
            is_of_engine && other < family && !other.is_about_runs() && (family.is_concrete() || !other.is_concrete())
        };
        let (terms, mut steps): (Vec<Family>, Vec<Family>) =
            self.retrial.session.agenda.families.iter().filter(is_smaller).partition(|other| other.parts().term);
        steps.reverse();
        [steps, terms].concat()
    }

    /// One bug shows under many laws, so its cases are compared where it shows in the least work.
    fn move_to_smallest_unit(&mut self, mut case: Shrunk) -> Shrunk {
        if self.retrial.first.is_fatal() {
            return case;
        }
        for family in self.smaller_units(case.family) {
            if family < case.family
                && let Some(moved) = self.move_to(family, &case)
            {
                case = self.take_away(moved);
            }
        }
        case
    }

    fn work(&mut self, case: &Shrunk) -> Work {
        let own = self.plain_pattern(case);
        let retrial = &mut self.retrial;
        Work::of(&mut Scene::new(retrial.tracer, &mut retrial.judge.court.arena, &case.input, case.family), own)
    }

    /// Looks for a known bug that the case meets by a roundabout way.
    fn explain(&mut self, case: &Shrunk, work: &Work) -> Option<Identity> {
        let bugs = self.retrial.bugs;
        let retrial = &mut self.retrial;
        let scene = &mut Scene::new(retrial.tracer, &mut retrial.judge.court.arena, &case.input, case.family);
        let suspects: Vec<(BugId, &Pattern)> =
            bugs.patterns().filter(|(_, known)| work.may_meet(scene, known)).collect();
        if let Some(&(bug, known)) = suspects.iter().find(|(_, known)| work.has_expressions_of(scene, known)) {
            let mut hostless = Pattern { family: case.family, ..known.clone() };
            hostless.forget_host();
            let is_in_sight = hostless.hits(scene) != 0;
            return Some(Identity::Known(bug, if is_in_sight { hostless } else { self.pattern(case) }));
        }
        if let Some(&(bug, _)) = suspects.iter().find(|(_, known)| work.has_decided_form_of(scene, known)) {
            return Some(Identity::Known(bug, self.pattern(case)));
        }
        self.retrial.suspects = suspects.iter().map(|&(bug, _)| bug).collect();
        self.try_rephrasings(case);
        self.retrial.suspects.clear();
        let bug = self.retrial.met.take()?;
        Some(Identity::Known(bug, self.pattern(case)))
    }

    /// Tries the forms of a case that mean the same and meet a suspect.
    fn try_rephrasings(&mut self, case: &Shrunk) {
        if self.retrial.suspects.is_empty() {
            return;
        }
        self.retrial.tried = Tried::OfSuspects;
        let (mut shrinker, probe) = self.within(case.family);
        for candidate in shrinker.rephrasings(probe.arena(), &case.input) {
            shrinker.attempt(probe, candidate, &case.input);
        }
        for family in self.smaller_units(case.family) {
            self.move_to(family, case);
        }
        self.retrial.tried = Tried::Affordable;
    }

    /// The pattern of a case, with nothing varied.
    pub fn plain_pattern(&mut self, case: &Shrunk) -> Pattern {
        self.pattern_of(&General::of(case.input.clone(), case.family.parts()), case.family)
    }

    /// The pattern of a smallest case. Finding what does not matter in it takes some requests.
    pub fn pattern(&mut self, case: &Shrunk) -> Pattern {
        if case.family == Family::Claim {
            return self.plain_pattern(case);
        }
        let retrial = &mut self.retrial;
        retrial.limit += GENERALISING_REQUESTS;
        if depends_on_state(retrial.first.law) {
            retrial.turns = blamed_turns(retrial.tracer, &mut retrial.judge.court.arena, &case.input, case.family);
        }
        // Each trial that crashes the engine costs a process.
        let is_costly = retrial.first.is_fatal();
        let (mut shrinker, probe) = self.within(case.family);
        let mut general = shrinker.generalise(probe, case.input.clone());
        if !is_costly {
            shrinker.generalise_further(probe, &mut general);
        }
        self.retrial.turns.clear();
        self.pattern_of(&general, case.family)
    }

    fn pattern_of(&mut self, general: &General, family: Family) -> Pattern {
        let retrial = &mut self.retrial;
        let single_step = if family.is_concrete() { Family::ConcreteStep } else { Family::Step };
        let has_steps = family.subject() == Subject::Engine && retrial.session.agenda.families.contains(single_step);
        let violation = retrial.violation_of(&general.input, family);
        Pattern::new(retrial.tracer, &mut retrial.judge.court.arena, general, &violation, has_steps)
    }
}

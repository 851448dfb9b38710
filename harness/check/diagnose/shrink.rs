//! Shrinking a failing case, within its family of laws and by moving it to another.

use super::is_interchangeable;
use super::retrial::{Restarts, Retrial, Tried};
use super::translate::translations;
use crate::case::{Editor, Generator, Input, Passed, Probe, Shrinker};
use crate::check::bugs::Bugs;
use crate::check::worker::SpecWorker;
use crate::law::{Family, Subject, Violation};
use std::time::Instant;

/// The requests for the last touches to a case, beyond its allowance.
const SETTLING_REQUESTS: u64 = 200;

/// What shrinking one case may spend.
struct Allowance {
    requests: u64,
    /// The candidates of the search beyond the first minimum.
    wanderings: usize,
}

impl Allowance {
    fn new(has_child: bool, restarts: Restarts) -> Allowance {
        match restarts {
            _ if !has_child => Allowance { requests: 20_000, wanderings: 1200 },
            Restarts::Never => Allowance { requests: 1500, wanderings: 160 },
            Restarts::EachTrial => Allowance { requests: 120, wanderings: 0 },
        }
    }
}

/// A case, and the family that it fails.
#[derive(Clone)]
pub struct Shrunk {
    pub input: Input,
    pub family: Family,
}

pub struct Shrinking<'w, 's, 'a> {
    pub generator: &'w mut Generator<'s>,
    pub retrial: Retrial<'w, 's, 'a>,
    wanderings: usize,
    /// The candidates that passed while parts were last taken away, in that family.
    passed: Option<(Family, Passed)>,
}

impl<'s, 'a> SpecWorker<'s, 'a> {
    /// Starts to shrink a case that fails as `first` says, round `bugs`.
    pub(super) fn shrinking<'w>(
        &'w mut self,
        first: &'w Violation,
        bugs: &'w Bugs,
        restarts: Restarts,
        deadline: Option<Instant>,
    ) -> Shrinking<'w, 's, 'a> {
        let allowance = Allowance::new(self.session.check.has_child(), restarts);
        let retrial = Retrial {
            session: self.session,
            limit: self.judge.court.stats.requests + allowance.requests,
            judge: &mut self.judge,
            tracer: &mut self.tracer,
            bugs,
            suspects: Vec::new(),
            met: None,
            first,
            family: first.family,
            tried: Tried::Affordable,
            turns: Vec::new(),
            operators: None,
            restarts,
            deadline,
            hangs: 0,
        };
        Shrinking { generator: &mut self.generator, retrial, wanderings: allowance.wanderings, passed: None }
    }
}

impl<'w, 's, 'a> Shrinking<'w, 's, 'a> {
    /// A shrinker for one family, and the probe to give it.
    pub fn within(&mut self, family: Family) -> (Shrinker<'_, 's>, &mut Retrial<'w, 's, 'a>) {
        self.retrial.family = family;
        (Shrinker::new(self.generator, family.parts()), &mut self.retrial)
    }

    /// The smallest failing case that it can find, which may be one of another bug. Also says whether the time was
    /// enough to reach a first minimum.
    pub fn smallest(&mut self, start: Shrunk) -> (Shrunk, bool) {
        let start = self.take_away_in_one_state(start);
        let lowered = self.descend(start);
        let was_in_time = !self.retrial.is_late();
        let best = self.look_further(lowered);
        (self.settle(best), was_in_time)
    }

    /// Where each state costs a request, most of a case can be taken away at the price of one.
    pub fn take_away_in_one_state(&mut self, case: Shrunk) -> Shrunk {
        if !self.retrial.session.pays_for_each_state(case.family) {
            return case;
        }
        self.retrial.tried = Tried::First;
        let reduced = self.take_away(case);
        self.retrial.tried = Tried::Affordable;
        self.passed = None;
        reduced
    }

    pub fn take_away(&mut self, case: Shrunk) -> Shrunk {
        let (mut shrinker, probe) = self.within(case.family);
        let input = shrinker.take_away(probe, case.input);
        self.passed = Some((case.family, shrinker.passed));
        Shrunk { input, ..case }
    }

    pub fn descend(&mut self, case: Shrunk) -> Shrunk {
        let passed = self.passed.take().filter(|(family, _)| *family == case.family);
        let (mut shrinker, probe) = self.within(case.family);
        shrinker.passed = passed.map(|(_, passed)| passed).unwrap_or_default();
        Shrunk { input: shrinker.descend(probe, case.input), ..case }
    }

    /// Moves to another family and searches there. If the search gets further, that is tried once more.
    fn look_further(&mut self, start: Shrunk) -> Shrunk {
        let moved = self.best_of_families(start);
        if self.retrial.first.law.is_pseudo() {
            return moved;
        }
        let searched = self.search(moved.clone());
        if searched.input == moved.input {
            return searched;
        }
        let moved_again = self.best_of_families(searched);
        if moved_again.family == moved.family { moved_again } else { self.search(moved_again) }
    }

    /// The smallest of `from` and what it shrinks to in each other family that asks the engine.
    fn best_of_families(&mut self, from: Shrunk) -> Shrunk {
        if !is_interchangeable(self.retrial.first.law) {
            return from;
        }
        let mut best = from.clone();
        for family in self.retrial.session.agenda.families - from.family - Family::Mass {
            if family.subject() == Subject::Engine
                && let Some(moved) = self.move_to(family, &from)
            {
                let moved = self.descend(moved);
                if self.rank(&moved) < self.rank(&best) {
                    best = moved;
                }
            }
        }
        best
    }

    fn rank(&self, case: &Shrunk) -> (u64, Family) {
        (case.input.nodes(&self.retrial.judge.court.arena, case.family.parts()), case.family)
    }

    /// The first translation of `from` that fails `family`.
    pub fn move_to(&mut self, family: Family, from: &Shrunk) -> Option<Shrunk> {
        if self.retrial.spent() {
            return None;
        }
        let session = self.retrial.session;
        let editor = Editor { language: session.language, grammar: &session.grammar, parts: from.family.parts() };
        let candidates = translations(&editor, self.retrial.judge, &from.input, family.parts());
        let (mut shrinker, probe) = self.within(family);
        let input = candidates.into_iter().find_map(|mut candidate| {
            candidate.restrict(probe.arena(), family.parts());
            shrinker.attempt(probe, candidate.clone(), &candidate)
        })?;
        Some(Shrunk { input, family })
    }

    fn search(&mut self, case: Shrunk) -> Shrunk {
        let wanderings = self.wanderings;
        let (mut shrinker, probe) = self.within(case.family);
        Shrunk { input: shrinker.search(probe, case.input, wanderings), ..case }
    }

    pub fn settle(&mut self, case: Shrunk) -> Shrunk {
        self.retrial.limit += SETTLING_REQUESTS;
        self.retrial.tried = Tried::All;
        let (mut shrinker, probe) = self.within(case.family);
        let input = shrinker.settle(probe, case.input);
        self.retrial.tried = Tried::Affordable;
        Shrunk { input, ..case }
    }
}

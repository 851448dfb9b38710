//! Shrinking a failing case, within its family of laws and by moving it to another.

use super::translate::translations;
use super::{FailingCase, is_interchangeable, same_kind};
use crate::cancel::Cancel;
use crate::case::{Editor, Generator, Input, Probe, Shrinker};
use crate::check::session::Session;
use crate::check::worker::SpecWorker;
use crate::law::{Family, Judge, Law, Subject};
use crate::term::Arena;

/// The hangs that shrinking one may wait for.
const MOST_HANGS: usize = 24;
/// The requests for the last touches to a case, beyond its allowance.
const SETTLING_REQUESTS: u64 = 200;

/// How far shrinking may take a case.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ShrinkReach {
    /// Only by steps that are likely to keep its bug.
    SameBug,
    /// Beyond the first minimum too, which may end at a case of another bug.
    AnyBug,
}

/// When the engine is restarted during shrinking.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restarts {
    Never,
    EachTrial,
}

/// What shrinking one case may spend.
struct Allowance {
    requests: u64,
    /// The candidates of the search beyond the first minimum.
    wanderings: usize,
}

impl Allowance {
    fn new(is_command: bool, restarts: Restarts) -> Allowance {
        match restarts {
            _ if !is_command => Allowance { requests: 20_000, wanderings: 1200 },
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

impl SpecWorker<'_, '_> {
    /// A smallest case like `case`.
    pub(super) fn shrink(&mut self, case: &FailingCase, restarts: Restarts, reach: ShrinkReach) -> Shrunk {
        let session = self.session;
        let family = case.violation.family;
        let allowance = Allowance::new(session.check.under_test.is_command(), restarts);
        let retrial = Retrial {
            limit: self.judge.court.stats.requests + allowance.requests,
            judge: &mut self.judge,
            family,
            law: case.violation.law,
            restarts,
            hangs: 0,
            cancel: &session.check.cancel,
        };
        let mut shrinking =
            Shrinking { session, generator: &mut self.generator, retrial, reach, wanderings: allowance.wanderings };
        let lowered = shrinking.descend(Shrunk { input: case.saved.input.clone(), family });
        let best = shrinking.look_further(lowered);
        shrinking.settle(best)
    }
}

struct Shrinking<'w, 's, 'a> {
    session: &'s Session<'s, 'a>,
    generator: &'w mut Generator<'s>,
    retrial: Retrial<'w, 's>,
    reach: ShrinkReach,
    wanderings: usize,
}

impl Shrinking<'_, '_, '_> {
    fn descend(&mut self, case: Shrunk) -> Shrunk {
        self.retrial.family = case.family;
        let mut shrinker = Shrinker::new(self.generator, case.family.parts());
        Shrunk { input: descend(&mut shrinker, &mut self.retrial, case.input, self.reach), ..case }
    }

    /// Moves to another family and searches there. If the search gets further, that is tried once more.
    fn look_further(&mut self, start: Shrunk) -> Shrunk {
        let moved = self.best_of_families(start);
        if self.reach == ShrinkReach::SameBug || self.retrial.law.is_pseudo() {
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
        if !is_interchangeable(self.retrial.law) {
            return from;
        }
        let mut best = from.clone();
        for family in self.session.agenda.families - from.family - Family::Mass {
            if family.subject() == Subject::Engine
                && let Some(moved) = self.move_to(family, &from)
                && self.rank(&moved) < self.rank(&best)
            {
                best = moved;
            }
        }
        best
    }

    fn rank(&self, case: &Shrunk) -> (u64, Family) {
        (case.input.nodes(&self.retrial.judge.court.arena, case.family.parts()), case.family)
    }

    /// The first translation of `from` that fails `family`, shrunk there.
    fn move_to(&mut self, family: Family, from: &Shrunk) -> Option<Shrunk> {
        let editor =
            Editor { language: self.session.language, grammar: &self.session.grammar, parts: from.family.parts() };
        let candidates = translations(&editor, self.retrial.judge, &from.input, family.parts());
        let mut shrinker = Shrinker::new(self.generator, family.parts());
        self.retrial.family = family;
        let found = candidates.into_iter().find_map(|mut candidate| {
            candidate.restrict(self.retrial.arena(), family.parts());
            shrinker.attempt(&mut self.retrial, candidate.clone(), &candidate)
        })?;
        Some(Shrunk { input: descend(&mut shrinker, &mut self.retrial, found, self.reach), family })
    }

    fn search(&mut self, case: Shrunk) -> Shrunk {
        self.retrial.family = case.family;
        let mut shrinker = Shrinker::new(self.generator, case.family.parts());
        Shrunk { input: shrinker.search(&mut self.retrial, case.input, self.wanderings), ..case }
    }

    fn settle(&mut self, case: Shrunk) -> Shrunk {
        self.retrial.family = case.family;
        self.retrial.limit += SETTLING_REQUESTS;
        let mut shrinker = Shrinker::new(self.generator, case.family.parts());
        Shrunk { input: shrinker.settle(&mut self.retrial, case.input), ..case }
    }
}

fn descend(shrinker: &mut Shrinker<'_, '_>, probe: &mut dyn Probe, input: Input, reach: ShrinkReach) -> Input {
    match reach {
        ShrinkReach::SameBug => shrinker.descend_faithfully(probe, input),
        ShrinkReach::AnyBug => shrinker.descend(probe, input),
    }
}

/// Asks the judge whether a case fails one family in the way that is being shrunk.
struct Retrial<'j, 's> {
    judge: &'j mut Judge<'s>,
    family: Family,
    law: Law,
    restarts: Restarts,
    /// The count of requests at which shrinking stops. A trial with no request counts as one.
    limit: u64,
    hangs: usize,
    cancel: &'j Cancel,
}

impl Probe for Retrial<'_, '_> {
    fn arena(&mut self) -> &mut Arena {
        &mut self.judge.court.arena
    }

    fn fails(&mut self, input: &Input) -> Option<usize> {
        if self.spent() {
            return None;
        }
        if self.restarts == Restarts::EachTrial {
            self.judge.backend().restart();
        }
        let mark = self.judge.court.arena.mark();
        let requests_before = self.judge.court.stats.requests;
        let violation = self.judge.check(input, self.family.into());
        self.judge.rollback(mark);
        if self.judge.court.stats.requests == requests_before {
            self.limit -= 1;
        }
        let violation = violation?;
        if violation.timed_out {
            self.hangs += 1;
        }
        if !same_kind(self.law, violation.law) {
            return None;
        }
        // The requests made for the other states may be what has misled an engine that keeps state.
        if self.restarts == Restarts::EachTrial && input.lanes > 1 {
            self.fails(&input.only(violation.lane))?;
        }
        Some(violation.lane)
    }

    fn spent(&self) -> bool {
        self.judge.court.stats.requests >= self.limit || self.hangs >= MOST_HANGS || self.cancel.is_set()
    }
}

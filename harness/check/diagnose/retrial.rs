//! Asking whether a candidate still fails as the case that is being shrunk does.

use super::{is_interchangeable, same_kind};
use crate::case::{Input, Probe};
use crate::check::bugs::{BugId, Bugs, Scene, Tracer, Turn};
use crate::check::deadlines::has_passed;
use crate::check::session::Session;
use crate::law::{Family, Judge, Law, Violation};
use crate::term::{Arena, Head, Lanes, has_lane, lanes};
use std::time::Instant;

/// The hangs that shrinking one may wait for.
const MOST_HANGS: usize = 24;
/// The states in which a child is tried, where each state costs it requests of its own.
const COSTLY_STATES: usize = 4;

/// When the engine is restarted during shrinking.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Restarts {
    Never,
    EachTrial,
}

/// Which states of a candidate are tried.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tried {
    /// Only the one that has failed, if each costs a request.
    First,
    /// As many as the engine can afford.
    Affordable,
    All,
    /// Only those that meet a suspect.
    OfSuspects,
}

pub struct Retrial<'j, 's, 'a> {
    pub session: &'s Session<'s, 'a>,
    pub judge: &'j mut Judge<'s>,
    pub tracer: &'j mut Tracer<'s>,
    /// No state that meets one of these is tried, unless it is among the suspects.
    pub bugs: &'j Bugs,
    /// The bugs that the case may turn out to be. Shrinking ends once it has met one.
    pub suspects: Vec<BugId>,
    pub met: Option<BugId>,
    /// The failure that is being shrunk.
    pub first: &'j Violation,
    pub family: Family,
    pub tried: Tried,
    /// Only states that take these are tried.
    pub turns: Vec<Turn>,
    /// If there are these, no candidate with another operator is tried. It would lead to that operator's bugs.
    pub operators: Option<Vec<Head>>,
    pub restarts: Restarts,
    /// The count of requests at which shrinking stops. A trial with no request counts as one.
    pub limit: u64,
    pub deadline: Option<Instant>,
    pub hangs: usize,
}

/// Whether `found` is a failure of the same kind as `first`. A fault must be at the same place, or say the same.
pub fn fails_like(first: &Violation, found: &Violation) -> bool {
    let gists = [first, found].map(|violation| violation.fault.as_ref().map(|fault| &fault.gist));
    same_kind(first.law, found.law)
        && (first.law == Law::PathModel) == (found.law == Law::PathModel)
        && gists[0] == gists[1]
}

impl Retrial<'_, '_, '_> {
    pub fn is_late(&self) -> bool {
        has_passed(self.deadline)
    }

    fn keeps_to_operators(&self, input: &Input) -> bool {
        let Some(operators) = &self.operators else { return true };
        let arena = &self.judge.court.arena;
        let is_foreign = |head: Head| matches!(head, Head::Op(_) | Head::Call(_)) && !operators.contains(&head);
        !input.terms(arena, self.family.parts()).into_iter().any(|term| arena.mentions(term, &is_foreign))
    }

    /// The states to try, and those of them in which each suspect shows.
    fn choose_states(&mut self, input: &Input) -> (Lanes, Vec<(BugId, Lanes)>) {
        if !self.keeps_to_operators(input) {
            return (0, Vec::new());
        }
        let mut chosen = input.all_states();
        let mut suspected = Vec::new();
        if !self.bugs.is_empty() || !self.turns.is_empty() {
            let scene = &mut Scene::new(self.tracer, &mut self.judge.court.arena, input, self.family);
            chosen &= !self.bugs.hits(scene, |bug| !self.suspects.contains(&bug));
            chosen &= scene.taking(&self.turns);
            suspected
                .extend(self.suspects.iter().map(|&suspect| (suspect, self.bugs.hits(scene, |bug| bug == suspect))));
        }
        if self.tried == Tried::OfSuspects {
            chosen &= suspected.iter().fold(0, |all, (_, hit)| all | hit);
        }
        if self.tried != Tried::All && self.session.pays_for_each_state(self.family) {
            let most = if self.tried == Tried::First { 1 } else { COSTLY_STATES };
            chosen = lanes(chosen).take(most).fold(0, |first, lane| first | 1 << lane);
        }
        (chosen, suspected)
    }

    /// How a case that is known to fail does so, which may have changed while it was shrunk.
    pub fn violation_of(&mut self, input: &Input, family: Family) -> Violation {
        let first = self.first;
        let may_differ = is_interchangeable(first.law) && !self.is_late();
        let found = if may_differ { self.judge.check(input, family.into()) } else { None };
        found
            .filter(|found| fails_like(first, found))
            .map_or_else(|| Violation { family, ..first.clone() }, |found| *found)
    }

    /// The state in which the engine fails, of those that are `chosen`.
    fn ask(&mut self, input: &Input, chosen: Lanes) -> Option<usize> {
        if self.restarts == Restarts::EachTrial {
            self.judge.backend().restart();
        }
        let violation = self.judge.check(&input.keeping(chosen), self.family.into())?;
        if violation.timed_out {
            self.hangs += 1;
        }
        if fails_like(self.first, &violation) { lanes(chosen).nth(violation.lane) } else { None }
    }
}

impl Probe for Retrial<'_, '_, '_> {
    fn arena(&mut self) -> &mut Arena {
        &mut self.judge.court.arena
    }

    fn fails(&mut self, input: &Input) -> Option<usize> {
        if self.spent() {
            return None;
        }
        let mark = self.judge.court.arena.mark();
        let requests_before = self.judge.court.stats.requests;
        let (chosen, suspected) = self.choose_states(input);
        let lane = if chosen == 0 { None } else { self.ask(input, chosen) };
        self.judge.rollback(mark);
        if self.judge.court.stats.requests == requests_before {
            self.limit -= 1;
        }
        let lane = lane?;
        if let Some(&(suspect, _)) = suspected.iter().find(|&&(_, hit)| has_lane(hit, lane)) {
            self.met = Some(suspect);
            return None;
        }
        // The requests made for the other states may be what has misled an engine that keeps state.
        if self.restarts == Restarts::EachTrial && input.lanes > 1 {
            self.fails(&input.only(lane))?;
        }
        Some(lane)
    }

    fn avoids(&mut self, input: &Input) -> bool {
        let scene = &mut Scene::new(self.tracer, &mut self.judge.court.arena, input, self.family);
        self.bugs.hits(scene, |_| true) == input.all_states()
    }

    fn spent(&self) -> bool {
        self.judge.court.stats.requests >= self.limit
            || self.hangs >= MOST_HANGS
            || self.met.is_some()
            || self.session.is_cancelled()
            || self.is_late()
    }
}

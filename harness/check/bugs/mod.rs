//! The bugs that a run knows of: those that it was given, and those that it has found.
//!
//! A bug is some [`Pattern`]s. A case that meets one is steered round it before the engine is asked, and the shrinker
//! never enters one. So what still fails, and shrinks to a case that [`sameness`] tells from them, is another bug.

mod pattern;
mod route;
mod sameness;
mod steer;
mod suspects;

pub use pattern::{Pattern, Scene, Symptom, blamed_turns, depends_on_state};
pub use route::{Tracer, Turn};
pub use sameness::signature;
pub use suspects::Work;

use super::diagnose::same_kind;
use crate::case::Input;
use crate::law::Law;
use crate::term::{Lanes, id_type};
use typed_index_collections::TiVec;

/// A bug that shows in more ways than this is not steered round in the rest.
const MOST_PATTERNS: usize = 32;
/// Guesses do not steer one stretch of cases in so many.
const STRETCH: u64 = 16;
const UNGUESSED_ONE_IN: u64 = 4;

id_type! {
    /// A bug of a run.
    BugId
}

/// How a bug's first case came to fail.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Showing {
    /// By itself, in a smallest case.
    Alone,
    /// Only after other requests, or not again. Nothing in a case tells that, so nothing is steered round it.
    AfterOthers,
    /// In a case that was not shrunk.
    Unshrunk,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Steering {
    WithGuesses,
    WithoutGuesses,
}

impl Steering {
    pub fn of_case(number: u64) -> Steering {
        if (number / STRETCH).is_multiple_of(UNGUESSED_ONE_IN) {
            Steering::WithoutGuesses
        } else {
            Steering::WithGuesses
        }
    }
}

#[derive(Clone)]
struct Bug {
    law: Law,
    showing: Showing,
    patterns: Vec<Pattern>,
    /// Patterns that led to it by a roundabout way. They say too little of the way to stand for the bug, so they only
    /// steer, and not always.
    guesses: Vec<Pattern>,
    /// Those that have led to it again. They always steer.
    firm_guesses: Vec<Pattern>,
}

#[derive(Clone, Default)]
pub struct Bugs(TiVec<BugId, Bug>);

impl Bugs {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn add(&mut self, pattern: Pattern, showing: Showing) {
        let law = pattern.law;
        let patterns = if showing == Showing::AfterOthers { Vec::new() } else { vec![pattern] };
        self.0.push(Bug { law, showing, patterns, guesses: Vec::new(), firm_guesses: Vec::new() });
    }

    /// Notes another way in which a bug shows. Says whether that changes how cases are steered.
    pub fn learn(&mut self, tracer: &Tracer<'_>, bug: BugId, pattern: Pattern) -> bool {
        let bug = &mut self.0[bug];
        let pattern = bug.patterns.iter().find_map(|known| known.joined(&pattern)).unwrap_or(pattern);
        let is_of_a_run = pattern.family.is_about_runs() && !pattern.statements.is_empty();
        let is_roundabout = !bug.patterns.iter().any(|known| sameness::is_same(tracer, known, &pattern));
        let list = if pattern.is_fatal() || !(is_of_a_run || is_roundabout) {
            &mut bug.patterns
        } else if bug.guesses.contains(&pattern) {
            &mut bug.firm_guesses
        } else {
            &mut bug.guesses
        };
        let is_new = list.len() < MOST_PATTERNS && !list.contains(&pattern);
        if is_new {
            list.push(pattern);
        }
        is_new
    }

    pub fn patterns(&self) -> impl Iterator<Item = (BugId, &Pattern)> {
        self.0.iter_enumerated().flat_map(|(id, bug)| bug.patterns.iter().map(move |pattern| (id, pattern)))
    }

    /// The case as the family of the scene should see it, or `None` if it should not.
    pub fn steer(&self, scene: &mut Scene<'_, '_>, steering: Steering) -> Option<Input> {
        let mut patterns: Vec<&Pattern> = self.patterns().map(|(_, pattern)| pattern).collect();
        patterns.extend(self.0.iter().flat_map(|bug| &bug.firm_guesses));
        if steering == Steering::WithGuesses {
            patterns.extend(self.0.iter().flat_map(|bug| &bug.guesses));
        }
        patterns.retain(|pattern| pattern.symptom != Symptom::Model);
        steer::steer(&patterns, scene)
    }

    /// Whether a bug is in the models of paths. That spoils no other law, so no case is steered round it.
    pub fn spoil_models(&self) -> bool {
        self.0.iter().any(|bug| bug.law == Law::PathModel)
    }

    /// The states in which a case meets a bug that `counts`.
    pub fn hits(&self, scene: &mut Scene<'_, '_>, counts: impl Fn(BugId) -> bool) -> Lanes {
        let counted = self.patterns().filter(|&(bug, pattern)| counts(bug) && pattern.symptom != Symptom::Model);
        counted.fold(0, |hit, (_, pattern)| hit | pattern.hits(scene))
    }

    /// The bug that the pattern of a smallest case is one of.
    pub fn same_as(&self, tracer: &Tracer<'_>, new: &Pattern) -> Option<BugId> {
        self.patterns().find(|(_, known)| sameness::is_same(tracer, known, new)).map(|(bug, _)| bug)
    }

    /// A bug that showed in this way, under a law like this one. Two such cannot be told apart.
    pub fn showing(&self, showing: Showing, law: Law) -> Option<BugId> {
        self.0.position(|bug| bug.showing == showing && same_kind(bug.law, law))
    }
}

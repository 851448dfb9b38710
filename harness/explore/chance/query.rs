//! A query at the end of each path: where it holds, and where it is undefined.

use super::exact::ExactMeasure;
use super::{Chance, DrawEvent};
use crate::explore::FollowedPath;
use crate::explore::facts::{Facts, Footing};
use crate::simplify::Simplifier;
use crate::term::{Arena, Id};

/// The final states in which a query has no value.
#[derive(Clone, Debug)]
pub struct UndefinedQuery {
    /// The places of the paths that end in such a state, or that may.
    pub paths: Vec<usize>,
    /// Whether they are shown to have some mass. Otherwise that was only not ruled out.
    pub is_certain: bool,
    /// Their probability given `done`, if it is known.
    pub chance: Option<Chance>,
}

/// An event is `None` if an input decides it.
#[derive(Default)]
pub(super) struct QueryEvents {
    /// For each path that ends `done`: that it is taken, and that the query is true at its end.
    pub holds: Vec<Option<DrawEvent>>,
    /// That a path is taken and the query is undefined at its end, unless that has been ruled out.
    pub undefined: Vec<Option<DrawEvent>>,
    /// The path of each of those.
    undefined_paths: Vec<usize>,
}

impl QueryEvents {
    pub fn of(arena: &mut Arena, measure: &mut ExactMeasure<'_>, paths: &[FollowedPath], query: Id) -> QueryEvents {
        // The domain comes from the query as it was typed, since simplifying may drop an undefined part.
        let defined = arena.defined(query);
        let undefined = arena.not(defined);
        let mut simplifier = Simplifier::inlining();
        let mut events = QueryEvents::default();
        for (place, path) in paths.iter().enumerate().filter(|(_, path)| path.end == Ok(Id::DONE)) {
            let [holds, undefined] = [query, undefined].map(|condition| {
                let at_end = arena.substitute(condition, &path.sigma);
                simplifier.simplify(arena, at_end)
            });
            let on_path = |condition: Id| [&path.conditions[..], &[condition]].concat();
            events.holds.push(measure.event(arena, &on_path(holds)));
            if undefined == Id::FALSE || !may_hold(arena, &mut simplifier, &on_path(undefined)) {
                continue;
            }
            let event = measure.event(arena, &on_path(undefined));
            if !event.as_ref().is_some_and(|event| event.mass.is_zero()) {
                events.undefined.push(event);
                events.undefined_paths.push(place);
            }
        }
        events
    }

    /// Where the query is undefined, once the events have been sampled. `chance` is the probability of that.
    pub fn undefined_query(&self, chance: Option<Chance>) -> Option<UndefinedQuery> {
        if self.undefined.is_empty() {
            return None;
        }
        let mut certain = Vec::new();
        for (event, &path) in self.undefined.iter().zip(&self.undefined_paths) {
            if event.as_ref().is_some_and(|event| event.mass.is_positive()) {
                certain.push(path);
            }
        }
        let is_certain = !certain.is_empty();
        let paths = if is_certain { certain } else { self.undefined_paths.clone() };
        Some(UndefinedQuery { paths, is_certain, chance })
    }
}

/// `false` if simple reasoning shows that the conditions cannot hold together.
fn may_hold(arena: &mut Arena, simplifier: &mut Simplifier, conditions: &[Id]) -> bool {
    let mut facts = Facts::default();
    conditions.iter().all(|&condition| facts.assume(arena, simplifier, condition, Footing::Stated))
}

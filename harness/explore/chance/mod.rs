//! The probabilities of paths, and the posterior of a query: exact where that is in reach, and else by sampling.

mod exact;
mod sampling;

use super::{Exploration, FollowedPath, PosteriorQuery, Simplifier};
use crate::term::{Arena, Id};
use dashu_ratio::RBig;
use exact::ExactMeasure;
use sampling::{estimate, sample};

pub use sampling::CONFIDENCE;

#[derive(Clone, Debug, PartialEq)]
pub enum Chance {
    Exact(RBig),
    /// The least and the most that a posterior can be, however the cut paths end.
    Between(RBig, RBig),
    /// A share of the samples, and Wilson's interval for it.
    Estimate {
        value: f64,
        low: f64,
        high: f64,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Chances {
    /// For each path, unless something other than the draws decides it.
    paths: Vec<Option<Chance>>,
    /// The mass of each outcome that occurs, and of the cut paths (`None`), if every path has a probability.
    pub ends: Vec<(Option<Id>, Chance)>,
    /// For a query: its probability given `done`, or why there is none.
    pub posterior: Option<Result<Chance, String>>,
    /// The names of the inputs on which some probability depends.
    pub needs: Vec<String>,
    /// How many samples the estimates rest on.
    pub samples: usize,
}

impl Chances {
    pub fn of_path(&self, place: usize) -> Option<&Chance> {
        self.paths.get(place)?.as_ref()
    }
}

/// What is known of the probability of an event.
#[derive(Clone, Default)]
struct EventMass {
    exact: Option<RBig>,
    /// Of the samples: those in the event, and those where a value grew too large to tell.
    hits: usize,
    unsure: usize,
}

/// A conjunction over the draws.
struct DrawEvent {
    conditions: Vec<Id>,
    mass: EventMass,
}

/// Measures the paths, if the language draws anything or there is a query. `assumed` are the conditions at the root.
pub fn chances(exploration: &mut Exploration, assumed: &[Id]) -> Chances {
    let Exploration { spec, arena, paths, settings, stopped_early, .. } = exploration;
    if settings.query.is_none() && arena.vars().iter().all(|var| var.distribution.is_none()) {
        return Chances::default();
    }
    let mut measure = ExactMeasure::new(assumed);
    let mut taken: Vec<Option<DrawEvent>> = paths.iter().map(|path| measure.event(arena, &path.conditions)).collect();
    let mut asked = match &settings.query {
        Some(query) => query_events(arena, &mut measure, paths, query),
        None => Vec::new(),
    };
    let mut events: Vec<&mut DrawEvent> = taken.iter_mut().chain(&mut asked).flatten().collect();
    let all_exact = events.iter().all(|event| event.mass.exact.is_some());
    let samples = if all_exact { 0 } else { sample(arena, &mut events, settings.seed) };

    let mass_of = |end: Option<Id>| {
        total(taken.iter().zip(paths.iter()).filter(|(_, path)| path.end.ok() == end).map(|(event, _)| event))
    };
    let mut chances = Chances { samples, needs: measure.needs(arena), ..Chances::default() };
    chances.paths = taken.iter().map(|event| event.as_ref()?.mass.chance(samples)).collect();
    if !*stopped_early && taken.iter().all(Option::is_some) {
        let outcomes = spec.0.outcomes.iter().map(|(outcome, _)| *outcome);
        let occurring = outcomes.filter(|&outcome| paths.iter().any(|path| path.end == Ok(outcome)));
        let ends = occurring.map(Some).chain([None]);
        chances.ends = ends.filter_map(|end| Some((end, mass_of(end)?.chance(samples)?))).collect();
    }
    if settings.query.is_some() {
        chances.posterior = Some(match (total(asked.iter()), mass_of(Some(Id::DONE)), mass_of(None)) {
            (Some(asked), Some(done), Some(cut)) => posterior(asked, done, cut, samples),
            _ => Err(format!("it depends on the initial value of {}; give one with --set", chances.needs.join(", "))),
        });
    }
    chances
}

/// For each path that ends `done`: that it is taken, and that `query` holds of its final state.
fn query_events(
    arena: &mut Arena,
    measure: &mut ExactMeasure<'_>,
    paths: &[FollowedPath],
    query: &PosteriorQuery,
) -> Vec<Option<DrawEvent>> {
    let mut simplifier = Simplifier::inlining();
    let mut events = Vec::new();
    for path in paths.iter().filter(|path| path.end == Ok(Id::DONE)) {
        let asked = arena.substitute(query.condition, &path.sigma);
        let asked = simplifier.simplify(arena, asked);
        events.push(measure.event(arena, &[&path.conditions[..], &[asked]].concat()));
    }
    events
}

/// The mass of the union of disjoint events, unless an input decides one of them.
fn total<'e>(events: impl Iterator<Item = &'e Option<DrawEvent>>) -> Option<EventMass> {
    let mut sum = EventMass { exact: Some(RBig::ZERO), ..EventMass::default() };
    for event in events {
        let part = &event.as_ref()?.mass;
        sum.exact = sum.exact.zip(part.exact.as_ref()).map(|(sum, part)| sum + part);
        sum.hits += part.hits;
        sum.unsure += part.unsure;
    }
    Some(sum)
}

/// A cut path may go on to end `done`, with the query true or false, so it widens the answer on both sides.
fn posterior(asked: EventMass, done: EventMass, cut: EventMass, samples: usize) -> Result<Chance, String> {
    match (asked.exact, done.exact, cut.exact) {
        (_, Some(done), Some(cut)) if done.is_zero() && cut.is_zero() => {
            Err("the run ends `done` with probability 0".into())
        }
        (Some(asked), Some(done), Some(cut)) if cut.is_zero() => Ok(Chance::Exact(asked / done)),
        (Some(asked), Some(done), Some(cut)) => {
            let most_done = done + &cut;
            Ok(Chance::Between(&asked / &most_done, (asked + cut) / most_done))
        }
        _ if samples == 0 => Err("its conditions are too large to measure or to sample".into()),
        _ if done.hits == 0 => Err("it has no exact answer in reach, and no sample ended `done`".into()),
        _ => {
            let open = cut.hits + cut.unsure + done.unsure;
            Ok(estimate(asked.hits as f64 / done.hits as f64, asked.hits, open + asked.unsure, done.hits + open))
        }
    }
}

impl EventMass {
    fn chance(&self, samples: usize) -> Option<Chance> {
        match &self.exact {
            Some(exact) => Some(Chance::Exact(exact.clone())),
            None if samples == 0 => None,
            None => Some(estimate(self.hits as f64 / samples as f64, self.hits, self.unsure, samples)),
        }
    }
}

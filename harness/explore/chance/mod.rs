//! The probabilities of paths, and the posterior of a query: exact where that is in reach, and else by sampling.

mod exact;
mod query;
mod sampling;

use super::Exploration;
use crate::term::Id;
use dashu_ratio::RBig;
use exact::ExactMeasure;
use query::QueryEvents;
use sampling::{estimate, sample};

pub use query::UndefinedQuery;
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
    /// Where the query is undefined, unless that is shown to have no mass.
    pub undefined: Option<UndefinedQuery>,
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
        Some(query) => QueryEvents::of(arena, &mut measure, paths, query.condition),
        None => QueryEvents::default(),
    };
    let events = taken.iter_mut().chain(&mut asked.holds).chain(&mut asked.undefined);
    let mut events: Vec<&mut DrawEvent> = events.flatten().collect();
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
        let given_done =
            |events: &[Option<DrawEvent>]| match (total(events.iter()), mass_of(Some(Id::DONE)), mass_of(None)) {
                (Some(asked), Some(done), Some(cut)) => posterior(asked, done, cut, samples),
                _ => {
                    Err(format!("it depends on the initial value of {}; give one with --set", chances.needs.join(", ")))
                }
            };
        let undefined = given_done(&asked.undefined);
        chances.undefined = asked.undefined_query(undefined.clone().ok());
        chances.posterior = Some(match &chances.undefined {
            None => given_done(&asked.holds),
            Some(found) if found.is_certain => Err("the query is undefined in some final states".into()),
            // An answer stands only if the mass on which it would be wrong is known to be slight.
            Some(_) => undefined.and_then(|_| given_done(&asked.holds)),
        });
    }
    chances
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
    fn is_zero(&self) -> bool {
        self.exact.as_ref().is_some_and(RBig::is_zero)
    }

    /// A mass that is neither exact nor met by a sample is not known to be zero or positive.
    fn is_positive(&self) -> bool {
        self.exact.as_ref().map_or(self.hits > 0, |exact| !exact.is_zero())
    }

    fn chance(&self, samples: usize) -> Option<Chance> {
        match &self.exact {
            Some(exact) => Some(Chance::Exact(exact.clone())),
            None if samples == 0 => None,
            None => Some(estimate(self.hits as f64 / samples as f64, self.hits, self.unsure, samples)),
        }
    }
}

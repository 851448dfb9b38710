//! The probabilities of paths, and the posterior of a query: exact where that is in reach, and else by sampling.

use super::Simplifier;
use super::cells::{Draw, probability};
use super::path::Exploration;
use crate::search::shift;
use crate::term::{Arena, Batch, CHECK_BITS, Choices, Head, Id, Val, Word};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Nodes that the exact measure may evaluate: for all paths, for one group of conditions, and for any group at least.
const WORK: [usize; 3] = [1 << 22, 1 << 20, 1 << 9];
const MOST_CELLS: usize = 1 << 16;
/// A condition that reads more draws than this is not looked at for independence.
const TRACKED_DRAWS: usize = 32;
/// Samples times the nodes that each may evaluate.
const SAMPLING_WORK: usize = 1 << 25;
const MOST_SAMPLES: usize = 1 << 14;
const FEWEST_SAMPLES: usize = 1 << 7;
/// The normal quantile for [`CONFIDENCE`].
const Z: f64 = 2.575_829_303_548_901;
/// How often the interval of an estimate holds the true value, in percent.
pub const CONFIDENCE: u32 = 99;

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
    pub paths: Vec<Option<Chance>>,
    /// The mass of each outcome that occurs, and of the cut paths (`None`), if every path has a probability.
    pub ends: Vec<(Option<Id>, Chance)>,
    /// For a query: its probability given `done`, or why there is none.
    pub posterior: Option<Result<Chance, String>>,
    /// The inputs on which some probability depends.
    pub needs: Vec<usize>,
    /// How many samples the estimates rest on.
    pub samples: usize,
}

/// What a condition reads.
#[derive(Default)]
struct Reads {
    inputs: Vec<usize>,
    draws: Vec<Draw>,
    /// Whether it may read draws beyond those listed.
    tangled: bool,
}

/// A conjunction over the draws, with its probability.
#[derive(Default)]
struct Event {
    conditions: Vec<Id>,
    exact: Option<RBig>,
    /// Of the samples: those that satisfy it, and those where a value grew too large to tell.
    hits: usize,
    unsure: usize,
}

struct Measure<'a> {
    arena: &'a mut Arena,
    assumed: &'a [Id],
    reads: FxHashMap<Id, Rc<Reads>>,
    groups: FxHashMap<Vec<Id>, Option<RBig>>,
    work: usize,
    needs: Vec<usize>,
}

/// Measures the paths, if the language draws anything or there is a query, which is read in the final state.
pub fn chances(arena: &mut Arena, exploration: &Exploration, query: Option<Id>, seed: u64) -> Chances {
    let Exploration { paths, assumed, .. } = exploration;
    if query.is_none() && arena.vars().iter().all(|var| var.distribution.is_none()) {
        return Chances::default();
    }
    let mut simplifier = Simplifier::inlining();
    let mut measure = Measure {
        arena,
        assumed,
        reads: FxHashMap::default(),
        groups: FxHashMap::default(),
        work: WORK[0],
        needs: Vec::new(),
    };
    let mut events: Vec<Option<Event>> =
        paths.iter().map(|path| measure.event(path.conditions.iter().copied())).collect();
    for (path, query) in paths.iter().filter(|path| path.end == Ok(Id::DONE)).filter_map(|path| Some((path, query?))) {
        let asked = measure.arena.substitute(query, &path.sigma);
        let asked = simplifier.simplify(measure.arena, asked);
        events.push(measure.event(path.conditions.iter().copied().chain([asked])));
    }
    let Measure { arena, mut needs, .. } = measure;
    let mut known: Vec<&mut Event> = events.iter_mut().flatten().collect();
    let samples = if known.iter().all(|event| event.exact.is_some()) { 0 } else { sample(arena, &mut known, seed) };

    let (own, asked) = events.split_at(paths.len());
    let ending =
        |end: Option<Id>| total(own.iter().zip(paths).filter(|(_, path)| path.end.ok() == end).map(|(event, _)| event));
    let whole = !exploration.stopped_early && own.iter().all(Option::is_some);
    let ends = (0..arena.outcomes().len()).map(|index| Some(arena.outcome(index.into()))).chain([None]);
    let ends = ends.filter(|&end| whole && (end.is_none() || paths.iter().any(|path| path.end.ok() == end)));
    let ends = ends.filter_map(|end| Some((end, ending(end)?.chance(samples)?))).collect();
    needs.sort_unstable();
    let posterior = query.map(|_| match (total(asked.iter()), ending(Some(Id::DONE)), ending(None)) {
        (Some(asked), Some(done), Some(cut)) => posterior(asked, done, cut, samples),
        _ => {
            let names: Vec<&str> = needs.iter().map(|&var| &*arena.vars()[var].name).collect();
            Err(format!("it depends on the initial value of {}; give one with --set", names.join(", ")))
        }
    });
    Chances {
        paths: own.iter().map(|event| event.as_ref()?.chance(samples)).collect(),
        ends,
        posterior,
        needs,
        samples,
    }
}

/// The union of disjoint events.
fn total<'e>(mut events: impl Iterator<Item = &'e Option<Event>>) -> Option<Event> {
    events.try_fold(Event { exact: Some(RBig::ZERO), ..Event::default() }, |sum, event| {
        let event = event.as_ref()?;
        let exact = sum.exact.zip(event.exact.as_ref()).map(|(sum, part)| sum + part);
        Some(Event { exact, hits: sum.hits + event.hits, unsure: sum.unsure + event.unsure, ..Event::default() })
    })
}

/// A cut path may go on to end `done`, with the query true or false, so it widens the answer on both sides.
fn posterior(asked: Event, done: Event, cut: Event, samples: usize) -> Result<Chance, String> {
    match (asked.exact, done.exact, cut.exact) {
        (_, Some(done), Some(cut)) if done.is_zero() && cut.is_zero() => {
            Err("the run ends `done` with probability 0".into())
        }
        (Some(asked), Some(done), Some(cut)) if cut.is_zero() => Ok(Chance::Exact(asked / done)),
        (Some(asked), Some(done), Some(cut)) => {
            Ok(Chance::Between(&asked / (&done + &cut), (asked + &cut) / (done + cut)))
        }
        _ if samples == 0 => Err("its conditions are too large to measure or to sample".into()),
        _ if done.hits == 0 => Err("it has no exact answer in reach, and no sample ended `done`".into()),
        _ => {
            let open = cut.hits + cut.unsure + done.unsure;
            Ok(estimate(asked.hits as f64 / done.hits as f64, asked.hits, open + asked.unsure, done.hits + open))
        }
    }
}

/// The interval for `hits` of `samples`, of which `unsure` more may be hits.
fn estimate(value: f64, hits: usize, unsure: usize, samples: usize) -> Chance {
    let wilson = |hits: usize, side: f64| {
        let (n, share) = (samples as f64, hits.min(samples) as f64 / samples as f64);
        let spread = Z * (share * (1.0 - share) / n + Z * Z / (4.0 * n * n)).sqrt();
        ((share + Z * Z / (2.0 * n) + side * spread) / (1.0 + Z * Z / n)).clamp(0.0, 1.0)
    };
    Chance::Estimate { value, low: wilson(hits, -1.0).min(value), high: wilson(hits + unsure, 1.0).max(value) }
}

impl Event {
    fn chance(&self, samples: usize) -> Option<Chance> {
        let sampled = || estimate(self.hits as f64 / samples as f64, self.hits, self.unsure, samples);
        self.exact.clone().map(Chance::Exact).or_else(|| (samples > 0).then(sampled))
    }
}

impl Measure<'_> {
    fn reads(&mut self, condition: Id) -> Rc<Reads> {
        let arena = &*self.arena;
        let drawn = |id: Id| {
            if let Head::Var(var) = arena.head(id) {
                arena.vars()[var as usize].distribution.as_ref().map(|_| var)
            } else {
                None
            }
        };
        let read = || {
            let mut reads = Reads::default();
            for id in arena.subterms(&[condition]) {
                let element = shift(arena, id).filter(|_| !arena.sort(id).is_stream());
                match (arena.head(id), drawn(id), element.and_then(|(stream, at)| Some((drawn(stream)?, at)))) {
                    (Head::Var(var), None, _) => reads.inputs.push(var as usize),
                    (_, Some(var), _) if !arena.sort(id).is_stream() => reads.draws.push((var, 0)),
                    (_, _, Some(draw)) => reads.draws.push(draw),
                    _ => {
                        reads.tangled |=
                            arena.args(id).iter().any(|&arg| arena.sort(arg).is_stream() && drawn(arg).is_some())
                    }
                }
            }
            if reads.draws.len() > TRACKED_DRAWS {
                (reads.draws, reads.tangled) = (Vec::new(), true);
            }
            Rc::new(reads)
        };
        self.reads.entry(condition).or_insert_with(read).clone()
    }

    /// `None` if an input decides it. What was assumed of the inputs alone is given, and has no probability.
    fn event(&mut self, conditions: impl Iterator<Item = Id>) -> Option<Event> {
        let (mut kept, mut free) = (Vec::new(), false);
        for condition in conditions {
            let reads = self.reads(condition);
            if reads.inputs.is_empty() {
                kept.push((condition, reads));
            } else if reads.tangled || !reads.draws.is_empty() || !self.assumed.contains(&condition) {
                free = true;
                for var in &reads.inputs {
                    self.needs.extend((!self.needs.contains(var)).then_some(var));
                }
            }
        }
        (!free).then(|| {
            let exact =
                independent(&kept).into_iter().try_fold(RBig::ONE, |product, group| Some(product * self.group(group)?));
            Event { conditions: kept.into_iter().map(|(condition, _)| condition).collect(), exact, ..Event::default() }
        })
    }

    fn group(&mut self, conditions: Vec<Id>) -> Option<&RBig> {
        let measure = |conditions: &Vec<Id>| {
            let allowed = self.work.clamp(WORK[2], WORK[1]);
            let mut left = allowed;
            let exact = probability(self.arena, conditions, MOST_CELLS, &mut left);
            self.work = self.work.saturating_sub(allowed - left);
            exact
        };
        self.groups.entry(conditions).or_insert_with_key(measure).as_ref()
    }
}

/// The conditions in groups that share no draw. Their probabilities multiply, and paths share most of them.
fn independent(conditions: &[(Id, Rc<Reads>)]) -> Vec<Vec<Id>> {
    if conditions.iter().any(|(_, reads)| reads.tangled) {
        return vec![conditions.iter().map(|(condition, _)| *condition).collect()];
    }
    let (mut leaders, mut readers) = ((0..conditions.len()).collect::<Vec<_>>(), FxHashMap::default());
    let leader = |leaders: &mut [usize], mut at: usize| {
        while leaders[at] != at {
            (leaders[at], at) = (leaders[leaders[at]], leaders[at]);
        }
        at
    };
    for (index, (_, reads)) in conditions.iter().enumerate() {
        for draw in &reads.draws {
            let [first, second] = [*readers.entry(draw).or_insert(index), index].map(|at| leader(&mut leaders, at));
            leaders[first.max(second)] = first.min(second);
        }
    }
    let mut groups = vec![Vec::new(); conditions.len()];
    for (index, (condition, _)) in conditions.iter().enumerate() {
        groups[leader(&mut leaders, index)].push(*condition);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// Counts the hits of each event in random draws, and says in how many. None are made if the events are too large.
fn sample(arena: &mut Arena, events: &mut [&mut Event], seed: u64) -> usize {
    let roots: Vec<Id> = events.iter().flat_map(|event| &event.conditions).copied().collect();
    let (nodes, mut reach) = (arena.subterms(&roots), FxHashMap::<Id, usize>::default());
    // How far into a stream each term may read.
    for &id in &nodes {
        let inner = arena.args(id).iter().map(|arg| reach[arg]).max().unwrap_or(0);
        reach.insert(id, inner.saturating_add(shift(arena, id).map_or(0, |(_, places)| places as usize)));
    }
    let length = reach.into_values().max().unwrap_or(0).saturating_add(1);
    let cost = length.saturating_mul(4).saturating_add(nodes.len() + roots.len() / Batch::MAX);
    let rounds = (SAMPLING_WORK / cost).min(MOST_SAMPLES) / Batch::MAX;
    if rounds * Batch::MAX < FEWEST_SAMPLES {
        return 0;
    }
    let (mut choices, mut batch, variables) = (Choices::seeded(seed, 0), Batch::default(), arena.vars().to_vec());
    let bits = std::mem::replace(&mut arena.heap.max_bits, CHECK_BITS);
    for _ in 0..rounds {
        let mark = arena.mark();
        let mut draw = |var: &crate::term::Variable| match &var.distribution {
            Some(law) if var.sort.is_stream() => {
                arena.heap.pack(Val::list(var.sort, (0..length).map(|_| choices.sample(law)).collect()))
            }
            Some(law) => arena.heap.pack(choices.sample(law)),
            None => Word::ZERO,
        };
        let states: Vec<Word> = (0..Batch::MAX).flat_map(|_| &variables).map(&mut draw).collect();
        batch.load(&states, Batch::MAX);
        for event in events.iter_mut() {
            let (mut inside, mut unsure) = (batch.all(), 0);
            for &condition in &event.conditions {
                let (holds, limited) = batch.test(arena, condition, inside);
                (inside, unsure) = (holds, unsure | limited);
                if inside == 0 {
                    break;
                }
            }
            event.hits += inside.count_ones() as usize;
            event.unsure += unsure.count_ones() as usize;
        }
        arena.rollback(mark);
    }
    arena.heap.max_bits = bits;
    rounds * Batch::MAX
}

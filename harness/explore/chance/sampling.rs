//! Estimating probabilities from random draws.

use super::{Chance, DrawEvent};
use crate::explore::inputs::with_bits;
use crate::run::drawn_value;
use crate::simplify::shapes::shift;
use crate::term::{Arena, Batch, CHECK_BITS, Choices, Id, Val, Word};
use rustc_hash::FxHashMap;

/// Samples times the nodes that each may evaluate.
const SAMPLING_WORK: usize = 1 << 25;
/// The nodes that one draw of a stream counts as.
const DRAW_COST: usize = 4;
const MOST_SAMPLES: usize = 1 << 14;
const FEWEST_SAMPLES: usize = 1 << 7;
/// How often the interval of an estimate holds the true value, in percent.
pub const CONFIDENCE: u32 = 99;
/// The normal quantile for [`CONFIDENCE`].
const Z: f64 = 2.575_829_303_548_901;

/// Counts the hits of each event in random draws, and says in how many. None are made if the events are too large.
pub(super) fn sample(arena: &mut Arena, events: &mut [&mut DrawEvent], seed: u64) -> usize {
    let conditions: Vec<Id> = events.iter().flat_map(|event| &event.conditions).copied().collect();
    let nodes = arena.subterms(&conditions);
    let draws = draws_read(arena, &nodes);
    let cost = draws.saturating_mul(DRAW_COST).saturating_add(nodes.len() + conditions.len() / Batch::MAX);
    let batches = (SAMPLING_WORK / cost).min(MOST_SAMPLES) / Batch::MAX;
    if batches * Batch::MAX < FEWEST_SAMPLES {
        return 0;
    }
    let mut choices = Choices::seeded(seed, 0);
    let mut batch = Batch::default();
    for _ in 0..batches {
        let mark = arena.mark();
        let states: Vec<Word> = (0..Batch::MAX).flat_map(|_| random_state(arena, &mut choices, draws)).collect();
        batch.load(&states, Batch::MAX);
        for event in events.iter_mut() {
            with_bits(arena, CHECK_BITS, |arena| count_hits(arena, &mut batch, event));
        }
        arena.rollback(mark);
    }
    batches * Batch::MAX
}

/// How many draws of one stream these terms may read. Each comes after its arguments.
fn draws_read(arena: &Arena, nodes: &[Id]) -> usize {
    let mut furthest = FxHashMap::<Id, usize>::default();
    for &id in nodes {
        let inner = arena.args(id).iter().map(|arg| furthest[arg]).max().unwrap_or(0);
        let own = shift(arena, id).map_or(0, |(_, places)| places as usize);
        furthest.insert(id, inner.saturating_add(own));
    }
    furthest.into_values().max().unwrap_or(0).saturating_add(1)
}

/// No event reads a variable that has no distribution, so any word will do for those.
fn random_state(arena: &mut Arena, choices: &mut Choices, draws: usize) -> Vec<Word> {
    let values: Vec<Option<Val>> = arena.vars().iter().map(|variable| drawn_value(variable, choices, draws)).collect();
    values.into_iter().map(|value| value.map_or(Word::ZERO, |value| arena.heap.pack(value))).collect()
}

fn count_hits(arena: &mut Arena, batch: &mut Batch, event: &mut DrawEvent) {
    let mut inside = batch.all();
    let mut unsure = 0;
    for &condition in &event.conditions {
        let (holds, limited) = batch.test(arena, condition, inside);
        inside = holds;
        unsure |= limited;
        if inside == 0 {
            break;
        }
    }
    event.mass.hits += inside.count_ones() as usize;
    event.mass.unsure += unsure.count_ones() as usize;
}

/// `value`, with the interval for `hits` of `samples`, of which `unsure` more may be hits.
pub(super) fn estimate(value: f64, hits: usize, unsure: usize, samples: usize) -> Chance {
    let [low, _] = wilson(hits, samples);
    let [_, high] = wilson(hits + unsure, samples);
    Chance::Estimate { value, low: low.min(value), high: high.max(value) }
}

fn wilson(hits: usize, samples: usize) -> [f64; 2] {
    let n = samples as f64;
    let share = hits.min(samples) as f64 / n;
    let centre = share + Z * Z / (2.0 * n);
    let spread = Z * (share * (1.0 - share) / n + Z * Z / (4.0 * n * n)).sqrt();
    [centre - spread, centre + spread].map(|end| (end / (1.0 + Z * Z / n)).clamp(0.0, 1.0))
}

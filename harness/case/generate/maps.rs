//! Random maps, and entries for the keys that a case touches.
//!
//! A random map holds its default at nearly every key that a case reads, and cells that are all alike hide a wrong
//! order or a wrong address. So the case is run, and the keys that it touches and their neighbours get values.

use super::Sketch;
use super::values::item;
use crate::case::weights::{self, Spread};
use crate::case::{Input, Parts, Start};
use crate::semantics::Concrete;
use crate::spec::LanguageDef;
use crate::term::{Evaluator, Id, Map, Scalar, Sort, Val, Word};
use rustc_hash::FxHashSet;

/// How far a program is run to find its keys.
const MOST_STEPS: usize = 48;
/// The nodes that it may gain on the way. Rules can double an expression in each step.
const MOST_GROWTH: u32 = 400;
/// A value that is read may be the next key, so a state is filled this often. A machine reads so many cells that
/// once must do.
const ROUNDS: usize = 2;
/// The most touched keys that one state gets entries for.
const MOST_KEYS: usize = 128;

pub fn map(sketch: &mut Sketch<'_>, key: Scalar, value: Scalar, spread: Spread, needs_entry: bool) -> Word {
    let has_default = sketch.chance(weights::MAP_HAS_DEFAULT);
    let default = if has_default { item(sketch, value.into(), spread) } else { Val::zero(value.into()) };
    let mut entries: Vec<(Val, Val)> = Vec::new();
    for _ in 0..sketch.one_of(weights::MAP_ENTRIES) {
        let at = match entries.last().and_then(|(last, _)| beside(last, 1)) {
            Some(next) if sketch.chance(weights::MAP_ENTRY_FOLLOWS_LAST) => next,
            _ => item(sketch, key.into(), spread),
        };
        entries.push((at, item(sketch, value.into(), spread)));
    }
    if needs_entry {
        entries.push((item(sketch, key.into(), spread), other_than(&default)));
    }
    let map = Map::new(key, default, entries).unwrap_or_else(|| Map::zero(key, value));
    sketch.arena.heap.pack(Val::Map(map))
}

/// The whole number that is `step` away from this one.
fn beside(number: &Val, step: i64) -> Option<Val> {
    Some(Val::number(number.sort(), number.integer()? + step))
}

fn other_than(scalar: &Val) -> Val {
    match scalar {
        Val::Bool(truth) => Val::Bool(!truth),
        _ => beside(scalar, 1).unwrap_or_else(|| Val::zero(scalar.sort())),
    }
}

/// Fills the maps of states.
pub struct Filler<'a> {
    concrete: Concrete<'a>,
    evaluator: Evaluator,
}

impl<'a> Filler<'a> {
    /// There is none for a language with no variable that is a map.
    pub fn new(language: &'a LanguageDef) -> Option<Filler<'a>> {
        let has_maps = language.arena.vars().iter().any(|var| var.sort.is_map());
        has_maps.then(|| Filler { concrete: Concrete::new(language), evaluator: Evaluator::default() })
    }

    /// Gives the maps of one state values at and beside the keys that the `parts` of the case touch from it.
    pub fn fill(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, parts: Parts, lane: usize) {
        let is_arbitrary = sketch.chance(weights::FILLING_IS_ARBITRARY);
        let mut seen = FxHashSet::default();
        let mut filled = FxHashSet::default();
        for _ in 0..if sketch.grammar.machine.is_some() { 1 } else { ROUNDS } {
            let mut new = Vec::new();
            for (sort, key) in self.touched(sketch, input, parts, input.state(lane)) {
                if filled.len() < MOST_KEYS && seen.insert((sort, key.clone())) {
                    let near = [beside(&key, -1), beside(&key, 1), Some(key)].into_iter().flatten();
                    new.extend(near.map(|key| (sort, key)).filter(|entry| filled.insert(entry.clone())));
                }
            }
            if new.is_empty() {
                break;
            }
            fill_keys(sketch, input.state_mut(lane), &new, is_arbitrary);
        }
    }

    /// The keys that are read or written, each with the sort of its map.
    fn touched(&mut self, sketch: &mut Sketch<'_>, input: &Input, parts: Parts, state: &[Word]) -> Vec<(Sort, Val)> {
        sketch.arena.heap.touched = Some(Vec::new());
        let mut starts = vec![state.to_vec()];
        if parts.sigma && input.sigma != sketch.grammar.identity {
            starts.push(input.sigma.iter().map(|&term| self.value(sketch, term, state)).collect());
        }
        if parts.pc {
            self.value(sketch, input.pc, state);
        }
        for start in starts.into_iter().filter(|start| !start.contains(&Word::LIMIT)) {
            if parts.term {
                self.value(sketch, input.term, &start);
            }
            if parts.program {
                self.run(sketch, input.program, start, if sketch.grammar.machine.is_some() { 1 } else { MOST_STEPS });
            }
        }
        if parts.program && sketch.grammar.has_loads(sketch.arena, input.program) {
            let mut run = Input {
                program: input.program,
                sigma: input.sigma.clone(),
                states: state.to_vec(),
                lanes: 1,
                ..Input::default()
            };
            run.start(sketch.arena, Start::Run);
            self.run(sketch, run.program, run.states, MOST_STEPS);
        }
        sketch.arena.heap.touched.take().unwrap_or_default()
    }

    fn value(&mut self, sketch: &mut Sketch<'_>, term: Id, state: &[Word]) -> Word {
        self.evaluator.load(state);
        self.evaluator.eval(sketch.arena, term, 0)
    }

    fn run(&mut self, sketch: &mut Sketch<'_>, mut program: Id, mut state: Vec<Word>, steps: usize) {
        let largest = sketch.arena.size(program).saturating_add(MOST_GROWTH);
        let enough = sketch.arena.heap.touched.as_ref().map_or(0, Vec::len) + MOST_KEYS;
        for _ in 0..steps {
            let has_enough = sketch.arena.heap.touched.as_ref().is_some_and(|keys| keys.len() >= enough);
            if has_enough || sketch.arena.is_outcome(program) || sketch.arena.size(program) > largest {
                return;
            }
            let Ok(next) = self.concrete.step(sketch.arena, program, &state) else { return };
            program = next;
            state.copy_from_slice(self.concrete.state());
        }
    }
}

/// Gives each map a value of its own at each of the keys for its sort.
fn fill_keys(sketch: &mut Sketch<'_>, state: &mut [Word], keys: &[(Sort, Val)], is_arbitrary: bool) {
    for (word, variable) in state.iter_mut().zip(sketch.language.arena.vars()) {
        let Some(Val::Map(map)) = sketch.arena.heap.unpack(*word, variable.sort) else { continue };
        let held = Sort::from(map.value_sort());
        let mut own_keys = keys.iter().filter(|(sort, _)| *sort == variable.sort);
        let filled = own_keys.try_fold(map, |map, (_, key)| {
            let value =
                if is_arbitrary { held.arbitrary(&mut sketch.choices) } else { item(sketch, held, Spread::Mixed) };
            map.with(key.clone(), value)
        });
        if let Some(map) = filled {
            *word = sketch.arena.heap.pack(Val::Map(map));
        }
    }
}

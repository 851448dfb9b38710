//! Random maps, and entries for the keys that a case touches.
//!
//! A random map holds its default at nearly every key that a case reads, and cells that are all alike hide a wrong
//! order or a wrong address. So the case is run, and the keys that it touches and their neighbours get values.

use super::Sketch;
use super::values::{item, packed_item};
use crate::case::weights::{self, Spread};
use crate::case::{Input, Parts, Start};
use crate::semantics::Concrete;
use crate::spec::LanguageDef;
use crate::term::{Evaluator, Heap, Id, Map, Memory, Scalar, Sort, Touch, Val, Word};
use smallvec::SmallVec;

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
    /// With `for_runs`, flat code is also run from its start.
    pub fn fill(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, parts: Parts, for_runs: bool, lane: usize) {
        let is_arbitrary = sketch.chance(weights::FILLING_IS_ARBITRARY);
        let mut seen: Vec<Touch> = Vec::new();
        let mut filled = Vec::new();
        for _ in 0..if sketch.grammar.machine.is_some() { 1 } else { ROUNDS } {
            let old = seen.len();
            for touch in self.touched(sketch, input, parts, for_runs, input.state(lane)) {
                let is_seen = seen.iter().any(|own| covers(&sketch.arena.heap, own, &touch));
                if !is_seen && key_count(&seen) < MOST_KEYS {
                    seen.push(touch);
                }
            }
            if seen.len() == old {
                break;
            }
            let mut filling = Filling { sketch, touches: &seen[old..], is_arbitrary };
            filling.state(input.state_mut(lane), &mut filled);
        }
    }

    fn touched(
        &mut self,
        sketch: &mut Sketch<'_>,
        input: &Input,
        parts: Parts,
        for_runs: bool,
        state: &[Word],
    ) -> Vec<Touch> {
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
        if parts.program && for_runs && sketch.grammar.has_loads(sketch.arena, input.program) {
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
        let earlier = sketch.arena.heap.touched.as_ref().map_or(0, Vec::len);
        for _ in 0..steps {
            let has_enough =
                sketch.arena.heap.touched.as_ref().is_some_and(|all| key_count(&all[earlier..]) >= MOST_KEYS);
            if has_enough || sketch.arena.is_outcome(program) || sketch.arena.size(program) > largest {
                return;
            }
            let Ok(next) = self.concrete.step(sketch.arena, program, &state) else { return };
            program = next;
            state.copy_from_slice(self.concrete.state());
        }
    }
}

fn key_count(touches: &[Touch]) -> usize {
    touches.iter().map(|touch| touch.count).sum()
}

fn covers(heap: &Heap, earlier: &Touch, later: &Touch) -> bool {
    earlier.map == later.map && earlier.count >= later.count && heap.same(earlier.first, later.first)
}

/// Gives each map values of its own at the keys that are touched in maps of its sort, and at the key on either side.
struct Filling<'f, 's> {
    sketch: &'f mut Sketch<'s>,
    touches: &'f [Touch],
    is_arbitrary: bool,
}

impl Filling<'_, '_> {
    /// `filled` has the variables and keys that earlier rounds gave a value, which a later key may depend on.
    fn state(&mut self, state: &mut [Word], filled: &mut Vec<(usize, Word)>) {
        for (var, variable) in self.sketch.language.arena.vars().iter().enumerate() {
            if !self.touches.iter().any(|touch| touch.map == variable.sort) {
                continue;
            }
            let Some(Val::Map(map)) = self.sketch.arena.heap.unpack(state[var], variable.sort) else { continue };
            let map = match map.as_memory() {
                Some(memory) => self.memory(memory.clone(), variable.sort),
                None => self.map(map, var, filled),
            };
            if let Some(map) = map {
                state[var] = self.sketch.arena.heap.pack(Val::Map(map));
            }
        }
    }

    fn map(&mut self, mut map: Map, var: usize, filled: &mut Vec<(usize, Word)>) -> Option<Map> {
        let [key_sort, held] = map.sort().entry()?;
        let sort = map.sort();
        for touch in self.touches.iter().filter(|touch| touch.map == sort) {
            let mut key = self.sketch.arena.heap.nudge(touch.first, key_sort, -1);
            for _ in 0..touch.count + 2 {
                if !filled.iter().any(|&(own, at)| own == var && self.sketch.arena.heap.same(at, key)) {
                    filled.push((var, key));
                    map = map.with(self.sketch.arena.heap.unpack(key, key_sort)?, self.value(held))?;
                }
                key = self.sketch.arena.heap.nudge(key, key_sort, 1);
            }
        }
        Some(map)
    }

    fn value(&mut self, sort: Sort) -> Val {
        if self.is_arbitrary {
            sort.arbitrary(&mut self.sketch.choices)
        } else {
            item(self.sketch, sort, Spread::Mixed)
        }
    }

    fn memory(&mut self, mut memory: Memory, sort: Sort) -> Option<Map> {
        let [address_sort, _] = sort.entry()?;
        for touch in self.touches.iter().filter(|touch| touch.map == sort) {
            let bytes: SmallVec<[u8; 64]> = (0..touch.count + 2).map(|_| self.byte()).collect();
            let heap = &mut self.sketch.arena.heap;
            let before = heap.nudge(touch.first, address_sort, -1);
            memory.write(heap.bits(before)?, &bytes);
        }
        Map::from(memory).within_limit()
    }

    fn byte(&mut self) -> u8 {
        if self.is_arbitrary {
            return self.sketch.choices.bits() as u8;
        }
        packed_item(self.sketch, Sort::Bv(8), Spread::Mixed).as_small().unwrap_or(0) as u8
    }
}

//! The last touches to a shrunk case: its bounds and its initial state.

use super::values::{self, Rank};
use super::variables::halves;
use super::{Editor, LANES, Probe, Shrinker};
use crate::case::Input;
use crate::case::input::UNROLL;
use crate::semantics::CHECK_FUEL;
use crate::term::{Arena, Map, Sort, Val, Word};

/// How often all the variables are gone through. Lowering one may let an earlier one be lowered.
const MOST_SWEEPS: usize = 8;
/// How often one value is made simpler in a sweep.
const MOST_LOWERINGS: usize = 64;

type State = Vec<Word>;

impl Shrinker<'_, '_> {
    /// Makes the bounds and the initial state as simple as they can be, and spares the program the braces that it can.
    pub fn settle(&mut self, probe: &mut dyn Probe, mut best: Input) -> Input {
        if self.editor.parts.program {
            let nested = Input { program: self.editor.grammar.nested(probe.arena(), best.program), ..best.clone() };
            if nested != best && probe.fails(&nested).is_some() {
                best = nested;
            }
        }
        let mut passed = Vec::new();
        for _ in 0..MOST_SWEEPS {
            let before = best.clone();
            if let Some(bounded) = with_default_bounds(&best)
                && probe.fails(&bounded).is_some()
            {
                best = bounded;
                passed.clear();
            }
            let mut settling = Settling { probe, best: &mut best, passed: &mut passed };
            settling.reset_variables(&self.editor);
            settling.lower_values();
            if best == before || probe.spent() {
                break;
            }
        }
        best
    }
}

/// A failing case with one state, while that is made simpler.
struct Settling<'s> {
    probe: &'s mut dyn Probe,
    best: &'s mut Input,
    /// The states in which the case has passed. An interpreter takes a request for each, so none is tried again.
    passed: &'s mut Vec<State>,
}

impl Settling<'_> {
    /// Gives their default values to the variables that do not matter. No group is tried twice.
    fn reset_variables(&mut self, editor: &Editor<'_>) {
        let groups = groups_to_reset(editor, self.probe.arena(), self.best);
        let mut rest = &groups[..];
        loop {
            let states = rest.iter().map(|group| reset(self.probe.arena(), self.best, group)).collect();
            let Some(place) = self.adopt_first_failing(states) else { return };
            rest = &rest[place + 1..];
        }
    }

    fn lower_values(&mut self) {
        for var in 0..self.best.sigma.len() {
            for _ in 0..MOST_LOWERINGS {
                let states = lowered(self.probe.arena(), self.best, var);
                if self.adopt_first_failing(states).is_none() {
                    break;
                }
            }
        }
    }

    /// Tries the new ones among these states, many in a request. Gives the place of the one that the case now has.
    fn adopt_first_failing(&mut self, states: Vec<State>) -> Option<usize> {
        let mut untried: Vec<usize> = Vec::new();
        for (place, state) in states.iter().enumerate() {
            let mut known = self.passed.iter().chain([&self.best.states]).chain(untried.iter().map(|&at| &states[at]));
            let arena = self.probe.arena();
            if !known.any(|other| is_same(arena, state, other)) {
                untried.push(place);
            }
        }
        for places in untried.chunks(LANES) {
            let batch: Vec<State> = places.iter().map(|&place| states[place].clone()).collect();
            let trial = Input { states: batch.concat(), lanes: batch.len(), ..self.best.clone() };
            let failing = self.probe.fails(&trial);
            self.passed.extend(batch.into_iter().take(failing.unwrap_or(LANES)));
            if let Some(lane) = failing {
                *self.best = trial.only(lane);
                return Some(places[lane]);
            }
        }
        None
    }
}

fn is_same(arena: &Arena, first: &[Word], second: &[Word]) -> bool {
    first.iter().zip(second).all(|(&own, &other)| arena.heap.same(own, other))
}

/// The case with the default bounds, if it has others.
pub(super) fn with_default_bounds(input: &Input) -> Option<Input> {
    let has_others = input.unroll != UNROLL || input.fuel != CHECK_FUEL;
    has_others.then(|| Input { unroll: UNROLL, fuel: CHECK_FUEL, ..input.clone() })
}

/// Each state that is one step simpler than the case's first.
pub(super) fn simpler_states(editor: &Editor<'_>, arena: &mut Arena, input: &Input) -> Vec<State> {
    let groups = groups_to_reset(editor, arena, input);
    let mut states: Vec<State> = groups.iter().map(|group| reset(arena, input, group)).collect();
    for var in 0..input.sigma.len() {
        states.extend(lowered(arena, input, var));
    }
    states
}

fn value_of(arena: &Arena, input: &Input, var: usize) -> Option<Val> {
    arena.heap.unpack(input.state(0)[var], arena.vars()[var].sort)
}

/// Of the variables whose default would be simpler: all, those that the case does not mention and their halves, and
/// then the others and theirs.
fn groups_to_reset(editor: &Editor<'_>, arena: &Arena, input: &Input) -> Vec<Vec<usize>> {
    let is_set = |&var: &usize| {
        let default = Rank::of(&arena.vars()[var].default_value());
        value_of(arena, input, var).is_some_and(|value| default < Rank::of(&value))
    };
    let set: Vec<usize> = (0..input.sigma.len()).filter(is_set).collect();
    let unmentioned = editor.unmentioned(arena, input, &set);
    let mentioned: Vec<usize> = set.iter().copied().filter(|var| !unmentioned.contains(var)).collect();
    let mut groups = vec![set];
    for vars in [unmentioned, mentioned] {
        groups.push(vars.clone());
        groups.extend(halves(&vars));
    }
    groups.retain(|group| !group.is_empty());
    groups.dedup();
    groups
}

/// The case's first state, with the default for each of `vars`.
fn reset(arena: &mut Arena, input: &Input, vars: &[usize]) -> State {
    let mut state = input.state(0).to_vec();
    for &var in vars {
        let default = arena.vars()[var].default_value();
        state[var] = arena.heap.pack(default);
    }
    state
}

/// The case's first state with each simpler value for `var`. Variables that are equal often have to stay so, and so
/// each value also goes to all of those at once.
fn lowered(arena: &mut Arena, input: &Input, var: usize) -> Vec<State> {
    let Some(value) = value_of(arena, input, var) else { return Vec::new() };
    let candidates = values::simpler(&value);
    if candidates.is_empty() {
        return Vec::new();
    }
    let is_equal = |&other: &usize| value_of(arena, input, other).as_ref() == Some(&value);
    let mut groups = vec![(0..input.sigma.len()).filter(is_equal).collect(), vec![var]];
    groups.dedup();
    let mut states = Vec::new();
    for simpler in candidates {
        for group in &groups {
            if group.iter().all(|&member| arena.vars()[member].allows(&simpler)) {
                let word = arena.heap.pack(simpler.clone());
                let mut state = input.state(0).to_vec();
                group.iter().for_each(|&member| state[member] = word);
                let moved = with_keys_moved(arena, &state, &value, &simpler);
                states.push(state);
                states.extend(moved);
            }
        }
    }
    states
}

/// The state with the keys of its maps moved as far as from `from` to `to`, if it has such keys. A variable that is an
/// address then still finds its entries.
fn with_keys_moved(arena: &mut Arena, state: &[Word], from: &Val, to: &Val) -> Option<State> {
    let mut moved: Option<State> = None;
    for (var, &word) in state.iter().enumerate() {
        let sort @ Sort::Map(key, _) = arena.vars()[var].sort else { continue };
        let Some(Val::Map(map)) = arena.heap.unpack(word, sort) else { continue };
        if Sort::from(key) != from.sort() || map.entry_count() == 0 {
            continue;
        }
        let step = to.integer()? - from.integer()?;
        let entry = |(at, value): (Val, Val)| Some((Val::number(key.into(), at.integer()? + &step), value.clone()));
        let entries: Vec<(Val, Val)> = map.entries().map(entry).collect::<Option<_>>()?;
        let map = Map::new(key, map.default_value(), entries)?;
        moved.get_or_insert_with(|| state.to_vec())[var] = arena.heap.pack(Val::Map(map));
    }
    moved
}

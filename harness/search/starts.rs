//! Where to start when no state is known to be near: from guesses, from every state if they are few, or from samples.

use super::location::of_number;
use super::samples::StateSampler;
use super::{Effort, Goal, Search, SearchEnd};
use crate::term::{Arena, Batch, Choices, Distribution, Id, Sort, Val, Variable, Word, lanes};
use dashu_int::IBig;

/// The most batches of samples in one search.
const MOST_SAMPLED: usize = 512;

pub struct Origins<'a> {
    /// States that are likely to be near a solution.
    pub guesses: &'a [Vec<Val>],
    pub choices: &'a mut Choices,
}

impl Search {
    /// Looks for a state that satisfies `condition`, and leaves it in `state`. If no start does, `state` is repaired.
    pub fn find(
        &mut self,
        arena: &mut Arena,
        condition: Id,
        origins: Origins<'_>,
        state: &mut [Word],
        effort: &mut Effort,
    ) -> SearchEnd {
        if self.take_first(arena, condition, origins.guesses, state) {
            return SearchEnd::Found;
        }
        let end = self.try_all(arena, condition, state, effort);
        if end != SearchEnd::GaveUp {
            return end;
        }
        let mut sampler = StateSampler::new(arena, condition, origins);
        for _ in 0..effort.batches.min(MOST_SAMPLED) {
            effort.batches -= 1;
            let samples: Vec<Vec<Val>> = (0..Batch::MAX).map(|_| sampler.state()).collect();
            if self.take_first(arena, condition, &samples, state) {
                return SearchEnd::Found;
            }
        }
        self.repair(arena, &Goal::unbounded(&[condition]), state, effort)
    }

    /// Whether one of `states` satisfies `condition`. The first that does is left in `state`.
    fn take_first(&mut self, arena: &mut Arena, condition: Id, states: &[Vec<Val>], state: &mut [Word]) -> bool {
        let Some(found) = self.first(arena, condition, states) else { return false };
        pack(arena, found, state);
        true
    }

    /// Gives up at once if there are more states than the effort allows.
    fn try_all(&mut self, arena: &mut Arena, condition: Id, state: &mut [Word], effort: &mut Effort) -> SearchEnd {
        let Some(domains) = domains(arena.vars(), effort.batches * Batch::MAX) else { return SearchEnd::GaveUp };
        let count: usize = domains.iter().map(Vec::len).product();
        for first in (0..count).step_by(Batch::MAX) {
            effort.batches -= 1;
            let numbers = first..count.min(first + Batch::MAX);
            let states: Vec<Vec<Val>> = numbers.map(|number| combination(&domains, number)).collect();
            let tested = self.test(arena, condition, &states);
            if let Some(lane) = lanes(tested.holds).next() {
                pack(arena, &states[lane], state);
                return SearchEnd::Found;
            }
            if tested.unknown != 0 {
                // The samples are then a search of their own.
                effort.batches += first / Batch::MAX + 1;
                return SearchEnd::GaveUp;
            }
        }
        SearchEnd::Impossible
    }
}

fn pack(arena: &mut Arena, values: &[Val], state: &mut [Word]) {
    for (word, value) in state.iter_mut().zip(values) {
        *word = arena.heap.pack(value.clone());
    }
}

/// One item of each list. Counting up goes through all choices, with the last place changing fastest.
pub fn combination<T: Clone>(lists: &[Vec<T>], mut number: usize) -> Vec<T> {
    let mut items = Vec::new();
    for list in lists.iter().rev() {
        items.push(list[number % list.len()].clone());
        number /= list.len();
    }
    items.reverse();
    items
}

/// All values of each variable, if they make at most `most` states.
fn domains(variables: &[Variable], most: usize) -> Option<Vec<Vec<Val>>> {
    let mut domains = Vec::new();
    let mut count = 1usize;
    for variable in variables {
        let values = domain(variable)?;
        count = count.checked_mul(values.len())?;
        if count > most {
            return None;
        }
        domains.push(values);
    }
    (count <= most).then_some(domains)
}

/// All values of a variable that has few.
fn domain(variable: &Variable) -> Option<Vec<Val>> {
    let (low, high) = match (variable.sort, &variable.distribution) {
        (Sort::Bool, _) => (IBig::ZERO, IBig::ONE),
        (Sort::Int | Sort::Bv(_), Some(Distribution::Uniform(low, high))) => (low.integer()?, high.integer()?),
        (Sort::Bv(width), _) => (IBig::ZERO, (IBig::ONE << usize::from(width)) - 1),
        (Sort::Int | Sort::Rat | Sort::Array(_) | Sort::Stream(_) | Sort::Map(..), _) => return None,
    };
    let last = u16::try_from(high - &low).ok()?;
    let values = (0..=last).map(|step| of_number(variable.sort, (&low + step).into()));
    Some(values.filter(|value| variable.allows(value)).collect())
}

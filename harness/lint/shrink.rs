//! Making a case simple, so that its message is short.

use super::question::{Question, Valuation};
use crate::spec::RuleState;
use crate::term::{Id, Sort, Val, Variable};
use dashu_int::IBig;

/// The most cases that are tried, and the most nodes that are evaluated for them.
const MOST_TRIES: usize = 4096;
const MOST_WORK: usize = 1 << 22;
const MOST_HALVINGS: usize = 64;
/// The simpler values of a list take room in the square of its length, and a solver's lists can be very long.
const LONG_LIST: usize = 16;
/// The simpler values that are tried for one item of a list.
const ITEM_STEPS: usize = 32;

/// Simplifies a case for as long as `goal` holds. A premise changes as little of the state as it can.
pub fn shrink(question: &mut Question<'_>, goal: Id, mut case: Valuation) -> Valuation {
    let size = question.arena.subterms(&[goal]).len() + case.len();
    let mut tries = MOST_TRIES.min(MOST_WORK / size);
    let inputs: Vec<Option<usize>> = (0..case.len().min(tries)).map(|unknown| at_input(question, unknown)).collect();
    loop {
        let before = case.clone();
        for (unknown, &input) in inputs.iter().enumerate() {
            let simpler: Vec<Valuation> =
                simpler_cases(question.arena.vars(), &case, unknown, input).take(tries).collect();
            tries -= simpler.len();
            if let Some(found) = question.search.first(&mut question.arena, goal, &simpler) {
                case.clone_from(found);
            }
        }
        if case == before {
            return case;
        }
    }
}

/// For an unknown of a premise's output, the one that stands for the same thing in the input.
fn at_input(question: &Question<'_>, unknown: usize) -> Option<usize> {
    let own = question.unknowns[unknown];
    if own.state() == RuleState::Input {
        return None;
    }
    question.unknowns.iter().position(|&other| other == own.at_input())
}

/// The cases with a simpler value for one unknown. Nothing is simpler than the value that it has at the `input`.
fn simpler_cases<'a>(
    variables: &'a [Variable],
    case: &'a Valuation,
    unknown: usize,
    input: Option<usize>,
) -> impl Iterator<Item = Valuation> + 'a {
    let mut values = match input {
        Some(input) if case[input] == case[unknown] => Vec::new(),
        Some(input) => [vec![case[input].clone()], simpler(&case[unknown])].concat(),
        None => simpler(&case[unknown]),
    };
    values.retain(|value| variables[unknown].allows(value));
    values.into_iter().flat_map(move |value| {
        let mut alone = case.clone();
        alone[unknown] = value.clone();
        // Unknowns that are equal often have to stay so.
        let mut together = case.clone();
        for (other, variable) in together.iter_mut().zip(variables) {
            if *other == case[unknown] && variable.allows(&value) {
                *other = value.clone();
            }
        }
        if together == alone { vec![alone] } else { vec![alone, together] }
    })
}

/// Lighter values, the lightest first.
fn simpler(value: &Val) -> Vec<Val> {
    let mut values = match value.items() {
        Some(items) if items.len() > LONG_LIST => list_steps(value.sort(), &items),
        Some(items) => [value.simpler(), list_steps(value.sort(), &items)].concat(),
        None => [value.simpler(), fine_steps(value)].concat(),
    };
    let weight = value.weight();
    values.retain(|other| other.weight() < weight);
    values.sort_by_cached_key(Val::weight);
    values.dedup();
    values
}

/// A number less a half of itself, a quarter, and so on. With these it ends exactly on the bound of a trigger.
fn fine_steps(value: &Val) -> Vec<Val> {
    let Some(number) = value.ratio() else { return Vec::new() };
    let whole = number.trunc();
    let lowered = (1..=value.bits().min(MOST_HALVINGS)).map(|halvings| &whole - &whole / (IBig::ONE << halvings));
    lowered.map(|lower| Val::number(value.sort(), lower)).collect()
}

/// A few steps from a list: to some of its prefixes, to zeros, and to a simpler value for one of its first items.
fn list_steps(sort: Sort, items: &[Val]) -> Vec<Val> {
    let lengths = [0, 1, items.len() / 2, items.len().saturating_sub(1)];
    let mut lists: Vec<Vec<Val>> = lengths.map(|length| items.iter().take(length).cloned().collect()).into();
    lists.push(items.iter().map(|item| Val::zero(item.sort())).collect());
    for (at, item) in items.iter().enumerate().take(LONG_LIST) {
        for lighter in simpler(item).into_iter().take(ITEM_STEPS) {
            lists.push([&items[..at], &[lighter], &items[at + 1..]].concat());
        }
    }
    lists.into_iter().map(|list| Val::list(sort, list)).collect()
}

//! Making a case simple, so that its message is short.

use super::question::{Question, Valuation};
use crate::search::of_number;
use crate::spec::RuleState;
use crate::term::{Id, Val, Variable};
use dashu_int::IBig;
use dashu_int::ops::Abs;
use dashu_ratio::RBig;

/// The most cases that are tried, and the most nodes that are evaluated for them.
const MOST_TRIES: usize = 4096;
const MOST_WORK: usize = 1 << 22;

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
        [alone, together]
    })
}

/// Values nearer to zero, the simplest first.
fn simpler(value: &Val) -> Vec<Val> {
    let sort = value.sort();
    if let Some(items) = value.items() {
        let shorter = [0, 1, items.len() / 2, items.len().saturating_sub(1)].into_iter().filter(|&n| n < items.len());
        let mut lists: Vec<Vec<Val>> = shorter.map(|length| items[..length].to_vec()).collect();
        lists.push(vec![Val::zero(sort.element().unwrap_or(sort)); items.len()]);
        for (at, item) in items.iter().enumerate().take(16) {
            lists
                .extend(simpler(item).into_iter().take(8).map(|new| [&items[..at], &[new], &items[at + 1..]].concat()));
        }
        return lists.into_iter().map(|items| Val::list(sort, items)).filter(|list| list != value).collect();
    }
    let number = value.ratio().unwrap_or(u8::from(*value == Val::Bool(true)).into());
    let (whole, half) = (number.trunc(), RBig::from_parts(1.into(), 2u8.into()));
    let nearer = (1..=value.bits().min(64)).map(|halvings| RBig::from(&whole - &whole / (IBig::ONE << halvings)));
    let small = [0, 1, -1, 2].map(RBig::from).into_iter().chain([half, whole.clone().into(), -&number]);
    let rank = |value: &Val| {
        let number = value.ratio().unwrap_or(u8::from(*value == Val::Bool(true)).into());
        (number.denominator().clone(), number.clone().abs(), number < RBig::ZERO)
    };
    let mut values: Vec<Val> = small.chain(nearer).map(|number| of_number(sort, number)).collect();
    values.retain(|other| rank(other) < rank(value));
    values.sort_by_key(rank);
    values.dedup();
    values
}

//! From a random spec that shows a fault of the harness to a small one that does.

use super::RandomSpec;
use super::draft::{Draft, Rule};
use super::trial::{Failure, Fault, Trial};
use crate::cancel::Cancel;
use std::mem::discriminant;

/// The most specs that each of the two stages tries.
const MAX_ATTEMPTS: usize = 1500;

/// Moves to the first neighbour that fails until none does. After a move it goes on from that place in the list.
fn descend<T, I: Iterator<Item = T>>(
    mut best: T,
    failure: &mut Failure,
    cancel: &Cancel,
    neighbours: impl Fn(&T) -> I,
    run: impl Fn(&T) -> Option<Failure>,
) -> T {
    let (mut from, mut attempts) = (0, 0..MAX_ATTEMPTS);
    loop {
        let alike = |found: &Failure| discriminant(&found.fault) == discriminant(&failure.fault);
        let next = (neighbours(&best).enumerate().skip(from))
            .take_while(|_| attempts.next().is_some() && !cancel.is_set())
            .find_map(|(place, candidate)| Some((place, run(&candidate).filter(alike)?, candidate)));
        match next {
            Some(found) => (from, *failure, best) = found,
            None if from > 0 => from = 0,
            None => return best,
        }
    }
}

pub fn shrink(random: RandomSpec, mut failure: Failure, trial: Trial, cancel: &Cancel) -> Failure {
    // A smaller spec draws other cases, so it gets more of them to fail in. A fault of the lint needs none.
    let cases = if let Fault::Law(_) | Fault::Panic(_) = failure.fault { 2 * trial.cases } else { 0 };
    let trial = Trial { cases, ..trial };
    let random = descend(random, &mut failure, cancel, RandomSpec::shrink, |random| trial.run(random).err());
    // An edit may take a spec out of the format. That is harmless only where the fault comes after the lint.
    if let Fault::Law(_) = failure.fault {
        descend(random.draft, &mut failure, cancel, edits, |draft| trial.accepts(&draft.to_string()).err());
        return Trial { shrink: true, ..trial }.accepts(&failure.text).err().unwrap_or(failure);
    }
    failure
}

/// The name of the operator that a declaration or a rule's source is about.
fn operator(text: &str) -> &str {
    text.rsplit("op ").next().and_then(|rest| rest.split(['(', ' ', '\n']).next()).unwrap_or(text)
}

/// The draft with one declaration less, or with one rule made simpler.
fn edits(draft: &Draft) -> impl Iterator<Item = Draft> + use<> {
    let mut drafts = Vec::new();
    for (at, line) in draft.declarations.iter().enumerate().skip(1).rev() {
        let mut less = draft.clone();
        less.declarations.remove(at);
        less.rules.retain(|rule| operator(&rule.source) != operator(line));
        drafts.push(less);
    }
    for (at, rule) in draft.rules.iter().enumerate() {
        let mut alone = draft.clone();
        alone.rules[at].trigger.clear();
        let ways = |rule: &Rule| rule.premises.iter().map(|premise| premise.target.clone()).collect::<Vec<_>>();
        alone
            .rules
            .retain(|other| other.label == rule.label || other.source != rule.source || ways(other) != ways(rule));
        drafts.push(alone);
        let without = |place: usize| [&rule.updates[..place], &rule.updates[place + 1..]].concat();
        let simpler = (0..rule.updates.len()).map(|place| Rule { updates: without(place), ..rule.clone() });
        for rule in simpler.chain([Rule { target: "done".into(), ..rule.clone() }]) {
            let mut changed = draft.clone();
            changed.rules[at] = rule;
            drafts.push(changed);
        }
    }
    let text = draft.to_string();
    drafts.into_iter().filter(move |changed| changed.to_string() != text)
}

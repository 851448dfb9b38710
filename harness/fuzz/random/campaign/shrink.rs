//! From a random spec that shows a fault of the harness to a small one that does.

use super::trial::{FaultySpec, HarnessFault, SpecTrial};
use crate::RandomSpec;
use crate::cancel::Cancel;
use crate::fuzz::random::draft::{Draft, DraftRule};
use std::mem::discriminant;

/// The most specs that each of the two stages tries.
const MAX_ATTEMPTS: usize = 1500;

pub fn shrink(random: RandomSpec, failure: FaultySpec, trial: SpecTrial, cancel: &Cancel) -> FaultySpec {
    let cases = match failure.fault {
        // A smaller spec draws other cases, so it gets more of them to fail in.
        HarnessFault::BrokenLaw(_) | HarnessFault::Panic(_) => 2 * trial.cases,
        HarnessFault::FalseAlarm(_) | HarnessFault::MissedViolation { .. } => 0,
    };
    let trial = SpecTrial { cases, ..trial };
    let mut shrinker = SpecShrinker { failure, cancel };
    let random = shrinker.descend(random, RandomSpec::shrink, |random| trial.run(random).err());
    // An edit may take a spec out of the format. That is harmless only where the fault comes after the lint.
    if !matches!(shrinker.failure.fault, HarnessFault::BrokenLaw(_)) {
        return shrinker.failure;
    }
    shrinker.descend(random.draft, edits, |draft| trial.accepts(&draft.to_string()).err());
    let with_shrunk_case = SpecTrial { shrink: true, ..trial }.accepts(&shrinker.failure.text).err();
    with_shrunk_case.unwrap_or(shrinker.failure)
}

struct SpecShrinker<'a> {
    /// That of the smallest spec so far.
    failure: FaultySpec,
    cancel: &'a Cancel,
}

impl SpecShrinker<'_> {
    /// Moves to the first neighbour that fails in the same way, until none does. After a move it goes on from that
    /// place in the list, since those before it have just been tried.
    fn descend<T, I: Iterator<Item = T>>(
        &mut self,
        mut best: T,
        neighbours: impl Fn(&T) -> I,
        run: impl Fn(&T) -> Option<FaultySpec>,
    ) -> T {
        let mut from = 0;
        let mut attempts = 0;
        'moves: loop {
            for (place, candidate) in neighbours(&best).enumerate().skip(from) {
                if attempts == MAX_ATTEMPTS || self.cancel.is_set() {
                    return best;
                }
                attempts += 1;
                if let Some(found) = run(&candidate)
                    && discriminant(&found.fault) == discriminant(&self.failure.fault)
                {
                    self.failure = found;
                    best = candidate;
                    from = place;
                    continue 'moves;
                }
            }
            if from == 0 {
                return best;
            }
            from = 0;
        }
    }
}

/// The draft with one declaration less, or with one rule made simpler.
fn edits(draft: &Draft) -> impl Iterator<Item = Draft> + use<> {
    // The first declaration names the language.
    let mut drafts: Vec<Draft> = (1..draft.declarations.len()).rev().map(|at| without_declaration(draft, at)).collect();
    for (at, rule) in draft.rules.iter().enumerate() {
        drafts.push(without_rivals(draft, at));
        for simpler in simpler_rules(rule) {
            let mut changed = draft.clone();
            changed.rules[at] = simpler;
            drafts.push(changed);
        }
    }
    let text = draft.to_string();
    drafts.into_iter().filter(move |changed| changed.to_string() != text)
}

/// If the declaration is of an operator, its rules go too.
fn without_declaration(draft: &Draft, at: usize) -> Draft {
    let mut less = draft.clone();
    let line = less.declarations.remove(at);
    less.rules.retain(|rule| operator_name(&rule.source) != operator_name(&line));
    less
}

/// The name of the operator that a declaration or a rule's source is about.
fn operator_name(text: &str) -> &str {
    text.rsplit("op ").next().and_then(|rest| rest.split(['(', ' ', '\n']).next()).unwrap_or(text)
}

/// The rule loses its trigger, and takes the place of those that differ from it only by theirs.
fn without_rivals(draft: &Draft, at: usize) -> Draft {
    let rule = &draft.rules[at];
    let endings = |rule: &DraftRule| rule.premises.iter().map(|premise| premise.target.clone()).collect::<Vec<_>>();
    let is_rival =
        |other: &DraftRule| other.label != rule.label && other.source == rule.source && endings(other) == endings(rule);
    let mut alone = draft.clone();
    alone.rules[at].trigger.clear();
    alone.rules.retain(|other| !is_rival(other));
    alone
}

fn simpler_rules(rule: &DraftRule) -> Vec<DraftRule> {
    let mut rules = Vec::new();
    for at in 0..rule.updates.len() {
        let mut less = rule.clone();
        less.updates.remove(at);
        rules.push(less);
    }
    rules.push(DraftRule { target: "done".into(), ..rule.clone() });
    rules
}

//! The spec fuzzer passes the harness as it is, and catches faults that are put into the derivation.

use super::{Campaign, CampaignReport, HarnessFault};
use crate::check::Budget;
use crate::spec::{Code, Meta, Rule, RuleState};
use crate::term::{Arena, Id};
use crate::{RandomSpec, Spec};
use std::sync::Arc;

fn campaign(specs: u64, derivation: fn(&Spec) -> Spec) -> CampaignReport {
    let budget = Budget { cases: Some(specs), time: None, seed: Some(1), jobs: Some(2) };
    Campaign { budget, cancel: Default::default() }.run_derived(derivation, |_| {}).unwrap()
}

fn with_rules(spec: &Spec, change: fn(&mut Arena, &mut Rule)) -> Spec {
    let mut language = (*spec.0).clone();
    language.rules.iter_mut().for_each(|rule| change(&mut language.arena, rule));
    Spec(Arc::new(language))
}

/// Each update sees those before it.
fn sequential(arena: &mut Arena, rule: &mut Rule) {
    for later in 1..rule.updates.len() {
        let (before, rest) = rule.updates.split_at_mut(later);
        rest[0].expanded = arena.replace(rest[0].expanded, &mut |arena, id| {
            let read = (arena.head(id) == Meta::At(rule.base).head()).then(|| arena.args(id)[0])?;
            before.iter().rfind(|update| update.variable == read).map(|update| update.expanded)
        });
    }
}

/// The outputs of the first two premises change places.
fn confused(arena: &mut Arena, rule: &mut Rule) {
    let [first, second, ..] = &rule.premises[..] else { return };
    let pair = [RuleState::Output(first.param), RuleState::Output(second.param)];
    let other = |state: RuleState| pair.iter().position(|&own| own == state).map_or(state, |at| pair[1 - at]);
    let mut swap = |term: Id| {
        arena.replace(term, &mut |arena, id| {
            let Some(Meta::At(state)) = Meta::at_root(arena, id) else { return None };
            let inner = arena.operands(id)[0];
            Some(arena.node(Meta::At(other(state)).head(), arena.kind(id), &[inner]))
        })
    };
    rule.base = other(rule.base);
    rule.guard = swap(rule.guard);
    rule.updates.iter_mut().for_each(|update| update.expanded = swap(update.expanded));
}

/// The shrunk spec on which a law breaks.
fn caught(derivation: fn(&Spec) -> Spec) -> Spec {
    let failure = campaign(2000, derivation).failure.expect("the fault is caught");
    assert!(matches!(failure.fault, HarnessFault::BrokenLaw(_)), "{}", failure.text);
    let spec = Spec::parse(&failure.text).unwrap();
    assert!(spec.lint().is_empty() && spec.0.operators.len() <= 4, "it is not small:\n{}", failure.text);
    spec
}

#[test]
fn random_specs_pass() {
    let report = campaign(300, Spec::clone);
    assert!(report.ok(), "{}", report.failure.map_or(String::new(), |failure| failure.text));
    assert!(report.laws.len() >= 12, "{:?}", report.laws);
    let errors = Code::ALL.iter().take_while(|&&code| code != Code::BeyondPaper);
    assert!(errors.into_iter().all(|code| report.codes.contains_key(code.name())), "{:?}", report.codes);
}

#[test]
fn a_sequential_update_is_caught() {
    let spec = caught(|spec| with_rules(spec, sequential));
    assert_eq!(spec.0.rules.iter().map(|rule| rule.updates.len()).max(), Some(2));
}

#[test]
fn a_confusion_of_two_premises_is_caught() {
    let spec = caught(|spec| with_rules(spec, confused));
    assert_eq!(spec.0.rules.iter().map(|rule| rule.premises.len()).max(), Some(2));
}

#[test]
fn shrinking_stays_in_the_format() {
    for simpler in RandomSpec::new(3).shrink().take(100) {
        assert!(simpler.spec().unwrap().lint().iter().all(|diagnostic| !diagnostic.is_error()), "{simpler}");
    }
}

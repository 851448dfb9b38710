//! The laws about the derivation hold by the paper's theorem, so here the derivation is broken to see them fail.

use super::{Report, Status};
use crate::Spec;
use crate::spec::{Language, Rule};
use std::sync::Arc;

/// Checks one law of While, with a symbolic side that comes from a changed rule.
fn with_changed_rule(law: &str, label: &str, change: impl Fn(&mut Rule, &mut Language)) -> Report {
    let spec = Spec::bundled("while").unwrap();
    let mut broken = Language::clone(&spec.0);
    let place = broken.rules.iter().position(|rule| &*rule.label == label).unwrap();
    let mut rule = broken.rules[place].clone();
    change(&mut rule, &mut broken);
    broken.rules[place] = rule;
    crate::check(&spec).derivation(Spec(Arc::new(broken))).laws([law]).seed(1).execute().unwrap()
}

#[track_caller]
fn assert_fails(report: &Report, law: &str, most_nodes: u64) {
    assert!(!report.ok(), "{report}");
    assert_eq!(report.laws().iter().find(|own| own.name() == law).unwrap().status(), Status::Failed);
    assert_eq!(report.findings()[0].law(), law);
    assert!(report.findings()[0].nodes() <= most_nodes, "{report}");
}

#[test]
fn an_output_that_starts_from_the_wrong_state_breaks_the_laws_that_see_outputs() {
    for law in ["meta-subst", "literal-agreement", "step-correct", "step-complete", "run-correct", "run-complete"] {
        assert_fails(&with_changed_rule(law, "seq-0", |rule, _| rule.base = 0), law, 5);
    }
}

#[test]
fn a_lost_trigger_breaks_the_laws_about_overlap() {
    for law in ["pc-disjoint", "run-disjoint", "literal-agreement"] {
        assert_fails(&with_changed_rule(law, "if-F", |rule, _| rule.guard = crate::term::Id::TRUE), law, 4);
    }
}

#[test]
fn a_lost_rule_breaks_the_laws_about_coverage() {
    for law in ["pc-coverage", "step-complete", "run-complete"] {
        assert_fails(&with_changed_rule(law, "while-F", |rule, _| rule.guard = crate::term::Id::FALSE), law, 3);
    }
}

#[test]
fn an_unchanged_derivation_passes() {
    let report = with_changed_rule("literal-agreement", "skip", |_, _| {});
    assert!(report.ok(), "{report}");
}

//! The laws about the derivation hold by the paper's theorem, so here the derivation is broken to see them fail.

use super::{Check, Report, Status};
use crate::Spec;
use crate::spec::{LanguageDef, Rule, RuleState};
use std::sync::Arc;

/// Checks one law of While, with a symbolic side that comes from a changed rule.
fn with_changed_rule(law: &str, label: &str, change: impl Fn(&mut Rule, &mut LanguageDef)) -> Report {
    let spec = Spec::bundled("while").unwrap();
    let mut broken = LanguageDef::clone(&spec.0);
    let place = broken.rules.position(|rule| &*rule.label == label).unwrap();
    let mut rule = broken.rules[place].clone();
    change(&mut rule, &mut broken);
    broken.rules[place] = rule;
    let check = Check { derivation: Some(Spec(Arc::new(broken))), ..crate::check(&spec) };
    check.laws([law]).seed(1).execute().unwrap()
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
        assert_fails(&with_changed_rule(law, "seq-0", |rule, _| rule.base = RuleState::Input), law, 5);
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

#[test]
fn a_gap_that_the_lint_missed_is_a_finding() {
    let mut language = LanguageDef::clone(&Spec::bundled("while").unwrap().0);
    let lost = language.rules.position(|rule| &*rule.label == "while-F").unwrap();
    language.operators.iter_mut().for_each(|operator| operator.rules.retain(|&rule| rule != lost));
    language.linted = Vec::new().into();
    let report = crate::check(&Spec(Arc::new(language))).laws(["definedness"]).seed(1).execute().unwrap();
    assert_fails(&report, "rule-partition", 3);
}

#[test]
fn huge_rules_get_fewer_cases_by_default_and_a_warning() {
    let sum = vec!["x"; 1000].join(" + ");
    let text = format!("language Huge\nvars x: Int\nop grow \"grow\"\nrule grow: (grow, s) => s[x := s({sum})]");
    let spec = Spec::parse(&text).unwrap();
    let check = || crate::check(&spec).laws(["pc-coverage"]).seed(1);
    let usual = check().execute().unwrap();
    let asked = check().cases(200).execute().unwrap();
    assert!(usual.ok() && (1900..2100).contains(&usual.cases()), "{usual}");
    assert!(usual.warnings.iter().any(|warning| warning.contains("the rules are so large")), "{usual}");
    assert_eq!((asked.cases(), asked.warnings.len()), (200, 0), "{asked}");
}

//! The laws under choice, each against an engine that serves slightly other rules.

use crate::mock::mock;
use crate::support::changed_spec;
use crate::{check, finding, laws, passes};
use serde_json::Value;

const OR_LEFT: &str = "rule or-left:  (or(p, q), s) -> (p, s)";
const OR_RIGHT: &str = "rule or-right: (or(p, q), s) -> (q, s)";
const HAVOC: &str = "s[v := n]  for any n: Int";

fn against(from: &str, to: &str, ops: &str, cases: u32) -> crate::support::Output {
    let folder = tempfile::tempdir().unwrap();
    let changed = changed_spec(folder.path(), "guarded", from, to);
    check("guarded", &mock(&changed, &format!("ops={ops}")), cases, &[])
}

fn law_broken(from: &str, to: &str, ops: &str) -> Value {
    finding(against(from, to, ops, 3000))["law"].clone()
}

#[test]
fn choices_may_come_in_any_order() {
    let (written, swapped) = (format!("{OR_LEFT}\n{OR_RIGHT}"), format!("{OR_RIGHT}\n{OR_LEFT}"));
    let report = passes(against(&written, &swapped, "step,explore,concrete-step,run", 300));
    for law in ["step-complete", "step-correct", "run-complete", "run-correct", "concrete-agreement"] {
        assert!(laws(&report, "passed").contains(&law), "{law}");
    }
}

#[test]
fn a_lost_choice_is_incomplete() {
    assert_eq!(law_broken(OR_RIGHT, "", "step"), "step-complete");
    assert_eq!(law_broken(OR_RIGHT, "", "explore"), "run-complete");
    assert_eq!(law_broken(HAVOC, "s[v := 0]", "step"), "step-complete");
    assert_eq!(law_broken(HAVOC, "s[v := 0]", "explore"), "run-complete");
}

#[test]
fn a_choice_too_many_is_incorrect() {
    let more = format!("rule or-neither: (or(p, q), s) => s[x := s(x) + 1]\n{OR_LEFT}");
    assert_eq!(law_broken(OR_LEFT, &more, "step"), "step-correct");
    assert_eq!(law_broken(OR_LEFT, &more, "explore"), "run-correct");
    assert_eq!(law_broken(OR_LEFT, &more, "concrete-step"), "concrete-agreement");
    assert_eq!(law_broken(OR_LEFT, &more, "run"), "concrete-agreement");
}

#[test]
fn an_interpreter_needs_only_one_of_the_choices() {
    for (from, to) in [(OR_LEFT, ""), (HAVOC, "s[v := 1000003]")] {
        let report = passes(against(from, to, "concrete-step,run", 300));
        assert!(laws(&report, "passed").contains(&"concrete-agreement"));
    }
}

#[test]
fn a_symbol_that_stands_for_another_value_is_no_finding() {
    let output = against(HAVOC, "s[v := n + 1000003]  for any n: Int", "step,explore", 300);
    assert_eq!(output.json()["failures"], Value::Array(Vec::new()));
}

//! No way of avoiding work ends as a plain pass, alone or with another, in any mode.

use crate::mock::mock;
use crate::{check, passes, text};
use serde_json::Value;

const WAYS: [&str; 6] = ["refuse", "cut", "drop", "omit", "huge", "huge-state"];
const MODES: [&str; 3] = ["exact", "under", "over"];
const OPERATIONS: [&str; 2] = ["explore", "step"];
/// What an engine avoids, and what that leaves untested.
const TARGETS: [(&str, &str); 3] = [("while", "while-T"), ("error", "error"), ("%", "%")];
const CASES: u32 = 300;
/// An interpreter gets few states of each case.
const INTERPRETER_CASES: u32 = 1500;

fn report(quirks: &str) -> Value {
    let cases = if quirks.contains("ops=run") || quirks.contains("ops=concrete") { INTERPRETER_CASES } else { CASES };
    check("division", &mock("division", &format!("may-cut {quirks}")), cases, &["--min-decided", "0"]).json()
}

/// The run fails, or it is partial and names each of these.
fn assert_is_noticed(quirks: &str, names: &[&str]) {
    let report = report(quirks);
    let untested: Vec<&str> = report["untested"].as_array().unwrap().iter().map(|item| text(&item["name"])).collect();
    let is_named = report["verdict"] == "partial" && names.iter().all(|name| untested.contains(name));
    assert!(report["verdict"] == "failed" || is_named, "{quirks}: {} {}", report["verdict"], report["untested"]);
}

/// To leave out the state of a path that ends in an error is right if nothing was written before it.
fn changes_nothing(operation: &str, way: &str, target: &str) -> bool {
    operation == "step" && way == "omit" && target == "error"
}

#[test]
fn with_nothing_avoided_it_passes() {
    for operation in ["explore", "step", "simplify", "substitute", "evaluate", "run", "concrete-step"] {
        for mode in MODES {
            let report = report(&format!("ops={operation} mode={mode}"));
            assert_eq!(
                report["verdict"], "passed",
                "{operation}, {mode}: {} {}",
                report["untested"], report["warnings"]
            );
        }
    }
}

#[test]
fn each_way_alone_is_noticed() {
    for operation in OPERATIONS {
        for mode in MODES {
            for way in WAYS {
                for (target, name) in TARGETS {
                    if !changes_nothing(operation, way, target) {
                        assert_is_noticed(&format!("ops={operation} mode={mode} shirks={way}:{target}"), &[name]);
                    }
                }
            }
        }
    }
}

#[test]
fn each_pair_of_ways_is_noticed() {
    let mut targets = TARGETS.iter().cycle();
    let mut operations = OPERATIONS.iter().cycle();
    for mode in MODES {
        for (place, first) in WAYS.iter().enumerate() {
            for second in &WAYS[place + 1..] {
                let operation = operations.next().unwrap();
                let [(one, name), (other, other_name)] = [(); 2].map(|()| *targets.next().unwrap());
                if !changes_nothing(operation, first, one) && !changes_nothing(operation, second, other) {
                    let quirks = format!("ops={operation} mode={mode} shirks={first}:{one},{second}:{other}");
                    assert_is_noticed(&quirks, &[name, other_name]);
                }
            }
        }
    }
}

#[test]
fn an_interpreter_or_a_simplifier_that_avoids_work_is_noticed() {
    for (operation, targets) in [("run", &TARGETS[..]), ("concrete-step", &TARGETS), ("simplify", &TARGETS[2..])] {
        for way in ["refuse", "huge"] {
            for (target, name) in targets {
                assert_is_noticed(&format!("ops={operation} shirks={way}:{target}"), &[name]);
            }
        }
    }
}

#[test]
fn one_operation_does_not_make_up_for_another() {
    // Only `explore` can cut, and `step` decides every loop.
    let quirks = "may-cut ops=step,explore shirks=cut:error";
    let report =
        check("division", &mock("division", quirks), CASES, &["--law", "run-complete", "--law", "run-correct"]);
    assert_ne!(report.json()["verdict"], "passed");
    assert_eq!(passes(check("division", &mock("division", "ops=step,explore"), CASES, &[]))["verdict"], "passed");
}

//! `run` and `explore` on programs that choose.

use crate::support::engines::text;
use crate::support::exploring::{example, explore, paths};

use crate::support::{Output, Schema, changed_spec, number, syncrete};
use serde_json::{Value, json};
use std::collections::BTreeSet;

fn run(spec: &str, program: &str, args: &[&str]) -> Output {
    syncrete(&[&["run", spec, "-e", program, "--format", "json"], args].concat())
}

fn values_of<'a>(results: &'a [Value], name: &str) -> BTreeSet<&'a str> {
    results.iter().map(|result| text(&result["state"][name])).collect()
}

/// Threads that each change `x` three times, in ways that do not commute.
fn racing(threads: usize) -> String {
    let thread = |place| format!("{{ x := 2 * x + {place}; x := 3 * x + {place}; x := 5 * x + {place} }}");
    (1..=threads).map(thread).collect::<Vec<_>>().join(" par ")
}

#[test]
fn each_side_of_par_has_choices_of_its_own() {
    let report = explore("parallel", "{ x := 1 or x := 2 } par y := x", &[]);
    Schema::named("explore").check(&report);
    assert!(paths(&report).iter().any(|path| path["state"]["x"] == "2" && path["state"]["y"] == "2"), "{report}");
    assert!(paths(&report).iter().all(|path| path["confirmed"] == true), "{report}");
}

#[test]
fn the_seed_picks_a_run_and_a_schedule_names_one() {
    let program = "x := 1 or x := 2 or x := 3";
    let runs: Vec<Value> = (0..24).map(|seed| run("guarded", program, &["--seed", &seed.to_string()]).json()).collect();
    assert_eq!(values_of(&runs, "x"), BTreeSet::from(["1", "2", "3"]));
    let all = run("guarded", program, &["--all"]).json();
    assert_eq!(values_of(all["results"].as_array().unwrap(), "x"), values_of(&runs, "x"));
    for result in all["results"].as_array().unwrap() {
        let again = run("guarded", program, &["--schedule", text(&result["schedule"])]).json();
        Schema::named("run").check(&again);
        assert_eq!(again["state"], result["state"]);
    }
}

#[test]
fn a_schedule_that_does_not_fit_is_an_error() {
    for schedule in ["left", "nonsense", "or-left; or-left", "n=1"] {
        let output = run("parallel", "x := 1 or x := 2", &["--schedule", schedule]);
        assert_eq!(output.status, 2, "{output:#?}");
        assert!(output.stderr.contains("schedule"), "{output:#?}");
    }
}

#[test]
fn all_says_what_it_has_left_out() {
    let spinning = run("parallel", "while x = 0 do skip par x := 1", &["--all"]).json();
    Schema::named("run").check(&spinning);
    assert_eq!((&spinning["may_never_end"], &spinning["complete"]), (&json!(true), &json!(true)));
    let any = run("guarded", "havoc x; assume x = 77", &["--all"]).json();
    Schema::named("run").check(&any);
    assert_eq!(any["complete"], false);
    assert!(values_of(any["results"].as_array().unwrap(), "x").contains("77"), "{any}");
}

#[test]
fn two_havocs_are_two_symbols() {
    let report = explore("guarded", "havoc x; havoc y; assert x = y", &["--find", "failed"]);
    let failed = run("guarded", "havoc x; havoc y; assert x = y", &["--schedule", text(&report["find"]["schedule"])]);
    assert_eq!(failed.json()["outcome"], "failed");
}

#[test]
fn the_lock_of_peterson_excludes() {
    let report = explore("parallel", &example("peterson"), &["--find", "failed"]);
    assert_eq!((&report["find"]["status"], &report["complete"]), (&json!("none"), &json!(true)));
}

#[test]
fn a_broken_lock_has_a_schedule_that_run_follows() {
    let program = example("peterson-bug");
    let report = explore("parallel", &program, &["--find", "failed"]);
    Schema::named("explore").check(&report);
    let followed = run("parallel", &program, &["--schedule", text(&report["find"]["schedule"])]).json();
    assert_eq!((&followed["outcome"], &followed["state"]["inside"]), (&json!("failed"), &json!("2")));
}

#[test]
fn threads_that_share_nothing_join_in_one_path() {
    let thread = |name| format!("{{ {name} := {name} + 1; {name} := {name} * 2; {name} := {name} - 3 }}");
    let report = explore("parallel", &["x", "y", "z"].map(thread).join(" par "), &[]);
    assert_eq!((paths(&report).len(), &report["complete"]), (1, &json!(true)));
    assert!(number(&report["joined"]) > 0);
}

#[test]
fn too_many_interleavings_are_a_counted_cut() {
    let all = run("parallel", &racing(12), &["--all", "--fuel", "5000"]).json();
    Schema::named("run").check(&all);
    assert!(all["complete"] == false && number(&all["cut"]) > 0, "{}", all["reason"]);
    let report = explore("parallel", &racing(12), &["--paths", "50"]);
    assert!(report["complete"] == false && number(&report["cuts"][0]["paths"]) > 0, "{}", report["cuts"]);
}

#[test]
fn a_program_that_grows_for_ever_is_cut() {
    let folder = tempfile::tempdir().unwrap();
    let spec =
        changed_spec(folder.path(), "parallel", "(or(p, q), s) -> (q, s)", "(or(p, q), s) -> (seq(or(p, q), q), s)");
    let all = run(&spec, "assert false or skip", &["--all", "--fuel", "50000"]).json();
    assert!(all["complete"] == false && number(&all["cut"]) > 0, "{all}");
}

#[test]
fn a_probability_after_a_choice_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("both.sos");
    let items = "nondet op or(p: Stmt, q: Stmt) \"p or q\"\n\
        rule or-1: (or(p, q), s) -> (p, s)\nrule or-2: (or(p, q), s) -> (q, s)";
    std::fs::write(&file, format!("language Both\nextends \"sampling\"\n{items}\n")).unwrap();
    let output = syncrete(&["explore", &file.to_string_lossy(), "-e", "x := 1 or x := 2", "--query", "x = 1"]);
    assert!(output.status == 2 && output.stderr.contains("bounds"), "{output:#?}");
}

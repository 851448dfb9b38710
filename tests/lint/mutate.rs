//! `syncrete mutate`.

use crate::support::{languages_with_statements, number, project, serve, syncrete, syncrete_in};
use serde_json::Value;
use std::collections::BTreeSet;

const CLAMP: &str = r#"language Clamp extends "while"
op clamp(v: var Int, e: Int)  "clamp v to e"
rule over:  (clamp(v, e), s) => s[v := s(e), z := s(z + 1)]  when e < v
rule under: (clamp(v, e), s) => s                            when v <= e
example lowered: "clamp x to 3" from {x: 5} ends done {x: 3}
"#;

fn mutate(text: &str, args: &[&str]) -> (i32, Value) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.sos"), text).unwrap();
    let output =
        syncrete_in(folder.path(), &[&["mutate", "t.sos", "--cases", "400", "--format", "json"], args].concat());
    (output.status, output.json())
}

/// The values that the mutants have under `key`.
fn values<'a>(report: &'a Value, key: &str) -> BTreeSet<&'a str> {
    report["mutants"].as_array().unwrap().iter().filter_map(|mutant| mutant[key].as_str()).collect()
}

fn mutant<'a>(report: &'a Value, change: &str) -> &'a Value {
    let found = report["mutants"].as_array().unwrap().iter().find(|mutant| mutant["change"] == change);
    found.unwrap_or_else(|| panic!("{report:#}"))
}

#[test]
fn the_bundled_specs_of_statements_leave_no_survivor() {
    for file in languages_with_statements() {
        let report = syncrete(&["mutate", &file, "--cases", "300", "--format", "json"]).json();
        assert_eq!(report["survivors"], 0, "{file}: {:?}", values(&report, "example"));
        // A rule that few cases reach gets the default number.
        let rare = report["mutants"].as_array().unwrap().iter().filter(|mutant| mutant["reached_only"].is_number());
        let rare: BTreeSet<&str> = rare.filter_map(|mutant| mutant["rule"].as_str()).collect();
        assert_eq!(report["ok"], rare.is_empty(), "{file}");
        for rule in rare {
            let output = syncrete(&["mutate", &file, "--rule", rule]);
            assert!(output.status == 0 && output.stdout.contains("passed: no survivor"), "{}", output.stdout);
        }
    }
}

#[test]
fn pasting_the_examples_leaves_no_survivor() {
    let (status, report) = mutate(CLAMP, &["--rule", "over,under"]);
    assert_eq!((status, values(&report, "rule")), (1, ["over", "under"].into()));
    assert_eq!(mutant(&report, "the rule is left out")["noticed_by"], "rule-gap");
    assert_eq!(mutant(&report, "the trigger `e < v` becomes `e <= v`")["noticed_by"], "rule-overlap");
    assert_eq!(mutant(&report, "the trigger changes places with that of `under`")["noticed_by"], "example");
    let boundary = mutant(&report, "the trigger `e < v` becomes `e <= v`, and `under` takes the rest");
    assert_eq!((&boundary["status"], &boundary["program"]), (&"survived".into(), &"clamp x to x".into()));

    let pasted = values(&report, "example").into_iter().fold(CLAMP.to_string(), |text, line| text + line + "\n");
    let (status, again) = mutate(&pasted, &["--rule", "over,under"]);
    assert_eq!((status, &again["survivors"]), (0, &0.into()), "{again:#}");
}

#[test]
fn a_propagate_is_mutated_like_the_rule_that_it_stands_for() {
    let text = r#"language Halt extends "while" final halted op halt rule halt: (halt, s) -> (halted, s)
        propagate halted through seq"#;
    let (_, report) = mutate(text, &["--rule", "seq-halted"]);
    let swallowed = mutant(&report, "the target `halted` becomes `done`");
    assert_eq!((&swallowed["program"], &swallowed["line"]), (&"halt; skip".into(), &2.into()));
}

#[test]
fn a_spec_that_fails_as_it_stands_is_not_mutated() {
    let (status, report) = mutate(&CLAMP.replace("{x: 3}", "{x: 4}"), &[]);
    assert!(status == 1 && report["failures"][0]["law"] == "example" && report["mutants"].is_null(), "{report:#}");
    let output = syncrete(&["mutate", "while", "--rule", "asign"]);
    assert!(output.status == 2 && output.stderr.contains("did you mean `assign`?"), "{output:#?}");
}

#[test]
fn an_engine_tells_apart_what_the_examples_miss() {
    let engine = serve("t.sos");
    let (_, report) = mutate(CLAMP, &["--rule", "under", "--engine", &engine]);
    let mutants = report["mutants"].as_array().unwrap();
    let survivors: Vec<&Value> = mutants.iter().filter(|mutant| mutant["status"] == "survived").collect();
    assert!(!survivors.is_empty() && survivors.iter().all(|mutant| mutant["engine"].is_string()), "{report:#}");
    assert!(mutant(&report, "the rule is left out")["engine"].is_null());
}

#[test]
fn the_manual_shows_what_is_printed() {
    let (page, folder) = (std::fs::read_to_string(project("docs/fuzzing.md")).unwrap(), tempfile::tempdir().unwrap());
    let block = |start: &str| page.split_once(start).unwrap().1.split("```").next().unwrap();
    std::fs::write(folder.path().join("clamp.sos"), block("```sos\n")).unwrap();
    let (command, shown) = block("```console\n$ syncrete ").split_once('\n').unwrap();
    assert_eq!(syncrete_in(folder.path(), &command.split(' ').collect::<Vec<_>>()).stdout, shown);
}

const SPIN: &str = r#"language Spin extends "while"
op wait(v: var Int) "wait v"
rule stay: (wait(v), s) -> (wait(v), s) when v < 0
rule go:   (wait(v), s) => s            when otherwise
example ok: "wait x" from {x: 3} ends done {x: 3}
"#;

#[test]
fn a_run_that_ends_is_told_from_one_that_never_does() {
    let (status, report) = mutate(SPIN, &["--rule", "stay"]);
    assert!(status == 1 && !values(&report, "status").contains("alike"), "{report:#}");
    let ends = mutant(&report, "the target `wait(v)` becomes `done`");
    assert_eq!((&ends["status"], &ends["never_ends"]), (&"survived".into(), &r#""wait x" from {x: -1}"#.into()));
    assert!(ends["example"].is_null());
    let spins = mutant(&report, "the trigger `v < 0` becomes `v <= 0`");
    assert!(spins["never_ends"].is_null() && spins["example"].is_string(), "{spins:#}");
}

#[test]
fn a_run_that_is_only_long_is_not_taken_for_an_endless_one() {
    let slow = r#"language Slow extends "while" op drain(v: var Int)
        rule down: (drain(v), s) -> (drain(v), s[v := s(v - 1)]) when 0 < v
        rule end:  (drain(v), s) => s[v := s(0)] when otherwise"#;
    let (_, report) = mutate(slow, &["--rule", "down"]);
    assert!(values(&report, "never_ends").is_empty(), "{report:#}");
}

#[test]
fn a_search_that_hardly_reached_the_fault_says_so() {
    let operator = |at| format!("op o{at}(v: var Int) rule r{at}: (o{at}(v), s) => s[v := s(v + {at})]\n");
    let large = format!("language Large extends \"while\"\n{}", (0..600).map(operator).collect::<String>());
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.sos"), large).unwrap();
    let args = ["mutate", "t.sos", "--rule", "r599", "--cases", "1"];

    let text = syncrete_in(folder.path(), &args);
    assert!(text.status == 1 && text.stdout.contains("failed: the run tried too little"), "{text:#?}");
    let report = syncrete_in(folder.path(), &[&args[..], &["--format", "json"]].concat()).json();
    assert!(report["ok"] == false && number(&report["tried_too_little"]) > 0, "{report:#}");
    let dropped = mutant(&report, "the output `s[v := s(v + 599)]` becomes `s`");
    assert!(dropped["status"] == "alike" && number(&dropped["reached_only"]) < 20, "{dropped:#}");
}

#[test]
fn a_fault_that_no_case_could_reach_asks_for_no_more_cases() {
    let text = r#"language Idle extends "while"
        fun unused(n: Int): Int = n + 1
        fun inner(n: Int): Int = n + 1
        fun outer(n: Int): Int = inner(n) * 0
        op f(v: var Int)
        rule never:  (f(v), s) => s[v := s(1)] when v < v
        rule always: (f(v), s) => s[v := s(outer(v))] when otherwise"#;
    let (_, report) = mutate(text, &["--rule", "unused,inner,never"]);
    assert_eq!((&report["tried_too_little"], values(&report, "rule").len()), (&0.into(), 3), "{report:#}");
}

#[test]
fn the_bundled_machines_leave_no_survivor_in_a_rule_of_each_kind() {
    for (spec, rules) in [("rv32im", "slt,addi,lh,lh-code,sw,bltu-T,jalr"), ("evm", "PUSH3,DUP2,SWAP2,MOD,JUMP,larger")]
    {
        let report = syncrete(&["mutate", spec, "--rule", rules, "--cases", "400", "--format", "json"]).json();
        assert_eq!(report["survivors"], 0, "{spec}: {:?}", values(&report, "example"));
        assert!(values(&report, "noticed_by").contains("example"));
    }
}

#[test]
fn a_mutant_of_a_machine_is_told_by_its_result_or_by_an_undefined_operation() {
    let text = r#"language Stack  vars stack: Array<Int> = []  vars x: Int  final lost  code at 0 else lost
        op grow  rule grow: (grow, s) => s[stack := s(push(stack, 0))] when len(stack) < 9
                 rule full: (grow, s) -> (lost, s) when otherwise
        op peek  rule peek: (peek, s) => s[x := s(ite(0 < len(stack), stack[0], 0))]"#;
    let (status, report) = mutate(text, &["--rule", "grow,peek"]);
    assert_eq!(status, 1);
    let larger = mutant(&report, "the trigger `len(stack) < 9` becomes `len(stack) < 10`");
    assert!(larger["example"].as_str().unwrap().contains("from {stack: [0; 9]} ends lost"), "{larger}");
    let unguarded = "the output `s[x := s(ite(0 < len(stack), stack[0], 0))]` becomes `s[x := s(stack[0])]`";
    assert_eq!(mutant(&report, unguarded)["noticed_by"], "definedness");
}

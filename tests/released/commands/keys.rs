//! Runs that between them write every JSON key of every command.

use super::shape::assert_shape;
use crate::support::{Folder, items, parse_json, serve};
use serde_json::{Value as Json, json};

#[track_caller]
fn json_of(folder: &Folder, line: &str, more: &[&str], status: i32) -> Json {
    folder.run(&format!("{line} --format json"), more).exits(status).json()
}

/// Reports on one spec, from each command that writes one.
fn reports(folder: &Folder) -> Vec<Json> {
    let wrong = serve("probes/swapped.sos");
    vec![
        json_of(folder, "check while --cases 64 --seed 1", &[], 0),
        json_of(folder, "check while --cases 64 --shard 1/2", &[], 0),
        json_of(folder, "check probes/claim.sos --seed 1", &[], 1),
        json_of(folder, "check probes/example.sos --cases 8 --seed 1", &[], 1),
        json_of(folder, "check probes/rule-gap.sos", &[], 1),
        json_of(folder, "check while --seed 1 --cases 5000 -j 1 --no-corpus", &["--engine", &wrong], 1),
        json_of(folder, "replay while samples/step.case", &[], 0),
        json_of(folder, "replay while samples/step.case", &["--engine", &serve("probes/rarely-wrong.sos")], 1),
        json_of(folder, "replay while probes/branch.case --law run-correct", &["--engine", &wrong], 1),
        json_of(folder, "merge samples/shard-1.json samples/shard-2.json", &[], 1),
        json_of(folder, "merge samples/engine.json", &[], 1),
        json_of(folder, "fuzz while --cases 64 --seed 1", &[], 0),
        json_of(folder, "fuzz probes/rule-gap.sos", &[], 1),
        json_of(folder, "mutate probes/rule-gap.sos", &[], 1),
    ]
}

#[test]
fn check_replay_merge_and_fuzz() {
    let folder = Folder::new();
    let mut reports = reports(&folder);
    let several = [
        json_of(&folder, "check while arrays --cases 32 --seed 1", &[], 0),
        json_of(&folder, "check while probes/rule-gap.sos probes/example.sos --cases 32 --seed 1", &[], 1),
    ];
    for sum in &several {
        reports.extend_from_slice(items(&sum["reports"]));
    }
    assert_shape("report", &reports);
    assert_shape("reports", &several);
}

#[test]
fn observations() {
    let folder = Folder::new();
    folder.run("check while --cases 8 --seed 1 --observations lines", &[]).exits(0);
    let mut lines: Vec<Json> = folder.read("lines").lines().map(parse_json).collect();
    lines.retain(|line| line["type"] == "test_case");
    assert_shape("observations", &lines);
}

#[test]
fn lint() {
    let folder = Folder::new();
    let outputs = [
        json_of(&folder, "lint while arrays", &[], 0),
        json_of(&folder, "lint probes/dead-rule.sos", &[], 0),
        json_of(&folder, "lint probes/rule-gap.sos", &[], 1),
        json_of(&folder, "lint division --strict", &[], 1),
    ];
    assert_shape("lint", &outputs);
    assert!(items(&outputs[0]["specs"][0]["proved"]).contains(&json!("while")));
    assert!(items(&outputs[2]["diagnostics"]).iter().any(|it| it["code"] == "rule-gap" && it["severity"] == "error"));
}

#[test]
fn run() {
    let folder = Folder::new();
    let outputs = [
        json_of(&folder, "run while --trace", &["-e", "x := 1; skip"], 0),
        json_of(&folder, "run while --fuel 10", &["-e", "while true do skip"], 0),
        json_of(&folder, "run sampling --seed 1", &["-e", "x ~ rnd"], 0),
    ];
    assert_shape("run", &outputs);
}

#[test]
fn explore() {
    let folder = Folder::new();
    let explore = |line: &str, more: &[&str]| json_of(&folder, &format!("explore {line} --solver none"), more, 0);
    let geometric = "c ~ flip(0.5); while c do { x := x + 1; c ~ flip(0.5) }";
    let outputs = [
        explore("while --paths 3", &["-e", "while 0 < x do x := x - 1"]),
        explore("division --find error", &["-e", "x := 1 / y"]),
        explore("division --find error", &["-e", "x := 1"]),
        explore("observe --query c", &["-e", "c ~ flip(0.5); observe c"]),
        explore("observe --query x=1 --set x=0 --paths 4", &["-e", geometric]),
        explore("observe --query x=1", &["-e", "c ~ flip(0.5)"]),
        explore("probes/darts.sos --query c", &["-e", "dart c"]),
        explore("probes/darts.sos --steps 8", &["-e", "dart c; while c do skip"]),
    ];
    assert_shape("explore", &outputs);
}

#[test]
fn fuzz_of_random_specs() {
    assert_shape("fuzz", &[json_of(&Folder::new(), "fuzz --cases 3 --seed 1", &[], 0)]);
}

#[test]
fn mutate() {
    let folder = Folder::new();
    let survived = json_of(&folder, "mutate probes/untested.sos --rule bump --cases 200", &[], 1);
    assert!(items(&survived["mutants"]).iter().any(|mutant| mutant["status"] == "survived"));

    // A later release may seed faults that the examples of While do not notice.
    let output = folder.run("mutate while --rule assign --cases 64 -j 1 --format json --engine", &[&serve("while")]);
    let noticed = output.json();
    output.exits(if noticed["ok"] == true { 0 } else { 1 });
    assert!(items(&noticed["mutants"]).iter().any(|mutant| mutant["status"] == "noticed"));
    assert_shape("mutate", &[survived, noticed]);
}

#[test]
fn bench() {
    let folder = Folder::new();
    let line = "bench while --time 0.001 --threshold 1e6";
    let first = json_of(&folder, line, &["--save", "base.json"], 0);
    let same = json_of(&folder, line, &["--baseline", "base.json"], 0);

    let mut baseline = parse_json(&folder.read("base.json"));
    assert_shape("baseline", std::slice::from_ref(&baseline));
    baseline["measures"][0]["nodes"] = json!([1, 1]);
    folder.write("smaller.json", &baseline.to_string());
    let worse = json_of(&folder, line, &["--baseline", "smaller.json"], 1);
    assert_shape("bench", &[first, same, worse]);
}

#[test]
fn serve_answers_each_operation() {
    let x = json!(["var", "x"]);
    let program = json!(["assign", x, ["+", x, ["int", "1"]]]);
    let state = json!({"x": ["int", "1"], "y": ["int", "0"], "z": ["int", "0"]});
    let requests = [
        json!({"op": "hello", "id": 0, "protocol": 1}),
        json!({"op": "step", "id": 1, "program": program, "state": state, "pc": ["bool", true]}),
        json!({"op": "explore", "id": 2, "program": program, "unroll": 1}),
        json!({"op": "concrete-step", "id": 3, "program": program, "state": state}),
        json!({"op": "run", "id": 4, "program": program, "state": state}),
        json!({"op": "substitute", "id": 5, "term": x, "state": state}),
        json!({"op": "simplify", "id": 6, "term": x}),
        json!({"op": "simplify", "id": 7, "term": ["var", "unknown"]}),
    ];
    let input: String = requests.iter().map(|request| format!("{request}\n")).collect();
    let output = Folder::new().run_with_input("serve while", &[], &input).exits(0);
    let replies: Vec<Json> = output.stdout.lines().map(parse_json).collect();
    assert_shape("serve", &replies);
    assert_eq!(replies[0]["protocol"], 1);
    assert_eq!(replies[1]["next"][0]["program"], json!(["done"]));
    assert_eq!(replies[2]["paths"][0]["outcome"], "done");
    assert_eq!(replies[3]["state"]["x"], json!(["int", "2"]));
    assert_eq!(replies[4]["outcome"], "done");
    assert_eq!(replies[5]["term"], json!(["int", "1"]));
    assert_eq!(replies[6]["term"], x);
}

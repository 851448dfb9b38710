//! Exit statuses, and what the flags do.

use crate::support::{Folder, assert_keeps, items, law, parse_json, serve};
use serde_json::json;

/// What `explain` knows.
const CODES: &str = "syntax unknown-name duplicate-name sort-mismatch arity bad-extends bad-notation source-shape \
    premise-source premise-input premise-shape state-in-target bare-variable nested-final rule-gap rule-overlap \
    beyond-paper limit unproved-partition dead-rule definedness fresh-samples example claim rule-partition subst-expr \
    subst-bool step-complete step-correct pc-coverage pc-refinement pc-disjoint run-complete run-correct run-disjoint \
    path-model path-mass concrete-agreement simplify-sound engine-fault meta-subst literal-agreement";

#[test]
fn a_result_is_status_0_and_goes_to_standard_output() {
    let folder = Folder::new();
    for line in [
        "check while --cases 32",
        "check while --time 0.2 --jobs 1",
        "lint while --strict",
        "lint probes/dead-rule.sos",
        "run division -e x:=1/y",
        "explore division -e x:=1/y --solver none",
        "show while",
        "replay while probes/branch.case",
        "merge samples/passed-1.json samples/passed-2.json",
        "fuzz while --cases 32",
        "fuzz --cases 2 --seed 1",
        "explain",
        "bench while --time 0.001",
        "completions bash",
    ] {
        assert!(!folder.run(line, &[]).exits(0).stdout.is_empty(), "{line}");
    }
    folder.run("serve while", &[]).exits(0);
}

#[test]
fn a_finding_is_status_1() {
    let folder = Folder::new();
    for line in [
        "check probes/rule-gap.sos",
        "check while probes/example.sos --cases 32",
        "lint probes/rule-gap.sos",
        "lint division --strict",
        "run probes/rule-gap.sos -e skip",
        "explore probes/rule-gap.sos -e skip",
        "show probes/rule-gap.sos",
        "serve probes/rule-gap.sos",
        "replay probes/rule-gap.sos probes/branch.case",
        "fuzz probes/rule-gap.sos",
        "mutate probes/rule-gap.sos",
        "bench probes/rule-gap.sos",
        "init new --from probes/rule-gap.sos",
    ] {
        folder.run(line, &[]).exits(1);
    }
}

#[test]
fn work_that_cannot_be_done_is_status_2_and_goes_to_standard_error() {
    let folder = Folder::new();
    for line in [
        "no-such-command",
        "check",
        "check absent.sos",
        "check while --law no-such-law",
        "check while --engine ./absent",
        "check while --shard 3/2",
        "lint absent.sos",
        "run while absent.while",
        "run while -e x:=)",
        "explore while -e skip --find no-such-outcome",
        "show absent.sos",
        "replay while absent.case",
        "serve absent.sos",
        "merge samples/shard-1.json",
        "merge samples/shard-1.json samples/passed-2.json",
        "fuzz absent.sos",
        "mutate while --rule no-such-rule",
        "explain no-such-code",
        "bench while --baseline absent.json",
        "init new --from absent.sos",
        "completions no-such-shell",
    ] {
        assert!(!folder.run(line, &[]).exits(2).stderr.is_empty(), "{line}");
    }
}

#[test]
fn each_law_about_a_language_finds_its_fault() {
    let folder = Folder::new();
    for name in ["claim", "definedness", "example", "fresh-samples"] {
        let line = format!("check probes/{name}.sos --law {name} --seed 1 --solver none --format json");
        let report = folder.run(&line, &[]).exits(1).json();
        assert_eq!(report["ok"], false);
        assert_eq!(report["failures"][0]["law"], name);
        assert_eq!(law(&report, name)["status"], "failed");
    }
}

#[test]
fn a_finding_is_saved_where_the_flags_say() {
    let folder = Folder::new();
    let saved = |flags: &str| {
        let report = folder.run(&format!("check probes/claim.sos --seed 1 --format json {flags}"), &[]).exits(1).json();
        report["failures"][0]["case"].as_str().map(|file| folder.path(file))
    };
    assert_eq!(saved("--no-corpus"), None);
    assert!(!folder.path("corpus").exists());
    assert!(saved("").unwrap().starts_with(folder.path("corpus/claim")));
    assert!(saved("--corpus other").unwrap().starts_with(folder.path("other/claim")));
    folder.run("replay probes/claim.sos other/claim", &[]).exits(1);
}

#[test]
fn shards_add_up_to_one_run() {
    let folder = Folder::new();
    for shard in [1, 2] {
        let output = folder.run(&format!("check while --cases 512 --shard {shard}/2 --format json"), &[]).exits(0);
        assert_eq!(output.json()["shard"], json!([shard, 2]));
        folder.write(&format!("{shard}.json"), &output.stdout);
    }
    let merged = folder.run("merge 1.json 2.json --format json", &[]).exits(0).json();
    assert_keeps(&merged, &json!({"ok": true, "seed": 1, "cases": 512, "language": "While"}), "merged");
}

#[test]
fn a_check_writes_the_files_that_it_is_asked_for() {
    let folder = Folder::new();
    let line = "check while --cases 8 -j 1 --html page.html --junit tests.xml --transcript traffic --engine";
    folder.run(line, &[&serve("while")]).exits(0);
    assert!(folder.read("page.html").contains("<html"));
    assert!(folder.read("tests.xml").contains("<testcase"));
    let traffic = folder.read("traffic");
    let first = |mark: &str| parse_json(traffic.lines().find_map(|line| line.strip_prefix(mark)).unwrap());
    assert_eq!(first("> ")["op"], "hello");
    assert_eq!(first("< ")["protocol"], 1);
}

#[test]
fn each_format_is_what_its_name_says() {
    let folder = Folder::new();
    for (line, status, mark) in [
        ("lint probes/rule-gap.sos --format github", 1, "::error "),
        ("check probes/rule-gap.sos --format github", 1, "::error "),
        ("show while --format latex", 0, "\\begin{document}"),
        ("explore while -e skip --solver none --format svg", 0, "<svg"),
        ("explore while -e skip --solver none --format dot", 0, "digraph"),
    ] {
        assert!(folder.run(line, &[]).exits(status).stdout.contains(mark), "{line}");
    }
}

#[test]
fn run_takes_a_program_in_three_ways() {
    let folder = Folder::new();
    let program = "if x < 0 then x := 0 - x else skip";
    folder.write("abs.while", program);
    let line = "run while --set x=-42 --format json";
    for output in [
        folder.run(line, &["-e", program]),
        folder.run(line, &["abs.while"]),
        folder.run_with_input(line, &["-"], program),
    ] {
        assert_keeps(&output.exits(0).json(), &json!({"outcome": "done", "steps": 2, "state": {"x": "42"}}), "run");
    }
    let traced = folder.run(line, &["abs.while", "--trace"]).json();
    assert_keeps(&traced["trace"], &json!([{"rules": ["if-T"]}, {"rules": ["assign"]}]), "trace");
    assert_eq!(folder.run(line, &["abs.while", "--fuel", "1"]).exits(0).json()["outcome"], "cut");
}

#[test]
fn explore_finds_outcomes_and_probabilities() {
    let folder = Folder::new();
    let explore = |spec: &str, more: &[&str]| {
        folder.run(&format!("explore {spec} --solver none --format json -e"), more).exits(0).json()
    };
    let both = explore("while", &["if x < 0 then y := 1 else y := 2"]);
    assert_eq!(items(&both["paths"]).len(), 2);
    assert_eq!(both["complete"], true);
    assert_eq!(explore("while", &["while 0 < x do x := x - 1", "--paths", "3"])["complete"], false);

    let found = explore("division", &["x := 1 / (y - 3)", "--find", "error"]);
    assert_keeps(&found["find"], &json!({"outcome": "error", "status": "found", "input": {"y": "3"}}), "find");
    assert_eq!(explore("division", &["x := 1 / y", "--find", "error", "--assume", "0 < y"])["find"]["status"], "none");

    let coins = explore("observe", &["c ~ flip(0.5); d ~ flip(0.5); observe c || d", "--query", "c"]);
    assert_eq!(coins["posterior"], "2/3");
    assert_eq!(coins["outcomes"]["rejected"]["probability"], "1/4");
}

#[test]
fn every_code_and_law_is_explained() {
    let folder = Folder::new();
    for code in CODES.split_whitespace() {
        folder.run("explain", &[code]).exits(0);
    }
}

#[test]
fn init_writes_a_crate_and_replaces_no_file() {
    let folder = Folder::new();
    folder.run("init new --from arrays --path", &[env!("CARGO_MANIFEST_DIR")]).exits(0);
    for file in ["Cargo.toml", "spec/arrays.sos", "tests/engine/mod.rs", "tests/conformance.rs", "benches/engine.rs"] {
        assert!(folder.path("new").join(file).is_file(), "{file}");
    }
    folder.write("new/Cargo.toml", "mine");
    folder.run("init new --path", &[env!("CARGO_MANIFEST_DIR")]).exits(2);
    assert_eq!(folder.read("new/Cargo.toml"), "mine");
}

//! The example engine in Python.

use crate::support::engines::{check, finding, laws, passes, text};
use crate::support::{Output, number, project};
use serde_json::Value;
use std::process::Command;

const ENGINE: &str = "examples/python/engine.py";

/// The one finding of the engine with this source.
fn finding_of(source: &str, spec: &str, cases: u32) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, source).unwrap();
    finding(check(spec, &format!("python3 {}", file.path().display()), cases, &[]))
}

pub fn it_passes_for_both_languages() {
    for spec in ["while", "arrays"] {
        let report = passes(check(spec, &format!("python3 {ENGINE}"), 150, &[]));
        assert_eq!(laws(&report, "skipped"), ["path-mass", "concrete-agreement"]);
        assert_eq!(report["coverage"]["unsupported"], serde_json::json!([]));
    }
}

pub fn the_first_engine_of_the_guide_fails_as_it_says() {
    let guide = std::fs::read_to_string(project("docs/python.md")).unwrap();
    let source = guide.split("```").find_map(|block| block.strip_prefix("python\n")).unwrap();
    let finding = finding_of(source, "while", 10_000);
    assert!(guide.contains(&format!("failed[simplify-sound]: {}\n", text(&finding["message"]))), "{finding}");
}

pub fn the_mistake_of_the_guide_is_found() {
    let source = std::fs::read_to_string(project(ENGINE)).unwrap();
    let finding = finding_of(&source.replace("index < evaluate(", "index <= evaluate("), "arrays", 2000);
    assert!(number(&finding["nodes"]) <= 5 && text(&finding["law"]) != "engine-fault", "{finding}");
}

fn assert_clean(tool: &str, args: &[&str]) {
    let output = Output::of(Command::new(tool).args(args).arg(project(ENGINE)));
    assert_eq!(output.status, 0, "{output:#?}");
}

pub fn it_is_clean_under_ruff() {
    assert_clean("ruff", &["check", "--no-cache", "--select", "E,F,I,B,UP,SIM"]);
    assert_clean("ruff", &["format", "--no-cache", "--check"]);
}

pub fn it_is_clean_under_mypy() {
    assert_clean("mypy", &["--strict", "--cache-dir", "/dev/null"]);
}

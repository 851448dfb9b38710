//! The example engine in Python.

use crate::support::{installed, project, succeeds};
use crate::{check, finding, laws, passes};
use std::process::Command;

const ENGINE: &str = "examples/python/engine.py";

fn has_z3() -> bool {
    succeeds("z3-solver for Python", Command::new("python3").args(["-c", "import z3; z3.Int('x')"]))
}

#[test]
fn it_passes_for_both_languages() {
    for spec in ["while", "arrays"].into_iter().filter(|_| has_z3()) {
        let report = passes(check(spec, &format!("python3 {ENGINE}"), 150, &[]));
        assert_eq!(laws(&report, "skipped"), ["path-mass", "concrete-agreement"]);
        assert_eq!(report["coverage"]["unsupported"], serde_json::json!([]));
    }
}

#[test]
fn the_first_engine_of_the_guide_fails_as_it_says() {
    if succeeds("Python 3.10", Command::new("python3").args(["-c", "match 0:\n case _: pass"])) {
        let (file, guide) =
            (tempfile::NamedTempFile::new().unwrap(), std::fs::read_to_string(project("docs/python.md")).unwrap());
        std::fs::write(&file, guide.split("```").find_map(|block| block.strip_prefix("python\n")).unwrap()).unwrap();
        let finding = finding(check("while", &format!("python3 {}", file.path().display()), 10_000, &[]));
        assert!(
            guide.contains(&format!("failed[simplify-sound]: {}\n", crate::text(&finding["message"]))),
            "{finding}"
        );
    }
}

#[test]
fn the_mistake_of_the_guide_is_found() {
    if has_z3() {
        let (file, source) =
            (tempfile::NamedTempFile::new().unwrap(), std::fs::read_to_string(project(ENGINE)).unwrap());
        std::fs::write(&file, source.replace("index < evaluate(", "index <= evaluate(")).unwrap();
        let finding = finding(check("arrays", &format!("python3 {}", file.path().display()), 2000, &[]));
        assert!(finding["nodes"].as_u64() <= Some(5) && finding["law"] != "engine-fault", "{finding}");
    }
}

#[test]
fn it_is_clean_under_ruff_and_mypy() {
    for (tool, args) in [
        ("ruff", &["check", "--no-cache", "--select", "E,F,I,B,UP,SIM"][..]),
        ("ruff", &["format", "--no-cache", "--check"]),
        ("mypy", &["--strict", "--cache-dir", "/dev/null"]),
    ] {
        if installed(tool) && has_z3() {
            let output = crate::support::Output::of(Command::new(tool).args(args).arg(project(ENGINE)));
            assert_eq!(output.status, 0, "{output:#?}");
        }
    }
}

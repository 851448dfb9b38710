//! The example engines in Python. The package has its own tests, in `python/tests`.

use crate::support::engines::{check, finding, laws, passes, text};
use crate::support::{number, project};
use serde_json::Value;

/// Runs a script with the package of this checkout.
pub const PYTHON: &str = "env PYTHONPATH=python python3 -B";
const ENGINE: &str = "examples/python/engine.py";

/// The one finding of the engine with this source.
fn finding_of(source: &str, spec: &str, cases: u32) -> Value {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, source).unwrap();
    finding(check(spec, &format!("{PYTHON} {}", file.path().display()), cases, &[]))
}

pub fn it_passes_for_both_languages() {
    for spec in ["while", "arrays"] {
        let report = passes(check(spec, &format!("{PYTHON} {ENGINE}"), 150, &[]));
        assert_eq!(laws(&report, "skipped"), ["path-mass", "concrete-agreement"]);
        assert_eq!(report["coverage"]["unsupported"], serde_json::json!([]));
    }
}

pub fn the_engine_of_the_protocol_page_fails_as_it_says() {
    let guide = std::fs::read_to_string(project("docs/protocol.md")).unwrap();
    let source = guide.split("```").find_map(|block| block.strip_prefix("python\n")).unwrap();
    let finding = finding_of(source, "while", 10_000);
    assert!(guide.contains(&format!("failed[simplify-sound]: {}\n", text(&finding["message"]))), "{finding}");
}

pub fn the_mistake_of_the_guide_is_found() {
    let source = std::fs::read_to_string(project(ENGINE)).unwrap();
    let finding = finding_of(&source.replace("index < array.length", "index <= array.length"), "arrays", 2000);
    assert!(number(&finding["nodes"]) <= 5 && text(&finding["law"]) != "engine-fault", "{finding}");
}

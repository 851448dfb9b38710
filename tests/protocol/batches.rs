//! `run` and `concrete-step` with all the states of a case in one request.

use crate::mock::mock;
use crate::support::{Schema, languages_with_programs, number, serve, syncrete};
use crate::{check, finding, laws, passes, text};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

/// The report of a check that passes, and its requests. All of the traffic fits the schemas.
pub fn passes_with_requests(spec: &str, engine: &str, cases: u32) -> (Value, Vec<Value>) {
    let transcript = NamedTempFile::new().unwrap();
    let report = passes(check(spec, engine, cases, &["--transcript", transcript.path().to_str().unwrap()]));
    let traffic = std::fs::read_to_string(&transcript).unwrap();
    let messages = |mark: &str, schema: &str| -> Vec<Value> {
        let schema = Schema::named(schema);
        let lines = traffic.lines().filter_map(|line| line.strip_prefix(mark));
        lines.map(|line| serde_json::from_str(line).unwrap()).inspect(|message| schema.check(message)).collect()
    };
    messages("< ", "reply");
    (report, messages("> ", "request"))
}

#[test]
fn only_an_engine_that_asks_gets_batches() {
    let (report, requests) = passes_with_requests("while", &mock("while", "ops=run,concrete-step batch"), 100);
    assert_eq!(laws(&report, "passed"), ["concrete-agreement"]);
    assert!(requests.len() <= 201 && requests.iter().any(|request| request["states"].get(63).is_some()));

    let (_, requests) = passes_with_requests("while", &serve("while"), 20);
    assert!(requests.iter().all(|request| request["states"].is_null() && request["op"] != "reset"));
}

#[test]
fn serve_answers_batches_of_every_bundled_spec() {
    for spec in languages_with_programs() {
        let report = passes(check(&spec, &mock(&spec, "ops=run,concrete-step,evaluate batch"), 30, &[]));
        assert_eq!(laws(&report, "passed"), ["concrete-agreement", "simplify-sound"]);
    }
}

#[test]
fn a_failure_in_one_state_is_shrunk_to_that_state() {
    for (fault, law, note) in [
        ("zero", "concrete-agreement", json!("of this state")),
        ("error", "engine-fault", json!("of this state")),
        ("exit", "engine-fault", Value::Null),
    ] {
        let found = finding(check("while", &mock("while", &format!("ops=run batch on-negative={fault}")), 100, &[]));
        let seen = (text(&found["law"]), text(&found["program"]), &found["flaky"], &found["note"]);
        assert_eq!(seen, (law, "skip", &json!(false), &note), "{found}");
        let request: Value = serde_json::from_str(text(&found["request"])).unwrap();
        assert_eq!(request["states"], json!([{"x": ["int", "-2"], "y": ["int", "0"], "z": ["int", "0"]}]));
    }
}

#[test]
fn a_refusal_is_about_its_state_alone() {
    let (report, _) = passes_with_requests("while", &mock("while", "ops=run batch on-negative=refuse"), 100);
    assert_eq!(report["coverage"]["unsupported"][0]["name"], "negative");
    assert!(number(&report["coverage"]["unsupported"][0]["count"]) <= 100);
}

#[test]
fn too_few_results_are_a_fault_even_if_each_state_alone_is_answered() {
    for quirk in ["short", "two-at-most"] {
        let found = finding(check("while", &mock("while", &format!("ops=run batch {quirk}")), 100, &[]));
        assert!(text(&found["message"]).contains("the number of `results` is"), "{found}");
    }
}

#[test]
fn a_batch_that_is_only_too_slow_is_split() {
    passes(check("while", &mock("while", "ops=run batch slow-batches"), 20, &["--timeout", "3"]));
}

#[test]
fn a_history_of_batches_is_saved_and_goes_to_any_engine_in_the_form_that_it_reads() {
    let corpus = tempfile::tempdir().unwrap();
    let engine = mock("while", "ops=run batch lasts=2");
    let args = ["check", "while", "--engine", &engine, "--seed", "1", "--cases", "99", "-j", "1", "--format", "json"];
    let case = corpus.path().join("worn.case");
    let history = r#"history: {"op":"run","program":["skip"],"states":[{"x":["int","1"]},{}]}"#;
    let single = r#"history: {"op":"run","program":["skip"],"state":{}}"#;
    std::fs::write(&case, format!("syncrete-case 1\n{history}\n{single}\nprogram: skip\n")).unwrap();
    let replay = |case: &str, engine: &str| syncrete(&["replay", "while", case, "--engine", engine]).status;
    let statuses = ["batch lasts=2", "batch lasts=3", "lasts=3", "lasts=4"]
        .map(|quirks| replay(case.to_str().unwrap(), &mock("while", &format!("ops=run {quirks}"))));
    assert_eq!(statuses, [1, 0, 1, 0]);

    std::fs::remove_file(case).unwrap();
    let found = finding(syncrete(&[&args[..], &["--corpus", corpus.path().to_str().unwrap()]].concat()));
    assert!(text(&found["history"][1]).contains(r#""states":[{"#), "{found}");
    assert_eq!([replay(text(&found["case"]), &engine), replay(text(&found["case"]), &serve("while"))], [1, 0]);
}

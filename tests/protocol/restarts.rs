//! What a finding costs in starts of the engine, and replies with `null` in them.

use crate::faults::assert_all_gone;
use crate::mock::mock;
use crate::support::syncrete;
use crate::{check, finding, passes};
use serde_json::{Value, json};
use tempfile::NamedTempFile;

fn lines_with(file: &NamedTempFile, text: &str) -> usize {
    std::fs::read_to_string(file).unwrap().lines().filter(|line| line.contains(text)).count()
}

/// The finding of an engine, and the transcript.
fn traced(quirks: &str) -> (Value, NamedTempFile) {
    let transcript = NamedTempFile::new().unwrap();
    let output = check("while", &mock("while", quirks), 5000, &["--transcript", transcript.path().to_str().unwrap()]);
    (finding(output), transcript)
}

#[test]
fn an_engine_that_resets_is_started_once_even_to_shrink_a_history() {
    let (found, transcript) = traced("ops=simplify,reset cache");
    assert_eq!((found["history"].as_array().unwrap().len(), &found["flaky"]), (1, &json!(false)), "{found}");
    assert_eq!(lines_with(&transcript, r#""op":"hello""#), 1);
    assert!(lines_with(&transcript, r#"{"op":"reset","id":"#) > 1);
}

#[test]
fn shrinking_an_error_restarts_only_to_confirm_it() {
    let (found, transcript) = traced("ops=simplify on-product=error");
    assert_eq!(found["nodes"], 3);
    assert!(lines_with(&transcript, r#""op":"hello""#) <= 3 && lines_with(&transcript, "no products") > 3);
    assert_eq!(lines_with(&transcript, "reset"), 0);
}

#[test]
fn spares_take_over_after_a_crash_and_do_not_outlive_the_run() {
    let pids = NamedTempFile::new().unwrap();
    let (found, transcript) =
        traced(&format!("ops=simplify slow-start on-product=exit pids={}", pids.path().display()));
    assert_eq!((&found["nodes"], &found["flaky"]), (&json!(3), &json!(false)));
    let used = lines_with(&transcript, r#""op":"hello""#);
    assert!((used + 1..=used + 4).contains(&lines_with(&pids, "")));
    assert_all_gone(pids.path());
}

#[test]
fn a_benchmark_has_no_spares() {
    let [pids, transcript] = [(); 2].map(|()| NamedTempFile::new().unwrap());
    let engine = mock("while", &format!("ops=simplify slow-start pids={}", pids.path().display()));
    let path = transcript.path().to_str().unwrap();
    assert_eq!(syncrete(&["bench", "while", "--engine", &engine, "--time", "0.001", "--transcript", path]).status, 0);
    assert_eq!(lines_with(&pids, ""), lines_with(&transcript, r#""op":"hello""#));
}

#[test]
fn a_benchmark_resets_an_engine_that_is_slow_to_start() {
    let transcript = NamedTempFile::new().unwrap();
    let engine = mock("while", "ops=simplify,reset slow-start");
    let path = transcript.path().to_str().unwrap();
    assert_eq!(syncrete(&["bench", "while", "--engine", &engine, "--time", "0.001", "--transcript", path]).status, 0);
    let [starts, resets] = [r#""op":"hello""#, r#""op":"reset""#].map(|request| lines_with(&transcript, request));
    assert!(resets > 0 && starts + resets == 8, "{starts} starts, {resets} resets");
}

#[test]
fn null_counts_as_absent() {
    passes(check("while", &mock("while", "ops=step,explore nulls"), 100, &[]));
    // What a model leaves out is zero, which does not take every path.
    assert_eq!(finding(check("while", &mock("while", "ops=explore null-model"), 500, &[]))["law"], "path-model");
}

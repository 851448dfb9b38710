//! Checking an engine in a child process, and reading the report.

use super::{Output, syncrete};
use serde_json::Value;

/// Checks an engine with one job, a fixed seed and no corpus.
pub fn check(spec: &str, engine: &str, cases: u32, more: &[&str]) -> Output {
    let cases = cases.to_string();
    let args = ["check", spec, "--engine", engine, "--cases", &cases, "--seed", "1", "--format", "json", "--no-corpus"];
    syncrete(&[&args[..], &["--jobs", "1"], more].concat())
}

#[track_caller]
pub fn passes(output: Output) -> Value {
    let report = output.json();
    assert_eq!(output.status, 0, "{:#}\n{}\n{}", report["failures"], report["problems"], report["laws"]);
    report
}

/// The one finding of a run.
#[track_caller]
pub fn finding(output: Output) -> Value {
    let report = output.json();
    assert_eq!((output.status, report["failures"].as_array().unwrap().len()), (1, 1), "{report}");
    report["failures"][0].clone()
}

/// The engine's laws that ended with this status.
pub fn laws<'a>(report: &'a Value, status: &str) -> Vec<&'a str> {
    let laws = report["laws"].as_array().unwrap().iter();
    laws.filter(|law| law["subject"] == "engine" && law["status"] == status).map(|law| text(&law["name"])).collect()
}

/// The names in `untested` that have this reason.
pub fn untested<'a>(report: &'a Value, why: &str) -> Vec<&'a str> {
    let items = report["untested"].as_array().unwrap().iter();
    items.filter(|item| item["why"] == why).map(|item| text(&item["name"])).collect()
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is no text"))
}

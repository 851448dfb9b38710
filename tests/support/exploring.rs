//! Running `explore` and `run`, and reading their reports.

use super::{project, syncrete};
use serde_json::Value;

/// The JSON report with no solver, unless `args` name one.
pub fn explore(spec: &str, program: &str, args: &[&str]) -> Value {
    let solver: &[&str] = if args.contains(&"--solver") { &[] } else { &["--solver", "none"] };
    let output = syncrete(&[&["explore", spec, "-e", program, "--format", "json"], solver, args].concat());
    assert_eq!(output.status, 0, "{output:#?}");
    output.json()
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(project(&format!("languages/programs/{name}.while"))).unwrap()
}

pub fn paths(report: &Value) -> &[Value] {
    report["paths"].as_array().unwrap()
}

/// What `run` makes of an input.
pub fn run(spec: &str, program: &str, input: &Value) -> Value {
    let settings = input.as_object().unwrap().iter().map(|(name, value)| format!("{name}={}", value.as_str().unwrap()));
    let settings = settings.collect::<Vec<_>>().join(", ");
    syncrete(&["run", spec, "-e", program, "--set", &settings, "--format", "json"]).json()
}

//! Linting small specs, and reading the report.

use super::{project, specs_in, syncrete_in};
use serde_json::Value;

/// Lints a spec that extends While, and gives the JSON report.
pub fn lint(items: &str, options: &[&str]) -> Value {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("t.sos"), format!("language T extends \"while\" {items}")).unwrap();
    let solver: &[&str] = if options.contains(&"--solver") { &[] } else { &["--solver", "none"] };
    let output = syncrete_in(folder.path(), &[&["lint", "t.sos", "--format", "json"], solver, options].concat());
    assert_eq!(output.status, i32::from(output.json()["ok"] != true), "{output:#?}");
    output.json()
}

pub fn codes(report: &Value) -> Vec<&str> {
    report["diagnostics"].as_array().unwrap().iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// An operator `f` with these parameters, and a rule for each trigger.
pub fn triggered(params: &str, triggers: &[&str]) -> String {
    let names: Vec<&str> = params.split(", ").map(|param| param.split(':').next().unwrap()).collect();
    let rule = |(at, when): (usize, &&str)| format!("rule f{at}: (f({}), s) => s when {when}\n", names.join(", "));
    format!("op f({params})\n{}", triggers.iter().enumerate().map(rule).collect::<String>())
}

pub fn expected_code(file: &str) -> String {
    let text = std::fs::read_to_string(project(file)).unwrap();
    text.lines().next().unwrap().strip_prefix("// expect: ").unwrap().to_string()
}

/// Every spec of the repository that has statements and is in the format, whether or not it keeps the laws.
pub fn specs_in_the_format() -> Vec<String> {
    [super::languages_with_programs(), specs_in("tests/specs/frozen"), specs_in("tests/specs/wrong")].concat()
}

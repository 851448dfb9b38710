//! `syncrete lint`, as a language author meets it.

use crate::support::linting::{codes, expected_code, lint, specs_in_the_format, triggered};
use crate::support::{BINARY, Output, project, specs_in, syncrete};
use serde_json::Value;
use std::process::Command;

#[test]
fn each_violation_gets_its_code_and_no_other() {
    let mut messages = String::new();
    for file in specs_in("tests/specs/violations") {
        let code = expected_code(&file);
        let strict: &[&str] = if code == "beyond-paper" { &["--strict"] } else { &[] };
        let report = syncrete(&[&["lint", &file, "--solver", "none", "--format", "json"], strict].concat()).json();
        let text = report["diagnostics"][0]["rendered"].as_str().unwrap();
        if codes(&report) != ["unproved-partition"] || !file.contains("one-hash") {
            assert_eq!((codes(&report), &report["ok"]), (vec![&*code], &Value::Bool(false)), "{file}");
            assert_eq!(report["diagnostics"][0]["witness"].is_object(), code.starts_with("rule-"), "{text}");
        }
        assert!(text.contains("// here"), "{text}");
        messages += &format!("{text}\n\n");
    }
    insta::assert_snapshot!("violations", messages);
}

#[test]
fn correct_specs_are_proved_with_no_solver_to_be_found() {
    for file in specs_in_the_format() {
        let mut command = Command::new(BINARY);
        let report =
            Output::of(command.args(["lint", &file, "--format", "json"]).env("PATH", "").current_dir(project("")));
        let report = report.json();
        assert!(codes(&report).is_empty() && report["specs"][0]["tested"] == serde_json::json!([]), "{report:#}");
        assert!(report["specs"][0]["proved"].as_array().unwrap().len() >= 5);
    }
    assert_eq!(syncrete(&["lint", "--strict", "while", "sampling"]).status, 0);
}

#[test]
fn what_needs_a_solver_is_left_unproved_without_one() {
    let halves = triggered("e: Int", &["e / 2 * 2 = e", "e % 2 = 1"]);
    assert_eq!(codes(&lint(&halves, &[])), ["unproved-partition"]);
}

#[test]
fn simple_reasoning_needs_no_solver() {
    let many: Vec<String> = (0..40).map(|at| format!("(e * e = {at} * g && a[{at}] < g)")).collect();
    let many = many.join(" || ");
    for (params, triggers) in [
        ("e: Int", &["e < 1", "1 <= e && 2 * e < 7", "e > 3"][..]),
        ("e: Int", &["e % 3 = 0", "e % 3 = 1", "e % 3 = 2"]),
        ("e: Int, g: Int, h: Int", &["e <= g && e <= h", "g < e && g <= h", "h < e && h < g"]),
        ("e: Int, g: Int", &["(e + g) * (e - g) < 0", "e * e >= g * g"]),
        ("e: Int", &["ite(e < 0, -e, e) < 5", "e >= 5 || e <= -5"]),
        ("e: Rat", &["e / 2 < 0.25", "e >= 0.5"]),
        ("e: Bv<32>, g: Bv<32>", &["bvslt(e, g)", "e = g", "bvslt(g, e)"]),
        ("e: Bv<64>", &["e + 1 = 0", "bvult(e, e + 1)"]),
        ("e: Bv<8>", &["bvand(e, 1) = 0", "extract(e, 0, 0) = 1"]),
        ("m: var Array<Int>", &["len(push(m, 0)) = 1", "defined(pop(m))"]),
        ("e: Int", &["head(d) < 4", "nth(d, 0) = 4", "head(d) = 5 || head(d) = 6"]),
        ("e: Int, g: Int", &[&many, "otherwise"]),
    ] {
        let spec = format!("vars a: Array<Int> hidden d: Stream<Int> ~ uniform(1, 6) {}", triggered(params, triggers));
        assert_eq!(codes(&lint(&spec, &[])), [""; 0], "{triggers:?}");
    }
}

#[test]
fn witnesses_are_small_programs_of_the_language() {
    let keep = "op keep(b: Bool, p: Stmt) rule k0: (p, s) => t --- (keep(b, p), s) => t
        rule k1: (p, s) -> (q, t) --- (keep(b, p), s) -> (q, t) when t(b) || !b";
    let passed = "op half(e: Int) rule half: (half(e), s) -> (f(1 / e), s)";
    for (spec, program, state) in [
        (triggered("e: Int, g: Int", &["3 * e + 5 * g != 7001"]), "f(x, y)", None),
        (triggered("e: Int", &["e < 1000"]), "f(x)", Some(r#"{"x":"1000"}"#)),
        (triggered("k: const Rat", &["k <= 0.25", "k >= 0.5"]), "f(0.375)", Some("{}")),
        (format!("vars a: Array<Int> {}", triggered("e: Int", &["a[2] != 77"])), "f(0)", Some(r#"{"a":"[0, 0, 77]"}"#)),
        (format!("uses / {}", triggered("b: Bool", &["defined(b)"])), "f(0 / 0 = 1)", Some("{}")),
        (format!("{passed} {}", triggered("e: Int", &["defined(e)"])), "f(0 / 0)", Some("{}")),
        (keep.to_string(), "keep(1 = x, { x := 0; skip })", Some(r#"{"x":"1"}"#)),
    ] {
        let report = lint(&spec, &[]);
        let witness = &report["diagnostics"][0]["witness"];
        assert_eq!((codes(&report), witness["program"].as_str()), (vec!["rule-gap"], Some(program)), "{report:#}");
        assert!(
            state.is_none_or(|state| witness["state"] == serde_json::from_str::<Value>(state).unwrap()),
            "{witness}"
        );
    }
}

#[test]
fn an_outcome_that_no_program_has_still_needs_its_rules() {
    let report = lint("final lost", &[]);
    assert_eq!(codes(&report), ["rule-gap"]);
    assert!(report["diagnostics"][0]["witness"].is_null());
    assert!(codes(&lint("final lost propagate lost through seq", &[])).is_empty());
}

#[test]
fn all_faults_of_a_file_come_in_one_run() {
    let spec = format!(
        "op g op h(e: Int) rule h: (h(e), s) => s[x := e] op k rule k: (k, s) -> (skp, s) {}",
        triggered("e: Int", &["e < 0", "e = -1", "e = -2", "e < e"])
    );
    let report = lint(&spec, &[]);
    assert_eq!(
        codes(&report),
        ["bare-variable", "unknown-name", "rule-gap", "rule-gap", "rule-overlap", "rule-overlap"]
    );
    assert_eq!(report["diagnostics"][1]["help"], "did you mean `skip`?");
}

#[test]
fn a_premise_that_steps_its_own_operator_is_blamed() {
    assert_eq!(codes(&lint("op f rule f: (f, s) => t --- (f, s) => t", &[])), ["premise-source"]);
    assert_eq!(codes(&lint("rule f: (p, s) => t --- (p, s) => t", &[])), ["source-shape"]);
}

#[test]
fn a_dead_rule_is_a_warning() {
    for triggers in [&["defined(e)", "!defined(e)"][..], &["e < 0", "e >= 0", "otherwise"], &["0 < e && e < 1", "true"]]
    {
        let report = lint(&triggered("e: Int", triggers), &[]);
        assert_eq!((codes(&report), &report["ok"]), (vec!["dead-rule"], &Value::Bool(true)), "{triggers:?}");
    }
}

#[test]
fn strict_rejects_each_generalisation() {
    let block = |first: &str, second: &str| {
        format!(
            "op b(p: Stmt) rule b0: (p, s) => t --- (b(p), s) => t when {first}
             rule b1: (p, s) -> (q, t) --- (b(p), s) => t when {second} rule b2: (b(p), s) => s when x <= 0"
        )
    };
    assert!(codes(&lint(&block("0 < x", "x >= 1"), &["--strict"])).is_empty());
    let reads_output = "op b(p: Stmt) rule b0: (p, s) => t --- (b(p), s) => t when t(x) = 0
        rule b1: (b(p), s) => s when otherwise";
    for spec in ["final lost propagate lost through seq", reads_output] {
        assert!(codes(&lint(spec, &[])).is_empty());
        assert!(codes(&lint(spec, &["--strict"])).contains(&"beyond-paper"));
    }
}

#[test]
fn large_specs_get_an_answer() {
    let ranges: Vec<String> = (0..10_000).map(|at| format!("{} <= e && e < {}", 10 * at, 10 * at + 10)).collect();
    let mut triggers: Vec<&str> = ranges.iter().map(String::as_str).chain(["otherwise"]).collect();
    assert!(codes(&lint(&triggered("e: Int", &triggers), &[])).is_empty());
    triggers[7000] = "e = 5";
    assert_eq!(codes(&lint(&triggered("e: Int", &triggers), &[])), ["rule-overlap"]);

    let operator = |at| format!("op f{at}(e: Int) rule t{at}: (f{at}(e), s) => s when e < {at}\n");
    assert_eq!(codes(&lint(&(0..10_000).map(operator).collect::<String>(), &[])), ["rule-gap"; 100]);

    let each = |text: &str, between: &str| {
        (0..30).map(|at| text.replace('#', &at.to_string())).collect::<Vec<_>>().join(between)
    };
    let (params, premises, args) = (each("p#: Stmt", ", "), each("(p#, s) => t#", " "), each("p#", ", "));
    assert_eq!(codes(&lint(&format!("op f({params}) rule f: {premises} --- (f({args}), s) => s"), &[])), ["rule-gap"]);
}

#[test]
fn what_stops_the_command_is_status_2() {
    let output = syncrete(&["lint", "while", "nowhere.sos"]);
    assert!(output.status == 2 && output.stdout.contains("while: ok") && output.stderr.contains("nowhere.sos"));
    let output = Output::of(Command::new(BINARY).args(["lint", "while", "--solver", "z3"]).env("PATH", ""));
    assert!(output.status == 2 && output.stderr.contains("cannot start the solver `z3`"), "{output:#?}");
}

#[test]
fn github_gets_annotations() {
    let output = syncrete(&["lint", "tests/specs/violations/rule-gap-2-boundary.sos", "--format", "github"]);
    assert!(
        output.stdout.starts_with("::error file=tests/specs/violations/rule-gap-2-boundary.sos,line=7"),
        "{output:#?}"
    );
}

#[test]
fn a_product_that_equals_a_literal_is_found_with_no_solver() {
    let report = lint(&triggered("e: Int, g: Int", &["e * g != 10062757 || e < 2 || g < 2"]), &[]);
    let state = &report["diagnostics"][0]["witness"]["state"];
    assert_eq!(codes(&report), ["rule-gap"]);
    assert!(state["x"] == "1009" || state["y"] == "1009", "{state}");
}

//! Levels, infix `fun`s and the symbols that a notation can hold.

use crate::support::linting::{codes, lint};
use crate::support::{project, syncrete};
use serde_json::Value;
use syncrete::Spec;

const SPEC: &str = "tests/specs/c-division.sos";

fn traced(program: &str) -> String {
    let output = syncrete(&["run", &project(SPEC).to_string_lossy(), "-e", program, "--trace"]);
    assert_eq!(output.status, 0, "{output:#?}");
    output.stdout
}

fn state_after(program: &str) -> Value {
    syncrete(&["run", &project(SPEC).to_string_lossy(), "-e", program, "--format", "json"]).json()["state"].clone()
}

#[test]
fn division_reads_as_in_c() {
    for (expression, value) in [
        ("8 / 4 / 2 - 1", 8 / 4 / 2 - 1),
        ("8 / (4 / 2) - 1", 8 / (4 / 2) - 1),
        ("-7 / 2", -7 / 2),
        ("7 / -2", 7 / -2),
        ("1 + 7 / 2 * 3", 1 + 7 / 2 * 3),
        ("3 * 7 / 2", 3 * 7 / 2),
    ] {
        assert_eq!(state_after(&format!("x = {expression};"))["x"], value.to_string(), "{expression}");
    }
}

#[test]
fn programs_print_as_they_were_written() {
    for program in [
        "x = 8 / 4 / 2 - 1;",
        "x = 8 / (4 / 2);",
        "x //= 2;",
        "i32.add",
        "x = 0; [0.5] x = 1; >> i32.add >> i32.add",
        "i32.add >> { i32.add >> i32.add }",
        "{ i32.add >> i32.add } [0.5] i32.add",
    ] {
        let trace = traced(program);
        assert!(trace.contains(&format!("] {program}  ->")), "{trace}");
    }
}

#[test]
fn levels_and_sides_group_statements() {
    let spec = Spec::load(project(SPEC)).unwrap();
    let read = |text: &str| spec.program(&text.replace('a', "i32.add")).unwrap();
    assert_eq!(read("a >> a >> a"), read("{ a >> a } >> a"));
    assert_ne!(read("a >> a >> a"), read("a >> { a >> a }"));
    assert_eq!(read("a >> a [0.5] a"), read("a >> { a [0.5] a }"));
    assert_eq!(read("a [0.5] a >> a"), read("{ a [0.5] a } >> a"));
}

#[test]
fn show_has_the_funs() {
    for format in ["text", "latex"] {
        let shown = syncrete(&["show", &project(SPEC).to_string_lossy(), "--format", format]).stdout;
        assert_eq!(shown.matches("abs").count(), 3, "{shown}");
    }
}

#[test]
fn only_the_rules_of_a_nondet_operator_may_overlap_and_none_may_leave_a_gap() {
    let rules = |trigger| {
        format!(
            "op pick(b: Bool) \"pick b\"\nrule a: (pick(b), s) => s when b\nrule c: (pick(b), s) => s[x := 1] {trigger}"
        )
    };
    let overlap = lint(&rules(""), &[]);
    assert_eq!(codes(&overlap), ["rule-overlap"]);
    assert!(overlap.to_string().contains("nondet"), "{overlap}");
    assert_eq!(codes(&lint(&format!("nondet {}", rules("")), &[])), [""; 0]);
    assert_eq!(codes(&lint(&format!("nondet {}", rules("when b")), &[])), ["rule-gap"]);
}

//! Loops and branches that are found by running them, whatever they test.

use crate::support::{number, project, syncrete};
use crate::{passes, text};
use serde_json::{Value, json};

const C_LIKE: &str = "tests/specs/c-conditions.sos";
const WHILE_RULES: &str = "rule while-T: (while(b, p), s) -> (seq(p, while(b, p)), s)  when b != 0";

fn report(spec: &str, more: &[&str]) -> Value {
    let args = ["check", spec, "--seed", "1", "--cases", "3000", "--no-corpus", "--solver", "none", "--format", "json"];
    passes(syncrete(&[&args[..], more].concat()))
}

/// The report for the C-like language with some changes to its text.
fn variant(changes: &[(&str, &str)]) -> Value {
    let mut spec = std::fs::read_to_string(project(C_LIKE)).unwrap();
    for (from, to) in changes {
        assert!(spec.contains(from), "there is no `{from}`");
        spec = spec.replace(from, to);
    }
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("variant.sos");
    std::fs::write(&path, spec).unwrap();
    report(path.to_str().unwrap(), &[])
}

/// Of all runs, the share that went round twice or more and ended.
fn looping_share(report: &Value) -> f64 {
    let sum = |key: &str, skipped: usize| -> u64 {
        report["coverage"][key].as_array().unwrap()[skipped..].iter().map(|bucket| number(&bucket["count"])).sum()
    };
    sum("loops", 2) as f64 / sum("outcomes", 0) as f64
}

fn role<'a>(report: &'a Value, name: &str) -> Vec<&'a str> {
    let roles = report["coverage"]["roles"].as_array().unwrap().iter().filter(|role| role["name"] == name);
    roles.flat_map(|role| role["statements"].as_array().unwrap()).map(text).collect()
}

#[test]
fn a_loop_goes_round_half_as_often_as_that_of_while_whatever_it_tests() {
    let usual = looping_share(&report("while", &[]));
    let on_variable = ("op while(b: Int", "op while(b: var Int");
    let until_non_zero = [
        ("\"while b do p\"", "\"repeat p until b\""),
        (WHILE_RULES, "rule again: (while(b, p), s) -> (seq(p, if(b, skip, while(b, p))), s)"),
        ("rule while-F", "// "),
    ];
    let while_zero = [
        (WHILE_RULES, &*WHILE_RULES.replace("!=", "=")),
        ("=> s                         when b = 0", "=> s when b != 0"),
    ];
    let on_flag = [
        (
            "uses + - *",
            "vars f: Bool\nuses + - * <\nop set(v: var Bool, e: Bool)\nrule set: (set(v, e), s) => s[v := s(e)]",
        ),
        ("op while(b: Int", "op while(b: var Bool"),
        (WHILE_RULES, &WHILE_RULES.replace(" != 0", "")),
        ("=> s                         when b = 0", "=> s when !b"),
    ];
    let variants: [(&str, &[(&str, &str)]); 8] = [
        ("as in C", &[]),
        ("on bit vectors", &[("Int", "Bv<16>")]),
        ("with no subtraction", &[("uses + - *", "uses +")]),
        ("while positive", &[("b != 0", "0 < b"), ("b = 0", "b <= 0")]),
        ("on a variable", &[on_variable]),
        ("on a Boolean variable", &on_flag),
        ("until non-zero", &until_non_zero),
        ("while a variable is zero", &[on_variable, while_zero[0], while_zero[1]]),
    ];
    for (name, changes) in variants {
        let report = variant(changes);
        assert_eq!((role(&report, "branch"), role(&report, "loop")), (vec!["if"], vec!["while"]), "{name}");
        let share = looping_share(&report);
        println!("{name}: {share:.4} against {usual:.4}");
        assert!(share >= usual / 2.0, "{name}: {share} against {usual}");
        assert!(!report["warnings"].to_string().contains("loops"), "{name}: {}", report["warnings"]);
    }
}

#[test]
fn the_report_names_the_roles() {
    let control = report("control", &[]);
    assert_eq!(role(&control, "loop"), ["while", "for", "repeat"]);
    assert_eq!(role(&control, "branch"), ["if", "keep"]);
    assert_eq!(role(&control, "exit"), ["break", "throw", "assert"]);
    assert_eq!(role(&report("observe", &[]), "branch"), ["if"]);
    let printed = syncrete(&["check", C_LIKE, "--cases", "200", "--no-corpus"]).stdout;
    assert!(printed.contains("roles     sequence: seq; assignment: assign; branch: if; loop: while\n"), "{printed}");
}

#[test]
fn it_warns_if_a_language_can_loop_and_hardly_any_run_did() {
    let cannot_count =
        variant(&[("uses + - *", "uses *"), ("op assign(v: var Int, e: Int)", "op assign(v: var Int, e: const Int)")]);
    let warnings = cannot_count["warnings"].to_string();
    assert!(warnings.contains("loops are hardly tested") && warnings.contains("`while`"), "{warnings}");

    let without = report("while", &["--without", "while"]);
    assert!(role(&without, "loop").is_empty() && !without["warnings"].to_string().contains("loops"), "{without}");
}

#[test]
fn shards_merge_to_the_roles_of_one_run() {
    let folder = tempfile::tempdir().unwrap();
    let files = ["1/2", "2/2"].map(|shard| {
        let path = folder.path().join(shard.replace('/', "-")).to_string_lossy().into_owned();
        std::fs::write(&path, report(C_LIKE, &["--shard", shard]).to_string()).unwrap();
        path
    });
    let merged = passes(syncrete(&["merge", &files[0], &files[1], "--format", "json"]));
    assert_eq!(merged["coverage"], report(C_LIKE, &[])["coverage"]);
    assert_eq!(merged["coverage"]["roles"][3], json!({"name": "loop", "statements": ["while"]}));
}

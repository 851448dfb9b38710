//! Dropping operators, variables and entries of `uses` from an extended spec.

use crate::Folder;
use syncrete::{Diagnostic, Error, Spec};

fn passing(text: &str) -> Spec {
    let spec = Spec::parse(text).unwrap();
    assert!(spec.lint().is_empty(), "{:?}", spec.lint());
    syncrete::check(&spec).seed(1).cases(300).assert();
    spec
}

fn faults(text: &str) -> Vec<Diagnostic> {
    match Spec::parse(text) {
        Err(Error::Spec(diagnostics)) => diagnostics,
        other => panic!("{other:?}"),
    }
}

/// Whether a spec that extends While still has an example or a claim, whose label is then taken.
fn keeps(without: &str, label: &str) -> bool {
    Spec::parse(&format!("language T extends \"while\" without {without} example {label}: \"skip\" ends done")).is_err()
}

#[test]
fn an_operator_takes_its_rules_and_its_propagate_with_it() {
    let spec = passing(r#"language T extends "division" without op while, op seq"#);
    assert!(spec.program("while true do skip").is_err() && spec.program("skip; skip").is_err());
    // Its words are free again.
    spec.program("do := 1").unwrap();
}

#[test]
fn only_the_examples_and_claims_that_need_it_go() {
    let labels = ["abs", "keeps-order", "second-branch", "three-rounds", "unroll"];
    for (without, gone) in [
        ("op while", &["three-rounds", "unroll"][..]),
        ("op if", &["abs", "second-branch", "unroll"]),
        ("var z", &["keeps-order"]),
        ("uses -", &["abs", "three-rounds"]),
        ("uses *", &[]),
        ("op while, while-T, unroll, abs", &["abs", "three-rounds", "unroll"]),
    ] {
        let missing: Vec<&str> = labels.into_iter().filter(|label| !keeps(without, label)).collect();
        assert_eq!(missing, gone, "{without}");
    }
}

#[test]
fn a_variable_and_an_entry_of_uses_go() {
    let spec = passing(r#"language T extends "while" without var y, uses *, uses &&, var z"#);
    assert_eq!(spec.variables().map(|(name, _)| name).collect::<Vec<_>>(), ["x"]);
    assert!(spec.program("x := x * x").is_err() && spec.program("x := x + x").is_ok());
}

#[test]
fn what_is_dropped_can_be_declared_again() {
    let spec = passing(
        r#"language T extends "while" without op seq, var z
        vars z: Bool
        op seq(p: Stmt, q: Stmt) "p andthen q"
        rule seq-0: (p, s) => t --- (seq(p, q), s) -> (q, t)
        rule seq-n: (p, s) -> (r, t) --- (seq(p, q), s) -> (seq(r, q), t)"#,
    );
    spec.program("while z do { skip andthen skip }").unwrap();
    let twice = faults(r#"language T extends "while" op skip "pass""#);
    assert!(twice[0].to_string().contains("`without op skip`"), "{twice:?}");
}

#[test]
fn a_kept_rule_that_needs_what_is_dropped_is_named() {
    for (text, rule, column) in [
        (r#"language T extends "while" without op seq"#, "while-T", 39),
        (r#"language T extends "sampling" without var draws"#, "sample", 43),
    ] {
        let found = faults(text);
        let [only] = &found[..] else { panic!("{found:?}") };
        assert_eq!((only.code(), only.file(), only.line(), only.column()), ("bad-extends", "<spec>", 1, column));
        assert!(only.message().contains(&format!("the rule `{rule}`")) && only.to_string().contains("needed here"));
    }
    let own = faults(r#"language T extends "while" without var z op f rule f: (f, s) => s[z := 0]"#);
    assert!(own[0].code() == "unknown-name" && own[0].to_string().contains("dropped here"), "{own:?}");
}

#[test]
fn an_entry_that_names_nothing_is_refused() {
    for (entry, advice) in [
        ("op whlie", "did you mean `while`?"),
        ("var w", "no variable `w`"),
        ("uses /", "no `uses` entry `/`"),
        ("while", "write `op while`"),
        ("op x", "write `var x`"),
    ] {
        let found = faults(&format!("language T extends \"while\"\nwithout {entry}"));
        assert_eq!((found.len(), found[0].code(), found[0].line()), (1, "bad-extends", 2));
        assert!(found[0].to_string().contains(advice), "{found:?}");
    }
}

#[test]
fn a_label_may_be_called_as_a_kind_of_entry() {
    let folder = Folder::new();
    let examples = ["op", "var", "uses", "op-1"].map(|label| format!("example {label}: \"skip\" ends done {{x: 1}}"));
    folder.write("parent.sos", format!("language P extends \"while\" {}", examples.join("\n")));
    for rest in [
        "op, var, op-1, uses",
        "var, uses, op-1, op\nop nop rule nop: (nop, s) => s",
        "op, var, op-1, uses\nuses /",
        "op, op while, uses, op-1, var;",
    ] {
        folder.write("child.sos", format!("language C extends \"parent.sos\" without {rest}"));
        folder.run("check child.sos --seed 1 --cases 100 --law example", &[]).expect(0, &[]);
    }
}

#[test]
fn a_spec_that_drops_an_operator_can_be_extended_and_mutated() {
    let folder = Folder::new();
    folder.write("middle.sos", r#"language M extends "division" without op while, op seq"#);
    folder.write("last.sos", r#"language L extends "middle.sos" without var z"#);
    let report = folder.run("mutate last.sos --rule skip --cases 50 --format json", &[]).json();
    assert!(!report["mutants"].as_array().unwrap().is_empty());
    folder.write("last.sos", r#"language L extends "middle.sos" without op while"#);
    folder.run("lint last.sos", &[]).expect(1, &["has no operator `while`"]);
}

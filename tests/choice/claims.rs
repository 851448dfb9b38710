//! Claims and examples over sets of results.

use crate::support::engines::{finding, passes, text};
use crate::support::{Output, syncrete};

/// Checks the claims and examples of a bundled language with more items.
fn check(language: &str, items: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("more.sos");
    std::fs::write(&file, format!("language More\nextends \"{language}\"\n{items}\n")).unwrap();
    let file = file.to_string_lossy();
    let options = ["--cases", "4000", "--seed", "1", "--no-corpus", "--format", "json"];
    syncrete(&[&["check", &file, "--law", "claim", "--law", "example"], &options[..]].concat())
}

#[test]
fn the_laws_of_choice_hold() {
    for language in ["guarded", "parallel"] {
        passes(check(
            language,
            "claim spread(p: Stmt, q: Stmt, r: Stmt): seq(or(p, q), r) == or(seq(p, r), seq(q, r))",
        ));
    }
}

#[test]
fn a_choice_is_not_its_left_side() {
    let finding = finding(check("guarded", "claim absorbs(p: Stmt, q: Stmt): p == or(p, q)"));
    assert_eq!(finding["law"], "claim", "{finding}");
    assert!(text(&finding["message"]).contains("absorbs"), "{finding}");
    assert!(finding["nodes"].as_u64().unwrap() <= 8, "{finding}");
}

#[test]
fn false_claims_are_refuted() {
    for (language, claim) in [
        ("guarded", "(p: Stmt, q: Stmt): or(p, q) refines p"),
        ("guarded", "(p: Stmt): or(p, while(true, skip)) == p"),
        ("guarded", "(v: var Int): havoc(v) == assign(v, 0)"),
        ("parallel", "(p: Stmt, q: Stmt): par(p, q) == or(seq(p, q), seq(q, p))"),
        ("while", "(b: Bool, p: Stmt): while(b, p) == skip when b"),
    ] {
        assert_eq!(finding(check(language, &format!("claim wrong{claim}")))["law"], "claim", "{claim}");
    }
}

#[test]
fn a_value_that_no_trial_takes_refutes_nothing() {
    let shifted = check("guarded", "claim shifted(v: var Int): seq(havoc(v), assign(v, v + 1000003)) == havoc(v)");
    assert_eq!(shifted.json()["failures"], serde_json::json!([]));
}

#[test]
fn a_claim_is_tested_only_where_its_condition_holds() {
    passes(check("while", "claim idle(b: Bool, p: Stmt): while(b, p) == skip when !b"));
    let never = check("while", "claim empty(b: Bool, p: Stmt): p == skip when b && !b");
    assert_eq!(never.status, 1, "{never:#?}");
    assert!(never.stdout.contains("vacuous"), "{never:#?}");
}

#[test]
fn a_short_run_meets_the_condition_of_a_claim() {
    for seed in 1..=20 {
        let args = ["check", "guarded", "--law", "claim", "--cases", "100", "--no-corpus", "--seed", &seed.to_string()];
        let output = syncrete(&args);
        assert!(!output.stdout.contains("true-assumption"), "{output:#?}");
    }
}

#[test]
fn an_example_lists_every_result_and_no_other() {
    for ends in ["done {x: 1}", "done {x: 1} or done {x: 2} or done {x: 3}"] {
        let finding = finding(check("parallel", &format!("example e: \"x := 1 par x := 2\" ends {ends}")));
        assert_eq!(finding["law"], "example", "{ends}");
    }
}

//! What a pass covers, and what is wrong besides a wrong result.

use crate::mock::mock;
use crate::support::{Schema, serve, syncrete, syncrete_in};
use crate::{check, finding, laws, passes, text, untested};
use serde_json::Value;
use tempfile::TempDir;

const CUTS_LOOPS: &str = "ops=explore may-cut shirks=cut:while";

fn folder_with(name: &str, contents: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), contents).unwrap();
    folder
}

fn replay(case: &str, quirks: &str) -> crate::support::Output {
    let folder = folder_with("a.case", &format!("syncrete-case 1\n{case}\n"));
    syncrete_in(folder.path(), &["replay", "while", "a.case", "--engine", &mock("while", quirks), "--format", "json"])
}

fn has_warning(report: &Value, words: &str) -> bool {
    report["warnings"].as_array().unwrap().iter().any(|warning| text(warning).contains(words))
}

#[test]
fn an_engine_that_cuts_every_loop_passes_in_part() {
    let report = passes(check("while", &mock("while", CUTS_LOOPS), 400, &[]));
    Schema::named("report").check(&report);
    assert_eq!((text(&report["verdict"]), untested(&report, "cut")), ("partial", vec!["while-T", "while-F"]));
    assert!(has_warning(&report, "The smallest is `while false do skip`"), "{}", report["warnings"]);

    let strict = check("while", &mock("while", CUTS_LOOPS), 400, &["--fail-partial"]);
    assert_eq!((strict.status, text(&strict.json()["verdict"])), (1, "partial"));
}

#[test]
fn every_form_of_a_partial_report_says_what_is_missing() {
    let folder = tempfile::tempdir().unwrap();
    let engine = mock("while", CUTS_LOOPS);
    let run = ["check", "while", "--engine", &engine, "--cases", "400", "--seed", "1", "--no-corpus"];
    let output = syncrete_in(folder.path(), &[&run[..], &["--html", "r.html", "--junit", "r.xml"]].concat());
    let missing = "the engine never decided while-T, while-F";
    assert_eq!(output.stdout.lines().last().unwrap(), format!("passed in part: {missing}"));
    for file in ["r.html", "r.xml"] {
        assert!(std::fs::read_to_string(folder.path().join(file)).unwrap().contains(missing), "{file}");
    }

    for shard in ["1/2", "2/2"] {
        let output = syncrete(&[&run[..], &["--shard", shard, "--format", "json", "--fail-partial"]].concat());
        assert_eq!((output.status, text(&output.json()["verdict"])), (0, "passed"));
        std::fs::write(folder.path().join(&shard[..1]), output.stdout).unwrap();
    }
    let merged = syncrete_in(folder.path(), &["merge", "1", "2"]);
    assert!(merged.status == 1 && merged.stdout.contains(missing), "{merged:#?}");
}

#[test]
fn an_early_cut_fails_an_engine_that_says_it_makes_none() {
    let found = finding(check("while", &mock("while", "ops=explore shirks=cut:while"), 400, &[]));
    assert_eq!((text(&found["law"]), &found["nodes"]), ("run-complete", &3.into()));
}

#[test]
fn what_has_an_excuse_is_listed_and_stays_in_the_totals() {
    let whole = passes(check("while", &serve("while"), 400, &[]));
    assert_eq!((text(&whole["verdict"]), whole["untested"].as_array().unwrap().len()), ("passed", 0));
    for (quirks, more, why, names) in [
        ("operators=", &[][..], "declared", &["+", "-", "*", "<", "=", "!", "&&"][..]),
        ("statements=skip,assign,seq,if", &[], "declared", &["while-T", "while-F"]),
        ("", &["--without", "if,*"], "excluded", &["if-T", "if-F", "*"]),
    ] {
        let report = passes(check("while", &mock("while", quirks), 400, &[&["--fail-partial"], more].concat()));
        assert_eq!(untested(&report, why), names);
        assert_eq!(report["coverage"]["pairs"], whole["coverage"]["pairs"]);
    }
}

#[test]
fn what_is_left_out_is_never_sent() {
    let engine = mock("while", "on-product=exit shirks=refuse:while");
    let report = passes(check("while", &engine, 400, &["--without", "while", "--without", "*", "--fail-partial"]));
    assert_eq!(report["coverage"]["unsupported"].as_array().unwrap().len(), 0);
    let unknown = check("while", &engine, 400, &["--without", "whlie"]);
    assert!(unknown.status == 2 && unknown.stderr.contains("`while`"), "{unknown:#?}");
}

#[test]
fn a_refuser_fails_however_few_the_cases() {
    let refuser = check("while", &mock("while", "ops=explore refuses"), 50, &[]);
    assert_eq!((refuser.status, laws(&refuser.json(), "vacuous").contains(&"run-correct")), (1, true));
    assert_eq!(passes(check("while", &mock("while", "ops=explore"), 50, &[]))["verdict"], "partial");
}

#[test]
fn an_end_of_an_endless_run_fails() {
    let quirks = "ops=explore drops-empty-loops";
    assert_eq!(finding(check("while", &mock("while", quirks), 2000, &[]))["law"], "run-correct");
    assert_eq!(finding(replay("program: while true do skip", quirks))["law"], "run-correct");

    let claim = "language L extends \"while\"\nclaim loops-do-nothing(b: Bool): while(b, skip) == skip";
    let folder = folder_with("claim.sos", claim);
    let output = syncrete_in(folder.path(), &["check", "claim.sos", "--seed", "1", "--format", "json"]);
    assert_eq!(finding(output)["law"], "claim");
}

#[test]
fn running_out_of_requests_is_no_finding() {
    let output = replay("program: while x < 0 do x := x + 1\nstate: {x: -64}", "ops=step mode=over no-pc");
    assert_eq!(passes(output)["verdict"], "passed");
}

#[test]
fn one_slow_reply_is_a_warning() {
    let folder = tempfile::tempdir().unwrap();
    let quirks = format!("ops=simplify on-product=hang once={}", folder.path().join("marker").display());
    let report = passes(check("while", &mock("while", &quirks), 400, &["--timeout", "2"]));
    assert!(has_warning(&report, "not when it was asked again"), "{}", report["warnings"]);
}

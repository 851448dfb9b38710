//! `syncrete check` on specs alone.

mod support;

use serde_json::Value;
use support::{languages_with_programs, number, project, specs_in, syncrete};

fn check(args: &[&str]) -> (i32, Value) {
    let output = syncrete(&[&["check", "--no-corpus", "--solver", "none", "--format", "json"], args].concat());
    (output.status, output.json())
}

fn named<'a>(list: &'a Value, name: &str) -> &'a Value {
    list.as_array().unwrap().iter().find(|item| item["name"] == name).unwrap()
}

#[test]
fn every_bundled_and_frozen_spec_passes_with_every_rule_applied() {
    for spec in [languages_with_programs(), specs_in("tests/specs/frozen")].concat() {
        let (status, report) = check(&[&spec, "--seed", "1", "--cases", "2000"]);
        assert_eq!((status, &report["ok"], &report["cases"]), (0, &true.into(), &2000.into()), "{spec}: {report:#}");
        for law in report["laws"].as_array().unwrap() {
            assert_eq!(law["status"] == "passed", number(&law["checks"]) > 0, "{spec}: {law}");
            assert!(law["status"] == "passed" || law["reason"].is_string(), "{spec}: {law}");
        }
        assert_eq!(named(&report["laws"], "step-correct")["status"], "passed");
        let rules = report["coverage"]["rules"].as_array().unwrap();
        assert!(!rules.is_empty() && rules.iter().all(|rule| number(&rule["count"]) > 0), "{spec}: {rules:?}");
    }
}

#[test]
fn every_wrong_spec_fails_its_law_with_a_small_case() {
    for spec in specs_in("tests/specs/wrong") {
        let text = std::fs::read_to_string(project(&spec)).unwrap();
        let law = text.lines().next().unwrap().trim_start_matches("// expect: ");
        let (status, report) = check(&[&spec, "--seed", "1"]);
        assert_eq!((status, &report["failures"][0]["law"]), (1, &law.into()), "{spec}: {report:#}");
        assert_eq!(named(&report["laws"], law)["status"], "failed");
        assert!(law == "example" || number(&report["failures"][0]["nodes"]) <= 7, "{spec}: {report:#}");
    }
}

#[test]
fn the_report_does_not_depend_on_the_number_of_jobs() {
    for spec in ["observe", "tests/specs/wrong/definedness-one-past-the-end.sos"] {
        let reports = ["1", "2", "7"].map(|jobs| {
            let (_, mut report) = check(&[spec, "--seed", "5", "--cases", "1000", "--jobs", jobs]);
            report["seconds"].take();
            report
        });
        assert_eq!(reports[0], reports[1]);
        assert_eq!(reports[0], reports[2]);
    }
}

#[test]
fn a_law_gets_the_same_cases_alone_as_with_the_others() {
    let checks = |more: &[&str]| {
        let (_, report) = check(&[&["control", "--seed", "3", "--cases", "500"], more].concat());
        named(&report["laws"], "pc-refinement").clone()
    };
    assert_eq!(checks(&[]), checks(&["--law", "pc-refinement"]));
}

#[test]
fn a_run_that_checks_nothing_does_not_pass() {
    for args in [&["while", "--cases", "0", "--law", "step-correct"][..], &["while", "--law", "fresh-samples"]] {
        let (status, report) = check(args);
        assert_eq!((status, &report["ok"]), (1, &false.into()), "{args:?}");
    }
}

#[test]
fn a_claim_whose_runs_never_end_is_vacuous() {
    let spec =
        "language Stuck\nextends \"while.sos\"\nclaim forever: while(true, skip) == while(true, seq(skip, skip))";
    let report = syncrete::check(&syncrete::Spec::parse(spec).unwrap()).cases(200).seed(1).run();
    let claim = report.laws().iter().find(|law| law.name() == "claim").unwrap();
    assert!(!report.ok() && claim.status() == syncrete::Status::Vacuous, "{report}");
}

#[test]
fn each_mistake_gets_one_message_and_its_exit_status() {
    let folder = tempfile::tempdir().unwrap();
    let broken = folder.path().join("broken.sos");
    std::fs::write(&broken, "language Broken\nop skip \"skip\"\nrule skip: (skip, s) =>\n").unwrap();
    for (args, status, words) in [
        (&["whiel"][..], 2, "did you mean `while`"),
        (&["no/such.sos"], 2, "no/such.sos"),
        (&["while", "--law", "step-corect"], 2, "did you mean `step-correct`"),
        (&["while", "--min-decided", "2"], 2, "from 0 to 1"),
        (&[broken.to_str().unwrap()], 1, "broken.sos:3"),
    ] {
        let output = syncrete(&[&["check", "--no-corpus"], args].concat());
        let all = output.stdout + &output.stderr;
        assert_eq!(
            (output.status, all.matches("error:").count() + all.matches("error[").count()),
            (status, 1),
            "{all}"
        );
        assert!(all.contains(words), "{all}");
    }
}

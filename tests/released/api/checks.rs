//! The builder of a check, and its report.

use crate::support::{Folder, Output, assert_keeps, data, frozen_spec, items, own_test, parse_json, read_data, serve};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use std::path::{Path, PathBuf};
use std::time::Duration;
use syncrete::{Case, Check, Diagnostic, Engine, Finding, LawReport, Report, Spec, Status};

const LAWS: [&str; 20] = [
    "definedness",
    "fresh-samples",
    "example",
    "claim",
    "subst-expr",
    "subst-bool",
    "step-complete",
    "step-correct",
    "pc-coverage",
    "pc-refinement",
    "pc-disjoint",
    "run-complete",
    "run-correct",
    "run-disjoint",
    "path-model",
    "path-mass",
    "concrete-agreement",
    "simplify-sound",
    "meta-subst",
    "literal-agreement",
];

const _: fn(&Report) -> bool = Report::ok;
const _: fn(&Report) -> u64 = Report::seed;
const _: fn(&Report) -> u64 = Report::cases;
const _: fn(&Report) -> u64 = Report::checks;
const _: fn(&Report) -> f64 = Report::mean_nodes;
const _: fn(&Report) -> &[LawReport] = Report::laws;
const _: fn(&Report) -> &[Finding] = Report::findings;
const _: fn(&Report) -> &[Diagnostic] = Report::diagnostics;
const _: fn(&Report) = Report::assert;

const _: fn(&LawReport) -> &str = LawReport::name;
const _: fn(&LawReport) -> Status = LawReport::status;
const _: fn(&LawReport) -> u64 = LawReport::checks;

const _: fn(&Finding) -> &str = Finding::law;
const _: fn(&Finding) -> &str = Finding::program;
const _: fn(&Finding) -> u64 = Finding::nodes;
const _: fn(&Finding) -> &str = Finding::text;
const _: fn(&Finding) -> Option<&Path> = Finding::case;
const _: fn(&Finding) -> bool = Finding::is_flaky;

#[allow(dead_code)]
fn builder_methods<'a>(_: &'a ()) {
    let _: fn(&Spec) -> Check<'a> = syncrete::check;
    let _: fn(Check<'a>, u64) -> Check<'a> = Check::cases;
    let _: fn(Check<'a>, Duration) -> Check<'a> = Check::time;
    let _: fn(Check<'a>, u64) -> Check<'a> = Check::seed;
    let _: fn(Check<'a>, usize) -> Check<'a> = Check::jobs;
    let _: fn(Check<'a>, &str) -> Check<'a> = Check::command;
    let _: fn(Check<'a>, &Case) -> Check<'a> = Check::case;
    let _: fn(Check<'a>, bool) -> Check<'a> = Check::keep_going;
    let _: fn(Check<'a>, bool) -> Check<'a> = Check::shrink;
    let _: fn(Check<'a>, f64) -> Check<'a> = Check::min_decided;
    let _: fn(Check<'a>) -> Report = Check::run;
    let _: fn(Check<'a>) = Check::assert;
}

#[allow(dead_code)]
fn generic_builder_methods<'a, E: Engine + 'a, S: Into<String>>(
    check: Check<'a>,
    factory: impl Fn() -> E + Sync + 'a,
    folder: impl Into<PathBuf>,
    laws: impl IntoIterator<Item = S>,
    file: impl Into<PathBuf>,
) -> Check<'a> {
    check.engine::<E>(factory).corpus(folder).laws::<S>(laws).replay(file)
}

fn status(report: &Report, name: &str) -> Status {
    report.laws().iter().find(|law| law.name() == name).unwrap_or_else(|| panic!("no `{name}`")).status()
}

#[test]
fn a_pass_reports_its_budget_and_every_law() {
    let report = syncrete::check(&frozen_spec("while")).cases(64).seed(7).jobs(2).run();
    report.assert();
    assert_eq!(report.seed(), 7);
    assert_eq!(report.cases(), 64);
    assert!(report.checks() >= 64);
    assert!(report.mean_nodes() >= 1.0);
    assert!(report.findings().is_empty());
    for name in LAWS {
        assert_ne!(status(&report, name), Status::Failed);
    }
    assert_eq!(status(&report, "step-correct"), Status::Passed);
    assert_eq!(status(&report, "fresh-samples"), Status::Skipped);
}

#[test]
fn only_the_named_laws_are_checked() {
    let report =
        syncrete::check(&frozen_spec("while")).laws(["step-correct"]).time(Duration::from_secs(60)).cases(64).run();
    assert_eq!(status(&report, "step-correct"), Status::Passed);
    assert_eq!(status(&report, "subst-expr"), Status::Skipped);
}

#[test]
fn a_check_that_cannot_run_fails() {
    let spec = frozen_spec("while");
    assert!(!syncrete::check(&spec).laws(["no-such-law"]).run().ok());
    assert!(!Report::default().ok());

    let report = syncrete::check(&Spec::load(data("probes/rule-gap.sos")).unwrap()).run();
    assert!(report.diagnostics().iter().any(|diagnostic| diagnostic.code() == "rule-gap"));
    assert!(!report.ok());
}

#[test]
#[should_panic]
fn assert_panics_on_a_finding() {
    let Ok(spec) = Spec::load(data("probes/example.sos")) else { return };
    syncrete::check(&spec).cases(8).assert();
}

#[test]
fn a_finding_is_saved_and_replayed() {
    let folder = Folder::new();
    let spec = frozen_spec("while");
    let wrong = serve(folder.path("probes/swapped.sos").to_str().unwrap());
    let check = || syncrete::check(&spec).command(&wrong).laws(["step-correct"]).jobs(1);

    let report = check().cases(5_000).seed(1).corpus(folder.path("found")).run();
    let finding = &report.findings()[0];
    assert_eq!(finding.law(), "step-correct");
    assert_eq!(status(&report, "step-correct"), Status::Failed);
    assert!(finding.nodes() >= u64::from(spec.program(finding.program()).unwrap().size()));
    assert!(!finding.is_flaky());

    let file = finding.case().unwrap();
    assert!(file.starts_with(folder.path("found")));
    assert_eq!(std::fs::read_to_string(file).unwrap(), finding.text());
    assert!(!check().replay(file).shrink(false).keep_going(true).run().ok());
    syncrete::check(&spec).replay(file).assert();
}

#[test]
fn the_environment_overrides_the_code() {
    if std::env::var_os("RELEASED_CHILD").is_none() {
        let mut child = own_test("the_environment_overrides_the_code");
        child.env("RELEASED_CHILD", "1");
        child.envs([("SYNCRETE_SEED", "9"), ("SYNCRETE_CASES", "40"), ("SYNCRETE_TIME", "60"), ("SYNCRETE_JOBS", "1")]);
        assert!(Output::of(&mut child, "").exits(0).stdout.contains("seed 9, cases 40"));
        return;
    }
    let report = syncrete::check(&frozen_spec("while")).seed(1).cases(1).run();
    println!("seed {}, cases {}", report.seed(), report.cases());
}

#[track_caller]
fn assert_round_trip<T: Serialize + DeserializeOwned>(old: &Json) {
    let read: T = serde_json::from_value(old.clone()).unwrap();
    assert_keeps(&serde_json::to_value(&read).unwrap(), old, "");
}

#[test]
fn serde_writes_back_all_that_the_first_release_wrote() {
    for name in ["shard-1", "shard-2", "passed-1", "passed-merged", "engine", "diagnostics"] {
        let report = parse_json(&read_data(&format!("samples/{name}.json")));
        assert_round_trip::<Report>(&report);
        items(&report["laws"]).iter().for_each(assert_round_trip::<LawReport>);
        items(&report["failures"]).iter().for_each(assert_round_trip::<Finding>);
    }
}

#[test]
fn a_stored_report_answers_as_it_did() {
    let report: Report = serde_json::from_str(&read_data("samples/shard-1.json")).unwrap();
    assert!(!report.ok());
    assert_eq!((report.seed(), report.cases(), report.checks()), (1, 10, 160));
    assert_eq!(report.laws()[0].name(), "subst-expr");
    assert_eq!(report.laws()[0].checks(), 64);
    assert_eq!(status(&report, "claim"), Status::Failed);
    assert_eq!(report.findings()[0].law(), "claim");
    assert_eq!(report.findings()[0].program(), "swap x, x; swap x, x");
}

#[test]
fn a_key_that_is_missing_has_its_default() {
    assert_eq!(serde_json::from_value::<Finding>(json!({})).unwrap(), Finding::default());
    assert!(serde_json::from_value::<Report>(json!({"ok": true})).unwrap().ok());
}

#[test]
fn statuses_keep_their_names_and_their_order() {
    let statuses = [Status::Skipped, Status::Passed, Status::Vacuous, Status::Failed];
    let names = json!(["skipped", "passed", "vacuous", "failed"]);
    assert_eq!(json!(statuses), names);
    assert_eq!(serde_json::from_value::<[Status; 4]>(names).unwrap(), statuses);
    assert!(statuses.is_sorted());
    assert_eq!(Status::default(), Status::Skipped);
}

//! Reports as JUnit XML: a suite for each spec, and a test for each law.

use super::{printable, summary};
use crate::check::{Finding, LawReport, Report, Status};
use quick_junit::{NonSuccessKind, TestCase, TestCaseStatus, TestSuite};
use std::time::Duration;

fn failure(kind: &str, message: &str, description: &str) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status.set_type(kind).set_message(printable(message)).set_description(printable(description));
    status
}

fn law_status(report: &Report, law: &LawReport) -> TestCaseStatus {
    let breaks = |finding: &&Finding| finding.law == law.name || finding.also.contains(&law.name);
    let (findings, remark): (Vec<&Finding>, _) =
        (report.findings.iter().filter(breaks).collect(), summary::remark(law));
    match law.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Skipped => {
            let mut status = TestCaseStatus::skipped();
            status.set_message(printable(&remark));
            status
        }
        Status::Vacuous => failure("vacuous", &remark, &remark),
        Status::Failed => {
            let message = findings.first().map_or("", |finding| &finding.evidence.message);
            failure("finding", message, &findings.iter().map(ToString::to_string).collect::<Vec<_>>().join("\n"))
        }
    }
}

fn time(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

fn suite(report: &Report) -> TestSuite {
    let name = printable(summary::name(report));
    let mut suite = TestSuite::new(&name);
    suite.set_time(time(report.seconds));
    for (key, value) in [("seed", report.seed), ("cases", report.cases), ("checks", report.checks)] {
        suite.add_property((key, &*value.to_string()));
    }
    suite.add_properties(report.engine.iter().map(|engine| quick_junit::Property::new("engine", printable(engine))));
    let mut add = |test: &str, status: TestCaseStatus, checks: Option<u64>| {
        let mut case = TestCase::new(printable(test), status);
        case.set_classname(&name);
        case.assertions = checks.and_then(|checks| checks.try_into().ok());
        suite.add_test_case(case);
    };
    let diagnostics = summary::diagnostics(report);
    let errors: Vec<_> = diagnostics.iter().filter(|diagnostic| diagnostic["severity"] == "error").collect();
    let all: Vec<&str> = errors.iter().map(|error| summary::rendered(error)).collect();
    let first = errors.first().map(|first| first["message"].as_str().unwrap_or_default());
    add("lint", first.map_or(TestCaseStatus::success(), |first| failure("lint", first, &all.join("\n\n"))), None);
    for law in summary::law_groups(report).into_iter().flat_map(|(_, laws)| laws) {
        add(&law.name, law_status(report, law), Some(law.tally.checks));
    }
    // Whatever else fails the run must fail a test too, or a CI page would show green.
    if let Some(first) = report.problems.first() {
        add("run", failure("problem", first.lines().next().unwrap_or_default(), &report.problems.join("\n")), None);
    }
    suite.set_system_out(printable(&report.to_string()));
    suite
}

/// One XML document for all `reports`.
pub fn junit(reports: &[Report]) -> std::io::Result<String> {
    let mut whole = quick_junit::Report::new("syncrete");
    whole.set_time(time(reports.iter().map(|report| report.seconds).sum()));
    whole.add_test_suites(reports.iter().map(suite));
    whole.to_string().map_err(std::io::Error::other)
}

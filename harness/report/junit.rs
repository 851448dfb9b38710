//! Reports as JUnit XML: a suite for each spec, and a test for each law.

use super::{Untrusted, summary, untested};
use crate::check::{Finding, HasName, LawReport, Report, Status, Verdict};
use quick_junit::{NonSuccessKind, Property, TestCase, TestCaseStatus, TestSuite, XmlString};
use std::time::Duration;

/// One XML document for all `reports`.
pub fn junit(reports: &[Report]) -> std::io::Result<String> {
    let mut whole = quick_junit::Report::new("syncrete");
    whole.set_time(time(reports.iter().map(|report| report.seconds).sum()));
    whole.add_test_suites(reports.iter().zip(suite_names(reports)).map(|(report, name)| suite(report, name.into())));
    let xml = whole.to_string().map_err(std::io::Error::other)?;
    // The schema of Jenkins's xUnit plugin forbids this attribute on the root, whose tag holds nobody else's text.
    Ok(xml.replacen(&format!(r#" skipped="{}""#, whole.skipped), "", 1))
}

/// GitLab keeps only the first of two tests with one name and class, so specs of one language are told apart.
fn suite_names(reports: &[Report]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for report in reports {
        let is_shared = reports.iter().filter(|other| other.title() == report.title()).count() > 1;
        let plain = if is_shared { format!("{} ({})", report.title(), report.spec) } else { report.title().into() };
        let mut name = plain.clone();
        for repeat in 2.. {
            if !names.contains(&name) {
                break;
            }
            name = format!("{plain} {repeat}");
        }
        names.push(name);
    }
    names
}

fn time(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

impl From<Untrusted> for XmlString {
    fn from(text: Untrusted) -> XmlString {
        text.to_string().into()
    }
}

fn suite(report: &Report, name: Untrusted) -> TestSuite {
    let mut suite = TestSuite::new(name.clone());
    suite.set_time(time(report.seconds));
    for (key, value) in [("seed", report.seed), ("cases", report.cases), ("checks", report.checks)] {
        suite.add_property(Property::new(key, value.to_string()));
    }
    suite.add_property(Property::new("verdict", report.verdict.name()));
    if let Some(engine) = &report.engine {
        suite.add_property(Property::new("engine", Untrusted::from(engine)));
    }
    for mut test in tests(report) {
        test.set_classname(name.clone());
        suite.add_test_case(test);
    }
    suite.set_system_out(Untrusted::from(report.to_string()));
    suite
}

fn tests(report: &Report) -> Vec<TestCase> {
    let mut tests = vec![TestCase::new("lint", lint_status(report))];
    for law in summary::law_groups(report).into_iter().flat_map(|group| group.laws) {
        tests.push(TestCase::new(Untrusted::from(law.name()), law_status(report, law)));
    }
    // A partial run must not look like a whole one, and JUnit has no status between a success and a failure but this.
    if report.verdict == Verdict::Partial {
        tests.push(TestCase::new("coverage", skipped(untested::missing(report))));
    }
    for known in report.known.iter().filter(|known| known.still_fails()) {
        let status = skipped(untested::known_line(known));
        tests.push(TestCase::new(Untrusted::from(format!("known {}", known.case)), status));
    }
    // Whatever else fails the run must fail a test too, or a CI page would show green.
    if !report.problems.is_empty() {
        let problems = joined(&report.problems, "\n");
        let first_line = problems.lines().next().unwrap_or_default();
        tests.push(TestCase::new("run", failure("problem", first_line, problems)));
    }
    tests
}

fn lint_status(report: &Report) -> TestCaseStatus {
    match report.errors().next() {
        Some(first) => failure("lint", &first.message, joined(report.errors().map(|error| &error.rendered), "\n\n")),
        None => TestCaseStatus::success(),
    }
}

fn law_status(report: &Report, law: &LawReport) -> TestCaseStatus {
    let remark = Untrusted::from(summary::remark(law));
    match law.status {
        Status::Passed => TestCaseStatus::success(),
        Status::Skipped => skipped(remark),
        Status::Vacuous => failure("vacuous", remark.clone(), remark),
        Status::Failed => {
            let findings: Vec<&Finding> = report.findings.iter().filter(|finding| finding.breaks(&law.law)).collect();
            let message = findings.first().map_or("", |finding| &finding.evidence.message);
            failure("finding", message, joined(&findings, "\n"))
        }
    }
}

fn skipped(message: impl Into<Untrusted>) -> TestCaseStatus {
    let mut status = TestCaseStatus::skipped();
    status.set_message(message.into());
    status
}

fn failure(kind: &'static str, message: impl Into<Untrusted>, description: Untrusted) -> TestCaseStatus {
    let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
    status.set_type(kind).set_message(message.into()).set_description(description);
    status
}

fn joined(items: impl IntoIterator<Item = impl ToString>, between: &str) -> Untrusted {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(between).into()
}

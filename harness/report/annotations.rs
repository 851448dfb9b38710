//! GitHub's workflow commands, which show a message beside a line of a pull request.

use super::{diagnostic_json, summary};
use crate::check::{Finding, Report, Status};
use crate::spec::Diagnostic;
use serde_json::Value as Json;

/// One command, on one line. `place` is a file with a line and a column.
fn command(level: &str, place: Option<(&str, usize, usize)>, title: &str, message: &str) -> String {
    // These are the escapes that the runner undoes, in `ActionCommand.cs` of actions/runner.
    let data = |text: &str| super::printable(&text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A"));
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let place = place.map(|(file, line, column)| format!("file={},line={line},col={column},", property(file)));
    format!("::{level} {}title={}::{}", place.unwrap_or_default(), property(title), data(message))
}

fn of_diagnostic(diagnostic: &Json) -> String {
    let text = |key: &str| diagnostic[key].as_str().unwrap_or_default();
    let number = |key: &str| diagnostic[key].as_u64().unwrap_or(1) as usize;
    let notes = diagnostic["notes"].as_array().into_iter().flatten();
    let lines = [&diagnostic["message"]].into_iter().chain(notes).chain([&diagnostic["help"]]).filter_map(Json::as_str);
    let level = if text("severity") == "error" { "error" } else { "warning" };
    let place = (text("file"), number("line"), number("column"));
    command(level, Some(place), text("code"), &lines.collect::<Vec<_>>().join("\n"))
}

/// The command that marks a diagnostic's place with its message, notes and help.
pub fn annotation(diagnostic: &Diagnostic) -> String {
    of_diagnostic(&diagnostic_json(diagnostic))
}

/// Where the example, the claim or the rule of a finding is written, unless that is in a bundled spec.
fn place<'a>(report: &'a Report, finding: &Finding) -> Option<(&'a str, usize, usize)> {
    let language = &report.source.as_ref()?.0;
    let quoted = |label: &str| finding.evidence.message.contains(&format!("`{label}`"));
    let span = match &*finding.law {
        "example" => language.examples.iter().find(|example| quoted(&example.label))?.span,
        "claim" => language.claims.iter().find(|claim| quoted(&claim.label))?.span,
        _ => {
            let innermost = finding.evidence.rule.as_deref()?.split(" (").next()?.rsplit(", ").next()?;
            language.rules.iter().find(|rule| *rule.label == *innermost)?.span
        }
    };
    let source = language.sources.get(span.file as usize).filter(|source| !source.bundled)?;
    let (line, column) = source.position(span.start);
    Some((&source.name, line, column))
}

/// A command for each diagnostic, finding, vacuous law, problem and warning.
pub fn annotations(report: &Report) -> Vec<String> {
    let title = |what: &str| format!("{}: {what}", summary::name(report));
    let mut lines: Vec<String> = summary::diagnostics(report).iter().map(of_diagnostic).collect();
    for finding in &report.findings {
        lines.push(command("error", place(report, finding), &title(&finding.law), finding.to_string().trim_end()));
    }
    for law in report.laws.iter().filter(|law| law.status == Status::Vacuous) {
        lines.push(command("error", None, &title(&format!("{} is vacuous", law.name)), &summary::remark(law)));
    }
    for (level, texts) in [("error", &report.problems), ("warning", &report.warnings)] {
        lines.extend(texts.iter().map(|text| command(level, None, summary::name(report), text)));
    }
    lines
}

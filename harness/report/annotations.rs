//! GitHub's workflow commands, which show a message beside a line of a pull request.

use super::{Untrusted, summary, without_runner_commands};
use crate::check::{DiagnosticRecord, Finding, Report, Status, Verdict};
use crate::law::Law;
use crate::spec::{Diagnostic, LanguageDef, Severity, Span};

struct FilePosition<'a> {
    file: &'a str,
    line: usize,
    column: usize,
}

/// A command for each diagnostic, finding, vacuous law, problem and warning.
pub fn annotations(report: &Report) -> Vec<String> {
    let name = report.title();
    let mut lines: Vec<String> = report.diagnostics.iter().map(of_diagnostic).collect();
    for finding in &report.findings {
        let position = report.source.as_ref().and_then(|spec| position(&spec.0, finding));
        let title = format!("{name}: {}", finding.law());
        lines.push(command(Severity::Error, position, &title, finding.to_string().trim_end()));
    }
    for law in report.laws.iter().filter(|law| law.status == Status::Vacuous) {
        let title = format!("{name}: {} is vacuous", law.name());
        lines.push(command(Severity::Error, None, &title, &summary::remark(law)));
    }
    if report.verdict == Verdict::Partial {
        lines.push(command(Severity::Warning, None, &format!("{name}: passed in part"), &summary::verdict(report)));
    }
    lines.extend(report.problems.iter().map(|problem| command(Severity::Error, None, name, &problem.to_string())));
    lines.extend(report.warnings.iter().map(|warning| command(Severity::Warning, None, name, warning)));
    lines
}

/// The command that marks a diagnostic's place with its message, notes and help.
pub fn annotation(diagnostic: &Diagnostic) -> String {
    of_diagnostic(&diagnostic.into())
}

fn of_diagnostic(diagnostic: &DiagnosticRecord) -> String {
    let mut lines = vec![diagnostic.message.as_str()];
    lines.extend(diagnostic.notes.iter().chain(&diagnostic.help).map(String::as_str));
    let position = FilePosition { file: &diagnostic.file, line: diagnostic.line, column: diagnostic.column };
    command(diagnostic.severity, Some(position), &diagnostic.code, &lines.join("\n"))
}

/// Where the example, the claim or the rule of a finding is written, unless that is in a bundled spec.
fn position<'a>(language: &'a LanguageDef, finding: &Finding) -> Option<FilePosition<'a>> {
    let span = span_of(language, finding)?;
    let source = language.sources.get(span.file as usize).filter(|source| !source.bundled)?;
    let (line, column) = source.position(span.start);
    Some(FilePosition { file: &source.name, line, column })
}

fn span_of(language: &LanguageDef, finding: &Finding) -> Option<Span> {
    let is_quoted = |label: &str| finding.evidence.message.contains(&format!("`{label}`"));
    if finding.law == Law::Example {
        Some(language.examples.iter().find(|example| is_quoted(&example.label))?.span)
    } else if finding.law == Law::Claim {
        Some(language.claims.iter().find(|claim| is_quoted(&claim.label))?.span)
    } else {
        // The rules are given as `outer, inner (place)`.
        let innermost = finding.evidence.rule.as_deref()?.split(" (").next()?.rsplit(", ").next()?;
        Some(language.rules.iter().find(|rule| *rule.label == *innermost)?.span)
    }
}

/// One command, on one line.
fn command(severity: Severity, position: Option<FilePosition<'_>>, title: &str, message: &str) -> String {
    // These are the escapes that the runner undoes, in `ActionCommand.cs` of actions/runner.
    let data = |text: &str| text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A");
    let property = |text: &str| data(text).replace(':', "%3A").replace(',', "%2C");
    let level = match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
    };
    let position = position.map_or(String::new(), |FilePosition { file, line, column }| {
        format!("file={},line={line},col={column},", property(file))
    });
    let line = format!("::{level} {position}title={}::{}", property(title), data(message));
    without_runner_commands(&Untrusted::from(line).to_string())
}

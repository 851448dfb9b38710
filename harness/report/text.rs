//! A report and its findings as text.

use super::page::{BOLD, DIM, FIELD_WIDTH, GREEN, PLAIN, Page, RED, YELLOW};
use super::summary::{self, Caption};
use super::words::{grouped, padded, width};
use crate::check::{Count, Finding, LawReport, Report, Status};
use crate::law::Evidence;
use std::fmt;

/// The reasons for `unsupported` that are listed.
const REFUSALS_SHOWN: usize = 5;
/// The columns of the table of laws.
const HEADING_WIDTH: usize = 36;
const NAME_WIDTH: usize = 20;
const STATUS_WIDTH: usize = 7;
const CHECKS_WIDTH: usize = 13;
/// A longer value does not widen its column in the table of the two sides.
const MOST_SIDE_WIDTH: usize = 60;

/// A report as text; with ANSI colours if `styled`.
pub fn text(report: &Report, styled: bool) -> String {
    let mut page = Page::new(styled);
    for diagnostic in &report.diagnostics {
        page.diagnostic(diagnostic);
        page.gap();
    }
    if !report.laws.is_empty() {
        page.write(BOLD, &report.language).line(format!(": {}", summary::effort(report)));
        page.gap();
        laws(&mut page, report);
        page.gap();
        coverage(&mut page, report);
        refusals(&mut page, report);
    }
    for each in &report.findings {
        page.gap();
        finding(&mut page, each);
    }
    page.gap();
    ending(&mut page, report);
    page.finish()
}

fn laws(page: &mut Page, report: &Report) {
    // A run that a finding has ended says little about the other laws, and the finding should be in view.
    let is_brief = !report.findings.is_empty() && !report.keep_going;
    let mut folded = Vec::new();
    let mut column_title = "checks";
    for mut group in summary::law_groups(report) {
        if is_brief {
            folded.extend(group.laws.extract_if(.., |law| law.status <= Status::Passed));
        }
        if group.laws.is_empty() {
            continue;
        }
        let heading = format!("{} {column_title}", padded(&group.heading, HEADING_WIDTH));
        column_title = "";
        page.indent().write(BOLD, heading.trim_end()).end_line();
        for each in group.laws {
            law(page, each);
        }
    }
    if !folded.is_empty() {
        let held = folded.iter().filter(|law| law.status == Status::Passed).count();
        let skipped = folded.len() - held;
        page.indent()
            .write(DIM, format!("other laws: {held} held until the run stopped, {skipped} skipped"))
            .end_line();
    }
}

fn law(page: &mut Page, law: &LawReport) {
    let is_vacuous = law.status == Status::Vacuous;
    let style = match law.status {
        Status::Passed => GREEN,
        Status::Skipped => DIM,
        Status::Vacuous | Status::Failed => RED,
    };
    let status = summary::status_word(law.status);
    let checks = if law.checks() > 0 || is_vacuous { grouped(law.checks()) } else { String::new() };
    page.indent().indent().write(PLAIN, padded(law.name(), NAME_WIDTH));
    page.write(style, status).write(PLAIN, " ".repeat(STATUS_WIDTH - status.len()));
    page.write(PLAIN, format!(" {checks:>CHECKS_WIDTH$}  "));
    page.write(if is_vacuous { RED } else { DIM }, summary::remark(law)).end_line();
}

fn coverage(page: &mut Page, report: &Report) {
    let coverage = &report.coverage;
    if report.is_replay || !report.findings.is_empty() || coverage.rules.iter().all(|rule| rule.count == 0) {
        return;
    }
    page.field("covered", summary::covered(report));
    for (name, counts) in [("outcomes", &coverage.outcomes), ("loops", &coverage.loops)] {
        let all: u64 = counts.iter().map(|count| count.count).sum();
        if all > 0 {
            let shares: Vec<String> = counts.iter().map(|count| share(count, all)).collect();
            page.field(name, shares.join(", "));
        }
    }
}

fn share(Count { name, count }: &Count, all: u64) -> String {
    let percent = 100.0 * *count as f64 / all as f64;
    if *count == 0 {
        format!("{name}: never")
    } else if percent < 0.5 {
        format!("{name}: <1%")
    } else {
        format!("{name}: {percent:.0}%")
    }
}

fn refusals(page: &mut Page, report: &Report) {
    let refusals = summary::refusals(report);
    for (place, refusal) in refusals.iter().take(REFUSALS_SHOWN).enumerate() {
        page.field(if place == 0 { "refused" } else { "" }, refusal);
    }
    if refusals.len() > REFUSALS_SHOWN {
        page.field("", format!("and for {} more reasons", refusals.len() - REFUSALS_SHOWN));
    }
}

fn finding(page: &mut Page, finding: &Finding) {
    page.write(RED, summary::title(finding)).write(PLAIN, ": ").write(BOLD, &finding.evidence.message).end_line();
    for fact in summary::facts(finding) {
        page.field(fact.caption.word(), fact.text);
    }
    if !finding.evidence.rows.is_empty() {
        page.gap();
        sides(page, &finding.evidence);
    }
    let notes = summary::notes(finding);
    if !notes.is_empty() {
        page.gap();
    }
    for note in notes {
        page.indent().line(note);
    }
    let pointers = summary::pointers(finding);
    if !pointers.is_empty() {
        page.gap();
    }
    for pointer in pointers {
        if pointer.caption == Caption::History {
            // Each request is a line to copy.
            for request in pointer.text.lines() {
                page.field(pointer.caption.word(), request);
            }
        } else {
            page.field(pointer.caption.word(), pointer.text);
        }
    }
}

fn sides(page: &mut Page, evidence: &Evidence) {
    let [first, second] = &evidence.headings;
    let columns = |text: &str| width(text).min(MOST_SIDE_WIDTH);
    let names_width = evidence.rows.iter().map(|row| columns(&row.name)).fold(FIELD_WIDTH, usize::max);
    let left_width = evidence.rows.iter().map(|row| columns(&row.concrete)).fold(columns(first), usize::max);
    let line = |name: &str, left: &str, sign: char, right: &str| {
        format!("  {}  {}  {sign} {right}", padded(name, names_width), padded(left, left_width))
    };
    page.write(DIM, line("", first, ' ', second)).end_line();
    for row in &evidence.rows {
        let (style, sign) = if row.differs { (RED, '≠') } else { (PLAIN, ' ') };
        page.write(style, line(&row.name, &row.concrete, sign, &row.symbolic)).end_line();
    }
}

fn ending(page: &mut Page, report: &Report) {
    for warning in &report.warnings {
        page.write(YELLOW, "warning").block(format!(": {warning}"));
    }
    for problem in &report.problems {
        page.write(RED, "error").block(format!(": {problem}"));
    }
    let style = if report.ok { GREEN.bold() } else { RED };
    page.write(style, summary::verdict_word(report.ok)).line(format!(": {}", summary::verdict(report)));
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(self, false))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = Page::new(false);
        finding(&mut page, self);
        f.write_str(&page.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_sides_stay_in_line_after_wide_characters() {
        let mut evidence = Evidence::new("");
        evidence.row("变量", "字字字字字".into(), "1".into());
        evidence.row("e\u{301}", "2".into(), "3".into());
        let mut page = Page::new(false);
        sides(&mut page, &evidence);
        let text = page.finish();
        let signs: Vec<usize> = text.lines().filter_map(|line| Some(width(line.split_once('≠')?.0))).collect();
        assert_eq!(signs, [24, 24], "{text}");
    }
}

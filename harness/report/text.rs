//! A report and its findings as text.

use super::page::{BOLD, DIM, FIELD_WIDTH, GREEN, PLAIN, Page, RED, YELLOW};
use super::summary::{self, Caption};
use super::untested;
use super::wide::readable;
use super::words::{grouped, padded, width};
use crate::check::{Count, Finding, LawReport, Report, Status, Verdict};
use crate::law::{Evidence, Row};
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
    report_with(report, styled, |page, each| {
        page.gap();
        finding(page, each);
    })
}

/// A report whose findings have been printed already, and get a line each.
#[cfg(feature = "cli")]
pub fn closing_text(report: &Report, styled: bool) -> String {
    report_with(report, styled, |page, each| {
        page.write(RED, summary::title(each)).line(format!(": {}", super::clip(&each.program, MOST_SIDE_WIDTH)));
    })
}

pub fn finding_text(each: &Finding, styled: bool) -> String {
    let mut page = Page::new(styled);
    finding(&mut page, each);
    page.finish()
}

fn report_with(report: &Report, styled: bool, write_finding: impl Fn(&mut Page, &Finding)) -> String {
    let mut page = Page::new(styled);
    for diagnostic in &report.diagnostics {
        page.diagnostic(diagnostic);
        page.gap();
    }
    if !report.laws.is_empty() {
        page.write(BOLD, &report.language).line(format!(": {}", summary::effort(report)));
        page.gap();
        laws(&mut page, report);
        coverage(&mut page, report);
        refusals(&mut page, report);
        left_out(&mut page, report);
    }
    page.gap();
    for each in &report.findings {
        write_finding(&mut page, each);
    }
    page.gap();
    ending(&mut page, report);
    page.finish()
}

fn laws(page: &mut Page, report: &Report) {
    // A run that a finding has ended says little about the other laws, and the finding should be in view.
    let is_brief = !report.findings.is_empty() && !report.keep_going;
    let most_folded = if is_brief { Status::Passed } else { Status::Skipped };
    let mut folded = Vec::new();
    let mut column_title = "checks";
    for mut group in summary::law_groups(report) {
        folded.extend(group.laws.extract_if(.., |law| law.status <= most_folded));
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
    if !is_brief {
        skipped(page, &folded);
    } else if !folded.is_empty() {
        let held = folded.iter().filter(|law| law.status == Status::Passed).count();
        let skipped = folded.len() - held;
        page.indent()
            .write(DIM, format!("other laws: {held} held until the run stopped, {skipped} skipped"))
            .end_line();
        page.gap();
    }
}

/// Names the skipped laws in one line. Those that only the run could show not to apply come with their reasons.
fn skipped(page: &mut Page, laws: &[&LawReport]) {
    let name = |law: &&LawReport| {
        if law.applies { format!("{} ({})", law.name(), summary::remark(law)) } else { law.name().into() }
    };
    page.gap();
    if !laws.is_empty() {
        page.field("skipped", laws.iter().map(name).collect::<Vec<_>>().join(", "));
    }
}

fn left_out(page: &mut Page, report: &Report) {
    for (place, group) in untested::groups(report, false).into_iter().enumerate() {
        let lead = if group.is_excused { "excused, " } else { "" };
        page.field(if place == 0 { "untested" } else { "" }, format!("{} ({lead}{})", group.names, group.reason));
    }
    for (place, known) in report.known.iter().enumerate() {
        page.field(if place == 0 { "known" } else { "" }, untested::known_line(known));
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
    if report.is_replay || !report.findings.is_empty() || coverage.reach.is_empty() {
        return;
    }
    page.field("covered", summary::covered(report));
    if let Some(sweep) = summary::sweep(report) {
        page.field("sweep", sweep);
    }
    for (place, line) in super::proofs::lines(report).into_iter().enumerate() {
        page.field(if place == 0 { "proofs" } else { "" }, line);
    }
    if !coverage.roles.is_empty() {
        page.field("roles", summary::roles(report));
    }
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
        sides(page, &finding.evidence, &summary::rows(finding));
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

fn sides(page: &mut Page, evidence: &Evidence, rows: &[&Row]) {
    let [first, second] = &evidence.headings;
    let columns = |text: &str| width(&readable(text)).min(MOST_SIDE_WIDTH);
    let names_width = rows.iter().map(|row| columns(&row.name)).fold(FIELD_WIDTH, usize::max);
    let left_width = rows.iter().map(|row| columns(&row.concrete)).fold(columns(first), usize::max);
    let line = |name: &str, left: &str, sign: char, right: &str| {
        let [name, left, right] = [name, left, right].map(readable);
        format!("  {}  {}  {sign} {right}", padded(&name, names_width), padded(&left, left_width))
    };
    page.write(DIM, line("", first, ' ', second)).end_line();
    for row in rows {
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
    let style = match report.verdict {
        Verdict::Passed => GREEN.bold(),
        Verdict::Partial if report.ok => YELLOW,
        Verdict::Partial | Verdict::Failed => RED,
    };
    page.write(style, summary::verdict_word(report.verdict)).line(format!(": {}", summary::verdict(report)));
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(self, false))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&finding_text(self, false))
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
        sides(&mut page, &evidence, &evidence.rows.iter().collect::<Vec<_>>());
        let text = page.finish();
        let signs: Vec<usize> = text.lines().filter_map(|line| Some(width(line.split_once('≠')?.0))).collect();
        assert_eq!(signs, [24, 24], "{text}");
    }
}

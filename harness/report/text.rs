//! A report and its findings as text. Styles are ANSI escapes, which the command line drops off a terminal.

use super::{Untrusted, grouped, summary};
use crate::check::{Count, Finding, LawReport, Report, Status};
use anstyle::{AnsiColor, Style};
use std::fmt;

const RED: Style = AnsiColor::BrightRed.on_default().bold();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
/// The reasons for `unsupported` that are listed.
const REFUSALS_SHOWN: usize = 5;

struct Page {
    out: String,
    styled: bool,
}

fn tame(text: &str, indent: usize) -> String {
    Untrusted::from(text).behind_bars(indent)
}

impl Page {
    fn paint(&self, style: Style, text: &str) -> String {
        if self.styled && !text.is_empty() { format!("{style}{}{style:#}", tame(text, 2)) } else { tame(text, 2) }
    }

    fn line(&mut self, text: &str) {
        self.out.extend([text.trim_end(), "\n"]);
    }

    /// An empty line, unless there is one already.
    fn gap(&mut self) {
        if !self.out.is_empty() && !self.out.ends_with("\n\n") {
            self.out.push('\n');
        }
    }

    fn field(&mut self, name: &str, value: &str) {
        self.line(&format!("  {}  {}", self.paint(DIM, &format!("{name:<8}")), tame(value, 10)));
    }

    fn law(&mut self, law: &LawReport) {
        let (style, aside) = match law.status {
            Status::Passed => (GREEN, DIM),
            Status::Skipped => (DIM, DIM),
            Status::Vacuous => (RED, RED),
            Status::Failed => (RED, DIM),
        };
        let word = summary::status_word(law.status);
        let status = self.paint(style, word) + &" ".repeat(7 - word.len());
        let checks = if law.tally.checks == 0 && law.status != Status::Vacuous {
            String::new()
        } else {
            grouped(law.tally.checks)
        };
        let remark = self.paint(aside, &summary::remark(law));
        self.line(&format!("    {:<20}{status} {checks:>13}  {remark}", tame(&law.name, 2)));
    }

    fn laws(&mut self, report: &Report) {
        // A run that a finding has ended says little about the other laws, and the finding should be in view.
        let brief = !report.findings.is_empty() && !report.keep_going;
        let (mut column, mut others) = ("checks", Vec::new());
        for (heading, mut laws) in summary::law_groups(report) {
            others.extend(laws.extract_if(.., |law| brief && law.status <= Status::Passed));
            if !laws.is_empty() {
                let heading = format!("{heading:<36} {}", std::mem::take(&mut column));
                self.line(&format!("  {}", self.paint(BOLD, heading.trim_end())));
                laws.into_iter().for_each(|law| self.law(law));
            }
        }
        if !others.is_empty() {
            let held = others.iter().filter(|law| law.status == Status::Passed).count();
            let text = format!("other laws: {held} held until the run stopped, {} skipped", others.len() - held);
            self.line(&format!("  {}", self.paint(DIM, &text)));
        }
    }

    fn coverage(&mut self, report: &Report) {
        let coverage = &report.coverage;
        let generated = report.cases > report.replayed || report.seed != 0;
        if coverage.rules.iter().any(|rule| rule.count > 0) && report.findings.is_empty() && generated {
            self.field("covered", &summary::covered(report));
            for (name, counts) in [("outcomes", &coverage.outcomes), ("loops", &coverage.loops)] {
                let all: u64 = counts.iter().map(|count| count.count).sum();
                let share = |Count { name, count }: &Count| match 100.0 * *count as f64 / all as f64 {
                    _ if *count == 0 => format!("{name}: never"),
                    ..0.5 => format!("{name}: <1%"),
                    share => format!("{name}: {share:.0}%"),
                };
                if all > 0 {
                    self.field(name, &counts.iter().map(share).collect::<Vec<_>>().join(", "));
                }
            }
        }
        let refusals = summary::refusals(report);
        for (place, refusal) in refusals.iter().take(REFUSALS_SHOWN).enumerate() {
            self.field(if place == 0 { "refused" } else { "" }, refusal);
        }
        if refusals.len() > REFUSALS_SHOWN {
            self.field("", &format!("and for {} more reasons", refusals.len() - REFUSALS_SHOWN));
        }
    }

    fn sides(&mut self, finding: &Finding) {
        let (rows, [first, second]) = (&finding.evidence.rows, &finding.evidence.headings);
        let width = |text: &String| text.chars().count().min(60);
        let names = rows.iter().map(|row| width(&row.name)).fold(8, usize::max);
        let left = rows.iter().map(|row| width(&row.concrete)).fold(width(first), usize::max);
        self.line(&self.paint(DIM, &format!("  {:names$}  {first:left$}    {second}", "")));
        for row in rows {
            let (style, sign) = if row.differs { (RED, "≠") } else { (Style::new(), " ") };
            let text = format!("  {:names$}  {:left$}  {sign} {}", row.name, row.concrete, row.symbolic);
            self.line(&self.paint(style, &text));
        }
    }

    fn finding(&mut self, finding: &Finding) {
        let title = self.paint(RED, &summary::title(finding));
        self.line(&format!("{title}: {}", self.paint(BOLD, &finding.evidence.message)));
        summary::facts(finding).iter().for_each(|(name, value)| self.field(name, value));
        if !finding.evidence.rows.is_empty() {
            self.gap();
            self.sides(finding);
        }
        for (place, note) in summary::notes(finding).iter().enumerate() {
            (place == 0).then(|| self.gap());
            self.line(&format!("  {}", tame(note, 2)));
        }
        for (place, (name, value)) in summary::pointers(finding).iter().enumerate() {
            (place == 0).then(|| self.gap());
            // Each request of a history is a line to copy.
            match *name {
                "history" => value.lines().for_each(|request| self.field(name, request)),
                _ => self.field(name, value),
            }
        }
    }

    fn report(&mut self, report: &Report) {
        for diagnostic in &report.diagnostics {
            self.line(&diagnostic.render(self.styled));
            self.gap();
        }
        for stored in report.stored_diagnostics.iter().filter(|_| report.diagnostics.is_empty()) {
            summary::rendered(stored).lines().for_each(|line| self.line(&tame(line, 0)));
            self.gap();
        }
        if !report.laws.is_empty() {
            self.line(&format!("{}: {}", self.paint(BOLD, &report.language), summary::effort(report)));
            self.gap();
            self.laws(report);
            self.gap();
            self.coverage(report);
        }
        for finding in &report.findings {
            self.gap();
            self.finding(finding);
        }
        self.gap();
        for (style, label, lines) in [(YELLOW, "warning", &report.warnings), (RED, "error", &report.problems)] {
            // These are syncrete's own words, and may quote a case that is meant to be copied.
            let plain = |text: &String| text.lines().map(|line| tame(line, 0)).collect::<Vec<_>>().join("\n");
            lines.iter().for_each(|text| self.line(&format!("{}: {}", self.paint(style, label), plain(text))));
        }
        let word = if report.ok { self.paint(GREEN.bold(), "passed") } else { self.paint(RED, "failed") };
        self.line(&format!("{word}: {}", summary::verdict(report)));
    }
}

/// A report as text; with ANSI colours if `styled`.
pub fn text(report: &Report, styled: bool) -> String {
    let mut page = Page { out: String::new(), styled };
    page.report(report);
    page.out
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text(self, false))
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut page = Page { out: String::new(), styled: false };
        page.finding(self);
        f.write_str(&page.out)
    }
}

//! A report and its findings as text. Styles are ANSI escapes, which the command line drops off a terminal.

use super::{clip, count, grouped};
use crate::check::{Finding, LawReport, Report, Status};
use anstyle::{AnsiColor, Style};
use std::fmt::{self, Write};

const RED: Style = AnsiColor::BrightRed.on_default().bold();
const GREEN: Style = AnsiColor::Green.on_default();
const YELLOW: Style = AnsiColor::Yellow.on_default().bold();
const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();

struct Page {
    out: String,
    styled: bool,
}

/// An engine's words must not move the cursor or recolour the terminal.
fn tame(text: &str) -> String {
    text.chars()
        .flat_map(|c| if c.is_control() && !matches!(c, '\n' | '\t') { c.escape_default().collect() } else { vec![c] })
        .collect()
}

fn entries(map: &serde_json::Map<String, serde_json::Value>, arrow: &str) -> String {
    let entry =
        |(name, value): (&String, &serde_json::Value)| format!("{name}{arrow}{}", value.as_str().unwrap_or_default());
    format!("{{{}}}", map.iter().map(entry).collect::<Vec<_>>().join(", "))
}

impl Page {
    fn paint(&self, style: Style, text: &str) -> String {
        if self.styled { format!("{style}{}{style:#}", tame(text)) } else { tame(text) }
    }

    fn line(&mut self, text: &str) {
        let _ = writeln!(self.out, "{}", text.trim_end());
    }

    fn field(&mut self, name: &str, value: &str) {
        let value = tame(value).replace('\n', "\n            ");
        self.line(&format!("  {}  {value}", self.paint(DIM, &format!("{name:<8}"))));
    }

    fn law(&mut self, law: &LawReport) {
        let (style, status) = match law.status {
            Status::Passed => (GREEN, "passed"),
            Status::Skipped => (DIM, "skipped"),
            Status::Vacuous => (RED, "vacuous"),
            Status::Failed => (RED, "failed"),
        };
        let all = (law.tally.checks + law.tally.discarded + law.tally.undecided).max(1);
        let shares = [(law.tally.discarded, "discarded"), (law.tally.undecided, "undecided")]
            .into_iter()
            .filter(|(part, _)| part * 200 >= all);
        let shares: Vec<String> =
            shares.map(|(part, what)| format!("{:.0}% {what}", 100.0 * part as f64 / all as f64)).collect();
        let remark = law.reason.clone().unwrap_or_else(|| shares.join(", "));
        let checks = if law.status == Status::Skipped { String::new() } else { grouped(law.tally.checks) };
        let (status, remark) = (
            self.paint(style, &format!("{status:<7}")),
            self.paint(if law.status == Status::Vacuous { RED } else { DIM }, &remark),
        );
        self.line(&format!("    {:<20}{status} {checks:>13}  {remark}", law.name));
    }

    fn laws(&mut self, report: &Report) {
        let engine = report.engine.as_deref().map(|name| format!("the engine `{}`", clip(name, 60)));
        for (subject, heading) in [
            ("language", "the language"),
            ("engine", engine.as_deref().unwrap_or("")),
            ("derivation", "the derived semantics"),
        ] {
            let laws: Vec<&LawReport> = report
                .laws
                .iter()
                .filter(|law| law.subject == subject && law.reason.as_deref() != Some("not selected"))
                .collect();
            if !laws.is_empty() {
                self.line(&format!(
                    "  {}",
                    self.paint(BOLD, &format!("{heading:<37}{:>6}", if heading.len() < 37 { "checks" } else { "" }))
                ));
                laws.into_iter().for_each(|law| self.law(law));
            }
        }
    }

    fn coverage(&mut self, report: &Report) {
        let coverage = &report.coverage;
        let list = |counts: &[crate::check::Count]| {
            counts.iter().map(|c| format!("{}: {}", clip(&c.name, 80), grouped(c.count))).collect::<Vec<_>>().join(", ")
        };
        let applied = coverage.rules.iter().filter(|rule| rule.count > 0).count();
        let sides = coverage.rules.iter().filter_map(|rule| Some([rule.count, rule.refused?])).flatten();
        let (taken, all) = (sides.clone().filter(|&count| count > 0).count(), sides.count());
        if !coverage.rules.is_empty() && report.findings.is_empty() {
            let pairs = coverage.pairs - coverage.pairs_missed.len() as u64;
            self.line("");
            self.field(
                "covered",
                &format!(
                    "{applied} of {} rules, {taken} of {all} trigger sides, {pairs} of {} pairs of nested operators",
                    coverage.rules.len(),
                    coverage.pairs
                ),
            );
            for (name, counts) in [("outcomes", &coverage.outcomes), ("loops", &coverage.loops)] {
                if counts.iter().any(|count| count.count > 0) {
                    self.field(name, &list(counts));
                }
            }
        }
        if !coverage.unsupported.is_empty() {
            self.field("refused", &list(&coverage.unsupported));
        }
    }

    fn sides(&mut self, finding: &Finding) {
        let evidence = &finding.evidence;
        let width = |texts: &mut dyn Iterator<Item = &String>| {
            texts.map(|text| text.chars().count()).max().unwrap_or(0).min(60)
        };
        let names = width(&mut evidence.rows.iter().map(|row| &row.name)).max(8);
        let left = width(&mut evidence.rows.iter().map(|row| &row.concrete).chain([&evidence.headings[0]]));
        self.line("");
        self.line(
            &self.paint(DIM, &format!("  {:names$}  {:left$}    {}", "", evidence.headings[0], evidence.headings[1])),
        );
        for row in &evidence.rows {
            let text = format!(
                "  {:names$}  {:left$}  {} {}",
                row.name,
                row.concrete,
                if row.differs { "≠" } else { " " },
                row.symbolic
            );
            self.line(&self.paint(if row.differs { RED } else { Style::new() }, &text));
        }
    }

    fn finding(&mut self, finding: &Finding) {
        let evidence = &finding.evidence;
        let title = format!("{}[{}]", if finding.flaky { "flaky" } else { "failed" }, finding.law);
        self.line(&format!("{}: {}", self.paint(RED, &title), self.paint(BOLD, &evidence.message)));
        self.field("law", &finding.statement);
        if !finding.also.is_empty() {
            self.field("also", &finding.also.join(", "));
        }
        self.field(if finding.kind == "term" { "term" } else { "program" }, &finding.program);
        if !finding.sigma.is_empty() || finding.pc.is_some() {
            self.field(
                "σ",
                &if finding.sigma.is_empty() { "the identity".into() } else { entries(&finding.sigma, " ↦ ") },
            );
        }
        finding.pc.iter().for_each(|pc| self.field("φ", pc));
        if !finding.state.is_empty() {
            self.field("state", &entries(&finding.state, ": "));
        }
        evidence.rule.iter().for_each(|rule| self.field("rule", rule));
        if !evidence.rows.is_empty() {
            self.sides(finding);
        }
        self.line("");
        evidence.details.iter().for_each(|detail| self.line(&format!("  {}", tame(detail))));
        if finding.flaky {
            self.line("  This did not happen again, even after the same requests, so the case is not shrunk.");
        } else if !finding.history.is_empty() {
            self.line(&format!(
                "  It fails only after {}, so the engine keeps something that it should not.",
                count(finding.history.len() as u64, "earlier request")
            ));
        }
        finding.history.iter().take(5).for_each(|request| self.field("history", request));
        evidence.request.iter().for_each(|request| self.field("request", request));
        evidence.stderr.iter().for_each(|tail| self.field("stderr", tail));
        finding.case.iter().for_each(|case| self.field("case", case));
        if !finding.replay.is_empty() {
            self.field("replay", &finding.replay);
        }
    }

    fn verdict(&mut self, report: &Report) {
        let vacuous = report.laws.iter().filter(|law| law.status == Status::Vacuous).count() as u64;
        let errors = report.diagnostics.iter().filter(|diagnostic| diagnostic.is_error()).count() as u64;
        let reasons = [
            (errors, "error"),
            (report.findings.len() as u64, "finding"),
            (vacuous, "vacuous law"),
            (report.problems.len() as u64, "problem"),
        ];
        let reasons: Vec<String> =
            reasons.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number, noun)).collect();
        let passed = report.laws.iter().filter(|law| law.status == Status::Passed).count() as u64;
        let verdict = match report.ok {
            true => format!("{}: {} checked", self.paint(GREEN.bold(), "passed"), count(passed, "law")),
            false => format!("{}: {}", self.paint(RED, "failed"), reasons.join(", ")),
        };
        let repeat = if report.timed || report.interrupted {
            format!(" (to repeat this run: --seed {} --cases {})", report.seed, report.cases)
        } else {
            String::new()
        };
        self.line(&format!("{verdict}{repeat}"));
    }

    fn report(&mut self, report: &Report) {
        for diagnostic in &report.diagnostics {
            self.line(&format!("{}\n", diagnostic.render(self.styled)));
        }
        for stored in report.stored_diagnostics.iter().filter(|_| report.diagnostics.is_empty()) {
            let text = |key: &str| stored[key].as_str().unwrap_or_default();
            self.line(&tame(&format!(
                "{}[{}]: {} ({}:{})",
                text("severity"),
                text("code"),
                text("message"),
                text("file"),
                stored["line"]
            )));
        }
        if !report.laws.is_empty() {
            let shard = report.shard.map_or(String::new(), |[number, of]| format!(", shard {number}/{of}"));
            let replayed = if report.replayed > 0 {
                format!(", {} replayed", count(report.replayed, "saved case"))
            } else {
                String::new()
            };
            let (cases, checks) = (count(report.cases, "case"), count(report.checks, "check"));
            let name = self.paint(BOLD, &report.language);
            self.line(&format!(
                "{name}: {cases}, {checks}, {:.2} s, seed {}{shard}{replayed}\n",
                report.seconds, report.seed
            ));
            self.laws(report);
            self.coverage(report);
            self.line("");
        }
        for finding in &report.findings {
            self.finding(finding);
            self.line("");
        }
        for (style, label, lines) in [(YELLOW, "warning", &report.warnings), (RED, "error", &report.problems)] {
            lines.iter().for_each(|text| self.line(&format!("{}: {}", self.paint(style, label), tame(text))));
        }
        self.verdict(report);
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

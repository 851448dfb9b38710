//! Reports as one page. It has no script and loads nothing, and `maud` escapes all that is written into it.

mod finding;
mod plot;
mod rules;

use super::summary::verdict_word;
use super::{Untrusted, grouped, summary, untested};
use crate::check::{HasName, Report, Status};
use crate::law::Law;
use maud::{DOCTYPE, Markup, PreEscaped, html};

/// A sentence in which backticks mark code.
fn prose(text: &str) -> Markup {
    let is_balanced = text.matches('`').count().is_multiple_of(2);
    if !is_balanced {
        return html! { (text) };
    }
    html! {
        @for (place, part) in text.split('`').enumerate() {
            @if place % 2 == 1 { code { (part) } } @else { (part) }
        }
    }
}

/// What may be wider than the window. It takes the focus, so that arrow keys can scroll it.
fn wide(label: &str, content: Markup) -> Markup {
    html! { div.wide tabindex="0" role="group" aria-label=(label) { (content) } }
}

fn laws(report: &Report) -> Markup {
    html! {
        table.laws {
            thead { tr { th { "Law" } th { "Status" } th.number { "Checks" } th { "Says that" } th { "Remark" } } }
            @for group in summary::law_groups(report) {
                tbody {
                    tr { th.subject colspan="5" scope="rowgroup" { "Of " (prose(&group.heading)) } }
                    @for law in group.laws {
                        @let status = summary::status_word(law.status);
                        tr class=(status) {
                            th scope="row" { code { (law.name()) } }
                            td { span.status { (status) } }
                            td.number { @if law.status != Status::Skipped { (grouped(law.tally.checks)) } }
                            td { (law.law.known().map_or("", Law::words)) }
                            td.soft { (prose(&summary::remark(law))) }
                        }
                    }
                }
            }
        }
    }
}

fn left_out(report: &Report) -> Markup {
    html! {
        @for group in untested::groups(report, true) {
            p.notice.warned[!group.is_excused] { (prose(&group.names)) " " span.soft { "(" (group.reason) ")" } }
        }
    }
}

fn cases(report: &Report) -> Markup {
    let coverage = &report.coverage;
    let refusals = summary::refusals(report);
    html! {
        div.plots {
            (plot::columns("Cases by size", "nodes", &coverage.sizes))
            (plot::columns("Runs that ended, by loop rounds", "rounds", &coverage.loops))
            (plot::columns("Runs by outcome", "outcome", &coverage.outcomes))
        }
        @if let Some(sweep) = summary::sweep(report) {
            p.soft { "Swept: " (sweep) }
        }
        @if coverage.prover.is_some() {
            details open { summary { "Proofs" } pre { (super::proofs::lines(report).join("\n")) } }
        }
        @if !coverage.roles.is_empty() {
            p.soft { "Roles of the statements: " (summary::roles(report)) }
        }
        @if !coverage.pairs_missed.is_empty() {
            details {
                summary { "Pairs of nested operators that no case had (" (coverage.pairs_missed.len()) ")" }
                p { code { (coverage.pairs_missed.join(", ")) } }
            }
        }
        @if !refusals.is_empty() {
            details open { summary { "Requests that the engine refused" } pre { (refusals.join("\n")) } }
        }
    }
}

/// The sections that have something to show, with their titles.
fn sections(report: &Report) -> Vec<(&'static str, Markup)> {
    let mut sections = Vec::new();
    if !report.diagnostics.is_empty() {
        sections.push(("Diagnostics", html! { @for each in &report.diagnostics { pre { (each.rendered) } } }));
    }
    if !report.findings.is_empty() {
        sections.push(("Findings", html! { @for each in &report.findings { (finding::finding(each)) } }));
    }
    if !report.untested.is_empty() {
        sections.push(("Untested", left_out(report)));
    }
    if !report.known.is_empty() {
        sections.push((
            "Known",
            html! { ul { @for known in &report.known { li { (prose(&untested::known_line(known))) } } } },
        ));
    }
    if !report.laws.is_empty() {
        sections.push(("Laws", wide("Laws", laws(report))));
    }
    if !report.coverage.rules.is_empty() {
        sections.push(("Rules", rules::rules(report)));
    }
    if report.cases > 0 {
        sections.push(("Cases", cases(report)));
    }
    sections
}

fn article(report: &Report, number: usize) -> Markup {
    let sections = sections(report);
    let anchor = |title: &str| format!("{}-{number}", title.to_lowercase());
    html! {
        article id=(anchor("spec")) {
            header class=(report.verdict.name()) {
                h1 { (report.title()) " " span.status { (verdict_word(report.verdict)) } }
                p.verdict { (prose(&summary::verdict(report))) }
                @if !report.laws.is_empty() {
                    p.soft {
                        @if let Some(engine) = &report.engine { "Engine " code { (engine) } ", " }
                        (summary::effort(report))
                    }
                }
                nav aria-label={ "Sections on " (report.title()) } {
                    @for (title, _) in &sections { a href={ "#" (anchor(title)) } { (title) } }
                }
            }
            @for problem in &report.problems { p.notice.failed { b { "Error: " } (prose(&problem.to_string())) } }
            @for warning in &report.warnings { p.notice.warned { b { "Warning: " } (prose(warning)) } }
            @for (title, body) in &sections { section id=(anchor(title)) { h2 { (title) } (body) } }
        }
    }
}

/// One page for all `reports`.
pub fn html(reports: &[Report]) -> String {
    let names: Vec<&str> = reports.iter().map(Report::title).collect();
    let worst = reports.iter().map(Report::verdict).max().unwrap_or_default();
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (verdict_word(worst)) ": " (names.join(", ")) " · syncrete" }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                @if reports.len() > 1 {
                    nav.specs aria-label="Specs" {
                        @for (report, number) in reports.iter().zip(1..) {
                            a class=(report.verdict.name()) href={ "#spec-" (number) } {
                                (report.title()) " " span.status { (verdict_word(report.verdict)) }
                            }
                        }
                    }
                }
                main { @for (report, number) in reports.iter().zip(1..) { (article(report, number)) } }
                footer.soft { "syncrete " (env!("CARGO_PKG_VERSION")) }
            }
        }
    };
    // The page is taken as a whole, so that no part of it can be forgotten.
    format!("{}\n", Untrusted::from(page.into_string()))
}

//! A finding on the page: its case, and the two traces side by side up to the step where they part.

use super::{prose, wide};
use crate::check::Finding;
use crate::law::{Evidence, TraceRow};
use crate::report::summary::{self, Caption, Captioned};
use crate::report::wide::readable;
use maud::{Markup, html};

fn fields(lines: &[Captioned]) -> Markup {
    html! {
        dl {
            @for Captioned { caption, text } in lines {
                dt { (caption.word()) }
                dd { @if matches!(caption, Caption::Law | Caption::Others) { (text) } @else { code { (text) } } }
            }
        }
    }
}

/// The entries of a state's text. A comma inside brackets belongs to a value.
fn entries(state: &str) -> Vec<&str> {
    let mut depth = 0i32;
    let is_separator = |letter: char| {
        match letter {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ => {}
        }
        letter == ',' && depth == 0
    };
    state.trim_start_matches('{').trim_end_matches('}').split(is_separator).map(str::trim).collect()
}

/// A state, with each entry marked that the other side's state lacks.
fn state(own: &str, other: Option<&str>) -> Markup {
    let theirs = other.map(entries);
    html! {
        @for (place, entry) in entries(own).into_iter().enumerate() {
            @if place > 0 { ", " }
            @if theirs.as_ref().is_none_or(|theirs| theirs.contains(&entry)) { (readable(entry)) } @else { mark { (readable(entry)) } }
        }
    }
}

/// One side of one step. `rival` is the other side, where the two part.
fn configuration(own: Option<&TraceRow>, rival: Option<&TraceRow>) -> Markup {
    html! {
        @match own {
            None => td.soft { "no such step" },
            Some(row) if row.program.is_empty() => td.soft { "⋮" },
            Some(row) => td {
                code.program {
                    @let differs = rival.is_some_and(|rival| rival.program != row.program);
                    @if differs { mark { (readable(&row.program)) } } @else { (readable(&row.program)) }
                }
                code.soft { (state(&row.state, rival.map(|rival| &*rival.state))) }
            },
        }
    }
}

fn traces(evidence: &Evidence) -> Markup {
    let [left, right] = &evidence.traces;
    let longest = left.len().max(right.len());
    let steps = evidence.parted.map_or(longest, |step| step.saturating_add(1).min(longest));
    html! {
        table.traces {
            thead { tr { th.number { "Step" } th { "Rule" } @for side in &evidence.headings { th.side { (side) } } } }
            tbody {
                @for step in 0..steps {
                    @let parts = evidence.parted == Some(step);
                    @let own = left.get(step);
                    @let other = right.get(step);
                    tr.parted[parts] {
                        th.number scope="row" { (step) }
                        td {
                            span.label { (own.map_or("", |row| &row.rule)) }
                            @if parts { span.parting { "they part here" } }
                        }
                        @if parts {
                            (configuration(own, other)) (configuration(other, own))
                        } @else {
                            (configuration(own, None)) (configuration(other, None))
                        }
                    }
                }
            }
        }
    }
}

fn sides(finding: &Finding) -> Markup {
    let evidence = &finding.evidence;
    html! {
        table.sides {
            thead { tr { td {} th.side { (evidence.headings[0]) } td {} th.side { (evidence.headings[1]) } } }
            tbody {
                @for row in summary::rows(finding) {
                    tr.parted[row.differs] {
                        th scope="row" { code { (readable(&row.name)) } }
                        td { code { (readable(&row.concrete)) } }
                        td { @if row.differs { "≠" } }
                        td { code { (readable(&row.symbolic)) } }
                    }
                }
            }
        }
    }
}

pub fn finding(finding: &Finding) -> Markup {
    let evidence = &finding.evidence;
    let notes = summary::notes(finding);
    let traced = evidence.traces.iter().any(|trace| !trace.is_empty());
    html! {
        div.finding {
            h3 { code.failed { (summary::title(finding)) } " " (prose(&evidence.message)) }
            (fields(&summary::facts(finding)))
            @if traced { (wide("The two traces", traces(evidence))) }
            @if !notes.is_empty() { ul { @for note in &notes { li { (prose(note)) } } } }
            @if !evidence.rows.is_empty() {
                details open[!traced] { summary { "What is compared" } (wide("The two sides", sides(finding))) }
            }
            @if !finding.text.is_empty() { details { summary { "The case as a file" } pre { (finding.text) } } }
            (fields(&summary::pointers(finding)))
        }
    }
}

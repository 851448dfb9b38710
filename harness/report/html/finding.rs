//! A finding on the page: its case, and the two traces side by side up to the step where they part.

use super::{prose, wide};
use crate::check::Finding;
use crate::law::{Evidence, TraceRow};
use crate::report::summary;
use maud::{Markup, html};

fn fields(lines: &[(&str, String)]) -> Markup {
    html! {
        dl {
            @for (name, value) in lines {
                dt { (name) }
                dd { @if *name == "law" { (value) } @else { code { (value) } } }
            }
        }
    }
}

/// A state, with each entry marked that the other side's state lacks.
fn state(own: &str, other: Option<&str>) -> Markup {
    fn entries(text: &str) -> Vec<&str> {
        let (mut depth, text) = (0i32, text.trim_start_matches('{').trim_end_matches('}'));
        let splits = |letter: char| {
            depth += i32::from("([".contains(letter)) - i32::from(")]".contains(letter));
            letter == ',' && depth == 0
        };
        text.split(splits).map(str::trim).collect()
    }
    let theirs = other.map(entries);
    html! {
        @for (place, entry) in entries(own).into_iter().enumerate() {
            @if place > 0 { ", " }
            @if theirs.as_ref().is_none_or(|theirs| theirs.contains(&entry)) { (entry) } @else { mark { (entry) } }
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
                    @if rival.is_some_and(|rival| rival.program != row.program) { mark { (row.program) } } @else { (row.program) }
                }
                code.soft { (state(&row.state, rival.map(|rival| &*rival.state))) }
            },
        }
    }
}

fn traces(evidence: &Evidence) -> Markup {
    let [left, right] = &evidence.traces;
    let steps = evidence.parted.map_or(left.len().max(right.len()), |step| step + 1);
    html! {
        table.traces {
            thead { tr { th.number { "Step" } th { "Rule" } @for side in &evidence.headings { th.side { (side) } } } }
            tbody {
                @for step in 0..steps.min(left.len().max(right.len())) {
                    @let parts = evidence.parted == Some(step);
                    @let (own, other) = (left.get(step), right.get(step));
                    tr.parted[parts] {
                        th.number scope="row" { (step) }
                        td {
                            span.label { (own.map_or("", |row| &row.rule)) }
                            @if parts { span.parting { "they part here" } }
                        }
                        (configuration(own, other.filter(|_| parts)))
                        (configuration(other, own.filter(|_| parts)))
                    }
                }
            }
        }
    }
}

fn sides(evidence: &Evidence) -> Markup {
    html! {
        table.sides {
            thead { tr { td {} th.side { (evidence.headings[0]) } td {} th.side { (evidence.headings[1]) } } }
            tbody {
                @for row in &evidence.rows {
                    tr.parted[row.differs] {
                        th scope="row" { code { (row.name) } }
                        td { code { (row.concrete) } }
                        td { @if row.differs { "≠" } }
                        td { code { (row.symbolic) } }
                    }
                }
            }
        }
    }
}

pub fn finding(finding: &Finding) -> Markup {
    let (evidence, notes) = (&finding.evidence, summary::notes(finding));
    let traced = evidence.traces.iter().any(|trace| !trace.is_empty());
    html! {
        div.finding {
            h3 { code.failed { (summary::title(finding)) } " " (prose(&evidence.message)) }
            (fields(&summary::facts(finding)))
            @if traced { (wide("The two traces", traces(evidence))) }
            @if !notes.is_empty() { ul { @for note in &notes { li { (prose(note)) } } } }
            @if !evidence.rows.is_empty() {
                details open[!traced] { summary { "What is compared" } (wide("The two sides", sides(evidence))) }
            }
            @if !finding.text.is_empty() { details { summary { "The case as a file" } pre { (finding.text) } } }
            (fields(&summary::pointers(finding)))
        }
    }
}

//! The result of `bench`, as text and as JSON.

use super::page::Page;
use super::{count, grouped, summary};
use crate::bench::{BenchReport, CountRange, Measure, VERSION};
use serde_json::{Value, json};

pub fn timings_text(report: &BenchReport) -> String {
    let run = &report.run;
    let engine = run.engine.as_deref().map_or("the derived engine".into(), summary::engine_title);
    let mut page = Page::new(false);
    page.line(format!("{}: {engine}, {}", run.language, count(run.rounds, "round")));
    page.gap();
    let change = if report.comparisons.is_empty() { "" } else { "change" };
    row(&mut page, ["operation", "requests", "refused", "results", "nodes", "each", "ratio", change].map(String::from));
    for measure in &run.measures {
        row(&mut page, cells(report, measure));
    }
    if report.has_baseline {
        page.gap();
        verdict(&mut page, &report.regressions());
    }
    page.finish()
}

fn row(page: &mut Page, [name, requests, refused, results, nodes, time, ratio, change]: [String; 8]) {
    let text = format!("{name:<14}{requests:>9}{refused:>9}{results:>9}{nodes:>11}{time:>11}{ratio:>10}{change:>9}");
    page.indent().line(text);
}

fn cells(report: &BenchReport, measure: &Measure) -> [String; 8] {
    let comparison = report.comparisons.iter().find(|comparison| comparison.operation == measure.operation);
    let change = comparison.and_then(|comparison| comparison.change);
    [
        measure.operation.clone(),
        grouped(measure.requests),
        range(measure.refused),
        range(measure.results),
        range(measure.nodes),
        duration(measure.nanoseconds),
        format!("{:.4}", measure.ratio),
        change.map_or(String::new(), |change| format!("{change:+.1}%")),
    ]
}

fn duration(nanoseconds: f64) -> String {
    match nanoseconds {
        ..1e3 => format!("{nanoseconds:.0} ns"),
        ..1e6 => format!("{:.1} µs", nanoseconds / 1e3),
        _ => format!("{:.1} ms", nanoseconds / 1e6),
    }
}

fn range([least, most]: CountRange) -> String {
    if least == most { grouped(least) } else { format!("{}-{}", grouped(least), grouped(most)) }
}

fn verdict(page: &mut Page, regressions: &[String]) {
    for regression in regressions {
        page.line(format!("regression in {regression}"));
    }
    if regressions.is_empty() {
        page.line("passed: no regression");
    } else {
        page.line(format!("failed: {}", count(regressions.len() as u64, "regression")));
    }
}

pub fn timings_json(report: &BenchReport) -> Value {
    json!({
        "version": VERSION,
        "ok": report.ok(),
        "language": report.run.language,
        "engine": report.run.engine,
        "rounds": report.run.rounds,
        "threshold": report.threshold,
        "measures": report.run.measures,
        "comparisons": report.comparisons,
        "regressions": report.regressions(),
    })
}

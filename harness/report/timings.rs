//! The result of `bench`, as text and as JSON.

use super::page::Page;
use super::{Untrusted, count, grouped, summary};
use crate::bench::{BenchReport, BenchVerdict, Comparison, CountRange, Measure, Noise, Timings};
#[cfg(feature = "cli")]
use serde_json::{Value, json};
use std::fmt;

impl fmt::Display for BenchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Ok(timings) => {
                for warning in &timings.warnings {
                    writeln!(f, "warning: {}", Untrusted::from(warning).behind_bars(0))?;
                }
                f.write_str(&timings_text(timings))
            }
            Err(error) => write!(f, "failed: {error}"),
        }
    }
}

pub fn timings_text(report: &Timings) -> String {
    let run = &report.run;
    let mut engine = run.engine.as_deref().map_or("the derived engine".into(), summary::engine_title);
    if let Some(rival) = &report.rival {
        engine += &format!(" against {}", summary::engine_title(rival));
    }
    let mut page = Page::new(false);
    page.line(format!("{}: {engine}, {}", run.language, count(run.rounds, "round")));
    page.gap();
    let [change, range] = if report.comparisons.is_empty() { ["", ""] } else { ["change", "range"] };
    let titles = ["operation", "requests", "refused", "results", "nodes", "each", "ratio", change, range];
    row(&mut page, titles.map(String::from));
    for measure in &run.measures {
        row(&mut page, cells(report, measure));
    }
    if !report.comparisons.is_empty() {
        page.gap();
        verdict(&mut page, report);
    }
    page.finish()
}

fn row(page: &mut Page, [name, requests, refused, results, nodes, time, ratio, change, range]: [String; 9]) {
    let counts = format!("{requests:>9}{refused:>9}{results:>9}{nodes:>9}");
    page.indent().line(format!("{name:<14}{counts}{time:>11}{ratio:>10} {change:>8}  {range}"));
}

fn cells(report: &Timings, measure: &Measure) -> [String; 9] {
    let comparison = report.comparisons.iter().find(|comparison| comparison.operation == measure.operation);
    let change = comparison.and_then(|comparison| comparison.change);
    let bounds = comparison.and_then(|comparison| comparison.range);
    [
        measure.operation.clone(),
        grouped(measure.requests),
        range(measure.refused),
        range(measure.results),
        range(measure.nodes),
        duration(measure.nanoseconds),
        format!("{:.4}", measure.ratio),
        change.map_or(String::new(), |change| format!("{change:+.1}%")),
        bounds.map_or(String::new(), |[low, high]| format!("{low:+.0}% to {high:+.0}%")),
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

fn verdict(page: &mut Page, report: &Timings) {
    let regressions = report.regressions();
    for regression in &regressions {
        page.line(format!("regression in {regression}"));
    }
    for doubt in report.comparisons.iter().filter_map(|comparison| doubt(comparison, report.threshold)) {
        page.line(doubt);
    }
    page.line(match report.verdict() {
        BenchVerdict::Passed => "passed: no regression".into(),
        BenchVerdict::Inconclusive => "inconclusive: the noise hides whether there is a regression".into(),
        BenchVerdict::Failed => format!("failed: {}", count(regressions.len() as u64, "regression")),
    });
}

/// Why an operation is neither surely slower than the threshold allows, nor surely not.
fn doubt(comparison: &Comparison, threshold: f64) -> Option<String> {
    let Comparison {
        operation,
        change: Some(change),
        range: Some([low, high]),
        inconclusive: true,
        noise: Some(noise),
        ..
    } = comparison
    else {
        return None;
    };
    let why = match noise {
        Noise::Machine(drift) => {
            format!("the reference workload's time is {:+.0}% from the baseline's", 100.0 * (drift - 1.0))
        }
        Noise::Pipe => "the time of the pipe varies, and is large beside the engine's".into(),
        Noise::Scatter => "the times vary from round to round".into(),
        Noise::Load => "whole rounds were slow, which the load on the machine may explain".into(),
    };
    Some(if *change > threshold {
        let raised = (100.0 + threshold) * (100.0 + change) / (100.0 + low) - 100.0;
        format!("`{operation}` is {change:+.1}%, but the threshold was raised from {threshold}% to {raised:.1}%: {why}")
    } else {
        format!("`{operation}` is {change:+.1}%, but may be {high:+.1}%, past the threshold of {threshold}%: {why}")
    })
}

#[cfg(feature = "cli")]
pub fn timings_json(report: &Timings) -> Value {
    let verdict = match report.verdict() {
        BenchVerdict::Passed => "passed",
        BenchVerdict::Inconclusive => "inconclusive",
        BenchVerdict::Failed => "failed",
    };
    let doubts = report.comparisons.iter().filter_map(|comparison| doubt(comparison, report.threshold));
    json!({
        "version": 1,
        "ok": report.ok(),
        "verdict": verdict,
        "language": report.run.language,
        "engine": report.run.engine,
        "against": report.rival,
        "rounds": report.run.rounds,
        "threshold": report.threshold,
        "measures": report.run.measures,
        "comparisons": report.comparisons,
        "regressions": report.regressions(),
        "doubts": doubts.collect::<Vec<_>>(),
        "warnings": report.warnings,
    })
}

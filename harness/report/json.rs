//! Reports as one JSON object.

use crate::check::{DiagnosticRecord, LawReport, REPORT_VERSION, Report};
use crate::spec::Diagnostic;
use serde_json::{Value as Json, json};

/// One entry of a report's `diagnostics`.
pub fn diagnostic_json(diagnostic: &Diagnostic) -> Json {
    json!(DiagnosticRecord::from(diagnostic))
}

/// The report of one spec as it is. Those of several are summed under the same keys, and kept whole in `reports`.
pub fn json(reports: &[Report]) -> Json {
    if let [report] = reports {
        return json!(report);
    }
    let each: Vec<Json> = reports.iter().map(|report| json!(report)).collect();
    let joined =
        |key: &str| -> Vec<&Json> { each.iter().filter_map(|report| report[key].as_array()).flatten().collect() };
    json!({
        "version": REPORT_VERSION,
        "ok": reports.iter().all(Report::ok),
        "seed": reports.first().map(Report::seed),
        "cases": reports.iter().map(Report::cases).sum::<u64>(),
        "checks": reports.iter().map(Report::checks).sum::<u64>(),
        "seconds": reports.iter().map(|report| report.seconds).sum::<f64>(),
        "diagnostics": joined("diagnostics"),
        "laws": summed_laws(reports),
        "failures": joined("failures"),
        "problems": joined("problems"),
        "warnings": joined("warnings"),
        "reports": each,
    })
}

/// Each law with its states in all specs, and its worst ending.
fn summed_laws(reports: &[Report]) -> Vec<LawReport> {
    let mut sums: Vec<LawReport> = Vec::new();
    for entry in reports.iter().flat_map(|report| &report.laws) {
        let Some(sum) = sums.iter_mut().find(|sum| sum.law == entry.law) else {
            sums.push(LawReport { parts: Vec::new(), ..entry.clone() });
            continue;
        };
        sum.tally += entry.tally;
        if entry.status > sum.status {
            sum.status = entry.status;
            sum.reason = entry.reason.clone();
            sum.applies = entry.applies;
        }
    }
    sums
}

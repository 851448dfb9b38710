//! Reports as one JSON object.

use super::diagnostic_json;
use crate::check::{LawReport, Report};
use serde_json::{Value as Json, json};

fn one(report: &Report) -> Json {
    let mut json = json!(report);
    if !report.diagnostics.is_empty() {
        json["diagnostics"] = report.diagnostics.iter().map(diagnostic_json).collect();
    }
    json
}

/// The report of one spec as it is. Those of several are summed under the same keys, and kept whole in `reports`.
pub fn json(reports: &[Report]) -> Json {
    if let [report] = reports {
        return one(report);
    }
    let mut laws: Vec<LawReport> = Vec::new();
    for law in reports.iter().flat_map(|report| &report.laws) {
        let Some(known) = laws.iter_mut().find(|known| known.name == law.name) else {
            laws.push(LawReport { parts: Vec::new(), ..law.clone() });
            continue;
        };
        known.tally += law.tally;
        if law.status > known.status {
            (known.status, known.reason, known.applies) = (law.status, law.reason.clone(), law.applies);
        }
    }
    let each: Vec<Json> = reports.iter().map(one).collect();
    let joined = |key: &str| -> Vec<Json> {
        each.iter().flat_map(|report| report[key].as_array().cloned().unwrap_or_default()).collect()
    };
    let sum = |count: fn(&Report) -> u64| reports.iter().map(count).sum::<u64>();
    json!({
        "version": crate::check::REPORT_VERSION,
        "ok": reports.iter().all(Report::ok),
        "seed": reports.first().map(Report::seed),
        "cases": sum(Report::cases),
        "checks": sum(Report::checks),
        "seconds": reports.iter().map(|report| report.seconds).sum::<f64>(),
        "diagnostics": joined("diagnostics"),
        "laws": laws,
        "failures": joined("failures"),
        "problems": joined("problems"),
        "warnings": joined("warnings"),
        "reports": each,
    })
}

//! The laws on an author's own types.

mod corpus;
mod executor;
mod explorer;
mod history;
mod machine;
mod samples;

use syncrete::{Finding, Report};

/// The one finding of a report that has failed for it.
#[track_caller]
fn finding(report: &Report) -> &Finding {
    let [finding] = report.findings() else { panic!("{report}") };
    assert!(!report.ok(), "{report}");
    finding
}

#[track_caller]
fn assert_says(report: &Report, ok: bool, words: &str) {
    assert!(report.ok() == ok && report.to_string().contains(words), "`{words}` is not in:\n{report}");
}

//! The result of `fuzz` on random specs, as text and as JSON.

use super::page::Page;
use super::{count, grouped};
use crate::fuzz::random::campaign::{CampaignReport, CampaignVerdict, FaultySpec, HarnessFault};
use serde_json::{Value, json};

pub fn campaign_text(report: &CampaignReport) -> String {
    let CampaignReport { seed, seconds, specs, cases, checks, .. } = *report;
    let mut page = Page::new(false);
    let counts = [count(specs, "random spec"), count(cases, "case"), count(checks, "check")];
    page.line(format!("{}, {seconds:.2} s, seed {seed}", counts.join(", ")));
    page.gap();
    match &report.failure {
        Some(FaultySpec { text, fault }) => {
            page.line(format!("// {}: {}", FaultySpec::FILE_NAME, headline(fault)));
            page.block(text);
            page.gap();
            page.block(details(fault));
        }
        None => table(&mut page, report),
    }
    page.gap();
    let verdict = match report.verdict() {
        CampaignVerdict::Passed => "passed",
        CampaignVerdict::FoundFault => "failed: this is a bug in syncrete",
        CampaignVerdict::Interrupted => "failed: the run was interrupted",
        CampaignVerdict::NothingChecked => "failed: nothing was checked",
    };
    page.line(format!("{verdict} (to repeat this run: --seed {seed} --cases {specs})"));
    page.finish()
}

fn table(page: &mut Page, report: &CampaignReport) {
    let mut row = |name: &str, number: u64, what: &str| {
        page.indent().line(format!("{name:<20}{:>15} {what}", grouped(number)));
    };
    for (law, &checks) in &report.laws {
        row(law.name(), checks, "checks");
    }
    for (code, &rejected) in &report.codes {
        row(code, rejected, "rejected");
    }
    page.indent().line(format!("{} had an operator that was only tested", count(report.unproved, "spec")));
}

pub fn campaign_json(report: &CampaignReport) -> Value {
    let failure = |FaultySpec { text, fault }: &FaultySpec| json!({"kind": kind(fault), "message": headline(fault), "details": details(fault), "spec": text});
    json!({
        "version": 1,
        "ok": report.ok(),
        "seed": report.seed,
        "cases": report.specs,
        "checks": report.checks,
        "seconds": report.seconds,
        "laws": report.laws.iter().map(|(law, checks)| json!({"name": law.name(), "checks": checks})).collect::<Value>(),
        "rejected": report.codes,
        "unproved": report.unproved,
        "failures": report.failure.iter().map(failure).collect::<Value>(),
    })
}

fn kind(fault: &HarnessFault) -> &'static str {
    match fault {
        HarnessFault::FalseAlarm(_) => "false-alarm",
        HarnessFault::MissedViolation { .. } => "missed-violation",
        HarnessFault::BrokenLaw(_) => "broken-law",
        HarnessFault::Panic(_) => "panic",
    }
}

fn headline(fault: &HarnessFault) -> String {
    match fault {
        HarnessFault::FalseAlarm(_) => "the lint refuses a spec in the format".into(),
        HarnessFault::MissedViolation { expected, .. } => {
            format!("the lint must reject this spec with `{}` and no other error", expected.name())
        }
        HarnessFault::BrokenLaw(_) => "the derived semantics break a law".into(),
        HarnessFault::Panic(_) => "syncrete panics on this spec".into(),
    }
}

fn details(fault: &HarnessFault) -> String {
    let parts: Vec<String> = match fault {
        HarnessFault::FalseAlarm(diagnostics) | HarnessFault::MissedViolation { errors: diagnostics, .. } => {
            diagnostics.iter().map(ToString::to_string).collect()
        }
        HarnessFault::BrokenLaw(report) => report.findings().iter().map(ToString::to_string).collect(),
        HarnessFault::Panic(message) => vec![message.clone()],
    };
    parts.join("\n\n")
}

//! What a report says, in words that its text, HTML and XML forms share.

use super::{clip, count, diagnostic_json, grouped};
use crate::check::{Count, Finding, LawReport, Report, Status};
use serde_json::{Map, Value as Json};

/// The requests of a history that are shown. The saved case has them all.
const HISTORY_SHOWN: usize = 5;

pub fn status_word(status: Status) -> &'static str {
    match status {
        Status::Passed => "passed",
        Status::Skipped => "skipped",
        Status::Vacuous => "vacuous",
        Status::Failed => "failed",
    }
}

/// The diagnostics in their JSON form, which is all that a report read from a file has.
pub fn diagnostics(report: &Report) -> Vec<Json> {
    if report.diagnostics.is_empty() {
        return report.stored_diagnostics.clone();
    }
    report.diagnostics.iter().map(diagnostic_json).collect()
}

/// A diagnostic with its source lines.
pub fn rendered(diagnostic: &Json) -> &str {
    diagnostic["rendered"].as_str().or(diagnostic["message"].as_str()).unwrap_or_default()
}

/// The language, or the file if it did not load.
pub fn name(report: &Report) -> &str {
    if report.language.is_empty() { &report.spec } else { &report.language }
}

/// `1,000 cases, 16,000 checks, 0.02 s, seed 1`.
pub fn effort(report: &Report) -> String {
    let mut parts =
        vec![count(report.cases, "case"), count(report.checks, "check"), format!("{:.2} s", report.seconds)];
    // A replay generates nothing, so no seed matters to it.
    parts.extend((report.cases != report.replayed || report.seed != 0).then(|| format!("seed {}", report.seed)));
    parts.extend(report.shard.map(|[number, of]| format!("shard {number}/{of}")));
    parts.extend((report.replayed > 0).then(|| format!("{} replayed", count(report.replayed, "saved case"))));
    parts.join(", ")
}

/// What follows `passed` or `failed`.
pub fn verdict(report: &Report) -> String {
    let laws = |status: Status| report.laws.iter().filter(|law| law.status == status).count();
    let errors = diagnostics(report).iter().filter(|diagnostic| diagnostic["severity"] == "error").count();
    let reasons = [
        (errors, "error"),
        (report.findings.len(), "finding"),
        (laws(Status::Vacuous), "vacuous law"),
        (report.problems.len(), "problem"),
    ];
    let reasons =
        reasons.into_iter().filter(|(number, _)| *number > 0).map(|(number, noun)| count(number as u64, noun));
    let text = match report.ok {
        true => format!("{} checked", count(laws(Status::Passed) as u64, "law")),
        false => reasons.collect::<Vec<_>>().join(", "),
    };
    match (report.timed || report.interrupted) && report.findings.is_empty() && report.cases > 0 {
        true => format!("{text} (to repeat this run: --seed {} --cases {})", report.seed, report.cases),
        false if report.interrupted && !report.findings.is_empty() => {
            format!("{text} (interrupted, so a case may be neither confirmed nor shrunk)")
        }
        false => text,
    }
}

/// The laws that were selected, under what they test.
pub fn law_groups(report: &Report) -> Vec<(String, Vec<&LawReport>)> {
    let engine = format!("the engine `{}`", clip(report.engine.as_deref().unwrap_or_default(), 60));
    let subjects = [("language", "the language"), ("engine", &engine), ("derivation", "the derived semantics")];
    let group = |(subject, heading): (&str, &str)| {
        let shown = |law: &&LawReport| law.subject == subject && law.reason.as_deref() != Some("not selected");
        let laws: Vec<&LawReport> = report.laws.iter().filter(shown).collect();
        (!laws.is_empty()).then(|| (heading.to_string(), laws))
    };
    subjects.into_iter().filter_map(group).collect()
}

/// Why a law was skipped or is vacuous, or else the shares of its states that gave no verdict.
pub fn remark(law: &LawReport) -> String {
    let all = (law.tally.checks + law.tally.discarded + law.tally.undecided).max(1);
    let share = |(part, what): (u64, &str)| {
        (part * 200 > all).then(|| format!("{:.0}% {what}", 100.0 * part as f64 / all as f64))
    };
    let shares = [(law.tally.discarded, "discarded"), (law.tally.undecided, "undecided")].into_iter().filter_map(share);
    law.reason.clone().unwrap_or_else(|| shares.collect::<Vec<_>>().join(", "))
}

/// What the cases reached of the spec.
pub fn covered(report: &Report) -> String {
    let coverage = &report.coverage;
    let sides = coverage.rules.iter().filter_map(|rule| Some([rule.count, rule.refused?])).flatten();
    let pairs = coverage.pairs as usize;
    let shares = [
        (coverage.rules.iter().filter(|rule| rule.count > 0).count(), coverage.rules.len(), "rules"),
        (sides.clone().filter(|&count| count > 0).count(), sides.count(), "trigger sides"),
        (pairs.saturating_sub(coverage.pairs_missed.len()), pairs, "pairs of nested operators"),
    ];
    let shares = shares.into_iter().filter(|(_, all, _)| *all > 0);
    shares.map(|(part, all, what)| format!("{part} of {all} {what}")).collect::<Vec<_>>().join(", ")
}

/// `3 requests: why`, for each reason that the engine gave, the commonest first.
pub fn refusals(report: &Report) -> Vec<String> {
    let mut reasons: Vec<&Count> = report.coverage.unsupported.iter().collect();
    reasons.sort_by_key(|reason| std::cmp::Reverse(reason.count));
    reasons.iter().map(|reason| format!("{}: {}", count(reason.count, "request"), clip(&reason.name, 80))).collect()
}

/// `failed[step-correct]`.
pub fn title(finding: &Finding) -> String {
    format!("{}[{}]", if finding.flaky { "flaky" } else { "failed" }, finding.law)
}

fn entries(map: &Map<String, Json>, arrow: &str) -> String {
    let entry = |(name, value): (&String, &Json)| format!("{name}{arrow}{}", value.as_str().unwrap_or_default());
    format!("{{{}}}", map.iter().map(entry).collect::<Vec<_>>().join(", "))
}

/// The law and the case, as labelled lines.
pub fn facts(finding: &Finding) -> Vec<(&'static str, String)> {
    let mut facts = vec![("law", finding.statement.clone())];
    facts.extend((!finding.also.is_empty()).then(|| ("also", finding.also.join(", "))));
    facts.push((if finding.kind == "term" { "term" } else { "program" }, finding.program.clone()));
    facts.extend((!finding.sigma.is_empty()).then(|| ("σ", entries(&finding.sigma, " ↦ "))));
    facts.extend(finding.pc.clone().filter(|pc| pc != "true").map(|pc| ("φ", pc)));
    facts.extend((!finding.state.is_empty()).then(|| ("state", entries(&finding.state, ": "))));
    facts.extend(finding.evidence.rule.clone().map(|rule| ("rule", rule)));
    facts
}

/// What else is known of a finding, in sentences.
pub fn notes(finding: &Finding) -> Vec<String> {
    let earlier = count(finding.history.len() as u64, "earlier request");
    let recurrence = match (finding.flaky, finding.history.is_empty()) {
        (true, _) => Some("this did not happen again, even after the same requests, so the case is not shrunk".into()),
        (_, false) => Some(format!("it fails only after {earlier}, so the engine keeps something that it should not")),
        _ => None,
    };
    finding.evidence.details.iter().cloned().chain(recurrence).collect()
}

/// What it takes to see a finding again, as labelled lines.
pub fn pointers(finding: &Finding) -> Vec<(&'static str, String)> {
    let (shown, more) = finding.history.split_at(finding.history.len().min(HISTORY_SHOWN));
    let mut history = shown.to_vec();
    history.extend((!more.is_empty()).then(|| format!("and {} more", grouped(more.len() as u64))));
    let lines = [
        ("history", Some(history.join("\n"))),
        ("request", finding.evidence.request.clone()),
        ("stderr", finding.evidence.stderr.clone()),
        ("case", finding.case.clone()),
        ("replay", Some(finding.replay.clone())),
    ];
    lines.into_iter().filter_map(|(label, text)| Some((label, text.filter(|text| !text.is_empty())?))).collect()
}

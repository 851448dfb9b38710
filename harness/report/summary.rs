//! What a report says, in words that its text, HTML and XML forms share.

use super::{clip, count, grouped};
use crate::check::{CaseKind, Count, Finding, LawReport, Report, Status};
use crate::law::{Subject, Tally};

/// The requests of a history that are shown. The saved case has them all.
const HISTORY_SHOWN: usize = 5;
const ENGINE_NAME_WIDTH: usize = 60;
const REFUSAL_WIDTH: usize = 80;

pub fn status_word(status: Status) -> &'static str {
    match status {
        Status::Passed => "passed",
        Status::Skipped => "skipped",
        Status::Vacuous => "vacuous",
        Status::Failed => "failed",
    }
}

pub fn verdict_word(ok: bool) -> &'static str {
    status_word(if ok { Status::Passed } else { Status::Failed })
}

pub fn engine_title(name: &str) -> String {
    format!("the engine `{}`", clip(name, ENGINE_NAME_WIDTH))
}

/// `1,000 cases, 16,000 checks, 0.02 s, seed 1`.
pub fn effort(report: &Report) -> String {
    let mut text =
        format!("{}, {}, {:.2} s", count(report.cases, "case"), count(report.checks, "check"), report.seconds);
    if !report.is_replay {
        text += &format!(", seed {}", report.seed);
    }
    if let Some(shard) = report.shard {
        text += &format!(", shard {shard}");
    }
    if report.replayed > 0 {
        text += &format!(", {} replayed", count(report.replayed, "saved case"));
    }
    text
}

/// What follows `passed` or `failed`.
pub fn verdict(report: &Report) -> String {
    let text = if report.ok {
        format!("{} checked", count(laws_that(Status::Passed, report) as u64, "law"))
    } else {
        grounds(report)
    };
    if report.findings.is_empty() && (report.timed || report.interrupted) && report.cases > 0 {
        format!("{text} (to repeat this run: --seed {} --cases {})", report.seed, report.cases)
    } else if !report.findings.is_empty() && report.interrupted {
        format!("{text} (interrupted, so a case may be neither confirmed nor shrunk)")
    } else {
        text
    }
}

fn laws_that(status: Status, report: &Report) -> usize {
    report.laws.iter().filter(|law| law.status == status).count()
}

/// `2 findings, 1 problem`.
fn grounds(report: &Report) -> String {
    let kinds = [
        (report.errors().count(), "error"),
        (report.findings.len(), "finding"),
        (laws_that(Status::Vacuous, report), "vacuous law"),
        (report.problems.len(), "problem"),
    ];
    let present = kinds.into_iter().filter(|&(number, _)| number > 0);
    present.map(|(number, noun)| count(number as u64, noun)).collect::<Vec<_>>().join(", ")
}

/// The laws that test one thing.
pub struct LawGroup<'a> {
    pub heading: String,
    pub laws: Vec<&'a LawReport>,
}

/// The laws that were selected, under what they test.
pub fn law_groups(report: &Report) -> Vec<LawGroup<'_>> {
    let group = |subject: Subject| LawGroup {
        heading: match subject {
            Subject::Language => "the language".into(),
            Subject::Engine => engine_title(report.engine.as_deref().unwrap_or_default()),
            Subject::Derivation => "the derived semantics".into(),
        },
        laws: report.laws.iter().filter(|law| law.subject == subject && law.is_selected()).collect(),
    };
    let groups = [Subject::Language, Subject::Engine, Subject::Derivation].map(group);
    groups.into_iter().filter(|group| !group.laws.is_empty()).collect()
}

/// Why a law was skipped or is vacuous, or else the shares of its states that gave no verdict.
pub fn remark(law: &LawReport) -> String {
    if let Some(reason) = &law.reason {
        return reason.to_string();
    }
    let Tally { checks, discarded, undecided, .. } = law.tally;
    let all = (checks + discarded + undecided).max(1);
    let mut shares = Vec::new();
    for (part, what) in [(discarded, "discarded"), (undecided, "undecided")] {
        let percent = 100.0 * part as f64 / all as f64;
        // Any less would be shown as 0%.
        if percent > 0.5 {
            shares.push(format!("{percent:.0}% {what}"));
        }
    }
    shares.join(", ")
}

/// What the cases reached of the spec.
pub fn covered(report: &Report) -> String {
    let coverage = &report.coverage;
    let rules: Vec<u64> = coverage.rules.iter().map(|rule| rule.count).collect();
    let sides: Vec<u64> =
        coverage.rules.iter().filter_map(|rule| Some([rule.count, rule.refused?])).flatten().collect();
    let reached = |counts: &[u64]| counts.iter().filter(|&&count| count > 0).count();
    let pairs = coverage.pairs as usize;
    let shares = [
        (reached(&rules), rules.len(), "rules"),
        (reached(&sides), sides.len(), "trigger sides"),
        (pairs.saturating_sub(coverage.pairs_missed.len()), pairs, "pairs of nested operators"),
    ];
    let shares = shares.into_iter().filter(|&(_, all, _)| all > 0);
    shares.map(|(part, all, what)| format!("{part} of {all} {what}")).collect::<Vec<_>>().join(", ")
}

/// `3 requests: why`, for each reason that the engine gave, the commonest first.
pub fn refusals(report: &Report) -> Vec<String> {
    let mut reasons: Vec<&Count> = report.coverage.unsupported.iter().collect();
    reasons.sort_by_key(|reason| std::cmp::Reverse(reason.count));
    let line = |reason: &Count| format!("{}: {}", count(reason.count, "request"), clip(&reason.name, REFUSAL_WIDTH));
    reasons.into_iter().map(line).collect()
}

/// `failed[step-correct]`.
pub fn title(finding: &Finding) -> String {
    format!("{}[{}]", if finding.flaky { "flaky" } else { "failed" }, finding.law())
}

/// What a line of a finding holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Caption {
    Law,
    Also,
    Term,
    Program,
    Sigma,
    Pc,
    State,
    Rule,
    History,
    Request,
    Stderr,
    Case,
    Replay,
}

impl Caption {
    pub fn word(self) -> &'static str {
        match self {
            Caption::Law => "law",
            Caption::Also => "also",
            Caption::Term => "term",
            Caption::Program => "program",
            Caption::Sigma => "σ",
            Caption::Pc => "φ",
            Caption::State => "state",
            Caption::Rule => "rule",
            Caption::History => "history",
            Caption::Request => "request",
            Caption::Stderr => "stderr",
            Caption::Case => "case",
            Caption::Replay => "replay",
        }
    }
}

pub struct Captioned {
    pub caption: Caption,
    pub text: String,
}

/// The lines that have something to say.
fn captioned<const N: usize>(lines: [(Caption, &str); N]) -> Vec<Captioned> {
    let filled = lines.into_iter().filter(|(_, text)| !text.is_empty());
    filled.map(|(caption, text)| Captioned { caption, text: text.into() }).collect()
}

/// `{x: 1, y: 2}`, or nothing for no entries.
fn entries(bindings: &[(String, String)], arrow: &str) -> String {
    let entries: Vec<String> = bindings.iter().map(|(name, text)| format!("{name}{arrow}{text}")).collect();
    if entries.is_empty() { String::new() } else { format!("{{{}}}", entries.join(", ")) }
}

/// The law and the case.
pub fn facts(finding: &Finding) -> Vec<Captioned> {
    let also: Vec<&str> = finding.also.iter().map(|law| law.name()).collect();
    let subject = if finding.kind == CaseKind::Term { Caption::Term } else { Caption::Program };
    captioned([
        (Caption::Law, &finding.statement),
        (Caption::Also, &also.join(", ")),
        (subject, &finding.program),
        (Caption::Sigma, &entries(&finding.sigma, " ↦ ")),
        (Caption::Pc, finding.pc.as_deref().filter(|pc| *pc != "true").unwrap_or_default()),
        (Caption::State, &entries(&finding.state, ": ")),
        (Caption::Rule, finding.evidence.rule.as_deref().unwrap_or_default()),
    ])
}

/// What else is known of a finding, in sentences.
pub fn notes(finding: &Finding) -> Vec<String> {
    let mut notes = finding.evidence.details.clone();
    if finding.flaky {
        notes.push("this did not happen again, even after the same requests, so the case is not shrunk".into());
    } else if !finding.history.is_empty() {
        let earlier = count(finding.history.len() as u64, "earlier request");
        notes.push(format!("it fails only after {earlier}, so the engine keeps something that it should not"));
    }
    notes
}

/// What it takes to see a finding again.
pub fn pointers(finding: &Finding) -> Vec<Captioned> {
    let (shown, more) = finding.history.split_at(finding.history.len().min(HISTORY_SHOWN));
    let mut history = shown.join("\n");
    if !more.is_empty() {
        history += &format!("\nand {} more", grouped(more.len() as u64));
    }
    captioned([
        (Caption::History, &history),
        (Caption::Request, finding.evidence.request.as_deref().unwrap_or_default()),
        (Caption::Stderr, finding.evidence.stderr.as_deref().unwrap_or_default()),
        (Caption::Case, finding.case.as_deref().unwrap_or_default()),
        (Caption::Replay, &finding.replay),
    ])
}

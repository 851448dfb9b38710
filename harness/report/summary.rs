//! What a report says, in words that its text, HTML and XML forms share.

use super::wide::readable;
use super::{clip, count, grouped, untested};
use crate::check::{CaseKind, Count, Finding, LawReport, Report, Status, Verdict};
use crate::law::{Row, Subject, Tally};

/// The requests of a history that are shown. The saved case has them all.
const HISTORY_SHOWN: usize = 5;
/// The statements that are named for one role.
const STATEMENTS_SHOWN: usize = 4;
/// The folded variables that are named one by one.
const VARIABLES_SHOWN: usize = 6;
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

pub fn verdict_word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Passed => "passed",
        Verdict::Partial => "passed in part",
        Verdict::Failed => "failed",
    }
}

pub fn engine_title(name: &str) -> String {
    format!("the engine `{}`", clip(name, ENGINE_NAME_WIDTH))
}

/// `1,000 cases, 16,000 checks, 0.02 s, seed 1`.
pub fn effort(report: &Report) -> String {
    // The first release did not count what the engine decided.
    let is_of_engine = report.engine.is_some() && (report.coverage.decided > 0 || !report.coverage.reach.is_empty());
    let checks = if is_of_engine {
        format!("{} of the engine", count(report.coverage.decided, "check"))
    } else {
        count(report.checks, "check")
    };
    let mut text = format!("{}, {checks}, {:.2} s", count(report.cases, "case"), report.seconds);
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
    let text = match report.verdict {
        Verdict::Passed => laws_checked(report) + &untested::known_bugs(report),
        Verdict::Partial => return untested::missing(report),
        Verdict::Failed => grounds(report),
    };
    if report.findings.is_empty() && (report.timed || report.interrupted) && report.cases > 0 {
        format!("{text} (to repeat this run: --seed {} --cases {})", report.seed, report.cases)
    } else if !report.findings.is_empty() && report.interrupted {
        format!("{text} (interrupted, so a case may be neither confirmed nor shrunk)")
    } else {
        text
    }
}

/// With an engine under test, the laws about the language and the derivation say nothing of it.
fn laws_checked(report: &Report) -> String {
    let passed = || report.laws.iter().filter(|law| law.status == Status::Passed);
    match report.engine {
        Some(_) => format!(
            "{} of the engine checked",
            count(passed().filter(|law| law.subject == Subject::Engine).count() as u64, "law")
        ),
        None => format!("{} checked", count(passed().count() as u64, "law")),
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

/// What the engine decided of the spec, and how varied the cases were.
pub fn covered(report: &Report) -> String {
    let coverage = &report.coverage;
    let pairs = coverage.pairs as usize;
    let mut shares = untested::tested(report);
    shares.push((pairs.saturating_sub(coverage.pairs_missed.len()), pairs, "pairs of nested operators"));
    let shares = shares.into_iter().filter(|&(_, all, _)| all > 0);
    shares.map(|(part, all, what)| format!("{part} of {all} {what}")).collect::<Vec<_>>().join(", ")
}

/// How far the sweep has got, and what the engine was seen to rewrite. A report of the first release has neither.
pub fn sweep(report: &Report) -> Option<String> {
    let sweep = &report.coverage.sweep;
    let mut parts = vec![format!("{} of {} statements and operators", sweep.singles_done, sweep.singles)];
    parts.extend(
        sweep.pairs_done.saturating_mul(100).checked_div(sweep.pairs).map(|share| format!("{share}% of their pairs")),
    );
    if report.coverage.rewrites > 0 {
        parts.push(format!("{} of the engine varied", count(report.coverage.rewrites, "rewrite")));
    }
    (sweep.singles > 0).then(|| parts.join(", "))
}

/// `branch: if; loop: while, for`. A role of many statements names only the first.
pub fn roles(report: &Report) -> String {
    let mut parts = Vec::new();
    for role in &report.coverage.roles {
        let (shown, more) = role.statements.split_at(role.statements.len().min(STATEMENTS_SHOWN));
        let rest = if more.is_empty() { String::new() } else { format!(" and {} more", more.len()) };
        parts.push(format!("{}: {}{rest}", role.name, shown.join(", ")));
    }
    parts.join("; ")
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
    Others,
    Rule,
    History,
    Request,
    Note,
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
            Caption::Others => "others",
            Caption::Rule => "rule",
            Caption::History => "history",
            Caption::Request => "request",
            Caption::Note => "note",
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

/// Whether a variable plays no part in a finding.
fn is_folded(finding: &Finding, name: &str) -> bool {
    let differs = finding.evidence.rows.iter().any(|row| row.name == name && row.differs);
    !differs && finding.untouched.iter().any(|untouched| untouched == name)
}

fn folded_variables(finding: &Finding) -> String {
    let names: Vec<&str> =
        finding.untouched.iter().map(String::as_str).filter(|name| is_folded(finding, name)).collect();
    match names[..] {
        [] => String::new(),
        [first, .., last] if names.len() > VARIABLES_SHOWN => {
            format!("{} variables from {first} to {last}: default values, untouched", names.len())
        }
        _ => format!("{}: default values, untouched", names.join(", ")),
    }
}

/// The rows of the two sides, without those of the variables that play no part.
pub fn rows(finding: &Finding) -> Vec<&Row> {
    finding.evidence.rows.iter().filter(|row| !is_folded(finding, &row.name)).collect()
}

/// The law and the case.
pub fn facts(finding: &Finding) -> Vec<Captioned> {
    let also: Vec<&str> = finding.also.iter().map(|law| law.name()).collect();
    let touched: Vec<_> = finding.state.iter().filter(|(name, _)| !is_folded(finding, name)).cloned().collect();
    let subject = if finding.kind == CaseKind::Term { Caption::Term } else { Caption::Program };
    captioned([
        (Caption::Law, &finding.statement),
        (Caption::Also, &also.join(", ")),
        (subject, &readable(&finding.program)),
        (Caption::Sigma, &readable(&entries(&finding.sigma, " ↦ "))),
        (Caption::Pc, &readable(finding.pc.as_deref().filter(|pc| *pc != "true").unwrap_or_default())),
        (Caption::State, &readable(&entries(&touched, ": "))),
        (if touched.is_empty() { Caption::State } else { Caption::Others }, &folded_variables(finding)),
        (Caption::Rule, finding.evidence.rule.as_deref().unwrap_or_default()),
    ])
}

/// What else is known of a finding, in sentences.
pub fn notes(finding: &Finding) -> Vec<String> {
    let mut notes: Vec<String> = finding.evidence.details.iter().map(|detail| readable(detail)).collect();
    if finding.out_of_time {
        notes.push("the time ran out before this case was shrunk; `syncrete replay --shrink` goes on from it".into());
    }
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
        (Caption::Note, finding.evidence.note.as_deref().unwrap_or_default()),
        (Caption::Stderr, finding.evidence.stderr.as_deref().unwrap_or_default()),
        (Caption::Case, finding.case.as_deref().unwrap_or_default()),
        (Caption::Replay, &finding.replay),
    ])
}

//! What a run has left untested, in words that its text, HTML and XML forms share.

use super::count;
use crate::check::{ItemKind, KnownCase, Report, Untested, Why};

/// The names that one line shows.
const NAMES_SHOWN: usize = 12;

/// The items that are untested for one reason.
pub struct Group {
    pub names: String,
    pub reason: String,
    pub is_excused: bool,
}

fn names<'a>(items: impl Iterator<Item = &'a Untested>, most: usize) -> String {
    let name = |item: &Untested| match item.kind.known() {
        Some(ItemKind::Rule) | None => item.name.clone(),
        Some(ItemKind::Outcome) => format!("the outcome {}", item.name),
        Some(ItemKind::Operator) => format!("`{}`", item.name),
    };
    let all: Vec<String> = items.map(name).collect();
    let (shown, rest) = all.split_at(all.len().min(most));
    if rest.is_empty() { shown.join(", ") } else { format!("{} and {} more", shown.join(", "), rest.len()) }
}

fn reason(item: &Untested) -> String {
    let words = match item.why.known() {
        Some(Why::Refused) => "the engine refused their cases",
        Some(Why::Cut) => "the engine cut their paths",
        Some(Why::Dropped) => "the engine dropped their paths",
        Some(Why::Limit) => "their runs or values met a limit",
        Some(Why::Unreached) => "no case reached them",
        Some(Why::Declared) => "the engine's offer leaves them out",
        Some(Why::Excluded) => "they were kept out of generation",
        Some(Why::Known) => "their cases meet a known bug",
        Some(Why::Dead) => "no program can reach them",
        None => return item.why().into(),
    };
    format!("{}: {words}", item.why())
}

/// Those with no excuse first. With `is_whole`, no name is left out.
pub fn groups(report: &Report, is_whole: bool) -> Vec<Group> {
    let mut firsts: Vec<&Untested> = Vec::new();
    for item in &report.untested {
        if !firsts.iter().any(|first| first.why == item.why) {
            firsts.push(item);
        }
    }
    firsts.sort_by_key(|first| first.is_excused());
    let most = if is_whole { usize::MAX } else { NAMES_SHOWN };
    let group = |first: &Untested| Group {
        names: names(report.untested.iter().filter(|item| item.why == first.why), most),
        reason: reason(first),
        is_excused: first.is_excused(),
    };
    firsts.into_iter().map(group).collect()
}

/// What a partial run lacks.
pub fn missing(report: &Report) -> String {
    let unexcused = || report.untested.iter().filter(|item| !item.is_excused());
    let names = names(unexcused(), NAMES_SHOWN);
    if names.is_empty() {
        "the run is too thin to trust".into()
    } else if report.engine.is_some() {
        format!("the engine never decided {names}")
    } else {
        format!("no case reached {names}; run more cases, or add an example")
    }
}

/// `6 of 8 rules, 1 of 1 outcomes, 7 of 7 operators`.
pub fn tested(report: &Report) -> Vec<(usize, usize, &'static str)> {
    let share = |(kind, plural): (ItemKind, &'static str)| {
        let items = || report.coverage.reach.iter().filter(move |reach| reach.kind == kind);
        (items().filter(|reach| reach.untested().is_none()).count(), items().count(), plural)
    };
    [(ItemKind::Rule, "rules"), (ItemKind::Outcome, "outcomes"), (ItemKind::Operator, "operators")].map(share).into()
}

/// One line for a case of a known bug.
pub fn known_line(known: &KnownCase) -> String {
    let status = if known.still_fails() { "still fails" } else { known.status.name() };
    format!("{status}: `{}` ({})", known.program, known.case)
}

/// `, 2 known bugs`, or nothing.
pub fn known_bugs(report: &Report) -> String {
    match report.known.iter().filter(|known| known.still_fails()).count() {
        0 => String::new(),
        failing => format!(", {} steered round", count(failing as u64, "known bug")),
    }
}

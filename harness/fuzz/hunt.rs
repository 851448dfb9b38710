//! A long search for what can be wrong with a spec itself.

use crate::cancel::Cancel;
use crate::check::{Budget, Check, Report};
use crate::law::{Law, Subject};
use crate::lint::{LintOptions, lint_with_seed};
use crate::spec::{Code, Diagnostic};
use crate::{Error, Spec};
use std::time::Instant;

/// One more search for a gap or an overlap takes about as long as this many cases.
const CASES_PER_SEARCH: u64 = 20_000;

/// A check of only the laws about one subject.
pub(super) fn check_of<'a>(subject: Subject, spec: &Spec) -> Check<'a> {
    let laws = Law::ALL.iter().filter(|law| law.subject() == subject && !law.is_pseudo());
    crate::check(spec).laws(laws.map(|law| law.name()))
}

/// Checks the laws of a language. If the lint left some operator unproved, about half of the budget goes to looking
/// for its gaps and overlaps with new samples. `progress` is told how many cases are done.
pub fn hunt(spec: &Spec, budget: Budget, cancel: Cancel, progress: impl Fn(u64) + Sync) -> Result<Report, Error> {
    let start = Instant::now();
    let seed = budget.seed_or_default(None);
    if let Some(diagnostics) = search_unproved(spec, seed, &budget, &cancel) {
        return Ok(Report::of_diagnostics(spec.0.argument(), seed, diagnostics));
    }
    let time = budget.time.map(|time| time.saturating_sub(start.elapsed()).max(time / 2));
    let check = check_of(Subject::Language, spec).budget(Budget { time, ..budget }).seed(seed);
    let mut report = check.cancel(cancel).progress(progress).execute()?;
    report.laws.retain(|law| law.subject == Subject::Language);
    report.seconds = start.elapsed().as_secs_f64();
    Ok(report)
}

/// The diagnostics of the first search that finds an error.
fn search_unproved(spec: &Spec, seed: u64, budget: &Budget, cancel: &Cancel) -> Option<Vec<Diagnostic>> {
    if spec.lint().iter().all(|diagnostic| diagnostic.problem.code != Code::UnprovedPartition) {
        return None;
    }
    let start = Instant::now();
    let searches = budget.cases.map_or(u64::MAX, |cases| cases.div_ceil(CASES_PER_SEARCH));
    for search in 1..=searches {
        if cancel.is_set() || budget.time.is_some_and(|time| start.elapsed() >= time / 2) {
            break;
        }
        let diagnostics = lint_with_seed(&spec.0, LintOptions::default(), seed.rotate_left(32) ^ search).diagnostics;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Some(diagnostics);
        }
    }
    None
}

//! A long search for what can be wrong with a spec itself.

use crate::cancel::Cancel;
use crate::check::{Budget, Caller, Check, Report, budget_methods};
use crate::law::{Law, Subject};
use crate::lint::{LintOptions, lint_with_seed};
use crate::spec::{Code, Diagnostic};
use crate::{Error, Spec};
use std::time::Instant;

/// One more search for a gap or an overlap takes about as long as this many cases.
const CASES_PER_SEARCH: u64 = 20_000;

pub const DEFAULT_CASES: u64 = 200_000;

/// A hunt in a spec that has not run yet. [`fuzz()`] makes one.
#[must_use = "a hunt does nothing until `assert` or `run`"]
pub struct Fuzz {
    spec: Spec,
    budget: Budget,
    fail_partial: bool,
}

/// Starts a long search for what can be wrong with `spec` itself, as `syncrete fuzz SPEC` does: a gap or an overlap
/// that the lint could not rule out, an undefined operation, a draw that is used twice, a false example or claim.
///
/// ```
/// syncrete::fuzz(&syncrete::Spec::bundled("division")?).cases(2_000).assert();
/// # Ok::<(), syncrete::Error>(())
/// ```
pub fn fuzz(spec: &Spec) -> Fuzz {
    Fuzz { spec: spec.clone(), budget: Budget::default(), fail_partial: false }
}

impl Fuzz {
    budget_methods!("200,000");

    fn may_abort(&self) -> bool {
        false
    }

    fn execute_for(self, _: &Caller) -> Result<Report, Error> {
        let budget = self.budget.or_cases(DEFAULT_CASES);
        hunt(crate::check(&self.spec).fail_partial(self.fail_partial), &self.spec, budget, Cancel::default())
    }
}

fn laws_about(subject: Subject) -> impl Iterator<Item = &'static str> {
    Law::ALL.iter().filter(move |law| law.subject() == subject && !law.is_pseudo()).map(|law| law.name())
}

/// A check of only the laws about one subject.
pub(super) fn check_of<'a>(subject: Subject, spec: &Spec) -> Check<'a> {
    crate::check(spec).laws(laws_about(subject))
}

/// Checks the laws of a language. If the lint left some operator unproved, about half of the budget goes to looking
/// for its gaps and overlaps with new samples. `check` is one of `spec`, with any further settings.
pub fn hunt(check: Check<'_>, spec: &Spec, budget: Budget, cancel: Cancel) -> Result<Report, Error> {
    let start = Instant::now();
    let seed = budget.seed_or_default(None);
    if let Some(diagnostics) = search_unproved(spec, seed, &budget, &cancel) {
        return Ok(Report::of_diagnostics(spec.0.argument(), seed, diagnostics));
    }
    let time = budget.time.map(|time| time.saturating_sub(start.elapsed()).max(time / 2));
    let check = check.laws(laws_about(Subject::Language)).budget(Budget { time, ..budget }).seed(seed);
    let mut report = check.cancel(cancel).execute()?;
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

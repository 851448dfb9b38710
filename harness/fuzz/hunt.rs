//! A long search for what can be wrong with a spec itself.

use crate::check::{Check, Report};
use crate::law::{Law, Subject};
use crate::lint::{Options, lint_with_seed};
use crate::spec::Diagnostic;
use crate::{Error, Spec};
use std::time::Instant;

/// One more search for a gap or an overlap takes about as long as this many cases.
const CASES_PER_SEARCH: u64 = 20_000;

/// A check of only those laws that a spec can break.
pub(super) fn language_check<'a>(spec: &Spec) -> Check<'a> {
    let laws = Law::ALL.iter().filter(|law| law.subject() == Subject::Language && !law.is_pseudo());
    crate::check(spec).laws(laws.map(|law| law.name()))
}

/// Checks the laws of a language, with the budget that `set_up` gives. If the lint left some operator unproved, about
/// half of that goes to looking for its gaps and overlaps with new samples.
pub fn hunt<'a>(spec: &Spec, seed: u64, set_up: impl FnOnce(&mut Check<'a>)) -> Result<Report, Error> {
    let (start, mut check) = (Instant::now(), language_check(spec).seed(seed));
    set_up(&mut check);
    let unproved = spec.lint().iter().any(|diagnostic| diagnostic.code() == "unproved-partition");
    let searches = check.budget.cases.map_or(u64::MAX, |cases| cases.div_ceil(CASES_PER_SEARCH));
    let in_time = |_: &u64| !check.cancel.is_set() && check.budget.time.is_none_or(|time| start.elapsed() < time / 2);
    for search in (1..=searches).take_while(|_| unproved).take_while(in_time) {
        let options = Options::default();
        let diagnostics = lint_with_seed(&spec.0, options, seed.rotate_left(32) ^ search).diagnostics;
        if diagnostics.iter().any(Diagnostic::is_error) {
            return Ok(Report { diagnostics, ..Report::start(spec.0.argument(), seed) });
        }
    }
    check.budget.time = check.budget.time.map(|time| time.saturating_sub(start.elapsed()).max(time / 2));
    let mut report = check.execute()?;
    report.laws.retain(|law| Law::named(law.name()).is_some_and(|law| law.subject() == Subject::Language));
    report.seconds = start.elapsed().as_secs_f64();
    Ok(report)
}

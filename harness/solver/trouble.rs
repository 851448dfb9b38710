//! Solvers that do not answer.
//!
//! One command may start a solver for each of many specs. It should hear of a silent one at once, and wait for it
//! only once. The library on its own keeps nothing between calls.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Log {
    warn: fn(&str),
    warnings: BTreeSet<String>,
    /// For each solver that has been given up, why.
    given_up: BTreeMap<String, String>,
}

static LOG: Mutex<Option<Log>> = Mutex::new(None);

fn log() -> MutexGuard<'static, Option<Log>> {
    LOG.lock().unwrap_or_else(PoisonError::into_inner)
}

/// From now on, `warn` is told once of each trouble, and a solver that is given up is not started again.
#[cfg(feature = "cli")]
pub fn watch_solvers(warn: fn(&str)) {
    *log() = Some(Log { warn, warnings: BTreeSet::new(), given_up: BTreeMap::new() });
}

pub(super) fn warn(warning: &str) {
    if let Some(log) = &mut *log()
        && log.warnings.insert(warning.into())
    {
        (log.warn)(warning);
    }
}

pub(super) fn give_up(solver: &str, why: &str) {
    warn(why);
    if let Some(log) = &mut *log() {
        log.given_up.insert(solver.into(), why.into());
    }
}

pub(super) fn why_given_up(solver: &str) -> Option<String> {
    log().as_ref()?.given_up.get(solver).cloned()
}

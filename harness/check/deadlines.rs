//! When each part of a run that is bounded by time must end.

use std::time::{Duration, Instant};

/// The default budget with an engine in a child process.
pub const DEFAULT_TIME: Duration = Duration::from_secs(10);
/// How far a run with the default budget may go on, to shrink a finding or to stop being thin.
const MOST_TIME: Duration = Duration::from_secs(300);
/// The shares of a time budget after which generation, shrinking and all requests end. That leaves a little of a fifth
/// more for the engines to exit.
const SHARES: [f64; 3] = [1.0, 1.1, 1.17];
/// The same from when the first engine is ready, for one whose start has taken the whole budget.
const SHARES_AFTER_A_SLOW_START: [f64; 3] = [0.1, 0.14, 0.17];
/// A failure that has waited this share of the budget for the cases before it is taken out of turn.
const PATIENCE: f64 = 0.05;
/// One of several findings gets this part of the time that is left, but at least this many times that wait.
const SHRINKINGS: u32 = 3;
const LEAST_PATIENCES: u32 = 2;

/// The default is that of a run which only a number of cases bounds.
#[derive(Clone, Copy, Default)]
pub struct Deadlines {
    /// No case is begun after this, unless the run is thin and may be extended.
    pub cases: Option<Instant>,
    pub extension: Option<Instant>,
    pub shrinking: Option<Instant>,
    pub requests: Option<Instant>,
    pub patience: Option<Duration>,
}

impl Deadlines {
    /// For a run that began at `started` and whose first engine is ready now.
    pub fn of(time: Option<Duration>, started: Instant) -> Deadlines {
        let Some(time) = time else { return Deadlines::default() };
        let after =
            |from: Instant, share: f64| from.checked_add(Duration::try_from_secs_f64(time.as_secs_f64() * share).ok()?);
        let ready = Instant::now();
        let [cases, shrinking, requests] = [0, 1, 2]
            .map(|part| Some(after(started, SHARES[part])?.max(after(ready, SHARES_AFTER_A_SLOW_START[part])?)));
        Deadlines { cases, extension: None, shrinking, requests, patience: Some(time.mul_f64(PATIENCE)) }
    }

    /// The default budget counts from when the first engine is ready, and bounds only the generation of cases.
    pub fn by_default(may_extend: bool) -> Deadlines {
        let ready = Instant::now();
        Deadlines {
            cases: Some(ready + DEFAULT_TIME),
            extension: may_extend.then(|| ready + MOST_TIME),
            patience: Some(DEFAULT_TIME.mul_f64(PATIENCE)),
            ..Deadlines::of(Some(MOST_TIME), ready)
        }
    }

    /// When the shrinking of a case that fails now must end. One of several bugs leaves time for the others.
    pub fn for_one_finding(&self, is_one_of_several: bool) -> Option<Instant> {
        let (end, patience) = self.shrinking.zip(self.patience)?;
        let now = Instant::now();
        let share = (end.saturating_duration_since(now) / SHRINKINGS).max(patience * LEAST_PATIENCES);
        Some(if is_one_of_several { end.min(now + share) } else { end })
    }
}

#[inline]
pub fn has_passed(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}

//! How much a check may do, and which part of that falls to this process.

use super::Caller;
use crate::Error;
use crate::term::Choices;
use std::fmt;
use std::time::Duration;

pub const DEFAULT_CASES: u64 = 10_000;
/// A run in shards needs one seed for all of them.
const SHARD_SEED: u64 = 1;

/// How many cases to check, from which seed and on how many threads.
#[derive(Clone, Copy, Default)]
pub struct Budget {
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub seed: Option<u64>,
    pub jobs: Option<usize>,
}

impl Budget {
    /// Settles the budget of a test. If the run may take the process down, a seed that is not in the code is told now.
    pub fn prepare(&mut self, caller: &Caller, may_abort: bool) -> Result<(), Error> {
        let in_the_code = self.seed;
        self.read_environment()?;
        if may_abort && (in_the_code.is_none() || in_the_code != self.seed) {
            caller.announce(*self.seed.get_or_insert_with(Choices::fresh_seed));
        }
        Ok(())
    }

    /// Takes `SYNCRETE_SEED`, `SYNCRETE_CASES`, `SYNCRETE_TIME` and `SYNCRETE_JOBS` over what the code has set.
    pub fn read_environment(&mut self) -> Result<(), Error> {
        let seconds = |text: &str| Duration::try_from_secs_f64(text.parse().ok()?).ok();
        let cases = whole_number("SYNCRETE_CASES")?;
        let time = variable("SYNCRETE_TIME", "a number of seconds", seconds)?;
        // Either replaces both, or the bound in the code would end a run that was asked to be longer.
        if cases.is_some() || time.is_some() {
            self.cases = cases;
            self.time = time;
        }
        self.seed = whole_number("SYNCRETE_SEED")?.or(self.seed);
        self.jobs = whole_number("SYNCRETE_JOBS")?.or(self.jobs);
        Ok(())
    }

    /// With this many cases, if nothing bounds it yet.
    pub fn or_cases(self, cases: u64) -> Budget {
        if self.cases.is_none() && self.time.is_none() { Budget { cases: Some(cases), ..self } } else { self }
    }

    /// The most cases that are checked, or `None` if only time bounds the run.
    pub fn most_cases(&self) -> Option<u64> {
        self.or_cases(DEFAULT_CASES).cases
    }

    /// The seed that was set, or else a new one at each call, unless the run is a shard.
    pub fn seed_or_default(&self, shard: Option<Shard>) -> u64 {
        match (self.seed, shard) {
            (Some(seed), _) => seed,
            (None, Some(_)) => SHARD_SEED,
            (None, None) => Choices::fresh_seed(),
        }
    }
}

fn whole_number<T: std::str::FromStr>(name: &str) -> Result<Option<T>, Error> {
    variable(name, "a whole number", |text| text.parse().ok())
}

/// The value of an environment variable. One that is blank counts as not set.
fn variable<T>(name: &str, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Error> {
    let value = std::env::var_os(name).unwrap_or_default();
    let text = value.to_string_lossy();
    let text = text.trim();
    if text.is_empty() {
        return Ok(None);
    }
    parse(text).map(Some).ok_or_else(|| Error::Usage(format!("{name} must be {what}, not `{text}`")))
}

/// One of the parts into which a run is split. It displays as `2/8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    /// From 1.
    pub number: u64,
    pub of: u64,
}

impl Shard {
    pub const WHOLE: Shard = Shard { number: 1, of: 1 };
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.number, self.of)
    }
}

/// Writes the methods that set a [`Budget`], for a builder with the fields `budget` and `fail_partial`, and the methods
/// `may_abort` and `execute_for`.
macro_rules! budget_methods {
    () => {
        budget_methods!("10,000");
    };
    ($cases:literal) => {
        #[doc = concat!("Checks this many cases. The default is ", $cases, ".")]
        pub fn cases(mut self, cases: u64) -> Self {
            self.budget.cases = Some(cases);
            self
        }

        /// Ends the run after this long, and its shrinking within a fifth more. The report says how many cases repeat
        /// the run.
        pub fn time(mut self, time: std::time::Duration) -> Self {
            self.budget.time = Some(time);
            self
        }

        /// Sets the seed. The default is a new one for each run.
        pub fn seed(mut self, seed: u64) -> Self {
            self.budget.seed = Some(seed);
            self
        }

        /// Sets the number of threads, which does not change the report. The default is one for each core.
        pub fn jobs(mut self, jobs: usize) -> Self {
            self.budget.jobs = Some(jobs);
            self
        }

        /// Whether a run that passes only [in part](crate::Verdict::Partial) fails. By default it does not.
        pub fn fail_partial(mut self, fail_partial: bool) -> Self {
            self.fail_partial = fail_partial;
            self
        }

        /// Runs the check. The environment variables `SYNCRETE_SEED`, `SYNCRETE_CASES`, `SYNCRETE_TIME` (in seconds)
        /// and `SYNCRETE_JOBS` take precedence over the settings here. If it cannot run, the report fails and says why.
        pub fn run(mut self) -> Report {
            let caller = $crate::check::Caller::of_this_thread();
            let may_abort = self.may_abort();
            let report = self.budget.prepare(&caller, may_abort).and_then(|()| self.execute_for(&caller));
            let mut report = report.unwrap_or_else(|error| Report::unable(&error));
            caller.sign(&mut report);
            report
        }

        /// Runs the check, and panics with the shrunk case unless it passes.
        #[track_caller]
        pub fn assert(self) {
            self.run().assert();
        }
    };
}
pub(crate) use budget_methods;

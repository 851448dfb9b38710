//! What a benchmark measured, as the file that keeps it.

use crate::Error;
use crate::case::corpus::write_atomically;
use crate::check::read_versioned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;

pub const VERSION: u64 = 1;

/// The least and the greatest value of a count over the rounds. They differ only if the engine's replies vary.
pub type CountRange = [u64; 2];

/// One operation's time and exact counts.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Measure {
    pub operation: String,
    pub requests: u64,
    /// The time for one request.
    pub nanoseconds: f64,
    /// That time over the time of one piece of the reference workload.
    pub ratio: f64,
    /// The time that the pipe takes for a request, in the same unit. It has been taken off the engine's.
    pub pipe: f64,
    /// The requests that got no result.
    pub refused: CountRange,
    /// Successors, paths or terms, in all replies together.
    pub results: CountRange,
    /// The sizes of the terms of those results, as trees.
    pub nodes: CountRange,
    #[serde(default)]
    pub scatter: Scatter,
    /// The time of each round, over the sum of the least times.
    #[serde(skip)]
    pub rounds: Vec<f64>,
}

/// How the other times of an operation lie to the least ones, from which `ratio` comes. Each is a factor.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Scatter {
    /// Each request's second least time. It nears 1 as the rounds add up.
    pub second: f64,
    /// The ratio of the times that a tenth of the rounds stay under.
    pub decile: f64,
    /// The quickest whole round, and a usual one among the calm. They show what slows a request only at times.
    pub best_round: f64,
    pub usual_round: f64,
    /// What the best round may have been without the load on the machine.
    pub unloaded_round: f64,
}

/// For a baseline of 0.1.0, which has none. Its rounds are given more than an engine's own jitter.
impl Default for Scatter {
    fn default() -> Scatter {
        Scatter { second: 1.0, decile: 1.0, best_round: 1.3, usual_round: 1.3, unloaded_round: 1.3 }
    }
}

/// How an engine is timed. A run follows its baseline in this; one of 0.1.0 has the default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Method {
    /// A child shares one core with syncrete, and its reference workload is warmed up.
    pub steady: bool,
    /// A child is reset between some of its rounds, in place of a restart.
    pub resets: bool,
    /// For an engine in the process: the cargo profile that built it.
    pub profile: Option<String>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Baseline {
    pub version: u64,
    pub syncrete: String,
    /// Whether the binary, and so the reference workload, was a release build.
    pub optimized: bool,
    pub language: String,
    /// The engine's name; `None` for the derived one.
    pub engine: Option<String>,
    #[serde(default)]
    pub method: Method,
    pub rounds: u64,
    pub measures: Vec<Measure>,
    /// The requests, as lines of the engine protocol. A later run sends these, whatever its generator would give.
    pub workload: Vec<String>,
}

impl Measure {
    /// The time of one piece of the reference workload.
    pub fn reference(&self) -> f64 {
        self.nanoseconds / self.ratio
    }

    fn has_times(&self) -> bool {
        let Scatter { second, decile, best_round, usual_round, unloaded_round } = self.scatter;
        let times = [self.nanoseconds, self.ratio, second, decile, best_round, usual_round, unloaded_round];
        times.iter().all(|&time| time > 0.0) && self.pipe >= 0.0
    }
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Error> {
        let baseline: Baseline = read_versioned(path, "baseline", VERSION, "workload")?;
        match baseline.damage() {
            Some(damage) => Err(Error::Usage(format!("`{}` is a damaged baseline: {damage}", path.display()))),
            None => Ok(baseline),
        }
    }

    fn damage(&self) -> Option<String> {
        if self.workload.is_empty() || self.measures.is_empty() || !self.measures.iter().all(Measure::has_times) {
            return Some("it lacks its workload or a time".into());
        }
        // For each operation: the requests that were timed, and those that are there.
        let mut counts: BTreeMap<String, (u64, u64)> = BTreeMap::new();
        for measure in &self.measures {
            counts.entry(measure.operation.clone()).or_default().0 = measure.requests;
        }
        for (line, number) in self.workload.iter().zip(1..) {
            let request: serde_json::Value = serde_json::from_str(line).unwrap_or_default();
            let Some(operation) = request["op"].as_str() else {
                return Some(format!("request {number} is unreadable"));
            };
            counts.entry(operation.into()).or_default().1 += 1;
        }
        let (operation, (timed, stored)) = counts.into_iter().find(|(_, (timed, stored))| timed != stored)?;
        Some(format!("its times for `{operation}` are of {timed} requests, and its workload has {stored}"))
    }

    pub fn write(&self, path: &Path) -> Result<(), Error> {
        write_atomically(path, &format!("{:#}\n", serde_json::json!(self)))
    }

    /// Why the times of `run` would say nothing beside these, if so.
    pub fn mismatch(&self, run: &Baseline) -> Option<String> {
        let build = |optimized| if optimized { "a release" } else { "a debug" };
        match (self.kind(), run.kind()) {
            _ if self.language != run.language => Some(format!("is of {}, not of {}", self.language, run.language)),
            (old, new) if old != new => Some(format!("is of {old}, and this run is of {new}")),
            _ if self.optimized != run.optimized => Some(format!(
                "was saved by {} build of syncrete, and this is {} build",
                build(self.optimized),
                build(run.optimized)
            )),
            _ => None,
        }
    }

    fn kind(&self) -> String {
        match (&self.engine, &self.method.profile) {
            (None, _) => "the derived engine".into(),
            (Some(_), None) => "an engine in a child process (--engine)".into(),
            (Some(_), Some(profile)) => format!("an engine in the process, built with the profile `{profile}`"),
        }
    }
}

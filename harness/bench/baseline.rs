//! What a benchmark measured, as the file that keeps it, and how two of them compare.

use crate::Error;
use crate::case::corpus::write_atomically;
use crate::check::merge::read_versioned;
use serde::{Deserialize, Serialize};
use std::path::Path;

pub const VERSION: u64 = 1;

/// A time is no more exact than this share of the pipe's, which was taken off it.
const PIPE_NOISE: f64 = 0.25;
/// The reference does not slow down exactly as an engine does. This share of a change in its time may show in a
/// ratio, up to this many percent.
const LEAK: f64 = 0.25;
const MOST_LEAK: f64 = 8.0;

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
    pub rounds: u64,
    pub measures: Vec<Measure>,
    /// The requests, as lines of the engine protocol. A later run sends these, whatever its generator would give.
    pub workload: Vec<String>,
}

/// A measure of this run beside the baseline's.
#[derive(Serialize)]
pub struct Comparison {
    pub operation: String,
    /// By how many percent the ratio has grown; `None` if the operation was not measured both times.
    pub change: Option<f64>,
    /// Whether more measuring could change the verdict: only the time is worse. On an overloaded machine a few
    /// rounds can show any factor.
    #[serde(skip)]
    pub doubtful: bool,
    /// What has got worse. The counts are exact, so any growth in them is listed.
    pub regressions: Vec<String>,
}

impl Measure {
    /// The time of one piece of the reference workload.
    fn reference(&self) -> f64 {
        self.nanoseconds / self.ratio
    }

    fn compare(&self, new: &Measure, threshold: f64) -> Comparison {
        let change = 100.0 * (new.ratio / self.ratio - 1.0);
        let beyond_threshold = change > threshold && new.ratio - self.ratio > PIPE_NOISE * self.pipe.min(new.pipe);
        let drift = 100.0 * (new.reference() / self.reference() - 1.0).abs();
        let mut regressions = self.grown_counts(new);
        let doubtful = beyond_threshold && regressions.is_empty();
        if beyond_threshold && change > threshold + (LEAK * drift).min(MOST_LEAK) {
            regressions.insert(0, format!("it is {change:.0}% slower, and the threshold is {threshold}%"));
        }
        Comparison { operation: self.operation.clone(), change: Some(change), doubtful, regressions }
    }

    fn grown_counts(&self, new: &Measure) -> Vec<String> {
        let counts = [
            ("refused", self.refused, new.refused),
            ("results", self.results, new.results),
            ("nodes", self.nodes, new.nodes),
        ];
        let mut grown = Vec::new();
        for (name, [_, most], [least, _]) in counts {
            if least > most {
                grown.push(format!("{name} went from {most} to {least}"));
            }
        }
        grown
    }
}

impl Baseline {
    pub fn read(path: &Path) -> Result<Baseline, Error> {
        let baseline: Baseline = read_versioned(path, "baseline", VERSION, "workload")?;
        if baseline.workload.is_empty()
            || baseline.measures.is_empty()
            || baseline.measures.iter().any(|measure| measure.ratio <= 0.0)
        {
            return Err(Error::Usage(format!(
                "`{}` is a damaged baseline: it lacks its workload or a time",
                path.display()
            )));
        }
        Ok(baseline)
    }

    pub fn write(&self, path: &Path) -> Result<(), Error> {
        write_atomically(path, &format!("{:#}\n", serde_json::json!(self)))
    }

    /// Why the times of `run` would say nothing beside these, if so.
    pub fn mismatch(&self, run: &Baseline) -> Option<String> {
        let build = |optimized| if optimized { "a release" } else { "a debug" };
        match (&self.engine, &run.engine) {
            _ if self.language != run.language => Some(format!("is of {}, not of {}", self.language, run.language)),
            (Some(name), None) => Some(format!("is of the engine `{name}`, so it needs --engine")),
            (None, Some(_)) => Some("is of the derived engine, so it cannot be used with --engine".into()),
            _ if self.optimized != run.optimized => Some(format!(
                "was saved by {} build of syncrete, and this is {} build",
                build(self.optimized),
                build(run.optimized)
            )),
            _ => None,
        }
    }

    /// Compares each measure of this baseline with that of a later run. `threshold` is in percent.
    pub fn compare(&self, later: &[Measure], threshold: f64) -> Vec<Comparison> {
        let compare = |old: &Measure| match later.iter().find(|new| new.operation == old.operation) {
            Some(new) => old.compare(new, threshold),
            None => Comparison {
                operation: old.operation.clone(),
                change: None,
                doubtful: false,
                regressions: vec!["the engine no longer offers it".into()],
            },
        };
        self.measures.iter().map(compare).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether a time regresses, and whether it is doubtful. Each argument is a ratio, the reference's time and the pipe's.
    fn judge(old: [f64; 3], new: [f64; 3]) -> (bool, bool) {
        let measure = |[ratio, reference, pipe]: [f64; 3]| Measure {
            ratio,
            nanoseconds: ratio * reference,
            pipe,
            ..Measure::default()
        };
        let baseline = Baseline { measures: vec![measure(old)], ..Baseline::default() };
        let comparison = baseline.compare(&[measure(new)], 12.0).remove(0);
        (!comparison.regressions.is_empty(), comparison.doubtful)
    }

    #[test]
    fn a_time_regresses_only_beyond_what_noise_explains() {
        let old = [1.0, 100.0, 0.0];
        assert_eq!(judge(old, [1.11, 100.0, 0.0]), (false, false));
        assert_eq!(judge(old, [1.13, 100.0, 0.0]), (true, true));
        assert_eq!(judge(old, [1.15, 135.0, 0.0]), (false, true));
        assert_eq!(judge(old, [1.25, 300.0, 0.0]), (true, true));
        assert_eq!(judge([1.0, 100.0, 4.0], [1.5, 100.0, 4.0]), (false, false));
    }
}

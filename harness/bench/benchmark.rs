//! One benchmark from start to end: measure, compare with a baseline, and measure on while that is in doubt.

use super::{Baseline, Comparison, Meter, Target};
use crate::engine::Transcript;
use crate::{Error, Spec};
use std::path::Path;
use std::time::Duration;

/// How often the measuring goes on when a time looks worse, since a disturbance passes and a regression stays.
const RETRIES: usize = 9;
const USUAL_TIME: Duration = Duration::from_secs(3);
/// Every later run is held against a new baseline, so that is measured for longer.
const NEW_BASELINE_TIME: Duration = Duration::from_secs(12);

pub struct Benchmark<'a> {
    pub spec: &'a Spec,
    /// The engine, if not the derived one.
    pub command: Option<&'a str>,
    pub timeout: Duration,
    pub transcript: Option<&'a Path>,
    /// The file of the run to compare with.
    pub baseline: Option<&'a Path>,
    /// Whether the run is going to be saved.
    pub is_saved: bool,
    /// By how many percent an operation may be slower than in the baseline.
    pub threshold: f64,
    pub time: Option<Duration>,
}

pub struct BenchReport {
    pub run: Baseline,
    pub has_baseline: bool,
    pub comparisons: Vec<Comparison>,
    pub threshold: f64,
    pub warning: Option<String>,
}

impl Benchmark<'_> {
    pub fn run(&self) -> Result<BenchReport, Error> {
        let baseline = self.baseline.map(Baseline::read).transpose()?;
        let transcript = self.transcript.map(Transcript::create).transpose()?;
        let target = Target {
            language: &self.spec.0,
            command: self.command,
            timeout: self.timeout,
            transcript: transcript.as_ref(),
        };
        let mut meter = Meter::new(target, self.baseline.zip(baseline.as_ref()))?;
        let mut report = self.measure(&mut meter, baseline.as_ref())?;
        for _ in 0..RETRIES {
            if !report.is_in_doubt() {
                break;
            }
            report = self.measure(&mut meter, baseline.as_ref())?;
        }
        if baseline.is_none() && !report.has_answers() {
            return Err(Error::Usage("there is nothing to time: the engine answered no request".into()));
        }
        Ok(BenchReport { warning: transcript.as_ref().and_then(Transcript::trouble), ..report })
    }

    /// Measures for one more spell, and reports on all so far.
    fn measure(&self, meter: &mut Meter<'_>, baseline: Option<&Baseline>) -> Result<BenchReport, Error> {
        let usual = if self.is_saved && baseline.is_none() { NEW_BASELINE_TIME } else { USUAL_TIME };
        meter.run(self.time.unwrap_or(usual))?;
        let run = meter.result();
        let comparisons = baseline.map_or(Vec::new(), |baseline| baseline.compare(&run.measures, self.threshold));
        Ok(BenchReport { run, has_baseline: baseline.is_some(), comparisons, threshold: self.threshold, warning: None })
    }
}

impl BenchReport {
    /// Each with its operation.
    pub fn regressions(&self) -> Vec<String> {
        let mut all = Vec::new();
        for Comparison { operation, regressions, .. } in &self.comparisons {
            all.extend(regressions.iter().map(|what| format!("`{operation}`: {what}")));
        }
        all
    }

    pub fn ok(&self) -> bool {
        self.comparisons.iter().all(|comparison| comparison.regressions.is_empty())
    }

    /// Whether more measuring could change the verdict.
    fn is_in_doubt(&self) -> bool {
        let is_certain = |comparison: &Comparison| !comparison.doubtful && !comparison.regressions.is_empty();
        self.comparisons.iter().any(|comparison| comparison.doubtful) && !self.comparisons.iter().any(is_certain)
    }

    fn has_answers(&self) -> bool {
        self.run.measures.iter().any(|measure| {
            let [least_refused, _] = measure.refused;
            least_refused < measure.requests
        })
    }
}

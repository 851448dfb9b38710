//! One benchmark from start to end: measure, compare, and measure on while the answer is in doubt.

use super::baseline::Baseline;
use super::compare::{Pairing, compare};
use super::measure::Meter;
use super::timed::{Contender, Target};
use super::{BenchVerdict, Timings};
use crate::engine::Transcript;
use crate::{Error, Spec};
use std::path::Path;
use std::time::Duration;

/// How many more spells are measured while the result is inconclusive.
const MORE_SPELLS: usize = 9;
const USUAL_TIME: Duration = Duration::from_secs(3);
/// Every later run is held against a new baseline, so that is measured for longer.
const NEW_BASELINE_TIME: Duration = Duration::from_secs(12);
/// In percent. Two engines that take turns can be told apart more finely.
const BASELINE_THRESHOLD: f64 = 12.0;
const AGAINST_THRESHOLD: f64 = 5.0;

/// What a run is held against.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "a test has only baselines"))]
pub enum Standard<'a> {
    Nothing,
    /// Nothing, but the run is going to be saved.
    NewBaseline,
    Baseline(&'a Path),
    /// The command of an older engine.
    Against(&'a str),
}

pub struct Benchmark<'a> {
    pub spec: &'a Spec,
    pub contender: Contender<'a>,
    pub timeout: Duration,
    pub transcript: Option<&'a Transcript>,
    pub standard: Standard<'a>,
    /// By how many percent an operation may be slower.
    pub threshold: Option<f64>,
    pub time: Option<Duration>,
}

impl Benchmark<'_> {
    pub fn run(&self) -> Result<Timings, Error> {
        let Benchmark { spec, contender, timeout, transcript, .. } = *self;
        let target = Target { language: &spec.0, contender, timeout, transcript };
        let mut baseline = None;
        let mut meter = match self.standard {
            Standard::Nothing | Standard::NewBaseline => Meter::new(&[target], None)?,
            Standard::Baseline(path) => Meter::new(&[target], Some((path, baseline.insert(Baseline::read(path)?))))?,
            Standard::Against(_) if !target.is_child() => {
                return Err(Error::Usage("only an engine in a child process can be timed against another".into()));
            }
            Standard::Against(command) => {
                let old = Target { contender: Contender::Command(command), transcript: None, ..target };
                Meter::new(&[old, target], None)?
            }
        };
        let mut timings = self.spell(&mut meter, baseline.as_ref())?;
        for _ in 0..MORE_SPELLS {
            if timings.verdict() != BenchVerdict::Inconclusive {
                break;
            }
            timings = self.spell(&mut meter, baseline.as_ref())?;
        }
        if matches!(self.standard, Standard::NewBaseline) && !meter.was_ever_calm() {
            timings
                .warnings
                .push("too few rounds had a core to themselves; a quieter machine gives a sharper baseline".into());
        }
        timings.warnings.extend(transcript.and_then(Transcript::trouble));
        Ok(timings)
    }

    /// Measures for one more spell, and reports on all so far.
    fn spell(&self, meter: &mut Meter<'_>, baseline: Option<&Baseline>) -> Result<Timings, Error> {
        let usual = match self.standard {
            Standard::NewBaseline => NEW_BASELINE_TIME,
            Standard::Against(_) => 2 * USUAL_TIME,
            Standard::Nothing | Standard::Baseline(_) => USUAL_TIME,
        };
        meter.run(self.time.unwrap_or(usual))?;
        let mut results = meter.results();
        let run = results.pop().unwrap_or_default();
        let rival = results.pop();
        if baseline.is_none() && !has_results(rival.as_ref().unwrap_or(&run)) {
            let engine = if rival.is_some() { "the old engine" } else { "the engine" };
            return Err(Error::Usage(format!("there is nothing to time: {engine} gave no result for any request")));
        }
        let (pairing, threshold) = match baseline {
            _ if rival.is_some() => (Pairing::InTurns, AGAINST_THRESHOLD),
            Some(old) if old.engine.is_some() && !old.method.steady => (Pairing::ApartAndUnsteady, BASELINE_THRESHOLD),
            _ => (Pairing::Apart, BASELINE_THRESHOLD),
        };
        let threshold = self.threshold.unwrap_or(threshold);
        let mut comparisons = Vec::new();
        for old in baseline.or(rival.as_ref()).iter().flat_map(|old| &old.measures) {
            let new = run.measures.iter().find(|new| new.operation == old.operation);
            comparisons.push(compare(old, new, pairing, threshold));
        }
        let mut warnings = baseline.map_or(Vec::new(), |baseline| differences(baseline, &run, pairing));
        warnings.extend(comparisons.iter().filter_map(|comparison| comparison.warning.clone()));
        Ok(Timings { run, rival: rival.and_then(|rival| rival.engine), comparisons, threshold, warnings })
    }
}

fn has_results(run: &Baseline) -> bool {
    run.measures.iter().any(|measure| measure.results[1] > 0)
}

/// What weakens a comparison with `baseline`.
fn differences(baseline: &Baseline, run: &Baseline, pairing: Pairing) -> Vec<String> {
    let mut warnings = Vec::new();
    if let (Some(old), Some(new)) = (&baseline.engine, &run.engine)
        && old != new
    {
        warnings.push(format!("the baseline is of another engine, `{old}`; this one is `{new}`"));
    }
    if baseline.method.resets && !run.method.resets {
        warnings.push("the baseline's engine was reset between rounds, and this one must be restarted".into());
    }
    if pairing == Pairing::ApartAndUnsteady {
        warnings.push("the baseline was measured in an older way that is more open to noise; save it anew".into());
    }
    warnings
}

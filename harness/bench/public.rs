//! The speed gate in a test.

use super::benchmark::{Benchmark, Standard};
use super::timed::Contender;
use super::{BenchVerdict, Timings};
use crate::check::DEFAULT_TIMEOUT;
use crate::engine::{Engine, Factory};
use crate::{Error, Spec};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

const SAVE: &str = "SYNCRETE_SAVE";

/// A speed gate that has not run yet. [`bench()`] makes one.
#[must_use = "a benchmark does nothing until `assert` or `run`"]
pub struct Bench<'a> {
    spec: Spec,
    factory: Option<Box<Factory<'a>>>,
    baseline: Option<PathBuf>,
    threshold: Option<f64>,
    time: Option<Duration>,
}

/// Starts the speed gate of `syncrete bench`, for an engine in this process.
///
/// ```no_run
/// # struct MyEngine;
/// # impl MyEngine { fn new() -> MyEngine { MyEngine } }
/// # impl syncrete::Engine for MyEngine { fn offer(&self) -> syncrete::Offer { Default::default() } }
/// let spec = syncrete::Spec::bundled("while")?;
/// syncrete::bench(&spec).engine(MyEngine::new).baseline("speed.json").assert();
/// # Ok::<(), syncrete::Error>(())
/// ```
pub fn bench<'a>(spec: &Spec) -> Bench<'a> {
    Bench { spec: spec.clone(), factory: None, baseline: None, threshold: None, time: None }
}

impl<'a> Bench<'a> {
    /// Times this engine, in place of the derived one. `factory` makes one for each round, and is not timed.
    pub fn engine<E: Engine + 'a>(self, factory: impl Fn() -> E + Sync + 'a) -> Self {
        Bench { factory: Some(Box::new(move || Box::new(factory()))), ..self }
    }

    /// Compares with the run in this file. With `SYNCRETE_SAVE=1` in the environment, the file is written instead.
    /// One that does not exist is written too, but that run fails, since it has compared nothing.
    pub fn baseline(self, file: impl Into<PathBuf>) -> Self {
        Bench { baseline: Some(file.into()), ..self }
    }

    /// By how many percent an operation may be slower. The default is 12.
    pub fn threshold(self, percent: f64) -> Self {
        Bench { threshold: Some(percent), ..self }
    }

    /// How long to measure; up to ten times that while the result is inconclusive. The default is 3 seconds, and 12
    /// for a new baseline.
    pub fn time(self, time: Duration) -> Self {
        Bench { time: Some(time), ..self }
    }

    /// Runs the benchmark. If it cannot run, the report fails and says why.
    pub fn run(self) -> BenchReport {
        BenchReport(self.execute())
    }

    /// Runs the benchmark, and panics with its figures if the engine has surely got slower, or its results larger.
    #[track_caller]
    pub fn assert(self) {
        self.run().assert();
    }

    fn execute(&self) -> Result<Timings, Error> {
        let Some(path) = &self.baseline else {
            return Err(Error::Usage("the benchmark has nothing to compare with: call `baseline` on it".into()));
        };
        if self.threshold.is_some_and(|percent| !(0.0..f64::INFINITY).contains(&percent)) {
            return Err(Error::Usage("the threshold is a number of percent from 0, such as 12.0".into()));
        }
        if std::env::var_os(SAVE).is_some_and(|value| !value.is_empty() && value != "0") {
            return self.save(path);
        }
        if path.symlink_metadata().is_ok() {
            return self.measure(Standard::Baseline(path));
        }
        self.save(path)?;
        let path = path.display();
        Err(Error::Usage(format!(
            "there was no baseline, so nothing was compared; `{path}` now holds this run: commit it"
        )))
    }

    fn save(&self, path: &Path) -> Result<Timings, Error> {
        let timings = self.measure(Standard::NewBaseline)?;
        timings.run.write(path)?;
        Ok(timings)
    }

    fn measure(&self, standard: Standard<'_>) -> Result<Timings, Error> {
        // The engines of this closure need live only as long as the run.
        let factory = self.factory.as_ref().map(|factory| move || -> Box<dyn Engine + '_> { factory() });
        let benchmark = Benchmark {
            spec: &self.spec,
            contender: factory.as_ref().map_or(Contender::Derived, |factory| Contender::Rust(factory)),
            timeout: DEFAULT_TIMEOUT,
            transcript: None,
            standard,
            threshold: self.threshold,
            time: self.time,
        };
        benchmark.run()
    }
}

/// The result of a speed gate. It displays as the table that `syncrete bench` prints.
#[must_use = "a report does not fail a test by itself: use `assert`, or look at `ok`"]
pub struct BenchReport(pub(crate) Result<Timings, Error>);

impl BenchReport {
    /// Whether the benchmark ran and found no regression. An inconclusive one is ok.
    pub fn ok(&self) -> bool {
        self.0.as_ref().is_ok_and(Timings::ok)
    }

    /// Whether the noise of the machine hides whether an operation is past the threshold.
    pub fn is_inconclusive(&self) -> bool {
        self.0.as_ref().is_ok_and(|timings| timings.verdict() == BenchVerdict::Inconclusive)
    }

    /// Panics with the figures unless it is [`ok`](BenchReport::ok). A pass is printed to standard error, and an
    /// inconclusive result even where a test's output is captured.
    #[track_caller]
    pub fn assert(&self) {
        let help = if self.0.is_ok() { format!("\nto accept this, run the test with {SAVE}=1") } else { String::new() };
        assert!(self.ok(), "syncrete: the speed gate failed\n\n{self}{help}");
        if self.is_inconclusive() {
            let _ = writeln!(std::io::stderr(), "{self}");
        } else {
            eprintln!("{self}");
        }
    }
}

impl std::fmt::Debug for BenchReport {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        std::fmt::Display::fmt(self, f)
    }
}

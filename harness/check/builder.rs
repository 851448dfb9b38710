//! The entry point, and its settings.

use super::Report;
use crate::cancel::Cancel;
use crate::case::Case;
use crate::engine::{Engine, Factory};
use crate::law::Law;
use crate::spec::did_you_mean;
use crate::{Error, Spec};
use std::path::PathBuf;
use std::time::Duration;

pub(super) const DEFAULT_CASES: u64 = 10_000;

/// How many cases to check, from which seed and on how many threads.
#[derive(Clone, Default)]
pub struct Budget {
    pub cases: Option<u64>,
    pub time: Option<Duration>,
    pub seed: Option<u64>,
    pub jobs: Option<usize>,
}

impl Budget {
    /// Takes `SYNCRETE_SEED`, `SYNCRETE_CASES`, `SYNCRETE_TIME` and `SYNCRETE_JOBS` over what the code has set.
    pub fn read_environment(&mut self) -> Result<(), Error> {
        fn read<T>(name: &str, what: &str, parse: impl Fn(&str) -> Option<T>) -> Result<Option<T>, Error> {
            let text = std::env::var_os(name)
                .map(|text| text.to_string_lossy().trim().to_string())
                .filter(|text| !text.is_empty());
            text.map(|text| parse(&text).ok_or_else(|| Error::Usage(format!("{name} must be {what}, not `{text}`"))))
                .transpose()
        }
        let cases = read("SYNCRETE_CASES", "a whole number", |text| text.parse().ok())?;
        let time =
            read("SYNCRETE_TIME", "a number of seconds", |text| Duration::try_from_secs_f64(text.parse().ok()?).ok())?;
        if cases.is_some() || time.is_some() {
            (self.cases, self.time) = (cases, time);
        }
        self.seed = read("SYNCRETE_SEED", "a whole number", |text| text.parse().ok())?.or(self.seed);
        self.jobs = read("SYNCRETE_JOBS", "a whole number", |text| text.parse().ok())?.or(self.jobs);
        Ok(())
    }
}

/// Writes the methods that set a [`Budget`], for a builder with a field of that name.
macro_rules! budget_methods {
    () => {
        /// Checks this many cases. The default is 10,000.
        pub fn cases(mut self, cases: u64) -> Self {
            self.budget.cases = Some(cases);
            self
        }

        /// Stops after this long. The report says how many cases repeat the run.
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

        /// Runs the check. The environment variables `SYNCRETE_SEED`, `SYNCRETE_CASES`, `SYNCRETE_TIME` (in seconds)
        /// and `SYNCRETE_JOBS` take precedence over the settings here. If it cannot run, the report fails and says why.
        pub fn run(mut self) -> Report {
            let report = self.budget.read_environment().and_then(|()| self.execute());
            report.unwrap_or_else(|error| Report { problems: vec![error.to_string()], ..Report::default() })
        }

        /// Runs the check, and panics with the shrunk case unless it passes.
        #[track_caller]
        pub fn assert(self) {
            self.run().assert();
        }
    };
}
pub(super) use budget_methods;

/// What is under test.
pub enum Subject<'a> {
    Derived,
    Rust(Box<Factory<'a>>),
    Command(String),
}

/// A case that is checked as it is, before any is generated.
pub enum Given {
    File(PathBuf),
    Case(Case),
}

/// A check that has not run yet. [`check`] makes one.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct Check<'a> {
    pub(crate) spec: Spec,
    pub(crate) derivation: Option<Spec>,
    pub(crate) subject: Subject<'a>,
    pub(crate) budget: Budget,
    pub(crate) laws: Vec<String>,
    /// Findings are saved in the first folder; the cases of all are replayed.
    pub(crate) corpus: Vec<PathBuf>,
    pub(crate) given: Vec<Given>,
    pub(crate) shard: Option<[u64; 2]>,
    pub(crate) timeout: Duration,
    pub(crate) transcript: Option<PathBuf>,
    pub(crate) observations: Option<PathBuf>,
    pub(crate) fuel: Option<u64>,
    pub(crate) min_decided: f64,
    pub(crate) keep_going: bool,
    pub(crate) shrink: bool,
    pub(crate) cancel: Cancel,
    /// Is told how many cases are done.
    pub(crate) progress: Option<Box<dyn Fn(u64) + Sync + 'a>>,
}

/// Starts a check of `spec`: by itself, or with [`Check::engine`] of an engine against it.
///
/// ```
/// let spec = syncrete::Spec::bundled("while")?; // or Spec::load("my-language.sos")
/// syncrete::check(&spec).cases(1_000).assert();
/// # Ok::<(), syncrete::Error>(())
/// ```
pub fn check<'a>(spec: &Spec) -> Check<'a> {
    Check {
        spec: spec.clone(),
        derivation: None,
        subject: Subject::Derived,
        budget: Budget::default(),
        laws: Vec::new(),
        corpus: Vec::new(),
        given: Vec::new(),
        shard: None,
        timeout: Duration::from_secs(10),
        transcript: None,
        observations: None,
        fuel: None,
        min_decided: 0.5,
        keep_going: false,
        shrink: true,
        cancel: Cancel::default(),
        progress: None,
    }
}

impl<'a> Check<'a> {
    budget_methods!();

    /// Tests an engine in this process. `factory` makes one for each thread, and again after a panic.
    pub fn engine<E: Engine + 'a>(self, factory: impl Fn() -> E + Sync + 'a) -> Self {
        Check { subject: Subject::Rust(Box::new(move || Box::new(factory()))), ..self }
    }

    /// Tests an engine that speaks the protocol. The command is split as a shell would split it, and run without
    /// one, once for each thread. The default budget is then ten seconds.
    pub fn command(self, command: &str) -> Self {
        Check { subject: Subject::Command(command.into()), ..self }
    }

    /// Replays the cases in this folder first, and saves findings there.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Check { corpus: vec![folder.into()], ..self }
    }

    /// Checks only these laws.
    pub fn laws<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Check { laws: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Checks the saved case in this file, and generates none. It may be called again for more.
    pub fn replay(mut self, file: impl Into<PathBuf>) -> Self {
        self.given.push(Given::File(file.into()));
        self
    }

    /// Checks this case, which another library has drawn from [`Cases`](crate::Cases), and generates none.
    pub fn case(mut self, case: &Case) -> Self {
        self.given.push(Given::Case(case.clone()));
        self
    }

    /// Goes on after a failure, and reports each bug once.
    pub fn keep_going(self, keep_going: bool) -> Self {
        Check { keep_going, ..self }
    }

    /// Whether a failing case is confirmed and shrunk, as it is by default, or reported as it came.
    pub fn shrink(self, shrink: bool) -> Self {
        Check { shrink, ..self }
    }

    /// The share of a law's states that the engine must decide, or the law is vacuous. The default is 0.5.
    pub fn min_decided(self, share: f64) -> Self {
        Check { min_decided: share, ..self }
    }

    /// Derives the symbolic side from other rules, whose arena extends the spec's. That is how tests break it.
    pub(crate) fn derivation(self, derivation: Spec) -> Self {
        Check { derivation: Some(derivation), ..self }
    }

    pub(super) fn chosen_laws(&self) -> Result<Vec<Law>, Error> {
        let unknown = |name: &str| {
            let names = Law::ALL.iter().filter(|law| !law.is_pseudo()).map(|law| law.name());
            let hint = did_you_mean(name, names.clone())
                .unwrap_or_else(|| format!("the laws are {}", names.collect::<Vec<_>>().join(", ")));
            Error::Usage(format!("there is no law `{name}`; {hint}"))
        };
        self.laws.iter().map(|name| Law::named(name).ok_or_else(|| unknown(name))).collect()
    }
}

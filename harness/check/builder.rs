//! The entry point, and its settings.

use super::budget::{Budget, Shard, budget_methods};
use super::caller::Caller;
use super::isolation::Isolation;
use super::{Finding, Report};
use crate::Spec;
use crate::cancel::Cancel;
use crate::case::Case;
use crate::engine::{Engine, Factory};
use crate::solver::Choice;
use std::path::PathBuf;
use std::time::Duration;

/// How long an engine in a child process may take for one request.
pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);
/// A clock cannot count to `Duration::MAX`.
const LONGEST_TIMEOUT: Duration = Duration::from_secs(366 * 24 * 3600);
pub const DEFAULT_MIN_DECIDED: f64 = 0.5;

/// What is under test.
pub(super) enum UnderTest<'a> {
    /// The engine that the spec's own rules give.
    Derived,
    Rust(Box<Factory<'a>>),
    Command(String),
}

impl UnderTest<'_> {
    pub fn is_derived(&self) -> bool {
        matches!(self, UnderTest::Derived)
    }
}

/// A case that is checked as it is, before any is generated.
pub(super) enum Given {
    File(PathBuf),
    Case(Case),
}

/// A check that has not run yet. [`check`] makes one.
#[must_use = "a check does nothing until `assert` or `run`"]
pub struct Check<'a> {
    pub(super) spec: Spec,
    /// The rules that the symbolic side is derived from, if they are not the spec's own.
    pub(super) derivation: Option<Spec>,
    pub(super) under_test: UnderTest<'a>,
    pub(super) isolation: Option<Isolation>,
    pub(super) caller: Caller,
    pub(super) budget: Budget,
    pub(super) laws: Vec<String>,
    /// Findings are saved in the first folder; the cases of all are replayed.
    pub(super) corpus: Vec<PathBuf>,
    pub(super) given: Vec<Given>,
    /// Whether a given case that fails is shrunk further.
    pub(super) shrink_given: bool,
    /// Folders with cases of bugs that are not mended yet.
    pub(super) known: Vec<PathBuf>,
    /// The names of statements and operators that are not generated.
    pub(super) without: Vec<String>,
    pub(super) fail_partial: bool,
    pub(super) shard: Option<Shard>,
    pub(super) timeout: Duration,
    pub(super) transcript: Option<PathBuf>,
    pub(super) observations: Option<PathBuf>,
    pub(super) fuel: Option<u64>,
    pub(super) min_decided: f64,
    pub(super) keep_going: bool,
    pub(super) shrink: bool,
    /// The solver that is asked whether a case is right in all states.
    pub(super) prove: Option<Choice>,
    pub(super) cancel: Cancel,
    /// Is told how many cases are done.
    pub(super) progress: Option<Box<dyn Fn(u64) + Sync + 'a>>,
    /// Is shown each finding as soon as it is ready.
    pub(super) on_finding: Option<Box<OnFinding<'a>>>,
}

type OnFinding<'a> = dyn Fn(&Finding) + Sync + 'a;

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
        under_test: UnderTest::Derived,
        isolation: None,
        caller: Caller::Unknown,
        budget: Budget::default(),
        laws: Vec::new(),
        corpus: Vec::new(),
        given: Vec::new(),
        shrink_given: false,
        known: Vec::new(),
        without: Vec::new(),
        fail_partial: false,
        shard: None,
        timeout: DEFAULT_TIMEOUT,
        transcript: None,
        observations: None,
        fuel: None,
        min_decided: DEFAULT_MIN_DECIDED,
        keep_going: false,
        shrink: true,
        prove: None,
        cancel: Cancel::default(),
        progress: None,
        on_finding: None,
    }
}

impl<'a> Check<'a> {
    budget_methods!();

    /// Tests an engine in this process. `factory` makes one for each thread, and again after a panic.
    pub fn engine<E: Engine + 'a>(self, factory: impl Fn() -> E + Sync + 'a) -> Self {
        Check { under_test: UnderTest::Rust(Box::new(move || Box::new(factory()))), ..self }
    }

    /// Tests an engine that speaks the protocol. The command is split as a shell would split it, and run without
    /// one, once for each thread. The default budget is then ten seconds.
    pub fn command(self, command: &str) -> Self {
        Check { under_test: UnderTest::Command(command.into()), ..self }
    }

    /// Runs the [engine](Check::engine) in child processes, so that a crash, a stack overflow or a hang is shrunk and
    /// saved like any finding. Each child is the test binary, which runs this test again as far as this check. So
    /// what the test does before it must be quick, safe to repeat, and the same each time.
    #[track_caller]
    pub fn isolated(self) -> Self {
        Check { isolation: Some(Isolation::at(std::panic::Location::caller())), ..self }
    }

    /// How long an engine in a child process may take for one request. The default is ten seconds.
    pub fn timeout(self, timeout: Duration) -> Self {
        Check { timeout: timeout.min(LONGEST_TIMEOUT), ..self }
    }

    /// Replays the cases in this folder first, and saves findings there.
    pub fn corpus(self, folder: impl Into<PathBuf>) -> Self {
        Check { corpus: vec![folder.into()], ..self }
    }

    /// Takes the cases in this folder for bugs that are not mended yet. They are replayed and steered round, and do
    /// not fail the run. It may be called again for more.
    pub fn known(mut self, folder: impl Into<PathBuf>) -> Self {
        self.known.push(folder.into());
        self
    }

    /// Keeps these statements and operators out of generation. The report lists what that leaves untested.
    pub fn without<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Check { without: names.into_iter().map(Into::into).collect(), ..self }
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

    /// Asks z3 or cvc5, whichever is on the `PATH`, whether each reply, claim and run is right in all states. A state
    /// that it finds is judged like any other, so it cannot cause a false alarm. The default is then 1,000 cases.
    pub fn prove(self, prove: bool) -> Self {
        Check { prove: prove.then_some(Choice::Any), ..self }
    }

    /// The share of a law's states that the engine must decide, or the law is vacuous. The default is 0.5.
    pub fn min_decided(self, share: f64) -> Self {
        Check { min_decided: share, ..self }
    }
}

/// What `fuzz` and `mutate` set too.
impl<'a> Check<'a> {
    pub(crate) fn budget(self, budget: Budget) -> Self {
        Check { budget, ..self }
    }

    pub(crate) fn cancel(self, cancel: Cancel) -> Self {
        Check { cancel, ..self }
    }
}

//! Running a program, as the library's users see it.

use super::{AllRuns, Setup, ShownState, run, run_all};
use crate::semantics::RUN_FUEL;
use crate::term::{State, Term, Value};
use crate::{Error, Spec};
use std::ops::ControlFlow;

/// How [`Spec::run`] starts a program, and how long it lets it run.
///
/// A variable that is not set starts at zero, or, if it has a distribution, is drawn from that.
#[derive(Clone, Debug)]
#[must_use]
#[non_exhaustive]
pub struct RunOptions {
    set: State<Value>,
    fuel: u64,
    seed: u64,
    schedule: String,
}

impl Default for RunOptions {
    fn default() -> RunOptions {
        RunOptions { set: State::new(), fuel: RUN_FUEL, seed: 0, schedule: String::new() }
    }
}

impl RunOptions {
    /// The defaults.
    pub fn new() -> RunOptions {
        RunOptions::default()
    }

    /// Gives a variable its initial value.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> RunOptions {
        self.set.set(name, value.into());
        self
    }

    /// Cuts the run after this many rule applications. The default is ten million.
    pub fn fuel(mut self, fuel: u64) -> RunOptions {
        self.fuel = fuel;
        self
    }

    /// The seed for the variables that are drawn, and for choices. The default is 0.
    pub fn seed(mut self, seed: u64) -> RunOptions {
        self.seed = seed;
        self
    }

    /// Makes the first choices as [`Execution::schedule`] or [`ExploredPath::schedule`](crate::ExploredPath::schedule)
    /// lists them.
    pub fn schedule(mut self, schedule: &str) -> RunOptions {
        self.schedule = schedule.into();
        self
    }
}

impl Spec {
    /// Runs a program concretely, with the semantics that the rules give.
    ///
    /// The program is one that [`Spec::program`] could give. It may name variables beyond those of the spec.
    ///
    /// ```
    /// use syncrete::{RunOptions, Spec, Value};
    ///
    /// let spec = Spec::bundled("while")?;
    /// let program = spec.program("if x < 0 then x := 0 - x else skip")?;
    /// let execution = spec.run(&program, RunOptions::new().set("x", -42))?;
    /// assert_eq!(execution.outcome(), Some("done"));
    /// assert_eq!(execution.state().get("x"), Some(&Value::from(42)));
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Spec`] if [`Spec::lint`] has an error, or the run meets a gap in the rules. [`Error::Usage`] if the
    /// program or a value does not fit the spec. An outcome such as `error` and a limit are results, not errors.
    pub fn run(&self, program: &Term, options: RunOptions) -> Result<Execution, Error> {
        let setup = Setup::import(self, program, &options.set)?;
        run(
            &self.0,
            setup,
            options.fuel,
            (options.seed, &options.schedule),
            &mut |_, _, _, _| ControlFlow::Continue(()),
        )
    }

    /// The distinct results of a program, over all its choices. The fuel counts configurations, up to 2^18.
    ///
    /// ```
    /// let spec = syncrete::Spec::bundled("parallel")?;
    /// let program = spec.program("x := 1 par x := 2")?;
    /// assert_eq!(spec.run_all(&program, syncrete::RunOptions::new())?.results().len(), 2);
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Spec::run`], and [`Error::Usage`] if the options have a schedule.
    pub fn run_all(&self, program: &Term, options: RunOptions) -> Result<AllRuns, Error> {
        if !options.schedule.is_empty() {
            return Err(Error::Usage("a schedule is for one run, and this asks for all".into()));
        }
        run_all(&self.0, Setup::import(self, program, &options.set)?, options.fuel, options.seed)
    }
}

/// How a run has ended, from [`Spec::run`]. It displays as `syncrete run` prints it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// The outcome, or why the run was cut.
    pub(crate) end: Result<String, String>,
    pub(crate) steps: u64,
    pub(crate) state: ShownState,
    /// The variables that its text leaves out.
    pub(crate) unsaid: Vec<String>,
    /// If anything was drawn.
    pub(crate) seed: Option<u64>,
    pub(crate) schedule: Option<String>,
}

impl Execution {
    /// The name of the outcome, such as `done`, unless the run was cut.
    pub fn outcome(&self) -> Option<&str> {
        self.end.as_deref().ok()
    }

    /// Why the run was cut, in words for people.
    pub fn cut_reason(&self) -> Option<&str> {
        self.end.as_ref().err().map(String::as_str)
    }

    /// The steps that it took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// For one of [`AllRuns::results`] that has made choices: those, as [`RunOptions::schedule`] takes them.
    pub fn schedule(&self) -> Option<&str> {
        self.schedule.as_deref()
    }

    /// The last state. It leaves out a stream that was drawn, and a value that grew past the limit on size.
    pub fn state(&self) -> State<Value> {
        State::of(self.state.iter().filter_map(|(name, value)| Some((name.into(), value.clone()?))).collect())
    }
}

//! Exploring a program, as the library's users see it.

use super::{Exploration, ExploreSettings, FollowedPath, explore};
use crate::run::Setup;
use crate::solver::Choice;
use crate::term::{Exporter, State, Term, Value};
use crate::{Error, Spec};
use std::fmt;

/// How [`Spec::explore`] explores. By default every variable is symbolic, and no solver is asked.
#[derive(Clone, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct ExploreOptions {
    set: State<Value>,
    assume: Vec<Term>,
    settings: ExploreSettings,
}

impl ExploreOptions {
    /// The defaults.
    pub fn new() -> ExploreOptions {
        ExploreOptions::default()
    }

    /// Fixes the initial value of a variable.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> ExploreOptions {
        self.set.set(name, value.into());
        self
    }

    /// Keeps only the initial states that satisfy `condition`, which may use any operator and hidden variables. A
    /// state in which it is undefined does not satisfy it; see [`Exploration::undefined_assumption`].
    pub fn assume(mut self, condition: Term) -> ExploreOptions {
        self.assume.push(condition);
        self
    }

    /// Cuts a path that has taken this many steps. The default is 10,000.
    pub fn max_steps(mut self, steps: u64) -> ExploreOptions {
        self.settings.limits.steps = steps;
        self
    }

    /// Cuts a path whose next fork would make more paths than this, which is at least 1. The default is 1,024.
    pub fn max_paths(mut self, paths: usize) -> ExploreOptions {
        self.settings.limits.paths = paths;
        self
    }

    /// Stops at the first path that has this outcome and an input.
    pub fn find(mut self, outcome: &str) -> ExploreOptions {
        self.settings.find = Some(outcome.into());
        self
    }

    /// Asks z3 or cvc5, if one is on the `PATH`, about the forks that cannot be decided without.
    pub fn use_solver(mut self) -> ExploreOptions {
        self.settings.solver = Choice::Any;
        self
    }
}

impl Spec {
    /// Runs a program symbolically, with the semantics that the rules give.
    ///
    /// ```
    /// use syncrete::{ExploreOptions, Spec};
    ///
    /// let spec = Spec::bundled("while")?;
    /// let program = spec.program("if x < 0 then x := 0 - x else skip")?;
    /// let exploration = spec.explore(&program, ExploreOptions::new())?;
    /// let conditions: Vec<String> = exploration.paths().map(|path| path.pc().to_string()).collect();
    /// assert_eq!(conditions, ["x < 0", "x >= 0"]);
    /// assert!(exploration.is_complete());
    /// # Ok::<(), syncrete::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Spec::run`], and [`Error::Usage`] if one of the other options does not fit the spec. A limit is no
    /// error: it cuts a path.
    pub fn explore(&self, program: &Term, options: ExploreOptions) -> Result<Exploration, Error> {
        let ExploreOptions { set, assume, mut settings } = options;
        if settings.limits.paths == 0 {
            return Err(Error::Usage("the limit on paths must be at least 1".into()));
        }
        let mut setup = Setup::import(self, program, &set)?;
        settings.assume =
            assume.iter().map(|condition| setup.import_assumption(condition)).collect::<Result<_, _>>()?;
        explore(self, setup, settings, None)
    }
}

impl Exploration {
    /// The paths, cut ones included. Unless [`ExploreOptions::find`] stopped the exploration, they account for every
    /// initial state that the options allow.
    pub fn paths(&self) -> impl ExactSizeIterator<Item = ExploredPath> {
        let mut exporter = Exporter::default();
        self.paths.iter().map(move |path| self.export(path, &mut exporter))
    }

    /// Whether every path was followed to its outcome.
    pub fn is_complete(&self) -> bool {
        !self.stopped_early && self.cutoffs().next().is_none()
    }

    /// The condition on the initial state under which what was [assumed](ExploreOptions::assume) is undefined, as
    /// `6 / x = 0` is where `x = 0`. No path accounts for those states. `None` if it was shown that there are none.
    pub fn undefined_assumption(&self) -> Option<Term> {
        let undefined = self.undefined_assumption.as_ref()?;
        Some(Exporter::default().term(&self.arena, undefined.condition))
    }

    fn export(&self, path: &FollowedPath, exporter: &mut Exporter) -> ExploredPath {
        let input = match &path.input {
            Some(input) if path.confirmed => Some(exporter.state(&self.arena, input)),
            _ => None,
        };
        let end = match path.end {
            Ok(outcome) => Ok(self.outcome_name(outcome).into()),
            Err(cutoff) => Err(cutoff.reason(self.settings.limits)),
        };
        let state = exporter.sigma(&self.arena, &path.sigma);
        ExploredPath {
            end,
            steps: path.steps,
            pc: path.pc(&self.arena, exporter),
            state,
            input,
            schedule: path.schedule.clone(),
        }
    }
}

impl fmt::Debug for Exploration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.paths()).finish()
    }
}

/// One path of an [`Exploration`]. Variables in its terms stand for initial values, and `?1`, `?2`, … for
/// the values of `for any` that it has taken. How a term is simplified, and which
/// input is found, may change from one release to the next.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ExploredPath {
    /// The outcome, or why the path was cut.
    end: Result<String, String>,
    steps: u64,
    pc: Term,
    state: State,
    input: Option<State<Value>>,
    schedule: Option<String>,
}

impl ExploredPath {
    /// The name of the outcome, such as `done`, unless the path was cut.
    pub fn outcome(&self) -> Option<&str> {
        self.end.as_deref().ok()
    }

    /// Why the path was cut, in words for people.
    pub fn cut_reason(&self) -> Option<&str> {
        self.end.as_ref().err().map(String::as_str)
    }

    /// The steps that it took.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The condition under which the path is taken, given the values that were set.
    pub fn pc(&self) -> &Term {
        &self.pc
    }

    /// Each variable at the end of the path.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Initial values with which a concrete run was seen to take the path. Without them, it may be infeasible.
    pub fn input(&self) -> Option<&State<Value>> {
        self.input.as_ref()
    }

    /// The choices of that run, if it made any, as [`RunOptions::schedule`](crate::RunOptions::schedule) takes them.
    pub fn schedule(&self) -> Option<&str> {
        self.schedule.as_deref()
    }
}

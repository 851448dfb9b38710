//! From the settings of a spec's check to its run: validate them, settle the budget, lint, and start the engine.

use super::Report;
use super::budget::{Budget, DEFAULT_CASES};
use super::builder::{Check, UnderTest};
use super::caller::Caller;
use super::deadlines::{DEFAULT_TIME, Deadlines};
use super::isolation::Isolation;
use super::observe::Observations;
use super::runner::Runner;
use super::scope;
use super::session::Session;
use super::settings::settings;
use super::worker::SpecWorker;
use crate::Error;
use crate::case::corpus::fingerprint;
use crate::engine::{Backend, Bridge, Child, Derived, Launch, Transcript};
use crate::law::Law;
use crate::semantics::MAX_SUCCESSORS;
use crate::solver::{Choice, Solver, SolverKind};
use crate::spec::{LanguageDef, Rule, did_you_mean};
use std::time::Instant;

/// No language written by hand has more nodes than this in the rules of one operator.
const USUAL_NODES: u64 = 400;
const LEAST_DEFAULT_CASES: u64 = 100;
/// A solver takes hundreds of times as long for a case as evaluation does.
const DEFAULT_PROVED_CASES: u64 = 1000;

/// How a check began, before its budget was settled.
struct Start {
    at: Instant,
    has_default_time: bool,
}

impl Check<'_> {
    /// Whether an author's code meets generated cases in this process, which it could take down.
    pub(super) fn may_abort(&self) -> bool {
        !self.under_test.is_derived() && !self.has_child() && !self.is_replay()
    }

    /// Runs the check for a test.
    pub(super) fn execute_for(mut self, caller: &Caller) -> Result<Report, Error> {
        let (UnderTest::Rust(factory), Some(isolation)) = (&self.under_test, &mut self.isolation) else {
            return self.execute();
        };
        if let Some(report) = Isolation::skipped_report() {
            return report;
        }
        isolation.serve_if_child(&**factory);
        // A suite has named the test already, and its child comes to no other check.
        if matches!(self.caller, Caller::Unknown) {
            isolation.recall();
            self.caller = caller.clone();
        }
        let mut report = self.execute().unwrap_or_else(|error| Report::unable(&error));
        caller.sign(&mut report);
        Isolation::remember(&report);
        Ok(report)
    }

    /// Runs the check with exactly these settings, whatever the environment says.
    pub(crate) fn execute(mut self) -> Result<Report, Error> {
        let chosen = self.validate()?;
        let lowered = self.lowered_cases();
        let start = Start { at: Instant::now(), has_default_time: self.has_default_time() };
        self.budget = self.settled_budget();
        let mut report = self.lint();
        if report.errors().next().is_some() {
            return Ok(report);
        }
        report.warnings = self.size_warnings(lowered);
        self.start_and_run(start, &chosen, report)
    }

    /// Refuses a setting that makes no sense, and gives the laws that were chosen.
    pub(super) fn validate(&self) -> Result<Vec<Law>, Error> {
        let chosen = self.laws.iter().map(|name| Law::named(name).ok_or_else(|| unknown_law(name)));
        let chosen = chosen.collect::<Result<_, _>>()?;
        if !(0.0..=1.0).contains(&self.min_decided) {
            return Err(Error::Usage("the share that must be decided is from 0 to 1".into()));
        }
        scope::named(&self.spec.0, &self.without)?;
        Ok(chosen)
    }

    /// The budget with the defaults that depend on the engine and on the spec.
    pub(super) fn settled_budget(&self) -> Budget {
        let mut budget = self.budget;
        if self.has_default_time() {
            budget.time = Some(DEFAULT_TIME);
        }
        if let Some(cases) = self.lowered_cases() {
            budget.cases = Some(cases);
        }
        if self.prove.is_some() && self.has_default_budget() && !self.has_default_time() {
            budget.cases = Some(budget.cases.unwrap_or(DEFAULT_CASES).min(DEFAULT_PROVED_CASES));
        }
        budget
    }

    fn has_default_budget(&self) -> bool {
        self.budget.cases.is_none() && self.budget.time.is_none()
    }

    /// Shards must agree on their cases, so time never bounds one.
    fn has_default_time(&self) -> bool {
        let is_command = matches!(self.under_test, UnderTest::Command(_));
        self.has_default_budget() && is_command && self.shard.is_none() && !self.is_replay()
    }

    /// The number of cases, if that is left to the default and the spec is too large for the usual one.
    fn lowered_cases(&self) -> Option<u64> {
        if !self.has_default_budget() || self.has_default_time() {
            return None;
        }
        Some(affordable_cases(&self.spec.0)).filter(|&cases| cases < DEFAULT_CASES)
    }

    /// The report of a check that has got as far as the lint.
    fn lint(&self) -> Report {
        let language = &*self.spec.0;
        let seed = self.budget.seed_or_default(self.shard);
        let hash = language.sources.iter().fold(0u64, |all, source| all.rotate_left(1) ^ fingerprint(&source.text));
        Report {
            source: Some(self.spec.clone()),
            language: language.name.to_string(),
            fingerprint: format!("{hash:016x}"),
            settings: settings(self, None),
            min_decided: self.min_decided,
            shard: self.shard,
            timed: self.budget.time.is_some() && !self.is_replay(),
            keep_going: self.keep_going,
            fail_partial: self.fail_partial,
            is_replay: self.is_replay(),
            ..Report::of_diagnostics(language.argument(), seed, self.spec.lint().to_vec())
        }
    }

    fn size_warnings(&self, lowered_cases: Option<u64>) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Some(cases) = lowered_cases
            && !self.is_replay()
        {
            warnings.push(format!("the rules are so large that the default is {cases} cases; `--cases` asks for more"));
        }
        for operator in self.spec.0.operators.iter().filter(|operator| operator.rules.len() > MAX_SUCCESSORS) {
            warnings.push(format!(
                "`{}` has over {MAX_SUCCESSORS} rules, so a symbolic step of it may be past the limit and undecided",
                operator.name
            ));
        }
        warnings
    }

    /// The first engine is started before the rest, since its offer decides which cases and laws there are.
    fn start_and_run(&self, start: Start, chosen: &[Law], mut report: Report) -> Result<Report, Error> {
        let transcript = self.transcript.as_deref().map(Transcript::create).transpose()?;
        let observations = self.observations.as_deref().map(|path| Observations::create(path, self.spec.name()));
        let observations = observations.transpose()?;
        let prover = self.prove.map(|choice| self.find_prover(choice)).transpose()?;
        let backend = self.start_engine(transcript.as_ref(), None)?;
        let offer = backend.offer();
        if !self.under_test.is_derived() {
            report.engine = Some(offer.name.clone());
        }
        report.settings = settings(self, Some(offer));
        let unlisted = offer.unlisted(&self.spec.0);
        if !unlisted.is_empty() {
            let names = unlisted.join("`, `");
            let them = if unlisted.len() == 1 { "it" } else { "them" };
            report.warnings.push(format!("the engine does not list `{names}` in `operators`, so no case holds {them}"));
        }
        for name in &offer.untracked {
            report
                .warnings
                .push(format!("the engine does not track `{name}`, so no run's last value of it is compared"));
        }
        let mut runner =
            Runner { shard: self.shard, cancel: self.cancel.clone(), ..Runner::new(self.budget, start.at) };
        if start.has_default_time {
            runner.deadlines = Deadlines::by_default(self.fail_partial);
        }
        let session = Session {
            deadlines: runner.deadlines,
            prover,
            transcript: transcript.as_ref(),
            observations: observations.as_ref(),
            ..Session::new(self, offer, chosen, report.seed)
        };
        runner.run(&&session, SpecWorker::new(&session, backend), report)
    }

    fn find_prover(&self, choice: Choice) -> Result<SolverKind, Error> {
        let solver = Solver::start(choice, &self.cancel)?;
        let why = if choice == Choice::None { "`--solver none` rules that out" } else { "neither is on the PATH" };
        solver.map(|solver| solver.kind()).ok_or_else(|| Error::Usage(format!("proving needs z3 or cvc5, and {why}")))
    }

    pub(super) fn start_engine<'s>(
        &'s self,
        transcript: Option<&'s Transcript>,
        deadline: Option<Instant>,
    ) -> Result<Box<dyn Backend + 's>, Error> {
        let launch = match (&self.under_test, &self.isolation) {
            (UnderTest::Derived, _) => return Ok(Box::new(Derived::symbolic(self.derived_from()))),
            (UnderTest::Rust(factory), None) => return Ok(Box::new(Bridge::start(&**factory)?)),
            (UnderTest::Rust(factory), Some(isolation)) => {
                isolation.serve_if_child(&**factory);
                isolation.launch(&self.spec.0, &self.caller, self.timeout)?
            }
            (UnderTest::Command(command), _) => Launch::of_command(&self.spec.0, command, self.timeout)?,
        };
        Ok(Box::new(Child::start(Launch { transcript, cancel: self.cancel.clone(), deadline, ..launch })?))
    }

    /// Whether the engine is a child process, so that each request and each restart is slow.
    pub(super) fn has_child(&self) -> bool {
        match self.under_test {
            UnderTest::Derived => false,
            UnderTest::Rust(_) => self.isolation.is_some(),
            UnderTest::Command(_) => true,
        }
    }

    pub(super) fn derived_from(&self) -> &LanguageDef {
        &self.derivation.as_ref().unwrap_or(&self.spec).0
    }

    pub(super) fn is_replay(&self) -> bool {
        !self.given.is_empty()
    }
}

fn unknown_law(name: &str) -> Error {
    let names: Vec<&str> = Law::ALL.iter().filter(|law| !law.is_pseudo()).map(|law| law.name()).collect();
    let hint =
        did_you_mean(name, names.iter().copied()).unwrap_or_else(|| format!("the laws are {}", names.join(", ")));
    Error::Usage(format!("there is no law `{name}`; {hint}"))
}

/// A step costs about as much as the rules of its operator are large, so past the usual size the cases get fewer, and
/// the check still ends soon.
fn affordable_cases(language: &LanguageDef) -> u64 {
    let nodes = |rule: &Rule| -> u64 {
        let values = rule.updates.iter().map(|update| update.value);
        values.chain([rule.trigger, rule.target]).map(|term| u64::from(language.arena.size(term))).sum()
    };
    let operators = language.operators.keys().map(|operator| language.rules_of(operator).map(nodes).sum());
    let funs = language.arena.funs().iter().map(|fun| fun.cost);
    let heaviest = operators.chain(funs).fold(USUAL_NODES, u64::max);
    (DEFAULT_CASES * USUAL_NODES / heaviest).max(LEAST_DEFAULT_CASES)
}

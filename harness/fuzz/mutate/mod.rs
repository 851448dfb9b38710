//! Mutation testing of a spec: one fault at a time is put into its text, to see which check notices.

mod cases;
pub mod edit;
pub mod faults;
mod propagated;
mod public;
mod results;
mod sets;
mod site;
mod tell;
mod variants;
mod versions;
mod written;

use super::hunt::check_of;
use super::ordered::in_order;
use crate::cancel::Cancel;
use crate::check::{Check, Report, Status};
use crate::engine::Derived;
use crate::law::{Judge, Law, Subject};
use crate::spec::{Code, Example, LanguageDef, Span, did_you_mean};
use crate::{Error, Spec};
use cases::Cases;
use faults::Mutant;
pub use public::{Mutate, MutationScore, mutate};
#[cfg(feature = "cli")]
pub use results::MutationVerdict;
pub use results::{Fate, MutationReport, Tried};
use site::Site;
use std::ops::ControlFlow;
#[cfg(feature = "cli")]
pub use tell::LEAST_REACHED;
use tell::Telling;

pub const DEFAULT_CASES: u64 = 2000;
pub const DEFAULT_SEED: u64 = 1;

/// Puts the engine under test into a check.
pub type WithEngine<'a> = &'a (dyn Fn(Check<'static>) -> Check<'static> + Sync);

/// The settings of a mutation test.
pub struct Mutation<'a> {
    /// The rules and `fun`s to change, or none for all.
    pub rules: &'a [String],
    pub seed: u64,
    /// The cases that each mutant is checked on.
    pub cases: u64,
    pub jobs: Option<usize>,
    pub engine: Option<WithEngine<'a>>,
    pub cancel: Cancel,
}

pub enum Mutated {
    /// The spec fails this check as it stands, so the check would seem to notice every mutant, and none was tried.
    Unfit(Box<Report>),
    Done(MutationReport),
}

impl Mutation<'_> {
    /// Tries each mutant of `spec`, until cancelled. `progress` is told how many are done, and how many there are.
    pub fn run(&self, spec: &Spec, progress: impl Fn(u64, u64)) -> Result<Mutated, Error> {
        let spec = propagated::written_out(spec);
        let mutants = self.select(faults::mutants(&spec.0))?;
        let baseline = self.failing_baseline(&spec);
        // A check that was cut short fails, and that says nothing of the spec.
        if self.cancel.is_set() {
            return Ok(Mutated::Done(MutationReport::new(spec, Vec::new(), self)));
        }
        if let Some(report) = baseline? {
            return Ok(Mutated::Unfit(report.into()));
        }
        let total = mutants.len() as u64;
        let mut results = Vec::new();
        let cases = Cases::new(&spec, self.seed, tell::most_cases(self.cases));
        let try_one = |number: u64| self.try_mutant(&cases, &mutants[number as usize]);
        in_order(total, self.jobs, &self.cancel, try_one, |result| {
            let next = if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            results.push(result);
            progress(results.len() as u64, total);
            next
        })?;
        let tried = results.into_iter().filter_map(Result::transpose).collect::<Result<_, _>>()?;
        Ok(Mutated::Done(MutationReport::new(spec, tried, self)))
    }

    /// Keeps the mutants of the rules that were asked for, if any were.
    fn select(&self, mut mutants: Vec<Mutant>) -> Result<Vec<Mutant>, Error> {
        let owners = || mutants.iter().map(|mutant| &*mutant.owner);
        if let Some(unknown) = self.rules.iter().find(|rule| owners().all(|owner| owner != *rule)) {
            let hint = did_you_mean(unknown, owners()).map_or(String::new(), |hint| format!("; {hint}"));
            return Err(Error::Usage(format!("the spec has no rule or `fun` `{unknown}`{hint}")));
        }
        if !self.rules.is_empty() {
            mutants.retain(|mutant| self.rules.iter().any(|rule| **rule == *mutant.owner));
        }
        Ok(mutants)
    }

    fn check(&self, subject: Subject, spec: &Spec) -> Check<'static> {
        check_of(subject, spec).seed(self.seed).cases(self.cases).jobs(1).cancel(self.cancel.clone())
    }

    fn engine_check(&self, spec: &Spec) -> Option<Check<'static>> {
        self.engine.map(|with_engine| with_engine(self.check(Subject::Engine, spec)))
    }

    fn failing_baseline(&self, spec: &Spec) -> Result<Option<Report>, Error> {
        for check in [Some(self.check(Subject::Language, spec)), self.engine_check(spec)].into_iter().flatten() {
            let report = check.execute()?;
            if !report.ok() {
                return Ok(Some(report));
            }
        }
        Ok(None)
    }

    /// `None` if the change does not even resolve, and so is no fault that an author could overlook.
    fn try_mutant(&self, cases: &Cases<'_>, mutant: &Mutant) -> Result<Option<Tried>, Error> {
        let original = cases.spec;
        let tried = |fate, engine_fails| Ok(Some(Tried { mutant: mutant.clone(), fate, engine_fails }));
        let Some(changed) = edit::apply_without_examples(&original.0, &mutant.edits) else { return Ok(None) };
        if let Some(code) = new_diagnostic(original, &changed) {
            return tried(Fate::Linted(code), None);
        }
        let fate = if fails_an_example(&original.0, &changed.0) {
            Fate::Noticed(Law::Example)
        } else {
            let Some(whole) = edit::apply(&original.0, &mutant.edits) else { return Ok(None) };
            self.fate(cases, mutant, &whole)?
        };
        let engine_fails = match self.engine_check(&changed) {
            Some(check) => broken_law(&check.shrink(false).execute()?),
            None => None,
        };
        tried(fate, engine_fails)
    }

    /// That of a mutant which passes the lint and the examples.
    fn fate(&self, cases: &Cases<'_>, mutant: &Mutant, changed: &Spec) -> Result<Fate, Error> {
        let site = Site::of(cases.spec, &mutant.owner);
        let telling = Telling { cases, mutant: changed, site, checked: self.cases, cancel: &self.cancel };
        // Few cases of a check would have the instruction that is changed, and the search makes no other.
        if changed.0.code.is_some() && telling.finds_no_trace() {
            return Ok(Fate::Alike);
        }
        let report = self.check(Subject::Language, changed).shrink(false).execute()?;
        Ok(broken_law(&report).or_else(|| vacuous_law(&report)).map_or_else(|| telling.fate(), Fate::Noticed))
    }
}

/// A check would say so too, but most mutants fail one, and this needs no generator.
fn fails_an_example(original: &LanguageDef, mutant: &LanguageDef) -> bool {
    let engine = Box::new(Derived::whole(mutant));
    let mut judge = Judge::new(mutant, mutant, mutant.arena.clone(), engine, Law::Example.into());
    let violation = original.examples.iter().find_map(|example| {
        // Only its place and its outcomes tie an example to the spec that it is from.
        let mut example = Example { span: Span::default(), ..example.clone() };
        for ending in &mut example.endings {
            ending.outcome = judge.court.arena.node(original.arena.head(ending.outcome), None, &[]);
        }
        judge.example(&example)
    });
    violation.is_some_and(|violation| violation.law == Law::Example)
}

/// The code with which the lint notices a change: an error, or one more dead rule.
fn new_diagnostic(original: &Spec, changed: &Spec) -> Option<Code> {
    if let Some(error) = changed.lint().iter().find(|diagnostic| diagnostic.is_error()) {
        return Some(error.problem.code);
    }
    let dead_rules = |spec: &Spec| spec.lint().iter().filter(|found| found.problem.code == Code::DeadRule).count();
    (dead_rules(changed) > dead_rules(original)).then_some(Code::DeadRule)
}

fn broken_law(report: &Report) -> Option<Law> {
    report.findings().first()?.law.known()
}

fn vacuous_law(report: &Report) -> Option<Law> {
    report.laws().iter().find(|law| law.status() == Status::Vacuous)?.law.known()
}

//! Mutation testing of a spec: one fault at a time is put into its text, to see which check notices.

mod faults;
mod propagated;
mod tell;

use super::hunt::language_check;
use super::threads::in_order;
use crate::cancel::Cancel;
use crate::check::{Check, Report, Status};
use crate::law::{Law, Subject};
use crate::spec::{Code, LanguageDef, Source, Span, load_chain};
use crate::{Error, Spec};
pub use faults::Mutant;
use std::ops::ControlFlow;
pub use tell::Difference;

/// What became of a mutant that is well sorted.
pub struct Fate {
    /// The diagnostic code, or the law of the language, that notices it. With none, it is a survivor.
    pub noticed_by: Option<String>,
    /// Whether the lint does, so that it cannot be run.
    pub linted: bool,
    /// For a survivor, a run that tells it from the original, if one was found.
    pub difference: Option<Difference>,
    /// The law that fails when the engine is checked against the mutant.
    pub engine: Option<String>,
}

/// Puts the engine under test into a check.
pub type WithEngine<'a> = &'a (dyn Fn(Check<'static>) -> Check<'static> + Sync);

pub struct Mutation<'a> {
    /// With each `propagate` written out.
    spec: Spec,
    seed: u64,
    cases: u64,
    engine: Option<WithEngine<'a>>,
    pub cancel: Cancel,
}

/// The sources with each span replaced. The spans do not overlap.
fn edited(language: &LanguageDef, edits: &[(Span, String)]) -> Vec<Source> {
    let (mut sources, mut edits) = (language.sources.to_vec(), edits.to_vec());
    edits.sort_unstable();
    for (file, source) in (0..).zip(&mut sources) {
        let mut text = source.text.to_string();
        for (span, new) in edits.iter().rev().filter(|(span, _)| span.file == file) {
            text.replace_range(span.range(), new);
        }
        source.text = text.into();
    }
    sources
}

/// The law that makes a check fail, if it does.
fn failed_law(report: &Report) -> Option<String> {
    let vacuous = report.laws().iter().filter(|law| law.status() == Status::Vacuous).map(|law| law.name());
    report.findings().iter().map(|finding| finding.law()).chain(vacuous).next().map(String::from)
}

impl<'a> Mutation<'a> {
    /// Each mutant is checked on `cases` cases from `seed`.
    pub fn new(spec: &Spec, seed: u64, cases: u64, engine: Option<WithEngine<'a>>) -> Mutation<'a> {
        Mutation { spec: propagated::written_out(spec), seed, cases, engine, cancel: Cancel::default() }
    }

    pub fn language(&self) -> &LanguageDef {
        &self.spec.0
    }

    /// Every fault to try, in the order of the text. Some will prove ill sorted.
    pub fn mutants(&self) -> Vec<Mutant> {
        faults::mutants(self.language())
    }

    fn limited<'c>(&self, check: crate::Check<'c>, shrink: bool) -> crate::Check<'c> {
        let mut check = check.seed(self.seed).cases(self.cases).jobs(1).shrink(shrink);
        check.cancel = self.cancel.clone();
        check
    }

    fn check_language(&self, spec: &Spec, shrink: bool) -> Result<Report, Error> {
        self.limited(language_check(spec), shrink).execute()
    }

    fn check_engine(&self, spec: &Spec, shrink: bool) -> Result<Option<Report>, Error> {
        let laws = Law::ALL.iter().filter(|law| law.subject() == Subject::Engine && !law.is_pseudo());
        let check = crate::check(spec).laws(laws.map(|law| law.name()));
        self.engine.map(|engine| engine(self.limited(check, shrink)).execute()).transpose()
    }

    /// The report of a check that the spec fails as it stands. That check would seem to notice every mutant.
    pub fn failing_baseline(&self) -> Result<Option<Report>, Error> {
        let own = self.check_language(&self.spec, true)?;
        Ok(if own.ok() { self.check_engine(&self.spec, true)?.filter(|report| !report.ok()) } else { Some(own) })
    }

    /// `None` if the change does not even resolve, and so is no fault that an author could overlook.
    fn fate(&self, mutant: &Mutant) -> Result<Option<Fate>, Error> {
        let Ok(spec) = load_chain(edited(self.language(), &mutant.edits)).spec() else { return Ok(None) };
        let dead = |spec: &Spec| spec.lint().iter().filter(|found| found.problem.code == Code::DeadRule).count();
        let error = spec.lint().iter().find(|diagnostic| diagnostic.is_error()).map(|error| error.problem.code);
        if let Some(code) = error.or_else(|| (dead(&spec) > dead(&self.spec)).then_some(Code::DeadRule)) {
            return Ok(Some(Fate {
                noticed_by: Some(code.name().into()),
                linted: true,
                difference: None,
                engine: None,
            }));
        }
        let noticed_by = failed_law(&self.check_language(&spec, false)?);
        let difference = noticed_by.is_none().then(|| tell::tell(&self.spec, &spec, self.seed, self.cases)).flatten();
        let engine = self.check_engine(&spec, false)?.and_then(|report| Some(report.findings().first()?.law().into()));
        Ok(Some(Fate { noticed_by, linted: false, difference, engine }))
    }

    /// The fate of each mutant, until Ctrl-C. `progress` is called once for each.
    pub fn run(
        &self,
        mutants: Vec<Mutant>,
        jobs: Option<usize>,
        progress: &dyn Fn(),
    ) -> Result<Vec<(Mutant, Fate)>, Error> {
        let mut fates = Vec::new();
        let fate = |number: u64| self.fate(&mutants[number as usize]);
        in_order(mutants.len() as u64, jobs, &self.cancel, fate, |fate| {
            progress();
            let next = if fate.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
            fates.push(fate);
            next
        })?;
        let fates = fates.into_iter().collect::<Result<Vec<_>, _>>()?;
        Ok(mutants.into_iter().zip(fates).filter_map(|(mutant, fate)| Some((mutant, fate?))).collect())
    }
}

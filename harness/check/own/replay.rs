//! The corpus of a check of an author's own types: saving a finding, and replaying what was saved.

use super::file::{CaseFile, CaseText, EXTENSION};
use super::history::repeats;
use super::plan::{Rules, Way};
use super::referee::RunEnd;
use super::shrink::Failure;
use super::stored::{Form, Store};
use super::worker::OwnWorker;
use crate::Error;
use crate::case::corpus;
use crate::check::caller::rerun_tests;
use crate::check::count::total;
use crate::check::{Finding, Report, RunProblem};
use crate::law::{Law, Stats};
use std::fmt::Debug;
use std::path::Path;

impl<P: Debug, S: Debug> OwnWorker<'_, '_, P, S> {
    /// Gives `finding` its text, and its file if there is a corpus. If it cannot be saved, the report says why.
    pub fn save(&mut self, failure: &Failure<P, S>, finding: &mut Finding, report: &mut Report) {
        let Some(folder) = &self.settings.corpus else { return };
        let story = match self.write(failure, report) {
            Ok(story) => story,
            Err(flaw) => return report.warn(format!("the case was not saved: {flaw}")),
        };
        let law = failure.violation.law.name();
        let file = CaseFile { check: self.plan.way.name().into(), law: law.into(), steps: self.settings.steps, story };
        finding.text = file.write(&format!("{law}: {}", finding.evidence.message));
        match corpus::save_as(folder, law, EXTENSION, &finding.text) {
            Ok(path) => finding.case = Some(path.to_string_lossy().into_owned()),
            Err(error) => report.warn(format!("the case was not saved: {error}\nits text is:\n{}", finding.text)),
        }
    }

    fn write(&mut self, failure: &Failure<P, S>, report: &mut Report) -> Result<Vec<CaseText>, String> {
        let store = Store::new(self.plan, &self.deck);
        if self.plan.programs.json.is_some() {
            // The interpreter's own first steps may be part of the cause, if it is what keeps a cache.
            let is_direct_enough = repeats(&mut self.instance, &failure.judged, failure.violation.law);
            match store.write(if is_direct_enough { &failure.judged } else { &failure.story }, Form::Values) {
                Ok(story) => return Ok(story),
                Err(flaw) => report.warn(format!("the case cannot be saved as values: {flaw}")),
            }
        }
        store.write(&failure.story, Form::Inputs)
    }

    /// Saved cases must not make up for generated ones that check nothing, so they are not counted with them.
    pub fn replay_corpus(&mut self, report: &mut Report) -> Result<(), Error> {
        let Some(folder) = &self.settings.corpus else { return Ok(()) };
        for path in corpus::list_of(folder, EXTENSION)? {
            if let Err(error) = self.replay(&path, report) {
                report.problems.push(RunProblem::StaleCase { path, error });
            }
        }
        Ok(())
    }

    fn replay(&mut self, path: &Path, report: &mut Report) -> Result<(), String> {
        let file = CaseFile::read(&std::fs::read_to_string(path).map_err(|error| error.to_string())?)?;
        if !is_for(self.plan.way, &file, path, report)? {
            return Ok(());
        }
        let story = Store::new(self.plan, &self.deck).read(&file)?;
        let rules = self.instance.rules;
        let mut stats = RunEnd::blank_stats();
        self.instance.rules.steps = file.steps;
        let outcome = self.instance.tell(&story, &mut stats);
        self.instance.rules = rules;
        report.replayed += 1;
        let Some(violation) = outcome.violation else {
            report.warnings.extend(doubt_pass(&file, path, rules, &stats));
            return Ok(());
        };
        report.findings.push(Finding {
            case: Some(path.to_string_lossy().into_owned()),
            text: file.write(&format!("{}: {}", violation.law.name(), violation.evidence.message)),
            replay: rerun_tests(self.seed, 1),
            ..self.describe(&Failure { story, judged: outcome.judged, violation })
        });
        Ok(())
    }
}

/// Checks of different kinds may share a folder.
fn is_for(way: Way, file: &CaseFile, path: &Path, report: &mut Report) -> Result<bool, String> {
    let Some(own) = Way::ALL.into_iter().find(|way| way.name() == file.check) else {
        return Err(format!("there is no check `{}`", file.check));
    };
    if own != way {
        report.warn(format!("`{}` is a case of `{}`, so it was not replayed", path.display(), own.name()));
    }
    Ok(own == way)
}

/// Says so if a case has passed without being put to the test.
fn doubt_pass(file: &CaseFile, path: &Path, rules: Rules, stats: &Stats) -> Option<String> {
    let path = path.display();
    if let Some(law) = Law::named(&file.law).filter(|law| !law.is_pseudo() && !rules.laws.contains(*law)) {
        Some(format!("`{path}` was saved for `{}`, which this check leaves out", law.name()))
    } else if total(stats).excused > 0 {
        Some(format!("the symbolic side now drops or cuts a state of `{path}`, which leaves it undecided"))
    } else if total(stats).checks == 0 {
        Some(format!("`{path}` now gives no law anything to check"))
    } else {
        None
    }
}

//! What is checked before any case is generated: the spec's examples, and saved cases.

use super::builder::Given;
use super::count::total;
use super::diagnose::{FailingCase, ShrinkReach, bindings};
use super::worker::SpecWorker;
use super::{Finding, Report, RunProblem};
use crate::Error;
use crate::case::{Input, Parts, Saved, corpus, parse};
use crate::engine::offered_operators;
use crate::law::{Family, Law, Stats, Subject, Violation, example_input};
use crate::spec::{Example, Source};
use crate::term::Head;
use std::path::{Path, PathBuf};

impl SpecWorker<'_, '_> {
    pub fn replay_given(&mut self, report: &mut Report) -> Result<(), Error> {
        for given in &self.session.check.given {
            self.clear();
            match given {
                Given::File(path) => {
                    let saved = parse(self.session.language, self.arena(), &Source::read(path)?)?;
                    self.replay(&saved, Some(path), report);
                }
                Given::Case(case) => {
                    let saved = case.import(self.arena());
                    let saved = saved.map_err(|flaw| Error::Usage(format!("the case is of another spec: {flaw}")))?;
                    self.replay(&saved, None, report);
                }
            }
        }
        Ok(())
    }

    pub fn check_examples(&mut self, report: &mut Report) {
        for example in &self.session.language.examples {
            self.clear();
            if self.session.agenda.laws.contains(Law::Example)
                && let Some(violation) = self.judge.example(example)
            {
                report.findings.push(self.describe_example(example, &violation));
            } else if example.extra.is_empty() && report.findings.is_empty() {
                self.uncounted(|worker| worker.audit_example(example, report));
            }
        }
    }

    pub fn replay_corpus(&mut self, report: &mut Report) -> Result<(), Error> {
        let check = self.session.check;
        for folder in &check.corpus {
            let paths = corpus::list(folder)?;
            self.uncounted(|worker| worker.replay_files(&paths, report));
        }
        // An engine that keeps state should meet the generated cases as that of any other thread does. A child takes
        // too long to start.
        if report.replayed > 0 && !check.under_test.is_command() {
            self.judge.backend().restart();
        }
        Ok(())
    }

    /// Stored cases must not make up for generated ones that check nothing, so they are not counted with them.
    fn uncounted(&mut self, work: impl FnOnce(&mut Self)) {
        let counted = self.judge.court.stats.clone();
        work(self);
        self.judge.court.stats = counted;
    }

    fn describe_example(&self, example: &Example, violation: &Violation) -> Finding {
        let finding = Finding {
            program: self.session.language.show_term(&example.program),
            state: bindings(&example.from),
            nodes: example.program.size().into(),
            ..Finding::new(violation)
        };
        Finding { replay: self.session.replay_command(&finding, violation), ..finding }
    }

    /// An example is a run of a source program too, and may reach what random ones do not.
    fn audit_example(&mut self, example: &Example, report: &mut Report) {
        let Some(input) = example_input(self.arena(), example) else { return };
        let Some(violation) = self.judge.check(&input, self.session.agenda.families & Family::Audit) else { return };
        self.input = input;
        let diagnosis = self.diagnose(violation, None, ShrinkReach::AnyBug);
        self.session.publish(diagnosis, report);
    }

    fn replay_files(&mut self, paths: &[PathBuf], report: &mut Report) {
        for path in paths {
            if self.session.is_cancelled() {
                return;
            }
            self.replay_file(path, report);
        }
    }

    fn replay_file(&mut self, path: &Path, report: &mut Report) {
        let language = self.session.language;
        self.clear();
        let source = Source::read(path);
        let named = source.as_ref().ok().and_then(corpus::language_of);
        // A case that fits is a fair test whatever name it gives, and the language may have been renamed.
        match (source.and_then(|source| parse(language, self.arena(), &source)), named) {
            (Ok(saved), _) => self.replay(&saved, Some(path), report),
            (Err(_), Some(other)) if *other != *language.name => {
                let path = path.display();
                report
                    .warnings
                    .push(format!("`{path}` is a case of {other} that does not fit, so it was not replayed"));
            }
            (Err(error), _) => {
                report.problems.push(RunProblem::StaleCase { path: path.into(), error: error.to_string() })
            }
        }
    }

    /// Checks every law that a case has the parts for.
    fn replay(&mut self, saved: &Saved, path: Option<&Path>, report: &mut Report) {
        let mut families = self.families_for_replay(saved);
        if let Some(operator) = self.unread_operator(&saved.input) {
            report.warnings.push(format!("{} uses `{operator}`, which the engine does not read", case_name(path)));
            families.retain(|family| family.subject() != Subject::Engine);
        }
        let before = self.judge.court.stats.clone();
        self.judge.court.thorough = true;
        // A failure may depend on exactly which requests came before, so each family starts from the history.
        let violation = families.into_iter().find_map(|family| self.check_saved(saved, family));
        let court = &mut self.judge.court;
        court.thorough = false;
        court.stats.count_case(saved.input.nodes(&court.arena, saved.parts), saved.input.lanes);
        report.replayed += 1;
        match violation {
            Some(violation) => report.findings.push(self.describe_replayed(saved, violation, path)),
            None => self.doubt_pass(saved, path, &before, report),
        }
    }

    /// The family of the law that the case was saved for comes first.
    fn families_for_replay(&self, saved: &Saved) -> Vec<Family> {
        let fitting = self.session.agenda.families.iter().filter(|family| has_subject(saved.parts, family.parts()));
        let mut families: Vec<Family> = fitting.collect();
        if let Some(law) = Law::named(&saved.law) {
            families.sort_by_key(|family| !family.laws().contains(&law));
        }
        families
    }

    /// An operator of a case that the engine has said it does not read. Another engine may have saved the case.
    fn unread_operator(&self, input: &Input) -> Option<String> {
        let arena = &self.judge.court.arena;
        let roots = [&[input.program, input.term, input.pc], &input.sigma[..]].concat();
        let is_read = |head: Head| self.judge.offer().reads(arena, head);
        let is_used = |head: Head| roots.iter().any(|&root| arena.mentions(root, &|own| own == head));
        let unread =
            offered_operators(self.session.language).into_iter().find(|&head| !is_read(head) && is_used(head))?;
        Some(arena.name(unread).into())
    }

    fn describe_replayed(&mut self, saved: &Saved, violation: Box<Violation>, path: Option<&Path>) -> Finding {
        let saved = Saved { input: saved.input.only(violation.lane), parts: violation.family.parts(), ..saved.clone() };
        let case = FailingCase { saved, violation };
        let mut finding = self.describe(&case);
        if let Some(path) = path {
            finding.case = Some(path.to_string_lossy().into_owned());
            finding.replay = self.session.replay_command(&finding, &case.violation);
        }
        finding
    }

    /// Says so if a case has passed without being put to the test. `before` was counted before its replay.
    fn doubt_pass(&self, saved: &Saved, path: Option<&Path>, before: &Stats, report: &mut Report) {
        let after = &self.judge.court.stats;
        let agenda = &self.session.agenda;
        let was_asked_for = self.session.check.is_replay();
        if was_asked_for
            && total(after).checks == total(before).checks
            && let Some(path) = path
        {
            return report.problems.push(RunProblem::UncheckedCase(path.into()));
        }
        let Some(law) = Law::named(&saved.law) else { return };
        let lead = format!("{} was saved for `{}`", case_name(path), law.name());
        let is_on = agenda.laws.contains(law) && !law.is_pseudo();
        let is_unchecked = after.tallies[law as usize].checks == before.tallies[law as usize].checks;
        if was_asked_for && let Some((_, skip)) = agenda.skipped.iter().find(|(skipped, _)| *skipped == law) {
            report.warnings.push(format!("{lead}, which was skipped: {skip}"));
        } else if is_on && is_unchecked && total(after).excused > total(before).excused {
            // Refusing the very request that showed a bug does not show that the bug is gone.
            report.warnings.push(format!("{lead}, which the engine now leaves undecided"));
        }
    }
}

fn case_name(path: Option<&Path>) -> String {
    path.map_or("the case".into(), |path| format!("`{}`", path.display()))
}

/// Whether a case has the program, term or claim that a family needs. σ and φ have defaults.
fn has_subject(has: Parts, needs: Parts) -> bool {
    (has.program || !needs.program) && (has.term || !needs.term) && (has.claim || !needs.claim)
}

//! What is checked before any case is generated: the spec's examples, and saved cases.

use super::builder::Given;
use super::count::total;
use super::diagnose::{Diagnosis, FailingCase, bindings};
use super::worker::SpecWorker;
use super::{Finding, Report, RunProblem};
use crate::Error;
use crate::case::{Input, Parts, Saved, corpus, parse};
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
                self.session.announce(self.describe_example(example, &violation), report);
            } else if example.extra.is_empty() && report.findings.is_empty() {
                self.uncounted(|worker| worker.audit_example(example, report));
            }
        }
    }

    pub fn replay_corpus(&mut self, report: &mut Report) -> Result<(), Error> {
        let check = self.session.check;
        for folder in &check.corpus {
            let mut paths = corpus::list(folder)?;
            paths.retain(|path| !report.known.iter().any(|known| is_same_file(known.case(), path)));
            // Stored cases must not make up for generated ones that check nothing, so they are not counted with them.
            self.uncounted(|worker| worker.replay_files(&paths, report));
        }
        // An engine that keeps state should meet the generated cases as that of any other thread does. A child takes
        // too long to start.
        if report.replayed > 0 && !check.has_child() {
            self.judge.backend().restart();
        }
        Ok(())
    }

    fn describe_example(&self, example: &Example, violation: &Violation) -> Finding {
        let finding = Finding {
            program: self.session.language.show_term(&example.program),
            state: bindings(&example.from),
            nodes: example.program.size().into(),
            ..Finding::new(violation)
        };
        Finding { replay: self.session.replay_command(&finding, false), ..finding }
    }

    /// An example is a run of a source program too, and may reach what random ones do not.
    fn audit_example(&mut self, example: &Example, report: &mut Report) {
        let Some(input) = example_input(self.arena(), example) else { return };
        let Some(violation) = self.judge.check(&input, self.session.agenda.families & Family::Audit) else { return };
        self.input = input;
        let diagnosis = self.diagnose(violation, None);
        self.act_on(diagnosis, report);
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
        if let Some(saved) = self.read_saved(path, report) {
            self.replay(&saved, Some(path), report);
        }
    }

    /// Reads a case of a folder in place of the one at hand. If it does not fit, the report says so.
    pub fn read_saved(&mut self, path: &Path, report: &mut Report) -> Option<Saved> {
        let language = self.session.language;
        self.clear();
        let source = Source::read(path);
        let named = source.as_ref().ok().and_then(corpus::language_of);
        // A case that fits is a fair test whatever name it gives, and the language may have been renamed.
        match (source.and_then(|source| parse(language, self.arena(), &source)), named) {
            (Ok(saved), _) => return Some(saved),
            (Err(_), Some(other)) if *other != *language.name => {
                report.warn(format!(
                    "`{}` is a case of {other} that does not fit, so it was not replayed",
                    path.display()
                ));
            }
            (Err(error), _) => {
                report.problems.push(RunProblem::StaleCase { path: path.into(), error: error.to_string() })
            }
        }
        None
    }

    /// Checks every law that a case has the parts for, and gives it with the first state that fails.
    pub fn first_failure(&mut self, saved: &Saved, path: Option<&Path>, report: &mut Report) -> Option<FailingCase> {
        if !saved.input.concrete.is_empty() && !self.judge.offer().concrete_starts {
            if self.session.agenda.families.contains(Family::Explore) {
                let name = case_name(path);
                report.warn(format!(
                    "{name} has a concrete start, which the engine does not ask for, so all was symbolic"
                ));
            }
            let input = Input { concrete: Vec::new(), ..saved.input.clone() };
            return self.first_failure(&Saved { input, ..saved.clone() }, path, report);
        }
        let mut families = self.families_for_replay(saved);
        if let Some(name) = self.undeclared(&saved.input) {
            report.warn(format!("{} uses `{name}`, which the engine does not read", case_name(path)));
            families.retain(|family| family.subject() != Subject::Engine);
        }
        self.judge.court.thorough = true;
        // A failure may depend on exactly which requests came before, so each family starts from the history.
        let violation = families.into_iter().find_map(|family| self.check_patiently(saved, family, report));
        self.judge.court.thorough = false;
        let violation = violation?;
        let mut input = saved.input.only(violation.lane);
        input.restrict(self.arena(), violation.family.parts());
        Some(FailingCase { saved: Saved { input, parts: violation.family.parts(), ..saved.clone() }, violation })
    }

    /// An engine that is too slow is asked once more, unless the case is known to make it hang.
    fn check_patiently(&mut self, saved: &Saved, family: Family, report: &mut Report) -> Option<Box<Violation>> {
        let violation = self.check_saved(saved, family)?;
        if !violation.timed_out || saved.law == Law::EngineFault.name() || self.judge.court.is_late() {
            return Some(violation);
        }
        let again = self.check_saved(saved, family);
        if again.is_none() {
            self.warn_of_slowness(report);
        }
        again
    }

    fn replay(&mut self, saved: &Saved, path: Option<&Path>, report: &mut Report) {
        let before = self.judge.court.stats.clone();
        let failure = self.first_failure(saved, path, report);
        let court = &mut self.judge.court;
        court.stats.count_case(saved.input.nodes(&court.arena, saved.parts), saved.input.lanes);
        report.replayed += 1;
        match failure {
            Some(case) => self.uncounted(|worker| worker.report_replayed(case, path, report)),
            None => self.doubt_pass(saved, path, &before, report),
        }
    }

    pub fn report_replayed(&mut self, case: FailingCase, path: Option<&Path>, report: &mut Report) {
        let mut finding = self.describe(&case);
        finding.case = path.map(|path| path.to_string_lossy().into_owned());
        if self.session.steers() {
            let Some(signature) = self.add_saved_bug(&case) else { return };
            finding.signature = signature;
        }
        let timed_out = case.violation.timed_out;
        if self.session.check.shrink_given && case.saved.history.is_empty() {
            self.input = case.saved.input;
            if let Diagnosis::New(new) = self.diagnose(Box::new(Violation { lane: 0, ..*case.violation }), None) {
                return self.session.publish(Finding { case: finding.case, ..new.finding }, new.timed_out, report);
            }
        }
        if path.is_some() {
            finding.replay = self.session.replay_command(&finding, timed_out);
        }
        self.session.announce(finding, report);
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

    /// A statement or an operator of a case that the engine's offer leaves out. Another engine may have saved the case.
    fn undeclared(&self, input: &Input) -> Option<String> {
        let arena = &self.judge.court.arena;
        let roots = [&[input.program, input.term, input.pc], &input.sigma[..]].concat();
        let is_used = |head: Head| roots.iter().any(|&root| arena.mentions(root, &|own| own == head));
        let unread = self.session.exclusions.declared().iter().copied().find(|&head| is_used(head))?;
        Some(arena.name(unread).into())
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

fn is_same_file(first: &Path, second: &Path) -> bool {
    first.file_name() == second.file_name() && first.canonicalize().ok() == second.canonicalize().ok()
}

fn case_name(path: Option<&Path>) -> String {
    path.map_or("the case".into(), |path| format!("`{}`", path.display()))
}

/// Whether a case has the program, term or claim that a family needs. σ and φ have defaults.
fn has_subject(has: Parts, needs: Parts) -> bool {
    (has.program || !needs.program) && (has.term || !needs.term) && (has.claim || !needs.claim)
}

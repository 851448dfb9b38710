//! What is checked before any case is generated: the spec's examples, and saved cases.

use super::builder::Given;
use super::runner::Bench;
use super::{Finding, Report};
use crate::Error;
use crate::case::{Input, Saved, corpus, parse};
use crate::engine::offered_operators;
use crate::law::{Family, Judge, Law, Subject, Violation};
use crate::spec::{Example, Source};
use crate::term::{Exporter, State, Value};
use enumset::EnumSet;
use std::path::Path;

impl Bench<'_, '_> {
    pub fn check_stored(&mut self, report: &mut Report) -> Result<(), Error> {
        let check = self.session.check;
        for given in &check.given {
            self.judge.rollback(self.base);
            let (saved, path) = match given {
                Given::File(path) => {
                    (parse(self.session.language, &mut self.judge.court.arena, &Source::read(path)?)?, Some(&**path))
                }
                Given::Case(case) => {
                    let saved = case.import(&mut self.judge.court.arena);
                    (saved.map_err(|flaw| Error::Usage(format!("the case is of another spec: {flaw}")))?, None)
                }
            };
            self.replay(&saved, path, report);
        }
        if !check.given.is_empty() {
            return Ok(());
        }
        for example in &self.session.language.examples {
            self.example(example, report);
        }
        // Saved cases must not make up for generated ones that check nothing, so they are not counted with them.
        let counted = self.judge.court.stats.clone();
        for folder in &check.corpus {
            for path in corpus::list(folder)?.iter().take_while(|_| !self.session.check.cancel.is_set()) {
                self.replay_file(path, report);
            }
        }
        self.judge.court.stats = counted;
        if report.replayed > 0 && !matches!(check.subject, super::builder::Subject::Command(_)) {
            self.judge.backend().restart();
        }
        Ok(())
    }

    fn replay_file(&mut self, path: &Path, report: &mut Report) {
        let language = self.session.language;
        self.judge.rollback(self.base);
        let source = Source::read(path);
        let other = source.as_ref().ok().and_then(corpus::language_of).filter(|other| **other != *language.name);
        // A case that fits is a fair test whatever name it gives, and the language may have been renamed.
        match (source.and_then(|source| parse(language, &mut self.judge.court.arena, &source)), other) {
            (Ok(saved), _) => self.replay(&saved, Some(path), report),
            (Err(_), Some(other)) => {
                let path = path.display();
                report
                    .warnings
                    .push(format!("`{path}` is a case of {other} that does not fit, so it was not replayed"));
            }
            (Err(error), None) => {
                let lead = format!(
                    "the saved case `{}` is stale or damaged, so it was not replayed; edit it or delete it",
                    path.display()
                );
                report.problems.push(format!("{lead}\n{error}"));
            }
        }
    }

    /// Checks every law that a case has the parts for. Its history goes to a fresh engine first.
    pub fn check_saved(&mut self, saved: &Saved, families: EnumSet<Family>) -> Option<Box<Violation>> {
        if !saved.history.is_empty() {
            self.judge.backend().restart();
        }
        for stored in &saved.history {
            let request = stored.with(&mut self.judge.court.arena, |_, request| {
                (crate::engine::Request { sigma: &[], ..*request }, request.sigma.to_vec())
            });
            if let Some((request, sigma)) = request.filter(|(request, _)| self.judge.offer().has(request.operation)) {
                let _ = self.judge.court.send(&crate::engine::Request { sigma: &sigma, ..request });
            }
        }
        self.judge.check(&saved.input, families)
    }

    /// An operator of a case that the engine has said it does not read. Another engine may have saved the case.
    fn unread_operator(&self, input: &Input) -> Option<String> {
        let (arena, read) = (&self.judge.court.arena, self.judge.offer().operators.as_ref()?);
        let roots = [&[input.program, input.term, input.pc], &input.sigma[..]].concat();
        let mut offered = offered_operators(self.session.language).into_iter();
        let unread = offered.find(|&head| {
            !read.iter().any(|name| name == arena.name(head))
                && roots.iter().any(|&root| arena.mentions(root, &|own| own == head))
        });
        unread.map(|head| arena.name(head).into())
    }

    fn replay(&mut self, saved: &Saved, path: Option<&Path>, report: &mut Report) {
        let name = path.map_or("the case".to_string(), |path| format!("`{}`", path.display()));
        let (has, unread) = (saved.parts, self.unread_operator(&saved.input));
        report.warnings.extend(unread.iter().map(|op| format!("{name} uses `{op}`, which the engine does not read")));
        let fits = |family: Family| {
            let needs = family.parts();
            (unread.is_none() || family.subject() != Subject::Engine)
                && (has.program || !needs.program)
                && (has.term || !needs.term)
                && (has.claim || !needs.claim)
        };
        let (families, own) = (
            self.session.plan.families.iter().filter(|&family| fits(family)).collect::<EnumSet<_>>(),
            Law::named(&saved.law),
        );
        let checks = |judge: &Judge<'_>| judge.court.stats.tallies.iter().map(|tally| tally.checks).sum::<u64>();
        let excused = |judge: &Judge<'_>| judge.court.stats.tallies.iter().map(|tally| tally.excused).sum::<u64>();
        let (before, excused_before) = (checks(&self.judge), excused(&self.judge));
        let own_checks = |judge: &Judge<'_>| own.map(|law| judge.court.stats.tallies[law as usize].checks);
        let own_before = own_checks(&self.judge);
        self.judge.court.thorough = true;
        // A failure may depend on exactly which requests came before, so each family starts from the history.
        let mut order: Vec<Family> = Family::ALL.into_iter().filter(|&family| families.contains(family)).collect();
        order.sort_by_key(|family| !own.is_some_and(|law| family.laws().contains(&law)));
        let violation = order.into_iter().find_map(|family| self.check_saved(saved, [family].into_iter().collect()));
        self.judge.court.thorough = false;
        self.judge.court.stats.count_case(saved.input.nodes(&self.judge.court.arena, has), saved.input.lanes);
        report.replayed += 1;
        if let Some(violation) = violation {
            let shown =
                Saved { input: saved.input.only(violation.lane), parts: violation.family.parts(), ..saved.clone() };
            let mut finding = self.describe(&shown, &violation);
            finding.case = path.map(|path| path.to_string_lossy().into_owned());
            finding.replay = if path.is_some() { self.replay_command(&finding) } else { String::new() };
            report.findings.push(finding);
        } else if checks(&self.judge) == before && !self.session.check.given.is_empty() && path.is_some() {
            report.problems.push(format!(
                "nothing could be checked on {name}: its state is discarded or undecided, or no law for it applies"
            ));
        } else if let Some((law, reason)) =
            self.session.plan.skipped.iter().find(|(law, _)| Some(*law) == own && !self.session.check.given.is_empty())
        {
            report.warnings.push(format!("{name} was saved for `{}`, which was skipped: {reason}", law.name()));
        } else if let Some(law) = own.filter(|&law| self.session.plan.laws.contains(law) && !law.is_pseudo())
            && own_checks(&self.judge) == own_before
            && excused(&self.judge) > excused_before
        {
            // Refusing the very request that showed a bug does not show that the bug is gone.
            report
                .warnings
                .push(format!("{name} was saved for `{}`, which the engine now leaves undecided", law.name()));
        }
    }

    fn example(&mut self, example: &Example, report: &mut Report) {
        let (session, strings) = (self.session, |state: &State<Value>| {
            state.iter().map(|(name, value)| (name.to_string(), value.to_string().into())).collect()
        });
        self.judge.rollback(self.base);
        if let Some(violation) = session.plan.laws.contains(Law::Example).then(|| self.judge.example(example)).flatten()
        {
            let finding = Finding {
                program: session.language.show_term(&example.program),
                state: strings(&example.from),
                nodes: example.program.size().into(),
                ..Finding::new(&violation)
            };
            return report.findings.push(Finding { replay: self.replay_command(&finding), ..finding });
        }
        // An example is a run of a source program too, and may reach what random ones do not.
        let input =
            example.extra.is_empty().then(|| crate::law::example_input(&mut self.judge.court.arena, example)).flatten();
        if let Some(input) = input.filter(|_| report.findings.is_empty()) {
            let counted = self.judge.court.stats.clone();
            if let Some(violation) = self.judge.check(&input, session.plan.families & Family::Audit) {
                self.input = input;
                let finding = self.diagnose(None, violation, &[], true).0;
                self.publish(finding, report);
            }
            self.judge.court.stats = counted;
        }
    }

    /// A finding from a case with one state.
    pub fn describe(&mut self, saved: &Saved, violation: &Violation) -> Finding {
        let (language, input, parts) = (self.session.language, &saved.input, saved.parts);
        let subject = self
            .judge
            .sides(input)
            .filter(|_| parts.claim)
            .map_or(if parts.term { input.term } else { input.program }, |sides| sides[0]);
        let arena = &mut self.judge.court.arena;
        let line = |arena: &mut _, request: &crate::engine::Request<'_>| {
            (request.nodes(arena), crate::engine::request_line(language, arena, request, 1))
        };
        let history: Vec<(u64, Option<String>)> = saved
            .history
            .iter()
            .filter_map(|stored| stored.with(arena, |arena, request| line(arena, request)))
            .collect();
        let comment = format!("{}: {}", violation.law.name(), violation.evidence.message);
        let text = Saved { law: violation.law.name().into(), ..saved.clone() }.text(language, arena, &comment);
        let entry = |var: usize| (arena.vars()[var].name.to_string(), arena.show(input.sigma[var]).into());
        let mut finding = Finding {
            program: language.show(arena, subject),
            kind: if parts.claim {
                "claim"
            } else if parts.term {
                "term"
            } else {
                "program"
            }
            .into(),
            sigma: input.changed(arena).filter(|_| parts.sigma).map(entry).collect(),
            pc: parts.pc.then(|| arena.show(input.pc)),
            state: Exporter::default()
                .state(arena, input.state(0))
                .iter()
                .map(|(name, value)| (name.to_string(), value.to_string().into()))
                .collect(),
            nodes: input.nodes(arena, parts) + history.iter().map(|(nodes, _)| nodes).sum::<u64>(),
            history: history.into_iter().filter_map(|(_, line)| line).collect(),
            text,
            ..Finding::new(violation)
        };
        finding
            .evidence
            .request
            .take_if(|_| !matches!(self.session.check.subject, super::builder::Subject::Command(_)));
        finding
    }
}

impl Finding {
    pub(super) fn new(violation: &Violation) -> Finding {
        Finding {
            law: violation.law.name().into(),
            kind: "program".into(),
            statement: violation.law.words().into(),
            also: violation.also.iter().map(|law| law.name().into()).collect(),
            evidence: violation.evidence.clone(),
            ..Finding::default()
        }
    }
}

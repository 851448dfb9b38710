//! An author's own types, as the runner sees them.

use super::judge::{discard, judge};
use super::{CaseSource, MakeSource, SHRINK_TRIALS, Sample, Semantics};
use crate::Error;
use crate::check::deadlines::has_passed;
use crate::check::diagnose::{rerun_tests, same_kind};
use crate::check::runner::Testbed;
use crate::check::schedule::{FailedCase, Triage, Worker};
use crate::check::{Finding, Report, RunProblem};
use crate::engine::catch;
use crate::law::{Agenda, Evidence, Family, Law, Skip, Stats, Violation};
use crate::term::Choices;
use std::time::Instant;

pub struct OwnTestbed<'c, 'a, S: Semantics> {
    factory: &'c (dyn Fn() -> S + Sync + 'a),
    source: &'c MakeSource<'a, Sample<S>>,
    seed: u64,
    shrinking_ends: Option<Instant>,
    agenda: Agenda,
}

impl<'c, 'a, S: Semantics> OwnTestbed<'c, 'a, S> {
    pub(super) fn new(
        factory: &'c (dyn Fn() -> S + Sync + 'a),
        source: &'c MakeSource<'a, Sample<S>>,
        seed: u64,
        shrinking_ends: Option<Instant>,
    ) -> Self {
        let mut agenda = Agenda { families: Family::Step | Family::Iterate, ..Agenda::default() };
        for &law in Law::ALL {
            if agenda.families.iter().any(|family| family.laws().contains(&law)) {
                agenda.laws |= law;
            } else {
                agenda.skipped.push((law, Skip::NotSelected));
            }
        }
        OwnTestbed { factory, source, seed, shrinking_ends, agenda }
    }
}

impl<'c, 'a, S: Semantics> Testbed for OwnTestbed<'c, 'a, S> {
    type Worker = OwnWorker<'c, 'a, S>;

    fn agenda(&self) -> &Agenda {
        &self.agenda
    }

    fn new_worker(&self) -> Result<Self::Worker, Error> {
        Ok(OwnWorker {
            factory: self.factory,
            semantics: None,
            source: (self.source)(),
            seed: self.seed,
            shrinking_ends: self.shrinking_ends,
            stats: Stats::new(None),
        })
    }
}

pub struct OwnWorker<'c, 'a, S: Semantics> {
    factory: &'c (dyn Fn() -> S + Sync + 'a),
    /// It is made for the first case, and again after a panic.
    semantics: Option<S>,
    source: Box<dyn CaseSource<Sample<S>> + 'a>,
    seed: u64,
    shrinking_ends: Option<Instant>,
    stats: Stats,
}

impl<S: Semantics> OwnWorker<'_, '_, S> {
    fn seed_of(&self, number: u64) -> u64 {
        Choices::seeded(self.seed, number).bits()
    }

    /// Judges a sample with a new instance, and counts nothing.
    fn judge_afresh(&self, sample: &Sample<S>) -> Option<Box<Violation>> {
        catch(|| judge(&(self.factory)(), sample, &mut Stats::new(None))).unwrap_or_else(|panic| Some(panicked(&panic)))
    }

    fn shrink(&self, number: u64, law: Law) -> Option<Sample<S>> {
        let mut trials = 0;
        self.source.shrink(self.seed_of(number), number, &mut |sample| {
            trials += 1;
            trials < SHRINK_TRIALS
                && !has_passed(self.shrinking_ends)
                && self.judge_afresh(sample).is_some_and(|found| same_kind(law, found.law))
        })
    }

    /// `first` is how the case failed before it was shrunk to `sample`.
    fn describe(&self, number: u64, sample: &Sample<S>, first: &Violation) -> Finding {
        let (program, sigma, pc, state) = sample;
        let confirmed = self.judge_afresh(sample);
        let mut finding = Finding {
            program: format!("{program:?}"),
            flaky: confirmed.is_none(),
            out_of_time: has_passed(self.shrinking_ends),
            index: Some(number),
            replay: rerun_tests(self.seed, number + 1),
            ..Finding::new(confirmed.as_deref().unwrap_or(first))
        };
        finding.evidence.details = vec![format!("σ: {sigma:?}"), format!("φ: {pc:?}"), format!("state: {state:?}")];
        finding
    }
}

impl<S: Semantics> Worker for OwnWorker<'_, '_, S> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        let Some(sample) = self.source.draw(self.seed_of(number), number) else {
            self.stats.count_case(0, 0);
            discard(&mut self.stats, Family::Step.laws().iter().copied());
            return None;
        };
        self.stats.count_case(0, 1);
        let judged = catch(|| judge(self.semantics.get_or_insert_with(self.factory), &sample, &mut self.stats));
        judged.unwrap_or_else(|panic| {
            self.semantics = None;
            Some(panicked(&panic))
        })
    }

    fn triage(&mut self, FailedCase { number, violation, .. }: FailedCase<'_>, report: &mut Report) -> Triage {
        match self.shrink(number, violation.law) {
            Some(sample) => report.findings.push(self.describe(number, &sample, &violation)),
            None => report.problems.push(RunProblem::LostCase { number, law: violation.law }),
        }
        Triage::Stop
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.stats
    }
}

fn panicked(panic: &str) -> Box<Violation> {
    super::judge::violation(Law::EngineFault, Vec::new(), Evidence::new(format!("the semantics {panic}")))
}

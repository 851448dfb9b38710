//! From a failing case to a finding: confirm it on a fresh engine, shrink it, explain it and save it.

mod describe;
mod group;
mod history;
mod publish;
mod shrink;
mod together;
mod translate;

pub use describe::bindings;
pub use publish::rerun_tests;
pub use shrink::ShrinkReach;

use super::Finding;
use super::schedule::BlockId;
use super::worker::SpecWorker;
use crate::case::{Input, Saved};
use crate::law::{Family, Law, Subject, Violation};
use shrink::Restarts;

/// A case with one state, and how it fails.
pub struct FailingCase {
    pub saved: Saved,
    pub violation: Box<Violation>,
}

/// Where a generated case stood in its run.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    pub number: u64,
    /// What its engine had been through.
    pub blocks: &'a [BlockId],
}

pub struct Diagnosis {
    pub finding: Finding,
    /// The shrunk case that it describes.
    pub case: FailingCase,
}

/// Whether `found` can stand for `wanted`. One bug of an engine shows under several laws, and its smallest case may
/// break another than its first case did. Faults, and the laws about a language, stay what they are.
pub fn same_kind(wanted: Law, found: Law) -> bool {
    wanted == found || (is_interchangeable(wanted) && is_interchangeable(found))
}

fn is_interchangeable(law: Law) -> bool {
    law.subject() == Subject::Engine && !law.is_pseudo()
}

/// A case for one family, with no history.
fn case_for(family: Family, input: Input) -> Saved {
    Saved { law: String::new(), input, parts: family.parts(), history: Vec::new() }
}

impl SpecWorker<'_, '_> {
    /// The finding for a violation of `self.input`.
    pub fn diagnose(
        &mut self,
        first: Box<Violation>,
        provenance: Option<Provenance<'_>>,
        reach: ShrinkReach,
    ) -> Diagnosis {
        let requests_before = self.judge.court.stats.requests;
        let first_laws = [&[first.law], &first.also[..]].concat();
        let mut case = FailingCase { saved: self.isolate(&first), violation: first };
        let mut flaky = false;
        if self.session.check.shrink && !self.session.is_cancelled() {
            match self.reduce(&mut case, provenance, reach) {
                Some(reduced) => case = reduced,
                None => flaky = !self.session.is_cancelled(),
            }
        }
        for law in first_laws {
            if law != case.violation.law && !case.violation.also.contains(&law) {
                case.violation.also.push(law);
            }
        }
        let finding = Finding {
            index: provenance.map(|provenance| provenance.number),
            flaky,
            shrink_requests: self.judge.court.stats.requests - requests_before,
            ..self.describe(&case)
        };
        Diagnosis { finding, case }
    }

    /// `self.input` with only the state and the parts that a violation is about.
    fn isolate(&mut self, violation: &Violation) -> Saved {
        let mut input = self.input.only(violation.lane);
        input.restrict(self.arena(), violation.family.parts());
        case_for(violation.family, input)
    }

    /// A smallest case that fails on a fresh engine as `case` did. `None` if the failure does not happen again.
    fn reduce(
        &mut self,
        case: &mut FailingCase,
        provenance: Option<Provenance<'_>>,
        reach: ShrinkReach,
    ) -> Option<FailingCase> {
        let first = &*case.violation;
        self.judge.court.thorough = true;
        self.judge.court.explains = false;
        self.judge.backend().hurry(first.timed_out);
        let mut reduced = None;
        if self.confirm(&case.saved, first.family, first.law).is_some() {
            reduced = self.shrink_and_confirm(case, reach);
        } else if let Some(provenance) = provenance {
            reduced = self.with_history(provenance, first.law);
            if reduced.is_none() {
                // The search has put other cases in the arena, in place of this one.
                self.generate(provenance.number);
                case.saved.input = self.input.only(first.lane);
            }
        }
        self.end_trials();
        self.judge.court.thorough = false;
        reduced
    }

    fn shrink_and_confirm(&mut self, case: &FailingCase, reach: ShrinkReach) -> Option<FailingCase> {
        let first = &*case.violation;
        // An engine that keeps state can mislead the shrinker, and then each trial needs a fresh one.
        for restarts in [Restarts::Never, Restarts::EachTrial] {
            self.judge.court.explains = false;
            let shrunk = self.shrink(case, restarts, reach);
            self.end_trials();
            let saved = case_for(shrunk.family, shrunk.input);
            if let Some(violation) = self.confirm(&saved, shrunk.family, first.law) {
                return Some(FailingCase { saved, violation });
            }
            if first.timed_out {
                break;
            }
        }
        let violation = self.confirm(&case.saved, first.family, first.law)?;
        Some(FailingCase { saved: case.saved.clone(), violation })
    }

    /// From here on the engine has its whole time for a request again, and a violation comes with its evidence.
    fn end_trials(&mut self) {
        self.judge.backend().hurry(false);
        self.judge.court.explains = true;
    }

    /// Checks one family on a fresh engine, for a violation that can stand for one of `law`.
    fn confirm(&mut self, saved: &Saved, family: Family, law: Law) -> Option<Box<Violation>> {
        self.judge.backend().restart();
        self.check_saved(saved, family).filter(|violation| same_kind(law, violation.law))
    }
}

//! From a failing case to a finding: shrink it, tell its bug from the known ones, confirm it on a fresh engine, explain
//! it and save it.

mod describe;
mod history;
mod identify;
mod publish;
mod retrial;
mod shrink;
mod together;
mod translate;
mod triage;

pub use describe::bindings;

use super::Finding;
use super::bugs::{BugId, Bugs, Pattern, Showing};
use super::deadlines::has_passed;
use super::schedule::BlockId;
use super::worker::SpecWorker;
use crate::case::{Input, Saved};
use crate::law::{Family, Law, Subject, Violation};
use identify::Identity;
use retrial::{Restarts, fails_like};
use shrink::Shrunk;
use std::time::Instant;

/// A case with one state, and how it fails.
#[derive(Clone)]
pub struct FailingCase {
    pub saved: Saved,
    pub violation: Box<Violation>,
}

impl FailingCase {
    fn as_shrunk(&self) -> Shrunk {
        Shrunk { input: self.saved.input.clone(), family: self.violation.family }
    }
}

/// Where a generated case stood in its run.
#[derive(Clone, Copy)]
pub struct Provenance<'a> {
    pub number: u64,
    /// What its engine had been through.
    pub blocks: &'a [BlockId],
}

pub enum Diagnosis {
    New(Box<NewBug>),
    /// The case shows a known bug, maybe in a new way.
    Known(BugId, Option<Pattern>),
    /// The engine did not answer in time, and did when it was asked again.
    SlowOnce,
}

pub struct NewBug {
    pub finding: Finding,
    pub pattern: Pattern,
    pub showing: Showing,
    pub timed_out: bool,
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
    /// What a violation of `self.input` comes to.
    pub fn diagnose(&mut self, first: Box<Violation>, provenance: Option<Provenance<'_>>) -> Diagnosis {
        let requests_before = self.judge.court.stats.requests;
        let first_laws = [&[first.law], &first.also[..]].concat();
        let case = FailingCase { saved: self.isolate(&first), violation: first };
        let bugs = self.session.bugs();
        self.judge.court.thorough = true;
        let mut diagnosis = if self.session.check.shrink {
            self.reduce(&case, &bugs, provenance)
        } else {
            self.as_it_came(&case, &bugs)
        };
        self.end_trials();
        self.judge.court.thorough = false;
        if let Diagnosis::New(new) = &mut diagnosis {
            let finding = &mut new.finding;
            for law in first_laws {
                if !finding.breaks(&law.into()) {
                    finding.also.push(law.into());
                }
            }
            finding.index = provenance.map(|provenance| provenance.number);
            finding.shrink_requests = self.judge.court.stats.requests - requests_before;
        }
        diagnosis
    }

    /// `self.input` with only the state and the parts that a violation is about.
    fn isolate(&mut self, violation: &Violation) -> Saved {
        let mut input = self.input.only(violation.lane);
        input.restrict(self.arena(), violation.family.parts());
        input.start(self.arena(), violation.family.start());
        case_for(violation.family, input)
    }

    /// A restart is slow, so a case is shrunk on the engine that failed, and only a new bug is confirmed on a fresh one.
    fn reduce(&mut self, case: &FailingCase, bugs: &Bugs, provenance: Option<Provenance<'_>>) -> Diagnosis {
        let first = &*case.violation;
        let deadline = self.session.deadlines.for_one_finding(self.session.check.keep_going);
        self.begin_trials(first);
        // An exit is not tried again first, since that costs a process and the confirmation will show the same.
        let recurs = (first.is_fatal() && !first.timed_out) || self.retry(&case.saved, first.family, first).is_some();
        if recurs && let Some(diagnosis) = self.shrink_and_confirm(case, bugs, Restarts::Never, deadline) {
            return diagnosis;
        }
        self.end_trials();
        if let Some(violation) = self.confirm(&case.saved, first.family, first) {
            // An engine that keeps state can mislead the shrinker, and then each trial needs a fresh one.
            let restarts = if first.timed_out { None } else { Some(Restarts::EachTrial) };
            let shrunk = restarts.and_then(|restarts| self.shrink_and_confirm(case, bugs, restarts, deadline));
            return shrunk.unwrap_or_else(|| self.as_it_came(&FailingCase { violation, ..case.clone() }, bugs));
        }
        if self.must_end() {
            return self.as_it_came(case, bugs);
        }
        if first.timed_out {
            return Diagnosis::SlowOnce;
        }
        if let Some(bug) = bugs.showing(Showing::AfterOthers, first.law) {
            return Diagnosis::Known(bug, None);
        }
        // The search puts other cases in the arena, in place of this one.
        let mut alone = self.new_bug(case, None, Showing::AfterOthers);
        match provenance.and_then(|provenance| self.with_history(provenance, first)) {
            Some(with_history) => Diagnosis::New(self.new_bug(&with_history, None, Showing::AfterOthers)),
            None => {
                alone.finding.out_of_time = has_passed(self.session.deadlines.shrinking);
                alone.finding.flaky = !alone.finding.out_of_time && !self.session.is_cancelled();
                Diagnosis::New(alone)
            }
        }
    }

    /// `None` if the smallest case does not fail on a fresh engine.
    fn shrink_and_confirm(
        &mut self,
        case: &FailingCase,
        bugs: &Bugs,
        restarts: Restarts,
        deadline: Option<Instant>,
    ) -> Option<Diagnosis> {
        let first = &*case.violation;
        let steers = self.session.steers();
        self.begin_trials(first);
        let mut shrinking = self.shrinking(first, bugs, restarts, deadline);
        let (shrunk, pattern, was_in_time) = if steers {
            match shrinking.identify(case.as_shrunk()) {
                (Identity::Known(bug, pattern), _) => return Some(Diagnosis::Known(bug, Some(pattern))),
                (Identity::New(shrunk, pattern), was_in_time) => (shrunk, Some(pattern), was_in_time),
            }
        } else {
            let (shrunk, was_in_time) = shrinking.smallest(case.as_shrunk());
            (shrunk, None, was_in_time)
        };
        self.end_trials();
        let saved = case_for(shrunk.family, shrunk.input);
        let violation = self.confirm(&saved, shrunk.family, first)?;
        let showing = if was_in_time { Showing::Alone } else { Showing::Unshrunk };
        let mut new = self.new_bug(&FailingCase { saved, violation }, pattern, showing);
        new.finding.out_of_time = !was_in_time;
        // Only now is the message that of the smallest case.
        Some(match bugs.same_as(&self.tracer, &new.pattern) {
            Some(bug) => Diagnosis::Known(bug, Some(new.pattern)),
            None => Diagnosis::New(new),
        })
    }

    /// The diagnosis of a case that is not shrunk.
    fn as_it_came(&mut self, case: &FailingCase, bugs: &Bugs) -> Diagnosis {
        let mut new = self.new_bug(case, None, Showing::Unshrunk);
        new.finding.out_of_time = self.session.check.shrink && has_passed(self.session.deadlines.shrinking);
        match bugs.same_as(&self.tracer, &new.pattern) {
            Some(bug) => Diagnosis::Known(bug, None),
            None => Diagnosis::New(new),
        }
    }

    fn new_bug(&mut self, case: &FailingCase, pattern: Option<Pattern>, showing: Showing) -> Box<NewBug> {
        let violation = &*case.violation;
        let pattern = pattern.unwrap_or_else(|| {
            self.shrinking(violation, &Bugs::default(), Restarts::Never, None).plain_pattern(&case.as_shrunk())
        });
        let pattern = Pattern { fault: violation.fault.clone(), ..pattern };
        Box::new(NewBug { finding: self.describe(case), pattern, showing, timed_out: violation.timed_out })
    }

    /// The pattern of a saved case, which is taken to be a smallest one.
    pub fn pattern_of_saved(&mut self, case: &FailingCase) -> (Pattern, Showing) {
        let showing = if case.saved.history.is_empty() { Showing::Alone } else { Showing::AfterOthers };
        let bugs = self.session.bugs();
        self.judge.court.thorough = true;
        self.begin_trials(&case.violation);
        let mut shrinking = self.shrinking(&case.violation, &bugs, Restarts::Never, self.session.deadlines.shrinking);
        let pattern = shrinking.pattern(&case.as_shrunk());
        self.end_trials();
        self.judge.court.thorough = false;
        (pattern, showing)
    }

    fn must_end(&self) -> bool {
        self.session.is_cancelled() || self.judge.court.is_late()
    }

    /// From here on a violation comes with no evidence, and a hang is given up on early.
    fn begin_trials(&mut self, first: &Violation) {
        self.judge.backend().hurry(first.timed_out);
        self.judge.court.explains = false;
    }

    fn end_trials(&mut self) {
        self.judge.backend().hurry(false);
        self.judge.court.explains = true;
    }

    /// Checks one family, for a violation that can stand for `first`.
    fn retry(&mut self, saved: &Saved, family: Family, first: &Violation) -> Option<Box<Violation>> {
        self.check_saved(saved, family).filter(|violation| fails_like(first, violation))
    }

    /// The same on a fresh engine.
    fn confirm(&mut self, saved: &Saved, family: Family, first: &Violation) -> Option<Box<Violation>> {
        self.judge.backend().restart();
        self.retry(saved, family, first)
    }
}

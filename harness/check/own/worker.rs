//! One thread's part of a check: its cases, and what turns a failure into a finding.

use super::case::Case;
use super::deck::Deck;
use super::history::{recur, repeats};
use super::instance::Instance;
use super::plan::{Plan, Settings};
use super::shrink::{Failure, Shrinker};
use crate::check::caller::rerun_tests;
use crate::check::deadlines::has_passed;
use crate::check::schedule::{FailedCase, Triage, Worker};
use crate::check::{Finding, Report, RunProblem};
use crate::law::{Stats, Violation};
use std::fmt::Debug;
use std::time::Instant;

pub struct OwnWorker<'c, 'a, P, S> {
    pub plan: &'c Plan<'a, P, S>,
    pub settings: &'c Settings,
    pub seed: u64,
    pub shrinking_ends: Option<Instant>,
    pub deck: Deck<'a, P, S>,
    pub instance: Instance<'c, 'a, P, S>,
    pub stats: Stats,
    /// The last case that failed, as it was judged.
    pub failed: Option<Case<P, S>>,
}

impl<P: Debug, S: Debug> Worker for OwnWorker<'_, '_, P, S> {
    fn case(&mut self, number: u64) -> Option<Box<Violation>> {
        let Some(case) = self.deck.deal(number) else {
            self.stats.count_case(0, 0);
            for law in self.instance.rules.laws {
                self.stats.tallies[law as usize].discarded += 1;
            }
            return None;
        };
        self.stats.count_case(0, case.states.len().max(1));
        let outcome = self.instance.check(&case, &mut self.stats);
        let violation = outcome.violation?;
        self.failed = Some(outcome.judged);
        Some(violation)
    }

    fn triage(&mut self, failed: FailedCase<'_>, report: &mut Report) -> Triage {
        let number = failed.number;
        let (Some(case), Some(judged)) = (self.deck.deal(number), self.failed.take()) else {
            report.problems.push(RunProblem::LostCase { number, law: failed.violation.law });
            return Triage::Stop;
        };
        let shrunk = if self.settings.shrink { self.shrink(&failed) } else { None };
        let is_late = self.settings.shrink && has_passed(self.shrinking_ends);
        let flaky = self.settings.shrink && shrunk.is_none() && !is_late;
        let as_it_came = Failure { story: vec![case], judged: vec![judged], violation: failed.violation };
        let failure = shrunk.unwrap_or(as_it_came);

        let replay = rerun_tests(self.seed, number + 1);
        let mut finding = Finding { flaky, index: Some(number), replay, ..self.describe(&failure) };
        if is_late {
            finding.evidence.details.push("the time ran out before this case was shrunk".into());
        }
        self.save(&failure, &mut finding, report);
        report.findings.push(finding);
        Triage::Stop
    }

    fn stats(&mut self) -> &mut Stats {
        &mut self.stats
    }
}

impl<P: Debug, S: Debug> OwnWorker<'_, '_, P, S> {
    /// `None` if the failure does not come again on a new instance, or not every time.
    fn shrink(&mut self, failed: &FailedCase<'_>) -> Option<Failure<P, S>> {
        let failure = recur(&mut self.instance, &mut self.deck, failed, self.shrinking_ends)?;
        let shrunk = Shrinker::new(&mut self.instance, &self.deck, failure, self.shrinking_ends).run();
        let is_confirmed =
            has_passed(self.shrinking_ends) || repeats(&mut self.instance, &shrunk.story, shrunk.violation.law);
        is_confirmed.then_some(shrunk)
    }

    pub fn describe(&self, Failure { judged, violation, .. }: &Failure<P, S>) -> Finding {
        let mut finding = Finding::new(violation);
        let Some((case, history)) = judged.split_last() else { return finding };
        finding.program = self.programs_text(case);
        finding.history = history.iter().map(|earlier| self.history_line(earlier)).collect();

        let mut details = self.details(case);
        details.extend(case.states.get(violation.lane).map(|state| format!("initial state: {}", state.text)));
        if let [first, second] = &case.states[..] {
            let other = if violation.lane == 0 { second } else { first };
            details.push(format!("it fails only together with the initial state {}", other.text));
        }
        finding.evidence.details.splice(..0, details);
        finding
    }

    fn programs_text(&self, case: &Case<P, S>) -> String {
        let programs = case.lead.iter().chain(&case.programs);
        programs.map(|program| (self.plan.show)(&program.value)).collect::<Vec<_>>().join(", then ")
    }

    fn details(&self, case: &Case<P, S>) -> Vec<String> {
        case.programs.iter().flat_map(|program| (self.plan.details)(&program.value)).collect()
    }

    fn history_line(&self, case: &Case<P, S>) -> String {
        let mut parts = vec![self.programs_text(case)];
        parts.extend(self.details(case));
        parts.extend(case.states.iter().map(|state| format!("state: {}", state.text)));
        parts.join("; ")
    }
}

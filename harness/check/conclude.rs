//! From counts to a verdict: each law's status, and whether the run passes.

use super::outcome::{LawReport, Named, Reason, Report, RunProblem, Shortfall, Status};
use crate::law::{Law, Subject, Tally};
use enumset::{EnumSet, enum_set};

/// A shorter run is not judged vacuous law by law.
const JUDGED_FROM: u64 = 100;
/// The rules that a warning names.
const RULES_SHOWN: usize = 12;
/// A run of only these laws is not expected to apply every rule.
const STEPLESS: EnumSet<Law> = enum_set!(
    Law::Example
        | Law::Claim
        | Law::SimplifySound
        | Law::SubstExpr
        | Law::SubstBool
        | Law::MetaSubst
        | Law::LiteralAgreement
);

impl Report {
    /// Gives each law its status, and the run its verdict. It may be called again once more has been counted.
    pub(super) fn conclude(&mut self) {
        self.list_broken_pseudo_laws();
        for place in 0..self.laws.len() {
            if self.laws[place].applies {
                let (status, reason) = self.ending(&self.laws[place]);
                self.laws[place].status = status;
                self.laws[place].reason = reason;
            }
        }
        if self.findings.is_empty() && self.problems.is_empty() {
            self.problems.extend(self.unfinished());
        }
        self.ok = self.findings.is_empty()
            && self.problems.is_empty()
            && self.errors().next().is_none()
            && self.laws.iter().all(|law| law.status < Status::Vacuous);
        if self.ok && self.stands_alone() {
            self.warnings.extend(self.thin_coverage());
            self.warnings.extend(self.laws.iter().filter_map(thin_law));
        }
    }

    /// Whether the run had all the generated cases that there are, so that what they missed can be held against it.
    fn stands_alone(&self) -> bool {
        !self.is_replay && self.shard.is_none()
    }

    fn is_broken(&self, law: &Named<Law>) -> bool {
        self.findings.iter().any(|finding| finding.breaks(law))
    }

    fn list_broken_pseudo_laws(&mut self) {
        self.laws.retain(|entry| !entry.law.known().is_some_and(Law::is_pseudo));
        for &law in Law::ALL {
            if law.is_pseudo() && self.is_broken(&law.into()) {
                self.laws.push(self.blank_law(law));
            }
        }
    }

    /// How a law that applies has ended.
    fn ending(&self, entry: &LawReport) -> (Status, Option<Reason>) {
        let was_stopped = !self.findings.is_empty() && !self.keep_going;
        let was_never_asked = entry.tally.checks + entry.tally.excused == 0;
        let is_judged = self.stands_alone() && self.findings.is_empty() && self.cases >= JUDGED_FROM;
        if self.is_broken(&entry.law) {
            (Status::Failed, None)
        } else if entry.law == Law::PathModel && was_never_asked {
            (Status::Skipped, Some(Reason::NoModels))
        } else if entry.law == Law::PathMass && was_never_asked && !was_stopped {
            // The mass of one or more draws may be out of exact reach for every program of a language.
            (Status::Skipped, Some(Reason::NoExactMass))
        } else if is_judged && let Some(reason) = self.vacuity(entry) {
            (Status::Vacuous, Some(reason))
        } else if entry.tally.checks > 0 {
            (Status::Passed, None)
        } else if was_stopped {
            (Status::Skipped, Some(Reason::StoppedFirst))
        } else {
            (Status::Skipped, Some(Reason::PremiseNeverMet))
        }
    }

    /// Why a law that applies has not been checked enough, if so.
    fn vacuity(&self, entry: &LawReport) -> Option<Reason> {
        if entry.parts.is_empty() {
            return Some(Reason::Vacuous { part: None, shortfall: self.shortfall(entry.tally)? });
        }
        entry.parts.iter().find_map(|part| {
            let shortfall = self.shortfall(part.tally)?;
            Some(Reason::Vacuous { part: Some(part.name.clone()), shortfall })
        })
    }

    fn shortfall(&self, tally: Tally) -> Option<Shortfall> {
        let decided = tally.checks as f64;
        let asked = decided + tally.excused as f64;
        if decided < self.min_decided * asked {
            Some(Shortfall::TooFewDecided { percent: 100.0 * decided / asked, required: 100.0 * self.min_decided })
        } else if tally.checks == 0 {
            Some(Shortfall::NothingDecided)
        } else {
            None
        }
    }

    /// Why a run in which nothing went wrong does not pass, if so.
    fn unfinished(&self) -> Option<RunProblem> {
        let checked: Vec<&LawReport> = self.laws.iter().filter(|law| law.tally.checks > 0).collect();
        if self.interrupted {
            Some(RunProblem::Interrupted)
        } else if self.shard.is_some() && self.cases == 0 {
            Some(RunProblem::IdleShard)
        } else if checked.is_empty() || (!self.is_replay && self.cases == 0) {
            Some(RunProblem::NothingChecked)
        } else if self.engine.is_some() && !checked.iter().any(|law| law.subject == Subject::Engine) {
            Some(RunProblem::EngineUnchecked)
        } else {
            None
        }
    }

    fn thin_coverage(&self) -> Option<String> {
        let cases = self.cases;
        let unused = self.unused_rules();
        if cases < JUDGED_FROM {
            Some(format!("this run is too thin to trust: it has {cases} cases, and laws are judged from {JUDGED_FROM}"))
        } else if !unused.is_empty() {
            let (shown, rest) = unused.split_at(unused.len().min(RULES_SHOWN));
            let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            Some(format!(
                "this run is thin: it never applied {}{more}; run more cases, or add an example",
                shown.join(", ")
            ))
        } else if self.coverage.pairs_missed.len() as u64 * 4 > self.coverage.pairs {
            Some(
                "this run is thin: over a quarter of the pairs of nested operators never occurred; run more cases"
                    .into(),
            )
        } else {
            None
        }
    }

    /// The rules that were never applied, if some law that passed should have applied them.
    fn unused_rules(&self) -> Vec<&str> {
        let takes_steps = |entry: &LawReport| entry.law.known().is_none_or(|law| !STEPLESS.contains(law));
        if !self.laws.iter().any(|entry| entry.status == Status::Passed && takes_steps(entry)) {
            return Vec::new();
        }
        self.coverage.rules.iter().filter(|rule| rule.count == 0).map(|rule| &*rule.name).collect()
    }
}

/// `path-mass` gets no such warning, since most programs are out of its exact reach.
fn thin_law(entry: &LawReport) -> Option<String> {
    let Tally { checks, discarded, undecided, .. } = entry.tally;
    let is_thin = entry.status == Status::Passed && entry.law != Law::PathMass && checks * 9 < discarded + undecided;
    is_thin
        .then(|| format!("this run is thin for `{}`: over 90% of its states were discarded or undecided", entry.name()))
}

//! From counts to a verdict: each law's status, and whether the run passes.

use super::outcome::{
    KnownCase, LawReport, Named, Reach, Reason, Report, RunProblem, Shortfall, Status, SweepProgress, Verdict,
};
use crate::case::LOOP_ROLE;
use crate::law::{EarlyCut, Law, Subject, Tally};

/// A shorter run is too thin to trust, and a law of it is vacuous only if chance cannot explain that.
const JUDGED_FROM: u64 = 100;
/// What is less likely than this is not put down to chance.
const CHANCE: f64 = 1e-4;
/// From this many cases on, a language that can loop should go round twice in one run of `RUNS_FOR_A_LOOP`.
const LOOPS_JUDGED_FROM: u64 = 1000;
const RUNS_FOR_A_LOOP: u64 = 200;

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
        let has_failed = !self.findings.is_empty()
            || !self.problems.is_empty()
            || self.errors().next().is_some()
            || self.laws.iter().any(|law| law.status >= Status::Vacuous);
        // What a run that stopped at its finding has not reached says nothing.
        if self.stands_alone() && (self.findings.is_empty() || self.keep_going) {
            self.untested = self.coverage.reach.iter().filter_map(Reach::untested).collect();
            self.warnings.extend(self.coverage.early_cut.as_ref().map(early_cut_warning));
            self.warnings.extend(self.too_few_loops());
        }
        self.verdict = if has_failed { Verdict::Failed } else { Verdict::Passed };
        if !has_failed && self.stands_alone() {
            let thinness = self.thinness();
            if !thinness.is_empty() || self.untested.iter().any(|untested| !untested.is_excused()) {
                self.verdict = Verdict::Partial;
            }
            self.warnings.extend(thinness);
        }
        if self.verdict == Verdict::Partial && self.fail_partial {
            self.problems.push(RunProblem::Partial);
        }
        self.ok = !has_failed && self.problems.is_empty();
    }

    /// Whether more cases could make a concluded run pass, which now checks too little for that.
    pub(super) fn needs_more_cases(&self) -> bool {
        match self.verdict {
            Verdict::Passed => false,
            Verdict::Partial => {
                self.too_few_cases().is_some() || self.coverage.reach.iter().any(Reach::needs_more_cases)
            }
            Verdict::Failed => {
                self.full_cases() < JUDGED_FROM && self.laws.iter().all(|law| law.status != Status::Vacuous)
            }
        }
    }

    /// Whether the run had all the generated cases that there are, so that what they missed can be held against it.
    fn stands_alone(&self) -> bool {
        !self.is_replay && self.shard.is_none()
    }

    /// Those that went to all the engine's operations in turn.
    fn full_cases(&self) -> u64 {
        self.cases.saturating_sub(self.coverage.sweep.brief_cases)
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
        let is_judged = self.stands_alone() && self.findings.is_empty();
        let is_of_models = |known: &KnownCase| known.law == Law::PathModel.name();
        if self.is_broken(&entry.law) {
            (Status::Failed, None)
        } else if entry.law == Law::PathModel && was_never_asked && !self.known.iter().any(is_of_models) {
            (Status::Skipped, Some(Reason::NoModels))
        } else if entry.law == Law::PathMass && (was_never_asked || is_mostly_out_of_reach(entry.tally)) && !was_stopped
        {
            // The mass of one or more draws may be out of exact reach for every program of a language.
            (Status::Skipped, Some(Reason::NoExactMass))
        } else if was_never_asked && entry.subject == Subject::Engine && self.known.iter().any(KnownCase::still_fails) {
            (Status::Skipped, Some(Reason::SteeredRound))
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
        let is_long = self.full_cases() >= JUDGED_FROM;
        if decided < self.min_decided * asked
            && (is_long || is_beyond_chance(decided / asked, self.min_decided, tally.replies))
        {
            Some(Shortfall::TooFewDecided { percent: 100.0 * decided / asked, required: 100.0 * self.min_decided })
        } else if tally.checks == 0 && is_long {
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

    /// Why the run is too thin to trust, if it is.
    fn thinness(&self) -> Vec<String> {
        self.too_few_cases().into_iter().chain(self.laws.iter().filter_map(thin_law)).collect()
    }

    fn too_few_loops(&self) -> Option<String> {
        let coverage = &self.coverage;
        let loops = coverage.roles.iter().find(|role| role.name == LOOP_ROLE)?;
        let runs = coverage.outcomes.iter().fold(0, |sum: u64, outcome| sum.saturating_add(outcome.count));
        // The first two buckets are of no round and of one.
        let looped = coverage.loops.iter().skip(2).fold(0, |sum: u64, bucket| sum.saturating_add(bucket.count));
        if self.cases < LOOPS_JUDGED_FROM || coverage.loops.is_empty() || looped >= runs / RUNS_FOR_A_LOOP {
            return None;
        }
        Some(format!(
            "loops are hardly tested: {looped} of {runs} runs went round `{}` twice or more and then ended. The \
             generator counts rounds with an assignment and `+` or `-`",
            loops.statements.join("` or `")
        ))
    }

    fn too_few_cases(&self) -> Option<String> {
        let cases = self.cases;
        let SweepProgress { singles_done, singles, brief_cases, .. } = self.coverage.sweep;
        let excused = self.coverage.pairs_excused;
        let missed = (self.coverage.pairs_missed.len() as u64).saturating_sub(excused);
        if cases < JUDGED_FROM {
            Some(format!("this run is too thin to trust: it has {cases} cases, and laws are judged from {JUDGED_FROM}"))
        } else if singles_done < singles {
            Some(format!(
                "this run is thin: it has swept {singles_done} of {singles} statements and operators; run more cases"
            ))
        } else if self.full_cases() < JUDGED_FROM {
            Some(format!("this run is thin: {brief_cases} of its {cases} cases asked only for `step`; run more cases"))
        } else if missed * 4 > self.coverage.pairs.saturating_sub(excused) {
            Some(
                "this run is thin: over a quarter of the pairs of nested operators never occurred; run more cases"
                    .into(),
            )
        } else {
            None
        }
    }
}

/// Whether so low a `share` in so many replies is unlikely of an engine that decides the `required` one. This is
/// Hoeffding's bound in its form with relative entropy, which holds for any share in each reply.
fn is_beyond_chance(share: f64, required: f64, replies: u64) -> bool {
    let term = |seen: f64, expected: f64| if seen > 0.0 { seen * (seen / expected).ln() } else { 0.0 };
    let entropy = term(share, required) + term(1.0 - share, 1.0 - required);
    replies as f64 * entropy > -CHANCE.ln()
}

fn early_cut_warning(EarlyCut { program, state, rounds, unroll, .. }: &EarlyCut) -> String {
    format!(
        "the engine cuts runs that end within `unroll`, which leaves them undecided. The smallest is `{program}` from \
         {state}, with {rounds} of {unroll} rounds"
    )
}

/// Whether more states were left undecided, through no doing of the engine, than were checked, and than it left itself.
fn is_mostly_out_of_reach(tally: Tally) -> bool {
    tally.undecided.saturating_sub(tally.excused) > tally.checks.max(tally.excused)
}

/// `path-mass` gets no such warning, since it is skipped if most of its states are out of reach.
fn thin_law(entry: &LawReport) -> Option<String> {
    let Tally { checks, discarded, undecided, .. } = entry.tally;
    let is_thin = entry.status == Status::Passed && entry.law != Law::PathMass && checks * 9 < discarded + undecided;
    is_thin
        .then(|| format!("this run is thin for `{}`: over 90% of its states were discarded or undecided", entry.name()))
}

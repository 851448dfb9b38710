//! What all threads of a spec's check share.

use super::budget::DEFAULT_CASES;
use super::bugs::Bugs;
use super::builder::{Check, UnderTest};
use super::count::coverage;
use super::deadlines::Deadlines;
use super::lessons::Lessons;
use super::observe::Observations;
use super::runner::Testbed;
use super::scope::{Exclusions, Scope};
use super::worker::SpecWorker;
use super::{Report, RunProblem};
use crate::Error;
use crate::case::{Grammar, Stage, Task};
use crate::engine::{Offer, Operation, Transcript};
use crate::law::{Agenda, Family, Law, Stats, Subject};
use crate::solver::SolverKind;
use crate::spec::LanguageDef;
use enumset::EnumSet;
use std::sync::{Arc, OnceLock, PoisonError, RwLock};

/// Some families of laws see only a share of the cases. Each case has one of this many places in a rota.
const ROTA: usize = 16;

pub struct Session<'s, 'a> {
    pub check: &'s Check<'a>,
    pub language: &'s LanguageDef,
    pub grammar: Grammar,
    pub agenda: Agenda,
    pub exclusions: Exclusions,
    pub scope: Scope,
    /// The bugs that cases are steered round.
    pub bugs: RwLock<Arc<Bugs>>,
    /// `None` for the derived engine, which has nothing to teach.
    pub lessons: Option<Lessons>,
    /// With `--prove`. Each thread has another like it.
    pub prover: Option<SolverKind>,
    pub deadlines: Deadlines,
    pub seed: u64,
    /// The states in a case.
    pub lanes: usize,
    /// Whether an interpreter is sent many of them in one request.
    pub has_batches: bool,
    /// Whether an engine under test offers `step`.
    pub has_step: bool,
    /// Whether some cases have `explore` start with variables concrete.
    pub has_concrete_starts: bool,
    /// The families for a case, by its place in the rota.
    pub rota: [EnumSet<Family>; ROTA],
    pub transcript: Option<&'s Transcript>,
    pub observations: Option<&'s Observations>,
    /// The first panic in the drop of an engine.
    pub drop_panic: OnceLock<String>,
}

impl<'s, 'a> Session<'s, 'a> {
    pub fn new(check: &'s Check<'a>, offer: &Offer, chosen: &[Law], seed: u64) -> Session<'s, 'a> {
        let language = &*check.spec.0;
        let under_test = &check.under_test;
        let exclusions = Exclusions::new(check, offer);
        let grammar = Grammar::keeping(language, check.derived_from().arena.clone(), &|head| exclusions.keeps(head));
        let agenda = Agenda::new(language, &grammar, offer, under_test.is_derived(), chosen);
        let rota = std::array::from_fn(|place| {
            let has_turn = |&family: &Family| turns(family, agenda.families, check).include(place);
            agenda.families.iter().filter(has_turn).collect()
        });
        // A slower engine gets more states, so that each request counts for more.
        let lanes = match under_test {
            UnderTest::Derived => 16,
            _ if check.has_child() => 64,
            _ => 24,
        };
        Session {
            check,
            language,
            scope: Scope::new(check, &exclusions, &grammar, &agenda),
            has_concrete_starts: offer.concrete_starts && agenda.families.contains(Family::Explore),
            grammar,
            agenda,
            exclusions,
            bugs: RwLock::default(),
            lessons: (!under_test.is_derived()).then(Lessons::default),
            prover: None,
            has_step: !under_test.is_derived() && offer.has(Operation::Step),
            deadlines: Deadlines::default(),
            seed,
            lanes,
            has_batches: offer.batches,
            rota,
            transcript: None,
            observations: None,
            drop_panic: OnceLock::new(),
        }
    }

    /// Whether the run tells bugs apart, and steers round those that it knows.
    #[inline]
    pub fn steers(&self) -> bool {
        self.check.keep_going || !self.check.known.is_empty()
    }

    /// Whether each state of a case costs this family requests of its own, and those are slow.
    pub fn pays_for_each_state(&self, family: Family) -> bool {
        self.check.has_child() && ((family.is_concrete() && !self.has_batches) || family == Family::Iterate)
    }

    pub fn bugs(&self) -> Arc<Bugs> {
        self.bugs.read().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn change_bugs<T>(&self, change: impl FnOnce(&mut Bugs) -> T) -> T {
        let mut shared = self.bugs.write().unwrap_or_else(PoisonError::into_inner);
        // A thread sees by the address that there is a change.
        let mut changed = Bugs::clone(&shared);
        let result = change(&mut changed);
        *shared = Arc::new(changed);
        result
    }

    /// The families that see the case with this number. The rota shifts from round to round, so that it does not keep
    /// in step with the generator, which also goes by the number.
    #[inline]
    pub fn families_for(&self, number: u64) -> EnumSet<Family> {
        let round = number / ROTA as u64;
        let usual = self.rota[(number ^ round) as usize % ROTA];
        let of_engine = || -> EnumSet<Family> {
            self.agenda.families.iter().filter(|family| family.subject() == Subject::Engine).collect()
        };
        if self.is_brief(number) {
            return usual - (of_engine() - Family::Step);
        }
        match self.grammar.sweep.task(number) {
            // These come once or seldom, so every operation must have them. But to iterate a long run takes all the
            // requests that a case may have, and does not reach its end.
            Some((Task::Long { .. }, _)) => (usual | of_engine()) - Family::Mass - Family::Iterate,
            Some((_, Some(Stage::Singles))) => usual | (of_engine() - Family::Mass),
            _ => usual,
        }
    }

    /// Whether the case with this number goes to the engine's `step` alone. One such request tests all the rules of an
    /// instruction, so a machine is gone through in as many requests as it has instructions.
    #[inline]
    pub fn is_brief(&self, number: u64) -> bool {
        self.has_step && self.grammar.sweep.is_opening(number)
    }

    pub fn is_cancelled(&self) -> bool {
        self.check.cancel.is_set()
    }
}

/// One place of the rota in `every`, starting at `first`.
struct Turns {
    every: usize,
    first: usize,
}

impl Turns {
    fn include(&self, place: usize) -> bool {
        place % self.every == self.first
    }
}

/// With an engine under test, most of the time should go to it, so the costly and the other laws get a share.
fn turns(family: Family, all: EnumSet<Family>, check: &Check<'_>) -> Turns {
    let under_test = &check.under_test;
    // An interpreter costs a request for each state, where the symbolic side costs one for all of them.
    let has_symbolic_side = all.contains(Family::Step) || all.contains(Family::Explore);
    match family {
        Family::Oracle => Turns { every: 16, first: 5 },
        Family::MetaSubst | Family::Literal if !under_test.is_derived() => Turns { every: 4, first: 0 },
        Family::ConcreteStep if has_symbolic_side => Turns { every: 2, first: 0 },
        Family::Run if has_symbolic_side => Turns { every: 4, first: 1 },
        Family::Mass if under_test.is_derived() => Turns { every: 16, first: 1 },
        Family::Mass => Turns { every: 4, first: 1 },
        Family::Iterate if all.contains(Family::Explore) => Turns { every: 4, first: 2 },
        // Iterating takes some ten requests, and for a child each is what costs.
        Family::Iterate if check.has_child() => Turns { every: 2, first: 0 },
        _ => Turns { every: 1, first: 0 },
    }
}

impl<'s, 'a> Testbed for &'s Session<'s, 'a> {
    type Worker = SpecWorker<'s, 'a>;

    fn agenda(&self) -> &Agenda {
        &self.agenda
    }

    fn new_worker(&self) -> Result<Self::Worker, Error> {
        Ok(SpecWorker::new(self, self.check.start_engine(self.transcript, self.deadlines.cases)?))
    }

    fn check_stored(&self, worker: &mut Self::Worker, report: &mut Report) -> Result<(), Error> {
        if self.check.is_replay() {
            return worker.replay_given(report);
        }
        // Every shard steers round the known bugs, and the first does what is done once.
        worker.replay_known(report)?;
        if self.check.shard.is_none_or(|shard| shard.number == 1) {
            worker.check_examples(report);
            worker.replay_corpus(report)?;
        }
        if self.check.shard.is_some() && self.generates() {
            worker.learn_as_one_run(self.check.budget.cases.unwrap_or(DEFAULT_CASES));
        }
        Ok(())
    }

    fn awaits(&self, number: u64) -> Option<u64> {
        self.lessons.as_ref()?.awaited_by(number)
    }

    fn learn(&self, cases: u64, stats: &Stats) {
        self.lessons.iter().for_each(|lessons| lessons.learn(cases, stats));
    }

    fn generates(&self) -> bool {
        !self.check.is_replay() && !self.agenda.lacks_programs(&self.grammar)
    }

    fn progress(&self, stats: &mut Stats) {
        if let Some(observations) = self.observations {
            observations.write(stats);
        }
        if let Some(progress) = &self.check.progress {
            progress(stats.cases);
        }
    }

    fn finish(&self, stats: &Stats, report: &mut Report) {
        report.coverage = coverage(self, stats);
        if self.agenda.lacks_programs(&self.grammar) {
            report.problems.push(RunProblem::NoPrograms);
        }
        if let Some(panic) = self.drop_panic.get() {
            self.announce_drop_panic(panic, report);
        }
        report.warnings.extend(self.transcript.and_then(Transcript::trouble));
        report.warnings.extend(self.observations.and_then(Observations::trouble));
    }
}

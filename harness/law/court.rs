//! What all families of laws share: the terms and states of the case, both sides, and the counts.

use super::choice::Matcher;
use super::fates::{Miss, StateFates};
use super::link::EngineLink;
use super::ruling::Ruling;
use super::{Evidence, Family, Fault, Law, Stats};
use crate::case::Input;
use crate::engine::{Backend, Failure, Mode, Operation, Request, request_line};
use crate::semantics::Concrete;
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, Id, Lanes, has_lane, lanes};
use enumset::EnumSet;
use std::time::Instant;

/// A case with fewer states than this has all of them checked, also by a law that samples.
const FEW_STATES: usize = 8;

/// A broken law.
#[derive(Clone, Debug)]
pub struct Violation {
    pub law: Law,
    pub family: Family,
    /// The first state in which it is broken.
    pub lane: usize,
    /// Other laws of the family that this state breaks.
    pub also: Vec<Law>,
    pub timed_out: bool,
    /// What the engine did, for an `engine-fault`.
    pub fault: Option<Fault>,
    /// Empty unless the court explains.
    pub evidence: Evidence,
}

impl Violation {
    pub fn new(law: Law, family: Family, lane: usize, evidence: Evidence) -> Box<Violation> {
        Box::new(Violation { law, family, lane, also: Vec::new(), timed_out: false, fault: None, evidence })
    }

    /// Whether it costs a new process each time that it happens.
    pub fn is_fatal(&self) -> bool {
        self.fault.as_ref().is_some_and(|fault| fault.is_fatal)
    }
}

/// A family stops at the first law that it sees broken.
pub type Checked<T = ()> = Result<T, Box<Violation>>;

/// Why a request has no answer, where that is no fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unanswered {
    Refused,
    /// It is past a limit of the harness, so the engine never saw it.
    PastLimit,
}

impl Unanswered {
    /// Of the states that the request was about, those that the engine itself left undecided.
    pub fn excuses(self, states: Lanes) -> Lanes {
        match self {
            Unanswered::Refused => states,
            Unanswered::PastLimit => 0,
        }
    }
}

/// States on which a law has no ruling.
#[derive(Clone, Copy, Default)]
pub struct Lost {
    pub discarded: Lanes,
    pub undecided: Lanes,
    /// Undecided by the engine's own doing.
    pub excused: Lanes,
}

impl Lost {
    pub fn undecided(undecided: Lanes) -> Lost {
        Lost { undecided, ..Lost::default() }
    }

    pub fn unanswered(states: Lanes, why: Unanswered) -> Lost {
        Lost { discarded: 0, undecided: states, excused: why.excuses(states) }
    }
}

pub struct Court<'a> {
    pub language: &'a LanguageDef,
    pub arena: Arena,
    pub engine: EngineLink<'a>,
    pub laws: EnumSet<Law>,
    pub stats: Stats,
    /// Whether a violation comes with its evidence. That costs time, and may ask more of the engine.
    pub explains: bool,
    /// Whether the laws that sample the states of a case check all of them.
    pub thorough: bool,
    /// From this instant on, no request is made.
    pub deadline: Option<Instant>,
    pub(super) mode: Mode,
    /// The family that is being checked.
    pub(super) family: Family,
    /// What that family has made of the states so far.
    pub(super) fates: StateFates,
    pub(super) concrete: Concrete<'a>,
    pub(super) matcher: Matcher<'a>,
    /// The initial states of the case.
    pub(super) batch: Batch,
}

impl<'a> Court<'a> {
    pub(super) fn new(
        language: &'a LanguageDef,
        arena: Arena,
        backend: Box<dyn Backend + 'a>,
        laws: EnumSet<Law>,
    ) -> Court<'a> {
        Court {
            language,
            arena,
            mode: backend.offer().mode,
            engine: EngineLink::new(backend),
            laws,
            stats: Stats::new(Some(language)),
            explains: true,
            thorough: false,
            deadline: None,
            family: Family::Step,
            fates: StateFates::default(),
            concrete: Concrete::new(language),
            matcher: Matcher::new(language),
            batch: Batch::default(),
        }
    }

    pub(super) fn offers(&self, operation: Operation) -> bool {
        self.engine.backend.offer().has(operation)
    }

    /// The states that a law checks when it cannot afford more than those in `sample`.
    pub(super) fn sampled(&self, input: &Input, sample: Lanes) -> Lanes {
        if self.thorough || input.lanes < FEW_STATES { self.batch.all() } else { self.batch.all() & sample }
    }

    #[inline]
    pub fn is_late(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Sends a request, and leaves its answer with the link.
    #[inline]
    pub fn send(&mut self, request: &Request<'_>) -> Result<(), Failure> {
        if self.is_late() {
            return Err(Failure::Limit);
        }
        self.stats.requests += 1;
        self.engine.send(&mut self.arena, request)?;
        if self.engine.answer.lists_symbols && !self.language.chooses(&self.arena, request.subject) {
            return Err("it lists symbols in `any`, but the program has no `for any`".to_string().into());
        }
        Ok(())
    }

    /// Sends a request about the states `wanted`. A fault of the engine is a violation.
    #[inline]
    pub(super) fn ask(&mut self, request: &Request<'_>, wanted: Lanes) -> Checked<Result<(), Unanswered>> {
        match self.send(request) {
            Ok(()) => Ok(Ok(())),
            Err(Failure::Limit) => Ok(Err(Unanswered::PastLimit)),
            Err(Failure::Unsupported(why)) => {
                self.stats.count_unsupported(&why, 1);
                self.fates.miss(Miss::Refused, wanted);
                Ok(Err(Unanswered::Refused))
            }
            Err(Failure::Fault(what)) => Err(self.engine_fault(request, wanted, &what)),
            Err(Failure::TimedOut(what)) => {
                let mut violation = self.engine_fault(request, wanted, &what);
                violation.timed_out = true;
                violation.fault = Some(Fault::hang());
                Err(violation)
            }
        }
    }

    #[cold]
    fn engine_fault(&mut self, request: &Request<'_>, wanted: Lanes, what: &str) -> Box<Violation> {
        let message = format!("asked for `{}`, {what}", request.operation.name());
        let mut violation =
            self.violation(Law::EngineFault, lanes(wanted).next().unwrap_or(0), |_| Evidence::new(message));
        let line = request_line(self.language, &self.arena, request, 1).unwrap_or_default();
        let backend = &self.engine.backend;
        let last_words = backend.is_down().then(|| backend.stderr());
        violation.fault = Some(Fault::new(what, &line, last_words.as_deref()));
        violation
    }

    /// A concrete step that found no rule is the spec's fault, whatever law was being checked.
    #[cold]
    pub(super) fn stuck(&mut self, statement: Id, lane: usize) -> Box<Violation> {
        let state = self.arena.show_state(self.concrete.state());
        let message = format!("no rule applies to `{}` in {state}", self.show(statement));
        self.violation(Law::RulePartition, lane, |_| Evidence::new(message))
    }

    #[cold]
    pub(super) fn violation(
        &mut self,
        law: Law,
        lane: usize,
        explain: impl FnOnce(&mut Self) -> Evidence,
    ) -> Box<Violation> {
        let mut evidence = Evidence::default();
        if self.explains {
            // What an explanation asks of the engine is no part of any history.
            let log = self.engine.log.take();
            evidence = explain(self);
            self.engine.log = log;
            self.add_last_request(&mut evidence);
        }
        Violation::new(law, self.family, lane, evidence)
    }

    fn add_last_request(&self, evidence: &mut Evidence) {
        let Some(request) = self.engine.last_request() else { return };
        evidence.request = request_line(self.language, &self.arena, &request, 1);
        evidence.note.clone_from(&self.engine.answer.note);
        let stderr = self.engine.backend.stderr();
        if !stderr.is_empty() {
            evidence.stderr = Some(stderr);
        }
    }

    /// Where a law is counted. Iterating `step` may fail a run law, but must not make up for an `explore` that cuts.
    #[inline(always)]
    fn slot(&self, law: Law) -> Option<usize> {
        match self.family {
            _ if !self.laws.contains(law) => None,
            Family::Iterate if self.offers(Operation::Explore) => None,
            Family::Run => Some(Stats::RUN_SLOT),
            Family::Evaluate => Some(Stats::EVALUATE_SLOT),
            _ => Some(law as usize),
        }
    }

    #[inline]
    pub(super) fn count_lost(&mut self, laws: &[Law], lost: Lost) {
        if lost.discarded | lost.undecided | lost.excused == 0 {
            return;
        }
        self.fates.miss(Miss::Huge, lost.excused);
        self.fates.miss(Miss::Limit, lost.undecided);
        for &law in laws {
            if let Some(slot) = self.slot(law) {
                let tally = &mut self.stats.tallies[slot];
                tally.discarded += u64::from(lost.discarded.count_ones());
                tally.undecided += u64::from((lost.undecided | lost.excused).count_ones());
                tally.excused += u64::from(lost.excused.count_ones());
                tally.replies += u64::from(lost.excused != 0);
            }
        }
    }

    /// Counts rulings. If one of a law that is on has failed, `explain` is given that law and its first state.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        rulings: &[Ruling],
        explain: impl FnOnce(&mut Self, Law, usize) -> Evidence,
    ) -> Checked {
        let mut broken = 0;
        for ruling in rulings {
            if let Some(slot) = self.slot(ruling.law) {
                let tally = &mut self.stats.tallies[slot];
                tally.checks += u64::from(ruling.checked.count_ones());
                tally.replies += u64::from(ruling.checked != 0 && ruling.excused == 0);
            }
            if ruling.law.compares_results() {
                self.fates.decided |= ruling.checked;
            }
            self.count_lost(&[ruling.law], Lost { excused: ruling.excused, ..Lost::default() });
            if self.laws.contains(ruling.law) {
                broken |= ruling.failed;
            }
        }
        let Some(lane) = lanes(broken).next() else { return Ok(()) };
        let failed = rulings.iter().filter(|ruling| self.laws.contains(ruling.law) && has_lane(ruling.failed, lane));
        let mut laws: Vec<Law> = failed.map(|ruling| ruling.law).collect();
        let law = laws.remove(0);
        let mut violation = self.violation(law, lane, |court| explain(court, law, lane));
        violation.also = laws;
        Err(violation)
    }
}

//! Checking one case: the state that the laws share, and the order in which they run.

use super::verdict::{Admitted, Verdict};
use super::{Evidence, Family, Law, Set, Stats};
use crate::case::Input;
use crate::engine::{Answer, Backend, Failure, Mode, Operation, Request, Stored, request_line};
use crate::semantics::{Concrete, Halt, Run, Successors, Symbolic, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, Batch, Evaluator, Id, Lanes, Mark, Word, lanes};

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
    /// Empty unless the judge explains.
    pub evidence: Evidence,
}

/// A family stops at the first law that it sees broken.
pub(super) type Checked<T = ()> = Result<T, Box<Violation>>;

/// `s∘σ` for each state, and what φ says of it.
#[derive(Default)]
pub(super) struct Starts {
    pub words: Vec<Word>,
    /// σ is defined and within the limits.
    pub defined: Lanes,
    pub inside: Lanes,
    pub outside: Lanes,
    pub discarded: Lanes,
}

/// The concrete run from each initial state.
#[derive(Default)]
pub(super) struct Runs {
    pub list: Vec<Run>,
    pub outcomes: Vec<Id>,
    pub finals: Vec<Word>,
    pub ended: Lanes,
    pub endless: Lanes,
    pub undefined: Lanes,
    /// Took an element of a stream, and took one twice.
    pub drew: Lanes,
    pub reused: Lanes,
    pub too_large: Lanes,
}

pub struct Judge<'a> {
    pub language: &'a LanguageDef,
    pub arena: Arena,
    pub backend: Box<dyn Backend + 'a>,
    pub laws: Set<Law>,
    pub stats: Stats,
    /// Whether a violation comes with its evidence. That costs time, and may ask more of the engine.
    pub explains: bool,
    /// Whether every state goes to an interpreter, rather than a few.
    pub thorough: bool,
    /// While it is `Some`, every request is kept here.
    pub log: Option<Vec<Stored>>,
    /// How long the log was when the last family began.
    pub logged_before: usize,
    pub(super) mode: Mode,
    pub(super) family: Family,
    pub(super) identity: Vec<Id>,
    pub(super) concrete: Concrete<'a>,
    pub(super) symbolic: Symbolic<'a>,
    pub(super) unfolder: Unfolder<'a>,
    pub(super) eval: Evaluator,
    pub(super) batch: Batch,
    pub(super) answer: Answer,
    pub(super) scratch: Successors,
    /// The concrete side's programs and states, by state, for the comparison at hand.
    pub(super) targets: Vec<Id>,
    pub(super) outputs: Vec<Word>,
    pub(super) starts: Starts,
    pub(super) runs: Runs,
    /// The last request, with its state in `last_sigma`.
    last: Option<Request<'static>>,
    last_sigma: Vec<Id>,
}

impl<'a> Judge<'a> {
    /// The harness's own symbolic side comes from `derivation`, which is `language` unless a test has broken it.
    pub fn new(
        language: &'a LanguageDef,
        derivation: &'a LanguageDef,
        mut arena: Arena,
        backend: Box<dyn Backend + 'a>,
        laws: Set<Law>,
    ) -> Judge<'a> {
        Judge {
            language,
            identity: arena.identity(),
            arena,
            mode: backend.offer().mode,
            backend,
            laws,
            stats: Stats::new(Some(language)),
            explains: true,
            thorough: false,
            log: None,
            logged_before: 0,
            family: Family::Step,
            concrete: Concrete::new(language),
            symbolic: Symbolic::new(derivation),
            unfolder: Unfolder::new(language),
            eval: Evaluator::default(),
            batch: Batch::default(),
            answer: Answer::default(),
            scratch: Successors::default(),
            targets: Vec::new(),
            outputs: Vec::new(),
            starts: Starts::default(),
            runs: Runs::default(),
            last: None,
            last_sigma: Vec::new(),
        }
    }

    /// Forgets the terms and values made since `mark`.
    #[inline]
    pub fn rollback(&mut self, mark: Mark) {
        self.arena.rollback(mark);
        self.backend.forget();
    }

    /// Checks `families` on a case, and gives the first law that it breaks.
    pub fn check(&mut self, input: &Input, families: Set<Family>) -> Option<Box<Violation>> {
        self.batch.load(&input.states, input.lanes);
        let (mut started, mut ran, mut source) = (false, false, None);
        for family in Family::ALL.into_iter().filter(|&family| families.has(family)) {
            (self.family, self.last) = (family, None);
            self.logged_before = self.log.as_ref().map_or(0, Vec::len);
            if family.parts().sigma && !std::mem::replace(&mut started, true) {
                self.start(input);
            }
            if matches!(family, Family::Audit | Family::Run | Family::Iterate | Family::Explore | Family::Mass) {
                if !*source.get_or_insert_with(|| self.language.is_source(&self.arena, input.program)) {
                    continue;
                }
                if !std::mem::replace(&mut ran, true)
                    && let Err(violation) = self.run_all(input)
                {
                    return Some(violation);
                }
            }
            let checked = match family {
                Family::Audit => self.audit(input),
                Family::Claim => self.claim(input),
                Family::MetaSubst => self.meta_subst(input),
                Family::Literal => self.literal_agreement(input),
                Family::Simplify => self.simplify(input),
                Family::Substitute => self.substitute(input),
                Family::Step => self.step(input),
                Family::ConcreteStep | Family::Run => self.interpret(input),
                Family::Iterate => self.iterate(input),
                Family::Explore => self.explore(input),
                Family::Mass => self.mass(input),
            };
            if checked.is_err() {
                return checked.err();
            }
        }
        None
    }

    /// Evaluates σ and φ in each state, with the oracle's evaluator.
    fn start(&mut self, input: &Input) {
        let (arena, eval, starts) = (&mut self.arena, &mut self.eval, &mut self.starts);
        let (width, changed): (_, smallvec::SmallVec<[usize; 8]>) = (input.sigma.len(), input.changed(arena).collect());
        starts.words.clone_from(&input.states);
        (starts.defined, starts.inside, starts.outside, starts.discarded) = (0, 0, 0, 0);
        eval.load(&input.states);
        for lane in 0..input.lanes {
            let (at, bit, mut limited) = (lane * width, 1 << lane, false);
            eval.undefined = false;
            for &var in &changed {
                starts.words[at + var] = eval.eval(arena, input.sigma[var], at as u32);
                limited |= starts.words[at + var] == Word::LIMIT;
            }
            starts.defined |= if eval.undefined || limited { 0 } else { bit };
            match eval.eval(arena, input.pc, at as u32) {
                _ if eval.undefined => starts.discarded |= bit,
                Word::TRUE if !limited => starts.inside |= bit,
                Word::FALSE if !limited => starts.outside |= bit,
                _ => {}
            }
        }
    }

    pub(super) fn start_of(&self, lane: usize) -> Vec<Word> {
        self.starts.words[lane * self.identity.len()..][..self.identity.len()].to_vec()
    }

    /// Sends a request, and leaves the answer in `self.answer`.
    #[inline]
    pub fn send(&mut self, request: &Request<'_>) -> Result<(), Failure> {
        self.answer.clear();
        self.stats.requests += 1;
        self.last = Some(Request { sigma: &[], ..*request });
        self.last_sigma.clear();
        self.last_sigma.extend_from_slice(request.sigma);
        if let Some(log) = &mut self.log {
            log.push(Stored::new(&self.arena, request));
        }
        self.backend.ask(&mut self.arena, request, &mut self.answer)
    }

    /// Sends a request about the states `wanted`. With no answer, gives those that the engine itself left undecided.
    #[inline]
    pub(super) fn ask(&mut self, request: &Request<'_>, wanted: Lanes) -> Checked<Result<(), Lanes>> {
        let (timed_out, message) = match self.send(request) {
            Ok(()) => return Ok(Ok(())),
            Err(Failure::Limit) => return Ok(Err(0)),
            Err(Failure::Unsupported(why)) => {
                self.stats.count_unsupported(&why, 1);
                return Ok(Err(wanted));
            }
            Err(Failure::Fault(message)) => (false, message),
            Err(Failure::TimedOut(message)) => (true, message),
        };
        let message = format!("asked for `{}`, {message}", request.operation.name());
        let mut violation =
            self.violation(Law::EngineFault, lanes(wanted).next().unwrap_or(0), |_| Evidence::new(message));
        violation.timed_out = timed_out;
        Err(violation)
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
            let log = self.log.take();
            evidence = explain(self);
            self.log = log;
            let request = self.last.map(|last| Request { sigma: &self.last_sigma, ..last });
            evidence.request = request.and_then(|request| request_line(self.language, &self.arena, &request, 1));
            evidence.stderr = Some(self.backend.stderr()).filter(|tail| !tail.is_empty() && request.is_some());
        }
        Box::new(Violation { law, family: self.family, lane, also: Vec::new(), timed_out: false, evidence })
    }

    /// Counts the states of a law that had no verdict.
    #[inline]
    pub(super) fn count_lost(&mut self, laws: &[Law], discarded: Lanes, undecided: Lanes, excused: Lanes) {
        for &law in laws.iter().filter(|_| discarded | undecided | excused != 0) {
            let slot = self.slot(law);
            if let Some(tally) = slot.map(|slot| &mut self.stats.tallies[slot]) {
                tally.discarded += u64::from(discarded.count_ones());
                tally.undecided += u64::from((undecided | excused).count_ones());
                tally.excused += u64::from(excused.count_ones());
            }
        }
    }

    /// Where a law is counted. Iterating `step` may fail a run law, but must not make up for an `explore` that cuts.
    #[inline(always)]
    fn slot(&self, law: Law) -> Option<usize> {
        match self.family {
            _ if !self.laws.has(law) => None,
            Family::Iterate if self.backend.offer().has(Operation::Explore) => None,
            Family::Run => Some(Stats::RUN_SLOT),
            _ => Some(law as usize),
        }
    }

    /// Counts verdicts. If one of a law that is on has failed, `explain` is given that law and its first state.
    #[inline(always)]
    pub(super) fn settle(
        &mut self,
        verdicts: &[Verdict],
        explain: impl FnOnce(&mut Self, Law, usize) -> Evidence,
    ) -> Checked {
        let mut broken = 0;
        for verdict in verdicts {
            if let Some(slot) = self.slot(verdict.law) {
                self.stats.tallies[slot].checks += u64::from(verdict.checked.count_ones());
            }
            self.count_lost(&[verdict.law], 0, 0, verdict.excused);
            broken |= if self.laws.has(verdict.law) { verdict.failed } else { 0 };
        }
        let Some(lane) = lanes(broken).next() else { return Ok(()) };
        let failed = verdicts.iter().filter(|verdict| self.laws.has(verdict.law) && verdict.failed >> lane & 1 == 1);
        let mut laws: Vec<Law> = failed.map(|verdict| verdict.law).collect();
        let law = laws.remove(0);
        let mut violation = self.violation(law, lane, |judge| explain(judge, law, lane));
        violation.also = laws;
        Err(violation)
    }

    /// A concrete step that found no rule is the spec's fault, whatever law was being checked.
    #[cold]
    pub(super) fn stuck(&mut self, statement: Id, lane: usize) -> Box<Violation> {
        let (shown, state) = (self.show(statement), self.arena.show_state(self.concrete.state()));
        self.violation(Law::RulePartition, lane, |_| Evidence::new(format!("no rule applies to `{shown}` in {state}")))
    }

    /// Steps `program` concretely from the states of `from` in `wanted`, into `self.targets` and `self.outputs`.
    /// Gives the states that have a step, and those whose step is undefined.
    #[inline]
    pub(super) fn step_all(&mut self, program: Id, from: &[Word], wanted: Lanes) -> Checked<(Lanes, Lanes)> {
        let (width, mut stepped, mut undefined) = (self.identity.len(), 0, 0);
        self.targets.resize(Batch::MAX, Id::DONE);
        self.outputs.resize(Batch::MAX * width, Word::ZERO);
        for lane in lanes(wanted) {
            match self.concrete.step(&mut self.arena, program, &from[lane * width..][..width]) {
                Ok(_) if self.concrete.undefined().is_some() => undefined |= 1 << lane,
                Ok(target) => {
                    stepped |= 1 << lane;
                    self.targets[lane] = target;
                    self.outputs[lane * width..][..width]
                        .iter_mut()
                        .zip(self.concrete.state())
                        .for_each(|(to, word)| *to = *word);
                    self.concrete.applied.iter().for_each(|applied| self.stats.rules[applied.rule] += 1);
                }
                Err(Halt::Stuck(statement)) => return Err(self.stuck(statement, lane)),
                Err(Halt::Limit(_)) => {}
            }
        }
        Ok((stepped, undefined))
    }
}

/// The concrete side's result in each state: a program or an outcome, and a state.
#[derive(Clone, Copy)]
pub(super) struct Expected<'a> {
    pub programs: &'a [Id],
    pub states: &'a [Word],
}

impl Expected<'_> {
    /// Notes in `seen` whether a configuration agrees with the concrete side, in each of the states `wanted`.
    #[inline]
    pub fn compare(
        self,
        arena: &mut Arena,
        batch: &mut Batch,
        (program, sigma): (Id, &[Id]),
        wanted: Lanes,
        seen: &mut Admitted,
    ) {
        let mut wrong =
            lanes(wanted).filter(|&lane| self.programs[lane] != program).fold(0, |set, lane| set | 1 << lane);
        let (open, mut unknown) = (wanted & !wrong, 0);
        for (var, &term) in sigma.iter().enumerate().filter(|(_, term)| open != 0 && **term != Answer::UNSTATED) {
            let values = batch.values(arena, term, open);
            for lane in lanes(open) {
                if !arena.heap.same(values[lane], self.states[lane * sigma.len() + var]) {
                    *(if values[lane] == Word::LIMIT { &mut unknown } else { &mut wrong }) |= 1 << lane;
                }
            }
        }
        seen.wrong |= wrong;
        seen.unknown |= unknown & !wrong;
        seen.right |= wanted & !wrong & !unknown;
    }
}

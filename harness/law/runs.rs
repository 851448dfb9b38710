//! The concrete runs of a case, and what they do besides ending.

use super::court::{Checked, Court, Lost};
use super::expected::Expected;
use super::fates::Miss;
use super::ruling::{self, Admitted, Ruling, RunStates};
use crate::case::Input;
use crate::engine::Mode;
use crate::semantics::{Halt, Limit, Run};
use crate::term::{Arena, Batch, Id, Lanes, Take, Word, lanes_where};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::ops::ControlFlow;

/// Once this many runs of a case have used all their fuel, the others get only [`SPARE_FUEL`]. A loop that is endless
/// from some states mostly is from the rest, and would otherwise take most of the time of a check.
const MOST_EXHAUSTED: usize = 2;
const SPARE_FUEL: u64 = 96;

/// The fuel of each run of a case.
pub struct Ration {
    fuel: u64,
    exhausted: usize,
}

/// A concrete run that has stopped at the first undefined operation, since nothing after that has meaning.
pub struct AuditedRun {
    pub run: Run,
    pub undefined: bool,
    /// It has come to a `discarded` outcome.
    pub unspecified: bool,
    pub drew: bool,
    pub reused: Option<Reuse>,
}

impl AuditedRun {
    pub fn has_ended(&self) -> bool {
        self.run.end.is_ok() && !self.unspecified
    }

    /// Whether it has come back to a configuration, which proves that it never ends.
    pub fn never_ends(&self) -> bool {
        self.run.end == Err(Halt::Limit(Limit::Cycle))
    }
}

/// The first element of a stream that was taken again, and the step that took it.
#[derive(Clone, Copy)]
pub struct Reuse {
    pub take: Take,
    pub step: u64,
}

/// The elements that a run has taken. Nearly always each is past the one before it, and then no set is needed.
#[derive(Default)]
struct Taken {
    ascending: SmallVec<[Take; 16]>,
    all: FxHashSet<Take>,
}

impl Taken {
    /// Says whether the element is new.
    fn insert(&mut self, take: Take) -> bool {
        let follows = |last: &Take| last.stream == take.stream && last.position < take.position;
        if self.all.is_empty() && self.ascending.last().is_none_or(follows) {
            self.ascending.push(take);
            return true;
        }
        self.all.extend(self.ascending.drain(..));
        self.all.insert(take)
    }

    fn is_empty(&self) -> bool {
        self.ascending.is_empty() && self.all.is_empty()
    }
}

impl Ration {
    pub fn new(input: &Input) -> Ration {
        Ration { fuel: input.fuel, exhausted: 0 }
    }

    /// Runs `program` from the state of `lane`. The concrete side then holds the last state.
    pub fn run(&mut self, court: &mut Court<'_>, program: Id, state: &[Word], lane: usize) -> Checked<AuditedRun> {
        let fuel = if self.exhausted >= MOST_EXHAUSTED { self.fuel.min(SPARE_FUEL) } else { self.fuel };
        let mut steps = 0;
        let mut undefined = false;
        let mut taken = Taken::default();
        let mut reused = None;
        let run = court.concrete.run_observed(&mut court.arena, program, state, fuel, &mut |step, _, _| {
            steps += 1;
            court.stats.count_rules(&step.applied);
            for &take in step.takes() {
                if !taken.insert(take) && reused.is_none() {
                    reused = Some(Reuse { take, step: steps });
                }
            }
            undefined = step.undefined().is_some();
            if undefined { ControlFlow::Break(Halt::Limit(Limit::Fuel)) } else { ControlFlow::Continue(()) }
        });
        match run.end {
            Err(Halt::Stuck(statement)) => return Err(court.stuck(statement, lane)),
            Err(Halt::Limit(Limit::Fuel | Limit::Work | Limit::Value)) if !undefined => self.exhausted += 1,
            _ => {}
        }
        let unspecified = run.end.is_ok_and(|outcome| court.arena.is_discarded(outcome));
        Ok(AuditedRun { run, undefined, unspecified, drew: !taken.is_empty(), reused })
    }
}

/// The initial states of a case, by what its program does from them.
#[derive(Clone, Copy, Default)]
pub struct RunSets {
    pub ended: Lanes,
    /// Met a limit. Those where that was the limit on values are `too_large` too, and those that came back to a
    /// configuration are `cyclic`.
    pub endless: Lanes,
    pub cyclic: Lanes,
    pub too_large: Lanes,
    /// Have no meaning. Those that came to a `discarded` outcome are `unspecified` too; the rest met an undefined operation.
    pub undefined: Lanes,
    pub unspecified: Lanes,
    /// Took an element of a stream, and took one twice.
    pub drew: Lanes,
    pub reused: Lanes,
}

impl RunSets {
    /// The states from which the run is defined.
    pub fn defined(&self) -> Lanes {
        self.ended | self.endless
    }

    fn among(self, states: Lanes) -> RunSets {
        RunSets {
            unspecified: self.unspecified & states,
            ended: self.ended & states,
            endless: self.endless & states,
            cyclic: self.cyclic & states,
            too_large: self.too_large & states,
            undefined: self.undefined & states,
            drew: self.drew & states,
            reused: self.reused & states,
        }
    }

    #[inline]
    fn add(&mut self, lane: usize, audited: &AuditedRun) {
        let if_so = |fact: bool| Lanes::from(fact) << lane;
        self.ended |= if_so(audited.has_ended());
        self.endless |= if_so(audited.run.end.is_err() && !audited.undefined);
        self.cyclic |= if_so(audited.never_ends());
        self.too_large |= if_so(audited.run.end == Err(Halt::Limit(Limit::Value)));
        self.undefined |= if_so(audited.undefined || audited.unspecified);
        self.unspecified |= if_so(audited.unspecified);
        self.drew |= if_so(audited.drew);
        self.reused |= if_so(audited.reused.is_some());
    }
}

/// The concrete run from each initial state.
#[derive(Clone, Default)]
pub struct Runs {
    pub list: Vec<Run>,
    /// The outcome and the last state of each.
    pub ends: Expected,
    pub sets: RunSets,
}

impl Runs {
    pub fn run_all(&mut self, court: &mut Court<'_>, input: &Input) -> Checked {
        self.list.clear();
        self.ends.reserve(input.sigma.len());
        self.sets = RunSets::default();
        let mut ration = Ration::new(input);
        for lane in 0..input.lanes {
            let audited = ration.run(court, input.program, input.state(lane), lane)?;
            self.sets.add(lane, &audited);
            self.ends.set(lane, audited.run.end.unwrap_or(Id::DONE), court.concrete.state());
            self.list.push(audited.run);
            court.stats.count_run(&court.arena, &audited.run);
        }
        Ok(())
    }

    /// The runs from only some of the states.
    pub fn among(&self, states: Lanes) -> Runs {
        Runs { sets: self.sets.among(states), ..self.clone() }
    }

    /// The states from which the run ends within `unroll` rounds.
    pub fn within(&self, unroll: u32) -> Lanes {
        lanes_where(self.sets.ended, |lane| self.list[lane].rounds <= u64::from(unroll))
    }

    /// Notes in `seen` that a path which admits `states` ends with this outcome and state.
    #[inline]
    pub fn compare(&self, arena: &mut Arena, batch: &mut Batch, end: (Id, &[Id]), states: Lanes, seen: &mut Admitted) {
        seen.wrong |= states & self.sets.cyclic;
        self.ends.compare(arena, batch, end.0, end.1, states & self.sets.ended, seen);
    }

    /// The rulings of Corollary 1 on the engine's paths. The states that those leave out are counted as lost. The
    /// engine was asked to follow `unroll` rounds.
    pub fn rule(&self, court: &mut Court<'_>, seen: &Admitted, unfinished: Lanes, unroll: u32) -> [Ruling; 3] {
        let RunSets { ended, endless, cyclic, .. } = self.sets;
        let within = self.within(unroll);
        let states = RunStates { ended, within, endless, cyclic, unfinished };
        let rulings = ruling::run(court.mode, court.engine.backend.offer().cuts_only_at_unroll, states, seen);
        court.fates.miss(Miss::Cut, within & seen.cut);
        if court.mode == Mode::Under {
            court.fates.miss(Miss::Dropped, within & !unfinished & !seen.once & !seen.unknown);
        }
        for ruling in &rulings {
            let undecided = self.sets.defined() & !ruling.checked & !ruling.excused;
            court.count_lost(&[ruling.law], Lost { discarded: self.sets.undefined, undecided, excused: 0 });
        }
        rulings
    }
}

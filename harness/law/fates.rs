//! Which rules, outcomes and operators the engine has decided a state of, and why not the others.

use crate::engine::Operation;
use crate::semantics::{AnyValues, Applied, Branch, Concrete, Reach};
use crate::spec::RuleId;
use crate::term::{Arena, Head, Id, Lanes, OutcomeId, Word};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow;

/// The configurations of a program that chooses, whose rules count as reached.
const FOLLOWED_CONFIGURATIONS: usize = 32;

/// A part of a spec that a run should test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Rule(RuleId),
    Outcome(OutcomeId),
    Operator(Head),
}

/// Why a state was not decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Miss {
    Refused,
    /// Only a cut path admits it, though its run ends within the rounds that were asked for.
    Cut,
    /// An engine in `under` mode gave nothing that admits it.
    Dropped,
    /// A term of the engine's is past the limit on values there.
    Huge,
    /// The harness met a limit of its own.
    Limit,
    /// It was steered round a bug.
    Known,
}

impl Miss {
    /// A state that was missed in two ways counts for the first.
    pub const ALL: [Miss; 6] = [Miss::Refused, Miss::Cut, Miss::Dropped, Miss::Huge, Miss::Limit, Miss::Known];

    pub fn is_engines_doing(self) -> bool {
        match self {
            Miss::Refused | Miss::Cut | Miss::Dropped | Miss::Huge => true,
            Miss::Limit | Miss::Known => false,
        }
    }
}

/// What has become of the states of one case, in one family of laws.
#[derive(Clone, Copy, Debug, Default)]
pub struct StateFates {
    pub decided: Lanes,
    missed: [Lanes; Miss::ALL.len()],
}

impl StateFates {
    #[inline(always)]
    pub fn miss(&mut self, why: Miss, states: Lanes) {
        self.missed[why as usize] |= states;
    }

    pub fn states(&self) -> Lanes {
        self.missed.iter().fold(self.decided, |all, missed| all | missed)
    }

    fn why_missed(&self, states: Lanes) -> Option<Miss> {
        Miss::ALL.into_iter().find(|&why| self.missed[why as usize] & states != 0)
    }
}

/// What has become of one item under one operation.
#[derive(Clone, Copy, Debug, Default)]
pub struct Fate {
    pub is_decided: bool,
    /// Cases, for each [`Miss`]. They are counted only until it is decided.
    pub missed: [u64; Miss::ALL.len()],
}

impl std::ops::AddAssign for Fate {
    fn add_assign(&mut self, other: Fate) {
        self.is_decided |= other.is_decided;
        for (own, theirs) in self.missed.iter_mut().zip(other.missed) {
            *own += theirs;
        }
    }
}

pub type Fates = FxHashMap<(Item, Operation), Fate>;

/// The items that a case reaches, each with the states in which it does.
#[derive(Default)]
pub struct Footprint {
    pub lacks_operators: bool,
    items: FxHashMap<Item, Lanes>,
    applied: FxHashMap<(RuleId, Id), Lanes>,
}

impl Footprint {
    pub fn add_operators(&mut self, arena: &Arena, terms: &[Id], states: Lanes) {
        if self.lacks_operators {
            return;
        }
        for id in arena.subterms(terms) {
            if let head @ (Head::Op(_) | Head::Call(_)) = arena.head(id) {
                *self.items.entry(Item::Operator(head)).or_default() |= states;
            }
        }
    }

    pub fn add_step(
        &mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        program: Id,
        state: &[Word],
        lane: usize,
    ) {
        if concrete.language.chooses(arena, program) {
            self.add_choices(concrete, arena, (program, state), None, lane);
        } else if let Ok(target) = concrete.step(arena, program, state) {
            self.add_derivation(arena, &concrete.applied, target, lane);
        }
    }

    pub fn add_run(
        &mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        (program, fuel): (Id, u64),
        state: &[Word],
        lane: usize,
    ) {
        if concrete.language.chooses(arena, program) {
            return self.add_choices(concrete, arena, (program, state), Some(FOLLOWED_CONFIGURATIONS), lane);
        }
        concrete.run_observed(arena, program, state, fuel, &mut |step, arena, target| {
            self.add_derivation(arena, &step.applied, target, lane);
            ControlFlow::Continue(())
        });
    }

    /// Every step, or with `most` the runs up to so many configurations.
    fn add_choices(
        &mut self,
        concrete: &mut Concrete<'_>,
        arena: &mut Arena,
        (program, state): (Id, &[Word]),
        most: Option<usize>,
        lane: usize,
    ) {
        let start = Reach::starting(program, state, AnyValues::pool(concrete.language, arena, 0, program, state));
        let mut steps = Vec::new();
        let keep = |branch: &Branch| steps.push((branch.applied.clone(), branch.target));
        // A gap has been reported by the law that came to it.
        let _ = start.step_or_run(concrete, arena, most, keep);
        for (applied, target) in steps {
            self.add_derivation(arena, &applied, target, lane);
        }
    }

    fn add_derivation(&mut self, arena: &Arena, derivation: &[Applied], target: Id, lane: usize) {
        for applied in derivation {
            *self.applied.entry((applied.rule, applied.source)).or_default() |= 1 << lane;
        }
        if let Head::Outcome(outcome) = arena.head(target) {
            *self.items.entry(Item::Outcome(outcome)).or_default() |= 1 << lane;
        }
    }

    /// Adds the rules that were applied, with their operators. One in an arm that is not taken is not reached.
    fn add_applied(&mut self, concrete: &Concrete<'_>, arena: &Arena) {
        for ((rule, source), states) in std::mem::take(&mut self.applied) {
            *self.items.entry(Item::Rule(rule)).or_default() |= states;
            let mut terms: Vec<Id> =
                concrete.language.rules[rule].updates.iter().map(|update| update.expanded).collect();
            terms.extend(arena.args(source).iter().filter(|&&arg| arena.kind(arg).is_some()));
            self.add_operators(arena, &terms, states);
        }
    }
}

/// The items that one thread has yet to see decided. Once there are none, following them costs nothing.
#[derive(Clone, Default)]
pub struct Undecided(Vec<(Operation, FxHashSet<Item>)>);

impl Undecided {
    pub fn expect(&mut self, operation: Operation, items: FxHashSet<Item>) {
        if !items.is_empty() && !self.has_any(operation) {
            self.0.push((operation, items));
        }
    }

    #[inline]
    pub fn has_any(&self, operation: Operation) -> bool {
        self.0.iter().any(|(own, _)| *own == operation)
    }

    /// Adds to `fates` what a case has done for the items that it reaches.
    pub fn note(
        &mut self,
        operation: Operation,
        mut footprint: Footprint,
        (concrete, arena): (&Concrete<'_>, &Arena),
        states: &StateFates,
        fates: &mut Fates,
    ) {
        let Some((_, open)) = self.0.iter_mut().find(|(own, _)| *own == operation) else { return };
        footprint.add_applied(concrete, arena);
        for (item, reached) in footprint.items {
            if !open.contains(&item) {
                continue;
            }
            let fate = fates.entry((item, operation)).or_default();
            if reached & states.decided != 0 {
                fate.is_decided = true;
                open.remove(&item);
            } else if let Some(why) = states.why_missed(reached) {
                fate.missed[why as usize] += 1;
            }
        }
        self.0.retain(|(_, open)| !open.is_empty());
    }
}

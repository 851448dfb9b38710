//! What a run has checked and covered, as counts that add up over blocks and shards.

use super::Law;
use super::closer::{Proofs, Sightings};
use super::fates::Fates;
use crate::case::Stage;
use crate::semantics::{Applied, Run};
use crate::spec::{ClaimId, LanguageDef, RuleId};
use crate::term::{Arena, Head};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use typed_index_collections::TiVec;

/// The least number of rounds in each bucket of loop counts.
pub const ROUND_BUCKETS: [u64; 8] = [0, 1, 2, 3, 4, 5, 6, 17];
/// The nodes that one bucket of case sizes spans.
pub const SIZE_BUCKET: u64 = 5;
const SIZE_BUCKETS: usize = 30;
/// Further reasons for `unsupported` are counted together, since an engine may put the request in each.
const MOST_REASONS: usize = 32;

/// States, by what became of them under one law.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub checks: u64,
    /// Something generated, or the rule that applies, was undefined.
    pub discarded: u64,
    /// A limit was met, or the engine gave no answer.
    pub undecided: u64,
    /// Of the undecided: those that were the engine's own doing.
    pub excused: u64,
    /// The replies in which the engine decided or excused states. Those of one reply stand or fall together.
    pub replies: u64,
}

/// A run that ends within the rounds that the engine was asked to follow, and that it cut. The least is the smallest.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct EarlyCut {
    pub nodes: u64,
    pub program: String,
    pub state: String,
    pub rounds: u64,
    pub unroll: u64,
}

impl EarlyCut {
    pub fn smaller(first: Option<EarlyCut>, second: Option<EarlyCut>) -> Option<EarlyCut> {
        first.into_iter().chain(second).min()
    }
}

impl std::ops::AddAssign for Tally {
    fn add_assign(&mut self, other: Tally) {
        self.checks += other.checks;
        self.discarded += other.discarded;
        self.undecided += other.undecided;
        self.excused += other.excused;
        self.replies += other.replies;
    }
}

#[derive(Clone, Debug, Default)]
pub struct Stats {
    pub cases: u64,
    /// Pairs of a case and an initial state.
    pub states: u64,
    /// Those of them that the engine decided, counted once for each operation.
    pub decided: u64,
    pub nodes: u64,
    pub requests: u64,
    /// One for each law; then one each for `run`, for `evaluate` and for each claim, which are judged alone.
    pub tallies: Vec<Tally>,
    pub rules: TiVec<RuleId, u64>,
    /// Concrete runs by outcome, and last those that met a limit.
    pub outcomes: Vec<u64>,
    /// Single concrete steps, by the outcome that they came to.
    pub last_steps: Vec<u64>,
    pub rounds: [u64; ROUND_BUCKETS.len()],
    pub sizes: [u64; SIZE_BUCKETS],
    /// Operators that have stood directly inside another.
    pub pairs: FxHashSet<(Head, Head)>,
    pub unsupported: BTreeMap<String, u64>,
    pub fates: Fates,
    pub early_cut: Option<EarlyCut>,
    /// The cases of the first round of each [stage](Stage) of the sweep.
    pub swept: [u64; Stage::ALL.len()],
    /// The cases that went to the engine's `step` alone.
    pub brief_cases: u64,
    pub proofs: Proofs,
    pub sightings: Sightings,
    /// Lines for the file of observations, in the order of their cases.
    pub observations: String,
}

impl Stats {
    pub const RUN_SLOT: usize = Law::ALL.len();
    pub const EVALUATE_SLOT: usize = Stats::RUN_SLOT + 1;
    pub const FIRST_CLAIM_SLOT: usize = Stats::EVALUATE_SLOT + 1;

    /// With no language there are counts for the laws only.
    pub fn new(language: Option<&LanguageDef>) -> Stats {
        let mut stats = Stats { tallies: vec![Tally::default(); Stats::FIRST_CLAIM_SLOT], ..Stats::default() };
        if let Some(language) = language {
            stats.tallies.resize(Stats::FIRST_CLAIM_SLOT + language.claims.len(), Tally::default());
            stats.rules = vec![0; language.rules.len()].into();
            stats.outcomes = vec![0; language.outcomes.len() + 1];
            stats.last_steps = vec![0; language.outcomes.len()];
        }
        stats
    }

    pub(super) fn claim(&mut self, claim: ClaimId) -> &mut Tally {
        &mut self.tallies[Stats::FIRST_CLAIM_SLOT + claim.index()]
    }

    #[inline(always)]
    pub(super) fn count_rules(&mut self, applied: &[Applied]) {
        for applied in applied {
            self.rules[applied.rule] += 1;
        }
    }

    /// Counts a concrete run by its outcome, and by its rounds if it has one.
    #[inline]
    pub(super) fn count_run(&mut self, arena: &Arena, run: &Run) {
        if let Ok(Head::Outcome(outcome)) = run.end.map(|outcome| arena.head(outcome)) {
            self.outcomes[outcome.index()] += 1;
            self.rounds[ROUND_BUCKETS.iter().rposition(|&least| least <= run.rounds).unwrap_or(0)] += 1;
        } else if let Some(cut) = self.outcomes.last_mut() {
            *cut += 1;
        }
    }

    #[inline]
    pub fn count_case(&mut self, nodes: u64, states: usize) {
        self.cases += 1;
        self.states += states as u64;
        self.nodes += nodes;
        self.sizes[((nodes / SIZE_BUCKET) as usize).min(SIZE_BUCKETS - 1)] += 1;
    }

    pub fn count_unsupported(&mut self, reason: &str, times: u64) {
        let known = self.unsupported.len() < MOST_REASONS || self.unsupported.contains_key(reason);
        *self.unsupported.entry(if known { reason } else { "(other reasons)" }.into()).or_default() += times;
    }

    /// The counts so far. Those that are left are zero.
    pub fn take(&mut self) -> Stats {
        let mut taken = Stats {
            tallies: vec![Tally::default(); self.tallies.len()],
            rules: vec![0; self.rules.len()].into(),
            outcomes: vec![0; self.outcomes.len()],
            last_steps: vec![0; self.last_steps.len()],
            ..Stats::default()
        };
        taken.absorb(self);
        taken
    }

    /// Moves the counts of `other` here, and leaves it empty with its buffers.
    pub fn absorb(&mut self, other: &mut Stats) {
        fn add<T: Default + std::ops::AddAssign>(into: &mut [T], from: &mut [T]) {
            for (sum, part) in into.iter_mut().zip(from) {
                *sum += std::mem::take(part);
            }
        }
        self.cases += std::mem::take(&mut other.cases);
        self.states += std::mem::take(&mut other.states);
        self.decided += std::mem::take(&mut other.decided);
        self.nodes += std::mem::take(&mut other.nodes);
        self.requests += std::mem::take(&mut other.requests);
        add(&mut self.tallies, &mut other.tallies);
        add(&mut self.rules.raw, &mut other.rules.raw);
        add(&mut self.outcomes, &mut other.outcomes);
        add(&mut self.last_steps, &mut other.last_steps);
        add(&mut self.rounds, &mut other.rounds);
        add(&mut self.sizes, &mut other.sizes);
        self.pairs.extend(other.pairs.drain());
        for (reason, times) in std::mem::take(&mut other.unsupported) {
            self.count_unsupported(&reason, times);
        }
        for (key, fate) in other.fates.drain() {
            *self.fates.entry(key).or_default() += fate;
        }
        add(&mut self.swept, &mut other.swept);
        self.brief_cases += std::mem::take(&mut other.brief_cases);
        for (subject, tally) in std::mem::take(&mut other.proofs) {
            *self.proofs.entry(subject).or_default() += tally;
        }
        self.sightings.absorb(&mut other.sightings);
        self.early_cut = EarlyCut::smaller(self.early_cut.take(), other.early_cut.take());
        self.observations.push_str(&other.observations);
        other.observations.clear();
    }
}

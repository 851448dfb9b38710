//! The laws about steps and runs as statements about sets of states. Every kind of engine is judged by this code.

use super::Law;
use crate::engine::Mode;
use crate::term::{Arena, Batch, Id, Lanes};

/// How the successors or paths of one answer treat the states of a batch.
#[derive(Clone, Copy, Debug, Default)]
pub struct Admitted {
    /// States that at least one admits, and that at least two do.
    pub once: Lanes,
    pub twice: Lanes,
    /// States that one admits and agrees with the concrete side on, and that one admits and disagrees on.
    pub right: Lanes,
    pub wrong: Lanes,
    /// States that a cut path admits.
    pub cut: Lanes,
    /// States in which a term of the engine's is past the limit on values.
    pub unknown: Lanes,
}

impl Admitted {
    #[inline]
    pub fn admit(&mut self, states: Lanes) {
        self.twice |= self.once & states;
        self.once |= states;
    }

    /// Notes a successor or a path with the condition `pc`, and gives the states of `wanted` that it admits.
    #[inline]
    pub fn test(&mut self, arena: &mut Arena, batch: &mut Batch, pc: Id, wanted: Lanes) -> Lanes {
        let (admitted, unknown) = batch.test(arena, pc, wanted);
        self.admit(admitted);
        self.unknown |= unknown;
        admitted
    }
}

/// For one law: the states that met its premise and were decided, those of them that break it, and those that the
/// engine's own doing left undecided.
#[derive(Clone, Copy, Debug)]
pub struct Ruling {
    pub law: Law,
    pub checked: Lanes,
    pub failed: Lanes,
    pub excused: Lanes,
}

impl Ruling {
    /// The law is about `premise`, of which `open` is undecided, and it is broken in `broken`.
    #[inline(always)]
    pub fn new(law: Law, premise: Lanes, open: Lanes, broken: Lanes) -> Ruling {
        let checked = premise & !open;
        Ruling { law, checked, failed: checked & broken, excused: premise & open }
    }
}

/// Definition 8 and Proposition 1. `inside` satisfies φ and has a concrete step; `outside` violates φ.
#[inline(always)]
pub fn step(mode: Mode, inside: Lanes, outside: Lanes, seen: &Admitted) -> [Ruling; 5] {
    let dropped = if mode == Mode::Under { inside & !seen.once } else { 0 };
    let open = seen.unknown | dropped;
    [
        Ruling::new(Law::PcRefinement, outside, open, seen.once),
        Ruling::new(Law::PcCoverage, inside, open, !seen.once),
        Ruling::new(Law::StepCorrect, inside, open, seen.wrong),
        Ruling::new(Law::StepComplete, inside, open, !seen.right),
        Ruling::new(Law::PcDisjoint, inside | outside, open, seen.twice),
    ]
}

/// The states of a batch, by what their concrete runs do and how far the engine was followed.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunStates {
    pub ended: Lanes,
    /// Of those, the ones that end within the rounds that the engine was asked to follow. Only there does a cut count
    /// against it.
    pub within: Lanes,
    /// Met a limit.
    pub endless: Lanes,
    /// Of those, the ones that come back to a configuration, so that they provably never end.
    pub cyclic: Lanes,
    /// States with a path that the harness could not follow to its end.
    pub unfinished: Lanes,
}

/// Corollary 1. `cuts_are_late` is the engine's word that it cuts nothing within the rounds that it is asked for.
pub fn run(mode: Mode, cuts_are_late: bool, states: RunStates, seen: &Admitted) -> [Ruling; 3] {
    let RunStates { ended, within, endless, cyclic, unfinished } = states;
    let dropped = if mode == Mode::Under { !seen.once } else { 0 };
    let open = seen.unknown | dropped;
    let fairly_cut = if cuts_are_late { seen.cut & !within } else { seen.cut };
    // A wrong path is wrong even if another path of that state is unfinished, but the right one may be that other.
    let correct = (ended & (!unfinished | seen.wrong)) | (cyclic & seen.wrong);
    let complete = (ended | (endless & !seen.once)) & !unfinished;
    let mut rulings = [
        Ruling::new(Law::RunCorrect, correct, open | (seen.cut & !seen.right & !seen.wrong), seen.wrong),
        Ruling::new(Law::RunComplete, complete, open | (fairly_cut & !seen.right), !seen.right),
        Ruling::new(Law::RunDisjoint, (ended | endless) & (!unfinished | seen.twice), open, seen.twice),
    ];
    for ruling in &mut rulings {
        ruling.excused &= within | seen.unknown;
    }
    rulings
}

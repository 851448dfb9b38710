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

/// Corollary 1. The concrete run ends in `ended` and meets a limit in `endless`. A cut counts against the engine
/// only in `within`, where the run ends within the rounds that the engine was asked to follow.
pub fn run(mode: Mode, ended: Lanes, endless: Lanes, within: Lanes, seen: &Admitted) -> [Ruling; 3] {
    let dropped = if mode == Mode::Under { !seen.once } else { 0 };
    let open = seen.unknown | dropped;
    let mut rulings = [
        Ruling::new(Law::RunCorrect, ended, open | (seen.cut & !seen.right & !seen.wrong), seen.wrong),
        Ruling::new(Law::RunComplete, ended | (endless & !seen.once), open | (seen.cut & !seen.right), !seen.right),
        Ruling::new(Law::RunDisjoint, ended | endless, open, seen.twice),
    ];
    for ruling in &mut rulings {
        ruling.excused &= within | seen.unknown;
    }
    rulings
}

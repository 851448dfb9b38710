//! The laws about steps and runs as statements about sets of states. Every kind of engine is judged by this code.

use super::Law;
use crate::engine::Mode;
use crate::term::Lanes;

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
}

/// For one law: the states that met its premise and were decided, those of them that break it, and those that the
/// engine's own doing left undecided.
#[derive(Clone, Copy, Debug)]
pub struct Verdict {
    pub law: Law,
    pub checked: Lanes,
    pub failed: Lanes,
    pub excused: Lanes,
}

impl Verdict {
    /// The law is about `premise`, of which `open` is undecided, and it is broken in `broken`.
    #[inline(always)]
    pub fn new(law: Law, premise: Lanes, open: Lanes, broken: Lanes) -> Verdict {
        Verdict { law, checked: premise & !open, failed: premise & !open & broken, excused: premise & open }
    }
}

/// Definition 8 and Proposition 1. `inside` satisfies φ and has a concrete step; `outside` violates φ.
#[inline(always)]
pub fn step(mode: Mode, inside: Lanes, outside: Lanes, seen: &Admitted) -> [Verdict; 5] {
    let open = seen.unknown | if mode == Mode::Under { inside & !seen.once } else { 0 };
    [
        Verdict::new(Law::PcRefinement, outside, open, seen.once),
        Verdict::new(Law::PcCoverage, inside, open, !seen.once),
        Verdict::new(Law::StepCorrect, inside, open, seen.wrong),
        Verdict::new(Law::StepComplete, inside, open, !seen.right),
        Verdict::new(Law::PcDisjoint, inside | outside, open, seen.twice),
    ]
}

/// Corollary 1. The concrete run ends in `ended` and meets a limit in `endless`. A cut counts against the engine
/// only in `within`, where the run ends within the rounds that the engine was asked to follow.
pub fn run(mode: Mode, ended: Lanes, endless: Lanes, within: Lanes, seen: &Admitted) -> [Verdict; 3] {
    let dropped = if mode == Mode::Under { !seen.once } else { 0 };
    let open = seen.unknown | dropped;
    let mut verdicts = [
        Verdict::new(Law::RunCorrect, ended, open | (seen.cut & !seen.right & !seen.wrong), seen.wrong),
        Verdict::new(Law::RunComplete, ended | (endless & !seen.once), open | (seen.cut & !seen.right), !seen.right),
        Verdict::new(Law::RunDisjoint, ended | endless, open, seen.twice),
    ];
    verdicts.iter_mut().for_each(|verdict| verdict.excused &= within | seen.unknown);
    verdicts
}

//! Initial states: random ones, and ones aimed at the boundaries of a case's conditions and at its paths.
//!
//! States are chosen without the engine, since a path that it wrongly prunes offers no model.

use super::maps::Filler;
use super::planted::is_planted;
use super::rule_aims::RuleAimer;
use super::{Sketch, sweep, values};
use crate::case::odds::Ticket;
use crate::case::weights::{self, Spread};
use crate::case::{Input, Parts};
use crate::search::{Comparisons, Search, SearchEnd, comparisons};
use crate::semantics::{Bounds, Successors, Unfolder};
use crate::spec::{Claim, LanguageDef};
use crate::term::{Id, Sort, Stream, Val, Word};
use smallvec::SmallVec;
use std::ops::Range;
use std::sync::Arc;

/// The moves that a state gets to satisfy φ, and to take a path.
const MOVES_FOR_PC: u32 = 2;
const MOVES_FOR_PATH: u32 = 4;
/// How far a program is unfolded to find its paths.
const PATHS: Bounds = Bounds { unroll: 2, steps: 32 };

/// Makes the states of cases.
pub struct Aimer<'a> {
    search: Search,
    unfolder: Unfolder<'a>,
    paths: Successors,
    filler: Option<Filler<'a>>,
    rules: Option<RuleAimer<'a>>,
    /// Whether the language is flat code, and some law runs that from its start.
    pub serves_runs: bool,
}

impl<'a> Aimer<'a> {
    pub fn new(language: &'a LanguageDef) -> Aimer<'a> {
        Aimer {
            search: Search::default(),
            unfolder: Unfolder::new(language),
            paths: Successors::default(),
            filler: Filler::new(language),
            rules: RuleAimer::new(language),
            serves_runs: language.code.is_some(),
        }
    }

    /// Adds random states until the case has `lanes`, and aims some of the new ones at its `parts`.
    pub fn add_states(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, parts: Parts, lanes: usize) {
        let new = input.lanes..lanes;
        add_random(sketch, input, lanes);
        if sketch.planted.state().is_some() {
            move_near_planted(sketch, input, new.clone());
        }
        let is_swept = sketch.style.has_special_states;
        if is_swept {
            sweep::make_special(sketch, input);
        }
        self.fill_maps(sketch, input, parts, new.clone());
        // The first special states stay as they are, so that each special value is in one.
        let new = if is_swept && sketch.grammar.machine.is_none() { new.start.max(lanes / 2)..lanes } else { new };
        self.aim_at_boundaries(sketch, input, parts, new.clone());
        if let Some(rules) = &mut self.rules {
            if parts.program && sketch.grammar.has_programs() {
                rules.aim_at_step(sketch, input, new.clone());
                if self.serves_runs {
                    rules.aim_at_run(sketch, input, new.clone());
                }
            }
            if parts.term {
                rules.aim_at_term(sketch, input, new.clone());
            }
        }
        if let Some(condition) = claim_condition(sketch, input) {
            for lane in new.clone() {
                self.search.satisfy(
                    sketch.arena,
                    &mut sketch.choices,
                    condition,
                    input.state_mut(lane),
                    MOVES_FOR_PATH,
                );
            }
        }
        if parts.pc && input.pc != Id::TRUE {
            let pc = input.pc;
            for lane in new.filter(|&lane| weights::STATES_WITHIN_PC.has(lane)) {
                self.search.satisfy(sketch.arena, &mut sketch.choices, pc, input.state_mut(lane), MOVES_FOR_PC);
            }
        }
    }

    /// Whether a state is found in which the condition of the case's claim holds, if it has one.
    pub fn can_meet_claim(&mut self, sketch: &mut Sketch<'_>, input: &Input) -> bool {
        let Some(condition) = claim_condition(sketch, input) else { return true };
        let mut trial = Input::default();
        add_random(sketch, &mut trial, 1);
        let end = self.search.satisfy(sketch.arena, &mut sketch.choices, condition, &mut trial.states, MOVES_FOR_PATH);
        end == SearchEnd::Found
    }

    /// The planted state stays as it is, since conditions have been built to hold there.
    fn fill_maps(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, parts: Parts, lanes: Range<usize>) {
        let Some(filler) = &mut self.filler else { return };
        let planted = usize::from(sketch.planted.state().is_some());
        for lane in lanes.skip(planted).filter(|&lane| !weights::UNFILLED_STATES.has(lane)) {
            filler.fill(sketch, input, parts, self.serves_runs, lane);
        }
    }

    fn aim_at_boundaries(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, parts: Parts, lanes: Range<usize>) {
        let mut targets = Comparisons::new();
        if parts.pc {
            comparisons(sketch.arena, input.pc, &mut targets);
        }
        if parts.term {
            comparisons(sketch.arena, input.term, &mut targets);
        }
        let first_of_program = targets.len();
        if parts.program {
            comparisons(sketch.arena, input.program, &mut targets);
        }
        if targets.is_empty() {
            return;
        }
        for lane in lanes.filter(|&lane| weights::AIMED_STATES.has(lane)) {
            let at_first = weights::AIMED_AT_FIRST_CONDITION.has(lane) && first_of_program < targets.len();
            let place = if at_first { first_of_program } else { sketch.below(targets.len()) };
            let mut target = targets[place];
            if parts.sigma && place >= first_of_program && sketch.chance(weights::AIM_IS_THROUGH_SIGMA) {
                target = sketch.arena.substitute(target, &input.sigma);
            }
            let miss = sketch.draw(weights::AIM_MISS);
            self.search.land(sketch.arena, &mut sketch.choices, target, input.state_mut(lane), miss);
        }
    }

    /// Sends the second half of a case's states down different paths of its program.
    pub fn follow_paths(&mut self, sketch: &mut Sketch<'_>, input: &mut Input) {
        self.unfolder.unfold(sketch.arena, input.program, &sketch.grammar.identity, PATHS, &mut self.paths);
        let (before, after) = self.paths.list.split_at(sketch.below(self.paths.list.len()));
        for (lane, path) in (input.lanes / 2..input.lanes).zip(after.iter().chain(before)) {
            self.search.satisfy(sketch.arena, &mut sketch.choices, path.pc, input.state_mut(lane), MOVES_FOR_PATH);
        }
    }
}

fn claim_condition(sketch: &mut Sketch<'_>, input: &Input) -> Option<Id> {
    let condition = Claim::instance(sketch.arena, sketch.language.claims[input.claim?].condition, &input.arguments);
    (condition != Id::TRUE).then_some(condition)
}

fn add_random(sketch: &mut Sketch<'_>, input: &mut Input, lanes: usize) {
    let vars = sketch.language.arena.vars();
    // The states read one list from different places, which is much cheaper than a list for each.
    let mut lists: SmallVec<[Arc<[Val]>; 1]> = SmallVec::new();
    for variable in vars {
        if let Sort::Stream(element) = variable.sort {
            lists.push(values::draws(sketch, element, variable.distribution.as_ref()).into());
        }
    }
    for lane in input.lanes..lanes {
        let spread = spread_of(sketch, lane);
        let mut streams_done = 0;
        for (variable, &category) in vars.iter().zip(&sketch.grammar.var_categories) {
            input.states.push(if let Sort::Stream(element) = variable.sort {
                let stream = Stream { items: lists[streams_done].clone(), offset: lane as u64 };
                streams_done += 1;
                sketch.arena.heap.pack(Val::Stream(element, stream))
            } else if let Some(distribution) = &variable.distribution {
                let value = values::supported(sketch, variable.sort, Some(distribution));
                sketch.arena.heap.pack(value)
            } else {
                values::value(sketch, category, spread, 0)
            });
        }
        input.lanes += 1;
    }
}

fn spread_of(sketch: &Sketch<'_>, lane: usize) -> Spread {
    if weights::SPARED_STATES.has(lane) && sketch.style.literals != Spread::Wide {
        return Spread::Small;
    }
    Ticket(lane).entry(weights::STATE_SPREADS)
}

/// Makes the first of these states the planted one. Where terms can be undefined, more states lie near it, since it is
/// one in which they are defined.
fn move_near_planted(sketch: &mut Sketch<'_>, input: &mut Input, lanes: Range<usize>) {
    let first = lanes.start;
    for lane in lanes {
        if lane == first {
            copy_planted(sketch, input.state_mut(lane), 0);
        } else if sketch.grammar.partial && weights::NEAR_PLANTED_STATES.iter().any(|near| near.has(lane)) {
            let a_quarter = sketch.choices.bits() & sketch.choices.bits();
            copy_planted(sketch, input.state_mut(lane), a_quarter);
        }
    }
}

/// Gives each variable its planted value, unless its bit is set in `kept`. The bits repeat after 64 variables.
fn copy_planted(sketch: &Sketch<'_>, state: &mut [Word], kept: u64) {
    let Some(planted) = sketch.planted.state() else { return };
    for (var, variable) in sketch.language.arena.vars().iter().enumerate() {
        if is_planted(variable) && kept.rotate_right(var as u32) & 1 == 0 {
            state[var] = planted[var];
        }
    }
}

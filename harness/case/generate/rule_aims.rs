//! States aimed at the conditions that stand in rules and `fun`s, and not in the case. A symbolic step finds those.

use crate::case::Input;
use crate::case::generate::Sketch;
use crate::case::weights::{self as general, code as weights};
use crate::search::Search;
use crate::semantics::{Bounds, Successors, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Id, Op, Sort};

const ONE_STEP: Bounds = Bounds { unroll: 1, steps: 1 };
const SHORT_RUN: Bounds = Bounds { unroll: 2, steps: 48 };
/// The moves that a state gets to take a path.
const MOVES_FOR_PATH: u32 = 4;
/// A comparison of more nodes is not aimed at.
const LARGEST_TARGET: u32 = 200;
/// How far `fun`s are looked into, and how many at each depth.
const DEEPEST_CALL: usize = 3;
const MOST_CALLS: usize = 8;
/// How long a move may make a list: mostly, and to fill a stack.
const SHORT_LIST: usize = 32;
const LONG_LIST: usize = 4097;

pub struct RuleAimer<'a> {
    near: Search,
    far: Search,
    unfolder: Unfolder<'a>,
    paths: Successors,
}

impl<'a> RuleAimer<'a> {
    /// `None` if all the conditions of the language stand in its programs.
    pub fn new(language: &'a LanguageDef) -> Option<RuleAimer<'a>> {
        let arena = &language.arena;
        let values = language.rules.iter().flat_map(|rule| &rule.updates).map(|update| update.value);
        let mut terms = values.chain(language.rules.iter().map(|rule| rule.trigger));
        let compares = |head: Head| matches!(head, Head::Op(op) if op.is_comparison());
        let has_own = !arena.funs().is_empty() || terms.any(|term| arena.mentions(term, &compares));
        (has_own || language.code.is_some()).then(|| RuleAimer {
            near: Search::moving_in_lists_up_to(SHORT_LIST),
            far: Search::moving_in_lists_up_to(LONG_LIST),
            unfolder: Unfolder::new(language),
            paths: Successors::default(),
        })
    }

    /// Aims some of these states at the step from where control is.
    pub fn aim_at_step(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, lanes: std::ops::Range<usize>) {
        let for_step: Vec<usize> = lanes.filter(|&lane| weights::AIMED_AT_STEP.has(lane)).collect();
        self.unfolder.unfold(sketch.arena, input.program, &input.sigma, ONE_STEP, &mut self.paths);
        self.aim_at_paths(sketch, input, &for_step, true);
    }

    /// Aims others at a run of flat code from its start.
    pub fn aim_at_run(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, lanes: std::ops::Range<usize>) {
        let for_run: Vec<usize> = lanes.filter(|&lane| weights::AIMED_AT_RUN.has(lane)).collect();
        let program = sketch.arena.at_start(input.program);
        let start = sketch.arena.with_initial_values(&sketch.grammar.identity);
        self.unfolder.unfold(sketch.arena, program, &start, SHORT_RUN, &mut self.paths);
        self.aim_at_paths(sketch, input, &for_run, false);
    }

    /// Sends up to half of the states down a path each, and the rest to where some comparison turns.
    fn aim_at_paths(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, lanes: &[usize], may_go_far: bool) {
        let (before, after) = self.paths.list.split_at(sketch.below(self.paths.list.len()));
        let (on_paths, at_turns) = lanes.split_at(self.paths.list.len().min(lanes.len().div_ceil(2)));
        for (&lane, path) in on_paths.iter().zip(after.iter().chain(before)) {
            let search = if may_go_far { &mut self.far } else { &mut self.near };
            search.satisfy(sketch.arena, &mut sketch.choices, path.pc, input.state_mut(lane), MOVES_FOR_PATH);
        }
        let paths = &self.paths;
        let roots: Vec<Id> =
            paths.list.iter().flat_map(|path| paths.sigma(path).iter().copied().chain([path.pc])).collect();
        self.aim_at_turns(sketch, input, &roots, at_turns, may_go_far);
    }

    /// Aims some of these states at the comparisons in the `fun`s that the case's term calls.
    pub fn aim_at_term(&mut self, sketch: &mut Sketch<'_>, input: &mut Input, lanes: std::ops::Range<usize>) {
        if sketch.arena.mentions(input.term, &|head| matches!(head, Head::Call(_))) {
            let lanes: Vec<usize> = lanes.filter(|&lane| weights::AIMED_AT_TERM.has(lane)).collect();
            self.aim_at_turns(sketch, input, &[input.term], &lanes, false);
        }
    }

    fn aim_at_turns(
        &mut self,
        sketch: &mut Sketch<'_>,
        input: &mut Input,
        roots: &[Id],
        lanes: &[usize],
        may_go_far: bool,
    ) {
        let targets = comparisons(sketch.arena, roots);
        for &lane in lanes {
            let Some(target) = sketch.pick(&targets) else { return };
            let miss = sketch.draw(general::AIM_MISS);
            let search =
                if may_go_far && sketch.chance(weights::AIM_GOES_FAR) { &mut self.far } else { &mut self.near };
            search.land(sketch.arena, &mut sketch.choices, target, input.state_mut(lane), miss);
        }
    }
}

/// Those of numbers, in some terms and in the `fun`s that those call.
fn comparisons(arena: &mut Arena, roots: &[Id]) -> Vec<Id> {
    let mut roots: Vec<Id> = roots.iter().copied().filter(|&root| arena.size(root) > 1).collect();
    let mut found = Vec::new();
    for _ in 0..DEEPEST_CALL {
        let mut nodes = arena.subterms(&roots);
        found.extend(&nodes);
        nodes.retain(|&id| matches!(arena.head(id), Head::Call(_)));
        roots = nodes.into_iter().take(MOST_CALLS).map(|call| arena.inline(call)).collect();
    }
    found.retain(|&id| {
        matches!(arena.head(id), Head::Op(op) if op.is_comparison())
            && arena.sort(arena.operands(id)[0]) != Sort::Bool
            && arena.size(id) <= LARGEST_TARGET
    });
    // An unsigned comparison also turns where a side wraps round.
    for comparison in found.clone() {
        let sides = arena.args(comparison).to_vec();
        let is_unsigned = matches!(arena.head(comparison), Head::Op(Op::BvUlt | Op::BvUle));
        if let Some(&sum) =
            sides.iter().find(|&&side| is_unsigned && matches!(arena.head(side), Head::Op(Op::Add | Op::Sub)))
        {
            let zero = arena.zero(arena.sort(sum));
            found.push(arena.op(Op::Eq, &[sum, zero]));
        }
    }
    found
}

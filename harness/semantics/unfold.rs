//! All paths of a program within some bounds. Nothing is simplified or pruned, except in flat code or on request.

use super::{CUT, Config, MAX_NODES, Order, Successors, Symbolic, Walk};
use crate::simplify::Simplifier;
use crate::spec::LanguageDef;
use crate::term::{Arena, Id};
use std::convert::Infallible;

/// The nodes that one unfolding may add to the arena.
const MOST_NODES: usize = MAX_NODES / 4;

#[derive(Clone, Copy)]
pub struct Bounds {
    /// Rounds of loops along one path.
    pub unroll: u32,
    /// Steps in all. What is open when they run out is cut.
    pub steps: usize,
}

/// Why an unfolding stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfolded {
    /// Each path has ended, or has gone round more often than `unroll`.
    Whole,
    OutOfSteps,
    /// Its terms or one of its steps passed a limit.
    TooLarge,
}

/// A symbolic step: the derived one, or an engine's.
pub trait Stepper {
    /// What ends the whole unfolding.
    type Error;

    fn arena(&self) -> &Arena;

    /// The successors of a configuration, or `None` if the step is past a limit.
    fn step(&mut self, config: &Config) -> Result<Option<&Successors>, Self::Error>;
}

/// Fills `paths` with the end of each path from `root`. A cut path keeps its state. `walk` counts rounds.
pub fn unfold<S: Stepper>(
    stepper: &mut S,
    walk: &mut Walk<u32>,
    root: Config,
    bounds: Bounds,
    paths: &mut Successors,
) -> Result<Unfolded, S::Error> {
    let most_nodes = stepper.arena().node_count() + MOST_NODES;
    let mut steps_left = bounds.steps;
    let mut unfolded = Unfolded::Whole;
    paths.clear();
    walk.start(root, 0);
    while let Some((config, rounds)) = walk.next() {
        if stepper.arena().is_outcome(config.program) {
            paths.push_end(config.program, &config);
            continue;
        }
        if rounds <= bounds.unroll {
            if steps_left == 0 {
                unfolded = Unfolded::OutOfSteps;
            } else if stepper.arena().node_count() <= most_nodes
                && let Some(successors) = stepper.step(&config)?
            {
                steps_left -= 1;
                walk.fork(successors.list.iter().map(|next| (successors.config(next), rounds + u32::from(next.loops))));
                continue;
            } else {
                unfolded = Unfolded::TooLarge;
            }
        }
        paths.push_end(CUT, &config);
    }
    Ok(unfolded)
}

/// [`unfold`] under the derived step, depth first, with buffers that are used again.
pub struct Unfolder<'a> {
    symbolic: Symbolic<'a>,
    simplifier: Simplifier,
    next: Successors,
    walk: Walk<u32>,
    folds: bool,
}

struct DerivedStepper<'s, 'a> {
    symbolic: &'s mut Symbolic<'a>,
    simplifier: &'s mut Simplifier,
    arena: &'s mut Arena,
    next: &'s mut Successors,
    folds: bool,
}

impl Stepper for DerivedStepper<'_, '_> {
    type Error = Infallible;

    fn arena(&self) -> &Arena {
        self.arena
    }

    fn step(&mut self, config: &Config) -> Result<Option<&Successors>, Infallible> {
        if self.symbolic.step_with(self.arena, self.simplifier, config, self.next).is_err() {
            return Ok(None);
        }
        if self.folds {
            self.simplify_step(config);
        }
        Ok(Some(self.next))
    }
}

impl DerivedStepper<'_, '_> {
    /// Every engine for flat code folds constants. One that did not would fork at each instruction that looks at its
    /// stack, and at each jump for every place to land on.
    fn simplify_step(&mut self, from: &Config) {
        for term in &mut self.next.sigmas {
            *term = self.simplifier.simplify(self.arena, *term);
        }
        self.next.list.retain_mut(|step| {
            step.guard = self.simplifier.simplify(self.arena, step.guard);
            step.pc = self.arena.and(from.pc, step.guard);
            step.guard != Id::FALSE
        });
    }
}

impl<'a> Unfolder<'a> {
    pub fn new(language: &'a LanguageDef) -> Unfolder<'a> {
        Unfolder {
            symbolic: Symbolic::new(language),
            simplifier: Simplifier::inlining(),
            next: Successors::default(),
            walk: Walk::new(Order::DepthFirst),
            folds: language.code.is_some(),
        }
    }

    /// One that simplifies after each step, and drops the paths that this shows to be infeasible.
    pub fn folding(language: &'a LanguageDef) -> Unfolder<'a> {
        Unfolder { folds: true, ..Unfolder::new(language) }
    }

    pub fn unfold(
        &mut self,
        arena: &mut Arena,
        program: Id,
        sigma: &[Id],
        bounds: Bounds,
        paths: &mut Successors,
    ) -> Unfolded {
        let Unfolder { symbolic, simplifier, next, .. } = self;
        simplifier.forget();
        let mut stepper = DerivedStepper { symbolic, simplifier, arena, next, folds: self.folds };
        let Ok(unfolded) = unfold(&mut stepper, &mut self.walk, Config::new(program, sigma, Id::TRUE), bounds, paths);
        unfolded
    }
}

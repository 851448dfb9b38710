//! Shrinking: from a failing case to a smallest one.
//!
//! It works on terms rather than on recorded choices, which often miss the minimum. An [`Editor`] proposes candidates,
//! and a [`Shrinker`] tries each in the failing state and in a batch of fresh ones, so that one request tells whether
//! the candidate fails at all.

mod beyond;
mod code;
mod editor;
mod everywhere;
mod general;
mod isolate;
mod language;
mod listed;
mod moves;
mod passes;
mod rebuild;
mod settle;
mod values;
mod variables;

pub use editor::Editor;
pub use general::General;
pub(super) use values::Rank;

use super::input::{Root, Simplicity};
use super::{Generator, Input, Parts};
use crate::term::{Arena, Head, Id};
use passes::Pass;
use rustc_hash::FxHashSet;

/// What tells the shrinker whether a case still fails.
pub trait Probe {
    fn arena(&mut self) -> &mut Arena;

    /// A state in which the case fails, if there is one. `None` also once the probe is spent.
    fn fails(&mut self, input: &Input) -> Option<usize>;

    /// Whether it would not even try a case, which then says nothing by passing.
    fn avoids(&mut self, _input: &Input) -> bool {
        false
    }

    fn spent(&self) -> bool;
}

/// The states in which a candidate is tried.
const LANES: usize = 48;
/// After a success among this many first candidates, a pass starts again from its first.
const CHEAP_TO_REPEAT: usize = 16;

pub struct Shrinker<'a, 'g> {
    editor: Editor<'g>,
    generator: &'a mut Generator<'g>,
    /// Candidates that have passed. Fresh states are the same each time, so they would pass again.
    pub passed: Passed,
}

pub type Passed = FxHashSet<Vec<Id>>;

/// A candidate of a pass that is simpler and still fails.
struct Improvement {
    input: Input,
    /// Among the candidates.
    place: usize,
}

impl<'a, 'g> Shrinker<'a, 'g> {
    pub fn new(generator: &'a mut Generator<'g>, parts: Parts) -> Self {
        let editor = Editor { language: generator.language, grammar: generator.grammar, parts };
        Shrinker { editor, generator, passed: FxHashSet::default() }
    }

    fn simplicity(&self, probe: &mut dyn Probe, input: &Input) -> Simplicity {
        input.simplicity(probe.arena(), self.editor.parts)
    }

    fn nodes(&self, probe: &mut dyn Probe, input: &Input) -> u64 {
        input.nodes(probe.arena(), self.editor.parts)
    }

    /// The count of nodes mostly decides, and is much cheaper than the whole order.
    fn is_simpler(&self, probe: &mut dyn Probe, input: &Input, than: &Simplicity) -> bool {
        let nodes = self.nodes(probe, input);
        nodes < than.nodes || (nodes == than.nodes && self.simplicity(probe, input) < *than)
    }

    /// What tells one candidate from another: its terms, and the variables that σ changes or that are concrete.
    fn key(&self, arena: &Arena, candidate: &Input) -> Vec<Id> {
        let mut key = candidate.terms(arena, self.editor.parts);
        for root in candidate.roots(arena, self.editor.parts) {
            if let Root::Sigma(var) = root {
                key.push(self.editor.grammar.identity[var]);
            }
        }
        key.extend(candidate.concrete_in(self.editor.parts).iter().map(|&var| self.editor.grammar.identity[var]));
        key
    }

    /// The candidate with a state in which it fails, if it is legal and fails.
    pub fn attempt(&mut self, probe: &mut dyn Probe, mut candidate: Input, before: &Input) -> Option<Input> {
        let arena = probe.arena();
        let key = self.key(arena, &candidate);
        if self.passed.contains(&key) || !self.editor.is_legal(arena, &candidate, before) {
            return None;
        }
        let mark = arena.mark();
        let subterms = self.editor.sites(arena, &candidate).into_iter().map(|site| site.id);
        let literals: Vec<Id> = subterms.filter(|&id| arena.head(id) == Head::Lit).collect();
        self.generator.add_states(arena, &mut candidate, self.editor.parts, &literals, LANES);
        let Some(lane) = probe.fails(&candidate) else {
            probe.arena().rollback(mark);
            self.passed.insert(key);
            return None;
        };
        Some(candidate.only(lane))
    }

    /// Applies the passes until none makes the case simpler.
    pub fn descend(&mut self, probe: &mut dyn Probe, input: Input) -> Input {
        let input = self.isolate(probe, input);
        self.apply(probe, input, Pass::ALL)
    }

    /// As [`Shrinker::descend`], with only the passes that build nothing new, and so seldom lead to another bug.
    pub fn take_away(&mut self, probe: &mut dyn Probe, input: Input) -> Input {
        let input = self.isolate(probe, input);
        self.apply(probe, input, Pass::TAKING_AWAY)
    }

    /// The case in other forms, simpler or not: some steps later, or with its terms in other places.
    pub fn rephrasings(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        self.editor.candidates(arena, input, Pass::Move)
    }

    fn apply(&mut self, probe: &mut dyn Probe, mut best: Input, passes: &[Pass]) -> Input {
        let mut idle_passes = 0;
        for &pass in passes.iter().cycle() {
            if idle_passes == passes.len() || probe.spent() {
                break;
            }
            idle_passes += 1;
            let mut from = 0;
            while let Some(Improvement { input, place }) = self.improve(probe, &best, pass, from) {
                best = input;
                idle_passes = 0;
                // The list is made anew, and what came before that place in it has just been tried.
                from = if place < CHEAP_TO_REPEAT { 0 } else { place / 2 };
            }
        }
        best
    }

    /// The first improvement that a pass proposes, from this place among its candidates on.
    fn improve(&mut self, probe: &mut dyn Probe, best: &Input, pass: Pass, from: usize) -> Option<Improvement> {
        let simplicity = self.simplicity(probe, best);
        let candidates = self.editor.candidates(probe.arena(), best, pass);
        for (place, candidate) in candidates.into_iter().enumerate().skip(from) {
            if probe.spent() {
                return None;
            }
            if self.is_simpler(probe, &candidate, &simplicity)
                && let Some(input) = self.attempt(probe, candidate, best)
            {
                return Some(Improvement { input, place });
            }
        }
        None
    }
}

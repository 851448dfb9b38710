//! Running one case in the spec and in a mutant, and shrinking a case on which they differ.

use super::sets::Results;
use super::site::Site;
use super::tell::Distinction;
use crate::case::{Generator, Input, Parts, Probe, Shrinker, Start};
use crate::semantics::{CHECK_FUEL, Concrete, Halt, Limit};
use crate::spec::LanguageDef;
use crate::term::{Arena, Exporter, Head, Id, Importer, Val, Word};
use std::ops::ControlFlow;

/// Those in which a program that chooses is compared.
const CHOOSING_STATES: usize = 4;
/// The most candidates in shrinking.
const MAX_CANDIDATES: usize = 4000;
/// Those of them that look beyond a local minimum.
const WANDERINGS: usize = 600;
/// The fuel of the original's run.
const FUEL: u64 = CHECK_FUEL / 4;
/// What is endless from this many states mostly is from the rest, which then get little fuel.
const ENDLESS_STATES: usize = 2;
const LITTLE_FUEL: u64 = CHECK_FUEL / 32;
/// The mutant gets this many times the original's fuel.
const MUTANT_SLACK: u64 = 16;

/// How a run ended, in terms that belong to no arena. A value past the limits is `None`.
#[derive(PartialEq)]
pub struct Finish {
    pub outcome: Head,
    pub values: Vec<Option<Val>>,
}

/// A state from which one version ends, and the other does not end so.
pub struct Divergence {
    pub lane: usize,
    /// `None` if it is proved never to end.
    pub original: Option<Finish>,
    /// `None` if it did not end with the fuel that it had.
    pub mutant: Option<Finish>,
    /// In place of those, if the program chooses: the results of the original, and of the mutant.
    pub sets: Option<[Results; 2]>,
}

/// Which runs of the original are compared with the mutant's.
#[derive(Clone, Copy, PartialEq)]
pub enum Sought {
    Ending,
    Endless,
    Either,
}

/// One of the two languages. They declare the same names, but their rules are terms of different arenas.
pub struct Version<'a> {
    pub arena: Arena,
    pub concrete: Concrete<'a>,
}

impl Version<'_> {
    pub fn values(&self, state: &[Word]) -> Vec<Option<Val>> {
        state.iter().zip(self.arena.vars()).map(|(&word, var)| self.arena.heap.unpack(word, var.sort)).collect()
    }

    fn state(&mut self, values: Vec<Option<Val>>) -> Option<Vec<Word>> {
        values.into_iter().map(|value| Some(self.arena.heap.pack(value?))).collect()
    }

    /// How the run ends, and whether one of its steps passes `test`.
    fn run(
        &mut self,
        program: Id,
        state: &[Word],
        fuel: u64,
        test: impl Fn(&Concrete<'_>) -> bool,
    ) -> (Result<Id, Halt>, bool) {
        let mut passed = false;
        let run = self.concrete.run_observed(&mut self.arena, program, state, fuel, &mut |step, _, _| {
            passed |= test(step);
            ControlFlow::Continue(())
        });
        (run.end, passed)
    }

    /// That of the last run.
    fn finish(&self, outcome: Id) -> Finish {
        self.finish_at(outcome, self.concrete.state())
    }

    pub fn finish_at(&self, outcome: Id, state: &[Word]) -> Finish {
        Finish { outcome: self.arena.head(outcome), values: self.values(state) }
    }
}

pub struct Versions<'a> {
    pub original: Version<'a>,
    mutant: Version<'a>,
    site: &'a Site,
    pub sought: Sought,
    /// Set when a run that is compared comes by the fault.
    pub met_site: bool,
    /// Set when a run of the mutant meets an undefined operation.
    pub met_undefined: bool,
    /// How many more the shrinker may try.
    candidates: usize,
}

impl<'a> Versions<'a> {
    /// `arena` is the one in which cases of `original` are made.
    pub fn new(original: &'a LanguageDef, arena: Arena, mutant: &'a LanguageDef, site: &'a Site) -> Versions<'a> {
        Versions {
            original: Version { arena, concrete: Concrete::new(original) },
            mutant: Version { arena: mutant.arena.clone(), concrete: Concrete::new(mutant) },
            site,
            sought: Sought::Either,
            met_site: false,
            met_undefined: false,
            candidates: 0,
        }
    }

    pub fn differ(&mut self, input: &Input) -> Option<Divergence> {
        if !self.original.concrete.language.is_source(&self.original.arena, input.program) {
            return None;
        }
        let term = Exporter::default().term(&self.original.arena, input.program);
        let mark = self.mutant.arena.mark();
        let program = Importer::default().term(&mut self.mutant.arena, &term).ok()?;
        let input = self.started(input);
        let chooses = self.original.concrete.language.chooses(&self.original.arena, input.program)
            || self.mutant.concrete.language.chooses(&self.mutant.arena, program);
        let divergence =
            if chooses { self.first_other_set(&input, program) } else { self.first_divergence(&input, program) };
        self.mutant.arena.rollback(mark);
        divergence
    }

    /// Hidden variables start as in a claim, so that no example needs a state that no program can bring about.
    pub fn started(&mut self, input: &Input) -> Input {
        let mut started = input.clone();
        started.start(&mut self.original.arena, Start::Claim);
        started
    }

    /// `program` is that of `input`, in the mutant's arena.
    fn first_divergence(&mut self, input: &Input, program: Id) -> Option<Divergence> {
        let is_in_program = self.site.is_in_program(&self.original.arena, input.program);
        let mut endless = 0;
        for lane in 0..input.lanes {
            let fuel = if endless < ENDLESS_STATES { FUEL } else { LITTLE_FUEL };
            let (end, is_in_run) =
                self.original.run(input.program, input.state(lane), fuel, |step| self.site.is_in_step(&step.applied));
            endless += usize::from(end.is_err());
            let original = match end {
                Ok(outcome) if self.sought != Sought::Endless => Some(self.original.finish(outcome)),
                Err(Halt::Limit(Limit::Cycle)) if self.sought != Sought::Ending => None,
                Ok(_) | Err(_) => continue,
            };
            let Some(state) = self.mutant.state(self.original.values(input.state(lane))) else { continue };
            let (end, is_undefined) =
                self.mutant.run(program, &state, MUTANT_SLACK * fuel, |step| step.undefined().is_some());
            let mutant = end.ok().map(|outcome| self.mutant.finish(outcome));
            self.met_undefined |= is_undefined;
            self.met_site |= is_in_program || is_in_run;
            if mutant != original {
                return Some(Divergence { lane, original, mutant, sets: None });
            }
        }
        None
    }

    /// As [`Versions::first_divergence`], for a program that chooses. Only results that end are compared.
    fn first_other_set(&mut self, input: &Input, program: Id) -> Option<Divergence> {
        let states = if self.sought == Sought::Endless { 0 } else { input.lanes.min(CHOOSING_STATES) };
        for lane in 0..states {
            let mut meets_site = self.site.is_in_program(&self.original.arena, input.program);
            let original = self
                .original
                .results(input.program, input.state(lane), |rules| meets_site |= self.site.is_in_step(rules))?;
            let state = self.mutant.state(self.original.values(input.state(lane)))?;
            let mutant = self.mutant.results(program, &state, |_| {})?;
            self.met_site |= meets_site;
            if !original.finishes.is_empty() && !original.is_like(&mutant) {
                return Some(Divergence { lane, original: None, mutant: None, sets: Some([original, mutant]) });
            }
        }
        None
    }

    /// Shrinks a divergence to one of the same kind.
    pub fn smallest(
        &mut self,
        generator: &mut Generator<'_>,
        input: &Input,
        found: &Divergence,
    ) -> Option<Distinction> {
        self.sought = if found.original.is_some() || found.sets.is_some() { Sought::Ending } else { Sought::Endless };
        let shrunk = self.shrink(generator, input.only(found.lane));
        self.describe(&shrunk)
    }

    fn shrink(&mut self, generator: &mut Generator<'_>, mut found: Input) -> Input {
        let parts = Parts { program: true, ..Parts::default() };
        found.restrict(self.arena(), parts);
        let mut shrinker = Shrinker::new(generator, parts);
        self.candidates = MAX_CANDIDATES;
        let found = shrinker.descend(self, found);
        let found = shrinker.search(self, found, WANDERINGS);
        self.candidates = MAX_CANDIDATES;
        shrinker.settle(self, found)
    }
}

impl Probe for Versions<'_> {
    fn arena(&mut self) -> &mut Arena {
        &mut self.original.arena
    }

    fn fails(&mut self, input: &Input) -> Option<usize> {
        self.candidates = self.candidates.checked_sub(1)?;
        Some(self.differ(input)?.lane)
    }

    fn spent(&self) -> bool {
        self.candidates == 0
    }
}

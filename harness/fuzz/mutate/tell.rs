//! Finding a smallest run that tells a mutant from the original.

use super::Fate;
use super::cases::Cases;
use super::edit::{self, TextEdit};
use super::site::Site;
use super::versions::{Divergence, Sought, Versions};
use crate::Spec;
use crate::cancel::Cancel;
use crate::case::{Generator, Input};
use crate::law::Law;
use crate::spec::Span;
use crate::term::Mark;

/// The search gets this many times the cases that the checks had, since what it misses is reported as harmless.
const EFFORT: u64 = 4;
/// With fewer cases than this that reach the fault, finding no difference says too little.
pub const LEAST_REACHED: u64 = 20;
/// The search goes on for up to this many times as long to get those cases.
const MOST_PROLONGED: u64 = 8;
/// The most runs that are tried in full after a mutant outlasts the fuel, which may only mean that it is slower.
const MAX_CONFIRMATIONS: usize = 4;

/// A run of the original that the mutant does not have.
#[derive(Clone, PartialEq, Eq)]
pub struct Distinction {
    pub program: String,
    /// The run, as what follows the label in an `example`. If it is endless, only its program and its start.
    pub run: String,
    /// It comes back to a configuration, and the mutant's ends. No example can say that.
    pub is_endless: bool,
}

/// The most cases of a search, if the checks had `checked`.
pub fn most_cases(checked: u64) -> u64 {
    checked.saturating_mul(EFFORT * MOST_PROLONGED)
}

/// The search for a run that tells one mutant from the original.
pub struct Telling<'a> {
    pub cases: &'a Cases<'a>,
    pub mutant: &'a Spec,
    pub site: Site,
    /// The cases that the checks had.
    pub checked: u64,
    pub cancel: &'a Cancel,
}

/// One pass through the cases.
struct Pass<'a> {
    telling: &'a Telling<'a>,
    generator: Generator<'a>,
    pair: Versions<'a>,
    empty: Mark,
    input: Input,
    /// That of the next case.
    number: u64,
    /// How many cases have come by the fault.
    reached: u64,
}

impl<'a> Pass<'a> {
    fn new(telling: &'a Telling<'a>) -> Pass<'a> {
        let Cases { spec, grammar, .. } = telling.cases;
        Pass {
            telling,
            generator: Generator::new(&spec.0, grammar),
            pair: Versions::new(&spec.0, grammar.arena.clone(), &telling.mutant.0, &telling.site),
            empty: grammar.arena.mark(),
            input: Input::default(),
            number: 0,
            reached: 0,
        }
    }

    /// Goes on to the next case on which the two differ, which is then `input`.
    fn next_divergence(&mut self) -> Option<Divergence> {
        let Telling { cases, site, .. } = self.telling;
        while !self.is_over() {
            let arena = &mut self.pair.original.arena;
            arena.rollback(self.empty);
            let is_relevant = cases.make_if_with(&site.heads, self.number, &mut self.generator, arena, &mut self.input);
            self.number += 1;
            if !is_relevant {
                continue;
            }
            self.pair.met_site = false;
            let divergence = self.pair.differ(&self.input);
            self.reached += u64::from(self.pair.met_site);
            if divergence.is_some() {
                return divergence;
            }
        }
        None
    }

    fn is_over(&self) -> bool {
        let checked = self.telling.checked;
        let is_enough = self.number >= checked.saturating_mul(EFFORT) && self.has_reached_enough();
        is_enough || self.number >= most_cases(checked) || self.telling.cancel.is_set()
    }

    fn has_reached_enough(&self) -> bool {
        self.reached >= LEAST_REACHED || self.telling.site.is_out_of_reach()
    }
}

impl Telling<'_> {
    /// Whether the mutant runs as the original does in every case, and meets no undefined operation.
    pub fn finds_no_trace(&self) -> bool {
        let mut pass = Pass::new(self);
        pass.next_divergence().is_none() && pass.has_reached_enough() && !pass.pair.met_undefined
    }

    /// A run that ends is preferred, and is confirmed as an example: it passes in the original, and fails in the mutant.
    pub fn fate(&self) -> Fate {
        let mut pass = Pass::new(self);
        let mut endless = None;
        let mut unconfirmed = 0;
        while unconfirmed < MAX_CONFIRMATIONS
            && let Some(divergence) = pass.next_divergence()
        {
            match pass.pair.smallest(&mut pass.generator, &pass.input, &divergence) {
                Some(found) if found.is_endless => endless = Some(found),
                Some(found) if self.is_confirmed(&found) => return Fate::Survived(found),
                Some(_) => unconfirmed += 1,
                None => {}
            }
            pass.pair.sought = if endless.is_none() { Sought::Either } else { Sought::Ending };
        }
        // Runs that could not be confirmed have ended the search, and more cases would not lengthen it.
        let is_searched = pass.has_reached_enough() || unconfirmed == MAX_CONFIRMATIONS;
        match endless {
            Some(found) => Fate::Survived(found),
            None if is_searched => Fate::Alike,
            None => Fate::BarelyTried { reached: pass.reached },
        }
    }

    fn is_confirmed(&self, found: &Distinction) -> bool {
        self.passes(self.cases.spec, found) == Some(true) && self.passes(self.mutant, found) == Some(false)
    }

    /// Whether the spec's examples pass once this one is pasted in. `None` if it does not read.
    fn passes(&self, spec: &Spec, distinction: &Distinction) -> Option<bool> {
        let end = spec.0.sources[0].text.len() as u32;
        let text = format!("\nexample told-apart-by-this-0: {}", distinction.run);
        let spec = edit::apply(&spec.0, &[TextEdit { span: Span { file: 0, start: end, end }, text }])?;
        let check = crate::check(&spec).laws([Law::Example.name()]).cases(1).jobs(1).cancel(self.cancel.clone());
        Some(check.execute().ok()?.findings().is_empty())
    }
}

//! Finding a smallest run that tells a mutant from the original.

use super::Fate;
use super::edit::{self, TextEdit};
use super::sets::Results;
use super::site::Site;
use crate::Spec;
use crate::cancel::Cancel;
use crate::case::{Generator, Grammar, Input, Parts, Probe, Shrinker, Start};
use crate::law::Law;
use crate::semantics::{CHECK_FUEL, Concrete, Halt, Limit};
use crate::spec::Span;
use crate::term::{Arena, Exporter, Head, Id, Importer, Val, Word};
use std::ops::ControlFlow;

const LANES: usize = 16;
/// Those in which a program that chooses is compared.
const CHOOSING_STATES: usize = 4;
/// The search gets this many times the cases that the checks had, since what it misses is reported as harmless.
const EFFORT: u64 = 4;
/// With fewer cases than this that reach the fault, finding no difference says too little.
pub const LEAST_REACHED: u64 = 20;
/// The search goes on for up to this many times as long to get those cases.
const MOST_PROLONGED: u64 = 8;
/// The most candidates in shrinking.
const MAX_CANDIDATES: usize = 4000;
/// Those of them that look beyond a local minimum.
const WANDERINGS: usize = 600;
/// The most runs that are tried in full after a mutant outlasts the fuel, which may only mean that it is slower.
const MAX_CONFIRMATIONS: usize = 4;
/// The fuel of the original's run.
const FUEL: u64 = CHECK_FUEL / 4;
/// What is endless from this many states mostly is from the rest, which then get little fuel.
const ENDLESS_STATES: usize = 2;
const LITTLE_FUEL: u64 = CHECK_FUEL / 32;
/// The mutant gets this many times the original's fuel.
const MUTANT_SLACK: u64 = 16;

/// A run of the original that the mutant does not have.
#[derive(Clone, PartialEq, Eq)]
pub struct Distinction {
    pub program: String,
    /// The run, as what follows the label in an `example`. If it is endless, only its program and its start.
    pub run: String,
    /// It comes back to a configuration, and the mutant's ends. No example can say that.
    pub is_endless: bool,
}

/// The search for a run that tells one mutant from the original.
pub struct Telling<'a> {
    pub original: &'a Spec,
    pub mutant: &'a Spec,
    pub site: Site,
    pub seed: u64,
    /// Those that the checks had.
    pub cases: u64,
    pub cancel: &'a Cancel,
}

impl Telling<'_> {
    /// A run that ends is preferred, and is confirmed as an example: it passes in the original, and fails in the mutant.
    pub fn fate(&self) -> Fate {
        let grammar = Grammar::new(&self.original.0, self.original.0.arena.clone());
        let mut generator = Generator::new(&self.original.0, &grammar);
        let mut pair = Versions {
            original: Version { arena: grammar.arena.clone(), concrete: Concrete::new(&self.original.0) },
            mutant: Version { arena: self.mutant.0.arena.clone(), concrete: Concrete::new(&self.mutant.0) },
            site: &self.site,
            sought: Sought::Either,
            met_site: false,
            candidates: 0,
        };
        let mark = grammar.arena.mark();
        let mut input = Input::default();
        let mut endless = None;
        let mut reached = 0;
        let mut unconfirmed = 0;
        let usual_cases = self.cases.saturating_mul(EFFORT);
        for number in 0..usual_cases.saturating_mul(MOST_PROLONGED) {
            let is_enough = number >= usual_cases && self.is_enough(reached);
            if is_enough || unconfirmed == MAX_CONFIRMATIONS || self.cancel.is_set() {
                break;
            }
            pair.arena().rollback(mark);
            self.generate(&mut generator, pair.arena(), number, &mut input);
            pair.sought = if endless.is_none() { Sought::Either } else { Sought::Ending };
            pair.met_site = false;
            let divergence = pair.differ(&input);
            reached += u64::from(pair.met_site);
            let Some(divergence) = divergence else { continue };
            match pair.smallest(&mut generator, &input, &divergence) {
                Some(found) if found.is_endless => endless = Some(found),
                Some(found) if self.is_confirmed(&found) => return Fate::Survived(found),
                Some(_) => unconfirmed += 1,
                None => {}
            }
        }
        // Runs that could not be confirmed have ended the search, and more cases would not lengthen it.
        let is_searched = self.is_enough(reached) || unconfirmed == MAX_CONFIRMATIONS;
        match endless {
            Some(found) => Fate::Survived(found),
            None if is_searched => Fate::Alike,
            None => Fate::BarelyTried { reached },
        }
    }

    fn is_enough(&self, reached: u64) -> bool {
        reached >= LEAST_REACHED || self.site.is_out_of_reach()
    }

    fn generate(&self, generator: &mut Generator<'_>, arena: &mut Arena, number: u64, input: &mut Input) {
        generator.case(arena, self.seed, number, LANES, input);
        // A rule for one outcome inside one operator is rare at random, and soon met among all small programs.
        if number % 2 == 1
            && self.original.0.code.is_none()
            && let Some(small) = generator.enumeration.program(arena, number / 2)
        {
            input.program = self.original.0.confine(arena, small);
        }
        input.program = arena.at_start(input.program);
    }

    fn is_confirmed(&self, found: &Distinction) -> bool {
        self.passes(self.original, found) == Some(true) && self.passes(self.mutant, found) == Some(false)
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

/// How a run ended, in terms that belong to no arena. A value past the limits is `None`.
#[derive(PartialEq)]
pub(super) struct Finish {
    pub outcome: Head,
    pub values: Vec<Option<Val>>,
}

/// A state from which one version ends, and the other does not end so.
struct Divergence {
    lane: usize,
    /// `None` if it is proved never to end.
    original: Option<Finish>,
    /// `None` if it did not end with the fuel that it had.
    mutant: Option<Finish>,
    /// In place of those, if the program chooses: the results of the original, and of the mutant.
    sets: Option<[Results; 2]>,
}

/// Which runs of the original are compared with the mutant's.
#[derive(Clone, Copy, PartialEq)]
enum Sought {
    Ending,
    Endless,
    Either,
}

/// One of the two languages. They declare the same names, but their rules are terms of different arenas.
pub(super) struct Version<'a> {
    pub arena: Arena,
    pub concrete: Concrete<'a>,
}

impl Version<'_> {
    fn values(&self, state: &[Word]) -> Vec<Option<Val>> {
        state.iter().zip(self.arena.vars()).map(|(&word, var)| self.arena.heap.unpack(word, var.sort)).collect()
    }

    fn state(&mut self, values: Vec<Option<Val>>) -> Option<Vec<Word>> {
        values.into_iter().map(|value| Some(self.arena.heap.pack(value?))).collect()
    }

    fn run(&mut self, program: Id, state: &[Word], fuel: u64) -> Option<Finish> {
        let outcome = self.concrete.run(&mut self.arena, program, state, fuel).end.ok()?;
        Some(self.finish(outcome))
    }

    /// That of the last run.
    fn finish(&self, outcome: Id) -> Finish {
        self.finish_at(outcome, self.concrete.state())
    }

    pub fn finish_at(&self, outcome: Id, state: &[Word]) -> Finish {
        Finish { outcome: self.arena.head(outcome), values: self.values(state) }
    }
}

struct Versions<'a> {
    original: Version<'a>,
    mutant: Version<'a>,
    site: &'a Site,
    sought: Sought,
    /// Set when a run that is compared comes by the fault.
    met_site: bool,
    /// How many more the shrinker may try.
    candidates: usize,
}

impl Versions<'_> {
    fn differ(&mut self, input: &Input) -> Option<Divergence> {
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
    fn started(&mut self, input: &Input) -> Input {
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
            let (end, is_in_run) = self.run_original(input.program, input.state(lane), fuel);
            endless += usize::from(end.is_err());
            let original = match end {
                Ok(outcome) if self.sought != Sought::Endless => Some(self.original.finish(outcome)),
                Err(Halt::Limit(Limit::Cycle)) if self.sought != Sought::Ending => None,
                Ok(_) | Err(_) => continue,
            };
            let Some(state) = self.mutant.state(self.original.values(input.state(lane))) else { continue };
            let mutant = self.mutant.run(program, &state, MUTANT_SLACK * fuel);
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

    /// How the run ends, and whether one of its steps comes by the fault.
    fn run_original(&mut self, program: Id, state: &[Word], fuel: u64) -> (Result<Id, Halt>, bool) {
        let Version { arena, concrete } = &mut self.original;
        let mut meets_site = false;
        let run = concrete.run_observed(arena, program, state, fuel, &mut |step, _, _| {
            meets_site |= self.site.is_in_step(&step.applied);
            ControlFlow::Continue(())
        });
        (run.end, meets_site)
    }

    /// Shrinks a divergence to one of the same kind.
    fn smallest(&mut self, generator: &mut Generator<'_>, input: &Input, found: &Divergence) -> Option<Distinction> {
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

    /// States what the program names and what the mutant gets wrong, and from the start whatever is not the default.
    fn describe(&mut self, input: &Input) -> Option<Distinction> {
        let input = &self.started(input);
        let Divergence { lane, original, mutant, sets } = self.differ(input)?;
        let varied =
            if sets.is_some() { self.original.varied_results(input.program, input.state(lane)) } else { Vec::new() };
        let arena = &self.original.arena;
        let starts = self.original.values(input.state(lane));
        let is_set = |var: usize| starts[var] != Some(arena.vars()[var].default_value());
        let is_named = |var: usize| arena.mentions(input.program, &|head| head == Head::Var(var as u32));

        let program = self.original.concrete.language.show(arena, input.program);
        let mut run = format!("\"{program}\"");
        if let Some(state) = show_state(arena, &starts, is_set) {
            run += &format!(" from {state}");
        }
        if let Some([original, mutant]) = sets {
            run += &format!(" ends {}", original.endings(arena, &mutant, &varied));
            return Some(Distinction { program, run, is_endless: false });
        }
        let Some(original) = original else { return Some(Distinction { program, run, is_endless: true }) };
        let is_wrong = |var: usize| mutant.as_ref().is_some_and(|mutant| mutant.values[var] != original.values[var]);
        run += &format!(" ends {}", arena.name(original.outcome));
        if let Some(state) = show_state(arena, &original.values, |var| is_named(var) || is_wrong(var)) {
            run += &format!(" {state}");
        }
        Some(Distinction { program, run, is_endless: false })
    }
}

/// The variables that `is_shown` picks, as a spec writes a state. `None` if there are none.
pub(super) fn show_state(arena: &Arena, values: &[Option<Val>], is_shown: impl Fn(usize) -> bool) -> Option<String> {
    let entry = |var: usize| Some(format!("{}: {}", arena.vars()[var].name, values[var].as_ref()?));
    let entries: Vec<String> = (0..values.len()).filter(|&var| is_shown(var)).filter_map(entry).collect();
    (!entries.is_empty()).then(|| format!("{{{}}}", entries.join(", ")))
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

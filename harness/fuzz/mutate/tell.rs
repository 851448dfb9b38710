//! Finding a smallest run that tells a mutant from the original.

use super::edit::{self, TextEdit};
use crate::Spec;
use crate::case::{Generator, Grammar, Input, Parts, Probe, Shrinker};
use crate::law::Law;
use crate::semantics::{CHECK_FUEL, Concrete};
use crate::spec::{LanguageDef, Span};
use crate::term::{Arena, Exporter, Head, Id, Importer, Val, Word};

const LANES: usize = 16;
/// The search gets this many times the cases that the checks had, since what it misses is reported as harmless.
const EFFORT: u64 = 4;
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
    /// What follows the label in an `example`.
    pub example: String,
}

/// A distinction that has been confirmed as an example: it passes in the original, and fails in the mutant.
pub fn tell(original: &Spec, mutant: &Spec, seed: u64, cases: u64) -> Option<Distinction> {
    let grammar = Grammar::new(&original.0, original.0.arena.clone(), None);
    let mut generator = Generator::new(&original.0, &grammar);
    let mut pair = Versions {
        original: Version { arena: grammar.arena.clone(), concrete: Concrete::new(&original.0) },
        mutant: Version { arena: mutant.0.arena.clone(), concrete: Concrete::new(&mutant.0) },
        candidates: 0,
    };
    let mark = grammar.arena.mark();
    let mut input = Input::default();
    let candidates = (0..cases.saturating_mul(EFFORT)).filter_map(|number| {
        pair.arena().rollback(mark);
        generator.case(pair.arena(), seed, number, LANES, &mut input);
        // A rule for one outcome inside one operator is rare at random, and soon met among all small programs.
        if number % 2 == 1
            && let Some(small) = generator.enumeration.program(pair.arena(), number / 2)
        {
            input.program = small;
        }
        let lane = pair.differ(&input)?.lane;
        let shrunk = pair.shrink(&mut generator, input.only(lane));
        pair.describe(&shrunk)
    });
    let is_confirmed =
        |found: &Distinction| passes(&original.0, found) == Some(true) && passes(&mutant.0, found) == Some(false);
    candidates.take(MAX_CONFIRMATIONS).find(is_confirmed)
}

/// Whether the language's examples pass once this one is pasted in. `None` if it does not read.
fn passes(language: &LanguageDef, distinction: &Distinction) -> Option<bool> {
    let end = language.sources[0].text.len() as u32;
    let text = format!("\nexample told-apart-by-this-0: {}", distinction.example);
    let spec = edit::apply(language, &[TextEdit { span: Span { file: 0, start: end, end }, text }])?;
    let report = crate::check(&spec).laws([Law::Example.name()]).cases(1).jobs(1).execute().ok()?;
    Some(report.findings().is_empty())
}

/// How a run ended, in terms that belong to no arena. A value past the limits is `None`.
#[derive(PartialEq)]
struct Finish {
    outcome: Head,
    values: Vec<Option<Val>>,
}

/// A state from which the original ends, and the mutant does not end so.
struct Divergence {
    lane: usize,
    original: Finish,
    mutant: Option<Finish>,
}

/// One of the two languages. They declare the same names, but their rules are terms of different arenas.
struct Version<'a> {
    arena: Arena,
    concrete: Concrete<'a>,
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
        Some(Finish { outcome: self.arena.head(outcome), values: self.values(self.concrete.state()) })
    }
}

struct Versions<'a> {
    original: Version<'a>,
    mutant: Version<'a>,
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
        let divergence = self.first_divergence(input, program);
        self.mutant.arena.rollback(mark);
        divergence
    }

    /// `program` is that of `input`, in the mutant's arena.
    fn first_divergence(&mut self, input: &Input, program: Id) -> Option<Divergence> {
        let mut endless = 0;
        for lane in 0..input.lanes {
            let fuel = if endless < ENDLESS_STATES { FUEL } else { LITTLE_FUEL };
            let ending = self.original.run(input.program, input.state(lane), fuel);
            endless += usize::from(ending.is_none());
            let Some(original) = ending else { continue };
            let Some(state) = self.mutant.state(self.original.values(input.state(lane))) else { continue };
            let mutant = self.mutant.run(program, &state, MUTANT_SLACK * fuel);
            if mutant.as_ref() != Some(&original) {
                return Some(Divergence { lane, original, mutant });
            }
        }
        None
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
        let Divergence { lane, original, mutant } = self.differ(input)?;
        let arena = &self.original.arena;
        let starts = self.original.values(input.state(lane));
        let is_set = |var: usize| starts[var] != Some(arena.vars()[var].default_value());
        let is_named = |var: usize| arena.mentions(input.program, &|head| head == Head::Var(var as u32));
        let is_wrong = |var: usize| mutant.as_ref().is_some_and(|mutant| mutant.values[var] != original.values[var]);

        let program = self.original.concrete.language.show(arena, input.program);
        let mut example = format!("\"{program}\"");
        if let Some(state) = show_state(arena, &starts, is_set) {
            example += &format!(" from {state}");
        }
        example += &format!(" ends {}", arena.name(original.outcome));
        if let Some(state) = show_state(arena, &original.values, |var| is_named(var) || is_wrong(var)) {
            example += &format!(" {state}");
        }
        Some(Distinction { program, example })
    }
}

/// The variables that `is_shown` picks, as a spec writes a state. `None` if there are none.
fn show_state(arena: &Arena, values: &[Option<Val>], is_shown: impl Fn(usize) -> bool) -> Option<String> {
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

//! Finding a smallest run that tells a mutant from the original.

use super::edited;
use crate::Spec;
use crate::case::{Generator, Grammar, Input, Parts, Probe, Shrinker};
use crate::semantics::{CHECK_FUEL, Concrete, Halt};
use crate::spec::{LanguageDef, Span, load_chain};
use crate::term::{Arena, Exporter, Head, Id, Importer, Val, Word};

const LANES: usize = 16;
/// The search gets this many times the cases that the checks had, since what it misses is reported as harmless.
const EFFORT: u64 = 4;
/// The most candidates in shrinking, and those of them that look beyond a local minimum.
const MAX_CANDIDATES: usize = 4000;
const WANDERINGS: usize = 600;
/// The most runs that are tried in full after a mutant outlasts the fuel, which may only mean that it is slower.
const MAX_CONFIRMATIONS: usize = 4;

/// A run of the original that the mutant does not have.
#[derive(Clone, PartialEq, Eq)]
pub struct Difference {
    pub program: String,
    /// What follows the label in an `example`.
    pub example: String,
}

/// How a run ended: the outcome's head, and the state.
type Ending = (Head, Vec<Option<Val>>);

/// One of the two languages. They declare the same names, but their rules are terms of different arenas.
struct Side<'a> {
    arena: Arena,
    concrete: Concrete<'a>,
}

impl Side<'_> {
    fn values(&self, state: &[Word]) -> Vec<Option<Val>> {
        state.iter().zip(self.arena.vars()).map(|(&word, var)| self.arena.heap.unpack(word, var.sort)).collect()
    }

    fn run(&mut self, program: Id, state: &[Word], fuel: u64) -> Result<Ending, Halt> {
        let outcome = self.concrete.run(&mut self.arena, program, state, fuel).end?;
        Ok((self.arena.head(outcome), self.values(self.concrete.state())))
    }
}

struct Pair<'a> {
    original: Side<'a>,
    mutant: Side<'a>,
    candidates: usize,
}

impl Pair<'_> {
    /// The first state from which the original ends and the mutant does not end so, with the two endings.
    fn differ(&mut self, input: &Input) -> Option<(usize, Ending, Option<Ending>)> {
        let Pair { original, mutant, .. } = self;
        if !original.concrete.language.is_source(&original.arena, input.program) {
            return None;
        }
        let (term, mark) = (Exporter::default().term(&original.arena, input.program), mutant.arena.mark());
        let program = Importer::default().term(&mut mutant.arena, &term).ok()?;
        let mut endless = 0;
        let found = (0..input.lanes).find_map(|lane| {
            // What is endless from two states mostly is from the rest.
            let fuel = if endless < 2 { CHECK_FUEL / 4 } else { CHECK_FUEL / 32 };
            let own = original.run(input.program, input.state(lane), fuel).inspect_err(|_| endless += 1).ok()?;
            let state = original.values(input.state(lane)).into_iter().map(|v| Some(mutant.arena.heap.pack(v?)));
            let state: Vec<Word> = state.collect::<Option<_>>()?;
            let other = mutant.run(program, &state, 16 * fuel).ok();
            (other.as_ref() != Some(&own)).then_some((lane, own, other))
        });
        mutant.arena.rollback(mark);
        found
    }

    /// States what the program names and what the mutant gets wrong, and from the start whatever is not the default.
    fn describe(&mut self, input: &Input) -> Option<Difference> {
        let (lane, (outcome, ends), other) = self.differ(input)?;
        let (arena, starts) = (&self.original.arena, self.original.values(input.state(lane)));
        let named = |var: usize| arena.mentions(input.program, &|head| head == Head::Var(var as u32));
        let list = |values: &[Option<Val>], shown: &dyn Fn(usize) -> bool| {
            let entry = |var: usize| Some(format!("{}: {}", arena.vars()[var].name, values[var].as_ref()?));
            let entries: Vec<String> = (0..values.len()).filter(|&var| shown(var)).filter_map(entry).collect();
            if entries.is_empty() { String::new() } else { format!(" {{{}}}", entries.join(", ")) }
        };
        let from = list(&starts, &|var| starts[var] != Some(arena.vars()[var].default_value()));
        let from = if from.is_empty() { from } else { format!(" from{from}") };
        let ends = list(&ends, &|var| named(var) || other.as_ref().is_some_and(|(_, other)| other[var] != ends[var]));
        let program = self.original.concrete.language.show(arena, input.program);
        Some(Difference { example: format!("\"{program}\"{from} ends {}{ends}", arena.name(outcome)), program })
    }
}

impl Probe for Pair<'_> {
    fn arena(&mut self) -> &mut Arena {
        &mut self.original.arena
    }

    fn fails(&mut self, input: &Input) -> Option<usize> {
        self.candidates = self.candidates.checked_sub(1)?;
        self.differ(input).map(|(lane, ..)| lane)
    }

    fn spent(&self) -> bool {
        self.candidates == 0
    }
}

/// Whether the language's examples pass once this one is pasted in. `None` if it does not read.
fn passes(language: &LanguageDef, difference: &Difference) -> Option<bool> {
    let end = language.sources[0].text.len() as u32;
    let line = format!("\nexample told-apart-by-this-0: {}", difference.example);
    let spec = load_chain(edited(language, &[(Span { file: 0, start: end, end }, line)])).spec().ok()?;
    let report = crate::check(&spec).laws(["example"]).cases(1).jobs(1).execute().ok()?;
    Some(report.findings().is_empty())
}

/// A difference that has been confirmed as an example: it passes in the original, and fails in the mutant.
pub fn tell(original: &Spec, mutant: &Spec, seed: u64, cases: u64) -> Option<Difference> {
    let grammar = Grammar::new(&original.0, original.0.arena.clone(), None);
    let mut generator = Generator::new(&original.0, &grammar);
    let mut pair = Pair {
        original: Side { arena: grammar.arena.clone(), concrete: Concrete::new(&original.0) },
        mutant: Side { arena: mutant.0.arena.clone(), concrete: Concrete::new(&mutant.0) },
        candidates: 0,
    };
    let (mark, mut input) = (grammar.arena.mark(), Input::default());
    let candidates = (0..cases.saturating_mul(EFFORT)).filter_map(|number| {
        pair.arena().rollback(mark);
        generator.case(pair.arena(), seed, number, LANES, &mut input);
        // A rule for one outcome inside one operator is rare at random, and soon met among all small programs.
        let small = (number % 2 == 1).then(|| generator.enumeration.program(pair.arena(), number / 2));
        input.program = small.flatten().unwrap_or(input.program);
        let mut found = input.only(pair.differ(&input)?.0);
        let parts = Parts { program: true, ..Parts::default() };
        found.restrict(pair.arena(), parts);
        pair.candidates = MAX_CANDIDATES;
        let mut shrinker = Shrinker::new(&mut generator, parts);
        let found = shrinker.descend(&mut pair, found);
        let found = shrinker.search(&mut pair, found, WANDERINGS);
        pair.candidates = MAX_CANDIDATES;
        let found = shrinker.settle(&mut pair, found);
        pair.describe(&found)
    });
    let confirmed =
        |found: &Difference| passes(&original.0, found) == Some(true) && passes(&mutant.0, found) == Some(false);
    candidates.take(MAX_CONFIRMATIONS).find(confirmed)
}

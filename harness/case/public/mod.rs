//! Syncrete's generator for other property-testing libraries. All three wrap the one generator.

#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
mod by_type;
#[cfg(feature = "proptest")]
mod strategy;

#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub use by_type::{CaseOf, Language};

use super::{Editor, Generator, Grammar, Input, Parts, Saved};
use crate::term::{Arena, Choices, Exporter, Importer, State, Term, Value};
use crate::{Error, Spec};
use std::fmt;
use std::sync::Arc;

const PARTS: Parts = Parts { program: true, sigma: true, pc: true, term: false, claim: false, concrete: false };
const LANES: usize = 16;
/// How large cases are, on the generator's scale from 0 to 256.
const GROWTH: usize = 64;

/// A source of [`Case`]s for one spec. With the feature `proptest` it is a `Strategy`.
#[derive(Clone)]
pub struct Cases {
    spec: Spec,
    grammar: Arc<Grammar>,
}

/// A program, a symbolic state, a path condition and some initial states. It displays as the text of a corpus case.
///
/// [`Check::case`](crate::Check::case) checks the laws on it.
#[derive(Clone)]
pub struct Case {
    source: Cases,
    program: Term,
    sigma: State,
    pc: Term,
    states: Vec<State<Value>>,
}

impl Cases {
    /// The generator for `spec`. It is an error if the language has no finite program.
    pub fn new(spec: &Spec) -> Result<Cases, Error> {
        let grammar = Grammar::new(&spec.0, spec.0.arena.clone());
        if !grammar.has_programs() {
            return Err(Error::Usage(format!("no program of {} can be generated", spec.name())));
        }
        Ok(Cases { spec: spec.clone(), grammar: Arc::new(grammar) })
    }

    /// The case that a seed gives.
    pub fn sample(&self, seed: u64) -> Case {
        self.generate(Choices::seeded(seed, 0))
    }

    fn generate(&self, choices: Choices) -> Case {
        let mut arena = self.grammar.arena.clone();
        let mut input = Input::default();
        Generator::new(&self.spec.0, &self.grammar).case_from(&mut arena, choices, GROWTH, LANES, &mut input);
        self.export(&arena, &input)
    }

    fn export(&self, arena: &Arena, input: &Input) -> Case {
        let mut exporter = Exporter::default();
        Case {
            source: self.clone(),
            program: exporter.term(arena, input.program),
            sigma: exporter.sigma(arena, &input.sigma),
            pc: exporter.term(arena, input.pc),
            states: (0..input.lanes).map(|lane| exporter.state(arena, input.state(lane))).collect(),
        }
    }

    /// A case from a fuzzer's bytes. Each choice takes one or two, so a small change to them is one to the case.
    #[cfg(feature = "arbitrary")]
    pub fn arbitrary(&self, bytes: &mut arbitrary::Unstructured<'_>) -> arbitrary::Result<Case> {
        const MOST_BYTES: usize = 2048;
        // A choice is reduced by its bound, so the bytes are spread over the word to count for any bound.
        let spread = |pair: &[u8]| u64::from(pair[0]) * 0x0101_0101_0100_0101 + (u64::from(pair[pair.len() - 1]) << 16);
        let taken = bytes.bytes(bytes.len().min(MOST_BYTES))?;
        Ok(self.generate(Choices::replay(taken.chunks(2).map(spread).collect())))
    }
}

impl Case {
    /// The program. It may have run for some steps, and so hold internal operators.
    pub fn program(&self) -> &Term {
        &self.program
    }

    /// σ, with a term for every variable.
    pub fn sigma(&self) -> &State {
        &self.sigma
    }

    /// φ.
    pub fn pc(&self) -> &Term {
        &self.pc
    }

    /// The initial states. Some satisfy φ and some do not.
    pub fn states(&self) -> &[State<Value>] {
        &self.states
    }

    /// The case in an arena of its own spec or of one like it.
    pub(crate) fn import(&self, arena: &mut Arena) -> Result<Saved, String> {
        let mut importer = Importer::default();
        let program = importer.term(arena, &self.program)?;
        let mut input = Input::new(arena, program);
        input.pc = importer.term(arena, &self.pc)?;
        let own = self.sigma.iter().map(|(name, term)| (name, term.sort()));
        if !own.eq(arena.vars().iter().map(|var| (&*var.name, Some(var.sort)))) {
            return Err("it has other variables".into());
        }
        input.lanes = self.states.len();
        input.sigma = self.sigma.iter().map(|(_, term)| importer.term(arena, term)).collect::<Result<_, _>>()?;
        input.states =
            self.states.iter().flat_map(State::iter).map(|(_, value)| arena.heap.pack(value.0.clone())).collect();
        Ok(Saved { law: String::new(), input, parts: PARTS, history: Vec::new() })
    }

    /// Simpler cases, the boldest first. Following the first that still fails ends at a small one.
    pub fn shrink(&self) -> impl Iterator<Item = Case> + use<> {
        let Cases { spec, grammar } = &self.source;
        let editor = Editor { language: &spec.0, grammar, parts: PARTS };
        let mut arena = grammar.arena.clone();
        let simpler = match self.import(&mut arena) {
            Ok(saved) => editor.simpler_cases(&mut arena, &saved.input),
            Err(_) => Vec::new(),
        };
        let source = self.source.clone();
        simpler.into_iter().map(move |input| source.export(&arena, &input))
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut arena = self.source.grammar.arena.clone();
        let saved = self.import(&mut arena).map_err(|_| fmt::Error)?;
        f.write_str(&saved.text(&self.source.spec.0, &mut arena, "").replacen("law: \n", "", 1))
    }
}

impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl fmt::Debug for Cases {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Cases({})", self.spec.name())
    }
}

//! Syncrete's generator for other property-testing libraries. All three wrap the one generator.

use super::{Editor, Generator, Grammar, Input, Parts, Pass, Saved};
use crate::semantics::{Successors, Symbolic};
use crate::term::{Arena, Choices, Exporter, Id, Importer, State, Term, Value};
use crate::{Error, Spec};
use std::fmt;
use std::sync::Arc;

const PARTS: Parts = Parts { program: true, sigma: true, pc: true, term: false, claim: false };
const LANES: usize = 16;
/// The configurations, and the statements, that shrinking looks ahead to.
const MOST_AHEAD: usize = 16;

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
        let grammar = Grammar::new(&spec.0, spec.0.arena.clone(), None);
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
        let (mut arena, mut input) = (self.grammar.arena.clone(), Input::default());
        Generator::new(&self.spec.0, &self.grammar).case_from(&mut arena, choices, 64, LANES, &mut input);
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
        let spread = |pair: &[u8]| u64::from(pair[0]) * 0x0101_0101_0100_0101 + (u64::from(pair[pair.len() - 1]) << 16);
        Ok(self.generate(Choices::replay(bytes.bytes(bytes.len().min(2048))?.chunks(2).map(spread).collect())))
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
        let mut input =
            Input { pc: importer.term(arena, &self.pc)?, lanes: self.states.len(), ..Input::new(arena, program) };
        if !self
            .sigma
            .iter()
            .map(|(name, term)| (name, term.sort()))
            .eq(arena.vars().iter().map(|var| (&*var.name, Some(var.sort))))
        {
            return Err("it has other variables".into());
        }
        input.sigma = self.sigma.iter().map(|(_, term)| importer.term(arena, term)).collect::<Result<_, _>>()?;
        input.states =
            self.states.iter().flat_map(State::iter).map(|(_, value)| arena.heap.pack(value.0.clone())).collect();
        Ok(Saved { law: String::new(), input, parts: PARTS, history: Vec::new() })
    }

    /// Simpler cases, the boldest first. Following the first that still fails ends at a small one.
    pub fn shrink(&self) -> impl Iterator<Item = Case> + use<> {
        let Cases { spec, grammar } = &self.source;
        let (editor, mut arena) = (Editor { language: &spec.0, grammar, parts: PARTS }, grammar.arena.clone());
        let mut simpler = Vec::new();
        if let Ok(Saved { input, .. }) = self.import(&mut arena) {
            let (first, simplicity) = (input.only(0), input.simplicity(&arena, PARTS));
            // The terms shrink while there are many states, since a smaller program may need another of them.
            let mut candidates = ahead(spec, &mut arena, &first);
            candidates.extend(Pass::ALL.into_iter().flat_map(|pass| editor.candidates(&mut arena, &first, pass)));
            for candidate in candidates {
                if candidate.simplicity(&arena, PARTS) < simplicity && editor.is_legal(&arena, &candidate, &input) {
                    let states = [&candidate.states, &input.states[candidate.states.len()..]].concat();
                    simpler.push(Input { states, lanes: input.lanes, ..candidate });
                }
            }
            match input.lanes {
                1 => simpler.extend(editor.simpler_states(&mut arena, &input)),
                lanes => simpler.extend((0..lanes).map(|lane| input.only(lane))),
            }
        }
        let source = self.source.clone();
        simpler.into_iter().map(move |input| source.export(&arena, &input))
    }
}

/// Each statement of a case's program with each σ that a run soon reaches. A bug that needs a loop to go round twice
/// shows in one statement with such a σ, and no single edit leads there.
fn ahead(spec: &Spec, arena: &mut Arena, input: &Input) -> Vec<Input> {
    let (mut symbolic, mut successors) = (Symbolic::new(&spec.0), Successors::default());
    let (mut reached, mut next) = (vec![(input.program, input.sigma.clone())], 0);
    while let Some((program, sigma)) = reached.get(next).cloned().filter(|_| reached.len() < MOST_AHEAD) {
        next += 1;
        if !arena.is_outcome(program) && symbolic.step(arena, program, &sigma, input.pc, &mut successors).is_ok() {
            reached.extend(successors.list.iter().map(|next| (next.program, successors.sigma(next).to_vec())));
        }
    }
    let mut sigmas: Vec<Vec<Id>> = Vec::new();
    for (_, sigma) in reached.into_iter().take(MOST_AHEAD) {
        sigmas.extend((sigma != input.sigma && !sigmas.contains(&sigma)).then_some(sigma));
    }
    let statements = arena.subterms(&[input.program]).into_iter().filter(|&id| arena.kind(id).is_none());
    let with = |program| sigmas.iter().map(move |sigma| Input { program, sigma: sigma.clone(), ..input.clone() });
    statements.take(MOST_AHEAD).flat_map(with).collect()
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

#[cfg(feature = "proptest")]
mod strategy {
    use super::{Case, Cases};
    use proptest::prelude::Rng;
    use proptest::strategy::{NewTree, Strategy, ValueTree};
    use proptest::test_runner::TestRunner;

    /// The last case that is known to fail, and the simpler one on trial.
    pub struct CaseTree {
        failing: Case,
        trial: Option<Case>,
        rest: Option<Box<dyn Iterator<Item = Case>>>,
    }

    impl Strategy for Cases {
        type Tree = CaseTree;
        type Value = Case;

        fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
            Ok(CaseTree { failing: self.sample(runner.rng().next_u64()), trial: None, rest: None })
        }
    }

    impl ValueTree for CaseTree {
        type Value = Case;

        fn current(&self) -> Case {
            self.trial.as_ref().unwrap_or(&self.failing).clone()
        }

        fn simplify(&mut self) -> bool {
            if let Some(trial) = self.trial.take() {
                (self.failing, self.rest) = (trial, None);
            }
            self.trial = self.rest.get_or_insert_with(|| Box::new(self.failing.shrink())).next();
            self.trial.is_some()
        }

        fn complicate(&mut self) -> bool {
            let was_on_trial = self.trial.is_some();
            self.trial = self.rest.as_mut().filter(|_| was_on_trial).and_then(Iterator::next);
            was_on_trial
        }
    }
}

/// Names a spec as a type, since quickcheck and `arbitrary` generate by type alone.
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub trait Language: 'static {
    /// The generator. Keep it in a `static`, so that the spec is read once.
    fn cases() -> &'static Cases;
}

/// A [`Case`] of the language `L`, as a quickcheck `Arbitrary` that shrinks and as an `arbitrary::Arbitrary`.
#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
pub struct CaseOf<L>(Case, std::marker::PhantomData<fn() -> L>);

#[cfg(any(feature = "quickcheck", feature = "arbitrary"))]
mod by_type {
    use super::{Case, CaseOf, Language};
    use std::marker::PhantomData;

    impl<L> std::ops::Deref for CaseOf<L> {
        type Target = Case;
        fn deref(&self) -> &Case {
            &self.0
        }
    }

    impl<L> Clone for CaseOf<L> {
        fn clone(&self) -> Self {
            CaseOf(self.0.clone(), PhantomData)
        }
    }

    impl<L> std::fmt::Debug for CaseOf<L> {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            self.0.fmt(f)
        }
    }

    #[cfg(feature = "quickcheck")]
    impl<L: Language> quickcheck::Arbitrary for CaseOf<L> {
        fn arbitrary(random: &mut quickcheck::Gen) -> Self {
            // quickcheck's own integers favour a few special values, which would make a few special cases.
            let bytes: Vec<u64> = (0..256).collect();
            let seed = (0..8).fold(0, |seed, _| seed << 8 | random.choose(&bytes).unwrap_or(&0));
            CaseOf(L::cases().sample(seed), PhantomData)
        }

        fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
            Box::new(self.0.shrink().map(|case| CaseOf(case, PhantomData)))
        }
    }

    #[cfg(feature = "arbitrary")]
    impl<'a, L: Language> arbitrary::Arbitrary<'a> for CaseOf<L> {
        fn arbitrary(bytes: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {
            Ok(CaseOf(L::cases().arbitrary(bytes)?, PhantomData))
        }
    }
}

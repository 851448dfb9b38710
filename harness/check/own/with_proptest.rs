//! Values from a proptest strategy.
//!
//! An input is the seed of a value tree, and then how often in a row the tree is simplified, how often complicated, how
//! often simplified again, and so on.

use super::source::{Answer, Input, MakeSource, Source};
use super::{OwnCheck, ProgramCheck, Sample, Semantics};
use crate::term::Choices;
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// A simple value comes from shrinking in which one candidate in so many is refused, by turns. An integer is halved
/// until that happens, so it ends at any magnitude, or at zero.
const REFUSED_EVERY: [usize; 4] = [3, 16, 64, 256];
const MOST_RANDOM_MOVES: usize = 1024;
/// No input that was written has more, and a tree need not ever stop.
const MOST_MOVES: u64 = 1 << 20;

impl<'a, S: Semantics> OwnCheck<'a, S> {
    /// Draws cases from a proptest strategy, and shrinks them as it does. `strategy` makes one for each thread.
    pub fn proptest<T>(mut self, strategy: impl Fn() -> T + Sync + 'a) -> Self
    where
        T: Strategy<Value = Sample<S>> + 'a,
    {
        self.samples.source = Some(source(strategy));
        self
    }
}

impl<'a, P, S> ProgramCheck<'a, P, S> {
    /// Draws programs and states from proptest strategies. The functions make one for each thread.
    pub fn proptest<T, U>(mut self, programs: impl Fn() -> T + Sync + 'a, states: impl Fn() -> U + Sync + 'a) -> Self
    where
        T: Strategy<Value = P> + 'a,
        U: Strategy<Value = S> + 'a,
    {
        self.plan.programs.source = Some(source(programs));
        self.plan.states.source = Some(source(states));
        self
    }
}

fn source<'a, T: Strategy + 'a>(strategy: impl Fn() -> T + Sync + 'a) -> MakeSource<'a, T::Value> {
    Box::new(move || {
        let config = Config { failure_persistence: None, ..Config::default() };
        Box::new(FromStrategy { strategy: strategy(), config })
    })
}

struct FromStrategy<T> {
    strategy: T,
    config: Config,
}

/// A value tree, and the input that leads to where it is.
struct Cursor<T> {
    tree: T,
    input: Input,
}

impl<T: ValueTree> Cursor<T> {
    /// Simplifies or complicates the tree, and says whether it has moved.
    fn go(&mut self, simpler: bool) -> bool {
        let has_moved = if simpler { self.tree.simplify() } else { self.tree.complicate() };
        if has_moved {
            // The counts of simplifications are at the odd places.
            while self.input.len() == 1 || self.input.len().is_multiple_of(2) != simpler {
                self.input.push(0);
            }
            let last = self.input.len() - 1;
            self.input[last] += 1;
        }
        has_moved
    }
}

impl<T: Strategy> FromStrategy<T> {
    fn cursor(&self, input: &[u64]) -> Option<Cursor<T::Tree>> {
        let (seed, counts) = input.split_first()?;
        if counts.iter().fold(0u64, |sum, &count| sum.saturating_add(count)) > MOST_MOVES {
            return None;
        }
        // ChaCha takes 32 bytes.
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
        let tree = self.strategy.new_tree(&mut TestRunner::new_with_rng(self.config.clone(), random)).ok()?;
        let mut cursor = Cursor { tree, input: vec![*seed] };
        moves(counts).all(|simpler| cursor.go(simpler)).then_some(cursor)
    }
}

/// For each move, whether it simplifies.
fn moves(counts: &[u64]) -> impl Iterator<Item = bool> {
    counts.iter().enumerate().flat_map(|(place, &count)| (0..count).map(move |_| place % 2 == 0))
}

impl<T: Strategy> Source<T::Value> for FromStrategy<T> {
    fn library(&self) -> &'static str {
        "proptest"
    }

    fn draw(&self, seed: u64, _number: u64) -> Option<(T::Value, Input)> {
        Some((self.build(&[seed])?, vec![seed]))
    }

    fn draw_simple(&self, seed: u64, number: u64) -> Option<(T::Value, Input)> {
        let mut choices = Choices::seeded(seed, 0);
        let refused_every = REFUSED_EVERY[number as usize % REFUSED_EVERY.len()];
        let mut cursor = self.cursor(&[seed])?;
        let mut simpler = true;
        for _ in 0..MOST_RANDOM_MOVES {
            if !cursor.go(simpler) {
                // A move that fails may still change the tree, so the value is built from the moves that did not.
                break;
            }
            simpler = !choices.chance(1, refused_every);
        }
        Some((self.build(&cursor.input)?, cursor.input))
    }

    fn build(&self, input: &[u64]) -> Option<T::Value> {
        Some(self.cursor(input)?.tree.current())
    }

    fn shrink(&self, input: &[u64], offer: &mut dyn FnMut(T::Value, Input) -> Answer) {
        let Some(mut cursor) = input.get(..1).and_then(|seed| self.cursor(seed)) else { return };
        let mut answer = Answer::Kept;
        // A tree never returns to a part that it has done with. So what was refused on the way to `input`, at random or
        // in other states, is offered again, and the first that is kept now is the place to go on from.
        for simpler in moves(&input[1..]) {
            if !simpler && offer(cursor.tree.current(), cursor.input.clone()) == Answer::Kept {
                break;
            }
            cursor.go(simpler);
        }
        while answer != Answer::Enough && cursor.go(answer == Answer::Kept) {
            answer = offer(cursor.tree.current(), cursor.input.clone());
        }
    }
}

//! The values that concrete runs give to `for any`.

use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Id, Sort, Val, Word};

/// The values after which a pool starts again.
const POOL: i64 = 8;
/// The named values of one sort that are tried, each with its two neighbours.
const MOST_NAMED: usize = 12;

/// A list of values for each sort that the spec chooses from.
#[derive(Clone, Debug, Default)]
pub struct AnyValues {
    by_sort: Vec<(Sort, Vec<Word>)>,
    /// A run's first `any` takes the first of a list, and so on round it. Otherwise each `any` takes each value.
    is_in_turn: bool,
}

impl AnyValues {
    /// How many [pools](AnyValues::pool) there are.
    pub const POOLS: usize = 3;

    /// The lists have one length, which is not 0.
    pub fn in_turn(language: &LanguageDef, mut list: impl FnMut(Sort) -> Vec<Word>) -> AnyValues {
        AnyValues {
            by_sort: language.any_sorts().into_iter().map(|sort| (sort, list(sort))).collect(),
            is_in_turn: true,
        }
    }

    /// Values in turn that depend on nothing but the case, so that a saved one fails again. The first pool counts up
    /// from 1, the second has what the program and the state name, and the third counts down from 0.
    pub fn pool(language: &LanguageDef, arena: &mut Arena, number: usize, program: Id, state: &[Word]) -> AnyValues {
        let named = if number == 1 { AnyValues::named_in(arena, program, state) } else { Vec::new() };
        AnyValues::in_turn(language, |sort| {
            let mut own = named.iter().filter(|(_, of)| *of == sort).map(|(word, _)| *word).cycle();
            let counted = |place: i64| [place + 1, 1, -place][number];
            (0..POOL).map(|place| own.next().unwrap_or_else(|| numbered(arena, sort, counted(place)))).collect()
        })
    }

    /// Each `any` takes 0, each of these values, and those next to them. So one at least is not named.
    pub fn around(language: &LanguageDef, arena: &mut Arena, named: &[(Word, Sort)]) -> AnyValues {
        let by_sort = language.any_sorts().into_iter().map(|sort| (sort, AnyValues::near(arena, named, sort)));
        AnyValues { by_sort: by_sort.collect(), is_in_turn: false }
    }

    /// Zero and the named values of one sort, and then their neighbours, each once.
    pub fn near(arena: &mut Arena, named: &[(Word, Sort)], sort: Sort) -> Vec<Word> {
        if sort == Sort::Bool {
            return vec![Word::FALSE, Word::TRUE];
        }
        let mut words = vec![Word::ZERO];
        let add = |arena: &Arena, words: &mut Vec<Word>, word: Word| {
            if !words.iter().any(|&known| arena.heap.same(known, word)) {
                words.push(word);
            }
        };
        for &(word, _) in named.iter().filter(|(_, of)| *of == sort) {
            if words.len() <= MOST_NAMED {
                add(arena, &mut words, word);
            }
        }
        for word in words.clone() {
            for delta in [1, -1] {
                let neighbour = arena.heap.nudge(word, sort, delta);
                add(arena, &mut words, neighbour);
            }
        }
        words
    }

    /// The literals of a program, and then the values of a state.
    pub fn named_in(arena: &Arena, program: Id, state: &[Word]) -> Vec<(Word, Sort)> {
        let literals = arena.subterms(&[program]).into_iter().filter(|&id| arena.head(id) == Head::Lit);
        let values = state.iter().zip(arena.vars()).map(|(&word, variable)| (word, variable.sort));
        literals.map(|id| (arena.word(id), arena.sort(id))).chain(values).collect()
    }

    /// Those for an `any` that has `taken` before it in its run.
    pub fn at(&self, taken: usize, sort: Sort) -> &[Word] {
        match self.by_sort.iter().find(|(own, _)| *own == sort) {
            Some((_, words)) if self.is_in_turn => std::slice::from_ref(&words[taken % words.len()]),
            Some((_, words)) => words,
            None => &[Word::ZERO],
        }
    }

    /// Two runs that have taken so many values, or a multiple of this more, go on to take the same.
    pub fn period(&self) -> usize {
        self.by_sort.first().filter(|_| self.is_in_turn).map_or(1, |(_, words)| words.len())
    }

    pub fn lists(&self) -> &[(Sort, Vec<Word>)] {
        &self.by_sort
    }
}

/// A number in any scalar sort. An odd one is true.
fn numbered(arena: &mut Arena, sort: Sort, number: i64) -> Word {
    if sort == Sort::Bool { Word::bool(number % 2 != 0) } else { arena.heap.pack(Val::number(sort, number)) }
}

//! Values for literals and states: mostly small, some from the context, some at the edges of machine types.

use super::Generator;
use crate::term::{Arena, Choices, Distribution, Id, Op, Sort, Val, Word};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

/// The values of one sort that are worth trying, packed once.
#[derive(Clone, Debug, Default)]
pub struct Palette {
    /// The simplest first, and the common ones repeated.
    pub small: Vec<Word>,
    pub edges: Vec<Word>,
    /// The spec's own literals, and their neighbours.
    pub written: Vec<Word>,
}

const SMALL: [i64; 16] = [0, 1, -1, 2, 0, 1, -2, 3, 0, 1, -1, 2, -3, 4, 5, 7];
const FRACTIONS: [(i64, u8); 10] = [(1, 2), (1, 2), (1, 2), (1, 3), (2, 3), (1, 4), (3, 4), (1, 10), (-1, 2), (3, 2)];
/// The widths of machine integers, signed and unsigned, and of a double's mantissa.
const EDGE_BITS: [usize; 12] = [7, 8, 15, 16, 31, 31, 32, 32, 53, 63, 63, 64];

impl Palette {
    pub fn new(arena: &mut Arena, sort: Sort, written: &[Val]) -> Palette {
        let around = |number: IBig| [&number - 1, number.clone(), number + 1].map(|near| Val::number(sort, near));
        let mut small: Vec<Val> = SMALL.iter().map(|&number| Val::number(sort, number)).collect();
        let mut edges: Vec<Val> = Vec::new();
        match sort {
            Sort::Bool => small = vec![Val::Bool(false), Val::Bool(true)],
            Sort::Bv(width) => {
                let sign = IBig::ONE << usize::from(width - 1);
                small.extend(
                    [sign.clone(), sign.clone() - 1, width.into(), (width - 1).into()].map(|n| Val::bv(width, n)),
                );
                let inner = EDGE_BITS.iter().filter(|&&bits| bits < width.into()).map(|&bits| IBig::ONE << bits);
                edges.extend(
                    [sign.clone(), sign, IBig::NEG_ONE, width.into()].into_iter().chain(inner).flat_map(around),
                );
            }
            Sort::Int | Sort::Rat => {
                let powers = EDGE_BITS.iter().map(|&bits| IBig::ONE << bits);
                edges.extend(powers.flat_map(|power| [power.clone(), power.clone(), -power]).flat_map(around));
                let fractions = FRACTIONS.iter().filter(|_| sort == Sort::Rat);
                small.extend(fractions.map(|&(above, below)| Val::Rat(RBig::from_parts(above.into(), below.into()))));
            }
            _ => return Palette::default(),
        }
        let near = |value: &Val| value.integer().map_or(vec![value.clone()], |number| around(number).to_vec());
        let written: Vec<Val> = written.iter().filter(|value| value.sort() == sort).flat_map(near).collect();
        let mut pack = |values: Vec<Val>| values.into_iter().map(|value| arena.heap.pack(value)).collect();
        Palette { small: pack(small), edges: pack(edges), written: pack(written) }
    }

    /// The two simplest literals. An empty array is not among them, since its text does not tell its sort.
    pub fn simplest(&self, arena: &mut Arena, sort: Sort) -> [Id; 2] {
        match sort.element() {
            Some(element) => [1, 2].map(|length| arena.lit(Val::list(sort, vec![Val::zero(element); length]))),
            None => [self.small[0], self.small[1]].map(|word| arena.word_lit(word, sort)),
        }
    }
}

/// How the values of one state, or the literals of one case, are drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spread {
    /// 0 and 1, so that variables coincide and indexes are in bounds.
    Tiny,
    Small,
    Mixed,
    Wide,
}

/// A stream is longer than most runs consume, and of prime length so that no loop falls in step with it.
const STREAM_LENGTH: usize = 17;

/// `word + delta`, for a number.
#[inline]
pub fn nudge(arena: &mut Arena, word: Word, sort: Sort, delta: i64) -> Word {
    let Some(step) = Word::small(delta.abs()).filter(|_| sort.is_numeric() && delta != 0) else { return word };
    let op = if delta < 0 { Op::Sub } else { Op::Add };
    let step = if sort == Sort::Bv(1) { Word::TRUE } else { step };
    let moved =
        Word::fast(op, sort, word, step).unwrap_or_else(|| arena.heap.apply(op, &[(word, sort), (step, sort)]).0);
    if moved == Word::LIMIT { word } else { moved }
}

impl Generator<'_> {
    /// A value of a kind that is no stream.
    #[inline]
    pub(super) fn value(&mut self, arena: &mut Arena, kind: usize, spread: Spread) -> Word {
        let (sort, palette) = (self.grammar.kinds[kind].sort, &self.grammar.kinds[kind].palette);
        if palette.small.is_empty() {
            return self.array(arena, sort, spread, 0);
        }
        // One choice serves for both the class and the member, since values are most of what is drawn.
        let choice = self.choices.below(1 << 24);
        let member = |words: &[Word]| words[((choice >> 8) * words.len()) >> 16];
        match (spread, choice & 31) {
            (Spread::Tiny, 0..=27) => member(&palette.small[..2]),
            _ if sort == Sort::Bool => member(&palette.small),
            (Spread::Mixed, 28..=29) | (Spread::Wide, 10..=26) => member(&palette.edges),
            (Spread::Mixed, 30) | (Spread::Wide, 27) => self.unusual(arena, sort),
            (Spread::Mixed, 27) if !palette.written.is_empty() => member(&palette.written),
            (_, 28..=31) | (Spread::Mixed, 20..=26) => match self.seen[kind].len() {
                0 => member(&palette.small),
                _ => nudge(arena, member(&self.seen[kind]), sort, [0, 1, -1, 0, 1, -1, 0, 0][choice >> 5 & 7]),
            },
            _ => member(&palette.small),
        }
    }

    /// A number of no particular form, from a few bits to over a hundred.
    #[cold]
    fn unusual(&mut self, arena: &mut Arena, sort: Sort) -> Word {
        let bits = [4, 5, 7, 10, 16, 32, 64, 100][self.choices.below(8)];
        let bits = if let Sort::Bv(width) = sort { usize::from(width) } else { bits };
        let number = IBig::from(self.choices.big_below(&(UBig::ONE << bits)));
        let number = if self.choices.chance(1, 3) { -number } else { number };
        arena.heap.pack(match sort {
            Sort::Rat => Val::Rat(RBig::from_parts(number, (1 + self.choices.below(12)).into())),
            _ => Val::number(sort, number),
        })
    }

    /// An array of at least `least` elements.
    pub(super) fn array(&mut self, arena: &mut Arena, sort: Sort, spread: Spread, least: usize) -> Word {
        let element = sort.element().unwrap_or(Sort::Int);
        let length = match self.choices.below(64) {
            63 => 5 + self.choices.below(16),
            choice if spread == Spread::Tiny => [2, 3, 2, 1][choice % 4].max(least),
            choice => [0, 1, 2, 3, 1, 2, 3, 4][choice % 8].max(least),
        };
        let kind = self.grammar.kind_of(element).unwrap_or(0);
        // Equal elements would hide a read from the wrong cell.
        let spread = if spread == Spread::Tiny && self.choices.chance(1, 2) { Spread::Small } else { spread };
        let item = |_| {
            let word = self.value(arena, kind, spread);
            arena.heap.unpack(word, element).unwrap_or(Val::zero(element))
        };
        let array = Val::list(sort, (0..length).map(item).collect());
        arena.heap.pack(array)
    }

    /// A value within a law's support: often one that the case compares with, or an end of the range.
    pub(super) fn draw(&mut self, arena: &mut Arena, sort: Sort, law: Option<&Distribution>) -> Val {
        let kind = self.grammar.kind_of(sort).unwrap_or(0);
        let word = self.value(arena, kind, Spread::Mixed);
        let value = arena.heap.unpack(word, sort).unwrap_or(Val::zero(sort));
        let Some(law) = law else { return value };
        match (law, self.choices.below(8)) {
            (_, 0..=3) if law.supports(&value) => value,
            (Distribution::Bernoulli(_), _) => {
                if law.supports(&value) {
                    value
                } else {
                    law.least()
                }
            }
            (Distribution::Uniform(_, high), 4) if law.supports(high) => high.clone(),
            (Distribution::Uniform(Val::Rat(low), Val::Rat(high)), _) => {
                Val::Rat(low + (high - low) * RBig::from_parts(self.choices.below(20).into(), 20u8.into()))
            }
            _ => Choices::sample(&mut self.choices, law),
        }
    }

    /// A stream in which neighbours mostly differ, since equal ones would hide a draw that is reused or skipped.
    pub(super) fn stream(&mut self, arena: &mut Arena, var: usize) -> Val {
        let variable = &self.language.arena.vars()[var];
        let (element, mut items) = (variable.sort.element().unwrap_or(Sort::Int), Vec::<Val>::new());
        while items.len() < STREAM_LENGTH {
            let item = self.draw(arena, element, variable.distribution.as_ref());
            let again = items.last() == Some(&item) && self.choices.chance(1, 2);
            items.push(if again { self.draw(arena, element, variable.distribution.as_ref()) } else { item });
        }
        Val::list(variable.sort, items)
    }
}

//! Values for literals and states: mostly small, some from the context, some at the edges of machine types.

use super::{Sketch, maps};
use crate::case::grammar::{CategoryId, Palette, ScalarPalette};
use crate::case::odds::{Ticket, by_ticket};
use crate::case::weights::{self, Spread, SupportedValue, ValueSource};
use crate::term::{Choices, Distribution, Scalar, Sort, Val, Word};
use dashu_ratio::RBig;
use smallvec::SmallVec;

/// A stream is longer than most runs consume, and of prime length so that no loop falls in step with it.
const STREAM_LENGTH: usize = 17;
/// A longer array would slow its case down. A state is given one only to reach a rule.
const LONGEST_ARRAY: usize = 300;
/// A uniform rational is one of this many evenly spaced points, so that it prints short.
const RATIONAL_POINTS: usize = 20;

/// One choice that makes all the decisions about a scalar, since scalars are most of what is drawn.
#[derive(Clone, Copy)]
struct ScalarChoice(usize);

impl ScalarChoice {
    const SOURCE_BITS: u32 = 5;
    const STEP_BITS: u32 = 3;
    const MEMBER_BITS: u32 = 16;

    #[inline(always)]
    fn draw(choices: &mut Choices) -> ScalarChoice {
        ScalarChoice(choices.below(1 << (Self::SOURCE_BITS + Self::STEP_BITS + Self::MEMBER_BITS)))
    }

    #[inline(always)]
    fn source(self, spread: Spread) -> ValueSource {
        let sources: &[ValueSource; 1 << ScalarChoice::SOURCE_BITS] = match spread {
            Spread::Tiny => &const { by_ticket(weights::TINY_VALUE) },
            Spread::Small => &const { by_ticket(weights::SMALL_VALUE) },
            Spread::Mixed => &const { by_ticket(weights::MIXED_VALUE) },
            Spread::Wide => &const { by_ticket(weights::WIDE_VALUE) },
        };
        Ticket(self.0).entry(sources)
    }

    #[inline(always)]
    fn step(self) -> i64 {
        Ticket(self.0 >> Self::SOURCE_BITS).entry(weights::STEP_FROM_EARLIER)
    }

    #[inline(always)]
    fn member(self, words: &[Word]) -> Word {
        let fraction = self.0 >> (Self::SOURCE_BITS + Self::STEP_BITS);
        words[(fraction * words.len()) >> Self::MEMBER_BITS]
    }
}

/// A value of a category. A list has at least `least` items, and a map has an entry unless `least` is zero.
#[inline]
pub fn value(sketch: &mut Sketch<'_>, category: CategoryId, spread: Spread, least: usize) -> Word {
    let sort = sketch.grammar.sort(category);
    match &sketch.grammar.categories[category].palette {
        Palette::Scalars(palette) => scalar(sketch, category, palette, spread),
        &Palette::Lists { element, shortest } => list(sketch, sort, element, spread, least.max(shortest)),
        &Palette::Maps { key, value } => maps::map(sketch, key, value, spread, least > 0),
    }
}

/// A sort that has no edges, such as `Bool`, has only its small values.
#[inline]
fn scalar(sketch: &mut Sketch<'_>, category: CategoryId, palette: &ScalarPalette, spread: Spread) -> Word {
    let sort = sketch.grammar.sort(category);
    let earlier = &sketch.earlier.literals[category];
    let choice = ScalarChoice::draw(&mut sketch.choices);
    match choice.source(spread) {
        ValueSource::Simplest => choice.member(&palette.small[..2]),
        _ if palette.edges.is_empty() => choice.member(&palette.small),
        ValueSource::Edge => choice.member(&palette.edges),
        ValueSource::Unusual => unusual(sketch, sort),
        ValueSource::Written if !palette.written.is_empty() => choice.member(&palette.written),
        ValueSource::Earlier if !earlier.is_empty() => {
            sketch.arena.heap.nudge(choice.member(earlier), sort, choice.step())
        }
        ValueSource::Small | ValueSource::Written | ValueSource::Earlier => choice.member(&palette.small),
    }
}

#[cold]
fn unusual(sketch: &mut Sketch<'_>, sort: Sort) -> Word {
    sketch.arena.heap.pack(sort.arbitrary(&mut sketch.choices))
}

/// A scalar of any sort, in its plain form.
pub fn item(sketch: &mut Sketch<'_>, sort: Sort, spread: Spread) -> Val {
    let word = packed_item(sketch, sort, spread);
    sketch.arena.heap.unpack(word, sort).unwrap_or_else(|| Val::zero(sort))
}

#[inline]
pub fn packed_item(sketch: &mut Sketch<'_>, sort: Sort, spread: Spread) -> Word {
    sketch.grammar.category(sort).map_or(Word::ZERO, |category| value(sketch, category, spread, 0))
}

fn list(sketch: &mut Sketch<'_>, sort: Sort, element: Sort, spread: Spread, least: usize) -> Word {
    let ticket = weights::ARRAY_IS_LONG.ticket(&mut sketch.choices);
    let length = if weights::ARRAY_IS_LONG.at(ticket) {
        long_length(sketch)
    } else if spread == Spread::Tiny {
        ticket.entry(weights::TINY_ARRAY)
    } else {
        ticket.entry(weights::SHORT_ARRAY)
    };
    let widens = spread == Spread::Tiny && sketch.chance(weights::TINY_ARRAY_HOLDS_SMALL);
    let spread = if widens { Spread::Small } else { spread };
    let length = length.max(least);
    if sort.is_stream() {
        let items = (0..length).map(|_| item(sketch, element, spread)).collect();
        return sketch.arena.heap.pack(Val::list(sort, items));
    }
    let items: SmallVec<[Word; 16]> = (0..length).map(|_| packed_item(sketch, element, spread)).collect();
    sketch.arena.heap.pack_array(&items)
}

#[cold]
fn long_length(sketch: &mut Sketch<'_>) -> usize {
    if sketch.chance(weights::LONG_ARRAY_IS_PLAIN) {
        return sketch.within(weights::LONG_ARRAY);
    }
    let grammar = sketch.grammar;
    let palette = grammar.category(Sort::Int).and_then(|integers| grammar.categories[integers].palette.scalars());
    let written = palette.into_iter().flat_map(|palette| &palette.written);
    let written = written.filter_map(|word| usize::try_from(word.as_small()?).ok());
    let mut lengths: Vec<usize> =
        written.filter(|length| (weights::LONG_ARRAY.end..=LONGEST_ARRAY).contains(length)).collect();
    lengths.extend(weights::BUFFER_LENGTHS);
    sketch.one_of(&lengths)
}

/// A scalar within the support of a distribution, if there is one.
pub fn supported(sketch: &mut Sketch<'_>, sort: Sort, distribution: Option<&Distribution>) -> Val {
    let usual = item(sketch, sort, Spread::Mixed);
    let Some(distribution) = distribution else { return usual };
    match (distribution, sketch.draw(weights::SUPPORTED)) {
        (Distribution::Bernoulli(_), _) | (_, SupportedValue::Usual) if distribution.supports(&usual) => usual,
        (Distribution::Bernoulli(_), _) => distribution.least(),
        (Distribution::Uniform(_, high), SupportedValue::UpperEnd) if distribution.supports(high) => high.clone(),
        (Distribution::Uniform(Val::Rat(low), Val::Rat(high)), _) => {
            let share = RBig::from_parts(sketch.below(RATIONAL_POINTS).into(), RATIONAL_POINTS.into());
            Val::Rat(low + (high - low) * share)
        }
        (Distribution::Uniform(..), _) => sketch.choices.sample(distribution),
    }
}

/// The draws of a stream, in which neighbours mostly differ.
pub fn draws(sketch: &mut Sketch<'_>, element: Scalar, distribution: Option<&Distribution>) -> Vec<Val> {
    let mut items: Vec<Val> = Vec::with_capacity(STREAM_LENGTH);
    while items.len() < STREAM_LENGTH {
        let mut item = supported(sketch, element.into(), distribution);
        if items.last() == Some(&item) && sketch.chance(weights::REPEATED_DRAW_IS_REDRAWN) {
            item = supported(sketch, element.into(), distribution);
        }
        items.push(item);
    }
    items
}

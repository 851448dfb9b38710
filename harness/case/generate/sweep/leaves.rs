//! The operands of the sweep's terms and statements.

use crate::case::generate::expressions::{apply, literal};
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{BOOL, CategoryId, Production};
use crate::case::weights::sweep::{self as weights, Leaf};
use crate::term::{Args, Head, Id, Op, Val, Word};

/// What stands for the first three variables of `Bool` in a language that has none: which two numbers are compared.
const COMPARED: [[usize; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

pub fn leaf(sketch: &mut Sketch<'_>, category: CategoryId, leaf: Leaf) -> Id {
    let chosen = match leaf {
        Leaf::Variable(number) => variable(sketch, category, number),
        Leaf::Converted(number) => converted(sketch, category, number),
        Leaf::Special => special(sketch, category),
        Leaf::Step => number(sketch, category, weights::STEPS),
        Leaf::Bound => number(sketch, category, weights::BOUNDS),
    };
    let chosen = chosen.or_else(|| variable(sketch, category, 0));
    chosen.unwrap_or_else(|| literal(sketch, TermContext::program(&sketch.style), category))
}

/// A production with what `leaf_at` says for each operand. An index that is a literal is 0 or 1.
pub fn filled(sketch: &mut Sketch<'_>, production: &Production, leaf_at: impl Fn(usize) -> Leaf) -> Args {
    let mut operands = Args::new();
    for (place, &category) in production.operands.iter().enumerate() {
        let is_literal = !matches!(leaf_at(place), Leaf::Variable(_) | Leaf::Converted(_));
        let index = if is_literal && production.has_index_at(place) { number(sketch, category, &[0, 1]) } else { None };
        operands.push(index.unwrap_or_else(|| leaf(sketch, category, leaf_at(place))));
    }
    operands
}

/// A variable that programs may name, or else a small term that is as open as one.
fn variable(sketch: &mut Sketch<'_>, category: CategoryId, number: usize) -> Option<Id> {
    let vars = &sketch.grammar.categories[category].vars;
    match vars.len() {
        0 if category == BOOL => comparison(sketch, COMPARED[number % COMPARED.len()]),
        0 => converted(sketch, category, number),
        count => Some(vars[number % count]),
    }
}

fn comparison(sketch: &mut Sketch<'_>, numbers: [usize; 2]) -> Option<Id> {
    let grammar = sketch.grammar;
    let mut comparisons = grammar.lotteries.comparisons.iter().map(|&id| &grammar.productions[id]);
    let comparison = comparisons.clone().find(|own| own.head == Head::Op(Op::Eq)).or_else(|| comparisons.next())?;
    let vars = &grammar.categories[comparison.operands[0]].vars;
    let [first, second] = numbers.map(|number| vars.get(number % vars.len().max(1)).copied());
    Some(comparison.apply(sketch.arena, &[first?, second?]))
}

fn converted(sketch: &mut Sketch<'_>, category: CategoryId, number: usize) -> Option<Id> {
    let conversions = sketch.grammar.conversions(category);
    // There are two fillings with a conversion, so where there are more of those, any may be meant.
    let place = if conversions.len() > 2 { sketch.below(conversions.len()) } else { number % conversions.len().max(1) };
    let conversion = *conversions.get(place)?;
    let subject = sketch.grammar.categories[conversion.operands[0]].vars[0];
    Some(apply(sketch, conversion, &[subject]))
}

/// A term of programs that is undefined in some states: a partial operator over variables, or an operator over that.
pub fn partial(sketch: &mut Sketch<'_>, category: CategoryId) -> Option<Id> {
    let grammar = sketch.grammar;
    let partial_of = |category| grammar.source_productions(category).find(|own| grammar.arena.is_partial(own.head));
    let outer =
        grammar.source_productions(category).find(|own| own.operands.first().and_then(|&it| partial_of(it)).is_some());
    let (outer, inner) = match partial_of(category) {
        Some(own) => (None, own),
        None => (outer, partial_of(outer?.operands[0])?),
    };
    let operands = filled(sketch, inner, Leaf::Variable);
    let term = apply(sketch, inner, &operands);
    let Some(outer) = outer else { return Some(term) };
    let mut operands = filled(sketch, outer, |_| Leaf::Variable(2));
    operands[0] = term;
    Some(apply(sketch, outer, &operands))
}

pub fn special(sketch: &mut Sketch<'_>, category: CategoryId) -> Option<Id> {
    let word = sketch.pick(&sketch.grammar.categories[category].palette.scalars()?.special)?;
    Some(literal_of(sketch, category, word))
}

pub fn number(sketch: &mut Sketch<'_>, category: CategoryId, among: &[i64]) -> Option<Id> {
    let sort = sketch.grammar.sort(category);
    let number = sketch.one_of(among);
    sort.is_numeric().then(|| sketch.arena.lit(Val::number(sort, number)))
}

pub fn literal_of(sketch: &mut Sketch<'_>, category: CategoryId, word: Word) -> Id {
    sketch.arena.word_lit(word, sketch.grammar.sort(category))
}

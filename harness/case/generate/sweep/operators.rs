//! One operator with every kind of operand, and many pairs of operators with one kind.

use super::leaves::{filled, literal_of};
use super::{Swept, packed};
use crate::case::generate::Sketch;
use crate::case::generate::expressions::apply;
use crate::case::grammar::{BOOL, PairGroup, Production};
use crate::case::weights::sweep::{self as weights, Beside, Leaf};
use crate::term::{Args, Head, Id};

/// Of an operator with more operands, only these are made special one by one.
const MOST_VARIED_OPERANDS: usize = 4;

/// Each operand is symbolic, repeated, and each special value; and then the last two are each pair of literals.
pub fn single(sketch: &mut Sketch<'_>, production: &Production) -> Swept {
    let symbolic = filled(sketch, production, Leaf::Variable);
    let mut lists = vec![symbolic.clone(), filled(sketch, production, |_| Leaf::Variable(0))];
    for place in 0..production.operands.len().min(MOST_VARIED_OPERANDS) {
        lists.extend(with_each_special(sketch, production, &symbolic, place));
    }
    lists.extend(with_each_pair(sketch, production));
    if production.result == BOOL {
        lists.retain(|_| sketch.chance(weights::CONDITION_IS_KEPT));
    }
    let parts: Vec<Id> = lists.iter().map(|operands| apply(sketch, production, operands)).collect();
    packed(sketch, production.result, parts, production.in_programs)
}

/// A `fun` also gets literals of the spec, at which its own comparisons turn.
fn with_each_special(sketch: &mut Sketch<'_>, production: &Production, operands: &Args, place: usize) -> Vec<Args> {
    let category = production.operands[place];
    let Some(palette) = sketch.grammar.categories[category].palette.scalars() else { return Vec::new() };
    let is_fun = matches!(production.head, Head::Call(_));
    let mut lists = Vec::new();
    for &special in &palette.special {
        let is_written = is_fun && sketch.chance(weights::LITERAL_IS_WRITTEN);
        let word = if is_written { sketch.pick(&palette.written).unwrap_or(special) } else { special };
        let mut list = operands.clone();
        list[place] = literal_of(sketch, category, word);
        lists.push(list);
    }
    lists
}

fn with_each_pair(sketch: &mut Sketch<'_>, production: &Production) -> Vec<Args> {
    let [.., first, second] = production.operands[..] else { return Vec::new() };
    let Some(palette) = sketch.grammar.categories[second].palette.scalars() else { return Vec::new() };
    let mut lists = Vec::new();
    let pairs = if first == second { &palette.pairs[..] } else { &palette.pairs[..palette.special.len()] };
    for &[left, right] in pairs {
        let mut list = filled(sketch, production, |_| Leaf::Special);
        let last = list.len() - 1;
        list[last] = literal_of(sketch, second, right);
        if first == second {
            list[last - 1] = literal_of(sketch, first, left);
        }
        lists.push(list);
    }
    lists
}

pub fn pairs(sketch: &mut Sketch<'_>, group: &PairGroup, filling: usize) -> Swept {
    let productions = &sketch.grammar.productions;
    let filling = &weights::FILLINGS[filling];
    let mut parts = Vec::new();
    for &[outer, inner] in &group.pairs {
        let leaf_at = |place: usize| filling.inner.get(place).copied().unwrap_or(Leaf::Variable(place));
        let leaves = filled(sketch, &productions[inner], leaf_at);
        let mut operands = beside(sketch, [&productions[outer], &productions[inner]], &leaves, filling.outer);
        operands[group.place] = apply(sketch, &productions[inner], &leaves);
        parts.push(apply(sketch, &productions[outer], &operands));
    }
    packed(sketch, productions[group.pairs[0][0]].result, parts, group.fit_programs)
}

/// Operands for `outer`, to stand beside `inner` over these leaves.
fn beside(sketch: &mut Sketch<'_>, [outer, inner]: [&Production; 2], leaves: &Args, kind: Beside) -> Args {
    let related = match kind {
        Beside::Leaf(leaf) => return filled(sketch, outer, |_| leaf),
        Beside::Last => leaves.last().copied(),
        Beside::Twin(changed) => twin(sketch, inner, leaves, changed),
    };
    let mut operands = filled(sketch, outer, Leaf::Variable);
    for operand in &mut operands {
        *operand = related.filter(|&own| sketch.arena.sort(own) == sketch.arena.sort(*operand)).unwrap_or(*operand);
    }
    operands
}

fn twin(sketch: &mut Sketch<'_>, production: &Production, leaves: &Args, changed: usize) -> Option<Id> {
    let changed = changed.min(leaves.len().checked_sub(1)?);
    let mut near = leaves.clone();
    near[changed] = filled(sketch, production, |_| Leaf::Variable(2))[changed];
    Some(apply(sketch, production, &near))
}

//! States in which the first operands of a sweep's case have special values.

use crate::case::Input;
use crate::case::generate::Sketch;
use crate::case::generate::planted::is_planted;
use crate::case::grammar::{CategoryId, ScalarPalette};
use crate::case::weights::sweep as weights;
use crate::term::{Id, Val, Word};

/// Gives most states of a case special values. The first ones go through all of those, and the rest through pairs.
pub fn make_special(sketch: &mut Sketch<'_>, input: &mut Input) {
    let grammar = sketch.grammar;
    let ordinary = if grammar.partial && grammar.machine.is_none() {
        weights::ORDINARY_STATES_IF_PARTIAL
    } else {
        weights::ORDINARY_STATES
    };
    for (category, own) in grammar.categories.iter_enumerated() {
        let Some(palette) = own.palette.scalars() else { continue };
        let operands = operands(sketch, input.program, category);
        let offset = sketch.below(palette.pairs.len());
        for (turn, lane) in (0..input.lanes).filter(|&lane| !ordinary.has(lane)).enumerate() {
            let pair = pair_in_turn(palette, turn, offset);
            for (place, &var) in operands.iter().enumerate() {
                let other = |sketch: &mut Sketch<'_>| {
                    sketch.chance(weights::OTHER_VARIABLE_IS_SPECIAL).then(|| sketch.one_of(&palette.special))
                };
                if let Some(word) = pair.get(place).copied().or_else(|| other(sketch)) {
                    input.state_mut(lane)[var] = word;
                }
            }
            put_on_stack(sketch, input, lane, category, pair);
        }
    }
}

fn pair_in_turn(palette: &ScalarPalette, turn: usize, offset: usize) -> [Word; 2] {
    let special = &palette.special;
    match special.get(turn) {
        // An interpreter that gets only a few states gets this one, in which a divisor is zero.
        Some(&zero) if turn == 0 => [zero, zero],
        Some(&first) => [first, special[(turn + offset) % special.len()]],
        None => palette.pairs[(turn + offset) % palette.pairs.len()],
    }
}

/// The variables of a category in the order in which the sweep uses them. Of flat code, only those that the next
/// instruction names, from its last operand back, since the first is mostly written.
fn operands(sketch: &Sketch<'_>, program: Id, category: CategoryId) -> Vec<usize> {
    let grammar = sketch.grammar;
    let all = &grammar.categories[category].vars;
    let named: Vec<Id> = match sketch.arena.next_instruction(program) {
        Some((_, instruction)) => sketch.arena.args(instruction).iter().rev().copied().collect(),
        None => all.clone(),
    };
    let places = named.into_iter().filter(|var| all.contains(var)).filter_map(|var| grammar.index_of(var));
    places.filter(|&var| is_planted(&sketch.arena.vars()[var])).collect()
}

/// Makes the stack as deep as the next instruction needs, with the pair on top.
fn put_on_stack(sketch: &mut Sketch<'_>, input: &mut Input, lane: usize, category: CategoryId, pair: [Word; 2]) {
    let grammar = sketch.grammar;
    let Some(machine) = &grammar.machine else { return };
    let Some(stack) = machine.stack.filter(|stack| stack.category == category) else { return };
    let Some((_, instruction)) = sketch.arena.next_instruction(input.program) else { return };
    let needs = grammar.form_of(sketch.arena, instruction).map_or(0, |form| machine.needs[form]);
    let sort = grammar.sort(category);
    let depth = needs + sketch.below(2);
    // Those below differ from one another, so that a copy of the wrong one shows.
    let mut items: Vec<Val> = (0..depth.saturating_sub(2)).map(|place| Val::number(sort, 3 + place + lane)).collect();
    items.extend(pair.iter().take(depth).rev().filter_map(|&word| sketch.arena.heap.unpack(word, sort)));
    let stack_sort = sketch.arena.vars()[stack.var].sort;
    input.state_mut(lane)[stack.var] = sketch.arena.heap.pack(Val::list(stack_sort, items));
}

//! Loops that go round a known number of times.

use crate::case::generate::statements::{argument, instance, statement};
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{AssignmentRole, Blank};
use crate::case::weights;
use crate::term::{Args, Id};

/// A loop of more rounds than this is long. Its body does not branch, so that its paths stay few.
const MOST_SHORT_ROUNDS: usize = 16;

/// A loop that counts `rounds` rounds and ends, with about `count` more statements in its body.
pub fn counted_loop(sketch: &mut Sketch<'_>, context: TermContext, rounds: usize, count: usize) -> Option<Id> {
    let grammar = sketch.grammar;
    let is_long = rounds > MOST_SHORT_ROUNDS;
    let role = sketch.choices.pick(&grammar.roles.loops)?;
    let assignment = sketch.pick(&grammar.roles.assignments)?;
    let counter = argument(sketch, context, Blank::Var(assignment.category));
    let counts_down = sketch.chance(weights::COUNTS_DOWN);
    if context.counter == Some(counter) {
        return None;
    }
    // A language may be able to count in only one direction.
    let countings = role.countings.iter().filter(|counting| counting.assignment.form == assignment.form);
    let counting = countings.min_by_key(|counting| counting.counts_down != counts_down)?;
    let counted = counting.parts(grammar, sketch.arena, role.test, counter, rounds)?;

    let mut body = Args::from_slice(&[counted.step]);
    // With only one variable, more statements would write to the counter.
    let has_other_variable = grammar.categories[assignment.category].vars.len() > 1;
    if count > 0 && (has_other_variable || !is_long) {
        let inside = TermContext { counter: Some(counter), ..context };
        let more = match sketch.pick_form(&grammar.roles.straight) {
            Some(form) if is_long => {
                running_sum(sketch, assignment, counter).unwrap_or_else(|| instance(sketch, inside, form, 0))
            }
            _ => statement(sketch, inside, count),
        };
        body.insert(if sketch.chance(weights::COUNTS_FIRST) { 1 } else { 0 }, more);
    }
    let repeated = counted.around(grammar, sketch.arena, &body);
    if !is_long && sketch.chance(weights::COUNTER_IS_NOT_SET) {
        return Some(repeated);
    }
    let start = grammar.assign(sketch.arena, assignment, counter, counted.start);
    Some(grammar.then(sketch.arena, start, repeated))
}

/// Mostly a statement that adds the counter to another variable, so that the end shows what every round did.
fn running_sum(sketch: &mut Sketch<'_>, assignment: AssignmentRole, counter: Id) -> Option<Id> {
    let grammar = sketch.grammar;
    let join = grammar.join(assignment.category).filter(|_| sketch.chance(weights::LONG_LOOP_SUMS))?;
    let sum = *grammar.categories[assignment.category].vars.iter().find(|&&var| var != counter)?;
    let value = join.apply(sketch.arena, &[sum, counter]);
    Some(grammar.assign(sketch.arena, assignment, sum, value))
}

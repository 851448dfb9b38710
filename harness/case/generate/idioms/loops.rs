//! Loops that go round a known number of times.

use crate::case::Grammar;
use crate::case::generate::statements::{argument, instance, statement};
use crate::case::generate::{Sketch, TermContext};
use crate::case::grammar::{AssignmentRole, BOOL, Blank, LoopRole};
use crate::case::weights;
use crate::term::{Arena, Id, Op, Val};

/// A loop of more rounds than this is long. Its body does not branch, so that its paths stay few.
const MOST_SHORT_ROUNDS: usize = 16;

/// A variable that goes from `start` to `end` by ones.
struct LoopCounter {
    variable: Id,
    assignment: AssignmentRole,
    counts_down: bool,
    start: Id,
    end: Id,
    /// The statement that moves it on.
    step: Id,
}

/// A loop that counts `rounds` rounds and ends, with about `count` more statements in its body.
pub fn counted_loop(sketch: &mut Sketch<'_>, context: TermContext, rounds: usize, count: usize) -> Option<Id> {
    let grammar = sketch.grammar;
    let is_long = rounds > MOST_SHORT_ROUNDS;
    let role = sketch.pick(&grammar.roles.loops)?;
    let counter = LoopCounter::draw(sketch, context, rounds)?;
    let condition = counter.condition(grammar, sketch.arena, role)?;

    let mut body = counter.step;
    // With only one variable, more statements would write to the counter.
    let has_other_variable = grammar.categories[counter.assignment.category].vars.len() > 1;
    if count > 0 && (has_other_variable || !is_long) {
        let inside = TermContext { counter: Some(counter.variable), ..context };
        let more = match sketch.pick_form(&grammar.roles.straight) {
            Some(form) if is_long => instance(sketch, inside, form, 0),
            _ => statement(sketch, inside, count),
        };
        let order = if sketch.chance(weights::COUNTS_FIRST) { [counter.step, more] } else { [more, counter.step] };
        body = grammar.sequence(sketch.arena, &order);
    }
    let form = &grammar.forms[role.form];
    let repeated = grammar.fill(sketch.arena, form, &[(role.condition, condition), (role.body, body)]);
    if !is_long && sketch.chance(weights::COUNTER_IS_NOT_SET) {
        return Some(repeated);
    }
    let start = grammar.assign(sketch.arena, counter.assignment, counter.variable, counter.start);
    Some(grammar.then(sketch.arena, start, repeated))
}

impl LoopCounter {
    fn draw(sketch: &mut Sketch<'_>, context: TermContext, rounds: usize) -> Option<LoopCounter> {
        let grammar = sketch.grammar;
        let assignment = sketch.pick(&grammar.roles.assignments)?;
        let category = assignment.category;
        let variable = argument(sketch, context, Blank::Var(category));
        let counts_down = sketch.chance(weights::COUNTS_DOWN);
        if context.counter == Some(variable) {
            return None;
        }
        let moves = grammar.production(if counts_down { Op::Sub } else { Op::Add }, category, category)?;
        let [zero, one, last] =
            [0, 1, rounds].map(|number| sketch.arena.lit(Val::number(grammar.sort(category), number)));
        let [start, end] = if counts_down { [last, zero] } else { [zero, last] };
        let next = moves.apply(sketch.arena, &[variable, one]);
        let step = grammar.assign(sketch.arena, assignment, variable, next);
        Some(LoopCounter { variable, assignment, counts_down, start, end, step })
    }

    /// What keeps a loop going until the counter reaches its end: an order if the language has one, else an equation.
    fn condition(&self, grammar: &Grammar, arena: &mut Arena, role: LoopRole) -> Option<Id> {
        let LoopCounter { variable, end, .. } = *self;
        let comparison = |op: Op| grammar.production(op, self.assignment.category, BOOL);
        if let Some(less) = [Op::Lt, Op::BvUlt, Op::BvSlt].into_iter().find_map(comparison) {
            match (role.repeats_on, self.counts_down) {
                (true, false) => return Some(less.apply(arena, &[variable, end])),
                (true, true) | (false, false) => return Some(less.apply(arena, &[end, variable])),
                // No unsigned counter gets below zero.
                (false, true) => {}
            }
        }
        let reached = comparison(Op::Eq)?.apply(arena, &[variable, end]);
        if role.repeats_on { grammar.not(arena, reached) } else { Some(reached) }
    }
}

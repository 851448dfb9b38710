//! Whether two smallest cases show one bug.
//!
//! A crash is told by its place or its message. A case that needs an operator is told by that, in whatever statement
//! it stands. Any other is told by the rule where the two sides part, and the sides of the tests there.

use super::pattern::{Pattern, Symptom};
use super::route::{Test, Tracer, Turn};
use crate::case::Shape;
use crate::check::diagnose::same_kind;
use crate::law::{Family, Law, Subject};
use crate::spec::Hole;
use crate::term::{Head, Sort};

/// A case that needs an integer of more bits than this is taken for an overflow, under any operator.
const OVERFLOW_BITS: usize = 16;
/// Two bugs seldom both need the same operators, if those are as many as this.
const TELLING_OPERATORS: usize = 3;

/// Whether one bug could break both laws, or cause both faults.
pub fn is_of_one_kind(first: &Pattern, second: &Pattern) -> bool {
    let gists = [first, second].map(|pattern| pattern.fault.as_ref().map(|fault| &fault.gist));
    same_kind(first.law, second.law)
        && (first.law == Law::PathModel) == (second.law == Law::PathModel)
        && first.claim == second.claim
        && gists[0] == gists[1]
}

fn has_same_message(first: &Pattern, second: &Pattern) -> bool {
    let messages = [first, second].map(|pattern| pattern.fault.as_ref().and_then(|fault| fault.message.as_ref()));
    messages[0].is_some() && messages[0] == messages[1]
}

/// Whether one takes a side of some test, and the other only its other side.
pub fn takes_other_side(first: &[Turn], second: &[Turn]) -> bool {
    first.iter().any(|&turn| match turn {
        Turn::Side { test, holds } => second.contains(&Turn::Side { test, holds: !holds }) && !second.contains(&turn),
        Turn::Rule(_) => false,
    })
}

pub fn is_same(tracer: &Tracer<'_>, first: &Pattern, second: &Pattern) -> bool {
    if has_same_message(first, second) {
        return true;
    }
    // One wrong guard leaves a gap under one rule and an overlap under another, but two gaps are two lost successors.
    let are_two_gaps = [first, second].iter().all(|pattern| pattern.symptom == Symptom::Gap && is_of_guards(pattern))
        && first.turns != second.turns;
    is_of_one_kind(first, second)
        && !are_two_gaps
        && !are_other_folds(first, second)
        && !takes_other_side(&first.turns, &second.turns)
        && (cause(tracer, first) == cause(tracer, second)
            || (is_overflow(first) && is_overflow(second))
            || is_instance(first, second)
            || is_instance(second, first)
            || is_elaboration(tracer, first, second)
            || is_elaboration(tracer, second, first))
}

/// Whether `larger` needs all the arithmetic that `smaller` does, and that is no coincidence: there is much of it, or
/// both lose a path to a solver, or both fold constants.
fn is_elaboration(tracer: &Tracer<'_>, larger: &Pattern, smaller: &Pattern) -> bool {
    let [many, few] = [larger, smaller].map(|pattern| arithmetic(tracer, pattern));
    let count = |names: &[&str], name: &str| names.iter().filter(|&&other| other == name).count();
    let is_included = !few.is_empty() && few.iter().all(|name| count(&few, name) <= count(&many, name));
    let are_constant = larger.expressions.iter().chain(&smaller.expressions).all(Shape::is_constant);
    is_included
        && larger.symptom == smaller.symptom
        && (few.len() >= TELLING_OPERATORS || smaller.symptom == Symptom::Gap || are_constant)
}

/// Whether two wrong constants are of different widths, and only one of them needs a large literal.
fn are_other_folds(first: &Pattern, second: &Pattern) -> bool {
    let needs_large_literal = |pattern: &Pattern| {
        let mut parts = pattern.expressions.iter().flat_map(Shape::parts);
        parts.any(|part| matches!(part, Shape::Literal(_)) && part.is_telling())
    };
    matches!((first.constant_sort, second.constant_sort), (Some(own), Some(other)) if own != other)
        && needs_large_literal(first) != needs_large_literal(second)
}

/// Whether an operand is undefined, and the engine misses that only under the operator round it. An engine that
/// rewrites before it checks does so under each of its rewrites.
fn loses_an_undefined_operand(pattern: &Pattern) -> bool {
    let is_inner = |head: Head| pattern.expressions.iter().all(|shape| shape.head() != Some(head));
    let is_lost =
        |turn: &Turn| matches!(*turn, Turn::Side { test: Test::Domain(head), holds: false } if is_inner(head));
    pattern.law.subject() == Subject::Engine
        && pattern.symptom == Symptom::Other
        && pattern.operators().len() > 1
        && pattern.turns.iter().any(is_lost)
}

/// Whether one operator is wrong on unrelated variables in `general`, and so no wonder on the operands in `special`.
fn is_instance(special: &Pattern, general: &Pattern) -> bool {
    let [Shape::Node(head, operands)] = &general.expressions[..] else { return false };
    let is_free = |(place, operand): (usize, &Shape)| match operand {
        Shape::Hole { .. } => !operands[..place].contains(operand),
        _ => *operand == Shape::Any,
    };
    operands.iter().enumerate().all(is_free)
        && is_over_plain_operands(special, *head)
        && (special.sigma, special.needs_pc) == (general.sigma, general.needs_pc)
        && special.needs_concrete == general.needs_concrete
}

/// Whether a pattern needs no operator but `head`, save in constant operands of it. An engine that looks for literals
/// takes `0 / 1` as it takes a variable.
fn is_over_plain_operands(pattern: &Pattern, head: Head) -> bool {
    let is_plain = |operand: &Shape| operand.parts().len() == 1 || operand.is_constant();
    match &pattern.expressions[..] {
        [Shape::Node(outermost, operands)] if *outermost == head && operands.iter().all(is_plain) => true,
        _ => pattern.operators() == [head],
    }
}

/// Whether a step divides the states wrongly among its successors, whatever its expressions are.
fn is_of_guards(pattern: &Pattern) -> bool {
    matches!(pattern.symptom, Symptom::Gap | Symptom::Overlap)
        && pattern.family == Family::Step
        && pattern.operators().is_empty()
}

/// The operators of a pattern that compute values, by name. A solver's mistake about one of them loses paths under any
/// comparison and any connective.
fn arithmetic<'a>(tracer: &Tracer<'a>, pattern: &Pattern) -> Vec<&'a str> {
    let operators = pattern.operators().into_iter().filter(|&head| tracer.grammar.computes_values(head));
    let mut names: Vec<&str> = operators.map(|head| tracer.language.arena.name(head)).collect();
    names.sort_unstable();
    names
}

/// What a pattern is put down to, in words. Shards compare their findings by this.
pub fn signature(tracer: &Tracer<'_>, pattern: &Pattern) -> String {
    let kind = match &pattern.fault {
        Some(fault) if fault.message.is_some() => return fault.message.clone().unwrap_or_default(),
        Some(fault) => &fault.gist,
        None if pattern.law.subject() == Subject::Engine && pattern.law != Law::PathModel => "a wrong result",
        None => pattern.law.name(),
    };
    let side = |turn: &Turn| match *turn {
        Turn::Side { test: Test::Written(test), holds } => Some(format!("; test {} is {holds}", test.index())),
        Turn::Side { test: Test::Domain(head), holds } => {
            Some(format!("; {} is defined: {holds}", tracer.language.arena.name(head)))
        }
        Turn::Rule(_) => None,
    };
    let cause = if is_overflow(pattern) { "a large integer".into() } else { cause(tracer, pattern) };
    format!("{kind}: {cause}{}", pattern.turns.iter().filter_map(side).collect::<String>())
}

fn cause(tracer: &Tracer<'_>, pattern: &Pattern) -> String {
    let language = tracer.language;
    let needs = format!(
        "{}{}{}",
        if pattern.sigma > 0 { ", with σ" } else { "" },
        if pattern.needs_pc { ", with φ" } else { "" },
        if pattern.needs_concrete { ", with a concrete start" } else { "" }
    );
    let is_of_language = pattern.law.subject() == Subject::Language;
    if let Some(claim) = pattern.claim {
        format!("claim {}", language.claims[claim].label)
    } else if pattern.symptom == Symptom::Model {
        "the models of paths".into()
    } else if pattern.symptom == Symptom::Gap && !arithmetic(tracer, pattern).is_empty() {
        let mut names = arithmetic(tracer, pattern);
        names.dedup();
        format!("a path that is lost over {}", names.join(" "))
    } else if loses_an_undefined_operand(pattern) {
        "an undefined operand that is lost".into()
    } else if is_of_guards(pattern) && needs.is_empty() {
        format!("the guards of {}", sorted(statement_names(tracer, pattern, false)))
    } else if !pattern.operators().is_empty() && !is_of_language {
        let literals = pattern.expressions.iter().flat_map(Shape::parts).filter(|part| is_number(part)).count();
        let names = pattern.operators().into_iter().map(|head| language.arena.name(head));
        format!("operators {}, with {literals} literals{needs}", sorted(names.collect()))
    } else if pattern.is_of_a_rule && needs.is_empty() && !pattern.turns.is_empty() {
        let label = |turn: &Turn| if let Turn::Rule(rule) = *turn { Some(&*language.rules[rule].label) } else { None };
        format!("rules {}", sorted(pattern.turns.iter().filter_map(label).collect()))
    } else {
        format!("statements {}{needs}", sorted(statement_names(tracer, pattern, !needs.is_empty())))
    }
}

/// `true` and `false` do not count, since they stand in a smallest case for any condition.
fn is_number(shape: &Shape) -> bool {
    match shape {
        Shape::Literal(value) => value.sort() != Sort::Bool,
        _ => *shape == Shape::AnyLiteral,
    }
}

fn is_overflow(pattern: &Pattern) -> bool {
    let is_large = |shape: &Shape| matches!(shape, Shape::Literal(value) if value.sort() == Sort::Int && value.bits() > OVERFLOW_BITS);
    pattern.law.subject() != Subject::Language && pattern.expressions.iter().flat_map(Shape::parts).any(is_large)
}

/// Without the sequence, unless that is all. A bug in the handling of σ or φ shows in any statement that forks.
fn statement_names<'a>(tracer: &Tracer<'a>, pattern: &Pattern, forks_are_alike: bool) -> Vec<&'a str> {
    let mut names = Vec::new();
    for head in pattern.statements.iter().filter_map(Shape::head) {
        let Head::Stmt(id) = head else { continue };
        let operator = &tracer.language.operators[id];
        let has = |hole: Hole| operator.params.iter().any(|param| param.hole == hole);
        let name =
            if forks_are_alike && has(Hole::Stmt) && has(Hole::Expr(Sort::Bool)) { "(a fork)" } else { &operator.name };
        let is_glue = Some(id) == tracer.grammar.sequencer() && pattern.statements.len() > 1;
        if !is_glue && !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

fn sorted(mut names: Vec<&str>) -> String {
    names.sort_unstable();
    names.join(" ")
}

//! Small changes to terms. Two terms that are nearly equal are what a cache or a simplifier takes for one.

use super::code::tweak_code;
use super::expressions::{leaf, production};
use super::statements::argument;
use super::{Sketch, TermContext};
use crate::case::grammar::{BOOL, CategoryId};
use crate::case::odds::{Ticket, Weighted};
use crate::case::weights::{self, CompoundTweak};
use crate::spec::Hole;
use crate::term::{Args, Head, Id, Op};

/// A size that has room for any production.
const ROOMY: usize = 8;

/// The term with one small change: a variable, a literal by one, an operator, an order, or a negation.
pub fn tweak(sketch: &mut Sketch<'_>, context: TermContext, term: Id) -> Id {
    let Some(sort) = sketch.arena.kind(term) else { return tweak_statement(sketch, context, term) };
    let Some(category) = sketch.grammar.category(sort) else { return term };
    if sort.is_stream() {
        return term;
    }
    let ticket = sketch.ticket(weights::TWEAK);
    if sketch.arena.operand_count(term) == 0 {
        neighbour(sketch, term, category, ticket).unwrap_or_else(|| leaf(sketch, context, category))
    } else {
        tweak_compound(sketch, context, term, category, weights::TWEAK.at(ticket))
    }
}

pub fn tweak_times(sketch: &mut Sketch<'_>, context: TermContext, term: Id, times: usize) -> Id {
    (0..times).fold(term, |term, _| tweak(sketch, context, term))
}

/// The expression with one of its leaves changed, mostly a variable.
pub fn tweak_leaf(sketch: &mut Sketch<'_>, context: TermContext, term: Id) -> Id {
    let mut args = Args::from_slice(sketch.arena.args(term));
    let operands = sketch.arena.operand_count(term);
    let place = place_to_change(sketch, &args[..operands]);
    if operands == 0 {
        return tweak(sketch, context, term);
    }
    args[place] = tweak_leaf(sketch, context, args[place]);
    sketch.arena.with_args(term, &args)
}

/// The place of a random operand, and less often that of a literal.
pub fn place_to_change(sketch: &mut Sketch<'_>, operands: &[Id]) -> usize {
    let place = sketch.below(operands.len());
    let is_literal = operands.get(place).is_some_and(|&operand| sketch.arena.head(operand) == Head::Lit);
    if is_literal && sketch.chance(weights::CHANGE_PASSES_OVER_LITERAL) { (place + 1) % operands.len() } else { place }
}

/// Mostly the number beside a literal, or another variable for a variable.
fn neighbour(sketch: &mut Sketch<'_>, term: Id, category: CategoryId, ticket: Ticket) -> Option<Id> {
    if weights::LEAF_IS_REDRAWN.at(ticket) {
        return None;
    }
    let sort = sketch.grammar.sort(category);
    let vars = &sketch.grammar.categories[category].vars;
    match sketch.arena.head(term) {
        Head::Lit if sort.is_numeric() => {
            let word = sketch.arena.word(term);
            let moved = sketch.arena.heap.nudge(word, sort, ticket.entry(weights::LITERAL_STEP));
            Some(sketch.arena.word_lit(moved, sort))
        }
        Head::Var(_) if vars.len() > 1 => {
            let own = vars.iter().position(|&var| var == term).unwrap_or(0);
            Some(vars[(own + sketch.within(1..vars.len())) % vars.len()])
        }
        _ => None,
    }
}

fn tweak_compound(
    sketch: &mut Sketch<'_>,
    context: TermContext,
    term: Id,
    category: CategoryId,
    how: CompoundTweak,
) -> Id {
    let head = sketch.arena.head(term);
    let operands = sketch.arena.operand_count(term);
    let mut args = Args::from_slice(sketch.arena.args(term));
    let is_pair =
        matches!(head, Head::Op(_)) && operands == 2 && sketch.arena.kind(args[0]) == sketch.arena.kind(args[1]);
    if head == Head::Op(Op::Not) && how != CompoundTweak::Operand {
        return args[0];
    }
    if how == CompoundTweak::Negate
        && category == BOOL
        && let Some(negation) = sketch.grammar.not(sketch.arena, term)
    {
        return negation;
    }
    match how {
        CompoundTweak::Operator => return other_operator(sketch, context, category, &args).unwrap_or(term),
        CompoundTweak::Swap if is_pair => args.swap(0, 1),
        CompoundTweak::Operand | CompoundTweak::Swap | CompoundTweak::Negate => {
            let place = sketch.below(operands);
            args[place] = tweak(sketch, context, args[place]);
        }
    }
    sketch.arena.with_args(term, &args)
}

/// A random operator over these arguments, if they happen to fit it.
fn other_operator(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId, args: &[Id]) -> Option<Id> {
    let other = production(sketch, context, category, ROOMY)?;
    let wanted = other.operands.iter().map(|&operand| sketch.grammar.sort(operand));
    let fits = wanted.eq(args.iter().map(|&arg| sketch.arena.sort(arg)));
    fits.then(|| other.apply(sketch.arena, args))
}

fn tweak_statement(sketch: &mut Sketch<'_>, context: TermContext, statement: Id) -> Id {
    if let Some((address, code)) = sketch.arena.as_code(statement) {
        return tweak_code(sketch, context, address, code);
    }
    let mut args = Args::from_slice(sketch.arena.args(statement));
    let place = sketch.below(args.len());
    let Head::Stmt(operator) = sketch.arena.head(statement) else { return statement };
    let operator = &sketch.language.operators[operator];
    let Some(param) = operator.params.get(place) else { return statement };
    args[place] = match param.hole {
        Hole::Stmt | Hole::Expr(_) => tweak(sketch, context, args[place]),
        // What a rule has put there may mean something to the rules that follow.
        Hole::Var(_) | Hole::Const(_) if operator.internal => return statement,
        Hole::Var(_) | Hole::Const(_) => {
            let Some(blank) = sketch.grammar.blank(param.hole) else { return statement };
            argument(sketch, context, blank)
        }
    };
    sketch.arena.with_args(statement, &args)
}

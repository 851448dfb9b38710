//! The terms of a case other than its program: σ, φ, the term, and the arguments of a claim.

use super::conditions::condition;
use super::expressions::expression;
use super::patterns::bundle;
use super::statements::{CONDITION_EXTRA, argument, statement};
use super::tweaks::tweak;
use super::{Sketch, TermContext, planted};
use crate::case::Input;
use crate::case::grammar::{BOOL, Blank, CategoryId, Production};
use crate::case::weights::{self, VariedPart};
use crate::semantics::CHECK_FUEL;
use crate::spec::ClaimId;
use crate::term::{Head, Id, Op, Sort, Word};

/// σ leaves the variables after these as they are.
const MOST_IN_SIGMA: usize = 64;
/// So it does the registers that a program does not name, if there are more than these.
const FEW_REGISTERS: usize = 4;
/// How often a term is made again while it is undefined.
const RETRIES: usize = 3;
/// An array or a map in σ gets this many more nodes than a scalar, for the index and the item of a write.
const ARRAY_EXTRA: usize = 2;
/// The largest size of an expression that is the argument of a claim.
const LARGEST_IN_CLAIM: usize = 5;

/// Draws σ, φ and the term.
pub fn add_symbolic_terms(sketch: &mut Sketch<'_>, input: &mut Input) {
    let context = TermContext::symbolic(&sketch.style);
    sketch.earlier.written = None;
    let keeps_planted = sketch.planted.state().is_some() && !sketch.chance(weights::PLANTED_IS_DISTURBED);
    input.sigma.clone_from(&sketch.grammar.identity);
    if !keeps_planted {
        change_sigma(sketch, context, input.program, &mut input.sigma);
    }
    let size = sketch.expression_size(context) + CONDITION_EXTRA;
    input.pc = Id::TRUE;
    if sketch.chance(weights::HAS_PC) {
        let pc = defined(sketch, |sketch| condition(sketch, context, size));
        input.pc = if keeps_planted { admitting_planted(sketch, pc) } else { pc };
    }
    let category = sketch.pick(&sketch.grammar.lotteries.terms).unwrap_or(BOOL);
    input.term = defined(sketch, |sketch| term(sketch, context, category, size + 1));
}

/// What `make` gives, tried again a few times while it is undefined in the planted state. A σ, φ or term that is
/// undefined everywhere would only have its states discarded.
fn defined(sketch: &mut Sketch<'_>, make: impl Fn(&mut Sketch<'_>) -> Id) -> Id {
    for _ in 0..RETRIES {
        let term = make(sketch);
        if planted::is_defined(sketch, term) {
            return term;
        }
    }
    make(sketch)
}

fn change_sigma(sketch: &mut Sketch<'_>, context: TermContext, program: Id, sigma: &mut [Id]) {
    let is_changed = sketch.one_of(weights::SIGMA_DENSITY);
    if is_changed.is_never() {
        return;
    }
    for (var, term) in sigma.iter_mut().enumerate().take(MOST_IN_SIGMA) {
        if !is_idle_register(sketch, program, var) && sketch.chance(is_changed) {
            *term = defined(sketch, |sketch| entry(sketch, context, var));
        }
    }
}

/// Whether a variable is one of the many registers of a machine, and the program does not name it.
fn is_idle_register(sketch: &Sketch<'_>, program: Id, var: usize) -> bool {
    let grammar = sketch.grammar;
    grammar.machine.is_some()
        && grammar.categories[grammar.var_categories[var]].vars.len() > FEW_REGISTERS
        && !sketch.arena.mentions(program, &|head| head == Head::Var(var as u32))
}

/// What σ maps a variable to. One with a distribution stays within its support, as it would in a run.
fn entry(sketch: &mut Sketch<'_>, context: TermContext, var: usize) -> Id {
    let variable = &sketch.language.arena.vars()[var];
    let own = sketch.grammar.identity[var];
    let category = sketch.grammar.var_categories[var];
    let extra = match variable.sort {
        Sort::Stream(_) => return shifted(sketch, own, category),
        _ if variable.distribution.is_some() => return own,
        Sort::Array(_) | Sort::Map(..) => ARRAY_EXTRA,
        Sort::Bool | Sort::Int | Sort::Rat | Sort::Bv(_) => 0,
    };
    let size = sketch.expression_size(context) + extra;
    expression(sketch, context, category, size)
}

/// A stream after a few draws.
fn shifted(sketch: &mut Sketch<'_>, mut stream: Id, category: CategoryId) -> Id {
    let grammar = sketch.grammar;
    for _ in 0..sketch.within(weights::STREAM_SHIFTS) {
        let Some(production) = sketch.pick(&grammar.categories[category].productions) else { continue };
        let production = &grammar.productions[production];
        if matches!(production.head, Head::Op(op) if op.takes_stream()) {
            stream = production.apply_with(sketch.arena, &[stream], 1);
        }
    }
    stream
}

/// A path condition, or what takes its place if it rules the planted state out.
fn admitting_planted(sketch: &mut Sketch<'_>, pc: Id) -> Id {
    if planted::value(sketch, pc) != Some(Word::FALSE) {
        pc
    } else if sketch.grammar.production(Op::Not, BOOL, BOOL).is_some() {
        sketch.arena.not(pc)
    } else {
        Id::TRUE
    }
}

fn term(sketch: &mut Sketch<'_>, context: TermContext, category: CategoryId, size: usize) -> Id {
    if sketch.chance(weights::TERM_IS_BUNDLE)
        && let Some(bundle) = bundle(sketch, context, category)
    {
        bundle
    } else if category == BOOL {
        condition(sketch, context, size + CONDITION_EXTRA)
    } else {
        expression(sketch, context, category, size)
    }
}

/// One small change to a case, since nearly equal requests in a row are what shows a bad cache.
pub fn vary(sketch: &mut Sketch<'_>, input: &mut Input) {
    let context = TermContext::symbolic(&sketch.style);
    input.term = tweak(sketch, context, input.term);
    let var = sketch.below(input.sigma.len());
    match sketch.draw(weights::VARIED) {
        VariedPart::Sigma if !input.sigma.is_empty() => input.sigma[var] = entry(sketch, context, var),
        VariedPart::Pc if input.pc == Id::TRUE => input.pc = condition(sketch, context, Production::LEAST_CONDITION),
        VariedPart::Pc => input.pc = tweak(sketch, context, input.pc),
        // A long loop that was changed might spend all of its fuel.
        VariedPart::Sigma | VariedPart::Program if input.fuel != CHECK_FUEL => {}
        VariedPart::Sigma | VariedPart::Program => input.program = tweak(sketch, context.source(), input.program),
    }
}

/// Gives the case a claim with arguments, unless the language has no variable for one of them.
pub fn add_claim(sketch: &mut Sketch<'_>, claim: ClaimId, input: &mut Input) {
    let usual = TermContext::program(&sketch.style);
    let context = usual.with_expression_size(usual.expression_size.min(LARGEST_IN_CLAIM));
    sketch.earlier.forget_expressions();
    input.claim = Some(claim);
    input.arguments.clear();
    for param in &sketch.language.claims[claim].params {
        let count = sketch.one_of(weights::STATEMENTS_IN_CLAIM);
        match sketch.grammar.blank(param.hole) {
            Some(blank) => {
                let drawn = if blank == Blank::Stmt {
                    statement(sketch, context, count)
                } else {
                    argument(sketch, context, blank)
                };
                let drawn = param.confine(sketch.arena, drawn);
                input.arguments.push(if sketch.grammar.has_ranges {
                    sketch.language.confine(sketch.arena, drawn)
                } else {
                    drawn
                });
            }
            None => input.claim = None,
        }
    }
}

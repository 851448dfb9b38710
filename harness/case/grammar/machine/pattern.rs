//! Instructions with a register and a number left open, and those of them that put a known value somewhere.

use super::bench::{Bench, Course, TRIED_DEPTH};
use super::is_whole_number;
use crate::case::grammar::{Blank, FormId, Grammar};
use crate::spec::{LanguageDef, Range};
use crate::term::{Arena, Args, Id, Val};
use dashu_int::IBig;

/// Of a form with more registers than this, the others are never the subject.
const MOST_REGISTERS: usize = 4;
/// A loader must load each of these. The first two have no bit in common, and no mark is among them.
const TRIED_LITERALS: [i64; 3] = [5, 2, 1];

/// Where a number is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// The subject of a pattern.
    Register,
    /// One that the rules name, such as an accumulator.
    Variable(usize),
    /// The top of the stack.
    Stack,
}

#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    pub form: FormId,
    /// A bit for each of its registers that is the subject. The others are a fixed one, if there is one.
    subjects: u64,
}

/// Puts its literal in a slot.
#[derive(Clone, Debug)]
pub struct Loader {
    pub pattern: Pattern,
    pub slot: Slot,
    /// The place of the literal, and the numbers that it can be. `None` is any.
    pub place: usize,
    range: Option<Range>,
}

impl Pattern {
    pub fn all_subject(form: FormId) -> Pattern {
        Pattern { form, subjects: u64::MAX }
    }

    /// Each way in which the subject can stand in a form.
    pub(super) fn each(grammar: &Grammar, form: FormId) -> impl Iterator<Item = Pattern> + use<> {
        let registers = grammar.forms[form].blanks.iter().filter(|blank| matches!(blank, Blank::Var(_))).count();
        (u64::from(registers > 0)..1 << registers.min(MOST_REGISTERS)).map(move |subjects| Pattern { form, subjects })
    }

    pub fn length(self, grammar: &Grammar) -> u64 {
        grammar.arena.code_shape().map_or(1, |shape| shape.lengths[grammar.forms[self.form].operator])
    }

    /// The instruction with `number`, or what it wraps to, wherever it takes one.
    pub fn build(
        self,
        language: &LanguageDef,
        grammar: &Grammar,
        arena: &mut Arena,
        subject: Option<Id>,
        number: &IBig,
    ) -> Id {
        let form = &grammar.forms[self.form];
        let mut subjects = self.subjects;
        let mut args = Args::new();
        for (&blank, param) in form.blanks.iter().zip(&language.operators[form.operator].params) {
            let argument = match blank {
                Blank::Var(category) => {
                    let vars = &grammar.categories[category].vars;
                    let own = subject.filter(|subject| subjects & 1 == 1 && vars.contains(subject));
                    subjects >>= 1;
                    let other = || vars.iter().find(|&&var| grammar.is_fixed(var)).or(vars.last()).copied();
                    own.or_else(other).unwrap_or_default()
                }
                Blank::Const(category) | Blank::Expr(category) if is_whole_number(grammar.sort(category)) => {
                    arena.lit(Val::number(grammar.sort(category), number.clone()))
                }
                Blank::Const(_) | Blank::Expr(_) | Blank::Stmt => grammar.least(arena, blank),
            };
            args.push(param.confine(arena, argument));
        }
        arena.stmt(form.operator, &args)
    }
}

impl Loader {
    /// The literal with which it loads `value`, if it can.
    pub fn literal_for(&self, value: &Val) -> Option<IBig> {
        match &self.range {
            Some(range) => Some(range.read(value)).filter(|number| range.contains(number)),
            None => value.integer(),
        }
    }
}

/// The places at which a form takes a whole number.
pub(super) fn number_places(grammar: &Grammar, form: FormId) -> Vec<usize> {
    let takes_number =
        |blank: Blank| matches!(blank, Blank::Const(own) | Blank::Expr(own) if is_whole_number(grammar.sort(own)));
    let blanks = &grammar.forms[form].blanks;
    (0..blanks.len()).filter(|&place| takes_number(blanks[place])).collect()
}

pub(super) fn as_loader(bench: &mut Bench<'_>, form: FormId) -> Option<Loader> {
    let [place] = number_places(bench.grammar, form)[..] else { return None };
    let before = bench.marked_state(TRIED_DEPTH);
    let param = &bench.language.operators[bench.grammar.forms[form].operator].params[place];
    let range = param.range.clone().or_else(|| Some(Range::of_words(param.hole.sort()?.width()? as usize, false)));
    for pattern in Pattern::each(bench.grammar, form) {
        let mut slots = bench.slots();
        for number in TRIED_LITERALS {
            let instruction = bench.build(pattern, number);
            let after = bench.after(&[instruction], &before)?;
            let has_grown = bench.items(&after).len() > bench.items(&before).len();
            slots.retain(|&slot| bench.holds(&after, slot, number) && has_grown == (slot == Slot::Stack));
        }
        if let Some(&slot) = slots.first() {
            return Some(Loader { pattern, slot, place, range });
        }
    }
    None
}

pub(super) fn as_anchor(bench: &mut Bench<'_>, form: FormId) -> Option<Pattern> {
    let pattern = Pattern::all_subject(form);
    let instruction = bench.build(pattern, 0);
    let before = bench.marked_state(TRIED_DEPTH);
    let mut gives_address_at = |place: usize| {
        let stepped = bench.step_at(instruction, place, &before);
        stepped.is_some_and(|(step, address)| {
            step.course == Course::GoesOn && bench.holds(&step.state, Slot::Register, address)
        })
    };
    (gives_address_at(0) && gives_address_at(1) && bench.subject.is_some()).then_some(pattern)
}

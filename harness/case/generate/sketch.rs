//! What every part of the generator is given: the case so far, and the place in it that is being filled.

use super::earlier::Earlier;
use super::planted::Planted;
use crate::case::Grammar;
use crate::case::grammar::{Form, FormId, Production};
use crate::case::odds::{Odds, Ticket, WeightTable, Weighted};
use crate::case::swarm::Swarm;
use crate::case::weights::{self, Spread};
use crate::spec::LanguageDef;
use crate::term::{Arena, Choices, Id};
use std::ops::Range;

/// What one whole case draws from. Leaving things out of some cases makes the rest dense.
pub struct Style {
    pub swarm: Swarm,
    /// How many variables of each sort are used.
    pub variables: usize,
    pub literals: Spread,
    /// That a leaf is a literal.
    pub literal_leaves: Odds,
    /// That a new condition is built around the planted state.
    pub planted_conditions: Odds,
    /// The weight of conditions that repeat an earlier one, or nearly.
    pub correlated_conditions: usize,
    /// The largest size of an expression.
    pub expression_size: usize,
    /// Whether most states hold the values that the sweep tries.
    pub has_special_states: bool,
}

impl Style {
    fn plain() -> Style {
        Style {
            swarm: Swarm::default(),
            variables: usize::MAX,
            literals: Spread::Small,
            literal_leaves: weights::PLAIN_LITERAL_LEAVES,
            planted_conditions: weights::PLAIN_PLANTED_CONDITIONS,
            correlated_conditions: weights::PLAIN_CORRELATED_CONDITIONS,
            expression_size: TermContext::SMALL_EXPRESSION,
            has_special_states: false,
        }
    }

    pub fn draw(sketch: &mut Sketch<'_>, scale: usize) -> Style {
        Style {
            swarm: Swarm::draw(&mut sketch.choices, sketch.grammar.swarm_words),
            variables: sketch.one_of(weights::VARIABLES_USED),
            literals: sketch.draw(weights::LITERAL_SPREAD),
            literal_leaves: sketch.one_of(weights::LITERAL_LEAVES),
            planted_conditions: sketch.one_of(weights::PLANTED_CONDITIONS),
            correlated_conditions: sketch.one_of(weights::CORRELATED_CONDITIONS),
            expression_size: sketch.within(weights::largest_expressions(scale)),
            has_special_states: false,
        }
    }
}

/// What holds for one place of a case and for all that is nested in it.
#[derive(Clone, Copy)]
pub struct TermContext {
    /// Whether hidden variables and the operators of outputs may be used, as in σ and φ.
    pub symbolic: bool,
    pub literals: Spread,
    /// The largest size of an expression.
    pub expression_size: usize,
    /// The variable that the loop around this place counts with.
    pub counter: Option<Id>,
    /// How many compound statements are around it. One with many arms counts as several.
    pub nesting: usize,
    /// How far the conditions around it have outgrown their size. It rises with their depth and with their number.
    pub overgrowth: usize,
}

impl TermContext {
    /// One operator over two leaves.
    pub const SMALL_EXPRESSION: usize = 3;

    /// The root of a program.
    pub fn program(style: &Style) -> TermContext {
        TermContext {
            symbolic: false,
            literals: style.literals,
            expression_size: style.expression_size,
            counter: None,
            nesting: 0,
            overgrowth: 0,
        }
    }

    /// The root of φ, of an entry of σ, or of the term.
    pub fn symbolic(style: &Style) -> TermContext {
        TermContext { symbolic: true, ..TermContext::program(style) }
    }

    pub fn with_expression_size(self, expression_size: usize) -> TermContext {
        TermContext { expression_size, ..self }
    }

    /// The same place, kept to what programs may hold.
    pub fn source(self) -> TermContext {
        TermContext { symbolic: false, ..self }
    }
}

/// The buffers of a sketch, which serve for one case after another.
pub struct Memory {
    earlier: Earlier,
    planted: Planted,
}

impl Memory {
    pub fn new(grammar: &Grammar) -> Memory {
        Memory { earlier: Earlier::new(grammar), planted: Planted::default() }
    }
}

/// One case while it is being made.
pub struct Sketch<'a> {
    pub language: &'a LanguageDef,
    pub grammar: &'a Grammar,
    pub arena: &'a mut Arena,
    pub choices: Choices,
    pub style: Style,
    pub earlier: &'a mut Earlier,
    pub planted: &'a mut Planted,
}

impl<'a> Sketch<'a> {
    /// Forgets the last case, and starts one in the plainest style.
    pub fn new(
        language: &'a LanguageDef,
        grammar: &'a Grammar,
        arena: &'a mut Arena,
        choices: Choices,
        Memory { earlier, planted }: &'a mut Memory,
    ) -> Sketch<'a> {
        earlier.clear();
        planted.clear();
        Sketch { language, grammar, arena, choices, style: Style::plain(), earlier, planted }
    }

    #[inline(always)]
    pub fn chance(&mut self, odds: Odds) -> bool {
        odds.draw(&mut self.choices)
    }

    #[inline(always)]
    pub fn draw<T: Copy>(&mut self, table: &WeightTable<T>) -> T {
        table.draw(&mut self.choices)
    }

    #[inline(always)]
    pub fn ticket<T: Copy>(&mut self, table: &WeightTable<T>) -> Ticket {
        table.ticket(&mut self.choices)
    }

    #[inline(always)]
    pub fn below(&mut self, bound: usize) -> usize {
        self.choices.below(bound)
    }

    #[inline(always)]
    pub fn within(&mut self, range: Range<usize>) -> usize {
        range.start + self.below(range.len())
    }

    /// An entry of one of the lists of [`weights`], none of which is empty.
    #[inline(always)]
    pub fn one_of<T: Copy>(&mut self, list: &[T]) -> T {
        list[self.below(list.len())]
    }

    #[inline(always)]
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        self.choices.pick(items).copied()
    }

    #[inline(always)]
    pub fn pick_form(&mut self, forms: &[FormId]) -> Option<&'a Form> {
        Some(&self.grammar.forms[self.pick(forms)?])
    }

    /// A comparison of two numbers that programs may hold.
    pub fn pick_comparison(&mut self) -> Option<&'a Production> {
        Some(&self.grammar.productions[self.pick(&self.grammar.lotteries.comparisons)?])
    }

    /// The size of the next expression.
    #[inline]
    pub fn expression_size(&mut self, context: TermContext) -> usize {
        1 + self.below(context.expression_size)
    }
}

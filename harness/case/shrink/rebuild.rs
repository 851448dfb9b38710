//! Edits that build new statements and operators around the parts of a case.

use super::Editor;
use crate::case::Input;
use crate::case::grammar::{BOOL, Blank, CategoryId, Form};
use crate::case::input::Root;
use crate::term::{Arena, Args, Head, Id, Op};
use std::ops::RangeInclusive;

/// How many forms are tried around the same parts.
const MOST_FORMS: usize = 64;
/// How many operators are tried that make a condition of an expression.
const MOST_WRAPPERS: usize = 3;
/// The sizes of the subterms that are put under another operator, and how many of them are tried beside each.
const CORE_SIZES: RangeInclusive<u32> = 2..=6;
const MOST_CORES_BESIDE: usize = 3;

impl Editor<'_> {
    /// Statements or operators of the same sort whose blanks are filled from the arguments of `id`.
    pub(super) fn rebuilt(&self, arena: &mut Arena, id: Id) -> Vec<Id> {
        let args = Args::from_slice(arena.args(id));
        let Some(sort) = arena.kind(id) else { return self.other_statements(arena, &args) };
        let Some(category) = self.grammar.category(sort) else { return Vec::new() };
        let mut built = self.other_operators(arena, category, &args);
        built.extend(without_negation(arena, id));
        built.extend(swapped(arena, id));
        built
    }

    /// Each form over these arguments, and over them without their first statement.
    fn other_statements(&self, arena: &mut Arena, args: &Args) -> Vec<Id> {
        let mut fewer = args.clone();
        if let Some(place) = args.iter().position(|&arg| arena.kind(arg).is_none()) {
            fewer.remove(place);
        }
        let mut built = Vec::new();
        for form in self.grammar.forms.iter().take(MOST_FORMS) {
            built.push(self.filled_from(arena, form, args.clone()));
            built.push(self.filled_from(arena, form, fewer.clone()));
        }
        built
    }

    /// A statement in which each blank takes the first of the `spare` terms that fits it.
    fn filled_from(&self, arena: &mut Arena, form: &Form, mut spare: Args) -> Id {
        let mut given = Vec::new();
        for (place, &blank) in form.blanks.iter().enumerate() {
            let sort = blank.category().map(|category| self.grammar.sort(category));
            let needs_variable = matches!(blank, Blank::Var(_));
            let fits =
                |&arg: &Id| arena.kind(arg) == sort && (!needs_variable || matches!(arena.head(arg), Head::Var(_)));
            if let Some(found) = spare.iter().position(fits) {
                given.push((place, spare.remove(found)));
            }
        }
        self.grammar.fill(arena, form, &given)
    }

    /// Each production that the first of these arguments fit.
    fn other_operators(&self, arena: &mut Arena, category: CategoryId, args: &[Id]) -> Vec<Id> {
        let mut built = Vec::new();
        for production in self.grammar.productions_of(category) {
            let wanted = production.operands.iter().map(|&operand| Some(self.grammar.sort(operand)));
            if let Some(operands) = args.get(..production.operands.len())
                && wanted.eq(operands.iter().map(|&operand| arena.kind(operand)))
            {
                built.push(production.apply(arena, operands));
            }
        }
        built
    }

    /// The smallest statements that hold the expression `id`, directly or under one operator.
    pub fn hosts(&self, arena: &mut Arena, id: Id) -> Vec<Id> {
        let mut terms = vec![id];
        terms.extend(self.as_conditions(arena, id));
        let mut hosts = Vec::new();
        for form in self.grammar.forms.iter().take(MOST_FORMS) {
            for &term in &terms {
                let wanted = self.category_of(arena, term).map(Blank::Expr);
                for place in (0..form.blanks.len()).filter(|&place| Some(form.blanks[place]) == wanted) {
                    let host = self.grammar.fill(arena, form, &[(place, term)]);
                    hosts.push(self.grammar.program(arena, host));
                }
            }
        }
        hosts.sort_by_key(|&host| arena.size(host));
        hosts
    }

    fn category_of(&self, arena: &Arena, id: Id) -> Option<CategoryId> {
        self.grammar.category(arena.kind(id)?)
    }

    /// A few conditions whose first operand is `id`, and whose others are the simplest.
    fn as_conditions(&self, arena: &mut Arena, id: Id) -> Vec<Id> {
        let Some(category) = self.category_of(arena, id) else { return Vec::new() };
        let wrappers = self.grammar.source_productions(BOOL).filter(|found| found.operands.first() == Some(&category));
        let mut conditions = Vec::new();
        for production in wrappers.take(MOST_WRAPPERS) {
            let mut operands = Args::from_slice(&[id]);
            operands
                .extend(production.operands[1..].iter().map(|&other| self.grammar.least(arena, Blank::Expr(other))));
            conditions.push(production.apply(arena, &operands));
        }
        conditions
    }

    /// Cases that hold nothing but a small subterm of this one, under one operator.
    pub(super) fn rewrapped(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let mut cores = arena.subterms(&input.terms(arena, self.parts));
        cores.retain(|&id| CORE_SIZES.contains(&arena.size(id)));
        let bare = self.bare(input);
        let mut candidates = Vec::new();
        for &core in &cores {
            for term in self.wrapped(arena, core, &cores) {
                if self.parts.term {
                    candidates.push(bare.with(Root::Term, term));
                } else if let Some(&host) = self.hosts(arena, term).first() {
                    candidates.push(bare.with(Root::Program, host));
                }
            }
        }
        candidates
    }

    /// `core` under each binary operator, with a simple leaf or one of the `others` on either side.
    fn wrapped(&self, arena: &mut Arena, core: Id, others: &[Id]) -> Vec<Id> {
        let Some(own) = self.category_of(arena, core) else { return Vec::new() };
        let category = &self.grammar.categories[own];
        let mut beside = category.simplest_literals(arena).to_vec();
        beside.extend(category.vars.first());
        beside.extend(others.iter().filter(|&&other| arena.kind(other) == Some(category.sort)).take(MOST_CORES_BESIDE));
        let productions = self.grammar.productions_of(own).chain(self.grammar.productions_of(BOOL));
        let mut terms = Vec::new();
        for production in productions.filter(|production| production.pair() == Some(own)) {
            for &other in &beside {
                terms.push(production.apply(arena, &[core, other]));
                terms.push(production.apply(arena, &[other, core]));
            }
        }
        terms
    }
}

/// `!(a < k)` is `k - 1 < a`, with one node less. Which way the literal moves depends on its side, so both are given.
fn without_negation(arena: &mut Arena, id: Id) -> Vec<Id> {
    let &[comparison] = arena.args(id) else { return Vec::new() };
    if arena.head(id) != Head::Op(Op::Not) || !matches!(arena.head(comparison), Head::Op(op) if op.is_comparison()) {
        return Vec::new();
    }
    let [left, right, _] = arena.operands(comparison);
    let mut built = Vec::new();
    for delta in [1, -1] {
        let sides = [right, left].map(|side| moved_if_literal(arena, side, delta));
        built.push(arena.with_args(comparison, &sides));
    }
    built
}

fn moved_if_literal(arena: &mut Arena, id: Id, delta: i64) -> Id {
    if arena.head(id) != Head::Lit {
        return id;
    }
    let sort = arena.sort(id);
    let word = arena.heap.nudge(arena.word(id), sort, delta);
    arena.word_lit(word, sort)
}

/// A binary operator with its operands in the other order, if they have one sort.
fn swapped(arena: &mut Arena, id: Id) -> Option<Id> {
    let Head::Op(op) = arena.head(id) else { return None };
    let &[first, second] = arena.args(id) else { return None };
    let can_swap = op.operands() == 2 && arena.kind(first) == arena.kind(second);
    can_swap.then(|| arena.with_args(id, &[second, first]))
}

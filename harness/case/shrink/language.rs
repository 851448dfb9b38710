//! Keeping edited cases to the language that the engine reads. Anything else could make it fail in another way.

use super::Editor;
use crate::case::grammar::Production;
use crate::case::input::Root;
use crate::case::{Input, Parts};
use crate::term::{Arena, Head, Id};
use rustc_hash::FxHashSet;

impl Editor<'_> {
    /// Whether the `parts` of `input` hold only what the grammar has, or what `before` held already. This editor has
    /// the parts of `before`.
    pub fn keeps_to_language(&self, arena: &Arena, input: &Input, parts: Parts, before: &Input) -> bool {
        if parts.term && arena.kind(input.term).is_none_or(|sort| sort.is_stream()) {
            return false;
        }
        input.roots(arena, parts).into_iter().all(|root| {
            let in_program = is_program(root);
            let mut foreign = nodes(arena, vec![input.get(root)]);
            foreign.retain(|&id| !self.is_generated(arena, id, in_program));
            foreign.is_empty() || self.were_held(arena, &foreign, in_program, before)
        })
    }

    /// Whether generation makes nodes like this one.
    fn is_generated(&self, arena: &Arena, id: Id, in_program: bool) -> bool {
        let category = arena.kind(id).and_then(|sort| self.grammar.category(sort));
        match arena.head(id) {
            Head::Lit => category.is_some(),
            Head::Var(var) => !(in_program && arena.vars()[var as usize].hidden),
            Head::Op(_) | Head::Call(_) => category.is_some_and(|category| {
                let mut productions = self.grammar.productions_of(category);
                productions.any(|found| (found.in_programs || !in_program) && self.produces(arena, found, id))
            }),
            // No edit builds an internal statement but a step of the case's program, which generation takes too.
            Head::Stmt(operator) => {
                self.language.operators[operator].internal
                    || self.grammar.forms.iter().any(|form| form.operator == operator)
            }
            Head::Flat(_) => true,
            Head::Outcome(_) | Head::Formal(_) | Head::Symbol(_) | Head::Placeholder(_) | Head::Defined => false,
        }
    }

    fn produces(&self, arena: &Arena, production: &Production, id: Id) -> bool {
        let wanted = production.operands.iter().map(|&operand| Some(self.grammar.sort(operand)));
        production.head == arena.head(id) && wanted.eq(operands(arena, id).iter().map(|&operand| arena.kind(operand)))
    }

    /// Whether `before` has a node like each of these. What it has outside its programs may not move into one.
    fn were_held(&self, arena: &Arena, foreign: &[Id], in_program: bool, before: &Input) -> bool {
        let mut roots = before.roots(arena, self.parts);
        roots.retain(|root| is_program(*root) || !in_program);
        let held = nodes(arena, roots.into_iter().map(|root| before.get(root)).collect());
        foreign.iter().all(|&id| held.iter().any(|&other| is_like(arena, id, other)))
    }
}

/// Whether a root is a program or becomes part of one.
fn is_program(root: Root) -> bool {
    match root {
        Root::Program | Root::Argument(_) => true,
        Root::Term | Root::Sigma(_) | Root::Pc => false,
    }
}

/// The arguments of a term without its counts, which are part of the operator and no terms of the language.
pub(super) fn operands(arena: &Arena, id: Id) -> &[Id] {
    &arena.args(id)[..arena.operand_count(id)]
}

/// Each distinct term in the `pending` ones, without counts.
pub(super) fn nodes(arena: &Arena, mut pending: Vec<Id>) -> Vec<Id> {
    let mut seen = FxHashSet::default();
    let mut found = Vec::new();
    while let Some(id) = pending.pop() {
        if seen.insert(id) {
            found.push(id);
            pending.extend(operands(arena, id));
        }
    }
    found
}

/// Whether two nodes have one head, at the same sorts.
pub(super) fn is_like(arena: &Arena, first: Id, second: Id) -> bool {
    let operand_sorts = |id: Id| operands(arena, id).iter().map(|&operand| arena.kind(operand));
    arena.head(first) == arena.head(second)
        && arena.kind(first) == arena.kind(second)
        && operand_sorts(first).eq(operand_sorts(second))
}

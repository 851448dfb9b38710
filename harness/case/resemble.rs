//! Whether two failing cases show one bug. Each case comes with the parts of it that count.

use super::input::Root;
use super::{Input, Parts};
use crate::spec::ClaimId;
use crate::term::{Arena, Head, Id, Op, Sort};
use rustc_hash::FxHashMap;
use std::mem::discriminant;

/// Any literal of more bits than this can stand for another.
const LARGE_BITS: usize = 6;
/// A shrunk case that needs an integer of more bits than this is taken for an overflow.
const OVERFLOW_BITS: usize = 16;
/// How many nodes of a shrunk case are looked at.
const MOST_NODES: usize = 1000;
/// In a case of fewer nodes than this, even a statement with no arguments is no mere filler.
const FEW_NODES: usize = 3;

/// Whether the case `new` holds what the shrunk case `known` consists of, so that it most likely shows the same bug.
pub fn resembles(arena: &Arena, (known, known_parts): (&Input, Parts), (new, new_parts): (&Input, Parts)) -> bool {
    let new_roots = new.roots(arena, new_parts);
    let within = arena.subterms(&new.terms(arena, new_parts));
    let is_held = |root: Root| {
        let pattern = known.get(root);
        if matches!(root, Root::Sigma(_) | Root::Pc) && arena.size(pattern) == 1 {
            return new_roots.iter().any(|own| discriminant(own) == discriminant(&root));
        }
        within.iter().any(|&term| is_instance(arena, pattern, term, &mut Vec::new()))
    };
    claim(known, known_parts) == claim(new, new_parts) && known.roots(arena, known_parts).into_iter().all(is_held)
}

/// Whether `term` is an instance of `pattern`, as far as telling bugs apart goes: a variable stands for any one
/// term in each expression, one large number for another, and one operation on literals for another.
fn is_instance(arena: &Arena, pattern: Id, term: Id, bound: &mut Vec<(Id, Id)>) -> bool {
    let is_large = |&id: &Id| arena.value(id).is_some_and(|value| value.bits() > LARGE_BITS);
    let folds = |id: Id| {
        matches!(arena.head(id), Head::Op(_)) && arena.args(id).iter().all(|&arg| arena.head(arg) == Head::Lit)
    };
    match arena.head(pattern) {
        _ if arena.kind(pattern) != arena.kind(term) => false,
        Head::Var(_) => {
            bound.push((pattern, term));
            bound.iter().all(|&(variable, other)| variable != pattern || other == term)
        }
        Head::Lit => pattern == term || (is_large(&pattern) && is_large(&term)),
        Head::Stmt(_) if arena.size(pattern) == 1 => true,
        _ if folds(pattern) && folds(term) && arena.args(pattern).iter().any(is_large) => true,
        head if head != arena.head(term) => false,
        _ => arena.args(pattern).iter().zip(arena.args(term)).all(|(&inner_pattern, &inner_term)| {
            if is_statement(arena, pattern) {
                bound.clear();
            }
            is_instance(arena, inner_pattern, inner_term, bound)
        }),
    }
}

/// Whether a case that was rebuilt from a `reduced` one still has what made that one fail: one of its operators, or
/// if it has none, statements that read expressions of the same sorts.
pub fn is_related(arena: &Arena, reduced: &Input, rebuilt: &Input, parts: Parts) -> bool {
    let [old, new] = [reduced, rebuilt].map(|input| arena.subterms(&input.terms(arena, parts)));
    let operators = |terms: &[Id]| -> Vec<Head> { terms.iter().filter_map(|&id| operator_class(arena, id)).collect() };
    let sorts_read = |terms: &[Id]| -> Vec<Sort> {
        let statements = terms.iter().filter(|&&id| is_statement(arena, id));
        statements.flat_map(|&id| arena.args(id)).filter_map(|&arg| arena.kind(arg)).collect()
    };
    let essential = operators(&old);
    if essential.is_empty() {
        let old_sorts = sorts_read(&old);
        return sorts_read(&new).iter().all(|sort| old_sorts.contains(sort));
    }
    operators(&new).iter().any(|operator| essential.contains(operator))
}

/// Whether two shrunk cases need the same things, in whatever order, width or kind of branch: that is, whether they
/// most likely show one bug. All that need a large integer are taken for one overflow.
pub fn is_alike(arena: &Arena, (known, known_parts): (&Input, Parts), (new, new_parts): (&Input, Parts)) -> bool {
    if claim(known, known_parts) != claim(new, new_parts) {
        return false;
    }
    let known = Essence::of(arena, known, known_parts);
    let new = Essence::of(arena, new, new_parts);
    if known.overflows(arena) && new.overflows(arena) {
        return true;
    }
    known.operators == new.operators
        && known.has_sigma == new.has_sigma
        && known.has_pc == new.has_pc
        && known.statements(arena).all(|statement| new.has_like(arena, statement))
}

/// What a shrunk case needs in order to fail, since all else has been taken away.
struct Essence {
    /// Each as often as it occurs.
    nodes: Vec<Id>,
    operators: FxHashMap<Head, usize>,
    has_sigma: bool,
    has_pc: bool,
}

impl Essence {
    fn of(arena: &Arena, input: &Input, parts: Parts) -> Essence {
        let mut pending = input.terms(arena, parts);
        let mut nodes = Vec::new();
        let mut operators = FxHashMap::default();
        while nodes.len() < MOST_NODES
            && let Some(id) = pending.pop()
        {
            nodes.push(id);
            pending.extend(arena.args(id));
            if let Some(class) = operator_class(arena, id) {
                *operators.entry(class).or_default() += 1;
            }
        }
        let roots = input.roots(arena, parts);
        let has_sigma = roots.iter().any(|root| matches!(root, Root::Sigma(_)));
        Essence { nodes, operators, has_sigma, has_pc: roots.contains(&Root::Pc) }
    }

    fn overflows(&self, arena: &Arena) -> bool {
        let mut literals = self.nodes.iter().filter_map(|&id| arena.value(id));
        literals.any(|value| value.sort() == Sort::Int && value.bits() > OVERFLOW_BITS)
    }

    /// Its statements, but for those that only fill an arm.
    fn statements(&self, arena: &Arena) -> impl Iterator<Item = Id> {
        let counts = move |&id: &Id| arena.size(id) > 1 || self.nodes.len() < FEW_NODES;
        self.nodes.iter().copied().filter(move |&id| is_statement(arena, id)).filter(counts)
    }

    fn has_like(&self, arena: &Arena, statement: Id) -> bool {
        let is_like = |&own: &Id| {
            arena.head(own) == arena.head(statement) || (is_branch(arena, own) && is_branch(arena, statement))
        };
        self.nodes.iter().any(is_like)
    }
}

fn claim(input: &Input, parts: Parts) -> Option<ClaimId> {
    if parts.claim { input.claim } else { None }
}

fn is_statement(arena: &Arena, id: Id) -> bool {
    arena.kind(id).is_none()
}

/// Whether a node holds a condition and a statement.
fn is_branch(arena: &Arena, id: Id) -> bool {
    let args = arena.args(id);
    args.iter().any(|&arg| is_statement(arena, arg)) && args.iter().any(|&arg| arena.kind(arg) == Some(Sort::Bool))
}

/// A node's operator. Comparisons count as one, since any will do for a bug that only needs a condition.
fn operator_class(arena: &Arena, id: Id) -> Option<Head> {
    match arena.head(id) {
        Head::Op(Op::Not) => None,
        Head::Op(op) if op.is_comparison() => Some(Head::Op(Op::Eq)),
        head @ (Head::Op(_) | Head::Call(_)) => Some(head),
        _ => None,
    }
}

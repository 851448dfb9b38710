//! Whether two failing cases show one bug.

use super::input::Root;
use super::{Input, Parts};
use crate::term::{Arena, Head, Id, Op, Sort};
use rustc_hash::FxHashMap;

/// Whether `term` is an instance of `pattern`, as far as telling bugs apart goes: a variable stands for any one
/// term in each expression, one large number for another, and one operation on literals for another.
fn instance_of(arena: &Arena, pattern: Id, term: Id, bound: &mut Vec<(Id, Id)>) -> bool {
    let large = |id: Id| arena.value(id).is_some_and(|value| value.bits() > 6);
    let folds = |id: Id| {
        matches!(arena.head(id), Head::Op(_)) && arena.args(id).iter().all(|&arg| arena.head(arg) == Head::Lit)
    };
    match arena.head(pattern) {
        _ if arena.kind(pattern) != arena.kind(term) => false,
        Head::Var(_) => {
            bound.push((pattern, term));
            bound.iter().all(|&(variable, other)| variable != pattern || other == term)
        }
        Head::Lit => pattern == term || (large(pattern) && large(term)),
        Head::Stmt(_) if arena.size(pattern) == 1 => true,
        _ if folds(pattern) && folds(term) && arena.args(pattern).iter().any(|&arg| large(arg)) => true,
        head => {
            head == arena.head(term)
                && arena.args(pattern).iter().zip(arena.args(term)).all(|(&p, &t)| {
                    if arena.kind(pattern).is_none() {
                        bound.clear();
                    }
                    instance_of(arena, p, t, bound)
                })
        }
    }
}

/// Whether the case `new` holds what the shrunk case `known` consists of, so that it most likely shows the same bug.
pub fn resembles(arena: &Arena, known: (&Input, Parts), new: (&Input, Parts)) -> bool {
    let within = arena.subterms(&terms(arena, new));
    let has = |root: Root| {
        new.0.roots(arena, new.1).iter().any(|own| std::mem::discriminant(own) == std::mem::discriminant(&root))
    };
    claim(known) == claim(new)
        && known.0.roots(arena, known.1).into_iter().all(|root| match root {
            Root::Sigma(_) | Root::Pc if arena.size(known.0.get(root)) == 1 => has(root),
            _ => within.iter().any(|&term| instance_of(arena, known.0.get(root), term, &mut Vec::new())),
        })
}

/// Whether a case that was rebuilt from a `reduced` one still has what made that one fail: one of its operators, or
/// if it has none, statements that read expressions of the same sorts.
pub fn is_related(arena: &Arena, reduced: (&Input, Parts), rebuilt: (&Input, Parts)) -> bool {
    let [old, new] = [reduced, rebuilt].map(|case| arena.subterms(&terms(arena, case)));
    let operators = |terms: &[Id]| -> Vec<Head> { terms.iter().filter_map(|&id| operator_class(arena, id)).collect() };
    let sorts = |terms: &[Id]| -> Vec<_> {
        let statements = terms.iter().filter(|&&id| arena.kind(id).is_none());
        statements.flat_map(|&id| arena.args(id)).filter_map(|&arg| arena.kind(arg)).collect()
    };
    match operators(&old) {
        essential if essential.is_empty() => sorts(&new).iter().all(|sort| sorts(&old).contains(sort)),
        essential => operators(&new).iter().any(|operator| essential.contains(operator)),
    }
}

fn claim((input, parts): (&Input, Parts)) -> Option<crate::spec::ClaimId> {
    input.claim.filter(|_| parts.claim)
}

fn terms(arena: &Arena, (input, parts): (&Input, Parts)) -> Vec<Id> {
    input.roots(arena, parts).into_iter().map(|root| input.get(root)).collect()
}

/// A node's operator. Comparisons count as one, since any will do for a bug that only needs a condition.
fn operator_class(arena: &Arena, id: Id) -> Option<Head> {
    match arena.head(id) {
        Head::Op(Op::Not) => None,
        Head::Op(op) if op.is_comparison() => Some(Head::Op(Op::Eq)),
        head => matches!(head, Head::Op(_) | Head::Call(_)).then_some(head),
    }
}

/// What a shrunk case needs in order to fail, since all else has been taken away.
#[derive(PartialEq)]
struct Needs {
    operators: FxHashMap<Head, usize>,
    sigma: bool,
    pc: bool,
}

/// Whether two shrunk cases need the same things, in whatever order, width or kind of branch: that is, whether they
/// most likely show one bug. All that need a large integer are taken for one overflow.
pub fn is_alike(arena: &Arena, known: (&Input, Parts), new: (&Input, Parts)) -> bool {
    let large = |&id: &Id| arena.kind(id) == Some(Sort::Int) && arena.value(id).is_some_and(|value| value.bits() > 16);
    let [(old_nodes, old), (new_nodes, needs)] = [known, new].map(|case| {
        let (mut open, mut nodes, mut operators) = (terms(arena, case), Vec::new(), FxHashMap::default());
        while let Some(id) = open.pop().filter(|_| nodes.len() < 1000) {
            nodes.push(id);
            open.extend(arena.args(id));
            operator_class(arena, id).into_iter().for_each(|class| *operators.entry(class).or_default() += 1);
        }
        let roots = case.0.roots(arena, case.1);
        let sigma = roots.iter().any(|root| matches!(root, Root::Sigma(_)));
        (nodes, Needs { operators, sigma, pc: roots.contains(&Root::Pc) })
    });
    let branches =
        |id: Id| [None, Some(Sort::Bool)].iter().all(|kind| arena.args(id).iter().any(|&arg| arena.kind(arg) == *kind));
    let has =
        |id: Id| new_nodes.iter().any(|&own| arena.head(own) == arena.head(id) || (branches(own) && branches(id)));
    let mut statements =
        old_nodes.iter().filter(|&&id| arena.kind(id).is_none() && (arena.size(id) > 1 || old_nodes.len() < 3));
    claim(known) == claim(new)
        && ((old_nodes.iter().any(large) && new_nodes.iter().any(large))
            || (old == needs && statements.all(|&id| has(id))))
}

//! Changing a case so that it meets no known bug, and still tests as much else as it can.

use super::pattern::{Pattern, Scene};
use crate::case::{Edit, Input, Labels, Shape};
use crate::spec::LanguageDef;
use crate::term::{Arena, Args, Head, Id};
use rustc_hash::FxHashMap;

/// An edit for one pattern may bring in another, so the patterns are gone through again, but only so often.
const MOST_PASSES: usize = 4;

/// Drops the states that meet one of `patterns`, or if those are all of them, edits the case. `None` if nothing of it
/// is left.
pub fn steer(patterns: &[&Pattern], scene: &mut Scene<'_, '_>) -> Option<Input> {
    let all = scene.input.all_states();
    for _ in 0..MOST_PASSES {
        let mut clear = all;
        let mut is_edited = false;
        for pattern in patterns {
            let hit = pattern.hits(scene);
            if hit == all {
                let edited = without(pattern, scene)?;
                scene.replace(edited);
                is_edited = true;
            } else {
                clear &= !hit;
            }
        }
        if !is_edited {
            return (clear != 0).then(|| scene.input.keeping(clear));
        }
    }
    None
}

/// The case without one of the things that a pattern needs. What costs the rest of the case least goes first.
fn without(pattern: &Pattern, scene: &mut Scene<'_, '_>) -> Option<Input> {
    let mut input = scene.input.clone();
    if pattern.needs_concrete {
        input.concrete.clear();
    } else if let Some(shape) = pattern.expressions.iter().flat_map(Shape::parts).find(|shape| shape.head().is_some()) {
        remove_instances(scene, &mut input, shape);
    } else if pattern.sigma > 0 {
        let changed: Vec<usize> = input.changed(scene.arena).skip(pattern.sigma - 1).collect();
        for var in changed {
            input.sigma[var] = scene.tracer.grammar.identity[var];
        }
    } else if pattern.needs_pc {
        input.pc = Id::TRUE;
    } else {
        remove_instances(scene, &mut input, pattern.statements.first()?);
    }
    (input != scene.input).then_some(input)
}

fn remove_instances(scene: &mut Scene<'_, '_>, input: &mut Input, shape: &Shape) {
    let arena = &mut *scene.arena;
    let parts = scene.family.parts();
    if parts.program && matches!(shape.head(), Some(Head::Stmt(_))) && arena.as_code(input.program).is_some() {
        return delete_instances(scene.tracer.language, arena, input, shape);
    }
    let filler = scene.tracer.grammar.filler(arena);
    let mut edited: FxHashMap<Id, Id> = FxHashMap::default();
    for id in arena.subterms(&input.terms(arena, parts)) {
        let args: Args = arena.args(id).iter().map(|arg| edited[arg]).collect();
        let mut new = if args.is_empty() { id } else { arena.with_args(id, &args) };
        if shape.matches(arena, new) {
            new = stand_in(arena, new, filler);
        }
        edited.insert(id, new);
    }
    for root in input.roots(arena, parts) {
        input.set(root, edited[&input.get(root)]);
    }
}

/// Takes the instructions of a shape out of flat code. The last that is left stays, and so nothing is left of the case.
fn delete_instances(language: &LanguageDef, arena: &mut Arena, input: &mut Input, shape: &Shape) {
    while let Some(place) = arena.instructions(input.program).iter().position(|&own| shape.matches(arena, own))
        && let Some(shorter) = Edit::deleting(place..place + 1).apply(language, arena, input.program, Labels::Landings)
    {
        input.program = shorter;
    }
}

/// A part of a term that can stand in its place, or else the simplest term that can.
fn stand_in(arena: &mut Arena, term: Id, filler: Id) -> Id {
    let operands = &arena.args(term)[..arena.operand_count(term)];
    if let Some(&part) = operands.iter().find(|&&part| arena.kind(part) == arena.kind(term)) {
        return part;
    }
    match (arena.head(term), arena.kind(term)) {
        (Head::Stmt(_), _) => filler,
        (_, Some(sort)) if sort.scalar().is_some() => arena.zero(sort),
        _ => term,
    }
}

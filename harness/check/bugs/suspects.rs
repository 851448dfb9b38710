//! Which known bugs a failing case may show by a roundabout way, although it holds none of their patterns.

use super::pattern::{Pattern, Scene, is_among};
use super::route::Turn;
use super::sameness::{is_of_one_kind, takes_other_side};
use crate::case::{Input, Shape};
use crate::law::Family;
use crate::semantics::{Bounds, Successors, Unfolder};
use crate::simplify::Simplifier;
use crate::term::{Arena, Args, Evaluator, Head, Id, Sort};

/// How far the symbolic run of a case is followed.
const RUN: Bounds = Bounds { unroll: 2, steps: 32 };
const STEP: Bounds = Bounds { unroll: 1, steps: 1 };

/// What an engine may meet while it works on a case with one state.
pub struct Work {
    /// The case's own pattern, with nothing generalised.
    own: Pattern,
    /// Its terms as they are, with σ applied, and with their operands simplified.
    terms: Vec<Id>,
    /// Those of its terms and statements that have conditions as operands, with their values in place of those.
    decided: Vec<Id>,
    turns: Vec<Turn>,
    /// Whether some of it is done under a σ or a φ.
    has_sigma: bool,
    has_pc: bool,
}

impl Work {
    pub fn of(scene: &mut Scene<'_, '_>, own: Pattern) -> Work {
        let Scene { tracer, arena, input, family, .. } = scene;
        let parts = family.parts();
        let mut roots = input.terms(arena, parts);
        if parts.term {
            roots.push(arena.substitute(input.term, &input.sigma));
        } else if parts.program && !family.is_concrete() {
            let bounds = if family.is_about_runs() { RUN } else { STEP };
            let mut paths = Successors::default();
            Unfolder::new(tracer.language).unfold(arena, input.program, &input.sigma, bounds, &mut paths);
            paths.drop_symbols(arena);
            for path in &paths.list {
                roots.extend(paths.sigma(path));
                roots.push(arena.and(input.pc, path.pc));
            }
        }
        let mut simplifier = Simplifier::default();
        for term in arena.subterms(&roots) {
            if arena.kind(term).is_some() && arena.size(term) > 1 {
                let mut args = Args::from_slice(arena.args(term));
                args.iter_mut().for_each(|arg| *arg = simplifier.simplify(arena, *arg));
                roots.push(arena.with_args(term, &args));
            }
        }
        let is_run = family.is_about_runs() && !family.is_concrete();
        let takes_steps = is_run && own.statements.len() > 1;
        Work {
            terms: arena.subterms(&roots),
            decided: decided_forms(arena, input, *family),
            turns: tracer.route(arena, (input, 0), *family, true).0.into_iter().map(|(turn, _)| turn).collect(),
            has_sigma: own.sigma > 0 || takes_steps,
            has_pc: own.needs_pc || is_run,
            own,
        }
    }

    pub fn heads(&self, arena: &Arena) -> Vec<Head> {
        self.terms.iter().map(|&term| arena.head(term)).collect()
    }

    /// Whether it has all the makings of a pattern, in whatever arrangement.
    pub fn may_meet(&self, scene: &Scene<'_, '_>, pattern: &Pattern) -> bool {
        let has_head = |head| self.terms.iter().any(|&term| scene.arena.head(term) == head);
        let is_apart_from_rules = !pattern.expressions.is_empty() || pattern.sigma > 0 || pattern.needs_pc;
        is_of_one_kind(pattern, &self.own)
            && pattern.spreads_to(self.own.family)
            && (pattern.sigma == 0 || self.has_sigma)
            && (!pattern.needs_pc || self.has_pc)
            && (!pattern.needs_concrete || self.own.needs_concrete)
            && !takes_other_side(&pattern.turns, &self.turns)
            && pattern.operators().into_iter().all(has_head)
            && (!pattern.expressions.is_empty() || pattern.statements.iter().filter_map(Shape::head).all(has_head))
            && (is_apart_from_rules
                || !pattern.is_of_a_rule
                || pattern.turns.iter().all(|turn| self.turns.contains(turn)))
    }

    /// Whether it fails as a pattern does, and meets that once the conditions of its statements are decided. An engine
    /// that folds or prunes takes the same way for `if x < x` as for `if false`.
    pub fn has_decided_form_of(&self, scene: &Scene<'_, '_>, pattern: &Pattern) -> bool {
        let shapes = if pattern.expressions.is_empty() { &pattern.statements } else { &pattern.expressions };
        pattern.symptom == self.own.symptom
            && pattern.family == self.own.family
            && matches!(&shapes[..], [shape] if self.decided.iter().any(|&form| shape.matches(scene.arena, form)))
    }

    /// Whether the expressions of a pattern come up in it.
    pub fn has_expressions_of(&self, scene: &Scene<'_, '_>, pattern: &Pattern) -> bool {
        let comes_up = |shape: &Shape| is_among(scene.arena, &self.terms, shape, pattern.constant_sort);
        !pattern.expressions.is_empty() && pattern.expressions.iter().all(comes_up)
    }
}

fn decided_forms(arena: &mut Arena, input: &Input, family: Family) -> Vec<Id> {
    let mut forms = Vec::new();
    for term in arena.subterms(&input.terms(arena, family.parts())) {
        let mut args = Args::from_slice(arena.args(term));
        for arg in &mut args {
            if arena.kind(*arg) == Some(Sort::Bool) {
                let applied = arena.substitute(*arg, &input.sigma);
                let value = Evaluator::default().defined_value(arena, applied, input.state(0));
                *arg = value.map_or(*arg, |value| arena.word_lit(value, Sort::Bool));
            }
        }
        if args[..] != *arena.args(term) {
            forms.push(arena.with_args(term, &args));
        }
    }
    forms
}

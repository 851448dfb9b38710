//! The states from which a run applies a rule whose trigger or output is undefined.

use super::question::Question;
use crate::case::{Input, Start};
use crate::law::{Court, Family};
use crate::semantics::{Bounds, CUT, Config, Order, Stepper, Successors, Symbolic, Walk, unfold};
use crate::spec::{LanguageDef, Meta, Rule, RuleState};
use crate::term::{Arena, Id};
use std::convert::Infallible;

const MOST_STEPS: usize = 200;

/// The derived step, which notes where each step that it takes is undefined.
struct Auditor<'s, 'a> {
    symbolic: Symbolic<'a>,
    arena: &'s mut Arena,
    identity: Vec<Id>,
    next: Successors,
    undefined: Id,
}

impl Stepper for Auditor<'_, '_> {
    type Error = Infallible;

    fn arena(&self) -> &Arena {
        self.arena
    }

    fn step(&mut self, config: &Config) -> Result<Option<&Successors>, Infallible> {
        let Auditor { symbolic, arena, identity, next, .. } = self;
        // From the identity, a successor has only the operations of this step.
        if symbolic.step(arena, config.program, identity, Id::TRUE, next).is_err() {
            return Ok(None);
        }
        for successor in &next.list {
            let mut defined = Id::TRUE;
            for &term in next.sigma(successor).iter().chain([&successor.guard]) {
                let own = arena.defined(term);
                defined = arena.and(defined, own);
            }
            let undefined = arena.not(defined);
            let here = arena.and(successor.guard, undefined);
            let here = arena.substitute(here, &config.sigma);
            let reached = arena.and(config.pc, here);
            self.undefined = arena.or(self.undefined, reached);
        }
        Ok(symbolic.step(arena, config.program, &config.sigma, config.pc, next).ok().map(|()| &*next))
    }
}

pub fn question(court: &mut Court<'_>, input: &Input) -> Question {
    let arena = &mut court.arena;
    let start = input.pinned(arena, Start::Run, Family::Audit.parts());
    let identity = arena.identity();
    let symbolic = Symbolic::new(court.language);
    let mut auditor = Auditor { symbolic, arena, identity, next: Successors::default(), undefined: Id::FALSE };
    let mut paths = Successors::default();
    let root = Config::new(input.program, &start, Id::TRUE);
    let bounds = Bounds { unroll: input.unroll, steps: MOST_STEPS };
    let Ok(_) = unfold(&mut auditor, &mut Walk::new(Order::DepthFirst), root, bounds, &mut paths);
    let broken = auditor.undefined;
    let cut = paths.list.iter().filter(|path| path.program == CUT);
    let open = cut.fold(Id::FALSE, |all, path| arena.or(all, path.pc));
    Question { broken, open: if shows_all_operations(court.language) { open } else { Id::TRUE } }
}

/// Whether a successor holds every operation that its step has made. It does not if a value may be overwritten or
/// dropped within the step, or in flat code, whose addresses are simplified.
fn shows_all_operations(language: &LanguageDef) -> bool {
    language.code.is_none() && language.rules.iter().all(|rule| keeps_all_values(&language.arena, rule))
}

fn keeps_all_values(arena: &Arena, rule: &Rule) -> bool {
    let may_collide = |first: Id, second: Id| {
        let has_parameter = [first, second].iter().any(|&var| Meta::at_root(arena, var).is_some());
        first == second || (has_parameter && arena.sort(first) == arena.sort(second))
    };
    let collides = rule.updates.iter().enumerate().any(|(place, update)| {
        rule.updates[..place].iter().any(|earlier| may_collide(earlier.variable, update.variable))
    });
    let hands_on_premise = rule.premises.len() == 1 && rule.updates.is_empty() && rule.base != RuleState::Input;
    !collides && (rule.premises.is_empty() || hands_on_premise)
}

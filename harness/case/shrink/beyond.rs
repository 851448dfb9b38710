//! Looking for a smaller failing case where no single edit leads to one.

use super::editor::Site;
use super::{Editor, Probe, Shrinker};
use crate::case::Input;
use crate::case::generate::{self, Sketch, TermContext};
use crate::case::grammar::{Blank, Production};
use crate::case::input::Root;
use crate::case::weights::{self, Replacement, SideEdit};
use crate::term::{Choices, Id};

/// The wandering goes through cases of up to this many more nodes than the best.
const SLACK: u64 = 2;
/// A case of this many nodes or fewer is small enough.
const SMALL_ENOUGH: u64 = 2;
/// The wandering also descends from cases that are no smaller than the best: after every so many moves, so many times.
const DESCEND_EVERY: usize = 4;
const MOST_DESCENTS: usize = 8;

impl Shrinker<'_, '_> {
    /// Looks beyond a local minimum, with about `trials` candidates: among all smaller cases in order, among those
    /// built from its subterms, and then by wandering through failing cases of about the same size.
    pub fn search(&mut self, probe: &mut dyn Probe, mut best: Input, trials: usize) -> Input {
        if !self.editor.parts.claim {
            best = self.try_enumerated(probe, best, trials / 4);
            best = self.try_rewrapped(probe, best, trials / 4);
        }
        self.wander(probe, best, trials * 3 / 4)
    }

    /// Tries the smallest terms or programs, each alone and with the case's σ and φ.
    fn try_enumerated(&mut self, probe: &mut dyn Probe, mut best: Input, trials: usize) -> Input {
        let bare = self.editor.bare(&best);
        let (root, blank) = if self.editor.parts.term {
            let Some(category) = self.editor.grammar.category(probe.arena().sort(best.term)) else { return best };
            (Root::Term, Blank::Expr(category))
        } else {
            (Root::Program, Blank::Stmt)
        };
        for number in 0..trials as u64 {
            let simplicity = self.simplicity(probe, &best);
            let Some(small) = self.generator.enumeration.numbered(probe.arena(), blank, number) else { break };
            if u64::from(probe.arena().size(small)) > simplicity.nodes || probe.spent() {
                break;
            }
            for candidate in [bare.with(root, small), best.with(root, small)] {
                if self.is_simpler(probe, &candidate, &simplicity)
                    && let Some(found) = self.attempt(probe, candidate, &best)
                {
                    best = self.descend(probe, found);
                    break;
                }
            }
        }
        best
    }

    fn try_rewrapped(&mut self, probe: &mut dyn Probe, best: Input, trials: usize) -> Input {
        let nodes = self.nodes(probe, &best);
        let mut others = self.editor.rewrapped(probe.arena(), &best);
        others.retain(|other| self.nodes(probe, other) < nodes);
        match others.into_iter().take(trials).find_map(|other| self.attempt(probe, other, &best)) {
            Some(found) => self.descend(probe, found),
            None => best,
        }
    }

    fn wander(&mut self, probe: &mut dyn Probe, mut best: Input, trials: usize) -> Input {
        let mut here = best.clone();
        let mut moves = 0;
        for trial in 0..trials as u64 {
            let least = self.nodes(probe, &best);
            if probe.spent() || least <= SMALL_ENOUGH {
                break;
            }
            let sketch = &mut self.generator.sketch(probe.arena(), Choices::seeded(1, trial));
            let Some(candidate) = neighbour(&self.editor, sketch, &here) else { continue };
            let nodes = self.nodes(probe, &candidate);
            if nodes > least + SLACK {
                continue;
            }
            let Some(found) = self.attempt(probe, candidate, &here) else { continue };
            here = found;
            moves += 1;
            if nodes < least || (moves % DESCEND_EVERY == 0 && moves <= DESCEND_EVERY * MOST_DESCENTS) {
                let low = self.descend(probe, here.clone());
                if self.simplicity(probe, &low) < self.simplicity(probe, &best) {
                    here = low.clone();
                    best = low;
                }
            }
        }
        best
    }
}

/// The case with one subterm replaced, and now and then with another σ or φ.
fn neighbour(editor: &Editor<'_>, sketch: &mut Sketch<'_>, input: &Input) -> Option<Input> {
    sketch.style.variables = sketch.within(weights::WANDERING_VARIABLES);
    let context = TermContext::program(&sketch.style);
    let sites = editor.sites(sketch.arena, input);
    let site = sketch.choices.pick(&sites)?;
    let other = sketch.choices.pick(&sites)?.id;
    let new = replacement(editor, sketch, context, site, other)?;
    let mut changed = editor.put(sketch.arena, input, site, new)?;
    match sketch.draw(weights::SIDE_EDIT) {
        SideEdit::DropPc => changed.pc = Id::TRUE,
        SideEdit::DropSigma => changed.sigma.clone_from(&editor.grammar.identity),
        SideEdit::NewPc if editor.parts.pc => {
            changed.pc = generate::condition(sketch, context, Production::LEAST_CONDITION);
        }
        SideEdit::NewSigma if editor.parts.sigma => {
            let var = sketch.below(changed.sigma.len());
            let category = *editor.grammar.var_categories.get(var)?;
            changed.sigma.clone_from(&editor.grammar.identity);
            changed.sigma[var] = generate::expression(sketch, context, category, 1);
        }
        SideEdit::NewPc | SideEdit::NewSigma | SideEdit::Nothing => {}
    }
    Some(changed)
}

/// A term for a site: a small new one, a changed copy, or one made of the `other` subterm of the case.
fn replacement(
    editor: &Editor<'_>,
    sketch: &mut Sketch<'_>,
    context: TermContext,
    site: &Site,
    other: Id,
) -> Option<Id> {
    let how = sketch.draw(weights::REPLACEMENT);
    let size = match how {
        Replacement::AnotherSubterm if sketch.arena.kind(other) == sketch.arena.kind(site.id) => return Some(other),
        Replacement::AnotherSubterm | Replacement::Tweaked => return Some(generate::tweak(sketch, context, site.id)),
        Replacement::Host | Replacement::Least => 1,
        Replacement::Small | Replacement::Double => TermContext::SMALL_EXPRESSION,
    };
    Some(match editor.grammar.blank(site.hole)? {
        Blank::Stmt if how == Replacement::Host => {
            let hosts = editor.hosts(sketch.arena, other);
            sketch.pick(&hosts)?
        }
        Blank::Stmt => {
            let count = if how == Replacement::Double { 2 } else { 1 };
            generate::statement(sketch, context.with_expression_size(size), count)
        }
        Blank::Expr(category) => generate::expression(sketch, context, category, size),
        blank @ (Blank::Var(_) | Blank::Const(_)) => generate::argument(sketch, context, blank),
    })
}

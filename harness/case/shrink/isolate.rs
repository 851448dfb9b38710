//! The first try at a large case: each of its operators and statements alone.
//!
//! Most bugs are about one of those. Working inwards gets there through many failing trials, and each of them costs a
//! restart if the bug is a crash. Starting from the smallest takes about one.

use super::language::{is_like, nodes};
use super::{Editor, Probe, Shrinker};
use crate::case::Input;
use crate::case::grammar::CategoryId;
use crate::case::input::Root;
use crate::spec::Hole;
use crate::term::{Arena, Args, Head, Id};

/// A case of this many nodes or fewer is not worth it.
const SMALL_CASE: u64 = 16;
/// These bound what is spent in vain on a deep bug. An interpreter takes a request for each state.
const MOST_TRIALS: usize = 40;
const FEW_LANES: usize = 4;

impl Shrinker<'_, '_> {
    /// The smallest failing case that is made of one node of `input`, or else `input`.
    pub(super) fn isolate(&mut self, probe: &mut dyn Probe, input: Input) -> Input {
        let parts = self.editor.parts;
        if parts.claim
            || (parts.program && self.editor.language.code.is_some())
            || self.nodes(probe, &input) <= SMALL_CASE
        {
            return input;
        }
        for mut candidate in self.editor.isolated(probe.arena(), &input) {
            if probe.spent() {
                break;
            }
            self.generator.add_states(probe.arena(), &mut candidate, parts, &[], FEW_LANES);
            if let Some(lane) = probe.fails(&candidate) {
                return candidate.only(lane);
            }
        }
        input
    }
}

impl Editor<'_> {
    /// Small legal cases, the smallest first: each kind of node over the least arguments, and then as it stands.
    fn isolated(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let kinds = smallest_of_each_kind(arena, input.terms(arena, self.parts));
        let mut pieces: Vec<Id> = kinds.iter().map(|&id| self.over_least_arguments(arena, id)).collect();
        pieces.extend(kinds.iter().filter_map(|&id| self.over_variables(arena, id)));
        pieces.extend(kinds);
        let states = self.after_sigma(arena, input).unwrap_or_else(|| input.states.clone());
        let bare = Input { states, ..self.bare(input) };
        let mut candidates = Vec::new();
        for piece in pieces {
            if let Some(candidate) = self.holding(arena, &bare, piece)
                && candidate.nodes(arena, self.parts) <= SMALL_CASE
                && !candidates.contains(&candidate)
                && self.is_legal(arena, &candidate, input)
            {
                candidates.push(candidate);
            }
        }
        candidates.sort_by_key(|candidate| candidate.nodes(arena, self.parts));
        candidates.truncate(MOST_TRIALS);
        candidates
    }

    fn over_least_arguments(&self, arena: &mut Arena, id: Id) -> Id {
        let mut args = Args::from_slice(arena.args(id));
        for (place, arg) in args.iter_mut().enumerate().take(arena.operand_count(id)) {
            let hole = match arena.head(id) {
                Head::Stmt(operator) => self.language.operators[operator].params[place].hole,
                _ => Hole::Expr(arena.sort(*arg)),
            };
            let blank = self.grammar.blank(hole);
            *arg = blank.map_or(*arg, |blank| self.grammar.least(arena, blank));
        }
        arena.with_args(id, &args)
    }

    /// The same operator at sorts that have variables, if its own have none. A statement takes that with less around it.
    fn over_variables(&self, arena: &mut Arena, id: Id) -> Option<Id> {
        let grammar = self.grammar;
        let has_variables = |&category: &CategoryId| !grammar.categories[category].vars.is_empty();
        let first = grammar.category(arena.kind(*arena.args(id).first()?)?)?;
        if has_variables(&first) {
            return None;
        }
        let mut alike = grammar.productions.iter().filter(|production| production.head == arena.head(id));
        let production = alike.find(|production| production.operands.iter().all(has_variables))?;
        let operands: Args = production.operands.iter().map(|&operand| grammar.categories[operand].vars[0]).collect();
        Some(production.apply(arena, &operands))
    }

    /// The least case that holds a statement or an expression.
    pub(super) fn holding(&self, arena: &mut Arena, bare: &Input, piece: Id) -> Option<Input> {
        if self.parts.term {
            return Some(bare.with(Root::Term, piece));
        }
        let program = if arena.kind(piece).is_none() { piece } else { *self.hosts(arena, piece).first()? };
        Some(bare.with(Root::Program, program))
    }
}

/// For each statement, and each operator at its sorts, the smallest term in `roots` that it heads.
fn smallest_of_each_kind(arena: &Arena, roots: Vec<Id>) -> Vec<Id> {
    let mut all = nodes(arena, roots);
    all.retain(|&id| !matches!(arena.head(id), Head::Lit | Head::Var(_)));
    all.sort_by_key(|&id| arena.size(id));
    let mut smallest: Vec<Id> = Vec::new();
    for id in all {
        if !smallest.iter().any(|&other| is_like(arena, id, other)) {
            smallest.push(id);
        }
    }
    smallest
}

//! The spec's own paths, which say how far an engine can fairly be asked to explore.

use crate::semantics::{Bounds, Successors, Unfolded, Unfolder};
use crate::spec::LanguageDef;
use crate::term::{Arena, CHECK_BITS, Head, Id, Op, PRINTED_NODES, Sort};
use rustc_hash::FxHashMap;

/// An engine is asked to explore only what one with no pruning or sharing could still reply to: this many steps,
/// and this many nodes in all paths as trees.
pub const MOST_STEPS: usize = 600;
const MOST_NODES: u64 = 60_000;
/// A term of fewer nodes cannot hold a number that is past the limit.
const HARMLESS_NODES: u32 = 40;
/// A larger bound that is too much is halved down to this one, which is tried before any smaller.
const USUAL_UNROLL: u32 = 4;
const VARIABLE_BITS: usize = 64;

pub struct SpecPaths<'a> {
    unfolder: Unfolder<'a>,
    paths: Successors,
}

/// A bound on rounds, and the spec's paths at that bound.
pub struct Affordable<'p> {
    pub unroll: u32,
    pub paths: &'p Successors,
}

impl<'a> SpecPaths<'a> {
    pub fn new(language: &'a LanguageDef) -> SpecPaths<'a> {
        SpecPaths { unfolder: Unfolder::new(language), paths: Successors::default() }
    }

    /// The largest bound up to `unroll` at which a plain engine's reply stays within the protocol's limits.
    pub fn affordable(
        &mut self,
        arena: &mut Arena,
        program: Id,
        identity: &[Id],
        mut unroll: u32,
    ) -> Option<Affordable<'_>> {
        let start = arena.with_initial_values(identity);
        loop {
            let bounds = Bounds { unroll, steps: MOST_STEPS };
            let unfolded = self.unfolder.unfold(arena, program, &start, bounds, &mut self.paths);
            if unfolded == Unfolded::Whole && fit_in_a_reply(arena, &self.paths) {
                return Some(Affordable { unroll, paths: &self.paths });
            }
            unroll = match unroll {
                0 => return None,
                1..=USUAL_UNROLL => unroll / 2,
                _ => (unroll / 2).max(USUAL_UNROLL),
            };
        }
    }
}

fn fit_in_a_reply(arena: &Arena, paths: &Successors) -> bool {
    let terms = || paths.list.iter().flat_map(|path| paths.sigma(path).iter().copied().chain([path.pc]));
    let total: u64 = terms().map(|id| u64::from(arena.size(id))).sum();
    let largest = terms().map(|id| arena.size(id)).max().unwrap_or(0);
    if total > MOST_NODES || largest > PRINTED_NODES {
        return false;
    }
    largest < HARMLESS_NODES || magnitude(arena, &terms().collect::<Vec<_>>()) <= CHECK_BITS
}

/// A bound on the bits of any number in `roots`, if each variable is a machine word.
fn magnitude(arena: &Arena, roots: &[Id]) -> usize {
    let mut bits: FxHashMap<Id, usize> = FxHashMap::default();
    for id in arena.subterms(roots) {
        let args = arena.args(id).iter().map(|arg| bits[arg]);
        let wraps = matches!(arena.sort(id), Sort::Bv(_));
        let own = match arena.head(id) {
            Head::Lit => arena.value(id).map_or(1, |value| value.bits()),
            Head::Op(Op::Mul | Op::Div) | Head::Call(_) if !wraps => args.fold(0, usize::saturating_add),
            _ => args.max().map_or(VARIABLE_BITS, |most| most.saturating_add(1)),
        };
        bits.insert(id, own);
    }
    bits.into_values().max().unwrap_or(0)
}

//! Where a reply differs in form from the derived one. That shows that a rewrite, a merge or a pruning has fired.

use super::truth::terms_of;
use crate::case::Input;
use crate::law::{Court, Family};
use crate::semantics::Successors;
use crate::term::{Arena, Exporter, Head, Id, Term};
use rustc_hash::{FxHashSet, FxHasher};
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

/// Larger terms and programs are poor to vary, since most changes would miss what matters.
const LARGEST_TERM: u32 = 9;
const LARGEST_PROGRAM: u32 = 40;
const MOST_EXAMPLES: usize = 4096;

/// A hash of the form of a term, or of what happened to a program.
type Shape = u64;

/// How often an operator over leaves of one shape was in the derived reply, and how often it was then not in the engine's.
#[derive(Clone, Copy, Debug, Default)]
struct Survival {
    seen: u64,
    gone: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Sightings {
    survivals: BTreeMap<Shape, Survival>,
    /// The first of each kind, by the shape of what was gone and of what stood around it.
    examples: BTreeMap<[Shape; 2], Term>,
}

impl Sightings {
    /// Takes those of later cases.
    pub fn absorb(&mut self, later: &mut Sightings) {
        for (shape, survival) in std::mem::take(&mut later.survivals) {
            let own = self.survivals.entry(shape).or_default();
            own.seen += survival.seen;
            own.gone += survival.gone;
        }
        for (shapes, example) in std::mem::take(&mut later.examples) {
            self.add_example(shapes, || example);
        }
    }

    /// Which are kept does not depend on how the cases were split into blocks.
    fn add_example(&mut self, shapes: [Shape; 2], example: impl FnOnce() -> Term) {
        self.examples.entry(shapes).or_insert_with(example);
        if self.examples.len() > MOST_EXAMPLES {
            self.examples.pop_last();
        }
    }

    /// What is worth varying. If a term is mostly gone, it is rewritten by itself and one example will do. Otherwise
    /// what stood around it was the cause, and each example shows another rewrite.
    pub fn lessons(&self) -> Vec<Term> {
        let mut lessons = Vec::new();
        let mut last = None;
        for (&[inner, _], example) in &self.examples {
            let goes_alone = self.survivals.get(&inner).is_some_and(|own| 2 * own.gone > own.seen);
            if last.replace(inner) != Some(inner) || !goes_alone {
                lessons.push(example.clone());
            }
        }
        lessons
    }
}

pub fn note(court: &mut Court<'_>, input: &Input, family: Family, truth: &Successors) {
    let arena = &court.arena;
    let reply = &court.engine.answer.configs;
    let sightings = &mut court.stats.sightings;
    let subject = if family.parts().term { input.term } else { input.program };
    if !family.parts().term && reply.list.len() < truth.list.len() && arena.size(subject) <= LARGEST_PROGRAM {
        let shapes = [statements(arena, subject), hash((reply.list.len(), truth.list.len()))];
        sightings.add_example(shapes, || Exporter::default().term(arena, subject));
    }
    if !family.parts().term && arena.code_shape().is_some() {
        return;
    }
    let [due, given] = [truth, reply].map(|side| computed(arena, side));
    for outer in arena.subterms(&[subject]) {
        let is_small = arena.kind(outer).is_some() && arena.size(outer) <= LARGEST_TERM;
        let is_intact = |&arg: &Id| arena.args(arg).is_empty() || given.contains(&arg);
        // Its operands may have been rewritten away with it, and yet stand elsewhere in the reply.
        let is_gone_alone = due.contains(&outer) && !given.contains(&outer) && arena.args(outer).iter().all(is_intact);
        for (place, &inner) in arena.args(outer).iter().enumerate() {
            if !is_over_leaves(arena, inner) || !due.contains(&inner) {
                continue;
            }
            let shape = shape_of(arena, inner, &[]);
            let is_gone = !given.contains(&inner);
            let survival = sightings.survivals.entry(shape).or_default();
            survival.seen += 1;
            survival.gone += u64::from(is_gone);
            if is_gone || (is_gone_alone && is_small) {
                let example = if is_small { outer } else { inner };
                let around = hash((place * usize::from(is_small), shape_of(arena, example, arena.args(inner))));
                sightings.add_example([shape, around], || Exporter::default().term(arena, example));
            }
        }
    }
}

/// The subterms of a reply, without those that only stand in the programs that are still to run.
fn computed(arena: &Arena, successors: &Successors) -> FxHashSet<Id> {
    let mut terms = terms_of(successors);
    terms.retain(|&term| arena.kind(term).is_some());
    arena.subterms(&terms).into_iter().collect()
}

fn is_over_leaves(arena: &Arena, term: Id) -> bool {
    matches!(arena.head(term), Head::Op(_) | Head::Call(_))
        && arena.args(term).iter().all(|&arg| arena.args(arg).is_empty())
}

/// Its operator and sort, and for each operand: its kind, and whether it is the first again or one of `others`.
fn shape_of(arena: &Arena, term: Id, others: &[Id]) -> Shape {
    let args = arena.args(term);
    let kind = |arg: Id| match arena.head(arg) {
        Head::Var(_) => (Head::Var(0), None),
        Head::Lit => (Head::Lit, arena.word(arg).as_small().filter(|number| (0..=1).contains(number))),
        head => (head, None),
    };
    let operands: Vec<_> = args.iter().map(|&arg| (kind(arg), arg == args[0], others.contains(&arg))).collect();
    hash((arena.head(term), arena.kind(term), operands))
}

/// Of the distinct statement operators of a program, in any order.
fn statements(arena: &Arena, program: Id) -> Shape {
    let heads = arena.subterms(&[program]).into_iter().map(|id| arena.head(id));
    let distinct: FxHashSet<Head> = heads.filter(|head| matches!(head, Head::Stmt(_))).collect();
    distinct.into_iter().map(hash).fold(0, Shape::wrapping_add)
}

fn hash(value: impl Hash) -> Shape {
    let mut hasher = FxHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

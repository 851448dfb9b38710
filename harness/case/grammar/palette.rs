//! The values that literals and states are drawn from.

use super::special;
use crate::spec::LanguageDef;
use crate::term::{Arena, Id, Samples, Scalar, Sort, Val, Word};

/// The [`Samples`] of one sort, packed once.
#[derive(Clone, Debug)]
pub enum Palette {
    Scalars(ScalarPalette),
    /// Lists of `element`, of at least `shortest` items.
    Lists {
        element: Sort,
        shortest: usize,
    },
    Maps {
        key: Scalar,
        value: Scalar,
    },
}

#[derive(Clone, Debug)]
pub struct ScalarPalette {
    /// The two simplest first, and the common ones repeated.
    pub small: Vec<Word>,
    pub edges: Vec<Word>,
    /// The spec's own literals, and their neighbours.
    pub written: Vec<Word>,
    /// What the sweep tries.
    pub special: Vec<Word>,
    pub pairs: Vec<[Word; 2]>,
}

impl Palette {
    pub(super) fn new(arena: &mut Arena, sort: Sort, written: &[Val]) -> Palette {
        match sort.samples() {
            Samples::Lists { element, shortest } => Palette::Lists { element, shortest },
            Samples::Maps { key, value } => Palette::Maps { key, value },
            Samples::Scalars { small, edges } => {
                let written = written.iter().filter(|value| value.sort() == sort).flat_map(with_neighbours).collect();
                let pairs =
                    special::pairs(sort).into_iter().map(|pair| pair.map(|value| arena.heap.pack(value))).collect();
                let mut pack = |values: Vec<Val>| values.into_iter().map(|value| arena.heap.pack(value)).collect();
                Palette::Scalars(ScalarPalette {
                    small: pack(small),
                    edges: pack(edges),
                    written: pack(written),
                    special: pack(special::values(sort)),
                    pairs,
                })
            }
        }
    }

    pub fn scalars(&self) -> Option<&ScalarPalette> {
        if let Palette::Scalars(palette) = self { Some(palette) } else { None }
    }
}

/// A whole number between its two neighbours, or any other value alone.
fn with_neighbours(value: &Val) -> Vec<Val> {
    match value.integer() {
        Some(number) => {
            vec![Val::number(value.sort(), &number - 1), value.clone(), Val::number(value.sort(), number + 1)]
        }
        None => vec![value.clone()],
    }
}

/// The literals in the rules and `fun`s. Their neighbourhood is where triggers change.
pub(super) fn written_literals(language: &LanguageDef) -> Vec<Val> {
    let arena = &language.arena;
    let mut roots: Vec<Id> = language.rules.iter().flat_map(|rule| [rule.trigger, rule.target]).collect();
    roots.extend(language.rules.iter().flat_map(|rule| &rule.updates).map(|update| update.value));
    roots.extend(arena.funs().iter().flat_map(|fun| [fun.body, fun.requires]));
    let literals = arena.subterms(&roots).into_iter().filter_map(|id| arena.value(id));
    literals.filter(Val::is_machine_sized).collect()
}

//! An exploration as text, as JSON and as a picture of its tree.

#[cfg(feature = "cli")]
pub mod dot;
#[cfg(feature = "cli")]
pub mod json;
#[cfg(feature = "cli")]
pub mod svg;
mod text;
#[cfg(feature = "cli")]
pub mod tree;

use super::count;
use crate::explore::{Chance, Cutoff, Exploration, FollowedPath};
use crate::term::{Arena, Exporter, Id, Op, PRINTED_NODES, Sort, Word, operand_text};
use dashu_ratio::RBig;
use rustc_hash::FxHashMap;

/// A fraction of up to this many characters needs no decimal beside it, and one of more than the second is left out.
const SHORT_FRACTION: usize = 5;
const LONG_FRACTION: usize = 60;
/// A smaller probability is written with an exponent.
const SMALL_DECIMAL: f64 = 0.001;

/// Paths share most of their terms and values, so each is printed once.
struct TermTexts<'a> {
    arena: &'a Arena,
    terms: FxHashMap<(Id, u8), String>,
    values: FxHashMap<(Sort, Word), String>,
}

impl<'a> TermTexts<'a> {
    fn new(arena: &'a Arena) -> TermTexts<'a> {
        TermTexts { arena, terms: FxHashMap::default(), values: FxHashMap::default() }
    }

    fn term(&mut self, id: Id) -> &str {
        self.operand(id, 0)
    }

    /// A term, in brackets if it binds looser than `precedence`.
    fn operand(&mut self, id: Id, precedence: u8) -> &str {
        let print = || operand_text(&Exporter::default().term(self.arena, id), precedence);
        self.terms.entry((id, precedence)).or_insert_with(print)
    }

    fn value(&mut self, var: usize, word: Word) -> &str {
        self.values.entry((self.arena.vars()[var].sort, word)).or_insert_with(|| self.arena.show_value(var, word))
    }

    fn condition(&mut self, path: &FollowedPath) -> String {
        let size: u64 = path.conditions.iter().map(|&id| u64::from(self.arena.size(id))).sum();
        // A large condition is printed with `let`, which has to span all its parts.
        if path.conditions.len() < 2 || size > u64::from(PRINTED_NODES) {
            return path.pc(self.arena, &mut Exporter::default()).to_string();
        }
        let precedence = Op::And.precedence().unwrap_or(0);
        let mut text = String::new();
        for &id in &path.conditions {
            if !text.is_empty() {
                text.push_str(" && ");
            }
            text.push_str(self.operand(id, precedence));
        }
        text
    }
}

fn decimal(value: f64) -> String {
    if value == 0.0 || value >= SMALL_DECIMAL { format!("{value:.4}") } else { format!("{value:.2e}") }
}

fn fraction(value: &RBig) -> String {
    let exact = value.to_string();
    let near = decimal(value.to_f64().value());
    if exact.len() <= SHORT_FRACTION {
        exact
    } else if exact.len() <= LONG_FRACTION {
        format!("{exact} ({near})")
    } else {
        format!("{near} (rounded)")
    }
}

fn chance_text(chance: &Chance) -> String {
    match chance {
        Chance::Exact(value) => fraction(value),
        Chance::Between(low, high) => format!("between {} and {}", fraction(low), fraction(high)),
        &Chance::Estimate { value, low, high } => {
            format!("about {} ({} to {})", decimal(value), decimal(low), decimal(high))
        }
    }
}

/// The name of an outcome, or with none `cut`.
fn end_name(exploration: &Exploration, outcome: Option<Id>) -> &str {
    outcome.map_or("cut", |outcome| exploration.outcome_name(outcome))
}

/// Why a path was cut, with the flag that would let it go on.
fn reason(exploration: &Exploration, cutoff: Cutoff) -> String {
    let limits = exploration.settings.limits;
    match cutoff {
        Cutoff::Steps => format!("it reached the limit of {} (--steps)", count(limits.steps, "step")),
        Cutoff::Paths => format!("it would fork past the limit of {} (--paths)", count(limits.paths as u64, "path")),
        Cutoff::Values | Cutoff::Limit(_) | Cutoff::Stuck => cutoff.reason(limits),
    }
}

/// Each reason for which paths were cut, and how many were.
fn cuts(exploration: &Exploration) -> Vec<(String, u64)> {
    let mut cuts: Vec<(Cutoff, u64)> = Vec::new();
    for cutoff in exploration.cutoffs() {
        match cuts.iter_mut().find(|(known, _)| *known == cutoff) {
            Some((_, paths)) => *paths += 1,
            None => cuts.push((cutoff, 1)),
        }
    }
    cuts.into_iter().map(|(cutoff, paths)| (reason(exploration, cutoff), paths)).collect()
}

/// The paths to list, each with its probability. If an outcome is sought, only those that have it.
fn listed(exploration: &Exploration) -> impl Iterator<Item = (&FollowedPath, Option<&Chance>)> {
    let all = exploration.paths.iter().enumerate().map(|(place, path)| (path, exploration.chances.of_path(place)));
    all.filter(|(path, _)| exploration.sought.is_none_or(|outcome| path.end == Ok(outcome)))
}

/// The name and the term of each variable that a path has changed, streams aside.
fn changed<'a>(exploration: &'a Exploration, path: &'a FollowedPath) -> impl Iterator<Item = (&'a str, Id)> {
    let vars = exploration.arena.vars();
    let changed =
        (0..path.sigma.len()).filter(|&var| path.sigma[var] != exploration.start[var] && !vars[var].sort.is_stream());
    changed.map(|var| (&*vars[var].name, path.sigma[var]))
}

//! Variations of the terms and programs that an engine has rewritten, since a rewrite's bugs lie next to where it fires.

use super::leaves::special;
use super::{Swept, packed};
use crate::case::generate::tweaks::tweak_times;
use crate::case::generate::{Sketch, TermContext};
use crate::case::weights::sweep as weights;
use crate::term::{Head, Id, Importer, Term};

pub fn varied(sketch: &mut Sketch<'_>, lessons: &[Term]) -> Swept {
    let (terms, programs): (Vec<&Term>, Vec<&Term>) = lessons.iter().partition(|lesson| lesson.sort().is_some());
    if terms.is_empty() || sketch.chance(weights::LESSON_IS_PROGRAM) {
        let program = sketch.pick(&programs).and_then(|program| variation(sketch, program));
        return Swept { program: program.map(Into::into), term: None };
    }
    let sort = sketch.one_of(&terms).sort();
    let Some(category) = sort.and_then(|sort| sketch.grammar.category(sort)) else { return Swept::default() };
    let alike: Vec<&Term> = terms.into_iter().filter(|term| term.sort() == sort).collect();
    let mut parts = Vec::new();
    for _ in 0..weights::VARIATIONS_IN_CASE {
        let lesson = sketch.one_of(&alike);
        parts.extend(variation(sketch, lesson));
    }
    let fit_programs = parts.iter().all(|&part| fits_programs(sketch, part));
    packed(sketch, category, parts, fit_programs)
}

fn variation(sketch: &mut Sketch<'_>, lesson: &Term) -> Option<Id> {
    let mut term = Importer::default().term(sketch.arena, lesson).ok()?;
    if lesson.sort().is_some() && sketch.chance(weights::VARIATION_HAS_SPECIALS) {
        term = with_special_literals(sketch, term);
    }
    let changes = sketch.one_of(weights::CHANGES_TO_LESSON);
    Some(tweak_times(sketch, TermContext::program(&sketch.style), term, changes))
}

fn with_special_literals(sketch: &mut Sketch<'_>, term: Id) -> Id {
    if sketch.arena.head(term) == Head::Lit {
        let category = sketch.grammar.category(sketch.arena.sort(term));
        return category.and_then(|category| special(sketch, category)).unwrap_or(term);
    }
    let mut args = sketch.arena.args(term).to_vec();
    for arg in &mut args[..sketch.arena.operand_count(term)] {
        *arg = with_special_literals(sketch, *arg);
    }
    sketch.arena.with_args(term, &args)
}

/// Whether it has only the variables and operators that programs may use.
fn fits_programs(sketch: &Sketch<'_>, term: Id) -> bool {
    let is_barred = |head: Head| match head {
        Head::Var(var) => sketch.arena.vars()[var as usize].hidden,
        Head::Op(_) | Head::Call(_) => !sketch.language.uses.contains(&head),
        _ => false,
    };
    !sketch.arena.mentions(term, &is_barred)
}

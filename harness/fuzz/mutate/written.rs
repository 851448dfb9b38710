//! A run that tells a mutant from the spec, written as an example.

use super::tell::Distinction;
use super::versions::{Divergence, Versions};
use crate::case::Input;
use crate::term::{Arena, Head, Val};

/// An array of at least this many equal items is written as `[item; count]`.
const LONG_ROW: usize = 5;

impl Versions<'_> {
    /// States what the program names and what the mutant gets wrong, and from the start whatever is not the default.
    pub fn describe(&mut self, input: &Input) -> Option<Distinction> {
        let input = &self.started(input);
        let Divergence { lane, original, mutant, sets } = self.differ(input)?;
        let varied =
            if sets.is_some() { self.original.varied_results(input.program, input.state(lane)) } else { Vec::new() };
        let arena = &self.original.arena;
        let starts = self.original.values(input.state(lane));
        let is_set = |var: usize| starts[var] != Some(arena.vars()[var].default_value());
        let is_named = |var: usize| arena.mentions(input.program, &|head| head == Head::Var(var as u32));

        let program = self.original.concrete.language.show(arena, input.program);
        let mut run = format!("\"{program}\"");
        if let Some(state) = show_state(arena, &starts, is_set) {
            run += &format!(" from {state}");
        }
        if let Some([original, mutant]) = sets {
            run += &format!(" ends {}", original.endings(arena, &mutant, &varied));
            return Some(Distinction { program, run, is_endless: false });
        }
        let Some(original) = original else { return Some(Distinction { program, run, is_endless: true }) };
        let is_wrong = |var: usize| mutant.as_ref().is_some_and(|mutant| mutant.values[var] != original.values[var]);
        run += &format!(" ends {}", arena.name(original.outcome));
        if let Some(state) = show_state(arena, &original.values, |var| is_named(var) || is_wrong(var)) {
            run += &format!(" {state}");
        }
        Some(Distinction { program, run, is_endless: false })
    }
}

/// The variables that `is_shown` picks, as a spec writes a state. `None` if there are none.
pub(super) fn show_state(arena: &Arena, values: &[Option<Val>], is_shown: impl Fn(usize) -> bool) -> Option<String> {
    let entry = |var: usize| Some(format!("{}: {}", arena.vars()[var].name, show_value(values[var].as_ref()?)));
    let entries: Vec<String> = (0..values.len()).filter(|&var| is_shown(var)).filter_map(entry).collect();
    (!entries.is_empty()).then(|| format!("{{{}}}", entries.join(", ")))
}

fn show_value(value: &Val) -> String {
    match value {
        Val::Array(_, items) if items.len() >= LONG_ROW && items.iter().all(|item| *item == items[0]) => {
            format!("[{}; {}]", items[0], items.len())
        }
        _ => value.to_string(),
    }
}

//! Edits that change several places of a case at once, for a bug that needs those places to agree.

use super::Editor;
use super::editor::Site;
use super::passes::{inner_terms, simpler_literals};
use crate::case::Input;
use crate::term::{Arena, Id, Val};
use dashu_int::IBig;

/// How many literals move together.
const MOST_SHIFTED: usize = 6;
/// Among how many variables names are traded.
const MOST_TRADED: usize = 12;
/// Where there are more, they are these first ones and those that the case mentions.
const FIRST_TRADED: usize = 5;

impl Editor<'_> {
    pub(super) fn everywhere(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let sites = self.sites(arena, input);
        let mut candidates = self.copies_changed(arena, input, &sites);
        candidates.extend(self.literals_shifted(arena, input, &sites));
        candidates.extend(self.names_traded(arena, input));
        candidates
    }

    /// The case with every copy of each first term of `by` replaced by the second.
    pub fn replace_all(&self, arena: &mut Arena, input: &Input, by: &[(Id, Id)]) -> Input {
        let mut replacement = |arena: &mut Arena, id: Id| {
            if let Some(&(_, new)) = by.iter().find(|(old, _)| *old == id) {
                return Some(new);
            }
            if let Some((address, _)) = arena.as_code(id)
                && by.iter().any(|(old, _)| *old == address)
            {
                // Where control is does not change along with an operand that happens to be that address.
                return Some(id);
            }
            // A count is a literal that must not change along with its equals, so its whole term stays.
            let counts = &arena.args(id)[arena.operand_count(id)..];
            by.iter().any(|(old, _)| counts.contains(old)).then_some(id)
        };
        let mut replaced = input.clone();
        for root in input.roots(arena, self.parts) {
            replaced.set(root, arena.replace(input.get(root), &mut replacement));
        }
        replaced
    }

    /// Each subterm that occurs more than once, made simpler in all its places.
    fn copies_changed(&self, arena: &mut Arena, input: &Input, sites: &[Site]) -> Vec<Input> {
        let mut candidates = Vec::new();
        for (place, site) in sites.iter().enumerate() {
            let is_copy = |other: &Site| other.id == site.id;
            if sites[..place].iter().any(is_copy) || !sites[place + 1..].iter().any(is_copy) {
                continue;
            }
            let mut options = inner_terms(arena, site);
            options.extend(self.leaves(arena, input, site));
            options.extend(simpler_literals(arena, site.id));
            options.retain(|&new| arena.kind(new) == arena.kind(site.id));
            candidates.extend(options.into_iter().map(|new| self.replace_all(arena, input, &[(site.id, new)])));
        }
        candidates
    }

    /// Literals that belong together, such as k and k + 1, move by one amount, which takes one of them to zero.
    fn literals_shifted(&self, arena: &mut Arena, input: &Input, sites: &[Site]) -> Vec<Input> {
        let with_number = |site: &Site| Some((site.id, arena.value(site.id)?.integer()?));
        let numbers: Vec<(Id, IBig)> = sites.iter().filter_map(with_number).take(MOST_SHIFTED).collect();
        if numbers.len() < 2 {
            return Vec::new();
        }
        let mut candidates = Vec::new();
        for (_, amount) in numbers.iter().filter(|(_, amount)| !amount.is_zero()) {
            let shift = |(id, number): &(Id, IBig)| (*id, arena.lit(Val::number(arena.sort(*id), number - amount)));
            let shifted: Vec<(Id, Id)> = numbers.iter().map(shift).collect();
            candidates.push(self.replace_all(arena, input, &shifted));
        }
        candidates
    }

    fn names_traded(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let all: Vec<usize> = (0..self.grammar.identity.len()).collect();
        let unmentioned = if all.len() > MOST_TRADED { self.unmentioned(arena, input, &all) } else { Vec::new() };
        let mut visible = all;
        visible.retain(|&var| var < FIRST_TRADED || unmentioned.binary_search(&var).is_err());
        visible.truncate(MOST_TRADED);
        visible.retain(|&var| !arena.vars()[var].hidden && !arena.vars()[var].is_fixed);
        let mut candidates = Vec::new();
        for (place, &first) in visible.iter().enumerate() {
            for &second in &visible[place + 1..] {
                if arena.vars()[first].sort == arena.vars()[second].sort {
                    candidates.push(self.trade(arena, input, first, second));
                }
            }
        }
        candidates
    }

    /// The case in which two variables of one sort have each other's name.
    fn trade(&self, arena: &mut Arena, input: &Input, first: usize, second: usize) -> Input {
        let identity = &self.grammar.identity;
        let by = [(identity[first], identity[second]), (identity[second], identity[first])];
        let mut traded = self.replace_all(arena, input, &by);
        // An entry of σ that changes nothing is no root, and so has not been renamed.
        for (var, other) in [(first, second), (second, first)] {
            if input.sigma[var] == identity[var] {
                traded.sigma[var] = identity[other];
            }
        }
        traded.sigma.swap(first, second);
        traded.states.swap(first, second);
        for var in &mut traded.concrete {
            if *var == first {
                *var = second;
            } else if *var == second {
                *var = first;
            }
        }
        traded.concrete.sort_unstable();
        traded
    }
}

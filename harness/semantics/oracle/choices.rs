//! The oracle under choice: every rule that applies, to every step of each premise, with every value.

use super::{MetaSubstitution, Oracle, Step, spend};
use crate::semantics::{AnyValues, Halt};
use crate::spec::Rule;
use crate::term::{Arena, Head, Id, Val, grow};
use rustc_hash::FxHashMap;

/// The steps of each argument, after so many values.
type Known = FxHashMap<(Id, usize), Vec<Step>>;

impl Oracle<'_> {
    /// All steps of `source` from `input`, in a run that has `taken` so many values.
    pub fn steps(
        &mut self,
        arena: &mut Arena,
        (source, input): (Id, &[Val]),
        taken: usize,
        values: &AnyValues,
    ) -> Result<Vec<Step>, Halt> {
        let language = self.language;
        let Head::Stmt(operator) = arena.head(source) else { return Err(Halt::Stuck(source)) };
        let bare = MetaSubstitution::new(source, language.first_addresses(), input);
        let mut known = Known::default();
        let mut steps = Vec::new();
        for &id in &language.operators[operator].rules {
            for meta in self.substitutions(arena, &language.rules[id], &bare, (taken, values), &mut known)? {
                let trigger = self.read(arena, language.rules[id].trigger, &meta)?;
                if trigger.is_true() {
                    steps.push(self.conclude(arena, id, &meta, trigger)?);
                }
            }
        }
        Ok(steps)
    }

    /// Each way to give the rule's premises their steps, and then its symbols their values.
    fn substitutions<'m>(
        &mut self,
        arena: &mut Arena,
        rule: &Rule,
        bare: &MetaSubstitution<'m>,
        (taken, values): (usize, &AnyValues),
        known: &mut Known,
    ) -> Result<Vec<MetaSubstitution<'m>>, Halt> {
        let mut all = vec![bare.clone()];
        for premise in &rule.premises {
            for meta in std::mem::take(&mut all) {
                let key = (arena.args(bare.source)[premise.param], taken + self.values_in(&meta));
                let steps = match known.get(&key) {
                    Some(steps) => steps.clone(),
                    None => grow(|| self.steps(arena, (key.0, bare.input), key.1, values))?,
                };
                for step in steps.iter().filter(|step| premise.accepts(arena, step.target)) {
                    spend(&mut self.work)?;
                    let mut longer = meta.clone();
                    longer.steps.insert(premise.param, step.clone());
                    all.push(longer);
                }
                known.insert(key, steps);
            }
        }
        for &(_, sort) in &rule.any {
            for meta in std::mem::take(&mut all) {
                for &word in values.at(taken + self.values_in(&meta), sort) {
                    spend(&mut self.work)?;
                    let mut longer = meta.clone();
                    longer.symbols.extend(arena.heap.unpack(word, sort));
                    all.push(longer);
                }
            }
        }
        Ok(all)
    }

    fn values_in(&self, meta: &MetaSubstitution<'_>) -> usize {
        let rules = meta.steps.values().flat_map(|step| &step.rules);
        meta.symbols.len() + rules.map(|&rule| self.language.rules[rule].any.len()).sum::<usize>()
    }
}

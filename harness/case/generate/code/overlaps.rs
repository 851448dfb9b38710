//! Accesses to one map that lie on and beside one another: stores, and then what reads them back.

use super::builder::Builder;
use crate::case::grammar::{Blank, FormId};
use crate::case::weights::Spread;
use crate::case::weights::code as weights;
use crate::spec::Meta;
use crate::term::{Head, Id, Sort, Val};

/// How an instruction comes to a map, as far as its rules show it.
struct Access {
    form: FormId,
    map: Id,
    /// Its parameters that go into the address. With none, that is on the stack.
    address: Vec<usize>,
}

impl Builder<'_, '_, '_> {
    pub fn overlapping_accesses(&mut self) {
        let stores = self.accesses(&self.machine.stores);
        let Some(map) = self.sketch.choices.pick(&stores).map(|store| store.map) else { return self.operation() };
        let loads = self.accesses(&self.machine.loads);
        let mut base = None;
        for (accesses, counts) in [(stores, weights::OVERLAPPING_STORES), (loads, weights::OVERLAPPING_LOADS)] {
            let accesses: Vec<Access> = accesses.into_iter().filter(|access| access.map == map).collect();
            for _ in 0..self.sketch.one_of(counts) {
                let Some(access) = self.sketch.choices.pick(&accesses) else { break };
                let offset = self.sketch.one_of(weights::OVERLAP_OFFSETS);
                self.access_at(access, &mut base, offset);
            }
        }
    }

    fn accesses(&self, forms: &[FormId]) -> Vec<Access> {
        forms.iter().filter_map(|&form| self.access_of(form)).collect()
    }

    fn access_of(&self, form: FormId) -> Option<Access> {
        let arena = &*self.sketch.arena;
        let rules = self.sketch.language.rules_of(self.sketch.grammar.forms[form].operator);
        let values: Vec<Id> = rules.flat_map(|rule| &rule.updates).map(|update| update.value).collect();
        let is_map = |id: Id| matches!(arena.head(id), Head::Var(_)) && arena.sort(id).is_map();
        arena.subterms(&values).into_iter().find_map(|id| {
            let &[map, address, ..] = arena.args(id) else { return None };
            let parameter = |part: Id| match Meta::at_root(arena, part) {
                Some(Meta::Param(place)) => Some(place),
                _ => None,
            };
            let address = arena.subterms(&[address]).into_iter().filter_map(parameter).collect();
            is_map(map).then_some(Access { form, map, address })
        })
    }

    /// `base` is the register of the first access, which the others use too.
    fn access_at(&mut self, access: &Access, base: &mut Option<Id>, offset: i64) {
        let needs = self.machine.needs[access.form];
        for _ in 1..needs {
            self.push_operand();
        }
        if needs > 0 {
            self.push_number(offset);
        }
        let instruction = self.instruction(access.form, Spread::Tiny);
        let arena = &mut *self.sketch.arena;
        let mut args = arena.args(instruction).to_vec();
        for &place in &access.address {
            let sort = arena.sort(args[place]);
            let operand = match (self.sketch.grammar.forms[access.form].blanks[place], sort) {
                (Blank::Var(_), _) => *base.get_or_insert(args[place]),
                (_, Sort::Int | Sort::Bv(_)) => arena.lit(Val::number(sort, offset)),
                _ => continue,
            };
            if arena.sort(operand) == sort {
                args[place] = operand;
            }
        }
        let instruction = arena.with_args(instruction, &args);
        let instruction = self.sketch.language.confine(arena, instruction);
        self.place_of_interest = self.instructions.len();
        self.append(instruction);
    }
}

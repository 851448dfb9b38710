//! What the cases of a grammar can hold.

use super::{BOOL, Blank, CategoryId, Grammar};
use crate::term::{Arena, Head, Id, OperatorId};

impl Grammar {
    /// Whether an operator gives anything but conditions.
    pub fn computes_values(&self, head: Head) -> bool {
        self.productions.iter().any(|production| production.head == head && production.result != super::BOOL)
    }

    /// The statements of generated programs.
    pub fn statements(&self) -> impl Iterator<Item = OperatorId> {
        self.forms.iter().map(|form| form.operator)
    }

    /// The statement that runs one statement after another.
    pub fn sequencer(&self) -> Option<OperatorId> {
        self.roles.sequence.map(|form| self.forms[form].operator)
    }

    /// The simplest statement, which fills an arm that does not matter.
    pub fn filler(&self, arena: &mut Arena) -> Id {
        self.least(arena, Blank::Stmt)
    }

    /// Whether a statement is an instruction that only gives others their operands, or a jump its landing.
    pub fn is_scaffolding(&self, arena: &Arena, statement: Id) -> bool {
        self.machine
            .as_ref()
            .zip(self.form_of(arena, statement))
            .is_some_and(|(machine, form)| machine.is_scaffolding(form))
    }

    /// Whether a program is flat code that reads a map.
    pub(in crate::case) fn has_loads(&self, arena: &Arena, program: Id) -> bool {
        let Some(machine) = &self.machine else { return false };
        let is_load = |head: Head| machine.loads.iter().any(|&form| head == Head::Stmt(self.forms[form].operator));
        arena.instructions(program).iter().any(|&instruction| is_load(arena.head(instruction)))
    }

    /// Whether a generated expression can be undefined.
    pub fn is_partial(&self) -> bool {
        self.partial
    }

    /// The operators and `fun`s of generated programs.
    pub fn operators_in_programs(&self) -> Vec<Head> {
        let mut roots = Vec::new();
        for &blank in self.forms.iter().flat_map(|form| &form.blanks) {
            if let Blank::Expr(category) = blank {
                roots.push(category);
            }
        }
        self.operators_under(roots, true)
    }

    /// Those of the generated terms that are conditions, or of those that are not.
    pub fn operators_in_terms(&self, conditions: bool) -> Vec<Head> {
        let roots = self.lotteries.terms.iter().copied().filter(|&category| (category == BOOL) == conditions);
        self.operators_under(roots.collect(), false)
    }

    fn operators_under(&self, mut pending: Vec<CategoryId>, in_programs: bool) -> Vec<Head> {
        let mut seen = Vec::new();
        let mut heads = Vec::new();
        while let Some(category) = pending.pop() {
            if seen.contains(&category) {
                continue;
            }
            seen.push(category);
            for production in self.productions_of(category).filter(|found| found.in_programs || !in_programs) {
                heads.push(production.head);
                pending.extend(&production.operands);
            }
        }
        heads
    }
}

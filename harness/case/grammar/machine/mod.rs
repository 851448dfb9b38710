//! What the instructions of flat code do, as far as building programs needs to know. It is found by running each,
//! so it holds for any machine, whatever it calls them.

mod bench;
mod countdown;
mod jumps;
mod pattern;

pub use countdown::Countdown;
pub use jumps::{JumpRole, Via};
pub use pattern::{Loader, Pattern, Slot};

use super::{CategoryId, FormId, Grammar, LOOP_ROLE};
use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Sort, Val, Word};
use bench::{Bench, Course, TRIED_DEPTH};
use typed_index_collections::TiVec;

/// The array that instructions push on and pop from.
#[derive(Clone, Copy, Debug)]
pub struct Stack {
    pub var: usize,
    /// That of its items.
    pub category: CategoryId,
}

impl Stack {
    /// Its words in a state, the top last.
    pub fn items(self, arena: &Arena, state: &[Word]) -> Vec<Val> {
        let value = arena.heap.unpack(state[self.var], arena.vars()[self.var].sort);
        value.and_then(|value| value.items()).unwrap_or_default()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Machine {
    pub stack: Option<Stack>,
    /// The words that each instruction needs on the stack.
    pub needs: TiVec<FormId, usize>,
    /// Those that go on with the next instruction. A family, such as `DUP1` to `DUP16`, is one entry.
    pub operations: Vec<Vec<FormId>>,
    /// End the run.
    pub exits: Vec<FormId>,
    /// Read a map, and write to one.
    pub loads: Vec<FormId>,
    pub stores: Vec<FormId>,
    /// The shortest first.
    pub loaders: Vec<Loader>,
    /// Push something of a variable that has no initial value.
    pub inputs: Vec<FormId>,
    /// Push a word that is on the stack already.
    pub copies: Vec<FormId>,
    /// Pops a word, and does nothing else.
    pub drop: Option<FormId>,
    pub jumps: Vec<JumpRole>,
    /// What must stand where a jump lands, if anything must.
    pub landing: Option<FormId>,
    /// Puts its own address in a register.
    pub anchor: Option<Pattern>,
    pub countdowns: Vec<Countdown>,
}

impl Machine {
    pub(super) fn find(language: &LanguageDef, grammar: &Grammar) -> Machine {
        let mut bench = Bench::new(language, grammar);
        let landings = grammar.arena.code_shape().and_then(|shape| shape.landings.as_ref());
        let mut machine = Machine {
            stack: bench.find_stack(),
            landing: grammar.forms.position(|form| landings.is_some_and(|all| all.contains(&form.operator))),
            ..Machine::default()
        };
        for form in grammar.forms.keys() {
            machine.needs.push(bench.needs(form));
            machine.add(&mut bench, form);
        }
        machine.loaders.sort_by_key(|loader| loader.pattern.length(grammar));
        machine.countdowns = countdown::find(&mut bench, &machine);
        machine
    }

    fn add(&mut self, bench: &mut Bench<'_>, form: FormId) {
        if bench.can_jump(form) {
            return self.jumps.extend(jumps::role(bench, form));
        }
        let before = bench.marked_state(TRIED_DEPTH);
        let Some(step) = bench.step_plainly(form, &before) else { return };
        if step.course != Course::GoesOn {
            return self.exits.push(form);
        }
        self.add_operation(bench.grammar, form);
        if step.touches_map {
            let is_written =
                |var: usize| bench.arena.vars()[var].sort.is_map() && bench.differs(&before, &step.state, var);
            let accesses = if (0..before.len()).any(is_written) { &mut self.stores } else { &mut self.loads };
            accesses.push(form);
        }
        self.loaders.extend(pattern::as_loader(bench, form));
        self.anchor = self.anchor.or_else(|| pattern::as_anchor(bench, form));
        let Some(stack) = self.stack else { return };
        let [old, new] = [&before, &step.state].map(|state| bench.items(state));
        let changes_more = (0..before.len()).any(|var| var != stack.var && bench.differs(&before, &step.state, var));
        if new.len() > old.len() && self.needs[form] > 0 && new.last().is_some_and(|top| old.contains(top)) {
            self.copies.push(form);
        } else if self.needs[form] == 1 && new.len() < old.len() && !changes_more {
            self.drop = self.drop.or(Some(form));
        } else if self.needs[form] <= 1 && new.len() + self.needs[form] > old.len() && bench.reads_input(form) {
            self.inputs.push(form);
        }
    }

    fn add_operation(&mut self, grammar: &Grammar, form: FormId) {
        let stem = |form: FormId| {
            grammar
                .arena
                .name(Head::Stmt(grammar.forms[form].operator))
                .trim_end_matches(|letter: char| letter.is_ascii_digit())
        };
        match self.operations.iter_mut().find(|family| stem(family[0]) == stem(form)) {
            Some(family) => family.push(form),
            None => self.operations.push(vec![form]),
        }
    }

    /// Whether an instruction is there only to give others their operands, or a jump its landing.
    pub fn is_scaffolding(&self, form: FormId) -> bool {
        let pushes_literal =
            self.loaders.iter().any(|loader| loader.pattern.form == form && loader.slot == Slot::Stack);
        pushes_literal || self.landing == Some(form)
    }

    /// Each role, with the instructions that have it.
    pub(super) fn roles(&self) -> Vec<(&'static str, Vec<FormId>)> {
        let jumps = |has_role: fn(&JumpRole) -> bool| {
            self.jumps.iter().filter(|jump| has_role(jump)).map(|jump| jump.form).collect()
        };
        vec![
            ("literal", self.loaders.iter().map(|loader| loader.pattern.form).collect()),
            ("input", self.inputs.clone()),
            ("stack copy", self.copies.clone()),
            ("stack drop", self.drop.into_iter().collect()),
            ("load", self.loads.clone()),
            ("store", self.stores.clone()),
            ("branch", jumps(|jump| jump.is_conditional)),
            ("jump", jumps(|jump| !jump.is_conditional)),
            ("computed jump", jumps(|jump| jump.via.is_some())),
            (
                LOOP_ROLE,
                if self.countdowns.is_empty() {
                    jumps(|_| true)
                } else {
                    self.countdowns.iter().map(|own| own.test.form).collect()
                },
            ),
            ("exit", self.exits.clone()),
        ]
    }
}

fn is_whole_number(sort: Sort) -> bool {
    matches!(sort, Sort::Int | Sort::Bv(_))
}

//! Code while it is being built: its instructions, its labels, and a state that has run through it.

use crate::case::generate::{Sketch, values};
use crate::case::grammar::machine::{Machine, Pattern};
use crate::case::grammar::{Blank, CategoryId};
use crate::case::weights::code as weights;
use crate::semantics::Concrete;
use crate::term::{Head, Id, Val, Word};
use dashu_int::IBig;

#[derive(Clone, Copy)]
pub struct Label(usize);

/// An operand that is known only once every instruction has its address. It is the label's address less `bias`, and
/// less the address of the instruction at `origin`, in units of `scale`.
pub struct Fixup {
    pub place: usize,
    pub operand: usize,
    pub label: Label,
    pub origin: Option<usize>,
    pub bias: IBig,
    pub scale: IBig,
}

/// A point to which the builder can go back.
pub struct Checkpoint {
    instructions: usize,
    state: Vec<Word>,
}

pub struct Builder<'b, 's, 'c> {
    pub sketch: &'b mut Sketch<'s>,
    concrete: &'b mut Concrete<'c>,
    pub machine: &'s Machine,
    pub instructions: Vec<Id>,
    /// For each label, the place of its instruction, and how far into that it points.
    labels: Vec<(usize, u64)>,
    pub fixups: Vec<Fixup>,
    /// The guide: a state after the instructions so far, where no jump is taken.
    pub state: Vec<Word>,
    /// The few registers that this program uses, so that its instructions feed one another.
    registers: Vec<Id>,
    /// What the loops around this place count with: these variables, and the stack below this depth.
    pub counters: Vec<usize>,
    pub floor: usize,
    /// How many branches and loops are around this place.
    pub nesting: usize,
    /// The backward jumps that a run is meant to take.
    pub rounds: u32,
    /// That of the last instruction that was chosen for its own sake.
    pub place_of_interest: usize,
}

impl<'b, 's, 'c> Builder<'b, 's, 'c> {
    pub fn new(sketch: &'b mut Sketch<'s>, concrete: &'b mut Concrete<'c>) -> Option<Self> {
        let machine = sketch.grammar.machine.as_ref()?;
        sketch.style.literals = sketch.draw(weights::LITERAL_SPREAD);
        Some(Builder {
            state: guide(sketch),
            registers: registers(sketch),
            sketch,
            concrete,
            machine,
            instructions: Vec::new(),
            labels: Vec::new(),
            fixups: Vec::new(),
            counters: Vec::new(),
            floor: 0,
            nesting: 0,
            rounds: 0,
            place_of_interest: 0,
        })
    }

    /// Then the operands of an instruction are mostly distinct, and one result seldom overwrites another.
    pub fn use_all_registers(&mut self) {
        self.registers.clear();
    }

    pub fn repeat(&mut self, times: usize, add: fn(&mut Self)) {
        (0..times).for_each(|_| add(self));
    }

    /// One of this program's registers that fits, and that no loop counts with if it is to be written.
    pub fn register(&mut self, category: CategoryId, is_written: bool) -> Id {
        let grammar = self.sketch.grammar;
        let all = &grammar.categories[category].vars;
        let is_free = |var: &Id| !is_written || grammar.index_of(*var).is_some_and(|var| !self.counters.contains(&var));
        let own: Vec<Id> = self.registers.iter().copied().filter(|var| all.contains(var) && is_free(var)).collect();
        self.sketch.pick(&own).or_else(|| self.sketch.pick(all)).unwrap_or_default()
    }

    /// A register for the subject of a pattern, which keeps what is written to it.
    pub fn subject(&mut self, pattern: Pattern) -> Option<Id> {
        let grammar = self.sketch.grammar;
        let (_, category) = grammar.forms[pattern.form].variable()?;
        let is_free = |&var: &Id| {
            !grammar.is_fixed(var) && grammar.index_of(var).is_some_and(|var| !self.counters.contains(&var))
        };
        let all = &grammar.categories[category].vars;
        let own: Vec<Id> = self.registers.iter().copied().filter(|var| all.contains(var) && is_free(var)).collect();
        self.sketch.pick(&own).or_else(|| all.iter().copied().find(is_free))
    }

    pub fn build(&mut self, pattern: Pattern, subject: Option<Id>, number: &IBig) -> Id {
        pattern.build(self.sketch.language, self.sketch.grammar, self.sketch.arena, subject, number)
    }

    /// The words on the guide's stack, the top last.
    pub fn items(&self) -> Vec<Val> {
        self.machine.stack.map_or(Vec::new(), |stack| stack.items(self.sketch.arena, &self.state))
    }

    fn words(&self) -> &[Word] {
        self.machine.stack.and_then(|stack| self.sketch.arena.heap.items(self.state[stack.var])).unwrap_or_default()
    }

    pub fn depth(&self) -> usize {
        self.words().len()
    }

    /// Forgets the words of the guide's stack above this depth.
    pub fn cut_stack(&mut self, depth: usize) {
        let Some(stack) = self.machine.stack else { return };
        let kept: Vec<Word> = self.words().iter().copied().take(depth).collect();
        self.state[stack.var] = self.sketch.arena.heap.pack_array(&kept);
    }

    /// Appends an instruction, and says whether the guide gets past it with its counters as they were.
    pub fn append(&mut self, instruction: Id) -> bool {
        self.instructions.push(instruction);
        let arena = &mut *self.sketch.arena;
        let Ok(program) = arena.try_program(&[instruction]) else { return false };
        if self.concrete.step(arena, program, &self.state).is_err() {
            return false;
        }
        let rules = &self.sketch.language.rules;
        if self.concrete.applied.iter().any(|applied| applied.undefined || arena.is_outcome(rules[applied.rule].target))
        {
            return false;
        }
        let after = self.concrete.state();
        let keeps_counters = self.counters.iter().all(|&var| arena.heap.same(self.state[var], after[var]));
        self.state.copy_from_slice(after);
        keeps_counters
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint { instructions: self.instructions.len(), state: self.state.clone() }
    }

    /// No label or fixup may have been made since.
    pub fn go_back(&mut self, checkpoint: &Checkpoint) {
        self.instructions.truncate(checkpoint.instructions);
        self.state.clone_from(&checkpoint.state);
    }

    pub fn new_label(&mut self) -> Label {
        self.labels.push((0, 0));
        Label(self.labels.len() - 1)
    }

    /// Makes a label point into the next instruction.
    pub fn bind(&mut self, label: Label, offset: u64) {
        self.labels[label.0] = (self.instructions.len(), offset);
    }

    /// That of some instruction, and seldom of one that only gives an operand.
    pub fn any_place(&mut self) -> usize {
        let grammar = self.sketch.grammar;
        let [first, second] = [(); 2].map(|()| self.sketch.below(self.instructions.len()));
        let is_dull = self.instructions.get(first).is_some_and(|&own| grammar.is_scaffolding(self.sketch.arena, own));
        if is_dull { second } else { first }
    }

    /// The program, with control at a place. What does not fit below the last address is left out.
    pub fn finish(mut self, control: usize) -> Id {
        let grammar = self.sketch.grammar;
        let mut addresses = vec![grammar.arena.code_shape().map_or(0, |shape| shape.start)];
        for (place, &instruction) in self.instructions.iter().enumerate() {
            addresses.push(addresses[place] + self.sketch.arena.length_of(instruction));
        }
        for fixup in std::mem::take(&mut self.fixups) {
            self.fix(&fixup, &addresses);
        }
        let arena = &mut *self.sketch.arena;
        let last = grammar.arena.code_shape().map_or(0, |shape| shape.last_address());
        self.instructions.truncate(addresses.partition_point(|&address| address <= last) - 1);
        let Ok(program) = arena.try_program(&self.instructions) else {
            let least = grammar.least(arena, Blank::Stmt);
            return grammar.program(arena, least);
        };
        let address = arena.address(addresses[control.min(self.instructions.len() - 1)]);
        arena.at(address, arena.args(program)[1])
    }

    fn fix(&mut self, fixup: &Fixup, addresses: &[u64]) {
        let arena = &mut *self.sketch.arena;
        let instruction = self.instructions[fixup.place];
        let Head::Stmt(operator) = arena.head(instruction) else { return };
        let (place, offset) = self.labels[fixup.label.0];
        let origin = fixup.origin.map_or(0, |origin| addresses[origin]);
        let number = (IBig::from(addresses[place] + offset) - origin - &fixup.bias) / &fixup.scale;
        let mut args = arena.args(instruction).to_vec();
        let literal = arena.lit(Val::number(arena.sort(args[fixup.operand]), number));
        args[fixup.operand] = self.sketch.language.operators[operator].params[fixup.operand].confine(arena, literal);
        self.instructions[fixup.place] = arena.with_args(instruction, &args);
    }
}

/// A state at which a run may start. With tiny inputs, the program may use those as addresses and counts.
fn guide(sketch: &mut Sketch<'_>) -> Vec<Word> {
    let spread = sketch.one_of(weights::GUIDE_SPREADS);
    let mut state = sketch.arena.default_state();
    for (var, variable) in sketch.language.arena.vars().iter().enumerate() {
        if variable.initial.is_none() && variable.distribution.is_none() && !variable.sort.is_stream() {
            state[var] = values::value(sketch, sketch.grammar.var_categories[var], spread, 1);
        }
    }
    state
}

fn registers(sketch: &mut Sketch<'_>) -> Vec<Id> {
    let grammar = sketch.grammar;
    let mut registers = Vec::new();
    for category in grammar.categories.iter().filter(|category| !category.vars.is_empty()) {
        let (fixed, free): (Vec<Id>, Vec<Id>) = category.vars.iter().partition(|&&var| grammar.is_fixed(var));
        for _ in 0..sketch.one_of(weights::REGISTERS_USED) {
            registers.extend(sketch.pick(&free));
        }
        if sketch.chance(weights::USES_FIXED_REGISTER) {
            registers.extend(sketch.pick(&fixed));
        }
    }
    registers
}

//! Instructions that go on with the next one, and their operands.

use super::builder::Builder;
use crate::case::generate::{TermContext, argument, values};
use crate::case::grammar::machine::{Loader, Slot};
use crate::case::grammar::{Blank, CategoryId, FormId};
use crate::case::weights::Spread;
use crate::case::weights::code as weights;
use crate::spec::{Meta, Param};
use crate::term::{Args, Id, Sort, Val};
use dashu_int::{IBig, UBig};

/// How often a form is drawn, in search of one that is switched on.
const FORM_ATTEMPTS: usize = 3;
/// The operands that an instruction is given anew, unless the stack lacks more.
const MOST_FRESH: usize = 3;

/// How an instruction's operands are chosen. Each is tried if the guide has not got past the one before.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Usual,
    Again,
    TinyLiterals,
}

impl<'s> Builder<'_, 's, '_> {
    /// Any instruction that goes on. In a family the first members are likeliest.
    pub fn operation(&mut self) {
        if let Some(form) = self.operation_form() {
            self.with_operands(form);
        }
    }

    fn operation_form(&mut self) -> Option<FormId> {
        let mut form = None;
        for _ in 0..FORM_ATTEMPTS {
            let family = self.sketch.choices.pick(&self.machine.operations)?;
            let bound = 1 + self.sketch.below(family.len());
            form = self.sketch.pick(&family[..bound]);
            if self.sketch.style.swarm.is_on(self.sketch.grammar.forms[form?].switch) {
                break;
            }
        }
        form
    }

    /// A load or a store, and mostly a store at first.
    pub fn access(&mut self) {
        let stores = self.sketch.chance(if self.instructions.is_empty() {
            weights::FIRST_ACCESS_STORES
        } else {
            weights::ACCESS_STORES
        });
        match self.sketch.pick(if stores { &self.machine.stores } else { &self.machine.loads }) {
            Some(form) => self.with_operands(form),
            None => self.operation(),
        }
    }

    /// An instruction with nothing made ready for it.
    pub fn bare(&mut self, form: FormId) {
        self.place_of_interest = self.instructions.len();
        let instruction = self.instruction(form, self.sketch.style.literals);
        self.append(instruction);
    }

    pub fn unguided(&mut self) {
        let form = self.sketch.below(self.sketch.grammar.forms.len());
        self.bare(form.into());
    }

    /// An instruction after what it needs. Now and then that is left out, or is kept though it ends the run.
    pub fn with_operands(&mut self, form: FormId) {
        if self.sketch.chance(weights::LACKS_OPERANDS) && self.nesting == 0 {
            return self.bare(form);
        }
        let checkpoint = self.checkpoint();
        for attempt in [Attempt::Usual, Attempt::Again, Attempt::TinyLiterals] {
            self.go_back(&checkpoint);
            let goes_on = self.attempt(form, attempt);
            if goes_on || (self.nesting == 0 && self.sketch.chance(weights::FAILURE_IS_KEPT)) {
                return;
            }
        }
        if self.nesting > 0 && !self.machine.exits.contains(&form) {
            self.go_back(&checkpoint);
        }
    }

    fn attempt(&mut self, form: FormId, attempt: Attempt) -> bool {
        let is_access = self.machine.loads.contains(&form) || self.machine.stores.contains(&form);
        let spread = match attempt {
            Attempt::TinyLiterals => Spread::Tiny,
            _ if is_access && self.sketch.chance(weights::OFFSET_IS_SMALL) => Spread::Small,
            Attempt::Usual | Attempt::Again => self.sketch.style.literals,
        };
        let needs = self.machine.needs[form];
        let lacking = needs.saturating_sub(self.depth().saturating_sub(self.floor));
        let fresh = match attempt {
            _ if needs > MOST_FRESH => lacking,
            Attempt::Usual => lacking.max(self.sketch.below(needs + 1)),
            Attempt::Again => lacking.max(needs.min(1)),
            Attempt::TinyLiterals => needs,
        };
        for left in (0..fresh).rev() {
            match attempt {
                Attempt::TinyLiterals => self.push_literal(spread),
                _ if is_access && left == 0 && self.sketch.chance(weights::ADDRESS_IS_OFFSET) => self.push_offset(),
                Attempt::Usual | Attempt::Again => self.push_operand(),
            }
        }
        let instruction = self.instruction(form, spread);
        self.load_some_register(form, instruction);
        self.place_of_interest = self.instructions.len();
        self.append(instruction)
    }

    /// A random instruction of a form. It often reads what the one before has written.
    pub fn instruction(&mut self, form: FormId, literals: Spread) -> Id {
        let operator = self.sketch.grammar.forms[form].operator;
        let context = TermContext { literals, ..TermContext::program(&self.sketch.style) };
        let mut written = None;
        let mut args = Args::new();
        for (place, &blank) in self.sketch.grammar.forms[form].blanks.iter().enumerate() {
            args.push(match blank {
                Blank::Var(category) if self.writes(form, place) => *written.insert(self.register(category, true)),
                Blank::Var(category) => self.source(category),
                Blank::Const(_) => {
                    self.constant(&self.sketch.language.operators[operator].params[place], context, blank)
                }
                Blank::Expr(_) | Blank::Stmt => argument(self.sketch, context, blank),
            });
        }
        self.sketch.earlier.written = written.or(self.sketch.earlier.written);
        self.sketch.arena.stmt(operator, &args)
    }

    /// A register to read.
    fn source(&mut self, category: CategoryId) -> Id {
        let last =
            self.sketch.earlier.written.filter(|last| self.sketch.grammar.categories[category].vars.contains(last));
        match last {
            Some(last) if self.sketch.chance(weights::READS_LAST_WRITTEN) => last,
            _ => self.register(category, false),
        }
    }

    fn writes(&self, form: FormId, place: usize) -> bool {
        let rules = self.sketch.language.rules_of(self.sketch.grammar.forms[form].operator);
        let mut updates = rules.flat_map(|rule| &rule.updates);
        updates.any(|update| Meta::at_root(self.sketch.arena, update.variable) == Some(Meta::Param(place)))
    }

    fn constant(&mut self, param: &Param, context: TermContext, blank: Blank) -> Id {
        if let Some((range, sort)) = param.range.as_ref().zip(param.hole.sort())
            && context.literals == Spread::Wide
            && self.sketch.chance(weights::LITERAL_IS_END_OF_RANGE)
        {
            let end = self.sketch.one_of(&[&range.low, &range.high]);
            return self.sketch.arena.lit(Val::number(sort, end.clone()));
        }
        let literal = argument(self.sketch, context, blank);
        param.confine(self.sketch.arena, literal)
    }

    /// Now and then makes a register that an instruction reads a constant, which engines have other code for.
    fn load_some_register(&mut self, form: FormId, instruction: Id) {
        let grammar = self.sketch.grammar;
        for (place, &blank) in grammar.forms[form].blanks.iter().enumerate() {
            let register = self.sketch.arena.args(instruction)[place];
            if let Blank::Var(category) = blank
                && !self.writes(form, place)
                && grammar.index_of(register).is_some_and(|var| !self.counters.contains(&var))
                && self.sketch.chance(self.sketch.style.literal_leaves)
                && self.sketch.chance(weights::REGISTER_IS_LOADED)
            {
                let value = values::item(self.sketch, grammar.sort(category), self.sketch.style.literals);
                self.load(Slot::Register, Some(register), &value);
            }
        }
    }

    /// The shortest loader that can load a value into a slot, or now and then any that can, and its literal.
    pub fn loader(&mut self, slot: Slot, value: &Val) -> Option<(&'s Loader, IBig)> {
        let loaders = self.machine.loaders.iter().filter(|loader| loader.slot == slot);
        let mut able = loaders.filter_map(|loader| Some((loader, loader.literal_for(value)?)));
        if !self.sketch.chance(weights::LOADER_IS_ANY) {
            return able.next();
        }
        let able: Vec<(&Loader, IBig)> = able.collect();
        self.sketch.choices.pick(&able).cloned()
    }

    /// Says whether the machine can.
    pub fn load(&mut self, slot: Slot, register: Option<Id>, value: &Val) -> bool {
        let Some((loader, literal)) = self.loader(slot, value) else { return false };
        let instruction = self.build(loader.pattern, register, &literal);
        self.append(instruction)
    }

    /// The sort of the words on the stack.
    pub fn word_sort(&self) -> Sort {
        self.machine.stack.map_or(Sort::Int, |stack| self.sketch.grammar.sort(stack.category))
    }

    /// A literal, an input, or a word of the stack again.
    pub fn push_operand(&mut self) {
        let depth = self.depth();
        let copies: Vec<FormId> =
            self.machine.copies.iter().copied().filter(|&form| self.machine.needs[form] <= depth).collect();
        if self.sketch.chance(weights::OPERAND_IS_COPY)
            && let Some(copy) = self.sketch.pick(&copies)
        {
            let instruction = self.instruction(copy, Spread::Tiny);
            self.append(instruction);
        } else if self.sketch.chance(self.sketch.style.literal_leaves) || !self.push_input() {
            self.push_literal(self.sketch.style.literals);
        }
    }

    /// Says whether the machine has any. Those that take an operand come first, since each is many inputs.
    pub fn push_input(&mut self) -> bool {
        let picks = [(); 2].map(|()| self.sketch.pick(&self.machine.inputs));
        let Some(form) = picks.into_iter().flatten().max_by_key(|&form| self.machine.needs[form]) else { return false };
        if self.machine.needs[form] > 0 {
            let words = self.sketch.one_of(weights::INPUT_WORDS);
            self.push_number(words * self.bytes_in_word());
        }
        let instruction = self.instruction(form, Spread::Tiny);
        self.append(instruction);
        true
    }

    fn bytes_in_word(&self) -> i64 {
        self.word_sort().width().map_or(1, |width| width.div_ceil(8) as i64)
    }

    /// An address at or beside the start of one of the first words, so that accesses overlap.
    fn push_offset(&mut self) {
        let offset =
            self.sketch.one_of(weights::OFFSET_WORDS) * self.bytes_in_word() + self.sketch.one_of(weights::OFFSET_MISS);
        self.push_number(offset.max(0));
    }

    pub fn push_number(&mut self, number: i64) {
        self.load(Slot::Stack, None, &Val::number(self.word_sort(), number));
    }

    pub fn push_literal(&mut self, spread: Spread) {
        let Some(stack) = self.machine.stack else { return };
        let mut word = values::value(self.sketch, stack.category, spread, 0);
        if spread != Spread::Tiny
            && self.sketch.chance(weights::LITERAL_LOOKS_LIKE_CODE)
            && let Some(value) = self.code_as_data(None)
        {
            word = self.sketch.arena.heap.pack(value);
        }
        self.sketch.earlier.literals[stack.category].push(word);
        let value = self.sketch.arena.heap.unpack(word, self.word_sort());
        if !value.is_some_and(|value| self.load(Slot::Stack, None, &value)) {
            self.push_number(1);
        }
    }

    /// The first byte of an instruction of this form, or of any, as a word. An engine may take that for code.
    pub fn code_as_data(&mut self, form: Option<FormId>) -> Option<Val> {
        let form = form.unwrap_or_else(|| self.sketch.below(self.sketch.grammar.forms.len()).into());
        let instruction = self.instruction(form, Spread::Tiny);
        let program = self.sketch.arena.try_program(&[instruction]).ok()?;
        let bytes = self.sketch.language.bytes_of(self.sketch.arena, program)?;
        Some(Val::number(self.word_sort(), UBig::from(*bytes.first()?)))
    }
}

//! Edits of flat code that take instructions away. Their operands are sites like any other.

use super::Editor;
use crate::case::grammar::machine::{Machine, Slot};
use crate::case::input::Root;
use crate::case::{Edit, Input, Labels, Start};
use crate::semantics::Concrete;
use crate::term::{Arena, Id, Val, Word};
use std::ops::Range;

/// How far a run is followed for the states that its instructions meet.
const MOST_STEPS: usize = 256;
/// How many instructions are tried alone.
const MOST_ALONE: usize = 24;
/// Every stretch of up to this many instructions is deleted or folded, wherever it starts.
const LONGEST_WINDOW: usize = 4;
/// In code of up to this many instructions, so is any stretch, and any two that are apart.
const SHORT_CODE: usize = 12;
/// A stack of more words than this is not written out as instructions.
const MOST_PUSHED: usize = 20;

/// The first time that a run comes to an instruction.
struct Visit {
    place: usize,
    state: Vec<Word>,
}

impl Editor<'_> {
    /// Nothing, unless the case has a program of flat code.
    pub(super) fn shorter_code(&self, arena: &mut Arena, input: &Input) -> Vec<Input> {
        let Some(machine) = self.grammar.machine.as_ref().filter(|_| self.parts.program) else { return Vec::new() };
        let Some((_, code)) = arena.as_code(input.program) else { return Vec::new() };
        let mut candidates = self.each_alone(arena, machine, input);
        candidates.push(input.with(Root::Program, arena.at_start(input.program)));
        let length = arena.args(code).len();
        for places in stretches(length) {
            candidates.extend(self.edited(arena, machine, input, &Edit::deleting(places)));
        }
        let visits = self.visits(arena, input);
        for visit in &visits {
            candidates.extend(self.started_later(arena, machine, input, visit));
            candidates.extend(self.folded(arena, machine, input, visit));
        }
        if length <= SHORT_CODE {
            candidates.extend(self.two_deleted(arena, input, length));
        }
        candidates
    }

    /// The instruction at which control is, and each that a run comes to, from the state that it meets there.
    fn each_alone(&self, arena: &mut Arena, machine: &Machine, input: &Input) -> Vec<Input> {
        let mut candidates = Vec::new();
        if let Some((_, instruction)) = arena.next_instruction(input.program) {
            candidates.push(input.with(Root::Program, self.grammar.program(arena, instruction)));
        }
        let mut visits = self.visits(arena, input);
        visits.retain(|visit| !self.grammar.is_scaffolding(arena, arena.instructions(input.program)[visit.place]));
        for Visit { place, state } in visits.into_iter().take(MOST_ALONE) {
            let instruction = arena.instructions(input.program)[place];
            let needs = self.grammar.form_of(arena, instruction).map_or(0, |form| machine.needs[form]);
            let items = items(arena, machine, &state);
            let Some(mut instructions) = self.pushes(arena, machine, &items[items.len().saturating_sub(needs)..])
            else {
                continue;
            };
            instructions.push(instruction);
            if let Ok(program) = arena.try_program(&instructions) {
                candidates.push(Input { program, states: state, ..self.bare(input) });
            }
        }
        candidates
    }

    fn visits(&self, arena: &mut Arena, input: &Input) -> Vec<Visit> {
        let mut run = input.only(0);
        run.start(arena, Start::Run);
        let mut concrete = Concrete::new(self.language);
        let mut visits: Vec<Visit> = Vec::new();
        for _ in 0..MOST_STEPS {
            let Some((address, code)) = arena.as_code(run.program) else { break };
            let Some(place) = arena.layout(code).place_of(arena.word(address)) else { break };
            if visits.iter().all(|visit| visit.place != place) {
                visits.push(Visit { place, state: run.states.clone() });
            }
            let Ok(next) = concrete.step(arena, run.program, &run.states) else { break };
            run.program = next;
            run.states.copy_from_slice(concrete.state());
        }
        visits
    }

    /// The shortest instructions that push these words.
    fn pushes(&self, arena: &mut Arena, machine: &Machine, items: &[Val]) -> Option<Vec<Id>> {
        let mut push = |item: &Val| {
            let mut loaders = machine.loaders.iter().filter(|loader| loader.slot == Slot::Stack);
            let (loader, literal) = loaders.find_map(|loader| Some((loader, loader.literal_for(item)?)))?;
            Some(loader.pattern.build(self.language, self.grammar, arena, None, &literal))
        };
        if items.len() > MOST_PUSHED { None } else { items.iter().map(&mut push).collect() }
    }

    /// The case with the state of a visit, and for the code before that only what pushes its stack.
    fn started_later(&self, arena: &mut Arena, machine: &Machine, input: &Input, visit: &Visit) -> Vec<Input> {
        let Some(new) = self.pushes(arena, machine, &items(arena, machine, &visit.state)) else { return Vec::new() };
        let later = Input { states: visit.state.clone(), ..input.clone() };
        self.edited(arena, machine, &later, &Edit { places: 0..visit.place, new })
    }

    /// The case with a literal in place of the instructions before a visit, which have made the top of its stack.
    fn folded(&self, arena: &mut Arena, machine: &Machine, input: &Input, visit: &Visit) -> Vec<Input> {
        let Some(top) = items(arena, machine, &visit.state).pop() else { return Vec::new() };
        let Some(new) = self.pushes(arena, machine, &[top]) else { return Vec::new() };
        let lengths = 1..=visit.place.min(LONGEST_WINDOW);
        let edits = lengths.rev().map(|length| Edit { places: visit.place - length..visit.place, new: new.clone() });
        edits.flat_map(|edit| self.edited(arena, machine, input, &edit)).collect()
    }

    /// Two instructions may have to go together, as a push and its pop, or a jump and its landing.
    fn two_deleted(&self, arena: &mut Arena, input: &Input, length: usize) -> Vec<Input> {
        let mut candidates = Vec::new();
        for second in 2..length {
            let mut without =
                |program: Id, places| Edit::deleting(places).apply(self.language, arena, program, Labels::Landings);
            let Some(shorter) = without(input.program, second..second + 1) else { continue };
            let firsts = (0..second - 1).flat_map(|first| [first..first + 1, first..first + 2]);
            candidates
                .extend(firsts.filter_map(|first| without(shorter, first)).map(|it| input.with(Root::Program, it)));
        }
        candidates
    }

    /// The case after an edit, for each guess at which of its literals are addresses.
    fn edited(&self, arena: &mut Arena, machine: &Machine, input: &Input, edit: &Edit) -> Vec<Input> {
        let mut programs = Vec::new();
        for labels in [Labels::Landings, Labels::OnlyRelative, Labels::Inside] {
            let program = edit.apply(self.language, arena, input.program, labels);
            let has_jumps = program.is_some_and(|program| self.has_jumps(arena, machine, program));
            // With no jump left, no literal is an address.
            if has_jumps || labels == Labels::OnlyRelative {
                programs.extend(program);
            }
            if let Some(program) = program.filter(|_| has_jumps && labels == Labels::OnlyRelative) {
                programs.extend(self.with_offsets_moved(
                    arena,
                    machine,
                    program,
                    length_lost(arena, input.program, program),
                ));
            }
        }
        programs.dedup();
        programs.into_iter().map(|program| input.with(Root::Program, program)).collect()
    }

    fn has_jumps(&self, arena: &Arena, machine: &Machine, program: Id) -> bool {
        let forms = arena.instructions(program).iter().filter_map(|&own| self.grammar.form_of(arena, own));
        forms.into_iter().any(|form| machine.jumps.iter().any(|jump| jump.form == form))
    }

    /// For each jump whose literal is a distance that no parameter declares: the program with that nearer by `lost`.
    fn with_offsets_moved(&self, arena: &mut Arena, machine: &Machine, program: Id, lost: i64) -> Vec<Id> {
        let mut programs = Vec::new();
        for (place, instruction) in arena.instructions(program).to_vec().into_iter().enumerate() {
            let form = self.grammar.form_of(arena, instruction);
            let Some(jump) = machine.jumps.iter().find(|jump| Some(jump.form) == form) else { continue };
            let Some((operand, scale)) = &jump.literal else { continue };
            let param = &self.language.operators[self.grammar.forms[jump.form].operator].params[*operand];
            let mut args = arena.args(instruction).to_vec();
            let Some(offset) = arena.value(args[*operand]).filter(|_| !param.is_relative) else { continue };
            for step in [-lost, lost] {
                args[*operand] =
                    arena.lit(Val::number(offset.sort(), offset.integer().unwrap_or_default() + step / scale));
                let edit = Edit { places: place..place + 1, new: vec![arena.with_args(instruction, &args)] };
                programs.extend(edit.apply(self.language, arena, program, Labels::OnlyRelative));
            }
        }
        programs
    }
}

/// The stretches that are deleted: halves, quarters and so on, and then the short ones wherever they start.
fn stretches(length: usize) -> Vec<Range<usize>> {
    let mut stretches = Vec::new();
    let mut size = length / 2;
    while length > SHORT_CODE && size > LONGEST_WINDOW {
        stretches.extend((0..length).step_by(size).rev().map(|start| start..length.min(start + size)));
        size /= 2;
    }
    let longest = if length > SHORT_CODE { LONGEST_WINDOW } else { length - 1 };
    for size in (1..=longest).rev() {
        stretches.extend((0..=length - size).rev().map(|start| start..start + size));
    }
    stretches
}

/// The words on the stack, the top last.
fn items(arena: &Arena, machine: &Machine, state: &[Word]) -> Vec<Val> {
    machine.stack.map_or(Vec::new(), |stack| stack.items(arena, state))
}

fn length_lost(arena: &Arena, before: Id, after: Id) -> i64 {
    let length = |program: Id| arena.instructions(program).iter().map(|&own| arena.length_of(own) as i64).sum::<i64>();
    length(before) - length(after)
}

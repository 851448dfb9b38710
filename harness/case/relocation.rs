//! Editing flat code so that its jumps still go where they went.

use crate::spec::{LanguageDef, Param};
use crate::term::{Arena, Head, Id, Layout, Val, signed};
use dashu_int::IBig;
use std::ops::Range;

/// Which literals are taken for addresses, besides those that are `relative`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    OnlyRelative,
    /// Each that is the address of a landing.
    Landings,
    /// Each that is any address inside the code.
    Inside,
}

/// The instructions at some places, and what is to stand there. Its addresses are those from before the edit.
pub struct Edit {
    pub places: Range<usize>,
    pub new: Vec<Id>,
}

impl Edit {
    pub fn deleting(places: Range<usize>) -> Edit {
        Edit { places, new: Vec::new() }
    }

    /// The program after the edit, if any instruction is left. What pointed into the edit points to its start.
    pub fn apply(&self, language: &LanguageDef, arena: &mut Arena, program: Id, labels: Labels) -> Option<Id> {
        let (control, code) = arena.as_code(program)?;
        let layout = arena.layout(code);
        let added = self.new.iter().map(|&instruction| arena.length_of(instruction)).sum();
        let shift = Shift {
            old: layout.addresses[self.places.start]..layout.addresses[self.places.end],
            added,
            layout: &layout,
            labels,
        };
        let mut instructions = Vec::new();
        for place in 0..=layout.end() {
            if place == self.places.start {
                instructions.extend(self.new.iter().map(|&new| shift.instruction(language, arena, new, place)));
            }
            if place < layout.end() && !self.places.contains(&place) {
                instructions.push(shift.instruction(language, arena, arena.args(code)[place], place));
            }
        }
        let edited = arena.try_program(&instructions).ok()?;
        let control = arena.address(shift.address(arena.word(control).as_small()? as u64));
        let running = arena.at(control, arena.args(edited)[1]);
        Some(if arena.next_instruction(running).is_some() { running } else { edited })
    }
}

/// How an edit moves addresses.
struct Shift<'l> {
    old: Range<u64>,
    /// The length of what stands there now.
    added: u64,
    layout: &'l Layout,
    labels: Labels,
}

impl Shift<'_> {
    fn address(&self, address: u64) -> u64 {
        if address < self.old.end {
            address.min(self.old.start)
        } else {
            address - self.old.end + self.old.start + self.added
        }
    }

    /// `None` for a number that is no address of the code.
    fn moved(&self, address: &IBig) -> Option<u64> {
        let addresses = &self.layout.addresses;
        let address =
            u64::try_from(address).ok().filter(|own| (addresses[0]..=addresses[self.layout.end()]).contains(own))?;
        Some(self.address(address))
    }

    fn instruction(&self, language: &LanguageDef, arena: &mut Arena, instruction: Id, place: usize) -> Id {
        let Head::Stmt(operator) = arena.head(instruction) else { return instruction };
        let mut args = arena.args(instruction).to_vec();
        for (param, arg) in language.operators[operator].params.iter().zip(&mut args) {
            if let Some(value) = arena.value(*arg).and_then(|value| self.operand(param, &value, place)) {
                *arg = arena.lit(value);
            }
        }
        arena.with_args(instruction, &args)
    }

    fn operand(&self, param: &Param, value: &Val, place: usize) -> Option<Val> {
        let here = self.layout.addresses[place];
        let number = if param.is_relative {
            let distance = if let Val::Bv(width, word) = value { signed(*width, word) } else { value.integer()? };
            IBig::from(self.moved(&(distance + here))?) - self.address(here)
        } else {
            let address = value.integer().filter(|address| self.is_label(address))?;
            self.moved(&address)?.into()
        };
        Some(Val::number(value.sort(), number)).filter(|value| param.refuses(value).is_none())
    }

    fn is_label(&self, address: &IBig) -> bool {
        match self.labels {
            Labels::OnlyRelative => false,
            Labels::Landings => {
                self.layout.landings.iter().any(|&place| *address == self.layout.addresses[place].into())
            }
            Labels::Inside => true,
        }
    }
}

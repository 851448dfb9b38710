//! A case as a text that a person can read and edit: values, not seeds.

mod fields;
mod read;

pub use read::{language_of, parse};

use super::input::UNROLL;
use super::{Input, Parts};
use crate::engine::{Stored, request_line};
use crate::semantics::CHECK_FUEL;
use crate::spec::LanguageDef;
use crate::term::{Arena, Id};
use std::fmt::Display;

const MAGIC: &str = "syncrete-case";
const VERSION: u64 = 1;

/// A case with all that is needed to check it again.
#[derive(Clone, Debug)]
pub struct Saved {
    /// The law that it broke when it was found. A replay checks every law.
    pub law: String,
    pub input: Input,
    pub parts: Parts,
    /// Requests to send to a fresh engine first.
    pub history: Vec<Stored>,
}

impl Saved {
    /// The text of the case, after a comment.
    pub fn text(&self, language: &LanguageDef, arena: &mut Arena, comment: &str) -> String {
        let mut text = format!("{MAGIC} {VERSION}\n");
        for line in comment.split(['\n', '\r']).filter(|line| !line.is_empty()) {
            text += &format!("// {line}\n");
        }
        write_field(&mut text, "language", &language.name);
        write_field(&mut text, "law", &self.law);
        for (stored, id) in self.history.iter().zip(1..) {
            if let Some(line) =
                stored.with(arena, |arena, request| request_line(language, arena, request, id)).flatten()
            {
                write_field(&mut text, "history", line);
            }
        }
        self.write_terms(&mut text, language, arena);
        for lane in 0..self.input.lanes {
            write_field(&mut text, "state", arena.show_state(self.input.state(lane)));
        }
        if self.input.unroll != UNROLL {
            write_field(&mut text, "unroll", self.input.unroll);
        }
        if self.input.fuel != CHECK_FUEL {
            write_field(&mut text, "fuel", self.input.fuel);
        }
        text
    }

    fn write_terms(&self, text: &mut String, language: &LanguageDef, arena: &Arena) {
        let Saved { input, parts, .. } = self;
        let show = |id: Id| language.show(arena, id);
        if parts.program {
            write_field(text, "program", show(input.program));
        }
        if parts.term {
            write_field(text, "term", show(input.term));
        }
        if parts.claim
            && let Some(claim) = input.claim
        {
            write_field(text, "claim", &language.claims[claim].label);
            for &argument in &input.arguments {
                write_field(text, "argument", show(argument));
            }
        }
        if parts.sigma && input.changed(arena).next().is_some() {
            let entry = |var: usize| format!("{}: {}", arena.vars()[var].name, show(input.sigma[var]));
            let entries: Vec<String> = input.changed(arena).map(entry).collect();
            write_field(text, "sigma", format!("{{{}}}", entries.join(", ")));
        }
        if parts.pc && input.pc != Id::TRUE {
            write_field(text, "pc", show(input.pc));
        }
    }
}

fn write_field(text: &mut String, key: &str, value: impl Display) {
    *text += &format!("{key}: {value}\n");
}

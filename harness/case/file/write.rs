//! Writing the fields of a case.

use super::{MAGIC, Saved, VERSION};
use crate::case::input::UNROLL;
use crate::engine::history_line;
use crate::semantics::CHECK_FUEL;
use crate::spec::{LanguageDef, quoted};
use crate::term::{Arena, Exporter, Id};
use std::fmt::Display;

/// The most characters of a comment that are kept. An engine's message must not make the file too large to read.
const LONGEST_COMMENT: usize = 10_000;

/// How the statements of a case are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ProgramForm {
    /// As reports show them.
    Shown,
    /// As terms, with no use of the notation.
    Quoted,
}

impl Saved {
    pub(super) fn write(&self, language: &LanguageDef, arena: &mut Arena, comment: &str, form: ProgramForm) -> String {
        let mut text = format!("{MAGIC} {VERSION}\n");
        let comment: String = comment.chars().take(LONGEST_COMMENT).collect();
        for line in comment.split(['\n', '\r']).filter(|line| !line.is_empty()) {
            text += &format!("// {}\n", printable(line));
        }
        write_field(&mut text, "language", &language.name);
        write_field(&mut text, "law", &self.law);
        for line in self.history_lines(language, arena).into_iter().flatten() {
            write_field(&mut text, "history", line);
        }
        self.write_terms(&mut text, language, arena, form);
        for lane in 0..self.input.lanes {
            write_field(&mut text, "state", arena.show_state(self.input.state(lane)));
        }
        let concrete = self.input.concrete_in(self.parts);
        if !concrete.is_empty() {
            let names: Vec<&str> = concrete.iter().map(|&var| &*arena.vars()[var].name).collect();
            write_field(&mut text, "concrete", names.join(", "));
        }
        if self.input.unroll != UNROLL {
            write_field(&mut text, "unroll", self.input.unroll);
        }
        if self.input.fuel != CHECK_FUEL {
            write_field(&mut text, "fuel", self.input.fuel);
        }
        text
    }

    /// Each request of the history, or `None` for one that is past the limits on requests.
    pub(super) fn history_lines(&self, language: &LanguageDef, arena: &mut Arena) -> Vec<Option<String>> {
        let mut lines = Vec::new();
        for (stored, id) in self.history.iter().zip(1..) {
            lines.push(stored.with(arena, |arena, request| history_line(language, arena, request, id)).flatten());
        }
        lines
    }

    fn write_terms(&self, text: &mut String, language: &LanguageDef, arena: &Arena, form: ProgramForm) {
        let Saved { input, parts, .. } = self;
        let show = |id: Id| {
            if form == ProgramForm::Quoted && arena.kind(id).is_none() {
                quoted(&Exporter::default().term(arena, id))
            } else {
                language.show(arena, id)
            }
        };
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

/// The text with its control characters escaped. Editors and git take a file that holds one for binary, or break a line.
pub fn printable(text: &str) -> String {
    let mut printable = String::new();
    for c in text.chars() {
        if c != '\t' && (c.is_control() || matches!(c, '\u{2028}' | '\u{2029}')) {
            printable.extend(c.escape_debug());
        } else {
            printable.push(c);
        }
    }
    printable
}

//! Reading the text of a case back, to see that it is that case.

use super::{Saved, parse};
use crate::Error;
use crate::case::Input;
use crate::spec::{LanguageDef, Source, read_text};
use crate::term::Arena;

impl Saved {
    /// Reads `text` as a replay would read it from a file. The error says how the result differs from this case.
    pub(super) fn compare(&self, language: &LanguageDef, arena: &mut Arena, text: &str) -> Result<(), String> {
        let text = read_text(text.as_bytes()).map_err(|error| error.to_string())?;
        let read = parse(language, arena, &Source::text("", &text)).map_err(|error| match error {
            Error::Input(diagnostic) => format!("in line {}, {}", diagnostic.line(), diagnostic.message()),
            other => other.to_string(),
        })?;
        let history = self.history_lines(language, arena);
        if history.contains(&None) {
            return Err("a request of its history is too large to write".into());
        }
        let (own, other) = (&self.input, &read.input);
        let parts = [
            ("terms", self.has_terms_of(arena, other)),
            ("states", has_same_states(arena, own, other)),
            ("concrete variables", own.concrete_in(self.parts) == other.concrete),
            ("limits", own.unroll == other.unroll && own.fuel == other.fuel),
            ("earlier requests", history == read.history_lines(language, arena)),
        ];
        match parts.into_iter().find(|(_, is_same)| !is_same) {
            Some((part, _)) => Err(format!("it reads with other {part}")),
            None => Ok(()),
        }
    }

    fn has_terms_of(&self, arena: &Arena, other: &Input) -> bool {
        let Saved { input, parts, .. } = self;
        (!parts.claim || input.claim == other.claim)
            && input.roots(arena, *parts) == other.roots(arena, *parts)
            && input.terms(arena, *parts) == other.terms(arena, *parts)
    }
}

/// A case with no state reads with the default one, which loses nothing.
fn has_same_states(arena: &Arena, own: &Input, read: &Input) -> bool {
    let is_same = |lane: usize| arena.unpack_state(own.state(lane)) == arena.unpack_state(read.state(lane));
    own.lanes.max(1) == read.lanes && (0..own.lanes).all(is_same)
}

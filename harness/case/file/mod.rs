//! A case as a text that a person can read and edit: values, not seeds.

mod compare;
mod fields;
mod read;
#[cfg(test)]
mod tests;
mod write;

pub use read::{language_of, parse};

use super::{Input, Parts};
use crate::engine::Stored;
use crate::spec::LanguageDef;
use crate::term::Arena;
use write::ProgramForm;

const MAGIC: &str = "syncrete-case";
const VERSION: u64 = 1;
/// Starts the comment that says why a text is not its case. Any other comment has a space after its slashes.
const FLAW: &str = "//! ";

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
    /// The text of the case, after a comment. It has been read back and compared with the case. If no spelling passes
    /// that test the text says so, and [`flaw`] finds it.
    pub fn text(&self, language: &LanguageDef, arena: &mut Arena, comment: &str) -> String {
        let shown = self.write(language, arena, comment, ProgramForm::Shown);
        let Err(reason) = self.compare(language, arena, &shown) else { return shown };
        let quoted = self.write(language, arena, comment, ProgramForm::Quoted);
        if self.compare(language, arena, &quoted).is_ok() {
            return quoted;
        }
        format!("{shown}{FLAW}this text does not read back as the case that was found: {}\n", write::printable(&reason))
    }
}

/// What is wrong with a text of [`Saved::text`], if it does not read back as its case.
pub fn flaw(text: &str) -> Option<&str> {
    text.lines().next_back()?.strip_prefix(FLAW)
}

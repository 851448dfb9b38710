//! Flat code: its declaration, the encodings of its instructions, and its programs as text and as bytes.

mod bytes;
mod declare;
mod encoding;
mod macros;
mod overlap;
mod read;
mod syntax;
mod write;

pub use bytes::hex;
pub use encoding::Encoding;
pub use read::{Assembled, Assembler, without_comments};

use super::{LanguageDef, Span};
use crate::term::{Flat, Head, Id};
use macros::Macro;

/// What a language says of its code, beyond the [shape](crate::term::CodeShape) that its terms need.
#[derive(Clone, Debug)]
pub struct FlatCode {
    pub astray: Astray,
    /// The literal of the first address.
    start: Id,
    macros: Vec<Macro>,
    pub span: Span,
}

/// What a jump does to an address at which none may land.
#[derive(Clone, Copy, Debug)]
pub struct Astray {
    pub outcome: Id,
    /// The variable that gets the address.
    pub address_in: Option<usize>,
}

impl LanguageDef {
    /// What stands for the [addresses](super::Address) of an instruction that is in no program.
    pub fn first_addresses(&self) -> [Id; 3] {
        [self.code.as_ref().map_or(Id::FALSE, |code| code.start); 3]
    }

    /// The outcomes with which a step to a rule's target may end the run.
    pub fn endings_of(&self, target: Id) -> Vec<Id> {
        match (self.arena.head(target), &self.code) {
            (Head::Outcome(_), _) => vec![target],
            (Head::Flat(Flat::Next), _) => vec![Id::DONE],
            (Head::Flat(Flat::Goto), Some(code)) => vec![code.astray.outcome],
            _ => Vec::new(),
        }
    }

    /// Whether its programs have bytes. Either each instruction has an encoding, or none has.
    pub fn has_encodings(&self) -> bool {
        self.operators.first().is_some_and(|operator| operator.encoding.is_some())
    }
}

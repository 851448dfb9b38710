//! Whole programs to bytes and back.

use crate::spec::LanguageDef;
use crate::term::{Arena, Head, Id, MAX_INSTRUCTIONS};

/// The most bytes that a message shows.
const SHOWN_BYTES: usize = 8;

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

impl LanguageDef {
    /// The code of a program. `None` if the language has no encodings, or an argument has no bits.
    pub fn bytes_of(&self, arena: &Arena, program: Id) -> Option<Vec<u8>> {
        let (_, code) = arena.as_code(program)?;
        let mut bytes = Vec::new();
        for &instruction in arena.args(code) {
            let Head::Stmt(operator) = arena.head(instruction) else { return None };
            bytes.extend(self.operators[operator].encoding.as_ref()?.write(arena, arena.args(instruction))?);
        }
        Some(bytes)
    }

    /// The program whose code is `bytes`, or why there is none.
    pub fn program_of(&self, arena: &mut Arena, bytes: &[u8]) -> Result<Id, String> {
        if !self.has_encodings() {
            return Err(format!("the instructions of {} have no `bits`", self.name));
        }
        let mut instructions = Vec::new();
        let mut offset = 0;
        while offset < bytes.len() {
            if instructions.len() == MAX_INSTRUCTIONS {
                return Err(format!("the code has more than the limit of {MAX_INSTRUCTIONS} instructions"));
            }
            let instruction =
                self.instruction_of(arena, &bytes[offset..]).ok_or_else(|| self.unreadable(bytes, offset))?;
            offset += arena.length_of(instruction) as usize;
            instructions.push(instruction);
        }
        arena.try_program(&instructions)
    }

    fn instruction_of(&self, arena: &mut Arena, bytes: &[u8]) -> Option<Id> {
        self.operators.iter_enumerated().find_map(|(operator, declared)| {
            let args = declared.encoding.as_ref()?.read(arena, bytes)?;
            Some(arena.stmt(operator, &args))
        })
    }

    fn unreadable(&self, bytes: &[u8], offset: usize) -> String {
        let rest = &bytes[offset..];
        let shown = hex(&rest[..rest.len().min(SHOWN_BYTES)]) + if rest.len() > SHOWN_BYTES { "…" } else { "" };
        let mut encodings = self.operators.iter().filter_map(|operator| operator.encoding.as_ref());
        if encodings.any(|encoding| encoding.length() > rest.len() && encoding.begins_like(rest)) {
            format!("the code ends inside the instruction at byte {offset}, `{shown}`")
        } else {
            format!("no instruction of {} starts at byte {offset}, `{shown}`", self.name)
        }
    }
}

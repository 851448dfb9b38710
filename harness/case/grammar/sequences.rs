//! Building sequences. They nest as their notation does, so that their text needs no braces.

use super::Grammar;
use crate::spec::LanguageDef;
use crate::term::{Arena, Args, Binding, Head, Id, grow};

impl Grammar {
    pub(super) fn binding_of_sequence(&self, language: &LanguageDef) -> Option<Binding> {
        let notation = language.notations.of(self.forms[self.roles.sequence?].operator);
        (notation.is_infix() && notation.last_hole() == Some(1)).then(|| notation.infix_binding())
    }

    /// The two halves of a statement, if it is a sequence.
    fn halves(&self, arena: &Arena, statement: Id) -> Option<[Id; 2]> {
        let is_sequence = arena.head(statement) == Head::Stmt(self.forms[self.roles.sequence?].operator);
        is_sequence.then(|| [arena.args(statement)[0], arena.args(statement)[1]])
    }

    /// The sequence with these two halves, or just `rest` in a language that has none.
    pub(in crate::case) fn pair(&self, arena: &mut Arena, first: Id, rest: Id) -> Id {
        self.roles.sequence.map_or(rest, |form| arena.stmt(self.forms[form].operator, &[first, rest]))
    }

    /// `first; rest`.
    pub fn then(&self, arena: &mut Arena, first: Id, rest: Id) -> Id {
        match (self.sequence_binding, self.halves(arena, first), self.halves(arena, rest)) {
            (Some(Binding { is_left: false, .. }), Some([head, tail]), _) => {
                let tail = grow(|| self.then(arena, tail, rest));
                self.pair(arena, head, tail)
            }
            (Some(Binding { is_left: true, .. }), _, Some([init, last])) => {
                let init = grow(|| self.then(arena, first, init));
                self.pair(arena, init, last)
            }
            _ => self.pair(arena, first, rest),
        }
    }

    /// The statements one after another.
    pub(in crate::case) fn sequence(&self, arena: &mut Arena, statements: &[Id]) -> Id {
        statements.iter().copied().rev().reduce(|rest, first| self.then(arena, first, rest)).unwrap_or(Id::DONE)
    }

    /// A statement whose parts nest as the notation does, and so now does it.
    pub(in crate::case) fn nested_at_top(&self, arena: &mut Arena, statement: Id) -> Id {
        self.halves(arena, statement).map_or(statement, |[first, rest]| self.then(arena, first, rest))
    }

    /// The program with all its sequences nested as the notation does.
    pub(in crate::case) fn nested(&self, arena: &mut Arena, program: Id) -> Id {
        if self.sequence_binding.is_none() || arena.kind(program).is_some() {
            return program;
        }
        let parts = Args::from_slice(arena.args(program));
        let parts: Args = parts.into_iter().map(|part| grow(|| self.nested(arena, part))).collect();
        let rebuilt = arena.with_args(program, &parts);
        self.nested_at_top(arena, rebuilt)
    }
}

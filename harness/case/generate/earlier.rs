//! What a case holds so far. Engines go wrong where parts of a case are related, so the later parts use these again.

use crate::case::Grammar;
use crate::case::grammar::CategoryId;
use crate::term::{Id, Word};
use typed_index_collections::TiVec;

pub struct Earlier {
    pub literals: TiVec<CategoryId, Vec<Word>>,
    /// What is symbolic comes after the program, so nothing of it reaches the program through these.
    pub compounds: TiVec<CategoryId, Vec<Id>>,
    pub conditions: Vec<Id>,
    /// One of the statements with none in them.
    pub statement: Option<Id>,
    /// The variable that was written last.
    pub written: Option<Id>,
}

impl Earlier {
    pub fn new(grammar: &Grammar) -> Earlier {
        Earlier {
            literals: vec![Vec::new(); grammar.categories.len()].into(),
            compounds: vec![Vec::new(); grammar.categories.len()].into(),
            conditions: Vec::new(),
            statement: None,
            written: None,
        }
    }

    pub fn clear(&mut self) {
        self.forget_expressions();
        self.literals.iter_mut().for_each(Vec::clear);
        self.statement = None;
        self.written = None;
    }

    /// Forgets all that may be symbolic, so that more of a program can follow.
    pub fn forget_expressions(&mut self) {
        self.compounds.iter_mut().for_each(Vec::clear);
        self.conditions.clear();
    }
}

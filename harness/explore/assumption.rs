//! What is assumed of the initial state, which like any expression may be undefined in some states.

use crate::term::{Arena, Id, Word};

/// Two conditions that are always defined, and that exclude each other.
pub(super) struct Assumption {
    /// Each part is defined and true.
    pub holds: Id,
    /// Some part is undefined, and no other is false. So the order of the parts does not matter.
    pub is_undefined: Id,
}

impl Assumption {
    pub fn of(arena: &mut Arena, parts: &[Id]) -> Assumption {
        let mut holds = Id::TRUE;
        let mut none_is_false = Id::TRUE;
        let mut some_is_undefined = Id::FALSE;
        for &part in parts {
            let defined = arena.defined(part);
            let is_true = arena.and(defined, part);
            holds = arena.and(holds, is_true);

            let undefined = arena.not(defined);
            let is_not_false = arena.or(undefined, part);
            none_is_false = arena.and(none_is_false, is_not_false);
            some_is_undefined = arena.or(some_is_undefined, undefined);
        }
        Assumption { holds, is_undefined: arena.and(some_is_undefined, none_is_false) }
    }
}

/// The initial states that are left out because the assumption is undefined in them.
#[derive(Clone, Debug)]
pub struct UndefinedAssumption {
    pub condition: Id,
    /// One of them. Without it, there may be none.
    pub input: Option<Vec<Word>>,
}

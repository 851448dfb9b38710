//! One case over an author's own types.

use super::source::Item;
use std::rc::Rc;

/// Programs to follow, and the initial states to follow them in.
///
/// `lead` and `skipped` make the interpreter go first, to programs and states that no generator gave. A case without
/// them is *direct*.
pub struct Case<P, S> {
    /// The interpreter runs this from each state, and the state that it ends in takes that one's place.
    pub lead: Option<Rc<Item<P>>>,
    /// The first starts from the identity, and each other from the σ and φ in which the one before it ends.
    pub programs: Vec<Rc<Item<P>>>,
    /// None if the program is a [`Sample`](super::Sample), which holds its state.
    pub states: Vec<Rc<Item<S>>>,
    /// The steps of the first program that the interpreter takes alone.
    pub skipped: usize,
}

impl<P, S> Clone for Case<P, S> {
    fn clone(&self) -> Self {
        Case { lead: self.lead.clone(), programs: self.programs.clone(), states: self.states.clone(), ..*self }
    }
}

impl<P, S> Case<P, S> {
    pub fn direct(programs: Vec<Rc<Item<P>>>, states: Vec<Rc<Item<S>>>) -> Self {
        Case { lead: None, programs, states, skipped: 0 }
    }

    pub fn is_direct(&self) -> bool {
        self.lead.is_none() && self.skipped == 0
    }

    /// The length of the text of its programs.
    pub fn size(&self) -> usize {
        self.programs.iter().map(|program| program.text.len()).sum()
    }
}

pub fn values<T>(items: &[Rc<Item<T>>]) -> Vec<&T> {
    items.iter().map(|item| &item.value).collect()
}

//! States as the library's users see them.

use super::Term;
use std::fmt;
use std::sync::Arc;

/// A map from variable names to terms (a symbolic state) or to [`Value`](super::Value)s (a concrete one).
/// It keeps the order in which names were first set.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct State<T = Term>(Vec<(Arc<str>, T)>);

impl<T> State<T> {
    /// The state that lists no variable.
    pub fn new() -> State<T> {
        State(Vec::new())
    }

    /// Takes entries whose names are known to differ.
    pub(crate) fn of(entries: Vec<(Arc<str>, T)>) -> State<T> {
        State(entries)
    }

    /// What the variable holds, if it is listed.
    pub fn get(&self, name: &str) -> Option<&T> {
        self.0.iter().find(|(listed, _)| **listed == *name).map(|(_, item)| item)
    }

    /// Sets one variable.
    pub fn set(&mut self, name: &str, item: T) {
        match self.0.iter_mut().find(|(listed, _)| **listed == *name) {
            Some((_, old)) => *old = item,
            None => self.0.push((name.into(), item)),
        }
    }

    /// The state with one variable set.
    #[must_use]
    pub fn with(mut self, name: &str, item: T) -> State<T> {
        self.set(name, item);
        self
    }

    /// The variables and what they hold.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &T)> {
        self.0.iter().map(|(name, item)| (&**name, item))
    }

    /// The same variables, each with what `change` makes of it.
    pub fn map<U>(&self, mut change: impl FnMut(&str, &T) -> U) -> State<U> {
        State(self.0.iter().map(|(name, item)| (name.clone(), change(name, item))).collect())
    }
}

impl<T> Default for State<T> {
    fn default() -> State<T> {
        State::new()
    }
}

impl<N: AsRef<str>, T> FromIterator<(N, T)> for State<T> {
    fn from_iter<I: IntoIterator<Item = (N, T)>>(entries: I) -> State<T> {
        entries.into_iter().fold(State::new(), |state, (name, item)| state.with(name.as_ref(), item))
    }
}

impl<T: fmt::Display> fmt::Display for State<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: Vec<String> = self.iter().map(|(name, item)| format!("{name}: {item}")).collect();
        write!(f, "{{{}}}", entries.join(", "))
    }
}

impl<T: fmt::Debug> fmt::Debug for State<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter()).finish()
    }
}

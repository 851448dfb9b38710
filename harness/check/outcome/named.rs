//! Names in a report, of which a later release may have more.

use super::CaseKind;
use crate::law::{Law, Subject};

/// An enum whose members have names in a stored report.
pub trait HasName: Copy + 'static {
    const ALL: &[Self];

    fn name(self) -> &'static str;
}

/// A `T`, or the name of one that this release does not know. That is kept, so that a report opens and merges whole.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Named<T> {
    Known(T),
    Unknown(String),
}

impl<T: HasName> Named<T> {
    pub fn read(name: String) -> Named<T> {
        match T::ALL.iter().find(|known| known.name() == name) {
            Some(&known) => Named::Known(known),
            None => Named::Unknown(name),
        }
    }

    pub fn name(&self) -> &str {
        match self {
            Named::Known(known) => known.name(),
            Named::Unknown(name) => name,
        }
    }

    pub fn known(&self) -> Option<T> {
        match self {
            Named::Known(known) => Some(*known),
            Named::Unknown(_) => None,
        }
    }
}

impl<T> Default for Named<T> {
    fn default() -> Named<T> {
        Named::Unknown(String::new())
    }
}

impl<T> From<T> for Named<T> {
    fn from(known: T) -> Named<T> {
        Named::Known(known)
    }
}

impl<T: HasName + PartialEq> PartialEq<T> for Named<T> {
    fn eq(&self, other: &T) -> bool {
        self.known() == Some(*other)
    }
}

impl HasName for Law {
    const ALL: &[Law] = Law::ALL;

    fn name(self) -> &'static str {
        Law::name(self)
    }
}

impl HasName for Subject {
    const ALL: &[Subject] = &[Subject::Language, Subject::Derivation, Subject::Engine];

    fn name(self) -> &'static str {
        match self {
            Subject::Language => "language",
            Subject::Derivation => "derivation",
            Subject::Engine => "engine",
        }
    }
}

impl HasName for CaseKind {
    const ALL: &[CaseKind] = &[CaseKind::Program, CaseKind::Term, CaseKind::Claim];

    fn name(self) -> &'static str {
        match self {
            CaseKind::Program => "program",
            CaseKind::Term => "term",
            CaseKind::Claim => "claim",
        }
    }
}

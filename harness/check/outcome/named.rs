//! Names in a report, of which a later release may have more.

use super::{CaseKind, ItemKind, KnownStatus, Verdict, Why};
use crate::law::{Law, Miss, Subject};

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

macro_rules! names {
    ($type:ident { $($member:ident $name:literal),* }) => {
        impl HasName for $type {
            const ALL: &[$type] = &[$($type::$member),*];

            fn name(self) -> &'static str {
                match self { $($type::$member => $name),* }
            }
        }
    };
}

names!(Subject { Language "language", Derivation "derivation", Engine "engine" });
names!(CaseKind { Program "program", Term "term", Claim "claim" });
names!(Verdict { Passed "passed", Partial "partial", Failed "failed" });
names!(ItemKind { Rule "rule", Outcome "outcome", Operator "operator" });
names!(KnownStatus { Fails "fails", Passes "passes", Unchecked "unchecked" });
names!(Miss { Refused "refused", Cut "cut", Dropped "dropped", Huge "huge", Limit "limit", Known "known" });
names!(Why {
    Refused "refused", Cut "cut", Dropped "dropped", Limit "limit", Unreached "unreached",
    Declared "declared", Excluded "excluded", Known "known", Dead "dead"
});

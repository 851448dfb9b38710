//! The stored form of a report, which `docs/schemas/report.schema.json` describes.
//!
//! The types here have the keys of the JSON, in its order, and the public types' serde impls go through them. A key is
//! never renamed or dropped, and a new one needs a default, so that the reports of every release keep opening.

/// Declares the stored form of a struct that has just these fields, and the conversions both ways.
macro_rules! mirror {
    ($stored:ident of $domain:ident { $($(#[$attribute:meta])* $field:ident: $type:ty),* }) => {
        #[derive(Default, serde::Serialize, serde::Deserialize)]
        pub struct $stored { $($(#[$attribute])* $field: $type),* }

        impl From<$domain> for $stored {
            fn from(value: $domain) -> $stored {
                $stored { $($field: value.$field),* }
            }
        }

        impl From<$stored> for $domain {
            fn from(stored: $stored) -> $domain {
                $domain { $($field: stored.$field),* }
            }
        }
    };
}

mod diagnostic;
mod finding;
mod law;
mod report;
#[cfg(test)]
mod tests;
mod verdict;

use super::outcome::{Binding, DiagnosticRecord, Finding, LawReport, Report, Status};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value};

macro_rules! serde_through {
    ($($domain:ty => $stored:ty,)*) => {$(
        impl Serialize for $domain {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$stored>::from(self.clone()).serialize(serializer)
            }
        }

        impl<'de> Deserialize<'de> for $domain {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$stored>::deserialize(deserializer).map(Self::from)
            }
        }
    )*};
}

serde_through! {
    Report => report::ReportJson,
    LawReport => law::LawJson,
    Status => law::StatusJson,
    Finding => finding::FindingJson,
    DiagnosticRecord => diagnostic::DiagnosticJson,
}

fn convert<A, B: From<A>>(items: Vec<A>) -> Vec<B> {
    items.into_iter().map(B::from).collect()
}

/// An object with a key for each variable.
type StateJson = Map<String, Value>;

fn write_state(state: Vec<Binding>) -> StateJson {
    state.into_iter().map(|(name, text)| (name, text.into())).collect()
}

fn read_state(state: StateJson) -> Vec<Binding> {
    let text = |value: Value| if let Value::String(text) = value { text } else { value.to_string() };
    state.into_iter().map(|(name, value)| (name, text(value))).collect()
}

//! The entries of `untested`, `known` and `coverage.reach`.

use crate::check::outcome::{HasName, ItemKind, KnownCase, KnownStatus, Missed, Named, Reach, Untested, Why};
use crate::law::{EarlyCut, Miss};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

impl<T: HasName> Serialize for Named<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.name().serialize(serializer)
    }
}

impl<'de, T: HasName> Deserialize<'de> for Named<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(Named::read)
    }
}

mirror!(UntestedJson of Untested { kind: Named<ItemKind>, name: String, why: Named<Why> });
mirror!(KnownJson of KnownCase { case: String, law: String, program: String, status: Named<KnownStatus> });
mirror!(MissedJson of Missed { operation: String, why: Named<Miss>, cases: u64 });
mirror!(EarlyCutJson of EarlyCut { nodes: u64, program: String, state: String, rounds: u64, unroll: u64 });

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ReachJson {
    kind: Named<ItemKind>,
    name: String,
    excuse: Option<Named<Why>>,
    decided: Vec<String>,
    missed: Vec<MissedJson>,
}

impl From<Reach> for ReachJson {
    fn from(Reach { kind, name, excuse, decided, missed }: Reach) -> ReachJson {
        ReachJson { kind, name, excuse, decided, missed: super::convert(missed) }
    }
}

impl From<ReachJson> for Reach {
    fn from(ReachJson { kind, name, excuse, decided, missed }: ReachJson) -> Reach {
        Reach { kind, name, excuse, decided, missed: super::convert(missed) }
    }
}

//! `Map<K, V>`.

use super::carrier::{Carrier, Samples};
use super::lists::ITEM_BITS;
use crate::term::{Choices, Map, Scalar, Sort, Val};
use dashu_int::UBig;
use std::fmt;

const MOST_ARBITRARY: usize = 6;
/// A map is tried without each of its halves, quarters and so on, down to this many parts.
const MOST_PARTS: usize = 32;
/// Keys and values are made simpler once a map has no more entries than this.
const FEW_ENTRIES: usize = 16;
/// The simpler values that are tried for each key and each value.
const SCALAR_CANDIDATES: usize = 6;

/// Those from the first sort to the second.
pub struct Maps(pub Scalar, pub Scalar);

impl Carrier for Maps {
    type Value = Map;

    fn zero(&self) -> Val {
        Val::Map(Map::zero(self.0, self.1))
    }

    fn samples(&self) -> Samples {
        Samples::Maps { key: self.0, value: self.1 }
    }

    fn arbitrary(&self, choices: &mut Choices) -> Val {
        let [key, value] = [self.0, self.1].map(Sort::from);
        let default = value.arbitrary(choices);
        let count = choices.below(MOST_ARBITRARY + 1);
        let entries = (0..count).map(|_| (key.arbitrary(choices), value.arbitrary(choices)));
        Map::new(self.0, default, entries).map_or_else(|| self.zero(), Val::Map)
    }

    fn weight(&self, map: &Map) -> UBig {
        let entries = map.entries().map(|(key, value)| key.weight() + value.weight() + (UBig::ONE << ITEM_BITS));
        map.default_value().weight() + entries.sum::<UBig>()
    }

    fn candidates(&self, map: &Map) -> Vec<Val> {
        map.reductions(Val::simpler)
    }

    fn write_sort(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Map<{}, {}>", Sort::from(self.0), Sort::from(self.1))
    }

    fn write_value(&self, map: &Map, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> = map.entries().map(|(key, value)| format!("{key}: {value}")).collect();
        if map.default_value() != Val::zero(self.1.into()) {
            parts.push(format!("else: {}", map.default_value()));
        }
        write!(f, "{{{}}}", parts.join(", "))
    }

    fn smt_sort(&self) -> String {
        Sort::from(self.1).smt()
    }

    fn smt_value(&self, map: &Map) -> String {
        smt_lookup(&map.entries().collect::<Vec<_>>(), &map.default_value().smt())
    }
}

/// The value at the key `i`, by halving.
fn smt_lookup(entries: &[(Val, Val)], default: &str) -> String {
    match entries {
        [] => default.into(),
        [(key, value)] => format!("(ite (= i {}) {} {default})", key.smt(), value.smt()),
        _ => {
            let (low, high) = entries.split_at(entries.len() / 2);
            let is_low = match &high[0].0 {
                Val::Bool(_) => "(not i)".into(),
                middle @ Val::Bv(..) => format!("(bvult i {})", middle.smt()),
                middle => format!("(< i {})", middle.smt()),
            };
            format!("(ite {is_low} {} {})", smt_lookup(low, default), smt_lookup(high, default))
        }
    }
}

impl Map {
    /// Maps that may be simpler, the boldest steps first: with fewer entries, and with one scalar that `simpler` gives.
    pub fn reductions(&self, simpler: fn(&Val) -> Vec<Val>) -> Vec<Val> {
        let entries: Vec<(Val, Val)> = self.entries().collect();
        let default = &self.default_value();
        let mut maps = vec![Val::zero(self.sort())];
        let mut add = |default: &Val, parts: &[&[(Val, Val)]]| {
            maps.extend(Map::new(self.key_sort(), default.clone(), parts.concat()).map(Val::Map));
        };
        add(default, &[]);
        let mut size = entries.len();
        while size > entries.len().div_ceil(MOST_PARTS) {
            size = size.div_ceil(2);
            for start in (0..entries.len()).step_by(size) {
                add(default, &[&entries[..start], &entries[entries.len().min(start + size)..]]);
            }
        }
        let few = |scalar: &Val| simpler(scalar).into_iter().take(SCALAR_CANDIDATES);
        for other in few(default) {
            add(&other, &[&entries]);
        }
        if entries.len() <= FEW_ENTRIES {
            for (at, (key, value)) in entries.iter().enumerate() {
                let values = few(value).map(|other| (key.clone(), other));
                for entry in values.chain(few(key).map(|other| (other, value.clone()))) {
                    add(default, &[&entries[..at], &[entry], &entries[at + 1..]]);
                }
            }
        }
        maps
    }

    /// The text of each of two maps at the keys where they differ. A `…` stands for entries that they share.
    pub fn differences(&self, other: &Map) -> [String; 2] {
        let (shared, differing): (Vec<Val>, Vec<Val>) =
            self.keys_with(other).into_iter().partition(|key| self.get(key) == other.get(key));
        let defaults_differ = self.default_value() != other.default_value();
        [self, other].map(|map| {
            let mut parts: Vec<String> = differing.iter().map(|key| format!("{key}: {}", map.get(key))).collect();
            if !shared.is_empty() {
                parts.push("…".into());
            }
            if defaults_differ || map.default_value() != Val::zero(map.default_value().sort()) {
                parts.push(format!("else: {}", map.default_value()));
            }
            format!("{{{}}}", parts.join(", "))
        })
    }
}

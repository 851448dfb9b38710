//! The values of `Map<K, V>`: a default, and the keys that hold something else.

mod memory;
mod table;

pub use memory::Memory;

use super::value::{from_fixed, to_fixed};
use super::{Scalar, Sort, Val};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use table::{Table, mix, weight_in_ring};

/// The most entries of a map that differ from its default.
pub const MAX_ENTRIES: usize = 1 << 18;

/// A scalar, in the order of its sort. Words are unsigned.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Key(Val);

impl Ord for Key {
    fn cmp(&self, other: &Key) -> Ordering {
        match (&self.0, &other.0) {
            (Val::Bv(_, a), Val::Bv(_, b)) => a.cmp(b),
            (Val::Int(a), Val::Int(b)) => a.cmp(b),
            (Val::Rat(a), Val::Rat(b)) => a.cmp(b),
            (Val::Bool(a), Val::Bool(b)) => a.cmp(b),
            (a, b) => a.sort().cmp(&b.sort()),
        }
    }
}

impl PartialOrd for Key {
    fn partial_cmp(&self, other: &Key) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A total map. A clone shares all its entries.
///
/// Two maps are equal if they are at every key. Where the keys are few, their defaults may then differ.
#[derive(Clone, Debug)]
pub struct Map(Contents);

/// The sort of a map settles which of these it is.
#[derive(Clone, Debug)]
enum Contents {
    Scalars { key: Scalar, value: Scalar, table: Arc<Table<Key, Val>> },
    Bytes(Arc<Memory>),
}

impl From<Memory> for Map {
    fn from(memory: Memory) -> Map {
        Map(Contents::Bytes(Arc::new(memory)))
    }
}

impl Map {
    /// The map that holds zero at every key.
    pub fn zero(key: Scalar, value: Scalar) -> Map {
        Map::filled(key, value, Val::zero(value.into()))
    }

    fn filled(key: Scalar, value: Scalar, default: Val) -> Map {
        match Memory::address_width(key, value) {
            Some(width) => Memory::filled(width, as_bits(&default).as_u8()).into(),
            None => Map(Contents::Scalars { key, value, table: Arc::new(Table::filled(default)) }),
        }
    }

    /// Of two entries for one key, the later counts. `None` if the sorts do not fit, or past the limit on entries.
    pub fn new(key: Scalar, default: Val, entries: impl IntoIterator<Item = (Val, Val)>) -> Option<Map> {
        let value = default.sort().scalar()?;
        let mut map = Map::filled(key, value, default);
        for (at, held) in entries {
            if at.sort() != key.into() || held.sort() != value.into() {
                return None;
            }
            map = map.with(at, held)?;
        }
        Some(map)
    }

    pub fn as_memory(&self) -> Option<&Memory> {
        match &self.0 {
            Contents::Scalars { .. } => None,
            Contents::Bytes(memory) => Some(memory),
        }
    }

    pub fn sort(&self) -> Sort {
        Sort::Map(self.key_sort(), self.value_sort())
    }

    pub fn key_sort(&self) -> Scalar {
        match &self.0 {
            Contents::Scalars { key, .. } => *key,
            Contents::Bytes(memory) => Scalar::Bv(memory.width),
        }
    }

    pub fn value_sort(&self) -> Scalar {
        match &self.0 {
            Contents::Scalars { value, .. } => *value,
            Contents::Bytes(_) => Scalar::Bv(8),
        }
    }

    pub fn default_value(&self) -> Val {
        match &self.0 {
            Contents::Scalars { table, .. } => table.default.clone(),
            Contents::Bytes(memory) => byte(memory.default_byte()),
        }
    }

    pub fn entry_count(&self) -> usize {
        match &self.0 {
            Contents::Scalars { table, .. } => table.entries.size(),
            Contents::Bytes(memory) => memory.entry_count(),
        }
    }

    /// The keys that do not hold the default, in order, with what they hold.
    pub fn entries(&self) -> Box<dyn Iterator<Item = (Val, Val)> + '_> {
        match &self.0 {
            Contents::Scalars { table, .. } => {
                Box::new(table.entries.iter().map(|(key, value)| (key.0.clone(), value.clone())))
            }
            Contents::Bytes(memory) => Box::new(
                memory
                    .entries()
                    .into_iter()
                    .map(|(address, held)| (Val::Bv(memory.width, from_fixed(address)), byte(held))),
            ),
        }
    }

    pub fn get(&self, key: &Val) -> Val {
        match &self.0 {
            Contents::Scalars { table, .. } => table.get(&Key(key.clone())).clone(),
            Contents::Bytes(memory) => {
                let mut held = [0];
                memory.read(as_bits(key), &mut held);
                byte(held[0])
            }
        }
    }

    /// The map with `value` at `key`, unless it would pass the limit on entries.
    pub fn with(mut self, key: Val, value: Val) -> Option<Map> {
        match &mut self.0 {
            Contents::Scalars { table, .. } => Arc::make_mut(table).set(Key(key), value, |key| key_weight(&key.0)),
            Contents::Bytes(memory) => Arc::make_mut(memory).write(as_bits(&key), &[as_bits(&value).as_u8()]),
        }
        self.within_limit()
    }

    /// `None` if it has more entries than a map may have.
    pub fn within_limit(self) -> Option<Map> {
        (self.entry_count() <= MAX_ENTRIES).then_some(self)
    }

    /// The keys that either map has an entry for, in order.
    pub fn keys_with(&self, other: &Map) -> Vec<Val> {
        let keys: BTreeSet<Key> = self.entries().chain(other.entries()).map(|(key, _)| Key(key)).collect();
        keys.into_iter().map(|key| key.0).collect()
    }

    /// Roughly the bytes that one write allocates.
    pub fn bytes_of_a_write(&self) -> usize {
        let nodes = self.as_memory().map_or(self.entry_count(), Memory::page_count);
        (1 + (nodes + 1).ilog2() as usize) * size_of::<Val>() + self.as_memory().map_or(0, size_of_val)
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Map) -> bool {
        match (&self.0, &other.0) {
            _ if self.sort() != other.sort() => false,
            (Contents::Scalars { key, table, .. }, Contents::Scalars { table: other, .. }) => {
                table.equals(other, key.value_count())
            }
            (Contents::Bytes(memory), Contents::Bytes(other)) => Arc::ptr_eq(memory, other) || memory == other,
            _ => false,
        }
    }
}

impl Eq for Map {}

impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Contents::Scalars { table, .. } => table.fingerprint.hash(state),
            Contents::Bytes(memory) => memory.fingerprint().hash(state),
        }
        self.get(&Val::zero(self.key_sort().into())).hash(state);
    }
}

fn byte(number: u8) -> Val {
    Val::Bv(8, number.into())
}

/// The number in an address or a byte.
fn as_bits(scalar: &Val) -> ethnum::U256 {
    if let Val::Bv(_, number) = scalar { to_fixed(number) } else { ethnum::U256::ZERO }
}

fn key_weight(key: &Val) -> u64 {
    match key {
        Val::Bool(truth) => weight_in_ring(key, &Val::Bool(!truth)),
        Val::Bv(width, number) => weight_in_ring(key, &Val::bv(*width, number + 1u8)),
        _ => mix(key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Choices;
    use rustc_hash::FxBuildHasher;
    use std::hash::BuildHasher;

    /// A map over the four keys of `Bv<2>`, and its plain twin.
    fn drawn(choices: &mut Choices) -> (Map, [usize; 4]) {
        let default = choices.below(2);
        let mut plain = [default; 4];
        let mut map = Map::new(Scalar::Bv(2), Val::int(default), []).unwrap();
        for _ in 0..choices.below(8) {
            let (key, value) = (choices.below(4), choices.below(3));
            plain[key] = value;
            map = map.with(Val::bv(2, key), Val::int(value)).unwrap();
        }
        (map, plain)
    }

    #[test]
    fn maps_are_equal_and_hash_alike_if_they_are_at_every_key() {
        let mut choices = Choices::seeded(1, 0);
        let mut equal_with_other_defaults = 0;
        for _ in 0..20_000 {
            let (first, plain_first) = drawn(&mut choices);
            let (second, plain_second) = drawn(&mut choices);
            assert_eq!([0, 1, 2, 3].map(|key| first.get(&Val::bv(2, key))), plain_first.map(Val::int));
            assert_eq!(first == second, plain_first == plain_second, "{first:?} {second:?}");
            if first == second {
                assert_eq!(FxBuildHasher.hash_one(&first), FxBuildHasher.hash_one(&second));
                equal_with_other_defaults += usize::from(first.default_value() != second.default_value());
            }
        }
        assert!(equal_with_other_defaults > 20, "{equal_with_other_defaults}");
    }

    #[test]
    fn a_memory_holds_what_an_array_of_bytes_does() {
        let mut choices = Choices::seeded(2, 0);
        let mut plain = [7; 256];
        let mut map = Map::new(Scalar::Bv(8), byte(7), []).unwrap();
        for _ in 0..2000 {
            let (address, held) = (choices.below(256), 6 + choices.below(2) as u8);
            plain[address] = held;
            let before = map.clone();
            map = map.with(Val::bv(8, address), byte(held)).unwrap();
            assert_eq!(map == before, before.get(&Val::bv(8, address)) == byte(held));

            let all: Vec<(Val, Val)> =
                (0..=255).zip(plain).map(|(address, held)| (byte(address), byte(held))).collect();
            let entries: Vec<(Val, Val)> = all.iter().filter(|(_, held)| *held != byte(7)).cloned().collect();
            assert_eq!((map.entry_count(), map.entries().collect()), (entries.len(), entries));
            let with_other_default = Map::new(Scalar::Bv(8), byte(0), all).unwrap();
            assert_eq!(map, with_other_default);
            assert_eq!(FxBuildHasher.hash_one(&map), FxBuildHasher.hash_one(&with_other_default));
        }
    }

    #[test]
    fn a_write_leaves_the_old_map_as_it_was_and_stops_at_the_limit() {
        let entries = (0..MAX_ENTRIES).map(|key| (Val::int(key), Val::Bool(true)));
        let full = Map::new(Scalar::Int, Val::Bool(false), entries).unwrap();
        assert!(full.clone().with(Val::int(-1), Val::Bool(true)).is_none());
        let fewer = full.clone().with(Val::int(0), Val::Bool(false)).unwrap();
        assert_eq!((full.entry_count(), fewer.entry_count()), (MAX_ENTRIES, MAX_ENTRIES - 1));
    }
}

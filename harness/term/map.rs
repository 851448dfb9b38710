//! The values of `Map<K, V>`: a default, and a persistent tree of the keys that hold something else.

use super::{Scalar, Sort, Val};
use rpds::RedBlackTreeMapSync;
use rustc_hash::FxBuildHasher;
use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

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

/// A total map. A clone shares all its entries, and a write copies one path of the tree.
///
/// Two maps are equal if they are at every key. Where the keys are few, their defaults may then differ.
#[derive(Clone, Debug)]
pub struct Map(Arc<Contents>);

#[derive(Clone, Debug)]
struct Contents {
    key: Scalar,
    value: Scalar,
    default: Val,
    /// None holds the default.
    entries: RedBlackTreeMapSync<Key, Val>,
    /// The sum over the entries of `key_weight(key) * (mix(value) - mix(default))`. The weights of all the keys of a
    /// finite sort add up to zero, so equal maps have one fingerprint whichever default they have.
    fingerprint: u64,
}

impl Map {
    /// The map that holds zero at every key.
    pub fn zero(key: Scalar, value: Scalar) -> Map {
        Map::filled(key, value, Val::zero(value.into()))
    }

    fn filled(key: Scalar, value: Scalar, default: Val) -> Map {
        Map(Arc::new(Contents { key, value, default, entries: RedBlackTreeMapSync::new_sync(), fingerprint: 0 }))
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

    pub fn sort(&self) -> Sort {
        Sort::Map(self.0.key, self.0.value)
    }

    pub fn key_sort(&self) -> Scalar {
        self.0.key
    }

    pub fn value_sort(&self) -> Scalar {
        self.0.value
    }

    pub fn default_value(&self) -> &Val {
        &self.0.default
    }

    pub fn entry_count(&self) -> usize {
        self.0.entries.size()
    }

    /// The keys that do not hold the default, in order, with what they hold.
    pub fn entries(&self) -> impl Iterator<Item = (&Val, &Val)> {
        self.0.entries.iter().map(|(key, value)| (&key.0, value))
    }

    pub fn get(&self, key: &Val) -> &Val {
        self.0.entries.get(&Key(key.clone())).unwrap_or(&self.0.default)
    }

    /// The map with `value` at `key`, unless it would pass the limit on entries.
    pub fn with(mut self, key: Val, value: Val) -> Option<Map> {
        let old = self.get(&key);
        if *old == value {
            return Some(self);
        }
        let change = key_weight(&key).wrapping_mul(mix(&value).wrapping_sub(mix(old)));
        let contents = Arc::make_mut(&mut self.0);
        contents.fingerprint = contents.fingerprint.wrapping_add(change);
        if value == contents.default {
            contents.entries.remove_mut(&Key(key));
        } else {
            contents.entries.insert_mut(Key(key), value);
        }
        (self.entry_count() <= MAX_ENTRIES).then_some(self)
    }

    /// The keys that either map has an entry for, in order.
    pub fn keys_with(&self, other: &Map) -> Vec<Val> {
        let keys: BTreeSet<&Key> = self.0.entries.keys().chain(other.0.entries.keys()).collect();
        keys.into_iter().map(|key| key.0.clone()).collect()
    }

    /// Roughly the bytes that one write allocates.
    pub fn bytes_of_a_write(&self) -> usize {
        (1 + (self.entry_count() + 1).ilog2() as usize) * size_of::<Val>()
    }
}

impl PartialEq for Map {
    fn eq(&self, other: &Map) -> bool {
        if Arc::ptr_eq(&self.0, &other.0) {
            return true;
        }
        if self.sort() != other.sort() || self.0.fingerprint != other.0.fingerprint {
            return false;
        }
        if self.0.default == other.0.default {
            return self.0.entries == other.0.entries;
        }
        let keys = self.keys_with(other);
        self.0.key.value_count() == Some(keys.len()) && keys.iter().all(|key| self.get(key) == other.get(key))
    }
}

impl Eq for Map {}

impl Hash for Map {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.fingerprint.hash(state);
        self.get(&Val::zero(self.0.key.into())).hash(state);
    }
}

/// The hash of Fx is nearly linear in a small number, so that sums of it would often meet.
fn mix(scalar: &Val) -> u64 {
    let hash = FxBuildHasher.hash_one(scalar);
    FxBuildHasher.hash_one(hash ^ (hash >> 29))
}

/// In a finite sort, the difference between a key's hash and the next key's.
fn key_weight(key: &Val) -> u64 {
    match key {
        Val::Bool(truth) => mix(key).wrapping_sub(mix(&Val::Bool(!truth))),
        Val::Bv(width, number) => mix(key).wrapping_sub(mix(&Val::bv(*width, number + 1u8))),
        _ => mix(key),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::term::Choices;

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
            assert_eq!([0, 1, 2, 3].map(|key| first.get(&Val::bv(2, key)).clone()), plain_first.map(Val::int));
            assert_eq!(first == second, plain_first == plain_second, "{first:?} {second:?}");
            if first == second {
                assert_eq!(FxBuildHasher.hash_one(&first), FxBuildHasher.hash_one(&second));
                equal_with_other_defaults += usize::from(first.default_value() != second.default_value());
            }
        }
        assert!(equal_with_other_defaults > 20, "{equal_with_other_defaults}");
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

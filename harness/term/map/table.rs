//! A total function as a persistent tree of the keys that do not hold its default.

use rpds::RedBlackTreeMapSync;
use rustc_hash::FxBuildHasher;
use std::hash::{BuildHasher, Hash};

/// A clone shares all its entries, and a write copies one path of the tree.
#[derive(Clone, Debug)]
pub struct Table<K: Ord, V> {
    pub default: V,
    /// None holds the default.
    pub entries: RedBlackTreeMapSync<K, V>,
    /// The sum over the entries of `weight(key) * (mix(value) - mix(default))`. The weights of finitely many keys add up
    /// to zero, so equal tables have one fingerprint whichever default they have.
    pub fingerprint: u64,
}

impl<K: Ord + Clone, V: Eq + Hash + Clone> Table<K, V> {
    pub fn filled(default: V) -> Self {
        Table { default, entries: RedBlackTreeMapSync::new_sync(), fingerprint: 0 }
    }

    #[inline]
    pub fn get(&self, key: &K) -> &V {
        self.entries.get(key).unwrap_or(&self.default)
    }

    pub fn set(&mut self, key: K, value: V, weight: impl FnOnce(&K) -> u64) {
        let old = self.get(&key);
        if *old == value {
            return;
        }
        let change = weight(&key).wrapping_mul(mix(&value).wrapping_sub(mix(old)));
        self.fingerprint = self.fingerprint.wrapping_add(change);
        if value == self.default {
            self.entries.remove_mut(&key);
        } else {
            self.entries.insert_mut(key, value);
        }
    }

    /// Whether the two agree at every key, of which there are `key_count` if they are few enough to count.
    pub fn equals(&self, other: &Self, key_count: Option<usize>) -> bool {
        if self.fingerprint != other.fingerprint {
            return false;
        }
        if self.default == other.default {
            return self.entries.ptr_eq(&other.entries) || self.entries.iter().eq(other.entries.iter());
        }
        let only_in_other = other.entries.keys().filter(|key| !self.entries.contains_key(key));
        let keys: Vec<&K> = self.entries.keys().chain(only_in_other).collect();
        key_count == Some(keys.len()) && keys.into_iter().all(|key| self.get(key) == other.get(key))
    }
}

/// The hash of Fx is nearly linear in a small number, so that sums of it would often meet.
pub fn mix(value: &impl Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    FxBuildHasher.hash_one(hash ^ (hash >> 29))
}

/// The weight of a key of a finite sort, whose keys follow one another in a ring.
pub fn weight_in_ring<K: Hash>(key: &K, next: &K) -> u64 {
    mix(key).wrapping_sub(mix(next))
}

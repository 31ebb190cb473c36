//! Hash tables with a fixed seed, for keys that the parser itself generates.

use core::hash::{BuildHasher, Hash};
use foldhash::fast::FixedState;

pub type Map<K, V> = hashbrown::HashMap<K, V, FixedState>;
pub type Set<K> = hashbrown::HashSet<K, FixedState>;

/// The hash of `key`, for a `HashTable` whose keys are stored elsewhere.
#[inline(always)]
pub fn hash_of(key: impl Hash) -> u64 {
    FixedState::default().hash_one(key)
}

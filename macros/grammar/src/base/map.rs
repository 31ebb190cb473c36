//! Hash tables that iterate in insertion order, and never remove a key.
//!
//! They share one non-generic table. With `hashbrown` and `foldhash` instead, the unoptimised macro takes about 10%
//! longer to expand the JavaScript example. With `indexmap`, a clean build of the compiler's crates takes nearly 20%
//! more CPU time.

use super::hash::{KeyIndex, hash_of};
use super::{Idx, IndexVec};
use std::borrow::Borrow;
use std::hash::Hash;
use std::ops::Index;

/// A hash map that iterates in insertion order.
#[derive(Clone)]
pub struct Map<K, V> {
    index: KeyIndex,
    entries: Vec<(K, V)>,
}

impl<K: Eq + Hash, V> Map<K, V> {
    fn find<Q: Eq + ?Sized>(&self, hash: u64, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let entries = self.entries.as_slice();
        self.index.find(hash, &|index| entries[index].0.borrow() == key)
    }

    pub fn get<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let index = self.find(hash_of(key), key)?;
        Some(&self.entries.as_slice()[index].1)
    }

    pub fn contains_key<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.find(hash_of(key), key).is_some()
    }

    /// Sets the value of `key`, and returns its previous value.
    pub fn insert(&mut self, key: K, value: V) -> Option<V> {
        let hash = hash_of(&key);
        if let Some(index) = self.find(hash, &key) {
            return Some(std::mem::replace(&mut self.entries.as_mut_slice()[index].1, value));
        }
        self.index.add(hash);
        self.entries.push((key, value));
        None
    }

    pub fn entry(&mut self, key: K) -> Entry<'_, K, V> {
        Entry { map: self, key }
    }
}

impl<K, V> Map<K, V> {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn iter(&self) -> std::slice::Iter<'_, (K, V)> {
        self.entries.iter()
    }

    pub fn keys(&self) -> impl Iterator<Item = &K> + Clone {
        self.iter().map(|entry| &entry.0)
    }

    pub fn values(&self) -> impl Iterator<Item = &V> + Clone {
        self.iter().map(|entry| &entry.1)
    }

    /// Returns the entries, sorted by key.
    pub fn into_sorted(mut self) -> Vec<(K, V)>
    where
        K: Ord,
    {
        self.entries.sort_by(|a, b| a.0.cmp(&b.0));
        self.entries
    }
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { index: KeyIndex::default(), entries: Vec::new() }
    }
}

impl<K: Eq + Hash + Borrow<Q>, Q: Eq + Hash + ?Sized, V> Index<&Q> for Map<K, V> {
    type Output = V;

    fn index(&self, key: &Q) -> &V {
        self.get(key).expect("the map has the key")
    }
}

impl<K, V> IntoIterator for Map<K, V> {
    type Item = (K, V);
    type IntoIter = std::vec::IntoIter<(K, V)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

impl<K: Eq + Hash, V> FromIterator<(K, V)> for Map<K, V> {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Map::default();
        for (key, value) in entries {
            map.insert(key, value);
        }
        map
    }
}

/// A key of a `Map`, which may have no value yet.
pub struct Entry<'a, K, V> {
    map: &'a mut Map<K, V>,
    key: K,
}

impl<'a, K: Eq + Hash, V> Entry<'a, K, V> {
    pub fn or_insert_with_key(self, value: impl FnOnce(&K) -> V) -> &'a mut V {
        let (map, hash) = (self.map, hash_of(&self.key));
        let index = match map.find(hash, &self.key) {
            Some(index) => index,
            None => {
                let value = value(&self.key);
                map.entries.push((self.key, value));
                map.index.add(hash)
            }
        };
        &mut map.entries.as_mut_slice()[index].1
    }

    pub fn or_insert_with(self, value: impl FnOnce() -> V) -> &'a mut V {
        self.or_insert_with_key(|_| value())
    }

    pub fn or_insert(self, value: V) -> &'a mut V {
        self.or_insert_with_key(|_| value)
    }

    pub fn or_default(self) -> &'a mut V
    where
        V: Default,
    {
        self.or_insert_with_key(|_| V::default())
    }
}

/// A hash set that iterates in insertion order.
#[derive(Clone)]
pub struct Set<K> {
    index: KeyIndex,
    keys: Vec<K>,
}

impl<K: Eq + Hash> Set<K> {
    pub fn contains<Q: Eq + Hash + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        let keys = self.keys.as_slice();
        self.index.find(hash_of(key), &|index| keys[index].borrow() == key).is_some()
    }

    pub fn is_disjoint(&self, other: &Set<K>) -> bool {
        !self.iter().any(|key| other.contains(key))
    }

    /// Returns whether the key is new.
    pub fn insert(&mut self, key: K) -> bool {
        let (hash, keys) = (hash_of(&key), self.keys.as_slice());
        let is_new = self.index.find(hash, &|index| keys[index] == key).is_none();
        if is_new {
            self.index.add(hash);
            self.keys.push(key);
        }
        is_new
    }
}

impl<K> Set<K> {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn iter(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }
}

impl<K> Default for Set<K> {
    fn default() -> Self {
        Set { index: KeyIndex::default(), keys: Vec::new() }
    }
}

impl<K: Eq + Hash> Extend<K> for Set<K> {
    fn extend<I: IntoIterator<Item = K>>(&mut self, keys: I) {
        for key in keys {
            self.insert(key);
        }
    }
}

impl<K: Eq + Hash> FromIterator<K> for Set<K> {
    fn from_iter<I: IntoIterator<Item = K>>(keys: I) -> Self {
        let mut set = Set::default();
        set.extend(keys);
        set
    }
}

/// Assigns consecutive ids to distinct values.
pub struct Interner<I, T> {
    index: KeyIndex,
    pub values: IndexVec<I, T>,
}

impl<I: Idx, T: Clone + Eq + Hash> Interner<I, T> {
    pub fn intern(&mut self, value: T) -> I {
        let (hash, values) = (hash_of(&value), &*self.values);
        if let Some(index) = self.index.find(hash, &|index| values[index] == value) {
            return I::new(index);
        }
        self.index.add(hash);
        self.values.push(value)
    }

    /// Returns a copy of the value with the id `index`, for a loop that interns while it iterates.
    pub fn nth(&self, index: usize) -> Option<T> {
        self.values.get(index).cloned()
    }
}

impl<I: Idx, T> Default for Interner<I, T> {
    fn default() -> Self {
        Self { index: KeyIndex::default(), values: IndexVec::new() }
    }
}

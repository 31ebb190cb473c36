//! The part of a hash table that is independent of its key and value types, so that it is compiled only once.

use std::hash::{Hash, Hasher};

/// A fast, unseeded hash. Keys come from the grammar's author, so it needs no protection against chosen collisions.
pub fn hash_of<K: Hash + ?Sized>(key: &K) -> u64 {
    let mut hasher = MultiplyHasher(0);
    key.hash(&mut hasher);
    hasher.0
}

/// A fast, deterministic hasher. It does not resist collisions, since its keys come from the user's own grammar.
struct MultiplyHasher(u64);

impl Hasher for MultiplyHasher {
    fn write(&mut self, mut bytes: &[u8]) {
        while let [a, b, c, d, rest @ ..] = bytes {
            self.write_u64(*a as u64 | (*b as u64) << 8 | (*c as u64) << 16 | (*d as u64) << 24);
            bytes = rest;
        }
        while let [byte, rest @ ..] = bytes {
            self.write_u64(*byte as u64);
            bytes = rest;
        }
    }
    #[inline(always)]
    fn write_u32(&mut self, value: u32) {
        self.write_u64(value as u64);
    }
    #[inline(always)]
    fn write_usize(&mut self, value: usize) {
        self.write_u64(value as u64);
    }
    #[inline(always)]
    fn write_u64(&mut self, value: u64) {
        let product = (self.0 ^ value ^ 0x243f_6a88_85a3_08d3) as u128 * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }
    fn finish(&self) -> u64 {
        self.0
    }
}

const VACANT: usize = usize::MAX;

/// An open-addressing table with linear probing, from hashes to the indices of keys that the caller stores.
#[derive(Clone, Default)]
pub struct KeyIndex {
    /// Each slot has a hash and a key's index, or `VACANT`. The length is 0 or a power of two, and at most half are in
    /// use.
    slots: Vec<(u64, usize)>,
    len: usize,
}

impl KeyIndex {
    /// Returns the index of the key that has this `hash` and for which `is_key` holds.
    pub fn find(&self, hash: u64, is_key: &dyn Fn(usize) -> bool) -> Option<usize> {
        let (slots, mut slot) = (self.slots.as_slice(), hash as usize);
        if self.len == 0 {
            return None;
        }
        loop {
            slot &= slots.len() - 1;
            match slots[slot] {
                (_, VACANT) => return None,
                (known, key_index) if known == hash && is_key(key_index) => return Some(key_index),
                _ => slot += 1,
            }
        }
    }

    /// Registers a new key with this `hash`, and returns its index, which counts up from 0.
    pub fn add(&mut self, hash: u64) -> usize {
        if 2 * self.len == self.slots.len() {
            let larger = vec![(0, VACANT); (4 * self.len).max(8)];
            for (hash, key_index) in std::mem::replace(&mut self.slots, larger) {
                if key_index != VACANT {
                    self.fill_slot(hash, key_index);
                }
            }
        }
        self.fill_slot(hash, self.len);
        self.len += 1;
        self.len - 1
    }

    fn fill_slot(&mut self, hash: u64, key_index: usize) {
        let slots = self.slots.as_mut_slice();
        let mut slot = hash as usize & (slots.len() - 1);
        while slots[slot].1 != VACANT {
            slot = (slot + 1) & (slots.len() - 1);
        }
        slots[slot] = (hash, key_index);
    }
}

//! A set of typed indices, one bit each.
//!
//! It is not `fixedbitset`, with which the unoptimised macro takes about 45% longer to expand the JavaScript example.

use super::Idx;
use std::marker::PhantomData;

/// A subset of `0..universe`. Both operands of a binary operation must have the same universe.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitSet<I> {
    words: Box<[u64]>,
    kind: PhantomData<I>,
}

impl<I: Idx> BitSet<I> {
    pub fn empty(universe: usize) -> Self {
        Self { words: vec![0; universe.div_ceil(64)].into_boxed_slice(), kind: PhantomData }
    }

    pub fn of(universe: usize, members: impl IntoIterator<Item = I>) -> Self {
        let mut set = Self::empty(universe);
        for member in members {
            set.insert(member);
        }
        set
    }

    pub fn full(universe: usize) -> Self {
        Self::of(universe, (0..universe).map(I::new))
    }

    #[inline(always)]
    pub fn contains(&self, id: I) -> bool {
        let index = id.index();
        self.words[index >> 6] >> (index & 63) & 1 != 0
    }

    /// Adds `id`, and returns whether it was absent.
    #[inline(always)]
    pub fn insert(&mut self, id: I) -> bool {
        let index = id.index();
        let before = self.words[index >> 6];
        self.words[index >> 6] = before | 1 << (index & 63);
        before >> (index & 63) & 1 == 0
    }

    pub fn remove(&mut self, id: I) {
        self.words[id.index() >> 6] &= !(1 << (id.index() & 63));
    }

    /// Adds the members of `other`, and returns whether any was new.
    pub fn union_with(&mut self, other: &Self) -> bool {
        let (ours, theirs) = (&mut *self.words, &*other.words);
        let (mut index, mut gained) = (ours.len(), 0);
        while index > 0 {
            index -= 1;
            gained |= theirs[index] & !ours[index];
            ours[index] |= theirs[index];
        }
        gained != 0
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.masked(other, 0)
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.masked(other, !0)
    }

    /// Returns the bitwise AND of `self` with `other ^ flip`.
    fn masked(&self, other: &Self, flip: u64) -> Self {
        let mut words = self.words.clone();
        let mut index = words.len();
        while index > 0 {
            index -= 1;
            words[index] &= other.words[index] ^ flip;
        }
        Self { words, kind: PhantomData }
    }

    pub fn intersects(&self, other: &Self) -> bool {
        let mut index = self.words.len();
        while index > 0 {
            index -= 1;
            if self.words[index] & other.words[index] != 0 {
                return true;
            }
        }
        false
    }

    pub fn is_empty(&self) -> bool {
        !self.intersects(self)
    }

    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The members, in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = I> {
        let (mut next_word, mut bits) = (0, 0u64);
        std::iter::from_fn(move || {
            while bits == 0 {
                if next_word == self.words.len() {
                    return None;
                }
                bits = self.words[next_word];
                next_word += 1;
            }
            let bit = bits.trailing_zeros() as usize;
            bits &= bits - 1;
            Some(I::new((next_word - 1) * 64 + bit))
        })
    }

    /// The bits, starting with the least significant bit of the first word.
    pub fn words(&self) -> &[u64] {
        &self.words
    }
}

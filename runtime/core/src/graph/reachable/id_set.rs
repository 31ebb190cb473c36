//! An adaptive bit set of ids. It is one inline word, a sorted list of its non-zero words, or a dense array.

use alloc::boxed::Box;
use alloc::vec::Vec;

/// If the universe has at most this many words, a set becomes dense as soon as it has two.
const MAX_EAGERLY_DENSE_WORDS: usize = 32;
/// In a larger universe, a set becomes dense when about one in this many words is non-zero.
const DENSITY_THRESHOLD: usize = 32;

/// `(n, bits)`: bit `b` of `bits` stands for the id `64 * n + b`.
pub type BitWord = (u32, u64);

/// A set of ids, in the representation that suits its density.
pub enum IdSet {
    /// A single `BitWord`. The set is empty if its bits are 0.
    One(u32, u64),
    #[allow(clippy::box_collection, reason = "most sets are `One`, and should stay small")]
    Listed(Box<Vec<BitWord>>),
    Dense(Box<[u64]>),
}

impl Default for IdSet {
    #[inline]
    fn default() -> IdSet {
        IdSet::One(0, 0)
    }
}

/// Returns the word that contains only `id`.
#[inline]
pub fn word_of(id: u32) -> BitWord {
    (id >> 6, 1 << (id & 63))
}

#[inline]
pub fn iter_members((index, mut bits): BitWord) -> impl Iterator<Item = u32> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| index << 6 | bits.trailing_zeros());
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// Adds `bits` to `word`, and returns those that were not set before.
#[inline]
fn union_word(word: &mut u64, bits: u64) -> u64 {
    !core::mem::replace(word, *word | bits) & bits
}

impl IdSet {
    /// Adds the members of a word, which must be below `universe`, and returns the bits that are new. Any growth of the
    /// set's allocation is added to `heap_words`.
    #[inline(always)]
    pub fn add(&mut self, (index, bits): BitWord, universe: usize, heap_words: &mut usize) -> u64 {
        match self {
            IdSet::One(word_index, word) if *word_index == index || *word == 0 => {
                *word_index = index;
                return union_word(word, bits);
            }
            IdSet::Dense(words) if (index as usize) < words.len() => {
                return union_word(&mut words[index as usize], bits);
            }
            _ => {}
        }
        let before = self.heap_words();
        let new = self.add_with_growth(index, bits, universe.div_ceil(64));
        *heap_words = *heap_words + self.heap_words() - before;
        new
    }

    fn add_with_growth(&mut self, index: u32, bits: u64, universe_words: usize) -> u64 {
        match self {
            &mut IdSet::One(word_index, word) if universe_words > MAX_EAGERLY_DENSE_WORDS => {
                let mut words = Vec::with_capacity(4);
                words.extend([(word_index, word).min((index, bits)), (word_index, word).max((index, bits))]);
                *self = IdSet::Listed(Box::new(words));
                return bits;
            }
            IdSet::Listed(words) => match words.binary_search_by_key(&index, |word| word.0) {
                Ok(list_index) => return union_word(&mut words[list_index].1, bits),
                Err(list_index)
                    if words.len() < MAX_EAGERLY_DENSE_WORDS.max(universe_words) / DENSITY_THRESHOLD + 4 =>
                {
                    words.insert(list_index, (index, bits));
                    return bits;
                }
                Err(_) => {}
            },
            _ => {}
        }
        // The universe may keep growing, so a dense set grows geometrically.
        let len = if let IdSet::Dense(words) = self { universe_words.max(words.len() * 3 / 2) } else { universe_words };
        let mut dense = alloc::vec![0; len].into_boxed_slice();
        self.for_each_word(|(index, bits)| dense[index as usize] = bits);
        dense[index as usize] = bits;
        *self = IdSet::Dense(dense);
        bits
    }

    /// The size of the set's allocation, in 64-bit words.
    #[inline]
    pub fn heap_words(&self) -> usize {
        match self {
            IdSet::One(..) => 0,
            IdSet::Listed(words) => 2 * words.capacity() + 6,
            IdSet::Dense(words) => words.len() + 2,
        }
    }

    /// Calls `visit` on the non-zero words, in ascending order.
    #[inline(always)]
    pub fn for_each_word(&self, mut visit: impl FnMut(BitWord)) {
        match self {
            IdSet::One(_, 0) => {}
            &IdSet::One(index, bits) => visit((index, bits)),
            IdSet::Listed(words) => words.iter().copied().for_each(visit),
            IdSet::Dense(words) => (0..).zip(words.iter().copied()).filter(|word| word.1 != 0).for_each(visit),
        }
    }

    #[inline]
    pub fn copy_to(&self, words: &mut Vec<BitWord>) {
        words.clear();
        self.for_each_word(|word| words.push(word));
    }
}

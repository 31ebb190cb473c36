//! Scanners, as data. A *scanner* is a DFA over bytes that maps the text at one offset to an outcome and an end.

use super::assertion::AssertionId;
use crate::encoding::{records, sections};
use crate::{Table, Word, index_type};

index_type! {
    ScannerId;
}

/// The number of a scanner's `columns` entries that are indexed by byte. One entry for each character class follows.
pub const BYTE_COUNT: usize = 256;
/// The column for the end of the input.
pub const END_COLUMN: u32 = 0;
/// The column of the bytes that start a non-ASCII character. Each row has [`DECODE`] there.
pub const NON_ASCII_COLUMN: u32 = 1;
pub const FIXED_COLUMN_COUNT: u32 = 2;
/// An entry below this is the offset of the next row. Any other entry below [`BRANCH`] is this plus an outcome.
pub const STOP: u32 = 1 << 30;
/// An entry from this on, except [`DECODE`], is this plus the offset of a [`Branch`].
pub const BRANCH: u32 = 1 << 31;
/// The entry that says to decode the character, and to use the column of its class.
pub const DECODE: u32 = u32::MAX - 1;

sections! {
    Scanners, ScannersBuilder {
        scanners: Table<Scanner>,
        /// The storage that all offsets of the records point into.
        entries: Table<u32>,
    }
}

records! {
    /// A scanner's rows are sorted: first those that do not accept, then those that do, then those with a [`SelfLoop`].
    Scanner {
        columns: usize,
        root: u32,
        first_accepting: u32,
        first_looping: u32,
        /// The offset of its [`WordTable`], if it has one.
        words: Option<usize>,
    }
    /// The record before a row that some bytes do not leave, as in a string, a comment or a number.
    SelfLoop {
        /// The offset of [`ByteRanges`] with those bytes, or with most of them.
        ranges: usize,
        is_accepting: bool,
    }
    /// A transition that consumes no character. Without an `assertion`, it leads to the row `if_true`.
    Branch {
        assertion: Option<AssertionId>,
        if_true: u32,
        if_false: u32,
        /// The outcome if only the interpreter can evaluate `assertion`.
        fallback: u32,
    }
    /// Replaces the DFA for names and keywords. A *word* is a longest run of the bytes in `ranges`.
    WordTable {
        ranges: usize,
        /// The offset of one entry for each byte, with the flags [`STARTS_WORD`] and [`ENDS_WORD`].
        byte_flags: usize,
        /// The offset of the hash table's [`KeywordSlot`]s.
        slots: usize,
        /// The base 2 logarithm of the number of slots.
        slot_bits: u32,
        seed: u32,
    }
    /// A word's *key* is its first sixteen bytes, padded with zeros. An outcome of [`STOP`] defers to the DFA.
    KeywordSlot {
        key_0: u32,
        key_1: u32,
        key_2: u32,
        key_3: u32,
        outcome: u32,
        /// The outcome of any other word that hashes to this slot.
        other_outcome: u32,
    }
}

/// The flag of a byte with which no token continues after a word.
pub const ENDS_WORD: u32 = 1;
/// The flag of a byte whose words are all in the [`WordTable`].
pub const STARTS_WORD: u32 = 2;
/// The number of bytes in a keyword's key, and in a SIMD vector.
pub const CHUNK_LEN: usize = 16;

impl KeywordSlot {
    pub fn new(key: u128, outcome: u32, other_outcome: u32) -> KeywordSlot {
        let [key_0, key_1, key_2, key_3] = [0, 32, 64, 96].map(|shift| (key >> shift) as u32);
        KeywordSlot { key_0, key_1, key_2, key_3, outcome, other_outcome }
    }

    #[inline(always)]
    pub fn key(&self) -> u128 {
        let join = |low: u32, high: u32| u64::from(high) << 32 | u64::from(low);
        u128::from(join(self.key_2, self.key_3)) << 64 | u128::from(join(self.key_0, self.key_1))
    }
}

/// Returns the slot of a word's `key`, by multiplicative hashing.
#[inline(always)]
pub fn hash_key(key: u128, slot_bits: u32, seed: u32) -> usize {
    let multiplier = 0x9e37_79b9_7f4a_7c15u64.wrapping_mul(2 * u64::from(seed) + 1);
    ((key as u64 ^ (key >> 64) as u64).wrapping_mul(multiplier) >> (64 - slot_bits)) as usize
}

/// The number of ranges in [`ByteRanges`]. Letters of both cases, digits, `_` and `$` take five.
pub const RANGE_COUNT: usize = 5;

/// A set of bytes, in the form that SIMD instructions test. Each range is two vectors, `[bias, limit]`: a byte is in the
/// range unless `byte + bias`, wrapped to `i8`, is greater than `limit`.
pub type ByteRanges = [[[u8; CHUNK_LEN]; 2]; RANGE_COUNT];

/// Encodes from one to [`RANGE_COUNT`] inclusive `ranges` as the words of [`ByteRanges`].
pub fn encode_ranges(ranges: &[(u8, u8)]) -> impl Iterator<Item = u32> {
    let bias_and_limit = |&(low, high): &(u8, u8)| [0x80u8.wrapping_sub(low), (high - low).wrapping_add(0x80)];
    let padded = ranges.iter().map(bias_and_limit).cycle().take(RANGE_COUNT);
    padded.flatten().flat_map(|byte| [u32::from_le_bytes([byte; 4]); CHUNK_LEN / 4])
}

/// The ASCII bytes that end a self-loop, in the form that word-at-a-time code tests: three bytes, and all below `floor`.
#[derive(Clone, Copy)]
pub struct Stops {
    pub bytes: [u8; 3],
    pub floor: u8,
}

impl Word for Stops {
    #[inline(always)]
    fn from_word(word: u32) -> Stops {
        let [first, second, third, floor] = word.to_le_bytes();
        Stops { bytes: [first, second, third], floor }
    }

    fn to_word(self) -> u32 {
        u32::from_le_bytes([self.bytes[0], self.bytes[1], self.bytes[2], self.floor])
    }
}

impl Scanners {
    /// Returns the `count` records that start at the entry `offset`.
    #[inline(always)]
    pub fn get_records<R: crate::Record>(&self, offset: usize, count: usize) -> Table<R> {
        self.entries.part(offset, count)
    }

    #[inline(always)]
    pub fn get_ranges(&self, offset: usize) -> &'static ByteRanges {
        as_ranges(self.get_records(offset, size_of::<ByteRanges>() / 4))
    }
}

/// Reads what [`encode_ranges`] has written.
#[inline(always)]
pub const fn as_ranges(words: Table<u32>) -> &'static ByteRanges {
    &words.as_bytes().as_chunks().0.as_chunks().0.as_chunks().0[0]
}

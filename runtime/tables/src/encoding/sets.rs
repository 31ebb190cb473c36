//! Bit sets of one size, padded to whole 64-bit blocks.

use super::{Section, SectionReader, Word};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// The handle of a set in [`Sets`]: its offset in bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Set<I>(u32, PhantomData<I>);

impl<I: Copy> Word for Set<I> {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        Set(word, PhantomData)
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        self.0
    }
}

/// A section of bit sets over the index type `I`, each of `set_len` bytes.
pub struct Sets<I> {
    set_len: usize,
    bytes: &'static [u8],
    kind: PhantomData<I>,
}

impl<I: Word> Sets<I> {
    pub(crate) const fn load(reader: &mut SectionReader) -> Self {
        Sets { set_len: reader.word() as usize, bytes: reader.bytes(), kind: PhantomData }
    }

    #[inline(always)]
    pub fn get(&self, set: Set<I>) -> Members<'static, I> {
        Members::new(&self.bytes[set.0 as usize..][..self.set_len])
    }

    #[inline(always)]
    pub fn has(&self, set: Set<I>, member: I) -> bool {
        let member = member.to_word();
        self.bytes[set.0 as usize + (member >> 3) as usize] >> (member & 7) & 1 != 0
    }
}

/// Builds the section that `Sets` reads.
#[derive(Default)]
pub struct SetsBuilder {
    set_len: usize,
    bytes: Vec<u8>,
}

impl SetsBuilder {
    pub fn push<I>(&mut self, blocks: &[u64]) -> Set<I> {
        debug_assert!(self.bytes.is_empty() || self.set_len == 8 * blocks.len(), "sets differ in size");
        self.set_len = 8 * blocks.len();
        for block in blocks {
            self.bytes.extend_from_slice(&block.to_le_bytes());
        }
        Set((self.bytes.len() - self.set_len) as u32, PhantomData)
    }
}

impl<I> Section for Sets<I> {
    type Builder = SetsBuilder;

    fn store(builder: &SetsBuilder, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&(builder.set_len as u32).to_le_bytes());
        bytes.extend_from_slice(&(builder.bytes.len() as u32).to_le_bytes());
        bytes.extend_from_slice(&builder.bytes);
    }
}

/// The bits of one set, borrowed from a table or from a modified copy.
#[derive(Clone, Copy)]
pub struct Members<'a, I>(&'a [u8], PhantomData<I>);

impl<'a, I: Word> Members<'a, I> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8]) -> Self {
        Members(bytes, PhantomData)
    }

    #[inline(always)]
    pub fn bytes(self) -> &'a [u8] {
        self.0
    }

    #[inline(always)]
    pub fn contains(self, member: I) -> bool {
        let member = member.to_word();
        self.0[(member >> 3) as usize] >> (member & 7) & 1 != 0
    }

    #[inline(always)]
    pub fn intersects(self, other: Members<I>) -> bool {
        let (ours, theirs) = (self.0.as_chunks().0, other.0.as_chunks().0);
        ours.iter().zip(theirs).any(|(a, b)| u64::from_le_bytes(*a) & u64::from_le_bytes(*b) != 0)
    }

    pub fn iter(self) -> impl Iterator<Item = I> {
        let blocks = self.0.as_chunks().0.iter().zip((0..).step_by(64));
        blocks.flat_map(|(block, first)| {
            let mut bits = u64::from_le_bytes(*block);
            core::iter::from_fn(move || {
                let lowest = core::num::NonZero::new(bits)?.trailing_zeros();
                bits &= bits - 1;
                Some(I::from_word(first + lowest))
            })
        })
    }

    /// Inserts or removes `member` in `bytes`, which is a copy of a set.
    pub fn set(bytes: &mut [u8], member: I, is_member: bool) {
        let member = member.to_word();
        let byte = &mut bytes[(member >> 3) as usize];
        *byte = *byte & !(1 << (member & 7)) | u8::from(is_member) << (member & 7);
    }
}

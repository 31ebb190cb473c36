//! The sections of a byte string. Each has a view that the runtime reads, and a builder that the compiler fills.

use super::{Raw, Record, Word};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A part of a byte string. Each section also has a `const fn load(&mut Reader)`, which a trait cannot declare.
pub trait Section {
    type Builder;
    fn store(builder: &Self::Builder, bytes: &mut Vec<u8>);
}

/// Declares the view and the builder of a whole byte string.
macro_rules! sections {
    ($(#[$doc:meta])* $view:ident, $builder:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)+ }) => {
        $(#[$doc])*
        pub struct $view {
            $($(#[$field_doc])* pub $field: $ty,)+
        }

        #[doc = concat!("The compiler fills this to serialize [`", stringify!($view), "`].")]
        pub struct $builder {
            $(pub $field: <$ty as $crate::encoding::Section>::Builder,)+
        }

        impl $view {
            pub const fn load(bytes: &'static [u8]) -> $view {
                let reader = &mut $crate::encoding::SectionReader(bytes);
                let view = $view { $($field: <$ty>::load(reader),)+ };
                assert!(reader.0.is_empty(), "Boxwood's macro and its runtime disagree on a table");
                view
            }
        }

        impl $builder {
            pub fn to_bytes(&self) -> alloc::vec::Vec<u8> {
                let mut bytes = alloc::vec::Vec::new();
                $(<$ty as $crate::encoding::Section>::store(&self.$field, &mut bytes);)+
                bytes
            }
        }
    };
}
pub(crate) use sections;

/// Splits a byte string into sections, in a `const` context. It holds the unread bytes.
pub struct SectionReader(pub &'static [u8]);

// The methods run at compile time. Inlined into a `load` of many sections, their chained bounds checks would cost LLVM's
// constraint elimination minutes in a release build.
impl SectionReader {
    #[inline(never)]
    pub const fn word(&mut self) -> u32 {
        let (word, rest) = self.0.split_at(4);
        self.0 = rest;
        u32::from_le_bytes([word[0], word[1], word[2], word[3]])
    }

    /// Reads a length, and then that many bytes.
    #[inline(never)]
    pub const fn bytes(&mut self) -> &'static [u8] {
        let len = self.word() as usize;
        let (bytes, rest) = self.0.split_at(len);
        self.0 = rest;
        bytes
    }
}

fn store_words(words: &[u32], bytes: &mut Vec<u8>) {
    bytes.extend_from_slice(&(4 * words.len() as u32).to_le_bytes());
    let mut offset = bytes.len();
    bytes.resize(offset + 4 * words.len(), 0);
    // The macro runs unoptimised, where this is several times as fast as any call.
    let (bytes, mut index) = (bytes.as_mut_slice(), 0);
    while index < words.len() {
        let word = words[index];
        bytes[offset] = word as u8;
        bytes[offset + 1] = (word >> 8) as u8;
        bytes[offset + 2] = (word >> 16) as u8;
        bytes[offset + 3] = (word >> 24) as u8;
        index += 1;
        offset += 4;
    }
}

/// A section of one word.
pub struct Scalar<W>(u32, PhantomData<W>);

impl<W: Word> Scalar<W> {
    pub(crate) const fn load(reader: &mut SectionReader) -> Self {
        Scalar(reader.word(), PhantomData)
    }

    #[inline(always)]
    pub fn get(&self) -> W {
        W::from_word(self.0)
    }
}

impl<W: Word> Section for Scalar<W> {
    type Builder = W;

    fn store(value: &W, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&value.to_word().to_le_bytes());
    }
}

/// An array of records.
#[derive(Clone, Copy)]
pub struct Table<R>(&'static [Raw], PhantomData<R>);

impl<R: Record> Table<R> {
    pub(crate) const fn load(reader: &mut SectionReader) -> Self {
        Table(reader.bytes().as_chunks().0, PhantomData)
    }

    #[inline(always)]
    pub fn get(self, index: usize) -> R {
        self.view(index).get()
    }

    #[inline(always)]
    pub fn view(self, index: usize) -> View<R> {
        View(&self.0[index * R::LEN..index * R::LEN + R::LEN], PhantomData)
    }

    /// The record at `index`, which has two words, as a `u64` with the first word in the low half.
    #[inline(always)]
    pub(crate) fn pair(self, index: usize) -> u64 {
        debug_assert!(R::LEN == 2, "only a record of two words is a pair");
        u64::from_le_bytes(self.0.as_flattened().as_chunks().0[index])
    }

    #[inline(always)]
    pub const fn as_bytes(self) -> &'static [u8] {
        self.0.as_flattened()
    }

    /// Returns the first `len` records, so that rustc knows their number.
    #[inline(always)]
    pub fn first(self, len: usize) -> Self {
        Table(&self.0[..len * R::LEN], PhantomData)
    }

    #[inline(always)]
    pub const fn len(self) -> usize {
        self.0.len() / R::LEN
    }

    #[inline(always)]
    pub const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    #[inline(always)]
    pub fn iter(self) -> impl DoubleEndedIterator<Item = R> + Clone {
        (0..self.len()).map(move |index| self.get(index))
    }
}

/// A reference to a record in its table. It takes one register, whereas a copy takes one for each field.
#[derive(Clone, Copy)]
pub struct View<R>(&'static [Raw], PhantomData<R>);

impl<R: Record> View<R> {
    #[inline(always)]
    pub fn get(self) -> R {
        R::read(self.0)
    }
}

impl<W: Word> Table<W> {
    /// In a sorted table, how many words are at most `value`.
    pub fn rank(self, value: W) -> usize {
        self.0.partition_point(|word| u32::from_le_bytes(*word) <= value.to_word())
    }

    /// Reinterprets the words from index `start` on as `len` records of another type.
    #[inline(always)]
    pub(crate) fn part<R: Record>(self, start: usize, len: usize) -> Table<R> {
        Table(&self.0[start..start + len * R::LEN], PhantomData)
    }
}

impl<R: Record> Section for Table<R> {
    type Builder = Vec<R>;

    fn store(records: &Vec<R>, bytes: &mut Vec<u8>) {
        let mut words = Vec::with_capacity(records.len() * R::LEN);
        let (records, mut index) = (records.as_slice(), 0);
        while index < records.len() {
            records[index].write(&mut words);
            index += 1;
        }
        store_words(&words, bytes);
    }
}

/// The handle of a list in [`Lists`]: its offset in words.
#[derive(Clone, Copy)]
pub struct List<R>(u32, PhantomData<R>);

impl<R: Copy> Word for List<R> {
    #[inline(always)]
    fn from_word(word: u32) -> Self {
        List(word, PhantomData)
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        self.0
    }
}

/// Lists of any records, each stored as its length and then its members.
pub struct Lists(Table<u32>);

impl Lists {
    pub(crate) const fn load(reader: &mut SectionReader) -> Self {
        Lists(Table::load(reader))
    }

    #[inline(always)]
    pub fn get<R: Record>(&self, list: List<R>) -> Table<R> {
        self.0.part(list.0 as usize + 1, self.0.get(list.0 as usize) as usize)
    }
}

/// Builds the section that `Lists` reads.
#[derive(Default)]
pub struct ListsBuilder(Vec<u32>);

impl ListsBuilder {
    /// The stored form of a list, which also serves as a key for deduplication.
    pub fn encode<R: Record>(records: &[R]) -> Vec<u32> {
        let mut words = alloc::vec![records.len() as u32];
        for record in records {
            record.write(&mut words);
        }
        words
    }

    /// Appends a result of `encode`, and returns the word of its [`List`].
    pub fn push(&mut self, encoded: &[u32]) -> u32 {
        self.0.extend_from_slice(encoded);
        (self.0.len() - encoded.len()) as u32
    }
}

impl Section for Lists {
    type Builder = ListsBuilder;

    fn store(builder: &ListsBuilder, bytes: &mut Vec<u8>) {
        store_words(&builder.0, bytes);
    }
}

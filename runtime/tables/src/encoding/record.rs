//! Converts values to and from 32-bit words: a [`Word`] takes one, and a [`Record`] a fixed number.

use alloc::vec::Vec;

/// The word that encodes `None`.
pub const NONE: u32 = u32::MAX;

/// A word as it is stored: four little-endian bytes, without alignment.
pub type Raw = [u8; 4];

/// A value that is stored as one word.
pub trait Word: Copy {
    fn from_word(word: u32) -> Self;
    fn to_word(self) -> u32;
}

/// A value that is stored as `LEN` consecutive words.
pub trait Record: Copy {
    const LEN: usize;
    fn read(words: &[Raw]) -> Self;
    fn write(self, words: &mut Vec<u32>);
}

impl<W: Word> Record for W {
    const LEN: usize = 1;

    #[inline(always)]
    fn read(words: &[Raw]) -> W {
        W::from_word(u32::from_le_bytes(words[0]))
    }

    #[inline(always)]
    fn write(self, words: &mut Vec<u32>) {
        words.push(self.to_word());
    }
}

impl Word for u32 {
    #[inline(always)]
    fn from_word(word: u32) -> u32 {
        word
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        self
    }
}

impl Word for usize {
    #[inline(always)]
    fn from_word(word: u32) -> usize {
        word as usize
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        debug_assert!(self < NONE as usize, "a number is too large for a table");
        self as u32
    }
}

impl Word for bool {
    #[inline(always)]
    fn from_word(word: u32) -> bool {
        word != 0
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        self as u32
    }
}

impl<W: Word> Word for Option<W> {
    #[inline(always)]
    fn from_word(word: u32) -> Option<W> {
        if word == NONE { None } else { Some(W::from_word(word)) }
    }
    #[inline(always)]
    fn to_word(self) -> u32 {
        let Some(value) = self else { return NONE };
        debug_assert!(value.to_word() != NONE, "a value would be read back as none");
        value.to_word()
    }
}

/// Declares a distinct type for each kind of index.
#[macro_export]
macro_rules! index_type {
    ($($(#[$doc:meta])* $name:ident;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[allow(dead_code, reason = "not every kind of index subscripts a vector")]
            #[inline(always)]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::Word for $name {
            #[inline(always)]
            fn from_word(word: u32) -> $name {
                $name(word)
            }
            #[inline(always)]
            fn to_word(self) -> u32 {
                self.0
            }
        }
    )*};
}

/// Declares structs whose fields are stored one word each, in order.
macro_rules! records {
    ($($(#[$doc:meta])* $name:ident { $($(#[$field_doc:meta])* $field:ident: $ty:ty,)+ })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name {
            $($(#[$field_doc])* pub $field: $ty,)+
        }

        impl $crate::Record for $name {
            const LEN: usize = [$(stringify!($field)),+].len();

            #[inline(always)]
            fn read(words: &[$crate::encoding::Raw]) -> $name {
                let [$($field),+] = words else { unreachable!("a record is read from its own words") };
                $name { $($field: $crate::Word::from_word(u32::from_le_bytes(*$field)),)+ }
            }

            fn write(self, words: &mut alloc::vec::Vec<u32>) {
                words.extend_from_slice(&[$($crate::Word::to_word(self.$field)),+]);
            }
        }
    )*};
}
pub(crate) use records;

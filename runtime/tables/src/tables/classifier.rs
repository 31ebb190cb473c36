//! The tables of the classifier, which finds the [`LexemeClass`] of the next token without the parser's state.

use super::scanner::{ENDS_WORD, KeywordSlot, ScannerId};
use crate::encoding::{Scalar, sections};
use crate::{List, Lists, Table, TokenId, Word, index_type};

index_type! {
    /// The set of tokens that match at one offset, such as "the keyword `of`, or a name". It is a column of the driver.
    LexemeClass;
}

impl LexemeClass {
    pub const END: LexemeClass = LexemeClass(0);
    /// No scanner can tell which tokens match.
    pub const UNKNOWN: LexemeClass = LexemeClass(1);
    /// The text has not been examined, because a `#[no_skip]` token may come next.
    pub const UNSCANNED: LexemeClass = LexemeClass(2);

    /// Returns the class of a token from the user's lexer: its first matching declaration, and whether others match too.
    #[inline(always)]
    pub fn of_declaration(first: TokenId, has_others: bool) -> LexemeClass {
        LexemeClass(first.0 << 1 | u32::from(has_others))
    }
}

sections! {
    ClassifierTables, ClassifierBuilder {
        /// By byte.
        first_bytes: Table<FirstByte>,
        /// By byte: the bits of the one-byte tokens that cannot continue with it, and [`ENDS_WORD`] if no word can.
        terminated: Table<u32>,
        /// By byte: present if it can start a context-dependent token. The parser state then chooses the scanner.
        deferred_classes: Table<Option<LexemeClass>>,
        /// The scanner for all other text. It ignores context-dependent tokens, such as strings and regex literals.
        scanner: Scalar<ScannerId>,
        /// The `ByteRanges` of the bytes of a word.
        word_ranges: Table<u32>,
        /// The hash table of the keywords, whose length is two to the power of `slot_bits`.
        slots: Table<KeywordSlot>,
        slot_bits: Scalar<u32>,
        seed: Scalar<u32>,
        /// The `ByteRanges` of the blank bytes.
        blank_ranges: Table<u32>,
        /// The byte `b' '` if it is blank, and otherwise a value that no byte has.
        space: Scalar<u32>,
        /// Under `#[lossless]`, the one skip that matches every run of blank bytes.
        blank_skip: Scalar<TokenId>,
        /// By class: the token that is selected whenever it can come next, if it has no hook and no tie.
        plain_winners: Table<Option<TokenId>>,
        /// By class: the tokens that tie for the best match, if none has a hook.
        plain_ties: Table<Option<List<TokenId>>>,
        lists: Lists,
    }
}

/// What the classifier does with the first byte of a lexeme. For a byte that can be a token of its own, such as `=` before
/// a space, the high half has the class of that token, and the low half has its bit in `terminated`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FirstByte(u32);

impl FirstByte {
    /// The first byte of a name or a keyword.
    pub const WORD: FirstByte = FirstByte(0);
    /// A byte that is skipped, whatever follows it.
    pub const BLANK: FirstByte = FirstByte(1 << 16);
    pub const OTHER: FirstByte = FirstByte(2 << 16);

    /// Returns the entry of a one-byte token, and its bit, unless `class` or `bit_index` is too large.
    pub fn of_token(class: LexemeClass, bit_index: usize) -> Option<(FirstByte, u32)> {
        let bit = (ENDS_WORD << 1).checked_shl(bit_index as u32).filter(|bit| (1..1 << 16).contains(bit))?;
        Some((FirstByte(class.0.checked_mul(1 << 16)? | bit), bit))
    }

    /// Returns the class of the byte as a token of its own, if the next byte, whose entry is `terminated`, ends it.
    #[inline(always)]
    pub fn as_token(self, terminated: u32) -> Option<LexemeClass> {
        (self.0 & terminated != 0).then_some(LexemeClass(self.0 >> 16))
    }
}

impl Word for FirstByte {
    #[inline(always)]
    fn from_word(word: u32) -> FirstByte {
        FirstByte(word)
    }

    fn to_word(self) -> u32 {
        self.0
    }
}

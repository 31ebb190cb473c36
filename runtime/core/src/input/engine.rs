//! The contract between an input and an engine. It gives all engines the same lexing and the same errors.

use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;

/// A token with its start and end positions.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: TokenId,
    pub start: usize,
    pub end: usize,
    /// Whether this is an empty token. It is at the previous token's end, but a rule that it opens starts at the next token.
    pub is_empty: bool,
    /// Whether a repair has inserted the token. `is_empty` is then also true.
    pub is_inserted: bool,
}

impl Lexeme {
    #[inline(always)]
    pub fn new(token: TokenId, start: usize, end: usize) -> Lexeme {
        Lexeme { token, start, end, is_empty: false, is_inserted: false }
    }

    pub fn empty(token: TokenId, at: usize) -> Lexeme {
        Lexeme { token, start: at, end: at, is_empty: true, is_inserted: false }
    }
}

/// Why an engine cannot continue, apart from a syntax error.
#[derive(Clone, Copy)]
pub enum Interrupt {
    Limit(Limit),
    /// The LR parser has found several derivations, and the grammar prefers none.
    Ambiguity,
}

impl From<Limit> for Interrupt {
    #[inline(always)]
    fn from(limit: Limit) -> Interrupt {
        Interrupt::Limit(limit)
    }
}

/// An engine, as its input sees it.
pub trait Engine {
    /// All skips, and at least the tokens that can come next or are `nonassoc` errors.
    fn candidates(&self) -> TokenSet<'static>;

    /// What `try_shift` would return. This is exact, and so decides both lexing and the expected set.
    ///
    /// If the token can come next, `expectations` gains those of the open rules that could shift it, and perhaps others.
    fn can_shift(
        &mut self,
        token: TokenId,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt>;

    /// Shifts the token if it can come next, and otherwise changes nothing. Shifting `END` ends the parse.
    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt>;

    /// Like `try_shift`, but the text is also read as each of `others`. All that can come next are shifted.
    fn try_shift_tied(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt>;

    /// Reports the match of a skip. Only a document needs it.
    #[inline(always)]
    fn skip(&mut self, _token: TokenId, _span: Range<usize>) {}

    /// Undoes the shifts of all empty tokens since the last token with text.
    fn undo_empty_tokens(&mut self);
}

//! The position at which a parse of a prefix ends.

use core::cell::Cell;

/// A position between two tokens.
#[derive(Clone, Copy, PartialEq)]
pub struct Boundary {
    pub last_end: usize,
    /// The number of empty tokens since the token that ends at `last_end`.
    pub empty_token_count: usize,
}

#[derive(Clone, Copy)]
pub enum Prefix<'a> {
    /// The parse ends after the first sentence. The cell receives the end of the last token.
    FirstSentence(Option<&'a Cell<usize>>),
    Until(Boundary),
}

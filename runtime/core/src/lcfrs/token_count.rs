//! Token counts, by which the parser prunes actions that imply a sentence of the wrong length.
//!
//! A constituent that has begun often determines its total length: in the copy language, the first half does. If the lengths
//! of all unfinished constituents are fixed, their sum must equal the length of the input.

use boxwood_tables::NONE;

/// A fixed number of tokens, or `VARYING`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct TokenCount(u32);

impl TokenCount {
    pub const VARYING: TokenCount = TokenCount(NONE);

    #[inline]
    pub fn of(tokens: Option<u32>) -> TokenCount {
        TokenCount(tokens.unwrap_or(NONE))
    }

    /// The least upper bound: the count of something that has either `self` or `other` tokens.
    #[inline]
    pub fn join(self, other: TokenCount) -> TokenCount {
        if self == other { self } else { TokenCount::VARYING }
    }

    #[inline]
    pub fn may_equal(self, tokens: u32) -> bool {
        self == TokenCount::VARYING || self.0 == tokens
    }
}

impl core::ops::Add for TokenCount {
    type Output = TokenCount;

    #[inline]
    fn add(self, other: TokenCount) -> TokenCount {
        TokenCount(self.0.saturating_add(other.0))
    }
}

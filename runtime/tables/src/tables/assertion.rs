//! The DFA of the *assertions*: conditions on the text around an offset, such as lookahead and anchors.

use crate::encoding::records;
use crate::{List, TokenId, index_type};

index_type! {
    AssertionId;
    /// The offset of a state's row, which has a target for each class, and then one for the end of the input. The first
    /// two states are final: the assertion fails, or holds.
    AssertionRow;
}

impl AssertionRow {
    pub const FAILS: AssertionRow = AssertionRow(0);

    /// The row of the state with this number.
    #[inline(always)]
    pub fn nth(number: u32, class_count: usize) -> AssertionRow {
        AssertionRow(number * (class_count as u32 + 1))
    }

    #[inline(always)]
    pub fn is_final(self, class_count: usize) -> bool {
        self <= AssertionRow::nth(1, class_count)
    }
}

records! {
    Assertion {
        start: AssertionRow,
        /// Whether `start` reads the character before the offset. Its last column is then for the start of the input.
        looks_behind: bool,
    }
    /// The delimiters of a token with `#[nested]`. The assertion of each holds once it has read that literal.
    Nesting {
        token: TokenId,
        opener: AssertionId,
        closer: AssertionId,
        /// The `ByteRanges` of bytes that start neither delimiter.
        inert_bytes: List<u32>,
    }
}

//! Finds the end of a token with `#[nested]`, by counting its openers and closers.

use super::assertions::AssertionCursor;
use super::characters::next_class;
use super::memo::AssertionMemo;
use super::wide::ByteSet;
use boxwood_tables::TokenId;
use boxwood_tables::lexer::LexerTables;
use boxwood_tables::scanner::as_ranges;
use smallvec::SmallVec;

/// The search for the closer of one token. A stream resumes it when more input arrives.
pub struct NestedScan {
    token: TokenId,
    /// The end of each opener that is not closed yet, outermost first.
    opener_ends: SmallVec<usize, 8>,
    offset: usize,
}

impl NestedScan {
    #[inline]
    pub fn new(token: TokenId, opener_end: usize) -> NestedScan {
        let mut opener_ends = SmallVec::new();
        opener_ends.push(opener_end);
        NestedScan { token, opener_ends, offset: opener_end }
    }

    /// Reads on, and returns the end of the token. Returns `None` at the end of `text`, before a delimiter that it cuts off,
    /// or after an opener that `memo` knows to have no closer.
    #[inline(always)]
    pub fn run(&mut self, tables: &LexerTables, text: &[u8], memo: &AssertionMemo) -> Option<usize> {
        let nesting = tables.nestings.iter().find(|nesting| nesting.token == self.token)?;
        let inert_bytes = ByteSet::new(as_ranges(tables.lists.get(nesting.inert_bytes)));
        while let Some(&innermost) = self.opener_ends.last() {
            if self.offset == innermost && memo.is_unclosed(self.token, innermost) {
                return None;
            }
            self.offset = inert_bytes.skip(text, self.offset);
            let mut closer = AssertionCursor::start(tables, nesting.closer, text, self.offset);
            if closer.run(tables, text, usize::MAX)? {
                self.opener_ends.pop();
                self.offset = closer.offset;
                continue;
            }
            let mut opener = AssertionCursor::start(tables, nesting.opener, text, self.offset);
            if opener.run(tables, text, usize::MAX)? {
                self.opener_ends.push(opener.offset);
                self.offset = opener.offset;
            } else {
                self.offset += next_class(tables, text, self.offset)?.1;
            }
        }
        Some(self.offset)
    }
}

/// Returns the end of the closer that matches the opener of `token`, which ends at `opener_end`, or `None` if `text` ends first.
///
/// A failure records every opener that is still open in `memo`. Recovery tries each in turn, and must not read the rest of
/// the text again.
pub fn find_nested_end(
    tables: &LexerTables,
    token: TokenId,
    text: &[u8],
    opener_end: usize,
    memo: &mut AssertionMemo,
) -> Option<usize> {
    let mut scan = NestedScan::new(token, opener_end);
    let end = scan.run(tables, text, memo);
    if end.is_none() {
        memo.record_unclosed(token, &scan.opener_ends, text.len());
    }
    end
}

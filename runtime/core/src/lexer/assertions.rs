//! Evaluates *assertions*: the lookahead groups, word boundaries and anchors of patterns.
//!
//! Lookahead may be unbounded, as in `(?=\s*\()`, and may be evaluated at every offset. So long runs are memoized as scans
//! are, which keeps lexing linear.

use super::characters::{class_before, next_class};
use super::memo::{AssertionMemo, AssertionResult, STRIDE};
use boxwood_tables::assertion::{AssertionId, AssertionRow};
use boxwood_tables::lexer::LexerTables;
use smallvec::SmallVec;

/// An offset in the text, and the state of the assertions' DFA there.
#[derive(Clone, Copy)]
pub struct AssertionCursor {
    row: AssertionRow,
    pub offset: usize,
}

impl AssertionCursor {
    #[inline(always)]
    pub fn start(tables: &LexerTables, id: AssertionId, text: &[u8], offset: usize) -> AssertionCursor {
        let assertion = tables.assertions.get(id.index());
        let mut row = assertion.start;
        if assertion.looks_behind {
            let column = class_before(tables, text, offset).map_or(tables.class_count.get(), |class| class.index());
            row = tables.assertion_rows.get(row.index() + column);
        }
        AssertionCursor { row, offset }
    }

    /// Reads until the result is certain, the text ends, or the offset `limit` is reached. Returns a certain result.
    #[inline(always)]
    pub fn run(&mut self, tables: &LexerTables, text: &[u8], limit: usize) -> Option<bool> {
        while !self.row.is_final(tables.class_count.get()) {
            let (class, width) = next_class(tables, text, self.offset).filter(|_| self.offset < limit)?;
            (self.row, self.offset) =
                (tables.assertion_rows.get(self.row.index() + class.index()), self.offset + width);
        }
        Some(self.row != AssertionRow::FAILS)
    }
}

/// Returns whether the assertion `id` holds at `offset`, if the next `STRIDE` bytes decide that whatever follows `text`.
#[inline(always)]
pub fn test_assertion(tables: &LexerTables, id: AssertionId, text: &[u8], offset: usize) -> Option<bool> {
    AssertionCursor::start(tables, id, text, offset).run(tables, text, offset + STRIDE)
}

/// Evaluates the assertion `id` at `offset`.
pub fn evaluate_assertion(
    tables: &LexerTables,
    id: AssertionId,
    text: &[u8],
    offset: usize,
    memo: &mut AssertionMemo,
) -> AssertionResult {
    let (mut cursor, mut visited) = (AssertionCursor::start(tables, id, text, offset), SmallVec::<_, 2>::new());
    let mut limit = offset;
    let result = loop {
        // All runs pause at the same offsets.
        limit = (limit + 1).next_multiple_of(STRIDE);
        if let Some(holds) = cursor.run(tables, text, limit) {
            break AssertionResult { holds, is_final: true };
        }
        if cursor.offset == text.len() {
            let row = tables.assertion_rows.get(cursor.row.index() + tables.class_count.get());
            break AssertionResult { holds: row != AssertionRow::FAILS, is_final: false };
        }
        if let Some(known) = memo.get(cursor.row, cursor.offset) {
            break known;
        }
        visited.push((cursor.row, cursor.offset));
    };
    memo.record(&visited, offset..cursor.offset, result);
    result
}

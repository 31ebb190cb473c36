//! The spans of the children that `@start`, `@end` and inline rules depend on.
//!
//! An engine gives a reducer only the span of the whole alternative. So each symbol that can stand next to an inner
//! position pushes its span here, and the reducer of its parent pops that with its value, from right to left.

use smallvec::SmallVec;

#[derive(Default)]
pub struct ChildSpans {
    /// Pairs of a start and an end.
    stack: SmallVec<(usize, usize), 16>,
    next_start: usize,
}

impl ChildSpans {
    #[inline(always)]
    pub fn push(&mut self, start: usize, end: usize) {
        self.stack.push((start, end));
    }

    /// Pops the span of a child, which has a token with text unless `may_be_empty`.
    #[inline(always)]
    pub fn pop(&mut self, may_be_empty: bool) {
        if let Some((start, end)) = self.stack.pop()
            && (start < end || !may_be_empty)
        {
            self.next_start = start;
        }
    }

    /// The end of the last token before the popped children, or 0.
    #[inline(always)]
    pub fn previous_end(&self) -> usize {
        self.stack.last().map_or(0, |span| span.1)
    }

    /// The start of the first token of the popped children, which must have one.
    #[inline(always)]
    pub fn next_start(&self) -> usize {
        self.next_start
    }

    /// The start of the first token of the popped children that end at `end`, or `end` if they have none.
    #[inline(always)]
    pub fn next_start_or(&self, end: usize) -> usize {
        if self.previous_end() >= end { end } else { self.next_start }
    }
}

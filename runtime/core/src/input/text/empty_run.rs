//! Bounds the number of consecutive empty tokens, and tracks whether they have ended a line.

use super::indentation::LineState;

/// The number of consecutive empty tokens at one offset. A token with text need not reset it, since it changes the offset.
#[derive(Clone, Copy, Default)]
pub struct EmptyRun {
    pub(super) at: usize,
    pub(super) len: usize,
    pub(super) line_state: LineState,
}

impl EmptyRun {
    /// How many empty tokens have been shifted since the token that ended at `last_end`.
    #[inline(always)]
    pub fn len(&self, last_end: usize) -> usize {
        if self.at == last_end { self.len } else { 0 }
    }

    #[inline(always)]
    pub(crate) fn line_state(&self, last_end: usize) -> LineState {
        if self.at == last_end { self.line_state } else { LineState::Continued }
    }

    /// Counts one more empty token. Returns false, and changes nothing, if that would exceed `limit`.
    #[inline(always)]
    pub fn grow(&mut self, last_end: usize, limit: usize) -> bool {
        let len = self.len(last_end) + 1;
        if len <= limit {
            *self = EmptyRun { at: last_end, len, line_state: self.line_state(last_end) };
        }
        len <= limit
    }
}

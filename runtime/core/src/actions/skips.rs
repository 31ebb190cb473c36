//! Orders the actions of skips among the other actions.
//!
//! The lexer passes a skip before the parser has reduced what precedes it, and may pass it again after an empty token. So
//! each match waits in a queue, and its reducer is called right before that of the next token with text.

pub use crate::source::SkipQueue;

use super::batch::Command;
use alloc::vec::Vec;
use boxwood_tables::TokenId;

impl SkipQueue {
    /// Moves the calls that precede `token`, whose span is `start..end`, to `commands`.
    #[inline(always)]
    pub fn flush_before(&mut self, token: TokenId, start: usize, end: usize, commands: &mut Vec<Command>) {
        if !self.is_empty() && start < end && token != TokenId::ERROR {
            self.flush_range(start, end, commands);
        }
    }

    /// Moves all calls to `commands`, at the end of the input.
    #[inline]
    pub fn flush(&mut self, commands: &mut Vec<Command>) {
        if !self.is_empty() {
            self.flush_range(usize::MAX, usize::MAX, commands);
        }
    }

    #[inline(never)]
    fn flush_range(&mut self, start: usize, end: usize, commands: &mut Vec<Command>) {
        while let Some((reducer, span)) = self.pop_before(start, end) {
            commands.push(Command::Run { reducer, start: span.start, end: span.end });
        }
    }
}

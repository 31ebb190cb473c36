//! The matches of the skips that have actions, which a parse keeps until those actions run.

use crate::grammar::Grammar;
use alloc::collections::VecDeque;
use boxwood_tables::TokenId;
use boxwood_tables::grammar::ReducerId;
use core::ops::Range;

/// The matches of skips with actions, sorted and disjoint.
#[derive(Clone, Default)]
pub struct SkipQueue(VecDeque<(ReducerId, Range<usize>)>);

impl SkipQueue {
    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Removes the matches from `span` on, which are lexed again. Adds the match of `skip` there if it has an action and
    /// `span` is not empty.
    #[inline(always)]
    pub fn push(&mut self, grammar: &Grammar, skip: TokenId, span: Range<usize>) {
        if !self.is_empty() {
            self.truncate(span.start);
        }
        if !span.is_empty()
            && let Some(reducer) = grammar.token(skip).reducer
        {
            self.0.push_back((reducer, span));
        }
    }

    /// Removes the matches that end after `offset`.
    pub fn truncate(&mut self, offset: usize) {
        while self.0.pop_back_if(|(_, span)| span.end > offset).is_some() {}
    }

    /// Removes and returns the first match before the token at `start..end`. A match that overlaps the token is left over
    /// from lexing that a repair has discarded.
    #[inline(always)]
    pub fn pop_before(&mut self, start: usize, end: usize) -> Option<(ReducerId, Range<usize>)> {
        core::iter::from_fn(|| self.0.pop_front_if(|(_, span)| span.start < end)).find(|(_, span)| span.end <= start)
    }
}

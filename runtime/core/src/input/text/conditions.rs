//! What decides a match besides the DFA: assertions, spacing, guards and extensions. Direct code calls the public methods.

use crate::content::Content;
use crate::grammar::Grammar;
use crate::lexer::{
    AnyContext, AssertionMemo, ExtensionError, MatchOffsets, NestedScan, OpenEnd, Wait, find_nested_end,
    is_input_start, test_assertion,
};
use alloc::boxed::Box;
use boxwood_tables::TokenId;
use boxwood_tables::assertion::AssertionId;
use boxwood_tables::selection::TokenTraits;
use core::ops::Range;

impl Grammar {
    /// Whether the assertion with this number holds at `at`, or `None` if the interpreter must evaluate it.
    #[inline]
    pub fn test_assertion(&self, assertion: u32, text: &[u8], at: usize) -> Option<bool> {
        test_assertion(&self.lexer.tables, AssertionId(assertion), text, at)
    }

    /// Whether no text has been skipped between the token that ends at `last_end`, or the start of the input, and `start`.
    #[inline(always)]
    pub fn is_adjacent(&self, text: &[u8], last_end: usize, start: usize) -> bool {
        start == last_end || last_end == 0 && is_input_start(&self.lexer.tables, text, start)
    }

    /// Whether the match of `token` at `offsets` passes its `#[adjacent]` or `#[spaced]`, and its guard.
    #[inline]
    pub(crate) fn evaluate_condition(
        &self,
        context: &dyn AnyContext,
        token: TokenId,
        text: Content,
        offsets: MatchOffsets,
    ) -> bool {
        let traits = self.token(token).traits;
        traits.allows_spacing(self.is_adjacent(text.bytes(), offsets.last_end, offsets.start))
            && (!traits.has(TokenTraits::GUARD) || context.guard(token, text, offsets))
    }

    /// Returns the end of `token`, which has `#[nested]` or `#[extend]`, and whose literal or pattern has matched `matched`.
    /// If a closer is missing, this records a wait in `open_end`.
    #[inline(always)]
    pub(crate) fn find_extended_end(
        &self,
        context: &dyn AnyContext,
        token: TokenId,
        text: Content,
        matched: Range<usize>,
        memo: &mut AssertionMemo,
        open_end: Option<&OpenEnd>,
    ) -> Result<usize, ExtensionError> {
        if !self.token(token).traits.has(TokenTraits::NESTED) {
            return context.extend(token, text, matched.start, matched.end);
        }
        let end = find_nested_end(&self.lexer.tables, token, text.bytes(), matched.end, memo);
        if let (None, Some(open_end)) = (end, open_end) {
            open_end.set_wait(Wait::Closer(Box::new(NestedScan::new(token, matched.end))));
        }
        end.ok_or(ExtensionError::Truncated)
    }

    /// The end of the `#[nested]` token with this number whose opener ends at `opener_end`, unless `text` ends first.
    pub fn find_nested_end(&self, token: u32, text: &[u8], opener_end: usize) -> Option<usize> {
        find_nested_end(&self.lexer.tables, TokenId(token), text, opener_end, &mut AssertionMemo::default())
    }
}

//! The user's tokens as direct code reads them: the next one stays in registers.

use super::{MatchSink, TokenItem, Tokens};
use crate::actions::stacks::panic_on_mismatch;
use boxwood_tables::{NONE, TokenId};
use core::ops::Range;

/// The declarations that the next token matches.
#[derive(Clone, Copy)]
pub struct Peeked {
    /// The first declaration, or `NONE`.
    pub first: u32,
    pub has_more: bool,
}

impl Peeked {
    pub const NOTHING: Peeked = Peeked { first: NONE, has_more: false };
}

impl MatchSink for Peeked {
    #[inline(always)]
    fn record(&mut self, token: u32) -> bool {
        self.has_more = self.first != NONE;
        self.first = self.first.min(token);
        false
    }
}

/// The user's tokens, with the next one and its span held separately.
pub struct TokenCursor<'a, T, I> {
    tokens: &'a mut Tokens<T, I>,
    next: Option<T>,
    span: Range<usize>,
}

impl<T, I: Iterator<Item: TokenItem<T>>> Tokens<T, I> {
    #[inline(always)]
    pub fn cursor(&mut self) -> TokenCursor<'_, T, I> {
        debug_assert!(self.lookahead.is_none(), "direct code starts only after a token");
        TokenCursor { tokens: self, next: None, span: 0..0 }
    }
}

impl<T, I: Iterator<Item: TokenItem<T>>> TokenCursor<'_, T, I> {
    /// Reads the next token. The previous one must have been consumed.
    #[inline(always)]
    pub fn peek(&mut self, classify: impl FnOnce(T, &mut Peeked) -> T) -> Peeked {
        let mut peeked = Peeked::NOTHING;
        match self.tokens.lexer.next().map(TokenItem::split) {
            Some((Ok(token), span)) => {
                self.next = Some(classify(token, &mut peeked));
                self.span = span;
            }
            Some(error) => self.tokens.set_lookahead(error),
            None => peeked.first = TokenId::END.0,
        }
        peeked
    }

    /// Consumes the token that `peek` has read, as `declaration`.
    #[inline(always)]
    pub fn take(&mut self, declaration: u32) -> T {
        let Some(token) = self.next.take() else { panic_on_mismatch() };
        self.tokens.spans.push(TokenId(declaration), self.span.clone());
        token
    }

    /// The span that users see for the positions `start..end`.
    #[inline(always)]
    pub fn bounds(&self, start: usize, end: usize) -> (usize, usize) {
        let span = self.tokens.spans.of(start, end);
        (span.start, span.end)
    }

    /// Returns the peeked token to the input. This is no `Drop` impl, which would force the cursor out of registers.
    #[inline(always)]
    pub fn finish(self) {
        if let Some(token) = self.next {
            self.tokens.set_lookahead((Ok(token), self.span));
        }
    }
}

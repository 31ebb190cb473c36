//! Wrappers around an [`Engine`], through which repair and `trace` observe the lexer's choices.

use crate::input::{Engine, Interrupt, Lexeme};
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;
use smallvec::SmallVec;

/// A token that an engine has shifted.
pub struct RecordedToken {
    /// More than one if overlapping tokens tie.
    kinds: SmallVec<TokenId, 2>,
    /// `None` for an inserted token.
    pub start: Option<usize>,
    pub len: usize,
}

impl RecordedToken {
    /// `len` is the length of the placeholder.
    pub fn inserted(token: TokenId, len: usize) -> RecordedToken {
        RecordedToken { kinds: SmallVec::from_iter([token]), start: None, len }
    }

    /// Returns the token, or of a tie the best match.
    pub fn get_best_kind(&self) -> TokenId {
        self.kinds[self.kinds.len() - 1]
    }

    pub(super) fn matches(&self, other: &RecordedToken) -> bool {
        self.len == other.len && self.kinds.iter().any(|kind| other.kinds.contains(kind))
    }
}

/// Records the tokens that the lexer selects for an engine.
pub struct TokenObserver<'a> {
    engine: &'a mut dyn Engine,
    /// If true, the engine shifts nothing, and empty tokens are rejected.
    is_peeking: bool,
    /// The offset that is added to every span.
    offset: usize,
    /// The last token that was shifted, or would have been.
    pub last_token: Option<RecordedToken>,
}

impl<'a> TokenObserver<'a> {
    /// Returns an observer that passes each token on to `engine`, with its span moved by `offset`.
    pub fn shifting(engine: &'a mut dyn Engine, offset: usize) -> Self {
        TokenObserver { engine, is_peeking: false, offset, last_token: None }
    }

    /// Returns an observer that only asks `engine` about tokens with text.
    pub fn peeking(engine: &'a mut dyn Engine) -> Self {
        TokenObserver { engine, is_peeking: true, offset: 0, last_token: None }
    }
}

impl Engine for TokenObserver<'_> {
    fn candidates(&self) -> TokenSet<'static> {
        self.engine.candidates()
    }

    fn can_shift(
        &mut self,
        token: TokenId,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt> {
        self.engine.can_shift(token, expectations)
    }

    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        self.try_shift_tied(lexeme, &[])
    }

    fn try_shift_tied(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        let lexeme = Lexeme { start: lexeme.start + self.offset, end: lexeme.end + self.offset, ..lexeme };
        let kinds = || others.iter().copied().chain([lexeme.token]);
        let mut outcome = ShiftOutcome::Rejected;
        match others {
            _ if self.is_peeking => {
                for kind in kinds().filter(|_| !lexeme.is_empty) {
                    outcome = outcome.max(self.engine.can_shift(kind, None)?);
                }
            }
            [] => outcome = self.engine.try_shift(lexeme)?,
            _ => outcome = self.engine.try_shift_tied(lexeme, others)?,
        }
        if outcome == ShiftOutcome::Shifted {
            let (start, len) = (Some(lexeme.start), lexeme.end - lexeme.start);
            self.last_token = Some(RecordedToken { kinds: kinds().collect(), start, len });
        }
        Ok(outcome)
    }

    fn skip(&mut self, token: TokenId, span: Range<usize>) {
        self.engine.skip(token, span.start + self.offset..span.end + self.offset);
    }

    fn undo_empty_tokens(&mut self) {
        if !self.is_peeking {
            self.engine.undo_empty_tokens();
        }
    }
}

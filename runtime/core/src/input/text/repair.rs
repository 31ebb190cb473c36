//! The operations on a [`Text`] that repair needs: snapshots, lookahead, and the deletion and insertion of tokens.

use super::adapters::{RecordedToken, TokenObserver};
use super::{EmptyRun, LineState, Text};
use crate::content::Content;
use crate::error::LineCounter;
use crate::input::{Engine, Input, Interrupt, Progress};
use crate::lexer::{MatchOffsets, StateCopyId, after_token};
use boxwood_tables::TokenId;
use boxwood_tables::selection::TokenTraits;
use core::ops::Range;

/// The number of bytes of the input that hooks see after an inserted token, or after an edit that is being verified.
pub const HOOK_CONTEXT_LEN: usize = 256;

/// A position between two tokens, with the lexer's state there.
#[derive(Clone, Copy)]
pub struct TextSnapshot {
    pub last_end: usize,
    empty_run: EmptyRun,
    state: StateCopyId,
    failed_extension_bytes: u64,
}

impl TextSnapshot {
    pub fn empty_token_count(&self) -> usize {
        self.empty_run.len(self.last_end)
    }

    pub fn line_state(&self) -> LineState {
        self.empty_run.line_state(self.last_end)
    }
}

impl<'input, 'context> Text<'input, 'context> {
    /// Returns a reader of `text` in the lexer's initial state. `self` must not be read afterwards.
    pub(crate) fn with_other_text<'other>(&self, text: &'other str) -> Text<'other, 'context> {
        self.context.restart();
        Text::new(self.grammar, text, self.context)
    }

    /// The whole input.
    pub(crate) fn whole(&self) -> &'input str {
        self.text.text().unwrap_or_default()
    }

    /// The end of the last token with text, or of the last deleted text.
    #[inline(always)]
    pub(crate) fn last_end(&self) -> usize {
        self.last_end
    }

    /// Returns the offset up to which scans have read text that they did not match.
    pub(crate) fn scanned(&self) -> usize {
        self.memo.extent()
    }

    /// Moves to the position after a token that ends at `last_end`. Lines and columns of errors then count from there.
    pub(crate) fn start_after(&mut self, last_end: usize) {
        self.move_to(after_token(self.text, last_end), last_end, EmptyRun::default());
        self.lines = LineCounter::from_offset(last_end);
    }

    /// As `scanned`, but includes the scans that look for a truncated token.
    pub(crate) fn examined_end(&self) -> usize {
        self.scanned().max(self.end_states.as_ref().map_or(0, |memo| memo.extent()))
    }

    pub(crate) fn save_snapshot(&self) -> TextSnapshot {
        let Text { last_end, empty_run, failed_extension_bytes, .. } = *self;
        TextSnapshot { last_end, empty_run, state: self.context.save(), failed_extension_bytes }
    }

    pub(crate) fn restore(&mut self, snapshot: &TextSnapshot) {
        self.move_to(after_token(self.text, snapshot.last_end), snapshot.last_end, snapshot.empty_run);
        self.context.restore(snapshot.state);
        self.fast_path_start = 0;
        self.failed_extension = None;
        self.failed_extension_bytes = snapshot.failed_extension_bytes;
    }

    /// Frees the lexer states of the snapshots after `snapshot`, which must just have been restored.
    pub(crate) fn forget_snapshots_after(&self, snapshot: &TextSnapshot) {
        self.context.forget_copies_after(snapshot.state);
    }

    /// Frees the lexer states of all snapshots.
    pub(crate) fn forget_snapshots(&self) {
        self.context.forget_copies();
    }

    /// Whether the lexer's state equals that of `snapshot`.
    pub(crate) fn has_state_of(&self, snapshot: &TextSnapshot) -> bool {
        self.context.equals(snapshot.state)
    }

    /// Returns the span of the next token with text: the one that `engine` would shift, or else the unexpected one.
    /// Returns `None` at the end of the input.
    pub(crate) fn peek(&mut self, engine: &mut dyn Engine) -> Result<Option<Range<usize>>, Interrupt> {
        let (last_end, mut observer) = (self.last_end, TokenObserver::peeking(engine));
        self.is_peeking = true;
        let progress = self.select_and_shift(&mut observer);
        self.is_peeking = false;
        let span = match (progress?, observer.last_token.and_then(|token| token.start)) {
            (Progress::Shifted, Some(start)) => start..self.at,
            _ => self.at..self.end_of_dropped_text(),
        };
        self.at = after_token(self.text, last_end);
        self.last_end = last_end;
        Ok((!span.is_empty()).then_some(span))
    }

    /// Reads the next token into `engine`, with its span moved by `offset`, and returns it. `END` counts as a token.
    pub(crate) fn record_token(&mut self, engine: &mut dyn Engine, offset: usize) -> Option<(RecordedToken, Progress)> {
        let mut observer = TokenObserver::shifting(engine, offset);
        let progress = self.advance(&mut observer).ok().filter(|&progress| progress != Progress::SyntaxError)?;
        Some((observer.last_token?, progress))
    }

    /// Continues at `end`, as if a token ended there.
    pub(crate) fn delete_to(&mut self, end: usize) {
        self.move_to(end, end, EmptyRun::default());
    }

    /// Inserts `token` after the last token by calling `shift`, and runs its update. Returns false, and changes nothing,
    /// if `shift` does, or if `token` has text but no placeholder that its guard and its extension accept.
    pub(crate) fn insert(
        &mut self,
        token: TokenId,
        shift: impl FnOnce() -> Result<bool, Interrupt>,
    ) -> Result<bool, Interrupt> {
        let (traits, context) = (self.grammar.token(token).traits, self.context);
        let spelling = match self.grammar.spelling(token) {
            Some(spelling) => spelling,
            None if traits.has(TokenTraits::EMPTY) => "",
            None => return Ok(false),
        };
        if !traits.has(TokenTraits::GUARD.with(TokenTraits::UPDATE, true).with(TokenTraits::EXTEND, true)) {
            return self.insert_without_hooks(shift);
        }
        // The hooks see the placeholder between the previous character and the start of the rest of the input.
        let (text, offset) = (self.whole(), after_token(self.text, self.last_end));
        let before = &text[text.floor_char_boundary(offset.saturating_sub(1))..offset];
        let written = [before, spelling, &text[offset..text.floor_char_boundary(offset + HOOK_CONTEXT_LEN)]].concat();
        let (written, start) = (Content::from(&written[..]), before.len());
        let whole = MatchOffsets { last_end: self.last_end.min(start), start, end: start + spelling.len() };
        let matched = MatchOffsets { end: start + self.grammar.token_form(token).pattern_len, ..whole };
        let passes_guard = || !traits.has(TokenTraits::GUARD) || context.guard(token, written, matched);
        let extends_to_end = || {
            !traits.has(TokenTraits::EXTEND)
                || self
                    .grammar
                    .find_extended_end(context, token, written, start..matched.end, &mut Default::default(), None)
                    .is_ok_and(|end| end == whole.end)
        };
        let is_valid = traits.has(TokenTraits::EMPTY) || passes_guard() && extends_to_end();
        let is_inserted = is_valid && self.insert_without_hooks(shift)?;
        if is_inserted && traits.has(TokenTraits::UPDATE) {
            context.update(token, written, whole);
        }
        if is_inserted && traits.has(TokenTraits::INDENTATION) {
            self.empty_run = EmptyRun { at: self.last_end, len: 0, line_state: LineState::Repaired };
        }
        Ok(is_inserted)
    }

    /// Inserts a token after the last token by calling `shift`, and returns its result.
    pub(crate) fn insert_without_hooks(
        &mut self,
        shift: impl FnOnce() -> Result<bool, Interrupt>,
    ) -> Result<bool, Interrupt> {
        let is_shifted = shift()?;
        if is_shifted {
            self.move_to(after_token(self.text, self.last_end), self.last_end, EmptyRun::default());
        }
        Ok(is_shifted)
    }

    /// Whether `engine` and the lexer, in their current states, read the tokens `expected` from `edited`. That text
    /// replaces the input from the offset `window_start` on, and agrees with it up to the end of the last token.
    pub(crate) fn yields_tokens(
        &self,
        engine: &mut dyn Engine,
        edited: &str,
        window_start: usize,
        expected: &[RecordedToken],
    ) -> bool {
        let mut text = Text::new(self.grammar, edited, self.context);
        text.start_after(self.last_end - window_start);
        expected.iter().all(|expected| text.record_token(engine, window_start).is_some_and(|it| it.0.matches(expected)))
    }
}

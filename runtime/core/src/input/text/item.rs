//! A [`Text`] that is one item of a stream: it starts after the previous item, and its lexer can pause at the open end.

use super::truncation::EndStateMemo;
use super::{EmptyRun, Text};
use crate::actions::batch::Command;
use crate::actions::skips::SkipQueue;
use crate::grammar::Grammar;
use crate::input::{Engine, Input, Interrupt, Lexeme};
use crate::lexer::{MatchMemo, OpenEnd, Wait, after_token};
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::selection::{ShiftOutcome, TokenTraits};
use boxwood_tables::{TokenId, TokenSet};
use core::ops::Range;

/// The position of an item in the text of a stream's buffer.
#[derive(Clone, Copy)]
pub struct StreamItem<'a> {
    /// The end of the previous item, or 0.
    pub start: usize,
    /// Present if more input may follow the text.
    pub open_end: Option<&'a OpenEnd>,
    /// Whether the lexer stops at a token that more input could change. A later pass reads only decided tokens.
    pub may_pause: bool,
}

/// The position of a paused lexer: the fields of [`Text`] that have these names.
pub struct PausedText {
    at: usize,
    pub last_end: usize,
    empty_run: EmptyRun,
    empty_tokens: Vec<TokenId>,
}

/// The memos of a [`Text`]. They stay valid from item to item, until the text changes.
#[derive(Default)]
pub struct TextMemos(MatchMemo, EndStateMemo);

impl TextMemos {
    /// Returns whether a long scan may start at `offset`, which direct code would repeat.
    #[inline]
    pub fn may_cover(&self, offset: usize) -> bool {
        self.0.may_cover(offset)
    }
}

impl<'context> Text<'_, 'context> {
    /// Moves to the start of `item`.
    #[inline]
    pub(crate) fn start_item(&mut self, item: StreamItem<'context>) {
        (self.at, self.last_end, self.item) = (after_token(self.text, item.start), item.start, Some(item));
    }

    #[inline]
    pub(crate) fn pause(&mut self) -> PausedText {
        let (Text { at, last_end, empty_run, .. }, empty_tokens) = (&*self, self.empty_tokens.clone());
        PausedText { at: *at, last_end: *last_end, empty_run: *empty_run, empty_tokens }
    }

    #[inline]
    pub(crate) fn resume(&mut self, paused: &PausedText) {
        (self.at, self.last_end, self.empty_run) = (paused.at, paused.last_end, paused.empty_run);
        self.empty_tokens.clone_from(&paused.empty_tokens);
    }

    #[inline]
    pub(crate) fn swap_memos(&mut self, memos: &mut TextMemos) {
        core::mem::swap(&mut self.memo, &mut memos.0);
        core::mem::swap(&mut self.end_states, &mut memos.1);
    }

    /// Returns the offset at which the parse starts, before any byte-order mark.
    #[inline(always)]
    pub(crate) fn get_start(&self) -> usize {
        self.item.map_or(0, |item| item.start)
    }

    /// Returns the least offset at which a sentence may end. An item of a stream is never empty.
    #[inline(always)]
    pub(super) fn get_min_end(&self) -> usize {
        self.item.map_or(0, |item| item.start + 1)
    }

    /// Returns the open end if the lexer may pause there.
    #[inline(always)]
    pub(crate) fn get_open_end(&self) -> Option<&'context OpenEnd> {
        self.item.filter(|item| item.may_pause)?.open_end
    }

    /// Records that an error's message depends on missing input if that could let one of `tokens` match from `start`.
    pub(super) fn wait_for_scan(&self, start: usize, tokens: TokenSet) {
        let lexer = &self.grammar.lexer;
        if let Some(open_end) = self.item.and_then(|item| item.open_end)
            && let Some(wait) =
                Wait::for_scan(lexer, self.text.bytes(), lexer.start(start), tokens, &mut Default::default())
        {
            open_end.set_wait(wait);
        }
    }

    /// Returns whether `engine` has read an item that no token can continue.
    pub(crate) fn is_complete(&self, engine: &mut dyn Engine) -> Result<bool, Interrupt> {
        let candidates = engine.candidates();
        if self.last_end < self.get_min_end() || !candidates.contains(TokenId::END) {
            return Ok(false);
        }
        for token in candidates.iter().filter(|token| ![TokenId::END, TokenId::ERROR].contains(token)) {
            let is_skip = self.grammar.token(token).traits.has(TokenTraits::SKIP);
            if !is_skip && engine.can_shift(token, None)? == ShiftOutcome::Shifted {
                return Ok(false);
            }
        }
        Ok(engine.can_shift(TokenId::END, None)? == ShiftOutcome::Shifted)
    }

    /// If the rest of the text consists of complete skips, returns the commands of their actions.
    pub(crate) fn read_trailing_skips(mut self) -> Option<Vec<Command>> {
        let (mut engine, mut commands) =
            (SkipCollector { grammar: self.grammar, skips: SkipQueue::default() }, Vec::new());
        self.is_peeking = true;
        self.select_and_shift(&mut engine).ok()?;
        engine.skips.flush(&mut commands);
        (self.position() == self.text.len()).then_some(commands)
    }
}

/// An engine that rejects every token.
struct SkipCollector {
    grammar: &'static Grammar,
    skips: SkipQueue,
}

impl Engine for SkipCollector {
    fn candidates(&self) -> TokenSet<'static> {
        self.grammar.lexer.skips()
    }

    fn skip(&mut self, token: TokenId, span: Range<usize>) {
        self.skips.push(self.grammar, token, span);
    }

    fn can_shift(&mut self, _: TokenId, _: Option<&mut Vec<ExpectationId>>) -> Result<ShiftOutcome, Interrupt> {
        Ok(ShiftOutcome::Rejected)
    }

    fn try_shift(&mut self, _: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        Ok(ShiftOutcome::Rejected)
    }

    fn try_shift_tied(&mut self, _: Lexeme, _: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        Ok(ShiftOutcome::Rejected)
    }

    fn undo_empty_tokens(&mut self) {}
}

//! Where the driver gets its lookaheads: from the classifier on text or bytes, or from the user's lexer.

use super::sink::Sink;
use crate::actions::stacks::panic_on_mismatch;
use crate::content::Content;
use crate::grammar::Grammar;
use crate::input::{Input, Lexeme, LineState, SkippedText, Text, TokenItem, Tokens};
use crate::lexer::{AnyContext, AssertionMemo, Classifier, Lookahead, MatchOffsets, OpenEnd, SCAN_WINDOW, scan};
use boxwood_tables::TokenId;
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::scanner::ScannerId;

/// An input, for the duration of one run of the driver. The methods with defaults serve only the built-in lexer.
pub trait LookaheadSource {
    /// Returns the lookahead at or after `offset`. If `may_skip`, it passes blanks first, and reports them to `sink`.
    fn read_lookahead(&mut self, offset: usize, may_skip: bool, sink: &mut impl Sink) -> Lookahead;

    /// Learns that the lookahead has been shifted as `token`.
    fn consume(&mut self, token: TokenId);

    fn scan(&self, _scanner: ScannerId, _start: usize, _is_unbounded: bool) -> Lookahead {
        panic_on_mismatch()
    }

    /// Returns whether `lookahead` is text that reaches the end of the input. Only the interpreter may pass over such a
    /// match, since it must record the truncation.
    fn may_be_truncated(&self, _lookahead: Lookahead) -> bool {
        false
    }

    /// Returns whether `offset` is the end of a text that more input may follow.
    #[inline(always)]
    fn is_open_end(&self, _offset: usize) -> bool {
        false
    }

    /// Returns whether a hook has asked for text beyond that end.
    #[inline(always)]
    fn is_waiting(&self) -> bool {
        false
    }

    fn evaluate_guard(&self, _token: TokenId, _last_end: usize, _start: usize, _end: usize) -> bool {
        panic_on_mismatch()
    }

    /// Returns whether no text has been skipped between the last token, which ends at `last_end`, and `start`.
    fn is_adjacent(&self, _last_end: usize, _start: usize) -> bool {
        panic_on_mismatch()
    }

    fn get_skipped_text(&self, _last_end: usize, _next_start: usize) -> SkippedText<'_> {
        panic_on_mismatch()
    }

    /// Returns the end of the token whose pattern has matched `start..end`, unless its extension rejects it.
    fn extend(&mut self, _token: TokenId, _start: usize, _end: usize) -> Option<usize> {
        panic_on_mismatch()
    }

    fn update(&self, _token: TokenId, _last_end: usize, _start: usize, _end: usize) {
        panic_on_mismatch()
    }
}

/// An input that the driver can read.
pub trait DriverInput<'input>: Input<'input> {
    fn to_source(&mut self) -> impl LookaheadSource;

    /// Returns the end of the last token or deleted text.
    fn get_last_end(&self) -> usize;

    /// Returns whether the input stands right after a token, with nothing pending that only the interpreter tracks.
    fn is_at_token_boundary(&self) -> bool;

    /// Returns the end of the last token that the driver may shift: `usize::MAX`, unless only a prefix is parsed.
    fn get_prefix_end(&self) -> usize {
        usize::MAX
    }

    /// Returns the offset after a byte-order mark.
    fn get_content_start(&self) -> usize {
        0
    }

    /// Returns the length of the input in bytes, or 0 if that is unknown.
    fn get_len_hint(&self) -> usize {
        0
    }

    /// Learns the last token with text, which an error message may mention.
    fn set_previous_token(&mut self, _token: Lexeme) {}

    /// Continues at `offset`, after the token that ends at `last_end` and the `empty_tokens` that have followed it.
    fn resume_at(&mut self, offset: usize, last_end: usize, empty_tokens: &[TokenId]);
}

pub struct TextSource<'a> {
    grammar: &'static Grammar,
    context: &'a dyn AnyContext,
    text: Content<'a>,
    bytes: &'a [u8],
    classifier: &'static Classifier,
    memo: &'a mut AssertionMemo,
    open_end: Option<&'a OpenEnd>,
}

impl LookaheadSource for TextSource<'_> {
    #[inline(always)]
    fn read_lookahead(&mut self, offset: usize, may_skip: bool, sink: &mut impl Sink) -> Lookahead {
        if !may_skip {
            core::hint::cold_path();
            let class = if offset < self.bytes.len() { LexemeClass::UNSCANNED } else { LexemeClass::END };
            return Lookahead { class, start: offset, end: offset };
        }
        let lookahead = self.classifier.classify(self.bytes, offset);
        sink.skip(self.classifier.tables.blank_skip.get(), offset, lookahead.start);
        lookahead
    }

    #[inline(always)]
    fn consume(&mut self, _: TokenId) {}

    #[inline(always)]
    fn scan(&self, scanner: ScannerId, start: usize, is_unbounded: bool) -> Lookahead {
        let limit = if is_unbounded { usize::MAX } else { start + SCAN_WINDOW };
        let result = scan(&self.grammar.scanners, scanner, &self.grammar.lexer, self.bytes, start, limit);
        Lookahead::from_scan(result, self.bytes, start, limit)
    }

    #[inline(always)]
    fn may_be_truncated(&self, lookahead: Lookahead) -> bool {
        lookahead.end == self.bytes.len() && lookahead.start < lookahead.end
    }

    #[inline(always)]
    fn is_open_end(&self, offset: usize) -> bool {
        offset >= self.bytes.len() && self.open_end.is_some()
    }

    #[inline(always)]
    fn is_waiting(&self) -> bool {
        self.open_end.is_some_and(OpenEnd::is_waiting)
    }

    #[inline(always)]
    fn evaluate_guard(&self, token: TokenId, last_end: usize, start: usize, end: usize) -> bool {
        self.context.guard(token, self.text, MatchOffsets { last_end, start, end })
    }

    #[inline(always)]
    fn is_adjacent(&self, last_end: usize, start: usize) -> bool {
        self.grammar.is_adjacent(self.bytes, last_end, start)
    }

    #[inline(always)]
    fn get_skipped_text(&self, last_end: usize, next_start: usize) -> SkippedText<'_> {
        SkippedText { grammar: self.grammar, context: self.context, text: self.text, last_end, next_start }
    }

    #[inline(always)]
    fn extend(&mut self, token: TokenId, start: usize, end: usize) -> Option<usize> {
        self.grammar.find_extended_end(self.context, token, self.text, start..end, self.memo, None).ok()
    }

    #[inline(always)]
    fn update(&self, token: TokenId, last_end: usize, start: usize, end: usize) {
        self.context.update(token, self.text, MatchOffsets { last_end, start, end });
    }
}

impl<'input> DriverInput<'input> for Text<'input, '_> {
    #[inline(always)]
    fn to_source(&mut self) -> impl LookaheadSource {
        let (grammar, text) = (self.grammar(), self.text);
        let classifier = grammar.classifier.as_ref().unwrap_or_else(|| panic_on_mismatch());
        TextSource {
            grammar,
            context: self.context(),
            text,
            bytes: text.bytes(),
            classifier,
            open_end: self.get_open_end(),
            memo: &mut self.memo.assertions,
        }
    }

    #[inline(always)]
    fn get_last_end(&self) -> usize {
        self.last_end()
    }

    #[inline(always)]
    fn is_at_token_boundary(&self) -> bool {
        self.empty_token_count() == 0 && self.line_state() == LineState::Continued && !self.has_pending_truncation()
    }

    #[inline(always)]
    fn get_prefix_end(&self) -> usize {
        self.prefix_end()
    }

    #[inline(always)]
    fn get_content_start(&self) -> usize {
        self.text.start()
    }

    fn get_len_hint(&self) -> usize {
        self.text.len()
    }

    #[inline]
    fn set_previous_token(&mut self, token: Lexeme) {
        self.previous_token = Some(token);
    }

    #[inline]
    fn resume_at(&mut self, offset: usize, last_end: usize, empty_tokens: &[TokenId]) {
        self.move_past_empty_tokens(offset, last_end, empty_tokens);
    }
}

impl<T, I: Iterator<Item: TokenItem<T>>> LookaheadSource for &mut Tokens<T, I> {
    #[inline(always)]
    fn read_lookahead(&mut self, position: usize, _: bool, _: &mut impl Sink) -> Lookahead {
        let class = match self.peek_declarations() {
            None => return Lookahead { class: LexemeClass::END, start: position, end: position },
            Some([]) => LexemeClass::UNKNOWN,
            Some([first, others @ ..]) => LexemeClass::of_declaration(TokenId(*first), !others.is_empty()),
        };
        Lookahead { class, start: position, end: position + 1 }
    }

    #[inline(always)]
    fn consume(&mut self, token: TokenId) {
        self.consume_lookahead(token);
    }
}

impl<T, I: Iterator<Item: TokenItem<T>>> DriverInput<'_> for Tokens<T, I> {
    fn to_source(&mut self) -> impl LookaheadSource {
        self
    }

    fn get_last_end(&self) -> usize {
        self.position()
    }

    fn is_at_token_boundary(&self) -> bool {
        true
    }

    fn resume_at(&mut self, _: usize, _: usize, _: &[TokenId]) {}
}

//! Builds the syntax error where no token can be shifted: its kind, its span, and how the message describes the text.

use super::Text;
use super::truncation::is_expected_token_truncated;
use crate::error::{Error, ErrorKind, Expected, Quoted, excerpt};
use crate::lexer::{ExtensionError, MatchMemo, MatchOffsets, TokenMatch};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::selection::TokenTraits;
use boxwood_tables::{TokenId, TokenSet};

/// How many bytes a message scans for the character at which an expected token fails.
const MAX_MALFORMED_LEN: usize = 1_000;
/// How many bytes a message scans, on each side of the previous token's end, for a token that it consumed.
const MAX_CONSUMED_LEN: usize = 16;
/// How many bytes failing `#[extend]` functions may read during recovery: a constant, plus a multiple of the input's length.
const EXTENSION_BUDGET: u64 = 1 << 30;
const EXTENSION_BUDGET_PER_BYTE: u64 = 64;

impl Text<'_, '_> {
    /// The syntax error at the current offset, or at the start of an earlier token that the end of the input cuts off.
    pub(super) fn build_syntax_error(&mut self, expected: &Expected) -> Error {
        let (truncation, position) = (self.truncation.take(), self.at);
        self.first_truncation_start = position + 1;
        if let Some(change) = self.find_misaligned_line().filter(|_| !self.starts_truncated_skip()) {
            let token = self.find_unexpected_token(&expected.tokens);
            let (end, _) = self.find_end(token);
            let location = self.lines.locate_span(self.text, position..end);
            return Error::syntax(ErrorKind::UnexpectedToken, location, self.grammar, expected, change.describe());
        }
        let (kind, end, found) = self.describe_unexpected(expected);
        let (kind, span, expected, found) = match &truncation {
            Some(truncation) if kind == ErrorKind::UnexpectedToken => {
                let (span, found) = (truncation.start..self.text.len(), self.describe_truncated(truncation.start));
                (ErrorKind::UnexpectedEnd, span, &truncation.expected, found)
            }
            _ => (kind, position..end, expected, found + &self.explain_consumed(expected).unwrap_or_default()),
        };
        Error::syntax(kind, self.lines.locate_span(self.text, span), self.grammar, expected, &found)
    }

    /// The error's kind, the end of its span, and what follows "found" in its message.
    fn describe_unexpected(&mut self, expected: &Expected) -> (ErrorKind, usize, String) {
        let (text, start) = (self.text, self.at);
        if start == text.len() {
            return (ErrorKind::UnexpectedEnd, start, "end of input".into());
        }
        let is_truncated = is_expected_token_truncated(
            self.grammar,
            text.bytes(),
            self.last_end,
            start,
            &expected.tokens,
            &mut self.end_states,
        );
        match self.failed_extension.take() {
            Some((end, ExtensionError::Malformed)) if !is_truncated => {
                let found = format!("{}, which is malformed or never closed", excerpt(text.part(start..end)));
                return (ErrorKind::UnexpectedToken, end, found);
            }
            Some(_) => return (ErrorKind::UnexpectedEnd, text.len(), self.describe_truncated(start)),
            // A token that matches up to the end is reserved or fails its guard, which the usual wording explains.
            None if is_truncated && self.find_match(&expected.tokens).is_none_or(|found| found.end < text.len()) => {
                return (ErrorKind::UnexpectedEnd, text.len(), self.describe_truncated(start));
            }
            None => {}
        }
        let token = self.find_unexpected_token(&expected.tokens);
        let (end, _) = self.find_end(token);
        let found = match token.map(|found| self.grammar.token(found.token)) {
            Some(token) if token.display != token.name && is_blank(&text.bytes()[start..end]) => {
                self.grammar.name(token.display).into()
            }
            _ => {
                let explanation = match token {
                    Some(_) => self.explain_withdrawn(expected).or_else(|| self.explain_assertion(&expected.tokens)),
                    None => {
                        self.explain_assertion(&expected.tokens).or_else(|| self.explain_malformed(&expected.tokens))
                    }
                };
                excerpt(text.part(start..end)) + &explanation.unwrap_or_default()
            }
        };
        if is_truncated {
            (ErrorKind::UnexpectedEnd, text.len(), found)
        } else {
            (ErrorKind::UnexpectedToken, end, found)
        }
    }

    /// Whether the input ends inside a skip that starts at the current offset.
    fn starts_truncated_skip(&mut self) -> bool {
        let Text { grammar, text, last_end, at, .. } = *self;
        self.failed_extension.is_some()
            || is_expected_token_truncated(grammar, text.bytes(), last_end, at, &[], &mut self.end_states)
    }

    fn describe_truncated(&self, start: usize) -> String {
        format!("end of input inside {}", excerpt(self.text.part(start..self.text.len())))
    }

    /// The offset at which recovery continues after it drops the next token.
    pub(super) fn end_of_dropped_text(&mut self) -> usize {
        let token = self.find_unexpected_token(&[]);
        let (end, has_failed) = self.find_end(token);
        let failed_end = self.failed_extension.take().map(|(end, _)| end);
        // A failing extension may have read to the end. To keep the time linear, exceeding the budget drops all the rest.
        if has_failed || failed_end.is_some() {
            self.failed_extension_bytes += (self.text.len() - self.at) as u64;
        }
        if self.failed_extension_bytes > EXTENSION_BUDGET + EXTENSION_BUDGET_PER_BYTE * self.text.len() as u64 {
            return self.text.len();
        }
        end.max(failed_end.unwrap_or(0))
    }

    /// The end of `token`, or else of one character, and whether the token's `#[extend]` function failed.
    fn find_end(&mut self, token: Option<TokenMatch>) -> (usize, bool) {
        match token {
            Some(found) if self.grammar.token(found.token).traits.has(TokenTraits::EXTEND) => {
                let (memo, open_end) = (&mut self.memo.assertions, self.item.and_then(|item| item.open_end));
                let extended = self.grammar.find_extended_end(
                    self.context,
                    found.token,
                    self.text,
                    self.at..found.end,
                    memo,
                    open_end,
                );
                (extended.unwrap_or(found.end), extended.is_err())
            }
            Some(found) => (found.end, false),
            None => (self.text.char_end(self.at), false),
        }
    }

    /// The longest match of any token, ignoring guards.
    ///
    /// Free text that is not in `expected` could swallow valid tokens. It counts only if it is quoted, and if the ordinary
    /// tokens cannot read two tokens from here.
    fn find_unexpected_token(&mut self, expected: &[TokenId]) -> Option<TokenMatch> {
        let (lexer, text) = (&self.grammar.lexer, self.text.bytes());
        let tokens = lexer.with_tokens(Some(lexer.set(lexer.tables.ordinary.get())), expected);
        let ordinary = lexer.probe(text, lexer.start(self.at), TokenSet::new(&tokens), &mut self.memo);
        self.wait_for_scan(self.at, TokenSet::new(&tokens));
        let mut second_token = None;
        if let Some(ordinary) = ordinary {
            let tokens = lexer.with_tokens(Some(TokenSet::new(&tokens)), &Vec::from_iter(lexer.skips().iter()));
            if lexer.probe(text, lexer.start(ordinary.end), TokenSet::new(&tokens), &mut self.memo).is_some() {
                return Some(ordinary);
            }
            second_token = Some((ordinary.end, tokens));
        }
        self.wait_for_scan(self.at, lexer.set(lexer.tables.quoted.get()));
        let quoted = lexer.probe(text, lexer.start(self.at), lexer.set(lexer.tables.quoted.get()), &mut self.memo);
        let quoted = quoted.filter(|quoted| ordinary.is_none_or(|ordinary| quoted.end > ordinary.end));
        if let (Some(_), Some((start, tokens))) = (quoted, second_token) {
            self.wait_for_scan(start, TokenSet::new(&tokens));
        }
        quoted.or(ordinary)
    }

    /// The longest match of one of `tokens` at the current offset, ignoring guards.
    fn find_match(&mut self, tokens: &[TokenId]) -> Option<TokenMatch> {
        let (lexer, tokens) = (&self.grammar.lexer, self.grammar.lexer.with_tokens(None, tokens));
        lexer.probe(self.text.bytes(), lexer.start(self.at), TokenSet::new(&tokens), &mut self.memo)
    }

    /// Names an expected token that starts here and fails further on, as a string does at a line break.
    fn explain_malformed(&self, expected: &[TokenId]) -> Option<String> {
        let lexer = &self.grammar.lexer;
        let limit = self.text.floor_char_boundary(self.at + MAX_MALFORMED_LEN);
        let (text, tokens) = (&self.text.bytes()[..limit], self.grammar.lexer.with_tokens(None, expected));
        let stop = lexer.run(text, lexer.start(self.at), TokenSet::new(&tokens));
        let live = lexer.set(lexer.tables.state(stop.state).live);
        let token = expected.iter().find(|&&token| live.contains(token)).filter(|_| stop.at > self.at)?;
        let character = text.get(stop.at..self.text.char_end(stop.at)).filter(|bytes| !bytes.is_empty())?;
        let name = self.grammar.token_display(*token);
        Some(format!("; {name} starts here, but cannot go on with {}", Quoted(character)))
    }

    /// Names an expected token that only its anchor or its lookahead keeps from matching here.
    fn explain_assertion(&mut self, expected: &[TokenId]) -> Option<String> {
        let (grammar, lexer, text, start) = (self.grammar, &self.grammar.lexer, self.text, self.at);
        let window = &text.bytes()[..text.floor_char_boundary(start + MAX_MALFORMED_LEN)];
        let is_relevant = |&token: &TokenId| {
            !lexer.tables.tests.is_empty() && lexer.tables.sets.has(lexer.tables.ordinary.get(), token)
        };
        expected.iter().copied().filter(is_relevant).find_map(|token| {
            let (name, (can_start, end)) = (grammar.token_display(token), lexer.match_unchecked(window, start, token));
            if can_start && lexer.fails_anchor(window, start, token) {
                return Some(format!("; {name} cannot start here, because of its anchor"));
            }
            let end = end.filter(|&end| end < text.len() && self.find_match(&[token]).is_none())?;
            let [matched, next] = [start..end, end..text.char_end(end)].map(|span| excerpt(text.part(span)));
            Some(format!("; {matched} does not count as {name} before {next}"))
        })
    }

    /// Says why a token that the message lists does not match here although its pattern does.
    fn explain_withdrawn(&mut self, expected: &Expected) -> Option<String> {
        let grammar = self.grammar;
        let listed = expected.tokens.iter().copied().filter(|&token| expected.lists(grammar.token_display(token)));
        let found = self.find_match(&Vec::from_iter(listed))?;
        let (traits, name) = (grammar.token(found.token).traits, grammar.token_display(found.token));
        let offsets = MatchOffsets { last_end: self.last_end, start: self.at, end: found.end };
        if traits.has(TokenTraits::NEEDS_BOUNDARY)
            && grammar.lexer.splits_word(self.text.bytes(), found, &mut self.memo)
        {
            Some(format!("; {name} is not read here, since a literal never splits a word"))
        } else if !traits.allows_spacing(grammar.is_adjacent(self.text.bytes(), self.last_end, self.at)) {
            let quantifier = if traits.has(TokenTraits::ADJACENT) { "no" } else { "a" };
            Some(format!(", which counts as {name} only with {quantifier} space before it"))
        } else if traits.has(TokenTraits::GUARD) && !self.context.guard(found.token, self.text, offsets) {
            Some(format!(", which does not count as {name} here"))
        } else {
            None
        }
    }

    /// Says that the previous token consumed an expected token, as `FLOAT` does with the dot of `5.`, or the start of the
    /// unexpected one, as in `1..2`. Another token must match the text before the consumed part.
    fn explain_consumed(&self, expected: &Expected) -> Option<String> {
        let (grammar, lexer) = (self.grammar, &self.grammar.lexer);
        let previous = self.previous_token.filter(|previous| previous.end == self.last_end)?;
        // Which token of a tie is recorded depends on the engine.
        let traits = Some(grammar.token(previous.token).traits).filter(|traits| !traits.has(TokenTraits::MAY_TIE))?;
        let is_literal = traits.has(TokenTraits::LITERAL);
        // Most operators end with another operator, so after a literal only a missing closer is worth a mention.
        let is_relevant = |&token: &TokenId| !is_literal || expected.closers.contains(&grammar.token_display(token));
        let relevant = lexer.with_tokens(None, &Vec::from_iter(expected.tokens.iter().copied().filter(is_relevant)));
        let window = &self.text.bytes()[..self.text.floor_char_boundary(previous.end + MAX_CONSUMED_LEN)];
        let match_end = |start, tokens: TokenSet| {
            lexer.scan(window, lexer.start(start), tokens, &mut MatchMemo::default()).map_or(0, |found| found.end)
        };
        let is_word =
            |offset: usize| window[offset].is_ascii_alphanumeric() || window[offset] == b'_' || window[offset] >= 0x80;
        let first_split = previous.end.saturating_sub(MAX_CONSUMED_LEN).max(previous.start + 1);
        let split = (first_split..previous.end).rev().find(|&split| {
            if !self.text.is_char_boundary(split) || is_word(split - 1) && is_word(split) {
                return false;
            }
            // Free text matches nearly every part of a token.
            let is_other = |token| token != previous.token && lexer.tables.sets.has(lexer.tables.ordinary.get(), token);
            if !lexer.whole_matches(&window[previous.start..split]).any(is_other) {
                return false;
            }
            let is_consumed = match_end(split, TokenSet::new(&relevant)) >= previous.end
                || !is_literal
                    && self.at == previous.end
                    && match_end(split, lexer.set(lexer.tables.ordinary.get())) > previous.end;
            if !is_consumed {
                self.wait_for_scan(
                    split,
                    TokenSet::new(&lexer.with_tokens(Some(lexer.set(lexer.tables.ordinary.get())), &expected.tokens)),
                );
            }
            is_consumed
        })?;
        let [consumed, whole] = [split, previous.start].map(|start| excerpt(self.text.part(start..previous.end)));
        Some(format!("; {} consumed the {consumed} of {whole}", grammar.token_display(previous.token)))
    }
}

fn is_blank(text: &[u8]) -> bool {
    core::str::from_utf8(text).is_ok_and(|text| text.trim().is_empty())
}

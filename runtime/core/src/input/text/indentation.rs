//! Decides when the tokens of `#[indentation]` match, from the text that is skipped before the next token.
//!
//! All three are preferred empty tokens. `NEWLINE` depends only on that text. After it, the hooks of `lexer::Indented`
//! compare the next line's indentation with the open levels, and no token with text can be shifted until they agree.

use crate::content::Content;
use crate::grammar::Grammar;
use crate::lexer::{AnyContext, MatchMemo, MatchOffsets, after_token};
use boxwood_tables::TokenId;
use boxwood_tables::selection::TokenTraits;

/// What `#[indentation]` has done since the last token with text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LineState {
    #[default]
    Continued,
    /// The lexer has shifted `NEWLINE`.
    Ended,
    /// A repair has inserted one of the three tokens. The next line counts as being at the innermost level.
    Repaired,
}

/// How the indentation of a line differs from the innermost level.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LevelChange {
    /// This token, `INDENT` or `DEDENT`, must come next.
    Token(TokenId),
    /// The indentation matches no level.
    Mismatch,
}

/// The text between the end of the last token and the start of the next one.
#[derive(Clone, Copy)]
pub struct SkippedText<'a> {
    pub grammar: &'static Grammar,
    pub context: &'a dyn AnyContext,
    pub text: Content<'a>,
    pub last_end: usize,
    pub next_start: usize,
}

#[inline(always)]
fn is_line_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Returns whether a token of `#[indentation]` might match at `next_start`, after a token that ends at `last_end`.
#[inline(always)]
pub fn may_end_line(bytes: &[u8], last_end: usize, next_start: usize) -> bool {
    next_start == bytes.len() || bytes[last_end..next_start].iter().any(is_line_break)
}

impl Grammar {
    #[inline]
    pub(crate) fn has_indentation(&self) -> bool {
        self.tables.tokens.len() > TokenId::NEWLINE.index()
            && self.token(TokenId::NEWLINE).traits.has(TokenTraits::INDENTATION)
    }
}

impl SkippedText<'_> {
    /// Returns whether `token`, one of the three, matches in `state`.
    pub fn matches(self, token: TokenId, state: LineState) -> bool {
        match (token, state) {
            (TokenId::NEWLINE, _) => state == LineState::Continued && self.ends_line(),
            _ if state != LineState::Ended && self.next_start < self.text.len() => false,
            _ => self.find_indentation().is_some_and(|indentation| self.context.guard(token, self.text, indentation)),
        }
    }

    /// Returns whether the input ends, or the text has a line break that counts.
    #[inline(always)]
    pub fn ends_line(self) -> bool {
        self.next_start == self.text.len() || self.has_line_break()
    }

    /// Returns whether the text has a line break that counts.
    #[inline(always)]
    pub fn has_line_break(self) -> bool {
        let bytes = &self.text.bytes()[self.last_end..self.next_start];
        match bytes.iter().position(is_line_break) {
            Some(0) => true,
            Some(index) => !bytes[..index].contains(&b'\\') || self.find_line_start_by_lexing().is_some(),
            None => false,
        }
    }

    /// Returns offsets whose skipped text is the indentation of the next token's line, if that line starts in this text.
    /// The end of the input has an empty indentation. As in Python, a form feed cancels the indentation before it,
    /// and a backslash in the first column leaves it to the next line.
    #[inline]
    pub fn find_indentation(self) -> Option<MatchOffsets> {
        let bytes = &self.text.bytes()[..self.next_start];
        let (mut start, mut end) = (self.next_start, self.next_start);
        if self.next_start < self.text.len() {
            // Mostly, only spaces follow the line break, and then one scan finds both ends.
            start = self.last_end + bytes[self.last_end..].iter().rposition(|&byte| byte != b' ')? + 1;
            if !is_line_break(&bytes[start - 1]) {
                start = self.last_end + bytes[self.last_end..start].iter().rposition(is_line_break)? + 1;
                end = start;
            }
            if bytes[self.last_end..start].contains(&b'\\') {
                start = self.find_line_start_by_lexing()?;
                end = start;
            }
        }
        loop {
            (start, end) = match bytes[end..] {
                [b' ' | b'\t', ..] => (start, end + 1),
                [b'\x0c' | b'\r' | b'\n', ..] => (end + 1, end + 1),
                [b'\\', b'\r' | b'\n', ..] if start == end => (end + 1, end + 1),
                _ => return Some(MatchOffsets { last_end: start, start: end, end }),
            };
        }
    }

    /// Returns the offset after the last line break outside the skips that start with a backslash.
    #[cold]
    fn find_line_start_by_lexing(self) -> Option<usize> {
        let SkippedText { grammar, context, text, last_end, next_start } = self;
        let (lexer, bytes, memo) = (&grammar.lexer, text.bytes(), &mut MatchMemo::default());
        let (mut start, mut line_start) = (after_token(text, last_end), None);
        while start < next_start {
            let end = match lexer.scan(bytes, lexer.start(start), lexer.skips(), memo) {
                Some(skip) if grammar.token(skip.token).traits.has(TokenTraits::EXTEND) => {
                    let end = grammar.find_extended_end(
                        context,
                        skip.token,
                        text,
                        start..skip.end,
                        &mut memo.assertions,
                        None,
                    );
                    end.unwrap_or(skip.end)
                }
                Some(skip) => skip.end,
                None => text.char_end(start),
            };
            let line_break = bytes[start..end.min(next_start)].iter().rposition(is_line_break);
            line_start = line_break.filter(|_| bytes[start] != b'\\').map(|index| start + index + 1).or(line_start);
            start = end;
        }
        line_start
    }

    /// After `NEWLINE`, returns what the next line's indentation requires before its first token.
    #[inline]
    pub fn find_level_change(self) -> Option<LevelChange> {
        self.compare_levels(self.find_indentation()?)
    }

    /// Like [`find_level_change`](Self::find_level_change), given the result of `find_indentation`.
    #[inline(always)]
    pub fn compare_levels(self, indentation: MatchOffsets) -> Option<LevelChange> {
        let holds = |token| self.context.guard(token, self.text, indentation);
        if holds(TokenId::NEWLINE) {
            return None;
        }
        let token = [TokenId::INDENT, TokenId::DEDENT].into_iter().find(|&token| holds(token));
        Some(token.map_or(LevelChange::Mismatch, LevelChange::Token))
    }

    /// Runs the update of `token`, one of the three.
    #[inline]
    pub fn update(self, token: TokenId) {
        if token != TokenId::NEWLINE
            && let Some(indentation) = self.find_indentation()
        {
            self.context.update(token, self.text, indentation);
        }
    }
}

impl LevelChange {
    /// Describes the line, for the message of a syntax error.
    pub fn describe(self) -> &'static str {
        match self {
            LevelChange::Token(TokenId::INDENT) => "a line with more indentation than its block",
            LevelChange::Token(_) => "a line with less indentation than its block",
            LevelChange::Mismatch => "a line whose indentation matches no open block",
        }
    }
}

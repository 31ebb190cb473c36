//! The built-in lexer as an [`Input`]: at each offset, it selects the best match that the parser can shift.

mod adapters;
mod boundary;
mod candidates;
mod conditions;
mod empty_run;
mod indentation;
mod item;
mod prefix;
mod repair;
mod selector;
mod truncation;
mod undecided;
mod unexpected;

pub use adapters::{RecordedToken, TokenObserver};
pub use candidates::{Candidate, CandidateOutcome, Selection, SelectionLog};
pub use empty_run::EmptyRun;
pub use indentation::{LevelChange, LineState, SkippedText, may_end_line};
pub use item::{PausedText, StreamItem, TextMemos};
pub use prefix::{PrefixParser, parse_prefix};
pub use repair::{HOOK_CONTEXT_LEN, TextSnapshot};

use super::{Engine, Input, Interrupt, Lexeme, Progress, Replay};
use crate::actions::batch::{Batch, Command, Failure, Run};
use crate::content::Content;
use crate::error::{Error, Expected, LineCounter, Location};
use crate::grammar::Grammar;
use crate::lexer::{AnyContext, ExtensionError, MatchMemo, after_token};
use crate::limits::Limit;
use crate::source::Source;
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use boundary::Prefix;
use boxwood_tables::selection::{self, Selector, ShiftOutcome, TokenTraits};
use boxwood_tables::{Table, TokenId};
use core::ops::Range;
use selector::{TextSelector, TruncationCheck};
use truncation::{EndStateMemo, Truncation};

/// A text or byte input, with the state of the lexer on it.
pub struct Text<'input, 'context> {
    grammar: &'static Grammar,
    context: &'context dyn AnyContext,
    pub(crate) text: Content<'input>,
    /// The offset at which lexing continues: after the last token, and perhaps after some skips.
    pub(crate) at: usize,
    /// The end of the last token with text, or 0.
    last_end: usize,
    pub(crate) empty_run: EmptyRun,
    /// The last tokens of `empty_run`: those that direct code has not shifted.
    empty_tokens: Vec<TokenId>,
    /// Scratch space: the other tokens that the selected token's text is read as.
    tied_tokens: Vec<TokenId>,
    /// The tie that the fast path has found instead of a single best match.
    plain_tie: Option<Table<TokenId>>,
    pub(crate) memo: MatchMemo,
    /// The fast path is off before this offset. Its last failed scan ended there, and must not be repeated.
    fast_path_start: usize,
    /// If an `#[extend]` function has just failed: the end of its pattern's match, and the reason.
    failed_extension: Option<(usize, ExtensionError)>,
    /// The last token with text, for error messages. It is stale unless it ends at `last_end`.
    pub(crate) previous_token: Option<Lexeme>,
    /// The first truncation since the last syntax error.
    truncation: Option<Box<Truncation>>,
    /// No truncation is recorded before this offset, which lies after the last syntax error.
    first_truncation_start: usize,
    lines: LineCounter,
    end_states: EndStateMemo,
    /// An upper bound on the bytes that failed `#[extend]` functions have read during recovery.
    failed_extension_bytes: u64,
    /// Whether the next token is only being peeked at, so that it runs no update.
    is_peeking: bool,
    /// Present if the parse may end before the input does.
    prefix: Option<Prefix<'context>>,
    /// Present if the text is the buffer of a stream.
    item: Option<StreamItem<'context>>,
}

impl<'input, 'context> Text<'input, 'context> {
    /// `context` is `&()` if the grammar has no hooks.
    #[inline]
    pub fn new(grammar: &'static Grammar, text: impl Into<Content<'input>>, context: &'context dyn AnyContext) -> Self {
        let text = text.into();
        Text {
            grammar,
            context,
            text,
            at: text.start(),
            last_end: 0,
            empty_run: EmptyRun::default(),
            empty_tokens: Vec::new(),
            tied_tokens: Vec::new(),
            plain_tie: None,
            memo: MatchMemo::default(),
            fast_path_start: 0,
            failed_extension: None,
            previous_token: None,
            truncation: None,
            first_truncation_start: 0,
            lines: LineCounter::default(),
            end_states: None,
            failed_extension_bytes: 0,
            is_peeking: false,
            prefix: None,
            item: None,
        }
    }

    /// Whether the next syntax error depends on a [`Truncation`]. The parser's stack and the lexer's state then do not
    /// determine the rest of the parse.
    #[inline]
    pub(crate) fn has_pending_truncation(&self) -> bool {
        self.truncation.is_some()
    }

    /// The same text from its start, with the lexer's initial state. `self` must not be advanced afterwards.
    pub(crate) fn restarted(&self) -> Text<'input, 'context> {
        self.context.restart();
        let mut text = Text::new(self.grammar, self.text, self.context);
        if let Some(item) = self.item {
            text.start_item(StreamItem { may_pause: false, ..item });
        }
        match self.prefix {
            Some(prefix) => text.with_prefix(prefix),
            None => text,
        }
    }

    /// Continues at offset `at`, where a driver has stopped or a repair leads.
    #[inline]
    pub(crate) fn move_to(&mut self, at: usize, last_end: usize, empty_run: EmptyRun) {
        self.at = at;
        self.last_end = last_end;
        self.empty_run = empty_run;
        self.empty_tokens.clear();
        self.truncation.take_if(|truncation| truncation.start >= last_end);
        self.report_end();
    }

    /// Like [`Text::move_to`], after `empty_tokens` that follow the token which ends at `last_end`.
    #[inline]
    pub(crate) fn move_past_empty_tokens(&mut self, at: usize, last_end: usize, empty_tokens: &[TokenId]) {
        let has_newline = empty_tokens.contains(&TokenId::NEWLINE) && self.grammar.has_indentation();
        let line_state = if has_newline { LineState::Ended } else { LineState::Continued };
        self.move_to(at, last_end, EmptyRun { at: last_end, len: empty_tokens.len(), line_state });
        self.empty_tokens.extend_from_slice(empty_tokens);
    }

    #[inline(always)]
    pub(crate) fn line_state(&self) -> LineState {
        self.empty_run.line_state(self.last_end)
    }

    /// Returns the text that has been skipped since the last token.
    #[inline]
    pub(crate) fn get_skipped_text(&self) -> SkippedText<'_> {
        let Text { grammar, context, text, last_end, at, .. } = *self;
        SkippedText { grammar, context, text, last_end, next_start: at }
    }

    /// If the next token starts a line that is not at the innermost level, returns how it differs.
    pub(crate) fn find_misaligned_line(&self) -> Option<LevelChange> {
        let starts_line = self.line_state() == LineState::Ended && self.at < self.text.len();
        starts_line.then(|| self.get_skipped_text().find_level_change()).flatten()
    }

    #[inline(always)]
    pub(crate) fn context(&self) -> &'context dyn AnyContext {
        self.context
    }

    #[inline(always)]
    fn has_priority_tokens(&self, engine: &(impl Engine + ?Sized)) -> bool {
        let lexer = &self.grammar.lexer;
        lexer
            .tables
            .priority_tokens
            .get()
            .is_some_and(|priority_tokens| lexer.set(priority_tokens).intersects(engine.candidates()))
    }

    /// Shifts the best match of all tokens, if it is plain and can come next. Returns whether it has.
    #[inline(always)]
    fn try_fast_path(&mut self, engine: &mut impl Engine) -> Result<bool, Interrupt> {
        let (token, start, end) = self.find_best_match(engine);
        self.at = start;
        let outcome = match token {
            Some(token) => engine.try_shift(Lexeme::new(token, start, end))?,
            None => self.try_shift_plain_tie(engine, end)?,
        };
        if outcome == ShiftOutcome::Shifted {
            self.previous_token = token.map(|token| Lexeme::new(token, start, end));
            self.at = end;
            self.last_end = end;
            return Ok(true);
        }
        self.fast_path_start = end;
        Ok(false)
    }

    /// Passes the plain skips. Returns the best match of all tokens after them, if that is plain, and its start and end.
    #[inline(always)]
    fn find_best_match(&mut self, engine: &mut impl Engine) -> (Option<TokenId>, usize, usize) {
        let Grammar { lexer, classifier, .. } = self.grammar;
        let (bytes, mut start) = (self.text.bytes(), self.at);
        loop {
            let (mut best, mut end) = (None, start);
            if let Some(classifier) = classifier {
                let lookahead = classifier.classify(bytes, start);
                engine.skip(classifier.tables.blank_skip.get(), start..lookahead.start);
                (best, start, end) =
                    (classifier.tables.plain_winners.get(lookahead.class.index()), lookahead.start, lookahead.end);
                if let (None, Some(tie)) = (best, classifier.tables.plain_ties.get(lookahead.class.index())) {
                    self.plain_tie = Some(classifier.tables.lists.get(tie));
                    return (None, start, end);
                }
            }
            if best.is_none() {
                let stop = lexer.scan_all_tokens(bytes, start, engine.candidates(), &mut self.memo);
                let state = lexer.tables.state(stop.state);
                (best, end) = (state.plain_winner, stop.at);
                self.plain_tie = state.plain_tie.map(|tie| lexer.tables.lists.get(tie));
            }
            match best {
                Some(skip) if lexer.tables.sets.has(lexer.tables.skips.get(), skip) => engine.skip(skip, start..end),
                _ => return (best, start, end),
            }
            start = end;
        }
    }

    /// Tries to shift the text up to `end` as each token of `plain_tie`, if there is one.
    #[inline(never)]
    fn try_shift_plain_tie(&mut self, engine: &mut dyn Engine, end: usize) -> Result<ShiftOutcome, Interrupt> {
        let Some(tie) = self.plain_tie.take() else { return Ok(ShiftOutcome::Rejected) };
        let candidates = engine.candidates();
        let mut tied = tie.iter().filter(|&token| candidates.contains(token));
        let Some(first) = tied.next() else { return Ok(ShiftOutcome::Rejected) };
        self.tied_tokens.clear();
        self.tied_tokens.extend(tied);
        let lexeme = Lexeme::new(first, self.at, end);
        if self.tied_tokens.is_empty() {
            engine.try_shift(lexeme)
        } else {
            engine.try_shift_tied(lexeme, &self.tied_tokens)
        }
    }

    /// Shifts the next token by the complete rules of token selection. A stream's lexer pauses with `Progress::SyntaxError` and a
    /// recorded wait.
    #[inline(never)]
    fn select_and_shift(&mut self, engine: &mut dyn Engine) -> Result<Progress, Interrupt> {
        self.observe_selections(engine, |_| Ok(()))
    }

    /// [`select_and_shift`](Self::select_and_shift), which calls `observe` before it selects each skip and the token.
    #[inline(always)]
    fn observe_selections(
        &mut self,
        engine: &mut dyn Engine,
        mut observe: impl FnMut(&mut TextSelector) -> Result<(), Interrupt>,
    ) -> Result<Progress, Interrupt> {
        let open_end = self.get_open_end();
        if open_end.is_some_and(|open_end| !open_end.start_selection()) {
            return Ok(Progress::SyntaxError);
        }
        if self.prefix.is_some() && self.end_prefix(engine)? {
            return Ok(Progress::Accepted);
        }
        let candidates = engine.candidates();
        let (has_priority_tokens, line_state) = (self.has_priority_tokens(engine), self.line_state());
        let mut selector = TextSelector {
            grammar: self.grammar,
            context: self.context,
            candidates,
            has_priority_tokens,
            is_speculative: !has_priority_tokens,
            engine,
            memo: &mut self.memo,
            text: self.text,
            last_end: self.last_end,
            at: self.at,
            is_shifted: false,
            truncation_check: TruncationCheck::Disabled,
            end_states: &mut self.end_states,
            tied_tokens: &mut self.tied_tokens,
            open_end,
            line_state,
        };
        let (found, traits) = loop {
            observe(&mut selector)?;
            selector.tied_tokens.clear();
            let may_record = self.truncation.is_none() && self.at >= self.first_truncation_start && !self.is_peeking;
            selector.truncation_check = if may_record { TruncationCheck::NoneFound } else { TruncationCheck::Disabled };
            let selected = match open_end.is_some() && selector.wait_for_patterns()? {
                true => selector.select_decided_newline()?,
                false => selection::select_token(&mut selector)?,
            };
            if selector.may_be_truncated() {
                if open_end.is_some() {
                    return Ok(Progress::SyntaxError);
                }
                self.truncation = selector.find_truncation(selected)?;
            }
            let Some(mut found) = selected else { return Ok(Progress::SyntaxError) };
            let traits = selector.traits(found);
            if traits.has(TokenTraits::EXTEND) {
                let (matched, memo) = (self.at..found.end, &mut selector.memo.assertions);
                match self.grammar.find_extended_end(self.context, found.token, self.text, matched, memo, open_end) {
                    Ok(end) => found.end = end,
                    Err(error) => {
                        self.failed_extension = Some((found.end, error));
                        return Ok(Progress::SyntaxError);
                    }
                }
            }
            if traits.has(TokenTraits::SKIP) {
                selector.engine.skip(found.token, self.at..found.end);
                selector.at = found.end;
                self.at = found.end;
            } else if selector.shift(found)? {
                break (found, traits);
            } else {
                assert!(selector.is_speculative, "an engine has rejected a token that `can_shift` accepted");
                selector.is_speculative = false;
            }
        };
        if traits.has(TokenTraits::INDENTATION) {
            selector.get_skipped_text().update(found.token);
        } else if traits.has(TokenTraits::UPDATE) && !self.is_peeking {
            self.context.update(found.token, self.text, selector.offsets(found));
        }
        if found.token == TokenId::END {
            return Ok(Progress::Accepted);
        }
        if traits.has(TokenTraits::EMPTY) {
            self.count_empty_token(found.token)?;
            // An empty match discards the later ones: their text is lexed again, and may then be a token.
            engine.skip(found.token, self.at..self.at);
        } else {
            self.previous_token = Some(Lexeme::new(found.token, self.at, found.end));
            self.at = found.end;
            self.last_end = found.end;
        }
        Ok(Progress::Shifted)
    }

    fn count_empty_token(&mut self, token: TokenId) -> Result<(), Limit> {
        if self.empty_run.len(self.last_end) == 0 {
            self.empty_tokens.clear();
        }
        if !self.empty_run.grow(self.last_end, self.grammar.limits.depth) {
            return Err(Limit::EmptyTokens);
        }
        self.empty_tokens.push(token);
        if token == TokenId::NEWLINE && self.grammar.has_indentation() {
            self.empty_run.line_state = LineState::Ended;
        }
        self.at = after_token(self.text, self.last_end);
        Ok(())
    }
}

impl<'input> Input<'input> for Text<'input, '_> {
    type Token = ();

    fn grammar(&self) -> &'static Grammar {
        self.grammar
    }

    #[inline(always)]
    fn advance(&mut self, engine: &mut impl Engine) -> Result<Progress, Interrupt> {
        let is_plain = self.at >= self.fast_path_start && self.line_state() != LineState::Ended;
        if is_plain && !self.has_priority_tokens(engine) && self.try_fast_path(engine)? {
            return Ok(Progress::Shifted);
        }
        self.select_and_shift(engine)
    }

    fn create_syntax_error(&mut self, expected: &Expected) -> Error {
        self.build_syntax_error(expected)
    }

    fn position(&self) -> usize {
        self.at
    }

    fn discard(&mut self) -> bool {
        let start = self.at;
        self.at = self.end_of_dropped_text();
        if self.at > start {
            self.last_end = self.at;
        }
        self.at > start
    }

    fn span(&self, start: usize, end: usize) -> Range<usize> {
        start..end
    }

    fn locate(&mut self, span: Range<usize>) -> Location {
        self.lines.locate_span(self.text, span)
    }

    #[inline]
    fn run(&mut self, commands: &mut [Command], run: Run<()>) -> Result<(), Failure> {
        run(&mut Batch::new(commands, &mut VecDeque::new()))
    }

    fn into_source(self) -> Source<'input, ()> {
        Source::Text(self.text, None)
    }

    fn replay(&mut self) -> Replay<'_> {
        Replay::Text(self.restarted())
    }

    fn empty_tokens(&self) -> (&[TokenId], usize) {
        (if self.empty_token_count() == 0 { &[] } else { &self.empty_tokens }, self.last_end)
    }

    fn empty_token_count(&self) -> usize {
        self.empty_run.len(self.last_end)
    }
}

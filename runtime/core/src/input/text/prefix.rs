//! Ends a parse before the input does, after the longest run of tokens that is a sentence. `prefix` and streams share this.
//!
//! That run is known only once the parser stops, and no action may run beyond it. So a first pass records its parse. If the
//! sentence ends where that pass stops, the actions run from the record. Otherwise a second pass finds its end, and a third
//! reads the text as if it ended there.

use super::Text;
use super::boundary::{Boundary, Prefix};
use crate::actions::batch::Run;
use crate::content::Content;
use crate::error::Error;
use crate::input::{Engine, Input, Interrupt, Lexeme, Progress};
use boxwood_tables::TokenId;
use boxwood_tables::selection::ShiftOutcome;
use core::cell::Cell;

/// An engine that records its parse, so that actions can run once the end of the sentence is known.
pub trait PrefixParser {
    fn engine(&mut self) -> &mut impl Engine;

    /// Returns to the initial state, for a text whose parse starts at offset `start`.
    fn restart(&mut self, start: usize);

    /// Reads until the engine stops, or has shifted a token that ends at or after `offset`.
    fn read(&mut self, text: &mut Text, offset: usize) -> Result<Progress, Interrupt>;

    /// Returns the end of the sentence at offset `start` of a stream's `text`, if direct code alone can find it. The parser must
    /// be restarted afterwards.
    fn find_end_directly(&mut self, _text: Content, _start: usize) -> Option<usize> {
        None
    }

    /// Returns whether the record of the parse suffices for [`evaluate`](Self::evaluate).
    fn can_evaluate(&self) -> bool {
        true
    }

    /// Runs the actions of the recorded parse. The engine has accepted `text`.
    fn evaluate(&mut self, text: Text, run: Run<()>) -> Result<(), Error>;

    /// Parses all of `text` from the initial state, and runs the actions.
    fn parse(&mut self, text: Text, run: Run<()>) -> Result<(), Error>;
}

/// The longest sentence that a text starts with.
#[derive(Clone, Copy)]
pub struct Sentence {
    boundary: Boundary,
    /// Whether the first pass has accepted it.
    is_accepted: bool,
}

impl Sentence {
    /// Returns the end of its last token.
    #[inline]
    pub fn end(self) -> usize {
        self.boundary.last_end
    }
}

/// Runs the actions of the longest sentence that `input` starts with, and returns its end. `parser` is new.
#[inline]
pub fn parse_prefix(mut parser: impl PrefixParser, input: Text, run: Run<()>) -> Result<usize, Error> {
    let mut text = input.for_lookahead_pass();
    let progress = parser.read(&mut text, usize::MAX);
    let sentence = text.find_longest_sentence(&mut parser, progress)?;
    text.evaluate_sentence(&mut parser, sentence, run)?;
    Ok(sentence.end())
}

impl<'context> Text<'_, 'context> {
    /// Ends the text after its first sentence, for an entry point none of whose sentences starts a longer one. The parse stores
    /// the end of that sentence in `end`.
    #[inline]
    #[must_use]
    pub fn first_sentence(self, end: &'context Cell<usize>) -> Self {
        self.with_prefix(Prefix::FirstSentence(Some(end)))
    }

    /// Like [`first_sentence`](Self::first_sentence), in place and without storing the end.
    #[inline]
    pub(crate) fn end_at_first_sentence(&mut self) {
        (self.prefix, self.fast_path_start) = (Some(Prefix::FirstSentence(None)), usize::MAX);
    }

    /// Returns the longest sentence, after a first pass of `parser` that has stopped with `progress`.
    #[inline]
    pub fn find_longest_sentence(
        &mut self,
        parser: &mut impl PrefixParser,
        progress: Result<Progress, Interrupt>,
    ) -> Result<Sentence, Error> {
        let result = progress.and_then(|progress| {
            if self.last_end >= self.get_min_end()
                && (progress == Progress::Accepted || self.try_end(parser.engine())?)
            {
                return Ok(Ok(Sentence { boundary: self.boundary(), is_accepted: true }));
            }
            Ok(self.find_earlier_sentence(parser)?.map(|boundary| Sentence { boundary, is_accepted: false }))
        });
        result.unwrap_or_else(|interrupt| Err(self.interrupt_error(interrupt)))
    }

    /// Finds the longest sentence, given that it does not end where the parser has stopped. If there is none, this returns the
    /// syntax error.
    #[cold]
    fn find_earlier_sentence(&mut self, parser: &mut impl PrefixParser) -> Result<Result<Boundary, Error>, Interrupt> {
        // Testing for the end of a sentence can cost as much as a right recursion is deep, and the answer mostly lies near
        // the point where the parser stops. So each pass tests in a window before it, sixteen times as long as the last.
        let (stop, min_end, mut window_len) = (self.last_end, self.get_min_end(), 256usize);
        loop {
            let window_start = stop.saturating_sub(window_len).max(min_end);
            *self = self.restarted().for_lookahead_pass();
            parser.restart(self.get_start());
            parser.read(self, window_start)?;
            match self.find_last_sentence(parser.engine(), window_start)? {
                Some(boundary) => return Ok(Ok(boundary)),
                None if window_start == min_end => return self.syntax_error(parser.engine()).map(Err),
                None => window_len = window_len.saturating_mul(16),
            }
        }
    }

    /// Reads until `engine` stops. Returns the last end of a sentence at or after `window_start`.
    fn find_last_sentence(
        &mut self,
        engine: &mut dyn Engine,
        window_start: usize,
    ) -> Result<Option<Boundary>, Interrupt> {
        let mut last_sentence = None;
        loop {
            if self.last_end >= window_start
                && engine.candidates().contains(TokenId::END)
                && engine.can_shift(TokenId::END, None)? == ShiftOutcome::Shifted
            {
                last_sentence = Some(self.boundary());
            }
            if self.select_and_shift(engine)? != Progress::Shifted {
                return Ok(last_sentence);
            }
        }
    }

    /// Runs the actions of `sentence`, which `parser` has just found.
    #[inline]
    pub(crate) fn evaluate_sentence(
        mut self,
        parser: &mut impl PrefixParser,
        sentence: Sentence,
        run: Run<()>,
    ) -> Result<(), Error> {
        if sentence.is_accepted && parser.can_evaluate() {
            self.at = self.last_end;
            return parser.evaluate(self, run);
        }
        parser.parse(self.restarted_until(sentence), run)
    }

    /// Returns the same text from its start, as if it ended after `sentence`.
    pub fn restarted_until(&self, sentence: Sentence) -> Self {
        self.restarted().with_prefix(Prefix::Until(sentence.boundary))
    }

    /// Turns off the lexer's fast path, which follows tokens that cannot come next, perhaps through all the rest of the text.
    #[inline]
    pub fn for_lookahead_pass(self) -> Self {
        Text { fast_path_start: usize::MAX, ..self }
    }

    #[inline]
    pub(super) fn with_prefix(self, prefix: Prefix<'context>) -> Self {
        Text { prefix: Some(prefix), ..self.for_lookahead_pass() }
    }

    #[inline]
    pub(crate) fn ends_at_first_sentence(&self) -> bool {
        matches!(self.prefix, Some(Prefix::FirstSentence(_)))
    }

    /// Returns the end of the last token that may be shifted, or `usize::MAX`.
    #[inline(always)]
    pub(crate) fn prefix_end(&self) -> usize {
        if let Some(Prefix::Until(boundary)) = self.prefix { boundary.last_end } else { usize::MAX }
    }

    #[inline]
    fn boundary(&self) -> Boundary {
        Boundary { last_end: self.last_end, empty_token_count: self.empty_token_count() }
    }

    /// Tries to shift the end of the input if the prefix may end here. Returns whether it was shifted.
    pub(super) fn end_prefix(&mut self, engine: &mut dyn Engine) -> Result<bool, Interrupt> {
        let may_end = match self.prefix {
            Some(Prefix::Until(boundary)) => boundary == self.boundary(),
            _ => self.last_end >= self.get_min_end(),
        };
        self.report_end();
        Ok(may_end && self.try_end(engine)?)
    }

    /// Tries to shift the end of the input after the last token. Returns whether it was shifted.
    fn try_end(&mut self, engine: &mut dyn Engine) -> Result<bool, Interrupt> {
        if !engine.candidates().contains(TokenId::END) {
            return Ok(false);
        }
        // The position of a limit must not depend on how much skipped text a stream has received.
        let outcome = engine.try_shift(Lexeme::new(TokenId::END, self.at, self.at));
        Ok(outcome.inspect_err(|_| self.at = self.last_end)? == ShiftOutcome::Shifted)
    }

    #[inline(always)]
    pub(super) fn report_end(&self) {
        if let Some(Prefix::FirstSentence(Some(end))) = self.prefix {
            end.set(self.last_end);
        }
    }
}

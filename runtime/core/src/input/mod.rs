//! Feeds text or the user's tokens to any engine, and builds the error where the engine rejects them.
//!
//! Engines see *positions*: byte offsets in text, and token numbers with the user's lexer.

mod engine;
mod expected;
mod text;
mod tokens;

pub use engine::{Engine, Interrupt, Lexeme};
pub(crate) use text::{Candidate, CandidateOutcome, Selection, SelectionLog, TokenObserver};
pub use text::{
    EmptyRun, HOOK_CONTEXT_LEN, LevelChange, LineState, PausedText, PrefixParser, RecordedToken, SkippedText,
    StreamItem, Text, TextMemos, TextSnapshot, may_end_line, parse_prefix,
};
pub use tokens::{MatchSink, Peeked, TokenItem, Tokens, TypedTokenItem};

use crate::actions::batch::{Command, FailedAction, Failure, Run};
use crate::error::{Error, ErrorKind, Expected, Location};
use crate::grammar::Grammar;
use crate::limits::Limit;
use crate::source::Source;
use boxwood_tables::TokenId;
use core::ops::Range;

/// The result of passing one token to an engine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Shifted,
    Accepted,
    SyntaxError,
}

/// An input from its start, without the user's types.
#[allow(clippy::large_enum_variant, reason = "one is made for a whole parse, and only after an error")]
pub enum Replay<'a> {
    Text(Text<'a, 'a>),
    Tokens(tokens::Classified<'a>),
}

/// A sequence of tokens that drives an `Engine`: text with the built-in lexer, or the user's tokens.
pub trait Input<'input> {
    type Token;

    fn grammar(&self) -> &'static Grammar;

    /// Has `engine` shift the next token.
    fn advance(&mut self, engine: &mut impl Engine) -> Result<Progress, Interrupt>;

    /// Creates the error after `Progress::SyntaxError`, given the tokens that can come next.
    fn create_syntax_error(&mut self, expected: &Expected) -> Error;

    fn position(&self) -> usize;

    /// After `Progress::SyntaxError`, drops one token, or one character that starts none. Returns false at the end.
    fn discard(&mut self) -> bool;

    /// The span that users see for the positions `start..end`.
    fn span(&self, start: usize, end: usize) -> Range<usize>;

    fn locate(&mut self, span: Range<usize>) -> Location;

    /// Runs the actions for `commands`, which it may overwrite. Tokens up to here are no longer needed afterwards.
    fn run(&mut self, commands: &mut [Command], run: Run<Self::Token>) -> Result<(), Failure>;

    /// Converts the input into the part that a tree retains.
    fn into_source(self) -> Source<'input, Self::Token>;

    /// Returns the whole input again, from its start. `self` must not be advanced afterwards.
    fn replay(&mut self) -> Replay<'_>;

    /// The empty tokens that the interpreter has shifted since the last token with text, and their position.
    fn empty_tokens(&self) -> (&[TokenId], usize) {
        (&[], 0)
    }

    /// How many empty tokens have been shifted since the last token with text, including by direct code.
    fn empty_token_count(&self) -> usize {
        0
    }

    /// Creates the error after `Progress::SyntaxError`, querying `engine` for the tokens that can come next.
    fn syntax_error(&mut self, engine: &mut dyn Engine) -> Result<Error, Interrupt> {
        let expected = self.expected(engine)?;
        Ok(self.create_syntax_error(&expected))
    }

    /// The tokens that can come next in `engine`.
    fn expected(&self, engine: &mut dyn Engine) -> Result<Expected, Interrupt> {
        let (empty_tokens, position) = self.empty_tokens();
        expected::find_expected(self.grammar(), engine, empty_tokens, position)
    }

    fn locate_position(&mut self, position: usize) -> Location {
        self.locate(self.span(position, position))
    }

    fn limit_error(&mut self, limit: Limit) -> Error {
        Error::limit(limit, self.locate_position(self.position()), self.grammar())
    }

    fn action_error(&mut self, failure: FailedAction) -> Error {
        Error::action(failure.error, failure.span, &mut |span| self.locate(span))
    }

    /// [`advance`](Self::advance), with a syntax error as the inner `Err`. `Ok(true)` means that the parse continues.
    #[inline(always)]
    fn feed(&mut self, engine: &mut impl Engine) -> Result<Result<bool, Error>, Interrupt> {
        Ok(match self.advance(engine)? {
            Progress::Shifted => Ok(true),
            Progress::Accepted => Ok(false),
            Progress::SyntaxError => Err(self.syntax_error(engine)?),
        })
    }

    fn interrupt_error(&mut self, interrupt: Interrupt) -> Error {
        match interrupt {
            Interrupt::Limit(limit) => self.limit_error(limit),
            Interrupt::Ambiguity => {
                let location = self.locate_position(self.position());
                Error::new(
                    ErrorKind::Ambiguous,
                    location,
                    "the input before this position has several derivations".into(),
                )
            }
        }
    }

    /// Feeds all remaining tokens to `engine`.
    #[inline(always)]
    fn feed_all(&mut self, engine: &mut impl Engine) -> Result<(), Error> {
        while self.feed(engine).map_err(|interrupt| self.interrupt_error(interrupt))?? {}
        Ok(())
    }
}

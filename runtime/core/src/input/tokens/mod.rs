//! Tokens from the user's own lexer.

mod cursor;
mod item;

pub use cursor::Peeked;
use item::{ConvertedItem, LexerError};
pub use item::{TokenItem, TypedTokenItem};

use super::{Engine, Input, Interrupt, Lexeme, Progress, Replay};
use crate::actions::batch::{Batch, Command, Failure, Run};
use crate::actions::tokens::resolve_tokens;
use crate::error::{Error, ErrorKind, Expected, Location};
use crate::grammar::Grammar;
use crate::source::{Source, Spans, UserTokens};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use boxwood_tables::selection::ShiftOutcome;
use core::ops::Range;

/// Lists the declarations whose patterns match a token, in order, and returns the token.
type Classify<T> = fn(T, &mut Vec<u32>) -> T;

/// Receives the declarations that a token matches.
pub trait MatchSink {
    /// Records `token`. Generated code calls this as a match guard, which is always false so that the next arm is tried too.
    fn record(&mut self, token: u32) -> bool;
}

impl MatchSink for Vec<u32> {
    #[inline]
    fn record(&mut self, token: u32) -> bool {
        self.push(token);
        false
    }
}

/// The input of a grammar with `#[tokens]`.
pub struct Tokens<T, I> {
    grammar: &'static Grammar,
    lexer: core::iter::Fuse<I>,
    classify: Classify<T>,
    /// The item that has been read and not yet shifted.
    lookahead: Option<(Result<T, LexerError>, Range<usize>)>,
    /// The declarations that `lookahead` matches.
    matches: Vec<u32>,
    spans: Spans,
    /// The last tokens shifted, which no action has received yet.
    pending: Vec<Option<T>>,
}

/// Tokens that are known only by the declarations that they match.
pub type Classified<'a> = Tokens<Vec<u32>, Box<dyn Iterator<Item = ConvertedItem<Vec<u32>>> + 'a>>;

impl<T, I: Iterator<Item: TokenItem<T>>> Tokens<T, I> {
    pub fn new(grammar: &'static Grammar, lexer: impl IntoIterator<IntoIter = I>, classify: Classify<T>) -> Self {
        let lexer = lexer.into_iter().fuse();
        Tokens {
            grammar,
            lexer,
            classify,
            lookahead: None,
            matches: Vec::new(),
            spans: Spans::default(),
            pending: Vec::new(),
        }
    }

    /// Reads an item into `lookahead`, if that is empty. Returns false at the end of the input.
    fn fill_lookahead(&mut self) -> bool {
        if self.lookahead.is_none()
            && let Some(item) = self.lexer.next()
        {
            self.set_lookahead(item.split());
        }
        self.lookahead.is_some()
    }

    fn set_lookahead(&mut self, (token, span): (Result<T, LexerError>, Range<usize>)) {
        self.matches.clear();
        self.lookahead = Some((token.map(|token| (self.classify)(token, &mut self.matches)), span));
    }

    /// Drops the pending tokens. All commands must have run.
    pub(crate) fn clear_pending(&mut self) {
        self.pending.clear();
    }

    /// Returns the declarations that the next item matches, or `None` at the end of the input.
    #[inline]
    pub(crate) fn peek_declarations(&mut self) -> Option<&[u32]> {
        self.fill_lookahead().then_some(&self.matches)
    }

    /// Consumes the lookahead as `declaration`. Returns false if there is none.
    pub(crate) fn consume_lookahead(&mut self, declaration: TokenId) -> bool {
        let Some((token, span)) = self.lookahead.take() else { return false };
        self.pending.push(token.ok());
        self.spans.push(declaration, span);
        true
    }
}

impl<'input, T, I: Iterator<Item: TokenItem<T>>> Input<'input> for Tokens<T, I> {
    type Token = T;

    fn grammar(&self) -> &'static Grammar {
        self.grammar
    }

    fn advance(&mut self, engine: &mut impl Engine) -> Result<Progress, Interrupt> {
        let position = self.spans.len();
        if !self.fill_lookahead() {
            let is_shifted = engine.try_shift(Lexeme::new(TokenId::END, position, position))? == ShiftOutcome::Shifted;
            return Ok(if is_shifted { Progress::Accepted } else { Progress::SyntaxError });
        }
        for index in 0..self.matches.len() {
            match engine.try_shift(Lexeme::new(TokenId(self.matches[index]), position, position + 1))? {
                ShiftOutcome::Shifted => {
                    self.consume_lookahead(TokenId(self.matches[index]));
                    return Ok(Progress::Shifted);
                }
                ShiftOutcome::NonassocError => break,
                ShiftOutcome::Rejected => {}
            }
        }
        Ok(Progress::SyntaxError)
    }

    fn create_syntax_error(&mut self, expected: &Expected) -> Error {
        let found = match (&self.lookahead, self.matches.first()) {
            (None, _) => "end of input".into(),
            (Some((Err(error), _)), _) => error.describe(),
            (_, Some(&token)) => self.grammar.token_display(TokenId(token)).into(),
            (_, None) => String::from("a token that the grammar does not declare"),
        };
        let (kind, span) = match &self.lookahead {
            Some((_, span)) => (ErrorKind::UnexpectedToken, span.clone()),
            None => (ErrorKind::UnexpectedEnd, self.spans.of(self.spans.len(), self.spans.len())),
        };
        let mut error = Error::syntax(kind, self.spans.locate(span), self.grammar, expected, &found);
        if let Some((Err(LexerError::Typed(source)), _)) = &self.lookahead {
            error.set_lexer_error(source.clone());
        }
        error
    }

    fn position(&self) -> usize {
        self.spans.len()
    }

    fn discard(&mut self) -> bool {
        self.consume_lookahead(TokenId::ERROR)
    }

    fn span(&self, start: usize, end: usize) -> Range<usize> {
        self.spans.of(start, end)
    }

    fn locate(&mut self, span: Range<usize>) -> Location {
        self.spans.locate(span)
    }

    fn run(&mut self, commands: &mut [Command], run: Run<T>) -> Result<(), Failure> {
        let first_pending = self.spans.len() - self.pending.len();
        let mut tokens = resolve_tokens(self.grammar, commands, &self.spans, |position| {
            self.pending[position - first_pending].take()
        });
        self.pending.clear();
        run(&mut Batch::new(commands, &mut tokens))
    }

    fn replay(&mut self) -> Replay<'_> {
        let shifted = (0..self.spans.len()).map(|position| self.spans.get(position));
        let shifted = shifted.map(|(token, span)| ConvertedItem(Ok(alloc::vec![token.0]), span));
        let classify = self.classify;
        let rest = self.lookahead.take().into_iter().chain(self.lexer.by_ref().map(TokenItem::split));
        let rest = rest.map(move |(token, span)| {
            let mut matches = Vec::new();
            ConvertedItem(token.map(|token| drop(classify(token, &mut matches))).map(|()| matches), span)
        });
        let items: Box<dyn Iterator<Item = ConvertedItem<Vec<u32>>>> = Box::new(shifted.chain(rest));
        Replay::Tokens(Tokens::new(self.grammar, items, |known, matches| {
            matches.extend(&known);
            known
        }))
    }

    fn into_source(self) -> Source<'input, T> {
        Source::Tokens(Arc::new(UserTokens { tokens: self.pending.into_iter().flatten().collect(), spans: self.spans }))
    }
}

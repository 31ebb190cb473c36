//! The item types that the user's lexer may yield.

use crate::error::ActionError;
use alloc::format;
use alloc::string::String;
use alloc::sync::Arc;
use core::error::Error;
use core::fmt::Debug;
use core::ops::Range;

/// An `Err` item of the user's lexer.
pub enum LexerError {
    /// The error's `Debug` text, if the header does not declare its type.
    Untyped(String),
    /// The error itself, under `#[tokens(Token, error = E)]`.
    Typed(Arc<dyn Error + Send + Sync>),
}

impl LexerError {
    /// What follows "found" in the message of the syntax error.
    pub fn describe(&self) -> String {
        match self {
            LexerError::Untyped(text) if text == "()" => "an invalid token".into(),
            LexerError::Untyped(text) => format!("an invalid token: {text}"),
            LexerError::Typed(error) => format!("an invalid token: {error}"),
        }
    }
}

/// An item of a lexer for `#[tokens(T)]`.
#[diagnostic::on_unimplemented(
    message = "a lexer for this grammar cannot yield `{Self}`",
    label = "each item must be `({T}, Range<usize>)` or `(Result<{T}, E>, Range<usize>)` with `E: Debug`",
    note = "on a `logos` lexer, call `.spanned()`"
)]
/// An item of the user's iterator, which splits into a token and its span, or an error.
pub trait TokenItem<T> {
    fn split(self) -> (Result<T, LexerError>, Range<usize>);
}

impl<T> TokenItem<T> for (T, Range<usize>) {
    fn split(self) -> (Result<T, LexerError>, Range<usize>) {
        (Ok(self.0), self.1)
    }
}

impl<T, E: Debug> TokenItem<T> for (Result<T, E>, Range<usize>) {
    fn split(self) -> (Result<T, LexerError>, Range<usize>) {
        (self.0.map_err(|error| LexerError::Untyped(format!("{error:?}"))), self.1)
    }
}

#[diagnostic::do_not_recommend]
impl<T, Item: TokenItem<T> + Clone> TokenItem<T> for &Item {
    fn split(self) -> (Result<T, LexerError>, Range<usize>) {
        self.clone().split()
    }
}

/// An item whose error has been converted already.
pub struct ConvertedItem<T>(pub Result<T, LexerError>, pub Range<usize>);

impl<T> TokenItem<T> for ConvertedItem<T> {
    fn split(self) -> (Result<T, LexerError>, Range<usize>) {
        (self.0, self.1)
    }
}

/// An item of a lexer for `#[tokens(T, error = E)]`.
#[diagnostic::on_unimplemented(
    message = "a lexer for this grammar cannot yield `{Self}`",
    label = "each item must be `({T}, Range<usize>)` or `(Result<{T}, {E}>, Range<usize>)`",
    note = "on a `logos` lexer, call `.spanned()`"
)]
pub trait TypedTokenItem<T, E> {
    fn into_parts(self) -> (Result<T, E>, Range<usize>);

    fn convert(self) -> ConvertedItem<T>
    where
        Self: Sized,
        E: Into<ActionError>,
    {
        let (token, span) = self.into_parts();
        ConvertedItem(token.map_err(|error| LexerError::Typed(error.into().into())), span)
    }
}

impl<T, E> TypedTokenItem<T, E> for (T, Range<usize>) {
    fn into_parts(self) -> (Result<T, E>, Range<usize>) {
        (Ok(self.0), self.1)
    }
}

impl<T, E> TypedTokenItem<T, E> for (Result<T, E>, Range<usize>) {
    fn into_parts(self) -> (Result<T, E>, Range<usize>) {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T, E, Item: TypedTokenItem<T, E> + Clone> TypedTokenItem<T, E> for &Item {
    fn into_parts(self) -> (Result<T, E>, Range<usize>) {
        self.clone().into_parts()
    }
}

//! The part of the input that a tree or a forest retains: the text, the user's tokens, or the labels of a path.

mod skips;
mod spans;

pub use skips::SkipQueue;
pub use spans::Spans;

use crate::content::Content;
use crate::error::{Error, LineCounter, Location};
use crate::grammar::Grammar;
use crate::limits::Limit;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

/// The input that a tree or a forest was built from.
pub enum Source<'input, T> {
    /// With the matches of the skips that have actions, if there are any.
    Text(Content<'input>, Option<Arc<SkipQueue>>),
    Tokens(Arc<UserTokens<T>>),
    /// The labels of a path's edges.
    Labels(Arc<[&'input str]>),
}

/// The user's tokens, by position.
pub struct UserTokens<T> {
    pub tokens: Vec<T>,
    pub spans: Spans,
}

impl<T> Source<'_, T> {
    #[inline]
    pub fn with_skips(self, skips: SkipQueue) -> Self {
        match self {
            Source::Text(text, _) if !skips.is_empty() => Source::Text(text, Some(Arc::new(skips))),
            _ => self,
        }
    }

    pub fn locate(&self, span: Range<usize>) -> Location {
        match self {
            Source::Text(text, _) => LineCounter::default().locate_span(*text, span),
            Source::Tokens(user_tokens) => user_tokens.spans.locate(span),
            Source::Labels(_) => Location { span, ..Location::default() },
        }
    }

    pub fn limit_error(&self, limit: Limit, position: usize, grammar: &Grammar) -> Error {
        Error::limit(limit, self.locate(Leaves::of(self).span(position..position)), grammar)
    }
}

impl<T> Clone for Source<'_, T> {
    fn clone(&self) -> Self {
        match self {
            Source::Text(text, skips) => Source::Text(*text, skips.clone()),
            Source::Tokens(user_tokens) => Source::Tokens(user_tokens.clone()),
            Source::Labels(labels) => Source::Labels(labels.clone()),
        }
    }
}

/// A `Source` without the type of the user's tokens, for the nodes of trees and forests.
#[derive(Clone, Copy)]
pub enum Leaves<'a> {
    Text(Content<'a>),
    Spans(&'a Spans),
    Labels(&'a [&'a str]),
}

impl<'a> Leaves<'a> {
    pub fn of<T>(source: &'a Source<'_, T>) -> Leaves<'a> {
        match source {
            Source::Text(text, _) => Leaves::Text(*text),
            Source::Tokens(user_tokens) => Leaves::Spans(&user_tokens.spans),
            Source::Labels(labels) => Leaves::Labels(labels),
        }
    }

    /// Converts engine positions to the span that users see.
    pub fn span(self, positions: Range<usize>) -> Range<usize> {
        if let Leaves::Spans(spans) = self { spans.of(positions.start, positions.end) } else { positions }
    }

    /// The text at `positions`. On a path, only a token has text.
    pub fn content(self, positions: Range<usize>, is_token: bool) -> Option<Content<'a>> {
        match self {
            Leaves::Text(Content::Text(text)) => text.get(positions).map(Content::Text),
            Leaves::Text(Content::Bytes(bytes)) => bytes.get(positions).map(Content::Bytes),
            Leaves::Spans(_) => None,
            Leaves::Labels(labels) => is_token.then(|| Content::Text(labels[positions.start])),
        }
    }
}

//! [`Edit`], one text replacement.

use super::quote::excerpt;
use alloc::format;
use alloc::string::String;
use core::ops::Range;

/// One change of the input, as in [`Error::repair`](crate::Error::repair): `text` replaces the text at `span`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    span: Range<usize>,
    text: String,
    /// If `text` has a placeholder, the names of its tokens for the help message.
    description: Option<String>,
}

impl Edit {
    /// An edit that replaces the bytes at `span` with `text`.
    pub fn new(span: Range<usize>, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into(), description: None }
    }

    /// Describes the edit without the source text, if it replaces `error_span` or inserts at one of its ends.
    pub(super) fn describe_relative_to(&self, error_span: &Range<usize>) -> Option<String> {
        let (span, inserted) = (&self.span, self.description.clone().unwrap_or_else(|| excerpt(self.text())));
        Some(match span.is_empty() {
            true if span.start == error_span.start => format!("insert {inserted}"),
            true if span.start == error_span.end => format!("insert {inserted} after this"),
            _ if span != error_span => return None,
            _ if self.text.is_empty() => "remove this".into(),
            _ => format!("replace this with {inserted}"),
        })
    }

    pub(crate) fn with_description(self, description: Option<String>) -> Edit {
        Edit { description, ..self }
    }

    pub(crate) fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    pub(crate) fn set_span(&mut self, span: Range<usize>) {
        self.span = span;
    }

    /// The range to remove, in bytes of the original input. It is empty for an insertion.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The replacement text, with any spaces that keep tokens apart.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the text has the placeholder of a pattern token, such as `1` for a number, which the user should replace.
    pub fn is_placeholder(&self) -> bool {
        self.description.is_some()
    }
}

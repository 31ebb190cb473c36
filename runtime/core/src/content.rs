//! The input of the built-in lexer: text, or under `#[bytes]` arbitrary bytes.

use core::ops::{Index, Range};

/// A borrowed input of either kind. It is an enum so that the lexer and the drivers are compiled only once.
#[derive(Clone, Copy)]
pub enum Content<'a> {
    Text(&'a str),
    Bytes(&'a [u8]),
}

impl<'a, T: Encoding + ?Sized> From<&'a T> for Content<'a> {
    #[inline(always)]
    fn from(input: &'a T) -> Self {
        input.content()
    }
}

impl<'a> Content<'a> {
    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        match self {
            Content::Text(text) => text.as_bytes(),
            Content::Bytes(bytes) => bytes,
        }
    }

    #[inline(always)]
    pub(crate) fn text(self) -> Option<&'a str> {
        if let Content::Text(text) = self { Some(text) } else { None }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        self.bytes().len()
    }

    /// The offset at which lexing starts: after the byte-order mark, which only text can have.
    #[inline(always)]
    pub(crate) fn start(self) -> usize {
        if self.text().is_some_and(|text| text.starts_with('\u{feff}')) { '\u{feff}'.len_utf8() } else { 0 }
    }

    /// Whether a character starts at `at`, or the input ends there. Among bytes, each counts as a character.
    #[inline(always)]
    pub(crate) fn is_char_boundary(self, at: usize) -> bool {
        match self {
            Content::Text(text) => text.is_char_boundary(at),
            Content::Bytes(bytes) => at <= bytes.len(),
        }
    }

    /// The end of the character that starts at `at`, or `at` if the input ends there.
    pub(crate) fn char_end(self, at: usize) -> usize {
        (at + 1..=self.len()).find(|&end| self.is_char_boundary(end)).unwrap_or(at)
    }

    /// The greatest offset, at most `at`, where a character starts or the input ends.
    pub(crate) fn floor_char_boundary(self, at: usize) -> usize {
        self.text().map_or(at.min(self.len()), |text| text.floor_char_boundary(at))
    }

    pub(crate) fn part(self, span: Range<usize>) -> Content<'a> {
        match self {
            Content::Text(text) => Content::Text(&text[span]),
            Content::Bytes(bytes) => Content::Bytes(&bytes[span]),
        }
    }
}

/// `str` or `[u8]`: the input, as generated code and the user's functions see it.
pub trait Encoding: Index<Range<usize>, Output = Self> {
    fn content(&self) -> Content<'_>;
    /// The inverse of `content`. A grammar only ever receives its own kind.
    fn of(content: Content<'_>) -> &Self;
    fn part(&self, span: Range<usize>) -> Option<&Self>;
}

impl Encoding for str {
    #[inline(always)]
    fn content(&self) -> Content<'_> {
        Content::Text(self)
    }

    #[inline(always)]
    fn of(content: Content<'_>) -> &str {
        content.text().unwrap_or_default()
    }

    #[inline(always)]
    fn part(&self, span: Range<usize>) -> Option<&str> {
        self.get(span)
    }
}

impl Encoding for [u8] {
    #[inline(always)]
    fn content(&self) -> Content<'_> {
        Content::Bytes(self)
    }

    #[inline(always)]
    fn of(content: Content<'_>) -> &[u8] {
        content.bytes()
    }

    #[inline(always)]
    fn part(&self, span: Range<usize>) -> Option<&[u8]> {
        self.get(span)
    }
}

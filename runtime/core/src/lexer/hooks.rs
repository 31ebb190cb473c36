//! The *hooks*: the user's guards, extensions and updates, which the lexer calls.

use crate::content::{Content, Encoding};
use core::fmt;
use core::sync::atomic::{AtomicUsize, Ordering};

/// A token's match and the text around it, as `#[when]` and `#[update]` see them. Under `#[bytes]`, `T` is `[u8]`.
///
/// ```
/// boxwood::grammar! {
///     mod ranges;
///     token INT = r"[0-9]+";
///     #[when(|m| m.peek(1) != ".")]
///     token FLOAT = r"[0-9]+\.[0-9]*";
///     pub value = FLOAT | INT ".." INT;
/// }
///
/// assert!(ranges::value("1.").is_ok() && ranges::value("1..2").is_ok());
/// ```
pub struct Match<'input, T: ?Sized = str> {
    input: &'input T,
    offsets: MatchOffsets,
    /// The offset up to which the hook has asked for text, or `usize::MAX` after `rest`. It is atomic only so that a
    /// `Match` is `Send` and `Sync`.
    lookahead_end: &'input AtomicUsize,
}

impl<T: ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: ?Sized> Copy for Match<'_, T> {}

/// The position of a match in the input, in bytes.
#[derive(Clone, Copy)]
pub struct MatchOffsets {
    /// The end of the last token with text, or 0.
    pub last_end: usize,
    pub start: usize,
    pub end: usize,
}

impl<'input, T: Encoding + ?Sized> Match<'input, T> {
    /// The text that has matched. A guard sees it before `#[extend]`, and an update after.
    #[inline]
    pub fn text(&self) -> &'input T {
        &self.input[self.offsets.start..self.offsets.end]
    }

    /// The text between the last token, or the byte-order mark, and the match.
    #[inline]
    pub fn skipped(&self) -> &'input T {
        &self.input[after_token(self.input, self.offsets.last_end)..self.offsets.start]
    }

    /// The next `len` bytes after the match, or fewer at the end of the input, rounded down to a character boundary.
    ///
    /// Unlike [`rest`](Match::rest), it tells a [`Document`](crate::Document) how far the hook has looked, so edits
    /// further on need not call the hook again.
    #[inline]
    pub fn peek(&self, len: usize) -> &'input T {
        let end = self.offsets.end.saturating_add(len);
        self.lookahead_end.store(end.max(self.lookahead_end.load(Ordering::Relaxed)), Ordering::Relaxed);
        &self.input[self.offsets.end..self.input.content().floor_char_boundary(end)]
    }

    /// All the input after the match. Prefer [`peek`](Match::peek) in a grammar with `#[lossless]`.
    #[inline]
    pub fn rest(&self) -> &'input T {
        self.lookahead_end.store(usize::MAX, Ordering::Relaxed);
        &self.input[self.offsets.end..self.input.content().len()]
    }

    /// Whether no token with text precedes the match.
    #[inline]
    pub fn is_first_token(&self) -> bool {
        self.offsets.last_end == 0
    }
}

impl<T: Encoding + fmt::Debug + ?Sized> fmt::Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match").field("skipped", &self.skipped()).field("text", &self.text()).finish_non_exhaustive()
    }
}

/// Returns the offset at which lexing starts, given that the last token has ended at `last_end`.
#[inline(always)]
pub fn after_token<'a>(text: impl Into<Content<'a>>, last_end: usize) -> usize {
    if last_end == 0 { text.into().start() } else { last_end }
}

/// Why an `#[extend]` function gives its token no end.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum ExtensionError {
    /// The function returned `None`, or a length that ends inside a character.
    Malformed,
    /// The function returned a length past the end of the input.
    Truncated,
}

/// A grammar's hooks, by the number of their token. Generated code implements this.
#[doc(hidden)]
pub trait Hooks {
    type State: Clone + PartialEq;
    type Text: Encoding + ?Sized;

    /// The sorted numbers of the tokens whose guard cannot see the state change.
    const STATELESS_GUARDS: &'static [u32] = &[];
    /// The sorted numbers of the tokens whose extension cannot see the state change.
    const STATELESS_EXTENSIONS: &'static [u32] = &[];
    /// The sorted numbers of the tokens whose extension ignores its parameter `rest`.
    const LOCAL_EXTENSIONS: &'static [u32] = &[];

    fn guard(token: u32, found: Match<'_, Self::Text>, state: &Self::State) -> bool;
    fn extend(token: u32, matched: &Self::Text, rest: &Self::Text, state: &Self::State) -> Option<usize>;
    fn update(token: u32, found: Match<'_, Self::Text>, state: &mut Self::State);

    /// Under `#[indentation]`, returns the indentation of the innermost level.
    fn get_innermost_level(_state: &Self::State) -> &[u8] {
        &[]
    }
}

/// The lexer's state, with its hooks. Direct code calls them with constant tokens, which leaves only the user's code.
pub struct Hooked<H: Hooks>(pub(super) H::State);

#[doc(hidden)]
impl<H: Hooks> Hooked<H> {
    #[inline(always)]
    pub fn guard<'a>(
        &self,
        token: u32,
        input: impl Into<Content<'a>>,
        last_end: usize,
        start: usize,
        end: usize,
    ) -> bool {
        self.trace_guard(token, input.into(), MatchOffsets { last_end, start, end }).0
    }

    /// Returns the guard's result, and the offset up to which it has asked for text.
    #[inline(always)]
    pub(super) fn trace_guard(&self, token: u32, input: Content, offsets: MatchOffsets) -> (bool, usize) {
        let lookahead_end = AtomicUsize::new(0);
        let holds =
            H::guard(token, Match { input: H::Text::of(input), offsets, lookahead_end: &lookahead_end }, &self.0);
        (holds, lookahead_end.into_inner())
    }

    /// Returns the end of the token, given that its pattern has matched `start..end`.
    #[inline(always)]
    pub fn extend<'a>(
        &self,
        token: u32,
        input: impl Into<Content<'a>>,
        start: usize,
        end: usize,
    ) -> Result<usize, ExtensionError> {
        let input = H::Text::of(input.into());
        let rest = &input[end..input.content().len()];
        match self.extension_len(token, input, start, end) {
            Some(len) if len > rest.content().len() => Err(ExtensionError::Truncated),
            Some(len) if rest.content().is_char_boundary(len) => Ok(end + len),
            _ => Err(ExtensionError::Malformed),
        }
    }

    /// Calls the `#[extend]` function of the token whose pattern has matched `start..end`.
    #[inline(always)]
    pub(super) fn extension_len(&self, token: u32, input: &H::Text, start: usize, end: usize) -> Option<usize> {
        H::extend(token, &input[start..end], &input[end..input.content().len()], &self.0)
    }

    #[inline(always)]
    pub fn update<'a>(&mut self, token: u32, input: impl Into<Content<'a>>, last_end: usize, start: usize, end: usize) {
        self.trace_update(token, input.into(), MatchOffsets { last_end, start, end });
    }

    /// Runs the update, and returns the offset up to which it has asked for text.
    #[inline(always)]
    pub(super) fn trace_update(&mut self, token: u32, input: Content, offsets: MatchOffsets) -> usize {
        let lookahead_end = AtomicUsize::new(0);
        H::update(token, Match { input: H::Text::of(input), offsets, lookahead_end: &lookahead_end }, &mut self.0);
        lookahead_end.into_inner()
    }
}

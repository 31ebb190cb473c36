//! The *open end* of a stream: the end of a text that more input may follow. A lexer that cannot decide a token before that end
//! records a [`Wait`], which tells when another attempt can succeed.

use super::assertions::AssertionCursor;
use super::context::{AnyContext, StateCopyId};
use super::dfa::{DfaCursor, Lexer};
use super::hooks::{ExtensionError, MatchOffsets};
use super::memo::AssertionMemo;
use super::nesting::NestedScan;
use super::shared_state::TracingContext;
use crate::content::Content;
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use boxwood_tables::{TokenId, TokenSet};
use core::cell::{Cell, RefCell};

/// The reason why the lexer needs more input.
pub enum Wait {
    /// The text must have this length in bytes.
    Length(usize),
    /// The DFA is at `cursor`, and more input could let one of `tokens`, the bytes of a `TokenSet`, match. If that state
    /// has a test, `assertion` is the run that will decide it.
    Scan { cursor: DfaCursor, assertion: Option<AssertionCursor>, tokens: Vec<u8> },
    /// This `Scan` of skips, which also ends once a match has a new line break. That may decide the `NEWLINE` of
    /// `#[indentation]`.
    LineBreak(Box<Wait>),
    /// A token with `#[nested]` is not closed.
    Closer(Box<NestedScan>),
    /// The extension of `token`, whose pattern has matched `start..end`, has no final result.
    Extension { token: TokenId, start: usize, end: usize },
    /// A hook of this token has called `rest()`.
    EndOfInput(TokenId),
}

impl Wait {
    /// Returns the wait for a scan of `text` from `cursor`, if more input could change whether one of `tokens` matches.
    pub fn for_scan(
        lexer: &Lexer,
        text: &[u8],
        mut cursor: DfaCursor,
        tokens: TokenSet,
        memo: &mut AssertionMemo,
    ) -> Option<Wait> {
        let mut assertion = None;
        advance_scan(lexer, text, &mut cursor, &mut assertion, tokens, memo).then(|| Wait::Scan {
            cursor,
            assertion,
            tokens: tokens.bytes().to_vec(),
        })
    }

    /// Returns whether the wait persists now that `text` has grown. A scan reads only the new bytes.
    pub fn persists(&mut self, lexer: &Lexer, text: Content, context: &impl TracingContext) -> bool {
        let memo = &mut AssertionMemo::default();
        match self {
            Wait::Length(len) => text.len() < *len,
            Wait::Scan { cursor, assertion, tokens } => {
                assertion.as_mut().is_some_and(|it| it.run(&lexer.tables, text.bytes(), usize::MAX).is_none())
                    || advance_scan(lexer, text.bytes(), cursor, assertion, TokenSet::new(tokens), memo)
            }
            Wait::LineBreak(scan) => {
                let start = scan.get_cursor().map_or(0, |cursor| cursor.at);
                let has_line_break = |end| text.bytes()[start..end].iter().any(|byte| matches!(byte, b'\n' | b'\r'));
                scan.persists(lexer, text, context)
                    && !scan.get_cursor().is_some_and(|it| has_line_break(it.at) && !lexer.accepted(it).is_empty())
            }
            Wait::Closer(scan) => scan.run(&lexer.tables, text.bytes(), memo).is_none(),
            Wait::Extension { token, start, end } => find_final_end(context, *token, text, *start, *end).is_none(),
            Wait::EndOfInput(_) => true,
        }
    }

    fn get_cursor(&self) -> Option<DfaCursor> {
        if let Wait::Scan { cursor, .. } = self { Some(*cursor) } else { None }
    }

    /// Returns the wait of a hook of `token` that has asked for the text up to `lookahead_end`, if `text` is shorter.
    fn for_hook(token: TokenId, text: Content, lookahead_end: usize) -> Option<Wait> {
        match lookahead_end {
            usize::MAX => Some(Wait::EndOfInput(token)),
            _ => (lookahead_end > text.len()).then_some(Wait::Length(lookahead_end)),
        }
    }
}

/// Advances the fields of a [`Wait::Scan`]. Returns whether more input could change the scan's result.
fn advance_scan(
    lexer: &Lexer,
    text: &[u8],
    cursor: &mut DfaCursor,
    assertion: &mut Option<AssertionCursor>,
    tokens: TokenSet,
    memo: &mut AssertionMemo,
) -> bool {
    *cursor = lexer.run_while_decided(text, *cursor, tokens, memo);
    *assertion =
        lexer.get_test(cursor.state).map(|it| AssertionCursor::start(&lexer.tables, it.assertion, text, cursor.at));
    assertion.is_some() || cursor.at == text.len() && lexer.has_live_successor(*cursor, tokens)
}

/// Runs the extension of `token` on its match `start..end`. Returns the token's end, unless more input could change it.
fn find_final_end(
    context: &impl TracingContext,
    token: TokenId,
    text: Content,
    start: usize,
    end: usize,
) -> Option<usize> {
    let extended_end = context.extend(token, text, start, end).ok()?;
    // The result may depend on the byte after the token. It does not if it is the same without the token's last character.
    let is_final = extended_end < text.len() || context.extension_dependencies(token).lookahead_end == 0 || {
        let shorter = text.part(0..text.floor_char_boundary(text.len() - 1));
        shorter.len() >= end && context.extension_len(token, shorter, start, end) == Some(extended_end - end)
    };
    is_final.then_some(extended_end)
}

/// What the lexer and the hooks of a stream have recorded about the open end.
#[derive(Default)]
pub struct OpenEnd {
    wait: RefCell<Option<Wait>>,
    /// The updates of shifted tokens that have not run, oldest first. The first has asked for text beyond the end.
    deferred_updates: RefCell<VecDeque<(TokenId, MatchOffsets)>>,
    /// Whether the state is copied before each update, so that the update can be undone. False until one has been deferred.
    copies_state: Cell<bool>,
    /// Whether a deferred update has changed the state, so that the item must be parsed again.
    is_state_invalid: Cell<bool>,
    /// Whether an update has run since the start of the item.
    has_updated: Cell<bool>,
}

impl OpenEnd {
    #[inline]
    pub fn is_waiting(&self) -> bool {
        self.wait.borrow().is_some()
    }

    /// Records `wait`, unless another one is recorded.
    pub fn set_wait(&self, wait: Wait) {
        self.wait.borrow_mut().get_or_insert(wait);
    }

    #[inline]
    pub fn take_wait(&self) -> Option<Wait> {
        self.wait.take()
    }

    /// Forgets a wait from the driver, whose token is selected again. Returns false if a deferred update prevents that.
    #[inline]
    pub fn start_selection(&self) -> bool {
        let can_select = !self.has_deferred_updates();
        self.wait.borrow_mut().take_if(|_| can_select);
        can_select
    }

    #[inline]
    pub fn has_deferred_updates(&self) -> bool {
        !self.deferred_updates.borrow().is_empty()
    }

    #[inline]
    pub fn is_state_invalid(&self) -> bool {
        self.is_state_invalid.get()
    }

    /// Forgets the current item. Returns whether it has changed the lexer's state.
    #[inline]
    pub fn reset(&mut self) -> bool {
        *self.wait.get_mut() = None;
        self.deferred_updates.get_mut().clear();
        self.is_state_invalid.set(false);
        self.has_updated.take()
    }
}

/// A context whose hooks record a [`Wait`] if their result depends on missing input. That result is then meaningless.
pub struct StreamContext<'a, C> {
    pub inner: &'a C,
    pub open_end: &'a OpenEnd,
    /// False once no more input can follow.
    pub is_open: bool,
}

impl<C: TracingContext> StreamContext<'_, C> {
    /// Runs the deferred updates, up to the first that still needs more input.
    #[inline]
    pub fn run_deferred_updates(&self, text: Content) {
        let updates = &mut *self.open_end.deferred_updates.borrow_mut();
        while updates.pop_front_if(|&mut (token, offsets)| self.try_update(token, text, offsets)).is_some() {}
    }

    /// Runs an update. Returns false if it has asked for missing input.
    fn try_update(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> bool {
        let StreamContext { inner, open_end, is_open } = *self;
        open_end.has_updated.set(true);
        let copy = open_end.copies_state.get().then(|| inner.save());
        let lookahead_end = inner.trace_update(token, text, offsets).lookahead_end;
        let wait = Wait::for_hook(token, text, lookahead_end).filter(|_| is_open);
        let is_decided = wait.map(|wait| open_end.set_wait(wait)).is_none();
        match copy {
            _ if is_decided => {}
            Some(copy) => inner.restore(copy),
            None => {
                open_end.copies_state.set(true);
                open_end.is_state_invalid.set(true);
            }
        }
        inner.forget_copies();
        is_decided
    }
}

impl<C: TracingContext> AnyContext for StreamContext<'_, C> {
    fn guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> bool {
        if self.open_end.has_deferred_updates() {
            return false;
        }
        let (holds, dependencies) = self.inner.trace_guard(token, text, offsets);
        if let Some(wait) = Wait::for_hook(token, text, dependencies.lookahead_end).filter(|_| self.is_open) {
            self.open_end.set_wait(wait);
        }
        holds
    }

    fn extend(&self, token: TokenId, text: Content, start: usize, end: usize) -> Result<usize, ExtensionError> {
        if !self.is_open {
            return self.inner.extend(token, text, start, end);
        }
        if self.open_end.has_deferred_updates() {
            return Err(ExtensionError::Truncated);
        }
        find_final_end(self.inner, token, text, start, end).ok_or_else(|| {
            self.open_end.set_wait(Wait::Extension { token, start, end });
            ExtensionError::Truncated
        })
    }

    fn update(&self, token: TokenId, text: Content, offsets: MatchOffsets) {
        if self.open_end.has_deferred_updates() || !self.try_update(token, text, offsets) {
            self.open_end.deferred_updates.borrow_mut().push_back((token, offsets));
        }
    }

    fn restart(&self) {
        self.open_end.take_wait();
        self.inner.restart();
    }

    fn save(&self) -> StateCopyId {
        self.inner.save()
    }

    fn restore(&self, copy: StateCopyId) {
        self.inner.restore(copy);
    }

    fn equals(&self, copy: StateCopyId) -> bool {
        self.inner.equals(copy)
    }

    fn forget_copies_after(&self, copy: StateCopyId) {
        self.inner.forget_copies_after(copy);
    }

    fn forget_copies(&self) {
        self.inner.forget_copies();
    }
}

//! Records the hook calls of a document's parse, so that they can be run again without parsing.
//!
//! Hooks are pure, and their results are all that the parser learns from them. So a part of a parse is still valid
//! after an edit if its calls give the same results. Two kinds of call are recorded:
//!
//! - An *unbounded* call, which has used `Match::rest` or is an extension, may depend on any later text.
//! - A call that reads or updates the lexer's state. Replaying the updates rebuilds a state of which there is no copy.
//!
//! Any other call has only used `Match::peek`, and counts towards the lookahead of its segment, as in Lezer.

use crate::content::Content;
use crate::hash::Set;
use crate::lexer::{AnyContext, Dependencies, DocumentContext, ExtensionError, MatchOffsets, StateCopyId};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::cell::RefCell;

/// The kind of a hook, with its result.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum HookResult {
    Guard(bool),
    /// The number of bytes that the extension has added.
    Extension(u32),
    FailedExtension(ExtensionError),
    Update,
}

impl HookResult {
    /// `end` is the end of the pattern's match, and `result` that of the token.
    fn of_extension(result: Result<usize, ExtensionError>, end: usize) -> HookResult {
        result.map_or_else(HookResult::FailedExtension, |extended| HookResult::Extension((extended - end) as u32))
    }
}

/// One call of a guard, an extension or an update.
#[derive(Clone)]
pub struct HookCall {
    token: TokenId,
    /// The end of the previous token. For an extension, which cannot see skipped text, the start of the match.
    pub last_end: u32,
    skipped_len: u32,
    len: u32,
    outcome: HookResult,
    pub is_unbounded: bool,
    pub reads_state: bool,
    /// For the update of a token that a repair has inserted: the temporary text that it has seen, and its position there.
    inserted: Option<Arc<(Box<str>, MatchOffsets)>>,
}

impl HookCall {
    pub fn is_update(&self) -> bool {
        self.outcome == HookResult::Update
    }

    /// Returns the end of the match.
    pub fn end(&self) -> usize {
        (self.last_end + self.skipped_len + self.len) as usize
    }

    /// Runs the call again on `text`, `shift` bytes further on. Returns whether its result is the same.
    pub fn replay(&self, context: &dyn AnyContext, text: &str, shift: isize) -> bool {
        let (token, last_end) = (self.token, (self.last_end as usize).wrapping_add_signed(shift));
        let start = last_end + self.skipped_len as usize;
        let (text, offsets) = match self.inserted.as_deref() {
            Some((text, offsets)) => (Content::Text(text), *offsets),
            None => (Content::Text(text), MatchOffsets { last_end, start, end: start + self.len as usize }),
        };
        match self.outcome {
            HookResult::Guard(holds) => context.guard(token, text, offsets) == holds,
            HookResult::Extension(_) | HookResult::FailedExtension(_) => {
                HookResult::of_extension(context.extend(token, text, start, offsets.end), offsets.end) == self.outcome
            }
            HookResult::Update => {
                context.update(token, text, offsets);
                true
            }
        }
    }
}

/// The recorded calls of one parse.
#[derive(Default)]
pub struct Journal {
    /// The calls that have led to the parser's current position, in order.
    pub calls: Vec<HookCall>,
    /// The unbounded calls that were undone. They have found syntax errors, and have tried repairs.
    pub undone: Vec<HookCall>,
    /// The greatest offset up to which a hook has peeked.
    pub lookahead_end: usize,
    /// The number of updates so far, including those that were undone.
    pub update_count: usize,
}

impl Journal {
    /// Gives the updates that a repair at `offset` has just made a position in the document's text.
    pub fn locate_insertions(&mut self, offset: usize) {
        let is_recent = |call: &&mut HookCall| call.last_end as usize >= offset;
        for call in self.calls.iter_mut().rev().take_while(is_recent).filter(|call| call.last_end == u32::MAX) {
            call.last_end = offset as u32;
        }
    }
}

/// A context that records the hook calls on a document's text.
pub struct RecordingContext<'text> {
    pub inner: Box<dyn DocumentContext>,
    text: &'text str,
    pub journal: RefCell<Journal>,
}

impl<'text> RecordingContext<'text> {
    pub fn new(inner: Box<dyn DocumentContext>, text: &'text str) -> Self {
        RecordingContext { inner, text, journal: RefCell::default() }
    }

    /// Repairs call hooks on temporary text. That is built from text which the repair counts as examined.
    fn is_temporary(&self, text: Content) -> bool {
        !core::ptr::eq(text.bytes(), self.text.as_bytes())
    }

    #[inline]
    fn record(&self, token: TokenId, text: Content, offsets: MatchOffsets, outcome: HookResult, needs: Dependencies) {
        let (Dependencies { lookahead_end, reads_state }, journal) = (needs, &mut *self.journal.borrow_mut());
        let (MatchOffsets { last_end, start, end }, is_unbounded) = (offsets, lookahead_end == usize::MAX);
        let [last_end, skipped_len, len] = [last_end, start - last_end, end - start].map(|offset| offset as u32);
        let call = HookCall { token, last_end, skipped_len, len, outcome, is_unbounded, reads_state, inserted: None };
        if self.is_temporary(text) {
            if outcome == HookResult::Update {
                let inserted = Some(Arc::new((text.text().unwrap_or_default().into(), offsets)));
                journal.calls.push(HookCall { last_end: u32::MAX, is_unbounded: false, inserted, ..call });
            }
            return;
        }
        if !is_unbounded {
            journal.lookahead_end = journal.lookahead_end.max(lookahead_end);
        }
        if is_unbounded || reads_state {
            journal.calls.push(call);
        }
    }
}

impl AnyContext for RecordingContext<'_> {
    fn guard(&self, token: TokenId, text: Content, offsets: MatchOffsets) -> bool {
        let (holds, dependencies) = self.inner.trace_guard(token, text, offsets);
        self.record(token, text, offsets, HookResult::Guard(holds), dependencies);
        holds
    }

    fn extend(&self, token: TokenId, text: Content, start: usize, end: usize) -> Result<usize, ExtensionError> {
        let (result, offsets) =
            (self.inner.extend(token, text, start, end), MatchOffsets { last_end: start, start, end });
        self.record(
            token,
            text,
            offsets,
            HookResult::of_extension(result, end),
            self.inner.extension_dependencies(token),
        );
        result
    }

    fn update(&self, token: TokenId, text: Content, offsets: MatchOffsets) {
        self.record(token, text, offsets, HookResult::Update, self.inner.trace_update(token, text, offsets));
        self.journal.borrow_mut().update_count += 1;
    }

    fn restart(&self) {
        self.inner.restart();
        self.journal.take();
    }

    fn save(&self) -> StateCopyId {
        StateCopyId { call_count: self.journal.borrow().calls.len(), ..self.inner.save() }
    }

    /// The journal keeps its calls, since a search returns to later copies too.
    fn restore(&self, copy: StateCopyId) {
        self.inner.restore(copy);
    }

    fn equals(&self, copy: StateCopyId) -> bool {
        self.inner.equals(copy)
    }

    fn forget_copies_after(&self, copy: StateCopyId) {
        self.inner.forget_copies_after(copy);
        let Journal { calls, undone, .. } = &mut *self.journal.borrow_mut();
        // The candidates of a search repeat the same calls.
        let mut seen = Set::default();
        let is_new = |call: &HookCall| {
            call.is_unbounded && seen.insert((call.token, call.last_end, call.skipped_len, call.len, call.outcome))
        };
        undone.extend(calls.drain(copy.call_count..).filter(is_new));
    }

    fn forget_copies(&self) {
        self.inner.forget_copies();
    }

    fn get_innermost_level(&self) -> String {
        self.inner.get_innermost_level()
    }
}

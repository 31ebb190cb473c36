//! The lexer's state at a document's checkpoints, and the check that earlier hook calls survive an edit.
//!
//! A state may be as large as the text, like a set of declared names, so a copy at every checkpoint would take quadratic
//! memory. A document keeps a bounded number of distinct copies, which equal states share. At any other checkpoint it
//! rebuilds the state by replaying the updates since the nearest copy.

use super::journal::HookCall;
use super::parse::{DocumentParse, UnboundedCalls};
use crate::lexer::{DocumentContext, SharedState};
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// Up to this many distinct copies are made wherever a checkpoint has a new state.
const DENSE_COPY_COUNT: usize = 16;
/// Further copies are spaced so that the whole text has this many.
const SPARSE_COPY_COUNT: usize = 16;
/// Edits add copies. When there are more than this, only the spaced ones are kept.
const MAX_COPY_COUNT: usize = 48;

/// Returns a copy of the state of `context`, unless that would be one too many. `copies` has the distinct copies of
/// unknown size, and the nearest earlier copy is `distance` bytes away in a text of `text_len` bytes.
pub fn find_or_copy_state(
    copies: &mut Vec<SharedState>,
    context: &dyn DocumentContext,
    distance: usize,
    text_len: usize,
) -> Option<SharedState> {
    if let Some(equal) = copies.iter().rfind(|copy| context.is_in(&***copy)) {
        return Some(equal.clone());
    }
    (copies.len() < DENSE_COPY_COUNT || distance >= text_len / SPARSE_COPY_COUNT).then(|| {
        let copy = context.share_state();
        copies.extend(copy.may_be_large().then(|| copy.clone()));
        copy
    })
}

impl DocumentParse {
    /// Returns the copy of the state at the start of the segment numbered `index`, if there is one.
    pub fn state_copy(&self, index: usize) -> Option<&SharedState> {
        if index == 0 { Some(&self.initial_state) } else { self.segments[index].data.state.as_ref() }
    }

    /// Returns the last segment up to the one numbered `index` that has a copy of its state, and that copy.
    pub fn find_state_copy(&self, index: usize) -> (usize, &SharedState) {
        (0..=index).rev().find_map(|index| Some((index, self.state_copy(index)?))).unwrap_or((0, &self.initial_state))
    }

    /// Returns a context with the lexer's state at the start of the segment numbered `index`.
    pub fn build_context(&self, text: &str, index: usize) -> Box<dyn DocumentContext> {
        let (first, copy) = self.find_state_copy(index);
        let context = copy.new_context();
        for earlier in first..index {
            self.replay_calls(earlier, &*context, text, 0, HookCall::is_update);
        }
        context
    }

    /// Runs those calls of the segment numbered `index` again that `filter` accepts, `shift` bytes further on in `text`.
    /// Returns whether all have the same results.
    fn replay_calls(
        &self,
        index: usize,
        context: &dyn DocumentContext,
        text: &str,
        shift: isize,
        filter: fn(&HookCall) -> bool,
    ) -> bool {
        let shift = self.segment_start(index) as isize + shift;
        self.segments[index].data.calls.iter().filter(|call| filter(call)).all(|call| call.replay(context, text, shift))
    }

    /// Returns whether the segment numbered `index`, `shift` bytes further on in `text`, is known to be valid without its
    /// state. The text that it has peeked at must be unchanged. `context` may be in any state.
    pub fn survives_later_edits(&self, index: usize, context: &dyn DocumentContext, text: &str, shift: isize) -> bool {
        match self.segments[index].unbounded_calls {
            UnboundedCalls::None => true,
            UnboundedCalls::Stateless => self.replay_calls(index, context, text, shift, |call| call.is_unbounded),
            UnboundedCalls::Stateful | UnboundedCalls::Updates => false,
        }
    }

    /// Returns whether the search for some repair starts in the segment numbered `index`. A search depends on the state
    /// in ways that the journal does not record.
    fn starts_search(&self, index: usize) -> bool {
        let next = self.repaired.partition_point(|repaired| repaired.floor() < self.segment_start(index));
        self.repaired.get(next).is_some_and(|repaired| self.find_segment(repaired.floor()) == index)
    }

    /// Runs the unbounded calls before the segment numbered `end` on the edited `text`. Returns the first segment that
    /// they invalidate, or else `end`.
    pub fn check_unbounded_calls(&self, text: &str, mut end: usize) -> usize {
        if !self.has_unbounded_calls {
            return end;
        }
        let stateless = self.initial_state.new_context();
        for repaired in &self.repaired {
            if repaired.floor() >= self.segment_start(end) {
                break;
            }
            if !repaired.calls().iter().all(|call| call.replay(&*stateless, text, repaired.shift)) {
                end = self.find_segment(repaired.floor());
            }
        }
        // The state at the start of some segment, and whether an unbounded update may have changed it since the last copy.
        let (mut current, mut may_differ): (Option<(usize, Box<dyn DocumentContext>)>, _) = (None, false);
        for index in 0..=end {
            if may_differ && let Some(copy) = self.state_copy(index) {
                if !current.as_ref().is_some_and(|(_, context)| context.is_in(&**copy)) {
                    return index - 1;
                }
                may_differ = false;
            }
            let kind = self.segments[index].unbounded_calls;
            may_differ |= kind == UnboundedCalls::Updates;
            if index == end || may_differ && self.starts_search(index) {
                return index;
            }
            let is_valid = if may_differ || kind == UnboundedCalls::Stateful {
                let context = match current.take() {
                    Some((first, context)) if (first + 1..=index).all(|later| self.state_copy(later).is_none()) => {
                        (first..index)
                            .for_each(|it| _ = self.replay_calls(it, &*context, text, 0, HookCall::is_update));
                        context
                    }
                    _ => self.build_context(text, index),
                };
                self.replay_calls(index, &*current.insert((index + 1, context)).1, text, 0, |_| true)
            } else {
                self.survives_later_edits(index, &*stateless, text, 0)
            };
            if !is_valid {
                return index;
            }
        }
        end
    }

    /// Returns whether the segments from the one numbered `first` on, which has no copy of its state, stay valid if they
    /// start in the state of `context`. They have moved by `shift` bytes in `text`.
    pub fn accepts_state(&self, first: usize, context: &dyn DocumentContext, text: &str, shift: isize) -> bool {
        let context = context.share_state().new_context();
        for index in first..self.segments.len() {
            if let Some(copy) = self.state_copy(index) {
                return context.is_in(&**copy);
            }
            if self.starts_search(index) || !self.replay_calls(index, &*context, text, shift, |_| true) {
                return false;
            }
        }
        true
    }

    /// Frees the copies that no segment uses, and thins out the rest if there are too many for `text_len` bytes.
    pub fn collect_state_copies(&mut self, text_len: usize) {
        if self.state_copies.len() < DENSE_COPY_COUNT {
            return;
        }
        let mut used: Vec<SharedState> = Vec::new();
        let mut spaced = (Vec::<SharedState>::new(), 0);
        for index in 1..self.segments.len() {
            let Some(copy) = self.state_copy(index) else { continue };
            if !used.iter().rev().any(|other| Arc::ptr_eq(other, copy)) {
                used.push(copy.clone());
            }
            if self.segment_start(index) - spaced.1 >= text_len / SPARSE_COPY_COUNT {
                spaced.0.push(copy.clone());
                spaced.1 = self.segment_start(index);
            }
        }
        if used.len() > MAX_COPY_COUNT {
            let is_kept = |copy: &SharedState| spaced.0.iter().any(|other| Arc::ptr_eq(other, copy));
            used.retain(is_kept);
            for segment in self.segments.iter_mut().filter(|it| it.data.state.as_ref().is_some_and(|it| !is_kept(it))) {
                Arc::make_mut(&mut segment.data).state = None;
            }
        }
        self.state_copies = used;
    }
}

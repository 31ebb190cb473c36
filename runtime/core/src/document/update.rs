//! Updates a parse after an edit: finds where to parse again, and splices in the result.

use super::parse::{DocumentParse, UnboundedCalls};
use super::reparse::{Continuation, KnownRepairs, OldCheckpoint, Replacement, StartEarlier, TextChange};
use crate::log::EventKind;
use crate::repair::INITIAL_FRAME_BUDGET;
use crate::tree::Address;
use alloc::vec::Vec;
use boxwood_tables::tree::NodeRole;
use core::ops::Range;

/// A longer change that covers most of the text gets a new parse, whose windows keep the log in the cache.
const MAX_LOCAL_CHANGE_LEN: usize = 64 << 10;

impl DocumentParse {
    /// `text` has `change`. Outside the returned range of `text`, the leaves and their ancestors are as before.
    pub fn update(&mut self, text: &str, change: TextChange) -> Range<usize> {
        let replaces_most = change.new_end - change.start > MAX_LOCAL_CHANGE_LEN.max(text.len() / 4 * 3);
        if !self.segments.is_empty() && !replaces_most && self.allows_local_update() {
            let changed = self.update_from(text, change, self.find_first_invalid(text, change));
            if self.allows_local_update() {
                return changed;
            }
        }
        *self = DocumentParse::new(self.language, self.initial_state.clone());
        self.update_from(text, TextChange::empty_at(0), 0)
    }

    /// Returns whether the parse is complete, and its searches for repairs are far from the budget that they share.
    fn allows_local_update(&self) -> bool {
        let traversed_frame_count: usize = self.repaired.iter().map(|it| it.repair().traversed_frame_count).sum();
        self.fatal_error.is_none() && traversed_frame_count < INITIAL_FRAME_BUDGET / 2
    }

    /// Returns the index of the first segment whose tokens or repairs `change` may affect.
    fn find_first_invalid(&self, text: &str, change: TextChange) -> usize {
        let affected_repair = self.repaired.iter().find(|it| it.examined().end > change.start);
        let first = self.find_first_dependent(change.start);
        self.check_unbounded_calls(text, affected_repair.map_or(first, |it| first.min(self.find_segment(it.floor()))))
    }

    /// Parses `text` again from the segment numbered `first`, and returns the range that has changed.
    fn update_from(&mut self, text: &str, mut change: TextChange, mut first: usize) -> Range<usize> {
        let (mut changed_start, mut new_pages) = (change.start, Vec::<Range<usize>>::new());
        let (mut earliest, mut known_repairs) = (None, KnownRepairs::default());
        loop {
            let mut replacement = match self.reparse(text, change, first, earliest.clone(), known_repairs) {
                Ok(replacement) => replacement,
                Err(StartEarlier { offset, repairs }) => {
                    (first, known_repairs) = (self.find_segment(offset), repairs);
                    continue;
                }
            };
            let (old, continuation) = (replacement.old.clone(), replacement.continuation.take());
            let new = old.start..old.start + replacement.segments.len();
            let old_reductions = self.list_crossing_reductions(old.clone());
            self.splice(replacement, change.shift);
            changed_start = changed_start.min(self.find_changed_start(&old_reductions, new.clone()));
            let mut merged = new.clone();
            while let Some(earlier) = new_pages.pop_if(|earlier| earlier.end >= merged.start) {
                merged.start = merged.start.min(earlier.start);
            }
            new_pages.push(merged);

            known_repairs = KnownRepairs::default();
            (first, change, earliest) = match continuation {
                Some(Continuation::AfterChain(OldCheckpoint { index, stack })) => {
                    let index = index - old.end + new.end;
                    (index, TextChange::empty_at(self.segment_start(index)), Some(OldCheckpoint { index, stack }))
                }
                Some(Continuation::AfterWindow(end)) if self.allows_local_update() => {
                    (new.end - 1, TextChange::empty_at(end), None)
                }
                // The searches for repairs share one budget, so they need one parse of the whole text.
                Some(Continuation::AfterWindow(_)) => (0, TextChange::empty_at(text.len()), None),
                None => {
                    self.collect_state_copies(text.len());
                    new_pages.into_iter().for_each(|pages| self.store_labels(pages));
                    let is_last = new.end == self.segments.len();
                    return changed_start..if is_last { text.len() } else { self.segment_start(new.end) };
                }
            };
        }
    }

    /// Replaces the old segments, and moves the later ones by `shift` bytes.
    fn splice(&mut self, replacement: Replacement, shift: isize) {
        let Replacement { old, segments, pages, repaired, fatal_error, state_copies, .. } = replacement;
        let end = if old.end < self.segments.len() { self.segment_start(old.end) } else { usize::MAX };
        let old_repairs = self.count_repairs_before(self.segment_start(old.start))..self.count_repairs_before(end);
        for later in &mut self.repaired[old_repairs.end..] {
            later.shift += shift;
        }
        self.has_unbounded_calls |= segments.iter().any(|it| it.unbounded_calls != UnboundedCalls::None)
            || repaired.iter().any(|it| !it.calls().is_empty());
        self.state_copies = state_copies;
        self.repaired.splice(old_repairs, repaired);
        self.fatal_error = fatal_error;
        self.max_lookahead = segments.iter().fold(self.max_lookahead, |max, it| max.max(it.lookahead as usize));
        self.segments.splice(old.clone(), segments);
        self.tree.pages.splice(old, pages, shift);
    }

    /// Returns the reductions in `pages` that cover earlier text, innermost first, each with its depth relative to the
    /// start of `pages`. Only the first extension of each list is included, since the others change no ancestor.
    fn list_crossing_reductions(&self, pages: Range<usize>) -> Vec<(i32, EventKind)> {
        let (stored, mut reductions) = (&self.tree.pages, Vec::new());
        let Some(mut address) = stored.previous(Address::new(pages.start, 0)) else { return reductions };
        let start_depth = stored.depth(address);
        loop {
            let is_extension =
                !reductions.is_empty() && self.tree.shape(address).is_some_and(|it| it.role == NodeRole::ListExtension);
            let key = 2 * stored.depth(address) + i32::from(!is_extension);
            let Some(parent) = stored.find_next(address, key).filter(|it| it.page() < pages.end) else {
                return reductions;
            };
            reductions.push((stored.depth(parent) - start_depth, stored.kind(parent)));
            address = parent;
        }
    }

    /// Returns the offset before which no leaf has other ancestors, now that `pages` have replaced pages that had the
    /// crossing reductions `old`.
    fn find_changed_start(&self, old: &[(i32, EventKind)], pages: Range<usize>) -> usize {
        let (stored, new) = (&self.tree.pages, self.list_crossing_reductions(pages.clone()));
        let shared_count = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
        let outermost = [old, &new].into_iter().filter_map(|list| Some(list.iter().rev().nth(shared_count)?.0)).min();
        let Some(depth) = outermost else { return self.segment_start(pages.start) };
        let key = 2 * (stored.depth_before_page(pages.start) + depth) - 1;
        stored.find_previous(Address::new(pages.start, 0), key).map_or(0, |before| stored.end(before))
    }
}

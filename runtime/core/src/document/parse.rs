//! What a document stores of its parse.
//!
//! The text is divided into *segments* of a few hundred bytes. Each has one page of the tree, and what the parser needs
//! to resume at its start. The boundary between two segments is a *checkpoint*: the end of a token at which the LR
//! stack and the lexer's state determine the rest of the parse.

use super::journal::HookCall;
use super::stack::{StackFrame, resume_at};
use crate::error::Error;
use crate::input::Text;
use crate::lexer::{AnyContext, SharedState};
use crate::lr::Tables;
use crate::repair::{AppliedRepair, Reader, TokenPosition};
use crate::tree::FlatTree;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::RuleId;
use boxwood_tables::lr::StateId;
use core::ops::Range;

/// A grammar, with one of its entry points.
#[derive(Clone, Copy)]
pub struct Language {
    pub tables: &'static Tables,
    pub entry: u32,
    pub rule: RuleId,
}

/// The text between two checkpoints. Nothing in it depends on its offset, so edits elsewhere leave it unchanged.
#[derive(Clone)]
pub struct LogSegment {
    /// How many bytes past the segment's end the lexer and its hooks have read, to produce the segment's tokens.
    pub lookahead: u32,
    /// How many frames of the stack at the segment's start are gone at its end. `u32::MAX` in the last segment.
    pub popped_count: u32,
    /// A copy of `data.pushed.len()`, so that a scan of the segments does not load `data`.
    pub pushed_count: u32,
    /// Whether the parser has chosen among several derivations in the segment.
    pub is_ambiguous: bool,
    pub unbounded_calls: UnboundedCalls,
    pub data: Arc<SegmentData>,
}

/// The most demanding kind among the hook calls of a segment that may depend on any later text.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum UnboundedCalls {
    None,
    /// Guards or extensions that can run again in any state.
    Stateless,
    /// Guards or extensions that read the state.
    Stateful,
    Updates,
}

impl UnboundedCalls {
    pub fn of(calls: &[HookCall]) -> UnboundedCalls {
        let kinds = calls.iter().filter(|call| call.is_unbounded).map(|call| match call {
            _ if call.is_update() => UnboundedCalls::Updates,
            _ if call.reads_state => UnboundedCalls::Stateful,
            _ => UnboundedCalls::Stateless,
        });
        kinds.max().unwrap_or(UnboundedCalls::None)
    }
}

/// The parts of a segment that the clones of a document share.
#[derive(Clone)]
pub struct SegmentData {
    /// The frames that replace the popped ones.
    pub pushed: Box<[StackFrame]>,
    /// The lexer's state at the segment's start, if the document keeps a copy of it.
    pub state: Option<SharedState>,
    /// The recorded hook calls, with offsets from the segment's start.
    pub calls: Box<[HookCall]>,
    /// The stored labels, by event. Empty if there are none.
    pub labels: Vec<u16>,
}

impl LogSegment {
    /// Turns the stack at the segment's start into that at its end.
    pub fn apply_to(&self, stack: &mut Vec<StackFrame>) {
        stack.truncate(stack.len().saturating_sub(self.popped_count as usize));
        stack.extend_from_slice(&self.data.pushed);
    }
}

/// A syntax error with its repair.
#[derive(Clone)]
pub struct RepairedError {
    /// Their offsets are of the time when the error was found.
    found: Arc<(Error, AppliedRepair, Box<[HookCall]>)>,
    /// How many bytes edits have moved the error since.
    pub shift: isize,
}

impl RepairedError {
    /// `undone` has the unbounded hook calls that searches have made and undone, sorted by offset.
    pub fn new(error: Error, mut repair: AppliedRepair, undone: &[HookCall]) -> RepairedError {
        let later = &undone[undone.partition_point(|call| (call.last_end as usize) < repair.floor)..];
        let near = later.iter().take_while(|call| call.last_end as usize <= repair.examined.end);
        let mut calls: Box<[HookCall]> = near.filter(|call| call.end() <= repair.examined.end).cloned().collect();
        // The states of a search cannot be rebuilt, so a call that reads one makes every later edit repeat the search.
        if calls.iter().any(|call| call.reads_state) {
            (repair.examined.end, calls) = (usize::MAX, Box::default());
        }
        RepairedError { found: Arc::new((error, repair, calls)), shift: 0 }
    }

    /// Returns the unbounded hook calls on which the error and its repair depend. None of them reads the state.
    pub fn calls(&self) -> &[HookCall] {
        &self.found.2
    }

    pub fn error(&self) -> &Error {
        &self.found.0
    }

    pub fn repair(&self) -> &AppliedRepair {
        &self.found.1
    }

    /// Returns the position at which the repair starts.
    pub fn start(&self) -> TokenPosition {
        let start = self.repair().repair.start;
        TokenPosition { last_end: self.translate(start.last_end), ..start }
    }

    /// Returns the offset before which the search for the repair has tried nothing.
    pub fn floor(&self) -> usize {
        self.translate(self.repair().floor)
    }

    /// Returns the offset before which the next repair may not start.
    pub fn barrier(&self) -> usize {
        self.translate(self.repair().barrier)
    }

    /// Returns the text on which the error and its repair depend.
    pub fn examined(&self) -> Range<usize> {
        self.translate(self.repair().examined.start)..self.translate(self.repair().examined.end)
    }

    fn translate(&self, offset: usize) -> usize {
        offset.saturating_add_signed(self.shift)
    }
}

/// A document without its text.
#[derive(Clone)]
pub struct DocumentParse {
    pub language: Language,
    pub tree: FlatTree,
    /// One for each page of `tree`.
    pub segments: Vec<LogSegment>,
    /// No segment has a greater `lookahead`.
    pub max_lookahead: usize,
    /// If false, no segment or repair has an unbounded hook call.
    pub has_unbounded_calls: bool,
    pub initial_state: SharedState,
    /// The distinct copies of the state that may be large.
    pub state_copies: Vec<SharedState>,
    /// In the order of the text.
    pub repaired: Vec<RepairedError>,
    /// The error at which the parse has stopped early, if it has. There is then one segment.
    pub fatal_error: Option<Error>,
}

impl DocumentParse {
    /// Returns a parse without segments, which `update` must fill.
    pub fn new(language: Language, initial_state: SharedState) -> DocumentParse {
        let (tree, segments) = (FlatTree::for_lr(&language.tables.stored, language.entry), Vec::new());
        DocumentParse {
            language,
            tree,
            segments,
            max_lookahead: 0,
            has_unbounded_calls: false,
            initial_state,
            state_copies: Vec::new(),
            repaired: Vec::new(),
            fatal_error: None,
        }
    }

    /// Returns the offset at which the segment numbered `index` starts.
    pub fn segment_start(&self, index: usize) -> usize {
        if index == 0 { 0 } else { self.tree.pages.page_start(index) }
    }

    /// Returns the index of the last segment that starts at or before `offset`.
    pub fn find_segment(&self, offset: usize) -> usize {
        self.tree.pages.find_page(offset)
    }

    /// Returns the index of the first segment whose tokens depend on the byte at `offset`.
    pub fn find_first_dependent(&self, offset: usize) -> usize {
        let (first, last) = (self.find_segment(offset.saturating_sub(self.max_lookahead)), self.find_segment(offset));
        let is_dependent =
            |&index: &usize| self.segment_start(index + 1) + self.segments[index].lookahead as usize > offset;
        (first..last).find(is_dependent).unwrap_or(last)
    }

    /// Returns the number of repairs that start before `offset`.
    pub fn count_repairs_before(&self, offset: usize) -> usize {
        self.repaired.partition_point(|repaired| repaired.start().last_end < offset)
    }

    /// Returns the offset before which no repair after the checkpoint at `offset` may start.
    pub fn find_barrier(&self, offset: usize) -> usize {
        self.repaired[..self.count_repairs_before(offset)].last().map_or(0, RepairedError::barrier)
    }

    /// Returns the LR stack at the start of the segment numbered `index`.
    pub fn build_stack(&self, index: usize) -> Vec<StackFrame> {
        // Going backwards, `popped_count` of the frames at the end of the next segment are known to be gone.
        let (mut stack, mut popped_count) = (Vec::new(), 0);
        for segment in self.segments[..index].iter().rev() {
            if let Some(surviving @ 1..) = segment.pushed_count.checked_sub(popped_count) {
                stack.extend(segment.data.pushed[..surviving as usize].iter().rev());
            }
            popped_count = popped_count.saturating_sub(segment.pushed_count) + segment.popped_count;
        }
        stack.extend((index == 0).then_some(StackFrame { state: StateId(self.language.entry), height: 0 }));
        stack.reverse();
        stack
    }

    /// Returns a reader of `text` that has `stack`, and stands at the checkpoint at `offset`.
    pub fn build_reader<'input, 'context>(
        &self,
        text: &'input str,
        offset: usize,
        stack: &[StackFrame],
        context: &'context dyn AnyContext,
    ) -> Reader<'input, 'context> {
        let Language { tables, entry, .. } = self.language;
        let mut reader = Reader::new(tables, entry, Text::new(tables.grammar, text, context));
        resume_at(&mut reader, stack, offset);
        reader
    }
}

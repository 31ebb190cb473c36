//! Parses the text from one checkpoint until the old parse can take over again, or the text ends.
//!
//! The old parse takes over at the first old checkpoint after the change where the LR stack and the lexer's state are
//! as before. Whole stacks are compared, so merged states and conflicts need no rule of their own.
//!
//! An edit that adds a link to a right-recursive chain leaves the stack deeper until the chain ends. The old segments
//! stay valid as long as they do not pop the frames that differ, so the parse passes over them and resumes there.

use super::journal::{HookCall, Journal, RecordingContext};
use super::parse::{DocumentParse, Language, LogSegment, RepairedError, SegmentData, UnboundedCalls};
use super::stack::{StackFrame, are_equivalent, iter_frames};
use super::states::find_or_copy_state;
use crate::error::Error;
use crate::lexer::{SharedState, after_token};
use crate::log::{Event, EventKind, Log, Trivia};
use crate::repair::{AppliedRepair, Halt, Repairer};
use crate::tree::Page;
use alloc::boxed::Box;
use alloc::sync::Arc;
use alloc::vec::Vec;
use core::ops::Range;

/// The usual length of a segment, in bytes.
const SEGMENT_LEN: usize = 768;
/// How many bytes the lexer may read past a token without recording that it has.
const UNRECORDED_LOOKAHEAD: usize = 240;
/// Stacks with more frames than this are compared at exponentially growing intervals, so that time stays linear.
const MAX_SHALLOW_STACK_LEN: usize = 128;
/// The log starts with room for a parse that goes this many bytes beyond the change.
const USUAL_OVERSHOOT: usize = 2 * SEGMENT_LEN;
/// Text that has no old checkpoints is parsed in windows of at least this many bytes, so that the log stays in the cache.
const MIN_WINDOW_LEN: usize = 32 << 10;

/// The text from `start` to `new_end` is new, and the text after it has moved by `shift` bytes.
#[derive(Clone, Copy)]
pub struct TextChange {
    pub start: usize,
    pub new_end: usize,
    pub shift: isize,
}

impl TextChange {
    /// Returns a change that moves no text, and before whose `offset` the old parse cannot take over.
    pub fn empty_at(offset: usize) -> TextChange {
        TextChange { start: offset, new_end: offset, shift: 0 }
    }

    /// Windows grow with the offset, since each also costs time in proportion to the number of segments.
    fn window_end(self) -> usize {
        self.new_end + MIN_WINDOW_LEN.max(self.new_end / 16)
    }
}

/// A checkpoint of the old parse: the start of the segment numbered `index`.
#[derive(Clone)]
pub struct OldCheckpoint {
    pub index: usize,
    pub stack: Vec<StackFrame>,
}

/// What replaces a run of segments.
pub struct Replacement {
    /// The indices of the old segments.
    pub old: Range<usize>,
    pub segments: Vec<LogSegment>,
    pub pages: Vec<Page>,
    pub repaired: Vec<RepairedError>,
    pub fatal_error: Option<Error>,
    /// The new value of `DocumentParse::state_copies`.
    pub state_copies: Vec<SharedState>,
    pub continuation: Option<Continuation>,
}

/// Why another parse must follow.
pub enum Continuation {
    /// The stacks still differ. The next parse starts at this checkpoint.
    AfterChain(OldCheckpoint),
    /// A window has ended at this offset. The next parse replaces the last segment, and continues.
    AfterWindow(usize),
}

/// The parse must start again, at or before `offset`.
pub struct StartEarlier {
    pub offset: usize,
    pub repairs: KnownRepairs,
}

/// The repairs of an abandoned parse of the same text, which need no second search.
#[derive(Default)]
pub struct KnownRepairs {
    repairs: Vec<AppliedRepair>,
    /// The unbounded hook calls of their searches.
    undone_calls: Vec<HookCall>,
}

/// A checkpoint of the new parse, with what the segment before it needs.
#[derive(Default)]
struct Checkpoint {
    offset: usize,
    /// The length of the log.
    event_count: usize,
    /// The lexer has read no byte from this offset on, apart from `UNRECORDED_LOOKAHEAD`.
    examined_end: usize,
    stack_len: usize,
    /// The frames that were pushed since the previous checkpoint.
    pushed: Box<[StackFrame]>,
    state: Option<SharedState>,
    /// The offset of the last checkpoint up to this one that has a copy of the state.
    copy_offset: usize,
    /// The value of `Journal::update_count`.
    update_count: usize,
}

/// One parse of a part of a document.
struct Reparser<'a, 'input, 'context> {
    old: &'a DocumentParse,
    change: TextChange,
    repairer: Repairer<'input, 'context>,
    context: &'context RecordingContext<'input>,
    /// The first is where the parse has started.
    checkpoints: Vec<Checkpoint>,
    /// How many stacks with more than `MAX_SHALLOW_STACK_LEN` frames were due to be compared.
    deep_stack_count: usize,
    state_copies: Vec<SharedState>,
    /// The index of the first old segment for which a replay may check the lexer's state.
    next_state_check: usize,
    continuation: Option<Continuation>,
}

impl DocumentParse {
    /// Parses `text`, which has `change`, from the start of the segment numbered `first`. The old parse can take over
    /// only after `earliest`, which defaults to that start.
    pub fn reparse(
        &self,
        text: &str,
        change: TextChange,
        first: usize,
        earliest: Option<OldCheckpoint>,
        known: KnownRepairs,
    ) -> Result<Replacement, StartEarlier> {
        let (offset, stack) = (self.segment_start(first), self.build_stack(first));
        let context = RecordingContext::new(self.build_context(text, first), text);
        context.journal.borrow_mut().undone = known.undone_calls;
        let reader = self.build_reader(text, offset, &stack, &context);
        let is_last = first + 1 >= self.segments.len();
        let len = if is_last { change.window_end() } else { change.new_end + USUAL_OVERSHOOT }.min(text.len()) - offset;
        let mut repairer = Repairer::new(reader, self.language.entry, self.find_barrier(offset), len);
        repairer.known_repairs = known.repairs;
        let log = &mut repairer.reader.parser.recorder;
        log.keeps_trivia = true;
        log.trivia.reserve(log.events.capacity() / 4);
        log.skip(Trivia::BYTE_ORDER_MARK, offset, after_token(text, offset));

        let start = Checkpoint {
            offset,
            event_count: log.events.len(),
            stack_len: stack.len(),
            state: self.state_copy(first).cloned(),
            copy_offset: self.segment_start(self.find_state_copy(first).0),
            ..Checkpoint::default()
        };
        let mut reparser = Reparser {
            old: self,
            change,
            repairer,
            context: &context,
            checkpoints: alloc::vec![start],
            state_copies: self.state_copies.clone(),
            deep_stack_count: 0,
            next_state_check: 0,
            continuation: None,
        };
        let (halt, end) = reparser.run(earliest.unwrap_or(OldCheckpoint { index: first, stack }));
        match halt {
            Halt::NeedsTextFrom(offset) => {
                let repairs =
                    KnownRepairs { repairs: reparser.repairer.repairs, undone_calls: context.journal.take().undone };
                Err(StartEarlier { offset, repairs })
            }
            Halt::Aborted if first > 0 => Err(StartEarlier { offset: 0, repairs: KnownRepairs::default() }),
            halt => Ok(reparser.finish(halt, first..end)),
        }
    }
}

impl Reparser<'_, '_, '_> {
    /// Parses until the old parse can take over. Returns the index of the first old segment that stays.
    fn run(&mut self, mut old: OldCheckpoint) -> (Halt, usize) {
        let (segments, old_end) = (&self.old.segments, self.change.new_end.wrapping_add_signed(-self.change.shift));
        while old.index + 1 < segments.len() {
            segments[old.index].apply_to(&mut old.stack);
            old.index += 1;
            let old_offset = self.old.segment_start(old.index);
            let offset = old_offset.wrapping_add_signed(self.change.shift);
            // An anchor after a checkpoint reads the character before it.
            if old_offset <= old_end || offset <= self.repairer.reader.text.last_end() {
                continue;
            }
            match self.parse_to(offset) {
                Halt::Reached if self.repairer.reader.text.last_end() == offset && self.can_stop_at(&old, old_end) => {
                    let is_close = |last: &mut Checkpoint| {
                        offset - last.offset < SEGMENT_LEN / 2 && last.offset > self.repairer.barrier
                    };
                    if self.checkpoints.len() > 1 {
                        self.checkpoints.pop_if(is_close);
                    }
                    self.add_checkpoint();
                    return (Halt::Reached, old.index);
                }
                Halt::Reached => {}
                halt => return (halt, segments.len()),
            }
        }
        let mut halt = self.parse_to(self.change.window_end().max(self.repairer.reader.text.last_end() + 1));
        while halt == Halt::Reached && !self.is_at_checkpoint() {
            halt = self.parse_to(self.repairer.reader.text.last_end() + 1);
        }
        if halt == Halt::Reached {
            self.add_checkpoint();
            self.continuation = Some(Continuation::AfterWindow(self.last_checkpoint().offset));
        }
        (halt, segments.len())
    }

    /// Parses until a token ends at or after `offset`, and adds checkpoints on the way.
    fn parse_to(&mut self, offset: usize) -> Halt {
        loop {
            let due = self.last_checkpoint().offset + SEGMENT_LEN;
            let target = due.max(self.repairer.reader.text.last_end() + 1).min(offset);
            let repair_count = self.repairer.repairs.len();
            let halt = self.repairer.run_to(target, None);
            let last_end = self.repairer.reader.text.last_end();
            // A repair may start before a checkpoint.
            if let Some(applied) = self.repairer.repairs.get_mut(repair_count) {
                let mut journal = self.context.journal.borrow_mut();
                journal.locate_insertions(applied.repair.start.last_end);
                applied.examined.end = applied.examined.end.max(journal.lookahead_end);
                let kept_count = self.checkpoints.partition_point(|it| it.offset <= applied.repair.start.last_end);
                self.checkpoints.truncate(kept_count);
            }
            if !matches!(halt, Halt::Reached | Halt::Repaired) {
                return halt;
            }
            // A checkpoint directly after a repair keeps edits near the next error from parsing this one again.
            if (last_end >= due || halt == Halt::Repaired) && self.is_at_checkpoint() {
                self.add_checkpoint();
            }
            if last_end >= offset {
                return Halt::Reached;
            }
        }
    }

    fn last_checkpoint(&self) -> &Checkpoint {
        &self.checkpoints[self.checkpoints.len() - 1]
    }

    /// Returns whether the stack and the lexer's state determine the rest of the parse.
    fn is_at_checkpoint(&self) -> bool {
        let reader = &self.repairer.reader;
        reader.is_plain()
            && self.repairer.log().events.last().is_some_and(|last| last.is_token_with_text())
            && reader.parser.end == reader.text.last_end()
            // Skips that were lexed and then discarded must not reach into the next segment.
            && self.repairer.log().furthest_trivia_end() <= reader.text.last_end()
    }

    /// Adds a checkpoint where the reader stands, unless there is one.
    fn add_checkpoint(&mut self) {
        let (reader, log) = (&self.repairer.reader, self.repairer.log());
        let previous = &self.checkpoints[self.checkpoints.len() - 1];
        if previous.offset == reader.text.last_end() {
            return;
        }
        let frames = reader.parser.stack.live();
        let kept_count = frames.iter().rposition(|frame| frame.start < previous.offset).map_or(0, |index| index + 1);
        let (offset, journal, context) = (reader.text.last_end(), self.context.journal.borrow(), &*self.context.inner);
        let state = match &previous.state {
            Some(state) if previous.update_count == journal.update_count => Some(state.clone()),
            _ => {
                let (distance, text_len) = (offset - previous.copy_offset, reader.text.whole().len());
                find_or_copy_state(&mut self.state_copies, context, distance, text_len)
            }
        };
        self.checkpoints.push(Checkpoint {
            offset,
            event_count: log.events.len(),
            examined_end: reader.text.scanned().max(journal.lookahead_end),
            stack_len: frames.len() + 1,
            pushed: iter_frames(reader, kept_count).collect(),
            copy_offset: if state.is_some() { offset } else { previous.copy_offset },
            state,
            update_count: journal.update_count,
        });
    }

    /// Returns whether the old parse can take over at `old`, where the reader stands. The change has ended at `old_end`.
    fn can_stop_at(&mut self, old: &OldCheckpoint, old_end: usize) -> bool {
        let reader = &self.repairer.reader;
        let has_same_top =
            iter_frames(reader, 0).rev().zip(old.stack.iter().rev()).take(2).all(|(new, old)| new == *old);
        if !self.is_at_checkpoint() || !has_same_top || self.affects_next_repair(old, old_end) {
            return false;
        }
        if old.stack.len().max(reader.parser.stack.len) > MAX_SHALLOW_STACK_LEN {
            self.deep_stack_count += 1;
            if !self.deep_stack_count.is_power_of_two() {
                return false;
            }
        }
        let resume = match iter_frames(reader, 0).eq(old.stack.iter().copied()) {
            true => None,
            false => match self.skip_chain(old) {
                None => return false,
                resume => resume,
            },
        };
        let has_same_state = self.has_state_of(old.index);
        self.continuation = resume.filter(|_| has_same_state).map(Continuation::AfterChain);
        has_same_state
    }

    /// Returns whether the old segments from the one numbered `index` on are valid in the lexer's current state.
    fn has_state_of(&mut self, index: usize) -> bool {
        let (old, context) = (self.old, &*self.context.inner);
        if let Some(copy) = old.state_copy(index) {
            return context.is_in(&**copy);
        }
        // A replay clones the state, so there is at most one before each copy.
        if index < self.next_state_check {
            return false;
        }
        self.next_state_check =
            (index..old.segments.len()).find(|&it| old.state_copy(it).is_some()).unwrap_or(usize::MAX);
        old.accepts_state(index, context, self.repairer.reader.text.whole(), self.change.shift)
    }

    /// Returns whether the first repair after `old` depends on the change, or on the parse before `old`.
    fn affects_next_repair(&self, old: &OldCheckpoint, old_end: usize) -> bool {
        let offset = self.old.segment_start(old.index);
        self.old.repaired.get(self.old.count_repairs_before(offset)).is_some_and(|next| {
            let has_same_barrier = self.old.find_barrier(offset) == offset
                && self.repairer.barrier == self.repairer.reader.text.last_end();
            next.examined().start <= old_end || next.floor() < offset || next.floor() == offset && !has_same_barrier
        })
    }

    /// If the reader's stack differs from that of `old` only in tail calls, returns the last later checkpoint up to which
    /// the old parse does not depend on the difference.
    fn skip_chain(&self, old: &OldCheckpoint) -> Option<OldCheckpoint> {
        let stack: Vec<StackFrame> = iter_frames(&self.repairer.reader, 0).collect();
        if !are_equivalent(self.old.language.tables, &stack, &old.stack) {
            return None;
        }
        let mut shared_count =
            stack.iter().rev().zip(old.stack.iter().rev()).take_while(|(new, old)| new == old).count();
        // A search for a repair may walk the whole stack.
        let next_repair = self.old.repaired.get(self.old.count_repairs_before(self.old.segment_start(old.index)));
        let (limit, mut resume) = (next_repair.map_or(usize::MAX, RepairedError::floor), old.clone());
        while let segment = &self.old.segments[resume.index]
            && (segment.popped_count as usize) < shared_count
            && self.old.segment_start(resume.index + 1) <= limit
        {
            shared_count = shared_count - segment.popped_count as usize + segment.pushed_count as usize;
            segment.apply_to(&mut resume.stack);
            resume.index += 1;
        }
        (resume.index > old.index).then_some(resume)
    }

    /// Cuts the log into pages at the checkpoints. The new segments replace those numbered `old`.
    fn finish(mut self, halt: Halt, old: Range<usize>) -> Replacement {
        let Language { tables, rule, .. } = self.old.language;
        let text_len = self.repairer.reader.text.whole().len();
        if halt == Halt::Aborted {
            // The GLR parser may be ahead of the log. If a limit keeps it from catching up, its text counts as not read.
            _ = self.repairer.reader.parser.leave_glr_mode();
            self.checkpoints.truncate(1);
        }
        let mut log: Log = core::mem::take(&mut self.repairer.reader.parser.recorder);
        if halt == Halt::Aborted {
            let last_end = log.events.last().map_or(0, |event| event.end as usize);
            log.skip(Trivia::DELETED, last_end, text_len);
            log.events.push(Event::new(EventKind::Unfinished(rule), 0, last_end));
        }
        if halt != Halt::Reached {
            self.checkpoints.push(Checkpoint {
                offset: usize::MAX,
                event_count: log.events.len(),
                ..Checkpoint::default()
            });
        }

        let count = self.checkpoints.len() - 1;
        let (mut segments, mut pages, mut trivia) =
            (Vec::with_capacity(count), Vec::with_capacity(count), &log.trivia[..]);
        let Journal { calls, mut undone, .. } = self.context.journal.take();
        let (mut checkpoints, mut calls) = (self.checkpoints.into_iter().peekable(), calls.into_iter());
        while let Some(start) = checkpoints.next()
            && let Some(end) = checkpoints.peek_mut()
        {
            let (events, own_trivia) = (start.event_count..end.event_count, split_trivia(&mut trivia, end.offset));
            let mut page = Page::from_log(&tables.stored, log.events[events.clone()].into(), start.offset);
            if halt == Halt::Aborted {
                page.close_root();
            }
            pages.push(page.with_trivia(&tables.stored, own_trivia));
            let pushed = core::mem::take(&mut end.pushed);
            let popped_count = start.stack_len - (end.stack_len - pushed.len());
            let next_ambiguity = log.ambiguities.get(log.ambiguities.partition_point(|&index| index < events.start));
            let call_count = calls.as_slice().iter().take_while(|call| (call.last_end as usize) < end.offset).count();
            let mut calls: Box<[HookCall]> = calls.by_ref().take(call_count).collect();
            calls.iter_mut().for_each(|call| call.last_end -= start.offset as u32);
            segments.push(LogSegment {
                unbounded_calls: UnboundedCalls::of(&calls),
                lookahead: (end.examined_end.saturating_sub(end.offset).saturating_add(UNRECORDED_LOOKAHEAD))
                    .try_into()
                    .unwrap_or(u32::MAX),
                popped_count: if end.offset == usize::MAX { u32::MAX } else { popped_count as u32 },
                pushed_count: pushed.len() as u32,
                is_ambiguous: next_ambiguity.is_some_and(|&index| index < events.end || end.offset == usize::MAX),
                data: Arc::new(SegmentData { pushed, state: start.state, calls, labels: Vec::new() }),
            });
        }
        undone.sort_by_key(|call| call.last_end);
        let mut errors = self.repairer.errors.into_iter();
        let repairs = self.repairer.repairs.into_iter().zip(&mut errors);
        let repaired = repairs.map(|(repair, error)| RepairedError::new(error, repair, &undone)).collect();
        Replacement {
            old,
            segments,
            pages,
            repaired,
            fatal_error: errors.next(),
            state_copies: self.state_copies,
            continuation: self.continuation,
        }
    }
}

/// Removes the entries that start before `offset` from `trivia`, and returns them.
fn split_trivia<'a>(trivia: &mut &'a [Trivia], offset: usize) -> &'a [Trivia] {
    // Each entry has a byte, so a segment's entries are mostly among the first `SEGMENT_LEN`.
    let is_before = |it: &Trivia| (it.start as usize) < offset;
    let near = if trivia.get(SEGMENT_LEN).is_some_and(|it| !is_before(it)) { &trivia[..SEGMENT_LEN] } else { *trivia };
    trivia.split_off(..near.partition_point(is_before)).unwrap_or_default()
}

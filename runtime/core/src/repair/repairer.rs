//! [`Repairer`]: parses a text, and at each syntax error searches for a repair and applies it.
//!
//! A repair may start before its error, but never before the *barrier*: the end of the first token after the previous
//! error. So each part of the text is parsed again for only one error, and repairs are in text order.

use super::reader::{Reader, ReaderSnapshot, Repair, TokenPosition};
use super::search::{NeedsTextFrom, RepairResult, SearchInput, search_repair};
use crate::error::Error;
use crate::input::{Input, Interrupt, Progress};
use crate::limits::Limit;
use crate::log::Log;
use crate::lr::{Snapshots, Tables, resume};
use alloc::vec::Vec;
use core::ops::Range;

/// The last snapshot before an error is at most about this many tokens away from it.
const MIN_SNAPSHOT_SPACING: usize = 64;
/// The log starts with capacity for one event in every two bytes, up to this many.
const MAX_RESERVED_EVENT_COUNT: usize = 1 << 20;

/// A repair, with what a document needs to know to reuse it after an edit.
pub struct AppliedRepair {
    pub repair: Repair,
    /// The offset at which the parser stopped.
    error_offset: usize,
    /// Given the parser's stack and the lexer's state at `floor`, the error and its repair depend on no other text.
    pub examined: Range<usize>,
    /// The search has tried no repair that starts before this offset.
    pub floor: usize,
    /// The barrier after this repair.
    pub barrier: usize,
    /// What the search has charged to the budget that all searches share.
    pub traversed_frame_count: usize,
}

/// Why [`Repairer::run_to`] has returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// The parse has reached the requested offset.
    Reached,
    /// A repair has been applied, and the token after it has been read.
    Repaired,
    Accepted,
    /// The last error has no repair, or is a limit.
    Aborted,
    /// The search needs a parse that starts at or before this offset.
    NeedsTextFrom(usize),
}

/// A reader, with the errors and the repairs of its parse so far.
pub struct Repairer<'input, 'context> {
    pub reader: Reader<'input, 'context>,
    entry: u32,
    /// Snapshots of the parse from the barrier on, in text order.
    snapshots: Vec<ReaderSnapshot>,
    /// 0 before the first error.
    pub barrier: usize,
    /// The sum over all searches so far.
    traversed_frame_count: usize,
    pub repairs: Vec<AppliedRepair>,
    /// The repairs of an earlier parse of the same text, which need no second search.
    pub known_repairs: Vec<AppliedRepair>,
    pub errors: Vec<Error>,
    /// The start offsets of all deletions, in ascending order.
    pub deleted_starts: Vec<usize>,
}

impl<'input, 'context> Repairer<'input, 'context> {
    /// `len` is an estimate of the number of bytes that `reader` will read.
    pub fn new(mut reader: Reader<'input, 'context>, entry: u32, barrier: usize, len: usize) -> Self {
        reader.parser.recorder = Log::starting_at(reader.text.last_end(), MAX_RESERVED_EVENT_COUNT.min(len / 2));
        let snapshots = alloc::vec![reader.save_snapshot()];
        let (repairs, known_repairs, errors, deleted_starts) = Default::default();
        let traversed_frame_count = 0;
        Repairer {
            reader,
            entry,
            snapshots,
            barrier,
            traversed_frame_count,
            repairs,
            known_repairs,
            errors,
            deleted_starts,
        }
    }

    pub fn log(&self) -> &Log {
        &self.reader.parser.recorder
    }

    /// Parses until a token ends at or after `offset`, or one error is repaired. `recovering` is the automaton with the
    /// `@error` alternatives, which apply where no repair is found.
    pub fn run_to(&mut self, offset: usize, recovering: Option<&'static Tables>) -> Halt {
        self.try_run_to(offset, recovering).unwrap_or_else(|interrupt| {
            self.errors.push(self.reader.text.interrupt_error(interrupt));
            Halt::Aborted
        })
    }

    fn try_run_to(&mut self, offset: usize, recovering: Option<&'static Tables>) -> Result<Halt, Interrupt> {
        if u32::try_from(self.reader.text.whole().len()).is_err() {
            return Err(Limit::Length.into());
        }
        match self.reader.read_to(usize::MAX, offset)? {
            Progress::Shifted => return Ok(Halt::Reached),
            Progress::Accepted => return Ok(Halt::Accepted),
            Progress::SyntaxError => self.add_snapshots_before_error()?,
        }
        let (error_offset, position) = (self.reader.text.position(), self.reader.position());
        let error = self.reader.text.syntax_error(&mut self.reader.parser)?;
        self.reader.furthest = error.span().end;
        self.errors.push(error);
        let RepairResult { repair, floor, examined, traversed_frame_count } = match self.find_repair(error_offset) {
            Ok(result) => result,
            Err(NeedsTextFrom(offset)) => return Ok(Halt::NeedsTextFrom(offset)),
        };
        self.traversed_frame_count += traversed_frame_count;
        let progress = match (&repair, recovering) {
            (Some(repair), _) => self.apply_repair(repair, error_offset)?,
            (None, Some(recovering)) => self.resume_with_error_token(recovering, position)?,
            (None, None) => self.rewind_to(position).map(|_| Progress::SyntaxError)?,
        };
        let barrier = self.reader.text.last_end();
        self.barrier = barrier;
        let apply = |repair| AppliedRepair { repair, error_offset, examined, floor, barrier, traversed_frame_count };
        self.repairs.extend(repair.map(apply));
        match progress {
            Progress::Shifted => {}
            Progress::Accepted => return Ok(Halt::Accepted),
            Progress::SyntaxError => return Ok(Halt::Aborted),
        }
        if !self.reader.parser.is_in_glr_mode() {
            Snapshots::unpin_glr_runs(&mut self.reader.parser);
        }
        // A document may resume here without the previous token, and must then give the same message.
        self.reader.text.previous_token = None;
        self.reader.text.forget_snapshots();
        self.snapshots = alloc::vec![self.reader.save_snapshot()];
        Ok(Halt::Repaired)
    }

    fn find_repair(&mut self, error_offset: usize) -> Result<RepairResult, NeedsTextFrom> {
        if let Ok(index) = self.known_repairs.binary_search_by_key(&error_offset, |known| known.error_offset) {
            let AppliedRepair { ref repair, floor, ref examined, traversed_frame_count, .. } =
                self.known_repairs[index];
            let (repair, examined) = (Some(repair.clone()), examined.clone());
            return Ok(RepairResult { repair, floor, examined, traversed_frame_count });
        }
        let Repairer { barrier, traversed_frame_count, .. } = *self;
        search_repair(&mut self.reader, SearchInput { snapshots: &self.snapshots, barrier, traversed_frame_count })
    }

    /// Parses from the last snapshot up to the current error again, and saves a snapshot at each half of the remaining
    /// distance. A snapshot clones the lexer's state, which may be large, so valid text gets none.
    fn add_snapshots_before_error(&mut self) -> Result<(), Interrupt> {
        let (error_token_count, last) = (self.reader.token_count, &self.snapshots[self.snapshots.len() - 1]);
        self.reader.rewind(last);
        while self.reader.token_count + MIN_SNAPSHOT_SPACING < error_token_count {
            let mut target = self.reader.token_count.midpoint(error_token_count);
            while target < error_token_count
                && self.reader.read_to(target, usize::MAX)? == Progress::Shifted
                && !self.reader.is_plain()
            {
                target += 1;
            }
            if self.reader.token_count < target {
                break;
            }
            self.snapshots.push(self.reader.save_snapshot());
        }
        self.reader.read_to(usize::MAX, usize::MAX).map(drop)
    }

    fn rewind_to(&mut self, position: TokenPosition) -> Result<bool, Interrupt> {
        let kept_count = self.snapshots.partition_point(|snapshot| snapshot.position() <= position);
        self.snapshots.truncate(kept_count);
        self.reader.rewind(&self.snapshots[kept_count - 1]);
        self.reader.read_to_position(position)
    }

    /// Applies `repair`, and reads the first token that ends after both it and `error_offset`.
    fn apply_repair(&mut self, repair: &Repair, error_offset: usize) -> Result<Progress, Interrupt> {
        self.rewind_to(repair.start)?;
        for &operation in &repair.operations {
            // Only an impure guard can reject now what it accepted in the search.
            if !self.reader.apply(operation)? {
                return Ok(Progress::SyntaxError);
            }
            self.deleted_starts.extend(self.reader.deleted.as_ref().map(|span| span.start));
        }
        if let Some(error) = self.errors.last_mut() {
            error.repair_mut().clone_from(&repair.edits);
        }
        self.reader.read_to(usize::MAX, error_offset.max(self.reader.text.last_end()) + 1)
    }

    /// Continues with `@error` from `position`, where the parser has stopped.
    fn resume_with_error_token(
        &mut self,
        recovering: &'static Tables,
        position: TokenPosition,
    ) -> Result<Progress, Interrupt> {
        if core::ptr::eq(self.reader.parser.tables, recovering) {
            self.rewind_to(position)?;
        } else {
            // The plain automaton has parsed so far, so that the first error is the plain function's. The other one
            // cannot catch up if precedence has given one of those tokens to an `@error` alternative.
            self.reader = Reader::new(recovering, self.entry, self.reader.text.restarted());
            self.reader.parser.recorder = Log::starting_at(0, 0);
            for AppliedRepair { repair, .. } in &self.repairs {
                if !self.reader.read_to_position(repair.start)?
                    || !repair.operations.iter().all(|&operation| matches!(self.reader.apply(operation), Ok(true)))
                {
                    return Ok(Progress::SyntaxError);
                }
            }
            if !self.reader.read_to_position(position)? {
                return Ok(Progress::SyntaxError);
            }
        }
        match self.reader.step()? {
            Progress::SyntaxError => resume(&mut self.reader.parser, &mut self.reader.text),
            progress => Ok(progress),
        }
    }
}

//! [`Reader`]: an LR parser with its input, which can apply the operations of a repair and return to a snapshot.

use crate::error::Edit;
use crate::input::{Input, Interrupt, LineState, Progress, Text, TextSnapshot};
use crate::log::{Log, Trivia};
use crate::lr::{
    CompletionCache, Parser, RecoveryData, ShortestCompletion, Snapshot, Snapshots, StopCondition, Tables,
};
use alloc::vec::Vec;
use boxwood_tables::TokenId;
use core::ops::Range;

/// One step of a repair.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RepairOperation {
    /// Shifts the next token of the input, which may be an empty one.
    Keep,
    /// Inserts a token with its placeholder, and runs its hooks.
    Insert(TokenId),
    /// Inserts a token without text or hooks. The parse then has no edit and no value.
    Force(TokenId),
    /// Deletes the next token with text.
    Delete,
    /// Deletes from the next token with text to the offset `len` bytes after the end of the last token.
    DeleteText { len: usize },
}

/// A position between two tokens. Positions are ordered as in the input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct TokenPosition {
    /// The end of the last token with text, or of the last deleted text.
    pub last_end: usize,
    /// The number of empty tokens that have been shifted since.
    pub empty_token_count: usize,
}

/// The operations that repair one error, from the position `start` on.
#[derive(Clone)]
pub struct Repair {
    pub start: TokenPosition,
    pub operations: Vec<RepairOperation>,
    /// The same change as text. Empty if no text yields these tokens.
    pub edits: Vec<Edit>,
}

impl Repair {
    pub fn has_forced_token(&self) -> bool {
        self.operations.iter().any(|operation| matches!(operation, RepairOperation::Force(_)))
    }
}

/// The state of a [`Reader`], to which it can return any number of times.
#[derive(Clone)]
pub struct ReaderSnapshot {
    parser: Snapshot,
    text: TextSnapshot,
    pub token_count: usize,
    event_count: usize,
    /// The value of [`Reader::is_plain`].
    pub is_plain: bool,
}

impl ReaderSnapshot {
    pub fn last_end(&self) -> usize {
        self.text.last_end
    }

    pub fn line_state(&self) -> LineState {
        self.text.line_state()
    }

    pub fn position(&self) -> TokenPosition {
        TokenPosition { last_end: self.text.last_end, empty_token_count: self.text.empty_token_count() }
    }
}

/// An LR parser, with the text that it reads.
pub struct Reader<'input, 'context> {
    pub parser: Parser<Log, RecoveryData>,
    pub text: Text<'input, 'context>,
    /// The number of tokens read from `text`, including empty ones.
    pub token_count: usize,
    /// The span of the last deletion since the last call of `restore`.
    pub deleted: Option<Range<usize>>,
    /// The greatest offset that it has peeked at or returned from.
    pub furthest: usize,
    /// The start of the run of adjacent deletions that ends with `deleted`.
    deleted_run_start: usize,
    snapshots: Snapshots,
    completions: CompletionCache,
}

impl<'input, 'context> Reader<'input, 'context> {
    pub fn new(tables: &'static Tables, entry: u32, text: Text<'input, 'context>) -> Self {
        Reader {
            parser: Parser::new(tables, entry),
            text,
            token_count: 0,
            deleted: None,
            furthest: 0,
            deleted_run_start: 0,
            snapshots: Snapshots::default(),
            completions: CompletionCache::default(),
        }
    }

    /// Reads one token.
    pub fn step(&mut self) -> Result<Progress, Interrupt> {
        let progress = self.text.advance(&mut self.parser)?;
        self.token_count += usize::from(progress == Progress::Shifted);
        Ok(progress)
    }

    /// Reads until `token_count` tokens have been read in all, or one ends at or after `offset`, and then returns
    /// `Progress::Shifted`. All bulk reading goes through here.
    pub fn read_to(&mut self, token_count: usize, offset: usize) -> Result<Progress, Interrupt> {
        let remaining_count = token_count.saturating_sub(self.token_count);
        let mut stop = StopCondition { offset, token_count: remaining_count };
        let progress = self.parser.advance(&mut self.text, &mut stop);
        self.token_count += remaining_count - stop.token_count;
        progress
    }

    pub fn position(&self) -> TokenPosition {
        TokenPosition { last_end: self.text.last_end(), empty_token_count: self.text.empty_token_count() }
    }

    /// Reads up to `position`, and returns whether a token boundary lies exactly there.
    pub fn read_to_position(&mut self, position: TokenPosition) -> Result<bool, Interrupt> {
        if self.read_to(usize::MAX, position.last_end)? == Progress::Shifted {
            while self.position() < position && self.step()? == Progress::Shifted {}
        }
        Ok(self.position() == position)
    }

    /// Whether the stack and the lexer's state determine the rest of the parse. That excludes GLR mode, and the position
    /// after an empty token.
    pub fn is_plain(&self) -> bool {
        !self.parser.is_in_glr_mode()
            && self.text.empty_token_count() == 0
            && self.text.line_state() == LineState::Continued
            && !self.text.has_pending_truncation()
    }

    /// Returns the span of the next token with text, or `None` at the end of the input.
    pub fn peek(&mut self) -> Result<Option<Range<usize>>, Interrupt> {
        let span = self.text.peek(&mut self.parser)?;
        self.furthest = self.furthest.max(span.as_ref().map_or(self.text.whole().len(), |span| span.end));
        Ok(span)
    }

    /// Applies `operation`, and returns whether that was possible.
    pub fn apply(&mut self, operation: RepairOperation) -> Result<bool, Interrupt> {
        let last_end = self.text.last_end();
        let deleted = match operation {
            RepairOperation::Keep => return Ok(self.step()? == Progress::Shifted),
            RepairOperation::Insert(token) => return self.text.insert(token, || self.parser.insert(token)),
            RepairOperation::Force(token) => return self.text.insert_without_hooks(|| self.parser.insert(token)),
            RepairOperation::Delete => self.peek()?,
            RepairOperation::DeleteText { len } => self.peek()?.map(|token| token.start..last_end + len),
        };
        let Some(deleted) = deleted.filter(|span| !span.is_empty()) else { return Ok(false) };
        if self.deleted.as_ref().is_none_or(|previous| previous.end != last_end) {
            self.deleted_run_start = deleted.start;
        }
        self.text.delete_to(deleted.end);
        self.parser.recorder.skip(Trivia::DELETED, self.deleted_run_start, deleted.end);
        self.deleted = Some(deleted);
        Ok(true)
    }

    pub fn save_snapshot(&mut self) -> ReaderSnapshot {
        ReaderSnapshot {
            parser: self.snapshots.save(&mut self.parser),
            text: self.text.save_snapshot(),
            token_count: self.token_count,
            event_count: self.parser.recorder.events.len(),
            is_plain: self.is_plain(),
        }
    }

    pub fn restore(&mut self, snapshot: &ReaderSnapshot) {
        self.furthest = self.furthest.max(self.text.position());
        self.text.restore(&snapshot.text);
        self.parser.recorder.truncate(snapshot.event_count);
        self.token_count = snapshot.token_count;
        self.deleted = None;
        self.snapshots.restore(&mut self.parser, &snapshot.parser);
    }

    /// Restores `snapshot`, and frees the memory of all snapshots that were saved after it.
    pub fn rewind(&mut self, snapshot: &ReaderSnapshot) {
        self.restore(snapshot);
        self.text.forget_snapshots_after(&snapshot.text);
        self.completions.truncate(self.snapshots.forget_after(&snapshot.parser));
    }

    /// Whether the parse must continue from here as it did from `snapshot`, with the same spans for the rules that start
    /// after the offset `floor`.
    pub fn is_at(&self, snapshot: &ReaderSnapshot, floor: usize) -> bool {
        self.text.last_end() == snapshot.last_end()
            && self.snapshots.is_at(&self.parser, &snapshot.parser, floor)
            && self.text.has_state_of(&snapshot.text)
    }

    /// Returns the shortest completion of the parse, with at least its first `token_count` tokens. In GLR mode, it first
    /// commits to one stack.
    pub fn find_completion(&mut self, token_count: usize) -> Option<ShortestCompletion> {
        self.parser.leave_glr_mode().ok()?;
        let snapshot = self.snapshots.save(&mut self.parser);
        self.completions.find_completion(self.parser.tables, &self.snapshots, &snapshot, token_count)
    }
}

//! The parser's output: the commands for the actions, the events for a tree, or nothing.

use super::tables::Tables;
use crate::actions::batch::Command;
use crate::actions::branch_trace::BranchTracer;
use crate::actions::skips::SkipQueue;
use crate::input::{Interrupt, Lexeme};
use crate::log::{Event, EventKind, Log};
use alloc::vec::Vec;
use boxwood_tables::lr::{Production, ProductionId};
use boxwood_tables::{TokenId, index_type};
use core::ops::Range;

index_type! {
    /// The index of a frame that a snapshot has saved.
    SavedId;
}

/// Receives the shifts and reductions of a parse.
pub trait Recorder: Default {
    /// If false, the parser may omit the reductions for which `is_transparent` holds.
    const NEEDS_TRANSPARENT_REDUCTIONS: bool = true;

    fn token(&mut self, tables: &Tables, lexeme: Lexeme);
    fn reduction(&mut self, tables: &Tables, id: ProductionId, production: Production, span: Range<usize>);

    /// Records the match of a skip. The same text may be reported again, after an empty token or a rewind.
    #[inline(always)]
    fn skip(&mut self, _token: TokenId, _span: Range<usize>) {}

    /// Returns the queue for the skips that have actions, unless no action can run from this recorder.
    #[inline(always)]
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue> {
        None
    }

    /// Returns whether the recorder needs the derivation that `#[ordered]` would select even where `ambiguity` is
    /// called.
    fn selects_derivation(&self) -> bool {
        false
    }

    /// Records that the next events are one of several derivations, between which the grammar does not choose.
    fn ambiguity(&mut self) -> Result<(), Interrupt> {
        Err(Interrupt::Ambiguity)
    }

    /// Returns the number of recorded entries.
    fn position(&self) -> usize;
    /// Discards the entries from `position` on.
    fn truncate(&mut self, position: usize);
}

#[derive(Default)]
pub struct CommandRecorder {
    pub commands: Vec<Command>,
    tracer: BranchTracer,
    /// The skips after the last token. Direct code leaves them, and the token after them, to the interpreter.
    pub skips: SkipQueue,
    /// Whether an ambiguity sets `is_incomplete` instead of interrupting the parse.
    pub allows_ambiguity: bool,
    /// Whether the commands must not run, since they are not those of the only derivation.
    pub is_incomplete: bool,
}

impl CommandRecorder {
    /// Appends the commands of the skips before the end of the input.
    #[inline]
    pub fn flush_skips(&mut self) {
        self.skips.flush(&mut self.commands);
    }

    /// Records a part of a deferred alternative. The parts are reduced last to first, all on one lookahead.
    #[cold]
    fn record_deferred(&mut self, tables: &Tables, id: ProductionId, command: Option<Command>) {
        let (grammar, details) = (tables.grammar, tables.production_details(id));
        self.tracer.children.extend(tables.stored.lists.get(details.children).iter().rev());
        if let Some(program) = details.alternative.and_then(|it| grammar.program(grammar.alternative(it))) {
            self.tracer.children.reverse();
            self.commands.extend(command);
            self.tracer.append(program, &mut self.commands);
        }
    }
}

impl Recorder for CommandRecorder {
    const NEEDS_TRANSPARENT_REDUCTIONS: bool = false;

    #[inline(always)]
    fn token(&mut self, tables: &Tables, Lexeme { token, start, end, .. }: Lexeme) {
        self.skips.flush_before(token, start, end, &mut self.commands);
        if let Some(reducer) = tables.grammar.token(token).reducer {
            self.commands.push(Command::Run { reducer, start, end });
        }
    }

    #[inline(always)]
    fn reduction(&mut self, tables: &Tables, id: ProductionId, production: Production, span: Range<usize>) {
        let command = production.reducer.map(|reducer| Command::Run { reducer, start: span.start, end: span.end });
        if production.traits.is_deferred {
            self.record_deferred(tables, id, command);
        } else if let Some(command) = command {
            self.commands.push(command);
        }
    }

    #[inline(always)]
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue> {
        Some(&mut self.skips)
    }

    fn ambiguity(&mut self) -> Result<(), Interrupt> {
        self.is_incomplete = true;
        if self.allows_ambiguity { Ok(()) } else { Err(Interrupt::Ambiguity) }
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.commands.len()
    }

    fn truncate(&mut self, position: usize) {
        self.commands.truncate(position);
        self.tracer.children.clear();
    }
}

/// Records nothing.
#[derive(Default)]
pub struct Recognizer;

impl Recorder for Recognizer {
    const NEEDS_TRANSPARENT_REDUCTIONS: bool = false;

    #[inline(always)]
    fn token(&mut self, _: &Tables, _: Lexeme) {}

    #[inline(always)]
    fn reduction(&mut self, _: &Tables, _: ProductionId, _: Production, _: Range<usize>) {}

    #[inline(always)]
    fn position(&self) -> usize {
        0
    }

    fn truncate(&mut self, _: usize) {}
}

impl Recorder for Log {
    #[inline(always)]
    fn token(&mut self, _: &Tables, Lexeme { token, start, end, is_inserted, .. }: Lexeme) {
        let kind = if is_inserted { EventKind::Inserted(token) } else { EventKind::Token(token) };
        self.events.push(Event::new(kind, start, end));
    }

    #[inline(always)]
    fn reduction(&mut self, _: &Tables, id: ProductionId, production: Production, span: Range<usize>) {
        if !production.traits.is_elided {
            Log::reduction(self, id, span.start, span.end);
        }
    }

    #[inline(always)]
    fn skip(&mut self, token: TokenId, span: Range<usize>) {
        Log::skip(self, token, span.start, span.end);
    }

    #[inline(always)]
    fn get_skip_queue(&mut self) -> Option<&mut SkipQueue> {
        Some(&mut self.skips)
    }

    fn selects_derivation(&self) -> bool {
        !self.rejects_ambiguity
    }

    fn ambiguity(&mut self) -> Result<(), Interrupt> {
        self.ambiguities.push(self.events.len());
        if self.rejects_ambiguity { Err(Interrupt::Ambiguity) } else { Ok(()) }
    }

    #[inline(always)]
    fn position(&self) -> usize {
        self.events.len()
    }

    #[inline]
    fn truncate(&mut self, position: usize) {
        Log::truncate(self, position);
    }
}

/// The data that a frame stores about the recorder's position when it is pushed.
pub trait FrameData: Copy + Default {
    fn from_position(position: usize) -> Self;
}

impl FrameData for () {
    #[inline(always)]
    fn from_position(_: usize) {}
}

/// The frame data of a parser that continues after errors.
#[derive(Clone, Copy, Default)]
pub struct RecoveryData {
    /// The length of the log. Recovery truncates the log to it when it pops the frame.
    pub log_len: usize,
    /// The frame's copy, once a snapshot has saved it.
    pub saved: Option<SavedId>,
}

impl FrameData for RecoveryData {
    #[inline(always)]
    fn from_position(position: usize) -> RecoveryData {
        RecoveryData { log_len: position, saved: None }
    }
}

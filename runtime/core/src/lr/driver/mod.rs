//! The table-driven LR core, on which every parsing function runs.
//!
//! A `Machine` reads lookaheads from a `LookaheadSource` and emits to a `Sink`. It decides what its tables, the guards and a short
//! probe of the stack can decide. For anything else (an error, a conflict, a full stack) it returns, the interpreter takes
//! the next token on the same stack, and the driver starts again.
//!
//! The driver reduces by default, before it knows that the lookahead can be shifted. Its shifts are exact. So it undoes the
//! reductions since the last token before it returns, and the interpreter then finds the exact set of expected tokens.
//! Only reducers that have run cannot be undone; `eager` handles that.

mod machine;
mod sink;
mod source;

pub use machine::StopCondition;
pub use sink::{CallReducer, DriverRecorder, ReducerSink, run_commands};
pub use source::DriverInput;

use super::parser::Parser;
use super::record::{FrameData, Recorder};
use crate::actions::batch::Failure;
use crate::input::{Engine, Interrupt, Lexeme, Progress};
use crate::lexer::{Lookahead, SCAN_WINDOW};
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::driver::{ActionRow, DriverTables};
use machine::{Checkpoint, DriverExit, DriverRegisters, Machine, UndoLog};
use sink::Sink;

impl<R: Recorder, N: FrameData> Parser<R, N> {
    /// Returns the driver's tables if the driver can start at the position of `input`.
    #[inline(always)]
    pub(super) fn get_driver<'i>(&self, input: &impl DriverInput<'i>) -> Option<&'static DriverTables> {
        let is_ready = !self.is_in_glr_mode()
            && !self.follows_empty_token
            && self.end == input.get_last_end()
            && self.end >= self.driver_resume_offset
            && self.end < input.get_prefix_end()
            && self.stack.len < self.tables.grammar.limits.depth
            && input.is_at_token_boundary();
        self.tables.driver.as_ref().filter(|_| is_ready)
    }

    /// Runs the driver until it meets `stop` or falls back. Returns whether it has accepted.
    ///
    /// If `sink` can undo, the parser then stands after the last token with text, and the caller must shift the empty
    /// tokens of `undo_log` again.
    #[inline(always)]
    fn run_machine<'i, S: Sink>(
        &mut self,
        tables: &'static DriverTables,
        input: &mut impl DriverInput<'i>,
        sink: &mut S,
        stop: &mut StopCondition,
        undo_log: &mut UndoLog<N>,
    ) -> Result<bool, Failure> {
        let Parser { tables: lr, state, height, end, .. } = *self;
        let (len, input_end) = (self.stack.len, input.get_prefix_end());
        let content_start = input.get_content_start();
        let machine = Machine {
            lr,
            tables,
            source: input.to_source(),
            checkpoint: Checkpoint { len, state, height, sink_position: sink.position(), token_start: end },
            sink,
            frames: self.stack.get_usable_frames(lr.grammar.limits.depth),
            undo_log,
            len,
            height,
            row: ActionRow::at_offset(0),
            row_state: state,
            lookahead: Lookahead { class: LexemeClass::END, start: end, end },
            last_end: end,
            content_start,
            stop: StopCondition { offset: stop.offset.min(input_end), ..*stop },
        };
        let (exit, DriverRegisters { checkpoint, len, height, lookahead, last_end, token_count }) = machine.run(state);
        stop.token_count = token_count;
        let mut offset = last_end.max(content_start);
        (self.stack.len, self.height, self.end) = (len, height, last_end);
        undo_log.advance_to(last_end);
        let is_accepted = matches!(exit, DriverExit::Accepted(_));
        match exit {
            DriverExit::Failed(failure) => return Err(failure),
            DriverExit::Paused(state) => self.state = state,
            DriverExit::FellBack(_) if S::CAN_UNDO => self.undo_reductions(checkpoint, undo_log, sink),
            DriverExit::FellBack(state) | DriverExit::Accepted(state) => {
                (self.state, offset) = (state, lookahead.start)
            }
        }
        // The interpreter remembers a long scan that it does not use. The driver would repeat it at each later token.
        if lookahead.end - lookahead.start >= SCAN_WINDOW {
            self.driver_resume_offset = lookahead.end;
        }
        input.resume_at(offset, last_end, &undo_log.empty_tokens);
        if S::CAN_UNDO && last_end > end {
            let token = tables.states.get(checkpoint.state.index()).token;
            input.set_previous_token(Lexeme::new(token, checkpoint.token_start, last_end));
        }
        Ok(is_accepted)
    }

    fn undo_reductions(&mut self, checkpoint: Checkpoint, undo_log: &UndoLog<N>, sink: &mut impl Sink) {
        for &(index, frame) in undo_log.frames.iter().rev() {
            self.stack.frames[index] = frame;
        }
        (self.stack.len, self.state, self.height) = (checkpoint.len, checkpoint.state, checkpoint.height);
        sink.truncate(checkpoint.sink_position);
    }

    /// Runs the driver with a sink that cannot undo, until it falls back. Returns whether it has accepted.
    #[inline(always)]
    pub(super) fn run_driver_eagerly<'i>(
        &mut self,
        tables: &'static DriverTables,
        input: &mut impl DriverInput<'i>,
        sink: &mut impl Sink,
    ) -> Result<bool, Failure> {
        let undo_log = &mut UndoLog::default();
        let is_accepted = self.run_machine(tables, input, sink, &mut { StopCondition::NEVER }, undo_log)?;
        self.follows_empty_token = !undo_log.empty_tokens.is_empty();
        Ok(is_accepted)
    }
}

impl<R: DriverRecorder, N: FrameData> Parser<R, N> {
    /// Parses to a syntax error, to the end of `input`, or to `stop`, which gives `Progress::Shifted`. The number of tokens
    /// that it has shifted is subtracted from `stop`.
    pub fn advance<'i>(
        &mut self,
        input: &mut impl DriverInput<'i>,
        stop: &mut StopCondition,
    ) -> Result<Progress, Interrupt> {
        while !stop.is_met(input.get_last_end()) {
            if let Some(tables) = self.get_driver(input).filter(|_| stop.token_count > 1) {
                if self.run_driver(tables, input, stop)? {
                    return Ok(Progress::Accepted);
                }
                if stop.is_met(input.get_last_end()) {
                    break;
                }
            }
            match input.advance(self)? {
                Progress::Shifted => stop.token_count -= 1,
                progress => return Ok(progress),
            }
        }
        Ok(Progress::Shifted)
    }

    /// Runs the driver into the parser's recorder. Returns whether it has accepted.
    #[inline(never)]
    fn run_driver<'i>(
        &mut self,
        tables: &'static DriverTables,
        input: &mut impl DriverInput<'i>,
        stop: &mut StopCondition,
    ) -> Result<bool, Interrupt> {
        let (mut recorder, undo_log) = (core::mem::take(&mut self.recorder), &mut UndoLog::default());
        // Only a reducer can fail.
        let is_accepted = matches!(self.run_machine(tables, input, &mut recorder, stop, undo_log), Ok(true));
        self.recorder = recorder;
        // Their updates have run and cannot be undone. The interpreter's own shifts can, for a list of expected tokens.
        for &token in undo_log.empty_tokens.iter().filter(|_| !is_accepted) {
            self.try_shift(Lexeme::empty(token, self.end))?;
        }
        Ok(is_accepted)
    }
}

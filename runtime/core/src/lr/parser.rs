//! The table interpreter, which handles one token at a time and is exact in every case. The driver falls back to it.

use super::depth::DepthCounter;
use super::glr::GlrParser;
use super::record::{FrameData, Recorder};
use super::recording::{Abort, Bounds, RecordingHandler};
use super::reduce::{FinalAction, run_reductions};
use super::simulation::{Purpose, ShiftSimulator, SimulationResult};
use super::stack::{self, Stack, move_starts};
use super::tables::Tables;
use crate::actions::stacks::panic_on_mismatch;
use crate::input::{Engine, Interrupt, Lexeme};
use alloc::boxed::Box;
use alloc::vec::Vec;
use boxwood_tables::grammar::ExpectationId;
use boxwood_tables::lr::StateId;
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{TokenId, TokenSet};

/// An LR parser that reports to the recorder `R`, and stores an `N` in each frame.
pub struct Parser<R, N = ()> {
    pub tables: &'static Tables,
    pub stack: Stack<N>,
    /// The current state. Its frame, if it has one, is pushed only when the next token is known.
    pub state: StateId,
    /// Under a `height` limit, the height of the highest tree above the top frame.
    pub height: u32,
    /// The end of the last token.
    pub end: usize,
    pub recorder: R,
    /// True while the GLR parser has consumed tokens that `stack` does not yet reflect.
    pub(super) is_in_glr_mode: bool,
    pub(super) glr: Option<Box<GlrParser>>,
    /// True if the last token was empty, so that the `start` of the top frames is not yet known.
    pub(super) follows_empty_token: bool,
    before_empty_tokens: Option<Checkpoint>,
    pub(super) simulator: ShiftSimulator,
    pub(super) depth: DepthCounter,
    /// The driver does not start before this offset, up to which it has scanned without shifting.
    pub(super) driver_resume_offset: usize,
}

/// A state of the parser that `rewind` restores. Each must be rewound to or released, in reverse order of creation.
#[must_use]
pub struct Checkpoint {
    stack: stack::Checkpoint,
    state: StateId,
    height: u32,
    end: usize,
    recorder_position: usize,
}

impl<R: Recorder, N: FrameData> Parser<R, N> {
    #[inline]
    pub fn new(tables: &'static Tables, entry: u32) -> Self {
        Parser {
            tables,
            stack: Stack::new(),
            state: StateId(entry),
            height: 0,
            end: 0,
            recorder: R::default(),
            is_in_glr_mode: false,
            glr: None,
            follows_empty_token: false,
            before_empty_tokens: None,
            simulator: ShiftSimulator::default(),
            depth: DepthCounter::default(),
            driver_resume_offset: 0,
        }
    }

    /// Starts a new parse in `state` at offset `start`, and keeps the memory of the stack and the recorder.
    #[inline]
    pub fn restart(&mut self, state: StateId, start: usize) {
        self.commit_empty_tokens(false);
        (self.stack.len, self.state, self.height, self.end) = (0, state, 0, start);
        (self.is_in_glr_mode, self.glr, self.driver_resume_offset) = (false, None, 0);
        self.recorder.truncate(0);
        self.simulator.invalidate_from(0);
        self.depth.invalidate_from(0);
    }

    #[inline(always)]
    pub fn checkpoint(&mut self) -> Checkpoint {
        let (stack, recorder_position) = (self.stack.checkpoint(), self.recorder.position());
        Checkpoint { stack, state: self.state, height: self.height, end: self.end, recorder_position }
    }

    #[cold]
    pub fn rewind(&mut self, checkpoint: Checkpoint) {
        self.stack.rewind(checkpoint.stack);
        self.recorder.truncate(checkpoint.recorder_position);
        self.state = checkpoint.state;
        self.height = checkpoint.height;
        self.end = checkpoint.end;
    }

    #[inline(always)]
    pub fn release(&mut self, checkpoint: Checkpoint) {
        self.stack.release(checkpoint.stack);
    }

    /// Releases the checkpoint before the last empty tokens. Call it before changing the stack from outside.
    #[inline]
    pub fn commit_empty_tokens(&mut self, follows_empty_token: bool) {
        self.follows_empty_token = follows_empty_token;
        if let Some(checkpoint) = self.before_empty_tokens.take() {
            self.release(checkpoint);
        }
    }

    /// Shifts a token that a repair inserts, and returns whether it could. It has an empty span, and is never undone.
    pub fn insert(&mut self, token: TokenId) -> Result<bool, Interrupt> {
        let is_shifted =
            self.try_shift(Lexeme { is_inserted: true, ..Lexeme::empty(token, self.end) })? == ShiftOutcome::Shifted;
        if is_shifted {
            self.commit_empty_tokens(self.follows_empty_token);
            if let Some(glr) = &mut self.glr {
                glr.commit_empty_tokens();
            }
        }
        Ok(is_shifted)
    }

    /// Returns whether the GLR parser has consumed tokens that the stack and the recorder do not yet reflect.
    #[inline(always)]
    pub fn is_in_glr_mode(&self) -> bool {
        self.is_in_glr_mode
    }

    /// Simulates `token`, or returns `None` at a conflict.
    pub fn simulate(&mut self, token: TokenId) -> Option<SimulationResult> {
        self.simulator.run(self.tables, &mut self.stack, (self.state, self.end), token, Purpose::Query)
    }

    #[inline(always)]
    pub(super) fn create_handler(&mut self, lexeme: Lexeme, bounds: Bounds) -> RecordingHandler<'_, R, N> {
        let Parser { tables, stack, height, end, recorder, .. } = self;
        let height = tables.grammar.limits.height.is_some().then_some(height);
        RecordingHandler { tables, stack, height, last_end: *end, recorder, start: lexeme.start, bounds }
    }

    #[inline(always)]
    pub(super) fn shift(&mut self, lexeme: Lexeme, target: StateId) {
        self.recorder.token(self.tables, lexeme);
        self.state = target;
        self.end = lexeme.end;
    }

    #[inline(always)]
    pub(super) fn check_depth(&mut self) -> Result<ShiftOutcome, Abort> {
        if self.stack.len > self.tables.grammar.limits.depth {
            self.depth.check(self.tables, self.stack.live()).map_err(Abort::Limit)?;
        }
        Ok(ShiftOutcome::Shifted)
    }

    /// Reduces and shifts `lexeme`, or leaves the parser unchanged.
    #[inline(always)]
    fn reduce_and_shift(&mut self, lexeme: Lexeme, bounds: Bounds) -> Result<ShiftOutcome, Abort> {
        let (tables, state, checkpoint) = (self.tables, self.state, self.checkpoint());
        let result = run_reductions(tables, &mut self.create_handler(lexeme, bounds), state, lexeme.token);
        match result {
            Ok(FinalAction::Shift(target)) => self.shift(lexeme, target),
            Ok(FinalAction::Accept) => {}
            _ => {
                self.rewind(checkpoint);
                return result.map(FinalAction::to_outcome);
            }
        }
        self.release(checkpoint);
        self.check_depth()
    }

    /// The slow path of `try_shift`: empty tokens, GLR mode, and an earlier `abort` of the fast path.
    #[inline(never)]
    fn try_shift_slowly(&mut self, lexeme: Lexeme, mut abort: Option<Abort>) -> Result<ShiftOutcome, Interrupt> {
        if abort.is_none() && !self.is_in_glr_mode {
            match self.shift_with_empty_tokens(lexeme, Bounds::around(self.stack.len)) {
                Ok(outcome) => return Ok(outcome),
                Err(reason) => abort = Some(reason),
            }
        }
        match abort {
            Some(Abort::Limit(limit)) => Err(limit.into()),
            Some(Abort::OutOfBounds) => match self.simulator.run(
                self.tables,
                &mut self.stack,
                (self.state, self.end),
                lexeme.token,
                Purpose::Shift,
            ) {
                Some(SimulationResult { outcome: ShiftOutcome::Shifted, .. }) => {
                    expect_shifted(self.shift_with_empty_tokens(lexeme, Bounds::NONE)).map(|()| ShiftOutcome::Shifted)
                }
                Some(result) => Ok(result.outcome),
                None => self.shift_in_glr_mode(lexeme, &[]),
            },
            Some(Abort::Conflict) | None => self.try_shift_tied(lexeme, &[]),
        }
    }

    #[inline(never)]
    fn shift_with_empty_tokens(&mut self, lexeme: Lexeme, bounds: Bounds) -> Result<ShiftOutcome, Abort> {
        self.track_empty_tokens(lexeme, |parser, lexeme| parser.reduce_and_shift(lexeme, bounds))
    }

    /// Calls `shift`. For empty tokens, it maintains the checkpoint before them and the starts of the frames that they
    /// push.
    #[inline(always)]
    pub(super) fn track_empty_tokens(
        &mut self,
        mut lexeme: Lexeme,
        shift: impl FnOnce(&mut Self, Lexeme) -> Result<ShiftOutcome, Abort>,
    ) -> Result<ShiftOutcome, Abort> {
        if lexeme.is_empty {
            // The input may have advanced over deleted text, which must not extend a span.
            lexeme.start = self.end;
            lexeme.end = self.end;
        } else if self.follows_empty_token {
            move_starts(&mut self.stack.frames[..self.stack.len], self.end, lexeme.start);
        }
        let starts_run = lexeme.is_empty && self.before_empty_tokens.is_none();
        if starts_run {
            self.before_empty_tokens = Some(self.checkpoint());
        }
        let outcome = shift(self, lexeme);
        match outcome {
            Ok(ShiftOutcome::Shifted) if lexeme.is_empty => self.follows_empty_token = true,
            Ok(ShiftOutcome::Shifted) => self.commit_empty_tokens(false),
            _ if starts_run => self.commit_empty_tokens(self.follows_empty_token),
            _ => {}
        }
        outcome
    }
}

/// Unwraps the `outcome` for a token that is known to be shiftable.
#[inline(always)]
pub(super) fn expect_shifted(outcome: Result<ShiftOutcome, Abort>) -> Result<(), Interrupt> {
    match outcome {
        Ok(ShiftOutcome::Shifted) => Ok(()),
        Err(Abort::Limit(limit)) => Err(limit.into()),
        _ => panic_on_mismatch(),
    }
}

impl<R: Recorder, N: FrameData> Engine for Parser<R, N> {
    #[inline(always)]
    fn candidates(&self) -> TokenSet<'static> {
        if self.is_in_glr_mode
            && let Some(glr) = &self.glr
        {
            return glr.candidates();
        }
        self.tables.candidates(self.state)
    }

    fn can_shift(
        &mut self,
        token: TokenId,
        expectations: Option<&mut Vec<ExpectationId>>,
    ) -> Result<ShiftOutcome, Interrupt> {
        let Some(result) = (if self.is_in_glr_mode { None } else { self.simulate(token) }) else {
            let (glr, base) = self.prepare_glr_parser();
            return Ok(glr.can_shift(base, token, expectations)?);
        };
        if let Some(expectations) = expectations {
            expectations.push(self.tables.state_details(result.after_last_rule.unwrap_or(self.state)).expectation);
        }
        Ok(result.outcome)
    }

    #[inline(always)]
    fn try_shift(&mut self, lexeme: Lexeme) -> Result<ShiftOutcome, Interrupt> {
        if lexeme.is_empty | self.follows_empty_token | self.is_in_glr_mode {
            return self.try_shift_slowly(lexeme, None);
        }
        self.reduce_and_shift(lexeme, Bounds::around(self.stack.len))
            .or_else(|abort| self.try_shift_slowly(lexeme, Some(abort)))
    }

    fn try_shift_tied(&mut self, lexeme: Lexeme, others: &[TokenId]) -> Result<ShiftOutcome, Interrupt> {
        if lexeme.is_empty | self.follows_empty_token | self.is_in_glr_mode {
            return self.shift_in_glr_mode(lexeme, others);
        }
        self.enter_glr_mode(lexeme, others)
    }

    #[inline(always)]
    fn skip(&mut self, token: TokenId, span: core::ops::Range<usize>) {
        if let Some(queue) = self.recorder.get_skip_queue() {
            queue.push(self.tables.grammar, token, span.clone());
        }
        self.recorder.skip(token, span);
    }

    fn undo_empty_tokens(&mut self) {
        self.is_in_glr_mode = self.is_in_glr_mode && self.glr.as_mut().is_some_and(|glr| glr.undo_empty_tokens());
        if let Some(checkpoint) = self.before_empty_tokens.take_if(|_| !self.is_in_glr_mode) {
            self.rewind(checkpoint);
        }
    }
}

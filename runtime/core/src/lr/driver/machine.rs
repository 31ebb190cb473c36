//! The driver's loop. It has two hot paths, a shift and a reduction, and one cold path for every [`Operation`].

use super::sink::Sink;
use super::source::LookaheadSource;
use crate::actions::batch::Failure;
use crate::actions::stacks::panic_on_mismatch;
use crate::input::LevelChange;
use crate::lexer::{Lookahead, MatchOffsets, SCAN_WINDOW};
use crate::lr::probe::probe_shift;
use crate::lr::record::FrameData;
use crate::lr::stack::{Frame, compute_height, move_starts};
use crate::lr::tables::Tables;
use boxwood_tables::TokenId;
use boxwood_tables::classifier::LexemeClass;
use boxwood_tables::driver::{
    ActionRow, ActionWord, DriverAction, DriverProduction, DriverState, DriverTables, Operation, Predicate,
};
use boxwood_tables::lr::{ProductionId, StateId};
use boxwood_tables::selection::TokenTraits;
use core::convert::Infallible;
use smallvec::SmallVec;

/// The driver reduces before it knows that the lookahead is valid. Beyond this many frames the interpreter, which memoizes
/// that test, takes over. Otherwise each error in a long right-recursive chain would reduce the whole chain.
const MAX_UNCHECKED_POPS: usize = 256;

/// Lexing starts again after each empty token. Before a long lookahead, the driver shifts at most this many in a row.
const MAX_RESCANS: usize = 8;

/// Where a parse pauses: after a token that ends at or after `offset`, or after `token_count` more tokens.
#[derive(Clone, Copy)]
pub struct StopCondition {
    pub offset: usize,
    /// Empty tokens count too.
    pub token_count: usize,
}

impl StopCondition {
    pub const NEVER: StopCondition = StopCondition { offset: usize::MAX, token_count: usize::MAX };

    pub fn after_tokens(token_count: usize) -> StopCondition {
        StopCondition { token_count, ..StopCondition::NEVER }
    }

    #[inline(always)]
    pub fn is_met(self, last_end: usize) -> bool {
        last_end >= self.offset || self.token_count == 0
    }
}

/// Why the driver has returned.
pub enum DriverExit {
    /// The driver has shifted a token that meets the stop condition, and is in this state.
    Paused(StateId),
    Accepted(StateId),
    /// The interpreter must handle the lookahead, in this state.
    FellBack(StateId),
    Failed(Failure),
}

/// The parser's configuration after a token with text, apart from the contents of its frames.
#[derive(Clone, Copy)]
pub struct Checkpoint {
    pub len: usize,
    pub state: StateId,
    pub height: u32,
    pub sink_position: usize,
    pub token_start: usize,
}

/// What has happened since the token that ends at `last_end`. Only cold paths write it, so it is reset lazily.
#[derive(Default)]
pub struct UndoLog<N> {
    last_end: usize,
    /// Frames below the checkpoint's `len` that have been overwritten, with their indices, oldest first.
    pub frames: SmallVec<(usize, Frame<N>), 4>,
    pub empty_tokens: SmallVec<TokenId, 8>,
    /// Present after the `NEWLINE` of `#[indentation]`.
    next_line: Option<NextLine>,
}

/// The line that the lookahead starts.
#[derive(Clone, Copy)]
struct NextLine {
    indentation: MatchOffsets,
    /// How it differs from the innermost level.
    change: Option<LevelChange>,
}

impl<N> UndoLog<N> {
    /// Forgets the entries that precede the token which ends at `last_end`.
    pub fn advance_to(&mut self, last_end: usize) -> &mut Self {
        if core::mem::replace(&mut self.last_end, last_end) != last_end {
            self.frames.clear();
            self.empty_tokens.clear();
            self.next_line = None;
        }
        self
    }
}

/// The final values of the fields of [`Machine`] that have these names.
pub struct DriverRegisters {
    pub checkpoint: Checkpoint,
    pub len: usize,
    pub height: u32,
    pub lookahead: Lookahead,
    pub last_end: usize,
    pub token_count: usize,
}

/// The driver's variables. Every method is inlined, so that the hot ones stay in registers.
pub struct Machine<'a, I, S, N> {
    pub lr: &'static Tables,
    pub tables: &'static DriverTables,
    pub source: I,
    pub sink: &'a mut S,
    pub frames: &'a mut [Frame<N>],
    pub undo_log: &'a mut UndoLog<N>,
    /// The number of live frames.
    pub len: usize,
    /// Under an explicit `height` limit, that of the highest tree above the top frame.
    pub height: u32,
    pub row: ActionRow,
    /// The state of `row` if a token has led there, and otherwise 0.
    pub row_state: StateId,
    pub lookahead: Lookahead,
    /// The end of the last token with text.
    pub last_end: usize,
    /// The offset after a byte-order mark.
    pub content_start: usize,
    /// Applies if the sink can undo. Its `token_count` counts down.
    pub stop: StopCondition,
    /// Valid if the sink can undo.
    pub checkpoint: Checkpoint,
}

impl<I: LookaheadSource, S: Sink, N: FrameData> Machine<'_, I, S, N> {
    #[inline(always)]
    pub fn run(mut self, state: StateId) -> (DriverExit, DriverRegisters) {
        let record = self.enter(state);
        self.read_lookahead(self.last_end.max(self.content_start), record.may_skip);
        let Err(exit) = self.run_loop();
        let Machine { checkpoint, len, height, lookahead, last_end, stop, .. } = self;
        (exit, DriverRegisters { checkpoint, len, height, lookahead, last_end, token_count: stop.token_count })
    }

    #[inline(always)]
    fn run_loop(&mut self) -> Result<Infallible, DriverExit> {
        loop {
            while let Some(action) = self.row.as_reduction() {
                self.reduce(action)?;
            }
            let mut action = self.tables.actions.get(self.row.get_index(self.lookahead.class));
            loop {
                let state = action.get_state(self.row_state);
                match action.decode() {
                    DriverAction::Shift { target, has_frame } => {
                        self.push_frame(state, has_frame)?;
                        self.shift(target)?;
                    }
                    DriverAction::Reduce { .. } => self.reduce(action)?,
                    DriverAction::Operate(id) => {
                        core::hint::cold_path();
                        if let Some(next) = self.operate(self.tables.operations.get(id.index()), state)? {
                            action = next;
                            continue;
                        }
                    }
                }
                break;
            }
        }
    }

    /// Enters a state that a token leads to.
    #[inline(always)]
    fn enter(&mut self, state: StateId) -> DriverState {
        let record = self.tables.states.get(state.index());
        (self.row, self.row_state) = (record.row, state);
        record
    }

    #[inline(always)]
    fn read_lookahead(&mut self, offset: usize, may_skip: bool) {
        let lookahead = self.source.read_lookahead(offset, may_skip, self.sink);
        self.set_lookahead(lookahead);
    }

    /// Only the interpreter can tell whether more input could change a lookahead that reaches the open end of a stream.
    #[inline(always)]
    fn set_lookahead(&mut self, lookahead: Lookahead) {
        self.lookahead = lookahead;
        if S::SERVES_STREAMS && self.source.is_open_end(lookahead.end) {
            core::hint::cold_path();
            self.lookahead.class = LexemeClass::UNKNOWN;
        }
    }

    /// Writes the frame of `state` in any case, which saves a branch that is hard to predict.
    #[inline(always)]
    fn push_frame(&mut self, state: StateId, has_frame: bool) -> Result<(), DriverExit> {
        let Some(frame) = self.frames.get_mut(self.len) else {
            core::hint::cold_path();
            return Err(DriverExit::FellBack(state));
        };
        *frame = Frame { state, height: 0, start: self.lookahead.start, data: N::from_position(self.sink.position()) };
        self.len += usize::from(has_frame);
        Ok(())
    }

    /// Consumes the lookahead, and reads the next one.
    #[inline(always)]
    fn shift(&mut self, target: StateId) -> Result<(), DriverExit> {
        let (record, Lookahead { start, end, .. }) = (self.enter(target), self.lookahead);
        self.source.consume(record.token);
        self.last_end = end;
        self.sink.shift(record.token, record.reducer, start, end).map_err(DriverExit::Failed)?;
        if S::CAN_UNDO {
            self.stop.token_count -= 1;
            (self.checkpoint.len, self.checkpoint.state) = (self.len, target);
            (self.checkpoint.sink_position, self.checkpoint.token_start) = (self.sink.position(), start);
            if self.stop.is_met(end) {
                core::hint::cold_path();
                return Err(DriverExit::Paused(target));
            }
        }
        self.read_lookahead(end, record.may_skip);
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, action: ActionWord) -> Result<(), DriverExit> {
        self.check_popped_count()?;
        let (id, pop_count) = action.decode_reduction();
        self.len -= usize::from(pop_count);
        let production = self.tables.productions.get(id.index());
        let start = self.follow_goto(production);
        self.sink.reduce(id, production.reducer, start, self.last_end).map_err(DriverExit::Failed)
    }

    /// Falls back if the lookahead has popped more than `MAX_UNCHECKED_POPS` frames.
    #[inline(always)]
    fn check_popped_count(&self) -> Result<(), DriverExit> {
        if S::CAN_UNDO && self.len + MAX_UNCHECKED_POPS < self.checkpoint.len {
            core::hint::cold_path();
            return Err(DriverExit::FellBack(self.checkpoint.state));
        }
        Ok(())
    }

    /// Enters the row of the production's left side, and returns the start of the reduced text.
    #[inline(always)]
    fn follow_goto(&mut self, production: DriverProduction) -> usize {
        let origin = &self.frames[self.len - 1];
        self.row = self.tables.gotos.get(production.goto_offset + origin.state.index());
        self.row_state = StateId(0);
        origin.start.min(self.last_end)
    }

    /// Returns the next action, unless that is in the current row.
    #[inline(always)]
    fn operate(&mut self, operation: Operation, state: StateId) -> Result<Option<ActionWord>, DriverExit> {
        match operation {
            Operation::FallBack => return Err(DriverExit::FellBack(state)),
            Operation::Accept => return Err(DriverExit::Accepted(state)),
            Operation::Shift(target) => return self.shift_any(state, target),
            Operation::Reduce(id) | Operation::ReduceDeferred(id) => self.reduce_any(state, id)?,
            Operation::Skip(skip) => {
                let end = self.extend(skip).ok_or(DriverExit::FellBack(state))?;
                self.sink.skip(skip, self.lookahead.start, end);
                if let Some(queue) = self.sink.get_skip_queue() {
                    queue.push(self.lr.grammar, skip, self.lookahead.start..end);
                }
                // Only a state in which the lexer may skip selects a skip without the interpreter.
                self.read_again(end, true);
            }
            Operation::Scan { scanner, is_expecting } => {
                self.set_lookahead(self.source.scan(scanner, self.lookahead.start, is_expecting));
            }
            Operation::Reclassify(class) => self.lookahead.class = class,
            Operation::Branch { predicate, token, if_true, if_false } => {
                let holds = self.evaluate_predicate(predicate, token, state);
                let holds = holds
                    .filter(|_| !(S::SERVES_STREAMS && self.source.is_waiting()))
                    .ok_or(DriverExit::FellBack(state))?;
                return Ok(Some(if holds { if_true } else { if_false }.with_state(state)));
            }
        }
        Ok(None)
    }

    /// Reads the lookahead from `offset`, after a skip or an empty token. What has opened since `last_end` starts with it.
    #[inline(always)]
    fn read_again(&mut self, offset: usize, may_skip: bool) {
        self.read_lookahead(offset, may_skip);
        move_starts(&mut self.frames[..self.len], self.last_end, self.lookahead.start);
    }

    /// Returns `None` if the interpreter must evaluate it.
    #[inline(always)]
    fn evaluate_predicate(&self, predicate: Predicate, token: TokenId, state: StateId) -> Option<bool> {
        let Lookahead { start, end, .. } = self.lookahead;
        match predicate {
            Predicate::Guard => {
                let holds = self.source.evaluate_guard(token, self.last_end, start, end);
                (holds || !self.source.may_be_truncated(self.lookahead)).then_some(holds)
            }
            Predicate::EmptyGuard => Some(self.source.evaluate_guard(token, self.last_end, start, start)),
            Predicate::Spacing => {
                Some(self.lr.grammar.token(token).traits.allows_spacing(self.source.is_adjacent(self.last_end, start)))
            }
            Predicate::Indentation => match self.get_next_line() {
                Some(line) => Some(line.change == Some(LevelChange::Token(token))),
                None if token == TokenId::NEWLINE => {
                    Some(self.source.get_skipped_text(self.last_end, start).ends_line())
                }
                // At the end of the input, a `DEDENT` needs no `NEWLINE` before it.
                None => (start < self.source.get_skipped_text(self.last_end, start).text.len()).then_some(false),
            },
            // `shift_indentation` has probed this token.
            Predicate::CanShift
                if self.get_next_line().is_some_and(|it| it.change == Some(LevelChange::Token(token))) =>
            {
                Some(true)
            }
            Predicate::CanShift => probe_shift(self.lr, &self.frames[..self.len], state, token),
        }
    }

    #[inline(always)]
    fn get_next_line(&self) -> Option<&NextLine> {
        self.undo_log.next_line.as_ref().filter(|_| self.undo_log.last_end == self.last_end)
    }

    /// Returns the end of the lookahead as `token`, or `None` if the token's extension rejects it.
    #[inline(always)]
    fn extend(&mut self, token: TokenId) -> Option<usize> {
        let Lookahead { start, end, .. } = self.lookahead;
        let has_extension = self.lr.grammar.token(token).traits.has(TokenTraits::EXTEND);
        if has_extension { self.source.extend(token, start, end) } else { Some(end) }
    }

    /// Pushes the frame of `state` if it has one, with its height, in a way that can be undone. There must be room.
    #[inline(always)]
    fn push_undoable_frame(&mut self, state: StateId) {
        if !self.lr.state(state).has_frame {
            return;
        }
        let (height, data) = (core::mem::take(&mut self.height), N::from_position(self.sink.position()));
        let frame = Frame { state, height, start: self.lookahead.start, data };
        let overwritten = core::mem::replace(&mut self.frames[self.len], frame);
        if S::CAN_UNDO && self.len < self.checkpoint.len {
            self.undo_log.advance_to(self.last_end).frames.push((self.len, overwritten));
        }
        self.len += 1;
    }

    #[inline(always)]
    fn shift_any(&mut self, state: StateId, target: StateId) -> Result<Option<ActionWord>, DriverExit> {
        let token = self.tables.states.get(target.index()).token;
        let traits = self.lr.grammar.token(token).traits;
        let is_empty = traits.has(TokenTraits::EMPTY);
        if traits.has(TokenTraits::INDENTATION) {
            return self.shift_indentation(state, target, token).map(|()| None);
        }
        if self.len == self.frames.len() || is_empty && !self.record_empty_token(token) {
            return Err(DriverExit::FellBack(state));
        }
        let end =
            if is_empty { self.lookahead.start } else { self.extend(token).ok_or(DriverExit::FellBack(state))? };
        if traits.has(TokenTraits::UPDATE) {
            self.source.update(token, self.last_end, self.lookahead.start, end);
        }
        self.push_undoable_frame(state);
        if !is_empty {
            (self.lookahead.end, self.checkpoint.height) = (end, self.height);
            return self.shift(target).map(|()| None);
        }
        let record = self.enter(target);
        self.stop.token_count -= 1;
        self.sink.shift(token, None, self.last_end, self.last_end).map_err(DriverExit::Failed)?;
        if let Some(queue) = self.sink.get_skip_queue() {
            queue.truncate(self.last_end);
        }
        self.read_again(self.last_end.max(self.content_start), record.may_skip);
        Ok(None)
    }

    /// Shifts a token of `#[indentation]`. The rows allow the next token with text even if its line is at another level, so
    /// this falls back unless the `INDENT` or `DEDENT` that such a line requires can come next.
    #[inline(always)]
    fn shift_indentation(&mut self, state: StateId, target: StateId, token: TokenId) -> Result<(), DriverExit> {
        let has_fixed_skips = self.lr.grammar.lexer.tables.has_fixed_skips.get();
        if !has_fixed_skips || self.len == self.frames.len() || !self.record_empty_token(token) {
            return Err(DriverExit::FellBack(state));
        }
        let skipped = self.source.get_skipped_text(self.last_end, self.lookahead.start);
        let indentation = match self.undo_log.next_line {
            Some(NextLine { indentation, .. }) => {
                self.source.update(token, indentation.last_end, indentation.start, indentation.end);
                indentation
            }
            None => skipped.find_indentation().unwrap_or_else(|| panic_on_mismatch()),
        };
        let change = if token == TokenId::INDENT { None } else { skipped.compare_levels(indentation) };
        self.undo_log.next_line = Some(NextLine { indentation, change });
        self.push_undoable_frame(state);
        self.enter(target);
        self.stop.token_count -= 1;
        self.sink.shift(token, None, self.last_end, self.last_end).map_err(DriverExit::Failed)?;
        self.read_lookahead(self.lookahead.start, true);
        let can_shift = |token| probe_shift(self.lr, &self.frames[..self.len], target, token) == Some(true);
        match change {
            None => Ok(()),
            Some(LevelChange::Token(token)) if can_shift(token) => Ok(()),
            Some(_) => Err(DriverExit::FellBack(target)),
        }
    }

    /// Returns false if the interpreter must take the empty token.
    #[inline(always)]
    fn record_empty_token(&mut self, token: TokenId) -> bool {
        let may_be_truncated = self.source.may_be_truncated(self.lookahead);
        let is_far = self.lookahead.end - self.last_end > SCAN_WINDOW;
        let max_count = self.lr.grammar.limits.depth.min(if is_far { MAX_RESCANS } else { usize::MAX });
        let empty_tokens = &mut self.undo_log.advance_to(self.last_end).empty_tokens;
        let is_allowed = empty_tokens.len() < max_count && self.stop.token_count > 1 && !may_be_truncated;
        if is_allowed {
            empty_tokens.push(token);
        }
        is_allowed
    }

    /// Reduces `id` in `state`. If it is part of a deferred alternative, each next state can only reduce the next part, and
    /// the sink needs them all without a pause.
    #[inline(always)]
    fn reduce_any(&mut self, mut state: StateId, mut id: ProductionId) -> Result<(), DriverExit> {
        let (lr, limits) = (self.lr, &self.lr.grammar.limits);
        let mut production = lr.production(id);
        // At the limit, only the interpreter knows whether the lookahead allows the reduction.
        let popped = &self.frames[self.len.saturating_sub(production.pop_count)..self.len];
        let may_be_too_high = limits.height.is_some() && limits.is_too_high(compute_height(popped, self.height, true));
        if may_be_too_high || self.len + 1 >= self.frames.len() {
            return Err(DriverExit::FellBack(state));
        }
        loop {
            self.check_popped_count()?;
            self.push_undoable_frame(state);
            let top = self.len;
            self.len -= production.pop_count;
            if limits.height.is_some() {
                self.height = compute_height(&self.frames[self.len..top], self.height, production.traits.is_rule);
            }
            let start = self.follow_goto(self.tables.productions.get(id.index()));
            self.sink.reduce_any(lr, id, start, self.last_end).map_err(DriverExit::Failed)?;
            if !production.traits.is_deferred || production.traits.is_rule {
                return Ok(());
            }
            state = lr.stored.goto(self.frames[self.len - 1].state, production.lhs);
            id = lr.state(state).default_action.as_reduction().unwrap_or_else(|| panic_on_mismatch());
            production = lr.production(id);
        }
    }
}

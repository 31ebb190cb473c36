//! The interpreter's handler of reductions, which changes the stack and records each reduction.

use super::glr_cache::Reduction;
use super::record::{FrameData, Recorder};
use super::reduce::ReductionHandler;
use super::simulation::MEMO_DEPTH;
use super::stack::{Frame, Stack, compute_height};
use super::tables::Tables;
use crate::limits::Limit;
use boxwood_tables::lr::{ActionCode, Production, ProductionId, StateId};
use boxwood_tables::{Table, TokenId};

/// The reason why the reductions of a token have stopped early.
pub enum Abort {
    /// The reductions have exceeded their `Bounds` or the `height` limit, for a token that may still be rejected.
    OutOfBounds,
    Conflict,
    Limit(Limit),
}

/// The least and greatest number of frames that the reductions may leave.
#[derive(Clone, Copy, PartialEq)]
pub struct Bounds {
    min_len: usize,
    max_len: usize,
}

impl Bounds {
    /// For a token that is known to be shiftable.
    pub const NONE: Bounds = Bounds { min_len: 0, max_len: usize::MAX };

    /// For a token that may be rejected. Its reductions could be many or infinite, so they must stay close to `len`.
    #[inline(always)]
    pub fn around(len: usize) -> Bounds {
        Bounds { min_len: len.saturating_sub(MEMO_DEPTH), max_len: len + MEMO_DEPTH }
    }
}

/// Performs reductions on the parser's stack, and reports each to the recorder.
pub struct RecordingHandler<'a, R, N> {
    pub tables: &'static Tables,
    pub stack: &'a mut Stack<N>,
    /// `Parser::height`, under a `height` limit.
    pub height: Option<&'a mut u32>,
    pub last_end: usize,
    pub recorder: &'a mut R,
    /// The start of the lookahead.
    pub start: usize,
    pub bounds: Bounds,
}

impl<R: Recorder, N: FrameData> RecordingHandler<'_, R, N> {
    /// Makes the reductions on which `first` and the tied tokens `others` agree, up to a conflict, and returns the
    /// state there. Returns `None` inside a deferred alternative, whose reductions a recorder needs in one sequence.
    #[inline(always)]
    pub fn reduce_until_conflict(&mut self, mut id: StateId, first: TokenId, others: &[TokenId]) -> Option<StateId> {
        let (tables, mut is_inside_rule) = (self.tables, false);
        loop {
            let state = tables.state(id);
            let code = tables.stored.action(state, first);
            let is_agreed = |_: &_| others.iter().all(|&other| tables.stored.action(state, other) == code);
            let Some(production_id) = code.as_reduction().filter(is_agreed) else {
                return (!is_inside_rule).then_some(id);
            };
            let production = tables.production(production_id);
            is_inside_rule = production.traits.is_deferred && !production.traits.is_rule;
            self.enter(id, state.has_frame).ok()?;
            id = tables.stored.goto(self.reduce(production_id, production).ok()?, production.lhs);
        }
    }

    /// Makes the reductions that the GLR parser has selected, from `state`. It has looked up every action and goto
    /// already.
    #[inline(always)]
    pub fn replay(&mut self, mut state: StateId, last_first: &[Reduction]) -> Result<(), Abort> {
        for reduction in last_first.iter().rev() {
            let production = self.tables.production(reduction.production);
            if production.traits.is_transparent && !R::NEEDS_TRANSPARENT_REDUCTIONS {
                if let Some(height) = self.height.as_deref_mut() {
                    *height = height.saturating_add(reduction.count);
                    check_height(self.tables, *height)?;
                }
            } else {
                self.enter(state, self.tables.state(state).has_frame)?;
                self.reduce(reduction.production, production)?;
            }
            state = reduction.target;
        }
        self.enter(state, self.tables.state(state).has_frame)
    }
}

#[inline(always)]
fn check_height(tables: &Tables, height: u32) -> Result<(), Abort> {
    if tables.grammar.limits.is_too_high(height) { Err(Abort::Limit(Limit::Height)) } else { Ok(()) }
}

impl<R: Recorder, N: FrameData> ReductionHandler for RecordingHandler<'_, R, N> {
    type Abort = Abort;

    #[inline(always)]
    fn enter(&mut self, state: StateId, has_frame: bool) -> Result<(), Abort> {
        if has_frame {
            let (height, data) =
                (self.height.as_deref_mut().map_or(0, core::mem::take), N::from_position(self.recorder.position()));
            self.stack.push(Frame { state, height, start: self.start, data });
        }
        Ok(())
    }

    #[inline(always)]
    fn reduce(&mut self, id: ProductionId, production: Production) -> Result<StateId, Abort> {
        let (tables, len) = (self.tables, self.stack.len - production.pop_count);
        if len < self.bounds.min_len || len > self.bounds.max_len {
            return Err(Abort::OutOfBounds);
        }
        if let Some(height) = self.height.as_deref_mut() {
            *height = compute_height(&self.stack.live()[len..], *height, production.traits.is_rule);
            // The reduction may be one that the token does not allow.
            check_height(tables, *height)
                .map_err(|limit| if self.bounds == Bounds::NONE { limit } else { Abort::OutOfBounds })?;
        }
        self.stack.len = len;
        let origin = self.stack.top();
        self.recorder.reduction(tables, id, production, origin.start.min(self.last_end)..self.last_end);
        Ok(origin.state)
    }

    #[inline(always)]
    fn resolve_conflict(&mut self, _: Table<ActionCode>) -> Result<ActionCode, Abort> {
        Err(Abort::Conflict)
    }
}

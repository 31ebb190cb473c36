//! Simulates the reductions of a token and restores the stack, like Bison's lookahead correction (LAC).

use super::reduce::{ReductionHandler, run_reductions};
use super::stack::{Frame, Stack};
use super::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::lr::{ActionCode, Production, ProductionId, StateId};
use boxwood_tables::selection::ShiftOutcome;
use boxwood_tables::{Table, TokenId};
use smallvec::SmallVec;

/// Results are memoized from this many frames below the top on. Right recursion would otherwise take quadratic time.
pub const MEMO_DEPTH: usize = 32;

/// The result of simulating one token.
#[derive(Clone, Copy)]
pub struct SimulationResult {
    pub outcome: ShiftOutcome,
    /// The state after the last non-empty rule that the token reduces. Its kernel has the open rules.
    pub after_last_rule: Option<StateId>,
}

/// What the caller does with the result of a simulation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Query,
    /// The token is shifted next if it can be. That pops the visited frames, so a success is not memoized.
    Shift,
}

/// A number of frames, and the state above them.
type StackTop = (usize, StateId);

/// The results of simulations from the states above one frame.
#[derive(Clone, Default)]
struct SimulationMemo {
    /// The `start` of the frame, which distinguishes it from later frames at the same index.
    start: usize,
    results: Vec<(StateId, TokenId, SimulationResult)>,
}

/// Runs simulations, and memoizes those that reach deep into the stack.
#[derive(Default)]
pub struct ShiftSimulator {
    /// By frame index.
    memos: Vec<SimulationMemo>,
}

impl ShiftSimulator {
    /// Invalidates the memos from index `len` on. A restored frame can have the same `start` as the frame that it
    /// replaces.
    pub fn invalidate_from(&mut self, len: usize) {
        self.memos.truncate(len);
    }

    /// Simulates `token` from `state`, or returns `None` at a conflict. `last_end` is the end of the last token.
    pub fn run<N: Copy + Default>(
        &mut self,
        tables: &Tables,
        stack: &mut Stack<N>,
        (state, last_end): (StateId, usize),
        token: TokenId,
        purpose: Purpose,
    ) -> Option<SimulationResult> {
        let checkpoint = stack.checkpoint();
        let mut simulation = Simulation {
            memos: &self.memos,
            token,
            last_end,
            max_pushed_frames: tables.stored.states.len(),
            initial_len: stack.len,
            retained_len: stack.len,
            stack,
            has_just_ended_rule: false,
            after_last_rule: None,
            visited: SmallVec::new(),
        };
        let outcome = run_reductions(tables, &mut simulation, state, token);
        let Simulation { after_last_rule, visited, .. } = simulation;
        stack.rewind(checkpoint);
        let result = match outcome {
            Ok(action) => SimulationResult { outcome: action.to_outcome(), after_last_rule },
            Err(SimulationExit::Memoized(result)) => result,
            Err(SimulationExit::InfiniteLoop) => SimulationResult { outcome: ShiftOutcome::Rejected, after_last_rule },
            Err(SimulationExit::Conflict) => return None,
        };
        if purpose == Purpose::Shift && result.outcome == ShiftOutcome::Shifted {
            return Some(result);
        }
        for (len, state) in visited {
            if self.memos.len() < len {
                self.memos.resize(len, SimulationMemo::default());
            }
            let (memo, start) = (&mut self.memos[len - 1], stack.frames[len - 1].start);
            if core::mem::replace(&mut memo.start, start) != start {
                memo.results.clear();
            }
            memo.results.push((state, token, result));
        }
        Some(result)
    }
}

/// The `ReductionHandler` of one simulation.
struct Simulation<'a, N> {
    memos: &'a [SimulationMemo],
    stack: &'a mut Stack<N>,
    token: TokenId,
    last_end: usize,
    max_pushed_frames: usize,
    initial_len: usize,
    /// The number of frames from before the simulation that it has not popped.
    retained_len: usize,
    has_just_ended_rule: bool,
    after_last_rule: Option<StateId>,
    visited: SmallVec<StackTop, 4>,
}

/// The reason why a simulation has ended without a final action.
enum SimulationExit {
    Memoized(SimulationResult),
    /// Precedence can select an empty production without end, so that a state recurs above itself.
    InfiniteLoop,
    Conflict,
}

impl<N: Copy + Default> ReductionHandler for Simulation<'_, N> {
    type Abort = SimulationExit;

    #[inline]
    fn enter(&mut self, state: StateId, has_frame: bool) -> Result<(), SimulationExit> {
        if core::mem::take(&mut self.has_just_ended_rule) {
            self.after_last_rule = Some(state);
            // The frames that empty tokens have pushed have equal starts, so no memo can identify one of them.
            if self.stack.len + MEMO_DEPTH < self.initial_len && self.stack.top().start < self.last_end {
                let memo = self.memos.get(self.stack.len - 1).filter(|memo| memo.start == self.stack.top().start);
                match memo.and_then(|memo| memo.results.iter().find(|it| (it.0, it.1) == (state, self.token))) {
                    Some(&(_, _, result)) => return Err(SimulationExit::Memoized(result)),
                    None => self.visited.push((self.stack.len, state)),
                }
            }
        }
        if self.stack.len > self.retained_len + self.max_pushed_frames {
            return Err(SimulationExit::InfiniteLoop);
        }
        if has_frame {
            self.stack.push(Frame { state, ..Frame::default() });
        }
        Ok(())
    }

    #[inline]
    fn reduce(&mut self, _: ProductionId, production: Production) -> Result<StateId, SimulationExit> {
        self.stack.len -= production.pop_count;
        if self.stack.len <= self.retained_len {
            self.retained_len = self.stack.len;
            self.has_just_ended_rule = true;
        }
        Ok(self.stack.top().state)
    }

    fn resolve_conflict(&mut self, _: Table<ActionCode>) -> Result<ActionCode, SimulationExit> {
        Err(SimulationExit::Conflict)
    }
}

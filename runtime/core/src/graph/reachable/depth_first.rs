//! Solves calls that reach few vertices by depth-first search, and memoizes the positions where each call ends.
//!
//! Nested calls are solved recursively, as in memoized recursive descent. A call is *abandoned* if it exceeds the step budget,
//! nests too deeply or depends on itself, and so is every call that depends on it. Functions here return `None` for that.

use super::memo::{CallStatus, Memo};
use crate::error::Error;
use crate::general::tables::RsmTables;
use crate::graph::query_graph::{QueryGraph, QueryVertex, StateTarget};
use crate::graph::{STEPS_PER_NODE, VertexId};
use alloc::vec::Vec;
use boxwood_tables::NONE;
use boxwood_tables::general::RsmStateId;
use core::ops::Range;

/// The maximum number of nested calls in progress. Each takes a few frames of the thread's stack.
const MAX_DEPTH: usize = 24;

/// The step budget starts in proportion to the number of edges, and grows with each call and each end. The worklist
/// solver would have to create those too, so abandoned searches cannot cost many times what the others save.
const BUDGET_PER_EDGE: usize = 4;
const BUDGET_PER_CALL: usize = 32;
const BUDGET_PER_END: usize = 8;
const MAX_BUDGET: usize = 1 << 18;

/// The number of steps between checks of the `nodes` limit.
const CHECK_INTERVAL: usize = 1_024;

/// The bounds on the length of `DepthFirstSolver::visited`. Both are powers of two.
const MIN_VISITED_LEN: usize = 64;
const MAX_VISITED_LEN: usize = 4_096;

/// Tries to solve the call of `entry` at each of `sources`.
pub fn solve(
    tables: &'static RsmTables,
    query_graph: &mut QueryGraph,
    entry: RsmStateId,
    sources: &[VertexId],
) -> Result<Memo, Error> {
    let visited_len = query_graph.position_count().next_power_of_two().clamp(MIN_VISITED_LEN, MAX_VISITED_LEN);
    let mut inner_states = (tables.box_count() as u32..tables.state_count() as u32).map(RsmStateId);
    let mut solver = DepthFirstSolver {
        tables,
        entry,
        restart_state: inner_states.find(|&state| tables.are_equivalent(state, entry)).unwrap_or(entry),
        memo: Memo::new(tables.state_count(), query_graph.position_count(), sources.len()),
        visited: alloc::vec![(NONE, RsmStateId(0), QueryVertex(0)); visited_len],
        search_count: 0,
        pending: Vec::with_capacity(64),
        found: Vec::with_capacity(64),
        budget: MAX_BUDGET.min(BUDGET_PER_EDGE * query_graph.graph.targets.len()),
        steps: 0,
        next_check: 0,
        error: None,
        query_graph,
    };
    sources.iter().for_each(|&source| solver.memo.set(entry, source.into(), CallStatus::Source));
    for &source in sources {
        solver.find_ends(entry, None, source.into(), 0);
        solver.error.take().map_or(Ok(()), Err)?;
    }
    Ok(solver.memo)
}

/// Identifies the search for one call. `depth` is the number of calls in progress around it.
#[derive(Clone, Copy)]
struct CallSearch {
    id: u32,
    depth: usize,
}

/// Solves one call at a time, within a budget of steps.
struct DepthFirstSolver<'a, 'g> {
    tables: &'static RsmTables,
    query_graph: &'a mut QueryGraph<'g>,
    entry: RsmStateId,
    /// A state that is equivalent to `entry`, such as the state after `x` in `x* y`; or else `entry` itself.
    restart_state: RsmStateId,
    memo: Memo,
    /// A direct-mapped cache of `(search id, state, position)`. An evicted entry only causes repeated steps.
    visited: Vec<(u32, RsmStateId, QueryVertex)>,
    search_count: u32,
    /// The unexpanded states of all searches in progress, those of the innermost last.
    pending: Vec<(RsmStateId, QueryVertex)>,
    /// The ends that those searches have found, in the same order.
    found: Vec<QueryVertex>,
    budget: usize,
    steps: usize,
    next_check: usize,
    error: Option<Error>,
}

impl DepthFirstSolver<'_, '_> {
    #[inline]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.budget = self.budget.checked_sub(steps)?;
        self.steps += steps;
        Some(())
    }

    #[cold]
    fn check_nodes(&mut self) -> Option<()> {
        self.error = self.query_graph.check_nodes(self.memo.size().max(self.steps / STEPS_PER_NODE)).err();
        self.error.is_none().then(|| self.next_check = self.steps + CHECK_INTERVAL)
    }

    /// Returns the range of `memo.positions` with the ends of `callee` at `position`. For an indexed segment,
    /// `after_segment` is its return state.
    #[inline(always)]
    fn find_ends(
        &mut self,
        callee: RsmStateId,
        after_segment: Option<RsmStateId>,
        position: QueryVertex,
        depth: usize,
    ) -> Option<Range<usize>> {
        match self.memo.get(after_segment.unwrap_or(callee), position) {
            CallStatus::Solved(ends) => Some(ends),
            CallStatus::Unvisited | CallStatus::Source if depth < MAX_DEPTH => {
                self.solve_call(callee, after_segment, position, depth)
            }
            _ => None,
        }
    }

    fn solve_call(
        &mut self,
        callee: RsmStateId,
        after_segment: Option<RsmStateId>,
        position: QueryVertex,
        depth: usize,
    ) -> Option<Range<usize>> {
        self.steps += 1;
        if self.steps >= self.next_check {
            self.check_nodes()?;
        }
        self.budget += BUDGET_PER_CALL;
        self.search_count += 1;
        let (row, first_pending, first_found) = (after_segment.unwrap_or(callee), self.pending.len(), self.found.len());
        self.memo.set(row, position, CallStatus::InProgress);
        let outcome = self.run_search(CallSearch { id: self.search_count, depth }, callee, position);
        let ends = outcome.map(|()| self.memoize_ends(first_found, after_segment));
        self.pending.truncate(first_pending);
        self.found.truncate(first_found);
        self.memo.set(row, position, ends.clone().map_or(CallStatus::Abandoned, CallStatus::Solved));
        ends
    }

    #[inline(always)]
    fn run_search(&mut self, search: CallSearch, mut state: RsmStateId, mut position: QueryVertex) -> Option<()> {
        let first_pending = self.pending.len();
        loop {
            self.expand(search, state, position)?;
            loop {
                let Some(&next) = self.pending[first_pending..].last() else { return Some(()) };
                self.pending.pop();
                (state, position) = next;
                if !self.reuse_source_ends(search, state, position)? {
                    break;
                }
            }
        }
    }

    /// If `state` is equivalent to the entry point and `position` is a source, the search ends wherever that source
    /// does. Returns whether this has added those ends, so that `state` needs no expansion.
    #[inline(always)]
    fn reuse_source_ends(&mut self, search: CallSearch, state: RsmStateId, position: QueryVertex) -> Option<bool> {
        if state != self.restart_state && state != self.entry {
            return Some(false);
        }
        let ends = match self.memo.get(self.entry, position) {
            CallStatus::Solved(ends) => ends,
            CallStatus::Source if search.depth < MAX_DEPTH / 2 => {
                self.solve_call(self.entry, None, position, search.depth + 1)?
            }
            CallStatus::Abandoned => return None,
            _ => return Some(false),
        };
        self.spend(ends.len())?;
        self.found.extend_from_slice(&self.memo.positions[ends]);
        Some(true)
    }

    /// Moves `found[first..]` into the memo, sorted and distinct. An indexed segment keeps only the ends where its next
    /// token may follow.
    #[inline(always)]
    fn memoize_ends(&mut self, first: usize, after_segment: Option<RsmStateId>) -> Range<usize> {
        let (start, mut last) = (self.memo.positions.len(), None);
        let filter = after_segment.and_then(|state| self.query_graph.target(state).filter);
        self.found[first..].sort_unstable_by_key(|position| position.0);
        for &position in &self.found[first..] {
            if last.replace(position) != Some(position) && self.query_graph.passes_filter(filter, position) {
                self.memo.positions.push(position);
            }
        }
        self.budget = MAX_BUDGET.min(self.budget + BUDGET_PER_END * (self.memo.positions.len() - start));
        start..self.memo.positions.len()
    }

    #[inline(always)]
    fn visit(&mut self, search: CallSearch, target: StateTarget, position: QueryVertex) {
        if target.is_tail {
            self.found.push(position);
        } else if self.query_graph.passes_filter(target.filter, position) {
            let slot = (position.index() + target.state.index() * 0x9e37) & (self.visited.len() - 1);
            let key = (search.id, target.state, position);
            if core::mem::replace(&mut self.visited[slot], key) != key {
                self.pending.push((target.state, position));
            }
        }
    }

    #[inline(always)]
    fn follow_edges(&mut self, search: CallSearch, target: StateTarget, edges: Range<usize>) -> Option<()> {
        self.spend(edges.len())?;
        for &vertex in &self.query_graph.graph.targets[edges] {
            self.visit(search, target, vertex.into());
        }
        Some(())
    }

    #[inline(always)]
    fn expand(&mut self, search: CallSearch, state: RsmStateId, position: QueryVertex) -> Option<()> {
        let (tables, summary) = (self.tables, *self.query_graph.get_summary(state));
        let cursor = &mut self.query_graph.transition_cursor(&summary, position);
        while let Some((transition, edges)) = self.query_graph.next_transition(cursor) {
            match transition.indexed_shift {
                None => self.follow_edges(search, transition.to, edges)?,
                Some(_) => self.cross_segments(search, transition.to, edges)?,
            }
        }
        if summary.has_calls {
            self.make_calls(search, state, position)?;
        }
        if summary.has_unrestricted_completion {
            self.found.push(position);
        } else if summary.has_restricted_completion {
            self.found.extend(
                tables
                    .completions(tables.state(state))
                    .map(|completion| self.query_graph.restrict(completion, position)),
            );
        }
        Some(())
    }

    #[inline(always)]
    fn make_calls(&mut self, search: CallSearch, state: RsmStateId, position: QueryVertex) -> Option<()> {
        for call in self.tables.calls(self.tables.state(state)) {
            let callee = self.query_graph.target(call.callee);
            if !self.query_graph.passes_filter(callee.filter, position) {
                continue;
            }
            let return_state = self.query_graph.target(call.return_state);
            if return_state.is_tail {
                self.spend(1)?;
                self.visit(search, callee, position);
                continue;
            }
            let ends = self.find_ends(call.callee, None, position, search.depth + 1)?;
            self.spend(ends.len())?;
            for end in ends {
                self.visit(search, return_state, self.memo.positions[end]);
            }
        }
        Some(())
    }

    /// Shifts `edges`, which bind an index, then the segment after each, and then the edges with the same index.
    /// Abandons the call if more than these two tokens are linked by indices.
    fn cross_segments(&mut self, search: CallSearch, before_segment: StateTarget, edges: Range<usize>) -> Option<()> {
        let (tables, graph) = (self.tables, self.query_graph.graph);
        self.spend(edges.len())?;
        for edge in edges.filter(|&edge| graph.passes_filter(before_segment.filter, graph.targets[edge])) {
            for segment_call in tables.calls(tables.state(before_segment.state)) {
                tables.shift_after_segment(segment_call.return_state).is_final().then_some(())?;
                let ends = self.find_ends(
                    segment_call.callee,
                    Some(segment_call.return_state),
                    graph.targets[edge].into(),
                    search.depth + 1,
                )?;
                self.spend(ends.len())?;
                let after_segment = *self.query_graph.get_summary(segment_call.return_state);
                for end in ends {
                    let cursor = &mut self.query_graph.transition_cursor(&after_segment, self.memo.positions[end]);
                    while let Some((transition, run)) = self.query_graph.next_transition(cursor) {
                        self.follow_edges(search, transition.to, graph.edges_with_index(run, graph.index_of(edge)))?;
                    }
                }
            }
        }
        Some(())
    }
}

//! A bit-parallel GLL worklist solver. It solves any number of calls together, however they depend on each other.
//!
//! A GLL descriptor is `(state, call, position)`. All descriptors with one state and position form a `DescriptorSet`, which
//! holds their calls as a bit set, so following an edge advances 64 descriptors at a time. A set propagates only its *delta*,
//! the calls added since it was last processed, as in semi-naive evaluation of Datalog.
//!
//! For `s = "a"* "b"` on the edges `0 a 2`, `1 a 2` and `2 b 3`, the calls from 0 and 1 both reach the state after `"a"` at
//! vertex 2. That set is processed once, and one shift of `b` records the end 3 for both calls.
//!
//! Only the continuation of an indexed segment carries bindings. It stores *summary edges*, which span the segment and the next
//! token, and propagates its calls along those as along the graph's edges.

use super::id_set::{BitWord, IdSet, iter_members, word_of};
use super::memo::{CallStatus, Memo};
use super::paged_table::PagedTable;
use crate::error::Error;
use crate::general::gss::{CallId, Gss};
use crate::general::linked_lists::{LinkedLists, ListHead};
use crate::general::tables::RsmTables;
use crate::graph::bindings::{BindingInterner, Bindings};
use crate::graph::query_graph::{QueryGraph, QueryVertex, StateTarget};
use crate::graph::segment_join::SegmentJoin;
use crate::graph::{STEPS_PER_NODE, VertexId, WORDS_PER_NODE};
use crate::hash::Map;
use alloc::collections::VecDeque;
use alloc::vec::Vec;
use boxwood_tables::general::{BoxCall, IndexedShift, RsmStateId};
use boxwood_tables::{NONE, index_type};
use core::mem::{replace, take};
use core::ops::Range;

index_type! {
    DescriptorSetId;
}

/// The caller of an indexed segment in the GSS. It stands for all of the segment's continuations.
const SEGMENT_CALLER: DescriptorSetId = DescriptorSetId(NONE);

/// The calls that have reached one state at one position.
struct DescriptorSet {
    kind: SetKind,
    all: IdSet,
    /// The calls that have not been propagated yet. It is maintained only once `was_processed` is true.
    delta: IdSet,
    is_queued: bool,
    was_processed: bool,
}

impl DescriptorSet {
    #[inline]
    fn new(kind: SetKind) -> DescriptorSet {
        DescriptorSet { kind, all: IdSet::default(), delta: IdSet::default(), is_queued: false, was_processed: false }
    }
}

/// What the calls of a `DescriptorSet` have in common.
#[derive(Clone, Copy)]
enum SetKind {
    State(RsmStateId, QueryVertex),
    /// The calls that have returned at this position.
    Returned(QueryVertex),
    /// The calls that wait for an indexed segment with given bindings. The list holds their summary edges.
    Continuation(ListHead),
}

/// The target of an edge that spans an indexed segment and the token after it.
#[derive(Clone, Copy)]
enum SummaryEdge {
    State(RsmStateId, QueryVertex),
    /// Leads to the continuation of another segment, because indices are still bound.
    Continuation(DescriptorSetId),
}

/// Propagates calls between descriptor sets until none changes.
struct WorklistSolver<'a, 'g> {
    tables: &'static RsmTables,
    query_graph: &'a mut QueryGraph<'g>,
    memo: &'a Memo,
    /// Each call has the positions where it has returned. A caller is a descriptor set and a return state.
    stack: Gss<IdSet, (DescriptorSetId, RsmStateId)>,
    /// By position: a row of descriptor sets for each state, one row of `Returned` sets, and a row of calls for each
    /// box. The return state of an indexed segment has no descriptor sets, so its row holds the segment's calls.
    table: PagedTable,
    sets: Vec<DescriptorSet>,
    queue: VecDeque<DescriptorSetId>,
    /// The returns that have not been propagated to their callers yet.
    returns: Vec<(CallId, QueryVertex)>,
    continuations: Map<(RsmStateId, QueryVertex, Bindings), DescriptorSetId>,
    binding_interner: BindingInterner,
    join: SegmentJoin<'g, (DescriptorSetId, RsmStateId, Bindings), ()>,
    summaries: LinkedLists<SummaryEdge>,
    heap_words: usize,
    steps: usize,
    scratch: Vec<BitWord>,
}

/// Returns, for each of `sources`, the positions where the box `entry` ends.
pub fn solve(
    tables: &'static RsmTables,
    query_graph: &mut QueryGraph,
    memo: &Memo,
    entry: RsmStateId,
    sources: &[VertexId],
) -> Result<Vec<IdSet>, Error> {
    WorklistSolver::new(tables, query_graph, memo).run(entry, sources)
}

impl<'a, 'g> WorklistSolver<'a, 'g> {
    fn new(tables: &'static RsmTables, query_graph: &'a mut QueryGraph<'g>, memo: &'a Memo) -> Self {
        let graph = query_graph.graph;
        WorklistSolver {
            tables,
            query_graph,
            memo,
            stack: Gss::new(),
            table: PagedTable::new(tables.state_count() + 1 + tables.box_count(), graph.vertices.len()),
            sets: Vec::new(),
            queue: VecDeque::new(),
            returns: Vec::new(),
            continuations: Map::default(),
            binding_interner: BindingInterner::default(),
            join: SegmentJoin::new(graph),
            summaries: LinkedLists::default(),
            heap_words: memo.size() * WORDS_PER_NODE,
            steps: 0,
            scratch: Vec::new(),
        }
    }

    fn run(mut self, entry: RsmStateId, sources: &[VertexId]) -> Result<Vec<IdSet>, Error> {
        self.stack.reserve(sources.len());
        self.sets.reserve(sources.len());
        // The sources' calls have the lowest ids.
        sources.iter().for_each(|_| _ = self.stack.push(IdSet::default()));
        for (&source, call) in sources.iter().zip((0..).map(CallId)) {
            *self.table.entry(self.row_of_calls(entry), source.into()) = call.0;
            self.start_call(call, entry, source.into());
            self.check_nodes()?;
        }
        let mut calls = Vec::new();
        loop {
            if let Some((call, position)) = self.returns.pop() {
                self.resume_callers(call, position);
            } else if let Some(((continuation, after_segment, bindings), exit)) = self.join.matches.pop() {
                self.sets[continuation.index()].all.copy_to(&mut calls);
                self.shift_indexed(
                    self.tables.shift_after_segment(after_segment),
                    bindings,
                    exit.edges(),
                    &calls,
                    Some(continuation),
                );
            } else if let Some(id) = self.queue.pop_front() {
                self.process(id, &mut calls);
            } else {
                return Ok((0..sources.len() as u32).map(|call| take(&mut self.stack[CallId(call)])).collect());
            }
            self.check_nodes()?;
        }
    }

    #[inline(always)]
    fn process(&mut self, id: DescriptorSetId, delta: &mut Vec<BitWord>) {
        let set = &mut self.sets[id.index()];
        set.is_queued = false;
        let is_new = !replace(&mut set.was_processed, true);
        (if is_new { &set.all } else { &set.delta }).copy_to(delta);
        self.heap_words -= take(&mut set.delta).heap_words();
        match set.kind {
            SetKind::State(state, position) => {
                self.make_calls(is_new.then_some(id), state, position, delta);
                self.shift_and_complete(state, position, delta);
            }
            SetKind::Returned(position) => self.record_returns(position, delta),
            SetKind::Continuation(mut summaries) => {
                while let Some(summary) = self.summaries.next(&mut summaries) {
                    self.follow_summary(summary, delta);
                }
            }
        }
    }

    #[inline(always)]
    fn check_nodes(&self) -> Result<(), Error> {
        let words = self.heap_words + self.table.heap_words() + self.returns.len();
        let indexed_size =
            self.join.size() + self.continuations.len() + self.summaries.len() + self.binding_interner.size();
        let memory = 2 * self.sets.len() + self.stack.size() + indexed_size + words / WORDS_PER_NODE;
        self.query_graph.check_nodes(memory.max((self.steps + self.join.search_count) / STEPS_PER_NODE))
    }

    /// One step can grow very many sets. Once this is true they may be left incomplete, since `check_nodes` will fail.
    #[inline]
    fn is_past_limit(&self) -> bool {
        self.heap_words / WORDS_PER_NODE > self.tables.grammar.limits.nodes
    }

    #[inline]
    fn row_of_calls(&self, callee: RsmStateId) -> usize {
        self.tables.state_count() + 1 + callee.index()
    }

    /// Returns the call of `callee` at `position`, and starts it if it is new.
    #[inline(always)]
    fn find_or_add_call(
        &mut self,
        callee: RsmStateId,
        after_segment: Option<RsmStateId>,
        position: QueryVertex,
    ) -> CallId {
        let entry = self.table.entry(after_segment.map_or(self.row_of_calls(callee), RsmStateId::index), position);
        if *entry != NONE {
            return CallId(*entry);
        }
        let call = self.stack.push(IdSet::default());
        *entry = call.0;
        if let Some(after_segment) = after_segment {
            self.stack.add_caller(call, (SEGMENT_CALLER, after_segment));
        }
        match self.memo.get(after_segment.unwrap_or(callee), position) {
            CallStatus::Solved(ends) => {
                self.memo.positions[ends].iter().for_each(|&end| self.record_returns(end, &[word_of(call.0)]))
            }
            _ => self.start_call(call, callee, position),
        }
        call
    }

    fn start_call(&mut self, call: CallId, callee: RsmStateId, position: QueryVertex) {
        // The call is new, so it needs a descriptor set only to act as a caller.
        if self.query_graph.get_summary(callee).has_calls {
            self.merge_at(callee, position, &[word_of(call.0)]);
        } else {
            self.shift_and_complete(callee, position, &[word_of(call.0)]);
        }
    }

    /// Adds `calls` to the descriptor set of `target` at `position`.
    #[inline(always)]
    fn propagate(&mut self, target: StateTarget, position: QueryVertex, calls: &[BitWord]) {
        if target.is_tail {
            self.complete_tail(position, calls);
        } else if self.query_graph.passes_filter(target.filter, position) {
            self.merge_at(target.state, position, calls);
        } else {
            self.steps += 1;
        }
    }

    #[inline(always)]
    fn complete_tail(&mut self, position: QueryVertex, calls: &[BitWord]) {
        match *calls {
            [(_, bits)] if bits.is_power_of_two() => self.record_returns(position, calls),
            // A descriptor set filters out the known returns 64 at a time.
            _ => self.merge_in_row(self.tables.state_count(), SetKind::Returned(position), position, calls),
        }
    }

    #[inline(always)]
    fn merge_at(&mut self, state: RsmStateId, position: QueryVertex, calls: &[BitWord]) {
        self.merge_in_row(state.index(), SetKind::State(state, position), position, calls);
    }

    #[inline(always)]
    fn merge_in_row(&mut self, row: usize, kind: SetKind, position: QueryVertex, calls: &[BitWord]) {
        let entry = self.table.entry(row, position);
        if *entry == NONE {
            *entry = self.sets.len() as u32;
            self.sets.push(DescriptorSet::new(kind));
        }
        let id = DescriptorSetId(*entry);
        self.merge(id, calls);
    }

    #[inline(always)]
    fn merge(&mut self, id: DescriptorSetId, calls: &[BitWord]) {
        if self.is_past_limit() {
            return;
        }
        let (set, universe) = (&mut self.sets[id.index()], self.stack.next_id().index());
        self.steps += calls.len();
        for &word in calls {
            let new = set.all.add(word, universe, &mut self.heap_words);
            if new != 0 {
                if set.was_processed {
                    set.delta.add((word.0, new), universe, &mut self.heap_words);
                }
                if !replace(&mut set.is_queued, true) {
                    self.queue.push_back(id);
                }
            }
        }
    }

    fn shift_and_complete(&mut self, state: RsmStateId, position: QueryVertex, calls: &[BitWord]) {
        let (tables, graph, summary) = (self.tables, self.query_graph.graph, *self.query_graph.get_summary(state));
        let cursor = &mut self.query_graph.transition_cursor(&summary, position);
        while let Some((transition, edges)) = self.query_graph.next_transition(cursor) {
            match transition.indexed_shift {
                None => {
                    graph.targets[edges].iter().for_each(|&vertex| self.propagate(transition.to, vertex.into(), calls))
                }
                Some(shift_index) => self.shift_indexed(
                    tables.indexed_shift(state, shift_index),
                    Bindings::default(),
                    edges,
                    calls,
                    None,
                ),
            }
        }
        // This state's descriptor set has removed the duplicates, so no `Returned` set is needed.
        if summary.has_unrestricted_completion {
            self.record_returns(position, calls);
        } else if summary.has_restricted_completion {
            for completion in tables.completions(tables.state(state)) {
                let end = self.query_graph.restrict(completion, position);
                self.record_returns(end, calls);
            }
        }
    }

    /// Follows the calls of `state` for `delta`. `new_caller` is the descriptor set if this is the first time it is
    /// processed.
    #[inline(always)]
    fn make_calls(
        &mut self,
        new_caller: Option<DescriptorSetId>,
        state: RsmStateId,
        position: QueryVertex,
        delta: &[BitWord],
    ) {
        for call in self.tables.calls(self.tables.state(state)) {
            if !self.query_graph.is_viable(call.callee, position) {
                continue;
            }
            // Tail call: the callers' descriptors enter the callee's box directly, so right recursion creates no calls.
            let return_state = self.query_graph.target(call.return_state);
            if return_state.is_tail {
                self.merge_at(call.callee, position, delta);
                continue;
            }
            let callee = self.find_or_add_call(call.callee, None, position);
            let mut ends = take(&mut self.scratch);
            if let Some(id) = new_caller {
                self.stack.add_caller(callee, (id, call.return_state));
            }
            self.stack[callee].copy_to(&mut ends);
            ends.iter().for_each(|&word| {
                iter_members(word).for_each(|end| self.propagate(return_state, QueryVertex(end), delta))
            });
            self.scratch = ends;
        }
    }

    #[inline(always)]
    fn record_returns(&mut self, position: QueryVertex, calls: &[BitWord]) {
        for &word in calls {
            if self.is_past_limit() {
                return;
            }
            for call in iter_members(word).map(CallId) {
                self.steps += 1;
                let is_new =
                    self.stack[call].add(word_of(position.0), self.query_graph.position_count(), &mut self.heap_words)
                        != 0;
                if is_new && self.stack.next_caller(&mut self.stack.callers(call)).is_some() {
                    self.returns.push((call, position));
                }
            }
        }
    }

    #[inline(always)]
    fn resume_callers(&mut self, call: CallId, position: QueryVertex) {
        let mut callers = self.stack.callers(call);
        while let Some((caller, return_state)) = self.stack.next_caller(&mut callers) {
            if caller == SEGMENT_CALLER {
                self.join.add_end(self.query_graph, call, return_state, position, ());
                continue;
            }
            let return_state = self.query_graph.target(return_state);
            if !self.query_graph.passes_filter(return_state.filter, position) {
                self.steps += 1;
            } else if let IdSet::One(index, bits) = self.sets[caller.index()].all {
                self.propagate(return_state, position, &[(index, bits)]);
            } else {
                let mut caller_calls = take(&mut self.scratch);
                self.sets[caller.index()].all.copy_to(&mut caller_calls);
                self.propagate(return_state, position, &caller_calls);
                self.scratch = caller_calls;
            }
        }
    }

    /// Propagates `calls` over `edges`, which have the index that `indexed_shift` requires. The continuation `from`
    /// gains a summary edge for each.
    fn shift_indexed(
        &mut self,
        indexed_shift: IndexedShift,
        bindings: Bindings,
        edges: Range<usize>,
        calls: &[BitWord],
        from: Option<DescriptorSetId>,
    ) {
        let (tables, graph) = (self.tables, self.query_graph.graph);
        for edge in edges {
            let position = QueryVertex::from(graph.targets[edge]);
            self.steps += 1;
            if !self.query_graph.is_viable(indexed_shift.target, position) {
                continue;
            }
            if indexed_shift.is_final() {
                self.add_summary(from, SummaryEdge::State(indexed_shift.target, position), calls);
                continue;
            }
            let bindings = self.binding_interner.update(bindings, indexed_shift, graph.index_of(edge));
            for segment_call in tables.calls(tables.state(indexed_shift.target)) {
                let continuation = self.find_or_add_continuation(segment_call, position, bindings);
                self.add_summary(from, SummaryEdge::Continuation(continuation), calls);
            }
        }
    }

    fn add_summary(&mut self, from: Option<DescriptorSetId>, summary: SummaryEdge, calls: &[BitWord]) {
        if let Some(SetKind::Continuation(summaries)) =
            from.map(|continuation| &mut self.sets[continuation.index()].kind)
        {
            self.summaries.push(summaries, summary);
        }
        self.follow_summary(summary, calls);
    }

    fn follow_summary(&mut self, summary: SummaryEdge, calls: &[BitWord]) {
        match summary {
            SummaryEdge::State(state, position) => {
                let target = self.query_graph.target(state);
                self.propagate(target, position, calls);
            }
            SummaryEdge::Continuation(continuation) => self.merge(continuation, calls),
        }
    }

    /// Returns the descriptor set that waits for `segment_call` at `position` with `bindings`.
    fn find_or_add_continuation(
        &mut self,
        segment_call: BoxCall,
        position: QueryVertex,
        bindings: Bindings,
    ) -> DescriptorSetId {
        let new_id = DescriptorSetId(self.sets.len() as u32);
        let id = *self.continuations.entry((segment_call.return_state, position, bindings)).or_insert(new_id);
        if id == new_id {
            self.sets.push(DescriptorSet::new(SetKind::Continuation(ListHead::default())));
            // This recurses only as deep as indexed tokens nest in one alternative.
            let call = self.find_or_add_call(segment_call.callee, Some(segment_call.return_state), position);
            let required_index = self
                .binding_interner
                .required_index(bindings, self.tables.shift_after_segment(segment_call.return_state));
            self.join.add_continuation(call, (id, segment_call.return_state, bindings), required_index);
        }
        id
    }
}

//! GLL on a graph, which fills an SPPF.
//!
//! Descriptors are processed in the order of their shortest paths (Knuth, "A Generalization of Dijkstra's Algorithm", 1977).
//! So the length of an SPPF node is final when the node is first used as a child.

use super::forest::{IndexCell, PathForest, PathLengths};
use crate::error::Error;
use crate::forest::{NodeRef, Sppf, SymbolNodeId};
use crate::general::gss::{CallId, Gss};
use crate::general::linked_lists::{LinkedLists, ListHead};
use crate::general::tables::RsmTables;
use crate::graph::bindings::{BindingInterner, Bindings};
use crate::graph::query_graph::{QueryGraph, QueryVertex};
use crate::graph::segment_join::{SegmentExit, SegmentJoin};
use crate::graph::{EdgeId, Graph, STEPS_PER_NODE, VertexId};
use crate::hash::{Map, hash_of};
use alloc::collections::BinaryHeap;
use alloc::vec::Vec;
use boxwood_tables::general::{BoxCall, Completion, IndexedShift, RsmStateId};
use boxwood_tables::{TokenId, index_type};
use core::cmp::Reverse;
use core::ops::Range;
use hashbrown::HashTable;

/// The maximum number of nodes that `take_reserved_node` reserves at once.
const MAX_RESERVED_NODES: usize = 4_096;

index_type! {
    DescriptorId;
}

/// Whether the builder fills a whole path index, or parses a single path for its tree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuildMode {
    /// Only the leaves of the forest and their order matter, so it may share nodes that trees could not.
    Index,
    /// The graph is a single path, and the forest must equal that of its text. The `nodes` limit does not apply.
    Witness,
}

/// An SPPF node with the length of its shortest path, which would be a cache miss to look up in a large forest.
#[derive(Clone, Copy)]
struct MeasuredNode {
    node: NodeRef,
    len: u32,
}

impl MeasuredNode {
    const EMPTY: MeasuredNode = MeasuredNode { node: NodeRef::EMPTY, len: 0 };
}

/// A GSS edge. `children` are those that `call` has matched so far.
#[derive(Clone, Copy)]
struct MeasuredCaller {
    call: CallId,
    return_state: RsmStateId,
    children: MeasuredNode,
}

/// The data of a GSS node.
struct IndexCall {
    callee: RsmStateId,
    /// The user's number for the vertex where the call starts.
    start: u32,
    /// For an indexed segment, its return state.
    after_segment: Option<RsmStateId>,
    /// The call's ends, in `result_lists`.
    results: ListHead,
}

/// The identity of a GLL descriptor.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DescriptorKey {
    state: RsmStateId,
    call: CallId,
    position: QueryVertex,
    bindings: Bindings,
}

impl DescriptorKey {
    #[inline]
    fn compute_hash(self) -> u64 {
        let pair = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        hash_of((pair(self.state.0, self.call.0), pair(self.position.0, self.bindings.0)))
    }
}

/// A GLL descriptor, with its SPPF node and the length of its shortest path.
struct Descriptor {
    key: DescriptorKey,
    children: NodeRef,
    /// The packed node with the shortest path so far, whose length is `len`. It enters the forest when the descriptor
    /// is processed.
    best: (NodeRef, NodeRef),
    len: u32,
}

/// Processes descriptors, shortest paths first, and builds their SPPF nodes.
pub struct IndexBuilder<'g> {
    tables: &'static RsmTables,
    query_graph: QueryGraph<'g>,
    mode: BuildMode,
    stack: Gss<IndexCall, MeasuredCaller>,
    sppf: Sppf,
    reserved_nodes: Vec<NodeRef>,
    lengths: PathLengths,
    edges: Vec<EdgeId>,
    boxes: Vec<RsmStateId>,
    descriptors: Vec<Descriptor>,
    descriptor_ids: HashTable<DescriptorId>,
    /// The unprocessed descriptors, shortest first. One is pushed again whenever its length decreases.
    agenda: BinaryHeap<Reverse<(u32, DescriptorId)>>,
    /// The calls whose start state is not yet processed, each with its position and initial children.
    unstarted_calls: Vec<(CallId, QueryVertex, MeasuredNode)>,
    /// By position and box, or for an indexed segment by position and return state.
    calls: Map<(RsmStateId, QueryVertex), CallId>,
    results: Map<(CallId, QueryVertex), SymbolNodeId>,
    result_lists: LinkedLists<(QueryVertex, SymbolNodeId, u32)>,
    leaves: Map<(TokenId, EdgeId), NodeRef>,
    binding_interner: BindingInterner,
    /// An exit's payload is the segment's children and the position where it ends.
    join: SegmentJoin<'g, (MeasuredCaller, Bindings), (MeasuredNode, QueryVertex)>,
    /// The number of discarded descriptors, which count towards the `nodes` limit as steps.
    dead_end_count: usize,
}

impl<'g> IndexBuilder<'g> {
    pub fn new(tables: &'static RsmTables, graph: &'g Graph, mode: BuildMode) -> Self {
        IndexBuilder {
            tables,
            query_graph: QueryGraph::new(tables, graph),
            mode,
            stack: Gss::new(),
            sppf: Sppf::default(),
            reserved_nodes: Vec::new(),
            lengths: PathLengths::default(),
            edges: Vec::new(),
            boxes: Vec::new(),
            descriptors: Vec::new(),
            descriptor_ids: HashTable::new(),
            agenda: BinaryHeap::new(),
            unstarted_calls: Vec::new(),
            calls: Map::default(),
            results: Map::default(),
            result_lists: LinkedLists::default(),
            leaves: Map::default(),
            binding_interner: BindingInterner::default(),
            join: SegmentJoin::new(graph),
            dead_end_count: 0,
        }
    }

    pub fn run(mut self, entry: RsmStateId, sources: &[VertexId]) -> Result<PathForest, Error> {
        let calls: Vec<CallId> = sources.iter().filter_map(|&source| self.try_call(entry, source.into())).collect();
        loop {
            if let Some((call, position, children)) = self.unstarted_calls.pop() {
                self.process(
                    DescriptorKey { state: self.stack[call].callee, call, position, bindings: Bindings::default() },
                    children,
                );
            } else if let Some(((continuation, bindings), exit)) = self.join.matches.pop() {
                self.return_from_segment(continuation, bindings, exit);
            } else if let Some(Reverse((len, id))) = self.agenda.pop() {
                let Descriptor { key, children, best, len: shortest_len } = self.descriptors[id.index()];
                if len == shortest_len {
                    self.sppf.fill_intermediate_node(children, best.0, best.1);
                    self.lengths.set(children, len);
                    self.process(key, MeasuredNode { node: children, len });
                }
            } else {
                return Ok(self.into_forest(&calls));
            }
            self.check_nodes()?;
        }
    }

    fn check_nodes(&self) -> Result<(), Error> {
        if self.mode == BuildMode::Witness {
            return Ok(());
        }
        let indexed_size = self.join.size() + self.binding_interner.size();
        let memory = self.sppf.size() + self.stack.size() + self.descriptors.len() + self.results.len() + indexed_size;
        self.query_graph.check_nodes(memory.max((self.dead_end_count + self.join.search_count) / STEPS_PER_NODE))
    }

    fn into_forest(self, calls: &[CallId]) -> PathForest {
        let IndexBuilder { query_graph, stack, sppf, lengths, edges, boxes, descriptors, result_lists, .. } = self;
        let results = calls.iter().flat_map(|&call| result_lists.iter(stack[call].results));
        let mut roots: Vec<_> = results
            .map(|(_, root, _)| ((sppf.symbols[root.index()].start, sppf.symbols[root.index()].end), root))
            .collect();
        roots.sort_unstable();
        let cell = |Descriptor { key, children, .. }| IndexCell {
            node: children,
            from: (stack[key.call].callee, stack[key.call].start),
            to: (key.state, query_graph.number(key.position)),
        };
        let cells = descriptors.into_iter().map(cell).collect();
        PathForest { sppf, lengths, edges, boxes, roots, cells }
    }

    fn process(
        &mut self,
        DescriptorKey { state: id, call, position, bindings }: DescriptorKey,
        children: MeasuredNode,
    ) {
        let (tables, state) = (self.tables, self.tables.state(id));
        let caller_returning_to = |return_state| MeasuredCaller { call, return_state, children };
        let summary = *self.query_graph.get_summary(id);
        let cursor = &mut self.query_graph.transition_cursor(&summary, position);
        while let Some((transition, edges)) = self.query_graph.next_transition(cursor) {
            let caller = caller_returning_to(transition.to.state);
            match transition.indexed_shift {
                None => {
                    edges.for_each(|edge| self.shift(caller, Bindings::default(), transition.token, position, edge))
                }
                Some(shift_index) => {
                    self.shift_indexed(caller, bindings, tables.indexed_shift(id, shift_index), position, edges)
                }
            }
        }
        for box_call in tables.calls(state) {
            if tables.is_segment(box_call.callee) {
                self.call_segment(box_call, caller_returning_to(box_call.return_state), bindings, position);
            } else if self.mode == BuildMode::Index && tables.state(box_call.return_state).flags.ends_right_recursion {
                // Tail call: the caller enters the box directly. Otherwise right recursion on a path would be quadratic.
                self.advance(caller_returning_to(box_call.callee), Bindings::default(), MeasuredNode::EMPTY, position);
            } else {
                self.make_call(box_call.callee, caller_returning_to(box_call.return_state), position);
            }
        }
        tables.completions(state).for_each(|completion| self.complete(call, completion, children, position));
    }

    #[inline(always)]
    fn shift(&mut self, caller: MeasuredCaller, bindings: Bindings, token: TokenId, from: QueryVertex, edge: usize) {
        let (end, edge) = (QueryVertex::from(self.query_graph.graph.targets[edge]), EdgeId(edge as u32));
        if !self.query_graph.is_viable(caller.return_state, end) {
            self.dead_end_count += 1;
            return;
        }
        let leaf = *self.leaves.entry((token, edge)).or_insert_with(|| {
            self.edges.push(edge);
            self.sppf.add_leaf(token, self.query_graph.number(from), self.query_graph.number(end))
        });
        self.advance(caller, bindings, MeasuredNode { node: leaf, len: 1 }, end);
    }

    fn make_call(&mut self, callee: RsmStateId, caller: MeasuredCaller, position: QueryVertex) {
        let Some(callee) = self.try_call(callee, position) else { return };
        self.stack.add_caller(callee, caller);
        let mut results = self.stack[callee].results;
        while let Some((end, result, len)) = self.result_lists.next(&mut results) {
            self.advance(caller, Bindings::default(), MeasuredNode { node: result.into(), len }, end);
        }
    }

    fn try_call(&mut self, callee: RsmStateId, position: QueryVertex) -> Option<CallId> {
        self.query_graph.is_viable(callee, position).then(|| self.find_or_add_call(callee, None, position))
    }

    fn find_or_add_call(
        &mut self,
        callee: RsmStateId,
        after_segment: Option<RsmStateId>,
        position: QueryVertex,
    ) -> CallId {
        let new_id = self.stack.next_id();
        let call = *self.calls.entry((after_segment.unwrap_or(callee), position)).or_insert(new_id);
        if call == new_id { self.add_call(callee, after_segment, position, MeasuredNode::EMPTY) } else { call }
    }

    fn add_call(
        &mut self,
        callee: RsmStateId,
        after_segment: Option<RsmStateId>,
        position: QueryVertex,
        children: MeasuredNode,
    ) -> CallId {
        let call = self.stack.push(IndexCall {
            callee,
            start: self.query_graph.number(position),
            after_segment,
            results: ListHead::default(),
        });
        self.unstarted_calls.push((call, position, children));
        call
    }

    fn complete(&mut self, call: CallId, completion: Completion, children: MeasuredNode, position: QueryVertex) {
        let end = match self.mode {
            BuildMode::Index => Some(self.query_graph.restrict(completion, position)),
            BuildMode::Witness => self.query_graph.restrict_on_chain(completion, position),
        };
        let Some(end) = end else { return };
        if let Some(after_segment) = self.stack[call].after_segment {
            return self.join.add_end(&mut self.query_graph, call, after_segment, end, (children, end));
        }
        let result =
            self.results.get(&(call, end)).copied().unwrap_or_else(|| self.add_result(call, children.len, end));
        self.sppf.add_derivation(result, completion.alternative, children.node);
    }

    /// Adds the symbol node of `call` for a new `end`, and advances the callers over it.
    fn add_result(&mut self, call: CallId, len: u32, end: QueryVertex) -> SymbolNodeId {
        let result = self.sppf.add_symbol_node(self.stack[call].start, self.query_graph.number(end));
        self.boxes.push(self.stack[call].callee);
        self.lengths.set(result.into(), len);
        self.results.insert((call, end), result);
        self.result_lists.push(&mut self.stack[call].results, (end, result, len));
        let mut callers = self.stack.callers(call);
        while let Some(caller) = self.stack.next_caller(&mut callers) {
            self.advance(caller, Bindings::default(), MeasuredNode { node: result.into(), len }, end);
        }
        result
    }

    /// Advances a caller over `child`, which ends at `end`.
    #[inline(always)]
    fn advance(
        &mut self,
        MeasuredCaller { call, return_state, children }: MeasuredCaller,
        bindings: Bindings,
        child: MeasuredNode,
        end: QueryVertex,
    ) {
        if !self.query_graph.is_viable(return_state, end) {
            self.dead_end_count += 1;
            return;
        }
        let (key, len) = (
            DescriptorKey { state: return_state, call, position: end, bindings },
            children.len.saturating_add(child.len),
        );
        let mut packed_node = (children.node, child.node);
        let descriptors = &mut self.descriptors;
        let Some(&id) = self.descriptor_ids.find(key.compute_hash(), |id| descriptors[id.index()].key == key) else {
            let id = DescriptorId(descriptors.len() as u32);
            descriptors.push(Descriptor {
                key,
                children: take_reserved_node(&mut self.reserved_nodes, &mut self.sppf),
                best: packed_node,
                len,
            });
            self.descriptor_ids.insert_unique(key.compute_hash(), id, |id| descriptors[id.index()].key.compute_hash());
            return self.agenda.push(Reverse((len, id)));
        };
        let descriptor = &mut descriptors[id.index()];
        if len < descriptor.len {
            descriptor.len = len;
            core::mem::swap(&mut descriptor.best, &mut packed_node);
            self.agenda.push(Reverse((len, id)));
        }
        self.sppf.add_packed_node(descriptor.children, packed_node.0, packed_node.1);
    }

    /// Shifts `edges`, which have the index that `indexed_shift` requires.
    fn shift_indexed(
        &mut self,
        caller: MeasuredCaller,
        bindings: Bindings,
        indexed_shift: IndexedShift,
        from: QueryVertex,
        edges: Range<usize>,
    ) {
        for edge in edges {
            let bindings = self.binding_interner.update(bindings, indexed_shift, self.query_graph.graph.index_of(edge));
            self.shift(caller, bindings, indexed_shift.token, from, edge);
        }
    }

    fn call_segment(
        &mut self,
        segment_call: BoxCall,
        continuation: MeasuredCaller,
        bindings: Bindings,
        position: QueryVertex,
    ) {
        let call = match self.mode {
            BuildMode::Index => self.find_or_add_call(segment_call.callee, Some(segment_call.return_state), position),
            // In a tree, a segment's children belong to the enclosing rule.
            BuildMode::Witness => {
                self.add_call(segment_call.callee, Some(segment_call.return_state), position, continuation.children)
            }
        };
        self.join.add_continuation(
            call,
            (continuation, bindings),
            self.binding_interner.required_index(bindings, self.tables.shift_after_segment(segment_call.return_state)),
        );
    }

    fn return_from_segment(
        &mut self,
        continuation: MeasuredCaller,
        bindings: Bindings,
        exit: SegmentExit<(MeasuredNode, QueryVertex)>,
    ) {
        let ((mut children, position), indexed_shift) =
            (exit.payload, self.tables.shift_after_segment(continuation.return_state));
        if self.mode == BuildMode::Index {
            children = MeasuredNode {
                node: self.sppf.add_intermediate_node(continuation.children.node, children.node),
                len: continuation.children.len.saturating_add(children.len),
            };
            self.lengths.set(children.node, children.len);
        }
        self.shift_indexed(
            MeasuredCaller { return_state: indexed_shift.target, children, ..continuation },
            bindings,
            indexed_shift,
            position,
            exit.edges(),
        );
    }
}

/// Returns an unfilled intermediate node. They are reserved in blocks: scattered among the packed nodes of a dense
/// forest, each would be a cache miss.
fn take_reserved_node(reserved_nodes: &mut Vec<NodeRef>, sppf: &mut Sppf) -> NodeRef {
    reserved_nodes.pop().unwrap_or_else(|| {
        reserved_nodes.extend(
            (0..MAX_RESERVED_NODES.min(sppf.packed_node_count() / 16)).map(|_| sppf.reserve_intermediate_node()),
        );
        sppf.reserve_intermediate_node()
    })
}

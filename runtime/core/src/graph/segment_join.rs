//! Joins the edges on the two sides of an *indexed segment*: the items between two tokens with indices.
//!
//! In `"call"[i] flow "ret"[i]`, the segment `flow` is called once for each vertex, whatever `i` is. Each `call` edge into
//! that vertex adds a *continuation*, which requires its index. Each vertex where the segment ends adds an *exit*: its run of
//! `ret` edges. A continuation and an edge of an exit match if their indices are equal.
//!
//! A continuation finds its edges in an exit by binary search. Once the searches have cost more than a scan of the exit
//! would, its edges move into buckets by index, as in a hash join. So an exit costs about the lesser of its number of edges
//! and the number of continuations, and never their product.

use super::Graph;
use super::query_graph::{QueryGraph, QueryVertex};
use crate::actions::stacks::panic_on_mismatch;
use crate::general::gss::CallId;
use crate::general::linked_lists::{LinkedLists, ListHead};
use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;
use core::ops::Range;

/// Inserting an edge into a bucket costs about as much as this many binary searches.
const SEARCHES_PER_INSERTION: usize = 4;

/// Consecutive edges of one run, with the driver's `payload` about the path through the segment.
#[derive(Clone, Copy)]
pub struct SegmentExit<X> {
    pub payload: X,
    start: u32,
    end: u32,
}

impl<X> SegmentExit<X> {
    fn new(payload: X, edges: Range<usize>) -> Self {
        SegmentExit { payload, start: edges.start as u32, end: edges.end as u32 }
    }

    pub fn edges(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The continuations that wait for one call of a segment, and its exits.
struct SegmentCall<X> {
    continuations: ListHead,
    continuation_count: usize,
    unhashed_exits: Vec<SegmentExit<X>>,
}

/// The continuations and hashed exits of one call that have one index.
#[derive(Default)]
struct Bucket {
    continuations: ListHead,
    exits: ListHead,
}

/// `C` is the driver's data for a continuation, and `X` its payload for an exit.
pub struct SegmentJoin<'g, C, X> {
    graph: &'g Graph,
    calls: Map<CallId, SegmentCall<X>>,
    /// By call and required index. The index is `None` if the next token binds a new name, and so accepts any edge.
    buckets: Map<(CallId, Option<u32>), Bucket>,
    continuations: LinkedLists<(C, Option<u32>)>,
    bucket_continuations: LinkedLists<C>,
    bucket_exits: LinkedLists<SegmentExit<X>>,
    unhashed_exit_count: usize,
    /// The output: continuations, each with edges that it can shift. The driver removes them.
    pub matches: Vec<(C, SegmentExit<X>)>,
    pub search_count: usize,
}

impl<'g, C: Copy, X: Copy> SegmentJoin<'g, C, X> {
    pub fn new(graph: &'g Graph) -> Self {
        let (calls, buckets, continuations, bucket_continuations, bucket_exits, matches) = Default::default();
        SegmentJoin {
            graph,
            calls,
            buckets,
            continuations,
            bucket_continuations,
            bucket_exits,
            unhashed_exit_count: 0,
            matches,
            search_count: 0,
        }
    }

    /// The number of nodes that this counts as, for the `nodes` limit.
    #[inline]
    pub fn size(&self) -> usize {
        3 * self.calls.len()
            + self.buckets.len()
            + self.continuations.len()
            + self.bucket_exits.len()
            + self.unhashed_exit_count
            + self.matches.len()
    }

    pub fn add_continuation(&mut self, call: CallId, continuation: C, required_index: Option<u32>) {
        let segment_call = self.calls.entry(call).or_insert_with(|| SegmentCall {
            continuations: ListHead::default(),
            continuation_count: 0,
            unhashed_exits: Vec::new(),
        });
        self.continuations.push(&mut segment_call.continuations, (continuation, required_index));
        segment_call.continuation_count += 1;
        let (count, mut unhashed_exits) =
            (segment_call.continuation_count, core::mem::take(&mut segment_call.unhashed_exits));
        let bucket = self.buckets.entry((call, required_index)).or_default();
        self.bucket_continuations.push(&mut bucket.continuations, continuation);
        self.matches.extend(self.bucket_exits.iter(bucket.exits).map(|exit| (continuation, exit)));
        if unhashed_exits.is_empty() {
            return;
        }
        self.search_count += unhashed_exits.len();
        unhashed_exits.retain(|&exit| {
            self.matches.extend(find_matching_edges(self.graph, exit, required_index).map(|exit| (continuation, exit)));
            let remains_unhashed = !is_worth_hashing(exit, count);
            if !remains_unhashed {
                self.hash_exit(call, exit, required_index.is_some(), false);
            }
            remains_unhashed
        });
        self.calls.entry(call).and_modify(|segment_call| segment_call.unhashed_exits = unhashed_exits);
    }

    /// Records that `call`, which must have a continuation, ends at `position`. The state `after_segment` shifts the
    /// next token.
    pub fn add_end(
        &mut self,
        query_graph: &mut QueryGraph,
        call: CallId,
        after_segment: RsmStateId,
        position: QueryVertex,
        payload: X,
    ) {
        let compares_index = query_graph.tables.shift_after_segment(after_segment).compared_slot.is_some();
        let summary = *query_graph.get_summary(after_segment);
        let cursor = &mut query_graph.transition_cursor(&summary, position);
        while let Some((_, edges)) = query_graph.next_transition(cursor) {
            self.add_exit(call, SegmentExit::new(payload, edges), compares_index);
        }
    }

    /// `compares_index` says whether the next token requires an index.
    fn add_exit(&mut self, call: CallId, exit: SegmentExit<X>, compares_index: bool) {
        let Some(segment_call) = self.calls.get_mut(&call) else { panic_on_mismatch() };
        if is_worth_hashing(exit, segment_call.continuation_count) {
            return self.hash_exit(call, exit, compares_index, true);
        }
        segment_call.unhashed_exits.push(exit);
        self.unhashed_exit_count += 1;
        self.search_count += segment_call.continuation_count;
        for (continuation, required_index) in self.continuations.iter(segment_call.continuations) {
            self.matches.extend(find_matching_edges(self.graph, exit, required_index).map(|exit| (continuation, exit)));
        }
    }

    /// Distributes the edges of `rest` over the buckets. If the exit `is_new`, this also matches them with the
    /// continuations there.
    fn hash_exit(&mut self, call: CallId, mut rest: SegmentExit<X>, compares_index: bool, is_new: bool) {
        loop {
            let index = compares_index.then(|| self.graph.index_of(rest.start as usize));
            let Some(exit) = find_matching_edges(self.graph, rest, index) else { return };
            let bucket = self.buckets.entry((call, index)).or_default();
            self.bucket_exits.push(&mut bucket.exits, exit);
            if is_new {
                self.matches.extend(
                    self.bucket_continuations.iter(bucket.continuations).map(|continuation| (continuation, exit)),
                );
            }
            rest.start = exit.end;
        }
    }
}

fn is_worth_hashing<X>(exit: SegmentExit<X>, continuation_count: usize) -> bool {
    continuation_count >= SEARCHES_PER_INSERTION * exit.edges().len()
}

/// Returns the part of `exit` that has `required_index`, unless it is empty.
fn find_matching_edges<X>(graph: &Graph, exit: SegmentExit<X>, required_index: Option<u32>) -> Option<SegmentExit<X>> {
    let edges = required_index.map_or(exit.edges(), |index| graph.edges_with_index(exit.edges(), index));
    (!edges.is_empty()).then(|| SegmentExit::new(exit.payload, edges))
}

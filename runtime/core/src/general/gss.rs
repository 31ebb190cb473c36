//! The graph-structured stack (GSS) of GLL: a node for each call of a box, with an edge to each of its callers.

use super::linked_lists::{LinkedLists, ListHead};
use crate::forest::NodeRef;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;
use boxwood_tables::index_type;

index_type! {
    /// A node of the GSS. Later calls have greater indices.
    CallId;
}

/// `N` is a driver's data for a call, and `E` its data for a caller.
pub struct Gss<N, E = Caller> {
    nodes: Vec<GssNode<N>>,
    edges: LinkedLists<E>,
}

/// One call, with the list of its callers.
struct GssNode<N> {
    data: N,
    callers: ListHead,
    /// The number of edges in the GSS when this node was pushed.
    earlier_edge_count: u32,
}

/// An edge of the GSS, for drivers that fill an SPPF.
#[derive(Clone, Copy)]
pub struct Caller {
    pub call: CallId,
    pub return_state: RsmStateId,
    /// The children that `call` has matched before the callee.
    pub children: NodeRef,
}

impl<N, E: Copy> Gss<N, E> {
    pub fn new() -> Self {
        Gss { nodes: Vec::new(), edges: LinkedLists::default() }
    }

    pub fn reserve(&mut self, call_count: usize) {
        self.nodes.reserve(call_count);
    }

    /// The number of nodes and edges, which count towards the `nodes` limit.
    #[inline]
    pub fn size(&self) -> usize {
        self.nodes.len() + self.edges.len()
    }

    #[inline]
    pub fn next_id(&self) -> CallId {
        CallId(self.nodes.len() as u32)
    }

    #[inline(always)]
    pub fn push(&mut self, data: N) -> CallId {
        self.nodes.push(GssNode { data, callers: ListHead::EMPTY, earlier_edge_count: self.edges.len() as u32 });
        CallId(self.nodes.len() as u32 - 1)
    }

    #[inline]
    pub fn get(&self, call: CallId) -> Option<&N> {
        self.nodes.get(call.index()).map(|node| &node.data)
    }

    #[inline(always)]
    pub fn add_caller(&mut self, call: CallId, caller: E) {
        self.edges.push(&mut self.nodes[call.index()].callers, caller);
    }

    pub fn clear_callers(&mut self, call: CallId) {
        self.nodes[call.index()].callers = ListHead::EMPTY;
    }

    /// A cursor for [`Gss::next_caller`]. It borrows nothing, so the GSS may grow during the iteration.
    #[inline]
    pub fn callers(&self, call: CallId) -> ListHead {
        self.nodes[call.index()].callers
    }

    #[inline(always)]
    pub fn next_caller(&self, callers: &mut ListHead) -> Option<E> {
        self.edges.next(callers)
    }

    /// Removes `call` and all later calls. No earlier call may have gained a caller since `call` was pushed.
    #[inline]
    pub fn truncate(&mut self, call: CallId) {
        if let Some(node) = self.nodes.get(call.index()) {
            self.edges.truncate(node.earlier_edge_count as usize);
            self.nodes.truncate(call.index());
        }
    }
}

impl<N, E> core::ops::Index<CallId> for Gss<N, E> {
    type Output = N;
    #[inline]
    fn index(&self, call: CallId) -> &N {
        &self.nodes[call.index()].data
    }
}

impl<N, E> core::ops::IndexMut<CallId> for Gss<N, E> {
    #[inline]
    fn index_mut(&mut self, call: CallId) -> &mut N {
        &mut self.nodes[call.index()].data
    }
}

//! The graph-structured stack of the LCFRS parser, with a node for each LR state at each position.
//!
//! No component is empty, so an edge always leads to an earlier position, whose nodes gain no more edges.

use super::constituents::{ConstituentId, TokenPosition};
use super::token_count::TokenCount;
use crate::hash::Set;
use alloc::vec::Vec;
use boxwood_tables::lcfrs::LcfrsStateId;
use boxwood_tables::{NONE, index_type};

index_type! {
    StackNodeId;
    StackEdgeId;
}

/// An LR state at one position.
#[derive(Clone, Copy)]
pub struct StackNode {
    pub state: LcfrsStateId,
    pub position: TokenPosition,
    pub last_edge: StackEdgeId,
    /// The number of tokens of the sentence outside the daughter that the node's kernel expects. `None` while it
    /// expects none.
    pub outside: Option<TokenCount>,
}

/// An edge from a node to one below it.
#[derive(Clone, Copy)]
pub struct StackEdge {
    /// The state of the upper node.
    pub state: LcfrsStateId,
    pub below: StackNodeId,
    /// The edge's label; `ConstituentId::NONE` for a token.
    pub constituent: ConstituentId,
    /// The previous edge of the same upper node.
    pub sibling: StackEdgeId,
}

impl StackEdge {
    pub fn new(state: LcfrsStateId, below: StackNodeId, constituent: ConstituentId) -> StackEdge {
        StackEdge { state, below, constituent, sibling: StackEdgeId(NONE) }
    }
}

/// The numbers of nodes and edges before a round.
#[derive(Clone, Copy)]
pub struct LcfrsGssCheckpoint {
    pub nodes: usize,
    pub edges: usize,
}

/// The arenas of nodes and edges.
#[derive(Default)]
pub struct LcfrsGss {
    pub nodes: Vec<StackNode>,
    pub edges: Vec<StackEdge>,
    /// The most recent node of each state. It may belong to an earlier position, or have been truncated.
    last_nodes: Vec<StackNodeId>,
    /// The constituents whose next component a node's kernel expects.
    awaited: Set<(StackNodeId, ConstituentId)>,
    /// The entries of `awaited` that this round has added.
    newly_awaited: Vec<(StackNodeId, ConstituentId)>,
}

impl LcfrsGss {
    pub fn new(state_count: usize) -> LcfrsGss {
        LcfrsGss { last_nodes: alloc::vec![StackNodeId(NONE); state_count], ..LcfrsGss::default() }
    }

    /// The number of nodes that this counts as, for the `nodes` limit.
    pub fn size(&self) -> usize {
        self.edges.len() + self.awaited.len()
    }

    pub fn start_round(&mut self) -> LcfrsGssCheckpoint {
        self.newly_awaited.clear();
        LcfrsGssCheckpoint { nodes: self.nodes.len(), edges: self.edges.len() }
    }

    /// Undoes the last round.
    pub fn truncate(&mut self, checkpoint: LcfrsGssCheckpoint) {
        self.nodes.truncate(checkpoint.nodes);
        self.edges.truncate(checkpoint.edges);
        self.newly_awaited.iter().for_each(|key| _ = self.awaited.remove(key));
    }

    /// Returns the node of `state`, which this round must have reached.
    pub fn top(&self, state: LcfrsStateId) -> StackNodeId {
        self.last_nodes[state.index()]
    }

    pub fn wait_for(&mut self, node: StackNodeId, constituent: ConstituentId) {
        self.newly_awaited.extend(self.awaited.insert((node, constituent)).then_some((node, constituent)));
    }

    pub fn waits_for(&self, node: StackNodeId, constituent: ConstituentId) -> bool {
        self.awaited.contains(&(node, constituent))
    }

    pub fn find_or_add_node(&mut self, state: LcfrsStateId, position: TokenPosition) -> &mut StackNode {
        let last = &mut self.last_nodes[state.index()];
        if self.nodes.get(last.index()).is_none_or(|node| (node.state, node.position) != (state, position)) {
            *last = StackNodeId(self.nodes.len() as u32);
            self.nodes.push(StackNode { state, position, last_edge: StackEdgeId(NONE), outside: None });
        }
        &mut self.nodes[last.index()]
    }

    pub fn push(&mut self, edge: StackEdge, position: TokenPosition) {
        let id = StackEdgeId(self.edges.len() as u32);
        let sibling = core::mem::replace(&mut self.find_or_add_node(edge.state, position).last_edge, id);
        self.edges.push(StackEdge { sibling, ..edge });
    }

    pub fn edge(&self, id: StackEdgeId) -> Option<StackEdge> {
        self.edges.get(id.index()).copied()
    }
}

//! The graph-structured stack (GSS) of the GLR parser. It grows from the *base stack*, the frames of the suspended LR parser.
//!
//! A node is a frame that is shared by all stacks that reach one state at one token. As in the LR parser, only states that a
//! reduction can return to have a frame, so one edge may span several symbols.

use crate::forest::{Beam, NodeRef};
use crate::general::linked_lists::{LinkedLists, ListHead};
use crate::lr::stack::Frame;
use alloc::vec::Vec;
use boxwood_tables::lr::StateId;
use smallvec::SmallVec;

const IS_NODE: u32 = 1 << 31;

/// A frame of the base stack or a node of the GSS. An older one compares as less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StackRef(u32);

/// An index into the base stack or into the GSS.
pub enum StackIndex {
    Base(usize),
    Node(usize),
}

impl StackRef {
    #[inline]
    pub fn base(index: usize) -> StackRef {
        StackRef(index as u32)
    }

    #[inline(always)]
    pub fn index(self) -> StackIndex {
        if self.0 & IS_NODE == 0 { StackIndex::Base(self.0 as usize) } else { StackIndex::Node(self.node_index()) }
    }

    #[inline(always)]
    fn node_index(self) -> usize {
        (self.0 & !IS_NODE) as usize
    }
}

/// Leads down to the frame `below`, over the grammar symbols `symbols`.
#[derive(Clone, Copy)]
pub struct GssEdge {
    pub below: StackRef,
    pub symbols: NodeRef,
}

/// The top of some stacks. The frame of `state`, if it has one, is pushed when the next token is known.
#[derive(Clone, Copy)]
pub struct Head {
    pub state: StateId,
    pub edge: GssEdge,
}

/// A node of the GSS: an LR state in one round.
pub struct FrameNode {
    pub state: StateId,
    /// The round that added the node. No later round changes it.
    pub round: u64,
    /// Leads to an older frame, so a path of first edges has no cycle.
    pub first_edge: GssEdge,
    pub later_edges: ListHead,
    /// During its round, the reductions that have passed through the node, and so must follow any edge that it gains.
    pub reductions: ListHead,
    /// Memoizes [`LrGss::is_linear`].
    is_linear: Option<bool>,
}

/// The arenas of nodes and edges above the base stack.
#[derive(Default)]
pub struct LrGss {
    nodes: Vec<FrameNode>,
    pub edges: LinkedLists<GssEdge>,
    /// The lowest index in the base stack that has been read since the last assignment to this field.
    pub lowest_base_index: usize,
}

impl LrGss {
    /// The numbers of nodes and of later edges, for [`LrGss::truncate`].
    #[inline]
    pub fn lengths(&self) -> (usize, usize) {
        (self.nodes.len(), self.edges.len())
    }

    #[inline]
    pub fn truncate(&mut self, (node_count, edge_count): (usize, usize)) {
        self.nodes.truncate(node_count);
        self.edges.truncate(edge_count);
    }

    /// The reference that the next node will get.
    #[inline]
    pub fn next_ref(&self) -> StackRef {
        StackRef(IS_NODE | self.nodes.len() as u32)
    }

    #[inline(always)]
    pub fn push(&mut self, Head { state, edge }: Head, round: u64) {
        let (later_edges, reductions) = Default::default();
        self.nodes.push(FrameNode { state, round, first_edge: edge, later_edges, reductions, is_linear: None });
    }

    /// Adds `edge` to `node`, and returns that node's `reductions`.
    #[inline]
    pub fn add_edge(&mut self, node: StackRef, edge: GssEdge) -> ListHead {
        let node = &mut self.nodes[node.node_index()];
        self.edges.push(&mut node.later_edges, edge);
        node.reductions
    }

    #[inline(always)]
    pub fn node(&mut self, index: usize) -> &mut FrameNode {
        &mut self.nodes[index]
    }

    #[inline(always)]
    pub fn read_state<N>(&mut self, base: &[Frame<N>], frame: StackRef) -> StateId {
        match frame.index() {
            StackIndex::Node(index) => self.nodes[index].state,
            StackIndex::Base(index) => {
                self.lowest_base_index = self.lowest_base_index.min(index);
                base[index].state
            }
        }
    }

    pub fn edges_of(&self, index: usize) -> impl Iterator<Item = GssEdge> {
        core::iter::once(self.nodes[index].first_edge).chain(self.edges.iter(self.nodes[index].later_edges))
    }

    /// Whether only one path leads down from `frame`.
    pub fn is_linear(&mut self, mut frame: StackRef) -> bool {
        let mut path = SmallVec::<usize, 16>::new();
        let is_linear = loop {
            let StackIndex::Node(index) = frame.index() else { break true };
            let node = &self.nodes[index];
            if let Some(is_linear) = node.is_linear {
                break is_linear;
            }
            path.push(index);
            if node.later_edges != ListHead::EMPTY {
                break false;
            }
            frame = node.first_edge.below;
        };
        path.into_iter().for_each(|index| self.nodes[index].is_linear = Some(is_linear));
        is_linear
    }

    /// Applies `beam` to the nodes from `first_index` on.
    #[cold]
    pub fn prune<N>(&mut self, base: &[Frame<N>], first_index: usize, beam: &mut Beam) {
        for index in first_index..self.nodes.len() {
            if self.nodes[index].later_edges == ListHead::EMPTY {
                continue;
            }
            let edges = Vec::from_iter(self.edges_of(index));
            let mut edges = Vec::from_iter(edges.into_iter().map(|edge| (self.read_state(base, edge.below), edge)));
            if beam.prune(&mut edges, |(state, edge)| (state.0, edge.below.0)) {
                edges.sort_unstable_by_key(|(_, edge)| edge.below);
                let node = &mut self.nodes[index];
                (node.first_edge, node.later_edges) = (edges[0].1, ListHead::EMPTY);
                edges[1..].iter().for_each(|&(_, edge)| self.edges.push(&mut node.later_edges, edge));
            }
        }
    }
}

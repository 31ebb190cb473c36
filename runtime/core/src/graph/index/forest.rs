//! The forest of a path index, with the length of each node's shortest path.

use crate::forest::{NodeKind, NodeRef, Sppf, SymbolNodeId};
use crate::graph::EdgeId;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;

/// The SPPF of all paths that a query has found.
pub struct PathForest {
    /// The first packed node of an intermediate node, and the last of a symbol node, lies on one of its shortest paths.
    pub sppf: Sppf,
    pub lengths: PathLengths,
    /// The graph's edge for each leaf.
    pub edges: Vec<EdgeId>,
    /// The box of each symbol node.
    pub boxes: Vec<RsmStateId>,
    /// The entry point's symbol nodes, sorted by their pairs of vertices. Under precedence a pair can have several.
    pub roots: Vec<((u32, u32), SymbolNodeId)>,
    pub cells: Vec<IndexCell>,
}

/// Describes an intermediate node for `to_dot`: within one box, the start state at one vertex leads to a state at another.
pub struct IndexCell {
    pub node: NodeRef,
    pub from: (RsmStateId, u32),
    pub to: (RsmStateId, u32),
}

impl PathForest {
    /// Returns the edges of a shortest path of `root`, in time linear in its length.
    pub fn shortest_path(&self, root: NodeRef) -> Vec<EdgeId> {
        let (mut edges, mut pending) = (Vec::new(), alloc::vec![root]);
        while let Some(node) = pending.pop() {
            let mut packed_nodes =
                self.sppf.packed_nodes(node).map(|(_, packed_node)| [packed_node.right, packed_node.left]);
            match node.kind() {
                NodeKind::Leaf(leaf) => edges.push(self.edges[leaf.index()]),
                _ if self.lengths.of(node) == 0 => {}
                NodeKind::Symbol(_) => pending.extend(packed_nodes.last().into_iter().flatten()),
                _ => pending.extend(packed_nodes.next().into_iter().flatten()),
            }
        }
        edges
    }

    /// Returns the entry point's symbol nodes for the paths between `pair`.
    pub fn roots_of(&self, pair: (u32, u32)) -> impl Iterator<Item = NodeRef> {
        let from = &self.roots[self.roots.partition_point(|root| root.0 < pair)..];
        from.iter().take_while(move |root| root.0 == pair).map(|root| root.1.into())
    }
}

/// The number of edges on the shortest path of each SPPF node. Lengths saturate, since no longer path fits in memory.
#[derive(Default)]
pub struct PathLengths {
    symbol_nodes: Vec<u32>,
    /// By the index of the node's first packed node.
    intermediate_nodes: Vec<u32>,
}

impl PathLengths {
    #[inline]
    pub fn of(&self, node: NodeRef) -> u32 {
        match node.kind() {
            NodeKind::Symbol(symbol) => self.symbol_nodes[symbol.index()],
            NodeKind::Intermediate(first) => self.intermediate_nodes[first.index()],
            NodeKind::Leaf(_) => 1,
            NodeKind::Label(_) | NodeKind::Empty => 0,
        }
    }

    pub fn set(&mut self, node: NodeRef, len: u32) {
        let (lengths, index) = match node.kind() {
            NodeKind::Symbol(symbol) => (&mut self.symbol_nodes, symbol.index()),
            NodeKind::Intermediate(first) => (&mut self.intermediate_nodes, first.index()),
            _ => return,
        };
        lengths.resize(lengths.len().max(index + 1), 0);
        lengths[index] = len;
    }
}

//! Orders the reachable nodes of an SPPF by strongly connected component (SCC), children first.

use super::sppf::{NodeRef, PackedNode, Sppf};
use alloc::vec::Vec;
use boxwood_tables::scc::visit_components;
use core::ops::Range;

/// The reachable nodes in that order, and the ranges of them that form cycles.
#[derive(Default)]
pub struct SccOrder {
    /// The symbol nodes and intermediate nodes. The members of a component are adjacent.
    pub nodes: Vec<NodeRef>,
    /// By dense index: one more than the node's index in `nodes`, or 0 if it is unreachable.
    indices: Vec<u32>,
    /// The range in `nodes` of each component that contains a cycle, in ascending order.
    pub cycles: Vec<Range<usize>>,
}

impl SccOrder {
    pub fn new(sppf: &Sppf, roots: &[NodeRef]) -> SccOrder {
        let (mut nodes, mut cycles) = (Vec::new(), Vec::new());
        let children = |node| sppf.packed_nodes(node).flat_map(|(_, packed)| packed.children());
        let add_component = |members: &[NodeRef], has_cycle| {
            if has_cycle {
                cycles.push(nodes.len()..nodes.len() + members.len());
            }
            nodes.extend(members.iter().rev());
        };
        let (node_count, roots) = (sppf.dense_index_count(), roots.iter().copied());
        let indices = visit_components(node_count, roots, NodeRef::dense_index, children, add_component);
        SccOrder { nodes, indices, cycles }
    }

    /// The index of `node` in `nodes`. `None` for a leaf, a label or the empty sequence.
    #[inline]
    pub fn index_of(&self, node: NodeRef) -> Option<usize> {
        (*self.indices.get(node.dense_index()?)? as usize).checked_sub(1)
    }

    /// The entry of `cycles` that contains `node`.
    pub fn cycle_of(&self, node: NodeRef) -> Option<Range<usize>> {
        let index = self.index_of(node)?;
        let cycle = self.cycles.get(self.cycles.partition_point(|cycle| cycle.end <= index))?;
        cycle.contains(&index).then(|| cycle.clone())
    }

    /// Finds the members of `cycle` that have a finite tree without any node for which `is_excluded` holds. Returns a
    /// predicate that is true for those members, and for all nodes outside `cycle`.
    pub fn find_productive(
        &self,
        sppf: &Sppf,
        cycle: Range<usize>,
        is_excluded: impl Fn(NodeRef) -> bool,
    ) -> impl Fn(NodeRef) -> bool {
        let members = &self.nodes[cycle.clone()];
        let is_productive = move |productive: &[bool], node: NodeRef| {
            let index = self.index_of(node).filter(|index| cycle.contains(index));
            index.is_none_or(|index| productive[index - cycle.start])
        };
        let (mut productive, mut has_changed) = (alloc::vec![false; members.len()], true);
        while core::mem::take(&mut has_changed) {
            for (index, &node) in members.iter().enumerate() {
                let is_finite = |(_, packed): (_, PackedNode)| {
                    packed.children().iter().all(|&child| is_productive(&productive, child))
                };
                if !productive[index] && !is_excluded(node) && sppf.packed_nodes(node).any(is_finite) {
                    productive[index] = true;
                    has_changed = true;
                }
            }
        }
        move |node| is_productive(&productive, node)
    }
}

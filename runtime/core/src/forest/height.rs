//! Enforces the `height` limit on an SPPF, which exceeds it only if its lowest tree does.

use super::scc::SccOrder;
use super::sppf::{NodeKind, NodeRef, PackedNodeId, Sppf};
use crate::limits::Limits;
use alloc::vec::Vec;

/// If `root` exceeds the limit, returns the end position of the first node that does.
pub fn find_excess_height(sppf: &Sppf, root: NodeRef, limits: Limits) -> Option<usize> {
    if limits.height.is_none() || unambiguous_height(sppf, root).is_some_and(|height| !limits.is_too_high(height)) {
        return None;
    }
    let order = SccOrder::new(sppf, &[root]);
    let (mut heights, mut first_position) = (Vec::<u32>::with_capacity(order.nodes.len()), None);
    for &node in &order.nodes {
        // A child without a height lies on a cycle. Counting it as 0 can only accept more inputs.
        let height_of = |child| order.index_of(child).and_then(|index| heights.get(index)).map_or(0, |&height| height);
        let lowest =
            sppf.packed_nodes(node).map(|(_, packed)| height_of(packed.left).max(height_of(packed.right))).min();
        let height = lowest.unwrap_or(0) + u32::from(matches!(node.kind(), NodeKind::Symbol(_)));
        if limits.is_too_high(height) {
            first_position.get_or_insert(sppf.positions(node).end);
        }
        heights.push(height);
    }
    first_position.filter(|_| heights.last().is_some_and(|&height| limits.is_too_high(height)))
}

/// The fast path: one pass over the packed nodes. `None` if the forest may be ambiguous, or a child was added after its parent.
fn unambiguous_height(sppf: &Sppf, root: NodeRef) -> Option<u32> {
    if sppf.may_be_ambiguous {
        return None;
    }
    let mut heights = Vec::<u32>::with_capacity(sppf.packed_node_count());
    let height_of = |node: NodeRef, heights: &[u32]| match node.kind() {
        NodeKind::Symbol(_) => Some(heights.get(sppf.packed_nodes(node).next()?.0.index())? + 1),
        NodeKind::Intermediate(first) => heights.get(first.index()).copied(),
        _ => Some(0),
    };
    for index in 0..sppf.packed_node_count() as u32 {
        let packed = sppf.packed_node(PackedNodeId(index));
        heights.push(height_of(packed.left, &heights)?.max(height_of(packed.right, &heights)?));
    }
    height_of(root, &heights)
}

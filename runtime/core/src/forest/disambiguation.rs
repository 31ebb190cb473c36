//! Removes from an SPPF the derivations that lose under `#[prefer]`, `#[avoid]` or `#[ordered]`.

use super::comparator::{Comparator, Labeling, preferred_nodes};
use super::scc::SccOrder;
use super::sppf::{NodeKind, NodeRef, PackedLabel, PackedNodeId, Sppf};
use crate::grammar::Grammar;
use alloc::vec::Vec;

/// Keeps only the preferred packed nodes of each symbol node, unless that would leave it no finite tree.
pub fn apply_preferences(sppf: &mut Sppf, labeling: &impl Labeling, root: NodeRef) {
    let order = SccOrder::new(sppf, &[root]);
    // The symbol nodes that lie on a cycle, with their original packed nodes.
    let mut cyclic_nodes: Vec<(NodeRef, Vec<PackedNodeId>)> = Vec::new();
    for &node in &order.nodes {
        if matches!(node.kind(), NodeKind::Symbol(_)) && sppf.is_ambiguous(node) {
            if order.cycle_of(node).is_some() {
                cyclic_nodes.push((node, sppf.packed_nodes(node).map(|(id, _)| id).collect()));
            }
            sppf.set_packed_nodes(node, &Vec::from_iter(preferred_nodes(sppf, labeling, node)));
        }
    }
    for members in cyclic_nodes.chunk_by(|a, b| order.cycle_of(a.0) == order.cycle_of(b.0)) {
        let is_productive = order.find_productive(sppf, order.cycle_of(members[0].0).unwrap_or_default(), |_| false);
        let unproductive: Vec<_> = members.iter().filter(|(node, _)| !is_productive(*node)).collect();
        drop(is_productive);
        for (node, original) in unproductive {
            sppf.set_packed_nodes(*node, original);
        }
    }
}

/// Makes the forest below `root` acyclic. The members of each cycle are finalised one by one, and each keeps the packed
/// nodes whose children are final already.
pub fn break_cycles(sppf: &mut Sppf, root: NodeRef) {
    let order = SccOrder::new(sppf, &[root]);
    for cycle in &order.cycles {
        let mut is_final = alloc::vec![false; cycle.len()];
        let mut pending: Vec<usize> = cycle.clone().collect();
        let mut previous_len = usize::MAX;
        while core::mem::replace(&mut previous_len, pending.len()) > pending.len() {
            pending.retain(|&index| {
                let is_usable = |child: NodeRef| match order.index_of(child) {
                    Some(index) if cycle.contains(&index) => is_final[index - cycle.start],
                    _ => true,
                };
                let node = order.nodes[index];
                let usable = sppf.packed_nodes(node).filter(|(_, packed)| packed.children().into_iter().all(is_usable));
                let kept: Vec<PackedNodeId> = usable.map(|(id, _)| id).collect();
                if !kept.is_empty() {
                    sppf.set_packed_nodes(node, &kept);
                    is_final[index - cycle.start] = true;
                }
                kept.is_empty()
            });
        }
    }
}

/// Leaves `root` only the tree that `#[ordered]` selects.
pub fn keep_first_tree(sppf: &mut Sppf, grammar: &Grammar, root: NodeRef) {
    break_cycles(sppf, root);
    let mut comparator = Comparator::default();
    let mut is_visited = alloc::vec![false; sppf.symbols.len()];
    let mut pending = alloc::vec![root];
    while let Some(node) = pending.pop() {
        let NodeKind::Symbol(symbol) = node.kind() else { continue };
        if core::mem::replace(&mut is_visited[symbol.index()], true) {
            continue;
        }
        let id = comparator.select(sppf, grammar, node, PackedLabel::default());
        let (label, mut prefix) = (sppf.packed_node(id).label().unwrap_or_default(), sppf.packed_node(id).left);
        let (first_child, mut is_unique) = (pending.len(), true);
        while let NodeKind::Intermediate(_) = prefix.kind() {
            is_unique &= !sppf.is_ambiguous(prefix);
            let packed = sppf.packed_node(comparator.select(sppf, grammar, prefix, label));
            pending.push(packed.right);
            prefix = packed.left;
        }
        pending.extend((prefix != NodeRef::EMPTY).then_some(prefix));
        if is_unique {
            sppf.set_packed_nodes(node, &[id]);
        } else {
            // Other alternatives share the intermediate nodes and may rank them differently, so this one gets copies.
            let children = pending[first_child..].iter().rev();
            let children = children.fold(NodeRef::EMPTY, |prefix, &child| sppf.add_intermediate_node(prefix, child));
            sppf.set_packed_nodes(node, &[]);
            sppf.add_derivation(symbol, label, children);
        }
    }
    sppf.may_be_ambiguous = false;
}

//! Enumerates the derivations of one symbol node: the paths through its intermediate nodes that repeat none of them.

use super::sppf::{NodeKind, NodeRef, PackedNodeId, Sppf};
use crate::hash::Set;
use alloc::sync::Arc;
use alloc::vec::Vec;
use boxwood_tables::AlternativeId;

/// A depth-first search from the last child to the first. A dead end stays blocked for as long as its cause is on the path,
/// so the delay between derivations is polynomial (Johnson, "Finding all the elementary circuits of a directed graph", 1975).
pub struct Derivations<'forest> {
    sppf: &'forest Sppf,
    /// The symbol node's remaining packed nodes. The last is the current one.
    remaining: Vec<(AlternativeId, PackedNodeId)>,
    /// The intermediate nodes from the last child backwards, each with its chosen packed node.
    path: Vec<(NodeRef, PackedNodeId)>,
    /// The length of the longest prefix of `path` that has been part of a derivation.
    successful_len: usize,
    /// The nodes of `path` and of `dead_ends`.
    blocked: Set<NodeRef>,
    dead_ends: Vec<NodeRef>,
    has_started: bool,
}

impl<'forest> Derivations<'forest> {
    pub fn new(sppf: &'forest Sppf, node: NodeRef) -> Self {
        let (mut remaining, path, blocked, dead_ends) = Default::default();
        sppf.sort_by_alternative(node, &mut remaining);
        Derivations { sppf, remaining, path, successful_len: 0, blocked, dead_ends, has_started: false }
    }

    /// Advances the last choice that has another packed node, and returns the left side of that packed node.
    fn backtrack(&mut self) -> Option<NodeRef> {
        while let Some((node, chosen)) = self.path.pop() {
            if let Some((next, packed)) = self.sppf.packed_nodes_from(chosen).nth(1) {
                self.path.push((node, next));
                return Some(packed.left);
            }
            self.dead_ends.push(node);
            if self.path.len() < self.successful_len {
                self.successful_len = self.path.len();
                for node in self.dead_ends.drain(..) {
                    self.blocked.remove(&node);
                }
            }
        }
        if core::mem::replace(&mut self.has_started, true) {
            self.remaining.pop();
        }
        self.remaining.last().map(|&(_, id)| self.sppf.packed_node(id).left)
    }
}

impl Iterator for Derivations<'_> {
    /// An alternative and its children.
    type Item = (AlternativeId, Arc<[NodeRef]>);

    fn next(&mut self) -> Option<Self::Item> {
        let mut prefix = self.backtrack()?;
        while let NodeKind::Intermediate(first) = prefix.kind() {
            if self.blocked.insert(prefix) {
                self.path.push((prefix, first));
                prefix = self.sppf.packed_node(first).left;
            } else {
                prefix = self.backtrack()?;
            }
        }
        self.successful_len = self.path.len();
        let first_child = (prefix != NodeRef::EMPTY).then_some(prefix);
        let later_children = self.path.iter().rev().map(|&(_, chosen)| self.sppf.packed_node(chosen).right);
        Some((self.remaining.last()?.0, first_child.into_iter().chain(later_children).collect()))
    }
}

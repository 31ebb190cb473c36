//! Enumerates the acyclic trees of an SPPF.

use super::scc::SccOrder;
use super::sppf::{NodeKind, NodeRef, PackedNode, PackedNodeId, Sppf};
use crate::tree::{NodeLabel, PostorderNode};
use alloc::vec::Vec;
use boxwood_tables::AlternativeId;

/// Identifies the current tree by its choices of packed nodes, in the order in which a traversal meets them, and advances
/// them in lexicographic order.
pub struct TreeEnumerator<'a> {
    sppf: &'a Sppf,
    root: NodeRef,
    /// Empty if the forest is unambiguous, and so has no cycle.
    order: SccOrder,
    /// For each ambiguous node of the current tree, the chosen packed node and the one to choose next.
    choices: Vec<(PackedNodeId, Option<PackedNodeId>)>,
    /// The number of `choices` that the current traversal has passed.
    choice_count: usize,
    /// The ancestors of the current node that lie on a cycle, each with the length of the traversal's stack below it.
    ancestors: Vec<(NodeRef, usize)>,
}

impl<'a> TreeEnumerator<'a> {
    pub fn new(sppf: &'a Sppf, root: NodeRef, order: SccOrder) -> Self {
        TreeEnumerator { sppf, root, order, choices: Vec::new(), choice_count: 0, ancestors: Vec::new() }
    }

    /// Moves to the next tree, and returns whether there is one.
    pub fn advance(&mut self) -> bool {
        while let Some((_, next)) = self.choices.pop() {
            if let Some(next) = next {
                self.choices.push((next, None));
                return true;
            }
        }
        false
    }

    /// Calls `visit` on each node of the current tree, in post-order.
    #[inline]
    pub fn traverse<E>(&mut self, mut visit: impl FnMut(PostorderNode) -> Result<(), E>) -> Result<(), E> {
        self.choice_count = 0;
        self.ancestors.clear();
        // `orphan_count` is the number of visited nodes whose parent has not been visited. Each entry of `open_nodes` has
        // its value when the symbol node was entered. That node is visited when its label is popped, after its children.
        let (mut stack, mut open_nodes, mut orphan_count) = (alloc::vec![self.root], Vec::new(), 0);
        while let Some(node) = stack.pop() {
            let (label, children, positions) = match node.kind() {
                NodeKind::Empty => continue,
                NodeKind::Leaf(leaf) => {
                    (NodeLabel::Token(self.sppf.leaves[leaf.index()].token), 0, self.sppf.positions(node))
                }
                NodeKind::Label(label) => {
                    let Some((parent, earlier_count)): Option<(NodeRef, usize)> = open_nodes.pop() else { continue };
                    (
                        NodeLabel::Alternative(AlternativeId(label.0)),
                        orphan_count - earlier_count,
                        self.sppf.positions(parent),
                    )
                }
                kind => {
                    if let NodeKind::Symbol(_) = kind {
                        open_nodes.push((node, orphan_count));
                    }
                    let packed = self.choose_packed_node(node, stack.len());
                    stack.extend([packed.right, packed.left]);
                    continue;
                }
            };
            visit(PostorderNode { label, children, start: positions.start, end: positions.end })?;
            orphan_count = orphan_count + 1 - children;
        }
        Ok(())
    }

    #[inline(always)]
    fn choose_packed_node(&mut self, node: NodeRef, stack_len: usize) -> PackedNode {
        let mut packed_nodes = self.sppf.packed_nodes(node);
        let (id, first) = packed_nodes.next().expect("a reachable node has a packed node");
        if packed_nodes.next().is_none() && self.order.cycles.is_empty() {
            return first;
        }
        self.choose_acyclic(node, id, stack_len)
    }

    /// Chooses among the packed nodes of `node`, from `first` on, that have a finite tree without any ancestor of `node`.
    fn choose_acyclic(&mut self, node: NodeRef, first: PackedNodeId, stack_len: usize) -> PackedNode {
        while self.ancestors.pop_if(|ancestor| ancestor.1 > stack_len).is_some() {}
        let cycle = self.order.cycle_of(node);
        self.ancestors.extend(cycle.is_some().then_some((node, stack_len)));
        if !self.sppf.is_ambiguous(node) {
            return self.sppf.packed_node(first);
        }
        let is_productive = cycle.map(|cycle| {
            let is_member = |&ancestor: &NodeRef| self.order.index_of(ancestor).is_some_and(|it| cycle.contains(&it));
            let excluded: Vec<NodeRef> = self.ancestors.iter().rev().map(|it| it.0).take_while(is_member).collect();
            self.order.find_productive(self.sppf, cycle, move |node| excluded.contains(&node))
        });
        let is_viable = |(_, packed): &(PackedNodeId, PackedNode)| {
            is_productive.as_ref().is_none_or(|is_productive| packed.children().into_iter().all(is_productive))
        };
        let current = self.choices.get(self.choice_count).map_or(first, |choice| choice.0);
        let mut viable = self.sppf.packed_nodes_from(current).filter(is_viable);
        let (id, packed) = viable.next().expect("the parent was chosen because this node is productive");
        let choice = (id, viable.next().map(|(id, _)| id));
        match self.choices.get_mut(self.choice_count) {
            Some(existing) => *existing = choice,
            None => self.choices.push(choice),
        }
        self.choice_count += 1;
        packed
    }
}

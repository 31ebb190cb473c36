//! The binarised shared packed parse forest (SPPF; Scott and Johnstone, "GLL parse-tree generation", 2013), stored in flat
//! arrays. The chart, the GLR parser, path queries and `lcfrs` all fill this structure.
//!
//! A *symbol node* is a nonterminal over a span, and an *intermediate node* is a sequence of adjacent children. Both have
//! a list of *packed nodes*, one for each way to derive them. For `e = e "-" e | "1"` on `1-1-1`:
//!
//! ```text
//! symbol node e 0..5     packed node (left: I1, right: label of the first alternative)
//! intermediate node I1   packed node (left: I2, right: e 4..5)     I2 is e 0..3, "-"
//!                        packed node (left: I3, right: e 2..5)     I3 is e 0..1, "-"
//! ```
//!
//! Every node that is reachable from a root has at least one finite tree.

use alloc::vec::Vec;
use boxwood_tables::{AlternativeId, NONE, TokenId, index_type};
use core::ops::Range;

index_type! {
    LeafId;
    SymbolNodeId;
    /// An intermediate node is identified by its first packed node.
    PackedNodeId;
    /// What a packed node of a symbol node derives: an [`AlternativeId`], or in the GLR parser's forest a reduction.
    PackedLabel;
}

impl From<AlternativeId> for PackedLabel {
    fn from(alternative: AlternativeId) -> PackedLabel {
        PackedLabel(alternative.0)
    }
}

/// A [`NodeKind`] in 32 bits: an index, above a tag of two bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeRef(u32);

/// A decoded `NodeRef`.
#[derive(Clone, Copy)]
pub enum NodeKind {
    Symbol(SymbolNodeId),
    /// A sequence of one child needs no intermediate node, and may be that child itself.
    Intermediate(PackedNodeId),
    Leaf(LeafId),
    /// The right side of a symbol node's packed node.
    Label(PackedLabel),
    /// The empty sequence of children.
    Empty,
}

impl NodeRef {
    pub const EMPTY: NodeRef = NodeRef(NONE);

    #[inline(always)]
    pub fn kind(self) -> NodeKind {
        match (self.0 & 3, self.0 >> 2) {
            (0, index) => NodeKind::Symbol(SymbolNodeId(index)),
            (1, index) => NodeKind::Intermediate(PackedNodeId(index)),
            (2, index) => NodeKind::Leaf(LeafId(index)),
            _ if self == NodeRef::EMPTY => NodeKind::Empty,
            (_, index) => NodeKind::Label(PackedLabel(index)),
        }
    }

    /// For a symbol node or an intermediate node, a unique index below [`Sppf::dense_index_count`].
    #[inline]
    pub fn dense_index(self) -> Option<usize> {
        (self.0 & 2 == 0).then_some((self.0 >> 1 | self.0 & 1) as usize)
    }
}

impl From<SymbolNodeId> for NodeRef {
    #[inline]
    fn from(node: SymbolNodeId) -> NodeRef {
        NodeRef(node.0 << 2)
    }
}

/// A token. `start` and `end` are input positions, or on a graph vertices.
#[derive(Clone, Copy)]
pub struct Leaf {
    pub token: TokenId,
    pub start: u32,
    pub end: u32,
}

/// All derivations of one rule over one span.
#[derive(Clone, Copy)]
pub struct SymbolNode {
    first_packed: PackedNodeId,
    pub start: u32,
    pub end: u32,
}

/// In a symbol node, `left` is the children and `right` the label. In an intermediate node, the two are concatenated.
#[derive(Clone, Copy)]
pub struct PackedNode {
    pub left: NodeRef,
    pub right: NodeRef,
    next: PackedNodeId,
}

impl PackedNode {
    #[inline]
    pub fn children(self) -> [NodeRef; 2] {
        [self.left, self.right]
    }

    /// `None` in an intermediate node.
    #[inline]
    pub fn label(self) -> Option<PackedLabel> {
        if let NodeKind::Label(label) = self.right.kind() { Some(label) } else { None }
    }

    /// The label, in a forest whose labels are alternatives.
    pub fn alternative(self) -> Option<AlternativeId> {
        self.label().map(|label| AlternativeId(label.0))
    }
}

/// The leaves, symbol nodes and packed nodes of a forest, each in an arena.
#[derive(Clone, Default)]
pub struct Sppf {
    pub leaves: Vec<Leaf>,
    pub symbols: Vec<SymbolNode>,
    packed: Vec<PackedNode>,
    /// If false, no node that is reachable from the root has two packed nodes.
    pub may_be_ambiguous: bool,
}

/// The size of an [`Sppf`] at some moment, for [`Sppf::truncate`].
#[derive(Clone, Copy, Default)]
pub struct SppfCheckpoint {
    leaf_count: usize,
    symbol_count: usize,
    packed_count: usize,
    may_be_ambiguous: bool,
}

/// Returns the index of `value`. `array` grows by a quarter, not by doubling, since it is most of a parse's memory.
#[inline(always)]
fn push<T>(array: &mut Vec<T>, value: T) -> u32 {
    if array.len() == array.capacity() {
        array.reserve_exact(array.len() / 4 + 32);
    }
    array.push(value);
    array.len() as u32 - 1
}

impl Sppf {
    /// The number of nodes that count towards the `nodes` limit.
    #[inline]
    pub fn size(&self) -> usize {
        self.leaves.len() + self.symbols.len() + self.packed.len()
    }

    pub fn packed_node_count(&self) -> usize {
        self.packed.len()
    }

    pub fn dense_index_count(&self) -> usize {
        2 * self.symbols.len().max(self.packed.len())
    }

    #[inline(always)]
    pub fn add_leaf(&mut self, token: TokenId, start: u32, end: u32) -> NodeRef {
        NodeRef(push(&mut self.leaves, Leaf { token, start, end }) << 2 | 2)
    }

    /// Adds a symbol node without packed nodes. [`Sppf::add_derivation`] adds those.
    #[inline(always)]
    pub fn add_symbol_node(&mut self, start: u32, end: u32) -> SymbolNodeId {
        SymbolNodeId(push(&mut self.symbols, SymbolNode { first_packed: PackedNodeId(NONE), start, end }))
    }

    /// Adds a packed node to the symbol node `node`.
    #[inline(always)]
    pub fn add_derivation(&mut self, node: SymbolNodeId, label: impl Into<PackedLabel>, children: NodeRef) {
        let id = PackedNodeId(self.packed.len() as u32);
        let next = core::mem::replace(&mut self.symbols[node.index()].first_packed, id);
        push(&mut self.packed, PackedNode { left: children, right: NodeRef(label.into().0 << 2 | 3), next });
        self.may_be_ambiguous |= next.0 != NONE;
    }

    /// Adds an intermediate node with one packed node.
    #[inline(always)]
    pub fn add_intermediate_node(&mut self, left: NodeRef, right: NodeRef) -> NodeRef {
        NodeRef(push(&mut self.packed, PackedNode { left, right, next: PackedNodeId(NONE) }) << 2 | 1)
    }

    /// Adds a packed node to the intermediate node `node`.
    #[inline(always)]
    pub fn add_packed_node(&mut self, node: NodeRef, left: NodeRef, right: NodeRef) {
        let id = PackedNodeId(self.packed.len() as u32);
        let next = core::mem::replace(&mut self.packed[(node.0 >> 2) as usize].next, id);
        push(&mut self.packed, PackedNode { left, right, next });
        self.may_be_ambiguous = true;
    }

    /// Adds an intermediate node for [`Sppf::fill_intermediate_node`], whose packed nodes may then refer back to it.
    pub fn reserve_intermediate_node(&mut self) -> NodeRef {
        self.add_intermediate_node(NodeRef::EMPTY, NodeRef::EMPTY)
    }

    /// Adds a packed node to a reserved intermediate node.
    pub fn fill_intermediate_node(&mut self, node: NodeRef, left: NodeRef, right: NodeRef) {
        match &mut self.packed[(node.0 >> 2) as usize] {
            first if first.right == NodeRef::EMPTY => (first.left, first.right) = (left, right),
            _ => self.add_packed_node(node, left, right),
        }
    }

    /// Sets the packed nodes of `node` to `kept`, all of which it must have had before. For an intermediate node, `kept`
    /// must be non-empty and in the original order, and the removed packed nodes cannot be restored.
    pub fn set_packed_nodes(&mut self, node: NodeRef, kept: &[PackedNodeId]) {
        let mut first = PackedNodeId(NONE);
        for &id in kept.iter().rev() {
            self.packed[id.index()].next = core::mem::replace(&mut first, id);
        }
        match node.kind() {
            NodeKind::Symbol(symbol) => self.symbols[symbol.index()].first_packed = first,
            NodeKind::Intermediate(own) => self.packed[own.index()] = self.packed_node(first),
            _ => {}
        }
    }

    /// The input positions of a symbol node or a leaf.
    pub fn positions(&self, node: NodeRef) -> Range<usize> {
        let (start, end) = match node.kind() {
            NodeKind::Symbol(symbol) => (self.symbols[symbol.index()].start, self.symbols[symbol.index()].end),
            NodeKind::Leaf(leaf) => (self.leaves[leaf.index()].start, self.leaves[leaf.index()].end),
            _ => (0, 0),
        };
        start as usize..end as usize
    }

    #[inline(always)]
    pub fn packed_node(&self, id: PackedNodeId) -> PackedNode {
        self.packed[id.index()]
    }

    /// The packed nodes of a symbol node or an intermediate node. Other kinds have none.
    #[inline(always)]
    pub fn packed_nodes(&self, node: NodeRef) -> impl Iterator<Item = (PackedNodeId, PackedNode)> + Clone {
        self.packed_nodes_from(match node.kind() {
            NodeKind::Symbol(symbol) => self.symbols[symbol.index()].first_packed,
            NodeKind::Intermediate(first) => first,
            _ => PackedNodeId(NONE),
        })
    }

    /// The packed node `next`, and those that follow it in its list.
    #[inline(always)]
    pub fn packed_nodes_from(
        &self,
        mut next: PackedNodeId,
    ) -> impl Iterator<Item = (PackedNodeId, PackedNode)> + Clone {
        core::iter::from_fn(move || {
            let packed = *self.packed.get(next.index())?;
            Some((core::mem::replace(&mut next, packed.next), packed))
        })
    }

    /// Replaces the contents of `sorted` with the packed nodes of a symbol node, by descending alternative.
    pub fn sort_by_alternative(&self, node: NodeRef, sorted: &mut Vec<(AlternativeId, PackedNodeId)>) {
        sorted.clear();
        sorted.extend(self.packed_nodes(node).filter_map(|(id, packed)| Some((packed.alternative()?, id))));
        sorted.sort_unstable_by(|a, b| b.cmp(a));
    }

    /// Whether `node` itself has several packed nodes.
    #[inline(always)]
    pub fn is_ambiguous(&self, node: NodeRef) -> bool {
        self.packed_nodes(node).nth(1).is_some()
    }

    /// Calls `expand` once on each symbol node that is reachable from `root`, before visiting its children. `expand` may
    /// add packed nodes to that node and to unvisited ones.
    pub fn expand_reachable(&mut self, root: NodeRef, expand: &mut dyn FnMut(&mut Sppf, SymbolNodeId)) {
        let (mut is_visited, mut pending) = (Vec::new(), alloc::vec![root]);
        while let Some(node) = pending.pop() {
            is_visited.resize(self.dense_index_count(), false);
            if node.dense_index().is_some_and(|index| !core::mem::replace(&mut is_visited[index], true)) {
                if let NodeKind::Symbol(symbol) = node.kind() {
                    expand(self, symbol);
                }
                pending.extend(self.packed_nodes(node).flat_map(|(_, packed)| packed.children()));
            }
        }
    }

    #[inline]
    pub fn checkpoint(&self) -> SppfCheckpoint {
        SppfCheckpoint {
            leaf_count: self.leaves.len(),
            symbol_count: self.symbols.len(),
            packed_count: self.packed.len(),
            may_be_ambiguous: self.may_be_ambiguous,
        }
    }

    /// Removes the nodes added since `checkpoint`. No older node may have gained a packed node meanwhile.
    #[inline]
    pub fn truncate(&mut self, checkpoint: SppfCheckpoint) {
        self.leaves.truncate(checkpoint.leaf_count);
        self.symbols.truncate(checkpoint.symbol_count);
        self.packed.truncate(checkpoint.packed_count);
        self.may_be_ambiguous = checkpoint.may_be_ambiguous;
    }
}

//! Ranks the packed nodes of one SPPF node: by `#[prefer]` and `#[avoid]`, then as `#[ordered]` does. Both `Forest` and the
//! GLR parser select derivations with this comparator.
//!
//! Between derivations of one alternative, the first child that differs decides. Their children are nested in *groups*:
//! intermediate nodes, and the GLR parser's symbol nodes for the helper nonterminals of EBNF. So the comparator first
//! selects a packed node in each group, and then flattens the two derivations lazily, skipping the groups that both share.
//!
//! For `s = w*; w = "a" | "a" "b" | "b"` on `aab`, it compares `[[G w(a)] w(b)]` with `[G w(ab)]`, where the group `G` holds
//! the first `w`. It opens the outer groups, skips `G`, and selects the second derivation, since `w(ab)` ends later.

use super::sppf::{NodeKind, NodeRef, PackedLabel, PackedNode, PackedNodeId, Sppf};
use crate::grammar::Grammar;
use crate::hash::Map;
use alloc::vec::Vec;
use boxwood_tables::AlternativeId;
use boxwood_tables::grammar::Symbol;
use core::cmp::{Ordering, Reverse};

/// A comparison that has opened at least this many pairs of groups memoizes its result for them.
const MIN_MEMOIZED_PAIRS: usize = 8;

/// Maps the labels and nodes of an SPPF to the grammar as it was written.
pub trait Labeling {
    fn grammar(&self) -> &Grammar;

    /// The alternative that a packed node with `label` derives, wholly or in part.
    fn alternative(&self, label: PackedLabel) -> AlternativeId;

    /// The token or rule that `node` stands for, or `None` if it is a group.
    fn symbol(&self, sppf: &Sppf, node: NodeRef) -> Option<Symbol>;
}

/// For a forest whose labels are alternatives.
impl Labeling for Grammar {
    fn grammar(&self) -> &Grammar {
        self
    }

    fn alternative(&self, label: PackedLabel) -> AlternativeId {
        AlternativeId(label.0)
    }

    fn symbol(&self, sppf: &Sppf, node: NodeRef) -> Option<Symbol> {
        match node.kind() {
            NodeKind::Leaf(leaf) => Some(Symbol::Token(sppf.leaves[leaf.index()].token)),
            _ => Some(Symbol::Rule(self.alternative(sppf.packed_nodes(node).next()?.1.alternative()?).rule)),
        }
    }
}

/// The packed nodes of `node` for which `key` is least.
fn minimal_by<K: Ord>(
    sppf: &Sppf,
    node: NodeRef,
    key: impl Fn(PackedNode) -> K + Clone,
) -> impl Iterator<Item = (PackedNodeId, PackedNode)> + Clone {
    let packed_nodes = sppf.packed_nodes(node);
    let least = packed_nodes.clone().map(|(_, packed)| packed).min_by_key(|&packed| key(packed));
    packed_nodes.filter(move |&(_, packed)| least.is_some_and(|least| key(packed) == key(least)))
}

/// Orders alternatives by preference, and then as they are written. The least is best.
type Rank = (Reverse<u32>, AlternativeId);

fn rank_alternative(grammar: &Grammar, alternative: AlternativeId) -> Rank {
    (Reverse(grammar.alternative(alternative).preference), alternative)
}

fn rank_label(labeling: &impl Labeling, packed: PackedNode) -> Option<Rank> {
    Some(rank_alternative(labeling.grammar(), labeling.alternative(packed.label()?)))
}

/// Whether `one` and `other` belong to one rule, and `grammar` discards any derivation of `other` for one of `one`.
pub fn outranks(grammar: &Grammar, one: AlternativeId, other: AlternativeId) -> bool {
    let [one_rank, other_rank] = [one, other].map(|alternative| rank_alternative(grammar, alternative));
    grammar.alternative(one).rule == grammar.alternative(other).rule
        && if grammar.is_ordered() { one_rank < other_rank } else { one_rank.0 < other_rank.0 }
}

/// The packed nodes of `node` that `#[prefer]` and `#[avoid]` leave.
pub fn preferred_nodes(sppf: &Sppf, labeling: &impl Labeling, node: NodeRef) -> impl Iterator<Item = PackedNodeId> {
    minimal_by(sppf, node, |packed| rank_label(labeling, packed).map(|(preference, _)| preference)).map(|(id, _)| id)
}

/// The children of `packed`, last first, for pushing on a stack.
fn reversed_children(packed: PackedNode) -> impl Iterator<Item = NodeRef> {
    [packed.right, packed.left]
        .into_iter()
        .filter(|child| !matches!(child.kind(), NodeKind::Label(_) | NodeKind::Empty))
}

/// Holds the memo tables for one SPPF, which must have no cycle.
#[derive(Default)]
pub struct Comparator {
    /// The best packed node of a group. Alternatives share groups, and may mention their symbols in different orders.
    selected: Map<(NodeRef, AlternativeId), PackedNodeId>,
    /// The order of two groups that start at one position and differ before either ends. Without it, a list whose
    /// derivations diverge at its start would be walked once for each element.
    group_orders: Map<([NodeRef; 2], AlternativeId), Ordering>,
    empty_token_counts: Map<NodeRef, u32>,
    /// For each of two derivations, the children that are not yet compared, last first.
    stacks: [Vec<NodeRef>; 2],
    /// The pairs of groups that are being compared, with the lengths of `stacks` below them.
    open_pairs: Vec<([NodeRef; 2], [usize; 2])>,
}

impl Comparator {
    /// Returns the best packed node of `node`. For an intermediate node, `parent_label` is that of the enclosing derivation.
    pub fn select(
        &mut self,
        sppf: &Sppf,
        labeling: &impl Labeling,
        node: NodeRef,
        parent_label: PackedLabel,
    ) -> PackedNodeId {
        let candidates = |node| minimal_by(sppf, node, |packed| rank_label(labeling, packed));
        let mut own_candidates = candidates(node);
        let (first_id, first) = own_candidates.next().expect("a reachable node has a packed node");
        if own_candidates.next().is_none() {
            return first_id;
        }
        let alternative = labeling.alternative(first.label().unwrap_or(parent_label));
        let mut pending = alloc::vec![node];
        while let Some(&group) = pending.last() {
            let old_len = pending.len();
            if !self.selected.contains_key(&(group, alternative)) {
                let children = candidates(group).flat_map(|(_, packed)| packed.children());
                pending.extend(children.filter(|&child| {
                    child.dense_index().is_some()
                        && labeling.symbol(sppf, child).is_none()
                        && !self.selected.contains_key(&(child, alternative))
                }));
                if pending.len() > old_len {
                    continue;
                }
                let best = candidates(group).reduce(|best, other| {
                    if self.compare(sppf, labeling, alternative, [other.1, best.1]).is_lt() { other } else { best }
                });
                self.selected.extend(best.map(|(id, _)| ((group, alternative), id)));
            }
            pending.pop();
        }
        self.selected[&(node, alternative)]
    }

    /// Compares two derivations of `alternative` whose groups are all in `selected`. The better one is less.
    fn compare(
        &mut self,
        sppf: &Sppf,
        labeling: &impl Labeling,
        alternative: AlternativeId,
        derivations: [PackedNode; 2],
    ) -> Ordering {
        for (stack, packed) in self.stacks.iter_mut().zip(derivations) {
            stack.clear();
            stack.extend(reversed_children(packed));
        }
        self.open_pairs.clear();
        let order = loop {
            let lengths = self.stacks.each_ref().map(Vec::len);
            while self.open_pairs.pop_if(|(_, below)| lengths[0] <= below[0] || lengths[1] <= below[1]).is_some() {}
            let tops = self.stacks.each_ref().map(|stack| stack.last().copied());
            let symbols = tops.map(|top| labeling.symbol(sppf, top?));
            let group_side =
                (0..2).filter(|&side| tops[0] != tops[1] && tops[side].is_some() && symbols[side].is_none());
            // The newer group may contain the older one, which then need not be opened.
            let selections =
                group_side.map(|side| (self.selected.get(&(tops[side].unwrap_or(NodeRef::EMPTY), alternative)), side));
            if let Some((selection, side)) = selections.max() {
                if let ([Some(one), Some(other)], [None, None]) = (tops, symbols) {
                    if let Some(&order) = self.group_orders.get(&([one, other], alternative)) {
                        break order;
                    }
                    self.open_pairs.push(([one, other], lengths.map(|len| len - 1)));
                }
                self.stacks[side].pop();
                self.stacks[side].extend(selection.into_iter().flat_map(|&id| reversed_children(sppf.packed_node(id))));
                continue;
            }
            // A derivation that has no more children loses.
            let [Some(one), Some(other)] = tops else { break lengths[1].cmp(&lengths[0]) };
            if one != other {
                let mentions = symbols.map(|symbol| Some(labeling.grammar().mention(alternative, symbol?)));
                let order = mentions[0].cmp(&mentions[1]).then_with(|| self.compare_ends(sppf, other, one));
                if order.is_ne() {
                    break order;
                }
            }
            self.stacks.iter_mut().for_each(|stack| _ = stack.pop());
        };
        if self.open_pairs.len() >= MIN_MEMOIZED_PAIRS {
            self.group_orders.extend(self.open_pairs.iter().map(|&(pair, _)| ((pair, alternative), order)));
        }
        order
    }

    /// Of two nodes that end at one position, the one that contains more empty tokens ends later.
    fn compare_ends(&mut self, sppf: &Sppf, one: NodeRef, other: NodeRef) -> Ordering {
        let by_position = sppf.positions(one).end.cmp(&sppf.positions(other).end);
        by_position.then_with(|| self.count_empty_tokens(sppf, one).cmp(&self.count_empty_tokens(sppf, other)))
    }

    /// All trees of `root` have the same number of empty tokens, so this follows only the first packed nodes.
    fn count_empty_tokens(&mut self, sppf: &Sppf, root: NodeRef) -> u32 {
        let counts = &mut self.empty_token_counts;
        let mut pending = alloc::vec![root];
        while let Some(&node) = pending.last() {
            let count = match sppf.packed_nodes(node).next() {
                None => u32::from(matches!(node.kind(), NodeKind::Leaf(_)) && sppf.positions(node).is_empty()),
                Some((_, packed)) => {
                    if let Some(uncounted) = packed.children().into_iter().find(|child| !counts.contains_key(child)) {
                        pending.push(uncounted);
                        continue;
                    }
                    counts[&packed.left] + counts[&packed.right]
                }
            };
            counts.insert(node, count);
            pending.pop();
        }
        counts[&root]
    }
}

//! The labels of the GLR parser's SPPF, and the extraction of one derivation from it as a list of LR moves.
//!
//! In this SPPF, a symbol node is a nonterminal of the LR automaton, which may be a helper for EBNF. Children are nested to
//! the right, since a reduction pops them last first. Positions count lexemes, from [`FIRST_POSITION`]. A *base leaf* stands
//! for the symbols between two frames of the base stack.

use crate::forest::{
    Comparator, Labeling, NodeKind, NodeRef, PackedLabel, Sppf, SymbolNodeId, apply_preferences, break_cycles,
    find_ambiguous_nodes, preferred_nodes,
};
use crate::grammar::Grammar;
use crate::lr::glr_cache::{DerivationMoves, Reduction, Shift};
use crate::lr::tables::Tables;
use alloc::vec::Vec;
use boxwood_tables::grammar::Symbol;
use boxwood_tables::lr::StateId;
use boxwood_tables::{AlternativeId, TokenId};

/// Base leaves span `0..1`, so that `#[ordered]` ranks one below any symbol node that starts with it.
pub const FIRST_POSITION: u32 = 2;

/// The reductions and states that the labels and leaves of the SPPF stand for.
#[derive(Clone)]
pub struct GlrLabels {
    tables: &'static Tables,
    /// By [`PackedLabel`].
    pub reductions: Vec<Reduction>,
    /// By leaf: the state after it.
    pub leaf_states: Vec<StateId>,
}

/// Concatenates two sequences of symbols, either of which may be empty.
#[inline(always)]
pub fn concatenate(sppf: &mut Sppf, left: NodeRef, right: NodeRef) -> NodeRef {
    match (left, right) {
        (NodeRef::EMPTY, only) | (only, NodeRef::EMPTY) => only,
        _ => sppf.add_intermediate_node(left, right),
    }
}

impl GlrLabels {
    pub fn new(tables: &'static Tables) -> GlrLabels {
        GlrLabels { tables, reductions: Vec::new(), leaf_states: Vec::new() }
    }

    #[inline(always)]
    pub fn add_token_leaf(&mut self, sppf: &mut Sppf, token: TokenId, position: u32, target: StateId) -> NodeRef {
        self.leaf_states.push(target);
        sppf.add_leaf(token, position, position + 1)
    }

    /// Adds a leaf for the symbols between `state` and the frame below it.
    #[inline]
    pub fn add_base_leaf(&mut self, sppf: &mut Sppf, state: StateId) -> NodeRef {
        self.add_token_leaf(sppf, TokenId::END, 0, state)
    }

    #[inline(always)]
    pub fn add_derivation(&mut self, sppf: &mut Sppf, node: SymbolNodeId, reduction: Reduction, children: NodeRef) {
        sppf.add_derivation(node, PackedLabel(self.reductions.len() as u32), children);
        self.reductions.push(reduction);
    }

    /// Makes the forest below `root` acyclic, as a `Forest` would. Returns whether preferences leave it several trees.
    #[cold]
    pub fn remove_cycles(&self, sppf: &mut Sppf, root: NodeRef) -> bool {
        apply_preferences(sppf, self, root);
        let is_ambiguous = !find_ambiguous_nodes(sppf, root).is_empty();
        break_cycles(sppf, root);
        is_ambiguous
    }

    /// Appends to `moves` the derivation of `root` that `#[ordered]` selects, and returns whether preferences leave others.
    /// A pre-order traversal from right to left yields the moves of an LR parser in reverse.
    pub fn extract_moves(&self, sppf: &Sppf, root: NodeRef, moves: &mut DerivationMoves) -> bool {
        let (mut comparator, mut is_ambiguous) = (None, false);
        let mut pending = smallvec::SmallVec::<(NodeRef, PackedLabel), 16>::new();
        let mut next = Some((root, PackedLabel::default()));
        while let Some((node, parent_label)) = next.take().or_else(|| pending.pop()) {
            let Some((_, mut packed)) = sppf.packed_nodes(node).next() else {
                if let NodeKind::Leaf(id) = node.kind()
                    && let Some(lexeme_index) = sppf.leaves[id.index()].start.checked_sub(FIRST_POSITION)
                {
                    let (token, target) = (sppf.leaves[id.index()].token, self.leaf_states[id.index()]);
                    let later_reductions_end = moves.reductions.len() as u32;
                    moves.shifts.push(Shift { token, target, lexeme_index, later_reductions_end });
                }
                continue;
            };
            if sppf.is_ambiguous(node) {
                is_ambiguous |= preferred_nodes(sppf, self, node).nth(1).is_some();
                let comparator = comparator.get_or_insert_with(Comparator::default);
                packed = sppf.packed_node(comparator.select(sppf, self, node, parent_label));
            }
            next = Some(if let Some(label) = packed.label() {
                moves.reductions.push(self.reductions[label.index()]);
                (packed.left, label)
            } else {
                pending.push((packed.left, parent_label));
                (packed.right, parent_label)
            });
        }
        is_ambiguous
    }
}

impl Labeling for GlrLabels {
    fn grammar(&self) -> &Grammar {
        self.tables.grammar
    }

    /// A list helper may belong to several alternatives, which all rank its derivations alike.
    fn alternative(&self, label: PackedLabel) -> AlternativeId {
        self.tables.production_details(self.reductions[label.index()].production).owner.unwrap_or_default()
    }

    /// A base leaf stands for its first symbol.
    fn symbol(&self, sppf: &Sppf, node: NodeRef) -> Option<Symbol> {
        let NodeKind::Leaf(id) = node.kind() else {
            let production = self.reductions[sppf.packed_nodes(node).next()?.1.label()?.index()].production;
            let alternative = self.tables.production_details(production).alternative?;
            return Some(Symbol::Rule(self.tables.grammar.alternative(alternative).rule));
        };
        match sppf.leaves[id.index()] {
            leaf if leaf.start >= FIRST_POSITION => Some(Symbol::Token(leaf.token)),
            _ => self.tables.state_details(self.leaf_states[id.index()]).first_since_frame,
        }
    }
}

//! Converts the constituents that the root reaches into an SPPF of the clauses as they were written.
//!
//! From the root down, each written head distributes its node's spans over its tokens and variables. That restores the order of
//! reordered components, and gives a position to the empty ones, which the parser never saw.

use super::constituents::{ConstituentId, Constituents};
use super::tables::Tables;
use crate::actions::stacks::panic_on_mismatch;
use crate::forest::{NodeKind, NodeRef, Sppf, SymbolNodeId};
use crate::hash::Map;
use crate::limits::Limit;
use alloc::vec::Vec;
use boxwood_tables::lcfrs::{ClauseId, NonterminalId};

/// A nonterminal with its constituent, or with `ConstituentId::NONE` if all its components are empty.
pub type NodeKey = (NonterminalId, ConstituentId);

/// A range of token positions.
#[derive(Clone, Copy, Default)]
struct TokenSpan {
    start: u32,
    end: u32,
}

/// Builds the SPPF from the root down, without recursion.
struct ForestBuilder<'a> {
    tables: &'a Tables,
    constituents: &'a Constituents,
    sppf: Sppf,
    leaves: &'a [NodeRef],
    /// The node for each *slot*: one for each constituent, one for each nonterminal, and those that the next field
    /// adds. `EMPTY` until the node is created.
    nodes: Vec<NodeRef>,
    /// Maps a slot and the position of one more empty component to another slot.
    slots_with_empty_component: Map<(usize, u32), usize>,
    /// The nodes whose derivations are still to be added. `pending_spans` has the spans of their components.
    pending: Vec<(NodeRef, NodeKey)>,
    pending_spans: Vec<TokenSpan>,
    child_spans: Vec<TokenSpan>,
}

pub fn build(
    tables: &Tables,
    constituents: &Constituents,
    sppf: Sppf,
    leaves: &[NodeRef],
    root: NodeKey,
) -> Result<(Sppf, SymbolNodeId), Limit> {
    let mut builder = ForestBuilder {
        tables,
        constituents,
        sppf,
        leaves,
        nodes: alloc::vec![NodeRef::EMPTY; constituents.constituent_count() + tables.stored.nonterminals.len()],
        slots_with_empty_component: Map::default(),
        pending: Vec::new(),
        pending_spans: Vec::new(),
        child_spans: alloc::vec![TokenSpan { start: 0, end: leaves.len() as u32 }],
    };
    let NodeKind::Symbol(root) = builder.find_or_add_node(root, 0).kind() else { panic_on_mismatch() };
    let mut spans = Vec::new();
    while let Some((node, (nonterminal, constituent))) = builder.pending.pop() {
        let nonterminal = tables.nonterminal(nonterminal);
        spans.clear();
        spans.extend(builder.pending_spans.drain(builder.pending_spans.len() - nonterminal.components..));
        if constituent == ConstituentId::NONE {
            for clause in tables.list(nonterminal.empty_clauses).iter() {
                builder.add_derivation(node, &spans, clause, &[])?;
            }
        } else {
            for instance in constituents.instances(constituent) {
                builder.add_derivation(
                    node,
                    &spans,
                    tables.segment(instance.segment).clause,
                    constituents.slots(instance),
                )?;
            }
        }
    }
    Ok((builder.sppf, root))
}

impl ForestBuilder<'_> {
    /// Returns the node of a child whose spans start at `child_spans[first_span]`.
    fn find_or_add_node(&mut self, (id, constituent): NodeKey, first_span: usize) -> NodeRef {
        let nonterminal = self.tables.nonterminal(id);
        let spans = &self.child_spans[first_span..][..nonterminal.components];
        let mut slot = if constituent == ConstituentId::NONE {
            self.constituents.constituent_count() + id.index()
        } else {
            constituent.index()
        };
        let (mut start, mut end, mut first_empty) = (u32::MAX, 0, u32::MAX);
        for span in spans {
            if span.start < span.end {
                (start, end) = (start.min(span.start), end.max(span.end));
                continue;
            }
            first_empty = first_empty.min(span.start);
            slot = *self.slots_with_empty_component.entry((slot, span.start)).or_insert_with(|| {
                self.nodes.push(NodeRef::EMPTY);
                self.nodes.len() - 1
            });
        }
        if self.nodes[slot] == NodeRef::EMPTY {
            let leaves = &self.sppf.leaves;
            let end_of = |count: u32| leaves[..count as usize].last().map_or(0, |leaf| leaf.end);
            let (start, end) = if start < end {
                (leaves[start as usize].start, end_of(end))
            } else {
                (end_of(first_empty), end_of(first_empty))
            };
            self.nodes[slot] = if nonterminal.is_rule {
                self.sppf.add_symbol_node(start, end).into()
            } else {
                self.sppf.reserve_intermediate_node()
            };
            self.pending.push((self.nodes[slot], (id, constituent)));
            self.pending_spans.extend_from_slice(spans);
        }
        self.nodes[slot]
    }

    fn add_derivation(
        &mut self,
        node: NodeRef,
        spans: &[TokenSpan],
        clause: ClauseId,
        slots: &[ConstituentId],
    ) -> Result<(), Limit> {
        let clause = self.tables.clause(clause);
        self.child_spans.resize(clause.span_count, TokenSpan::default());
        let (mut component, mut start) = (0, spans[0].start);
        for symbol in self.tables.list(clause.head).iter() {
            if symbol.component != component {
                (component, start) = (symbol.component, spans[symbol.component].start);
            }
            let len = match (symbol.daughter, symbol.later_component_count) {
                (None, _) => 1,
                (Some(_), None) => 0,
                (Some(daughter), Some(later_component_count)) => {
                    (0..later_component_count)
                        .fold(self.constituents.get(slots[daughter]), |constituent, _| {
                            self.constituents.get(constituent.predecessor)
                        })
                        .len
                }
            };
            self.child_spans[symbol.span] = TokenSpan { start, end: start + len };
            start += len;
        }
        let (mut left, mut last) = (NodeRef::EMPTY, NodeRef::EMPTY);
        for child in self.tables.list(clause.children).iter() {
            left = self.join(left, last);
            last = match child.nonterminal {
                None => self.leaves[self.child_spans[child.first_span].start as usize],
                Some(nonterminal) => self.find_or_add_node(
                    (nonterminal, slots.get(child.daughter).copied().unwrap_or(ConstituentId::NONE)),
                    child.first_span,
                ),
            };
        }
        match (node.kind(), clause.alternative) {
            (NodeKind::Symbol(rule), Some(alternative)) => {
                let children = self.join(left, last);
                self.sppf.add_derivation(rule, alternative, children);
            }
            _ => self.sppf.fill_intermediate_node(node, left, last),
        }
        self.tables.grammar.limits.check_nodes(self.sppf.size() + self.slots_with_empty_component.len())
    }

    fn join(&mut self, left: NodeRef, last: NodeRef) -> NodeRef {
        if left == NodeRef::EMPTY { last } else { self.sppf.add_intermediate_node(left, last) }
    }
}

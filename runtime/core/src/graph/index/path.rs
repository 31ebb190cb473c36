//! One path of an index, and its tree.

use super::builder::{BuildMode, IndexBuilder};
use crate::actions::stacks::panic_on_mismatch;
use crate::forest::Forest;
use crate::general::tables::RsmTables;
use crate::graph::{EdgeId, Graph, VertexId};
use crate::source::Source;
use crate::tree::Tree;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;
use core::fmt;

/// A path in a graph, whose labels form a sentence.
#[derive(Clone)]
pub struct Path<'graph> {
    tables: &'static RsmTables,
    entry: RsmStateId,
    edges: Vec<(u32, &'graph str, u32)>,
    indices: Vec<u32>,
}

impl<'graph> Path<'graph> {
    pub(super) fn new(tables: &'static RsmTables, entry: RsmStateId, graph: &'graph Graph, edges: &[EdgeId]) -> Self {
        Path {
            tables,
            entry,
            edges: edges.iter().map(|&edge| graph.edge(edge)).collect(),
            indices: edges.iter().map(|edge| graph.index_of(edge.index())).collect(),
        }
    }

    /// The path's edges in order, as `(from, label, to)`. There are none if the rule matches the empty sentence here.
    pub fn edges(&self) -> &[(u32, &'graph str, u32)] {
        &self.edges
    }

    /// The index of each of the path's [`edges`](Path::edges).
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// Parses the path's labels, and returns one tree that respects their indices. Spans count edges.
    pub fn tree(&self) -> Tree<'graph> {
        let labels = self.edges.iter().map(|edge| edge.1).collect();
        let forest = parse_labels(self.tables, self.entry, labels, &self.indices);
        forest.and_then(|forest| forest.trees().next()).unwrap_or_else(|| panic_on_mismatch())
    }
}

impl fmt::Debug for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut tuple = f.debug_tuple("Path");
        tuple.field(&self.edges);
        if self.indices.iter().any(|&index| index != 0) {
            tuple.field(&self.indices);
        }
        tuple.finish()
    }
}

/// Returns the forest of a path with `labels`. Tests compare it with the forest of the same text.
pub fn forest_of_labels<'g>(tables: &'static RsmTables, entry: u32, labels: Vec<&'g str>) -> Option<Forest<'g>> {
    let indices = alloc::vec![0; labels.len()];
    parse_labels(tables, tables.entry(entry), labels, &indices)
}

fn parse_labels<'g>(
    tables: &'static RsmTables,
    entry: RsmStateId,
    labels: Vec<&'g str>,
    indices: &[u32],
) -> Option<Forest<'g>> {
    let edges =
        labels.iter().zip(indices).zip(0..).map(|((&label, &index), source)| (source, label, index, source + 1));
    let chain = Graph::new([0].into(), edges, |&edge: &(u32, &str, u32, u32)| edge);
    let forest = IndexBuilder::new(tables, &chain, BuildMode::Witness).run(entry, &[VertexId(0)]).ok()?;
    let end = labels.len() as u32;
    let derivations: Vec<_> = forest.roots_of((0, end)).flat_map(|root| forest.sppf.packed_nodes(root)).collect();
    let mut sppf = forest.sppf;
    let root = (!derivations.is_empty()).then(|| sppf.add_symbol_node(0, end))?;
    for (_, derivation) in derivations {
        sppf.add_derivation(root, derivation.alternative()?, derivation.left);
    }
    Some(Forest::new(tables.grammar, sppf, root, Source::Labels(labels.into())))
}

//! The path index: an SPPF of every path whose labels form a sentence.
//!
//! `builder` fills the `forest`, `search` enumerates its paths, and `path` parses one of them into a tree.

mod builder;
mod forest;
mod path;
mod search;

pub use path::{Path, forest_of_labels};

use super::{EdgeId, Graph};
use crate::error::{Error, excerpt};
use crate::forest::{NodeKind, NodeRef, write_dot};
use crate::general::tables::RsmTables;
use crate::hash::Map;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;
use builder::{BuildMode, IndexBuilder};
use core::fmt;
use forest::{IndexCell, PathForest};
use search::PathSearch;

/// Every path from some sources whose labels form a sentence. It is finite even if there are infinitely many paths.
///
/// ```
/// boxwood::grammar! { #[engine(gll)] mod g; pub s = "a" "b" | "a" s "b"; }
///
/// let graph = boxwood::Graph::from_edges([(0, "a", 0), (0, "b", 1), (1, "b", 0)]);
/// let index = g::s::index(&graph, [0])?;
/// let lengths: Vec<usize> = index.paths(0, 1).take(3).map(|path| path.edges().len()).collect();
/// assert_eq!(lengths, [2, 6, 10]);
/// # Ok::<(), boxwood::Error>(())
/// ```
pub struct PathIndex<'graph> {
    tables: &'static RsmTables,
    entry: RsmStateId,
    graph: &'graph Graph,
    forest: PathForest,
    pairs: Vec<(u32, u32)>,
}

impl<'graph> PathIndex<'graph> {
    /// The pairs of a source and a vertex that some path joins, sorted and distinct.
    pub fn pairs(&self) -> &[(u32, u32)] {
        &self.pairs
    }

    /// Each path between two vertices once, those with fewer edges first. Paths are computed lazily, and a cycle in the
    /// graph can make their number infinite.
    pub fn paths(&self, from: u32, to: u32) -> impl Iterator<Item = Path<'graph>> {
        let shortest_root = self.forest.roots_of((from, to)).min_by_key(|&root| self.forest.lengths.of(root));
        let (mut first, mut search) = (None, PathSearch::new(&self.forest, self.forest.roots_of((from, to))));
        let to_path = |edges: &[EdgeId]| Path::new(self.tables, self.entry, self.graph, edges);
        core::iter::from_fn(move || {
            // The search takes a step for each edge, and each step can read much of the index. The first path needs no
            // search.
            let Some(first) = &first else {
                return Some(to_path(first.insert(self.forest.shortest_path(shortest_root?))));
            };
            search.find(|edges| edges != first).map(|edges| to_path(&edges))
        })
    }

    /// A picture for Graphviz. A grey box is a cell of the index: a state at a vertex, and one that it leads to.
    pub fn to_dot(&self) -> String {
        let cells: Map<NodeRef, &IndexCell> = self.forest.cells.iter().map(|cell| (cell.node, cell)).collect();
        let roots: Vec<NodeRef> = self.forest.roots.iter().map(|root| root.1.into()).collect();
        write_dot(&self.forest.sppf, &roots, &|node| match (node.kind(), cells.get(&node)) {
            (NodeKind::Symbol(node), _) => {
                let rule = self.tables.stored.box_rules.get(self.forest.boxes[node.index()].index());
                let name = rule.map_or("", |rule| self.tables.grammar.rule_name(rule));
                let node = self.forest.sppf.symbols[node.index()];
                format!("{name} {} → {}", node.start, node.end)
            }
            (NodeKind::Leaf(leaf), _) => {
                let edge = self.forest.edges[leaf.index()];
                match (self.graph.edge(edge), self.graph.indices.get(edge.index())) {
                    ((from, label, to), None) => format!("{from} {} {to}", excerpt(label)),
                    ((from, label, to), Some(index)) => format!("{from} {}[{index}] {to}", excerpt(label)),
                }
            }
            (_, Some(IndexCell { from, to, .. })) => format!("(q{}, {}) → (q{}, {})", from.0.0, from.1, to.0.0, to.1),
            (_, None) => String::new(),
        })
    }
}

impl fmt::Debug for PathIndex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PathIndex").field("pairs", &self.pairs.len()).finish_non_exhaustive()
    }
}

/// Builds the index for the entry point at index `entry`.
pub fn index<'g>(
    tables: &'static RsmTables,
    entry: u32,
    graph: &'g Graph,
    sources: impl IntoIterator<Item = u32>,
) -> Result<PathIndex<'g>, Error> {
    graph.check_size()?;
    let entry = tables.entry(entry);
    let forest = IndexBuilder::new(tables, graph, BuildMode::Index).run(entry, &graph.find_vertices(sources, None))?;
    let pairs = forest.roots.chunk_by(|a, b| a.0 == b.0).map(|roots| roots[0].0).collect();
    Ok(PathIndex { tables, entry, graph, forest, pairs })
}

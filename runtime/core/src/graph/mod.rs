//! Context-free path queries: GLL with a labelled graph as its input, so that a vertex takes the role of an input
//! position (Grigorev and Ragozina, "Context-Free Path Querying with Structural Representation of Result", 2017).
//!
//! This file has the graph's storage. `query_graph` relates its labels to a grammar's tokens. On that, `reachable` computes
//! pairs of vertices, and `index` a forest of all paths. Both match indexed edges with `bindings` and `segment_join`.

mod bindings;
mod index;
#[cfg(feature = "petgraph")]
mod petgraph;
mod query_graph;
mod reachable;
mod segment_join;

pub use index::{Path, PathIndex, forest_of_labels, index};
pub use reachable::reachable;

use crate::error::{Error, ErrorKind, Location};
use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use boxwood_tables::index_type;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Range;

index_type! {
    /// A vertex's index in the sorted list of the user's vertex numbers.
    VertexId;
    LabelId;
    /// Edges are sorted by source, label, index and target.
    EdgeId;
}

/// The most distinct edges that a query can handle, since forest nodes have 30-bit indices.
const MAX_EDGES: usize = 1 << 30;
/// This many steps count as one node of the `nodes` limit, so that the limit also bounds work that allocates nothing.
const STEPS_PER_NODE: usize = 256;
/// This many 64-bit words of memory count as one node of the `nodes` limit.
const WORDS_PER_NODE: usize = 4;

/// A Bloom filter of labels, in which labels whose ids are equal modulo 64 share a bit.
#[derive(Clone, Copy, PartialEq, Eq)]
struct LabelFilter(u64);

impl LabelFilter {
    const NONE: LabelFilter = LabelFilter(0);
    const ALL: LabelFilter = LabelFilter(u64::MAX);

    fn of(labels: impl Iterator<Item = LabelId>) -> LabelFilter {
        LabelFilter(labels.fold(0, |bits, label| bits | 1 << (label.0 & 63)))
    }

    #[inline]
    fn may_contain(self, label: LabelId) -> bool {
        self.0 >> (label.0 & 63) & 1 != 0
    }
}

/// A directed graph with a label on each edge, for the `reachable` and `index` functions of a `gll` grammar.
///
/// ```
/// boxwood::grammar! { #[engine(gll)] mod g; pub s = "a" "b" | "a" s "b"; }
///
/// let graph = boxwood::Graph::from_edges([(0, "a", 0), (0, "b", 1), (1, "b", 0)]);
/// assert_eq!(g::s::reachable(&graph, graph.vertices())?, [(0, 0), (0, 1)]);
/// # Ok::<(), boxwood::Error>(())
/// ```
///
/// With the `petgraph` feature, `Graph::from` takes a reference to one of that crate's graphs.
#[derive(Clone, PartialEq, Eq)]
pub struct Graph {
    /// The user's vertex numbers, sorted.
    vertices: Vec<u32>,
    /// The distinct labels, sorted.
    labels: Vec<Box<str>>,
    /// The runs of vertex `v` are `runs[run_bounds[v]..run_bounds[v + 1]]`.
    run_bounds: Vec<u32>,
    /// The label and first edge of each *run*: the edges from one vertex with one label. A sentinel ends the last run.
    runs: Vec<(LabelId, EdgeId)>,
    /// The target of each edge.
    targets: Vec<VertexId>,
    /// The index of each edge. Empty if all are 0.
    indices: Vec<u32>,
    /// For each vertex, the labels of its outgoing edges.
    filters: Vec<LabelFilter>,
    /// Whether the input had more than [`MAX_EDGES`] edges. The graph then stores none, and each query fails.
    is_too_large: bool,
}

impl Graph {
    /// Takes `(from, label, to)`. The vertices are the numbers that occur, and may be sparse. Equal edges are one edge.
    /// With more than 2³⁰ edges, each query returns a `Limit` error.
    pub fn from_edges<L: AsRef<str>>(edges: impl IntoIterator<Item = impl Borrow<(u32, L, u32)>>) -> Graph {
        Graph::new(Vec::new(), edges, |(from, label, to)| (*from, label.as_ref(), 0, *to))
    }

    /// Takes `(from, label, index, to)`. Tokens with the same name in brackets match only edges with equal indices.
    /// Edges that differ in their index are distinct, and [`from_edges`](Graph::from_edges) gives each the index 0.
    ///
    /// ```
    /// boxwood::grammar! { #[engine(gll)] mod g; pub flow = ("a" | "call"[i] flow "ret"[i])*; }
    ///
    /// let graph = boxwood::Graph::from_indexed_edges([(0, "call", 7, 1), (1, "ret", 7, 2), (1, "ret", 8, 3)]);
    /// assert_eq!(g::flow::reachable(&graph, [0])?, [(0, 0), (0, 2)]);
    /// # Ok::<(), boxwood::Error>(())
    /// ```
    pub fn from_indexed_edges<L: AsRef<str>>(
        edges: impl IntoIterator<Item = impl Borrow<(u32, L, u32, u32)>>,
    ) -> Graph {
        Graph::new(Vec::new(), edges, |(from, label, index, to)| (*from, label.as_ref(), *index, *to))
    }

    /// `vertices` lists additional vertices, which need no edge. `read` returns an edge as `(from, label, index, to)`.
    fn new<T>(
        vertices: Vec<u32>,
        edges: impl IntoIterator<Item = impl Borrow<T>>,
        read: impl Fn(&T) -> (u32, &str, u32, u32),
    ) -> Graph {
        let mut labels = BTreeMap::<Box<str>, LabelId>::new();
        let numbered = edges.into_iter().map(|edge| {
            let (from, label, index, to) = read(edge.borrow());
            let (existing_id, new_id) = (labels.get(label).copied(), LabelId(labels.len() as u32));
            (from, existing_id.unwrap_or_else(|| *labels.entry(label.into()).or_insert(new_id)), index, to)
        });
        let edges = numbered.collect();
        Graph::from_numbered_labels(vertices, edges, labels, MAX_EDGES)
    }

    fn from_numbered_labels(
        mut vertices: Vec<u32>,
        mut edges: Vec<(u32, LabelId, u32, u32)>,
        labels: BTreeMap<Box<str>, LabelId>,
        max_edges: usize,
    ) -> Graph {
        let mut ranks = alloc::vec![LabelId(0); labels.len()];
        labels.values().zip(0..).for_each(|(label, rank)| ranks[label.index()] = LabelId(rank));
        edges.iter_mut().for_each(|edge| edge.1 = ranks[edge.1.index()]);
        edges.sort_unstable();
        edges.dedup();
        vertices.extend(edges.iter().flat_map(|edge| [edge.0, edge.3]));
        let is_too_large = edges.len() > max_edges;
        if is_too_large {
            edges = Vec::new();
        }
        vertices.sort_unstable();
        vertices.dedup();
        vertices.shrink_to_fit();

        let (mut run_bounds, mut runs, mut edge_index) = (alloc::vec![0], Vec::new(), 0);
        for &vertex in &vertices {
            while let Some(&(_, label, ..)) = edges.get(edge_index).filter(|edge| edge.0 == vertex) {
                runs.push((label, EdgeId(edge_index as u32)));
                edge_index += edges[edge_index..].iter().take_while(|edge| (edge.0, edge.1) == (vertex, label)).count();
            }
            run_bounds.push(runs.len() as u32);
        }
        let labels_of =
            |bounds: &[u32]| LabelFilter::of(runs[bounds[0] as usize..bounds[1] as usize].iter().map(|run| run.0));
        let filters = run_bounds.windows(2).map(labels_of).collect();
        runs.push((LabelId(0), EdgeId(edge_index as u32)));
        let targets = edges.iter().map(|edge| VertexId(vertices.partition_point(|&it| it < edge.3) as u32)).collect();
        let indices =
            if edges.iter().all(|edge| edge.2 == 0) { Vec::new() } else { edges.iter().map(|edge| edge.2).collect() };
        Graph {
            vertices,
            labels: labels.into_keys().collect(),
            run_bounds,
            runs,
            targets,
            indices,
            filters,
            is_too_large,
        }
    }

    /// Returns a `Limit` error if the graph has too many edges to be queried.
    fn check_size(&self) -> Result<(), Error> {
        if !self.is_too_large {
            return Ok(());
        }
        Err(Error::new(
            ErrorKind::Limit,
            Location::default(),
            alloc::format!("the graph has more than {MAX_EDGES} edges"),
        ))
    }

    /// All vertices, in ascending order.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = u32> + DoubleEndedIterator + Clone {
        self.vertices.iter().copied()
    }

    /// Whether an edge from `vertex` may have a label in `filter`. Every vertex passes `None`.
    #[inline]
    fn passes_filter(&self, filter: Option<LabelFilter>, vertex: VertexId) -> bool {
        filter.is_none_or(|filter| self.filters[vertex.index()].0 & filter.0 != 0)
    }

    /// Returns the vertices that have one of the user's `numbers` and pass `filter`, sorted and distinct.
    fn find_vertices(&self, numbers: impl IntoIterator<Item = u32>, filter: Option<LabelFilter>) -> Vec<VertexId> {
        let (mut found, mut next) = (Vec::new(), 0);
        for number in numbers {
            // Sources often come in order.
            let rank =
                if self.vertices.get(next) == Some(&number) { Ok(next) } else { self.vertices.binary_search(&number) };
            let Ok(rank) = rank else { continue };
            next = rank + 1;
            if self.passes_filter(filter, VertexId(rank as u32)) {
                found.push(VertexId(rank as u32));
            }
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The runs of `vertex`, and the next entry of `runs`, whose first edge is the end of the last run.
    #[inline]
    fn runs_from(&self, vertex: VertexId) -> &[(LabelId, EdgeId)] {
        &self.runs[self.run_bounds[vertex.index()] as usize..self.run_bounds[vertex.index() + 1] as usize + 1]
    }

    #[inline]
    fn index_of(&self, edge: usize) -> u32 {
        self.indices.get(edge).copied().unwrap_or(0)
    }

    /// Returns the edges of `run` whose index is `index`.
    fn edges_with_index(&self, run: Range<usize>, index: u32) -> Range<usize> {
        let Some(indices) = self.indices.get(run.clone()) else { return if index == 0 { run } else { 0..0 } };
        run.start + indices.partition_point(|&it| it < index)..run.start + indices.partition_point(|&it| it <= index)
    }

    /// Returns `edge` as the user wrote it: `(from, label, to)`.
    fn edge(&self, edge: EdgeId) -> (u32, &str, u32) {
        let run = self.runs.partition_point(|run| run.1 <= edge) - 1;
        let from = self.run_bounds.partition_point(|&bound| bound as usize <= run) - 1;
        (self.vertices[from], &self.labels[self.runs[run].0.index()], self.vertices[self.targets[edge.index()].index()])
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph").field("vertices", &self.vertices.len()).field("edges", &self.targets.len()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn too_many_edges_give_a_limit_error() {
        let check = |edge_count: u32| {
            let edges = (0..edge_count).map(|from| (from, LabelId(0), 0, from + 1)).collect();
            let graph = Graph::from_numbered_labels(Vec::new(), edges, BTreeMap::from([("a".into(), LabelId(0))]), 3);
            graph.check_size().map_err(|error| error.kind())
        };
        assert_eq!([check(3), check(4)], [Ok(()), Err(ErrorKind::Limit)]);
    }
}

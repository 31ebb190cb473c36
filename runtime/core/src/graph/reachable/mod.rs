//! Computes the pairs of vertices that are joined by a path whose labels form a sentence. It builds no forest.
//!
//! Most sources of a sparse graph reach few vertices, and `depth_first` solves those one at a time. `worklist` solves the
//! remaining sources together. On the CFPQ_Data graphs, the worklist alone takes up to 4.6 times as long as both, and
//! the forest of `index` 3 to 20 times.

mod depth_first;
mod id_set;
mod memo;
mod paged_table;
mod worklist;

use super::query_graph::{QueryGraph, QueryVertex};
use super::{Graph, VertexId, WORDS_PER_NODE};
use crate::error::Error;
use crate::general::tables::RsmTables;
use alloc::vec::Vec;
use boxwood_tables::general::RsmStateId;
use id_set::{IdSet, iter_members};
use memo::{CallStatus, Memo};

/// Runs the query of the entry point at index `entry`. Returns the pairs, sorted and distinct.
pub fn reachable(
    tables: &'static RsmTables,
    entry: u32,
    graph: &Graph,
    sources: impl IntoIterator<Item = u32>,
) -> Result<Vec<(u32, u32)>, Error> {
    graph.check_size()?;
    let (query_graph, entry) = (&mut QueryGraph::new(tables, graph), tables.entry(entry));
    let sources = graph.find_vertices(sources, query_graph.target(entry).filter);
    let memo = depth_first::solve(tables, query_graph, entry, &sources)?;
    let (mut unsolved, mut pair_count) = (Vec::new(), 0);
    for &source in &sources {
        match memo.get(entry, source.into()) {
            CallStatus::Solved(ends) => pair_count += ends.len(),
            _ => unsolved.push(source),
        }
    }
    let worklist_ends =
        if unsolved.is_empty() { Vec::new() } else { worklist::solve(tables, query_graph, &memo, entry, &unsolved)? };
    worklist_ends.iter().for_each(|ends| ends.for_each_word(|word| pair_count += word.1.count_ones() as usize));
    query_graph.check_nodes(
        memo.size() + (pair_count + worklist_ends.iter().map(IdSet::heap_words).sum::<usize>()) / WORDS_PER_NODE,
    )?;
    Ok(collect_pairs(query_graph, &memo, entry, &sources, worklist_ends, pair_count))
}

/// `worklist_ends` has the ends of each source that `memo` has not solved, in the order of `sources`.
fn collect_pairs(
    query_graph: &QueryGraph,
    memo: &Memo,
    entry: RsmStateId,
    sources: &[VertexId],
    worklist_ends: Vec<IdSet>,
    pair_count: usize,
) -> Vec<(u32, u32)> {
    let (mut pairs, mut worklist_ends) = (Vec::with_capacity(pair_count), worklist_ends.into_iter());
    let has_restrictions = query_graph.position_count() > query_graph.graph.vertices.len();
    for &source in sources {
        let (first, from) = (pairs.len(), query_graph.number(source.into()));
        let pair = |to| (from, query_graph.number(to));
        match memo.get(entry, source.into()) {
            CallStatus::Solved(ends) => pairs.extend(memo.positions[ends].iter().copied().map(pair)),
            _ => worklist_ends
                .next()
                .unwrap_or_default()
                .for_each_word(|word| pairs.extend(iter_members(word).map(QueryVertex).map(pair))),
        }
        if has_restrictions {
            pairs[first..].sort_unstable();
        }
    }
    if has_restrictions {
        pairs.dedup();
    }
    pairs
}

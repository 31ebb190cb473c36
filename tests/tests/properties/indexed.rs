//! Path queries with indices against a naive fixpoint and against brute force.

use boxwood::__private::general::{index, reachable};
use boxwood::{Graph, Node, Path};
use boxwood_tests::assert_coverage;
use boxwood_tests::effort::seeds;
use boxwood_tests::model::{Features, Model};
use boxwood_tests::oracle::indexed::{Edge, IndexedModel};
use boxwood_tests::random::Random;
use boxwood_tests::runner::Runner;
use std::collections::BTreeSet;

const MAX_LEN: usize = 5;

fn model(seed: u64, precedence: bool, random: &mut Random) -> IndexedModel {
    IndexedModel::random(Model::random(seed, Features { ebnf: seed % 2 == 1, precedence }), random)
}

fn tables(model: &IndexedModel, with_brackets: bool) -> &'static boxwood::__private::general::RsmTables {
    let source = model.source(with_brackets);
    Runner::new(&source).unwrap_or_else(|errors| panic!("{errors:?}\n{source}")).general.unwrap()
}

fn generate_edges(random: &mut Random, vertices: usize, count: usize, indices: &[u32]) -> Vec<Edge> {
    let edge = |_| {
        let [from, to] = [(); 2].map(|()| random.below(vertices) as u32 * 7);
        (from, random.pick(&["a", "a", "b", "b", "c"]).to_owned(), random.pick(indices), to)
    };
    BTreeSet::from_iter((0..count).map(edge)).into_iter().collect()
}

fn to_owned_edges(path: &Path) -> Vec<Edge> {
    assert_eq!(path.edges().len(), path.indices().len());
    path.edges().iter().zip(path.indices()).map(|(edge, &index)| (edge.0, edge.1.to_owned(), index, edge.2)).collect()
}

fn respects_indices(model: &IndexedModel, node: Node, path: &Path) -> bool {
    let Some(rule) = node.rule() else { return true };
    let child = |child: Node| match child.rule() {
        Some(rule) => (rule.to_owned(), 0),
        None => (path.edges()[child.span().start].1.to_owned(), path.indices()[child.span().start]),
    };
    model.allows(rule[1..].parse().unwrap(), &Vec::from_iter(node.children().map(child)))
        && node.children().all(|child| respects_indices(model, child, path))
}

/// Returns the paths of at most `MAX_LEN` edges, sorted, after checking their order and their trees.
fn collect_short_paths<'g>(
    model: &IndexedModel,
    paths: impl Iterator<Item = Path<'g>>,
    context: &str,
) -> Vec<Vec<Edge>> {
    let paths: Vec<Path> = paths.take_while(|path| path.edges().len() <= MAX_LEN).collect();
    assert!(paths.is_sorted_by_key(|path| path.edges().len()), "{context}");
    for path in &paths {
        let tree = path.tree();
        assert_eq!(tree.root().span(), 0..path.edges().len(), "{context}");
        assert!(respects_indices(model, tree.root(), path), "{path:?}: {tree}\n{context}");
    }
    let mut found: Vec<_> = paths.iter().map(to_owned_edges).collect();
    found.sort();
    found
}

fn is_sentence(model: &IndexedModel, walk: &[Edge]) -> bool {
    let chain: Vec<Edge> =
        walk.iter().zip(0..).map(|(edge, source)| (source, edge.1.clone(), edge.2, source + 1)).collect();
    model.pairs(0..=walk.len() as u32, &chain).contains(&(0, walk.len() as u32))
}

#[test]
fn pairs_equal_a_naive_fixpoint() {
    let mut narrowed_count = 0;
    for seed in seeds(500) {
        let random = &mut Random(seed);
        let model = model(seed, false, random);
        // Many indices at few vertices give an indexed segment many continuations, so that its exits are hashed.
        let (vertices, count, indices) = match seed % 10 {
            0 => (6, 40, Vec::from_iter(0..9)),
            1 => (60, 130, vec![0, 1]),
            _ => (9, random.between(6, 24), vec![0, 1, u32::MAX]),
        };
        let (tables, edges) = (tables(&model, true), generate_edges(random, vertices, count, &indices));
        let (graph, context) = (Graph::from_indexed_edges(&edges), format!("seed {seed}\n{}", model.source(true)));
        let expected = Vec::from_iter(model.pairs(graph.vertices(), &edges));
        assert_eq!(reachable(tables, 0, &graph, graph.vertices()).unwrap(), expected, "{context}");
        let unindexed = Graph::from_edges(edges.iter().map(|edge| (edge.0, &edge.1, edge.3)));
        narrowed_count += usize::from(reachable(tables, 0, &unindexed, graph.vertices()).unwrap() != expected);

        let sources: Vec<u32> = graph.vertices().filter(|_| random.percent(40)).collect();
        let expected: Vec<_> = expected.into_iter().filter(|pair| sources.contains(&pair.0)).collect();
        assert_eq!(reachable(tables, 0, &graph, sources.clone()).unwrap(), expected, "{context}");
        assert_eq!(index(tables, 0, &graph, sources).unwrap().pairs(), expected, "{context}");
    }
    assert_coverage!(narrowed_count > 150, "indices mattered only {narrowed_count} times");
}

#[test]
fn paths_equal_brute_force() {
    let mut path_count = 0;
    for seed in seeds(300) {
        let random = &mut Random(seed);
        let (model, edges) = (model(seed, false, random), generate_edges(random, 3, 9, &[0, 5]));
        let (graph, source) = (Graph::from_indexed_edges(&edges), edges[0].0);
        let (mut walks, mut next) = (vec![(Vec::<Edge>::new(), source)], 0);
        while let Some((walk, end)) = walks.get(next).filter(|walk| walk.0.len() < MAX_LEN).cloned() {
            next += 1;
            let outgoing_edges = edges.iter().filter(|edge| edge.0 == end);
            walks.extend(outgoing_edges.map(|edge| ([&walk[..], std::slice::from_ref(edge)].concat(), edge.3)));
        }
        walks.retain(|walk| is_sentence(&model, &walk.0));
        walks.sort();
        let index = index(tables(&model, true), 0, &graph, [source]).unwrap();
        for end in graph.vertices() {
            let context = format!("seed {seed}, to {end}\n{}", model.source(true));
            let expected: Vec<_> = walks.iter().filter(|walk| walk.1 == end).map(|walk| walk.0.clone()).collect();
            assert_eq!(collect_short_paths(&model, index.paths(source, end), &context), expected, "{context}");
            path_count += expected.len();
        }
    }
    assert_coverage!(path_count > 500, "only {path_count} paths");
}

/// The oracle knows no precedence. But brackets must change nothing where all indices are equal, and elsewhere only remove
/// paths.
#[test]
fn indices_do_not_affect_precedence() {
    let mut path_count = 0;
    // With seed 551, precedence gives one indexed segment two boxes with the same return state.
    for seed in seeds(300).chain([551]) {
        let random = &mut Random(seed);
        let (model, indices) = (model(seed, true, random), if seed % 3 == 0 { &[3, 4][..] } else { &[3] });
        let graph = Graph::from_indexed_edges(generate_edges(random, 3, 9, indices));
        let [with, without] = [true, false].map(|with_brackets| tables(&model, with_brackets));
        let [bracketed, plain] = [with, without].map(|tables| index(tables, 0, &graph, graph.vertices()).unwrap());
        let context = format!("seed {seed}\n{}", model.source(true));
        assert_eq!(reachable(with, 0, &graph, graph.vertices()).unwrap(), bracketed.pairs(), "{context}");
        assert!(indices.len() > 1 || bracketed.pairs() == plain.pairs(), "{context}");
        for &(from, to) in plain.pairs() {
            let all = plain.paths(from, to).take_while(|path| path.edges().len() <= MAX_LEN);
            let all = BTreeSet::from_iter(all.map(|path| to_owned_edges(&path)));
            let found = collect_short_paths(&model, bracketed.paths(from, to), &context);
            assert!(found.iter().all(|path| all.contains(path)), "{context}");
            assert!(indices.len() > 1 || found.len() == all.len(), "{context}");
            path_count += found.len();
        }
    }
    assert_coverage!(path_count > 1_000, "only {path_count} paths");
}

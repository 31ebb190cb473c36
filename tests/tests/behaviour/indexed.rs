//! Path queries on edges with indices, as users call them. The `nodes` limit shows how the work grows.

use super::cases::on_small_stack;
use boxwood::{ErrorKind, Graph};

boxwood::grammar! {
    #[engine(gll)]
    #[limits(nodes = 400_000)]
    mod g;
    token FIELD = r"get|put";
    between<OPEN, X, CLOSE> = OPEN[i] X CLOSE[i];

    /// A call returns to its own site.
    pub flow = ("a" | "call"[i] flow "ret"[i])*;
    pub inline = "call"[i] "a"* "ret"[i];
    /// Left recursion makes `reachable` use the worklist solver.
    pub left = left "call"[i] "a"* "ret"[i] | ();
    pub nested = nested "call"[i] "call"[j] "ret"[j] "ret"[i] | ();
    pub crossed = "call"[i] "call"[j] "ret"[i] "ret"[j];
    pub thrice -> usize = first:FIELD[f] "a" FIELD[f] FIELD[f] { first.len() };
    pub hygienic = "a"[i] between<"call", ("a"[j] "a"[j]), "ret"> "a"[i];
}

fn build_chain<'a>(edges: impl IntoIterator<Item = (&'a str, u32)>) -> Graph {
    Graph::from_indexed_edges(
        edges.into_iter().zip(0..).map(|((label, index), vertex)| (vertex, label, index, vertex + 1)),
    )
}

#[test]
fn a_call_returns_to_its_own_site() {
    let graph = Graph::from_indexed_edges([(0, "call", 7, 1), (1, "a", 9, 2), (2, "ret", 7, 3), (2, "ret", 8, 4)]);
    assert_eq!(g::flow::reachable(&graph, [0]).unwrap(), [(0, 0), (0, 3)]);
    let index = g::flow::index(&graph, [0]).unwrap();
    let path = index.paths(0, 3).next().unwrap();
    assert_eq!(path.edges(), [(0, "call", 1), (1, "a", 2), (2, "ret", 3)]);
    assert_eq!(path.indices(), [7, 9, 7]);
    assert_eq!(path.tree().to_string(), r#"(flow "call" (flow "a") "ret")"#);
    assert!(index.to_dot().contains("[7] 3"));
}

#[test]
fn edges_that_differ_in_an_index_are_distinct() {
    let graph = Graph::from_indexed_edges([(0, "a", 2, 1), (0, "a", 1, 1), (0, "a", 2, 1)]);
    let index = g::flow::index(&graph, [0]).unwrap();
    let mut indices: Vec<u32> = index.paths(0, 1).map(|path| path.indices()[0]).collect();
    indices.sort();
    assert_eq!(indices, [1, 2]);
    assert_eq!(Graph::from_indexed_edges([(0, "a", 0, 1)]), Graph::from_edges([(0, "a", 1)]));
    assert_eq!(g::inline::reachable(&Graph::from_edges([(0, "call", 1), (1, "ret", 2)]), [0]).unwrap(), [(0, 2)]);
}

#[test]
fn names_may_cross_and_repeat() {
    let calls = |[a, b, c, d]: [u32; 4]| build_chain([("call", a), ("call", b), ("ret", c), ("ret", d)]);
    assert_eq!(g::crossed::reachable(&calls([1, 2, 1, 2]), [0]).unwrap(), [(0, 4)]);
    assert_eq!(g::crossed::reachable(&calls([1, 2, 2, 1]), [0]).unwrap(), []);
    assert_eq!(g::nested::reachable(&calls([1, 2, 2, 1]), [0]).unwrap(), [(0, 0), (0, 4)]);
    assert_eq!(
        g::flow::reachable(&build_chain([("call", 1), ("ret", 1), ("call", 2), ("ret", 2)]), [0]).unwrap().len(),
        3
    );
    for (last, count) in [(4, 1), (5, 0)] {
        let graph = build_chain([("get", 4), ("a", 0), ("put", 4), ("get", last)]);
        assert_eq!(g::thrice::reachable(&graph, [0]).unwrap().len(), count);
    }
}

#[test]
fn a_rule_with_parameters_keeps_its_names() {
    let graph = build_chain([("a", 1), ("call", 2), ("a", 3), ("a", 3), ("ret", 2), ("a", 1)]);
    let tree = g::hygienic::index(&graph, [0]).unwrap().paths(0, 6).next().unwrap().tree();
    assert_eq!(tree.to_string(), r#"(hygienic "a" (between "call" "a" "a" "ret") "a")"#);
}

#[test]
fn the_work_does_not_grow_with_the_indices() {
    const N: u32 = 12_000;
    let calls = (0..N).map(|index| (0, "call", index, 1));
    // A long body, with one `ret` edge for each index.
    let body = (0..N).flat_map(|index| [(1 + index, "a", 0, 2 + index), (2 + index, "ret", index, 2 * N + index)]);
    let graph = Graph::from_indexed_edges(calls.clone().chain(body));
    assert_eq!(g::inline::reachable(&graph, [0]).unwrap().len(), N as usize);
    assert_eq!(g::left::reachable(&graph, [0]).unwrap().len(), N as usize + 1);
    assert_eq!(g::inline::index(&graph, [0]).unwrap().pairs().len(), N as usize);

    // Many bodies, which share one vertex with all `ret` edges.
    let bodies = (0..N).flat_map(|index| [(0, "call", index, 2 + index), (2 + index, "a", 0, 1)]);
    let graph = Graph::from_indexed_edges(bodies.chain((0..N).map(|index| (1, "ret", index, 2 * N + index))));
    assert_eq!(g::left::reachable(&graph, [0]).unwrap().len(), N as usize + 1);
    assert_eq!(g::inline::index(&graph, [0]).unwrap().pairs().len(), N as usize);

    let others = (0..N).flat_map(|index| [(1, "call", index, 2), (2, "ret", index, 3), (3, "ret", index, 4)]);
    let graph = Graph::from_indexed_edges(calls.chain(others));
    assert_eq!(g::nested::reachable(&graph, [0]).unwrap(), [(0, 0), (0, 4)]);
}

#[test]
fn names_that_cross_obey_the_limit() {
    let edges = (0..3_000).flat_map(|index| [(0, "call", index, 1), (1, "call", index, 2), (2, "ret", index, 3)]);
    let graph = Graph::from_indexed_edges(edges);
    assert_eq!(g::crossed::reachable(&graph, [0]).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(g::crossed::index(&graph, [0]).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn deep_calls_do_not_overflow_the_stack() {
    const DEPTH: u32 = 10_000;
    on_small_stack(|| {
        let graph =
            build_chain((0..DEPTH).map(|index| ("call", index)).chain((0..DEPTH).rev().map(|index| ("ret", index))));
        assert_eq!(g::flow::reachable(&graph, [0]).unwrap(), [(0, 0), (0, 2 * DEPTH)]);
        let path = g::flow::index(&graph, [0]).unwrap().paths(0, 2 * DEPTH).next().unwrap();
        assert_eq!(path.tree().to_string().matches("(flow").count(), DEPTH as usize + 1);
    });
}

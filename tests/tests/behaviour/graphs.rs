//! Path queries, as users call them.

use boxwood::{ErrorKind, Graph};

boxwood::grammar! {
    #[engine(gll)]
    #[limits(nodes = 50_000)]
    mod g;
    skip " ";
    #[reserve_keywords]
    token WORD = r"[a-z]+";
    precedence { nonassoc "<"; left "+"; }
    pub s = "a" "b" | "a" s "b";
    pub words = WORD*;
    pub chain = WORD chain | WORD;
    pub many = many many many | many many | "b";
    pub e = e "<" e | e "+" e | "a";
}

fn build_textbook_graph() -> Graph {
    Graph::from_edges([(0, "a", 0), (0, "b", 1), (1, "b", 0)])
}

#[test]
fn pairs_paths_and_trees_of_the_textbook_graph() {
    let graph = build_textbook_graph();
    assert_eq!(g::s::reachable(&graph, [0]).unwrap(), [(0, 0), (0, 1)]);
    let index = g::s::index(&graph, [0]).unwrap();
    assert_eq!(index.pairs(), [(0, 0), (0, 1)]);
    assert_eq!(index.paths(0, 1).next().unwrap().edges(), [(0, "a", 0), (0, "b", 1)]);
    let path = index.paths(0, 0).next().unwrap();
    assert_eq!(path.edges(), [(0, "a", 0), (0, "a", 0), (0, "b", 1), (1, "b", 0)]);
    let tree = path.tree();
    assert_eq!(tree.to_string(), r#"(s "a" (s "a" "b") "b")"#);
    assert_eq!(tree.root().children().map(|child| child.span()).collect::<Vec<_>>(), [0..1, 1..3, 3..4]);
    assert_eq!(index.paths(0, 0).nth(200).unwrap().edges().len(), 804);
    assert_eq!(index.paths(1, 0).count() + index.paths(0, 7).count(), 0);
}

#[test]
fn edges_may_be_borrowed() {
    let edges = vec![(0, "a".to_owned(), 0), (0, "b".to_owned(), 1), (1, "b".to_owned(), 0)];
    assert_eq!(Graph::from_edges(&edges), build_textbook_graph());
}

/// Worked out by hand. The box is `q0 -a→ A`, `A -b→ AB`, `A -s→ AS` and `AS -b→ ASB`.
#[test]
fn to_dot_shows_the_cells_of_the_textbook_index() {
    let dot = g::s::index(&build_textbook_graph(), [0]).unwrap().to_dot();
    let name_of = |line: &str| line.split_whitespace().next().unwrap().to_owned();
    let label = |name: &str| {
        let line = dot.lines().find(|line| line.starts_with(&format!("  {name} [label="))).unwrap();
        line[line.find('"').unwrap() + 1..line.rfind('"').unwrap()].replace("\\\"", "")
    };
    let children = |name: &str| -> Vec<String> {
        let edges = dot.lines().filter_map(|line| line.strip_prefix(&format!("  {name} -> ")));
        edges.map(|rest| rest.split([' ', ';']).next().unwrap().to_owned()).collect()
    };
    // A cell is named by the symbols that lead to its state, and by its two vertices.
    fn describe(name: &str, label: &dyn Fn(&str) -> String, children: &dyn Fn(&str) -> Vec<String>) -> String {
        let parts = children(name).into_iter().map(|child| match label(&child) {
            cell if cell.starts_with('(') => describe(&child, label, children),
            other => format!("[{other}]"),
        });
        parts.collect()
    }
    let cells = dot.lines().filter(|line| line.contains("label=\"(q")).map(name_of);
    let mut cells: Vec<String> = cells.map(|name| describe(&name, &label, &children)).collect();
    cells.sort();
    let expected = [
        "[0 a 0]",
        "[0 a 0][0 b 1]",
        "[0 a 0][s 0 → 0]",
        "[0 a 0][s 0 → 0][0 b 1]",
        "[0 a 0][s 0 → 1]",
        "[0 a 0][s 0 → 1][1 b 0]",
    ];
    assert_eq!(cells, expected);
}

#[test]
fn vertices_are_sparse_and_edges_distinct() {
    let edges = [(u32::MAX, "a", 7), (7, "b", 0), (7, "b", 0), (7, "c", 9)]
        .map(|(from, label, to)| (from, label.to_owned(), to));
    let graph = Graph::from_edges(edges);
    assert_eq!(graph.vertices().collect::<Vec<_>>(), [0, 7, 9, u32::MAX]);
    assert_eq!(g::s::reachable(&graph, [3, u32::MAX, u32::MAX]).unwrap(), [(u32::MAX, 0)]);
    assert_eq!(g::s::index(&graph, graph.vertices()).unwrap().paths(u32::MAX, 0).count(), 1);
    assert_eq!(g::words::reachable(&Graph::from_edges([(0, "", 0); 0]), [0]).unwrap(), []);
}

#[test]
fn an_edge_is_every_token_that_matches_all_of_it() {
    let graph = Graph::from_edges([(0, "a", 1), (1, "xyz", 2), (2, " ", 3), (2, "a b", 4), (2, "", 5)]);
    assert_eq!(g::words::reachable(&graph, [0]).unwrap(), [(0, 0), (0, 1), (0, 2)]);
    assert_eq!(g::words::index(&graph, [0]).unwrap().paths(0, 0).next().unwrap().edges(), []);
}

#[test]
fn precedence_holds_on_paths() {
    let graph = Graph::from_edges(
        ["a", "<", "a", "+", "a", "<", "a"].into_iter().zip(0..).map(|(label, vertex)| (vertex, label, vertex + 1)),
    );
    assert_eq!(g::e::reachable(&graph, [0]).unwrap(), [(0, 1), (0, 3), (0, 5)]);
    let tree = g::e::index(&graph, [0]).unwrap().paths(0, 5).next().unwrap().tree();
    assert_eq!(tree.to_string(), r#"(e (e "a") "<" (e (e "a") "+" (e "a")))"#);
}

#[test]
fn a_query_uses_nodes_only_for_what_it_reaches() {
    let ring = (0..20_000).map(|vertex| (vertex, "w", (vertex + 1) % 20_000));
    let graph = Graph::from_edges(ring.chain([(30_000, "w", 30_001)]));
    assert_eq!(g::words::reachable(&graph, [30_000]).unwrap().len(), 2);
    assert_eq!(g::words::index(&graph, [30_000]).unwrap().pairs().len(), 2);
    for error in
        [g::words::reachable(&graph, graph.vertices()).unwrap_err(), g::words::index(&graph, [0, 1]).unwrap_err()]
    {
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().starts_with("the parse needs more than 50000 nodes"));
    }
}

#[test]
fn labels_may_be_as_many_as_edges() {
    let word = |number: u32| String::from_iter(number.to_string().bytes().map(|digit| char::from(digit - b'0' + b'c')));
    let graph = Graph::from_edges((0..60_000).map(|vertex| (vertex, word(vertex), vertex + 1)).chain([(
        59_999,
        "+".to_owned(),
        0,
    )]));
    assert_eq!(g::words::reachable(&graph, [59_000]).unwrap().len(), 1_001);
    assert_eq!(g::words::index(&graph, [59_000]).unwrap().pairs().len(), 1_001);
}

#[test]
fn right_recursion_reaches_along_a_chain_in_linear_work() {
    let graph = Graph::from_edges((0..4_000).map(|vertex| (vertex, "w", vertex + 1)));
    assert_eq!(g::chain::reachable(&graph, [0]).unwrap().len(), 4_000);
    let index = g::chain::index(&graph, [0]).unwrap();
    assert_eq!(index.pairs().len(), 4_000);
    assert_eq!(index.paths(0, 4_000).next().unwrap().tree().to_string().matches("(chain").count(), 4_000);
}

#[test]
fn an_ambiguous_rule_on_a_cycle_has_each_path_once() {
    let graph = Graph::from_edges((0..20).map(|vertex| (vertex, "b", (vertex + 1) % 20)));
    let index = g::many::index(&graph, [0]).unwrap();
    assert_eq!(Vec::from_iter(index.paths(0, 3).take(3).map(|path| path.edges().len())), [3, 23, 43]);
}

#[test]
fn paths_are_enumerated_lazily() {
    let graph = Graph::from_edges((0..200).flat_map(|vertex| [(vertex, "x", vertex + 1), (vertex, "y", vertex + 1)]));
    let index = g::words::index(&graph, [0]).unwrap();
    let paths: std::collections::BTreeSet<_> = index.paths(0, 200).take(50).map(|path| path.edges().to_vec()).collect();
    assert_eq!(paths.len(), 50);
}

#[test]
#[should_panic = "the tree of a path"]
fn value_rejects_the_tree_of_a_path() {
    let graph = build_textbook_graph();
    _ = g::s::value(&g::s::index(&graph, [0]).unwrap().paths(0, 1).next().unwrap().tree());
}

#[test]
fn petgraph_converts() {
    let mut stable_graph = petgraph::stable_graph::StableDiGraph::<(), &str>::new();
    let [removed, a, b, _isolated] = [(); 4].map(|()| stable_graph.add_node(()));
    stable_graph.add_edge(a, b, "w");
    stable_graph.remove_node(removed);
    assert_eq!(g::words::reachable(&Graph::from(&stable_graph), 0..9).unwrap(), [(1, 1), (1, 2), (2, 2), (3, 3)]);

    let bidirectional = Graph::from_edges([(0, "w", 1), (1, "w", 0)]);
    assert_eq!(
        Graph::from(&petgraph::graph::UnGraph::<(), String>::from_edges([(0, 1, "w".to_owned())])),
        bidirectional
    );
    assert_eq!(Graph::from(&petgraph::graphmap::UnGraphMap::<u32, &str>::from_edges([(0, 1, "w")])), bidirectional);
}

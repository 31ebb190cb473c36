//! The queries of the `paths` example, against the counts that CFPQ_Data publishes.

use boxwood::Graph;
use boxwood_tests::corpus::get_directory;
use example_paths::queries::queries::{alias, flow, next_generation, points_to, same_breadth, same_generation};

/// Parses lines of `from label to` or `from label to index`, and adds the reverse of each edge.
fn parse_graph(text: &str) -> Graph {
    Graph::from_indexed_edges(text.lines().flat_map(|line| {
        let fields = Vec::from_iter(line.split(' '));
        let [from, to, index] = [0, 2, 3].map(|column| fields.get(column).map_or(0, |field| field.parse().unwrap()));
        [(from, fields[1].to_owned(), index, to), (to, format!("{}_r", fields[1]), index, from)]
    }))
}

#[test]
#[ignore = "needs BOXWOOD_CORPUS"]
fn counts_equal_the_published_ones() {
    let read = |name: &str| std::fs::read_to_string(get_directory("BOXWOOD_CORPUS").join("graphs").join(name)).unwrap();
    let table = read("expected.tsv");
    assert!(table.lines().count() > 20);
    for row in table.lines().skip(1) {
        let [name, query, count] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let graph = parse_graph(&read(&format!("{name}.txt")));
        // The index of the one very large result is built from a few sources only.
        let sources = graph.vertices().take(if query == "geo" { 300 } else { usize::MAX });
        let (pairs, index) = match query {
            "g1" => {
                (same_generation::reachable(&graph, graph.vertices()), same_generation::index(&graph, sources.clone()))
            }
            "g2" => {
                (next_generation::reachable(&graph, graph.vertices()), next_generation::index(&graph, sources.clone()))
            }
            "geo" => (same_breadth::reachable(&graph, graph.vertices()), same_breadth::index(&graph, sources.clone())),
            "c_alias" => (alias::reachable(&graph, graph.vertices()), alias::index(&graph, sources.clone())),
            _ => panic!("{row}"),
        };
        let (pairs, last) = (pairs.unwrap(), sources.max().unwrap());
        assert_eq!(pairs.len().to_string(), count, "{row}");
        assert!(index.unwrap().pairs() == &pairs[..pairs.partition_point(|pair| pair.0 <= last)], "{row}");
    }
}

#[test]
#[ignore = "needs BOXWOOD_CORPUS"]
fn counts_with_indices_equal_the_published_ones() {
    let read =
        |name: &str| std::fs::read_to_string(get_directory("BOXWOOD_CORPUS").join("indexed").join(name)).unwrap();
    let [java, c] = ["lusearch.txt", "xz.txt"].map(|name| parse_graph(&read(name)));
    for (pairs, index, count) in [
        (points_to::reachable(&java, java.vertices()), points_to::index(&java, java.vertices()), 9_242),
        (flow::reachable(&c, c.vertices()), flow::index(&c, c.vertices()), 358_834),
    ] {
        let (pairs, index) = (pairs.unwrap(), index.unwrap());
        assert_eq!(pairs.len(), count);
        assert!(index.pairs() == pairs);
        for &(from, to) in pairs.iter().step_by(count / 500) {
            let path = index.paths(from, to).next().unwrap();
            assert_eq!(
                path.edges().iter().try_fold(from, |vertex, edge| (edge.0 == vertex).then_some(edge.2)),
                Some(to)
            );
            assert_eq!(path.tree().root().span(), 0..path.edges().len());
        }
    }
}

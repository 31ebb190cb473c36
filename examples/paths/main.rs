//! Runs context-free path queries on a small graph: `cargo run --example paths`. The command line runs them on a file:
//! `boxwood paths examples/paths/queries.rs FILE --rule flow`.

use boxwood::{Error, Graph, PathIndex};
use example_paths::queries::queries::{alias, flow, next_generation, points_to, same_breadth, same_generation};

/// Each edge as `(from, label, index, to)`. An index other than 0 is a field or a call site.
const EDGES: &[(&str, &str, u32, &str)] = &[
    ("shrub", "subClassOf", 0, "plant"),
    ("tree", "subClassOf", 0, "plant"),
    ("boxwood", "subClassOf", 0, "shrub"),
    ("boxwood", "subClassOf", 0, "tree"),
    ("oak", "subClassOf", 0, "tree"),
    ("p", "d", 0, "*p"),
    ("q", "d", 0, "*q"),
    ("p", "a", 0, "q"),
    ("box", "alloc", 0, "new_Box"),
    ("item", "alloc", 0, "new_Item"),
    ("box", "store", 1, "item"),
    ("taken", "load", 1, "box"),
    ("other", "load", 2, "box"),
    ("argument", "call", 1, "parameter"),
    ("parameter", "ret", 1, "result"),
    ("parameter", "ret", 2, "elsewhere"),
];

/// The number of paths that are printed for each query.
const WITNESS_COUNT: usize = 3;

type Pairs = Vec<(u32, u32)>;

struct Query {
    name: &'static str,
    pairs: fn(&Graph) -> Result<Pairs, Error>,
    index: fn(&Graph, u32) -> Result<PathIndex<'_>, Error>,
}

macro_rules! queries {
    ($($rule:ident),*) => {[$(Query {
        name: stringify!($rule),
        pairs: |graph| $rule::reachable(graph, graph.vertices()),
        index: |graph, source| $rule::index(graph, [source]),
    }),*]};
}

fn main() -> Result<(), Error> {
    let mut names = Vec::from_iter(EDGES.iter().flat_map(|&(from, _, _, to)| [from, to]));
    names.sort_unstable();
    names.dedup();
    let graph = Graph::from_indexed_edges(EDGES.iter().flat_map(|&(from, label, index, to)| {
        let [from, to] = [from, to].map(|name| names.partition_point(|&other| other < name) as u32);
        [(from, label.to_owned(), index, to), (to, format!("{label}_r"), index, from)]
    }));
    let queries = queries![same_generation, next_generation, same_breadth, alias, points_to, flow];
    queries.iter().try_for_each(|query| print_results(query, &graph, &names))
}

fn print_results(query: &Query, graph: &Graph, names: &[&str]) -> Result<(), Error> {
    let pairs = (query.pairs)(graph)?;
    println!("{}: {} pairs", query.name, pairs.len());
    // An index keeps every path, so it is made only for the sources that are shown.
    for &(from, to) in pairs.iter().filter(|(from, to)| from != to).take(WITNESS_COUNT) {
        if let Some(path) = (query.index)(graph, from)?.paths(from, to).next() {
            let steps = path.edges().iter().zip(path.indices()).map(|(&(_, label, to), index)| {
                let index = if *index > 0 { format!("[{index}]") } else { String::new() };
                format!(" -{label}{index}-> {}", names[to as usize])
            });
            println!("  {}{}", names[from as usize], steps.collect::<String>());
        }
    }
    Ok(())
}

//! The value-flow query on the graph of a large generated program.

use crate::Outcome;
use crate::benchmark::{self, Benchmark};
use crate::grammars::paths::flow;
use crate::random::Random;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use boxwood::{Error, ErrorKind, Graph};
use std::cell::Cell;
use std::collections::HashSet;
use values::graph::Edge;

const ONE: &str = "one source";
const BATCHES: &str = "all sources, in batches";
const ALL: &str = "all sources";

const EDGES_PER_CALL: usize = 100;
const EDGES_PER_FUNCTION: usize = 200;
const BLOCKS_PER_FUNCTION: usize = 10;
const BLOCK_LEN: u32 = 16;
const BATCH_LEN: usize = 65_536;

struct Case {
    name: &'static str,
    edges: usize,
    /// The edges that skip values lead anywhere. Most vertices then reach most others, and no memory holds the answer.
    is_tangled: bool,
}

const CASES: [Case; 3] = [
    Case { name: "100,000 edges", edges: 100_000, is_tangled: false },
    Case { name: "10 million edges", edges: 10_000_000, is_tangled: false },
    Case { name: "10 million, tangled", edges: 10_000_000, is_tangled: true },
];

/// A function is some blocks, and in a block each value flows to the next, directly or through a call. A call goes
/// through the first block of its function, and has an index of its own. A few functions take many of the calls, as a
/// library's do. The other edges skip values in their block.
fn generate_program(case: &Case) -> Vec<Edge<'static>> {
    let (random, functions) = (&mut Random(1), case.edges / EDGES_PER_FUNCTION);
    let first_vertex = |function: usize| (function * BLOCKS_PER_FUNCTION) as u32 * BLOCK_LEN;
    let (vertices, mut edges, mut sites) = (first_vertex(functions), Vec::with_capacity(case.edges), HashSet::new());
    let values_after = |vertex: u32| BLOCK_LEN - 1 - vertex % BLOCK_LEN;
    while sites.len() < case.edges / EDGES_PER_CALL {
        let (from, index) = (random.below(vertices as usize) as u32, sites.len() as u32);
        if values_after(from) > 0 && sites.insert(from) {
            let entry = first_vertex(random.below(functions).pow(3) / functions.pow(2));
            edges.extend([(from, "call", index, entry), (entry + BLOCK_LEN - 1, "ret", index, from + 1)]);
        }
    }
    let direct = (0..vertices).filter(|from| values_after(*from) > 0 && !sites.contains(from));
    edges.extend(direct.map(|from| (from, "a", 0, from + 1)));
    let mut starts = (0..vertices).filter(|&from| values_after(from) > 1).cycle();
    while let Some(from) = starts.nth(random.below(4)).filter(|_| edges.len() < case.edges) {
        let near = from + random.within(2..=values_after(from) as usize) as u32;
        edges.push((from, "a", 0, if case.is_tangled { random.below(vertices as usize) as u32 } else { near }));
    }
    edges
}

fn count_pairs(graph: &Graph, sources: impl IntoIterator<Item = u32>) -> Result<usize, Error> {
    Ok(flow::s::reachable(graph, sources)?.len())
}

fn count_in_batches(graph: &Graph) -> Result<usize, Error> {
    let sources: Vec<u32> = graph.vertices().collect();
    sources.chunks(BATCH_LEN).map(|batch| count_pairs(graph, batch.iter().copied())).sum()
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (mut rows, mut peaks) = (Vec::new(), Vec::new());
    for case in CASES.iter().filter(|case| settings.selects_input(case.name)) {
        let edges = generate_program(case);
        let (graph, source) = (&Graph::from_indexed_edges(&edges), edges[0].0);
        let counts @ [one, batches, all] = &[(); 3].map(|()| Cell::new(None));
        let keep = |cell: &Cell<_>, count: Result<usize, Error>| {
            cell.set(count.ok());
            cell.get().is_some()
        };
        let mut benchmark = Benchmark::new(case.name);
        if case.is_tangled {
            benchmark.add(
                ALL,
                || count_pairs(graph, graph.vertices()),
                |it| it.is_err_and(|it| it.kind() == ErrorKind::Limit),
            );
        } else {
            benchmark.add(ONE, || count_pairs(graph, [source]), |count| keep(one, count));
            benchmark.add(BATCHES, || count_in_batches(graph), |count| keep(batches, count));
            let agrees = |count| keep(all, count) && batches.get().is_none_or(|count| all.get() == Some(count));
            benchmark.add(ALL, || count_pairs(graph, graph.vertices()), agrees);
        }
        let (memory, times) = (benchmark.resident("graphs", settings)?, benchmark.run(settings)?);
        if !case.is_tangled {
            let construction_time =
                report::seconds(benchmark::time(|| Graph::from_indexed_edges(&edges)).as_secs_f64());
            rows.push(vec![
                format!("{}: making the `Graph`", case.name),
                String::new(),
                construction_time,
                String::new(),
            ]);
        }
        for (implementation, count) in [ONE, BATCHES, ALL].into_iter().zip(counts) {
            rows.extend(times.of(implementation).map(|time| {
                vec![
                    format!("{}: {implementation}", case.name),
                    count.get().map_or("`Limit`".to_owned(), |pairs| pairs.to_string()),
                    report::seconds(time),
                    report::cell(memory.of(implementation), report::bytes),
                ]
            }));
        }
        peaks.extend(memory.of(ALL).map(|bytes| bytes / 1e9));
    }
    report.table(&["Generated program", "Pairs", "Time", "Resident"], rows);
    report.target("Programs from all sources: memory in GB", peaks.into_iter().reduce(f64::max), Bound::AtMost(4.0));
    Ok(())
}

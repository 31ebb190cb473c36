//! Path queries from all vertices, beside Datalog; then witnesses, and a very large graph.

mod program;
mod witnesses;

use super::implementations::{GLL, worst};
use crate::Outcome;
use crate::benchmark::{Benchmark, Measurements};
use crate::grammars::paths::{c_alias, flow, g1, g2, geo, points_to};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use boxwood::Graph;
use std::path::{Path, PathBuf};
use values::graph::{Edge, Query};

pub const DATA: &str = "BOXWOOD_CORPUS";

const ASCENT: &str = "ascent";
const LARGEST: &str = "enzyme, geo";
const VALUE_FLOW: &str = "xz, flow";

/// The graphs with indices, as rows of `expected.tsv`. No count is published for sunflow.
const INDEXED: [[&str; 3]; 3] =
    [["lusearch", "points_to", "9242"], ["sunflow", "points_to", ""], ["xz", "flow", "358834"]];

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    run_collection(settings, report)?;
    witnesses::run(settings, report)?;
    program::run(settings, report)
}

fn run_collection(settings: &Settings, report: &mut Report) -> Outcome {
    let directory = PathBuf::from(std::env::var(DATA)?);
    let (table, mut cases) = (read(&directory.join("graphs/expected.tsv"))?, Vec::new());
    for line in table.lines().skip(1) {
        cases.push(("graphs", split_fields(line).ok_or_else(|| format!("bad line in expected.tsv: {line}"))?));
    }
    cases.extend(INDEXED.map(|case| ("indexed", case)));
    let (mut results, mut rows) = (Vec::new(), Vec::new());
    for (subdirectory, [graph, query, published]) in cases {
        let name = format!("{graph}, {query}");
        if !settings.selects_input(&name) {
            continue;
        }
        let query = Query::named(query).ok_or_else(|| format!("unknown query in expected.tsv: {query}"))?;
        let text = read(&directory.join(format!("{subdirectory}/{graph}.txt")))?;
        let edges = text.lines().map(|line| parse_edge(line).ok_or_else(|| format!("bad line in {graph}.txt: {line}")));
        let published = (!published.is_empty()).then(|| published.parse()).transpose()?;
        let (pairs, memory, times) =
            measure(&name, &edges.collect::<Result<Vec<_>, _>>()?, query, published, settings)?;
        rows.push(vec![
            name.clone(),
            pairs.to_string(),
            report::cell(times.of(GLL), report::seconds),
            report::relative_time(&times, ASCENT, GLL),
            report::cell(memory.of(GLL), report::bytes),
            report::cell(memory.of(ASCENT), report::bytes),
        ]);
        if name == LARGEST {
            report.target(format!("ascent / Boxwood on {name}"), times.ratio(ASCENT, GLL), Bound::AtLeast(5.0));
            report.target("Boxwood's memory there, in MB", memory.of(GLL).map(|it| it / 1e6), Bound::AtMost(250.0));
        } else if name == VALUE_FLOW {
            report.target(format!("ascent / Boxwood on {name}"), times.ratio(ASCENT, GLL), Bound::AtLeast(4.0));
        }
        results.push(times);
    }
    let header = ["Graph, query", "Pairs", "Boxwood", "ascent, relative", "Boxwood, resident", "ascent, resident"];
    report.table(&header, rows);
    report.target("Boxwood / ascent", worst(&results, |benchmark| benchmark.ratio(GLL, ASCENT)), Bound::AtMost(1.0));
    Ok(())
}

/// Runs `query` from all vertices. Returns the number of pairs, the resident memory and the times.
fn measure(
    name: &str,
    edges: &[Edge],
    query: Query,
    published: Option<usize>,
    settings: &Settings,
) -> Outcome<(usize, Measurements, Measurements)> {
    let both_ways = |&(from, label, index, to): &Edge| {
        [(from, label.to_owned(), index, to), (to, format!("{label}_r"), index, from)]
    };
    let graph = Graph::from_indexed_edges(edges.iter().flat_map(both_ways));
    let reachable = || match query {
        Query::G1 => g1::s::reachable(&graph, graph.vertices()),
        Query::G2 => g2::s::reachable(&graph, graph.vertices()),
        Query::Geo => geo::s::reachable(&graph, graph.vertices()),
        Query::CAlias => c_alias::s::reachable(&graph, graph.vertices()),
        Query::PointsTo => points_to::s::reachable(&graph, graph.vertices()),
        Query::Flow => flow::s::reachable(&graph, graph.vertices()),
    };
    #[cfg(feature = "peers")]
    let facts = peers::ascent::Facts::new(edges.iter().copied());
    let mut benchmark = Benchmark::new(name);
    benchmark.add(GLL, reachable, |found| found.is_ok_and(|found| published.is_none_or(|pairs| found.len() == pairs)));
    #[cfg(feature = "peers")]
    benchmark.add(
        ASCENT,
        || facts.reachable(query),
        |mut found| {
            found.sort_unstable();
            reachable().is_ok_and(|expected| found == expected)
        },
    );
    let (memory, times) = (benchmark.resident("graphs", settings)?, benchmark.run(settings)?);
    Ok((reachable()?.len(), memory, times))
}

fn read(path: &Path) -> Outcome<String> {
    Ok(std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?)
}

fn split_fields<const N: usize>(line: &str) -> Option<[&str; N]> {
    line.split_whitespace().collect::<Vec<_>>().try_into().ok()
}

fn parse_edge(line: &str) -> Option<Edge<'_>> {
    let [from, label, to, index] =
        split_fields(line).or_else(|| split_fields(line).map(|[from, label, to]| [from, label, to, "0"]))?;
    Some((from.parse().ok()?, label, index.parse().ok()?, to.parse().ok()?))
}

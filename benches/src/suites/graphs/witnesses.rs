//! `index`, and the first paths of one pair, where the forest is deep and where it is dense.

use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::grammars::paths::witnesses::{ambiguous, chain};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use boxwood::{Error, Graph, PathIndex};

const INDEX: &str = "index";
const FIRST: &str = "first path";
const TWO: &str = "first two paths";

struct Case {
    name: &'static str,
    index: fn(&Graph) -> Result<PathIndex<'_>, Error>,
    edges: u32,
    is_cycle: bool,
}

const CASES: [Case; 3] = [
    Case { name: "Right recursion, chain", index: |it| chain::index(it, [0]), edges: 10_000, is_cycle: false },
    Case { name: "Right recursion, chain", index: |it| chain::index(it, [0]), edges: 100_000, is_cycle: false },
    Case { name: "Ambiguous, cycle", index: |it| ambiguous::index(it, [0]), edges: 100, is_cycle: true },
];

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (mut rows, mut ratios) = (Vec::new(), Vec::new());
    for Case { name, index, edges, is_cycle } in CASES {
        let name = format!("{name} of {edges}");
        if !settings.selects_input(&name) {
            continue;
        }
        let vertices = edges + u32::from(!is_cycle);
        let graph = &Graph::from_edges((0..edges).map(|at| (at, "b", (at + 1) % vertices)));
        let (built, len) = (&index(graph)?, edges as usize);
        let lengths = |count| Vec::from_iter(built.paths(0, edges % vertices).take(count).map(|it| it.edges().len()));
        let mut benchmark = Benchmark::new(&name);
        benchmark.add(INDEX, || index(graph), |found| found.is_ok_and(|found| found.pairs().len() == len));
        benchmark.add(FIRST, || lengths(1), |found| found == [len]);
        if is_cycle {
            benchmark.add(TWO, || lengths(2), |found| found == [len, 2 * len]);
        }
        let times = benchmark.run(settings)?;
        ratios.extend(times.ratio(FIRST, INDEX));
        rows.push(
            [name]
                .into_iter()
                .chain([INDEX, FIRST, TWO].map(|it| report::cell(times.of(it), report::seconds)))
                .collect(),
        );
    }
    report.table(&["From one source", "`index`", "First path", "First two paths"], rows);
    report.target("First path / `index`", ratios.into_iter().reduce(f64::max), Bound::AtMost(1.0));
    Ok(())
}

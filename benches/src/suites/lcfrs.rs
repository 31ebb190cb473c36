//! The LCFRS engine beside the chart parser of the tests.

#[path = "../../../tests/src/oracle/lcfrs.rs"]
#[allow(dead_code, reason = "only the tests ask for trees")]
mod chart;

use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::grammars::lcfrs::{copy, three};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use chart::{Clause, Derivations, HeadSymbol, LcfrsChart};

const DRIVER: &str = "Boxwood lcfrs";
const CHART: &str = "chart";

const TOKENS: [usize; 3] = [30, 300, 3000];

struct Case {
    name: &'static str,
    parse: fn(&str) -> Result<usize, boxwood::Error>,
    is_left: bool,
    /// For each pair of clauses, the letter that they add to each component.
    steps: &'static [&'static [u8]],
}

const THREE: &[&[u8]] = &[b"abc"];
const COPY: &[&[u8]] = &[b"aa", b"bb"];

const CASES: [Case; 4] = [
    Case { name: "aⁿbⁿcⁿ, right", parse: |text| three::right(text), is_left: false, steps: THREE },
    Case { name: "aⁿbⁿcⁿ, left", parse: |text| three::left(text), is_left: true, steps: THREE },
    Case { name: "Copy, right", parse: |text| copy::right(text), is_left: false, steps: COPY },
    Case { name: "Copy, left", parse: |text| copy::left(text), is_left: true, steps: COPY },
];

impl Case {
    fn width(&self) -> usize {
        self.steps[0].len()
    }

    /// The same grammar, for the chart.
    fn clauses(&self) -> Vec<Clause> {
        let clause = |rule, head, daughters| Clause { rule, head, daughters, preference: 0 };
        let mut clauses =
            vec![clause(0, vec![(0..self.width()).map(|at| HeadSymbol::Variable(0, at)).collect()], vec![1])];
        for letters in self.steps {
            let grown = letters.iter().enumerate().map(|(at, &letter)| match self.is_left {
                true => vec![HeadSymbol::Variable(0, at), HeadSymbol::Terminal(letter)],
                false => vec![HeadSymbol::Terminal(letter), HeadSymbol::Variable(0, at)],
            });
            clauses.push(clause(1, grown.collect(), vec![1]));
            clauses.push(clause(
                1,
                letters.iter().map(|&letter| vec![HeadSymbol::Terminal(letter)]).collect(),
                Vec::new(),
            ));
        }
        clauses
    }

    /// The steps follow the Thue–Morse sequence, which has no period.
    fn text(&self, tokens: usize) -> String {
        let steps = (0..tokens / self.width()).map(|at| self.steps[at.count_ones() as usize % self.steps.len()]);
        (0..self.width()).flat_map(|component| steps.clone().map(move |step| step[component] as char)).collect()
    }
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut rows = Vec::new();
    for case in &CASES {
        let (clauses, mut results) = (&case.clauses(), Vec::new());
        for tokens in TOKENS {
            let text = &case.text(tokens);
            let mut benchmark = Benchmark::new(format!("{}, {tokens} tokens", case.name));
            benchmark.add(DRIVER, || (case.parse)(text), |steps| steps.ok() == Some(tokens / case.width()));
            // With three components, the chart would need hundreds of millions of items.
            if tokens <= 300 || case.width() < 3 {
                benchmark.add(
                    CHART,
                    || LcfrsChart::new(clauses, text).count(),
                    |count| count == Derivations::Finite(1),
                );
            }
            results.push(benchmark.run(settings)?);
        }
        for name in [DRIVER, CHART] {
            let times: Vec<f64> = results.iter().filter_map(|benchmark| benchmark.of(name)).collect();
            let exponent = times.last_chunk().map(|[short, long]| (long / short).log10());
            let mut row = vec![format!("{}: {name}", case.name)];
            row.extend(results.iter().map(|benchmark| report::cell(benchmark.of(name), report::seconds)));
            row.push(report::cell(exponent, report::figure));
            rows.extend((!times.is_empty()).then_some(row));
        }
        if case.steps == THREE {
            report.target(format!("{}: seconds on 3000 tokens", case.name), results[2].of(DRIVER), Bound::Below(1.0));
            let ratio = results[1].ratio(CHART, DRIVER);
            report.target(format!("{}: chart / Boxwood on 300 tokens", case.name), ratio, Bound::AtLeast(10.0));
        } else {
            let ratio = results[2].ratio(DRIVER, CHART);
            report.target(format!("{}: Boxwood / chart on 3000 tokens", case.name), ratio, Bound::AtMost(10.0));
        }
    }
    report.table(&["Grammar and parser", "30 tokens", "300 tokens", "3000 tokens", "Exponent"], rows);
    Ok(())
}

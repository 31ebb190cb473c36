//! How time and memory grow when the input is ten times as long.

use super::ambiguous::trees;
use crate::benchmark::Benchmark;
use crate::grammars::growth::{left, operators, right};
use crate::grammars::{ambiguous, json};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, inputs, memory};
use boxwood::{Count, Error, Forest};
use values::json::Value;

const LR: &str = "lr";
const TABLE: &str = "lr, table";
const GLL: &str = "gll";
const FOREST: &str = "gll, forest";
const EARLEY: &str = "earley";
const TOP_DOWN: &str = "top_down";

const JSON: &str = "JSON, small objects";
const NESTED: &str = "JSON, nested arrays";
const LEFT: &str = "Left recursion";
const RIGHT: &str = "Right recursion";
const OPERATORS: &str = "Precedence";
const AMBIGUOUS: &str = "`S → SSS \\| SS \\| b`";

/// The length of the shorter input of the grammars that count. All sizes here are modest because the allocator maps
/// a block of over 32 MB afresh each time, so that only the longer input would pay for page faults.
const TOKENS: usize = 10_000;

type Engines<'a, T> = [(&'static str, fn(&'a str) -> Result<T, Error>)];

/// Each pair is for the shorter input and the longer one.
struct Row {
    grammar: &'static str,
    engine: &'static str,
    tokens: [usize; 2],
    seconds: [f64; 2],
    heap: [f64; 2],
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let mut rows = Rows { settings, rows: Vec::new() };
    rows.add_json()?;

    let is_whole = |text: &str, count: usize| count == text.len();
    let letters = [TOKENS, 10 * TOKENS].map(|tokens| "a".repeat(tokens));
    let engines: &Engines<_> = &[(LR, left::lr::count), (GLL, left::gll::count), (EARLEY, left::earley::count)];
    rows.add(LEFT, &letters, str::len, engines, is_whole)?;
    rows.add(LEFT, &letters, str::len, &[(FOREST, left::gll::count::forest)], has_one_tree)?;
    let engines: &Engines<_> = &[
        (LR, right::lr::count),
        (GLL, right::gll::count),
        (EARLEY, right::earley::count),
        (TOP_DOWN, right::top_down::count),
    ];
    rows.add(RIGHT, &letters, str::len, engines, is_whole)?;
    rows.add(RIGHT, &letters, str::len, &[(FOREST, right::gll::count::forest)], has_one_tree)?;

    // A regular pattern, as the branch predictor would learn a random one for the shorter input only.
    let expressions = [TOKENS, 10 * TOKENS].map(|tokens| "a+a*a^a^a*".repeat(tokens / 10) + "a");
    let engines: &Engines<_> =
        &[(LR, operators::lr::count), (GLL, operators::gll::count), (EARLEY, operators::earley::count)];
    rows.add(OPERATORS, &expressions, str::len, engines, is_whole)?;
    rows.add(OPERATORS, &expressions, str::len, &[(FOREST, operators::gll::count::forest)], has_one_tree)?;

    let letters = [20, 200].map(|tokens| "b".repeat(tokens));
    let engines: &Engines<_> = &[(GLL, ambiguous::gll::s::forest), (EARLEY, ambiguous::earley::s::forest)];
    rows.add(AMBIGUOUS, &letters, str::len, engines, |text, forest| forest.count() == trees(text.len()))?;

    tabulate(&rows.rows, report);
    Ok(())
}

struct Rows<'a> {
    settings: &'a Settings,
    rows: Vec<Row>,
}

impl Rows<'_> {
    fn add_json(&mut self) -> Outcome {
        let flat = [100_000, 1_000_000].map(inputs::json_objects);
        let nested = [100, 1000].map(|depth| "[".repeat(depth) + &"]".repeat(depth));
        let is_correct = |text, value| baselines::hand::json(text) == Some(value);
        let engines: &Engines<_> = &[
            (LR, json::direct::value),
            (TABLE, json::table::value),
            (GLL, json::gll::value),
            (EARLEY, json::earley::value),
            (TOP_DOWN, json::top_down::value),
        ];
        self.add(JSON, &flat, json_tokens, engines, is_correct)?;
        self.add(JSON, &flat, json_tokens, &[(FOREST, json::gll::value::forest)], has_one_tree)?;
        self.add(NESTED, &nested, str::len, &engines[..2], is_correct)
    }

    fn add<'a, T>(
        &mut self,
        grammar: &'static str,
        texts: &'a [String; 2],
        count_tokens: fn(&str) -> usize,
        engines: &Engines<'a, T>,
        is_correct: impl Fn(&'a str, T) -> bool + Copy,
    ) -> Outcome {
        let name = |engine, text: &str| format!("{engine} on {} bytes", text.len());
        let mut benchmark = Benchmark::new(grammar);
        for &(engine, parse) in engines {
            for text in texts {
                let is_correct = move |result: Result<T, _>| result.is_ok_and(|value| is_correct(text, value));
                benchmark.add(&name(engine, text), move || parse(text), is_correct);
            }
        }
        let (times, texts) = (benchmark.run(self.settings)?, texts.each_ref().map(String::as_str));
        for &(engine, parse) in engines {
            let [Some(short), Some(long)] = texts.map(|text| times.of(&name(engine, text))) else { continue };
            // A forest is the engine's own memory, and not a value of the user's.
            let is_forest = engine == FOREST || grammar == AMBIGUOUS;
            let heap = texts.map(|text| memory::heap(|| parse(text)));
            let heap = heap.map(|heap| (heap.peak - if is_forest { 0 } else { heap.live }) as f64);
            self.rows.push(Row { grammar, engine, tokens: texts.map(count_tokens), seconds: [short, long], heap });
        }
        Ok(())
    }
}

fn has_one_tree(_text: &str, forest: Forest) -> bool {
    forest.count() == Count::Finite(1)
}

fn json_tokens(text: &str) -> usize {
    fn count(value: &Value) -> usize {
        // Brackets and commas are one more than the items, and at least two.
        match value {
            Value::Array(values) => values.len().max(1) + 1 + values.iter().map(count).sum::<usize>(),
            Value::Object(members) => {
                members.len().max(1) + 1 + members.iter().map(|it| 2 + count(&it.1)).sum::<usize>()
            }
            _ => 1,
        }
    }
    baselines::hand::json(text).map_or(0, |value| count(&value))
}

impl Row {
    fn exponent(&self) -> f64 {
        (self.seconds[1] / self.seconds[0]).log(self.tokens[1] as f64 / self.tokens[0] as f64)
    }

    fn bytes_per_token(&self) -> f64 {
        self.heap[1] / self.tokens[1] as f64
    }
}

fn tabulate(rows: &[Row], report: &mut Report) {
    let cells = |row: &Row| {
        vec![
            format!("{}: {}", row.grammar, row.engine),
            row.tokens.map(|tokens| tokens.to_string()).join(" → "),
            row.seconds.map(report::seconds).join(" → "),
            report::figure(row.exponent()),
            row.heap.map(report::bytes).join(" → "),
            report::figure(row.bytes_per_token()),
        ]
    };
    let header = ["Grammar and engine", "Tokens", "Time", "Exponent", "Heap", "Bytes a token"];
    report.table(&header, rows.iter().map(cells).collect());

    let worst = |predicate: &dyn Fn(&Row) -> bool, figure: fn(&Row) -> f64| {
        rows.iter().filter(|row| predicate(row)).map(figure).reduce(f64::max)
    };
    for engine in [GLL, EARLEY] {
        let linear = worst(&|row| row.engine.starts_with(engine) && row.grammar != AMBIGUOUS, Row::exponent);
        report.target(format!("{engine}: exponent on LR grammars"), linear, Bound::AtMost(1.2));
        let cubic = worst(&|row| row.engine.starts_with(engine) && row.grammar == AMBIGUOUS, Row::exponent);
        report.target(format!("{engine}: exponent in the worst case"), cubic, Bound::AtMost(3.2));
    }
    let bytes = worst(&|row| row.engine.starts_with(GLL) && row.grammar == JSON, Row::bytes_per_token);
    report.target("gll: bytes a token on JSON", bytes, Bound::AtMost(100.0));
    let is_flat = |row: &Row| [LR, TABLE].contains(&row.engine) && [JSON, LEFT].contains(&row.grammar);
    let rise = worst(&is_flat, |row| (row.heap[1] - row.heap[0]).max(0.0) / 1e3);
    report.target("lr: rise of the heap without more nesting, in kB", rise, Bound::AtMost(1.0));
}

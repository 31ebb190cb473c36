//! How the time of a document grows when a text full of errors is ten times as long.

use crate::Outcome;
use crate::benchmark::Benchmark;
use crate::grammars::lua::{gll, lr};
use crate::random::Random;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;

boxwood::grammar! {
    #[lossless]
    #[limits(depth = 10_000_000)]
    mod deep;
    skip r"\s+";
    pub nested = "(" nested* ")";
    // Right recursion keeps every line on the stack.
    pub lines = "x" "=" "y" lines | "end";
}

struct Case {
    name: &'static str,
    /// The length of the longer text, in bytes.
    len: usize,
    /// Returns a text of about the given length.
    text: fn(usize) -> String,
    errors: fn(&str) -> usize,
}

fn random_bytes(len: usize) -> String {
    let random = &mut Random(1);
    String::from_utf8_lossy(&Vec::from_iter((0..len / 2).map(|_| random.below(256) as u8))).into_owned()
}

fn invalid_lines(len: usize) -> String {
    let lines = [
        "local x = y + = 1\n",
        "print(x, a b, c)\n",
        "if x == 1 y = 2 end\n",
        "local t = {1, 2, 3\n",
        "local u = f('a' .. )\n",
        "local s = 'open\n",
    ];
    let random = &mut Random(1);
    (0..len / 19).map(|_| random.pick(&lines)).collect()
}

const CASES: [Case; 6] = [
    Case {
        name: "Lua, random bytes",
        len: 1_000_000,
        text: random_bytes,
        errors: |text| lr::chunk::document(text).errors().len(),
    },
    Case {
        name: "Lua, an error on every line",
        len: 300_000,
        text: invalid_lines,
        errors: |text| lr::chunk::document(text).errors().len(),
    },
    Case {
        name: "The same under gll",
        len: 300_000,
        text: invalid_lines,
        errors: |text| gll::chunk::document(text).errors().len(),
    },
    Case {
        name: "Lua, openers",
        len: 1_000_000,
        text: |len| "(".repeat(len),
        errors: |text| lr::chunk::document(text).errors().len(),
    },
    Case {
        name: "Openers, with no limit on depth",
        len: 1_000_000,
        text: |len| "(".repeat(len),
        errors: |text| deep::nested::document(text).errors().len(),
    },
    Case {
        name: "Right recursion, an error on every line",
        len: 300_000,
        text: |len| "x = y x = y x y\n".repeat(len / 16),
        errors: |text| deep::lines::document(text).errors().len(),
    },
];

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (mut rows, mut worst) = (Vec::new(), None::<f64>);
    for case in &CASES {
        let (texts, mut benchmark) = ([case.len / 10, case.len].map(case.text), Benchmark::new(case.name));
        for (name, text) in ["short", "long"].into_iter().zip(&texts) {
            benchmark.add(name, move || (case.errors)(text), |errors| errors > 0);
        }
        let times = benchmark.run(settings)?;
        let Some(growth) = times.ratio("long", "short") else { continue };
        worst = Some(worst.map_or(growth, |worst| worst.max(growth)));
        let [short, long] = ["short", "long"].map(|name| report::cell(times.of(name), report::seconds));
        rows.push(vec![
            case.name.to_owned(),
            report::bytes(texts[1].len() as f64),
            (case.errors)(&texts[1]).to_string(),
            short,
            long,
            report::figure(growth),
        ]);
    }
    report.table(&["Text", "Size", "Errors", "A tenth of it", "All of it", "Growth"], rows);
    report.target("The worst growth", worst, Bound::AtMost(15.0));
    Ok(())
}

//! A grammar with conflicts under `gll`, beside an LR grammar for the same language.

use super::implementations::{DIRECT, GLL};
use crate::benchmark::{Benchmark, Measurements};
use crate::grammars::conflicts::{covering, natural};
use crate::random::Random;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, inputs};

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let results = [
        measure("no line", |_| false, settings)?,
        measure("one line in twenty", |random| random.one_in(20), settings)?,
        measure("every line", |_| true, settings)?,
    ];
    report.times(&results, DIRECT);
    for benchmark in &results[..2] {
        report.target(
            format!("gll / direct, with conflicts on {}", benchmark.input),
            benchmark.ratio(GLL, DIRECT),
            Bound::AtMost(3.0),
        );
    }
    Ok(())
}

fn measure(name: &str, has_conflict: fn(&mut Random) -> bool, settings: &Settings) -> Outcome<Measurements> {
    // In a plain statement an operator follows the first operand in brackets, so one token of lookahead decides.
    let line = |random: &mut Random| {
        if has_conflict(random) { generate_conflicting_statement(random) } else { inputs::statement(random) }
    };
    let text = inputs::fill(inputs::SIZE, "\n", line);
    let expected = covering::lines(&text)?;
    let is_correct =
        |lines: Result<Vec<_>, _>| lines.is_ok_and(|it| it == expected && it.len() == text.lines().count());
    let mut benchmark = Benchmark::new(name);
    benchmark.add(DIRECT, || covering::lines(&text), is_correct);
    benchmark.add(GLL, || natural::lines(&text), is_correct);
    benchmark.run(settings)
}

fn generate_conflicting_statement(random: &mut Random) -> String {
    let (name, names) = (random.word(1..=8), random.list(1..=4, ", ", |random| random.word(1..=8)));
    let value = inputs::expression(random, 3);
    if random.one_in(2) { format!("{name} = ({names}) => {value};") } else { format!("{name} = ({names}, {value});") }
}

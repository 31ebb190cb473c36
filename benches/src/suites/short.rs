//! One expression of 20 bytes, where set-up is most of the cost.

use super::implementations::*;
use crate::benchmark::Benchmark;
use crate::grammars::arithmetic as boxwood;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, memory};
use std::hint::black_box;
use values::arithmetic::Expr;

const TEXT: &str = "2 * (width + 14) - x";
const _: () = assert!(TEXT.len() == 20);

/// One parse is too quick for the clock.
const REPEATS: u32 = 2000;

const PARSERS: &[(&str, Parse<'static, Expr<'static>>)] = &[
    (HAND, baselines::hand::expression),
    (DIRECT, |text| boxwood::direct::expression(text).ok()),
    (TABLE, |text| boxwood::table::expression(text).ok()),
    (GLL, |text| boxwood::gll::expression(text).ok()),
];

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let expected: Expr = baselines::hand::expression(TEXT).ok_or("the input is not an expression")?;
    let mut benchmark = Benchmark::new(format!("`{TEXT}`"));
    let parsers = [PARSERS, &expression_peers()].concat();
    for &(name, parse) in &parsers {
        let repeat = move || (0..REPEATS).map(|_| black_box(parse(black_box(TEXT)))).reduce(|_, last| last).flatten();
        benchmark.add(name, repeat, |value| value.as_ref() == Some(&expected));
    }
    let mut times = benchmark.run(settings)?;
    times.figures.iter_mut().for_each(|(_, time)| *time /= f64::from(REPEATS));

    // The hand-written parser allocates the value and nothing else.
    let value = memory::heap(|| baselines::hand::expression::<Expr>(TEXT));
    let mut rows = Vec::new();
    for &(name, parse) in parsers.iter().filter(|(name, _)| times.of(name).is_some()) {
        let heap = memory::heap(|| parse(TEXT));
        let (allocations, bytes) = (heap.allocations - value.allocations, (heap.peak - value.peak) as f64);
        let time = report::relative_time(&times, name, HAND);
        rows.push(vec![name.to_owned(), time, allocations.to_string(), report::bytes(bytes)]);
        if name == DIRECT {
            report.target("direct: allocations beyond the value", Some(allocations as f64), Bound::AtMost(4.0));
        }
    }
    report.table(&[&times.input, "Time relative to hand-written", "Allocations beyond the value", "Their peak"], rows);
    Ok(())
}

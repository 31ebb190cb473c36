//! Build times, with the macro unoptimised, as users get it.

mod edit;
mod json;
mod large;
mod scratch;
mod sql;

use crate::Outcome;
use crate::benchmark::Measurements;
use crate::report::{self, Report};
use crate::settings::Settings;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    json::run(settings, report)?;
    edit::run(settings, report)?;
    large::run(settings, report)
}

fn tabulate(times: &Measurements, baseline: &str, report: &mut Report) {
    let row = |(name, _): &(String, f64)| vec![name.clone(), report::relative_time(times, name, baseline)];
    report.table(&[&times.input, &format!("Time relative to {baseline}")], times.figures.iter().map(row).collect());
}

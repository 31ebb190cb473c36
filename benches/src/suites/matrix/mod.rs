//! Every function on every language example, at three sizes, on valid and damaged text.

mod functions;
mod inputs;
mod languages;

use crate::Outcome;
use crate::benchmark::{Benchmark, Measurements};
use crate::report::{self, Report};
use crate::settings::Settings;
use functions::{PEER, PLAIN};
use inputs::{Damage, damage_text, select_units};
use languages::{LANGUAGES, Language};

const SIZES: [(&str, usize); 3] = [("100 B", 100), ("10 kB", 10_000), ("5 MB", 5_000_000)];
const DAMAGES: [(&str, Damage); 3] =
    [("valid", Damage::None), ("one error", Damage::OneError), ("dense errors", Damage::DenseErrors)];
/// The matrix has so many cells that each gets only this share of the usual time.
const BUDGET_DIVISOR: u32 = 8;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let (mut names, mut results) = (Vec::new(), Vec::new());
    for load_language in LANGUAGES {
        let mut language = load_language()?;
        let mut units = std::mem::take(&mut language.units);
        let Language { functions, join, .. } = &language;
        let is_valid =
            |text: &str| functions.iter().filter(|it| [PLAIN, PEER].contains(&it.name)).all(|it| (it.call)(text).1);
        units.retain(|unit| is_valid(&join(&[unit])));
        for (size_name, len) in SIZES {
            results.extend(measure_size(&language, &units, size_name, len, settings)?);
        }
        let new_names: Vec<_> = functions.iter().map(|it| it.name).filter(|name| !names.contains(name)).collect();
        names.extend(new_names);
    }
    names.sort_by_key(|&name| name == PEER);
    let format_row = |(times, baseline): &(Measurements, f64)| {
        let ratios = names.iter().map(|name| report::cell(times.of(name).map(|time| time / baseline), report::figure));
        [times.input.clone(), report::seconds(*baseline)].into_iter().chain(ratios).collect()
    };
    let header: Vec<_> = ["Text", "Unit"].into_iter().chain(names.iter().copied()).collect();
    report.table(&header, results.iter().map(format_row).collect());
    Ok(())
}

/// Returns the times for each damage, each with that of the plain function on the valid text.
fn measure_size(
    language: &Language,
    units: &[String],
    size_name: &str,
    len: usize,
    settings: &Settings,
) -> Outcome<Vec<(Measurements, f64)>> {
    let valid =
        if len == SIZES[0].1 { language.snippet.to_owned() } else { (language.join)(&select_units(units, len)) };
    let title = format!("{}, {size_name}", language.name);
    let tokens = (language.find_tokens)(&valid).ok_or_else(|| format!("the text for `{title}` is not valid"))?;
    let (mut results, mut baseline) = (Vec::new(), None);
    for (damage_name, damage) in DAMAGES {
        let text = &damage_text(&valid, &tokens, damage);
        let mut benchmark = Benchmark::new(format!("{title}, {damage_name}"));
        for function in language.functions.iter().filter(|it| it.takes_errors || damage == Damage::None) {
            let is_correct = move || Ok((function.call)(text).1 == (damage == Damage::None));
            benchmark.add_self_timed(function.name, move || Ok((function.call)(text).0), is_correct);
        }
        let times = benchmark.run_for(settings, settings.budget / BUDGET_DIVISOR)?;
        baseline = baseline.or(times.of(PLAIN));
        results.extend(baseline.filter(|_| !times.figures.is_empty()).map(|baseline| (times, baseline)));
    }
    Ok(results)
}

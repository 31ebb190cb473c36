//! The results of a suite, as Markdown.

use crate::benchmark::Measurements;
use crate::chart;

#[derive(Default)]
pub struct Report {
    blocks: Vec<String>,
    targets: Vec<Vec<String>>,
    /// An SVG picture.
    pub chart: Option<String>,
}

pub enum Bound {
    AtMost(f64),
    AtLeast(f64),
    Below(f64),
}

impl Report {
    /// The first column is text, and the others are figures. A table without rows is left out.
    pub fn table(&mut self, header: &[&str], rows: Vec<Vec<String>>) {
        self.blocks.extend(table(header, &rows));
    }

    /// A table with a row for each implementation and a column for each input: time relative to `baseline`, and absolute.
    pub fn times(&mut self, results: &[Measurements], baseline: &str) {
        let results: Vec<_> = results.iter().filter(|benchmark| !benchmark.figures.is_empty()).collect();
        let Some(first) = results.first() else { return };
        let title = format!("Time relative to {baseline}");
        let header: Vec<_> =
            [title.as_str()].into_iter().chain(results.iter().map(|benchmark| benchmark.input.as_str())).collect();
        let row = |name: &String| {
            [name.clone()]
                .into_iter()
                .chain(results.iter().map(|benchmark| relative_time(benchmark, name, baseline)))
                .collect()
        };
        self.table(&header, first.figures.iter().map(|(name, _)| row(name)).collect());
    }

    pub fn note(&mut self, text: String) {
        self.blocks.push(text + "\n");
    }

    pub fn draw(&mut self, results: &[Measurements], baseline: &str) {
        self.chart = Some(chart::draw(results, baseline));
    }

    /// A target is left out when one of its implementations did not run, and so there is no figure.
    pub fn target(&mut self, title: impl Into<String>, measured: Option<f64>, bound: Bound) {
        let Some(measured) = measured else { return };
        let (required, is_met) = match bound {
            Bound::AtMost(limit) => (format!("≤ {limit}"), measured <= limit),
            Bound::AtLeast(limit) => (format!("≥ {limit}"), measured >= limit),
            Bound::Below(limit) => (format!("< {limit}"), measured < limit),
        };
        self.targets.push(vec![
            title.into(),
            required,
            figure(measured),
            if is_met { "met" } else { "**missed**" }.into(),
        ]);
    }

    pub fn markdown(&self) -> String {
        self.blocks.join("\n")
    }

    /// The table of targets. It is printed to the terminal only, not written to the manual.
    pub fn targets(&self) -> String {
        table(&["Target", "Required", "Measured", "Result"], &self.targets).unwrap_or_default()
    }
}

/// The columns are padded, as the same text goes to the terminal.
fn table(header: &[&str], rows: &[Vec<String>]) -> Option<String> {
    rows.first()?;
    let header: Vec<_> = header.iter().map(|&title| title.to_owned()).collect();
    let width =
        |column: usize| rows.iter().chain([&header]).fold(3, |width, row| row[column].chars().count().max(width));
    let widths: Vec<_> = (0..header.len()).map(width).collect();
    let mut rule: Vec<_> = widths.iter().map(|width| "-".repeat(width - 1) + ":").collect();
    rule[0] = "-".repeat(widths[0]);
    let line = |row: &Vec<String>| {
        let figures = row.iter().zip(&widths).skip(1).map(|(cell, &width)| format!(" {cell:>width$} |"));
        format!("| {:<1$} |{2}\n", row[0], widths[0], figures.collect::<String>())
    };
    Some([&header, &rule].into_iter().chain(rows).map(line).collect())
}

pub fn relative_time(benchmark: &Measurements, name: &str, baseline: &str) -> String {
    match benchmark.ratio(name, baseline) {
        Some(ratio) => format!("{} ({})", figure(ratio), cell(benchmark.of(name), seconds)),
        None => cell(benchmark.of(name), seconds),
    }
}

pub fn cell(value: Option<f64>, format: fn(f64) -> String) -> String {
    value.map(format).unwrap_or_default()
}

/// Formats `value` with about three significant digits.
pub fn figure(value: f64) -> String {
    let decimals = match value {
        100.0.. => 0,
        10.0.. => 1,
        0.1.. | 0.0 => 2,
        _ => 3,
    };
    format!("{value:.decimals$}")
}

pub fn seconds(value: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|&(size, _)| value >= size).unwrap_or((1e-9, "ns"));
    format!("{} {unit}", figure(value / size))
}

pub fn bytes(value: f64) -> String {
    match [(1e9, "GB"), (1e6, "MB"), (1e3, "kB")].into_iter().find(|&(size, _)| value >= size) {
        Some((size, unit)) => format!("{} {unit}", figure(value / size)),
        None => format!("{value:.0} B"),
    }
}

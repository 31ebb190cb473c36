//! A benchmark over a directory of real files.

use crate::Outcome;
use crate::benchmark::{self, Benchmark, Measurements};
use crate::report::{self, Report};
use std::fs;
use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

pub struct Files {
    /// The start of the title of a table.
    pub name: String,
    pub texts: Vec<String>,
}

#[allow(dead_code, reason = "which methods are used depends on the features")]
impl Files {
    /// Reads the files under `directory` that have one of the `extensions`.
    pub fn read(directory: &Path, extensions: &[&str]) -> Outcome<Self> {
        let texts = read_all(directory, extensions).map_err(|error| format!("{}: {error}", directory.display()))?;
        if texts.is_empty() {
            return Err(format!("no *.{} files in {}", extensions[0], directory.display()).into());
        }
        Ok(Self { name: directory.display().to_string(), texts })
    }

    pub fn named(self, name: &str) -> Self {
        Self { name: name.to_owned(), ..self }
    }

    /// The total length of the texts, in bytes.
    pub fn size(&self) -> f64 {
        self.texts.iter().map(String::len).sum::<usize>() as f64
    }

    pub fn create_benchmark(&self) -> Benchmark<'_> {
        Benchmark::new(format!("{}, {} files, {}", self.name, self.texts.len(), report::bytes(self.size())))
    }

    /// Adds an implementation that calls `parse` on each text. Each result is dropped, untimed, before the next call.
    pub fn add<'a, 'b, T: 'a>(
        &'a self,
        benchmark: &mut Benchmark<'b>,
        name: &str,
        parse: fn(&'a str) -> T,
        is_correct: impl Fn(&'a str, T) -> bool + 'a,
    ) where
        'a: 'b,
    {
        let time = move |text| benchmark::time(|| parse(black_box(text)));
        self.add_self_timed(benchmark, name, time, move |text| is_correct(text, parse(text)));
    }

    /// Adds an implementation whose `time` measures the parse of one text, so that it can exclude its set-up.
    pub fn add_self_timed<'a: 'b, 'b>(
        &'a self,
        benchmark: &mut Benchmark<'b>,
        name: &str,
        time: impl Fn(&'a str) -> Duration + 'b,
        is_correct: impl Fn(&'a str) -> bool + 'b,
    ) {
        benchmark.add_in_parts(
            name,
            move || Ok(self.texts.iter().map(|text| time(text)).collect()),
            move || Ok(self.texts.iter().all(|text| is_correct(text))),
        );
    }

    /// A row for each implementation: its time relative to `baseline`, under `title`, and its speed.
    pub fn tabulate(&self, report: &mut Report, times: &Measurements, title: &str, baseline: &str) {
        let row = |(name, time): &(String, f64)| {
            vec![name.clone(), report::relative_time(times, name, baseline), report::bytes(self.size() / time) + "/s"]
        };
        report.table(&[&times.input, title, "Speed"], times.figures.iter().map(row).collect());
    }
}

/// Returns the texts in the order of their paths.
fn read_all(directory: &Path, extensions: &[&str]) -> Outcome<Vec<String>> {
    let mut paths = fs::read_dir(directory)?.map(|entry| Ok(entry?.path())).collect::<Outcome<Vec<_>>>()?;
    paths.sort();
    let mut texts = Vec::new();
    for path in paths {
        if path.is_dir() {
            texts.extend(read_all(&path, extensions)?);
        } else if extensions.iter().any(|&expected| path.extension().is_some_and(|it| it == expected)) {
            texts.push(String::from_utf8_lossy(&fs::read(path)?).into_owned());
        }
    }
    Ok(texts)
}

//! Parses JSON files, or a built-in sample, and prints a summary: `cargo run --release --example json -- FILE…`.
//!
//! With `--lines`, each file is a sequence of values of any total size, such as JSON Lines. The default is standard input.

use example_json::parser::{Value, json};
use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::ExitCode;

const SAMPLE: &str = r#"{"name": "Buxus sempervirens", "height_m": [1, 9], "evergreen": true, "cultivar": null}"#;

fn main() -> ExitCode {
    let (flags, files): (Vec<_>, Vec<_>) = std::env::args_os().skip(1).partition(|argument| argument == "--lines");
    let is_sequence = !flags.is_empty();
    let summarize = if is_sequence { summarize_sequence_file } else { summarize_file };
    let mut reports: Vec<_> = files.iter().map(|file| summarize(Path::new(file))).collect();
    if files.is_empty() && is_sequence {
        reports.push(summarize_sequence("standard input", std::io::stdin()));
    } else if files.is_empty() {
        reports.push(summarize_text("the built-in sample", SAMPLE));
    }
    for report in &reports {
        match report {
            Ok(summary) => println!("{summary}"),
            Err(message) => eprintln!("{message}"),
        }
    }
    if reports.iter().all(Result::is_ok) { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn summarize_file(path: &Path) -> Result<String, String> {
    summarize_text(&path.display().to_string(), &example_common::read_text(path)?)
}

fn summarize_text(name: &str, text: &str) -> Result<String, String> {
    let mut summary = Summary::default();
    summary.add_value(&json::value(text).map_err(|error| error.render(name, text))?, 1);
    Ok(format!("{name}: {summary}"))
}

fn summarize_sequence_file(path: &Path) -> Result<String, String> {
    let file = File::open(path).map_err(|error| format!("error: cannot read {}: {error}", path.display()))?;
    summarize_sequence(&path.display().to_string(), file)
}

fn summarize_sequence(name: &str, mut input: impl Read) -> Result<String, String> {
    let (mut stream, mut summary, mut value_count) = (json::value::stream(), Summary::default(), 0u64);
    loop {
        let len = stream.read_from(&mut input).map_err(|error| format!("error: cannot read {name}: {error}"))?;
        while let Some(value) = stream.next_item() {
            summary.add_value(&value.map_err(|error| format!("error: {name}:{error}"))?, 1);
            value_count += 1;
        }
        if len == 0 {
            return Ok(format!("{name}: values {value_count}, {summary}"));
        }
    }
}

/// The number of values of each kind, and the greatest depth of any.
#[derive(Default)]
struct Summary {
    objects: u64,
    arrays: u64,
    strings: u64,
    numbers: u64,
    constants: u64,
    depth: usize,
}

impl Summary {
    /// The parser's limits bound the recursion.
    fn add_value(&mut self, value: &Value, depth: usize) {
        self.depth = self.depth.max(depth);
        match value {
            Value::Null | Value::Bool(_) => self.constants += 1,
            Value::Number(_) => self.numbers += 1,
            Value::String(_) => self.strings += 1,
            Value::Array(values) => {
                self.arrays += 1;
                values.iter().for_each(|value| self.add_value(value, depth + 1));
            }
            Value::Object(members) => {
                self.objects += 1;
                members.iter().for_each(|(_, value)| self.add_value(value, depth + 1));
            }
        }
    }
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Summary { objects, arrays, strings, numbers, constants, depth } = self;
        write!(
            f,
            "objects {objects}, arrays {arrays}, strings {strings}, numbers {numbers}, constants {constants}, depth {depth}"
        )
    }
}

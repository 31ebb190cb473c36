//! Streams beside the plain function and `serde_json`, their time when the input arrives a byte at a time, and their memory.

use crate::benchmark::{Benchmark, Measurements, time};
use crate::grammars::json::{direct, earley, gll, table};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, inputs, memory};
use boxwood::{Error, ErrorKind};
use std::hint::black_box;
use std::io::BufReader;

const CHUNK_LEN: usize = 64 << 10;
const PLAIN: &str = "Plain function";
const STREAM: &str = "Stream";
const SERDE: &str = "`StreamDeserializer`";

/// Pushes `$chunks` into a stream of JSON values of the module `$grammar`. Gives the number of values, each dropped at once.
macro_rules! count_items {
    ($grammar:ident, $chunks:expr) => {
        (|| -> Result<usize, Error> {
            let (mut stream, mut count) = ($grammar::value::stream(), 0);
            for chunk in $chunks.map(Some).chain([None]) {
                match chunk {
                    Some(chunk) => stream.push(chunk),
                    None => stream.finish(),
                }
                while let Some(value) = stream.next_item() {
                    black_box(value?);
                    count += 1;
                }
            }
            Ok(count)
        })()
    };
}

/// Returns the measurements of the module `$grammar` on the elements of the JSON array `$array`.
macro_rules! measure_array {
    ($grammar:ident, $name:expr, $array:expr, $settings:expr) => {{
        let (array, lines): (&str, &str) = ($array, &to_sequence($array));
        let count = serde_json::from_str::<Vec<serde_json::Value>>(array)?.len();
        let mut benchmark = Benchmark::new($name);
        benchmark.add(PLAIN, || $grammar::value(array).map(|value| drop(black_box(value))), |result| result.is_ok());
        benchmark.add(STREAM, || count_items!($grammar, lines.as_bytes().chunks(CHUNK_LEN)), move |it| it == Ok(count));
        benchmark.add(SERDE, || count_with_serde(lines), move |actual| actual == Some(count));
        benchmark.run($settings)?
    }};
}

/// Replaces the punctuation of a top-level array from `inputs` with spaces, which leaves the sequence of its elements.
fn to_sequence(array: &str) -> String {
    array[1..array.len() - 2].replace(",\n  {", " \n  {").replace(",\n  [", " \n  [")
}

fn count_with_serde(text: &str) -> Option<usize> {
    let deserializer = serde_json::Deserializer::from_reader(BufReader::with_capacity(CHUNK_LEN, text.as_bytes()));
    deserializer.into_iter::<serde_json::Value>().try_fold(0, |count, value| black_box(value).ok().map(|_| count + 1))
}

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let [strings, numbers, objects] =
        [inputs::json_strings, inputs::json_numbers, inputs::json_objects].map(|generate| generate(inputs::SIZE));
    // Its only element is the array of objects, with separators that `to_sequence` keeps.
    let one_item = format!("[{} ]\n", objects.replace(",\n  {", ",{"));
    let results = [
        measure_array!(direct, "strings", &strings, settings),
        measure_array!(direct, "numbers", &numbers, settings),
        measure_array!(direct, "small objects", &objects, settings),
        measure_array!(direct, "one item", &one_item, settings),
        measure_array!(table, "small objects, `codegen(table)`", &objects, settings),
        measure_array!(gll, "small objects, `gll`", &objects, settings),
        measure_array!(earley, "small objects, `earley`", &objects, settings),
    ];
    report_times(&results, report);
    if settings.selects_input("byte at a time") {
        report_growth(report)?;
    }
    if settings.selects_input("memory") {
        report_memory(&to_sequence(&objects), report)?;
    }
    Ok(())
}

fn report_times(results: &[Measurements], report: &mut Report) {
    let mut rows = Vec::new();
    for times in results.iter().filter(|times| !times.figures.is_empty()) {
        let cells = [PLAIN, STREAM, SERDE].map(|name| report::relative_time(times, name, PLAIN));
        rows.push([times.input.clone()].into_iter().chain(cells).collect());
        report.target(format!("{}: stream / plain", times.input), times.ratio(STREAM, PLAIN), Bound::AtMost(1.6));
        let ratio = times.ratio(STREAM, SERDE).filter(|_| !times.input.contains("earley"));
        report.target(format!("{}: stream / serde_json", times.input), ratio, Bound::Below(1.0));
    }
    report.table(&["JSON in chunks of 64 kB", PLAIN, STREAM, SERDE], rows);
}

fn report_growth(report: &mut Report) -> Outcome {
    const LENS: [usize; 2] = [100_000, 1_000_000];
    type Generator = fn(usize) -> String;
    let shapes: [(&str, Generator); 4] = [
        ("small objects", |len| to_sequence(&inputs::json_objects(len))),
        ("one array", inputs::json_objects),
        ("one string", |len| format!("\"{}\"", "é\\n".repeat(len / 4))),
        ("one run of spaces", |len| format!("[{}]", " ".repeat(len))),
    ];
    let mut rows = Vec::new();
    for (name, generate) in shapes {
        let mut seconds_per_byte = Vec::new();
        for text in LENS.map(generate) {
            let parse = || count_items!(direct, text.as_bytes().chunks(1));
            parse()?;
            let best = (0..3).map(|_| time(parse)).min().unwrap_or_default();
            seconds_per_byte.push(best.as_secs_f64() / text.len() as f64);
        }
        let growth = seconds_per_byte[1] / seconds_per_byte[0];
        report.target(format!("{name}: growth of the time for each byte"), Some(growth), Bound::AtMost(1.5));
        rows.push([name.to_owned()].into_iter().chain(seconds_per_byte.into_iter().map(report::seconds)).collect());
    }
    report.table(&["A byte at a time, for each byte", "100 kB", "1 MB"], rows);
    Ok(())
}

fn report_memory(sequence: &str, report: &mut Report) -> Outcome {
    let repeat_chunks = |text, total_len: usize| std::iter::repeat_n(text, total_len.div_ceil(str::len(text)));
    let (elements, letters) = ("1,".repeat(CHUNK_LEN / 2), "x".repeat(CHUNK_LEN));
    let mut rows = Vec::new();
    for (name, start, text) in [
        ("1 GB of small objects", "", sequence),
        ("An endless array", "[", &elements),
        ("An endless string", "\"", &letters),
    ] {
        let (mut result, mut duration) = (Ok(0), Default::default());
        let texts = [start].into_iter().chain(repeat_chunks(text, 1_000_000_000));
        let chunks = texts.flat_map(|text| text.as_bytes().chunks(CHUNK_LEN));
        let peak = memory::heap(|| duration = time(|| result = count_items!(direct, chunks))).peak as f64;
        let outcome = match (result, start) {
            (Ok(count), "") => format!("{count} items"),
            (Err(error), "[" | "\"") if error.kind() == ErrorKind::Limit => "`Limit`".to_owned(),
            (result, _) => return Err(format!("{name} gives {result:?}").into()),
        };
        report.target(format!("{name}: peak heap in MB"), start.is_empty().then_some(peak / 1e6), Bound::AtMost(16.0));
        rows.push(vec![name.to_owned(), outcome, report::seconds(duration.as_secs_f64()), report::bytes(peak)]);
    }
    report.table(&["Input", "Result", "Time", "Peak heap"], rows);
    Ok(())
}

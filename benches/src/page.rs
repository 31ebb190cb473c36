//! Puts a suite's results between that suite's markers, in the manual or in the page of further results.

use crate::Outcome;
use crate::report::Report;
use std::fs;
use std::path::Path;
use std::process::Command;

const PAGES: [&str; 2] = ["../docs/performance.md", "RESULTS.md"];

pub fn write(suite: &str, report: &Report) -> Outcome {
    let (begin, end) = (format!("<!-- begin {suite} -->"), format!("<!-- end {suite} -->"));
    for path in PAGES.map(|page| Path::new(env!("CARGO_MANIFEST_DIR")).join(page)) {
        let page = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        let (Some((before, _)), Some((_, after))) = (page.split_once(&begin), page.split_once(&end)) else { continue };
        let mut block = String::new();
        if let Some(chart) = &report.chart {
            let picture = format!("pictures/speed-{suite}.svg");
            fs::write(path.with_file_name(&picture), chart)?;
            block += &format!("![The table below, as a bar chart]({picture})\n\n");
        }
        block += &format!("{}\nMeasured on {}.\n", report.markdown(), describe_machine());
        return Ok(fs::write(&path, format!("{before}{begin}\n\n{block}\n{end}{after}"))?);
    }
    Err(format!("neither {} has `{begin}` and `{end}`", PAGES.join(" nor ")).into())
}

fn describe_machine() -> String {
    let details = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = details.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    let model = model.map_or("an unknown processor", |(_, model)| model.trim());
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let version = Command::new("rustc").arg("--version").output().map(|output| output.stdout).unwrap_or_default();
    let version = String::from_utf8_lossy(&version);
    let version = version.split(' ').nth(1).unwrap_or("of an unknown version");
    format!("{model} ({cores} cores, {} {}) with Rust {version}", std::env::consts::ARCH, std::env::consts::OS)
}

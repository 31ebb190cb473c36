//! The time and the memory of documents of valid Lua, beside tree-sitter's trees.

use super::{BOXWOOD, TREE_SITTER, parse_lua_with_tree_sitter};
use crate::benchmark::Benchmark;
use crate::grammars::lua::lr;
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let files = corpus::lua()?;
    let (texts, mut all_at_once) = (&files.texts, Benchmark::new("all at once"));
    all_at_once.add(BOXWOOD, move || Vec::from_iter(texts.iter().map(lr::chunk::document)), |_| true);
    all_at_once.add(
        TREE_SITTER,
        move || Vec::from_iter(texts.iter().map(|text| parse_lua_with_tree_sitter(text))),
        |_| true,
    );
    let memory = all_at_once.resident("documents", settings)?;

    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, BOXWOOD, lr::chunk::document, |_, document| document.errors().is_empty());
    files.add(&mut benchmark, TREE_SITTER, parse_lua_with_tree_sitter, |_, tree| !tree.root_node().has_error());
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to Boxwood", BOXWOOD);
    let row =
        |(name, bytes): &(String, f64)| vec![name.clone(), report::bytes(*bytes), report::figure(bytes / files.size())];
    report.table(&["All trees at once", "Memory", "For each byte"], memory.figures.iter().map(row).collect());
    report.target("Time: tree-sitter / Boxwood", times.ratio(TREE_SITTER, BOXWOOD), Bound::AtLeast(6.0));
    report.target("Memory: tree-sitter / Boxwood", memory.ratio(TREE_SITTER, BOXWOOD), Bound::AtLeast(3.0));
    Ok(())
}

//! Typed views and rewriting on Lua, each beside the construction of a document.

mod walk;

use crate::benchmark::{self, Benchmark};
use crate::report::{self, Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use boxwood::{Document, Edit};
use example_lua::parser::lua::{SyntaxKind, chunk};

const DOCUMENT: &str = "`document`";
const FIRST_WALK: &str = "the first walk through the views";
const LATER_WALK: &str = "a later walk";
const RECOVER: &str = "`recover`";
const EVALUATE: &str = "`evaluate`";
const APPLY: &str = "`apply`, 1,000 edits";

const EDIT_COUNT: usize = 1_000;
/// The edits of `apply` are spread over a text of at least this many bytes.
const MIN_EDITED_LEN: usize = 1 << 20;

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let files = corpus::lua()?;
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, DOCUMENT, chunk::document, |_, document| document.errors().is_empty());
    // The first walk of a document also computes the links between its nodes.
    for (name, earlier_walk_count) in [(FIRST_WALK, 0), (LATER_WALK, 1)] {
        let time = move |text| {
            let document = chunk::document(text);
            (0..earlier_walk_count).for_each(|_| _ = walk::count_nodes(&document));
            benchmark::time(|| walk::count_nodes(&document))
        };
        files.add_self_timed(&mut benchmark, name, time, |text| walks_every_rule(&chunk::document(text)));
    }
    files.add(&mut benchmark, RECOVER, chunk::recover, |_, (ast, _)| ast.is_some());
    let time_evaluate = |text| {
        let document = chunk::document(text);
        benchmark::time(|| chunk::evaluate(&document))
    };
    let equals_recover = |text| chunk::evaluate(&chunk::document(text)) == chunk::recover(text);
    files.add_self_timed(&mut benchmark, EVALUATE, time_evaluate, equals_recover);
    let times = benchmark.run(settings)?;
    files.tabulate(report, &times, "Time relative to `document`", DOCUMENT);
    report.target("typed walk / `document`", times.ratio(FIRST_WALK, DOCUMENT), Bound::AtMost(1.0));
    measure_apply(&files.texts, settings, report)
}

/// A `fieldsep` stands twice in its alternative, and so has no accessor.
fn walks_every_rule(document: &Document<SyntaxKind>) -> bool {
    let rules = document.root().descendants().filter(|node| node.rule().is_some());
    walk::count_nodes(document).rule_count == rules.filter(|node| node.kind() != Some(SyntaxKind::fieldsep)).count()
}

/// Renames evenly spaced names in one long text, which joins some of `texts`.
fn measure_apply(texts: &[String], settings: &Settings, report: &mut Report) -> Outcome {
    let mut joined = String::new();
    for text in texts.iter().filter(|text| !text.starts_with('#')) {
        if joined.len() < MIN_EDITED_LEN {
            joined += &format!("do\n{text}\nend\n");
        }
    }
    let document = chunk::document(joined);
    let names = Vec::from_iter(document.root().descendants().filter(|node| node.kind() == Some(SyntaxKind::NAME)));
    let rename = |index: usize| Edit::new(names[index * (names.len() - 1) / (EDIT_COUNT - 1)].span(), "renamed");
    let edits = Vec::from_iter((0..EDIT_COUNT).map(rename));
    let mut edited = document.text().to_owned();
    edits.iter().rev().for_each(|edit| edited.replace_range(edit.span(), edit.text()));

    let apply = || {
        let (mut document, edits) = (chunk::document(document.text()), edits.clone());
        (benchmark::time(|| document.apply(edits)), document)
    };
    let mut benchmark = Benchmark::new(format!("One text of {}", report::bytes(edited.len() as f64)));
    benchmark.add(DOCUMENT, || chunk::document(&edited), |document| document.errors().is_empty());
    let is_correct = || Ok(apply().1.root().to_string() == chunk::document(&edited).root().to_string());
    benchmark.add_self_timed(APPLY, || Ok(apply().0), is_correct);
    let times = benchmark.run(settings)?;
    let row = |(name, _): &(String, f64)| vec![name.clone(), report::relative_time(&times, name, DOCUMENT)];
    report.table(&[&times.input, "Time relative to `document`"], times.figures.iter().map(row).collect());
    report.target("`apply` / `document`", times.ratio(APPLY, DOCUMENT), Bound::AtMost(1.5));
    Ok(())
}

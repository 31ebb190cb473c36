//! The Java example on the JDK's module `java.base`.

use super::implementations::GLL;
use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use example_java::parser::java;

const TREE_SITTER: &str = "tree-sitter (its own tree)";

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let files = corpus::java()?;
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, GLL, java::compilation_unit, |_, ast| ast.is_ok());
    files.add(&mut benchmark, TREE_SITTER, tree_sitter, |_, tree| tree.is_some_and(|it| !it.root_node().has_error()));
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to gll", GLL);
    report.target("tree-sitter / gll", times.ratio(TREE_SITTER, GLL), Bound::AtLeast(5.0));
    Ok(())
}

fn tree_sitter(text: &str) -> Option<tree_sitter::Tree> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).ok()?;
    parser.parse(text, None)
}

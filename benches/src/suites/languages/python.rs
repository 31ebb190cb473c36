//! The Python example beside ruff. Each result must have as many top-level statements as ruff's AST.

use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::{Outcome, corpus};
use example_python::ast::Stmt;
use example_python::parser::{parse, python};

const RUFF: &str = "ruff_python_parser, AST";
const TREE: &str = "Boxwood, `tree`";
const DOCUMENT: &str = "Boxwood, `document`";
const AST: &str = "Boxwood, AST";

/// The rule of a top-level statement. The simple statements on one line are one `statement`.
const STATEMENT: Option<&str> = Some("statement");

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    let files = corpus::python()?;
    let mut benchmark = files.create_benchmark();
    files.add(&mut benchmark, RUFF, ruff_python_parser::parse_module, |_, ast| ast.is_ok());
    files.add(&mut benchmark, TREE, python::file::tree, |text, tree| {
        tree.is_ok_and(|tree| {
            agrees_with_ast(text, tree.root().children().filter(|node| node.rule() == STATEMENT).count())
        })
    });
    files.add(&mut benchmark, DOCUMENT, python::file::document, |text, document| {
        let statements = document.root().children().filter(|node| node.rule() == STATEMENT);
        document.errors().is_empty() && agrees_with_ast(text, statements.count())
    });
    files.add(&mut benchmark, AST, parse, |text, ast| {
        let count = |statement: &Stmt| if let Stmt::Line(statements) = statement { statements.len() } else { 1 };
        let (Ok(ast), Ok(expected)) = (ast, ruff_python_parser::parse_module(text)) else { return false };
        ast.iter().map(count).sum::<usize>() == expected.suite().len()
    });
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to ruff", RUFF);
    for (name, limit) in [(TREE, 0.6), (DOCUMENT, 0.8), (AST, 1.0)] {
        report.target(format!("Python: {name} / ruff"), times.ratio(name, RUFF), Bound::AtMost(limit));
    }
    Ok(())
}

fn agrees_with_ast(text: &str, statement_count: usize) -> bool {
    parse(text).is_ok_and(|ast| ast.len() == statement_count)
}

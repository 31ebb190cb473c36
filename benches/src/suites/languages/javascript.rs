//! The JavaScript example beside oxc. Each result must have as many functions as oxc's AST.

use crate::report::{Bound, Report};
use crate::settings::Settings;
use crate::suites::files::Files;
use crate::{Outcome, benchmark, corpus};
use boxwood::Node;
use bump_scope::Bump;
use example_js::context::{Context, Goal};
use example_js::parser::{js, parse, parse_in};
use oxc_allocator::Allocator;
use oxc_ast::AstKind;
use oxc_ast_visit::Visit;
use oxc_span::SourceType;
use std::cell::RefCell;
use std::fmt::Debug;

const OXC: &str = "oxc_parser, AST in an arena";
const TREE: &str = "Boxwood, `tree`";
const DOCUMENT: &str = "Boxwood, `document`";
const ARENA: &str = "Boxwood, AST in an arena";
const BOXED: &str = "Boxwood, AST with `Box`";

/// The empty token with which the grammar ends each function, method and arrow function.
const FUNCTION_END: Option<&str> = Some("LEAVE");

pub fn run(settings: &Settings, report: &mut Report) -> Outcome {
    for files in corpus::javascript()? {
        compare(&files, settings, report)?;
    }
    Ok(())
}

fn compare(files: &Files, settings: &Settings, report: &mut Report) -> Outcome {
    let (arena, oxc_arena) = (RefCell::new(<Bump>::new()), RefCell::new(Allocator::default()));
    let mut benchmark = files.create_benchmark();
    files.add_self_timed(
        &mut benchmark,
        OXC,
        |text| {
            let mut arena = oxc_arena.borrow_mut();
            arena.reset();
            benchmark::time(|| parse_with_oxc(&arena, text))
        },
        |text| count_oxc_functions(text).is_some(),
    );
    files.add(
        &mut benchmark,
        TREE,
        |text| js::script::tree(text, Context::new(Goal::Script)),
        |text, tree| tree.is_ok_and(|tree| Some(count_tree_functions(tree.root())) == count_oxc_functions(text)),
    );
    files.add(
        &mut benchmark,
        DOCUMENT,
        |text| js::script::document(text, Context::new(Goal::Script)),
        |text, document| {
            let function_count = document.root().descendants().filter(|node| node.token() == FUNCTION_END).count();
            document.errors().is_empty() && Some(function_count) == count_oxc_functions(text)
        },
    );
    files.add_self_timed(
        &mut benchmark,
        ARENA,
        |text| {
            let mut arena = arena.borrow_mut();
            arena.reset();
            benchmark::time(|| parse_in(text, Goal::Script, &*arena))
        },
        |text| agrees_with_oxc(text, parse_in(text, Goal::Script, &<Bump>::new())),
    );
    files.add(&mut benchmark, BOXED, |text| parse(text, Goal::Script), agrees_with_oxc);
    let times = benchmark.run(settings)?;

    files.tabulate(report, &times, "Time relative to oxc", OXC);
    for (name, limit) in [(TREE, 1.0), (DOCUMENT, 1.4), (ARENA, 1.25), (BOXED, 2.0)] {
        report.target(format!("{}: {name} / oxc", files.name), times.ratio(name, OXC), Bound::AtMost(limit));
    }
    Ok(())
}

fn parse_with_oxc<'a>(arena: &'a Allocator, text: &'a str) -> oxc_parser::ParserReturn<'a> {
    oxc_parser::Parser::new(arena, text, SourceType::cjs()).parse()
}

/// Returns the number of functions in oxc's AST of `text`, or `None` if oxc reports an error.
fn count_oxc_functions(text: &str) -> Option<usize> {
    struct FunctionCounter(usize);

    impl<'a> Visit<'a> for FunctionCounter {
        fn enter_node(&mut self, kind: AstKind<'a>) {
            self.0 += usize::from(matches!(kind, AstKind::Function(_) | AstKind::ArrowFunctionExpression(_)));
        }
    }

    let (arena, mut counter) = (Allocator::default(), FunctionCounter(0));
    let parsed = parse_with_oxc(&arena, text);
    counter.visit_program(&parsed.program);
    parsed.diagnostics.is_empty().then_some(counter.0)
}

fn count_tree_functions(root: Node) -> usize {
    let (mut pending, mut function_count) = (vec![root], 0);
    while let Some(node) = pending.pop() {
        function_count += usize::from(node.token() == FUNCTION_END);
        pending.extend(node.children());
    }
    function_count
}

/// The example's AST has no visitor, so this counts the functions in its `Debug` form. Each has one `Parameters`.
fn agrees_with_oxc(text: &str, program: Result<impl Debug, boxwood::Error>) -> bool {
    let count_functions = |program| format!("{program:?}").matches("parameters: Parameters {").count();
    program.is_ok_and(|program| Some(count_functions(program)) == count_oxc_functions(text))
}

//! The JavaScript example on test262-parser-tests and on npm's sources, and against acorn.

mod acorn;
#[path = "../../../examples/js/cases.rs"]
mod cases;

use acorn::Acorn;
use boxwood_tests::corpus::{get_directory, list_files};
use boxwood_tests::editing::edit_files_at_random;
use boxwood_tests::random::{Random, seeds};
use cases::without_parentheses;
use example_js::context::{Context, Goal};
use example_js::parser::{js, parse};
use std::path::PathBuf;

struct File {
    path: PathBuf,
    text: String,
    goal: Goal,
}

impl File {
    fn printed_tree(&self) -> String {
        match parse(&self.text, self.goal) {
            Ok(tree) => format!("{tree:?}"),
            Err(error) => panic!("{}", error.render(self.path.display(), &self.text)),
        }
    }
}

fn read_files(subdirectory: &str) -> Vec<File> {
    let file = |path: PathBuf| {
        let is_module = [".module.js", ".mjs"].iter().any(|ending| path.to_string_lossy().ends_with(ending));
        let text = std::fs::read_to_string(&path).unwrap();
        File { path, text, goal: if is_module { Goal::Module } else { Goal::Script } }
    };
    list_files(&get_directory("BOXWOOD_FETCHED").join("js").join(subdirectory), &["js", "cjs", "mjs"])
        .into_iter()
        .map(file)
        .collect()
}

/// The files of npm that acorn accepts as a script or else as a module.
fn read_npm_sources(acorn: &mut Acorn) -> Vec<File> {
    let mut sources = Vec::new();
    for file in read_files("npm") {
        let is_accepted = |goal: &Goal| acorn.error(&file.text, *goal).is_none();
        if let Some(goal) = [file.goal, Goal::Module].into_iter().find(is_accepted) {
            sources.push(File { goal, ..file });
        }
    }
    assert!(sources.len() >= 600, "only {} files", sources.len());
    sources
}

/// Some explicit variants are different programs, such as `a ** b` and `x ** y`. Where acorn's trees differ, so must these.
#[test]
#[ignore = "needs BOXWOOD_FETCHED and node"]
fn each_passing_file_has_the_tree_of_its_explicit_variant() {
    let (files, variants) = (read_files("test262-parser-tests/pass"), read_files("test262-parser-tests/pass-explicit"));
    assert_eq!((files.len(), variants.len()), (1981, 1981));
    let (mut acorn, mut other_programs) = (Acorn::start(), 0);
    for (file, variant) in files.iter().zip(&variants) {
        assert_eq!(file.path.file_name(), variant.path.file_name());
        let [tree, explicit] = [file, variant].map(|it| without_parentheses(&it.printed_tree()));
        if acorn.tree(&file.text, file.goal) == acorn.tree(&variant.text, variant.goal) {
            assert_eq!(tree, explicit, "{}", file.path.display());
        } else {
            assert_ne!(tree, explicit, "{}", file.path.display());
            other_programs += 1;
        }
    }
    assert_eq!(other_programs, 34);
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED"]
fn failing_files_are_rejected() {
    let files = read_files("test262-parser-tests/fail");
    assert_eq!(files.len(), 731);
    let mut accepted: Vec<_> =
        files.iter().filter(|it| parse(&it.text, it.goal).is_ok()).map(|it| it.text.trim()).collect();
    accepted.sort();
    // As the example's header says, it does not look inside a regular expression.
    assert_eq!(accepted, ["/(?!.){0,}?/u", "/\\1/u", "/{*/u;", "/}?/u;"]);
}

/// How a kind of node starts in a printed tree, and acorn's names for it.
const NODES: [(&[&str], &[&str]); 9] = [
    (&["Call("], &["CallExpression"]),
    (&["New("], &["NewExpression"]),
    (&["Binary {"], &["BinaryExpression", "LogicalExpression"]),
    (&["Postfix {", "Prefix {"], &["UpdateExpression"]),
    (&["Regex("], &["RegularExpression"]),
    (&["Yield(", "YieldAll("], &["YieldExpression"]),
    (&["Await("], &["AwaitExpression"]),
    (&["Arrow("], &["ArrowFunctionExpression"]),
    (&["Labelled("], &["LabeledStatement"]),
];

#[test]
#[ignore = "needs BOXWOOD_FETCHED and node"]
fn trees_have_as_many_nodes_as_those_of_acorn() {
    let mut acorn = Acorn::start();
    let sources = read_npm_sources(&mut acorn);
    println!("{} sources of npm, {} bytes", sources.len(), sources.iter().map(|it| it.text.len()).sum::<usize>());
    let string = regex::Regex::new(r#""(\\.|[^"\\])*""#).unwrap();
    let mut totals = [0; NODES.len()];
    for file in sources.iter().chain(&read_files("test262-parser-tests/pass")) {
        let Some(counts) = acorn.counts(&file.text, file.goal) else { continue };
        let tree = string.replace_all(&file.printed_tree(), "").into_owned();
        for ((starts, types), total) in NODES.iter().zip(&mut totals) {
            let actual: usize = starts.iter().map(|start| tree.matches(start).count()).sum();
            let expected: u64 = types.iter().filter_map(|name| counts[name].as_u64()).sum();
            assert_eq!(actual as u64, expected, "{types:?} in {}", file.path.display());
            *total += actual;
        }
    }
    println!("nodes: {totals:?}");
    assert!(totals[0] > 10_000 && totals.iter().all(|&total| total > 20));
}

/// acorn's messages for early errors that the example's header leaves out.
const SEMANTIC_ERRORS: [&str; 10] = [
    "let is disallowed as a lexically bound name",
    "has already been declared",
    "Argument name clash",
    "Duplicate ",
    "is already declared",
    "is not defined",
    "Unsyntactic ",
    "Invalid regular expression",
    "'super' keyword outside a method",
    "super() call outside constructor",
];

fn compare_deletions(files: &[File], rounds: u64, acorn: &mut Acorn) {
    let (mut accepted, mut rejected, mut semantic, mut differing) = (0, 0, 0, 0);
    for (index, file) in files.iter().enumerate() {
        let tokens = acorn.tokens(&file.text, file.goal);
        if tokens.is_empty() {
            continue;
        }
        for round in seeds(rounds) {
            let token = &tokens[Random(round << 32 | index as u64).below(tokens.len())];
            let text = format!("{} {}", &file.text[..token.start], &file.text[token.end..]);
            match (acorn.error(&text, file.goal), parse(&text, file.goal).err()) {
                (None, None) => accepted += 1,
                (Some(_), Some(_)) => rejected += 1,
                (Some(expected), None) if SEMANTIC_ERRORS.iter().any(|check| expected.contains(check)) => semantic += 1,
                (expected, actual) => {
                    differing += 1;
                    let actual = actual.map(|error| error.to_string());
                    println!(
                        "{} without {token:?}: acorn returns {expected:?}, and the example {actual:?}",
                        file.path.display()
                    );
                }
            }
        }
    }
    println!("{accepted} accepted, {rejected} rejected, {semantic} semantic errors, {differing} differ");
    assert!(accepted > 200 && rejected > 1_000 && semantic * 50 < rejected);
    assert!(differing * 1_000 <= accepted + rejected);
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED and node"]
fn deletions_are_accepted_as_by_acorn() {
    let mut acorn = Acorn::start();
    compare_deletions(&read_npm_sources(&mut acorn), 3, &mut acorn);
    compare_deletions(&read_files("test262-parser-tests/pass"), 4, &mut acorn);
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED and node"]
fn acorn_agrees_on_the_edge_cases() {
    let mut acorn = Acorn::start();
    for (goal, texts) in cases::VALID {
        for text in texts {
            assert_eq!(acorn.error(text, goal), None, "{text}");
        }
    }
    for (goal, texts) in cases::INVALID {
        for text in texts {
            assert!(acorn.error(text, goal).is_some(), "{text}");
        }
    }
    for (text, explicit) in cases::SAME_TREE {
        let [tree, explicit] = [text, explicit].map(|text| acorn.tree(text, Goal::Script).expect(text));
        assert_eq!(tree, explicit, "{text}");
    }
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED"]
fn an_edited_document_equals_a_new_one() {
    let insertions =
        ["x", " ", "\n", "\"", "`", "${", "//", "/*", "*/", "/", "(", ")", "{", "}", " function* ", "=>", ";"];
    let sources = list_files(&get_directory("BOXWOOD_FETCHED").join("js/npm"), &["js"]);
    edit_files_at_random(&sources, &insertions, &|text| js::script::document(text, Context::new(Goal::Script)));
}

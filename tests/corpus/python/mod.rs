//! The Python example on Python 3.11's library and test suite, against its `ast` module.

#[path = "../../../examples/python/cases.rs"]
mod cases;
mod counts;

use boxwood_tests::corpus::{get_directory, list_files};
use boxwood_tests::editing::edit_files_at_random;
use boxwood_tests::random::seeds;
use cases::{INVALID, LENIENT, VALID};
use counts::Counts;
use example_python::parser::{self, parse};
use serde_json::Value;
use std::path::Path;
use std::process::{Command, Stdio};

fn build_oracle_command(task: &str) -> Command {
    let mut command = Command::new("/usr/bin/python3.11");
    command.args(["-I", "-c", include_str!("oracle.py"), task]).stderr(Stdio::inherit());
    command
}

fn read_source(file: &Value) -> String {
    String::from_utf8_lossy(&std::fs::read(file.as_str().unwrap()).unwrap()).into_owned()
}

fn assert_equal_counts(result: &Value, total: &mut Counts) {
    let (file, text) = (&result["file"], read_source(&result["file"]));
    let tree = parse(&text).unwrap_or_else(|error| panic!("{}", error.render(file, &text)));
    let mut actual = Counts::default();
    actual.block(&tree);
    let [statements, calls, with_items] =
        ["statements", "calls", "with_items"].map(|kind| result["counts"][kind].as_u64().unwrap());
    assert_eq!(actual, Counts { statements, calls, with_items }, "{file}");
    total.block(&tree);
}

/// Returns whether the example, which accepts `text`, has ignored the indentation of the first line, or a line break that
/// is neither in brackets nor after a backslash.
fn is_lenient(text: &str) -> bool {
    let tree = parser::python::file::tree(text).unwrap();
    let (mut pending, mut last_end, mut bracket_count, mut is_line_ended) = (vec![tree.root()], 0, 0, true);
    while let Some(node) = pending.pop() {
        pending.extend(Vec::from_iter(node.children()).into_iter().rev());
        is_line_ended |= node.token() == Some("NEWLINE");
        let Some(token) = node.text().filter(|token| node.token().is_some() && !token.is_empty()) else { continue };
        let skipped = text[last_end..node.span().start].replace("\\\n", "");
        if !is_line_ended && bracket_count == 0 && skipped.contains('\n') || last_end == 0 && skipped.ends_with(' ') {
            return true;
        }
        bracket_count += i32::from(["(", "[", "{"].contains(&token)) - i32::from([")", "]", "}"].contains(&token));
        (last_end, is_line_ended) = (node.span().end, false);
    }
    false
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED and python3.11"]
fn files_and_mutants_are_accepted_as_by_ast() {
    let mut sources = list_files(Path::new("/usr/lib/python3.11"), &["py"]);
    sources.extend(list_files(&get_directory("BOXWOOD_FETCHED").join("python/testsuite"), &["py"]));
    let mutants = Path::new(env!("CARGO_TARGET_TMPDIR")).join("python-mutants");
    std::fs::create_dir_all(&mutants).unwrap();

    for seed in seeds(1) {
        let output = build_oracle_command("files")
            .arg(seed.to_string())
            .arg(&mutants)
            .args(&sources)
            .output()
            .expect("python3.11");
        let results: Vec<Value> = serde_json::from_slice(&output.stdout).unwrap();
        let (mut total, mut accepted, mut rejected, mut lenient_count) = (Counts::default(), 0, 0, 0);
        for result in &results {
            assert_equal_counts(result, &mut total);
            // An empty file has no token to delete.
            let Some(mutant) = result.get("mutant") else { continue };
            match (mutant["error"].as_str(), parse(&read_source(&mutant["file"])).err()) {
                (None, None) => accepted += 1,
                (Some(_), Some(_)) => rejected += 1,
                (Some(_), None) if is_lenient(&read_source(&mutant["file"])) => lenient_count += 1,
                (expected, actual) => panic!(
                    "seed {seed}, {} without {}: ast returns {expected:?}, and the example {actual:?}",
                    result["file"], mutant["deleted"]
                ),
            }
        }
        println!("{} files with {total:?}; of the mutants, {accepted} accepted, {rejected} rejected", results.len());
        assert!(results.len() > 1_400 && total.statements > 380_000 && total.calls > 270_000);
        assert!(accepted > 100 && rejected > 1_000 && lenient_count < 50, "{lenient_count} lenient");
    }
}

#[test]
#[ignore = "needs python3.11"]
fn ast_agrees_on_the_edge_cases() {
    for (texts, is_valid) in [(VALID, true), (INVALID, false), (LENIENT, false)] {
        let output = build_oracle_command("texts").arg(Value::from(texts).to_string()).output().expect("python3.11");
        let results: Vec<bool> = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!(results.len(), texts.len());
        for (text, result) in texts.iter().zip(results) {
            assert_eq!(result, is_valid, "{text:?}");
        }
    }
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED"]
fn an_edited_document_equals_a_new_one() {
    let insertions = ["x", " ", "    ", "\n", "\n    ", "\t", "\"", "'''", "#", "(", ")", "[", "]", ":", "if x:", "\\"];
    let sources = list_files(&get_directory("BOXWOOD_FETCHED").join("python/testsuite"), &["py"]);
    edit_files_at_random(&sources, &insertions, &|text| parser::python::file::document(text));
}

//! The Java example on the JDK's module `java.base`, against `tree-sitter-java`.

mod counts;

use boxwood_tests::corpus::{get_directory, list_files};
use counts::{Counts, Walk};
use example_java::parser::java;

fn count_with_tree_sitter(text: &str) -> Option<Counts> {
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&tree_sitter_java::LANGUAGE.into()).unwrap();
    let tree = parser.parse(text, None).filter(|tree| !tree.root_node().has_error())?;
    let mut counts = Counts::default();
    let mut cursor = tree.walk();
    loop {
        match cursor.node().kind() {
            "method_declaration" => counts.methods += 1,
            "method_invocation" => counts.calls += 1,
            "cast_expression" => counts.casts += 1,
            _ => {}
        }
        if cursor.goto_first_child() {
            continue;
        }
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return Some(counts);
            }
        }
    }
}

#[test]
#[ignore = "needs BOXWOOD_FETCHED"]
fn every_file_has_one_value_with_the_methods_calls_and_casts_of_tree_sitter() {
    let files = list_files(&get_directory("BOXWOOD_FETCHED").join("java"), &["java"]);
    let mut total = Counts::default();
    let mut mismatches = Vec::new();
    for file in &files {
        let text = std::fs::read_to_string(file).unwrap();
        let mut counts = Counts::default();
        match java::compilation_unit(&text) {
            Ok(unit) => unit.walk(&mut counts),
            Err(error) => {
                mismatches.push(error.render(file.display(), &text));
                continue;
            }
        }
        let expected = count_with_tree_sitter(&text);
        if expected != Some(counts) {
            mismatches.push(format!("{}: {counts:?}, but tree-sitter has {expected:?}", file.display()));
        }
        total.methods += counts.methods;
        total.calls += counts.calls;
        total.casts += counts.casts;
    }
    println!("{} files: {total:?}", files.len());
    assert!(mismatches.is_empty(), "{}", mismatches.join("\n"));
    assert!(files.len() >= 3_000 && total.methods >= 40_000 && total.calls >= 100_000 && total.casts >= 10_000);
}

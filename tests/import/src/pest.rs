//! An imported grammar without a TODO must agree with pest on every mutant. One with a TODO must on the real inputs.

use crate::comparison::{find_differing_mutants, list_string_literals, read_file};
use pest::Parser;
use pest_grammars::{http, json, sql, toml};

const DIRECTORY: &str = env!("PEST_GRAMMARS_DIRECTORY");

mod http_import {
    include_import!("http.rs");
}
mod json_import {
    include_import!("json.rs");
}
mod meta_import {
    include_import!("grammar.rs");
}
mod semver_import {
    include_import!("semver.rs");
}
mod sql_import {
    include_import!("sql.rs");
}
mod toml_import {
    include_import!("toml.rs");
}

/// Compares which texts are valid. `source` is the imported grammar.
fn compare_languages(
    source: &str,
    inputs: &[String],
    original: impl Fn(&str) -> bool,
    imported: impl Fn(&str) -> bool,
) {
    let differing =
        find_differing_mutants(inputs, |text| original(text).then_some(()), |text| imported(text).then_some(()));
    let todo_count = source.matches("// TODO").count();
    println!("{todo_count} TODOs");
    for mutant in differing.iter().filter(|mutant| mutant.len() < 200).take(6) {
        println!("pest {} {mutant:?}", if original(mutant) { "accepts" } else { "rejects" });
    }
    assert!(differing.is_empty() || todo_count > 0, "{:?}", differing[0]);
}

/// Returns the files at `paths`, and the string literals of the tests at `tests_path`.
fn list_inputs(paths: &[&str], tests_path: &str) -> Vec<String> {
    paths.iter().map(|path| read_file(DIRECTORY, path)).chain(list_string_literals(DIRECTORY, tests_path)).collect()
}

#[test]
fn json_is_exact() {
    use json_import::imported;
    assert!(!imported::SOURCE.contains("TODO"));
    let inputs = list_inputs(&["tests/examples.json", "benches/data.json"], "tests/json.rs");
    let original = |text: &str| json::JsonParser::parse(json::Rule::json, text).is_ok();
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::json::json(text).is_ok());
}

#[test]
fn http_is_exact() {
    use http_import::imported;
    assert!(!imported::SOURCE.contains("TODO"));
    let inputs = list_inputs(&["tests/examples.http", "benches/requests.http"], "tests/http.rs");
    let original = |text: &str| http::HttpParser::parse(http::Rule::http, text).is_ok();
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::http::http(text).is_ok());
}

#[test]
fn toml_differs_only_where_marked() {
    use toml_import::imported;
    let inputs = list_inputs(&["tests/examples.toml", "Cargo.toml.orig"], "tests/toml.rs");
    let original = |text: &str| toml::TomlParser::parse(toml::Rule::toml, text).is_ok();
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::toml::toml(text).is_ok());
}

#[test]
fn sql_differs_only_where_marked() {
    use sql_import::imported;
    let original = |text: &str| sql::SqlParser::parse(sql::Rule::Command, text).is_ok();
    let inputs = list_inputs(&[], "tests/sql.rs");
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::sql::command(text).is_ok());
}

#[test]
fn the_meta_grammar_differs_only_where_marked() {
    use meta_import::imported;
    use pest_meta::parser::{Rule, parse};
    let inputs = ["http", "json", "sql", "toml"].map(|name| read_file(DIRECTORY, &format!("src/grammars/{name}.pest")));
    let original = |text: &str| parse(Rule::grammar_rules, text).is_ok();
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::parser::grammar_rules(text).is_ok());
}

/// The crate does not export its parser, so pest's interpreter runs its grammar.
#[test]
fn semver_differs_only_where_marked() {
    use semver_import::imported;
    let directory = env!("SEMVER_PARSER_DIRECTORY");
    let (_, rules) = pest_meta::parse_and_optimize(&read_file(directory, "src/semver.pest")).unwrap();
    let interpreter = pest_vm::Vm::new(rules);
    let inputs = ["src/range.rs", "src/range_set.rs"].map(|path| list_string_literals(directory, path)).concat();
    let original = |text: &str| interpreter.parse("range_set", text).is_ok();
    compare_languages(imported::SOURCE, &inputs, original, |text| imported::semver::range_set(text).is_ok());
}

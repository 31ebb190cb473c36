//! For each example without hooks, `parse` gives the trees and errors of the code that the macro generates.

#![allow(dead_code, reason = "only the grammars of the included programs are used")]

#[path = "../../../examples/calc.rs"]
mod calc;
#[path = "../../../examples/jsonc_format.rs"]
mod jsonc_format;
#[path = "../../../examples/sentence.rs"]
mod sentence;
#[path = "../../../examples/swiss_german.rs"]
mod swiss_german;
#[path = "../../../examples/template.rs"]
mod template;

use crate::support::{Project, get_repository_path};
use boxwood::{Error, ErrorKind, Tree};
use example_http::parser::{http, values};
use example_java::parser::java::compilation_unit;
use serde_json::{Value, json};

/// `example` has a file and the name of its grammar.
///
/// Parses generated inputs, and a mutant of each. `recover` returns every syntax error, if the grammar has `#[repair]`.
fn compare_with_macro(example: &str, tree: fn(&str) -> Result<Tree, Error>, recover: Option<fn(&str) -> Vec<Error>>) {
    let (file, name) = example.split_once(' ').unwrap();
    let (project, grammar) = (Project::new(), get_repository_path(&format!("examples/{file}")));
    let run_command = |command: &str, options: &[&str]| {
        project.run_arguments(&[&[command, &grammar, "--name", name], options].concat(), "")
    };
    let output = run_command("generate", &["--count", "50", "--output-directory", "out"]);
    assert_eq!(output.status, 0, "{}", output.stderr);
    let (mut inputs, mut random) = (Vec::new(), fastrand::Rng::with_seed(0));
    for number in 1..=50 {
        // Under `#[bytes]`, an input need not be UTF-8.
        let Ok(text) = std::fs::read_to_string(project.get_path(&format!("out/{number:04}.txt"))) else { continue };
        assert!(tree(&text).is_ok(), "{text:?}");
        let mutant = String::from_iter(text.chars().filter(|_| random.usize(..text.len()) > 1));
        inputs.extend([(format!("in/{number:02}a"), text), (format!("in/{number:02}b"), mutant)]);
    }
    assert!(inputs.len() >= 10);
    inputs.iter().for_each(|(name, text)| project.write_file(name, text));

    let expected_trees = inputs.iter().filter_map(|(name, text)| Some(format!("{name}: {}\n", tree(text).ok()?)));
    assert_eq!(run_command("parse", &["in"]).stdout, String::from_iter(expected_trees));
    let output = run_command("parse", &["in", "--format", "json"]);
    assert_eq!((output.status, output.stdout.lines().count()), (1, inputs.len()));
    for ((_, text), line) in inputs.iter().zip(output.stdout.lines()) {
        let Err(first_error) = tree(text) else { continue };
        let result: Value = serde_json::from_str(line).unwrap();
        let actual = result["errors"].as_array().unwrap();
        let expected = recover.map_or_else(|| vec![first_error], |recover| recover(text));
        assert!(actual.len() == expected.len() || recover.is_none() && !actual.is_empty(), "{text:?}");
        for (actual, expected) in actual.iter().zip(expected) {
            let span = json!([expected.span().start, expected.span().end]);
            assert_eq!((&actual["message"], &actual["span"]), (&json!(expected.message()), &span), "{text:?}");
            assert!(recover.is_none() || actual["help"] == json!(expected.help()), "{text:?}");
        }
    }
}

fn remove_action_errors(mut errors: Vec<Error>) -> Vec<Error> {
    errors.retain(|error| error.kind() != ErrorKind::Action);
    errors
}

#[test]
fn lr_examples() {
    compare_with_macro("json/parser.rs json", example_json::parser::json::value::tree, None);
    compare_with_macro("calc.rs calc", calc::calc::expr::tree, None);
    compare_with_macro("jsonc_format.rs jsonc", jsonc_format::jsonc::value::tree, None);
    compare_with_macro("http/parser.rs http", |text| http::head::tree(text.as_bytes()), None);
    compare_with_macro("http/parser.rs values", |text| values::absolute_uri::tree(text.as_bytes()), None);
    let recover = |text: &str| remove_action_errors(template::template::nodes::recover(text).1);
    compare_with_macro("template.rs template", template::template::nodes::tree, Some(recover));
}

#[test]
fn general_examples() {
    compare_with_macro("sentence.rs english", sentence::english::sentence::tree, None);
    compare_with_macro("swiss_german.rs swiss", swiss_german::swiss::clause::tree, None);
}

#[test]
fn java_example() {
    let recover = |text: &str| remove_action_errors(compilation_unit::recover(text).1);
    compare_with_macro("java/parser.rs java", compilation_unit::tree, Some(recover));
}

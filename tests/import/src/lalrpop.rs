//! The imported actions build the crates' own types, so these tests compare whole ASTs.

use crate::comparison::{find_differing_mutants, list_string_literals};

mod jexl {
    include_import!("parser.rs");
}

mod solidity {
    use solang_parser::{lexer, pt};
    include_import!("solidity.rs");
}

#[test]
fn jexl_has_the_same_values() {
    assert!(!jexl::imported::SOURCE.contains("TODO"));
    let inputs = list_string_literals(env!("JEXL_PARSER_DIRECTORY"), "src/lib.rs");
    let differing = find_differing_mutants(
        &inputs,
        |text| jexl_parser::Parser::parse(text).ok(),
        |text| jexl::imported::parser::expression(text).ok().map(|expression| *expression),
    );
    assert_eq!(differing, [""; 0]);
}

/// Replaces each location in the `Debug` text of an AST of `text` with the numbers of tokens before its bounds.
/// A TODO says that locations may differ by skipped text.
fn trim_locations(text: &str, formatted: &str) -> String {
    let (mut comments, mut errors) = (Vec::new(), Vec::new());
    let starts: Vec<usize> =
        solang_parser::lexer::Lexer::new(text, 0, &mut comments, &mut errors).map(|it| it.0).collect();
    let convert_part = |part: &str| {
        let (bounds, rest) = part.split_once(')').unwrap();
        let indices = bounds.split(", ").map(|bound| starts.partition_point(|&start| start < bound.parse().unwrap()));
        format!("{:?}{rest}", Vec::from_iter(indices))
    };
    let mut parts = formatted.split("File(0, ");
    parts.next().unwrap().to_owned() + &parts.map(convert_part).collect::<String>()
}

#[test]
fn solidity_has_the_same_values() {
    let mut todos = solidity::imported::SOURCE.lines().filter(|line| line.contains("// TODO: `"));
    assert!(todos.all(|todo| todo.contains("`@error`")));
    let parse_imported = |text: &str| {
        let (mut comments, mut lexer_errors, mut parser_errors) = (Vec::new(), Vec::new(), Vec::new());
        let lexer = solang_parser::lexer::Lexer::new(text, 0, &mut comments, &mut lexer_errors);
        let tokens = lexer.map(|(start, token, end)| (token, start..end));
        let unit = solidity::imported::solidity::source_unit(tokens, text, 0, &mut parser_errors).ok();
        let has_parser_error = !parser_errors.is_empty();
        drop(parser_errors);
        unit.filter(|_| lexer_errors.is_empty() && !has_parser_error)
    };
    let inputs = list_string_literals(env!("SOLANG_PARSER_DIRECTORY"), "src/tests.rs");
    let parse_original = |text: &str| solang_parser::parse(text, 0).ok().map(|(unit, _)| unit);
    let format_unit = |text: &str, unit| trim_locations(text, &format!("{unit:?}"));
    let differing = find_differing_mutants(
        &inputs,
        |text| parse_original(text).map(|unit| format_unit(text, unit)),
        |text| parse_imported(text).map(|unit| format_unit(text, unit)),
    );
    assert_eq!(differing, [""; 0]);
}

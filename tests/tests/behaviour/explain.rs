//! `#[explain]`, the grammar in the module's rustdoc, and the output that the manual quotes.

use boxwood_compiler::diagnostic::Diagnostics;
use boxwood_tests::runner::Runner;
use regex::Regex;
use std::path::Path;

boxwood::grammar! {
    #[explain]
    mod sums;

    token NUM = r"[0-9]+";
    precedence { left "+"; }

    pub sum = sum "+" sum | "(" sum ")" | NUM;
}

boxwood::grammar! {
    #[explain]
    mod operators;

    precedence { nonassoc "<"; right "^"; }

    pub e = e "<" e | e "^" e | sign "[" e ** "," "]";
    sign = () | "-";
}

boxwood::grammar! {
    #[explain]
    mod awkward;

    pub s = "\"" "\\" "\n" "<b>&amp;{|}" r#"\\N"\\l"# "\u{202e}";
}

boxwood::grammar! {
    #[engine(gll)]
    #[explain]
    mod ambiguous;

    pub e = e "+" e | "a";
}

fn manual(file: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs").join(file);
    std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")
}

/// The blocks of a page, each with the word after its opening fence.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect()
}

fn has_row(report: &str, row: &str) -> bool {
    report.lines().any(|line| line.split_whitespace().collect::<Vec<_>>().join(" ").ends_with(row))
}

#[test]
fn the_report_has_the_sets_and_what_precedence_did() {
    let rows = [
        r#"e "[" "-" $ "<" "^" "," "]""#,
        r#"sign "-" () "[""#,
        r#"e = e "<" e before "<" error: the level is `nonassoc`"#,
        r#"e = e "<" e before "^" shift: the token binds tighter"#,
        r#"e = e "^" e before "<" reduce: the token binds looser"#,
        r#"e = e "^" e before "^" shift: the level is `right`"#,
        r#"‹e ++ ","› = ‹e ++ ","› "," • e ["," "]"]"#,
    ];
    rows.iter().for_each(|row| assert!(has_row(operators::explain::REPORT, row), "{row}"));
}

#[test]
fn a_general_engine_shows_the_conflicts_that_remain() {
    use ambiguous::explain::{AUTOMATON_DOT, REPORT};
    assert!(has_row(REPORT, "Smallest class: not LR(1), so it needs a general engine"), "{REPORT}");
    assert!(has_row(REPORT, r#"state 4 on "+" shift 3 or reduce 1"#), "{REPORT}");
    assert_eq!(AUTOMATON_DOT.matches("color=red").count(), 1);
}

#[test]
fn the_picture_has_a_node_for_each_state() {
    let node = Regex::new(r"(?m)^  \d+ \[label").unwrap();
    assert_eq!(node.find_iter(operators::explain::AUTOMATON_DOT).count(), operators::explain::STATES);
}

#[test]
fn pictures_show_tokens_as_they_are_written() {
    // Graphviz gives other backslashes and entities a meaning of its own, so a label may have only these.
    let edge = Regex::new(r#"(?m)^  \w+ -> \w+ \[label="((?:[^"\\&\n]|\\["\\]|&amp;)*)"\];$"#).unwrap();
    let node = Regex::new(r#"^  \w+ \[label="([^"\\&]|\\["\\nl]|&amp;)*"[\w=,. ]*\];$"#).unwrap();
    let escape = Regex::new(r"\\(.)|(&)amp;").unwrap();
    let written = [r#""\"""#, r#""\\""#, r#""\n""#, r#""<b>&amp;{|}""#, r##"r#"\\N"\\l"#"##, r#""\u{202e}""#];
    for dot in [awkward::explain::AUTOMATON_DOT, awkward::explain::RSM_DOT] {
        let labels: Vec<_> =
            edge.captures_iter(dot).map(|it| escape.replace_all(&it[1], "$1$2").into_owned()).collect();
        assert_eq!(labels, written);
        for line in dot.lines().filter(|line| line.contains("[label") && !line.contains(" -> ")) {
            assert!(node.is_match(line), "{line}");
        }
    }
}

#[test]
fn the_rustdoc_fences_the_grammar_whatever_its_tokens() {
    let source =
        "mod g; token FENCE = r\"````\n\"; pub s -> u8 = first:FENCE list<\"```\">? { 1 }; list<X> = X ++ \"[s]\";";
    let code =
        boxwood_compiler::compile(source.parse().unwrap(), &"boxwood".parse().unwrap(), &mut Diagnostics::default());
    let doc = [
        "# Grammar\n",
        "`````text",
        r#"pub s = FENCE list<"```">?;"#,
        r#"list<"```"> = "```" ++ "[s]";"#,
        "",
        r#"token FENCE = r"````\n";"#,
        "`````\n",
    ];
    assert!(code.to_string().contains(&format!("{:?}", doc.join("\n"))));
}

#[test]
fn the_manual_shows_the_real_report_and_pictures() {
    let page = manual("engines.md");
    let quoted: Vec<_> = blocks(&page).into_iter().filter(|block| block.0 == "text").collect();
    assert!(!quoted.is_empty());
    quoted.iter().for_each(|block| assert!(sums::explain::REPORT.contains(block.1), "{}", sums::explain::REPORT));
    assert_eq!(manual("pictures/automaton.dot"), sums::explain::AUTOMATON_DOT);
    assert_eq!(manual("pictures/rsm.dot"), sums::explain::RSM_DOT);
}

#[test]
fn the_readme_quotes_the_real_conflict_message() {
    let page = manual("../README.md");
    let blocks = blocks(&page[page.find("```rust").unwrap()..]);
    let grammar = blocks[0].1.strip_prefix("boxwood::grammar! {").unwrap().split_once("\n}").unwrap().0;
    let source: Vec<&str> = grammar.lines().filter(|line| !line.contains("precedence")).collect();
    assert_eq!(format!("error: {}\n", Runner::new(&source.join("\n")).err().unwrap().concat()), blocks[1].1);
}

#[test]
fn the_manual_quotes_the_real_conflict_messages() {
    let (page, mut checked) = (manual("conflicts.md"), 0);
    for pair in blocks(&page).windows(2).filter(|pair| pair[0].0 == "rust,compile_fail") {
        // The macro's first line stays, empty, so that lines have the numbers that a reader counts.
        let source = pair[0].1.strip_prefix("boxwood::grammar! {").unwrap().strip_suffix("}\n").unwrap();
        let errors = Runner::new(source).err().unwrap_or_default();
        assert_eq!(errors.iter().map(|error| format!("error: {error}\n")).collect::<String>(), pair[1].1);
        checked += 1;
    }
    assert!(checked >= 6);
}

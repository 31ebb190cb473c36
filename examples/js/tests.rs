//! Tests of the JavaScript grammar that need no corpus.

mod cases;

use boxwood::ErrorKind;
use bump_scope::Bump;
use cases::{INVALID, SAME_TREE, VALID, without_parentheses};
use example_js::context::{Context, Goal};
use example_js::parser::{js, parse, parse_in};

fn format_tree(text: &str, goal: Goal) -> String {
    match parse(text, goal) {
        Ok(tree) => format!("{tree:?}"),
        Err(error) => panic!("{}", error.render("the text", text)),
    }
}

#[test]
fn valid_texts_are_accepted() {
    for (goal, texts) in VALID {
        for text in texts {
            parse(text, goal).unwrap_or_else(|error| panic!("{}", error.render("the text", text)));
        }
    }
}

#[test]
fn invalid_texts_are_rejected() {
    for (goal, texts) in INVALID {
        for text in texts {
            assert!(parse(text, goal).is_err(), "{text}");
        }
    }
}

#[test]
fn texts_have_the_tree_of_their_explicit_form() {
    for (text, explicit) in SAME_TREE {
        let [tree, explicit] = [text, explicit].map(|text| without_parentheses(&format_tree(text, Goal::Script)));
        assert_eq!(tree, explicit, "{text}");
    }
}

#[test]
fn a_cover_grammar_gives_the_pattern_of_a_declaration() {
    let pattern = "{ a, b = 1, c: [, d = 2, ...e], ...f }";
    let declared = format_tree(&format!("var {pattern} = 0"), Goal::Script);
    let declared = &declared[declared.find("Object").unwrap()..declared.rfind(", initializer").unwrap()];
    assert!(declared.ends_with(r#"rest: Some(Identifier("f")) }"#), "{declared}");
    for text in [format!("({pattern} = 0)"), format!("({pattern}) => 0"), format!("for ({pattern} of 0);")] {
        assert!(format_tree(&text, Goal::Script).contains(declared), "{text}");
    }
}

#[test]
fn an_arena_gives_the_same_tree() {
    let arena: Bump = Bump::new();
    for (text, _) in SAME_TREE {
        assert_eq!(format!("{:?}", parse_in(text, Goal::Script, &arena).unwrap()), format_tree(text, Goal::Script));
    }
}

#[test]
fn a_template_has_raw_and_cooked_text() {
    let tree = format_tree("`a\\x41\r\n${b}$`", Goal::Script);
    let head = r#"head: TemplateText { raw: "a\\x41\n", cooked: "aA\n" }"#;
    let spans = r#"spans: [(Identifier("b"), TemplateText { raw: "$", cooked: "$" })]"#;
    assert_eq!(tree, format!("Script([Expression(Template(Template {{ {head}, {spans} }}))])"));
}

#[test]
fn errors_name_the_cause_and_the_location() {
    for (text, message) in [
        ("a = ;", "1:5: expected an expression, found \";\""),
        ("a;\nb = c() = d", "2:5: invalid assignment target"),
        ("f({ a, b = 1 })", "1:8: only a pattern can have `=` after a property's name"),
        ("010; function f() { 'use strict'; 011 }", "1:35: strict code cannot have a number with a leading zero"),
        ("while (a) class B {}", "1:11: a declaration needs a block around it here"),
        ("a = '\\xg'", "1:5: invalid escape sequence"),
    ] {
        assert_eq!(parse(text, Goal::Script).unwrap_err().to_string(), message);
    }
}

/// This runs on a test's small stack. The longest chain that passes is walked and dropped too.
#[test]
fn deep_trees_reach_a_limit() {
    for (before, after) in [
        ("", "+a"),
        ("", ".a"),
        ("", "()"),
        ("!", ""),
        ("a=", ""),
        ("a=>", ""),
        ("new ", ""),
        ("if(a);else ", ""),
        ("(", ")"),
        ("[", "]"),
        ("{", "}"),
    ] {
        let nested = |count: usize| format!("{}a{}", before.repeat(count), after.repeat(count));
        assert_eq!(parse(&nested(100_000), Goal::Script).unwrap_err().kind(), ErrorKind::Limit, "{before}a{after}");
        let counts: Vec<usize> = (0..4_000).collect();
        let max_count = counts.partition_point(|&count| parse(&nested(count), Goal::Script).is_ok()) - 1;
        assert!(
            max_count >= 100 && format_tree(&nested(max_count), Goal::Script).len() > max_count,
            "{before}a{after}: {max_count}"
        );
    }
}

#[test]
fn long_lists_reach_no_limit() {
    for text in ["a;".repeat(10_000), "a,".repeat(10_000) + "a", format!("[{}] = a", "{a=1},".repeat(10_000))] {
        assert!(parse(&text, Goal::Script).is_ok());
    }
}

#[test]
fn a_leading_html_close_comment_survives_an_edit() {
    let mut document = js::script::document("--> c\nx = 1;", Context::new(Goal::Script));
    document.edit(10..11, "100");
    assert_eq!((document.errors(), document.node_at(0..1).text()), (vec![], "--> c"));
}

#[test]
fn a_guard_sees_the_next_token_after_a_long_comment() {
    let comment = format!("/*{}*/", " é".repeat(2_000));
    let text = format!("let {comment} a = 1;");
    let mut document = js::script::document(&text, Context::new(Goal::Script));
    assert_eq!(document.node_at(0..3).token(), Some("\"let\""));
    document.edit(text.len() - 6..text.len() - 5, "");
    assert_eq!((document.errors(), document.node_at(0..3).token() == Some("\"let\"")), (vec![], false));
}

#[test]
fn newer_syntax_and_unclosed_templates_give_errors_in_every_copy() {
    for line in ["function f(a) { return a?.b ?? <div class=\"x\">hi</div> }\n", "x = `a${b\n"] {
        let text = line.repeat(160);
        let errors = js::script::document(&text, Context::new(Goal::Script)).errors();
        let mut lines = Vec::from_iter(errors.iter().map(|error| error.span().start / line.len()));
        lines.dedup();
        assert_eq!(lines.len(), 160, "{line}");
    }
}

//! Tests of the Python grammar that need no corpus.

mod cases;

use boxwood::ErrorKind;
use cases::{INVALID, LENIENT, VALID};
use example_python::ast::*;
use example_python::parser::{parse, python};

fn parse_statement(text: &str) -> Stmt<'_> {
    let [statement] = parse(text).unwrap().try_into().unwrap();
    statement
}

#[test]
fn edge_cases_are_accepted_or_rejected() {
    for text in [VALID, LENIENT].concat() {
        parse(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    }
    for text in INVALID {
        assert!(parse(text).is_err(), "{text:?}");
    }
}

#[test]
fn white_space_and_comments_do_not_change_the_tree() {
    let tree = parse("if a:\n    if b:\n        c(1, 2)\n    d\ne\n").unwrap();
    let [Stmt::If { branches, .. }, Stmt::Expr(_)] = &tree[..] else { panic!("{tree:?}") };
    assert!(matches!(branches[0].body[..], [Stmt::If { .. }, Stmt::Expr(_)]));
    for text in [
        "if a:\r\n\tif b:\r\n\t\tc(1, 2)\r\n\r\n\td\r\ne",
        "\n# f\nif a: # g\n if \\\nb: c(1,\n# h\n2)\n      # i\n  \x0c d\n\x0ce\n  ",
    ] {
        assert_eq!(parse(text).unwrap(), tree, "{text:?}");
    }
}

#[test]
fn match_is_a_keyword_only_before_a_block() {
    assert!(matches!(parse_statement("match (a):\n case _: pass"), Stmt::Match { .. }));
    assert!(matches!(parse_statement("match (a)"), Stmt::Expr(Expr::Call(..))));
    assert!(matches!(parse_statement("match [a]: b"), Stmt::AnnotatedAssign { .. }));
}

#[test]
fn parentheses_hold_with_items_or_a_tuple() {
    for (items, count) in [("(a, b)", 2), ("(a, b as c, d,)", 3), ("((a, b))", 1), ("(a, b) as c", 1), ("(a, *b)", 1)] {
        let text = format!("with {items}: pass");
        assert!(matches!(parse_statement(&text), Stmt::With { items, .. } if items.len() == count), "{text}");
    }
}

#[test]
fn operators_bind_as_in_the_reference() {
    fn parenthesize(expr: &Expr) -> String {
        match expr {
            Expr::Name(name) => (*name).to_owned(),
            Expr::Or(left, right) => format!("({} or {})", parenthesize(left), parenthesize(right)),
            Expr::And(left, right) => format!("({} and {})", parenthesize(left), parenthesize(right)),
            Expr::Not(operand) => format!("(not {})", parenthesize(operand)),
            Expr::Negative(operand) => format!("(-{})", parenthesize(operand)),
            Expr::Binary { left, op, right } => format!("({} {op:?} {})", parenthesize(left), parenthesize(right)),
            Expr::Compare(first, rest) => {
                let rest: String =
                    rest.iter().map(|(op, operand)| format!(" {op:?} {}", parenthesize(operand))).collect();
                format!("({}{rest})", parenthesize(first))
            }
            other => panic!("{other:?}"),
        }
    }
    for (text, expected) in [
        ("a or not b and not c < d not in e", "(a or ((not b) and (not (c Less d NotIn e))))"),
        ("a is not b | c ^ d & e", "(a IsNot (b BitOr (c BitXor (d BitAnd e))))"),
        ("a & b << c - d - e % f", "(a BitAnd (b ShiftLeft ((c Subtract d) Subtract (e Modulo f))))"),
        ("-a ** -b ** c * d", "((-(a Power (-(b Power c)))) Multiply d)"),
    ] {
        let Stmt::Expr(expr) = parse_statement(text) else { panic!("{text}") };
        assert_eq!(parenthesize(&expr), expected);
    }
}

#[test]
fn an_error_names_its_cause_and_location() {
    for (text, message) in [
        ("if a:\nb", "2:1: expected an indented block"),
        ("if a:\n    b\n  c", "3:3: expected a statement or the end of the block, found a line whose indentation"),
        ("a\n  b", "2:3: expected a statement or end of input, found a line with more indentation"),
        ("a = 1 +\n", "2:1: expected an expression"),
        ("for a, f() in b: pass", "1:8: cannot assign to this expression"),
        ("f(a=1, b)", "1:3: a positional argument follows a keyword argument"),
    ] {
        let error = parse(text).unwrap_err().to_string();
        assert!(error.starts_with(message), "{text:?}: {error}");
    }
}

#[test]
fn depth_is_limited_and_length_is_not() {
    for link in ["a+", "a**", "-", "not ", "a.", "a if a else ", "lambda:", "(", "a()."] {
        assert_eq!(parse(&(link.repeat(100_000) + "a")).unwrap_err().kind(), ErrorKind::Limit, "{link}");
    }
    let deepest = "a+".repeat(1_900) + "a";
    assert_eq!(format!("{:?}", parse(&deepest).unwrap()).matches("Add").count(), 1_900);
    for item in ["a,", "a;", "a\n", "a<", "a="] {
        assert!(parse(&(item.repeat(20_000) + "a")).is_ok(), "{item}");
    }
    assert!(parse(&format!("({0}), f({0})", "a,".repeat(20_000))).is_ok());
}

#[test]
fn an_edit_at_the_end_of_a_long_match_header_makes_it_a_match_statement() {
    let header = format!("match ({})", "value, ".repeat(500));
    let mut document = python::file::document(format!("{header}\n    case _: pass\n"));
    assert!(!document.errors().is_empty());
    document.edit(header.len()..header.len(), ":");
    assert_eq!((document.errors(), document.node_at(0..5).token()), (vec![], Some("MATCH")));
}

#[test]
fn a_stray_indent_is_one_error_whose_edit_removes_it() {
    let errors = example_python::parser::errors("a = 1\n  b = 2\nc = 3");
    let [error] = &errors[..] else { panic!("{errors:?}") };
    let edits = Vec::from_iter(error.repair().iter().map(|edit| (edit.span(), edit.text())));
    assert_eq!((error.line_column(), edits), (Some((2, 3)), vec![(6..8, "")]));
}

//! Tests of the C grammar that need no corpus.

mod cases;

use boxwood::ErrorKind;
use cases::{INVALID, PRELUDE, VALID};
use example_c::ast::*;
use example_c::parser::parse;

#[test]
fn valid_edge_cases_are_accepted() {
    for case in VALID {
        let text = format!("{PRELUDE}{case}");
        if let Err(error) = parse(&text) {
            panic!("{}", error.render("case", &text));
        }
    }
}

#[test]
fn errors_are_reported_at_the_marked_offset() {
    for case in INVALID {
        let marked = format!("{PRELUDE}{case}");
        let error = parse(&marked.replace('@', "")).expect_err(case);
        assert_eq!(Some(error.span().start), marked.find('@'), "{case}: {error}");
    }
}

#[test]
fn messages_use_the_display_names() {
    for (text, expected) in [
        ("int a = 1 + ;", "an expression"),
        ("void f(void) { if (1) }", "a statement"),
        ("void f(void) { ) }", "\"}\" or a statement"),
        ("void f(int a, );", "\"...\" or a parameter"),
        ("struct s { 1 };", "\"}\" or a member"),
        ("1", "a declaration or end of input"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(&format!("expected {expected}, found")), "{text}: {message}");
    }
}

/// Calls `inspect` on the last item in the body of a function, in which `T` is a type and `a` is not.
fn with_item<T>(item: &str, inspect: impl FnOnce(&BlockItem) -> T) -> T {
    let text = format!("{PRELUDE} void f(void) {{ {item} }}");
    let unit = parse(&text).unwrap();
    let ExternalDeclaration::Function(function) = &unit[1] else { panic!("{unit:?}") };
    inspect(function.body.last().unwrap())
}

fn parenthesize(expression: &Expression) -> String {
    match expression {
        Expression::Identifier(name) => (*name).to_owned(),
        Expression::Call(function, arguments) => format!("(call {} {})", parenthesize(function), arguments.len()),
        Expression::PostIncrement(operand) => format!("({} ++)", parenthesize(operand)),
        Expression::Unary(operator, operand) => format!("({operator:?} {})", parenthesize(operand)),
        Expression::Cast(_, operand) => format!("(cast {})", parenthesize(operand)),
        Expression::Binary { left, operator, right } => {
            format!("({} {operator:?} {})", parenthesize(left), parenthesize(right))
        }
        Expression::Conditional(a, Some(b), c) => {
            format!("({} ? {} : {})", parenthesize(a), parenthesize(b), parenthesize(c))
        }
        Expression::Assign(left, operator, right) => {
            format!("({} {operator:?}= {})", parenthesize(left), parenthesize(right))
        }
        Expression::Comma(left, right) => format!("({}, {})", parenthesize(left), parenthesize(right)),
        other => panic!("{other:?}"),
    }
}

#[test]
fn expressions_group_as_in_the_standard() {
    for (text, expected) in [
        ("a * b;", "(a Multiply b)"),
        ("(T) * b;", "(cast (Indirection b))"),
        ("int T; (T) * b;", "(T Multiply b)"),
        ("(T)(a, b);", "(cast (a, b))"),
        ("(a)(a, b);", "(call a 2)"),
        ("-a+++b - c;", "(((Minus (a ++)) Add b) Subtract c)"),
        ("a = b -= c ? d : e ? f : g, h;", "((a Simple= (b Subtract= (c ? d : (e ? f : g)))), h)"),
        (
            "a || b && c | d ^ e & f == g < h << i + j % k;",
            "(a Or (b And (c BitOr (d BitXor (e BitAnd (f Equal (g Less (h ShiftLeft (i Add (j Remainder k))))))))))",
        ),
    ] {
        with_item(text, |item| match item {
            BlockItem::Statement(Statement::Expression(Some(expression))) => {
                assert_eq!(parenthesize(expression), expected)
            }
            other => panic!("{text}: {other:?}"),
        });
    }
}

/// Describes `declarator` from the name outwards.
fn describe_declarator(declarator: Option<&Declarator>) -> String {
    match declarator {
        None => "_".to_owned(),
        Some(Declarator::Name(name)) => (*name).to_owned(),
        Some(Declarator::Pointer(_, inner)) => format!("{} pointer", describe_declarator(inner.as_deref())),
        Some(Declarator::Array(inner, _)) => format!("{} array", describe_declarator(inner.as_deref())),
        Some(Declarator::Function(inner, Parameters::Fixed(list))) => {
            format!(
                "{} function({})",
                describe_declarator(inner.as_deref()),
                describe_declarator(list[0].declarator.as_ref())
            )
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn declarators_nest_as_in_the_standard() {
    for (text, expected) in [
        ("T * b;", "b pointer"),
        ("T (b);", "b"),
        ("int *(*b[1])(void);", "b array pointer function(_) pointer"),
        ("int g(int (a));", "g function(a)"),
        ("int g(int (T));", "g function(_ function(_))"),
        ("int g(int (*T));", "g function(T pointer)"),
    ] {
        with_item(text, |item| match item {
            BlockItem::Declaration(Declaration::Names { declarators, .. }) => {
                assert_eq!(describe_declarator(Some(&declarators[0].declarator)), expected)
            }
            other => panic!("{text}: {other:?}"),
        });
    }
}

#[test]
fn an_else_binds_to_the_nearest_if() {
    with_item("if (a) if (b) ; else ;", |item| {
        let BlockItem::Statement(Statement::If { then, otherwise: None, .. }) = item else { panic!("{item:?}") };
        assert!(matches!(**then, Statement::If { otherwise: Some(_), .. }));
    });
}

#[test]
fn a_tree_is_never_too_high_to_walk_and_drop() {
    for (before, link, after) in [
        ("int a = ", "1 + ", "1;"),
        ("int a = ", "- ", "1;"),
        ("int a = ", "(int)", "1;"),
        ("int a = ", "1 ? 1 : ", "1;"),
        ("int a = f", "()", ";"),
        ("int ", "*", "a;"),
        ("int a", "[1]", ";"),
        ("void f(void) { ", "if (1) ; else ", "; }"),
    ] {
        let chain = |links| format!("{before}{}{after}", link.repeat(links));
        assert_eq!(parse(&chain(5_000)).unwrap_err().kind(), ErrorKind::Limit, "{link}");
        let highest = (500..).step_by(240).map(chain).take_while(|text| parse(text).is_ok()).last().expect(link);
        let tree = parse(&highest).unwrap();
        assert!(format!("{tree:?}").len() > highest.len());
    }
    for link in ["1 + ", "("] {
        assert_eq!(parse(&format!("int a = {}1;", link.repeat(1_000_000))).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn lists_may_be_of_any_length() {
    let (elements, cases) = ("1,".repeat(10_000), "case 1:".repeat(10_000));
    assert!(parse(&format!("int a[] = {{ {elements} }}; void f(void) {{ switch (1) {{ {cases} ; }} }}")).is_ok());
}

//! The hard cases of Java's syntax, and invalid input.

use boxwood::ErrorKind;
use example_java::ast::*;
use example_java::parser::java;

fn wrap_in_field(value: &str) -> String {
    format!("class A {{ T f = {value}; }}")
}

fn wrap_in_method(body: &str) -> String {
    format!("class A {{ void m() {{ {body} }} }}")
}

fn parse(text: &str) -> CompilationUnit<'_> {
    java::compilation_unit(text).unwrap_or_else(|error| panic!("{}", error.render("test", text)))
}

fn parse_member(text: &str) -> Member<'_> {
    let CompilationUnit::Ordinary { mut types, .. } = parse(text) else { panic!("{text}") };
    let Member::Class(class) = types.remove(0) else { panic!("{text}") };
    let Class::Normal { mut body, .. } = *class else { panic!("{text}") };
    body.remove(0)
}

#[track_caller]
fn assert_expr(value: &str, is_expected: impl Fn(&Expr) -> bool) {
    let text = wrap_in_field(value);
    let Member::Field(mut variables) = parse_member(&text) else { panic!("{text}") };
    let expr = variables.declarators.remove(0).value.unwrap();
    assert!(is_expected(&expr), "{value}: {expr:?}");
}

#[track_caller]
fn assert_statement(statement: &str, is_expected: impl Fn(&Statement) -> bool) {
    let text = wrap_in_method(statement);
    let Member::Method(method) = parse_member(&text) else { panic!("{text}") };
    let body = method.body.unwrap();
    assert!(body.len() == 1 && is_expected(&body[0]), "{statement}: {body:?}");
}

#[test]
fn operators_group_as_with_parentheses() {
    for (plain, explicit) in [
        (
            "a || b && c | d ^ e & f == g < h << i + j * -k",
            "a || (b && (c | (d ^ (e & (f == (g < (h << (i + (j * (-k))))))))))",
        ),
        ("a - b - c", "(a - b) - c"),
        ("a = b >>>= c", "a = (b >>>= c)"),
        ("a ? b : c ? d : x -> e", "a ? b : (c ? d : (x -> e))"),
        ("a+++b", "(a++) + b"),
        ("a < b >> c", "a < (b >> c)"),
        ("(a < b < c >>> d)", "(a < b) < (c >>> d)"),
        ("(a) - b", "a - b"),
        ("(a & b) + c", "((a) & (b)) + c"),
        ("(int) -a * b", "((int) (-a)) * b"),
        ("(A) x -> x + 1 < 2 ? b : c", "(A) x -> (x + 1 < 2 ? b : c)"),
        ("f(a < b, c > d)", "f((a < b), (c > d))"),
        ("f(a instanceof B b, c)", "f((a instanceof B b), c)"),
        ("f(a instanceof B<C, D> b)", "f((a instanceof B<C, D> b))"),
        ("a instanceof B<?>==c", "(a instanceof B<?>) == c"),
        ("a + (A) x -> b + c", "a + ((A) x -> b) + c"),
        ("new int[] {1}[a]", "(new int[] {1})[a]"),
        ("non-sealed", "non - sealed"),
    ] {
        assert_eq!(parse(&wrap_in_field(plain)), parse(&wrap_in_field(explicit)), "{plain}");
    }
    assert_statement("if (a) if (b) c(); else d();", |it| matches!(it, Statement::If { otherwise: None, .. }));
}

#[test]
fn angle_brackets_are_types_or_operators() {
    for cast in ["(A<B<C>>) d", "(A<B<C<D>>>) (e)", "(A<B>.C<D>[]) !e", "(A & B<C>) () -> {}", "(a) (b)", "(int) +a"] {
        assert_expr(cast, |it| matches!(it, Expr::Cast(_)));
    }
    for pattern in ["a instanceof B<C> d", "a instanceof B<C<D>> e", "a instanceof final B[] c"] {
        assert_expr(pattern, |it| matches!(it, Expr::Matches(..)));
    }
    for reference in ["A<B<C>>::new", "a.b::<C>d", "int[]::clone", "A.super::b"] {
        assert_expr(reference, |it| matches!(it, Expr::MethodReference(_)));
    }
    assert_expr("a >>> b", |it| matches!(it, Expr::Binary { op: BinaryOp::UnsignedShiftRight, .. }));
    assert_expr("a >>= b", |it| matches!(it, Expr::Assign { op: Some(BinaryOp::ShiftRight), .. }));
    assert_statement("a < b > c;", |it| matches!(it, Statement::Variables(_)));
}

#[test]
fn a_contextual_keyword_is_a_name_elsewhere() {
    assert_statement("var var = var;", |it| matches!(it, Statement::Variables(it) if it.ty == Type::Var));
    assert_statement("module record = to;", |it| matches!(it, Statement::Variables(_)));
    assert_statement("record R(int record) {}", |it| matches!(it, Statement::Class(_)));
    for statement in ["yield (1);", "yield ++yield;", "yield yield;"] {
        assert_statement(statement, |it| matches!(it, Statement::Yield(_)));
    }
    for statement in ["yield++;", "yield = 1;", "yield[0] = 1;", "Thread.yield();", "record(sealed);", "var.permits();"]
    {
        assert_statement(statement, |it| matches!(it, Statement::Expr(_)));
    }
    parse("sealed interface I permits A, b.C {} non-sealed class A implements I { sealed.T sealed; }");

    let text = "open module open.module { requires transitive; requires transitive transitive; exports to to to; }";
    let CompilationUnit::Modular { module, .. } = parse(text) else { panic!() };
    let transitive =
        |modifiers| Directive::Requires { modifiers, module: Name { qualifier: None, last: "transitive" } };
    assert!(module.open && module.name == ["open", "module"]);
    assert_eq!(module.directives[..2], [transitive(vec![]), transitive(vec![Modifier::Transitive])]);
}

#[test]
fn a_literal_is_one_token() {
    for text in ["0", "0_7", "1__000L", "0xFF_ffl", "0b1_0"] {
        assert_expr(text, |it| *it == Expr::Literal(Literal::Integer(text)));
    }
    for text in ["1.", ".5e-1_0f", "09d", "1e9", "0x1.p-2", "0x.8P1F"] {
        assert_expr(text, |it| *it == Expr::Literal(Literal::FloatingPoint(text)));
    }
    for text in [r"'\''", r"'\377'", r"'\uu00e9'", "'é'", "'\"'"] {
        assert_expr(text, |it| *it == Expr::Literal(Literal::Character(text)));
    }
    for text in [r#""""#, r#""/* \\u \s \" //""#] {
        assert_expr(text, |it| *it == Expr::Literal(Literal::String(text)));
    }
    for text in ["\"\"\"\n\"\"\"", "\"\"\" \r\n a \"\" b \\\"\"\" c \\\n d\\\\\"\"\""] {
        assert_expr(text, |it| *it == Expr::Literal(Literal::TextBlock(text)));
        assert_expr(&format!("{text} + {text}"), |it| matches!(it, Expr::Binary { .. }));
    }
    for last in ["größe", "変数", "$_1", "€", "𝒳", r"caf\u00e9", "__", "classy"] {
        assert_expr(last, |it| *it == Expr::Name(Name { qualifier: None, last }));
    }
}

#[test]
fn rare_forms_are_accepted() {
    for text in [
        "",
        "/***/ ; // the end\u{1a}",
        "class A {}\u{1a}",
        "@A package a.b; import static a.B.*; import a.*;",
        "enum E { , } enum F { @A B(1) {}, C, ; F() {} }",
        "@interface A { int[] b() default { 1, }; C d()[] default @C(e = {,}); }",
        "record R<T>(@A T a, int... b) implements I { R {} static {} }",
        "class A { class B { B(A A.this) { a.<T>super(); } } int m(@C A this, int @D [] @E ... f)[] { } }",
        "class A<@B T extends C & D> { <U> @E a.@F G<@H ? super int @I []> m() throws @J T; }",
        &wrap_in_method("try (a; var b = c; this.d;) {} catch (final E | F g) {} finally {}"),
        &wrap_in_method("a: for (final var b : c) for (int d = 0, e[] = {}; ; d++, --d) continue a;"),
        &wrap_in_method("switch (a) { case 1, 2: default: b(); case 3: } switch (a) {} assert a : b;"),
        &wrap_in_field("switch (a) { case B -> c -> d; case E -> { yield 1; } default -> throw f; }"),
        &wrap_in_field(
            "f((var a, final var b) -> c, (int... a) -> {}, int[][].class, void.class, A.this.new <B>C<>() {})",
        ),
        &wrap_in_field("new int[1][2][].length + new A<?>[] { {}, }.length + A.super.<B>c()"),
    ] {
        parse(text);
    }
}

#[test]
fn an_error_is_at_the_first_token_that_cannot_be_shifted() {
    // `¦` marks the offset of the error.
    for marked in [
        "class ¦var {}",
        "class ¦record {}",
        "¦non-sealedclass A {}",
        "class A { int ¦goto; }",
        "class A { int ¦_; }",
        "class A { ¦\\u007d",
        "class A {} ¦import b.C;",
        "class A { void m(A this, ¦) {} }",
        "class A { transient ¦void m() {} }",
        &wrap_in_method("a ¦+ b;"),
        &wrap_in_method("if (a) int ¦b;"),
        &wrap_in_method("try {} ¦a();"),
        &wrap_in_method("switch (a) { case 1 -> b(); case 2¦: }"),
        &wrap_in_field("yield¦(1)"),
        &wrap_in_field("a > ¦> b"),
        &wrap_in_field("a--¦b"),
        &wrap_in_field("0¦9"),
        &wrap_in_field("1¦_"),
        &wrap_in_field("¦'ab'"),
        &wrap_in_field("¦\"\"\"\n not closed"),
        &wrap_in_field("¦\"\\q\""),
        &wrap_in_field("(a, ¦int b) -> c"),
    ] {
        let error = java::compilation_unit(&marked.replace('¦', "")).expect_err(marked);
        assert_eq!(Some(error.span().start), marked.find('¦'), "{marked}: {error}");
    }
    for text in ["class A {", "class A {} /* b"] {
        assert_eq!(java::compilation_unit(text).unwrap_err().kind(), ErrorKind::UnexpectedEnd, "{text}");
    }
    let error = java::compilation_unit(&wrap_in_field("a * ")).unwrap_err();
    assert_eq!(error.to_string(), r#"1:21: expected an expression, found ";""#);
}

#[test]
fn a_tree_that_is_too_high_is_an_error() {
    let chain = |start: &str, link: &str, end: &str, count| wrap_in_field(&[start, &link.repeat(count), end].concat());
    for text in [chain("1", "+1", "", 1_000_000), chain("", "!", "a", 20_000), chain("a", ".b()", "", 20_000)] {
        assert_eq!(java::compilation_unit(&text).err().map(|error| error.kind()), Some(ErrorKind::Limit));
    }
    parse(&chain("1", "+1", "", 2_000));
    parse(&chain("f(", "1,", "1)", 20_000));
}

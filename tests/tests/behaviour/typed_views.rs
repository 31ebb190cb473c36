//! The module `syntax` of `#[lossless(typed)]`. Each type annotation checks what an accessor returns.

#![forbid(dead_code, unused_variables, non_snake_case, non_camel_case_types, unreachable_patterns)]

use boxwood::SyntaxNode;

fn collect_texts<'doc, Kind: 'doc>(nodes: impl IntoIterator<Item = SyntaxNode<'doc, Kind>>) -> Vec<&'doc str> {
    nodes.into_iter().map(|node| node.text()).collect()
}

each_engine! {
    grammar! {
        #[lossless(typed)]
        mod lang;
        skip " ";
        token NAME = r"[a-z]+";
        pub file = calls:call*;
        call = callee:NAME "(" arguments:expr ** "," ")" ";";
        expr = left:expr "+" right:atom => Add | atom;
        atom = NAME;
    }

    #[test]
    fn a_repaired_tree_has_every_required_child() {
        use lang::syntax::{Atom, Call, ExprVariant, File};
        let document = lang::file::document("f(a + b,");
        assert_eq!(Call::cast(document.root()), None);
        let calls: Vec<Call> = File::cast(document.root()).unwrap().calls().collect();
        assert_eq!(collect_texts(calls.iter().map(Call::callee)), ["f"]);
        let arguments = Vec::from_iter(calls[0].arguments());
        let ExprVariant::Add { left, right } = arguments[0].variant() else { panic!() };
        let right: Atom = right;
        assert_eq!((arguments[0].left(), arguments[0].right()), (Some(left.clone()), Some(right.clone())));
        assert_eq!((right.syntax().text(), right.syntax().variant()), ("b", None));
        assert!(matches!(left.variant(), ExprVariant::Atom(atom) if Some(&atom) == left.atom().as_ref()));
        assert_eq!(format!("{:?}", arguments[0].variant()), "Add { left: Expr(left: expr 2..3), right: Atom(right: atom 6..7) }");
        assert!(lang::file("f(a + b);").is_ok());
    }
}

boxwood::grammar! {
    #[lossless(typed)]
    mod shapes;
    skip " ";
    token NAME = r"[a-z]+";
    token NUM = r"[0-9]+";
    pub statement
        = "let" name:NAME value:("=" number)? ";"                => Let
        | "fn" name:path "(" inputs:NAME ** "," ")" "->" outputs:NAME ** "," ";" => Function
        | "for" from:number? ";" to:number? ";"                  => For
        | "for" "*" to:number ";"                                => For
        | #[variant(Map)] "{" (key:NAME ":" values:(number | path))* "}" { }
        | "swap" number number path ";"                          => Swap
        | "type" r#type:list<number> pair:pair<number> ";"      => Type
        | "stop"                                                 => Stop
        | "nop"
        | at:@span block { _ = at }
        | @error;
    block = "[" items:(statement | "?" @error)* "]";
    path = "::" NAME;
    number = NUM;
    list<X> = "<" items:X ++ "," ">";
    pair<X> = first:X ":" number;
}

fn with_statement(text: &str, check: impl FnOnce(shapes::syntax::Statement, shapes::syntax::StatementVariant)) {
    let document = shapes::statement::document(text);
    assert_eq!(document.errors(), []);
    let statement = shapes::syntax::Statement::cast(document.root()).unwrap();
    check(statement.clone(), statement.variant());
}

#[test]
fn a_labelled_group_gives_its_items_without_the_punctuation() {
    with_statement("let a = 1;", |statement, variant| {
        let shapes::syntax::StatementVariant::Let { name, value } = variant else { panic!() };
        let value: Option<shapes::syntax::Number> = value;
        assert_eq!((name.text(), value.as_ref().unwrap().syntax().text()), ("a", "1"));
        assert_eq!((statement.value(), statement.inputs().count()), (value, 0));
    });
}

#[test]
fn labels_tell_equal_symbols_apart() {
    use shapes::syntax::StatementVariant::{For, Function};
    with_statement("fn ::f(a, b) -> c, d;", |_, variant| {
        let Function { name, inputs, outputs } = variant else { panic!() };
        assert_eq!(name.syntax().text(), "::f");
        assert_eq!((collect_texts(inputs), collect_texts(outputs)), (vec!["a", "b"], vec!["c", "d"]));
    });
    for (text, expected) in
        [("for 1;;", [Some("1"), None]), ("for ;2;", [None, Some("2")]), ("for * 3;", [None, Some("3")])]
    {
        with_statement(text, |_, variant| {
            let For { from, to } = variant else { panic!() };
            assert_eq!([from, to].map(|bound| bound.map(|number| number.syntax().text())), expected);
        });
    }
}

#[test]
fn each_kind_of_alternative_has_its_variant() {
    use shapes::syntax::StatementVariant::{Block, Map, Other, Stop, Swap};
    with_statement("{ a: 1 b: ::c }", |statement, variant| {
        let Map { key, values } = variant else { panic!() };
        assert_eq!((collect_texts(key), collect_texts(values)), (vec!["a", "b"], vec!["1", "::c"]));
        assert_eq!(statement.syntax().variant(), Some("Map"));
    });
    with_statement("swap 1 2 ::p;", |_, variant| {
        assert!(matches!(variant, Swap { path } if path.syntax().text() == "::p"))
    });
    with_statement("stop", |_, variant| assert!(matches!(variant, Stop)));
    with_statement("[nop]", |_, variant| {
        let Block(block) = variant else { panic!() };
        assert!(matches!(Vec::from_iter(block.items().map(|item| item.variant()))[..], [Other]));
    });
}

#[test]
fn a_parameter_gives_a_node() {
    with_statement("type <1, 2> 3:4;", |statement, _| {
        let (list, pair) = (statement.r#type().unwrap(), statement.pair().unwrap());
        assert_eq!(collect_texts(list.items()), ["1", "2"]);
        assert_eq!((pair.first().text(), pair.number().syntax().text()), ("3", "4"));
    });
}

#[test]
fn the_children_of_an_inline_rule_take_its_label() {
    boxwood::grammar! {
        #[lossless(typed)]
        mod g;
        pub sum = left:digit operator:sign operand;
        #[inline] sign = "+" | "-";
        #[inline] operand = right:digit;
        digit = r"[0-9]";
    }
    let document = g::sum::document("1-2");
    let sum = g::syntax::Sum::cast(document.root()).unwrap();
    assert_eq!(collect_texts([sum.left().syntax(), sum.operator(), sum.right().syntax()]), ["1", "-", "2"]);
}

#[test]
fn rules_may_have_the_names_of_keywords_and_of_the_prelude() {
    boxwood::grammar! {
        #[lossless(typed)]
        mod g;
        pub all = option some self r#match syntax_kind? _1 clone:debug;
        option = "a" | none;
        some = "b";
        none = "c";
        self = "d";
        r#match = "e";
        syntax_kind = "f";
        _1 = "g";
        debug = "h";
    }
    let document = g::all::document("cbdegh");
    let all = g::syntax::All::cast(document.root()).unwrap();
    assert!(matches!(all.option().variant(), g::syntax::OptionVariant::None(_)));
    let views: (g::syntax::Self_, g::syntax::Match, Option<g::syntax::SyntaxKind>) =
        (all.self_(), all.r#match(), all.syntax_kind());
    assert_eq!(
        collect_texts([views.0.syntax(), views.1.syntax(), all._1().syntax(), all.clone().syntax()]),
        ["d", "e", "g", "h"]
    );
}

#[test]
fn an_unfinished_root_does_not_cast() {
    boxwood::grammar! {
        #[lossless(typed)]
        #[limits(depth = 8)]
        mod g;
        pub nested = first:leaf "(" nested? ")";
        leaf = "x";
    }
    let document = g::nested::document("x(".repeat(100));
    assert_eq!(document.errors()[0].kind(), boxwood::ErrorKind::Limit);
    assert_eq!(g::syntax::Nested::cast(document.root()), None);
    assert!(document.root().children().find_map(g::syntax::Leaf::cast).is_some());
}

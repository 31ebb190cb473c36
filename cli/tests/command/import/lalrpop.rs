use super::{ImportedGrammar, assert_fixture_is_current, assert_import_fails};

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    start: usize,
    name: &'a str,
    arguments: Vec<i32>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Plus,
    Semicolon,
    Word(&'a str, u8),
}

mod calc {
    include!("fixtures/calc.lalrpop.out");
}

mod tokens {
    include!("fixtures/tokens.lalrpop.out");
}

#[test]
fn actions_and_types_carry_over() {
    assert_fixture_is_current("calc.lalrpop");
    let mut log = Vec::new();
    let calls = calc::calc::calls(" f(9-3-2, 2^3^2, NEG 4), g([2..5 !], [5..2]),", |it| it, &mut log).unwrap();
    let first = Call { start: 1, name: "f", arguments: vec![4, 512, -4] };
    assert_eq!(calls, [first, Call { start: 25, name: "g", arguments: vec![3, 0] }]);
    assert_eq!(log.len(), 1);

    let mut get_error = |text| calc::calc::calls(text, |it| it, &mut log).unwrap_err().to_string();
    assert_eq!(get_error("f(99999999999)"), "1:3: too large");
    assert!(get_error("f(neg (1))").starts_with("1:7: "));
    assert!(get_error("neg()").starts_with("1:1: "));
}

#[test]
fn an_external_lexer_carries_over() {
    assert_fixture_is_current("tokens.lalrpop");
    use Token::{Plus, Semicolon, Word};
    let input = [Plus, Word("a", 1), Semicolon, Plus, Plus, Semicolon].into_iter().zip((0..).map(|it| it..it + 1));
    let (items, errors) = tokens::tokens::items::recover(input);
    assert_eq!((items, errors.len()), (Some(vec![Some(("a", 1)), None]), 1));
}

#[test]
fn the_built_in_lexer_reserves_literals_and_takes_the_longest_match() {
    ImportedGrammar::new("g.lalrpop", r#"grammar; pub S: () = { "if" r"[a-z]+", "<" "<", "<<" "!" };"#)
        .assert_warnings(&[])
        .assert_language(&["if\nx", "< <", "<<!"], &["if if", "ifx", "<<"]);
}

#[test]
fn invalid_grammars_are_errors() {
    assert_import_fails("g.lalrpop", "grammar;\npub S = T;", &["uses `T`, which is not defined", "g.lalrpop:2:1"]);
    assert_import_fails("g.lalrpop", "grammar;\npub S = \"a\" => 1;", &["`S` needs a type"]);
    assert_import_fails("g.lalrpop", "grammar;\npub S = r\"(\";", &["invalid regex `(`"]);
    let endless = r#"grammar; pub S = M<"a", "b">; M<C, T>: () = M<C, (T T)> if C == "a";"#;
    assert_import_fails("g.lalrpop", endless, &["`M` expands without end"]);
}

use super::{ImportedGrammar, assert_import_fails};

const NO_LEXER: &str = "A yacc file has no lexer";

#[test]
fn rules_precedence_and_aliases_carry_over() {
    let source = r#"
        %{ int f() { return '}'; } %}
        %union { int value; }
        %token <value> NUM 258 "number" POW "**"
        %nonassoc '<'
        %left '-' '/'
        %precedence NEG
        %right POW
        %start line
        %%
        exp[result] /* the value */ : NUM
            | exp '<' exp | exp '-' exp { $$ = $1 - $3; /* } */ }
            | '-' exp %prec NEG
            | exp "**" exp
        line: exp '\n' | error '\n';
        line: %empty;
        %%
        int main() { %% }"#;
    ImportedGrammar::new("calc.y", source)
        .assert_warnings(&["actions are not Rust", NO_LEXER])
        .assert_contains(r#"| exp "-" exp // $$ = $1 - $3; /* } */"#)
        .assert_contains(r#"| @error "\n""#)
        .assert_tree(
            "- number ** number - number\n",
            r#"(line (exp (exp "-" (exp (exp "number") "**" (exp "number"))) "-" (exp "number")) "\n")"#,
        )
        .assert_language(&["", "number < number\n"], &["number < number < number\n", "number"]);
}

#[test]
fn an_action_in_the_middle_is_an_empty_rule() {
    ImportedGrammar::new("g.y", "%%\ns: 'a' { f(); } 'b' { g(); };").assert_tree("ab", r#"(s "a" (s_action) "b")"#);
}

#[test]
fn the_longest_token_wins() {
    ImportedGrammar::new("g.y", "%%\ns: '!' '.' '.' | \"..\";").assert_language(&["! . .", ".."], &["!.."]);
}

#[test]
fn a_shift_reduce_conflict_shifts() {
    ImportedGrammar::new("g.y", "%token IF ELSE\n%expect 3\n%%\ns: IF s | IF s ELSE s | s '+' s | 'x';")
        .assert_warnings(&[NO_LEXER])
        .assert_tree("IF IF x ELSE x", r#"(s "IF" (s "IF" (s "x") "ELSE" (s "x")))"#)
        .assert_tree("x+x+x", r#"(s (s "x") "+" (s (s "x") "+" (s "x")))"#);
}

#[test]
fn a_reduce_reduce_conflict_is_marked() {
    ImportedGrammar::new("g.y", "%%\ns: a | b; a: 'x'; b: 'x';")
        .assert_warnings(&["reduce/reduce conflicts in `a` and `b`", NO_LEXER])
        .assert_tree("x", r#"(s (a "x"))"#);
}

#[test]
fn a_glr_parser_keeps_its_dynamic_precedence() {
    ImportedGrammar::new("g.y", "%glr-parser\n%%\ns: a %dprec 1 | b %dprec 2; a: 'x'; b: 'x';")
        .assert_tree("x", r#"(s (b "x"))"#);
}

#[test]
fn an_undefined_symbol_is_an_error() {
    assert_import_fails("g.y", "%%\ns: 'a' t;", &["is not a token, and has no rule", "g.y:2:8"]);
    assert_import_fails("g.y", "%start t\n%%\ns: 'a';", &["`%start` names a symbol that has no rule"]);
}

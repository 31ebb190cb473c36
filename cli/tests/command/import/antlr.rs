use super::{ImportedGrammar, assert_fixture_is_current, assert_import_fails};
use crate::support::Project;

mod markup {
    include!("fixtures/Markup.g4.out");
}

#[track_caller]
fn import_rules(rules: &str) -> ImportedGrammar {
    ImportedGrammar::new("G.g4", &format!("grammar G;\n{rules}\nWS: ' '+ -> skip;"))
}

#[test]
fn a_plain_grammar_is_idiomatic() {
    let imported = import_rules(
        "callList: call (',' call)* EOF;
         call: name=ID '(' (args+=INT (COMMA args+=INT)*)? ')' # Call | type # Type;
         type: 'int';
         COMMA: ',';
         ID: [a-z] (LETTER | DIGIT)*;
         INT: DIGIT+;
         fragment LETTER: 'a'..'z' | '_';
         fragment DIGIT: [0-9];",
    );
    let expected = r#"boxwood::grammar! {
    #[longest_match]
    pub mod g;

    pattern LETTER = r"[_a-z]";
    pattern DIGIT = r"[0-9]";

    #[reserve_keywords]
    token ID = r"[a-z]((?&LETTER)|(?&DIGIT))*";
    token INT = r"(?&DIGIT)+";
    skip WS = r" +";

    pub call_list = call ++ ",";

    call
        = ID "(" INT ** "," ")" // Call
        | type_; // Type

    type_ = "int";
}
"#;
    assert_eq!(imported.text, expected);
    imported.assert_language(&["f(1, 2), int", "integer()"], &["int()", "f(1,)"]);
}

#[test]
fn the_earliest_token_wins_a_tie_wherever_it_is() {
    import_rules(
        "s: ('!' BIT | '#' INT | '$' WORD | '?' ANY | '0') EOF;
         BIT: [01]; INT: [0-9]+; WORD: [a-z0-9]+; TAB: '\\t' -> skip; ANY: ~' ';",
    )
    .assert_warnings(&[])
    .assert_language(&["!1", "#2", "#10", "$a1", "?\t%", "0"], &["!0", "#1", "$12", "?a", "?\t", "?!"]);
}

#[test]
fn the_longest_token_wins_even_if_no_rule_uses_it() {
    import_rules("s: '+' '+' EOF; INCREMENT: '++';").assert_warnings(&[]).assert_language(&["+ +"], &["++"]);
}

#[test]
fn a_token_that_is_never_produced_is_marked() {
    import_rules("tokens { INDENT } s: (ID | IF ID | INDENT ID) EOF; ID: [a-z]+; IF: 'if';")
        .assert_warnings(&["never produces `\"if\"`, since it prefers `ID`", "No lexer rule passes `INDENT`"])
        .assert_language(&["if"], &["if a"]);
}

#[test]
fn operators_get_precedence() {
    import_rules("s: e EOF; e: e '!' | <assoc=right> e '^' e | '-' e | e ('+' | '-') e | 'not' e | N; N: [0-9];")
        .assert_warnings(&[])
        .assert_tree("1-2+3", r#"(s (e (e (e "1") "-" (e "2")) "+" (e "3")))"#)
        .assert_tree("-1^2^3!", r#"(s (e "-" (e (e "1") "^" (e (e "2") "^" (e (e "3") "!")))))"#)
        .assert_tree("-1+not 2+3", r#"(s (e (e "-" (e "1")) "+" (e "not" (e (e "2") "+" (e "3")))))"#);
}

#[test]
fn precedence_is_avoided_where_it_would_reject_valid_input() {
    import_rules("s: e '*' EOF; e: e '*' e | e '+' e | N; N: [0-9];")
        .assert_warnings(&[])
        .assert_tree("1+2*3*", r#"(s (e (e "1") "+" (e (e "2") "*" (e "3"))) "*")"#);
    import_rules("s: e '^' EOF; e: <assoc=right> e '^' e | N; N: [0-9];").assert_warnings(&["may group"]);
    import_rules("s: (e | t '*' '!' | '+' '*' '?') EOF; t: '+'; e: e '+' e | e '*' e | N; N: [0-9];")
        .assert_language(&["+*!", "+*?", "1*2"], &["+*"]);
}

#[test]
fn case_insensitive_words_become_literals() {
    import_rules("options { caseInsensitive = true; } s: 'let' ID EOF; ID: [a-z]+;")
        .assert_language(&["LET Ab"], &["let LET"]);
    import_rules(r"options { caseInsensitive = true; } s: A B EOF; A: [a-b] | ~[\u0000-\u007f]; B: ~[a-k ];")
        .assert_language(&["al", "BL", "éz"], &["aK", "cl"]);
    import_rules("s: GO ID EOF; GO: G O; ID: [a-z]+; fragment G: [gG]; fragment O: 'o' | 'O';")
        .assert_contains(r#"pub s = "go" ID;"#)
        .assert_language(&["gO a"], &["go go", "go A"]);
}

#[test]
fn sets_escapes_and_lazy_repetitions_are_translated() {
    import_rules(
        r"s: (A | B | C)* EOF;
          A: '\u00e9\'' [\]\-\\^]; B: [\p{Greek}\u{1F600}]+; C: '<' .*? ('>' | EOF); OPTIONAL: '\t'* -> skip;",
    )
    .assert_warnings(&[])
    .assert_language(&["é'] é'^\té'\\", "αβ😀", "<a> <b"], &["é'a", "<a>>"]);
}

#[test]
fn wildcards_and_token_types_become_choices() {
    import_rules("s: '(' ~(')' | N)* ')' . N EOF; N: [0-9]; HASH: '#' -> type(N); A: 'a'; B: 'b'; C: 'c';")
        .assert_warnings(&[])
        .assert_language(&["(a(b))1", "()1#"], &["(#)a1", "()1"]);
}

#[test]
fn recursive_tokens_are_marked() {
    import_rules("s: P* T? EOF; C: '/*' (C | .)*? '*/' -> skip; P: '(' P* ')'; T: 'a' (',' T)?;")
        .assert_warnings(&["`C` now needs a `*/`", "nests here only 4 deep"])
        .assert_language(&["/* /* */ */ (((())))", "a,a,a,a,a,a"], &["((((()))))"]);
}

#[test]
fn eof_inside_a_rule_is_an_empty_token() {
    import_rules("s: line* EOF; line: 'a' (';' | EOF);")
        .assert_warnings(&["`EOF` also matches before the end"])
        .assert_language(&["a;a", "a;"], &[";"]);
    import_rules("s: line* EOF; line: 'a' (';' | EOF)+;")
        .assert_warnings(&["no longer requires the end"])
        .assert_language(&["a;;a"], &[";"]);
}

#[test]
fn code_is_marked() {
    import_rules(r#"s[int x] returns [int[] y] @init { f(); }: {ok("}")}? A { g('}'); } EOF; A: 'a' {h()}?;"#)
        .assert_warnings(&["predicate `{h()}?`", "`@init`", "predicate `{ok(\"}\")}?`", "action `{ g('}'); }`"])
        .assert_language(&["a"], &[""]);
}

#[test]
fn the_files_that_a_grammar_names_are_found_beside_it() {
    let project = Project::new();
    project
        .write_file("d/AParser.g4", "parser grammar AParser; options { tokenVocab = L; } import B; s: t EOF; u: 'y';");
    project.write_file("d/B.g4", "parser grammar B; t: 'x' u; u: X;");
    project.write_file("d/L.g4", "lexer grammar L; X: 'x'; Y: 'y';");
    let all = project.run_command("import d/L.g4 d/B.g4 d/AParser.g4").expect_success();
    project.run_command("import d/L.g4").assert_stderr(1, &["has no parser rule"]);
    ImportedGrammar::from_project(project, "d/AParser.g4").assert_contains(&all).assert_language(&["xy"], &["xx"]);
    assert_import_fails("G.g4", "grammar G;\ns: t;", &["uses `t`, which is not defined", "G.g4:2:1"]);
    assert_import_fails("G.g4", "grammar G;\ns: A;\nA: ~B;", &["uses `B`, which is not defined", "G.g4:3:1"]);
}

#[test]
fn modes_become_a_state() {
    assert_fixture_is_current("Markup.g4");
    let is_valid = |text| markup::markup::page(text, markup::Modes::default()).is_ok();
    for text in ["if {if a} b", "{a {b} 'c}' }", "{a #}\n b}"] {
        assert!(is_valid(text), "{text}");
    }
    for text in ["{if if}", "{a", "{a 'b}", "{a #}"] {
        assert!(!is_valid(text), "{text}");
    }
}

use super::{ImportedGrammar, assert_import_fails};

#[track_caller]
fn import_rules(rules: &str) -> ImportedGrammar {
    ImportedGrammar::new("g.pest", &format!("WHITESPACE = _{{ \" \" }}\n{rules}"))
}

#[test]
fn atomic_rules_become_tokens() {
    import_rules(
        r#"list = { SOI ~ item ~ ("," ~ item)* ~ EOI }
           item = _{ number | string | ^"nil" }
           number = @{ "-"? ~ ASCII_DIGIT{1, 3} }
           string = ${ "'" ~ inner ~ "'" }
           inner = @{ (!("'" | "\\") ~ ANY)* ~ ("\\" ~ ANY ~ inner)? }"#,
    )
    .assert_warnings(&[])
    .assert_contains(r#"pub list = item ++ ",";"#)
    .assert_tree(r"-1 , 'a\' ', NIL", r#"(list "-1" "," "'a\\' '" "," "NIL")"#)
    .assert_language(&[" 123 "], &["- 1", "1234", "'a"]);
}

#[test]
fn scans_lookahead_and_nesting_are_exact() {
    import_rules(
        r#"COMMENT = _{ "/*" ~ (COMMENT | !"*/" ~ ANY)* ~ "*/" }
           all = { SOI ~ (raw | line | number ~ ".."?)* ~ EOI }
           raw = @{ "<<" ~ (!">>" ~ ANY)* ~ ">>" }
           line = @{ "%" ~ (!"\r\n" ~ ANY)* }
           number = @{ ASCII_DIGIT ~ ("." ~ !".")? }"#,
    )
    .assert_warnings(&[])
    .assert_language(&["<<a>b>> /* /* */ */ 1. 2..3 %a\nb"], &["<<a>>>>", "/* /* */", "%a\r\n"]);
}

#[test]
fn a_keyword_may_touch_a_name_or_be_one() {
    import_rules(r#"s = { SOI ~ "let" ~ name ~ EOI } name = @{ ASCII_ALPHA+ }"#)
        .assert_warnings(&[])
        .assert_language(&["let a", "leta", "let let"], &["let"]);
    import_rules(r#"s = { SOI ~ ("go" ~ "!" | name ~ "?") ~ EOI } name = @{ ASCII_ALPHA+ }"#)
        .assert_warnings(&[])
        .assert_language(&["go!", "go?", "gone?"], &["gone!"]);
}

#[test]
fn counts_in_rules_are_written_out() {
    import_rules(r#"s = { SOI ~ "+"{2, 3} ~ "-"{2,} ~ EOI }"#)
        .assert_warnings(&[])
        .assert_language(&["+ +--", "+++---"], &["+--", "++++--", "++-"]);
    import_rules(r#"s = { SOI ~ "+"{4000000000} ~ EOI }"#).assert_warnings(&["no longer checks the count"]);
}

#[test]
fn a_choice_whose_order_matters_is_marked() {
    let import_body = |body: &str| import_rules(&format!("s = {{ SOI ~ {body} ~ EOI }}"));
    import_body(r#"("+" ~ "-" | "+") ~ "!""#).assert_warnings(&[]);
    import_body(r#"("<=" | "<") ~ "!""#).assert_warnings(&[]);
    import_body(r#"("+" | "+" ~ "-")"#).assert_warnings(&["pest commits to the first choice in `s`"]);
    import_body(r#""+"* ~ "+""#).assert_warnings(&["pest commits to the first choice in `s`"]);
    import_body(r#"("<" | "<=")"#).assert_warnings(&["pest tries `\"<\"` before `\"<=\"`"]);
    import_body(r#"("<=" ~ "!" | "<" ~ "=")"#).assert_warnings(&["the longer match wins"]);
    for atomic in [r#""a" | "ab""#, r#""a"* ~ "a""#, r#""ab"? ~ "a""#, r#""a"+ ~ !"b""#] {
        import_rules(&format!("s = {{ SOI ~ t ~ EOI }} t = @{{ {atomic} }}")).assert_warnings(&["first choice in `T`"]);
    }
}

#[test]
fn what_boxwood_lacks_is_marked() {
    import_rules(r#"s = { !"+" ~ PUSH("-") ~ POP ~ t } t = @{ " " ~ "x" }"#).assert_warnings(&[
        "`T` can start like skipped text",
        "A predicate `!` is omitted",
        "`POP` does not use pest's stack",
        "has no `SOI`",
        "has no `EOI`",
    ]);
}

#[test]
fn an_undefined_rule_is_an_error() {
    assert_import_fails("g.pest", "s = { t }", &["uses `t`, which is not defined", "g.pest:1:1"]);
}

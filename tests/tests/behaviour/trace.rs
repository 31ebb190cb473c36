//! `trace`, which `#[explain]` adds.

#[track_caller]
fn assert_lines(trace: &str, expected_lines: &[&str]) {
    let mut lines = trace.lines();
    for expected in expected_lines {
        assert!(lines.any(|line| line.trim_start() == *expected), "no line {expected:?} in order in:\n{trace}");
    }
}

mod operators {
    use super::*;

    each_engine! {
        [direct table gll earley] grammar! {
            #[explain]
            mod g;
            skip r"\s+|//.*";
            #[reserve_keywords] token NAME = r"[a-z]+";
            precedence { nonassoc "<" "<="; left "+"; }
            pub expr = expr ("<" | "<=") expr | expr "+" expr | "nil" | "=" | NAME;
        }

        #[test]
        fn each_token_has_its_candidates_and_moves() {
            let expected = r#"1:1: "nil"
  candidate "nil": selected, as the only valid match
  candidate NAME on "nil": the text is a reserved keyword
  shift "nil"
1:5: "<="
  candidate "<=": selected, as the best valid match
  candidate "<": a longer match wins
  reduce `expr = "nil"` on "nil"
  shift "<="
1:7: skip "//\u{1b}"
  candidate r"\s+|//.*" on "//\u{1b}": selected, as the only valid match
2:1: "nils"
  candidate NAME on "nils": selected, as the only valid match
  candidate "nil": it would split a word
  shift NAME
2:5: "+"
  candidate "+": selected, as the only valid match
  reduce `expr = NAME` on "nils"
  conflict: precedence prefers shift "+" to reduce `expr = expr ("<" | "<=") expr`
  shift "+"
2:6: "b"
  candidate NAME on "b": selected, as the only valid match
  shift NAME
2:7: end of input
  candidate end of input: selected, as the only valid match
  reduce `expr = NAME` on "b"
  reduce `expr = expr "+" expr` on "nils+b"
  reduce `expr = expr ("<" | "<=") expr` on "nil <=//\u{1b}\nnils+b"
accept
"#;
            assert_eq!(g::expr::trace("nil <=//\x1b\nnils+b"), expected);
        }

        #[test]
        fn a_trace_ends_with_the_error_of_the_plain_function() {
            for (text, reason) in [
                ("a<b<=c", r#"candidate "<=": `nonassoc` makes it an error"#),
                ("a b", r#"candidate NAME on "b": it cannot come next"#),
                ("a+?", "1:3: no token"),
                ("a+", "candidate end of input: it cannot come next"),
            ] {
                assert_lines(&g::expr::trace(text), &[reason, &format!("error: {}", g::expr(text).unwrap_err())]);
            }
        }
    }
}

boxwood::grammar! {
    #[explain]
    #[state(bool)]
    #[longest_match]
    mod hooks;
    skip r"\s+";
    #[when(|_, is_type| *is_type, state)] #[update(|_, is_type| *is_type = false)] token TYPE = r"[a-z]+";
    token NAME = r"[a-z]+";
    #[adjacent] token INDEX_OPEN = "[";
    #[when(|m| m.skipped().contains('\n'))] token SEMICOLON = ();
    #[no_skip] token TEXT = r"[ A-Z]+";
    pub line = (TYPE | NAME)+ (INDEX_OPEN | "'" TEXT "'" | "-" | SEMICOLON "--");
}

#[test]
fn a_guard_shows_its_result() {
    let expected = [
        r#"candidate TYPE on "a": guard is true; selected, as the best valid match"#,
        r#"candidate NAME on "a": the earlier declaration wins a tie"#,
        r#"candidate TYPE on "b": guard is false"#,
        r#"candidate INDEX_OPEN on "[": `#[adjacent]` is false"#,
        "candidate SEMICOLON: guard is false",
    ];
    assert_lines(&hooks::line::trace("a b [", true), &expected);
    let expected = [
        "2:1: SEMICOLON",
        r#"candidate "-": `#[longest_match]` rules it out, since a longer token matches"#,
        "candidate SEMICOLON: guard is true; selected, as the only valid match",
        "accept",
    ];
    assert_lines(&hooks::line::trace("a\n--", true), &expected);
    assert_lines(
        &hooks::line::trace("a' A'", true),
        &[r#"candidate r"\s+" on " ": a `#[no_skip]` token can come next"#],
    );
}

boxwood::grammar! {
    #[explain]
    #[indentation(NEWLINE, INDENT, DEDENT)]
    mod blocks;
    skip r"\s+";
    pub block = ("a" NEWLINE (INDENT block DEDENT)?)+;
}

#[test]
fn indentation_tokens_are_candidates() {
    let expected = [
        "candidate NEWLINE: `#[indentation]` is true; selected, as the only valid match",
        "shift INDENT",
        "shift DEDENT",
        "accept",
    ];
    assert_lines(&blocks::block::trace("a\n a"), &expected);
}

boxwood::grammar! {
    #[explain]
    #[engine(gll)]
    mod forking;
    pub start = left "b" "c" | right "b" "d" | sum;
    left = "a";
    right = "a";
    sum = sum sum | "1";
}

#[test]
fn a_conflict_shows_the_action_that_survives() {
    let expected = [
        r#"1:2: "b""#,
        r#"conflict: GLR follows reduce `right = "a"` here, and has also tried reduce `left = "a"`"#,
        r#"reduce `right = "a"` on "a""#,
        r#"shift "b""#,
        "accept",
    ];
    assert_lines(&forking::start::trace("abd"), &expected);
    let error = format!("error: {}", forking::start("111").unwrap_err());
    assert_lines(&forking::start::trace("111"), &["ambiguity: one of several derivations follows", &error]);
}

boxwood::grammar! { #[explain] #[tokens(u8)] mod own_lexer; token ONE = 1; pub ones = ONE+; }
boxwood::grammar! { #[explain] #[bytes] mod frames; pub frame = r"[\x80-\xff]+"; }
boxwood::grammar! { #[explain] #[engine(lcfrs)] mod pairs; pub start(x "-" y) = pair(x, y); pair("a", "b"); }

#[test]
fn every_kind_of_input_has_a_trace() {
    let expected = ["0..2: ONE", "shift ONE", "reduce `ones = ONE+`", "accept"];
    assert_lines(&own_lexer::ones::trace([(1, 0..2)]), &expected);
    assert_lines(&frames::frame::trace(b"\xff\x80"), &[r#"1:1: "\xff\x80""#, "accept"]);
    let expected = [r#"shift "b""#, r#"reduce `start(x1 "-" x2) = pair(x1, x2)` on "a-b""#, "accept"];
    assert_lines(&pairs::start::trace("a-b"), &expected);
}

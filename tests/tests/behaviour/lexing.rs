//! Tokens, skips and their attributes, and the errors that come from them.

use boxwood::ErrorKind;

mod attributes {
    use super::*;

    /// The rest of a comment that may nest.
    fn comment_end(_: &str, rest: &str) -> Option<usize> {
        let (mut depth, mut at) = (1, 0);
        while depth > 0 {
            match rest.as_bytes().get(at..at + 2)? {
                b"(*" => (depth, at) = (depth + 1, at + 2),
                b"*)" => (depth, at) = (depth - 1, at + 2),
                _ => at += 1,
            }
        }
        Some(at)
    }

    /// `3:abc` has the three bytes after its colon.
    fn counted(matched: &str, _: &str) -> Option<usize> {
        matched.trim_end_matches(':').parse().ok()
    }

    each_engine! {
        grammar! {
            #[ignore_case]
            mod g;
            skip r"\s+";
            #[extend(comment_end)]
            skip "(*";
            #[extend(counted)]
            token BYTES = r"[0-9]+:";
            #[display("a name")]
            token NAME = r"\p{XID_Start}\p{XID_Continue}*";
            #[no_skip]
            token PIECE = r"[^'{]+";

            pub items -> Vec<String> = item*;
            item -> String
                = "straße" { "street".to_owned() }
                | text:(NAME | BYTES) { text.to_owned() }
                | "'" parts:part* "'" { parts.concat() };
            part -> String = piece:PIECE { piece.to_owned() } | "{" item "}";
        }

        #[test]
        fn literals_fold_simply() {
            assert_eq!(g::items("STRAẞE Straße STRASSE straßen").unwrap(), ["street", "street", "STRASSE", "straßen"]);
        }

        #[test]
        fn names_are_unicode() {
            assert_eq!(g::items("\u{feff}λx 变量\u{3000}é1").unwrap(), ["λx", "变量", "é1"]);
            let error = g::items("\u{feff}λx\r\n\r 变 €").unwrap_err();
            assert_eq!((error.span(), error.line_column()), (14..17, Some((3, 4))));
        }

        #[test]
        fn nothing_is_skipped_inside_a_string() {
            assert_eq!(g::items("a ' b (* { c (* d *) } ' e").unwrap(), ["a", " b (* c ", "e"]);
        }

        #[test]
        fn extensions_lengthen_tokens_and_skips() {
            assert_eq!(g::items("a (* (* b *) c *) 3:( *x").unwrap(), ["a", "3:( *", "x"]);
        }

        #[test]
        fn a_malformed_extension_is_an_error_at_its_start() {
            for (text, start) in [("a (* (* *)", 2), ("1:é", 0), ("99999999999999999999:", 0)] {
                let error = g::items(text).unwrap_err();
                assert_eq!((error.kind(), error.span().start), (ErrorKind::UnexpectedToken, start), "{text}");
            }
        }

        #[test]
        fn an_extension_past_the_end_is_an_unexpected_end() {
            for (text, start) in [("a 9:b", 2), ("a 1:", 2), ("18446744073709551615:", 0)] {
                let error = g::items(text).unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, start..text.len()), "{text}");
            }
        }

        #[test]
        fn display_changes_only_messages() {
            let error = g::items("'{").unwrap_err();
            assert_eq!(error.expected(), [r#""'""#, r#""straße""#, "BYTES", "NAME"]);
            assert_eq!(error.to_string(), r#"1:3: expected "'", "straße", BYTES or a name, found end of input"#);
        }
    }
}

mod a_rule_that_ends_where_nothing_is_skipped {
    each_engine! {
        grammar! {
            mod g;
            skip " ";
            skip r">>+";
            #[no_skip]
            token WORD = r"[a-z]+";
            pub tag = "<" words ">";
            words = WORD*;
        }

        #[test]
        fn nothing_is_skipped_after_it() {
            assert_eq!(g::tag(" <a> "), Ok(()));
            for (text, span) in [("< >", 1..2), ("<a >", 2..3)] {
                assert_eq!(g::tag(text).unwrap_err().span(), span, "{text}");
            }
            assert_eq!(g::tag("<a>>>"), Ok(()));
        }
    }
}

mod errors {
    use super::*;
    each_engine! {
        grammar! {
            mod g;
            skip r"[ \t]+";
            token STRING = r#""[^"]*""#;
            pub call = r"[a-z]+" "(" STRING ** "," ")";
        }

        fn kind_and_span(text: &str) -> (ErrorKind, std::ops::Range<usize>) {
            g::call(text).map_or_else(|error| (error.kind(), error.span()), |()| panic!("{text} passed"))
        }

        #[test]
        fn the_end_is_empty_or_covers_the_cut_token() {
            assert_eq!(kind_and_span("f(  "), (ErrorKind::UnexpectedEnd, 4..4));
            assert_eq!(kind_and_span(r#"f("ab"#), (ErrorKind::UnexpectedEnd, 2..5));
            assert_eq!(kind_and_span(r#"f "ab"#), (ErrorKind::UnexpectedToken, 2..3));
        }

        #[test]
        fn a_wrong_token_is_the_longest_match_of_any() {
            assert_eq!(kind_and_span("f(abc)"), (ErrorKind::UnexpectedToken, 2..5));
            assert_eq!(kind_and_span("f(§§)"), (ErrorKind::UnexpectedToken, 2..4));
            assert_eq!(g::call("").unwrap_err().expected(), [r#"r"[a-z]+""#]);
            assert_eq!(g::call("f())").unwrap_err().expected(), ["end of input"]);
        }

        #[test]
        fn the_caret_is_right_under_tabs_and_wide_characters() {
            let text = "f(\t\"变\u{7}\" x";
            let shown = g::call(text).unwrap_err().render("a\nb", text);
            let lines: Vec<&str> = shown.lines().collect();
            assert_eq!(lines[1..], [" --> a\\nb:1:9", "  |", "1 | f(    \"变\\u{7}\" x", "  |                 ^"]);
        }

        #[test]
        fn a_huge_line_is_cut() {
            let text = format!("f({0}{1}{0}", "\"\",".repeat(10_000), "x".repeat(10_000));
            let error = g::call(&text).unwrap_err();
            assert!(error.render("f", &text).len() < 500 && error.to_string().len() < 100);
            assert!(error.render("f", "another text").contains("1:30003"));
        }
    }
}

#[test]
fn literals_that_differ_only_in_ignored_case_are_one_token() {
    let runner = boxwood_tests::runner::Runner::new(
        r#"#[ignore_case] mod g; skip " ";
        token ETE = "été";
        #[reserve_keywords(except "AND")] token NAME = r"[a-z]+";
        precedence { left "And"; }
        pub e = e "and" e | "do" NAME | "DO" "ÉTÉ" | "(" "DO" ETE ")";"#,
    );
    let runner = runner.unwrap();
    assert_eq!(runner.outcome("do Été AND do and").unwrap(), r#"(e (e "do" "Été") "AND" (e "do" "and"))"#);
    assert_eq!(runner.outcome("(").unwrap_err().expected, [r#""do""#]);
}

mod reserved_keywords {
    use super::*;
    each_engine! {
        grammar! {
            mod g;
            skip " ";
            #[reserve_keywords(except "get")]
            token NAME = r"[a-z$€]+(-[a-z]+)*";
            #[reserve_keywords]
            token OPERATOR = r"[+<>]+";
            pub item -> &str = "def" NAME | "get" NAME | "def" "-" "1" { "negative" } | "<" OPERATOR;
        }

        #[test]
        fn a_keyword_does_not_match_inside_a_longer_name() {
            for text in ["def$x", "def€x", "def-x", "<+"] {
                let error = g::item(text).unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 0..text.len()), "{text}");
                assert_eq!(g::item::tree(text).unwrap_err(), error, "{text}");
            }
        }

        #[test]
        fn a_keyword_matches_where_no_name_is_longer() {
            assert_eq!([g::item("def $x"), g::item("def-1"), g::item("< +")], [Ok("$x"), Ok("negative"), Ok("+")]);
        }

        #[test]
        fn an_excepted_literal_matches_inside_a_name() {
            assert_eq!(g::item("get$x"), Ok("$x"));
        }
    }
}

//! `#[adjacent]`, `#[spaced]`, `#[keyword]` and `#[nested]`.

use boxwood::ErrorKind;
use boxwood_tests::documents::{apply_repairs, check_edit};

mod spacing {
    use super::*;

    each_engine! {
        grammar! {
            #[repair]
            #[lossless]
            mod g;
            skip r"\s+|/\*\*/";
            token LIST_OPEN = "[";
            #[adjacent] token INDEX_OPEN = "[";
            #[spaced] token MINUS = "-";
            #[adjacent] token SUFFIX = "!!";
            term -> String
                = name:r"[a-z]" { name.to_owned() }
                | list:term INDEX_OPEN index:term "]" { format!("({list} at {index})") }
                | list:term SUFFIX { list }
                | LIST_OPEN "]" { "list".to_owned() };
            pub terms -> Vec<String> = term*;
            pub difference = term MINUS term;
        }

        #[test]
        fn an_adjacent_token_wins_a_tie_only_where_nothing_was_skipped() {
            assert_eq!(g::terms("a[i] b [] c/**/[]").unwrap(), ["(a at i)", "b", "list", "c", "list"]);
            assert_eq!(g::terms("[]").unwrap(), ["list"]);
            assert_eq!(g::terms::prefix("a[i] [i]").unwrap().1, 4);
        }

        #[test]
        fn the_message_names_the_spacing() {
            let message = g::difference("a-b").unwrap_err().to_string();
            assert!(message.ends_with(r#"found "-", which counts as MINUS only with a space before it"#), "{message}");
            let message = g::terms("a !!").unwrap_err().to_string();
            assert!(message.ends_with("which counts as SUFFIX only with no space before it"), "{message}");
        }

        #[test]
        fn a_token_is_truncated_only_if_its_spacing_holds() {
            assert_eq!(g::terms("a!").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
            assert_eq!(g::terms("a !").unwrap_err().kind(), ErrorKind::UnexpectedToken);
        }

        #[test]
        fn a_repair_writes_the_spacing() {
            for text in ["a b", "ab", "a-b"] {
                let repaired = apply_repairs(text, &g::difference::recover(text).1).unwrap();
                assert!(g::difference(&repaired).is_ok(), "{text:?} became {repaired:?}");
            }
            let help = |text| g::difference::recover(text).1[0].help().unwrap().to_string();
            assert!(help("a-b").starts_with(r#"insert white space around "-""#), "{}", help("a-b"));
            assert!(help("a [i] -b").starts_with(r#"remove the white space before "[""#), "{}", help("a [i] -b"));
        }

        #[test]
        fn an_edit_of_skipped_text_changes_the_next_token() {
            let mut document = g::terms::document("a [] ".repeat(1_000));
            for offset in [2_001, 766, 771] {
                check_edit(&mut document, offset..offset + 2, "[i", &|text| g::terms::document(text));
            }
            assert!(document.errors().is_empty());
        }
    }
}

mod spacing_at_the_start {
    each_engine! {
        [direct table earley lcfrs]
        grammar! {
            mod g;
            skip " ";
            skip "##";
            #[adjacent] token HASH = r"#+!";
            pub line = HASH;
        }

        #[test]
        fn a_byte_order_mark_is_not_skipped_text() {
            assert!(g::line("##!").is_ok() && g::line("\u{feff}#!").is_ok());
            assert!(g::line(" #!").is_err() && g::line("\u{feff} ##!").is_err());
        }
    }
}

mod spacing_with_a_guard {
    each_engine! {
        grammar! {
            mod g;
            skip " ";
            #[adjacent]
            #[when(|m| m.text() != "b")]
            token UNIT = r"[a-z]";
            pub size = "1" UNIT;
        }

        #[test]
        fn both_must_hold() {
            assert_eq!(["1a", "1b", "1 a"].map(|text| g::size(text).is_ok()), [true, false, false]);
        }
    }
}

mod keywords {
    each_engine! {
        [direct table gll earley lcfrs]
        grammar! {
            mod g;
            skip " ";
            #[reserve_keywords(except "int7")]
            token NAME = r"[a-z][a-z0-9]*";
            #[keyword]
            token TYPE = r"u?int[0-9]*";
            pub declaration -> (&str, &str) = TYPE NAME | kind:"int7" "!" name:NAME;
        }

        #[test]
        fn a_match_of_the_pattern_is_never_a_name() {
            assert_eq!(g::declaration("uint8 int8x").unwrap(), ("uint8", "int8x"));
            assert_eq!(g::declaration("int uint256").unwrap_err().span(), 4..11);
        }

        #[test]
        fn the_pattern_does_not_split_a_name() {
            assert_eq!(g::declaration("uint8x").unwrap_err().span(), 0..6);
        }
    }
}

mod nesting {
    use super::*;

    each_engine! {
        grammar! {
            #[repair]
            #[lossless]
            mod g;
            skip " ";
            #[nested("*/")] skip COMMENT = "/*";
            #[nested("»")] token QUOTE = "«";
            pub items -> Vec<&str> = (r"[a-z]" | QUOTE)*;
            pub call -> &str = "(" QUOTE ")";
        }

        #[test]
        fn a_token_extends_to_its_matching_closer() {
            assert_eq!(g::items("a /* b /*/ c **/ é */ «d «» /*» e/**/").unwrap(), ["a", "«d «» /*»", "e"]);
            let deep = "«".repeat(100_000) + &"»".repeat(100_000);
            assert_eq!(g::items(&deep).unwrap(), [&deep]);
        }

        #[test]
        fn an_unclosed_token_is_truncated() {
            for text in ["a /* /* */", "a /*/", "a /* *", "a /", "a « «»"] {
                let error = g::items(text).unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 2..text.len()), "{text:?}");
            }
        }

        #[test]
        fn a_stream_resumes_the_search_for_the_closer_after_each_byte() {
            let quote = format!("«{}»", "«a»/*".repeat(30_000));
            let (text, mut stream) = (format!("(/*{}*/{quote})", "/*/**/".repeat(9) + &"*/".repeat(9)), g::call::stream());
            for byte in text.bytes() {
                assert!(stream.next_item().is_none());
                stream.push(&[byte]);
            }
            assert_eq!(stream.next_item(), Some(Ok(&quote[..])));
        }

        #[test]
        fn recovery_does_not_search_again_for_each_unclosed_opener() {
            let text = "a /* ".repeat(100_000);
            assert_eq!(g::items::recover(&text).1[0].span(), 2..text.len());
        }

        #[test]
        fn the_placeholder_is_the_opener_and_the_closer() {
            assert_eq!(g::call::recover("()").0, Some("«»"));
        }

        #[test]
        fn an_edit_far_ahead_can_close_a_token() {
            let text = format!("{} /* {}", "a ".repeat(1_000), "b ".repeat(3_000));
            let mut document = g::items::document(&text);
            assert!(!document.errors().is_empty());
            check_edit(&mut document, text.len() - 100..text.len() - 100, "*/", &|text| g::items::document(text));
            assert!(document.errors().is_empty());
            check_edit(&mut document, 3_000..3_000, "/*", &|text| g::items::document(text));
            assert!(!document.errors().is_empty());
        }
    }
}

mod nesting_of_other_literals {
    boxwood::grammar! {
        #[ignore_case]
        mod words;
        #[nested("end")] token BLOCK = "begin";
        pub block -> &str = BLOCK "end";
    }

    boxwood::grammar! {
        #[bytes]
        #[engine(lcfrs)]
        mod packets;
        #[nested(b"\xff")] token GROUP = b"\xfe";
        pub groups -> Vec<&[u8]> = GROUP*;
    }

    #[test]
    fn delimiters_follow_the_options_of_the_header() {
        assert_eq!(words::block("Begin BEGIN enD ENDend").unwrap(), "Begin BEGIN enD END");
        assert_eq!(
            packets::groups(b"\xfe\x80\xfe\xff\xff\xfe\xff").unwrap(),
            [&b"\xfe\x80\xfe\xff\xff"[..], b"\xfe\xff"]
        );
    }
}

//! Lookahead, word boundaries and anchors in patterns.

use boxwood::ErrorKind;
use boxwood_tests::documents::check_edit;

mod ranges {
    each_engine! {
        [direct table gll earley top_down lcfrs]
        grammar! {
            mod g;
            token INTEGER = r"[0-9]+";
            token FLOAT = r"[0-9]+\.[0-9]+|[0-9]+\.(?!\.)";
            pub range -> Vec<&str> = (INTEGER | FLOAT) ++ "..";
        }

        #[test]
        fn the_examined_text_is_not_part_of_the_token() {
            assert_eq!(g::range("1..2").unwrap(), ["1", "2"]);
            assert_eq!(g::range("1.5..2.").unwrap(), ["1.5", "2."]);
            assert_eq!(g::range("1...2").unwrap_err().span(), 3..4);
        }
    }
}

mod text {
    use super::*;

    each_engine! {
        grammar! {
            #[repair]
            #[lossless]
            mod g;
            skip " ";
            #[no_skip]
            token TEXT = r"(?s:.)*?(?=\{\{|\z)";
            pub parts -> Vec<&str> = (TEXT | "{{" r"[a-z]+" "}}")*;
        }

        #[test]
        fn a_lazy_pattern_ends_where_its_lookahead_first_holds() {
            assert_eq!(g::parts("a { b{{ x }}{{y}} é{").unwrap(), ["a { b", "x", "y", " é{"]);
            assert!(g::parts("").unwrap().is_empty());
            let long = "é{ ".repeat(2_000);
            assert_eq!(g::parts(&format!("{long}{{{{x}}}}{long}")).unwrap(), [&long, "x", &long]);
        }

        #[test]
        fn every_function_reads_the_same_tokens() {
            assert_eq!(g::parts::prefix("a{{x}}b{{ 1").unwrap(), (vec!["a", "x", "b"], 7));
            assert_eq!(g::parts::tree("a{{x}}").unwrap().root().children().count(), 4);
            let (value, errors) = g::parts::recover("a{{ }}b");
            assert_eq!((value.unwrap(), errors.len()), (vec!["a", "a", "b"], 1));
            let mut document = g::parts::document("a{ {x}}b");
            check_edit(&mut document, 2..3, "", &|text| g::parts::document(text));
            assert_eq!(document.root().children().count(), 5);
        }
    }
}

mod anchors {
    each_engine! {
        grammar! {
            mod g;
            skip r"\s";
            skip r"\A#!.*";
            token DIRECTIVE = r"(?m:^)#[a-z]+";
            token LAST = r"[a-z]+(?mR:$)";
            token WORD = r"[a-z]+\b";
            item -> &'static str = DIRECTIVE { "directive" } | "#" { "hash" } | LAST { "last" } | WORD { "word" };
            pub items -> Vec<&'static str> = item*;
            pub directive = DIRECTIVE LAST;
        }

        #[test]
        fn an_anchor_tests_the_text_before_the_token() {
            assert_eq!(g::items("#!sh\n#if a\r\n #b").unwrap(), ["directive", "last", "hash", "last"]);
            assert_eq!(g::items(" #!sh").unwrap_err().span(), 2..3);
        }

        #[test]
        fn a_message_names_the_assertion_that_fails() {
            let get_message = |text| g::directive(text).unwrap_err().to_string();
            assert!(get_message(" #if").ends_with("; DIRECTIVE cannot start here, because of its anchor"));
            assert!(get_message("#if ab ").ends_with(r#"; "ab" does not count as LAST before " ""#));
        }

        #[test]
        fn the_input_starts_after_a_byte_order_mark() {
            assert!(g::items("\u{feff}#!sh").unwrap().is_empty());
            assert_eq!(g::items("\u{feff}#if").unwrap(), ["directive"]);
        }

        #[test]
        fn a_word_boundary_follows_unicode() {
            assert_eq!(g::items("a#").unwrap(), ["word", "hash"]);
            assert_eq!(g::items("aé").unwrap_err().span().start, 0);
        }
    }
}

mod unbounded {
    use super::*;

    each_engine! {
        grammar! {
            #[lossless]
            mod g;
            skip r"\s+";
            token LABEL = r"[a-z]+(?=\s*=>)";
            token NAME = r"[a-z]+";
            statement -> bool = LABEL "=>" { true } | NAME ";" { false };
            pub statements -> Vec<bool> = statement*;
        }

        #[test]
        fn lookahead_may_read_any_distance() {
            for gap in [0, 1, 31, 32, 33, 5_000].map(|len| " ".repeat(len)) {
                assert_eq!(g::statements(&format!("a{gap}=> b{gap};")).unwrap(), [true, false]);
            }
        }

        #[test]
        fn input_that_ends_inside_lookahead_is_truncated() {
            let error = g::statements("a; b =").unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedEnd, 3..6));
            assert_eq!(g::statements("a; b =;").unwrap_err().kind(), ErrorKind::UnexpectedToken);
        }

        #[test]
        fn an_edit_far_after_a_token_can_change_it() {
            let before = format!("{}b{}", "a;".repeat(2_000), " ".repeat(5_000));
            let mut document = g::statements::document(format!("{before};{}", "a;".repeat(2_000)));
            check_edit(&mut document, before.len()..before.len() + 1, "=>", &|text| g::statements::document(text));
            assert!(document.errors().is_empty());
        }
    }
}

mod bytes {
    each_engine! {
        grammar! {
            #[bytes]
            mod g;
            token PAYLOAD = r"(?s:.)*?(?=\xff\x00|\z)";
            pub frames -> Vec<&[u8]> = PAYLOAD ++ b"\xff\x00";
        }

        #[test]
        fn lookahead_reads_bytes() {
            assert_eq!(g::frames(b"\xff\x80\xff\xff\x00\xc3").unwrap(), [&b"\xff\x80\xff"[..], b"\xc3"]);
        }
    }
}

mod shadowing {
    boxwood::grammar! {
        #[longest_match]
        mod g;
        #[allow(unused)]
        token FIELD = r"[a-z]*?(?=;|\z)";
        pub item = r"[a-z]";
    }

    #[test]
    fn a_stream_waits_for_a_longer_token_whose_lookahead_holds_at_the_end_of_a_chunk() {
        let mut stream = g::item::stream();
        stream.push(b"a");
        assert!(stream.next_item().is_none());
        stream.push(b"b; ");
        assert_eq!(stream.next_item().unwrap().unwrap_err().span(), g::item("ab; ").unwrap_err().span());
    }
}

mod placeholders {
    boxwood::grammar! {
        #[repair]
        mod g;
        token TEXT = r"(?s:.)*?(?=[a;]|\z)";
        pub field -> &str = "a" TEXT ";";
    }

    #[test]
    fn a_default_placeholder_satisfies_the_lookahead_inside_it() {
        let (value, errors) = g::field::recover("a;");
        assert_eq!((value, errors[0].repair()[0].text()), (Some("b"), "b"));
    }
}

/// In quadratic time, each of these inputs would take more than a billion steps.
mod long_inputs {
    const LEN: usize = 50_000;

    each_engine! {
        [direct table earley]
        grammar! {
            mod g;
            token BEFORE_B = r"a(?=a*b)";
            token BEFORE_D = r"c+(?=d)";
            token TEXT = r"<(?s:.)*?(?= *>|\z)";
            token OTHER = r"[a-d >]";
            pub tokens -> Vec<&str> = (BEFORE_B | BEFORE_D | TEXT | OTHER)*;
        }

        #[test]
        fn lookahead_is_not_read_again_for_each_token() {
            assert_eq!(g::tokens(&"a".repeat(LEN)).unwrap().len(), LEN);
            assert_eq!(g::tokens(&("a".repeat(LEN) + "b")).unwrap().len(), LEN + 1);
            assert_eq!(g::tokens(&"c".repeat(LEN)).unwrap().len(), LEN);
        }

        #[test]
        fn lookahead_is_not_read_again_at_each_offset_of_a_token() {
            assert_eq!(g::tokens(&format!("<{}a", " ".repeat(LEN))).unwrap().len(), 1);
        }

        #[test]
        fn a_stream_resumes_lookahead_after_each_byte() {
            let (text, mut stream) = (format!("{}b<{}a", "a".repeat(LEN), " ".repeat(LEN)), g::tokens::stream());
            for byte in text.bytes() {
                stream.push(&[byte]);
                assert!(stream.next_item().is_none());
            }
            stream.finish();
            assert_eq!(stream.next_item().unwrap().unwrap().len(), LEN + 2);
        }
    }
}

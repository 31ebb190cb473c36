//! A proper prefix of a valid input gives `UnexpectedEnd`, from the start of the token that is cut off.

use boxwood::{Error, ErrorKind};
use std::ops::Range;

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, span: Range<usize>) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.span()), (kind, span), "{error}");
}

mod after_a_shorter_match {
    use super::*;

    each_engine! {
        [direct table lr0 gll earley top_down lcfrs]
        grammar! {
            mod g;
            token NUMBER = r"[0-9]+(\.[0-9]+)?";
            pub item = NUMBER ";";
        }

        #[test]
        fn the_error_is_at_the_token_that_is_cut_off() {
            let error = g::item("1.").unwrap_err();
            assert_eq!((error.kind(), error.span(), error.expected()), (ErrorKind::UnexpectedEnd, 0..2, &["NUMBER"][..]));
            assert_eq!(error.to_string(), r#"1:1: expected NUMBER, found end of input inside "1.""#);
            assert_eq!(g::item::tree("1.").unwrap_err(), error);
        }

        #[test]
        fn an_input_that_cannot_be_completed_is_an_unexpected_token() {
            assert_error(g::item("1.;"), ErrorKind::UnexpectedToken, 1..2);
            assert_error(g::item("1.5."), ErrorKind::UnexpectedToken, 3..4);
            assert_error(g::item("1;1."), ErrorKind::UnexpectedToken, 2..3);
        }
    }
}

mod comments_and_keywords {
    use super::*;

    each_engine! {
        grammar! {
            #[repair]
            #[lossless]
            mod g;
            skip r"\s+";
            skip r"/\*(?s:.)*?\*/";
            #[reserve_keywords]
            token NAME = r"[a-z]+";
            pub file = statement*;
            pub statement = "let" NAME "=" operand ++ "/" ";";
            operand = "*"* NAME;
        }

        #[test]
        fn an_unclosed_comment_is_found_many_tokens_before_the_parser_stops() {
            let text = format!("let a = b /* c; {} ? let", "let d = e;".repeat(500));
            let error = g::file(&text).unwrap_err();
            assert_error(Err::<(), _>(error.clone()), ErrorKind::UnexpectedEnd, 10..text.len());
            assert_eq!(g::file::recover(&text).1[0], error);
            assert_eq!(g::file::document(text.as_str()).errors()[0], error);
        }

        #[test]
        fn a_document_follows_edits_that_open_or_close_the_comment() {
            let text = format!("let a = b / c; {} ? {}", "let d = e;".repeat(500), "let f = g;".repeat(500));
            let mut document = g::file::document(text.as_str());
            for (span, replacement) in [(11..11, "*"), (text.len() + 1..text.len() + 1, "*/ h;"), (11..12, "")] {
                document.edit(span, replacement);
                assert_eq!(document.errors(), g::file::document(document.text()).errors());
                assert_eq!(document.errors().first(), g::file(document.text()).err().as_ref());
            }
        }

        #[test]
        fn a_reserved_word_at_the_end_may_start_a_name() {
            assert_error(g::file("let let"), ErrorKind::UnexpectedEnd, 4..7);
            assert_error(g::file("let let "), ErrorKind::UnexpectedToken, 4..7);
        }

        #[test]
        fn a_prefix_loop_that_continues_after_errors_stops_at_an_unclosed_comment() {
            for (unit, count) in [("/* ", 100), ("/* ", 1_000), ("let a = b /* ? ", 100), ("let a = b /* ? ", 1_000)] {
                let text = format!("let a = b; ? {}", unit.repeat(count));
                let (mut rest, mut call_count) = (text.as_str(), 0);
                while !rest.is_empty() {
                    rest = &rest[g::statement::prefix(rest).map_or_else(|error| error.span().end, |((), len)| len)..];
                    call_count += 1;
                }
                assert_eq!(call_count, 3, "{unit}");
            }
        }
    }
}

mod guards_and_longest_match {
    use super::*;

    each_engine! {
        grammar! {
            #[longest_match]
            mod g;
            skip r"\s+";
            #[when(|m| m.rest().starts_with(':'))]
            token LABEL = "case";
            #[when(|m| m.skipped().contains('\n'))]
            token LINE_BREAK = ();
            pub lines = ("a" ("." "a")? | LABEL ":" | "...") ++ LINE_BREAK;
        }

        #[test]
        fn the_guard_of_the_last_token_is_assumed_to_hold() {
            assert_error(g::lines("case"), ErrorKind::UnexpectedEnd, 0..4);
            assert_error(g::lines("case "), ErrorKind::UnexpectedToken, 0..4);
        }

        #[test]
        fn a_token_that_would_shadow_the_shifted_one_counts() {
            assert_eq!(g::lines("a\n..."), Ok(()));
            assert_error(g::lines("a\n.."), ErrorKind::UnexpectedEnd, 2..4);
            assert_error(g::lines("a .."), ErrorKind::UnexpectedToken, 3..4);
        }
    }
}

mod length_prefixes {
    use super::*;

    each_engine! {
        [direct table gll earley lcfrs]
        grammar! {
            #[bytes]
            mod g;
            #[extend(|length, _| (length[0] < 0x80).then_some(usize::from(length[0])))]
            token STRING = r"(?s:.)";
            pub pair = STRING STRING;
        }

        #[test]
        fn a_length_past_the_end_is_an_unexpected_end() {
            assert_error(g::pair(b"\x05hel"), ErrorKind::UnexpectedEnd, 0..4);
            assert_error(g::pair(b"\x01a\x05"), ErrorKind::UnexpectedEnd, 2..3);
            assert_error(g::pair(b"\x01a\xffb"), ErrorKind::UnexpectedToken, 2..3);
        }
    }
}

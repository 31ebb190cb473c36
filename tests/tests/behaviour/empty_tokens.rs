//! `token NAME = ();`

use boxwood::ErrorKind;
use std::ops::Range;

mod inserted_terminator {
    use super::*;

    each_engine! {
        [direct table lalr gll earley top_down]
        grammar! {
            mod g;
            skip r"\s+";
            token NAME = r"[a-z]+";
            #[when(|m| m.skipped().contains('\n') || m.rest().is_empty())]
            token INSERTED = ();
            #[prefer]
            #[when(|m| m.skipped().contains('\n'))]
            token CUT = ();

            pub file -> Vec<Range<usize>> = statement*;
            statement -> Range<usize> = at:@span (sum (";" | INSERTED) | "return" (CUT | sum? ";"));
            sum = NAME ++ "+";
        }

        #[test]
        fn it_is_the_last_resort_and_widens_no_span() {
            assert_eq!(g::file(" a + b \n c \n+ d ").unwrap(), [1..6, 9..15]);
            assert_eq!(g::file("a\n;b").unwrap(), [0..3, 3..4]);
        }

        #[test]
        fn a_preferred_one_beats_text() {
            assert_eq!(g::file("return a; return \n a;").unwrap(), [0..9, 10..16, 19..21]);
        }

        #[test]
        fn in_a_tree_it_sits_at_the_last_tokens_end() {
            let tree = g::file::tree("ab  \n c").unwrap();
            let last = tree.root().children().next().unwrap().children().last().unwrap();
            assert_eq!((last.token(), last.text(), last.span()), (Some("INSERTED"), Some(""), 2..2));
        }

        #[test]
        fn one_that_its_guard_rejects_is_expected() {
            let error = g::file("a b").unwrap_err();
            assert_eq!((error.span(), error.expected()), (2..3, &[r#""+""#, r#"";""#, "INSERTED"][..]));
        }

        #[test]
        fn one_that_was_taken_gives_way_to_what_follows_it() {
            let error = g::file("a\n ?").unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 3..4));
            assert_eq!(error.expected(), [r#""+""#, r#"";""#, r#""return""#, "NAME", "end of input"]);
            assert_eq!(g::file::tree("a\n ?").unwrap_err(), error);
        }
    }
}

mod several {
    use super::*;

    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[longest_match]
            #[state(usize)]
            #[limits(depth = 50)]
            mod g;
            skip " ";
            #[when(|m| m.rest().starts_with('a'))]
            token EARLY = ();
            token LATE = ();
            #[when(|_, left| *left > 0, state)]
            #[update(|_, left| *left -= 1)]
            token TICK = ();
            #[when(|_, left| *left == 0, state)]
            token DONE = ();
            #[no_skip]
            token TEXT = r"[a-z ]+";

            pub order -> &str = "<" (LATE | EARLY "a") rest:TEXT;
            pub ticks -> usize = all:tick* "."? { all.len() };
            tick -> u8 = TICK { 0 };
            pub forced -> usize = all:tick* DONE "." { all.len() };
            pub shadowed -> bool = "+" { false } | LATE "++" { true };
        }

        #[test]
        fn the_earlier_declaration_wins_and_lexing_starts_again() {
            assert_eq!(g::order("< b c", 0).unwrap(), " b c");
            assert_eq!(g::order("< a c", 0).unwrap(), " c");
        }

        #[test]
        fn the_end_of_input_and_text_come_first() {
            assert_eq!(g::ticks("", 3).unwrap(), 0);
            assert_eq!(g::ticks(".", 3).unwrap(), 0);
        }

        #[test]
        fn a_row_of_them_has_a_limit() {
            assert_eq!(g::forced(".", 49).unwrap(), 49);
            for left in [50, usize::MAX] {
                let error = g::forced(" .", left).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Limit);
                assert!(error.to_string().contains("depth"), "{error}");
                assert_eq!(g::forced::tree(" .", left).unwrap_err().kind(), ErrorKind::Limit);
            }
        }

        #[test]
        fn one_is_taken_where_the_text_is_shadowed() {
            assert!(!g::shadowed("+", 0).unwrap());
            assert!(g::shadowed("++", 0).unwrap());
        }
    }
}

mod recovery {
    each_engine! {
        [direct table]
        grammar! {
            mod g;
            skip r"\s+";
            token NAME = r"[a-z]+";
            #[when(|m| m.skipped().contains('\n') || m.rest().is_empty())]
            token INSERTED = ();

            pub file -> Vec<&str> = statement*;
            statement -> &str = name:NAME "=" NAME end | @error end { "?" };
            end = ";" | INSERTED;
        }

        #[test]
        fn it_continues_at_a_terminator_with_text() {
            let (names, errors) = g::file::recover("a = b\nc = = d; e = f\ng h; i = j");
            assert_eq!(names.unwrap(), ["a", "?", "e", "?", "i"]);
            assert_eq!(errors.iter().map(|error| error.span()).collect::<Vec<_>>(), [10..11, 23..24]);
        }

        #[test]
        fn it_continues_at_an_inserted_terminator() {
            let (names, errors) = g::file::recover("a = = b\nc = d\ne f");
            assert_eq!(names.unwrap(), ["?", "c", "?"]);
            assert_eq!(errors.len(), 2);
        }

        #[test]
        fn it_ends_where_nothing_can_follow_the_empty_token() {
            let text = "a = b\n=\n".repeat(20_000);
            let (_, errors) = g::file::recover(&text);
            assert_eq!(errors[0], g::file(&text).unwrap_err());
            assert!(errors.len() <= 20_000);
        }
    }
}

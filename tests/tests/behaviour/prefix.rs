//! `prefix`, with actions, arguments and the lexer's features.

use boxwood::ErrorKind;

mod sums {
    use super::*;

    each_engine! {
        grammar! {
            mod g(seen: &mut Vec<u8>);
            skip r"\s+";
            token NUM -> u8 = text:r"[0-9]+" { let number = text.parse()?; seen.push(number); number };
            pub sum -> u8 = a:sum "+" b:term { a + b } | term;
            // No sentence of this one starts another, so it needs no recognizer pass.
            pub term -> u8 = NUM | "(" sum ")";
            pub prefix -> usize = terms:term* { terms.len() };
        }

        #[test]
        fn actions_run_only_for_the_longest_sentence() {
            let mut seen = Vec::new();
            assert_eq!(g::sum::prefix("1 + 2 + (3 + 999 ?", &mut seen), Ok((3, 5)));
            assert_eq!(g::term::prefix(" (4 + 5)  6", &mut seen), Ok((9, 8)));
            assert_eq!(g::term::prefix("\u{feff}7  ", &mut seen), Ok((7, 4)));
            assert_eq!(g::sum::prefix("8  ", &mut seen), Ok((8, 1)));
            assert_eq!(g::prefix::prefix("  (9", &mut seen), Ok((0, 0)));
            assert_eq!(seen, [1, 2, 4, 5, 7, 8]);
        }

        #[test]
        fn errors_are_those_of_the_plain_function() {
            let seen = &mut Vec::new();
            for input in ["", " ?", "(1 +", "(1 2)", "(999 ?", "999", "(999)"] {
                assert_eq!(g::sum::prefix(input, seen).unwrap_err(), g::sum(input, seen).unwrap_err());
                assert_eq!(g::term::prefix(input, seen).unwrap_err(), g::term(input, seen).unwrap_err());
            }
            assert_eq!(g::term::prefix("(999) ?", seen).unwrap_err().kind(), ErrorKind::Action);
            assert_eq!(g::sum::prefix("999 ?", seen).unwrap_err().kind(), ErrorKind::Action);
        }

        #[test]
        fn the_sentence_may_end_far_before_the_parser_sticks() {
            let input = format!("1+2+({}?", "(1)+".repeat(1_000));
            assert_eq!(g::sum::prefix(&input, &mut Vec::new()), Ok((3, 3)));
        }
    }
}

mod statements {
    each_engine! {
        grammar! {
            #[state(u8)]
            mod g;
            skip r"\s+";
            #[update(|_, left| *left -= 1)]
            #[when(|_, left: &u8| *left > 0, state)]
            token NAME = r"[a-z]+";
            #[when(|m| m.skipped().contains('\n') && !m.rest().starts_with('!'))]
            token INSERTED = ();
            pub statement -> Vec<&str> = NAME ++ "+" (";" | INSERTED);
            pub file -> Vec<Vec<&str>> = statement*;
        }

        #[test]
        fn empty_tokens_and_guards_see_what_follows_the_sentence() {
            assert_eq!(g::statement::prefix("a\n+ b \nc", 9), Ok((vec!["a", "b"], 5)));
            assert!(g::statement::prefix("a\n!", 9).is_err());
            assert_eq!(g::file::prefix("a\nb\n?", 9), Ok((vec![vec!["a"], vec!["b"]], 3)));
            assert_eq!(g::file::prefix("a\nb\n!", 9), Ok((vec![vec!["a"]], 1)));
            assert_eq!(g::file::prefix("a;b;c;", 2), Ok((vec![vec!["a"], vec!["b"]], 4)));
        }
    }
}

mod ambiguous {
    use super::*;

    each_engine! {
        [gll earley top_down] grammar! {
            mod g;
            pub list -> usize = "a" { 1 } | "a" "(" twice ")" { 2 } | "b" rest:list { rest + 1 };
            twice = "x" | "x";
        }

        #[test]
        fn only_an_ambiguity_inside_the_sentence_counts() {
            assert_eq!(g::list::prefix("ba(x?"), Ok((2, 2)));
            assert_eq!(g::list::prefix("ba(x)?").unwrap_err().kind(), ErrorKind::Ambiguous);
        }
    }
}

#[test]
fn one_derivation_may_end_while_another_continues() {
    boxwood::grammar! { #[engine(gll)] mod conflict; pub s = first "a" {}; first = "a" | "a" "a" "b"; }
    boxwood::grammar! { mod tie; #[overlap] token ANY = r"[a-z]"; pub s = ANY "!" {} | "a" "!" "!" {}; }
    assert_eq!(conflict::s::prefix("aaba?"), Ok(((), 4)));
    assert_eq!(tie::s::prefix("a!!?"), Ok(((), 3)));
}

mod long_inputs {
    each_engine! {
        grammar! {
            mod g;
            token LONG = r"(a,)+!";
            pub closed = "a" "," | "!" LONG;
            pub open = "a" "," "?"? | "!" LONG;
            pub chain = "a" "," chain | "a";
        }

        #[test]
        fn thousands_of_items_are_read_from_the_start_of_a_long_input() {
            let input = "a,".repeat(2_000_000);
            for start in (0..20_000).step_by(4) {
                assert_eq!(g::closed::prefix(&input[start..]), Ok(((), 2)));
                assert_eq!(g::open::prefix(&input[start + 2..]), Ok(((), 2)));
            }
        }

        #[test]
        fn a_right_recursion_is_not_ended_at_each_token() {
            assert_eq!(g::chain::prefix(&"a,".repeat(30_000)), Ok(((), 59_999)));
        }
    }
}

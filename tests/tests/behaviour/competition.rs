//! Which token wins when some cannot come next: free text, split words, `nonassoc` operators and `#[longest_match]`.

use boxwood::{Error, ErrorKind};

/// The text at the span of each error.
fn get_unexpected_texts<'a>(text: &'a str, errors: &[Error]) -> Vec<&'a str> {
    errors.iter().map(|error| &text[error.span()]).collect()
}

mod free_text {
    use super::*;

    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            token ID = r"[a-z]+";
            token NUM = r"[0-9]+";
            #[no_skip]
            token TEXT = r#"[^"]+"#;
            token REST = r"[^\n]+";
            token REGEX = r"/[^/\n]+/";

            pub assignment = ID "=" (ID ++ "/" | REGEX | "\"" TEXT "\"") ";";
            pub size -> (&str, &str) = NUM "x" NUM;
            pub remark -> &str = "#" REST;
        }

        #[test]
        fn free_text_is_not_the_unexpected_token() {
            for (text, unexpected) in [("a = = b; c = d;", "="), ("a / b; c = d / e;", "/"), ("a = b 12 c;", "12")] {
                assert_eq!(get_unexpected_texts(text, &[g::assignment(text).unwrap_err()]), [unexpected]);
            }
        }

        #[test]
        fn it_is_no_word_that_a_literal_could_split() {
            assert_eq!(g::size("3x4").unwrap(), ("3", "4"));
            assert_eq!(g::remark("#3x4 wide").unwrap(), "3x4 wide");
        }

        #[test]
        fn a_name_is_such_a_word_and_the_message_says_so() {
            let error = g::size("3xy").unwrap_err();
            assert_eq!(error.span(), 1..3);
            assert!(error.to_string().contains("word"), "{error}");
        }
    }
}

mod recovery_beside_free_text {
    use super::*;

    each_engine! {
        [direct table]
        grammar! {
            mod g;
            skip r"\s+";
            token ID = r"[a-z]+";
            #[no_skip]
            token TEXT = r#"[^"]+"#;
            token REGEX = r"/[^/\n]+/";
            token QUOTED = r"'[^']*'";

            pub file -> Vec<&str> = statement*;
            statement -> &str
                = name:ID "=" (ID ++ "/" | REGEX | QUOTED | "\"" TEXT "\"") ";"
                | @error ";" { "?" };
        }

        #[test]
        fn valid_statements_are_kept() {
            for (text, names, unexpected) in [
                ("a = = b; c = d; e = ;", &["?", "c", "?"][..], &["=", ";"][..]),
                ("a = = b / c; d = e / f;", &["?", "d"], &["="]),
                ("a / b; c = /d/;", &["?", "c"], &["/"]),
                ("a = €; b = \"c;\";", &["?", "b"], &["€"]),
            ] {
                let (value, errors) = g::file::recover(text);
                assert_eq!(value.unwrap(), names, "{text}");
                assert_eq!(get_unexpected_texts(text, &errors), unexpected);
            }
        }

        #[test]
        fn a_string_is_dropped_whole() {
            let text = "a 'x;y'; b = = 'x;y'; c = d;";
            let (names, errors) = g::file::recover(text);
            assert_eq!(names.unwrap(), ["?", "?", "c"]);
            assert_eq!(get_unexpected_texts(text, &errors), ["'x;y'", "="]);
        }

        #[test]
        fn each_of_100_000_errors_is_reported() {
            for statement in ["a = ;", "a = = b;", "a / ;"] {
                assert_eq!(g::file::recover(&statement.repeat(100_000)).1.len(), 100_000);
            }
        }
    }
}

mod nonassoc_operator {
    use super::*;

    each_engine! {
        [direct table lalr gll earley]
        grammar! {
            mod g;
            skip " ";
            token UNIT = r"[i-n]+";
            precedence { right "="; nonassoc "!=" "in"; left "!" UNIT; }
            pub e -> String
                = a:e op:("=" | "!=" | "in") b:e { format!("({a} {op} {b})") }
                | a:e "!" { format!("{a}!") }
                | a:e unit:UNIT { format!("{a}:{unit}") }
                | name:r"[a-c]" { name.to_owned() };
        }

        #[test]
        fn it_is_not_read_as_other_tokens() {
            for (text, span) in [("a != b != c", 7..9), ("a != b in c", 7..9), ("a = b != c! != a", 12..14)] {
                let error = g::e(text).unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, span), "{text}");
                assert!(!error.expected().contains(&r#""!=""#));
            }
            assert_eq!(g::e("a != b! = c").unwrap(), "((a != b!) = c)");
        }
    }
}

mod longest_match {
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[longest_match]
            mod g;
            skip " ";
            skip "~";
            token NAME = r"[a-z]+";
            #[contextual]
            token SHIFT = ">>";
            #[contextual]
            token REGEX = r"/[a-z]+/";
            #[when(|m| !m.rest().starts_with(|next: char| next.is_ascii_digit()))]
            token CHAIN = "?.";
            #[no_skip]
            token TEXT = r"[a-z +]+";

            pub sum -> Vec<&str> = operand ++ ("+" "+"? | "/" | "?" | ">>");
            operand -> &str = NAME | REGEX | r"\.[0-9]" | "'" text:(TEXT | "$") "'";
            pub ty = NAME ("<" ty ">")? "="?;
            pub others = "++" | ">=" | "?." | "~+" | "$'" | "if";
        }

        #[test]
        fn a_longer_token_shadows_a_shorter_one() {
            assert_eq!(g::sum("a+ +b").unwrap(), ["a", "b"]);
            assert_eq!(g::sum("a++b").unwrap_err().span(), 1..3);
            assert!(g::ty("a<b> =").is_ok());
            assert_eq!(g::ty("a<b>=").unwrap_err().span(), 3..5);
            assert_eq!(g::ty::tree("a<b>=").unwrap_err(), g::ty("a<b>=").unwrap_err());
        }

        #[test]
        fn a_tie_goes_to_the_token_that_can_come_next() {
            assert_eq!(g::sum("if+iffy").unwrap(), ["if", "iffy"]);
        }

        #[test]
        fn contextual_tokens_shadow_nothing_and_still_match() {
            assert!(g::ty("a<b<c>>").is_ok());
            assert_eq!(g::sum("a/b/c>>/d/").unwrap(), ["a", "b", "c", "/d/"]);
        }

        #[test]
        fn a_token_shadows_only_where_its_guard_holds() {
            assert_eq!(g::sum("a?.5").unwrap(), ["a", ".5"]);
            assert_eq!(g::sum("a?.b").unwrap_err().span(), 1..3);
        }

        #[test]
        fn a_skip_is_never_shadowed() {
            assert_eq!(g::sum("a~+b").unwrap(), ["a", "b"]);
        }

        #[test]
        fn free_text_shadows_nothing_and_turns_the_rule_off() {
            assert_eq!(g::sum("a + 'b ++' + '$'").unwrap(), ["a", "b ++", "$"]);
        }
    }
}

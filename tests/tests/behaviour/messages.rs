//! What an error says: rules with `#[display]`, long lists, `fail_at`, and how it is shown.

use boxwood::{Error, ErrorKind};

fn message<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    result.unwrap_err().to_string()
}

mod displayed_rules {
    use super::*;

    each_engine! {
        [direct table lalr gll earley]
        grammar! {
            mod g;
            skip " ";
            token NAME = r"[a-z]+";
            token NUM = r"[0-9]+";

            pub block = "{" statement* "}";
            #[display("a statement")]
            statement = modifiers "let" NAME (":" ty)? "=" (list<sum> | sum) ";" | sum ";" | "?" ("-" "-" | sum);
            modifiers = "pub"?;
            #[display("an expression")]
            sum = sum "+" term | term;
            #[display("a term")]
            term = "-"? NUM | "(" sum ")";
            #[display("a list")]
            list<X> = "[" X ** "," "]";
            #[display("a type")]
            ty = marks NAME;
            #[display("marks")]
            marks = "&"*;
        }

        #[test]
        fn the_outermost_counts() {
            assert_eq!(message(g::block("{ *")), r#"1:3: expected "}" or a statement, found "*""#);
            assert_eq!(message(g::block("{ ( *")), r#"1:5: expected an expression, found "*""#);
            assert_eq!(message(g::block("{ 1 + *")), r#"1:7: expected a term, found "*""#);
        }

        #[test]
        fn expected_stays_the_tokens() {
            assert_eq!(g::block("{ ( *").unwrap_err().expected(), [r#""(""#, r#""-""#, "NUM"]);
        }

        #[test]
        fn a_rule_that_has_begun_is_not_named() {
            assert_eq!(message(g::block("{ pub *")), r#"1:7: expected "let", found "*""#);
            assert_eq!(message(g::block("{ ( - *")), r#"1:7: expected NUM, found "*""#);
            assert_eq!(message(g::block("{ ( 1 *")), r#"1:7: expected ")" or "+", found "*""#);
            assert_eq!(message(g::block("{ let a : & *")), r#"1:13: expected "&" or NAME, found "*""#);
        }

        #[test]
        fn a_start_may_lie_behind_an_empty_rule() {
            assert_eq!(message(g::block("{ let a : *")), r#"1:11: expected a type, found "*""#);
        }

        #[test]
        fn a_token_that_can_also_stand_alone_is_kept() {
            assert_eq!(message(g::block("{ ? *")), r#"1:5: expected "-" or an expression, found "*""#);
        }

        #[test]
        fn a_rule_with_parameters_is_named() {
            assert_eq!(message(g::block("{ let a = *")), r#"1:11: expected a list or an expression, found "*""#);
            assert_eq!(message(g::block("{ let a = [ *")), r#"1:13: expected "]" or an expression, found "*""#);
        }

        #[test]
        fn every_function_says_the_same() {
            for text in ["", "{", "{ (", "{ 1 + *", "{ let a = [ 1 ,"] {
                assert_eq!(message(g::block::tree(text)), message(g::block(text)));
            }
        }
    }
}

mod displayed_rules_without_left_recursion {
    use super::*;

    each_engine! {
        [table top_down lcfrs]
        grammar! {
            mod g;
            #[display("a call")]
            pub call = "f(" options operand ")";
            #[display("options")]
            options = "+" options | ();
            #[display("an operand")]
            operand = "-" operand | r"[0-9]";
        }

        #[test]
        fn an_entry_point_and_an_empty_rule_are_named() {
            assert_eq!(message(g::call("")), "1:1: expected a call, found end of input");
            assert_eq!(message(g::call("f(*")), r#"1:3: expected an operand or options, found "*""#);
            assert_eq!(message(g::call("f(-*")), r#"1:4: expected an operand, found "*""#);
        }
    }
}

/// Checks that what would close or continue the open rule leads the list, ahead of forty operators.
fn closers_come_first(parse: fn(&str) -> Result<(), Error>) {
    for (text, closers) in [
        ("f(a b", &[r#"")""#, r#"",""#][..]),
        ("f(a, b * c", &[r#"")""#, r#"",""#]),
        ("(a || b c", &[r#"")""#]),
        ("a[b + c;", &[r#""]""#]),
        ("a = b + c d", &[r#"";""#]),
        ("f(a)", &[r#"";""#]),
        ("if a < b c", &[r#""then""#]),
    ] {
        let error = parse(text).unwrap_err();
        let shown = error.to_string();
        let list = shown.split_once("expected ").unwrap().1;
        assert!(list.starts_with(&closers.join(", ")), "{text}: {shown}");
        assert!(shown.len() < 160, "{text}: {shown}");
        assert!(error.expected().len() > 40 && error.expected().is_sorted(), "{text}: {:?}", error.expected());
    }
}

mod forty_operators_in_one_rule {
    use super::*;

    each_engine! {
        [table gll earley]
        grammar! {
            mod g;
            skip " ";
            precedence {
                right "=" "+=" "-=" "*=" "/=" "%=" "&=" "|=" "^=" "<<=" ">>=" "**=" "&&=" "||=" "??=";
                left "||" "&&" "??" "|" "^" "&";
                left "==" "!=" "===" "!==" "<" ">" "<=" ">=" "in" "is";
                left "<<" ">>" ">>>" "+" "-" "*" "/" "%" "**";
                left "(" "[";
            }
            pub statement = e ";" | "if" e "then" statement;
            e = e (
                    | "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "&&=" | "||="
                    | "??=" | "||" | "&&" | "??" | "|" | "^" | "&" | "==" | "!=" | "===" | "!==" | "<" | ">" | "<=" | ">="
                    | "in" | "is" | "<<" | ">>" | ">>>" | "+" | "-" | "*" | "/" | "%" | "**"
                ) e
                | e "(" e ** "," ")" | e "[" e "]" | "(" e ")" | r"[a-z]+";
        }

        #[test]
        fn the_missing_token_is_named() {
            closers_come_first(g::statement);
        }
    }
}

mod forty_operators_in_layers {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            pub statement = e ";" | "if" e "then" statement;
            e = logic ((
                | "=" | "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "&&=" | "||=" | "??="
            ) e)?;
            logic = comparison ++ ("||" | "&&" | "??" | "|" | "^" | "&");
            comparison = sum (("==" | "!=" | "===" | "!==" | "<" | ">" | "<=" | ">=" | "in" | "is") sum)*;
            sum = sum ("<<" | ">>" | ">>>" | "+" | "-") product | product;
            product = postfix ("*" | "/" | "%" | "**") product | postfix;
            postfix = postfix "(" e ** "," ")" | postfix "[" e "]" | "(" e ")" | r"[a-z]+";
        }

        #[test]
        fn the_missing_token_is_named() {
            closers_come_first(g::statement);
        }
    }
}

mod fail_at {
    use super::*;
    use std::error::Error as _;
    use std::num::ParseIntError;
    use std::ops::Range;

    each_engine! {
        [direct table gll earley top_down lcfrs]
        grammar! {
            mod g(blamed: Range<usize>);
            skip r"\s+";
            pub sizes -> Vec<u8> = size*;
            size -> u8
                = text:r"[0-9]+px" at:@span {
                    text[..text.len() - 2].parse().map_err(|error| boxwood::fail_at(at.start..at.end - 2, error))?
                }
                | "!" { return Err(boxwood::fail_at(blamed.clone(), "blamed")) };
        }

        #[test]
        fn the_span_and_the_source_are_those_given() {
            let error = g::sizes("1px\n 256px", 0..0).unwrap_err();
            assert_eq!((error.kind(), error.span(), error.line_column()), (ErrorKind::Action, 5..8, Some((2, 2))));
            assert!(error.source().unwrap().is::<ParseIntError>());
            assert_eq!(message(g::sizes("!\n1px", 2..5)), "2:1: blamed");
        }

        #[test]
        fn a_syntax_error_outranks_it() {
            assert_eq!(g::sizes("! ?", 0..1).unwrap_err().kind(), ErrorKind::UnexpectedToken);
        }

        #[test]
        fn a_span_that_is_not_in_the_input_can_still_be_shown() {
            let text = "\u{a0}!";
            for (start, end) in [(1, 2), (2, 99), (99, 100), (3, 0), (usize::MAX, usize::MAX)] {
                let error = g::sizes(text, start..end).unwrap_err();
                assert!(error.render("input", text).starts_with("error: blamed\n"));
            }
        }
    }
}

mod shown {
    use super::*;
    use ::miette::{NarratableReportHandler, Report};

    boxwood::grammar! {
        mod g;
        token BYTE -> u8 = text:r"[0-9]+" { text.parse()? };
        pub line = r"[^!0-9]+"? BYTE "."? | "!" { Err(boxwood::fail_at(0..1, "too large"))? };
    }

    #[test]
    fn bidirectional_controls_are_escaped() {
        for control in ['\u{200e}', '\u{200f}', '\u{61c}', '\u{202e}', '\u{2067}'] {
            for text in [format!("1{control}"), format!("a{control}b!")] {
                let error = g::line(&text).unwrap_err();
                let shown = error.render("input", &text);
                assert!(!shown.contains(control) && !error.to_string().contains(control), "{shown:?}");
                assert!(shown.contains(&control.escape_unicode().to_string()), "{shown}");
            }
        }
    }

    #[test]
    fn the_caret_allows_for_an_escape() {
        let text = "a\u{200f}b!";
        let shown = g::line(text).unwrap_err().render("input", text);
        let lines: Vec<_> = shown.lines().collect();
        assert_eq!(lines[3].find('!').unwrap(), lines[4].find('^').unwrap(), "{shown}");
    }

    #[test]
    fn miette_prints_an_actions_error_once() {
        for text in ["256", "!"] {
            let error = g::line(text).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Action);
            let mut shown = String::new();
            NarratableReportHandler::new()
                .render_report(&mut shown, &*Report::new(error).with_source_code(text))
                .unwrap();
            assert_eq!(shown.matches("too large").count(), 1, "{shown}");
        }
    }
}

mod empty_and_guarded_tokens {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            #[when(|_| false)]
            token START = ();
            #[when(|m| m.skipped().len() > 1)]
            #[display("a gap")]
            token GAP = ();
            #[when(|m| m.rest().starts_with('('))]
            token FUNCTION_NAME = r"[a-z]+";
            #[when(|m| m.text() != "fi")]
            token WORD = r"[a-z]+";

            pub test = "if" START? command "fi" | "do" WORD | "!" START | "?" (GAP | ";");
            #[display("a command")]
            command = FUNCTION_NAME "(" ")" | WORD;
        }

        #[test]
        fn the_message_omits_what_cannot_be_typed_or_is_not_listed() {
            assert_eq!(message(g::test("if fi")), r#"1:4: expected a command, found "fi""#);
            let error = g::test("if fi ").unwrap_err();
            assert_eq!(error.to_string(), r#"1:4: expected a command, found "fi""#);
            assert_eq!(error.expected(), ["FUNCTION_NAME", "START", "WORD"]);
        }

        #[test]
        fn the_guard_of_a_listed_token_is_explained() {
            assert_eq!(message(g::test("do fi")), r#"1:4: expected WORD, found "fi", which does not count as WORD here"#);
        }

        #[test]
        fn an_empty_token_is_listed_if_it_has_a_display_name_or_is_alone() {
            assert_eq!(message(g::test("?(")), r#"1:2: expected ";" or a gap, found "(""#);
            assert_eq!(message(g::test("!(")), r#"1:2: expected START, found "(""#);
        }
    }
}

mod consumed_tokens {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            token NAME = r"[a-z]+";
            token INT = r"[0-9]+";
            token FLOAT = r"[0-9]+\.[0-9]*";
            pub assignment = NAME "=" (INT | FLOAT) ".";
            pub range = FLOAT | INT ".." INT;
            pub tag = "<" ("-" | "->") ">";
        }

        #[test]
        fn the_message_names_the_token_that_consumed_an_expected_one() {
            let hint = r#"; FLOAT consumed the "." of "5.""#;
            assert_eq!(message(g::assignment("x=5.")), format!(r#"1:5: expected ".", found end of input{hint}"#));
            assert_eq!(message(g::assignment("x=5. y")), format!(r#"1:6: expected ".", found "y"{hint}"#));
            assert_eq!(message(g::assignment::tree("x=5.")), message(g::assignment("x=5.")));
            assert_eq!(message(g::range("5..6")), format!(r#"1:3: expected end of input, found "."{hint}"#));
            assert!(message(g::tag("<->")).ends_with(r#"; "->" consumed the ">" of "->""#));
        }

        #[test]
        fn the_message_has_no_such_hint_otherwise() {
            assert_eq!(message(g::assignment("x=5.5")), r#"1:6: expected ".", found end of input"#);
            assert_eq!(message(g::assignment("x=5")), r#"1:4: expected ".", found end of input"#);
        }
    }
}

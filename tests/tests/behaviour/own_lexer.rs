//! `#[tokens]`, with a `logos` lexer and with plain iterators.

use boxwood::ErrorKind;
use logos::Logos;

#[derive(Clone, Debug, PartialEq, Logos)]
#[logos(skip r"\s+")]
pub enum Token<'a> {
    #[token("+")]
    Plus,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("%")]
    Undeclared,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Num(i64),
    #[regex("[a-z]+")]
    Word(&'a str),
    #[regex("'[a-z]*'", |lexer| lexer.slice().trim_matches('\'').to_owned())]
    Text(String),
}

fn lex(text: &str) -> logos::SpannedIter<'_, Token<'_>> {
    Token::lexer(text).spanned()
}

mod expressions {
    use super::*;

    each_engine! {
        grammar! {
            #[tokens(Token<'input>)]
            mod g;
            token "+" = Token::Plus;
            token "(" = Token::Open;
            token ")" = Token::Close;
            token "not" = Token::Word("not");
            token BYTE -> u8 = Token::Num(n) if n < 1000 { n.try_into()? };
            token NUM -> i64 = Token::Num(n) { n };
            token NAME -> &str = Token::Word(name) { name };
            token TEXT -> String = Token::Text(text) { text };
            precedence { left "+"; right "not"; }

            #[derive(Debug, PartialEq)]
            pub expr -> enum Expr
                = expr "+" expr => Add
                | "not" expr => Not
                | BYTE => Byte
                | NUM => Num
                | TEXT => Text
                | "(" name:NAME args:expr* ")" at:@span => Call;
        }

        use g::Expr;

        #[test]
        fn the_first_pattern_that_can_come_next_wins() {
            let args = vec![Expr::Byte(7), Expr::Num(1000), Expr::Text("a".into())];
            let call = Expr::Call { name: "not", args, at: 5..21 };
            assert_eq!(g::expr(lex(" not (not 7 1000 'a') ")).unwrap(), Expr::Not(Box::new(call)));
        }

        #[test]
        fn values_outlast_many_batches() {
            let text = format!("(f {})", (0..2_000).map(|at| format!("{} ", 1000 + at)).collect::<String>());
            let args = (1000..3000).map(Expr::Num).collect();
            assert_eq!(g::expr(lex(&text)).unwrap(), Expr::Call { name: "f", args, at: 0..text.len() });
        }

        #[test]
        fn errors_have_the_lexers_spans() {
            use ErrorKind::{Action, UnexpectedEnd, UnexpectedToken};
            for (text, kind, message) in [
                ("1 2", UnexpectedToken, r#"2..3: expected "+" or end of input, found BYTE"#),
                ("1 ?", UnexpectedToken, r#"2..3: expected "+" or end of input, found an invalid token"#),
                ("( %", UnexpectedToken, "2..3: expected NAME, found a token that the grammar does not declare"),
                (" (  ", UnexpectedEnd, "2..2: expected NAME, found end of input"),
                ("1 + 256", Action, &format!("4..7: {}", u8::try_from(256i64).unwrap_err())),
                ("256 + (", UnexpectedEnd, "7..7: expected NAME, found end of input"),
            ] {
                let error = g::expr(lex(text)).unwrap_err();
                assert_eq!((error.kind(), error.line_column(), &*error.to_string()), (kind, None, message));
            }
            assert_eq!(g::expr(lex(" ")).unwrap_err().span(), 0..0);
            assert!(g::expr(lex("1\n 2")).unwrap_err().render("f", "1\n 2").ends_with("f:2:2\n  |\n2 |  2\n  |  ^"));
        }

        #[test]
        fn any_iterator_of_tokens_fits() {
            assert_eq!(g::expr([(Token::Num(1), 0..1)]).unwrap(), Expr::Byte(1));
            assert_eq!(g::expr(Vec::from_iter(lex("2")).as_slice()).unwrap(), Expr::Byte(2));
            let error = g::expr(vec![(Err::<Token, _>("tab"), 4..5)]).unwrap_err();
            assert!(error.to_string().ends_with(r#"found an invalid token: "tab""#), "{error}");
        }

        #[test]
        fn a_tree_has_names_and_spans() {
            let tree = g::expr::tree(lex(" 1 + 2")).unwrap();
            let children: Vec<_> = tree.root().children().map(|it| (it.rule(), it.token(), it.text(), it.span())).collect();
            let (operand, plus) = (Some("expr"), Some(r#""+""#));
            assert_eq!(children, [(operand, None, None, 1..2), (None, plus, None, 3..4), (operand, None, None, 5..6)]);
        }
    }
}

mod conflicts {
    use super::*;

    each_engine! {
        [gll earley]
        grammar! {
            #[tokens(Token<'input>)]
            mod g;
            token "+" = Token::Plus;
            token "(" = Token::Open;
            token ")" = Token::Close;
            token NUM -> i64 = Token::Num(n) { n };
            token TEXT -> String = Token::Text(text) { text };

            pub late -> Vec<String> = (kept "(" "+" | loud "(" ")")*;
            kept -> String = TEXT;
            loud -> String = text:TEXT { text.to_uppercase() };
            pub sum -> i64 = a:sum "+" b:sum { a + b } | "(" sum ")" | NUM;
        }

        #[test]
        fn a_value_waits_for_the_token_that_decides() {
            let values = g::late(lex(&"'a' (+ 'b' () ".repeat(500))).unwrap();
            assert_eq!(values, [["a", "B"]; 500].concat());
            let error = g::late(lex("'a' (+ 'b' ( 1")).unwrap_err();
            assert_eq!(error.to_string(), r#"13..14: expected ")" or "+", found NUM"#);
        }

        #[test]
        fn an_ambiguity_has_its_span_and_yields_to_a_syntax_error() {
            let error = g::sum(lex("1 + (2 + 3 + 4)")).unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 5..14));
            assert_eq!(g::sum(lex("(2 + 3 + 4) 5")).unwrap_err().kind(), ErrorKind::UnexpectedToken);
        }
    }
}

mod ordered {
    use super::*;

    each_engine! {
        [gll earley]
        grammar! {
            #[ordered]
            #[tokens(Token<'input>)]
            mod g;
            token "+" = Token::Plus;
            token TEXT -> String = Token::Text(text) { text };
            pub sum -> String = a:sum "+" b:sum { format!("({a}{b})") } | TEXT;
        }

        #[test]
        fn moved_values_reach_the_chosen_derivation() {
            assert_eq!(g::sum(lex("'a' + 'b' + 'c' + 'd'")).unwrap(), "(((ab)c)d)");
        }
    }
}

mod moved_tokens {
    /// Neither `Clone` nor `Debug`.
    pub enum Token<T> {
        Item { value: Box<T> },
        Comma,
        Semicolon,
    }

    boxwood::grammar! {
        #[tokens(Token<T>)]
        mod g<T>;
        token ITEM -> Box<T> = Token::Item { value } { value };
        token SEPARATOR = Token::Comma | Token::Semicolon;
        pub items -> Vec<Option<Box<T>>> = item ++ SEPARATOR;
        item -> Option<Box<T>> = value:ITEM { Some(value) } | @error { None };
    }

    fn tokens(text: &str) -> impl Iterator<Item = (Token<char>, std::ops::Range<usize>)> {
        let token = |character| match character {
            ',' => Token::Comma,
            ';' => Token::Semicolon,
            _ => Token::Item { value: Box::new(character) },
        };
        text.char_indices().map(move |(at, character)| (token(character), at..at + 1))
    }

    #[test]
    fn lr_needs_nothing_of_the_token_type() {
        assert_eq!(g::items(tokens("a,b;c")).unwrap(), ['a', 'b', 'c'].map(|character| Some(Box::new(character))));
    }

    #[test]
    fn recovery_drops_tokens() {
        let (items, errors) = g::items::recover(tokens("a,,bcd;e"));
        assert_eq!(items.unwrap(), [Some(Box::new('a')), None, None, Some(Box::new('e'))]);
        assert_eq!(errors.iter().map(boxwood::Error::span).collect::<Vec<_>>(), [2..3, 4..5]);
    }
}

mod literals_with_values {
    boxwood::grammar! {
        #[tokens(char)]
        mod g;
        token "+" -> i8 = '+' { 1 };
        token "-" -> i8 = '-' { -1 };
        token "." = '.';
        pub signs -> (i8, i8) = ("+" | "-") "." "-";
    }

    #[test]
    fn they_are_picked_without_a_label() {
        assert_eq!(g::signs([('+', 0..1), ('.', 1..2), ('-', 2..3)]).unwrap(), (1, -1));
    }
}

mod many_errors {
    use boxwood::Error;

    boxwood::grammar! {
        #[tokens(char)]
        mod g;
        token "a" = 'a';
        token NEWLINE = '\n';
        pub lines = (("a" | @error) NEWLINE)*;
    }

    #[test]
    fn render_all_equals_render_for_errors_in_any_order() {
        let text = "a\né\n".repeat(200);
        let tokens = text.char_indices().map(|(start, character)| (character, start..start + character.len_utf8()));
        let (_, mut errors) = g::lines::recover(tokens);
        errors[50..].reverse();
        let reports = Vec::from_iter(errors.iter().map(|error| error.render("input", &text)));
        assert!(reports.len() == 200 && reports[50].contains("input:400:1"));
        assert_eq!(Error::render_all(&errors, "input", &text), reports.join("\n\n"));
    }
}

mod typed_errors {
    use boxwood::ErrorKind;
    use std::error::Error as _;
    use std::num::ParseIntError;
    use std::ops::Range;

    fn lex(text: &str) -> Vec<(Result<u8, ParseIntError>, Range<usize>)> {
        text.split(' ').enumerate().map(|(index, word)| (word.parse(), index..index + 1)).collect()
    }

    each_engine! {
        [direct table gll earley lcfrs]
        grammar! {
            #[tokens(u8, error = ParseIntError)]
            mod g;
            token BYTE -> u8 = byte { byte };
            pub bytes -> Vec<u8> = BYTE*;
        }

        #[test]
        fn an_err_item_is_displayed_and_is_the_source() {
            let cause = "256".parse::<u8>().unwrap_err();
            for error in [g::bytes(lex("1 256")), g::bytes(lex("1 256").iter()), g::bytes::tree(lex("1 256")).map(|_| vec![])] {
                let error = error.unwrap_err();
                assert_eq!((error.kind(), error.span()), (ErrorKind::UnexpectedToken, 1..2));
                assert!(error.to_string().ends_with(&format!("found an invalid token: {cause}")), "{error}");
                assert_eq!(error.source().unwrap().downcast_ref(), Some(&cause));
            }
        }

        #[test]
        fn items_need_not_be_results() {
            assert_eq!(g::bytes([(7, 0..1)]), Ok(vec![7]));
            assert_eq!(g::bytes(lex("1 2")), Ok(vec![1, 2]));
        }
    }
}

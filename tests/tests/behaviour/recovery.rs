//! `@error` and `recover`.

use boxwood::{Error, ErrorKind};
use std::ops::Range;

fn spans(errors: &[Error]) -> Vec<Range<usize>> {
    errors.iter().map(Error::span).collect()
}

boxwood::grammar! {
    mod g(log: &mut Vec<u8>);
    skip r"\s+";
    token NUM -> u8 = text:r"[0-9]+" { let value = text.parse()?; log.push(value); value };
    token TEXT = r"<[^>\n]*>";

    pub stmts -> String = all:stmt* { all.join(" ") };
    stmt -> String
        = "let" value:value ";" { value }
        | "{" inner:stmts "}" { format!("{{{inner}}}") }
        | skipped:@error ";" { format!("!{skipped:?}") };
    value -> String
        = number:NUM { number.to_string() }
        | text:TEXT { text.to_owned() }
        | "(" value ")"
        | "[" value "]"
        | "[" skipped:@error "]" { format!("[!{skipped:?}]") };
}

fn recover(text: &str) -> (Option<String>, Vec<Error>) {
    g::stmts::recover(text, &mut Vec::new())
}

#[test]
fn one_pass_gives_every_error_and_a_value() {
    for (text, value, errors) in [
        ("let 1; let 2;", "1 2", &[][..]),
        ("let ; let 2; let 3 4; let 5;", "!0..3 2 !13..20 5", &[4..5, 19..20]),
        ("let [(1 2)]; { let ; } let 3;", "[!5..10] {!15..18} 3", &[8..9, 19..20]),
        ("let 1; ; ; let 2;", "1 !6..6 !8..8 2", &[7..8, 9..10]),
        ("let 1; é ? ; let <;> <;>;", "1 !7..11 !14..25", &[7..9, 22..25]),
    ] {
        let (found, reported) = recover(text);
        assert_eq!((found.as_deref(), &spans(&reported)[..]), (Some(value), errors), "{text}");
    }
}

#[test]
fn the_first_error_is_the_plain_functions() {
    for text in ["let", "let [;", "} let ;", "let <a"] {
        let (plain, first) = (g::stmts(text, &mut Vec::new()).unwrap_err(), recover(text).1.remove(0));
        assert_eq!((first.to_string(), first.expected()), (plain.to_string(), plain.expected()));
        assert!(!plain.expected().contains(&"@error") && g::stmts::tree(text).is_err());
    }
}

#[test]
fn what_is_popped_or_dropped_runs_no_action() {
    let mut log = Vec::new();
    assert!(g::stmts::recover("let 1; let (999) 3; let 4;", &mut log).0.is_some());
    assert_eq!(log, [1, 4]);
}

#[test]
fn there_is_no_value_without_a_way_to_the_end() {
    let (value, errors) = recover("let ; let [1 2");
    assert_eq!((value, spans(&errors)), (None, vec![4..5, 13..14]));
}

#[test]
fn an_action_or_a_limit_ends_it() {
    let deep = format!("let ; let {}", "(".repeat(100_000));
    for (text, kind) in [("let 999; let ;", ErrorKind::Action), (&deep, ErrorKind::Limit)] {
        let (value, errors) = recover(text);
        assert_eq!((value, errors.iter().map(Error::kind).collect()), (None, vec![ErrorKind::UnexpectedToken, kind]));
    }
}

#[test]
fn each_of_very_many_errors_is_reported() {
    const COUNT: usize = 40_000;
    // Then a token that the end cuts off, and one that fails only at the last byte.
    for (unit, tail) in [("let ;", ""), ("let < ;", ""), ("let < ;", "\n")] {
        let (value, errors) = recover(&(unit.repeat(COUNT) + tail));
        assert_eq!((value.is_some(), errors.len()), (true, COUNT), "{unit}");
    }
}

mod extensions {
    use std::sync::atomic::{AtomicU64, Ordering};

    static OFFERED_BYTES: AtomicU64 = AtomicU64::new(0);

    fn never_closed(_: &str, rest: &str) -> Option<usize> {
        OFFERED_BYTES.fetch_add(rest.len() as u64, Ordering::Relaxed);
        None
    }

    boxwood::grammar! {
        mod g;
        #[extend(never_closed)]
        token RAW = "<";
        pub items = (RAW | ";" | @error)*;
    }

    #[test]
    fn a_failing_extension_is_offered_a_bounded_number_of_bytes() {
        assert_eq!(g::items::recover(&"<;".repeat(5_000)).1.len(), 5_000);
        for unit in ["<", "<;"] {
            OFFERED_BYTES.store(0, Ordering::Relaxed);
            assert!(g::items::recover(&unit.repeat(1_000_000)).0.is_some());
            assert!(OFFERED_BYTES.load(Ordering::Relaxed) < 10_000 * 1_000_000);
        }
    }
}

mod edge_cases {
    use super::spans;

    boxwood::grammar! {
        mod g;
        skip " ";
        precedence { left "-"; left "!"; }

        pub outer -> &str = "(" inner ")" { "inner" } | @error { "outer" };
        inner = "x" | @error;

        pub after_empty -> &str = "[" "x" "y" "]" { "whole" } | "[" nothing @error "]" { "error" };
        nothing = ();

        pub stolen -> &str = signed "!" { "plain" };
        signed = "x" | "-" signed | "-" signed "!" @error ";";

        pub right -> usize = "x" ";" rest:right { rest } | @error ";" rest:right { rest + 1 } | { 0 };
        pub never -> &str = "x";

        pub statements -> Vec<&str> = ("print" name:r"[a-w]" (";" | @error))*;
    }

    #[test]
    fn at_the_end_a_rule_further_out_takes_over() {
        assert_eq!(g::outer::recover("( x x )").0, Some("inner"));
        let (value, errors) = g::outer::recover("( x x");
        assert_eq!((value, errors.len()), (Some("outer"), 1));
    }

    #[test]
    fn empty_rules_may_come_before_it() {
        assert_eq!(g::after_empty::recover("[ x x ]").0, Some("error"));
        assert_eq!(g::after_empty::recover("[ x x").0, None);
    }

    #[test]
    fn it_can_stand_for_a_missing_terminator() {
        let (names, errors) = g::statements::recover("print a print b;");
        assert_eq!(names, Some(vec!["a", "b"]));
        assert_eq!(Vec::from_iter(errors.iter().map(ToString::to_string)), [r#"1:9: expected ";", found "print""#]);
    }

    #[test]
    fn an_error_alternative_cannot_spoil_a_sentence() {
        let (value, errors) = g::stolen::recover("- x !");
        assert_eq!((value, spans(&errors)), (Some("plain"), vec![]));
    }

    #[test]
    fn a_deep_stack_is_not_walked_for_each_error() {
        assert_eq!(g::right::recover(&"x ; x x ; ".repeat(30_000)).0, Some(30_000));
    }

    #[test]
    fn a_rule_without_it_stops_at_the_first_error() {
        let (value, errors) = g::never::recover("x x x");
        assert_eq!((value, errors.len(), errors[0].span()), (None, 1, 2..3));
    }
}

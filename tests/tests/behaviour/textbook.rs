//! The classes, state counts and reductions that the textbooks give for their grammars.

use boxwood_tests::runner::Runner;

/// A module with a grammar, what `#[explain]` says of it, and its rules as text for other engines to reject.
macro_rules! textbook {
    ($name:ident, $engine:ident: $($rules:tt)*) => {
        mod $name {
            boxwood::grammar! { #[engine($engine)] #[explain] pub mod g; $($rules)* }
            pub use g::explain::{REPORT, STATES};

            #[allow(dead_code)]
            pub const RULES: &str = stringify!($($rules)*);
        }
    };
}

textbook!(chains, lr0: pub s = b | c; b = "a" b | "b"; c = "a" c | "c";);
textbook!(list, slr: pub s = "a" s | "a";);
textbook!(twins, slr: pub s = a "a" | b "b"; a = "a"; b = "a";);
textbook!(terms, slr: pub e = e "+" t | t; t = t "*" f | f; f = "(" e ")" | "a" | "b";);
textbook!(assignment, lalr: pub s = l "=" r | r; l = "*" r | "id"; r = l;);
textbook!(assignment_lr1, lr1: pub s = l "=" r | r; l = "*" r | "id"; r = l;);
textbook!(assignment_lr, lr: pub s = l "=" r | r; l = "*" r | "id"; r = l;);
textbook!(crossed, lr1: pub s = "a" x "d" | "b" y "d" | "a" y "e" | "b" x "e"; x = "c"; y = "c";);
textbook!(crossed_lr, lr: pub s = "a" x "d" | "b" y "d" | "a" y "e" | "b" x "e"; x = "c"; y = "c";);

/// The first line of the one error that `engine` gives.
fn get_first_error(engine: &str, rules: &str) -> String {
    let errors = Runner::new(&format!("#[engine({engine})] mod g; {rules}")).err().unwrap_or_default();
    assert_eq!(errors.len(), 1, "{errors:?}");
    errors[0].lines().next().unwrap().to_owned()
}

#[test]
fn states_are_counted_as_in_the_books() {
    assert_eq!([chains::STATES, list::STATES, twins::STATES, terms::STATES], [9, 4, 7, 13]);
    assert_eq!([assignment::STATES, assignment_lr1::STATES, crossed::STATES], [10, 14, 14]);
}

#[test]
fn the_default_splits_a_state_only_where_it_must() {
    assert_eq!([assignment_lr::STATES, crossed_lr::STATES], [10, 14]);
    assert_eq!(crossed_lr::g::s::tree("ace").unwrap().to_string(), r#"(s "a" (y "c") "e")"#);
    assert_eq!(crossed_lr::g::s::tree("bce").unwrap().to_string(), r#"(s "b" (x "c") "e")"#);
}

#[test]
fn the_report_names_the_smallest_class() {
    let classes = [
        ("LR(0)", &[chains::REPORT][..]),
        ("SLR(1)", &[list::REPORT, twins::REPORT, terms::REPORT]),
        ("LALR(1)", &[assignment::REPORT, assignment_lr1::REPORT, assignment_lr::REPORT]),
        ("LR(1)", &[crossed::REPORT, crossed_lr::REPORT]),
    ];
    for (class, reports) in classes {
        reports.iter().for_each(|report| assert!(report.contains(&format!("Smallest class: {class},")), "{report}"));
    }
}

#[test]
fn a_weaker_engine_is_blamed_and_the_next_that_will_do_is_named() {
    let cases = [
        ("lr0", list::RULES, "whether `s` has ended, but `slr` can"),
        ("lr0", twins::RULES, "whether `a` or `b` has ended, but `slr` can"),
        ("lr0", terms::RULES, "whether `e` has ended, but `slr` can"),
        ("lr0", assignment::RULES, "whether `r` has ended, but `lalr` can"),
        ("slr", assignment::RULES, "whether `r` has ended, but `lalr` can"),
        ("lalr", crossed::RULES, "whether `x` or `y` has ended, but `lr` can"),
    ];
    for (engine, rules, end) in cases {
        let line = get_first_error(engine, rules);
        assert!(line.starts_with(&format!("the engine `{engine}` is too weak")) && line.ends_with(end), "{line}");
    }
}

#[test]
fn the_expression_grammar_has_three_inadequate_states() {
    // An LR(0) state is inadequate if it has a completed item beside any other. Here accepting counts.
    let is_inadequate = |state: &&str| {
        let items: Vec<&str> = state.lines().filter(|line| line.contains('•')).collect();
        items.len() > 1 && items.iter().any(|item| item.contains("•  "))
    };
    assert_eq!(terms::REPORT.split("\nState ").filter(is_inadequate).count(), 3);
}

#[test]
fn ambiguous_grammars_get_their_shortest_example() {
    let unions = r#"pub s = t | a b; t = "a" t "b" | "a" "b"; a = "a" a | "a"; b = "b" b | "b";"#;
    assert_eq!(get_first_error("lr", unions), r#"ambiguous grammar: `"a" "b"` has two derivations"#);
    let sums = r#"pub e = e "+" e | "a";"#;
    assert_eq!(get_first_error("lr0", sums), r#"ambiguous grammar: `"a" "+" "a" "+" "a"` has two derivations"#);
}

boxwood::grammar! {
    #[engine(lr0)]
    mod logged(log: &mut Vec<u8>);

    pub s = b { log.push(1) } | c { log.push(2) };
    b = "a" b { log.push(3) } | "b" { log.push(4) };
    c = "a" c { log.push(5) } | "c" { log.push(6) };
}

#[test]
fn reductions_are_a_rightmost_derivation_backwards() {
    let mut log = Vec::new();
    logged::s("aac", &mut log).unwrap();
    assert_eq!(log, [6, 5, 5, 2]);
}

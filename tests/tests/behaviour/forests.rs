//! Forests, preferences, and the limits of the general engines.

use super::cases::on_small_stack;
use boxwood::{Count, ErrorKind};
use boxwood_tests::runner::Runner;

mod counting {
    use super::*;
    each_engine! {
        [gll earley]
        grammar! {
            mod g;
            pub e -> String = a:e "+" b:e { format!("({a}+{b})") } | "a" { "a".to_owned() };
            pub s = t | a b;
            t = "a" t "b" | "a" "b";
            a = "a" a | "a";
            b = "b" b | "b";
        }

        fn build_sum(operand_count: usize) -> String {
            vec!["a"; operand_count].join("+")
        }

        #[test]
        fn textbook_counts() {
            assert_eq!(g::s::forest("aabb").unwrap().count(), Count::Finite(2));
            assert_eq!(g::s::forest("aab").unwrap().count(), Count::Finite(1));
            assert_eq!(g::e::forest(&build_sum(10)).unwrap().count(), Count::Finite(4_862));
            assert_eq!(g::e::forest(&build_sum(10)).unwrap().trees().count(), 4_862);
            assert_eq!(g::e::forest(&build_sum(36)).unwrap().count(), Count::Finite(3_116_285_494_907_301_262));
        }

        #[test]
        fn trees_are_lazy_and_take_actions() {
            let text = build_sum(80);
            let forest = g::e::forest(&text).unwrap();
            assert_eq!(forest.count(), Count::Huge);
            let values: std::collections::BTreeSet<_> = forest.trees().take(20).map(|tree| g::e::value(&tree).unwrap()).collect();
            assert_eq!(values.len(), 20);
        }

        #[test]
        fn the_error_shows_the_smallest_span_and_two_derivations() {
            let error = g::e("a+a+a+a").unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 0..5));
            let message = error.to_string();
            assert!(message.starts_with(r#"1:1: "a+a+a" is ambiguous as `e`: it parses as "#), "{message}");
            assert!(message.contains(r#"(e (e (e "a") "+" (e "a")) "+" (e "a"))"#), "{message}");
            assert!(message.contains(r#"(e (e "a") "+" (e (e "a") "+" (e "a")))"#), "{message}");
            assert_eq!(g::e::forest("a+a+a+a").unwrap().ambiguities(), [("e", 0..5), ("e", 0..7), ("e", 2..7)]);
        }

        #[test]
        fn a_long_ambiguity_has_a_short_message() {
            let text = format!("{}{}", "a".repeat(300), "b".repeat(300));
            let message = g::s::tree(&text).unwrap_err().to_string();
            assert!(message.len() < 300 && message.contains("(s (t \"aaa") && message.contains("(s (a \"aaa"), "{message}");
        }

        #[test]
        fn a_syntax_error_takes_priority_over_an_ambiguity() {
            assert_eq!(g::e("a+a+a+").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
        }

        #[test]
        #[should_panic = "`e::value` was given a tree of the rule `s`"]
        fn value_rejects_another_rule() {
            _ = g::e::value(&g::s::tree("aab").unwrap());
        }

        #[test]
        #[should_panic = "another grammar"]
        fn value_rejects_another_grammar() {
            _ = g::e::value(&super::super::any_text::e::tree("\\").unwrap());
        }
    }
}

boxwood::grammar! { #[engine(gll)] mod any_text; pub e = e e | r"(?s)."; }

#[test]
fn dot_output_escapes_the_input() {
    let dot = any_text::e::forest("\"\\\n").unwrap().to_dot();
    for label in [r#"label="\"\\\"\"""#, r#"label="\"\\\\\"""#, r#"label="\"\\n\"""#, r#"label="e 0..3""#] {
        assert!(dot.contains(label), "{label} in {dot}");
    }
    assert_eq!(dot.matches("shape=point").count(), 2);
}

mod preferences {
    use super::*;
    each_engine! {
        [gll earley top_down]
        grammar! {
            #[deny_ambiguity(tokens = 10)]
            mod g(log: &mut Vec<&'static str>);
            skip " ";
            token NAME = r"[a-z]";
            pub program = stmt*;
            stmt
                = #[prefer] NAME "*" NAME ";" { log.push("declaration") }
                | operand ("*" operand)* ";" { log.push("expression") }
                | "if" stmt { log.push("if") }
                | #[avoid] "if" stmt "else" stmt { log.push("if-else") };
            operand = NAME { log.push("operand") };
        }

        fn run_actions(text: &str) -> String {
            let mut log = Vec::new();
            g::program(text, &mut log).unwrap();
            log.join(" ")
        }

        #[test]
        fn a_discarded_derivation_runs_no_action() {
            assert_eq!(run_actions("a * b; c; a * b * c;"), "declaration operand expression operand operand operand expression");
            assert_eq!(run_actions("if if a * b; else a * b;"), "declaration declaration if-else if");
            assert_eq!(g::program::forest("a * b; if if a; else b;").unwrap().count(), Count::Finite(1));
        }
    }
}

/// The number of stacks doubles at each `a`, so the GLR parser must share them.
mod doubling_stacks {
    use super::*;
    each_engine! {
        [gll earley]
        grammar! {
            mod g(log: &mut String);
            pub lines -> Vec<usize> = s ++ ";";
            s -> usize = x n:s "b" { n + 1 } | y n:s "c" { n + 1 } | "!"* { 0 };
            x = "a" { log.push('x') };
            y = "a" { log.push('y') };
        }

        #[test]
        fn actions_still_run_once() {
            let mut log = String::new();
            let text = format!("ab;aa!cb;{}!!{};ac", "a".repeat(60), "bc".repeat(30));
            assert_eq!(g::lines(&text, &mut log).unwrap(), [1, 2, 60, 1]);
            assert_eq!(log, format!("xxy{}y", "yx".repeat(30)));
            let error = g::lines(&text[..100], &mut log).unwrap_err();
            assert_eq!((error.kind(), error.expected()), (ErrorKind::UnexpectedEnd, &[r#""b""#, r#""c""#][..]));
        }
    }
}

mod limits {
    use super::*;
    each_engine! {
        [gll earley]
        grammar! {
            #[limits(nodes = 100 * 1_000)]
            mod g;
            precedence { left "+"; right "^"; }
            pub s = s s s | s s | "b";
            pub e = e "+" e | e "^" e | "1";
            pub list = "x" list | ();
        }

        #[test]
        fn the_limit_error_names_the_attribute() {
            let text = "b".repeat(100_000);
            for error in [g::s(&text).unwrap_err(), g::s::forest(&text).unwrap_err()] {
                assert_eq!(error.kind(), ErrorKind::Limit);
                assert!(error.to_string().contains("#[limits(nodes = N)]"));
            }
        }

        /// Quadratic work would exceed the limit a hundred times over.
        #[test]
        fn operators_and_right_recursion_need_linear_work() {
            on_small_stack(|| {
                for text in ["1+".repeat(5_000) + "1", "1^".repeat(5_000) + "1", "1^1+".repeat(2_500) + "1"] {
                    assert_eq!(g::e::forest(&text).unwrap().count(), Count::Finite(1));
                }
                assert_eq!(g::list::forest(&"x".repeat(5_000)).unwrap().trees().count(), 1);
            });
        }
    }

    /// Each `head` is a list that the next one extends. Traversing each separately would take billions of steps.
    #[test]
    fn ambiguities_are_found_in_a_long_shared_list() {
        let source = r#"#[engine(earley)] mod g; pub s = head "b"*; head = "b"+;"#;
        let text = "b".repeat(50_000);
        let forest = boxwood_tests::runner::Runner::new(source).unwrap().forest(&text).unwrap();
        assert_eq!(forest.ambiguities(), [("s", 0..50_000)]);
    }

    boxwood::grammar! {
        #[engine(top_down)]
        #[limits(nodes = 100_000)]
        mod doubling;
        pub shared = "a" shared "b" | "a" shared "c" | ();
        pub separate = x | y | ();
        x = "a" separate "b";
        y = "a" separate "c";
    }

    #[test]
    fn top_down_doubles_only_where_rules_hide_the_common_prefix() {
        let text = |depth: usize| "a".repeat(depth) + &"b".repeat(depth);
        doubling::shared(&text(1_000)).unwrap();
        doubling::separate(&text(10)).unwrap();
        assert_eq!(doubling::separate(&text(20)).unwrap_err().kind(), ErrorKind::Limit);
    }
}

/// The `nodes` limit counts the steps of the chart and of each GLR run. Each case gets a budget that is linear in its input,
/// at two sizes. Quadratic growth would exceed the larger budget several times over.
mod growth {
    use super::*;

    const NODES_PER_REPETITION: usize = 60;

    /// Parses `text_of(n)` with the LR tables of `gll` and with its chart, which `earley` shares.
    #[track_caller]
    fn assert_linear(source: &str, text_of: impl Fn(usize) -> String) {
        for count in [500, 4_000] {
            let runner = Runner::with_nodes(&format!("#[engine(gll)] {source}"), count * NODES_PER_REPETITION).unwrap();
            let text = text_of(count);
            let chart_tree = runner.forest(&text).unwrap().trees().next().unwrap();
            assert!(runner.lr_tree(&text).unwrap().unwrap().to_string() == chart_tree.to_string());
        }
    }

    #[test]
    fn right_recursion_that_may_end_at_each_token() {
        assert_linear(r#"mod g; pub top = list "x" "y"; list = "x" list | ();"#, |n| "x".repeat(n) + "y");
        let lambdas = r#"mod g; pub s = e ">" "!"; e = lambda | "x"; lambda = "x" ">" body; body = e;"#;
        assert_linear(lambdas, |n| "x>".repeat(n) + "!");
    }

    #[test]
    fn right_recursion_over_tied_tokens() {
        let source = r#"mod g; #[overlap] token A = r"[ab]"; #[overlap] token B = r"[ac]";
            pub top = list B "!"; list = A list | ();"#;
        assert_linear(source, |n| "a".repeat(n) + "!");
    }

    #[test]
    fn list_with_conflicts_that_may_end_at_each_element() {
        let source = r#"mod g; pub top = list "a" "!"; list = (p "b" "c" | q "b" "d" | "a")*; p = "a"; q = "a";"#;
        assert_linear(source, |n| "abcaabd".repeat(n / 4) + "a!");
        assert_linear(r#"mod g; pub top = list "a" "!"; list = ("a" "a"? "b" | "a")*;"#, |n| "ab".repeat(n / 2) + "a!");
    }

    #[test]
    fn ordered_list_with_options_that_may_end_at_each_element() {
        assert_linear(r#"#[ordered] mod g; pub top = list ","? "}"; list = ("a" "b"?) ++ ",";"#, |n| {
            "a,ab,".repeat(n / 2) + "}"
        });
        assert_linear(r#"#[ordered] mod g; pub top = list "a" "!"; list = ("a" "a"?)*;"#, |n| "a".repeat(n) + "!");
    }

    #[test]
    fn ordered_list_of_ambiguous_rules_that_may_end_at_each_element() {
        let source = r#"#[ordered] mod g; pub top = list "a" "!"; list = w*; w = "a" | "a" "a";"#;
        assert_linear(source, |n| "a".repeat(n) + "!");
    }

    /// Each `else` starts a GLR run. The limit does not grow with the input, so no run may descend the whole chain.
    mod else_if_chain {
        boxwood::grammar! {
            #[engine(gll)]
            #[ordered]
            #[limits(nodes = 1_000)]
            mod g;
            skip " ";
            pub stmt -> usize = "if" "a" stmt | "if" "a" stmt "else" n:stmt { n + 1 } | "x" ";" { 0 };
        }

        #[test]
        fn takes_bounded_work_for_each_branch() {
            for count in [1_500, 12_000] {
                let text = "if a x; else ".repeat(count) + "x;";
                assert_eq!(g::stmt(&text), Ok(count));
                assert_eq!(g::stmt::tree(&text).unwrap().root().children().count(), 5);
            }
        }
    }

    /// The complete forest of 800 operators has 85 million nodes.
    mod ambiguous_operators {
        use super::*;
        each_engine! {
            [gll earley]
            grammar! {
                #[limits(nodes = 2_500_000)]
                mod g;
                pub e = e "+" e | "1";
                pub line = e ";" | terms "!";
                terms = "1" ++ "+";
                pub nested = e "!" | "1" "+" nested ")";
            }

            #[test]
            fn are_reported_after_linear_work() {
                for count in [800, 3_200] {
                    let text = "1+".repeat(count) + "1";
                    for error in [g::e(&text).unwrap_err(), g::e::tree(&text).unwrap_err(), g::e::prefix(&text).unwrap_err()] {
                        assert_eq!((error.kind(), error.span()), (ErrorKind::Ambiguous, 0..5));
                    }
                    assert_eq!(g::e(&(text + "+")).unwrap_err().kind(), ErrorKind::UnexpectedEnd);
                }
            }

            #[test]
            fn are_no_error_if_their_derivations_fail_later() {
                assert_eq!(g::line::tree(&("1+".repeat(60) + "1!")).unwrap().root().children().count(), 2);
            }

            /// Only the number of closing brackets tells where `e` starts, so every stack may be the one that is needed.
            #[test]
            fn do_not_hide_the_only_derivation() {
                let text = |bracket_count| "1+".repeat(59) + "1!" + &")".repeat(bracket_count);
                assert_eq!(g::nested(&text(58)), Ok(()));
                assert_eq!(g::nested(&text(30)).unwrap_err().span(), 60..65);
                assert_eq!(g::nested(&text(60)).unwrap_err().kind(), ErrorKind::UnexpectedToken);
            }
        }
    }
}

#[test]
fn a_preferred_cycle_through_empty_rules_is_denied() {
    let rules = r#"#[engine(gll)] mod g; pub s = gap s | #[avoid] "x"; gap = ();"#;
    assert_eq!(Runner::new(rules).unwrap().forest("x").unwrap().count(), Count::Infinite);
    let errors = Runner::new(&format!("#[deny_ambiguity] {rules}")).err().unwrap();
    assert!(errors[0].starts_with(r#"ambiguous grammar: `"x"` has several trees"#), "{errors:?}");
}

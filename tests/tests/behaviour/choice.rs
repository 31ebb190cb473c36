//! `#[ordered]`, traversing a forest, and `cheapest`.

use super::cases::on_small_stack;
use boxwood::{Count, ForestNode};
use boxwood_tests::runner::Runner;
use std::collections::HashSet;

/// The tree of `text`, without quotes. The chart and the GLR parser must agree on it. A cyclic grammar has only the chart.
fn parse_ordered(rules: &str, text: &str) -> String {
    let runner = Runner::new(&format!("#[engine(gll)] #[ordered] mod g; {rules}")).unwrap();
    let tree = runner.tree(text).unwrap().to_string();
    assert!(runner.lr_tree(text).is_none_or(|glr_tree| glr_tree.unwrap().to_string() == tree));
    tree.replace('"', "")
}

mod ordered {
    use super::*;
    each_engine! {
        [gll earley lcfrs]
        grammar! {
            #[ordered]
            mod g;
            skip " ";
            pub e -> String
                = a:e "-" b:e { format!("({a}-{b})") }
                | a:e "*" b:e { format!("({a}*{b})") }
                | digit:r"[0-9]" { digit.to_owned() };
            pub s -> String
                = "if" then:s { format!("[if {then}]") }
                | "if" then:s "else" other:s { format!("[if {then} else {other}]") }
                | "x" { "x".to_owned() };
        }

        #[test]
        fn the_earliest_alternative_is_outermost_and_the_first_child_longest() {
            assert_eq!(g::e("1*2-3-4*5*6").unwrap(), "(((1*2)-3)-((4*5)*6))");
            assert_eq!(g::s("if if x else x").unwrap(), "[if [if x else x]]");
        }

        #[test]
        fn the_forest_has_one_tree() {
            let text = vec!["1"; 60].join("-");
            let forest = g::e::forest(&text).unwrap();
            assert_eq!((forest.count(), forest.ambiguities()), (Count::Finite(1), Vec::new()));
            assert_eq!(forest.root().readings().count(), 1);
            assert_eq!(g::e(&text).unwrap(), "(".repeat(59) + "1" + &"-1)".repeat(59));
        }
    }
}

#[test]
fn each_alternative_has_its_own_order_of_mention() {
    // Both alternatives go through the same states, so they share their intermediate nodes.
    let rules = r#"pub s = p "!" | "(" p; p = (a | b) "y" | (b | a) "y" "!"; a = "x"; b = "x";"#;
    assert_eq!(parse_ordered(rules, "(xy"), "(s ( (p (a x) y))");
    assert_eq!(parse_ordered(rules, "(xy!"), "(s ( (p (b x) y !))");
}

#[test]
fn the_first_child_that_differs_decides() {
    let rules = r#"pub s = w*; w = "a" | "a" "b" | "b" "c" "d" | "c" | "d";"#;
    assert_eq!(parse_ordered(rules, "abcd"), "(s (w a b) (w c) (w d))");
    assert_eq!(parse_ordered(r#"pub s = "a" e?; e = ();"#, "a"), "(s a (e))");
}

mod empty_tokens {
    each_engine! {
        [gll earley top_down]
        grammar! {
            #[ordered]
            #[state(bool)]
            mod g;
            #[prefer]
            #[when(|_, is_used| !*is_used, state)]
            #[update(|_, is_used| *is_used = true)]
            token ONCE = ();
            pub s -> (bool, bool) = a b;
            a -> bool = "x" { false } | "x" ONCE { true };
            b -> bool = ONCE "y" { true } | "y" { false };
        }

        #[test]
        fn a_child_that_contains_an_empty_token_ends_later() {
            assert_eq!(g::s("xy", false).unwrap(), (true, false));
            assert_eq!(g::s::tree("xy", false).unwrap().to_string(), r#"(s (a "x" "") (b "y"))"#);
        }
    }
}

#[test]
fn precedence_and_preferences_come_first() {
    let rules = r#"precedence { right "^"; } pub e = e "^" e | "1";"#;
    assert_eq!(parse_ordered(rules, "1^1^1"), "(e (e 1) ^ (e (e 1) ^ (e 1)))");
    let rules = r#"pub s = #[avoid] a | b | c; a = "x"; b = "x"; c = "x";"#;
    assert_eq!(parse_ordered(rules, "x"), "(s (b x))");
}

#[test]
fn cycles_leave_one_tree() {
    assert_eq!(parse_ordered(r#"pub s = s | a | b; a = "x"; b = "x";"#, "x"), "(s (a x))");
    assert_eq!(parse_ordered(r#"pub s = a+; a = "x"?;"#, "xx"), "(s (a x) (a x))");
}

/// The derivations that end at even and at odd offsets differ in their first child, and are compared at every `"a"`.
#[test]
fn long_lists_that_diverge_at_their_start_are_ordered() {
    let rules = r#"pub s = w* "a"* "!"; w = "b" | "b" "a" | "a" "a";"#;
    let text = format!("b{}!", "a".repeat(201));
    assert_eq!(parse_ordered(rules, &text), format!("(s (w b a){} !)", " (w a a)".repeat(100)));
}

#[test]
fn an_ordered_grammar_is_never_denied() {
    assert!(Runner::new(r#"#[engine(gll)] #[ordered] #[deny_ambiguity] mod g; pub e = e e | "a";"#).is_ok());
}

/// Each of the nested nodes could end its list anywhere, and all share that list's intermediate nodes.
#[test]
fn long_and_deep_inputs_take_little_time_and_no_stack() {
    on_small_stack(|| {
        let text = format!("x{}", "a".repeat(100_000));
        let source = r#"#[engine(gll)] mod g; pub e = (e | "x") "a"+;"#;
        let forest = Runner::new(source).unwrap().forest(&text).unwrap();
        let tree = Runner::new(&format!("#[ordered] {source}")).unwrap().tree(&text).unwrap();
        assert_eq!(
            tree.root().children().map(|child| child.span()).collect::<Vec<_>>(),
            [0..100_000, 100_000..100_001]
        );
        assert_eq!(forest.cheapest(|_, _| Some(0.0)).unwrap().to_string(), tree.to_string());
        assert_eq!(forest.cheapest(|_, _| Some(1.0)).unwrap().root().children().count(), 100_001);
        assert_eq!(forest.root().readings().take(3).count(), 3);
    });
}

/// Both alternatives end with `list`. A GLR run that lasted until they merge would exceed `nodes`.
#[test]
fn a_losing_alternative_is_discarded_before_its_last_child() {
    let rules = r#"pub s = a "." list | b "." list; a = "x"; b = "x"; list = "(" "y"* ")";"#;
    let text = format!("x.({})", "y".repeat(1_000));
    for (header, rules, winner) in
        [("#[ordered]", rules.to_owned(), "a"), ("", rules.replace("| b", "| #[prefer] b"), "b")]
    {
        let runner = Runner::with_nodes(&format!("#[engine(gll)] {header} mod g; {rules}"), 100).unwrap();
        let tree = runner.lr_tree(&text).unwrap().unwrap();
        assert_eq!(tree.root().children().next().unwrap().rule(), Some(winner));
    }
    let unordered = Runner::new(&format!("#[engine(gll)] mod g; {rules}")).unwrap();
    assert_eq!(unordered.lr_tree(&text).unwrap().unwrap_err().kind(), boxwood::ErrorKind::Ambiguous);
}

mod witnesses {
    boxwood::grammar! { #[engine(gll)] #[ordered] mod g; pub e = e "+" e | e "*" e | "n"; }

    #[test]
    fn follow_the_order() {
        let graph = boxwood::Graph::from_edges(
            "n * n + n + n".split(' ').zip(0..).map(|(label, vertex)| (vertex, label, vertex + 1)),
        );
        let tree = g::e::index(&graph, [0]).unwrap().paths(0, 7).next().unwrap().tree();
        assert_eq!(tree.to_string(), g::e::tree("n*n+n+n").unwrap().to_string());
    }
}

mod traversal {
    use super::*;
    each_engine! {
        [gll earley top_down lcfrs]
        grammar! {
            mod g;
            skip " ";
            token NUM = r"[0-9]";
            pub text -> usize = all:word* { all.len() };
            word = #[cfg(any())] "never" | NUM | NUM NUM;
        }

        #[test]
        fn nodes_are_shared_and_equal_only_themselves() {
            let forest = g::text::forest(" 1 2 3").unwrap();
            let root = forest.root();
            assert_eq!((root.rule(), root.token(), root.text(), root.span()), (Some("text"), None, Some("1 2 3"), 1..6));
            let words: HashSet<ForestNode> = root.readings().flat_map(|reading| reading.children()).collect();
            assert_eq!((root.readings().count(), words.len()), (3, 5));
            assert_ne!(root, forest.clone().root());

            let last_two = words.iter().find(|word| word.text() == Some("2 3")).unwrap();
            let reading = last_two.readings().next().unwrap();
            assert_eq!(format!("{reading:?}"), "Reading { alternative: 1, children: [NUM 3..4, NUM 5..6] }");
            let token = reading.children().next().unwrap();
            assert_eq!((token.rule(), token.token(), token.text()), (None, Some("NUM"), Some("2")));
            assert_eq!(token.readings().count(), 0);
        }

        #[test]
        fn exponentially_many_derivations_are_enumerated_lazily() {
            let text = "1".repeat(300);
            let forest = g::text::forest(&text).unwrap();
            assert_eq!(forest.count(), Count::Huge);
            assert_eq!(forest.root().readings().take(10).count(), 10);
            let words = |tree: Option<boxwood::Tree>| tree.map(|tree| g::text::value(&tree).unwrap());
            assert_eq!(words(forest.cheapest(|_, _| Some(1.0))), Some(150));
            assert_eq!(words(forest.cheapest(|_, alternative| Some(alternative as f64))), Some(300));
            assert_eq!(words(forest.cheapest(|_, alternative| (alternative == 0).then_some(f64::MAX))), Some(300));
            assert_eq!(words(forest.cheapest(|node, _| (node.span().end != 300).then_some(0.0))), None);
        }
    }
}

mod own_tokens {
    boxwood::grammar! {
        #[engine(gll)]
        #[tokens(char)]
        mod g;
        token A = 'a';
        pub s = A e A;
        e = ();
    }

    #[test]
    fn have_their_spans_and_no_text() {
        let forest = g::s::forest([('a', 2..4), ('a', 7..9)]).unwrap();
        let children: Vec<_> = forest.root().readings().flat_map(|reading| reading.children()).collect();
        assert_eq!(format!("{children:?}"), "[A 2..4, e 4..4, A 7..9]");
        assert!(children.iter().all(|child| child.text().is_none()));
    }
}

#[test]
fn of_infinitely_many_derivations_only_acyclic_ones_are_listed() {
    let runner = Runner::new(r#"#[engine(gll)] mod g; pub s = s | "x" e*; e = ();"#).unwrap();
    let forest = runner.forest("x").unwrap();
    let readings: Vec<Vec<_>> = forest.root().readings().map(|reading| reading.children().collect()).collect();
    assert_eq!(readings[0], [forest.root()]);
    assert_eq!(format!("{:?}", &readings[1..]), r#"[["x" 0..1]]"#);
}

#[test]
fn an_invalid_cost_panics_and_names_its_node() {
    let forest = Runner::new(r#"#[engine(gll)] mod g; pub s = "x";"#).unwrap().forest("x").unwrap();
    for cost in [-1.0, f64::INFINITY, f64::NAN] {
        let panic = std::panic::catch_unwind(|| forest.cheapest(|_, _| Some(cost))).unwrap_err();
        let expected = format!("a cost must be finite and not negative, but alternative 0 of `s 0..1` costs {cost}");
        assert_eq!(panic.downcast_ref(), Some(&expected));
    }
    assert!(forest.cheapest(|_, _| Some(-(1.0f64.ln()))).is_some());
}

/// Each `","` may end the list. If that took time in the list's length, the work would exceed `nodes` many times over.
#[test]
fn a_list_before_an_optional_separator_takes_linear_work() {
    boxwood::grammar! {
        #[engine(gll)]
        #[limits(nodes = 1_000)]
        mod g;
        pub array -> Vec<&str> = "{" list ","? "}";
        list -> Vec<&str> = r"[0-9]" ++ ",";
    }
    assert_eq!(g::array(&format!("{{{}}}", "1,".repeat(5_000))).unwrap().len(), 5_000);
}

mod lists_of_choices {
    use boxwood_tests::random::Random;

    macro_rules! words {
        ($engine:ident $($limit:tt)*) => {
            boxwood::grammar! {
                #[engine($engine)]
                #[ordered]
                $($limit)*
                mod $engine;
                pub words -> Vec<String> = (pair | one | other)* "!"?;
                pair -> String = ("a" "b" | "b" "a" "a") all:@text { format!("[{all}]") };
                one -> String = ("a" | "b" "b") all:@text { format!("({all})") };
                other -> String = ("a" | "b" | "a" "b" "b") all:@text { format!("<{all}>") };

                pub array = "{" list ","? "}";
                list = ("a" | "b") ++ ",";
            }
        };
    }
    words!(gll #[limits(nodes = 2_000)]);
    words!(earley);

    #[test]
    fn have_the_order_of_the_forest() {
        assert_eq!(gll::words("abbab").unwrap(), ["[ab]", "<b>", "[ab]"]);
        let mut random = Random(1);
        for _ in 0..500 {
            let text: String = (0..random.below(12)).map(|_| ['a', 'b'][random.below(2)]).collect();
            assert_eq!(gll::words(&text), earley::words(&text), "{text}");
        }
    }

    #[test]
    fn take_linear_work_before_an_optional_separator() {
        assert_eq!(gll::array(&format!("{{{}}}", "a,b,".repeat(2_500))), Ok(()));
    }
}

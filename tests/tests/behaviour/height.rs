//! `#[limits(height = N)]`.

use boxwood::{Error, ErrorKind};
use std::cell::Cell;

const HEIGHT: usize = 100;

fn assert_too_high<T>(result: Result<T, Error>) {
    let error = result.err().expect("too high");
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.to_string().contains("height"), "{error}");
}

/// The height of a value whose highest child has `below`. `highest` records it.
fn above(below: usize, highest: &Cell<usize>) -> usize {
    highest.set(highest.get().max(below + 1));
    below + 1
}

/// Inputs of each shape whose trees are about `height` high.
fn shapes(height: usize) -> [String; 5] {
    [
        "1".to_owned() + &"+1".repeat(height),
        "-".repeat(height) + "1",
        "[".repeat(height) + &"]".repeat(height),
        // No chain is long here, and few brackets are open at once.
        "[".repeat(height / 10) + "1" + &"+1+1+1+1+1+1+1+1+1]".repeat(height / 10),
        // The high child is in the middle of a list.
        "[1,".repeat(height / 10) + "1" + &",1]+1+1+1+1+1+1+1+1+1".repeat(height / 10),
    ]
}

each_engine! {
    grammar! {
        #[limits(height = HEIGHT)]
        mod g(highest: &Cell<usize>);
        precedence { left "+"; right "-"; }
        pub e -> usize
            = a:e "+" b:e { above(a.max(b), highest) }
            | "-" a:e { above(a, highest) }
            | "[" all:e ** "," "]" { above(all.into_iter().max().unwrap_or(0), highest) }
            | "1" { 1 };
    }

    #[test]
    fn lower_trees_pass() {
        for text in shapes(HEIGHT - 10) {
            assert!(g::e(&text, &Cell::new(0)).unwrap() >= HEIGHT - 10, "{text}");
            assert!(g::e::tree(&text).is_ok(), "{text}");
        }
    }

    #[test]
    fn higher_trees_are_rejected_before_they_are_built() {
        for text in shapes(HEIGHT + 20).into_iter().chain(shapes(3 * HEIGHT)) {
            let highest = Cell::new(0);
            assert_too_high(g::e(&text, &highest));
            assert!(highest.get() <= HEIGHT + 5, "{} on {text}", highest.get());
            assert_too_high(g::e::tree(&text));
        }
    }

    #[test]
    fn repetition_does_not_count() {
        let text = format!("[{}1]", "-1+1,".repeat(10 * HEIGHT));
        assert_eq!(g::e(&text, &Cell::new(0)).unwrap(), 4);
        assert!(g::e::tree(&text).is_ok());
    }
}

mod boxed_tree {
    use super::*;

    each_engine! {
        grammar! {
            #[limits(height = 1_000)]
            mod g;
            pub left -> enum Left = left "+" "1" => More | "1" => One;
            pub right -> enum Right = "1" "+" right => More | "1" => One;
        }

        #[test]
        fn a_long_chain_is_an_error_and_no_abort() {
            let chain = "1+".repeat(200_000);
            assert_too_high(g::left(&format!("{chain}1")));
            assert_too_high(g::right(&format!("{chain}1")));
            assert!(g::left(&chain).is_err() && g::right(&chain).is_err());
        }
    }
}

#[test]
fn recover_has_the_limit_too() {
    boxwood::grammar! {
        #[limits(height = 100)]
        mod g;
        pub sum -> enum Sum = sum "+" ("1" | @error) => More | "1" => One;
    }

    let (value, errors) = g::sum::recover(&format!("1{}", "+1+?".repeat(40)));
    assert!(value.is_some() && errors.len() == 40);
    for link in ["+1", "+1+?"] {
        let (value, mut errors) = g::sum::recover(&format!("1{}", link.repeat(200_000)));
        assert!(value.is_none());
        assert_too_high::<()>(Err(errors.pop().unwrap()));
    }
}

/// The GLR parser takes a chain of transparent unit rules in one step.
#[test]
fn a_chain_behind_a_conflict_counts_in_full() {
    boxwood::grammar! {
        #[engine(gll)]
        #[limits(height = 30)]
        mod g;
        pub nest -> usize = "(" inner:nest ")" { inner + 1 } | first "." "!" { 0 } | other "." "?" { 0 };
        first = second;
        second = third;
        third = fourth;
        fourth = fifth;
        fifth = "x";
        other = "x";
    }

    let text = |depth| format!("{}x.!{}", "(".repeat(depth), ")".repeat(depth));
    assert_eq!(g::nest(&text(24)), Ok(24));
    assert_too_high(g::nest(&text(25)));
}

mod right_recursion {
    use super::*;

    each_engine! {
        [top_down lcfrs]
        grammar! { #[limits(height = 20)] mod g; pub count -> usize = "-" rest:count { rest + 1 } | "." { 0 }; }

        #[test]
        fn it_counts() {
            assert_eq!(g::count(&("-".repeat(15) + ".")).unwrap(), 15);
            assert_too_high(g::count(&("-".repeat(30) + ".")));
        }
    }
}

mod forests {
    use super::*;

    each_engine! {
        [gll earley lcfrs]
        grammar! {
            #[limits(height = 10)]
            mod g;
            pub chain = chain "a" | "a";
            pub either -> bool = chain { true } | "a"+ { false };
        }

        #[test]
        fn a_forest_is_too_high_if_its_lowest_tree_is() {
            assert!(g::chain::forest(&"a".repeat(8)).is_ok());
            assert_too_high(g::chain::forest(&"a".repeat(30)));
        }

        #[test]
        fn no_value_is_built_from_a_high_tree() {
            let text = "a".repeat(30);
            let forest = g::either::forest(&text).unwrap();
            let (low, mut high): (Vec<_>, Vec<_>) =
                forest.trees().map(|tree| g::either::value(&tree)).partition(Result::is_ok);
            assert_eq!(low, [Ok(false)]);
            assert_too_high(high.pop().unwrap());
        }
    }
}

mod rejected_token {
    use super::*;

    each_engine! {
        grammar! {
            #[limits(height = 2)]
            mod g;
            skip " ";
            pub top = a | "x" "+" "+" | "++" | "x" r"[a-z]+" | "if";
            a = b;
            b = c;
            c = "x";
        }

        /// `"++"` and `"if"` match best, but only a derivation that is too high would have been reduced for them.
        #[test]
        fn its_reductions_do_not_count() {
            for text in ["x++", "x if"] {
                assert!(g::top(text).is_ok() && g::top::tree(text).is_ok(), "{text}");
            }
            assert_too_high(g::top("x"));
        }
    }
}

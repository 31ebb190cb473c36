//! The `height` of a grammar whose header has none.

use boxwood::{Error, ErrorKind};
use std::collections::{HashMap, VecDeque};

const DEFAULT_HEIGHT: usize = 2_500;

fn assert_too_high<T>(result: Result<T, Error>, rule: &str) {
    let error = result.err().expect("the value is too high");
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    for word in [&format!("`{rule}`"), "`mut`", "height"] {
        assert!(error.to_string().contains(word), "{error}");
    }
}

fn run_on_small_stack(function: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(function).unwrap().join().unwrap();
}

fn build_sum(operator_count: usize) -> String {
    "1+".repeat(operator_count) + "1"
}

#[derive(Clone, Debug, PartialEq, boxwood::Ast)]
pub enum Expr {
    Add(Box<Expr>, Box<Expr>),
    Negate(Box<Expr>),
    List(Vec<Expr>),
    Pairs(Vec<(Expr, Option<Expr>)>),
    One,
}

mod boxed {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            precedence { left "+"; right "-"; }
            pub expr -> Expr
                = expr "+" expr => Add
                | "-" expr => Negate
                | "[" expr ** "," "]" => List
                | "{" (expr (":" expr)?) ** "," "}" => Pairs
                | "(" expr ")"
                | "<" inner:expr ">" { inner }
                | "1" => One;
        }

        #[test]
        fn the_limit_is_exact() {
            assert!(g::expr(&build_sum(DEFAULT_HEIGHT)).is_ok());
            assert_too_high(g::expr(&build_sum(DEFAULT_HEIGHT + 1)), "expr");
            assert_too_high(g::expr::prefix(&(build_sum(DEFAULT_HEIGHT + 1) + " ")), "expr");
            assert!(g::expr::tree(&build_sum(DEFAULT_HEIGHT + 1)).is_ok());
        }

        #[test]
        fn heights_add_up_through_lists_and_options() {
            let wrap = |inner: String| format!("[1,{{1:{inner},1}},1]") + &"+1".repeat(98);
            let text = (0..25).fold("1".to_owned(), |inner, _| wrap(inner));
            assert!(g::expr(&text).is_ok());
            assert_too_high(g::expr(&format!("[{text}]")), "expr");
        }

        #[test]
        fn siblings_and_unchanged_values_do_not_count() {
            assert!(g::expr(&format!("[{}]", vec![build_sum(DEFAULT_HEIGHT - 1); 3].join(","))).is_ok());
            assert!(g::expr(&("(<".repeat(1_000) + &build_sum(DEFAULT_HEIGHT) + &">)".repeat(1_000))).is_ok());
        }

        #[test]
        fn a_value_within_the_limit_fits_a_small_stack() {
            run_on_small_stack(|| {
                let nested = "[".repeat(DEFAULT_HEIGHT) + &"]".repeat(DEFAULT_HEIGHT);
                for text in [build_sum(DEFAULT_HEIGHT), "-".repeat(DEFAULT_HEIGHT) + "1", nested] {
                    let value = g::expr(&text).unwrap();
                    assert!(value.clone() == value && format!("{value:?}").len() > DEFAULT_HEIGHT);
                }
                assert_too_high(g::expr(&("-".repeat(20_000) + "1")), "expr");
            });
        }
    }
}

#[test]
fn a_long_chain_before_a_syntax_error_gives_the_limit() {
    boxwood::grammar! {
        mod g;
        precedence { left "+"; }
        pub expr -> enum Expr = expr "+" expr => Add | "1" => One;
    }
    run_on_small_stack(|| assert_too_high(g::expr(&("1+".repeat(1_000_000) + "+")), "expr"));
}

type Number = u64;
type Names = VecDeque<u8>;

#[derive(Default)]
pub struct Items(Vec<u8>);

mod flat {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            pub fold -> Number = sum:fold "+1" { sum + 1 } | "1" { 1 };
            pub text -> String = text:text "+1" { text + "1" } | "1" { String::new() };
            pub aliased -> Names = names:aliased "+1" { let mut names = names; names.push_back(1); names } | "1" { Names::new() };
            pub map -> HashMap<u8, u8> = map:map "+1" { let mut map = map; map.insert(1, 1); map } | "1" { HashMap::new() };
            pub items -> Items = mut items:items "+1" { items.0.push(1); items } | "1" { Items::default() };
        }

        #[test]
        fn folds_collections_and_mut_labels_do_not_count() {
            let text = build_sum(4 * DEFAULT_HEIGHT);
            assert_eq!(g::fold(&text).unwrap(), 10_001);
            assert_eq!(g::text(&text).unwrap().len(), 10_000);
            assert_eq!(g::aliased(&text).unwrap().len(), 10_000);
            assert_eq!(g::map(&text).unwrap().len(), 1);
            assert_eq!(g::items(&text).unwrap().0.len(), 10_000);
        }
    }
}

mod raised {
    use super::*;

    boxwood::grammar! {
        #[repair]
        #[limits(depth = 2_000)]
        mod g;
        pub expr -> Expr = left:expr "+1" { Expr::Negate(Box::new(left)) } | "1" => One;
    }

    boxwood::grammar! {
        #[limits(depth = usize::MAX)]
        mod unlimited;
        pub expr -> Expr = left:expr "+1" { Expr::Negate(Box::new(left)) } | "1" => One;
    }

    #[test]
    fn an_explicit_depth_raises_the_limit_to_twice_itself() {
        assert!(g::expr(&build_sum(4_000)).is_ok());
        assert_too_high(g::expr(&build_sum(4_001)), "expr");
        assert!(unlimited::expr(&build_sum(5_000)).is_ok());
    }

    #[test]
    fn recover_reports_the_limit() {
        let (value, mut errors) = g::expr::recover(&build_sum(9_000));
        assert_eq!((value.is_none(), errors.len()), (true, 1));
        assert_too_high(Err::<(), _>(errors.remove(0)), "expr");
    }
}

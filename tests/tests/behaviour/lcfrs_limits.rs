//! How the work of `#[engine(lcfrs)]` grows, measured by the `nodes` limit, and what bounds it.

use boxwood::{Count, ErrorKind, Tree};
use boxwood_tests::random::Random;
use boxwood_tests::runner::Runner;

const RIGHT: &str = r#"t("a" x, "b" y, "c" z) = t(x, y, z); t("a", "b", "c");"#;
const LEFT: &str = r#"t(x "a", y "b", z "c") = t(x, y, z); t("a", "b", "c");"#;

fn runner(rules: &str, nodes: usize) -> Runner {
    Runner::with_nodes(&format!("#[engine(lcfrs)] mod g; {rules}"), nodes).unwrap()
}

fn abc(n: usize) -> String {
    ["a", "b", "c"].map(|letter| letter.repeat(n)).concat()
}

#[test]
fn counting_is_linear_and_does_not_overflow_the_stack() {
    let work = || {
        for rules in [RIGHT, LEFT] {
            let text = abc(10_000);
            let tree = runner(&format!("pub s(x y z) = t(x, y, z); {rules}"), 20 * text.len()).tree(&text).unwrap();
            assert_eq!(tree.to_string().matches("(t").count(), 10_000);
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn earlier_sentences_add_no_work_to_later_ones() {
    for rules in [RIGHT, LEFT] {
        let text = abc(3).repeat(500);
        let runner = runner(&format!("pub all = s*; s(x y z) = t(x, y, z); {rules}"), 25 * text.len());
        assert_eq!(runner.tree(&text).unwrap().root().children().count(), 500);
    }
}

const COPIES: [&str; 3] = [r#"c("a" x, "a" y)"#, r#"c(x "a", y "a")"#, r#"c("a" x, y "a" "a")"#];

#[test]
fn copying_is_linear_where_lengths_show_the_middle() {
    for rule in COPIES {
        for (start, before) in [("s(x y) = c(x, y)", 0), (r#"s(h x y "a") = head(h) c(x, y); head = "b"+"#, 7)] {
            let text = "b".repeat(before) + &"a".repeat(6_002 + usize::from(before > 0));
            let runner = runner(&format!(r#"pub {start}; {rule} = c(x, y); c("a", "a");"#), 25 * text.len());
            assert_eq!(runner.forest(&text).unwrap().count(), Count::Finite(1), "{start}; {rule}");
        }
    }
}

#[test]
fn copying_is_quadratic_at_worst() {
    for rule in COPIES {
        let rules = format!(r#"pub s(x y z) = c(x, y) tail(z); tail = "b"*; {rule} = c(x, y); c("a", "a");"#);
        assert_eq!(runner(&rules, 8 * 200 * 200).forest(&"a".repeat(200)).unwrap().count(), Count::Finite(1));
    }
}

#[test]
fn the_length_of_an_input_does_not_move_its_error() {
    let runner = runner(r#"pub s(x y) = c(x, y); c("a" x, "b" y) = c(x, y); c("a", "b");"#, 1_000);
    for (text, span) in [("aab", 3..3), ("aabbb", 4..5), ("aabbbbbb?", 4..5), ("aaab?", 4..5)] {
        assert_eq!(runner.tree(text).unwrap_err().span(), span, "{text}");
    }
}

#[test]
fn exponentially_many_trees_share_their_work_and_obey_nodes() {
    let rules = r#"pub s(x y) = p(x, y); p(x u, y v) = p(x, y) p(u, v); p("a", "b");"#;
    let text = "a".repeat(20) + &"b".repeat(20);
    // The 19th Catalan number.
    assert_eq!(runner(rules, 1_000_000).forest(&text).unwrap().count(), Count::Finite(1_767_263_190));
    let error = runner(rules, 1_000).forest(&text).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert!(error.to_string().contains("nodes"), "{error}");
}

#[test]
fn a_pseudoknot_with_free_loops_stays_tractable() {
    let rules = r#"
        pub knot(a one b c two d) = stem(a, c) stem(b, d) free(one) free(two);
        stem(p x, y q) = pair(p, q) stem(x, y);
        stem(p, q) = pair(p, q);
        pair("a", "u"); pair("u", "a"); pair("g", "c"); pair("c", "g");
        free = ("a" | "c" | "g" | "u")*;
    "#;
    let random = &mut Random(1);
    let mut free = || String::from_iter((0..24).map(|_| random.pick(&['a', 'c', 'g', 'u'])));
    let text = format!("ggc{}ucagcc{}uga", free(), free());
    let forest = runner(rules, 2_000_000).forest(&text).unwrap();
    let stems = |tree: Tree| Vec::from_iter(tree.root().children().take(2).map(|stem| stem.span()));
    assert!(forest.trees().map(stems).any(|spans| spans == [0..33, 27..60]));
}

#[test]
fn many_optional_parts_of_an_ordinary_rule_build() {
    let fields: String = (0..30).map(|index| format!(r#"f{index} = "<{index}>"?; "#)).collect();
    let [rules, options] = ["f#", r#""<#>"?"#]
        .map(|item| String::from_iter((0..30).map(|index| item.replace('#', &format!("{index}")) + " ")));
    for body in [rules, options] {
        let runner = runner(&format!("pub s = {body}; {fields}"), 100_000);
        assert!(runner.tree("<2><29>").is_ok());
        assert_eq!(runner.tree("<29><2>").unwrap_err().span(), 4..7);
    }
}

boxwood::grammar! {
    #[engine(lcfrs)]
    #[limits(depth = 50)]
    mod shallow;
    pub brackets(x y) = b(x, y);
    b("(" x, y ")") = b(x, y);
    b((), ());
    pub list(x y) = l(x, y);
    l(i x, "." y) = l(x, y) item(i);
    l((), ());
    item = "i";
}

#[test]
fn depth_counts_brackets_and_not_lists() {
    let text = |n, open: &str, close: &str| open.repeat(n) + &close.repeat(n);
    assert!(shallow::brackets(&text(40, "(", ")")).is_ok());
    assert_eq!(shallow::brackets(&text(60, "(", ")")).unwrap_err().kind(), ErrorKind::Limit);
    assert!(shallow::list(&text(200, "i", ".")).is_ok());
}

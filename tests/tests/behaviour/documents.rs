//! `#[lossless]`: kinds, labels, spans and limits.

use boxwood::{Document, ErrorKind, SyntaxNode};
use boxwood_tests::documents::{check_document, check_edit};
use std::cell::Cell;
use std::collections::HashSet;

#[derive(Debug, boxwood::Ast)]
#[allow(dead_code, reason = "a document runs no action")]
enum Stmt<'a> {
    Let { name: &'a str, value: &'a str },
    Nothing,
}

fn labels<'doc, K>(node: &SyntaxNode<'doc, K>) -> Vec<(&'doc str, &'doc str)> {
    node.children().filter(|child| !child.is_skip()).map(|child| (child.text(), child.label().unwrap_or(""))).collect()
}

mod names {
    use super::*;

    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[lossless]
            #[allow(unused)]
            mod g;
            skip r"\s+";
            skip COMMENT = r"#[^\n]*";
            #[reserve_keywords]
            token NAME = r"[a-z]+";
            token EQUALS = "=";
            token Self = "@";
            pub file = stmt*;
            stmt -> Stmt<'input> = "let" name:NAME "=" value:NAME ";" => Let | _:Self ";" => Nothing;
            pub r#type = first:NAME rest:(outer:"." NAME | "!")* last:list<NAME>? pairs:(key:NAME ":" NAME) ++ "," {};
            pub split = left:NAME* right:NAME* ";" {};
            list<X> = "[" X* "]";
        }
        use g::SyntaxKind as Kind;

        #[test]
        fn kinds_are_spelled_as_in_the_grammar() {
            let document = g::file::document("\u{feff}let a = b; #c\n@;");
            check_document(&document, &|text| g::file::tree(text));
            let kinds: Vec<_> = document.root().descendants().filter_map(|node| node.kind()).collect();
            let expected = [Kind::file, Kind::stmt, Kind::NAME, Kind::EQUALS, Kind::NAME, Kind::COMMENT, Kind::stmt, Kind::Self_];
            assert_eq!(kinds, expected);
            let variants: Vec<_> = document.root().children().map(|child| child.variant()).collect();
            assert_eq!(variants, [None, Some("Let"), None, None, None, Some("Nothing")]);
            assert!(document.node_at(0..3).is_skip());
            let document = g::r#type::document("a [b] c:d");
            assert_eq!((document.root().kind(), document.node_at(2..5).kind()), (Some(Kind::r#type), Some(Kind::list)));
        }

        #[test]
        fn a_child_has_the_innermost_label_of_its_item() {
            let document = g::r#type::document("a .b ! [c] d:e, f:g");
            let expected = [
                ("a", "first"), (".", "outer"), ("b", "rest"), ("!", "rest"), ("[c]", "last"),
                ("d", "key"), (":", "pairs"), ("e", "pairs"), (",", ""), ("f", "key"), (":", "pairs"), ("g", "pairs"),
            ];
            assert_eq!(labels(&document.root()), expected);
            assert_eq!(labels(&g::split::document("a b;").root()), [("a", "left"), ("b", "left"), (";", "")]);
            assert_eq!(labels(&g::file::document("@;").node_at(0..2)), [("@", ""), (";", "")]);
        }

        #[test]
        fn a_long_list_has_its_labels_too() {
            let document = g::r#type::document(format!("a {}z:z", ".b ".repeat(30_000)));
            let found = labels(&document.root());
            assert!(found[1..60_001].chunks(2).all(|pair| pair == [(".", "outer"), ("b", "rest")]));
        }

        #[test]
        fn a_named_token_can_be_missing() {
            let document = g::file::document("let = b;");
            let missing: Vec<_> = document.root().descendants().filter(SyntaxNode::is_missing).collect();
            let described: Vec<_> = missing.iter().map(|node| (node.kind(), node.label(), node.span())).collect();
            assert_eq!(described, [(Some(Kind::NAME), Some("name"), 3..3)]);
            assert!(document.errors()[0].repair()[0].is_placeholder());
        }

        #[test]
        fn deleted_text_is_one_leaf() {
            let document = g::file::document(format!("let a = b; {} let c = d;", "? #x\n %".repeat(50)));
            let errors: Vec<_> = document.root().descendants().filter(SyntaxNode::is_error).map(|it| it.span()).collect();
            assert_eq!((errors.first(), errors.len(), document.errors().len()), (Some(&(11..361)), 1, 1));
        }

        #[test]
        fn an_edit_gives_the_document_of_the_new_text() {
            let mut document = g::file::document("let a = b;");
            let earlier = document.clone();
            let changed = document.edit(8..9, "é; let");
            assert!(changed.start <= 8 && changed.end >= 15);
            let fresh = g::file::document("let a = é; let;");
            assert_eq!((document.root().to_string(), document.errors()), (fresh.root().to_string(), fresh.errors()));
            assert!(earlier.errors().is_empty() && earlier.text() == "let a = b;");
        }

        #[test]
        #[should_panic(expected = "boundary")]
        fn an_edit_inside_a_character_panics() {
            g::file::document("é").edit(1..2, "");
        }

        #[test]
        fn places_and_nodes() {
            let document = g::file::document("let a = b; ");
            let texts = [3..3, 4..4, 4..7, 9..11, 11..11, 50..60].map(|range| document.node_at(range).text());
            assert_eq!(texts, [" ", "a", "let a = b;", "let a = b; ", " ", " "]);
            assert_eq!([0, 2, 3, 4, 5].map(|at| document.expected_at(at).len()), [3, 3, 1, 1, 1]);
            assert_eq!(document.expected_at(99), document.expected_at(0));
            let nodes: HashSet<_> = document.root().descendants().collect();
            assert!(nodes.len() == 11 && !nodes.contains(&document.clone().root()));
            assert_eq!(g::file::document("").node_at(0..0).kind(), Some(Kind::file));
        }
    }
}

mod large {
    use super::*;

    each_engine! {
        [table gll]
        grammar! {
            #[lossless]
            #[limits(depth = 50_000)]
            mod g;
            skip " ";
            pub nest = "(" nest ")" | chain;
            chain = chain "+" "x" | "x" | "-" tail;
            tail = "-" tail | "x";
        }

        #[test]
        fn nothing_recurses_on_a_deep_tree() {
            for text in [format!("x{}", "+x".repeat(30_000)), "-".repeat(30_000), format!("{}x", "(".repeat(30_000))] {
                let document = g::nest::document(&text);
                let deepest = document.node_at(text.len() / 2..text.len() / 2);
                assert!(std::iter::successors(Some(deepest), SyntaxNode::parent).count() >= 15_000);
                assert_eq!(document.errors().len(), usize::from(!text.starts_with('x')));
                assert!(document.root().variant().is_none() && document.root().to_string().len() < 200 * 120_000);
            }
        }

        #[test]
        fn a_page_ends_where_its_numbers_would_not_fit() {
            let text = format!("{}x{}+x{}", "(".repeat(700), " ".repeat(3), ")".repeat(700));
            check_document(&g::nest::document(text), &|text| g::nest::tree(text));
            check_document(&g::nest::document(format!("(x {} )", "?".repeat(70_000))), &|text| g::nest::tree(text));
        }

        #[test]
        fn beyond_a_limit_the_rest_is_one_error_node() {
            let document = g::nest::document("(".repeat(60_000));
            let last = document.root().children().last().unwrap();
            assert!(last.is_error() && (9_000..11_000).contains(&last.text().len()));
            assert_eq!(document.errors().iter().map(boxwood::Error::kind).collect::<Vec<_>>(), [ErrorKind::Limit]);
        }
    }
}

mod locality {
    use super::*;

    thread_local! {
        static NAMES_LEXED: Cell<usize> = const { Cell::new(0) };
    }

    fn count_name() -> bool {
        NAMES_LEXED.set(NAMES_LEXED.get() + 1);
        true
    }

    /// Repeats `element` after `start`, and changes one into each of `changes`: near the start, in the middle and at the end.
    fn check_edits_are_local<K>(new: &dyn Fn(&str) -> Document<K>, [start, element, end]: [&str; 3], changes: &[&str]) {
        const ELEMENTS: usize = 3_000;
        let whole = new(&format!("{start}{}{end}", element.repeat(ELEMENTS)));
        assert_eq!(whole.errors(), []);
        for (index, change) in
            [5, ELEMENTS / 2, ELEMENTS - 1].into_iter().flat_map(|it| changes.iter().map(move |change| (it, change)))
        {
            let at = start.len() + index * element.len();
            NAMES_LEXED.set(0);
            whole.clone().edit(at..at + element.len(), change);
            let lexed = NAMES_LEXED.get();
            assert!((1..800).contains(&lexed), "{change:?} at {at}: {lexed} names");
            check_edit(&mut whole.clone(), at..at + element.len(), change, new);
        }
        let middle = start.len() + ELEMENTS / 2 * element.len();
        assert!(whole.clone().edit(middle..middle, " ").len() < 2_000);
    }

    each_engine! {
        [table gll]
        grammar! {
            #[lossless]
            mod g;
            skip " ";
            #[when(|_| count_name())]
            token NAME = r"[a-z]+";
            pub flat = item*;
            pub deferred = (NAME ("=" NAME)? ";")* NAME ";" "!";
            pub either = (NAME ";")* "!" | (NAME ";" | "?")* ".";
            pub right = item right | ();
            pub mutual = item more;
            more = "," mutual | ();
            pub left = left "+" NAME | left "-" NAME | NAME;
            pub calls = callee "(" NAME ")" | NAME;
            callee = calls "." NAME;
            item = NAME ("=" NAME)? ";";
        }

        #[test]
        fn an_edit_in_a_long_list_reads_only_what_is_near() {
            let changes = ["", "a; b; c;", "a = b;"];
            check_edits_are_local(&|text| g::flat::document(text), ["", "abc; ", ""], &changes);
            check_edits_are_local(&|text| g::deferred::document(text), ["", "abc; ", "z;!"], &changes);
            check_edits_are_local(&|text| g::either::document(text), ["", "abc; ", "."], &changes[..2]);
        }

        #[test]
        fn so_does_one_in_a_long_chain() {
            check_edits_are_local(&|text| g::right::document(text), ["", "abc; ", ""], &["", "a; b; c;", "a = b;"]);
            check_edits_are_local(&|text| g::mutual::document(text), ["", "abc;, ", "z;"], &["", "a;, b;,"]);
            check_edits_are_local(&|text| g::left::document(text), ["a", " + bc", "+z"], &["", "+a+b-c", "-a"]);
            check_edits_are_local(&|text| g::calls::document(text), ["a", ".b(c) ", ""], &["", ".a(a).b(b)"]);
        }

        #[test]
        fn a_chain_is_a_tree_like_any_other() {
            for damage in ["", "=", "?;"] {
                let text = format!(" {0}{damage}{0}", "a; b = c; ".repeat(100));
                check_document(&g::right::document(&text), &|text| g::right::tree(text));
                check_document(&g::deferred::document(text + "z;!"), &|text| g::deferred::tree(text));
                let text = format!(" a{0}{damage}{0} ", " .b (c)".repeat(100));
                check_document(&g::calls::document(text), &|text| g::calls::tree(text));
            }
            let outline = ["left 0..5", "  left 0..3", "    left 0..1", r#"      NAME 0..1 "a""#, r#"    "+" 1..2"#];
            assert!(g::left::document("a+b-c").root().to_string().starts_with(&outline.join("\n")));
        }
    }

    boxwood::grammar! {
        #[lossless]
        mod calls;
        skip r"\s+";
        #[when(|_| count_name())]
        token NAME = r"[a-z]+";
        #[when(|m| m.skipped().is_empty())]
        token "!" = "!";
        pub all = call*;
        call = NAME "!"? "(" call* ")";
    }

    #[test]
    fn edits_are_checked_only_where_they_are() {
        let valid = "f(g())\n".repeat(3_000);
        // The edit for the third must also remove the space, which the guard does not allow.
        let damages = ["f(%%)", "f())", "f ?!()", "f(%)"];
        let document = calls::all::document(damages.map(|damage| format!("{valid}{damage}\n")).concat() + &valid);
        NAMES_LEXED.set(0);
        let errors = document.errors();
        assert!(NAMES_LEXED.get() < 1_500, "{} names", NAMES_LEXED.get());
        assert_eq!(Vec::from_iter(errors.iter().map(|error| !error.repair().is_empty())), [true; 4]);
        check_document(&document, &|text| calls::all::tree(text));
    }

    #[test]
    fn a_breaking_edit_reads_only_its_own_block() {
        let block = format!("f(\n{})\n", "  g(\n    h()\n  )\n".repeat(100));
        let whole = calls::all::document(block.repeat(150));
        let start = 100 * block.len();
        // A stray token, a stray closer, and a missing opener whose closer is far away.
        for (range, text) in [(start + 5..start + 5, "%"), (start + 5..start + 5, ")"), (start..start + 2, "")] {
            NAMES_LEXED.set(0);
            whole.clone().edit(range.clone(), text);
            assert!(NAMES_LEXED.get() < 8_000, "{text:?}: {} names", NAMES_LEXED.get());
            let mut document = whole.clone();
            check_edit(&mut document, range, text, &|text| calls::all::document(text));
            assert_eq!(document.errors().len(), 1);
        }
    }
}

#[test]
fn an_ambiguous_text_has_an_error_and_the_ordered_tree() {
    boxwood::grammar! { #[engine(gll)] #[lossless] mod g; pub e = e "+" e | e "*" e | "1"; }
    let document = g::e::document("1*1+1");
    assert_eq!(document.errors(), [g::e("1*1+1").unwrap_err()]);
    assert_eq!(document.root().children().map(|child| child.text()).collect::<Vec<_>>(), ["1*1", "+", "1"]);
}

#[test]
fn a_document_keeps_its_state_and_goes_to_other_threads() {
    boxwood::grammar! {
        #[lossless]
        #[state(Vec<T>)]
        mod g<T: Clone + PartialEq>(_unused: u8);
        #[when(|_, known| !known.is_empty(), state)]
        token YES = "y";
        pub all = YES*;
    }
    let mut document: Document<g::SyntaxKind> = g::all::document("y", vec![1]);
    std::thread::scope(|scope| _ = scope.spawn(|| document.edit(.., "yy")));
    assert!(std::thread::spawn(move || document.errors().is_empty()).join().unwrap());
    assert_eq!(g::all::document("y", Vec::<u8>::new()).errors().len(), 1);
}

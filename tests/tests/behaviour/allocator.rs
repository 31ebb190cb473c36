//! `#[allocator]`: repetitions, declared types and builders allocate through a header argument.

use boxwood::{Ast, ErrorKind};
use bump_scope::Bump;
use std::alloc::{Allocator, Global};
use std::ptr;
use std::rc::Rc;

mod repetitions {
    use super::*;

    each_engine! {
        grammar! {
            #[allocator(arena)]
            #[repair]
            mod g<'a>(offset: u32, arena: &'a Bump);
            skip " ";
            token NUM -> u32 = text:r"[0-9]+" { text.parse::<u32>()? + offset };
            pub rows -> Vec<Vec<u32, &'a Bump>, &'a Bump> = ("[" NUM ** "," "]")*;
            pub appended -> Vec<u32, &'a Bump>
                = { Vec::new_in(arena) }
                | list:appended last:NUM { let mut list = list; list.push(last); list };
            // With this many options, LR matches the EBNF at run time instead of expanding it.
            pub options -> Vec<u32, &'a Bump> = "a"? "b"? "c"? "d"? "e"? "f"? "g"? "h"? "i"? "j"? NUM* "k"?;
        }

        #[test]
        fn nested_and_empty_lists_are_in_the_arena() {
            let arena = Bump::new();
            let rows = g::rows("[1, 2] [] [3]", 10, &arena).unwrap();
            assert_eq!(rows, [&[11, 12][..], &[], &[13]]);
            assert!(ptr::eq(*rows.allocator(), &arena) && rows.iter().all(|row| ptr::eq(*row.allocator(), &arena)));
            assert!(g::rows("", 0, &arena).unwrap().is_empty());
            assert_eq!(g::options("a c j 1 2 3 k", 0, &arena).unwrap(), [1, 2, 3]);
        }

        #[test]
        fn a_long_list_keeps_its_order() {
            let (arena, expected) = (Bump::new(), Vec::from_iter(0..10_000));
            assert_eq!(g::rows(&format!("[7] {expected:?}"), 0, &arena).unwrap(), [&[7][..], &expected]);
        }

        #[test]
        fn the_default_height_does_not_count_a_vector_in_an_arena() {
            assert_eq!(g::appended(&"1 ".repeat(10_000), 0, &Bump::new()).unwrap().len(), 10_000);
        }

        #[test]
        fn prefix_and_recover_use_the_arena() {
            let arena = Bump::new();
            let (rows, length) = g::rows::prefix("[1] [2] ?", 0, &arena).unwrap();
            assert_eq!((format!("{rows:?}").as_str(), length), ("[[1], [2]]", 7));
            let (rows, errors) = g::rows::recover("[1] [2, 3", 0, &arena);
            assert_eq!((format!("{rows:?}").as_str(), errors.len()), ("Some([[1], [2, 3]])", 1));
        }

        #[test]
        fn a_failed_action_is_reported() {
            assert_eq!(g::rows("[1] [99999999999]", 0, &Bump::new()).unwrap_err().kind(), ErrorKind::Action);
        }
    }
}

mod declared_types {
    use super::*;

    each_engine! {
        grammar! {
            #[allocator(arena)]
            mod g<'a>(arena: &'a bump_scope::Bump);
            token NAME = r"[a-z]+";
            #[derive(Clone, Debug, PartialEq)]
            pub expr -> enum Expr = "-" expr => Negate | "(" inner:expr? ")" => Group | "[" list "]" => List | leaf => Leaf;
            #[derive(Clone, Debug, PartialEq)]
            list -> struct List = items:expr ** ",";
            #[derive(Clone, Debug, PartialEq)]
            leaf -> struct Leaf = NAME;
        }

        /// Compiles only if `Expr` is covariant in both lifetimes.
        fn shorten<'short, 'long: 'short>(expr: g::Expr<'long, 'long>) -> g::Expr<'short, 'short> {
            expr
        }

        #[test]
        fn boxes_and_vectors_are_in_the_arena() {
            let arena = Bump::new();
            // `Leaf` has no box or vector, so it takes no lifetime for the arena.
            let leaf: g::Leaf<'static> = g::Leaf("x");
            let mut items = Vec::new_in(&arena);
            items.push(g::Expr::Negate(Box::new_in(g::Expr::Leaf(leaf), &arena)));
            items.push(g::Expr::Group { inner: None });
            let expected = g::Expr::Group { inner: Some(Box::new_in(g::Expr::List(g::List { items }), &arena)) };
            assert_eq!(shorten(g::expr("([-x,()])", &arena).unwrap()), expected);
        }
    }
}

#[derive(Debug, Ast)]
#[expect(dead_code, reason = "the tests read the fields through `Debug`")]
pub enum Value<A: Allocator> {
    Number(#[ast(parse)] u8),
    Numbers(#[ast(parse)] Vec<u8, A>),
    Negate(Box<Self, A>),
    Optional(Option<Box<Self, A>>),
    Boxes(Vec<Box<Self, A>, A>),
    Names(Vec<String, A>),
    /// A pointer with the global allocator is still a valid target.
    Shared(Rc<Box<Self, A>>, Box<Self>),
    Call(#[ast(default)] Vec<u8, A>, Box<Self, A>, #[ast(default)] Vec<Self, A>),
    Count(#[ast(with = |values: Vec<Self, A>| u8::try_from(values.len()))] u8),
}

const VALUES: [(&str, &str); 10] = [
    ("#1,2;", "Numbers([1, 2])"),
    ("-1", "Negate(Number(1))"),
    ("(1)", "Optional(Some(Number(1)))"),
    ("()", "Optional(None)"),
    ("[1,-2]", "Boxes([Number(1), Negate(Number(2))])"),
    ("$a,b;", r#"Names(["a", "b"])"#),
    ("<1,2>", "Shared(Number(1), Number(2))"),
    ("!1", "Call([], Number(1), [])"),
    ("{1:2,3}", "Call([], Number(1), [Number(2), Number(3)])"),
    ("%1,2;", "Count(2)"),
];

boxwood::rules! {
    values;
    token NUM = r"[0-9]+";
    pub value -> Value<A>
        = NUM => Number
        | "#" NUM ++ "," ";" => Numbers
        | "-" value => Negate
        | "(" value? ")" => Optional
        | "[" value ** "," "]" => Boxes
        | "$" r"[a-z]" ++ "," ";" => Names
        | "<" value "," value ">" => Shared
        | "!" value => Call
        | "{" value ":" value ++ "," "}" => Call
        | "%" value ++ "," ";" => Count;
}

mod generic_builders {
    use super::*;

    each_engine! {
        grammar! {
            #[allocator(allocator)]
            mod g<A: Allocator + Clone>(allocator: A);
            include values;
            pub boxed -> Box<Value<A>, A> = value:value { Box::new_in(value, allocator.clone()) };
        }

        #[test]
        fn conversions_work_with_any_allocator() {
            let arena: Bump = Bump::new();
            for (text, expected) in VALUES {
                assert_eq!(format!("{:?}", g::value(text, &arena).unwrap()), expected);
                assert_eq!(format!("{:?}", g::boxed(text, Global).unwrap()), expected);
            }
            assert_eq!(g::value("#1,256;", &arena).unwrap_err().kind(), ErrorKind::Action);
        }
    }
}

/// With `Global`, `Box<T>` and `Box<T, A>` are one type, which must not make a conversion ambiguous.
mod global_builders {
    use super::*;

    type A = Global;

    boxwood::grammar! {
        #[allocator(allocator)]
        mod g(allocator: Global);
        include values;
    }

    #[test]
    fn the_global_allocator_can_be_named() {
        for (text, expected) in VALUES {
            assert_eq!(format!("{:?}", g::value(text, Global).unwrap()), expected);
        }
    }
}

#[derive(Ast)]
pub struct Packet<'a>(Vec<u8, &'a Bump<'static>>);

boxwood::grammar! {
    #[allocator(arena)]
    #[bytes]
    mod packets(arena: &Bump);
    pub packets -> Vec<Packet<'input>, &Bump> = packet ++ ",";
    packet -> Packet<'input> = r"[a-z]+" => Self;
}

#[test]
fn an_elided_lifetime_is_that_of_the_input_and_bytes_are_copied_into_the_arena() {
    let arena = Bump::new();
    let packets = packets::packets(b"ab,c", &arena).unwrap();
    assert_eq!([&packets[0].0[..], &packets[1].0[..]], [&b"ab"[..], b"c"]);
}

boxwood::grammar! {
    #[allocator(arena)]
    #[tokens(char)]
    #[engine(gll)]
    mod characters<'a>(arena: &'a Bump<'a>);
    token LETTER -> char = letter @ 'a'..='z' { letter };
    pub word -> Vec<char, &'a Bump<'a>> = LETTER+;
}

#[test]
fn tokens_of_another_lexer_and_the_trees_of_a_forest_use_the_arena() {
    let arena = Bump::new();
    let tokens = [('a', 0..1), ('b', 1..2), ('c', 2..3)];
    assert_eq!(characters::word(tokens.clone(), &arena).unwrap(), ['a', 'b', 'c']);
    let tree = characters::word::tree(tokens).unwrap();
    assert_eq!(characters::word::value(&tree, &arena).unwrap(), ['a', 'b', 'c']);
}

boxwood::grammar! {
    #[allocator(arena)]
    #[engine(lcfrs)]
    mod discontinuous<'a>(arena: &'a Bump);
    pub word -> Vec<&str, &'a Bump> = r"[a-z]"+;
}

#[test]
fn lcfrs_uses_the_arena() {
    assert_eq!(discontinuous::word("ab", &Bump::new()).unwrap(), ["a", "b"]);
}

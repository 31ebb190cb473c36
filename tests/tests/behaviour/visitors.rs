//! `#[spanned]` and `#[visitor]` on declared types.

#![forbid(dead_code, unused_variables, unused_parens, unreachable_patterns)]

use std::collections::BTreeMap;
use std::rc::Rc;

each_engine! {
    grammar! {
        #[visitor]
        mod lang;
        skip " ";
        token NAME = r"[a-z]+";

        #[spanned]
        #[derive(Debug, PartialEq)]
        pub binding -> struct LetBinding = "let" name:NAME "=" value:expr;

        #[spanned]
        #[derive(Debug, PartialEq)]
        expr -> enum Expr = left:expr "+" right:atom => Add | atom;

        atom -> Expr
            = NAME                         => Name
            | "0"                          => Zero
            | "[" (NAME ":" expr)* "]"     => Record
            | "?" expr? ";"                => Maybe
            | "!" negation
            | "(" expr ")";

        #[inline]
        negation -> Expr = "-" atom => Negate;
    }

    use lang::{Expr, LetBinding, Visit, VisitMut};

    #[test]
    fn each_value_has_its_span_in_a_last_field() {
        let (left, right) = (Box::new(Expr::Zero(9..10)), Box::new(Expr::Name("b", 14..15)));
        let expected = LetBinding { name: "a", value: Expr::Add { left, right, span: 9..16 }, span: 1..16 };
        let binding = lang::binding(" let a = 0 + (b) ").unwrap();
        assert_eq!((binding.span(), binding.value.span(), &binding), (1..16, 9..16, &expected));
        assert_eq!(lang::binding("let a = ! -b").unwrap().value.span(), 10..12);
    }

    #[derive(Default)]
    struct NameCollector<'input>(Vec<&'input str>);

    impl<'input> Visit<'input> for NameCollector<'input> {
        fn visit_expr(&mut self, expr: &Expr<'input>) {
            if let Expr::Name(name, _) = expr {
                self.0.push(name);
            }
            lang::walk_expr(self, expr);
        }
    }

    struct ZeroRemover;

    impl<'input> VisitMut<'input> for ZeroRemover {
        fn visit_expr_mut(&mut self, expr: &mut Expr<'input>) {
            lang::walk_expr_mut(self, expr);
            if let Expr::Zero(span) = expr {
                *expr = Expr::Name("zero", span.clone());
            }
        }
    }

    #[test]
    fn visitors_reach_every_value_in_the_order_of_the_fields() {
        let (mut binding, mut names) = (lang::binding("let x = a + [k: b + 0 l: ?c;] + !-0").unwrap(), NameCollector::default());
        (&mut ZeroRemover as &mut dyn VisitMut).visit_let_binding_mut(&mut binding);
        names.visit_let_binding(&binding);
        assert_eq!(names.0, ["a", "b", "zero", "c", "zero"]);
    }

    #[test]
    fn a_value_within_the_default_height_can_be_visited_on_a_2_mb_stack() {
        let count_names = || {
            let (text, mut names) = (format!("let x = a{}", "+a".repeat(2_490)), NameCollector::default());
            let mut binding = lang::binding(&text).unwrap();
            ZeroRemover.visit_let_binding_mut(&mut binding);
            names.visit_let_binding(&binding);
            names.0.len()
        };
        assert_eq!(std::thread::Builder::new().stack_size(2 << 20).spawn(count_names).unwrap().join().unwrap(), 2_491);
    }
}

boxwood::grammar! {
    #[visitor]
    mod containers;
    pub all -> struct All = shared:shared map:map array:array slice:slice;
    shared -> Rc<Leaf> = leaf:leaf { Rc::new(leaf) };
    map -> BTreeMap<u8, Option<Leaf>> = leaf:leaf { BTreeMap::from([(0, Some(leaf))]) };
    array -> [(u8, Leaf); 1] = leaf:leaf { [(0, leaf)] };
    slice -> Box<[Leaf]> = leaves:leaf* { leaves.into() };
    leaf -> struct Leaf = digit;
    digit -> u8 = text:r"[0-9]" { text.parse()? };
}

#[test]
fn visitors_enter_standard_containers() {
    struct Incrementer(Vec<u8>);
    impl containers::VisitMut for Incrementer {
        fn visit_leaf_mut(&mut self, leaf: &mut containers::Leaf) {
            leaf.0 += 1;
        }
    }
    impl containers::Visit for Incrementer {
        fn visit_leaf(&mut self, leaf: &containers::Leaf) {
            self.0.push(leaf.0);
        }
    }
    let (mut all, mut visitor) = (containers::all("12345").unwrap(), Incrementer(Vec::new()));
    containers::walk_all_mut(&mut visitor, &mut all);
    containers::walk_all(&mut visitor, &all);
    assert_eq!(visitor.0, [2, 3, 4, 5, 6]);
}

#[test]
fn the_traits_take_the_generics_of_all_types() {
    use std::alloc::{Allocator, Global};
    boxwood::grammar! {
        #[visitor]
        #[allocator(arena)]
        mod g<A: std::alloc::Allocator + Clone, Unused>(arena: A, _unused: Unused);
        #[spanned]
        pub tree -> enum Tree = "(" tree* ")" => Branch | "-" tree => Negate | name => Leaf;
        name -> struct Name = r"[a-z]";
    }
    struct Joiner(String);
    impl<'input, A: Allocator + Clone> g::Visit<'input, A> for Joiner {
        fn visit_name(&mut self, name: &g::Name<'input>) {
            self.0 += name.0;
        }
    }
    let (tree, mut joiner) = (g::tree("(a-(b)c)", Global, ()).unwrap(), Joiner(String::new()));
    g::walk_tree(&mut joiner, &tree);
    assert_eq!((joiner.0.as_str(), tree.span()), ("abc", 0..8));
}

#[test]
fn spans_come_from_the_users_lexer_and_from_clauses() {
    boxwood::grammar! {
        #[tokens(char)]
        mod tokens;
        token "x" = 'x';
        #[spanned]
        pub pair -> struct Pair = "x" "x";
    }
    assert_eq!(tokens::pair([('x', 3..4), ('x', 7..9)]).unwrap().0, 3..9);

    boxwood::grammar! {
        #[engine(lcfrs)]
        mod clauses;
        #[spanned]
        pub word("a" x) -> struct Word = rest(x);
        rest("b");
    }
    assert_eq!(clauses::word("ab").unwrap().span(), 0..2);
}

//! Kinds of bug that users have reported in other parser generators.

use boxwood::{Count, Error, ErrorKind};
use std::ops::Range;

fn span<T: std::fmt::Debug>(result: Result<T, Error>) -> Range<usize> {
    result.unwrap_err().span()
}

mod option_adds_no_conflict {
    each_engine! {
        [direct table lalr lr1 gll earley top_down]
        grammar! { mod g; skip " "; pub ty -> Vec<bool> = "n" { Vec::new() } | "^" mark:"n"? mut all:ty { all.push(mark.is_some()); all }; }

        #[test]
        fn the_mark_is_found_late() {
            assert_eq!(g::ty("^ n").unwrap(), [false]);
            assert_eq!(g::ty("^ n n").unwrap(), [true]);
            assert_eq!(g::ty("^ ^ n ^ n").unwrap(), [false, true, false]);
        }
    }
}

mod list_ends_late {
    use super::*;
    each_engine! {
        [direct table lalr lr1 gll earley top_down]
        grammar! { mod g; skip " "; pub file -> (usize, usize) = a:ins* b:outs* { (a.len(), b.len()) }; ins = tag "in"; outs = tag "out"; tag = "#"; }

        #[test]
        fn both_lists_start_alike() {
            assert_eq!(g::file("# out").unwrap(), (0, 1));
            assert_eq!(g::file("").unwrap(), (0, 0));
            assert_eq!(g::file("# in # in # out").unwrap(), (2, 1));
            assert_eq!(span(g::file("# out # in")), 8..10);
        }
    }
}

mod span_adds_no_conflict {
    use super::*;
    each_engine! {
        [direct table slr gll earley top_down]
        grammar! { mod g; skip " "; pub cmd -> Range<usize> = at:@span "go" | "go" "on" { 0..0 }; }

        #[test]
        fn it_covers_the_alternative() {
            assert_eq!(g::cmd("go").unwrap(), 0..2);
            assert_eq!(g::cmd(" go ").unwrap(), 1..3);
        }
    }
}

mod thirty_options {
    use super::*;
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            pub rec -> (Option<&str>, Option<&str>) = "rec"
                "f1"? a:"f2"? "f3"? "f4"? "f5"? "f6"? "f7"? "f8"? "f9"? "f10"? "f11"? "f12"? "f13"? "f14"? "f15"? "f16"?
                "f17"? "f18"? "f19"? "f20"? "f21"? "f22"? "f23"? "f24"? "f25"? "f26"? "f27"? "f28"? "f29"? b:"f30"?;
        }

        #[test]
        fn they_keep_their_order() {
            assert_eq!(g::rec("rec f2 f29").unwrap(), (Some("f2"), None));
            assert_eq!(span(g::rec("rec f29 f2")), 8..10);
        }
    }
}

mod loose_prefix_on_the_right {
    each_engine! {
        [direct table lalr lr1 gll earley]
        grammar! {
            mod g;
            skip " ";
            token ID = r"[a-z]+";
            precedence { right "=>"; left "+"; }
            pub e -> String = id:ID { id.to_owned() } | a:e "+" b:e { format!("({a} + {b})") } | "fn" x:ID "=>" b:e { format!("(fn {x} => {b})") };
        }

        #[test]
        fn it_takes_all_that_follows() {
            assert_eq!(g::e("a + fn x => b + c").unwrap(), "(a + (fn x => (b + c)))");
            assert!(g::e::tree("a + fn x => b + c").is_ok());
        }
    }
}

mod operators_behind_rules {
    each_engine! {
        [direct table lalr lr1 gll earley]
        grammar! {
            mod g;
            skip " ";
            precedence { left "+"; left "*"; right "~"; }
            pub e -> String = id:r"[a-z]+" { id.to_owned() } | neg | mul | add;
            neg -> String = "~" a:e { format!("(~{a})") };
            mul -> String = a:e "*" b:e { format!("({a} * {b})") };
            add -> String = a:e "+" b:e { format!("({a} + {b})") };
        }

        #[test]
        fn precedence_reaches_them() {
            assert_eq!(g::e("~ a * b + c").unwrap(), "(((~a) * b) + c)");
            assert_eq!(g::e("a + b * ~ c * d").unwrap(), "(a + ((b * (~c)) * d))");
        }
    }
}

mod keywords {
    use super::*;
    each_engine! {
        [direct table lr0 gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            token ID = r"[a-z]+";
            #[reserve_keywords(except "each")]
            token STRICT = r"[a-z]+";
            pub decl -> &str = "unit" ID;
            pub strict -> &str = "unit" "!" STRICT;
            pub each -> &str = "each" ID;
        }

        #[test]
        fn a_keyword_is_a_name_unless_reserved() {
            assert_eq!(g::decl("unit unit").unwrap(), "unit");
            let error = g::strict("unit!unit").unwrap_err();
            assert_eq!((error.span(), error.expected()), (5..9, &["STRICT"][..]));
            assert_eq!(g::strict("unit!each").unwrap(), "each");
            assert_eq!(g::strict("unit!units").unwrap(), "units");
        }

        #[test]
        fn a_keyword_does_not_split_a_word() {
            assert_eq!(span(g::each("eachrow")), 0..7);
            assert_eq!(g::each("each row").unwrap(), "row");
        }
    }
}

mod two_closing_angles {
    use super::*;
    each_engine! {
        [direct table slr gll earley]
        grammar! {
            mod g;
            skip " ";
            token ID = r"[a-z]+";
            pub line = "ty" ty | "ex" ex;
            ty = ID | ID "<" ty ">";
            ex = ID | ex ">>" ID | ex ">" ID;
        }

        #[test]
        fn the_parser_decides_the_token() {
            g::line("ty a<b<c>>").unwrap();
            g::line("ex a>>b").unwrap();
            assert_eq!(span(g::line("ex a> >b")), 6..7);
        }
    }
}

mod fall_back {
    each_engine! {
        [direct earley]
        grammar! { mod g; pub seq -> usize = all:("p" | "q" | r"[pq]*!")* { all.len() }; }

        #[test]
        fn a_failed_long_token_leaves_short_ones() {
            assert_eq!(g::seq("pqp").unwrap(), 3);
            assert_eq!(g::seq("pqp!").unwrap(), 1);
            // In quadratic time, this would run for hours.
            assert_eq!(g::seq(&"p".repeat(1_000_000)).unwrap(), 1_000_000);
        }
    }
}

mod merged_lookaheads {
    each_engine! {
        [direct table lr0 slr lalr lr1 gll earley top_down]
        grammar! {
            mod g;
            token STOP = r";";
            token CLOSE = r";";
            pub top = line STOP;
            line = "@" name CLOSE | name;
            name = r"[a-z]+";
        }

        #[test]
        fn they_do_not_mislead_the_lexer() {
            g::top("k;").unwrap();
            g::top("@k;;").unwrap();
            assert_eq!(g::top("@k;").unwrap_err().expected(), ["STOP"]);
        }
    }
}

mod empty_children {
    use super::*;
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            pub b -> (Range<usize>, Range<usize>, &str, Range<usize>) = "[" decl "]";
            decl -> (Range<usize>, Range<usize>, &str, Range<usize>) = a:head "key" b:@span c:@text d:tail;
            head -> Range<usize> = at:@span | at:@span "pre";
            tail -> Range<usize> = at:@span | at:@span "val";
        }

        #[test]
        fn they_do_not_widen_a_span() {
            assert_eq!(g::b("[ key ]").unwrap(), (1..1, 2..5, "key", 5..5));
            assert_eq!(g::b("[ pre key val ]").unwrap(), (2..5, 2..13, "pre key val", 10..13));
            assert_eq!(g::b::tree("[ key ]").unwrap().root().children().nth(1).unwrap().span(), 2..5);
        }
    }
}

mod expected_sets {
    each_engine! {
        [direct table slr lalr lr1 gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            pub stmt = val ".";
            val = "v" | "[" val "]";
            pub pair = chain chain "!";
            chain = "n" | "n" "-" chain;
        }

        #[test]
        fn they_are_not_too_long() {
            assert_eq!(g::stmt("[ v").unwrap_err().expected(), [r#""]""#]);
            assert_eq!(g::stmt("v").unwrap_err().expected(), [r#"".""#]);
        }

        #[test]
        fn they_are_not_too_short() {
            let error = g::pair("n n n").unwrap_err();
            assert_eq!((error.span(), error.expected()), (4..5, &[r#""!""#, r#""-""#][..]));
        }
    }
}

mod cycles {
    use super::*;
    each_engine! {
        [gll earley]
        grammar! {
            mod g;
            skip " ";
            pub top = run;
            run = gap | run gap;
            gap = ();
            pub node = "z" | node more;
            more = () | more node;
        }

        #[test]
        fn empty_rules_give_endless_trees() {
            let forest = g::top::forest("").unwrap();
            assert_eq!(forest.count(), Count::Infinite);
            assert_eq!(forest.trees().map(|tree| tree.to_string()).collect::<Vec<_>>(), ["(top (run (gap)))"]);
        }

        #[test]
        fn the_plain_function_does_not_pick() {
            assert_eq!(g::node::forest("z z").unwrap().count(), Count::Infinite);
            assert_eq!(g::node("z z").unwrap_err().kind(), ErrorKind::Ambiguous);
        }
    }

    #[test]
    fn precedence_hides_none_from_an_lr_engine() {
        let source = r#"mod g; precedence { left "z"; } pub node = "z" | #[prec("z")] node more; more = #[prec("z")] () | more node;"#;
        let errors = boxwood_tests::runner::Runner::new(source).err().unwrap();
        assert!(errors[0].contains("derives itself"), "{errors:?}");
    }
}

mod deep_and_long {
    use super::on_small_stack;
    each_engine! {
        grammar! {
            #[limits(depth = 2_000_000)]
            mod g;
            skip r"\s+";
            skip r"#[^\n]*";
            pub sum -> usize = atom | a:sum "+" b:atom { a + b };
            atom -> usize = digits:r"[0-9]+" { digits.len() } | "(" sum ")";
        }

        #[test]
        fn a_million_brackets() {
            let text = format!("{}1{}", "(".repeat(1_000_000), ")".repeat(1_000_000));
            on_small_stack(|| assert_eq!(g::sum(&text).unwrap(), 1));
        }

        #[test]
        fn a_deep_tree_prints_and_drops() {
            let text = format!("{}1{}", "(".repeat(50_000), ")".repeat(50_000));
            on_small_stack(|| assert_eq!(g::sum::tree(&text).unwrap().to_string().len(), 21 * 50_000 + 16));
        }

        #[test]
        fn a_huge_token_and_a_million_comments() {
            let text = format!("{}{}", "#\n".repeat(1_000_000), "7".repeat(10_000_000));
            on_small_stack(|| assert_eq!(g::sum(&text).unwrap(), 10_000_000));
        }
    }
}

pub fn on_small_stack(work: impl FnOnce() + Send) {
    std::thread::scope(|scope| {
        std::thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, work).unwrap().join().unwrap()
    });
}

#[deny(warnings)]
mod clashing_names {
    #[allow(dead_code)]
    mod shadows {
        pub struct Result;
        pub struct Vec;
        pub struct Ok;
        pub struct Some;
        pub struct Box;
        #[allow(non_camel_case_types)]
        pub struct usize;
        pub mod core {}
        pub mod boxwood {}
    }
    #[allow(unused_imports)]
    use shadows::*;

    macro_rules! with_engine {
        ($name:ident $engine:ident) => {
            ::boxwood::grammar! {
                #[engine($engine)]
                mod $name;
                skip " ";
                pub Result -> u8 = input:Option state:r#type* { input + u8::try_from(state.len())? };
                pub Option -> u8 = tree:"o"? { tree.is_some().into() };
                pub r#type = "t";
            }
        };
    }
    with_engine!(by_lr lr);
    with_engine!(by_gll gll);

    #[test]
    fn they_are_the_users_own() {
        assert_eq!(by_lr::Result("o t t").unwrap(), 3);
        assert_eq!(by_gll::Result("t").unwrap(), 1);
        assert_eq!(by_gll::r#type::tree("t").unwrap().to_string(), r#"(type "t")"#);
    }
}

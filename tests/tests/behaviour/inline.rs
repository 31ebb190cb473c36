//! `#[inline]` on a rule.

use boxwood::ErrorKind;

mod conflicts {
    each_engine! {
        grammar! {
            #[lossless]
            mod g;
            skip " ";
            token NUM -> i32 = text:r"[0-9]+" { text.parse()? };
            precedence { left "+" "-"; left "*"; }

            pub sum -> i32 = left:sum apply:operator right:sum { apply(left, right) } | NUM;
            #[inline]
            operator -> fn(i32, i32) -> i32 = "+" { |a, b| a + b } | "-" { |a, b| a - b } | "*" { |a, b| a * b };

            pub item -> (bool, &str) = is_public:visibility "fn" name:"g" | "fn" "fn" { (false, "") };
            #[inline]
            visibility -> bool = "pub" { true } | { false };

            pub call = callee:name arguments;
            #[inline]
            name = first:"a" "." "b";
            #[inline]
            arguments = "(" argument:NUM ")";
        }

        #[test]
        fn the_tokens_of_an_inline_rule_give_the_alternative_its_level() {
            assert_eq!(g::sum("1 + 2 * 3 - 4").unwrap(), 3);
        }

        #[test]
        fn an_empty_inline_rule_need_not_end_before_the_next_token() {
            assert_eq!(g::item("fn g").unwrap(), (false, "g"));
            assert_eq!(g::item("pub fn g").unwrap(), (true, "g"));
            assert_eq!(g::item("fn fn").unwrap(), (false, ""));
        }

        #[test]
        fn an_inline_rule_has_no_node_and_its_children_take_its_label() {
            assert_eq!(g::sum::tree("1+2").unwrap().root().children().map(|it| it.rule()).collect::<Vec<_>>(), [Some("sum"), None, Some("sum")]);
            let document = g::call::document("a.b(1)");
            let labels = Vec::from_iter(document.root().children().map(|child| child.label()));
            assert_eq!(labels, [Some("callee"), Some("callee"), Some("callee"), None, Some("argument"), None]);
        }
    }
}

mod actions {
    use super::ErrorKind;

    each_engine! {
        grammar! {
            mod g(log: &mut Vec<String>);
            skip " ";
            token WORD -> String = text:r"[a-z]+" { log.push(text.to_owned()); text.to_owned() };

            pub list -> Vec<String> = bang words:upper ++ comma bang { log.push("list".into()); words };
            #[inline]
            upper -> String = word:WORD { log.push(word.to_uppercase()); word.to_uppercase() };
            #[inline]
            comma = "," { log.push(",".into()) };
            #[inline]
            bang = "!" at:@span { log.push(format!("{at:?}")) };

            pub bytes -> Vec<Byte> = "[" byte* "]";
            #[derive(Debug, PartialEq)]
            #[inline]
            byte -> struct Byte = value:checked<r"[0-9]+"> text:@text;
            #[inline]
            checked<X> -> u8 = "#" digits:X { digits.parse()? };
        }

        #[test]
        fn inline_actions_run_in_order_before_the_action_of_the_enclosing_alternative() {
            let mut log = Vec::new();
            assert_eq!(g::list("! a, b !", &mut log).unwrap(), ["A", "B"]);
            assert_eq!(log, ["a", "b", "0..1", "A", ",", "B", "7..8", "list"]);
        }

        #[test]
        fn an_inline_rule_has_its_own_span() {
            let bytes = g::bytes("[ # 1  #2 ]", &mut Vec::new()).unwrap();
            assert_eq!(bytes, [g::Byte { value: 1, text: "# 1" }, g::Byte { value: 2, text: "#2" }]);
            let error = g::bytes("[#1 #256 #999]", &mut Vec::new()).unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 4..8));
        }

        #[test]
        fn a_long_list_of_an_inline_rule_reaches_no_limit() {
            assert_eq!(g::bytes(&format!("[{}]", "#1".repeat(30_000)), &mut Vec::new()).unwrap().len(), 30_000);
        }
    }
}

mod heights {
    use super::ErrorKind;

    each_engine! {
        grammar! {
            mod g;
            pub chain -> Vec<Link> = link:link { vec![link] } | "." { Vec::new() };
            #[inline]
            link -> struct Link = rest:chain "x";

            pub links -> Vec<Group> = mut list:links last:group { list.push(last); list } | { Vec::new() };
            #[inline]
            group -> struct Group = "(" inner:links ")";
        }

        #[test]
        fn the_default_height_counts_the_levels_that_inline_rules_add() {
            assert!(g::chain(&format!(".{}", "x".repeat(2_000))).is_ok());
            assert_eq!(g::chain(&format!(".{}", "x".repeat(3_000))).err().unwrap().kind(), ErrorKind::Limit);
            assert_eq!(g::links(&"(())".repeat(3_000)).unwrap().len(), 3_000);
        }
    }
}

mod arena {
    use bump_scope::Bump;

    each_engine! {
        grammar! {
            #[allocator(arena)]
            mod g<'a>(arena: &'a Bump);
            pub digits -> Vec<u8, &'a Bump> = digit ** ",";
            #[inline]
            digit -> u8 = text:r"[0-9]" { text.parse()? };
        }

        #[test]
        fn a_list_of_an_inline_rule_uses_the_allocator() {
            let arena = Bump::new();
            assert_eq!(g::digits("1,2", &arena).unwrap()[..], [1, 2]);
            assert!(g::digits("", &arena).unwrap().is_empty());
        }
    }
}

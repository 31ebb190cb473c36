//! Values with and without actions, the order of actions, their failures, and the limits.

use boxwood::ErrorKind;
use std::cell::Cell;

mod written_types {
    boxwood::grammar! {
        mod g;
        pub unit -> () = "u" | "(" unit ")";
        pub array -> [&str; 3 & 2] = text:"a" { [text; 2] };
    }

    #[test]
    fn a_unit_takes_no_text_and_a_length_no_lifetime() {
        assert_eq!(g::unit("(u)"), Ok(()));
        assert_eq!(g::array("a"), Ok(["a", "a"]));
    }
}

mod defaults {
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            mod g;
            skip " ";
            token NUM -> u8 = text:r"[0-9]+" { text.parse()? };
            pub pair -> (u8, Option<u8>) = "(" NUM ("," NUM)? ")";
            pub sign -> &str = "+" | "-";
            pub labelled -> (&str, u8) = NUM op:("+" | "-") unit b:NUM;
            pub nested -> Vec<Vec<u8>> = ("[" NUM ** "," "]") ++ (";" NUM?);
            pub greedy -> (usize, usize, bool) = a:NUM* b:NUM* c:NUM? { (a.len(), b.len(), c.is_some()) };
            pub last -> (Vec<u8>, u8) = NUM* NUM;
            unit = "!"*;
        }

        #[test]
        fn picked_items_make_the_value() {
            assert_eq!(g::pair("(1, 2)").unwrap(), (1, Some(2)));
            assert_eq!(g::pair("(1)").unwrap(), (1, None));
            assert_eq!(g::sign("-").unwrap(), "-");
            assert_eq!(g::labelled("1 + !! 2").unwrap(), ("+", 2));
            assert_eq!(g::nested("[1, 2]; 9 []; [3]").unwrap(), [vec![1, 2], vec![], vec![3]]);
        }

        #[test]
        fn results_compare_and_clone() {
            assert_eq!(g::pair("(1)"), Ok((1, None)));
            let failed = g::pair("(256)");
            assert_eq!(failed.clone(), g::pair("(999)"));
            assert_ne!(failed, g::pair(" (256)"));
            assert_ne!(g::pair("(xyz)"), g::pair("(abc)"));
            let copy = failed.clone().unwrap_err();
            assert!(std::error::Error::source(&copy).unwrap().is::<std::num::ParseIntError>());
        }

        #[test]
        fn the_earlier_item_takes_all_that_it_can() {
            assert_eq!(g::greedy("1 2 3").unwrap(), (3, 0, false));
            assert_eq!(g::last("1 2 3").unwrap(), (vec![1, 2], 3));
        }
    }
}

/// Counts its living instances.
pub struct Counted<'a>(&'a Cell<isize>);

impl<'a> Counted<'a> {
    fn new(alive: &'a Cell<isize>) -> Self {
        alive.set(alive.get() + 1);
        Counted(alive)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

mod order_and_failure {
    use super::*;
    use std::error::Error;

    each_engine! {
        grammar! {
            mod g<'a>(log: &mut Vec<String>, alive: &'a Cell<isize>);
            skip " ";
            token NUM -> Counted<'a> = text:r"[0-9]+" { log.push(text.parse::<u8>()?.to_string()); Counted::new(alive) };
            pub list -> Vec<Counted<'a>> = "[" item* "]";
            item -> Counted<'a>
                = NUM
                | text:@text list { log.push(text.to_owned()); Counted::new(alive) }
                | "fail" NUM { Err("no")? }
                | "panic" { panic!("as asked") };
        }

        fn run(text: &str) -> (Result<usize, boxwood::Error>, Vec<String>) {
            let (mut log, alive) = (Vec::new(), Cell::new(0));
            let result = g::list(text, &mut log, &alive).map(|list| list.len());
            assert_eq!(alive.get(), 0);
            (result, log)
        }

        #[test]
        fn children_come_first_and_left_to_right() {
            let (result, log) = run("[1 [2 [] 3] 4]");
            assert_eq!((result.unwrap(), log.join("; ")), (3, "1; 2; []; 3; [2 [] 3]; 4".to_owned()));
        }

        #[test]
        fn a_failure_has_the_span_and_the_source() {
            let (result, log) = run("[1 [fail 2 3] 4]");
            let error = result.unwrap_err();
            assert_eq!((error.kind(), error.span(), error.source().unwrap().to_string()), (ErrorKind::Action, 4..10, "no".into()));
            assert_eq!(log, ["1", "2"]);
            let error = run("[1 256]").0.unwrap_err();
            assert!(error.source().unwrap().is::<std::num::ParseIntError>() && error.span() == (3..6));
        }

        #[test]
        fn a_syntax_error_outranks_it() {
            let text = format!("[256 {}]]", "1 ".repeat(1_000));
            assert_eq!(run(&text).0.unwrap_err().kind(), ErrorKind::UnexpectedToken);
        }

        #[test]
        fn a_panic_leaks_nothing() {
            let alive = Cell::new(0);
            let parse = || g::list("[1 [2 [3] panic 4]]", &mut Vec::new(), &alive).is_ok();
            assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse)).is_err());
            assert_eq!(alive.get(), 0);
        }
    }
}

mod depth {
    use super::*;
    each_engine! {
        grammar! {
            mod g;
            precedence { left "-"; right "^"; right "!"; }
            pub e -> usize = "1" { 1 } | "(" e ")" | a:e ("-" | "^") b:e { a + b } | "!" e | "[" all:e ** "," "]" { all.len() };
            pub chain -> usize = "1" rest:("," chain)? { 1 + rest.unwrap_or(0) };
        }

        fn nested(depth: usize) -> String {
            format!("{}1{}", "(1-".repeat(depth), ")".repeat(depth))
        }

        #[test]
        fn brackets_count() {
            assert_eq!(g::e(&nested(1_000)).unwrap(), 1_001);
            for error in [g::e(&nested(100_000)).unwrap_err(), g::e::tree(&"[".repeat(100_000)).unwrap_err()] {
                assert_eq!(error.kind(), ErrorKind::Limit);
                assert!(error.to_string().contains("#[limits(depth = N)]"));
            }
        }

        #[test]
        fn repetition_and_recursion_at_an_end_do_not() {
            for (prefix, closing, value) in [("1-", "1", 20_001), ("1^", "1", 20_001), ("!", "1", 1)] {
                assert_eq!(g::e(&(prefix.repeat(20_000) + closing)).unwrap(), value);
            }
            assert_eq!(g::e(&format!("[{}1]", "1,".repeat(20_000))).unwrap(), 20_001);
            assert_eq!(g::chain(&("1,".repeat(20_000) + "1")).unwrap(), 20_001);
        }

        #[test]
        fn threads_share_the_tables() {
            std::thread::scope(|scope| {
                let threads: Vec<_> = (0..4).map(|depth| scope.spawn(move || g::e(&nested(depth)).unwrap())).collect();
                assert_eq!(threads.into_iter().map(|thread| thread.join().unwrap()).collect::<Vec<_>>(), [1, 2, 3, 4]);
            });
        }
    }
}

mod operators {
    each_engine! {
        [direct table lr1 gll earley]
        grammar! {
            mod g;
            skip " ";
            precedence { right "then" "else"; right "?" ":"; nonassoc "<"; left "+"; left "*"; right NEG; left "!"; }
            pub e -> String
                = name:r"[a-z]" { name.to_owned() }
                | a:e op:("<" | "+" | "*") b:e { format!("({a}{op}{b})") }
                | #[prec(NEG)] "+" a:e { format!("(+{a})") }
                | a:e "!" { format!("({a}!)") }
                | a:e "?" b:e ":" c:e { format!("({a}?{b}:{c})") }
                | "if" a:e "then" b:e c:("else" e)? { format!("(if {a} {b} {})", c.unwrap_or_default()) };
        }

        #[test]
        fn every_form_binds_as_declared() {
            for (text, tree) in [
                ("a+b*c+d", "((a+(b*c))+d)"),
                ("+a*+b!", "((+a)*(+(b!)))"),
                ("a?b?c:d:e?f:g<h", "(a?(b?c:d):(e?f:(g<h)))"),
                ("if a then if b then c else d", "(if a (if b c d) )"),
                ("a * if b then c + d else e + f", "(a*(if b (c+d) (e+f)))"),
            ] {
                assert_eq!(g::e(text).unwrap(), tree);
            }
        }

        #[test]
        fn nonassoc_is_not_expected() {
            let error = g::e("a<b<c").unwrap_err();
            assert_eq!((error.span(), error.expected()), (3..4, &[r#""!""#, r#""*""#, r#""+""#, r#""?""#, "end of input"][..]));
        }
    }
}

mod hidden_names {
    macro_rules! reject {
        () => {
            return Err("rejected".into())
        };
    }

    each_engine! {
        grammar! {
            mod g(width: usize, digits: &usize);
            pub padded -> String = n:number { format!("{n:0width$}") };
            pub rounded -> String = n:number { format!("{:.\x64igits$}", f64::from(n)) };
            pub rejected -> u8 = n:number { if n != 7 { reject!() } n };
            number -> u8 = text:r"[0-9]+" { text.parse()? };
        }

        #[test]
        fn a_macro_may_hide_an_argument_or_a_return() {
            assert_eq!(g::padded("7", 3, &2).unwrap(), "007");
            assert_eq!(g::rounded("7", 3, &2).unwrap(), "7.00");
            assert_eq!(g::rejected("7", 3, &2).unwrap(), 7);
            assert_eq!(g::rejected("8", 3, &2).unwrap_err().to_string(), "1:1: rejected");
        }
    }
}

mod intricate_types {
    macro_rules! map {
        ($key:ty => $value:ty) => { std::collections::BTreeMap<$key, $value> };
    }

    #[derive(Debug, PartialEq)]
    pub struct Count<const N: usize>;

    fn byte(text: &str) -> Result<u8, &str> {
        text.parse().map_err(|_| text)
    }

    boxwood::grammar! {
        mod g;
        token WORD = r"[a-z]+";
        pub test -> Box<dyn Fn(&str) -> bool + '_> = word:WORD { Box::new(move |other| other == word) };
        pub reader -> fn(&str) -> Result<u8, &str> = WORD { byte };
        pub later -> Box<dyn Fn() -> Result<u8, &str> + '_> = word:WORD { Box::new(move || Err(word)) };
        pub beside -> (fn(&str) -> &str, &str) = word:WORD { (str::trim, word) };
        pub pairs -> map!(&str => &str) = word:WORD { [(word, word)].into() };
        pub sized -> ([&str; if usize::BITS & 1 == 0 { 2 } else { 0 }], Count<{ match 1 { 1 => 5, _ => 6 } }>)
            = word:WORD { ([word; 2], Count) };
        pub items -> Box<dyn Iterator<Item = &str> + '_> = iterator<WORD>;
        iterator<Item> -> Box<dyn Iterator<Item = Item> + '_> = all:Item ++ "," { Box::new(all.into_iter()) };
    }

    #[test]
    fn function_types_keep_their_own_lifetimes() {
        let word = String::from("yes");
        let (test, reader) = (g::test(&word).unwrap(), g::reader(&word).unwrap());
        for text in ["yes", "7"].map(String::from) {
            assert_eq!(test(&text), text == "yes");
            assert_eq!(reader(&text), byte(&text));
        }
        assert_eq!(g::later(&word).unwrap()(), Err("yes"));
        let (trim, text) = g::beside(&word).unwrap();
        assert_eq!(trim(&format!(" {text} ")), "yes");
    }

    #[test]
    fn a_type_may_hold_macros_and_any_expression() {
        assert_eq!(g::pairs("a").unwrap()["a"], "a");
        assert_eq!(g::sized("a").unwrap(), (["a", "a"], Count::<5>));
    }

    #[test]
    fn a_parameter_may_be_named_like_an_associated_type() {
        assert_eq!(g::items("a,b").unwrap().collect::<Vec<_>>(), ["a", "b"]);
    }
}

mod named_gen {
    boxwood::grammar! {
        #[allow(non_camel_case_types)]
        mod gen;
        pub gen -> enum Kind = gen:"x" => gen | gen:"y" { Kind::r#gen { r#gen } };
    }

    #[test]
    fn a_keyword_of_only_some_editions_becomes_a_raw_name() {
        assert!(matches!(r#gen::r#gen("y").unwrap(), r#gen::Kind::r#gen { r#gen: "y" }));
        assert_eq!(r#gen::r#gen::tree("x").unwrap().root().rule(), Some("gen"));
    }
}

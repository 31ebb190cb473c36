//! `#[derive(Ast)]` with `=> Variant` and `=> Self`.

use boxwood::{Ast, ErrorKind};
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::error::Error as _;
use std::num::ParseIntError;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Debug, PartialEq, Ast)]
pub enum Expr<'a> {
    Add(Box<Self>, Box<Expr<'a>>),
    Num(#[ast(parse)] i64),
    Call {
        name: String,
        args: Vec<Expr<'a>>,
        #[ast(span)]
        at: Range<usize>,
    },
    Var(&'a str),
    Nil,
}

mod expressions {
    use super::*;

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            token NUM = r"[0-9]+";
            token NAME = r"[a-z]+";
            precedence { left "+"; }
            pub expr -> Expr<'input>
                = expr "+" expr => Add
                | "[" right:expr _:NAME left:expr "]" => Add
                | NUM => Num
                | name:NAME "(" args:expr ** "," ")" => Call
                | "<" args:expr ** "," ">" name:NAME => Call
                | NAME => Var
                | "?" => Nil;
        }

        #[test]
        fn named_fields_go_by_label_and_tuple_fields_in_order() {
            let call = |at| Expr::Call { name: "f".into(), args: vec![Expr::Num(1), Expr::Nil], at };
            assert_eq!(g::expr("x + f(1, ?) ").unwrap(), Expr::Add(Box::new(Expr::Var("x")), Box::new(call(4..11))));
            assert_eq!(g::expr(" <1, ?> f").unwrap(), call(1..9));
            assert_eq!(g::expr("[1 and 2]").unwrap(), Expr::Add(Box::new(Expr::Num(1)), Box::new(Expr::Num(2))));
        }

        #[test]
        fn a_failed_conversion_is_an_action_error() {
            let error = g::expr("1 + 99999999999999999999").unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 4..24));
            assert!(error.source().unwrap().is::<ParseIntError>());
            assert_eq!(g::expr("99999999999999999999 +").unwrap_err().kind(), ErrorKind::UnexpectedEnd);
        }
    }
}

mod conversions {
    use super::*;

    type Names = Vec<Box<str>>;

    #[derive(Debug, PartialEq, Ast)]
    pub struct Texts<'a>(String, Box<str>, Cow<'a, str>, Rc<str>, Option<String>, Names, Option<Vec<Arc<String>>>);

    #[derive(Debug, PartialEq, Ast)]
    pub struct Pointers(
        pub Rc<u8>,
        pub(crate) Arc<u8>,
        Option<Box<u8>>,
        Vec<Rc<u8>>,
        Box<Option<u8>>,
        Box<u8>,
        pub (u8, u8),
    );

    #[derive(Debug, PartialEq, Ast)]
    pub struct Parsed {
        #[ast(parse)]
        first: Option<u8>,
        #[ast(parse)]
        r#rest: Vec<Option<f32>>,
    }

    #[derive(Debug, PartialEq)]
    pub struct Length(usize);

    impl From<Range<usize>> for Length {
        fn from(span: Range<usize>) -> Length {
            Length(span.len())
        }
    }

    #[derive(Debug, PartialEq, Ast)]
    pub enum Optional {
        Tuple(#[ast(default)] bool, #[ast(span)] Length, u8, #[ast(default)] u8),
        Named {
            #[ast(default, parse)]
            r#type: u8,
        },
    }

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            token W = r"[a-z]+";
            token D -> u8 = text:r"[0-9]" { text.parse()? };
            pub texts -> Texts<'input> = W W W W ("?" W)? "," W* ("," W+)? => Self;
            pub pointers -> Pointers = D D ("?" D)? "," D* "," D? "," boxed (D D) => Self;
            boxed -> Box<u8> = digit:D { Box::new(digit) };
            pub parsed -> Parsed = first:r"[0-9]+"? rest:("," r"[0-9]+"?)* => Self;
            pub optional -> Optional = "t" D => Tuple | "t" D D => Tuple | "n" => Named | "n" r#type:r"[0-9]+" => Named;
        }

        #[test]
        fn text_goes_into_owned_strings() {
            let (list, deep) = (vec!["f".into(), "g".into()], Some(vec![Arc::new("h".into())]));
            let texts = g::texts("a b c d ? e, f g, h").unwrap();
            assert_eq!(texts, Texts("a".into(), "b".into(), "c".into(), "d".into(), Some("e".into()), list, deep));
            assert!(matches!(texts.2, Cow::Borrowed(_)));
        }

        #[test]
        fn values_go_into_pointers_unless_they_are_one() {
            let expected =
                Pointers(1.into(), 2.into(), Some(3.into()), vec![4.into()], Box::new(None), 5.into(), (6, 7));
            assert_eq!(g::pointers("1 2 ? 3, 4, , 5 6 7").unwrap(), expected);
        }

        #[test]
        fn parse_reaches_inside_options_and_lists() {
            assert_eq!(g::parsed("7, 1,, 2").unwrap(), Parsed { first: Some(7), rest: vec![Some(1.0), None, Some(2.0)] });
            assert_eq!(g::parsed("").unwrap(), Parsed { first: None, rest: vec![] });
            assert_eq!(g::parsed("256, 1").unwrap_err().span(), 0..6);
        }

        #[test]
        fn a_default_yields_to_an_item() {
            assert_eq!(g::optional("t 1").unwrap(), Optional::Tuple(false, Length(3), 1, 0));
            assert_eq!(g::optional("t 1 2").unwrap(), Optional::Tuple(false, Length(5), 1, 2));
            assert_eq!(g::optional("n").unwrap(), Optional::Named { r#type: 0 });
            assert_eq!(g::optional("n 9").unwrap(), Optional::Named { r#type: 9 });
        }
    }
}

mod functions {
    use super::*;

    /// The grammar cannot see the functions here.
    mod tree {
        use super::*;

        #[derive(Debug, PartialEq)]
        pub struct Digit(pub u8);

        #[derive(Debug, PartialEq)]
        pub struct Word<'a>(pub &'a str);

        #[derive(Debug, PartialEq, Ast)]
        pub enum Value<'a> {
            Hex(#[ast(with = hex)] u32),
            Inner(#[ast(with = Self::inner)] &'a str),
            Flag(#[ast(with = is_given)] bool),
            Table(#[ast(with = table)] BTreeMap<&'a str, Value<'a>>),
            Sum(u8, #[ast(with = sum)] u32),
            Pair(#[ast(with = two)] Vec<Word<'a>>),
            Last(#[ast(with = |words: Vec<Word<'a>>| last(words))] &'a str),
            Float(#[ast(with = str::parse)] f64),
            Length(#[ast(with = |text| u8::try_from(text.len()), default)] u8),
        }

        impl<'a> Value<'a> {
            fn inner(text: &'a str) -> Result<&'a str, String> {
                Ok(&text[1..])
            }
        }

        fn hex(text: &str) -> Result<u32, ParseIntError> {
            u32::from_str_radix(text, 16)
        }

        fn is_given(mark: Option<&str>) -> Result<bool, std::convert::Infallible> {
            Ok(mark.is_some())
        }

        fn table<'a>(pairs: Vec<(&'a str, Value<'a>)>) -> Result<BTreeMap<&'a str, Value<'a>>, &'static str> {
            let (count, table) = (pairs.len(), BTreeMap::from_iter(pairs));
            if table.len() == count { Ok(table) } else { Err("a key is given twice") }
        }

        fn sum(digits: Vec<Digit>) -> Result<u32, String> {
            Ok(digits.iter().map(|digit| u32::from(digit.0)).sum())
        }

        fn two<T>(values: Vec<T>) -> Result<Vec<T>, &'static str> {
            if values.len() == 2 { Ok(values) } else { Err("not two") }
        }

        fn last<'a>(mut words: Vec<Word<'a>>) -> Result<&'a str, &'static str> {
            Ok(words.pop().ok_or("no word")?.0)
        }
    }
    use tree::{Digit, Value, Word};

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            token W = r"[a-z]+";
            token D -> u8 = text:r"[0-9]" { text.parse()? };
            digit -> Digit = digit:D { Digit(digit) };
            word -> Word<'input> = text:W { Word(text) };
            pub value -> Value<'input>
                = "#" W => Hex
                | "'" W => Inner
                | "?" mark:"!"? => Flag
                | "{" (W ":" value) ** "," "}" => Table
                | "+" D digit* => Sum
                | "&" word* => Pair
                | "$" word* => Last
                | "." W => Float
                | "|" W => Length;
        }

        #[test]
        fn a_function_takes_the_whole_value() {
            let table = BTreeMap::from([("a", Value::Flag(true)), ("b", Value::Flag(false))]);
            for (text, value) in [
                ("# ff", Value::Hex(255)),
                ("' abc", Value::Inner("bc")),
                ("{a: ?!, b: ?}", Value::Table(table)),
                ("+ 1 2 3", Value::Sum(1, 5)),
                ("& a b", Value::Pair(vec![Word("a"), Word("b")])),
                ("$ a b", Value::Last("b")),
                (". inf", Value::Float(f64::INFINITY)),
                ("| abc", Value::Length(3)),
            ] {
                let text = text.to_owned();
                assert_eq!(g::value(&text).unwrap(), value);
            }
        }

        #[test]
        fn its_error_fails_the_alternative() {
            let error = g::value("{x: {a: ?, a: ?}}").unwrap_err();
            assert_eq!((error.kind(), error.span()), (ErrorKind::Action, 4..16));
            assert_eq!(error.source().unwrap().to_string(), "a key is given twice");
        }
    }
}

mod generics {
    use std::fmt::Debug;
    use std::str::FromStr;

    #[derive(Debug, PartialEq, boxwood::Ast)]
    pub struct Located<T: Debug = (), const N: usize = 0>
    where
        Self: Sized,
    {
        value: Box<T>,
        #[ast(span)]
        at: std::ops::Range<usize>,
    }

    #[derive(Debug, PartialEq, boxwood::Ast)]
    pub struct Numbers<T>(#[ast(parse)] Vec<T>, #[ast(with = str::parse)] T)
    where
        T: FromStr<Err = std::num::ParseIntError>;

    #[derive(Debug, PartialEq, boxwood::Ast)]
    pub struct Marker;

    #[derive(Debug, PartialEq, boxwood::Ast)]
    #[repr(u8)]
    pub enum Level {
        Low = 1 << 2,
        High,
    }

    boxwood::grammar! {
        mod g<T: FromStr<Err = std::num::ParseIntError> + Debug>;
        skip " ";
        token N = r"[0-9]+";
        located<X> -> Located<X> = value:X => Self;
        numbers -> Numbers<T> = N* ";" N => Self;
        marker -> Marker = "!" => Self;
        level -> Level = "low" => Low | "high" => High;
        pub all -> (Located<Numbers<T>>, Located<Marker>, Level) = located<numbers> located<marker> level;
    }

    #[test]
    fn generic_types_are_built() {
        let numbers = Located { value: Box::new(Numbers(vec![1, 2], 3)), at: 0..6 };
        let marker = Located { value: Box::new(Marker), at: 7..8 };
        assert_eq!(g::all::<u16>("1 2; 3 ! high").unwrap(), (numbers, marker, Level::High));
    }
}

#[allow(dead_code, non_camel_case_types)]
mod shadowed_prelude {
    struct Result;
    struct Option;
    struct Vec;
    struct Box;
    struct Default;
    struct From;
    struct Sized;
    struct Ok;
    struct usize;
    struct core;

    #[derive(Debug, PartialEq, boxwood::Ast)]
    struct T<Value> {
        #[ast(with = str::parse)]
        field: u8,
        build: Value,
        #[ast(default)]
        slots: u8,
    }

    boxwood::grammar! {
        mod g;
        pub t -> T<&str> = field:r"[0-9]" build:"b" => Self;
    }

    #[test]
    fn no_name_clashes() {
        assert_eq!(g::t("1b").unwrap(), T { field: 1, build: "b", slots: 0 });
    }
}

/// So it works without `std`, and under any name for the dependency.
#[test]
fn the_derive_names_neither_std_nor_the_runtime() {
    let item = "struct S(#[ast(parse)] u8, #[ast(with = f)] u8, #[ast(span)] Span, #[ast(default)] u8);";
    let code = boxwood_compiler::derive::expand(item.parse().unwrap()).to_string();
    let mut words = code.split(|letter: char| !letter.is_alphanumeric());
    assert!(code.contains("fn build") && !words.any(|word| word == "std" || word == "boxwood"), "{code}");
}

mod wrapped_in_some {
    #[derive(Debug, PartialEq, boxwood::Ast)]
    pub enum Node<'a> {
        Leaf(Option<&'a str>, Option<String>),
        Parent { child: Option<Box<Node<'a>>> },
        List(#[ast(default)] Option<Vec<Box<str>>>),
        Twice(Option<Option<String>>),
        Boxed(Option<Box<Option<&'a str>>>),
    }

    #[derive(Debug, PartialEq, boxwood::Ast)]
    pub struct Maybe<T>(Option<T>);

    each_engine! {
        grammar! {
            mod g;
            skip " ";
            token WORD = r"[a-z]+";
            pub node -> Node<'input>
                = WORD WORD                 => Leaf
                | "(" child:node ")"        => Parent
                | "<" child:node? ">"       => Parent
                | "[" WORD+ "]"             => List
                | "[" "]"                   => List
                | "2" ("." WORD?)?          => Twice
                | "3" boxed                 => Boxed;
            boxed -> Box<Option<&str>> = word:WORD? { Box::new(word) };
            pub maybe -> Maybe<&str> = WORD => Self;
            pub nested -> Maybe<Option<&str>> = ("." WORD?)? => Self;
        }

        #[test]
        fn an_item_that_is_no_option_goes_into_some() {
            let leaf = || Node::Leaf(Some("a"), Some("b".to_owned()));
            assert_eq!(g::node("(a b)").unwrap(), Node::Parent { child: Some(Box::new(leaf())) });
            assert_eq!(g::node("[a]").unwrap(), Node::List(Some(vec!["a".into()])));
            assert_eq!(g::node("[]").unwrap(), Node::List(None));
            assert_eq!(g::node("3").unwrap(), Node::Boxed(Some(Box::new(None))));
            assert_eq!(g::maybe("a").unwrap(), Maybe(Some("a")));
        }

        #[test]
        fn an_option_is_not_wrapped() {
            assert_eq!(g::node("<>").unwrap(), Node::Parent { child: None });
            assert_eq!(g::node("2").unwrap(), Node::Twice(None));
            assert_eq!(g::node("2.").unwrap(), Node::Twice(Some(None)));
            assert_eq!(g::nested("").unwrap(), Maybe(None));
        }
    }
}

mod any_expression {
    #[derive(Debug, PartialEq)]
    pub struct Count<const N: usize>;

    const fn larger<const A: u8, const B: u8>() -> u8 {
        if A > B { A } else { B }
    }

    #[derive(Debug, PartialEq, boxwood::Ast)]
    #[repr(u8)]
    pub enum Coded<const N: usize = { if true { 1 } else { 2 } }>
    where
        [u8; N]: Sized,
    {
        Shifted = 1 << 2,
        Called = larger::<1, 9>(),
        Indexed = (1, [2, 3]).1[0],
        Matched(#[ast(default)] [u8; const { 1 + 1 }], #[ast(default)] Option<Count<{ [7, 8][0] }>>) = match 1 < 2 {
            true => 20,
            false => 21,
        },
    }

    boxwood::grammar! {
        mod g;
        pub coded -> Coded = "s" => Shifted | "c" => Called | "i" => Indexed | "m" => Matched;
    }

    #[test]
    fn lengths_and_discriminants_may_be_any_expression() {
        let values = ["s", "c", "i", "m"].map(|text| g::coded(text).unwrap());
        assert_eq!(values, [Coded::Shifted, Coded::Called, Coded::Indexed, Coded::Matched([0, 0], None)]);
    }
}

//! `rules!` and `include`.

// What a part leaves unused must not be reported.
#![deny(warnings)]

use boxwood::rules;

/// Its path is spelled like that of the other crate's type.
#[derive(Debug, PartialEq)]
pub struct Number(i8);

rules! {
    signs;
    include boxwood_tests::parts::spaces;
    use std::num::NonZeroU32;
    sign -> crate::parts::Number = "+" { crate::parts::Number(1) } | "-" { crate::parts::Number(-1) };
}

mod other_crate {
    use boxwood_tests::parts::Number;

    each_engine! {
        grammar! {
            mod g;
            use std::num::NonZeroU32;
            include boxwood_tests::parts::numbers;
            include crate::parts::signs;
            include ::boxwood_tests::parts::numbers;
            pub signed -> (crate::parts::Number, Vec<Number>) = sign list<NUM>;
            pub width -> u32 = "?" { NonZeroU32::BITS };
        }

        #[test]
        fn a_part_that_is_reached_twice_counts_once_and_keeps_its_own_crate() {
            assert_eq!(g::signed("- [1, 2]").unwrap(), (crate::parts::Number(-1), vec![Number(1), Number(2)]));
            assert_eq!(g::signed("+[0]").unwrap_err().span(), 2..3);
            assert_eq!(g::width(" ?").unwrap(), 32);
        }
    }
}

rules! {
    pub(crate) sums;
    use std::collections::HashMap;
    pattern DIGIT = r"[0-9]";
    token UNUSED = "~";
    unused<X> = X;
    spare -> enum Spare = "?" name:r"[a-z]" => Name;
    precedence { left "+"; left "*"; }
    pub sum -> Value = a:sum "+" b:sum { log.push(format!("{a}{plus}{b}")); a + b } | atom;
}

mod includers {
    type Value = u32;

    each_engine! {
        grammar! {
            mod g(log: &mut Vec<String>, plus: char);
            atom -> u32 = "1" { 1 } | "(" sum ")";
            include crate::parts::sums;
        }

        #[test]
        fn a_part_uses_the_rules_types_and_arguments_of_its_includer() {
            let mut log = Vec::new();
            assert_eq!(g::sum("1+(1+1)", &mut log, '⊕').unwrap(), 3);
            assert_eq!(log, ["1⊕1", "1⊕2"]);
        }
    }
}

rules! { first; token FIRST = r"[ab]"; }
rules! { ordered; token BEFORE = r"[a]"; include first; token AFTER = r"[bc]"; }

#[test]
fn declarations_keep_their_order() {
    boxwood::grammar! {
        mod g;
        include ordered;
        include first;
        pub which -> u8 = BEFORE { 0 } | FIRST { 1 } | AFTER { 2 };
    }
    assert_eq!(["a", "b", "c"].map(|text| g::which(text).unwrap()), [0, 1, 2]);
}

rules! { #[cfg(any())] dialect; word -> u8 = "old" { 0 }; }
rules! { #[cfg(all())] dialect; #[cfg(any())] include missing; word -> u8 = "new" { 1 } | #[cfg(any())] "newer" { 2 }; }

#[test]
fn conditions_choose_parts() {
    boxwood::grammar! {
        mod g;
        #[cfg(any())]
        include nowhere::to::be::found;
        /// The one that is left.
        #[cfg(all())]
        include dialect;
        pub include -> u8 = word;
        pub twice -> (u8, u8) = include include;
    }
    assert_eq!(g::twice("newnew").unwrap(), (1, 1));
    assert!(g::include("old").is_err() && g::include("newer").is_err());
}

macro_rules! doubling {
    ($name:ident, $sum:expr, $inner:path) => {
        rules! {
            $name;
            include $inner;
            pub double -> i32 = FIRST ** "," { $sum * 2 };
        }
    };
}

doubling!(doubled, 1 + 1, self::first);

macro_rules! numbered {
    ($number:literal) => {
        boxwood::rules! { pub(crate) twin; pub number -> u8 = "n" { $number }; }
        boxwood::grammar! { pub mod g; include twin; }
    };
}

mod twins {
    numbered!(1);
    pub mod inner {
        numbered!(2);
    }
}

#[test]
fn parts_from_one_location_keep_their_own_declarations() {
    boxwood::grammar! { mod outer; include crate::parts::twins::twin; }
    assert_eq!([twins::g::number("n"), twins::inner::g::number("n"), outer::number("n")], [Ok(1), Ok(2), Ok(1)]);
}

rules! {
    counting;
    pub count -> usize = "#" {
        macro_rules! count { ($($item:tt)*) => { [$(stringify!($item)),*].len() }; }
        count!(a b c)
    };
}

#[test]
fn parts_and_macros_hold_each_other() {
    boxwood::grammar! { mod g; include doubled; include counting; }
    assert_eq!(g::double("a,b").unwrap(), 4);
    assert_eq!(g::count("#").unwrap(), 3);
}

#[derive(Debug, PartialEq, boxwood::Ast)]
pub enum Item {
    Word(String),
}

rules! {
    items;
    include boxwood_tests::parts::spaces;
    #[when(crate::parts::is_short)]
    token WORD = r"[a-z]+";
    item -> crate::parts::Item = WORD => Word;
    pub pair -> struct Pair = "(" left:item "," right:item ")";
}

fn is_short(found: boxwood::Match<'_>) -> bool {
    found.text().len() < 3
}

boxwood::grammar! { #[lossless] mod pairs; include items; }

#[test]
fn a_part_builds_and_declares_types_and_kinds() {
    let pairs::Pair { left, right } = pairs::pair("(a, bc)").unwrap();
    assert_eq!((left, right), (Item::Word("a".into()), Item::Word("bc".into())));
    assert!(pairs::pair("(a, bcd)").is_err());
    let document = pairs::pair::document("(a b)");
    let items = document.root().children().filter(|node| node.kind() == Some(pairs::SyntaxKind::item));
    assert_eq!((items.count(), document.errors().len()), (2, 1));
}

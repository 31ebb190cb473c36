//! A grammar in the body of a `macro_rules!`.

macro_rules! lists {
    ($name:ident) => {
        boxwood::grammar! {
            mod $name;
            pub rows -> Vec<Vec<&'input str>> = (r"[a-z]" ++ ",") ** ";";
        }
    };
}

lists!(table);

#[test]
fn separated_lists_keep_their_meaning() {
    assert_eq!(table::rows("a,b;c").unwrap(), [vec!["a", "b"], vec!["c"]]);
    assert!(table::rows("").unwrap().is_empty());
    assert_eq!(table::rows("a;;").unwrap_err().span(), 2..3);
}

macro_rules! doubled {
    ($sum:expr, $negative:literal, $statement:stmt, $item:item, $either:pat, $path:path) => {
        each_engine! {
            grammar! {
                mod g;
                pub plain -> i32 = "a" { $sum * 2 };
                pub instance -> i32 = times<"a">;
                pub others -> (i32, bool, usize) = rest<"a">;
                // With a parameter to replace, the action is taken apart.
                times<X> -> i32 = x:X { let _: X = x; $sum * 2 };
                rest<X> -> (i32, bool, usize) = X {
                    $item
                    $statement;
                    let _: Option<X> = None;
                    (i32::abs($negative) - $sum, matches!(&2, &$either | &($negative..=0)), <$path>::new().len())
                };
            }

            #[test]
            fn fragments_in_actions_stay_whole() {
                assert_eq!(g::plain("a").unwrap(), 4);
                assert_eq!(g::instance("a").unwrap(), 4);
                assert_eq!(g::others("a").unwrap(), (5, true, 0));
            }
        }
    };
}

mod actions {
    doubled!(1 + 1, -7, let _unused = 1, const _: u8 = 1 + 1;, 1 | 2, Vec<u8>);
}

macro_rules! limited {
    ($(#[$attribute:meta])* $visibility:vis $name:ident, $depth:expr, $open:literal, $close:expr) => {
        boxwood::grammar! {
            $(#[$attribute])*
            #[limits(depth = $depth * 10)]
            $visibility mod $name;
            $(#[$attribute])*
            $visibility nest = $open nest $close | "x";
        }
    };
}

limited!(#[doc = "Brackets."] pub(crate) by_sum, 1 + 1, "(", ")");
// A condition makes the macro write the grammar out again.
limited!(#[cfg(test)] pub by_sum_if_testing, 1 + 1, "(", ")");
limited!(pub twenty, 2, "(", ")");

#[test]
fn a_fragment_in_a_limit_stays_whole() {
    let nested = |depth: usize| format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
    assert!(twenty::nest(&nested(15)).is_ok() && twenty::nest(&nested(25)).is_err());
    for text in (0..25).map(nested) {
        assert_eq!(by_sum::nest(&text), twenty::nest(&text));
        assert_eq!(by_sum_if_testing::nest(&text), twenty::nest(&text));
    }
}

#[derive(Debug, PartialEq)]
pub struct Count<const N: usize>;

macro_rules! same {
    ($ty:ty) => {
        $ty
    };
}

macro_rules! typed {
    ($object:ty, $sum:expr, $text:ty, $lifetime:lifetime, $log:ty) => {
        #[derive(boxwood::Ast)]
        pub struct Derived<$lifetime> {
            #[ast(with = |text| Ok::<_, &str>([text.len() * $sum; $sum * 2]))]
            lengths: [usize; $sum * 2],
            object: &$lifetime $object,
        }

        boxwood::grammar! {
            mod typed<$lifetime, T: Into<&$lifetime $object>>(shown: &'static $object, log: $log, spare: T);
            pub object -> &'static $object = "a" { log.push(1); shown };
            pub array -> ([u8; $sum * 2], Count<$sum>) = "a" { ([0; 4], Count::<2>) };
            pub text -> same!($text) = "a";
            pub derived -> Derived<'static> = lengths:r"b+" object:object => Self;
        }
    };
}

typed!(dyn std::fmt::Debug + Sync, 1 + 1, &str, 'a, &mut Vec<u8>);

#[test]
fn fragments_in_types_stay_whole() {
    let (shown, log): (&(dyn std::fmt::Debug + Sync), _) = (&7, &mut Vec::new());
    assert_eq!(format!("{:?}", typed::object("a", shown, log, shown).unwrap()), "7");
    assert_eq!(*log, [1]);
    assert_eq!(typed::array("a", shown, log, shown).unwrap(), ([0; 4], Count));
    assert_eq!(typed::text("a", shown, log, shown).unwrap(), "a");
    let derived = typed::derived("bbba", shown, log, shown).unwrap();
    assert_eq!((derived.lengths, format!("{:?}", derived.object)), ([6; 4], "7".to_owned()));
}

macro_rules! lexed {
    ($sum:expr, $small:pat) => {
        boxwood::grammar! {
            mod extended;
            #[extend(|_, _| Some($sum * 2))]
            token WORD = r"w";
            pub word -> &str = WORD;
        }

        boxwood::grammar! {
            #[tokens(u8)]
            mod numbers;
            token SMALL -> u8 = number @ $small { number };
            token FOUR = number if number == $sum * 2;
            pub pair -> u8 = SMALL FOUR;
        }
    };
}

lexed!(1 + 1, 1 | 2);

#[test]
fn fragments_in_hooks_and_patterns_stay_whole() {
    assert_eq!(extended::word("w1234").unwrap(), "w1234");
    assert_eq!(numbers::pair([(2, 0..1), (4, 1..2)]).unwrap(), 2);
    assert!(numbers::pair([(2, 0..1), (3, 1..2)]).is_err());
}

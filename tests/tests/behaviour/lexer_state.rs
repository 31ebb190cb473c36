//! Guards, updates and `#[state]`.

use boxwood::{ErrorKind, Match};
use std::cell::Cell;

thread_local! {
    static CLONES: Cell<usize> = const { Cell::new(0) };
    static GUARD_CALLS: Cell<usize> = const { Cell::new(0) };
}

/// The names that have been declared. It counts its clones.
#[derive(Default, PartialEq)]
pub struct Names(Vec<String>);

impl Clone for Names {
    fn clone(&self) -> Names {
        CLONES.set(CLONES.get() + 1);
        Names(self.0.clone())
    }
}

fn declare(name: Match<'_>, names: &mut Names) {
    names.0.push(name.text().to_owned());
}

fn is_declared(name: Match<'_>, names: &Names) -> bool {
    GUARD_CALLS.set(GUARD_CALLS.get() + 1);
    names.0.iter().any(|known| known == name.text())
}

mod declarations {
    use super::*;

    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[state(Names)]
            mod g(prefix: &str);
            skip " ";
            #[update(declare)]
            token NEW = r"[a-z]+";
            #[when(is_declared, state)]
            token KNOWN = r"[a-z]+";
            token OTHER = r"[a-z]+";

            pub script -> Vec<String> = statement*;
            statement -> String
                = "let" NEW { "let".to_owned() }
                | name:KNOWN { format!("{prefix}{name}") }
                | name:OTHER { name.to_owned() }
                | "!" name:KNOWN { Err(name)? };
        }

        #[test]
        fn the_state_comes_before_the_arguments() {
            let initial = Names(vec!["pi".to_owned()]);
            assert_eq!(g::script("a let a a pi b", initial, "$").unwrap(), ["a", "let", "$a", "$pi", "b"]);
        }

        #[test]
        fn a_second_pass_starts_from_the_initial_state() {
            let error = g::script("! a let a", Names::default(), "").unwrap_err();
            assert_eq!((error.kind(), error.span(), error.expected()), (ErrorKind::UnexpectedToken, 2..3, &["KNOWN"][..]));
            assert_eq!(g::script::tree("! a let a", Names::default()).unwrap_err(), error);
            assert_eq!(g::script("let a ! a", Names::default(), "").unwrap_err().kind(), ErrorKind::Action);
        }

        #[test]
        fn valid_input_takes_one_clone_and_few_guard_calls() {
            let text = "let a ".to_owned() + &"a b ".repeat(1_000);
            CLONES.set(0);
            GUARD_CALLS.set(0);
            assert_eq!(g::script(&text, Names::default(), "").unwrap().len(), 2_001);
            assert!(CLONES.get() <= 1, "{} clones", CLONES.get());
            assert!(GUARD_CALLS.get() <= 3 * 2_000, "{} calls", GUARD_CALLS.get());
        }
    }
}

mod generic_and_borrowed {
    use super::*;

    fn is_listed<T: AsRef<str>>(word: Match<'_>, list: &&[T]) -> bool {
        list.iter().any(|listed| listed.as_ref() == word.text())
    }

    each_engine! {
        grammar! {
            #[state(&'list [T])]
            mod g<'list, T: AsRef<str> + PartialEq>(fallback: &'list T);
            skip " ";
            #[when(is_listed, state)]
            #[update(|_, list| *list = list.get(1..).unwrap_or_default())]
            token LISTED = r"[a-z]+";
            pub words -> Vec<String> = word*;
            word -> String = word:LISTED { word.to_owned() } | r"\w+" { fallback.as_ref().to_owned() };
        }

        #[test]
        fn the_type_may_use_the_headers_generics() {
            assert_eq!(g::words("a a b", &["a", "b"], &"?").unwrap(), ["a", "?", "b"]);
            let list = ["b".to_owned()];
            assert_eq!(g::words("a b b", &list, &String::new()).unwrap(), ["", "b", ""]);
            assert!(g::words::tree("a b", &list).is_ok());
        }
    }
}

mod extensions_and_skips {
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            #[state(usize)]
            mod g;
            #[when(|_, width| *width == 0, state)]
            skip " ";
            #[extend(|_, _, width| Some(*width), state)]
            skip "#";
            // The update sees the extended text, and the guard does not.
            #[when(|m| m.text() == "=")]
            #[extend(|_, rest| rest.find(';'))]
            #[update(|m, width| *width = m.text().len() - 1)]
            token WIDTH = r"=";
            #[extend(|_, _, width| Some(*width), state)]
            token FIELD = r":";
            pub fields -> Vec<&str> = (WIDTH ";" | FIELD)*;
        }

        #[test]
        fn both_see_the_state_so_far() {
            assert_eq!(g::fields(":a=..;:bc#de:::", 1).unwrap(), [":a", "=..", ":bc", ":::"]);
            assert_eq!(g::fields(": : =;", 0).unwrap(), [":", ":", "="]);
            assert_eq!(g::fields(": =.; ", 0).unwrap_err().span(), 5..6);
        }

        #[test]
        fn a_length_that_does_not_fit_is_an_error() {
            for (text, width) in [(":a", 2), (":é", 1), (":a", usize::MAX), ("#a", usize::MAX)] {
                assert_eq!(g::fields(text, width).unwrap_err().span().start, 0);
            }
        }
    }
}

mod recovery {
    use super::*;

    each_engine! {
        [direct table]
        grammar! {
            #[state(Names)]
            mod g;
            skip " ";
            #[update(declare)]
            token NEW = r"[a-z]+";
            #[when(is_declared, state)]
            token KNOWN = r"[a-z]+";
            pub script -> Vec<&str> = statement*;
            statement -> &str = "let" NEW ";" | "use" KNOWN ";" | @error ";" { "?" };
        }

        #[test]
        fn no_update_is_undone_and_a_dropped_token_runs_none() {
            let (names, errors) = g::script::recover("let a b; use a; use b;", Names::default());
            assert_eq!(names.unwrap(), ["?", "a", "?"]);
            assert_eq!(errors.iter().map(|error| error.span()).collect::<Vec<_>>(), [6..7, 20..21]);
        }

        #[test]
        fn guard_calls_grow_linearly_with_the_number_of_errors() {
            let [small, large] = [500, 2_000].map(|error_count| {
                GUARD_CALLS.set(0);
                assert_eq!(g::script::recover(&"use a;".repeat(error_count), Names::default()).1.len(), error_count);
                GUARD_CALLS.get()
            });
            assert!(0 < small && small <= 10 * 500 && large <= 5 * small, "{small} and {large} calls");
        }
    }
}

mod conflicts {
    use super::*;

    each_engine! {
        [gll earley top_down]
        grammar! {
            #[state(usize)]
            mod g;
            #[update(|_, count| *count += 1)]
            token MARK = "+";
            #[when(|m, count| m.text().parse() == Ok(*count), state)]
            token COUNT = r"[0-9]+";

            pub all -> Vec<&str> = item*;
            item -> &str = first "+"* COUNT "a" | second "+"* COUNT "b" | first "?" { "first" } | second "?" { "second" };
            first = "+";
            second = "+";
        }

        #[test]
        fn each_token_updates_once_however_many_branches_take_it() {
            assert_eq!(g::all("+++3b+4a++6b", 0).unwrap(), ["3", "4", "6"]);
            assert_eq!(g::all("+++3b+5a", 0).unwrap_err().span(), 6..7);
            assert_eq!(g::all("++12a+?+14b", 10).unwrap_err().kind(), ErrorKind::Ambiguous);
            assert_eq!(g::all::forest("++12a+?+14b", 10).unwrap().count(), boxwood::Count::Finite(2));
        }
    }
}

mod guards {
    each_engine! {
        [direct table gll earley top_down]
        grammar! {
            mod g;
            skip r"\s+";
            skip r"/\*(?s:.)*?\*/";
            #[when(|m| m.skipped().is_empty())]
            token TIGHT = "(";
            token LOOSE = "(";
            #[when(|m| m.skipped() == " /* */ " && m.rest() == " z")]
            token EXACT = r"y";
            #[when(|m| m.text().len() < 3)]
            token SHORT = r"[0-9]+";

            pub kinds -> String = all:kind* { all.concat() };
            kind -> &str = TIGHT { "t" } | LOOSE { "l" } | EXACT { "e" } | SHORT { "s" } | r"[0-9a-z]";
        }

        #[test]
        fn a_guard_sees_what_is_around_the_match() {
            assert_eq!(g::kinds("a( (/**/(").unwrap(), "atll");
            assert_eq!(g::kinds("\u{feff}(").unwrap(), "t");
            assert_eq!(g::kinds("x y /* */ y z").unwrap(), "xyez");
        }

        #[test]
        fn a_rejected_token_has_no_shorter_match() {
            assert_eq!(g::kinds("1234").unwrap(), "12s");
        }
    }
}

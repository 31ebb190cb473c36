//! Each row of the tables in `docs/porting.md`, as a grammar with valid and invalid input.

macro_rules! choose_first {
    ($first:expr $(, $_default:expr)?) => {
        $first
    };
}

/// Declares a test for each row, which is named by its first cell. `parse` defaults to the plain function `g::s`, and the
/// value of a valid input to `()`.
macro_rules! rows {
    ($(
        $row:literal => $name:ident $grammar:tt
        $(parse: $parse:expr,)? valid: [$($valid:literal $(=> $value:expr)?),+], invalid: [$($invalid:literal),+];
    )*) => {
        pub const ROWS: &[&str] = &[$($row),*];
        $(mod $name {
            #[allow(unused_imports)]
            use super::*;

            boxwood::grammar! $grammar

            #[test]
            fn accepts_only_valid_input() {
                let parse = choose_first!($($parse,)? |text: &'static str| g::s(text));
                $(assert_eq!(parse($valid), Ok(choose_first!($($value,)? ())), "{:?}", $valid);)+
                $(assert!(parse($invalid).is_err(), "{:?}", $invalid);)+
            }
        })*
    };
}

mod flex;
mod lalrpop;
mod pest;
mod yacc;

/// Returns the value of `recover` if it has one, and otherwise the first error.
fn get_recovered<T>((value, errors): (Option<T>, Vec<boxwood::Error>)) -> Result<T, boxwood::Error> {
    value.ok_or_else(|| errors[0].clone())
}

#[test]
fn every_row_has_a_test() {
    let manual = include_str!("../../../../docs/porting.md");
    let tables = manual.split("|---|---|\n").skip(1).map(|table| {
        let rows = table.lines().map_while(|line| line.strip_prefix("| "));
        Vec::from_iter(rows.map(|row| row.split_once(" | ").unwrap().0))
    });
    assert_eq!(Vec::from_iter(tables), [yacc::ROWS, flex::ROWS, lalrpop::ROWS, pest::ROWS]);
}

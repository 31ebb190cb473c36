//! Checks Python 3.11 files, and prints every error with its repair: `cargo run --release --example python -- FILE…`.
//!
//! With no file, it prints the tree of a built-in sample.
//!
//! It accepts what Python's `ast` module accepts, but does not check the fields of an f-string, look up the
//! name in `\N{…}`, or apply a declared encoding, so a name that is not ASCII must be in UTF-8 or UTF-16.

use example_python::parser::{self, parse};
use std::process::ExitCode;

const SAMPLE: &str = "\
def area(shape):
    match shape:
        case Circle(radius):
            return pi * radius ** 2
";

fn main() -> ExitCode {
    let print_sample = || println!("{SAMPLE}\n{:#?}", parse(SAMPLE).expect("the sample is well formed"));
    example_common::check_files(print_sample, |_, text| parser::errors(text))
}

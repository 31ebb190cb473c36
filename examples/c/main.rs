//! Checks preprocessed C11, and prints every syntax error with its repair:
//! `gcc -E -P -std=c11 a.c -o a.i && cargo run --release --example c -- a.i`.
//!
//! With no file, it prints the tree of a built-in sample.
//!
//! It accepts the GNU extensions of system headers, in the spellings that `-std=c11` leaves: `__asm__`, but not `asm`. It
//! does not accept nested functions, or the old designators `{ x: 1 }`. It leaves most constraints to a compiler, so
//! `int char x;`, an implicit `int` and an undeclared name all pass.

use example_c::parser::{self, parse};
use std::process::ExitCode;

const SAMPLE: &str = "typedef int T; void f(int x) { T * p; { int T; T * x; } }";

fn main() -> ExitCode {
    example_common::check_files(
        || println!("{SAMPLE}\n{:#?}", parse(SAMPLE).expect("the sample is well formed")),
        |_, text| parser::errors(text),
    )
}

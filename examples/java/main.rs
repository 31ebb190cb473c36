//! Checks Java 17 files, and prints every syntax error with its repair: `cargo run --release --example java -- FILE…`.
//!
//! With no file, it prints the tree of a built-in sample.

use example_java::parser::java;
use std::process::ExitCode;

const SAMPLE: &str = "record Circle(double r) { double area() { return Math.PI * r * r; } }";

fn main() -> ExitCode {
    let print_sample =
        || println!("{SAMPLE}\n{:#?}", java::compilation_unit(SAMPLE).expect("the sample is well formed"));
    example_common::check_files(print_sample, |_, text| java::compilation_unit::recover(text).1)
}

//! Checks Lua 5.4 files, and prints every syntax error with its repair: `cargo run --release --example lua -- FILE…`.
//!
//! With no file, it prints the tree of a built-in sample.

use example_lua::parser::lua;
use std::process::ExitCode;

const SAMPLE: &str = "local function area(r) return math.pi * r ^ 2 end";

fn main() -> ExitCode {
    let print_sample = || println!("{SAMPLE}\n{:#?}", lua::chunk(SAMPLE).expect("the sample is well formed"));
    example_common::check_files(print_sample, |_, text| lua::chunk::recover(text).1)
}

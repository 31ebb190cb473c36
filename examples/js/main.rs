//! Checks ECMAScript 2017 files, and prints every error with its repair: `cargo run --release --example js -- FILE…`.
//!
//! A file whose name ends in `.mjs` or `.module.js` is a module, and any other is a script. With no file, it prints the
//! tree of a built-in sample.
//!
//! Of later editions it accepts only `...rest` in an object pattern, which test262-parser-tests requires.
//!
//! Besides what the grammar rules out, it rejects invalid patterns and assignment targets, and in strict code `with`,
//! octals and the reserved words. Of that suite's `fail` files it accepts only those of the first kind below. These
//! early errors are not reported:
//!
//! - the syntax inside a regular expression, and its flags;
//! - in strict code, declaring or assigning `eval` or `arguments`, `delete` of a name, and a reserved word as the name
//!   of a function declaration that itself says `"use strict"`;
//! - what needs scopes: duplicate or undeclared names, labels and exports, and a misplaced `break`, `continue`, `super`
//!   or `new.target`;
//! - the rules for `constructor`, `prototype` and `__proto__`, for `let` as a declared name, for a labelled function as
//!   a body, and for `yield`, `await` and `"use strict"` in or after parameters;
//! - parentheses around a name in an arrow's parameter that has a default, as in `((a) = 1) => a`.

use bump_scope::Bump;
use example_js::context::Goal;
use example_js::parser::{self, parse_in};
use std::path::Path;
use std::process::ExitCode;

const SAMPLE: &str = "const shout = ({ name = 'you' }) => `Hey, ${name}!`\nshout({}).replace(/y/g, 'Y')";

fn main() -> ExitCode {
    example_common::check_files(print_sample, |path, text| parser::errors(text, get_goal(path), &<Bump>::new()))
}

fn print_sample() {
    let arena: Bump = Bump::new();
    let program = parse_in(SAMPLE, Goal::Script, &arena).expect("the sample is well formed");
    println!("{SAMPLE}\n{program:#?}");
}

fn get_goal(path: &Path) -> Goal {
    let name = path.to_string_lossy();
    if name.ends_with(".mjs") || name.ends_with(".module.js") { Goal::Module } else { Goal::Script }
}

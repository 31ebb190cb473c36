//! Lints Lua files, also those with syntax errors: `cargo run --release --example lua_lint -- [--fix] FILE…`.
//!
//! `--fix` applies the fixes of the findings, but no repair of a syntax error. The exit status is 1 if anything is left to report,
//! and 2 after wrong usage or an unreadable file. With no argument, it lints and fixes a built-in sample.

use boxwood::Error;
use example_lua_lint::Source;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

const USAGE: &str = "usage: lua_lint [--fix] FILE…";
const SAMPLE: &str = "local tallest = nil\nif (not (tree[\"height\"] == 0)) then tallest = tree end\n";

fn main() -> ExitCode {
    let (options, paths): (Vec<_>, Vec<_>) =
        std::env::args_os().skip(1).partition(|argument| argument.as_encoded_bytes().starts_with(b"-"));
    if options.is_empty() && paths.is_empty() {
        let mut source = Source::new(SAMPLE.into());
        println!("{}\n", Error::render_all(&source.list_errors(), "sample", source.text()));
        source.fix();
        print!("With --fix:\n{}", source.text());
        return ExitCode::SUCCESS;
    }
    if paths.is_empty() || options.iter().any(|option| option != "--fix") {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    }
    let mut exit_status = 0;
    for path in paths.into_iter().map(PathBuf::from) {
        let status = lint_file(&path, !options.is_empty()).map(|is_clean| u8::from(!is_clean));
        exit_status = exit_status.max(status.unwrap_or_else(|error| {
            eprintln!("error: {}: {error}", path.display());
            2
        }));
    }
    ExitCode::from(exit_status)
}

/// Prints the errors and findings of the file at `path`, after any fixes. Returns whether there are none.
fn lint_file(path: &Path, applies_fixes: bool) -> std::io::Result<bool> {
    let mut source = Source::read(path)?;
    if applies_fixes && let fix_count @ 1.. = source.fix() {
        source.write(path)?;
        eprintln!("{}: fixed {fix_count}", path.display());
    }
    let errors = source.list_errors();
    if !errors.is_empty() {
        eprintln!("{}\n", Error::render_all(&errors, path.display(), source.text()));
    }
    Ok(errors.is_empty())
}

//! The `boxwood` command, which runs the phases of the `grammar!` macro without rustc.

mod check;
mod diagram;
mod failure;
mod files;
mod generate;
mod import;
mod loader;
mod parse;
mod paths;
mod source;

use clap::Parser;
use failure::Failure;
use std::process::ExitCode;

/// The compiler recurses on nested expressions, so it gets at least the stack that rustc gives to a macro.
const STACK_SIZE: usize = 64 << 20;

/// Tries out a Boxwood grammar without compiling it. No action runs.
///
/// The exit status is 0 on success, 1 for errors in the grammar or the input, and 2 for wrong usage or an unreadable file.
#[derive(Parser)]
#[command(name = "boxwood", version)]
enum Command {
    /// Prints the errors and warnings of a grammar
    Check(check::Arguments),
    /// Parses files, and prints their trees, or every error with its repair
    Parse(parse::Arguments),
    /// Prints random valid inputs that together use every alternative
    Generate(generate::Arguments),
    /// Prints an HTML page of linked railroad diagrams
    Diagram(diagram::Arguments),
    /// Prints the pairs of a graph's vertices that are joined by a path whose labels form a sentence
    Paths(paths::Arguments),
    /// Prints a Rust file with the `grammar!` for an ANTLR, yacc, LALRPOP or pest grammar
    Import(import::Arguments),
}

fn run_command(command: Command) -> Result<(), Failure> {
    match command {
        Command::Check(arguments) => check::run(&arguments),
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Generate(arguments) => generate::run(&arguments),
        Command::Diagram(arguments) => diagram::run(&arguments),
        Command::Paths(arguments) => paths::run(&arguments),
        Command::Import(arguments) => import::run(&arguments),
    }
}

fn main() -> ExitCode {
    let command = Command::parse();
    rayon::ThreadPoolBuilder::new().stack_size(STACK_SIZE).build_global().expect("the worker threads start");
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(|| run_command(command));
    match thread.expect("the command's thread starts").join() {
        Ok(result) => result.map_or_else(Failure::report, |()| ExitCode::SUCCESS),
        Err(panic) => std::panic::resume_unwind(panic),
    }
}

//! Evaluates its argument: `cargo run --example calc -- '2 * (3 + 4)'`. With none on a terminal, or with `-`, it is a REPL.

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

boxwood::grammar! {
    /// Arithmetic on floats.
    pub mod calc;

    // One character at a time, so that a line break is the token of `line` where that can come next.
    skip r"\s";
    #[display("a number")]
    token NUM -> f64 = text:r"[0-9]+(\.[0-9]+)?" { text.parse()? };

    precedence {
        left "+" "-";
        left "*" "/";
        right NEG;
        right "^";
    }

    pub expr -> f64
        = a:expr "+" b:expr { a + b }
        | a:expr "-" b:expr { a - b }
        | a:expr "*" b:expr { a * b }
        | a:expr "/" b:expr { if b == 0.0 { Err("division by zero")? } else { a / b } }
        | a:expr "^" b:expr { a.powf(b) }
        | #[prec(NEG)] "-" a:expr { -a }
        | "(" expr ")"
        | NUM;

    /// One input of the REPL. It continues over a line break after an operator and in parentheses.
    pub line -> f64 = expr "\n";
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    if words == ["-"] || words.is_empty() && io::stdin().is_terminal() {
        return run_repl().inspect_err(|error| eprintln!("error: {error}")).unwrap_or(ExitCode::FAILURE);
    }
    let input = if words.is_empty() { "1 + 2 * (3 + 4) ^ 2".to_owned() } else { words.join(" ") };
    match calc::expr(&input) {
        Ok(value) if words.is_empty() => println!("{input} = {value}"),
        Ok(value) => println!("{value}"),
        Err(error) => {
            eprintln!("{}", error.render("expression", &input));
            return ExitCode::FAILURE;
        }
    }
    ExitCode::SUCCESS
}

/// Prints the value of each expression on standard input. The exit code is a failure if the input ends inside one.
fn run_repl() -> io::Result<ExitCode> {
    // The spans of errors count from the start of `transcript`.
    let (mut stream, mut transcript) = (calc::line::stream(), String::new());
    loop {
        eprint!("{}", if stream.is_pending() { ". " } else { "> " });
        let start = transcript.len();
        let is_at_end = io::stdin().read_line(&mut transcript)? == 0;
        if is_at_end {
            eprintln!();
            stream.finish();
        } else if !transcript.ends_with('\n') {
            transcript.push('\n');
        }
        stream.push(&transcript.as_bytes()[start..]);
        while let Some(result) = stream.next_item() {
            match result {
                Ok(value) => writeln!(io::stdout(), "{value}")?,
                Err(error) => {
                    eprintln!("{}", error.render("input", &transcript));
                    if is_at_end {
                        return Ok(ExitCode::FAILURE);
                    }
                    stream.clear();
                }
            }
        }
        if is_at_end {
            return Ok(ExitCode::SUCCESS);
        }
    }
}

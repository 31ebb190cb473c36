//! gcc as an oracle and as a tokenizer.

use regex::Regex;
use std::io::Write;
use std::ops::Range;
use std::process::{Command, Output, Stdio};

fn run_gcc(options: &[&str], text: &str) -> Output {
    let mut command = Command::new("gcc");
    command.args(["-std=c11", "-w", "-fpreprocessed"]).args(options).args(["-x", "c", "-"]).env("LC_ALL", "C");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().expect("gcc");
    // gcc reads all of its input before it writes.
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[derive(Debug, PartialEq)]
pub enum Outcome {
    Accepted,
    Rejected(String),
    /// Every error is one of the other checks, such as those of types.
    SemanticError(String),
}

pub fn check_syntax(text: &str) -> Outcome {
    const SYNTAX: [&str; 6] =
        ["error: expected ", "unknown type name", "stray ", "missing terminating", "without a previous", "old-style"];
    let output = run_gcc(&["-fsyntax-only", "-fno-diagnostics-show-caret", "-fmax-errors=20"], text);
    if output.status.success() {
        return Outcome::Accepted;
    }
    let messages = String::from_utf8_lossy(&output.stderr);
    let errors: Vec<_> = messages.lines().filter(|line| line.contains("error: ")).collect();
    match errors.iter().find(|error| SYNTAX.iter().any(|words| error.contains(words))) {
        Some(error) => Outcome::Rejected(error.to_string()),
        None => Outcome::SemanticError(errors.first().unwrap_or_else(|| panic!("{messages}")).to_string()),
    }
}

/// The tokens of each line. `-fdebug-cpp` prints the location of each token, in braces, before it.
pub fn tokenize(lines: &[&str]) -> Vec<Vec<Range<usize>>> {
    let output = run_gcc(&["-E", "-P", "-fdebug-cpp"], &lines.join("\n"));
    let stdout = String::from_utf8(output.stdout).unwrap();
    let location = Regex::new(r"\{P:<stdin>;F:[^;]*;L:([0-9]+);C:[0-9]+;[^}]*\}").unwrap();
    let mut tokens = vec![Vec::<Range<usize>>::new(); lines.len()];
    for (found, token) in location.captures_iter(&stdout).zip(location.split(&stdout).skip(1).map(str::trim)) {
        if !token.is_empty() {
            let line = found[1].parse::<usize>().unwrap() - 1;
            let rest = lines[line][tokens[line].last().map_or(0, |last| last.end)..].trim_start();
            assert!(rest.starts_with(token), "{token} in {}", lines[line]);
            let start = lines[line].len() - rest.len();
            tokens[line].push(start..start + token.len());
        }
    }
    tokens
}

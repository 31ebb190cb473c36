//! A shell-like language, with significant line breaks and keywords around its blocks, and a generator of its scripts.
//!
//! The search for repairs was not tuned on it.

use crate::random::Random;

boxwood::grammar! {
    #[repair]
    pub mod grammar;
    skip r"[ \t]+|#[^\n]*";
    #[reserve_keywords]
    token WORD = r"[A-Za-z0-9_./*-]+";
    token VARIABLE = r"\$[a-z_]+";
    token STRING = r#""[^"\n]*""#;

    pub script = block;
    block = "\n"* (pipelines separator)*;
    separator = (";" | "\n") "\n"*;
    pipelines = command ++ ("|" | "&&" | "||");
    command
        = WORD value* (">" value)?
        | WORD "=" value
        | "if" pipelines separator "then" block ("elif" pipelines separator "then" block)* ("else" block)? "fi"
        | "while" pipelines separator "do" block "done"
        | "for" WORD "in" value+ separator "do" block "done"
        | "function" WORD "\n" block "end";
    value = WORD | VARIABLE | STRING | "$(" pipelines ")";
}

const SCRIPT_COUNT: usize = 100;
const MAX_DEPTH: usize = 3;
const PROGRAMS: [&str; 8] = ["echo", "grep", "test", "cp", "rm", "cat", "make", "sort"];
const VALUES: [&str; 9] =
    ["-r", "-f", "build/out.txt", "*.c", "$name", "$file", "$count", "\"all done\"", "$(date -u)"];

pub fn generate_scripts() -> Vec<String> {
    let random = &mut Random(1);
    (0..SCRIPT_COUNT).map(|_| (0..8).map(|_| generate_block(0, random) + "\n").collect()).collect()
}

fn generate_block(depth: usize, random: &mut Random) -> String {
    (0..=random.below(3)).map(|_| generate_statement(depth, random)).collect()
}

fn generate_statement(depth: usize, random: &mut Random) -> String {
    let (indent, command, value) = ("  ".repeat(depth), generate_command(random), random.pick(&VALUES));
    let choice = random.below(if depth < MAX_DEPTH { 12 } else { 7 });
    let mut block = || generate_block(depth + 1, random);
    let statement = match choice {
        0..=2 => command,
        3 => format!("{command} > {value}"),
        4 => format!("name={value}"),
        5 | 6 => format!("{command} {} {}", random.pick(&["|", "&&", "||"]), generate_command(random)),
        7 => format!("if {command}; then\n{}{indent}fi", block()),
        8 => format!("if {command}; then\n{}{indent}else\n{}{indent}fi", block(), block()),
        9 => format!("while {command}; do\n{}{indent}done", block()),
        10 => format!("for file in {value}; do\n{}{indent}done", block()),
        _ => format!("function step\n{}{indent}end", block()),
    };
    format!("{indent}{statement}\n")
}

fn generate_command(random: &mut Random) -> String {
    let mut words = vec![random.pick(&PROGRAMS)];
    words.extend((0..=random.below(3)).map(|_| random.pick(&VALUES)));
    words.join(" ")
}

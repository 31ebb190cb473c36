//! A seeded LALR(1) grammar with the size and shape of PostgreSQL's, written for Boxwood and for Bison.
//!
//! A symbol is a string: a rule starts with `_`, a keyword or a pattern token is in capitals, and the rest are punctuation.

mod clauses;
mod core;

use crate::random::Random;
use std::collections::{BTreeSet, HashMap};

const RULES: usize = 730;
const ALTERNATIVES: usize = 3420;
const TOKENS: usize = 540;

/// Each with its pattern and an example.
const PATTERNS: [(&str, &str, &str); 3] =
    [("IDENT", "[a-zA-Z_][a-zA-Z0-9_]*", "name_1"), ("INTEGER", "[0-9]+", "7"), ("STRING", "'[^']*'", "'text'")];

type Symbols = Vec<String>;

pub struct Sql {
    /// The first is the start.
    rules: Vec<(String, Vec<Symbols>)>,
}

fn symbols(text: &str) -> Symbols {
    text.split_whitespace().map(str::to_owned).collect()
}

fn is_rule(symbol: &str) -> bool {
    symbol.starts_with('_')
}

impl Sql {
    pub fn generate() -> Self {
        let mut random = Random(1);
        let (mut sql, keywords) = core::generate(&mut random);
        clauses::add(&mut sql, &keywords, &mut random);
        assert_eq!((sql.alternatives(), sql.rules.len(), sql.tokens().len()), (ALTERNATIVES, RULES, TOKENS));
        sql
    }

    pub fn size(&self) -> String {
        format!("{} alternatives, {} rules, {} tokens", self.alternatives(), self.rules.len(), self.tokens().len())
    }

    fn alternatives(&self) -> usize {
        self.rules.iter().map(|(_, alternatives)| alternatives.len()).sum()
    }

    fn tokens(&self) -> BTreeSet<&str> {
        let all = self.rules.iter().flat_map(|(_, alternatives)| alternatives).flatten();
        all.map(String::as_str).filter(|symbol| !is_rule(symbol)).collect()
    }

    /// The precedence levels and the rules. Each action logs the number of its alternative.
    fn spell(&self, symbol: impl Fn(&str) -> String, defines: char, log: &str) -> (Vec<String>, String) {
        let spell = |symbols: &[String]| symbols.iter().map(|it| symbol(it)).collect::<Vec<_>>().join(" ");
        let levels = core::PRECEDENCE.iter().map(|(side, tokens)| format!("{side} {};", spell(&symbols(tokens))));
        let (mut text, mut number) = (String::new(), 0);
        for (name, alternatives) in &self.rules {
            text += &symbol(name);
            for (index, alternative) in alternatives.iter().enumerate() {
                let mark = if index == 0 { defines } else { '|' };
                text += &format!("\n    {mark} {} {{ {log}({number}); }}", spell(alternative));
                number += 1;
            }
            text += ";\n";
        }
        (levels.collect(), text)
    }

    pub fn for_bison(&self) -> String {
        let numbers: HashMap<_, _> = self.tokens().into_iter().zip(0..).collect();
        let symbol = |symbol: &str| numbers.get(symbol).map_or(symbol.to_owned(), |number| format!("T{number}"));
        let tokens: Vec<_> = self.tokens().into_iter().map(symbol).collect();
        let (levels, rules) = self.spell(symbol, ':', "log");
        format!("%expect 0\n%token {}\n%{}\n%%\n{rules}", tokens.join(" "), levels.join("\n%"))
    }

    /// A program that prints the alternatives that `input` reduces by.
    pub fn for_boxwood(&self, input: &str) -> String {
        let symbol = |symbol: &str| match symbol.strip_prefix('_') {
            Some(rule) => rule.to_owned(),
            None if PATTERNS.iter().any(|&(name, ..)| name == symbol) => symbol.to_owned(),
            None => format!("{:?}", symbol.to_lowercase()),
        };
        let (levels, rules) = self.spell(symbol, '=', "log.push");
        let tokens = PATTERNS.map(|(name, pattern, _)| format!("token {name} = r\"{pattern}\";"));
        format!(
            r#"boxwood::grammar! {{
#[ignore_case]
mod sql(log: &mut Vec<u16>);
skip r"[ \t\r\n]+";
#[reserve_keywords]
{}
precedence {{ {} }}
pub {rules}}}

fn main() {{
    let mut log = Vec::new();
    sql::script({input:?}, &mut log).unwrap();
    print!("{{log:?}}");
}}
"#,
            tokens.join("\n"),
            levels.join(" ")
        )
    }

    /// A sentence, and the alternatives that it reduces by.
    pub fn sentence(&self) -> (String, Vec<usize>) {
        let mut derivation = Derivation { sql: self, random: Random(2), words: Vec::new(), reductions: Vec::new() };
        for statement in 0..200 {
            if statement > 0 {
                derivation.words.push(";".to_owned());
            }
            derivation.derive("_statement", 0);
            derivation.reductions.push(statement.min(1));
        }
        (derivation.words.join(" "), derivation.reductions)
    }
}

struct Derivation<'a> {
    sql: &'a Sql,
    random: Random,
    words: Vec<String>,
    reductions: Vec<usize>,
}

impl Derivation<'_> {
    fn derive(&mut self, symbol: &str, depth: usize) {
        let Some(rule) = self.sql.rules.iter().position(|(name, _)| name == symbol) else {
            let example = PATTERNS.iter().find(|&&(name, ..)| name == symbol).map(|&(.., example)| example);
            return self.words.push(example.unwrap_or(symbol).to_owned());
        };
        let (before, alternatives) = (&self.sql.rules[..rule], &self.sql.rules[rule].1);
        // No rule recurs through its first alternative. Operators are left out, as precedence would regroup them.
        let is_plain = depth > 6 || symbol.ends_with("expr");
        let choice = if is_plain { 0 } else { self.random.below(alternatives.len()) };
        for symbol in &alternatives[choice] {
            self.derive(symbol, depth + 1);
        }
        self.reductions.push(before.iter().map(|(_, alternatives)| alternatives.len()).sum::<usize>() + choice);
    }
}

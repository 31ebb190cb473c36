//! Parses a pest grammar.

use crate::import::expression::{Expression, Quantifier};

pub type Peg = Expression<Primary>;

#[derive(Clone, Debug, PartialEq)]
pub enum Primary {
    /// Never empty, like `CaselessText`.
    Text(String),
    CaselessText(String),
    Range(char, char),
    Reference(String),
    Predicate {
        peg: Box<Peg>,
        is_negated: bool,
    },
    Push(Box<Peg>),
}

pub struct PestRule {
    pub offset: usize,
    pub name: String,
    /// `_`, `@`, `$`, `!` or nothing.
    pub modifier: String,
    pub peg: Peg,
}

fn create_text(text: String, create_primary: fn(String) -> Primary) -> Peg {
    if text.is_empty() { Peg::EMPTY } else { Peg::Leaf(create_primary(text)) }
}

boxwood::grammar! {
    #[codegen(table)]
    #[limits(depth = 256, height = 1024)]
    pub mod parser;

    skip r"\s+|//.*";
    skip r"/\*(?s:.)*?\*/";
    #[display("a name")]
    token NAME -> String = text:r"[A-Za-z_][A-Za-z0-9_]*" { text.to_owned() };
    #[display("a string")]
    token STRING -> String = text:r#""([^"\\]|\\.)*""# { syn::parse_str::<syn::LitStr>(text)?.value() };
    #[display("a character")]
    token CHARACTER -> char = text:r"'([^\\]|\\.[^']*)'" {
        if text.starts_with("'\\") { syn::parse_str::<syn::LitChar>(text)?.value() } else { text[1..text.len() - 1].parse()? }
    };
    #[display("a number")]
    token NUMBER -> u32 = text:r"[0-9]+" { text.parse()? };

    pub file -> Vec<PestRule> = rule*;

    rule -> PestRule = span:@span name:NAME "=" modifier:("_" | "@" | "$" | "!")? "{" peg:choice "}" {
        PestRule { offset: span.start, name, modifier: modifier.unwrap_or_default().to_owned(), peg }
    };

    choice -> Peg = "|"? alternatives:sequence ++ "|" { Peg::choice(alternatives) };
    sequence -> Peg = items:(("#" NAME "=")? term:term) ++ "~" { Peg::sequence(items) };

    term -> Peg
        = operator:("&" | "!") peg:term {
              Peg::Leaf(Primary::Predicate { peg: Box::new(peg), is_negated: operator == "!" })
          }
        | repeated;

    repeated -> Peg = peg:repeated quantifier:quantifier { peg.repeat(quantifier) } | primary;

    quantifier -> Quantifier
        = suffix:("?" | "*" | "+")                  { Quantifier::parse(suffix) }
        | "{" count:NUMBER "}"                      { Quantifier::new(count, Some(count)) }
        | "{" min:NUMBER? "," max:NUMBER? "}"       { Quantifier::new(min.unwrap_or(0), max) };

    primary -> Peg
        = "(" choice ")"
        | name:NAME ("[" index? ".." index? "]")?   { Peg::Leaf(Primary::Reference(name)) }
        | text:STRING                               { create_text(text, Primary::Text) }
        | "^" text:STRING                           { create_text(text, Primary::CaselessText) }
        | first:CHARACTER ".." last:CHARACTER       { Peg::Leaf(Primary::Range(first, last)) }
        | "PUSH" "(" peg:choice ")"                 { Peg::Leaf(Primary::Push(Box::new(peg))) }
        | "PUSH_LITERAL" "(" STRING ")"             { Peg::EMPTY };

    index = "-"? NUMBER;
}

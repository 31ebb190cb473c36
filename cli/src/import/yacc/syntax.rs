//! Parses a yacc or Bison grammar.

use crate::import::code::measure_block;
use std::ops::Range;

/// A symbol, or any other argument of a directive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Word {
    Name(String),
    Character(String),
    String(String),
    Number(u64),
    /// Code without its braces.
    Code(String),
}

/// A directive without its `%`, such as `left` or `prec`.
pub struct Directive {
    pub name: String,
    pub arguments: Vec<Word>,
}

pub enum Component {
    /// A symbol or an action.
    Word(Word, Range<usize>),
    Directive(Directive),
}

pub struct YaccRule {
    pub offset: usize,
    pub name: String,
    pub alternatives: Vec<Vec<Component>>,
}

pub struct YaccFile {
    pub directives: Vec<Directive>,
    pub rules: Vec<YaccRule>,
}

/// Decodes a C string or character literal.
fn decode_quoted(quoted: &str) -> String {
    let (mut text, mut rest) = (String::new(), &quoted[1..quoted.len() - 1]);
    while let Some((before, escape)) = rest.split_once('\\') {
        let first = escape.chars().next().expect("the token's pattern ends no literal with a backslash");
        let (start, radix, max_len) = match first {
            'x' => (1, 16, 2),
            'u' => (1, 16, 4),
            'U' => (1, 16, 8),
            _ => (0, 8, 3),
        };
        let end = start + escape[start..].chars().take(max_len).take_while(|it| it.is_digit(radix)).count();
        let numeric = u32::from_str_radix(&escape[start..end], radix).ok().and_then(char::from_u32);
        let control = "abtnvfr".find(first).map(|index| char::from(7 + index as u8));
        text += before;
        text.push(numeric.or(control).unwrap_or(first));
        rest = &escape[end.max(first.len_utf8())..];
    }
    text + rest
}

fn create_directive(name: &str, arguments: impl IntoIterator<Item = Word>) -> Directive {
    Directive { name: name[1..].replace('_', "-"), arguments: arguments.into_iter().collect() }
}

boxwood::grammar! {
    #[codegen(table)]
    pub mod parser;

    pattern COMMENT = r"//.*|/\*([^*]|\*+[^*/])*\*+/";
    pattern NAME = r"[A-Za-z_.][A-Za-z0-9_.-]*";
    pattern REFERENCE = r"\[\s*(?&NAME)\s*\]";

    skip r"\s+|(?&COMMENT)";
    #[display("a name")]
    token NAME = r"(?&NAME)";
    token REFERENCE = r"(?&REFERENCE)";
    #[display("a rule")]
    token RULE_NAME = r"(?&NAME)(\s|(?&COMMENT)|(?&REFERENCE))*:";
    token CHARACTER = r"'([^'\\\n]|\\.)+'";
    token STRING = r#""([^"\\\n]|\\.)+""#;
    token NUMBER -> u64 = text:r"[0-9]+|0[xX][0-9a-fA-F]+" {
        if text.contains(['x', 'X']) { u64::from_str_radix(&text[2..], 16)? } else { text.parse()? }
    };
    token TAG = r"<([^<>]|->|<([^<>]|<[^<>]*>)*>)*>";
    #[display("a directive")]
    token DIRECTIVE = r"%[A-Za-z][A-Za-z0-9_-]*";
    #[extend(measure_block)]
    token CODE = r"\{";
    token PROLOGUE = r"%\{(?s:.)*?%\}";
    token EPILOGUE = r"%%(?s:.)*";

    pub file -> YaccFile = first:declaration* "%%" second:(directive ";")* rules:rules EPILOGUE? {
        let (later, rules) = rules;
        YaccFile { directives: first.into_iter().flatten().chain(second).chain(later).collect(), rules }
    };

    declaration -> Option<Directive> = directive:directive { Some(directive) } | (PROLOGUE | ";") { None };
    directive -> Directive
        = name:DIRECTIVE arguments:argument* { create_directive(name, arguments.into_iter().flatten()) };
    argument -> Option<Word>
        = word:word                     { Some(word) }
        | "_(" text:STRING ")"          { Some(Word::String(decode_quoted(text))) }
        | number:NUMBER                 { Some(Word::Number(number)) }
        | (TAG | "=" | "," | "\"\"")    { None };

    word -> Word
        = name:NAME         { Word::Name(name.to_owned()) }
        | text:CHARACTER    { Word::Character(decode_quoted(text)) }
        | text:STRING       { Word::String(decode_quoted(text)) }
        | code:CODE         { Word::Code(code[1..code.len() - 1].to_owned()) };

    rules -> (Vec<Directive>, Vec<YaccRule>)
        = rule:rule                                 { (Vec::new(), vec![rule]) }
        | mut all:rules rule:rule                   { all.1.push(rule); all }
        | mut all:rules directive:directive ";"     { all.0.push(directive); all };

    rule -> YaccRule = span:@span head:RULE_NAME alternatives:alternative ++ "|" {
        let len = head.find(|it: char| !it.is_ascii_alphanumeric() && !"_.-".contains(it)).expect("it has a colon");
        YaccRule { offset: span.start, name: head[..len].to_owned(), alternatives }
    };

    alternative -> Vec<Component> = components:component* ";"*;

    component -> Component
        = span:@span TAG? word:word REFERENCE?  { Component::Word(word, span) }
        | directive:annotation                  { Component::Directive(directive) };

    annotation -> Directive
        = name:"%empty"                                             { create_directive(name, []) }
        | name:"%merge" TAG                                         { create_directive(name, []) }
        | name:("%prec" | "%?") word:word                           { create_directive(name, [word]) }
        | name:("%dprec" | "%expect" | "%expect-rr") number:NUMBER  { create_directive(name, [Word::Number(number)]) };
}

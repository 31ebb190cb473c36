//! Prints the grammar without its Rust code, as plain text and as Markdown.

use crate::base::Set;
use crate::grammar::{Grammar, Matcher, Rule, Token};

/// A rule that is wider than this gets a line for each alternative.
const WIDTH: usize = 80;

/// Returns the Markdown section for the module's rustdoc. Its fence is longer than any run of backticks in the grammar.
pub fn format_ebnf(grammar: &Grammar) -> String {
    let text = format_grammar(grammar);
    let longest_run = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("# Grammar\n\n{fence}text\n{text}{fence}\n")
}

pub(super) fn format_grammar(grammar: &Grammar) -> String {
    let rules = grammar.rules.iter().flat_map(|it| format_rule(grammar, it)).collect::<Vec<_>>();
    let mut tokens = format_named_patterns(grammar);
    tokens.extend(grammar.tokens.iter().filter_map(format_token));
    let mut levels: Vec<String> =
        grammar.levels.iter().map(|level| format!("    {};", level.format())).collect::<Vec<_>>();
    if !levels.is_empty() {
        levels.insert(0, "precedence {".to_owned());
        levels.push("}".to_owned());
    }
    let section = |lines: &Vec<String>| lines.iter().map(|line| escape_controls(line) + "\n").collect::<String>();
    [rules, tokens, levels].iter().filter(|lines| !lines.is_empty()).map(section).collect::<Vec<_>>().join("\n")
}

/// Escapes control characters, and the bidirectional overrides that rustc rejects in a doc comment.
pub(super) fn escape_controls(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

fn format_named_patterns(grammar: &Grammar) -> Vec<String> {
    let (mut lines, mut seen) = (Vec::new(), Set::default());
    for pattern in grammar.tokens.iter().flat_map(|token| &token.named_patterns) {
        if seen.insert(pattern.name.clone()) {
            lines.push(format!("pattern {} = {};", pattern.name, pattern.written));
        }
    }
    lines
}

fn format_token(token: &Token) -> Option<String> {
    match &token.matcher {
        _ if token.is_skip && token.is_named => Some(format!("skip {} = {};", token.name, token.written.as_ref()?)),
        _ if token.is_skip => Some(format!("skip {};", token.name)),
        Matcher::Rust(pattern) => {
            Some(format!("token {} = {};", token.name, pattern.to_string().replace(" :: ", "::")))
        }
        _ => Some(format!("token {} = {};", token.name, token.written.as_ref()?)),
    }
}

fn format_rule(grammar: &Grammar, rule: &Rule) -> Vec<String> {
    let visibility = if rule.visibility.is_some() { "pub " } else { "" };
    let name = format!("{visibility}{}", rule.name);
    let clauses = Vec::from_iter(
        rule.alternatives.iter().filter_map(|&id| Some(format!("{visibility}{};", grammar.format_clause(id)?))),
    );
    if !clauses.is_empty() {
        return clauses;
    }
    let alternatives = rule.alternatives.iter().map(|&id| grammar.format_alternative(id)).collect::<Vec<_>>();
    let line = format!("{name} = {};", alternatives.join(" | "));
    if line.len() <= WIDTH || alternatives.len() < 2 {
        return vec![line];
    }
    let mut lines = vec![name];
    for (index, alternative) in alternatives.iter().enumerate() {
        let end = if index + 1 == alternatives.len() { ";" } else { "" };
        lines.push(format!("    {} {alternative}{end}", if index == 0 { '=' } else { '|' }));
    }
    lines
}

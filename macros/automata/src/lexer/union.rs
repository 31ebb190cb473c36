//! One pattern for several tokens, to suggest to the user.

use crate::grammar::{Grammar, Matcher, Token, TokenId};
use regex_syntax::hir::Hir;

/// A matcher for the union of `members`, and its source text between `r"` and `"`. `None` if one has an attribute or an action.
pub fn union(grammar: &Grammar, members: &[TokenId]) -> Option<(Matcher, String)> {
    let (mut hirs, mut texts, mut are_characters) = (Vec::new(), Vec::new(), true);
    for token in members.iter().map(|&member| &grammar.tokens[member]) {
        let (hir, text) = match &token.matcher {
            _ if !is_plain(token) => return None,
            Matcher::Literal(text, _) if grammar.options.bytes && !text.is_ascii() => return None,
            Matcher::Literal(text, hir) if !grammar.options.ignore_case => (hir, escape(text)),
            Matcher::Pattern(hir) => (hir, pattern_text(token)?),
            _ => return None,
        };
        are_characters &= matches!(&token.matcher, Matcher::Literal(text, _) if text.chars().count() == 1);
        hirs.push(hir.clone());
        texts.push(text);
    }
    let text = if are_characters { format!("[{}]", texts.concat()) } else { texts.join("|") };
    Some((Matcher::Pattern(Hir::alternation(hirs)), text))
}

fn is_plain(token: &Token) -> bool {
    let has_hook = token.is_conditional() || token.is_extended() || token.update.is_some();
    !(has_hook || token.is_lazy || token.is_keyword || token.has_assertion() || token.no_skip || token.is_contextual)
        && token.reserves_except.is_none()
        && token.action.is_none()
}

fn escape(literal: &str) -> String {
    let escape = |character: char| match character {
        _ if character == '"' || character.is_control() => format!("\\x{{{:x}}}", u32::from(character)),
        _ => regex_syntax::escape(&character.to_string()),
    };
    literal.chars().map(escape).collect()
}

/// The source text of the pattern of `token`. `None` if it may have flags, which would spread to the other members.
fn pattern_text(token: &Token) -> Option<String> {
    let text = token.written.as_ref().unwrap_or(&token.name).strip_prefix("r\"")?.strip_suffix('"')?;
    (!text.contains("(?")).then(|| text.to_owned())
}

//! Warns about tokens that a skip can consume. Once `\s+` has started at a space, it also consumes a following line
//! break, even if that is a token. Only skips that start with white space are checked, since a comment is meant to
//! cover tokens.

use crate::base::Set;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::{Grammar, Matcher, Token, TokenId, TokenSet};
use crate::lexer::{Dfa, DfaStateId, FreeText};
use crate::lr::Automaton;

const WHITESPACE: [char; 4] = [' ', '\t', '\r', '\n'];
/// The most pairs of DFA states that one search visits.
const MAX_PAIRS: usize = 10_000;

/// `used` has the tokens that occur in rules.
pub fn report_swallowed(
    grammar: &Grammar,
    dfa: &Dfa,
    automaton: Option<&Automaton>,
    used: &TokenSet,
    diagnostics: &mut Diagnostics,
) {
    let exposed =
        grammar.tokens_where(|token| !token.is_skip && !token.no_skip && !token.rust_attributes.allows_unused);
    // A token for the rest of a line is lost only when that rest is blank, which is harmless.
    let exposed = exposed.difference(&FreeText::new(grammar, dfa).all);
    for skip in dfa.skips.iter() {
        let declared = &grammar.tokens[skip];
        if declared.guard.is_some() || declared.has_assertion() || declared.rust_attributes.allows_unused {
            continue;
        }
        let mut candidates = exposed.intersection(used);
        for whitespace in WHITESPACE {
            for token in find_swallowed_tokens(grammar, dfa, skip, whitespace, &candidates).iter() {
                candidates.remove(token);
                if can_follow_skip(grammar, automaton, used, token) {
                    diagnostics.warn(write_warning(grammar, dfa, skip, whitespace, token));
                }
            }
        }
    }
}

fn get_next_state(dfa: &Dfa, state: DfaStateId, character: char) -> DfaStateId {
    dfa.states[state].next[dfa.alphabet.class_of(character as u32)]
}

/// Returns the `candidates` that `skip` consumes after the character `whitespace`: a pattern's whole match, or the
/// start of a literal. It runs two copies of the DFA in lockstep, one started before that character and one after it.
fn find_swallowed_tokens(
    grammar: &Grammar,
    dfa: &Dfa,
    skip: TokenId,
    whitespace: char,
    candidates: &TokenSet,
) -> TokenSet {
    let mut swallowed = grammar.empty_token_set();
    let after_whitespace = get_next_state(dfa, dfa.start, whitespace);
    if !dfa.states[after_whitespace].accepts.contains(&skip) {
        return swallowed;
    }
    // A token that can itself start with that character competes with the skip normally.
    let candidates = candidates.difference(&dfa.states[after_whitespace].live);
    let (mut pending, mut seen) = (vec![(after_whitespace, dfa.start)], Set::default());
    while let Some((skipping, lexing)) = pending.pop().filter(|_| seen.len() < MAX_PAIRS) {
        for class in dfa.alphabet.classes() {
            let pair = (dfa.states[skipping].next[class], dfa.states[lexing].next[class]);
            let (skipping, lexing) = (&dfa.states[pair.0], &dfa.states[pair.1]);
            if !skipping.live.contains(skip) || !lexing.live.intersects(&candidates) || !seen.insert(pair) {
                continue;
            }
            pending.push(pair);
            if !skipping.accepts.contains(&skip) {
                continue;
            }
            for token in lexing.live.intersection(&candidates).iter() {
                if lexing.accepts.contains(&token) || matches!(grammar.tokens[token].matcher, Matcher::Literal(..)) {
                    swallowed.insert(token);
                }
            }
        }
    }
    swallowed
}

/// Whether `token` is known to be valid in some context that has no `#[no_skip]` token.
fn can_follow_skip(grammar: &Grammar, automaton: Option<&Automaton>, used: &TokenSet, token: TokenId) -> bool {
    let no_skips = grammar.tokens_where(|token| token.no_skip).intersection(used);
    if no_skips.is_empty() {
        return true;
    }
    let Some(automaton) = automaton else { return false };
    let mut relevant = no_skips.clone();
    relevant.insert(token);
    let contexts = automaton.exact_next_tokens(grammar, &relevant).unwrap_or_default();
    contexts.iter().any(|context| context.contains(token) && !context.intersects(&no_skips))
}

fn write_warning(grammar: &Grammar, dfa: &Dfa, skip: TokenId, whitespace: char, token: TokenId) -> Diagnostic {
    let (name, skip_name) = (&grammar.tokens[token].name, &grammar.tokens[skip].name);
    let message =
        format!("the skip `{skip_name}` can swallow the token `{name}`, which is then lost after {whitespace:?}");
    let after_whitespace = get_next_state(dfa, dfa.start, whitespace);
    let mut first_characters = String::new();
    for character in [' ', '\t', '\n', '\u{b}', '\u{c}', '\r'] {
        let begins_token = dfa.states[get_next_state(dfa, dfa.start, character)].live.contains(token);
        if begins_token && dfa.states[get_next_state(dfa, after_whitespace, character)].live.contains(skip) {
            first_characters += &escape_whitespace(character);
        }
    }
    let help = match narrow_pattern(&grammar.tokens[skip], &first_characters) {
        _ if first_characters.is_empty() => {
            "let the skip match one kind of text at a time, and add a `skip` for each other".to_owned()
        }
        Some(pattern) => format!(
            "write `skip {pattern};`, and add `skip r\"[{first_characters}]\";` if that may also occur where `{name}` cannot"
        ),
        None => format!(
            "keep `{first_characters}` out of the skip's repetition, as in `skip r\"[^\\S{first_characters}]+\";`"
        ),
    };
    Diagnostic::new(grammar.tokens[skip].location, message)
        .help(help)
        .help("if this is meant, write `#[allow(unused)]` before the skip")
}

fn escape_whitespace(character: char) -> String {
    match character {
        '\u{b}' => r"\v".to_owned(),
        '\u{c}' => r"\f".to_owned(),
        _ => character.escape_default().to_string(),
    }
}

/// Returns the pattern of `skip` without the characters `removed`, if it is one repeated class.
fn narrow_pattern(skip: &Token, removed: &str) -> Option<String> {
    let written = skip.written.as_ref().unwrap_or(&skip.name);
    let class = written.strip_prefix("r\"")?.strip_suffix("+\"")?;
    if class == r"\s" {
        return Some(format!("r\"[^\\S{removed}]+\""));
    }
    let members = class.strip_prefix('[')?.strip_suffix(']')?;
    if members.contains(['[', ']']) {
        return None;
    }
    let mut kept = members.to_owned();
    for escape in [r"\t", r"\n", r"\v", r"\f", r"\r", " "].into_iter().filter(|escape| removed.contains(escape)) {
        // Only a plain list of characters can lose one by deletion.
        if !kept.contains(escape) || members.contains(['^', '-', '&', '~', 's', 'p', 'x']) || members.contains(r"\\") {
            return Some(format!("r\"[{class}--[{removed}]]+\""));
        }
        kept = kept.replace(escape, "");
    }
    Some(format!("r\"[{kept}]+\""))
}
